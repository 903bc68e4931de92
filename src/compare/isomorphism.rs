//! Whether two graphs are the same, up to the labels of their blank nodes.

use foldhash::HashMap;

use super::index::surroundings;
use crate::graph::{Graph, TermId, Triple};

/// `None` means that the search for the canonical order ran out of budget, and nothing else tells
/// the two apart.
pub(crate) fn are_isomorphic(a: &Graph, b: &Graph) -> Option<bool> {
    if are_identical(a, b) || agree_triple_by_triple(a, b) {
        return Some(true);
    }
    // Two graphs in canonical order that are the same would have agreed.
    let are_canonical = a.is_canonical && b.is_canonical;
    if are_canonical || census(a) != census(b) { Some(false) } else { None }
}

/// The usual way for two equal graphs to be, and quick to see.
fn are_identical(a: &Graph, b: &Graph) -> bool {
    let is_same_term =
        |id: TermId| if a.is_blank(id) { b.is_blank(id) } else { a.terms.get(id) == b.terms.get(id) };
    let has_no_triple_terms = a.terms.quoted_triples().is_empty() && b.terms.quoted_triples().is_empty();
    has_no_triple_terms
        && a.triples == b.triples
        && a.term_count() == b.term_count()
        && a.terms.ids().all(is_same_term)
}

fn agree_triple_by_triple(a: &Graph, b: &Graph) -> bool {
    let mut bijection = Bijection::new(a, b);
    a.triples.len() == b.triples.len()
        && a.triples.iter().zip(&b.triples).all(|(&in_a, &in_b)| bijection.admits_triples(in_a, in_b))
}

/// Which term of one graph is which of the other, as far as their triples have shown.
struct Bijection<'a> {
    a: &'a Graph,
    b: &'a Graph,
    /// For each term of `a`, its term in `b`.
    images: Vec<Option<TermId>>,
    /// For each term of `b`, whether it is in `images`.
    is_taken: Vec<bool>,
}

impl<'a> Bijection<'a> {
    fn new(a: &'a Graph, b: &'a Graph) -> Self {
        Self { a, b, images: vec![None; a.term_count()], is_taken: vec![false; b.term_count()] }
    }

    fn admits_triples(&mut self, in_a: Triple, in_b: Triple) -> bool {
        let Self { a, b, .. } = *self;
        let are_equally_deep = a.unfold(in_a).count() == b.unfold(in_b).count();
        are_equally_deep && a.flatten(in_a).zip(b.flatten(in_b)).all(|(in_a, in_b)| self.admits(in_a, in_b))
    }

    /// Whether two terms can be the same. From here on, they have to be.
    fn admits(&mut self, in_a: TermId, in_b: TermId) -> bool {
        if let Some(image) = self.images[in_a.index()] {
            return image == in_b;
        }
        if self.is_taken[in_b.index()] {
            return false;
        }
        self.images[in_a.index()] = Some(in_b);
        self.is_taken[in_b.index()] = true;
        if self.a.is_blank(in_a) {
            self.b.is_blank(in_b)
        } else {
            self.a.terms.get(in_a) == self.b.terms.get(in_b)
        }
    }
}

/// How often each triple occurs, if blank nodes are known only by their surroundings. It is equal for
/// isomorphic graphs, in whatever order they are.
fn census(graph: &Graph) -> HashMap<Vec<u64>, usize> {
    let hashes = surroundings(graph);
    let mut counts = HashMap::default();
    for &triple in &graph.triples {
        let hashed = graph.flatten(triple).map(|term| hashes[term.index()]).collect();
        *counts.entry(hashed).or_default() += 1;
    }
    counts
}
