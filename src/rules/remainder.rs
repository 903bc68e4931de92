//! The part of the graph that has not been written yet.

use crate::graph::TripleId;

#[derive(Debug)]
pub(super) struct Remainder {
    is_taken: Vec<bool>,
    taken_twice: Option<TripleId>,
}

impl Remainder {
    pub fn new(triples: usize) -> Self {
        Self { is_taken: vec![false; triples], taken_twice: None }
    }

    #[inline]
    pub fn contains(&self, triple: TripleId) -> bool {
        !self.is_taken[triple]
    }

    #[inline]
    pub fn take(&mut self, triple: TripleId) {
        if std::mem::replace(&mut self.is_taken[triple], true) {
            self.taken_twice = Some(triple);
        }
    }

    /// A triple that was not taken exactly once. There is none unless the rules have a bug.
    pub fn stray(&self) -> Option<TripleId> {
        self.taken_twice.or_else(|| self.is_taken.iter().position(|&is_taken| !is_taken))
    }
}
