//! The order in which a file gives its top-level nodes.

use super::votes::Tally;
use crate::edit::file::File;
use crate::graph::TermId;
use crate::model::iri;
use crate::model::vocab::rdf;
use crate::profile::{Patterns, Profile, REST};
use crate::source::ItemId;
use crate::util::{IndexMap, IndexSet};

pub(super) fn describe(file: &File<'_>, profile: &mut Profile) {
    let (tree, graph) = (&file.tree, &file.graph);
    let leader = leader(file);
    let is_follower = |node: TermId| {
        leader.is_some_and(|leader| graph.is_blank(node) && !graph.values(node, leader).is_empty())
    };
    let tops = super::sample(file).filter(|&item| tree.is_top_level(item));
    let roots: Vec<(ItemId, TermId)> =
        tops.filter_map(|top| Some((top, file.node(top)?))).filter(|&(_, node)| !is_follower(node)).collect();

    let is_own = |&(top, node): &(ItemId, TermId)| {
        graph.is_iri(node) && graph.text(node) == iri::without_fragment(&tree.environment(top).base)
    };
    if roots.iter().position(is_own).is_some_and(|place| place > 0) {
        profile.own_node_first = false;
    }
    let classes: Vec<&str> = roots.iter().map(|&(top, _)| file.class(top).unwrap_or(REST)).collect();
    let order = order(&classes);
    if order.len() > 1 {
        profile.root_order = Patterns::naming(order);
    }
    profile.follow = Patterns::naming(leader.map(|property| graph.text(property)));
    profile.listed_by =
        Patterns::naming(listing_properties(file, &roots.iter().map(|&(_, node)| node).collect()));
}

/// The types by their middle places. Those that are mixed with others are left to the order of their IRIs.
fn order<'a>(classes: &[&'a str]) -> IndexSet<&'a str> {
    let mut places: IndexMap<&str, Vec<usize>> = IndexMap::default();
    for (place, &class) in classes.iter().enumerate() {
        places.entry(class).or_default().push(place);
    }
    let breaks = |places: &[usize]| places.windows(2).filter(|pair| pair[1] > pair[0] + 1).count();
    let is_mixed = places.values().map(|own| breaks(own)).sum::<usize>() > places.len();
    places.sort_by_cached_key(|_, own| own[own.len() / 2]);
    // In a file that is mixed, only a block at its beginning or its end shows an intent.
    let is_block =
        |own: &[usize]| breaks(own) == 0 && (own[0] == 0 || own[own.len() - 1] + 1 == classes.len());
    places.iter().map(|(&class, own)| if !is_mixed || is_block(own) { class } else { REST }).collect()
}

/// The properties whose value is a container that has top-level nodes in their order, as a feed's `items` is.
fn listing_properties<'a>(file: &'a File<'a>, roots: &IndexSet<TermId>) -> IndexSet<&'a str> {
    let graph = &file.graph;
    let lists_roots = |container: TermId| {
        let triples = graph.triples[graph.about(container)].iter();
        let members = triples.filter(|triple| rdf::member_number(graph.text(triple.predicate)).is_some());
        let places: Option<Vec<usize>> = members.map(|triple| roots.get_index_of(&triple.object)).collect();
        places.is_some_and(|places| places.len() > 1 && places.is_sorted())
    };
    let mut containers = IndexSet::default();
    let triples = super::sample(file)
        .filter(|&item| file.tree.items[item].kind.is_property())
        .filter_map(|item| file.triple(item));
    let listings = triples.filter(|triple| {
        graph.is_blank(triple.object) && containers.insert(triple.object) && lists_roots(triple.object)
    });
    listings.map(|triple| graph.text(triple.predicate)).collect()
}

/// The property by which most blank top-level nodes name the node that they stand after, as an
/// `owl:Axiom` does with `owl:annotatedSource`.
pub(crate) fn leader(file: &File<'_>) -> Option<TermId> {
    let (tree, graph) = (&file.tree, &file.graph);
    let (mut properties, mut blank_nodes, mut latest) = (Tally::default(), 0, None);
    for node in tree.blocks().flat_map(|block| tree.children(block)).filter_map(|top| file.node(top)) {
        if graph.is_iri(node) {
            latest = Some(node);
        } else if graph.text(node).is_empty() {
            blank_nodes += 1;
            for triple in
                graph.triples[graph.about(node)].iter().filter(|triple| Some(triple.object) == latest)
            {
                properties.count(triple.predicate);
            }
        }
    }
    properties.winner().filter(|&(_, count)| 2 * count >= blank_nodes).map(|(property, _)| property)
}
