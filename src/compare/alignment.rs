//! Which terms of two graphs are the same.

use std::ops::Index;
use std::sync::OnceLock;

use foldhash::HashSet;

use super::index::GraphIndex;
use super::matching;
use super::renames::Renames;
use super::sides::{Both, Partners, Side};
use crate::graph::{Graph, Labels, TermId, Triple, TripleId};
use crate::util::threads;

/// A term by its old side if it has one, so that both sides name it alike.
pub(super) type Identity = (Side, TermId);

/// Two graphs with their equal IRIs and literals, their matched blank nodes, and their renamed IRIs.
pub(crate) struct Alignment<'a> {
    pub old: GraphIndex<'a>,
    pub new: GraphIndex<'a>,
    pub renames: Renames,
    partners: Partners,
    labels: OnceLock<Both<Labels>>,
}

impl<'a> Index<Side> for Alignment<'a> {
    type Output = GraphIndex<'a>;

    fn index(&self, side: Side) -> &GraphIndex<'a> {
        match side {
            Side::Old => &self.old,
            Side::New => &self.new,
        }
    }
}

impl<'a> Alignment<'a> {
    pub fn new(old: &'a Graph, new: &'a Graph, has_threads: bool) -> Self {
        let (old, new) = threads::join(has_threads, || GraphIndex::new(old), || GraphIndex::new(new));
        let (partners, renames) = matching::partners(Both { old: &old, new: &new }, has_threads);
        Self { old, new, renames, partners, labels: OnceLock::new() }
    }

    pub fn graph(&self, side: Side) -> &'a Graph {
        self[side].graph
    }

    /// In the new graph, the same IRI or literal, or the blank node that is most like this one.
    pub fn partner(&self, old: TermId) -> Option<TermId> {
        self.partners.old[old.index()]
    }

    /// As [`partner`](Self::partner), for a term of either side.
    pub fn partner_on(&self, side: Side, term: TermId) -> Option<TermId> {
        self.partners[side][term.index()]
    }

    /// The IRI that this node's description has likely gone over to.
    pub fn renamed(&self, old: TermId) -> Option<TermId> {
        self.renames.likely.get(&old).copied()
    }

    /// The node that text about the old one is now about.
    pub fn successor(&self, old: TermId) -> Option<TermId> {
        self.renamed(old).or_else(|| self.partner(old))
    }

    /// The old triple in the new graph, with this subject in place of its own.
    pub fn find(&self, subject: TermId, old: Triple) -> Option<TripleId> {
        /// Most triple terms have a partner. For the others, so many values are tried, to stay linear.
        const MOST_TRIES: usize = 64;
        let (graph, predicate) = (self.new.graph, self.partner(old.predicate)?);
        let by_partner =
            self.partner(old.object).and_then(|object| graph.find(Triple { subject, predicate, object }));
        let Some(term) = self.old.graph.quoted(old.object) else { return by_partner };
        let tries = graph.values(subject, predicate).take(MOST_TRIES);
        by_partner.into_iter().chain(tries).find(|&id| self.is_same_term(term, graph.triples[id].object))
    }

    /// The old triple in the new graph.
    pub fn find_whole(&self, old: Triple) -> Option<TripleId> {
        self.find(self.partner(old.subject)?, old)
    }

    /// Whether a new term is the triple term that holds this old triple.
    pub fn is_same_term(&self, old: Triple, new: TermId) -> bool {
        let Some(new) = self.new.graph.quoted(new) else { return false };
        self.old.graph.flatten(old).map(|term| self.partner(term)).eq(self.new.graph.flatten(new).map(Some))
    }

    /// The triples that this side has and the other lacks.
    pub(super) fn only_in(&self, side: Side) -> Vec<Triple> {
        let (graph, other) = (self.graph(side), self.graph(side.other()));
        // A triple with a triple term is looked up by the terms inside that.
        let mut nested_in_other: HashSet<Vec<TermId>> = HashSet::default();
        for &triple in &other.triples {
            if other.quoted(triple.object).is_some() {
                nested_in_other.insert(other.flatten(triple).collect());
            }
        }
        let is_in_other = |triple: Triple| {
            let partners: Option<Vec<TermId>> =
                graph.flatten(triple).map(|term| self.partner_on(side, term)).collect();
            match partners.as_deref() {
                None => false,
                Some(&[subject, predicate, object]) => {
                    other.find(Triple { subject, predicate, object }).is_some()
                }
                Some(nested) => nested_in_other.contains(nested),
            }
        };
        graph.triples.iter().copied().filter(|&triple| !is_in_other(triple)).collect()
    }

    pub(super) fn identity(&self, side: Side, term: TermId) -> Identity {
        match self.partner_on(side, term) {
            Some(old) if side == Side::New => (Side::Old, old),
            _ => (side, term),
        }
    }

    /// The label of a node that is only in the new graph begins with `n` in place of `b`.
    pub(super) fn label(&self, side: Side, node: TermId) -> String {
        let labels = self.labels.get_or_init(|| {
            Both::from_fn(|side| Labels::new(self.graph(side), self.graph(side).blank_nodes().collect()))
        });
        match self.identity(side, node) {
            (Side::Old, node) => labels.old.get(node),
            (Side::New, node) => labels.new.get(node).replacen('b', "n", 1),
        }
    }

    /// Triples of one side for `oxrdf`.
    pub(super) fn export(&self, side: Side, triples: &[Triple]) -> Vec<oxrdf::Triple> {
        let export = |&triple: &Triple| self.graph(side).export(triple, |node| self.label(side, node));
        triples.iter().filter_map(export).collect()
    }
}
