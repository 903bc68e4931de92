//! The text of all terms in one string, and an entry of 16 bytes for each term.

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

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Where the term's text begins. A triple term has none, and keeps the index of its triple here.
    start: usize,
    length: u32,
    kind: TermKind,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Arena {
    text: String,
    entries: Vec<Entry>,
}

impl Arena {
    /// The number of terms.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn kind(&self, id: TermId) -> TermKind {
        self.entries[id.index()].kind
    }

    #[inline]
    pub fn text(&self, id: TermId) -> &str {
        let Entry { start, length, kind } = self.entries[id.index()];
        if kind == TermKind::QUOTED { "" } else { &self.text[start..start + length as usize] }
    }

    /// The texts of all terms, with nothing between them.
    pub fn all_text(&self) -> &str {
        &self.text
    }

    /// For a triple term, the index that it was pushed with.
    pub fn quoted_index(&self, id: TermId) -> Option<usize> {
        let entry = self.entries[id.index()];
        (entry.kind == TermKind::QUOTED).then_some(entry.start)
    }

    /// Adds a term whose text is shorter than 4 GiB.
    #[inline]
    pub fn push(&mut self, text: &str, kind: TermKind) -> TermId {
        let entry = Entry { start: self.text.len(), length: text.len() as u32, kind };
        self.text.push_str(text);
        self.push_entry(entry)
    }

    pub fn push_quoted(&mut self, index: usize) -> TermId {
        self.push_entry(Entry { start: index, length: 0, kind: TermKind::QUOTED })
    }

    #[inline]
    fn push_entry(&mut self, entry: Entry) -> TermId {
        let id = TermId(self.entries.len() as u32);
        self.entries.push(entry);
        id
    }

    /// Numbers the terms anew, in this order. The text stays where it is.
    pub fn reorder(&mut self, order: impl Iterator<Item = TermId>) {
        self.entries = order.map(|id| self.entries[id.index()]).collect();
    }
}
