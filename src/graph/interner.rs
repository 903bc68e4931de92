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

/// What the hash tables know a term by.
#[derive(Clone, Copy)]
struct Key<'a> {
    text: &'a str,
    kind: TermKind,
    hash: u32,
}

/// A term on its way through [`Interner::intern_all`].
enum Lookup<'a> {
    /// The id is that of a term that is there already, and has the same hash.
    Hashed(Key<'a>, Option<TermId>),
    Other(Term<&'a str>),
}

/// The hash tables. A label means one blank node only within its table.
#[derive(Clone, Copy, Debug)]
enum Table {
    /// The IRIs and literals.
    Ground,
    /// The labels of the current input.
    InputLabels,
    /// The labels of the triples that belong to no input, whenever they come.
    LooseLabels,
}

/// [`Terms`] while they are being collected.
#[derive(Clone, Debug)]
pub(super) struct Interner {
    arena: Arena,
    hasher: RandomState,
    /// One for each [`Table`].
    tables: [HashTable<Slot>; 3],
    /// The one for the labels that come now.
    labels: Table,
    /// The numbers of the members that are among the ground terms.
    far_members: HashSet<usize>,
    tags: IndexSet<Tag<String>>,
    quoted: IndexMap<Triple, TermId>,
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
            tables: Default::default(),
            labels: Table::InputLabels,
            far_members: HashSet::default(),
            tags: IndexSet::from_iter([Tag::Plain]),
            quoted: IndexMap::default(),
            fresh: Vec::new(),
            has_overflowed: false,
        }
    }
}

impl Interner {
    /// Begins a new input, whose blank nodes are not those of the earlier ones.
    pub fn begin_input(&mut self) {
        self.labels = Table::InputLabels;
        self.tables[Table::InputLabels as usize] = HashTable::new();
        self.fresh = Vec::new();
    }

    /// From here on, the number of an unlabelled blank node means a new one.
    pub fn forget_unlabelled(&mut self) {
        self.fresh.clear();
    }

    /// Goes on with the triples that belong to no input. Their labels mean what they meant before.
    pub fn resume_loose_triples(&mut self) {
        self.labels = Table::LooseLabels;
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

    /// As [`intern`](Self::intern) for each term in turn.
    ///
    /// In a large graph, each step of a look-up misses the processor's cache. So each step is a short loop over many
    /// terms, in which the processor can wait for several misses at once.
    pub fn intern_all<'a>(
        &mut self,
        mut terms: impl Iterator<Item = Term<&'a str>>,
        quoted: &[TermId],
    ) -> Vec<TermId> {
        const AT_ONCE: usize = 128;
        let mut ids = Vec::with_capacity(terms.size_hint().0);
        let mut lookups = Vec::with_capacity(AT_ONCE);
        loop {
            lookups.extend(terms.by_ref().take(AT_ONCE).map(|term| self.lookup(term)));
            if lookups.is_empty() {
                return ids;
            }
            for lookup in &mut lookups {
                if let Lookup::Hashed(Key { kind, hash, .. }, found) = lookup {
                    let slot = self.table(*kind).find(spread(*hash), |slot| slot.hash == *hash);
                    *found = slot.map(|slot| slot.id);
                }
            }
            for lookup in &mut lookups {
                if let Lookup::Hashed(key, found) = lookup {
                    *found = found.filter(|&id| self.has(id, *key));
                }
            }
            ids.extend(lookups.drain(..).map(|lookup| match lookup {
                Lookup::Hashed(key, found) => found.unwrap_or_else(|| self.intern_key(key)),
                Lookup::Other(term) => self.intern(term, quoted),
            }));
        }
    }

    #[inline]
    fn lookup<'a>(&mut self, term: Term<&'a str>) -> Lookup<'a> {
        let (text, kind) = match term {
            Term::Iri(iri) if rdf::member_number(iri).is_none() => (iri, TermKind::IRI),
            Term::Labelled(label) => (label, TermKind::BLANK),
            Term::Literal(text, tag) => (text, TermKind::literal(self.intern_tag(tag))),
            _ => return Lookup::Other(term),
        };
        Lookup::Hashed(self.key(text, kind), None)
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

    fn intern_text(&mut self, text: &str, kind: TermKind) -> TermId {
        self.intern_key(self.key(text, kind))
    }

    #[inline]
    fn intern_key(&mut self, mut key: Key<'_>) -> TermId {
        if !self.arena.can_hold(key.text) {
            self.has_overflowed = true;
            key = self.key("", key.kind);
        }
        let Key { text, kind, hash } = key;
        let is_same = |slot: &Slot| slot.hash == hash && self.has(slot.id, key);
        if let Some(slot) = self.table(kind).find(spread(hash), is_same) {
            return slot.id;
        }
        let id = self.arena.push(text, kind);
        let table = &mut self.tables[self.table_of(kind)];
        table.insert_unique(spread(hash), Slot { id, hash }, |slot| spread(slot.hash));
        id
    }

    #[inline]
    fn key<'a>(&self, text: &'a str, kind: TermKind) -> Key<'a> {
        Key { text, kind, hash: self.hasher.hash_one((kind, text)) as u32 }
    }

    #[inline]
    fn has(&self, id: TermId, key: Key<'_>) -> bool {
        self.arena.kind(id) == key.kind && self.arena.text(id) == key.text
    }

    #[inline]
    fn table(&self, kind: TermKind) -> &HashTable<Slot> {
        &self.tables[self.table_of(kind)]
    }

    #[inline]
    fn table_of(&self, kind: TermKind) -> usize {
        (if kind == TermKind::BLANK { self.labels } else { Table::Ground }) as usize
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
