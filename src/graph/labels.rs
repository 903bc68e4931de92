//! Blank node labels that stay the same when something else in the graph changes.

use super::sorted::Graph;
use super::triple::{TermId, Triple};
use crate::util::bytes::{push_decimal, push_hex};
use crate::util::mix;

/// A label is a hash of the node's own properties: `b1f04c9`. Only where two would be the same does it
/// gain a hash of the node's neighbours, and only after that a number: `b1f04c9-7a2e-2`.
#[derive(Debug, Default)]
pub(crate) struct Labels {
    first_blank: TermId,
    /// For each blank node, its label.
    labels: Vec<Label>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Label {
    own: u32,
    neighbours: Option<u16>,
    /// From 1 up among the nodes that agree in both hashes.
    number: u32,
}

/// A node that is to be labelled, with the first 24 and 16 bits of its two hashes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hashed {
    own: u32,
    neighbours: u16,
    node: TermId,
}

impl Labels {
    /// Labels these blank nodes, each given once.
    pub fn new(graph: &Graph, nodes: Vec<TermId>) -> Self {
        if nodes.is_empty() {
            return Self::default();
        }
        let hashed = Hashes::new(graph).sorted(nodes);
        let mut labels = vec![Label::default(); graph.blank_nodes().count()];
        for alike in hashed.chunk_by(|a, b| a.own == b.own) {
            let needs_neighbours = alike.len() > 1;
            for twins in alike.chunk_by(|a, b| a.neighbours == b.neighbours) {
                for (twin, number) in twins.iter().zip(1..) {
                    let neighbours = needs_neighbours.then_some(twin.neighbours);
                    labels[blank_index(graph.first_blank, twin.node)] =
                        Label { own: twin.own, neighbours, number };
                }
            }
        }
        Self { first_blank: graph.first_blank, labels }
    }

    pub fn write(&self, node: TermId, out: &mut String) {
        let Label { own, neighbours, number } = self.labels[blank_index(self.first_blank, node)];
        out.push('b');
        push_hex(out, own, 6);
        if let Some(neighbours) = neighbours {
            out.push('-');
            push_hex(out, neighbours.into(), 4);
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

/// A blank node's number among the blank nodes.
fn blank_index(first_blank: TermId, node: TermId) -> usize {
    node.index() - first_blank.index()
}

/// Hashes of terms. Those of several triples are added up, so their order does not matter.
struct Hashes<'a> {
    graph: &'a Graph,
    /// For each term its hash, or 0 until that is needed.
    known: Vec<u64>,
}

impl<'a> Hashes<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self { graph, known: vec![0; graph.term_count()] }
    }

    /// The nodes, sorted by their hashes. The neighbours are looked at only if some nodes are alike.
    fn sorted(mut self, nodes: Vec<TermId>) -> Vec<Hashed> {
        let mut hashed = Vec::with_capacity(nodes.len());
        for node in nodes {
            hashed.push(Hashed { own: (self.of(node) >> 40) as u32, neighbours: 0, node });
        }
        hashed.sort_unstable();
        if hashed.windows(2).any(|pair| pair[0].own == pair[1].own) {
            self.hash_neighbours(&mut hashed);
            hashed.sort_unstable();
        }
        hashed
    }

    /// The hash of a ground term's value, or of a blank node's own properties.
    fn of(&mut self, term: TermId) -> u64 {
        if self.known[term.index()] == 0 {
            let is_blank = self.graph.is_blank(term);
            let hash = if is_blank { self.of_properties(term) } else { self.graph.terms.fingerprint(term) };
            self.known[term.index()] = hash;
        }
        self.known[term.index()]
    }

    fn of_properties(&mut self, node: TermId) -> u64 {
        let graph = self.graph;
        let mut sum = mix(1, 1);
        for triple in &graph.triples[graph.about(node)] {
            let inside = graph.quoted(triple.object).map_or(0, |inner| self.of_quoted(inner));
            let object = self.of_value(triple.object) ^ inside;
            sum = sum.wrapping_add(mix(self.of(triple.predicate), object));
        }
        sum
    }

    fn of_quoted(&mut self, Triple { subject, predicate, object }: Triple) -> u64 {
        mix(mix(self.of_value(subject), self.of(predicate)), self.of_value(object))
    }

    /// Blank nodes are all alike as values, so a label does not change with what is further down.
    fn of_value(&mut self, term: TermId) -> u64 {
        if self.graph.is_blank(term) { 0 } else { self.of(term) }
    }

    /// Gives each node a hash of the nodes that refer to it, and of the blank nodes that it refers to.
    fn hash_neighbours(&mut self, wanted: &mut [Hashed]) {
        const INCOMING: u64 = 1;
        const OUTGOING: u64 = 2;
        let graph = self.graph;
        let index = |node: TermId| blank_index(graph.first_blank, node);

        // For each blank node its sum, if it is wanted.
        let mut sums: Vec<Option<u64>> = vec![None; graph.blank_nodes().count()];
        for hashed in wanted.iter() {
            sums[index(hashed.node)] = Some(0);
        }
        let mut add = |node: TermId, predicate: TermId, direction: u64, neighbour: TermId| {
            if let Some(sum) = &mut sums[index(node)] {
                *sum = sum.wrapping_add(mix(self.of(predicate) ^ direction, self.of(neighbour)));
            }
        };
        for &Triple { subject, predicate, object } in &graph.triples {
            if graph.is_blank(object) {
                add(object, predicate, INCOMING, subject);
                if graph.is_blank(subject) {
                    add(subject, predicate, OUTGOING, object);
                }
            }
        }
        for hashed in wanted {
            hashed.neighbours = (sums[index(hashed.node)].unwrap_or(0) >> 48) as u16;
        }
    }
}
