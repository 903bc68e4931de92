//! A graph as a set of statements, which mean the same in every version of a file.
//!
//! A statement is a triple with all the blank nodes that hang on it, such as one restriction or one list.
//! Triples that share a blank node are one statement, so a merge never has to match blank nodes.

use foldhash::HashMap;

use crate::compare::GraphIndex;
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::util::mix;

/// A hash of all that a statement says.
pub(super) type Key = u64;

pub(super) struct Statements<'a> {
    pub graph: &'a Graph,
    /// For each term, a hash of its value or of all that hangs below it.
    content: Vec<u64>,
    /// For each triple, its statement, and the number of that copy of it.
    owners: Vec<(Key, u32)>,
    /// A graph can hold a statement with blank nodes several times.
    copies: HashMap<Key, u32>,
    iris: HashMap<&'a str, TermId>,
}

impl<'a> Statements<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let hashed = GraphIndex::new(graph);
        let (islands, mut copies) = (hashed.islands(), HashMap::default());
        let mut by_term = vec![None; graph.term_count()];
        for &((hash, size), island) in &islands.by_kind {
            let key = mix(hash, size as u64);
            let copy = copies.entry(key).or_insert(0);
            for term in islands.terms.get(island) {
                by_term[term.index()] = Some((key, *copy));
            }
            *copy += 1;
        }
        let content = hashed.into_content();
        let mut owners = Vec::with_capacity(graph.triples.len());
        for triple in &graph.triples {
            owners.push(by_term[triple.subject.index()].or(by_term[triple.object.index()]).unwrap_or_else(
                || {
                    let key = triple.terms().into_iter().fold(0, |key, term| mix(key, content[term.index()]));
                    copies.insert(key, 1);
                    (key, 0)
                },
            ));
        }
        let iris = graph.iris().map(|node| (graph.text(node), node)).collect();
        Self { graph, content, owners, copies, iris }
    }

    /// Each triple, with its statement and the number of that copy of it.
    pub fn triples(&self) -> impl Iterator<Item = (TripleId, Key, u32)> {
        self.owners.iter().enumerate().map(|(id, &(key, copy))| (id, key, copy))
    }

    pub fn copies(&self, key: Key) -> u32 {
        self.copies.get(&key).copied().unwrap_or(0)
    }

    pub fn content(&self, term: TermId) -> u64 {
        self.content[term.index()]
    }

    /// A hash of the triple's predicate, and of its object with all that hangs below it.
    pub fn feature(&self, triple: Triple) -> u64 {
        mix(self.content(triple.predicate), self.content(triple.object))
    }

    /// The node with this IRI, if the graph says something about it.
    pub fn subject(&self, iri: &str) -> Option<TermId> {
        self.iris.get(iri).copied().filter(|&node| !self.graph.about(node).is_empty())
    }

    /// The objects of a node's triples with this predicate.
    pub fn values(&self, node: TermId, predicate: &str) -> impl Iterator<Item = TermId> {
        let triples = self.iris.get(predicate).map_or(0..0, |&predicate| self.graph.values(node, predicate));
        self.graph.triples[triples].iter().map(|triple| triple.object)
    }
}
