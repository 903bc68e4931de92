//! What a merge could not settle.

use std::fmt;

/// Why two changes cannot both be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConflictKind {
    /// Both sides replace the same value, each with another one.
    Replaced,
    /// One side edits what the other deletes.
    EditedAndDeleted,
    /// Both sides give a value where there can be only one, or give a new IRI to different things.
    Rival,
    /// Both sides change the same comment, or the same text around the RDF.
    Text,
    /// The files could be merged only by lines, and both sides change the same ones.
    Lines,
}

/// One thing that the two sides of a [merge](crate::Merger) disagree about. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub(super) kind: ConflictKind,
    pub(super) subject: Option<String>,
    pub(super) predicate: Option<String>,
    pub(super) message: String,
}

impl Conflict {
    pub(crate) fn new(kind: ConflictKind, message: impl Into<String>) -> Self {
        Self { kind, subject: None, predicate: None, message: message.into() }
    }

    /// Why it is a conflict.
    pub fn kind(&self) -> ConflictKind {
        self.kind
    }

    /// The IRI of the node that it is about, if there is one.
    pub fn subject(&self) -> Option<&str> {
        self.subject.as_deref()
    }

    /// The IRI of the property that it is about, if there is just one.
    pub fn predicate(&self) -> Option<&str> {
        self.predicate.as_deref()
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
