//! What comes of merging the parts of a file that are not its graph.

use crate::compare::merge::{Conflict, ConflictKind, Three};
use crate::source::Edit;

/// All edits are to our text.
#[derive(Debug, Default)]
pub(super) struct Outcome {
    /// Their changes that nothing stands against.
    pub settled: Vec<Edit>,
    /// What gives the conflicts their side, and that of the base.
    pub rivals: Three<Vec<Edit>>,
    pub conflicts: Vec<Conflict>,
}

impl Outcome {
    pub fn conflict(&mut self, base: Edit, theirs: Edit, message: impl Into<String>) {
        self.rivals.base.push(base);
        self.rivals.theirs.push(theirs);
        self.conflicts.push(Conflict::new(ConflictKind::Text, message));
    }
}

/// The words of a text, so that a change of its white space is none.
pub(super) fn collapsed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
