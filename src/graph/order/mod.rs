//! Canonical order: numbers for the terms that depend on the graph alone.
//!
//! IRIs and literals are ordered by value ([`values`]). Blank nodes and triple terms are ordered
//! by their content ([`content`]), which settles all that hang in trees ([`forest`]). Shared nodes
//! and loops that are still tied ([`tangle`]) go to partition refinement ([`refine`]) and a search
//! ([`search`]).
//!
//! There are four numberings on the way, each with a type of its own:
//!
//! | type | what it numbers | in which order |
//! | --- | --- | --- |
//! | [`Arrival`] | terms | As the input had them. |
//! | [`Vertex`] | terms | IRIs and literals by value, and the rest as the input had them. |
//! | [`EdgeKey`](adjacency::EdgeKey) | predicates | As they count when content is compared. |
//! | [`TermId`] | terms | Canonical. |

mod adjacency;
mod content;
mod forest;
mod keys;
mod numbering;
mod refine;
mod search;
mod tangle;
mod values;

use adjacency::{Adjacency, Edge, Vertex};
use keys::EdgeKeys;
use numbering::{Arrival, FinalIds, Vertices};

use super::sorted::Graph;
use super::sorted::Vocabulary;
use super::terms::Terms;
use super::triple::{TermId, Triple};
use crate::model::Origin;
use crate::model::term::Mark;

/// Makes a graph from what was collected. All ids that come in are those of arrival. The
/// `kept` triples get the final ones, and stay in their order.
pub(super) fn canonical(
    mut terms: Terms,
    mut triples: Vec<Triple>,
    kept: &mut [Triple],
    vocabulary: Vocabulary,
    marks: Vec<Mark<TermId>>,
    origin: Origin,
    has_threads: bool,
) -> Graph {
    let vertices = Vertices::new(&mut terms, has_threads);
    let keys = EdgeKeys::new(&terms, &vertices);
    let mut adjacency = adjacency_of(&triples, &terms, &vertices, &keys);
    let anonymous = if origin.is_window {
        // A stream follows the order of its input.
        content::Ordered { order: adjacency.anonymous_vertices().collect(), is_canonical: false }
    } else {
        content::order(&mut adjacency, |key| keys.weight(key, &terms, &vertices))
    };
    let ids = FinalIds::new(&vertices, anonymous.order);

    let starts = rewrite_triples(&mut triples, adjacency, keys, &ids);
    let renumber = |id: TermId| ids.of(vertices.vertex(Arrival(id)));
    for triple in kept {
        *triple = triple.map(renumber);
    }
    terms.renumber(ids.order().map(|vertex| vertices.arrival(vertex).0), renumber);
    Graph {
        terms,
        triples,
        starts,
        // Each kind of term has the same range among the final ids as among the vertices.
        first_literal: TermId(vertices.first_literal.0),
        first_blank: TermId(vertices.first_blank.0),
        first_quoted: TermId(vertices.first_quoted.0),
        vocabulary: vocabulary.map(renumber),
        marks: marks.into_iter().map(|mark| mark.map(renumber)).collect(),
        origin,
        is_canonical: anonymous.is_canonical,
    }
}

/// An edge for each triple, and three for each triple term.
fn adjacency_of(triples: &[Triple], terms: &Terms, vertices: &Vertices, keys: &EdgeKeys) -> Adjacency {
    let vertex = |id: TermId| vertices.vertex(Arrival(id));
    let asserted = triples.iter().map(|triple| {
        let edge = Edge { key: keys.of(vertex(triple.predicate)), object: vertex(triple.object) };
        (vertex(triple.subject), edge)
    });
    let triple_terms = (vertices.first_quoted.0..).map(Vertex).zip(terms.quoted_triples());
    let parts = triple_terms.flat_map(|(triple_term, triple)| {
        let parts = keys::PARTS.into_iter().zip(triple.terms());
        parts.map(move |(key, part)| (triple_term, Edge { key, object: vertex(part) }))
    });
    Adjacency::new(vertices.len(), vertices.first_blank, asserted.chain(parts))
}

/// Replaces the triples with sorted ones that have the final ids, in the same memory. Returns where
/// the triples of each term begin, and one more entry for the end.
fn rewrite_triples(
    triples: &mut Vec<Triple>,
    adjacency: Adjacency,
    keys: EdgeKeys,
    ids: &FinalIds,
) -> Vec<u32> {
    triples.clear();
    let mut starts = Vec::with_capacity(adjacency.vertices().len() + 1);
    for (vertex, subject) in ids.order().zip((0..).map(TermId)) {
        let start = triples.len();
        starts.push(start as u32);
        for edge in adjacency.edges(vertex) {
            if let Some(predicate) = keys.predicate(edge.key) {
                triples.push(Triple { subject, predicate: ids.of(predicate), object: ids.of(edge.object) });
            }
        }
        triples[start..].sort_unstable();
    }
    starts.push(triples.len() as u32);
    starts
}
