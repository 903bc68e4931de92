//! The nodes at the top level, in order (sections 7.3 and 7.4 of the paper).

use foldhash::{HashMap, HashSet};

use super::claims::Claims;
use super::notes::Notes;
use super::placement::Placement;
use super::predicates::Predicates;
use super::{Context, Iris};
use crate::graph::{Graph, TermId};

/// The document's own node, then the profile's types in order, then all others. Among equals,
/// those listed in a container come first, then named nodes by IRI, then blank ones by content.
pub(super) fn in_order(
    context: Context<'_>,
    iris: &Iris<'_>,
    predicates: &Predicates,
    notes: &Notes<'_>,
    claims: &Claims,
    placement: &Placement,
) -> Vec<TermId> {
    let Context { graph, profile, .. } = context;
    let is_root = |&node: &TermId| {
        placement.home(node).is_none()
            && (claims.has_own_triples(graph, node) || notes.has_any(node) || claims.bags.contains_key(&node))
    };
    let listed = if profile.listed_by.is_empty() { HashMap::default() } else { listed(graph, predicates) };
    let unranked = (profile.root_order.rest() << 16) + 0xFFFF;
    let key = |node: TermId| {
        let is_own = profile.own_node_first && iris.own_node == Some(node);
        let rank = graph.types(node).filter_map(|class| predicates.class(class)?.root_rank).min();
        (!is_own, rank.unwrap_or(unranked), listed.get(&node).copied().unwrap_or(u32::MAX), node)
    };
    let mut keyed: Vec<_> = graph.nodes().filter(is_root).map(key).collect();
    keyed.sort();
    let roots = keyed.into_iter().map(|(.., node)| node).collect();
    if profile.follow.is_empty() { roots } else { with_followers(roots, graph, predicates) }
}

/// The first place of each node in the containers that order roots.
fn listed(graph: &Graph, predicates: &Predicates) -> HashMap<TermId, u32> {
    let (mut places, mut seen) = (HashMap::default(), HashSet::default());
    let containers = graph
        .triples
        .iter()
        .filter(|triple| predicates.get(triple.predicate).lists_roots && seen.insert(triple.object));
    let members = containers.flat_map(|triple| &graph.triples[graph.about(triple.object)]);
    for (triple, place) in members.filter(|triple| predicates.get(triple.predicate).is_member).zip(0..) {
        places.entry(triple.object).or_insert(place);
    }
    places
}

/// Moves each root that follows another to just after that one.
fn with_followers(roots: Vec<TermId>, graph: &Graph, predicates: &Predicates) -> Vec<TermId> {
    let mut is_waiting = vec![false; graph.term_count()];
    roots.iter().for_each(|root| is_waiting[root.index()] = true);
    let leader = |root: TermId| {
        let followed = graph.triples[graph.about(root)]
            .iter()
            .filter(|triple| predicates.get(triple.predicate).is_followed);
        followed.map(|triple| triple.object).find(|leader| is_waiting[leader.index()])
    };
    let (mut followers, mut leaders) = (Vec::new(), Vec::new());
    for &root in &roots {
        match leader(root) {
            Some(leader) => followers.push((leader, root)),
            None => leaders.push(root),
        }
    }
    followers.sort_by_key(|&(leader, _)| leader);
    // Roots that follow each other in a circle have no leader, so all roots come up a second time.
    let mut stack: Vec<TermId> = leaders.into_iter().chain(roots).rev().collect();
    let mut ordered = Vec::new();
    while let Some(root) = stack.pop() {
        if std::mem::take(&mut is_waiting[root.index()]) {
            ordered.push(root);
            let own = followers.partition_point(|&(leader, _)| leader < root)
                ..followers.partition_point(|&(leader, _)| leader <= root);
            stack.extend(followers[own].iter().rev().map(|&(_, follower)| follower));
        }
    }
    ordered
}
