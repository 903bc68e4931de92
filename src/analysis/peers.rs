//! The untyped blank nodes that are written like their *peers*, the other blank values of their property.
//! So a node that loses or gains its type keeps its node element, and all inside that keeps its indent.

use foldhash::HashSet;

use super::context::Context;
use crate::graph::{TermId, Triple};

/// The untyped nodes among peers of which at least half have an element that is named by a type.
pub(super) fn untyped_among_typed(Context { graph, profile, .. }: Context<'_>) -> HashSet<TermId> {
    let mut found = HashSet::default();
    if !profile.follows_typed_peers {
        return found;
    }
    let is_untyped = |node: &TermId| graph.types(*node).next().is_none();
    let are_peers = |a: &Triple, b: &Triple| {
        (a.subject, a.predicate) == (b.subject, b.predicate)
            && graph.is_blank(a.object)
            && graph.is_blank(b.object)
    };
    let is_named = |node: &TermId| {
        /// To look at more would make a node with very many types and references quadratic.
        const MOST_TYPES: usize = 32;
        graph.types(*node).take(MOST_TYPES).any(|class| profile.names_nested_node(graph.text(class)))
    };
    for triples in graph.triples.chunk_by(are_peers).filter(|triples| triples.len() > 1) {
        let peers = || triples.iter().map(|triple| triple.object);
        if peers().any(|peer| is_untyped(&peer)) && 2 * peers().filter(is_named).count() >= triples.len() {
            found.extend(peers().filter(is_untyped));
        }
    }
    found
}
