//! Blank node labels that stay the same when something else in the graph changes.

use super::order::mix;
use super::{Graph, TermId, Triple};
use crate::util::bytes::push_decimal;

/// A label is a hash of the node's own properties. Only where two would be the same does it gain
/// a hash of the node's neighbours, and only after that a number.
#[derive(Debug, Default)]
pub(crate) struct Labels {
    first: usize,
    labels: Vec<Label>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Label {
    own: u32,
    near: Option<u16>,
    number: u32,
}

impl Labels {
    /// Labels these blank nodes, each given once.
    pub fn new(graph: &Graph, nodes: Vec<TermId>) -> Self {
        let (Some(first), false) = (graph.blank_nodes().next(), nodes.is_empty()) else {
            return Self::default();
        };
        let mut hashes = Hashes { graph, known: vec![0; graph.term_count()] };
        let mut keyed: Vec<(u32, u16, TermId)> =
            nodes.into_iter().map(|node| ((hashes.of(node) >> 40) as u32, 0, node)).collect();
        keyed.sort_unstable();
        if keyed.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            let near = hashes.of_neighbours(first, &keyed);
            keyed.iter_mut().for_each(|(_, hash, node)| {
                *hash = (near[node.index() - first.index()].unwrap_or(0) >> 48) as u16
            });
            keyed.sort_unstable();
        }
        let mut labels = vec![Label::default(); graph.blank_nodes().count()];
        for alike in keyed.chunk_by(|a, b| a.0 == b.0) {
            for twins in alike.chunk_by(|a, b| a.1 == b.1) {
                for (&(own, near, node), number) in twins.iter().zip(1..) {
                    labels[node.index() - first.index()] =
                        Label { own, near: (alike.len() > 1).then_some(near), number };
                }
            }
        }
        Self { first: first.index(), labels }
    }

    pub fn write(&self, node: TermId, out: &mut String) {
        let hex = |out: &mut String, value: u32, digits: u32| {
            out.extend((0..digits).rev().filter_map(|digit| char::from_digit(value >> (4 * digit) & 15, 16)));
        };
        let Label { own, near, number } = self.labels[node.index() - self.first];
        out.push('b');
        hex(out, own, 6);
        if let Some(near) = near {
            out.push('-');
            hex(out, near.into(), 4);
        }
        if number > 1 {
            out.push('-');
            push_decimal(out, number.into());
        }
    }

    pub fn get(&self, node: TermId) -> String {
        let mut label = String::new();
        self.write(node, &mut label);
        label
    }
}

struct Hashes<'a> {
    graph: &'a Graph,
    known: Vec<u64>,
}

impl Hashes<'_> {
    /// A ground term's value, or a blank node's own properties. Sums need no order.
    fn of(&mut self, term: TermId) -> u64 {
        if self.known[term.index()] == 0 {
            let graph = self.graph;
            self.known[term.index()] = match graph.is_blank(term) {
                true => graph.triples[graph.about(term)]
                    .iter()
                    .fold(mix(1, 1), |sum, triple| sum.wrapping_add(self.of_value(*triple))),
                false => graph.terms.fingerprint(term),
            };
        }
        self.known[term.index()]
    }

    fn of_ground(&mut self, term: TermId) -> u64 {
        if self.graph.is_blank(term) { 0 } else { self.of(term) }
    }

    fn of_value(&mut self, triple: Triple) -> u64 {
        let inner = self.graph.quoted(triple.object).map_or(0, |inner| {
            mix(mix(self.of_ground(inner.subject), self.of(inner.predicate)), self.of_ground(inner.object))
        });
        mix(self.of(triple.predicate), self.of_ground(triple.object) ^ inner)
    }

    /// For each wanted node, a hash of the nodes that refer to it and that it refers to.
    fn of_neighbours(&mut self, first: TermId, wanted: &[(u32, u16, TermId)]) -> Vec<Option<u64>> {
        let graph = self.graph;
        let mut near: Vec<Option<u64>> = vec![None; graph.blank_nodes().count()];
        wanted.iter().for_each(|(.., node)| near[node.index() - first.index()] = Some(0));
        for triple in graph.triples.iter().filter(|triple| graph.is_blank(triple.object)) {
            for (node, neighbour, side) in
                [(triple.object, triple.subject, 1), (triple.subject, triple.object, 2)]
            {
                if graph.is_blank(node)
                    && let Some(sum) = &mut near[node.index() - first.index()]
                {
                    *sum = sum.wrapping_add(mix(self.of(triple.predicate) ^ side, self.of(neighbour)));
                }
            }
        }
        near
    }
}
