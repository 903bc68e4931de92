//! What a comparison asks about each term of one graph. Its hashes mean the same in every graph.

use petgraph::unionfind::UnionFind;

use crate::graph::{Graph, TermId, TripleId};
use crate::util::{Groups, mix};

/// A property of a node, or one of the three parts of a triple term.
#[derive(Clone, Copy)]
pub(crate) struct HashedEdge {
    /// A hash of the predicate, or the number of the part.
    pub predicate: u64,
    pub object: TermId,
}

/// The edges of a term. `hashes` has to hold the fingerprint of each IRI.
fn edges(graph: &Graph, hashes: &[u64], term: TermId) -> impl Iterator<Item = HashedEdge> {
    let properties = graph.triples[graph.about(term)]
        .iter()
        .map(|triple| HashedEdge { predicate: hashes[triple.predicate.index()], object: triple.object });
    let parts = graph.quoted(term).into_iter().flat_map(|triple| triple.terms().into_iter().zip(1..));
    properties.chain(parts.map(|(object, predicate)| HashedEdge { predicate, object }))
}

fn fingerprints(graph: &Graph) -> Vec<u64> {
    graph.terms.ids().map(|term| graph.terms.fingerprint(term)).collect()
}

/// For each term, a hash of its value or of its surroundings a few steps far.
pub(super) fn surroundings(graph: &Graph) -> Vec<u64> {
    const STEPS: usize = 6;
    const OUTGOING: u64 = 1;
    const INCOMING: u64 = 2;
    let mut hashes = fingerprints(graph);
    for _ in 0..STEPS {
        let mut next = hashes.clone();
        let mut add = |term: TermId, edge: u64, neighbour: TermId| {
            if !graph.is_ground(term) {
                next[term.index()] = next[term.index()].wrapping_add(mix(edge, hashes[neighbour.index()]));
            }
        };
        for subject in graph.terms.ids() {
            for HashedEdge { predicate, object } in edges(graph, &hashes, subject) {
                add(subject, predicate ^ OUTGOING, object);
                add(object, predicate ^ INCOMING, subject);
            }
        }
        hashes = next;
    }
    hashes
}

/// A graph with a hash of each term's content, and with what refers to each term.
pub(crate) struct GraphIndex<'a> {
    pub graph: &'a Graph,
    /// For each term, a hash of its value, or of all that hangs below it.
    content: Vec<u64>,
    references: Vec<References>,
}

/// The edges that lead to one term.
#[derive(Clone, Copy, Default)]
struct References {
    count: u32,
    /// The last triple that has the term as its object.
    last: u32,
    is_in_triple_term: bool,
}

/// The sets of blank nodes and triple terms that are connected with each other.
pub(crate) struct Islands {
    /// For each island, its terms in canonical order.
    pub terms: Groups<TermId>,
    /// Each island's kind and its number, sorted.
    pub by_kind: Vec<(IslandKind, usize)>,
}

/// A hash of all the edges that touch an island, and how many terms it has.
pub(crate) type IslandKind = (u64, usize);

impl<'a> GraphIndex<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self::with_fingerprints(graph, &fingerprints(graph))
    }

    /// The caller says what each term's own value is hashed to.
    pub fn with_fingerprints(graph: &'a Graph, fingerprints: &[u64]) -> Self {
        let mut references = vec![References::default(); graph.term_count()];
        for (triple, id) in graph.triples.iter().zip(0..) {
            let own = &mut references[triple.object.index()];
            own.count += 1;
            own.last = id;
        }
        for part in graph.terms.quoted_triples().iter().flat_map(|triple| triple.terms()) {
            let own = &mut references[part.index()];
            own.count += 1;
            own.is_in_triple_term = true;
        }
        let content = content_hashes(graph, fingerprints, &references);
        Self { graph, content, references }
    }

    pub fn content(&self, term: TermId) -> u64 {
        self.content[term.index()]
    }

    pub fn edges(&self, term: TermId) -> impl Iterator<Item = HashedEdge> {
        edges(self.graph, &self.content, term)
    }

    /// A hash of each edge with the content of its object.
    pub fn features(&self, term: TermId) -> impl Iterator<Item = u64> {
        self.edges(term).map(|edge| mix(edge.predicate, self.content(edge.object)))
    }

    pub fn has_edges(&self, term: TermId) -> bool {
        self.edges(term).next().is_some()
    }

    /// How often the term is an object, or stands in a triple term.
    pub fn reference_count(&self, term: TermId) -> u32 {
        self.references[term.index()].count
    }

    /// Whether nothing refers to the term.
    pub fn is_root(&self, term: TermId) -> bool {
        self.reference_count(term) == 0
    }

    pub fn is_in_triple_term(&self, term: TermId) -> bool {
        self.references[term.index()].is_in_triple_term
    }

    /// Whether a blank node would need a label: several triples refer to it, or a triple term does.
    pub fn is_shared(&self, term: TermId) -> bool {
        self.reference_count(term) > 1 || self.is_in_triple_term(term)
    }

    /// The triple that refers to the term, if nothing else does.
    pub fn sole_referrer(&self, term: TermId) -> Option<TripleId> {
        let has_one = !self.is_root(term) && !self.is_shared(term);
        has_one.then_some(self.references[term.index()].last as TripleId)
    }

    /// The islands are numbered in the order of their first terms. A blank node for which `name` has one
    /// counts as an IRI does, and is on none.
    pub fn islands(&self, name: impl Fn(TermId) -> Option<u64>) -> Islands {
        let graph = self.graph;
        let is_member = |&term: &TermId| !graph.is_ground(term) && name(term).is_none();
        let mut sets = UnionFind::new(graph.term_count());
        for term in graph.anonymous_terms().filter(is_member) {
            for edge in self.edges(term) {
                if is_member(&edge.object) {
                    sets.union(term.0, edge.object.0);
                }
            }
        }
        let roots = sets.into_labeling();

        // In an island's hash, a ground term goes by its value and any other by its number there.
        let mut names = self.content.clone();
        let mut numbers: Vec<Option<u32>> = vec![None; graph.term_count()];
        let (mut kinds, mut members): (Vec<IslandKind>, _) = (Vec::new(), Vec::new());
        for term in graph.anonymous_terms() {
            if let Some(name) = name(term) {
                names[term.index()] = name;
                continue;
            }
            let number = *numbers[roots[term.index()] as usize].get_or_insert_with(|| {
                kinds.push((0, 0));
                kinds.len() as u32 - 1
            });
            numbers[term.index()] = Some(number);
            let (_, size) = &mut kinds[number as usize];
            names[term.index()] = *size as u64;
            *size += 1;
            members.push((number as usize, term));
        }
        for subject in graph.terms.ids() {
            for HashedEdge { predicate, object } in self.edges(subject) {
                if let Some(number) = numbers[subject.index()].or(numbers[object.index()]) {
                    let (hash, _) = &mut kinds[number as usize];
                    let edge = mix(mix(names[subject.index()], predicate), names[object.index()]);
                    *hash = hash.wrapping_add(edge);
                }
            }
        }
        let terms = Groups::new(kinds.len(), members.iter().copied());
        let mut by_kind: Vec<(IslandKind, usize)> = kinds.into_iter().zip(0..).collect();
        by_kind.sort_unstable();
        Islands { terms, by_kind }
    }
}

/// For each term, a hash of its value or of its edges. An object that belongs to this term alone counts
/// with all that hangs below it, and a shared one only with its own edges.
fn content_hashes(graph: &Graph, values: &[u64], references: &[References]) -> Vec<u64> {
    let sum_of_edges = |term: TermId, hash_of: &dyn Fn(TermId) -> u64| {
        let hashes = edges(graph, values, term).map(|edge| mix(edge.predicate, hash_of(edge.object)));
        hashes.fold(1, u64::wrapping_add)
    };
    let mut shallow = values.to_vec();
    for term in graph.anonymous_terms() {
        shallow[term.index()] = sum_of_edges(term, &|object| values[object.index()]);
    }
    // In canonical order a tree node comes after its parent, so going backwards goes upwards.
    let mut deep = shallow.clone();
    for term in graph.anonymous_terms().rev() {
        deep[term.index()] = sum_of_edges(term, &|object| {
            let is_child = object > term && references[object.index()].count == 1;
            if is_child { deep[object.index()] } else { shallow[object.index()] }
        });
    }
    deep
}
