//! What a reviewer is told, and its three renderings.
//!
//! Each string in here that is for a person has been escaped as Turtle. So it is one line, and has no
//! control character.

mod json;
mod markdown;
mod text;

use super::renames::Rename;
use super::sides::{Both, Side};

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
