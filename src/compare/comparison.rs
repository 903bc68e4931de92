//! Two graphs whose blank nodes are matched, and the triples that each has alone.

use foldhash::HashSet;

use super::matching::{self, Partners};
use super::sides::{Both, Side};
use crate::graph::{Graph, Labels, TermId, Triple};

/// A term by its old side if it has one, so that both sides name it alike.
pub(super) type Identity = (Side, TermId);

pub(super) struct Comparison<'a> {
    pub graphs: &'a Both<Graph>,
    partners: Partners,
    labels: Both<Labels>,
}

impl<'a> Comparison<'a> {
    pub fn new(graphs: &'a Both<Graph>) -> Self {
        let labels = Both::from_fn(|side| Labels::new(&graphs[side], graphs[side].blank_nodes().collect()));
        Self { graphs, partners: matching::partners(graphs), labels }
    }

    /// The triples that this side has and the other lacks.
    pub fn only_in(&self, side: Side) -> Vec<Triple> {
        let graph = &self.graphs[side];
        let other = &self.graphs[side.other()];
        // A triple with a triple term is looked up by the terms inside that.
        let mut nested_in_other: HashSet<Vec<TermId>> = HashSet::default();
        for &triple in &other.triples {
            if other.quoted(triple.object).is_some() {
                nested_in_other.insert(other.flatten(triple).collect());
            }
        }
        let is_in_other = |triple: Triple| {
            let partners: Option<Vec<TermId>> =
                graph.flatten(triple).map(|term| self.partners[side][term.index()]).collect();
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

    /// The same term on the other side.
    pub fn partner(&self, side: Side, term: TermId) -> Option<TermId> {
        self.partners[side][term.index()]
    }

    pub fn identity(&self, side: Side, term: TermId) -> Identity {
        if side == Side::New
            && let Some(old) = self.partners.new[term.index()]
        {
            return (Side::Old, old);
        }
        (side, term)
    }

    /// The label of a node that is only in the new graph begins with `n` in place of `b`.
    pub fn label(&self, side: Side, node: TermId) -> String {
        match self.identity(side, node) {
            (Side::Old, node) => self.labels.old.get(node),
            (Side::New, node) => self.labels.new.get(node).replacen('b', "n", 1),
        }
    }

    /// Triples of one side for `oxrdf`.
    pub fn export(&self, side: Side, triples: &[Triple]) -> Vec<oxrdf::Triple> {
        let export = |&triple: &Triple| self.graphs[side].export(triple, |node| self.label(side, node));
        triples.iter().filter_map(export).collect()
    }
}
