//! Lets a caller find fault with the triples of a check, and gives its findings their places.

use super::NOWHERE;
use crate::diagnostics::{Faults, ProblemKind};
use crate::model::term::{Batch, Term};

/// Takes each triple, and adds what it has to warn of. An unlabelled blank node's number holds only for a while.
pub(crate) type Inspector<'a> = &'a mut dyn FnMut([Term<&str>; 3], &mut Vec<(ProblemKind, String)>);

/// The batch's offsets count from `start`.
pub(crate) fn inspect(batch: &Batch, start: u64, inspector: Inspector<'_>, faults: &mut Faults) {
    let mut findings = Vec::new();
    for (index, row) in batch.triples.iter().enumerate() {
        inspector(batch.read(row), &mut findings);
        for (kind, message) in findings.drain(..) {
            faults.note(kind, batch.offsets.get(index).map_or(NOWHERE, |at| start + at), || message);
        }
    }
}
