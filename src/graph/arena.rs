//! The text of all terms in one string, and 12 bytes for each term.

use std::ops::Range;

use super::members::Members;
use super::triple::{TagId, TermId};

/// What a term is, with a literal's tag. One number holds both, which keeps an entry small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TermKind(u32);

impl TermKind {
    pub const IRI: Self = Self(0);
    pub const BLANK: Self = Self(1);
    pub const QUOTED: Self = Self(2);
    const FIRST_LITERAL: u32 = 3;

    #[inline]
    pub fn literal(tag: TagId) -> Self {
        Self(Self::FIRST_LITERAL + tag.0)
    }

    /// The tag, if this is a kind of literal.
    #[inline]
    pub fn tag(self) -> Option<TagId> {
        self.0.checked_sub(Self::FIRST_LITERAL).map(TagId)
    }
}

/// Where a term's text is: 40 bits of offset, and 24 of length. For a length that is one of the
/// constants, the offset is an index into another table.
#[derive(Clone, Copy, Debug)]
struct Place(u64);

impl Place {
    const LENGTH_BITS: u32 = 24;
    /// The index is that of a triple term's triple.
    const QUOTED: usize = (1 << Self::LENGTH_BITS) - 1;
    /// It is the number of an IRI among the [`Members`].
    const MEMBER: usize = Self::QUOTED - 1;
    /// It is among the texts that are too long for a length.
    const LONG: usize = Self::QUOTED - 2;

    #[inline]
    fn new(offset: usize, length: usize) -> Self {
        Self((offset as u64) << Self::LENGTH_BITS | length as u64)
    }

    #[inline]
    fn offset(self) -> usize {
        (self.0 >> Self::LENGTH_BITS) as usize
    }

    #[inline]
    fn length(self) -> usize {
        self.0 as usize & Self::QUOTED
    }

    #[inline]
    fn index_if(self, table: usize) -> Option<usize> {
        (self.length() == table).then(|| self.offset())
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Arena {
    text: String,
    places: Vec<Place>,
    kinds: Vec<TermKind>,
    long: Vec<Range<usize>>,
    pub members: Members,
}

impl Arena {
    /// The number of terms.
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    #[inline]
    pub fn kind(&self, id: TermId) -> TermKind {
        self.kinds[id.index()]
    }

    #[inline]
    pub fn text(&self, id: TermId) -> &str {
        let place = self.places[id.index()];
        if place.length() < Place::LONG {
            &self.text[place.offset()..place.offset() + place.length()]
        } else {
            self.unusual_text(place)
        }
    }

    fn unusual_text(&self, place: Place) -> &str {
        match place.length() {
            Place::MEMBER => self.members.text(place.offset()),
            Place::LONG => &self.text[self.long[place.offset()].clone()],
            _ => "",
        }
    }

    /// The number of an IRI that is among the [`Members`].
    #[inline]
    pub fn member(&self, id: TermId) -> Option<usize> {
        self.places[id.index()].index_if(Place::MEMBER)
    }

    /// The texts of all terms but the members, with nothing between them.
    pub fn all_text(&self) -> &str {
        &self.text
    }

    /// For a triple term, the index that it was pushed with.
    pub fn quoted_index(&self, id: TermId) -> Option<usize> {
        self.places[id.index()].index_if(Place::QUOTED)
    }

    /// A text has to be shorter than 4 GiB, and all together than 1 TiB.
    #[inline]
    pub fn can_hold(&self, text: &str) -> bool {
        u32::try_from(text.len()).is_ok() && (self.text.len() as u64).leading_zeros() >= Place::LENGTH_BITS
    }

    /// Adds a term whose text it [can hold](Self::can_hold).
    #[inline]
    pub fn push(&mut self, text: &str, kind: TermKind) -> TermId {
        let start = self.text.len();
        self.text.push_str(text);
        if text.len() < Place::LONG {
            return self.push_place(Place::new(start, text.len()), kind);
        }
        self.long.push(start..self.text.len());
        self.push_place(Place::new(self.long.len() - 1, Place::LONG), kind)
    }

    pub fn push_quoted(&mut self, index: usize) -> TermId {
        self.push_place(Place::new(index, Place::QUOTED), TermKind::QUOTED)
    }

    pub fn push_member(&mut self, number: usize) -> TermId {
        let id = self.push_place(Place::new(number, Place::MEMBER), TermKind::IRI);
        self.members.insert(number, id);
        id
    }

    #[inline]
    fn push_place(&mut self, place: Place, kind: TermKind) -> TermId {
        let id = TermId(self.len() as u32);
        self.places.push(place);
        self.kinds.push(kind);
        id
    }

    /// Numbers the terms anew, in this order. The text stays where it is.
    pub fn reorder(&mut self, order: impl Iterator<Item = TermId> + Clone) {
        self.places = order.clone().map(|id| self.places[id.index()]).collect();
        self.kinds = order.map(|id| self.kinds[id.index()]).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_around_the_longest_length_come_back() {
        let (mut arena, text) = (Arena::default(), "x".repeat(Place::QUOTED + 1));
        for length in Place::LONG - 1..=text.len() {
            let id = arena.push(&text[..length], TermKind::IRI);
            assert_eq!(
                (arena.text(id).len(), arena.member(id), arena.quoted_index(id)),
                (length, None, None)
            );
        }
    }
}
