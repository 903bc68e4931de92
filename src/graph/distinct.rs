//! Counts the distinct triples of a list that only grows.

use std::sync::{Mutex, PoisonError};

use foldhash::HashSet;

use super::triple::Triple;

/// It does nothing until it is asked, and then looks at each triple once, however often it is asked.
#[derive(Default)]
pub(super) struct DistinctCounter {
    /// Behind a lock, because counting takes only a shared reference to a document.
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    triples: HashSet<Triple>,
    /// How much of the list has been looked at.
    length: usize,
}

impl DistinctCounter {
    /// `triples` has to begin with those of the last call.
    pub fn count(&self, triples: &[Triple]) -> usize {
        // After a panic half way, the same triples are just inserted again.
        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        // One at a time, since `extend` would reserve room for the repeats too.
        for &triple in &triples[seen.length..] {
            seen.triples.insert(triple);
        }
        seen.length = triples.len();
        seen.triples.len()
    }
}

/// A copy starts afresh, since it may never be asked.
impl Clone for DistinctCounter {
    fn clone(&self) -> Self {
        Self::default()
    }
}
