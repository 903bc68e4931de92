//! Each distinct term once, with all their text in one arena.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Triple;
use crate::model::term::{Tag, Term};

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

/// One term: a piece of the arena, or for a triple term an index in `start`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    start: usize,
    length: u32,
    /// One of the constants below, or `LITERAL` plus a tag's number.
    pub class: u32,
}

pub(super) const IRI: u32 = 0;
pub(super) const BLANK: u32 = 1;
pub(super) const QUOTED: u32 = 2;
pub(super) const LITERAL: u32 = 3;

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    arena: String,
    pub(super) entries: Vec<Entry>,
    pub tags: Vec<Tag<String>>,
    pub(super) quoted: Vec<Triple>,
}

impl Terms {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn text(&self, id: TermId) -> &str {
        let Entry { start, length, class } = self.entries[id.index()];
        if class == QUOTED { "" } else { &self.arena[start..start + length as usize] }
    }

    #[inline]
    pub fn tag_of(&self, id: TermId) -> Option<TagId> {
        self.entries[id.index()].class.checked_sub(LITERAL).map(TagId)
    }

    #[inline]
    pub fn tag(&self, tag: TagId) -> Tag<&str> {
        self.tags[tag.index()].map(String::as_str)
    }

    pub fn quoted(&self, id: TermId) -> Option<Triple> {
        let entry = self.entries[id.index()];
        (entry.class == QUOTED).then(|| self.quoted[entry.start])
    }

    /// The triples inside all triple terms, in no particular order.
    pub fn quoted_triples(&self) -> &[Triple] {
        &self.quoted
    }

    pub fn has_directions(&self) -> bool {
        self.tags.iter().any(|tag| matches!(tag, Tag::Language(_, Some(_))))
    }

    /// The term. The number of a triple term or an unlabelled blank node is its id.
    pub fn get(&self, id: TermId) -> Term<&str> {
        match (self.entries[id.index()].class, self.text(id)) {
            (IRI, iri) => Term::Iri(iri),
            (BLANK, "") => Term::Fresh(id.index()),
            (BLANK, label) => Term::Labelled(label),
            (QUOTED, _) => Term::Quoted(id.index()),
            (class, text) => Term::Literal(text, self.tag(TagId(class - LITERAL))),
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
                hash(text, hash(language, direction.map_or(4, |direction| 5 + direction as u64)))
            }
            Term::Labelled(_) | Term::Fresh(_) | Term::Quoted(_) => 0,
        }
    }

    /// Whether XML can hold the text of every term and tag. Usually this one scan settles it.
    pub fn are_xml_text(&self) -> bool {
        let is_text = |tag: &Tag<String>| !matches!(tag, Tag::Language(text, _) | Tag::Datatype(text) if !crate::xml::chars::is_text(text));
        crate::xml::chars::is_text(&self.arena) && self.tags.iter().all(is_text)
    }

    #[inline]
    fn push(&mut self, text: &str, class: u32) -> TermId {
        self.entries.push(Entry { start: self.arena.len(), length: text.len() as u32, class });
        self.arena.push_str(text);
        TermId((self.entries.len() - 1) as u32)
    }
}

/// A slot keeps its hash, so that a growing table never reads the text again.
#[derive(Clone, Copy, Debug)]
struct Slot {
    id: TermId,
    hash: u32,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x1_0000_0001)
}

/// [`Terms`] while they are being collected.
#[derive(Clone, Debug)]
pub(super) struct Interner {
    pub terms: Terms,
    hasher: RandomState,
    ground: HashTable<Slot>,
    tags: HashTable<Slot>,
    quoted: HashMap<Triple, TermId>,
    /// The blank nodes of the current input only.
    labelled: HashTable<Slot>,
    fresh: Vec<Option<TermId>>,
    /// Whether a term was too long for an entry.
    pub has_overflowed: bool,
}

impl Default for Interner {
    fn default() -> Self {
        Self {
            terms: Terms {
                arena: String::new(),
                entries: Vec::new(),
                tags: vec![Tag::Plain],
                quoted: Vec::new(),
            },
            hasher: RandomState::default(),
            ground: HashTable::new(),
            tags: HashTable::new(),
            quoted: HashMap::default(),
            labelled: HashTable::new(),
            fresh: Vec::new(),
            has_overflowed: false,
        }
    }
}

impl Interner {
    /// Begins a new input, whose blank nodes are not those of the earlier ones.
    pub fn forget_blank_nodes(&mut self) {
        (self.labelled, self.fresh) = (HashTable::new(), Vec::new());
    }

    /// `quoted` has the ids of the triple terms that `term` may refer to.
    #[inline]
    pub fn intern(&mut self, term: Term<&str>, quoted: &[TermId]) -> TermId {
        match term {
            Term::Iri(iri) => self.text(iri, IRI),
            Term::Labelled(label) => self.text(label, BLANK),
            Term::Literal(text, tag) => {
                let class = LITERAL + self.tag(tag).0;
                self.text(text, class)
            }
            Term::Fresh(number) => {
                if number >= self.fresh.len() {
                    self.fresh.resize(number + 1, None);
                }
                *self.fresh[number].get_or_insert_with(|| self.terms.push("", BLANK))
            }
            Term::Quoted(index) => quoted[index],
        }
    }

    #[inline]
    fn text(&mut self, mut text: &str, class: u32) -> TermId {
        if u32::try_from(text.len()).is_err() {
            (self.has_overflowed, text) = (true, "");
        }
        let hash = self.hasher.hash_one((class, text)) as u32;
        let table = if class == BLANK { &mut self.labelled } else { &mut self.ground };
        let terms = &mut self.terms;
        let is_same = |slot: &Slot| {
            slot.hash == hash && terms.entries[slot.id.index()].class == class && terms.text(slot.id) == text
        };
        if let Some(slot) = table.find(spread(hash), is_same) {
            return slot.id;
        }
        let id = terms.push(text, class);
        table.insert_unique(spread(hash), Slot { id, hash }, |slot| spread(slot.hash));
        id
    }

    #[inline]
    pub fn tag(&mut self, tag: Tag<&str>) -> TagId {
        if tag == Tag::Plain {
            return TagId::PLAIN;
        }
        let hash = self.hasher.hash_one(tag) as u32;
        if let Some(slot) = self.tags.find(spread(hash), |slot| self.terms.tag(TagId(slot.id.0)) == tag) {
            return TagId(slot.id.0);
        }
        let id = TermId(self.terms.tags.len() as u32);
        self.terms.tags.push(tag.map(|&text| text.to_owned()));
        self.tags.insert_unique(spread(hash), Slot { id, hash }, |slot| spread(slot.hash));
        TagId(id.0)
    }

    pub fn quote(&mut self, triple: Triple) -> TermId {
        *self.quoted.entry(triple).or_insert_with(|| {
            let terms = &mut self.terms;
            terms.entries.push(Entry { start: terms.quoted.len(), length: 0, class: QUOTED });
            terms.quoted.push(triple);
            TermId((terms.entries.len() - 1) as u32)
        })
    }
}
