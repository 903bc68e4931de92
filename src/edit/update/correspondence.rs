//! Which term of the new graph each term of the old one has become.

use foldhash::HashMap;

use super::renames;
use crate::compare;
use crate::graph::{Graph, TermId, Triple, TripleId};

/// One of the two graphs, with what is asked about each of its terms.
pub(super) struct Edition<'a> {
    pub graph: &'a Graph,
    /// A hash of the term's value, or of all that hangs below it.
    content: Vec<u64>,
    /// How often the term is an object, or stands in a triple term.
    references: Vec<u32>,
    /// The last triple that has the term as its object.
    referrers: Vec<Option<u32>>,
}

impl<'a> Edition<'a> {
    fn new(graph: &'a Graph, content: Vec<u64>) -> Self {
        let (mut references, mut referrers) = (vec![0; graph.term_count()], vec![None; graph.term_count()]);
        for (triple, id) in graph.triples.iter().zip(0..) {
            references[triple.object.index()] += 1;
            referrers[triple.object.index()] = Some(id);
        }
        for inner in graph.terms.quoted_triples() {
            // A mention there needs a label, as two references do.
            references[inner.subject.index()] += 2;
            references[inner.object.index()] += 2;
        }
        Self { graph, content, references, referrers }
    }

    pub fn content(&self, term: TermId) -> u64 {
        self.content[term.index()]
    }

    pub fn references(&self, term: TermId) -> u32 {
        self.references[term.index()]
    }

    /// The triple that refers to the term, if just one does.
    pub fn sole_referrer(&self, term: TermId) -> Option<TripleId> {
        self.referrers[term.index()].filter(|_| self.references(term) == 1).map(|id| id as TripleId)
    }

    /// A hash of each property of the node, with its value.
    pub fn features(&self, node: TermId) -> impl Iterator<Item = u64> {
        let triples = self.graph.triples[self.graph.about(node)].iter();
        triples.map(|triple| crate::util::mix(self.content(triple.predicate), self.content(triple.object)))
    }
}

pub(super) struct Correspondence<'a> {
    pub old: Edition<'a>,
    pub new: Edition<'a>,
    partners: Vec<Option<TermId>>,
    /// The named nodes whose description has gone over to another IRI.
    renamed: HashMap<TermId, TermId>,
}

impl<'a> Correspondence<'a> {
    pub fn new(old: &'a Graph, new: &'a Graph, has_threads: bool) -> Self {
        let matched = compare::Matched::between(old, new, has_threads);
        let mut correspondence = Self {
            old: Edition::new(old, matched.old_content),
            new: Edition::new(new, matched.new_content),
            partners: matched.partners,
            renamed: HashMap::default(),
        };
        correspondence.renamed = renames::find(&correspondence);
        correspondence
    }

    /// The same IRI or literal, or the blank node that is most like this one.
    pub fn partner(&self, old: TermId) -> Option<TermId> {
        self.partners[old.index()]
    }

    pub fn renamed(&self, old: TermId) -> Option<TermId> {
        self.renamed.get(&old).copied()
    }

    /// The node that an element about the old one is now about.
    pub fn successor(&self, old: TermId) -> Option<TermId> {
        self.renamed(old).or_else(|| self.partner(old))
    }

    /// The old triple in the new graph, with this subject in place of its own.
    pub fn find(&self, subject: TermId, old: Triple) -> Option<TripleId> {
        let predicate = self.partner(old.predicate)?;
        let Some(term) = self.old.graph.quoted(old.object) else {
            return self.new.graph.find(Triple { subject, predicate, object: self.partner(old.object)? });
        };
        let is_same = |&id: &TripleId| self.is_same_term(term, self.new.graph.triples[id].object);
        // Most triple terms have a partner. The search is for those that the matching has missed.
        let by_partner = self
            .partner(old.object)
            .and_then(|object| self.new.graph.find(Triple { subject, predicate, object }));
        by_partner
            .filter(is_same)
            .or_else(|| self.new.graph.values(subject, predicate).take(64).find(is_same))
    }

    /// The old triple in the new graph.
    pub fn find_whole(&self, old: Triple) -> Option<TripleId> {
        self.find(self.partner(old.subject)?, old)
    }

    /// Whether a new term is the triple term that holds this old triple.
    pub fn is_same_term(&self, mut old: Triple, mut new: TermId) -> bool {
        loop {
            let Some(inner) = self.new.graph.quoted(new) else { return false };
            if self.partner(old.subject) != Some(inner.subject)
                || self.partner(old.predicate) != Some(inner.predicate)
            {
                return false;
            }
            match self.old.graph.quoted(old.object) {
                Some(deeper) => (old, new) = (deeper, inner.object),
                None => return self.partner(old.object) == Some(inner.object),
            }
        }
    }

    /// How well a new value could take the place of an old one, from 0 to 3.
    pub fn likeness(&self, old: TermId, new: TermId) -> f32 {
        let (before, after) = (self.old.graph, self.new.graph);
        if self.old.content(old) == self.new.content(new) || self.renamed(old) == Some(new) {
            return 3.0;
        }
        if before.is_blank(old) && after.is_blank(new) {
            return 1.0 + self.shared_features(old, new);
        }
        let tag = |graph: &'a Graph, term| graph.tag(term).map(|tag| graph.terms.tag(tag));
        let is_same_kind =
            before.is_iri(old) == after.is_iri(new) && before.is_literal(old) == after.is_literal(new);
        let is_same_tag = is_same_kind && tag(before, old) == tag(after, new);
        f32::from(u8::from(is_same_tag)) + shared_ends(before.text(old), after.text(new))
    }

    /// The share of two nodes' properties that both have, from 0 to 1.
    pub fn shared_features(&self, old: TermId, new: TermId) -> f32 {
        /// The first so many tell enough.
        const MOST: usize = 256;
        let mut features: Vec<u64> = self.old.features(old).take(MOST).collect();
        features.sort_unstable();
        let shared =
            self.new.features(new).take(MOST).filter(|own| features.binary_search(own).is_ok()).count();
        shared as f32 / features.len().max(self.new.graph.about(new).len().min(MOST)).max(1) as f32
    }
}

/// The share of the longer text that both have at their beginning or their end.
pub(in crate::edit) fn shared_ends(a: &str, b: &str) -> f32 {
    let head = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    let tail = a.bytes().rev().zip(b.bytes().rev()).take_while(|(a, b)| a == b).count();
    (head + tail).min(a.len().min(b.len())) as f32 / a.len().max(b.len()).max(1) as f32
}
