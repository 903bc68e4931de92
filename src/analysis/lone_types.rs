//! The types for which a prefix would be made up, to name the element of just one node. Counting nodes
//! and not types keeps the output stable: a new node changes the element of one other at most.

use foldhash::{HashMap, HashSet};

use super::context::Context;
use super::names::Names;
use super::predicates::RootRank;
use crate::graph::TermId;
use crate::profile::{Requirement, Rule};

pub(super) fn find(Context { graph, profile, .. }: Context<'_>, names: &Names<'_>) -> HashSet<TermId> {
    if profile.has_prefix_for_one_type || profile.requires(Requirement::TypedNodes) {
        return HashSet::default();
    }
    // For each namespace that may be lone, the node that has a type in it.
    let mut users: HashMap<usize, Option<TermId>> = HashMap::default();
    for (namespace, index) in names.namespaces.values().zip(0..) {
        if namespace.is_generated && !namespace.is_default {
            users.insert(index, None);
        }
    }
    for index in names.predicates.iter().filter_map(|&predicate| names.namespace_index(predicate)) {
        users.remove(&index);
    }
    if users.is_empty() {
        return HashSet::default();
    }
    for triple in graph.triples.iter().filter(|triple| triple.predicate == graph.vocabulary.type_) {
        if let Some(index) = names.namespace_index(triple.object)
            && let Some(user) = users.get_mut(&index)
            && *user.get_or_insert(triple.subject) != triple.subject
        {
            users.remove(&index);
        }
    }
    // A profile that names a type is for a reader that looks for its element.
    let is_wanted = |iri: &str| {
        profile.type_rank.position(iri).is_some()
            || profile.switch(Rule::TypedNode).on_for.contains(iri)
            || profile.property_order_index(iri).is_some()
            || RootRank::of(iri, profile).is_some()
    };
    let is_lone =
        |class: TermId| names.namespace_index(class).is_some_and(|index| users.contains_key(&index));
    names.types.iter().copied().filter(|&class| is_lone(class) && !is_wanted(graph.text(class))).collect()
}
