//! Problems as they are found, and the one place that decides which of them are errors.

use std::collections::VecDeque;

use crate::diagnostics::{Location, ParseError, ProblemKind, Warning, Warnings};

/// A problem at a byte offset of the decoded input. Lines and columns are worked out later, and
/// only for the faults that are reported.
#[derive(Debug)]
pub(crate) struct Fault {
    pub at: u64,
    pub error: ParseError,
}

impl Fault {
    #[cold]
    pub fn new(kind: ProblemKind, at: u64, message: impl Into<String>, help: &'static str) -> Self {
        Self { at, error: ParseError::new(kind, message.into(), help) }
    }

    pub fn ill_formed(at: u64, message: impl Into<String>, help: &'static str) -> Self {
        Self::new(ProblemKind::NotWellFormed, at, message, help)
    }

    pub fn grammar(at: u64, message: impl Into<String>, help: &'static str) -> Self {
        Self::new(ProblemKind::Grammar, at, message, help)
    }

    pub fn limit(at: u64, message: impl Into<String>) -> Self {
        let mut fault = Self::new(ProblemKind::Limit, at, message, "raise the limit if you trust this input");
        fault.error.0.is_adjustable_limit = true;
        fault
    }

    pub fn too_large(at: u64, limit: usize) -> Self {
        Self::limit(at, format!("a value or tag is larger than the limit of {limit} bytes"))
    }
}

/// What the warnings that are counted as one have in common.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Likeness {
    /// Their kind, and what lossy reading did about them.
    Outcome(ProblemKind, &'static str),
    /// Nothing: this is the warning's own index.
    Alone(usize),
}

/// Collects faults. The reader always carries on as best it can; the mode only decides whether
/// the caller gets an error or a warning for it.
#[derive(Debug, Default)]
pub(crate) struct Faults {
    strict: bool,
    lossy: bool,
    /// Whether each warning stands alone, and not for all of its kind.
    is_itemised: bool,
    unplaced_errors: Vec<Fault>,
    unplaced_warnings: Vec<(usize, u64)>,
    pub errors: VecDeque<ParseError>,
    pub warnings: Warnings<Likeness>,
}

impl Faults {
    pub fn new(strict: bool, lossy: bool) -> Self {
        Self { strict, lossy, ..Self::default() }
    }

    pub fn is_strict(&self) -> bool {
        self.strict
    }

    pub fn has_error(&self) -> bool {
        !self.unplaced_errors.is_empty() || !self.errors.is_empty()
    }

    #[cfg(feature = "rdfa")]
    #[inline]
    pub fn has_unplaced(&self) -> bool {
        !self.unplaced_errors.is_empty() || !self.unplaced_warnings.is_empty()
    }

    /// Whether a further warning may need its place. Past the first few, most are only counted.
    #[cfg(feature = "formats")]
    pub fn wants_places(&self) -> bool {
        const FEW: u64 = 1000;
        self.is_itemised || self.warnings.iter().map(Warning::count).sum::<u64>() < FEW
    }

    /// From now on each warning has its own words and place. The caller has to take them as they come.
    pub fn itemise(&mut self) {
        self.is_itemised = true;
    }

    /// Whether the caller should take what has been found, before more is read.
    #[inline]
    pub fn wants_pause(&self) -> bool {
        const MANY: usize = 1024;
        self.has_error() || self.unplaced_warnings.len() >= MANY
    }

    /// Legal, but worth knowing. Only the first of a kind is put into words.
    pub fn note(&mut self, kind: ProblemKind, at: u64, message: impl FnOnce() -> String) {
        self.warn(kind, at, "", message);
    }

    fn warn(&mut self, kind: ProblemKind, at: u64, outcome: &'static str, message: impl FnOnce() -> String) {
        let likeness = if self.is_itemised {
            Likeness::Alone(self.warnings.len())
        } else {
            Likeness::Outcome(kind, outcome)
        };
        if let Some(index) = self.warnings.add(likeness, || Warning::new(kind, message())) {
            self.unplaced_warnings.push((index, at));
        }
    }

    /// Adds a warning that another reader has already counted and placed.
    #[cfg(feature = "rdfa")]
    pub fn adopt(&mut self, warning: Warning) {
        self.warnings.add(Likeness::Alone(self.warnings.len()), || warning);
    }

    /// Against the specification, but with one clear meaning: an error only when strict.
    pub fn tolerate(
        &mut self,
        kind: ProblemKind,
        at: u64,
        help: &'static str,
        message: impl FnOnce() -> String,
    ) {
        if self.strict && !self.lossy {
            self.unplaced_errors.push(Fault::new(kind, at, message(), help));
        } else {
            self.note(kind, at, || format!("{}; {help}", message()));
        }
    }

    /// Without a clear meaning: an error unless lossy, when `outcome` says what was done.
    pub fn recover(&mut self, mut fault: Fault, outcome: &'static str) {
        if self.lossy {
            self.warn(fault.error.kind(), fault.at, outcome, || {
                format!("{}; {outcome}", fault.error.message())
            });
        } else {
            fault.error.0.recoverable = true;
            self.unplaced_errors.push(fault);
        }
    }

    /// The fault that ends the reading.
    pub fn end_with(&mut self, fault: Fault) {
        match fault.error.kind() {
            ProblemKind::Truncated | ProblemKind::NotWellFormed => self.give_up(fault),
            ProblemKind::Io if fault.error.is_damage() => self.give_up(fault),
            _ => self.unplaced_errors.push(fault),
        }
    }

    /// A fault past which nothing can be read. Lossy reading keeps what came before it.
    pub fn give_up(&mut self, fault: Fault) {
        self.recover(fault, "everything from here on was left out");
    }

    /// Gives the new faults their lines and columns, while their text is still at hand.
    pub fn place<L: Into<Option<Location>>>(&mut self, mut locate: impl FnMut(u64) -> L) {
        for (index, at) in self.unplaced_warnings.drain(..) {
            let warning = self.warnings.get_mut(index);
            if warning.kind != ProblemKind::Io {
                warning.location = locate(at).into();
            }
        }
        self.unplaced_errors.sort_by_key(|fault| fault.at);
        for Fault { at, mut error } in self.unplaced_errors.drain(..) {
            if error.kind() != ProblemKind::Io {
                error.0.location = locate(at).into();
            }
            self.errors.push_back(error);
        }
    }
}
