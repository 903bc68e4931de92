//! Gives each distinct term one id, while a graph is being collected.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::arena::{Arena, TermKind};
use super::terms::Terms;
use super::triple::{TagId, TermId, Triple};
use crate::model::term::{Tag, Term};
use crate::model::vocab::{XSD_STRING, rdf};
use crate::util::{IndexMap, IndexSet};

/// A term in a hash table. It keeps its hash, so that a growing table never reads the text again.
#[derive(Clone, Copy, Debug)]
struct Slot {
    id: TermId,
    hash: u32,
}

/// The table looks at both ends of a hash of 64 bits, so ours is put into both halves.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x1_0000_0001)
}

/// Among which triples a label means one blank node.
#[derive(Clone, Copy, Debug)]
enum LabelSpace {
    /// Those of the current input.
    Input,
    /// Those that belong to no input, whenever they come.
    Loose,
}

/// [`Terms`] while they are being collected.
#[derive(Clone, Debug)]
pub(super) struct Interner {
    arena: Arena,
    hasher: RandomState,
    /// The IRIs and literals.
    ground: HashTable<Slot>,
    /// The numbers of the members that are among those.
    far_members: HashSet<usize>,
    tags: IndexSet<Tag<String>>,
    quoted: IndexMap<Triple, TermId>,
    label_space: LabelSpace,
    /// The labelled blank nodes of each space.
    input_labels: HashTable<Slot>,
    loose_labels: HashTable<Slot>,
    /// The unlabelled blank nodes of the current input, by their number.
    fresh: Vec<Option<TermId>>,
    /// Whether a term was too long for the arena.
    has_overflowed: bool,
}

impl Default for Interner {
    fn default() -> Self {
        Self {
            arena: Arena::default(),
            hasher: RandomState::default(),
            ground: HashTable::new(),
            far_members: HashSet::default(),
            tags: IndexSet::from_iter([Tag::Plain]),
            quoted: IndexMap::default(),
            label_space: LabelSpace::Input,
            input_labels: HashTable::new(),
            loose_labels: HashTable::new(),
            fresh: Vec::new(),
            has_overflowed: false,
        }
    }
}

impl Interner {
    /// Begins a new input, whose blank nodes are not those of the earlier ones.
    pub fn begin_input(&mut self) {
        self.label_space = LabelSpace::Input;
        self.input_labels = HashTable::new();
        self.fresh = Vec::new();
    }

    /// From here on, the number of an unlabelled blank node means a new one.
    pub fn forget_unlabelled(&mut self) {
        self.fresh.clear();
    }

    /// Goes on with the triples that belong to no input. Their labels mean what they meant before.
    pub fn resume_loose_triples(&mut self) {
        self.label_space = LabelSpace::Loose;
    }

    /// `quoted` has the ids of the triple terms that `term` may refer to.
    #[inline]
    pub fn intern(&mut self, term: Term<&str>, quoted: &[TermId]) -> TermId {
        match term {
            Term::Iri(iri) => match rdf::member_number(iri) {
                Some(number) => self.intern_member(iri, usize::try_from(number).unwrap_or(usize::MAX)),
                None => self.intern_text(iri, TermKind::IRI),
            },
            Term::Labelled(label) => self.intern_text(label, TermKind::BLANK),
            Term::Literal(text, tag) => {
                let kind = TermKind::literal(self.intern_tag(tag));
                self.intern_text(text, kind)
            }
            Term::Fresh(number) => {
                if number >= self.fresh.len() {
                    self.fresh.resize(number + 1, None);
                }
                *self.fresh[number].get_or_insert_with(|| self.arena.push("", TermKind::BLANK))
            }
            Term::Quoted(index) => quoted[index],
        }
    }

    /// The members are a table by number, so one with a number far beyond the graph's size is an ordinary IRI.
    fn intern_member(&mut self, iri: &str, number: usize) -> TermId {
        const ALWAYS_NEAR: usize = 1024;
        if let Some(id) = self.arena.members.id(number) {
            return id;
        }
        if number > ALWAYS_NEAR + 2 * self.arena.len() || self.far_members.contains(&number) {
            self.far_members.insert(number);
            return self.intern_text(iri, TermKind::IRI);
        }
        self.arena.push_member(number)
    }

    #[inline]
    fn intern_text(&mut self, mut text: &str, kind: TermKind) -> TermId {
        if !self.arena.can_hold(text) {
            self.has_overflowed = true;
            text = "";
        }
        let hash = self.hasher.hash_one((kind, text)) as u32;
        let table = match (kind, self.label_space) {
            (TermKind::BLANK, LabelSpace::Input) => &mut self.input_labels,
            (TermKind::BLANK, LabelSpace::Loose) => &mut self.loose_labels,
            _ => &mut self.ground,
        };
        let arena = &mut self.arena;
        let is_same =
            |slot: &Slot| slot.hash == hash && arena.kind(slot.id) == kind && arena.text(slot.id) == text;
        if let Some(slot) = table.find(spread(hash), is_same) {
            return slot.id;
        }
        let id = arena.push(text, kind);
        table.insert_unique(spread(hash), Slot { id, hash }, |slot| spread(slot.hash));
        id
    }

    /// A string is the same literal with and without its datatype.
    #[inline]
    pub fn intern_tag(&mut self, tag: Tag<&str>) -> TagId {
        if matches!(tag, Tag::Plain | Tag::Datatype(XSD_STRING)) {
            return TagId::PLAIN;
        }
        if let Some(index) = self.tags.get_index_of(&tag) {
            return TagId(index as u32);
        }
        let (index, _) = self.tags.insert_full(tag.map(|&text| text.to_owned()));
        TagId(index as u32)
    }

    /// The triple term that has this triple inside it.
    pub fn quote(&mut self, triple: Triple) -> TermId {
        let entry = self.quoted.entry(triple);
        let index = entry.index();
        *entry.or_insert_with(|| self.arena.push_quoted(index))
    }

    pub fn languages(&self) -> impl Iterator<Item = &str> {
        self.tags.iter().filter_map(|tag| match tag {
            Tag::Language(language, _) => Some(language.as_str()),
            Tag::Plain | Tag::Datatype(_) => None,
        })
    }

    /// Replaces each IRI or literal for which `respelt` has another. Returns the new id of each old
    /// one, unless nothing changes. No more triples can be added to the current input.
    pub fn respell(&mut self, respelt: impl Fn(Term<&str>) -> Option<Term<String>>) -> Option<Vec<TermId>> {
        self.ids().find_map(|id| respelt(self.ground_term(id)?))?;
        Some(self.rebuild(|_| true, respelt))
    }

    /// If there is a triple term that `roots` do not lead to, drops all terms that they do not lead to.
    /// Returns the new id of each term that stays. No more triples can then be added to the current input.
    pub fn prune(&mut self, roots: impl Iterator<Item = TermId>) -> Option<Vec<TermId>> {
        if self.quoted.is_empty() {
            return None;
        }
        let mut is_used = vec![false; self.arena.len()];
        for root in roots {
            is_used[root.index()] = true;
        }
        // A triple term comes after its parts, so going backwards goes inwards.
        for (triple, id) in self.quoted.iter().rev() {
            if is_used[id.index()] {
                for part in triple.terms() {
                    is_used[part.index()] = true;
                }
            }
        }
        let has_unused = self.quoted.values().any(|id| !is_used[id.index()]);
        has_unused.then(|| self.rebuild(|id| is_used[id.index()], |_| None))
    }

    /// Interns anew each term that `stays`. Returns the new id of each old one.
    fn rebuild(
        &mut self,
        stays: impl Fn(TermId) -> bool,
        respelt: impl Fn(Term<&str>) -> Option<Term<String>>,
    ) -> Vec<TermId> {
        const DROPPED: TermId = TermId(u32::MAX);
        let old = std::mem::take(self);
        self.has_overflowed = old.has_overflowed;
        let mut new_ids: Vec<TermId> = Vec::with_capacity(old.arena.len());
        for id in old.ids() {
            let new_id = if !stays(id) {
                DROPPED
            } else if let Some(term) = old.ground_term(id) {
                let other = respelt(term);
                self.intern(other.as_ref().map_or(term, |other| other.map(String::as_str)), &[])
            } else if let Some(triple) = old.quoted(id) {
                // A triple term comes after its parts.
                self.quote(triple.map(|part| new_ids[part.index()]))
            } else {
                self.arena.push(old.arena.text(id), TermKind::BLANK)
            };
            new_ids.push(new_id);
        }
        new_ids
    }

    fn ids(&self) -> impl Iterator<Item = TermId> + use<> {
        (0..self.arena.len() as u32).map(TermId)
    }

    /// The triple inside a triple term.
    pub fn quoted(&self, id: TermId) -> Option<Triple> {
        Some(*self.quoted.get_index(self.arena.quoted_index(id)?)?.0)
    }

    pub fn ground_term(&self, id: TermId) -> Option<Term<&str>> {
        let (kind, text) = (self.arena.kind(id), self.arena.text(id));
        match kind.tag() {
            Some(tag) => Some(Term::Literal(text, self.tags[tag.index()].map(String::as_str))),
            None => (kind == TermKind::IRI).then_some(Term::Iri(text)),
        }
    }

    /// The terms, without the tables that found them; or `None` if one was too long to keep.
    pub fn finish(self) -> Option<Terms> {
        if self.has_overflowed {
            return None;
        }
        Some(Terms::new(self.arena, self.tags.into_iter().collect(), self.quoted.into_keys().collect()))
    }
}

/// Lets a tag be looked up without a copy of its text.
impl indexmap::Equivalent<Tag<String>> for Tag<&str> {
    fn equivalent(&self, owned: &Tag<String>) -> bool {
        *self == owned.map(String::as_str)
    }
}
