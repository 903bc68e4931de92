//! Terms as numbers, and triples of them.

/// A term. In a [`Graph`](super::Graph) these numbers are the canonical order; until then they are
/// in order of arrival.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(pub u32);

impl TermId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A language or datatype. These numbers are in order of arrival, so they order nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TagId(pub u32);

impl TagId {
    pub const PLAIN: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An index into a graph's triples.
pub(crate) type TripleId = usize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Triple {
    pub subject: TermId,
    pub predicate: TermId,
    pub object: TermId,
}

impl Triple {
    pub fn terms(self) -> [TermId; 3] {
        [self.subject, self.predicate, self.object]
    }

    pub fn map(self, convert: impl FnMut(TermId) -> TermId) -> Self {
        self.terms().map(convert).into()
    }
}

impl From<[TermId; 3]> for Triple {
    fn from([subject, predicate, object]: [TermId; 3]) -> Self {
        Self { subject, predicate, object }
    }
}
