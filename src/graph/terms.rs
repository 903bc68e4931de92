//! The terms of a graph, each distinct one once.

use std::borrow::Cow;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::arena::{Arena, TermKind};
use super::triple::{TagId, TermId, Triple};
use crate::model::term::{Direction, Tag, Term};
use crate::model::vocab::rdf;
use crate::xml::chars;

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub(super) arena: Arena,
    /// For each [`TagId`], its language or datatype.
    pub tags: Vec<Tag<String>>,
    /// The triples inside the triple terms, in order of arrival.
    quoted: Vec<Triple>,
}

impl Terms {
    pub(super) fn new(arena: Arena, tags: Vec<Tag<String>>, quoted: Vec<Triple>) -> Self {
        Self { arena, tags, quoted }
    }

    pub fn len(&self) -> usize {
        self.arena.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = TermId> + Clone + use<> {
        (0..self.len() as u32).map(TermId)
    }

    #[inline]
    pub(super) fn kind(&self, id: TermId) -> TermKind {
        self.arena.kind(id)
    }

    #[inline]
    pub fn text(&self, id: TermId) -> &str {
        self.arena.text(id)
    }

    /// The text, for a loop over all IRIs. Unlike [`text`](Self::text), it does not keep that of a member.
    #[inline]
    pub fn peek(&self, id: TermId) -> Cow<'_, str> {
        match self.arena.member(id) {
            Some(number) => rdf::member(number as u64).into(),
            None => self.text(id).into(),
        }
    }

    /// The number N, if this IRI is `rdf:_N`.
    #[inline]
    pub fn member_number(&self, iri: TermId) -> Option<u64> {
        self.arena.member(iri).map(|number| number as u64).or_else(|| rdf::member_number(self.text(iri)))
    }

    #[inline]
    pub fn tag_of(&self, id: TermId) -> Option<TagId> {
        self.kind(id).tag()
    }

    #[inline]
    pub fn tag(&self, tag: TagId) -> Tag<&str> {
        self.tags[tag.index()].map(String::as_str)
    }

    pub fn quoted(&self, id: TermId) -> Option<Triple> {
        self.arena.quoted_index(id).map(|index| self.quoted[index])
    }

    /// The triples inside all triple terms, in order of arrival.
    pub fn quoted_triples(&self) -> &[Triple] {
        &self.quoted
    }

    pub fn has_directions(&self) -> bool {
        self.tags.iter().any(|tag| matches!(tag, Tag::Language(_, Some(_))))
    }

    /// The term. The number of a triple term or an unlabelled blank node is its id.
    pub fn get(&self, id: TermId) -> Term<&str> {
        let text = self.text(id);
        if let Some(tag) = self.tag_of(id) {
            return Term::Literal(text, self.tag(tag));
        }
        match self.kind(id) {
            TermKind::IRI => Term::Iri(text),
            TermKind::QUOTED => Term::Quoted(id.index()),
            _ if text.is_empty() => Term::Fresh(id.index()),
            _ => Term::Labelled(text),
        }
    }

    /// A hash that depends on the term's value alone, on every machine and in every release.
    /// All blank nodes and triple terms have the same one.
    pub fn fingerprint(&self, id: TermId) -> u64 {
        let hash = |text: &str, seed: u64| xxh3_64_with_seed(text.as_bytes(), seed);
        match self.get(id) {
            Term::Iri(iri) => hash(iri, 1),
            Term::Literal(text, Tag::Plain) => hash(text, 2),
            Term::Literal(text, Tag::Datatype(datatype)) => hash(text, hash(datatype, 3)),
            Term::Literal(text, Tag::Language(language, direction)) => {
                let seed = match direction {
                    None => 4,
                    Some(Direction::Ltr) => 5,
                    Some(Direction::Rtl) => 6,
                };
                hash(text, hash(language, seed))
            }
            Term::Labelled(_) | Term::Fresh(_) | Term::Quoted(_) => 0,
        }
    }

    /// Whether XML can hold the text of every term and tag. Usually this one scan settles it.
    pub fn are_xml_text(&self) -> bool {
        let is_text = |tag: &Tag<String>| match tag {
            Tag::Plain => true,
            Tag::Language(text, _) | Tag::Datatype(text) => chars::is_text(text),
        };
        chars::is_text(self.arena.all_text()) && self.tags.iter().all(is_text)
    }

    /// Gives the terms new ids. `order` has the old ids in their new order, and `new_id` leads from
    /// an old id to its new one.
    pub(super) fn renumber(
        &mut self,
        order: impl Iterator<Item = TermId> + Clone,
        new_id: impl Fn(TermId) -> TermId,
    ) {
        self.arena.reorder(order);
        for triple in &mut self.quoted {
            *triple = triple.map(&new_id);
        }
    }
}
