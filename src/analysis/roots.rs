//! The nodes at the top level, in order (sections 7.3 and 7.4 of the paper).

use foldhash::HashSet;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;

use super::claims::Claims;
use super::context::Context;
use super::iris::Iris;
use super::notes::Notes;
use super::placement::Placement;
use super::predicates::{Predicates, RootRank};
use crate::graph::{Graph, TermId};
use crate::util::IndexSet;

/// A top-level node. Its fields are its sort key.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Root {
    section: u32,
    is_after_first: bool,
    /// False only for the document's own node.
    is_ordinary: bool,
    rank: RootRank,
    /// Its place among the nodes that a container lists, or else the end of those.
    place_in_container: u32,
    node: TermId,
}

/// The document's own node, then the profile's types in order, then all others. Among equals,
/// those listed in a container come first, then named nodes by IRI, then blank ones by content.
/// In a file with sections, each section is ordered on its own.
pub(super) fn in_order(
    context: Context<'_>,
    iris: &Iris<'_>,
    predicates: &Predicates,
    notes: &Notes<'_>,
    claims: &Claims,
    placement: &Placement,
) -> Vec<TermId> {
    let Context { graph, profile, .. } = context;
    let has_element = |node: TermId| {
        claims.has_own_triples(graph, node) || notes.has_any(node) || claims.bags.contains_key(&node)
    };
    let listed = if profile.listed_by.is_empty() { IndexSet::default() } else { listed(graph, predicates) };
    let mut roots = Vec::new();
    for node in graph.nodes().filter(|&node| placement.home(node).is_none() && has_element(node)) {
        roots.push(Root {
            section: notes.section(node),
            is_after_first: notes.first != Some(node),
            is_ordinary: !profile.own_node_first || iris.own_node != Some(node),
            rank: predicates.root_rank(context, node),
            place_in_container: listed.get_index_of(&node).unwrap_or(listed.len()) as u32,
            node,
        });
    }
    roots.sort();
    let mut ordered = Vec::with_capacity(roots.len());
    for section in roots.chunk_by(|a, b| a.section == b.section) {
        let nodes = section.iter().map(|root| root.node);
        if profile.follow.is_empty() || section.len() == 1 {
            ordered.extend(nodes);
        } else {
            ordered.extend(with_followers(&nodes.collect(), graph, predicates));
        }
    }
    ordered
}

/// The members of the containers that order roots, each at its first place.
fn listed(graph: &Graph, predicates: &Predicates) -> IndexSet<TermId> {
    let mut members = IndexSet::default();
    let mut containers = HashSet::default();
    for triple in &graph.triples {
        if predicates.get(triple.predicate).lists_roots && containers.insert(triple.object) {
            for membership in &graph.triples[graph.about(triple.object)] {
                if predicates.get(membership.predicate).is_member {
                    members.insert(membership.object);
                }
            }
        }
    }
    members
}

/// Moves each root that follows another, its leader, to just after that one.
fn with_followers(roots: &IndexSet<TermId>, graph: &Graph, predicates: &Predicates) -> Vec<TermId> {
    // A root's vertex has the number of its place in `roots`.
    let mut followers = DiGraph::<TermId, ()>::with_capacity(roots.len(), 0);
    for &root in roots {
        followers.add_node(root);
    }
    let mut without_leader = Vec::new();
    for vertex in followers.node_indices() {
        let leader = graph.triples[graph.about(followers[vertex])]
            .iter()
            .filter(|triple| predicates.get(triple.predicate).is_followed)
            .find_map(|triple| roots.get_index_of(&triple.object));
        if let Some(leader) = leader {
            followers.add_edge(NodeIndex::new(leader), vertex, ());
        } else {
            without_leader.push(vertex);
        }
    }

    // The search takes a root's followers in the order in which their edges were added. Roots that
    // follow each other in a circle all have a leader, so every root is tried as a start in the end.
    let mut search = Dfs::empty(&followers);
    let mut ordered = Vec::with_capacity(roots.len());
    for start in without_leader.into_iter().chain(followers.node_indices()) {
        search.move_to(start);
        while let Some(vertex) = search.next(&followers) {
            ordered.push(followers[vertex]);
        }
    }
    ordered
}
