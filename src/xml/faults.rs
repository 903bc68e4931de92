//! Problems as they are found, and the one place that decides which of them are errors.

use std::collections::VecDeque;

use crate::problem::{Location, ParseError, ProblemKind, Warning};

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

    pub fn limit(at: u64, message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Limit, at, message, "raise the limit if you trust this input")
    }

    pub fn too_large(at: u64, limit: usize) -> Self {
        Self::limit(at, format!("a value or tag is larger than the limit of {limit} bytes"))
    }
}

/// Collects faults. The reader always carries on as best it can; the mode only decides whether
/// the caller gets an error or a warning for it.
#[derive(Debug, Default)]
pub(crate) struct Faults {
    strict: bool,
    lossy: bool,
    unplaced_errors: Vec<Fault>,
    unplaced_warnings: Vec<(usize, u64)>,
    pub errors: VecDeque<ParseError>,
    pub warnings: Vec<Warning>,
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

    /// Legal, but worth knowing. Only the first of a kind is put into words.
    pub fn note(&mut self, kind: ProblemKind, at: u64, message: impl FnOnce() -> String) {
        if let Some(warning) = self.warnings.iter_mut().find(|warning| warning.kind == kind) {
            warning.count += 1;
        } else {
            self.unplaced_warnings.push((self.warnings.len(), at));
            self.warnings.push(Warning::new(kind, message()));
        }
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
    pub fn recover(&mut self, mut fault: Fault, outcome: &str) {
        if self.lossy {
            self.note(fault.error.kind(), fault.at, || format!("{}; {outcome}", fault.error.message()));
        } else {
            fault.error.0.recoverable = true;
            self.unplaced_errors.push(fault);
        }
    }

    /// The fault that ends the reading.
    pub fn end_with(&mut self, fault: Fault) {
        match fault.error.kind() {
            ProblemKind::Truncated | ProblemKind::NotWellFormed => {
                // Its own warning: losing the rest of a file is not one more of a lesser kind.
                let earlier = std::mem::take(&mut self.warnings);
                let placed = self.unplaced_warnings.len();
                self.recover(fault, "everything from here on was left out");
                self.unplaced_warnings[placed..].iter_mut().for_each(|(index, _)| *index += earlier.len());
                self.warnings.splice(..0, earlier);
            }
            _ => self.unplaced_errors.push(fault),
        }
    }

    /// Gives the new faults their lines and columns, while their text is still at hand.
    pub fn place(&mut self, mut locate: impl FnMut(u64) -> Location) {
        for (index, at) in self.unplaced_warnings.drain(..) {
            self.warnings[index].location = Some(locate(at));
        }
        self.unplaced_errors.sort_by_key(|fault| fault.at);
        for Fault { at, error } in self.unplaced_errors.drain(..) {
            let is_placed = error.kind() != ProblemKind::Io;
            self.errors.push_back(if is_placed { error.at(locate(at)) } else { error });
        }
    }
}
