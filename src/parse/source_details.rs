//! What the parser keeps beside the triples, for any output to follow: prefixes, the base, entities,
//! and a few choices of the author's.

use foldhash::HashSet;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::model::Origin;
use crate::xml::Element;

/// A file may declare new prefixes on every element. Past this many, a stream forgets them.
const MOST_PREFIXES: usize = 1 << 16;
const MOST_INSTRUCTIONS: usize = 64;

#[derive(Debug, Default)]
pub(super) struct SourceDetails {
    pub origin: Origin,
    /// Whether the triples are to be written again, so that the author's lesser choices matter too.
    pub wants_marks: bool,
    keeps_all_prefixes: bool,
    known_prefixes: HashSet<u64>,
    prefix_names: HashSet<String>,
    known_entities: HashSet<String>,
    known_cuts: HashSet<u64>,
}

impl SourceDetails {
    pub fn new(keeps_all_prefixes: bool) -> Self {
        Self {
            origin: Origin { is_rdfxml: true, ..Origin::default() },
            keeps_all_prefixes,
            ..Self::default()
        }
    }

    #[inline]
    pub fn keep_prefixes(&mut self, element: &Element<'_>) {
        element.declarations().for_each(|binding| self.keep_prefix(binding));
    }

    pub fn keep_prefix(&mut self, (name, namespace): (&str, &str)) {
        let has_room = self.keeps_all_prefixes || self.origin.prefixes.len() < MOST_PREFIXES;
        let hash = xxh3_64_with_seed(namespace.as_bytes(), xxh3_64(name.as_bytes()));
        if has_room && !namespace.is_empty() && name != "xml" && self.known_prefixes.insert(hash) {
            self.origin.prefixes.push((name.to_owned(), namespace.to_owned()));
            self.prefix_names.insert(name.to_owned());
        }
    }

    /// Whether the document has declared this prefix anywhere so far.
    pub fn has_prefix(&self, name: &str) -> bool {
        self.prefix_names.contains(name)
    }

    /// Keeps where the namespace ends in a name's IRI, since the IRI itself does not show it.
    pub fn keep_cut(&mut self, iri: &str, at: usize) {
        if self.wants_marks && self.known_cuts.insert(xxh3_64(iri.as_bytes())) {
            self.origin.cuts.push((iri.to_owned(), at));
        }
    }

    /// Keeps only the first prefixes, and the first of the places at which names are cut.
    pub fn forget_prefixes_past(&mut self, count: usize) {
        if self.origin.prefixes.len() > count {
            self.origin.prefixes.truncate(count);
            self.known_prefixes.clear();
            self.prefix_names = self.origin.prefixes.iter().map(|(name, _)| name.clone()).collect();
        }
        if self.origin.cuts.len() > count {
            self.origin.cuts.truncate(count);
            self.known_cuts.clear();
        }
    }

    pub fn keep_instruction(&mut self, instruction: &str) {
        if self.origin.instructions.len() < MOST_INSTRUCTIONS {
            self.origin.instructions.push(instruction.to_owned());
        }
    }

    pub fn keep_entity(&mut self, name: &str, text: &str) {
        if self.wants_marks && !text.is_empty() && !self.known_entities.contains(name) {
            self.known_entities.insert(name.to_owned());
            self.origin.entities.push((name.to_owned(), text.to_owned()));
        }
    }
}
