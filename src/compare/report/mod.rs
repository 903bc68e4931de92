//! What a reviewer is told, and its three renderings.
//!
//! Each string in here that is for a person has been escaped as Turtle. So it is one line, and has no
//! control character.

use std::fmt::{self, Display, Formatter};

use super::renames::Rename;
use super::sides::{Both, Side};
use crate::util::counted;

#[cfg(feature = "_api")]
pub(crate) mod files;
mod json;
mod markdown;

#[derive(Clone, Debug, Default)]
pub(super) struct Report {
    pub renames: Vec<Renamed>,
    pub sections: Vec<Section>,
    /// How many triples each side has alone, before any renaming.
    pub triples: Both<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Renamed {
    pub rename: Rename,
    /// The IRI or the namespace, for a person.
    pub names: Both<String>,
    /// The exceptions, for a person.
    pub exceptions: Vec<String>,
}

/// The changes to one term, or to blank nodes that belong to no single term.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub iri: Option<String>,
    pub label: Option<String>,
    pub change: Change,
    /// For a person.
    pub title: String,
    pub lines: Vec<Line>,
    /// The statements that each side has alone, for a program.
    pub statements: Both<Vec<String>>,
}

impl Section {
    fn is_only_respaced(&self) -> bool {
        self.lines.iter().all(|line| !matches!(line, Line::Only(..) | Line::Edited(_)))
    }

    /// The terms come first, by their kind of change.
    pub fn sort_key(&self) -> impl Ord {
        (self.iri.is_none(), self.change, &self.iri, &self.title)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Added,
    Removed,
    Changed,
}

impl Change {
    fn word(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Line {
    Only(Side, String),
    Unchanged(String),
    /// A text with the words that went and came.
    Edited(String),
    /// A text of which only the white space has changed.
    Respaced(String),
    /// In place of this many unchanged lines.
    Skipped(usize),
}

impl Report {
    pub fn is_empty(&self) -> bool {
        self.renames.is_empty() && self.sections.is_empty()
    }

    pub fn term_count(&self, change: Change) -> usize {
        self.sections.iter().filter(|section| section.iri.is_some() && section.change == change).count()
    }

    pub fn renamed_count(&self) -> usize {
        self.renames.iter().map(|renamed| renamed.rename.iris.len()).sum()
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return Ok(());
        }
        self.write_changes(f)?;
        writeln!(f, "{}", summary([self], 0))
    }
}

impl Report {
    /// Each part is followed by a blank line.
    fn write_changes(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for renamed in &self.renames {
            writeln!(f, "{}", renamed.line(str::to_owned))?;
        }
        if !self.renames.is_empty() {
            writeln!(f)?;
        }
        for section in &self.sections {
            writeln!(f, "{} {}", section.change.word(), section.title)?;
            for line in &section.lines {
                writeln!(f, "{line}")?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Display for Line {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Only(Side::Old, text) => write!(f, "-   {text}"),
            Self::Only(Side::New, text) => write!(f, "+   {text}"),
            Self::Unchanged(text) => write!(f, "    {text}"),
            Self::Edited(text) | Self::Respaced(text) => write!(f, "!   {text}"),
            Self::Skipped(count) => write!(f, "    … {count} unchanged lines"),
        }
    }
}

/// The counts of some reports together, with that of the terms which have moved between their files.
fn summary<'a>(reports: impl IntoIterator<Item = &'a Report, IntoIter: Clone>, moved: usize) -> String {
    let reports = reports.into_iter();
    let sum = |count: &dyn Fn(&Report) -> usize| reports.clone().map(count).sum::<usize>();
    let others = [(sum(&Report::renamed_count), "renamed"), (moved, "moved")];
    format!(
        "{} added, {} removed, {} changed{} ({} added, {} removed)",
        counted(sum(&|own| own.term_count(Change::Added)), "term"),
        sum(&|own| own.term_count(Change::Removed)),
        sum(&|own| own.term_count(Change::Changed)),
        others
            .map(|(count, word)| if count == 0 { String::new() } else { format!(", {count} {word}") })
            .concat(),
        counted(sum(&|own| own.triples.new), "triple"),
        sum(&|own| own.triples.old),
    )
}

impl Renamed {
    /// `quote` is applied to all that comes from the files.
    pub(super) fn line(&self, quote: impl Fn(&str) -> String) -> String {
        let (old, new) = (quote(&self.names.old), quote(&self.names.new));
        if self.rename.namespace.is_none() {
            return format!("renamed {old} to {new}");
        }
        let mut line =
            format!("renamed the namespace {old} to {new} ({})", counted(self.rename.iris.len(), "IRI"));
        if !self.exceptions.is_empty() {
            line += &format!(", except {}", quote(&self.exceptions.join(", ")));
        }
        line
    }
}
