//! Where a file describes its nodes: what it nests under what, and the order of the rest.

use foldhash::HashMap;

use crate::edit::file::File;
use crate::edit::habits::{Evidence, Poll, Votes, counted_property, leader, round_up, sample};
use crate::graph::TermId;
use crate::model::iri;
use crate::model::vocab::{daml, rdf};
use crate::profile::{DEEPEST, Nesting, Patterns, Profile, PropertiesFor, REST};
use crate::source::{ItemId, Kind};
use crate::util::{IndexMap, IndexSet};

/// Each poll is on whether a node is described where it is a value.
#[derive(Default)]
pub(crate) struct NestingHabits<'a> {
    blank: Votes,
    /// By property, for named nodes.
    named: Poll<'a>,
    /// The same for each property, by the type of its subject.
    by_owner: IndexMap<&'a str, Poll<'a>>,
    /// By property: whether a reference to a node with a type repeats that type.
    typed_reference: Poll<'a>,
    /// By type: whether a node is described inside another.
    is_nested: Poll<'a>,
    /// For each property, the types of its values that stand at the top level.
    top_level_values: IndexMap<&'a str, IndexSet<&'a str>>,
    /// How many nodes deep the deepest one is.
    depth: usize,
}

/// The element that says the most about a node.
#[derive(Clone, Copy)]
struct MainElement {
    item: ItemId,
    size: usize,
}

impl<'a> NestingHabits<'a> {
    pub fn add(&mut self, file: &'a File<'a>) {
        let File { tree, graph, .. } = file;
        let main_elements = main_elements(file);
        let mut references: HashMap<TermId, usize> = HashMap::default();
        let mut depths: HashMap<ItemId, usize> = HashMap::default();
        for item in sample(file) {
            let depth =
                depths.get(&tree.parent(item)).unwrap_or(&0) + usize::from(is_description(file, item));
            if tree.items[item].kind.holds_elements() {
                depths.insert(item, depth);
            }
            self.depth = self.depth.max(depth);
            let Some(node) = file.node(item) else { continue };
            let Some(&main) = main_elements.get(&node) else { continue };
            if main.item == item {
                for class in graph.types(node) {
                    self.is_nested.cast(graph.text(class), !tree.is_top_level(item));
                }
            }
            if graph.is_iri(node) {
                self.named_value(file, item, node, main);
            } else if main.item == item && !tree.is_top_level(item) {
                self.blank.cast(true);
            } else if tree.is_top_level(main.item) && main.item != item {
                *references.entry(node).or_default() += 1;
            }
        }
        // A blank node with several references could not have nested.
        self.blank.no += references.values().filter(|&&count| count == 1).count() as u64;
    }

    fn named_value(&mut self, file: &'a File<'a>, item: ItemId, node: TermId, main: MainElement) {
        let Some(place @ (owner, property)) =
            place_of(file, item).filter(|&(_, property)| property != rdf::TYPE)
        else {
            return;
        };
        let is_top_level = file.tree.is_top_level(main.item);
        // Some files repeat a whole description at each reference.
        let is_here = !is_top_level && file.own_triples(item).count() == main.size;
        // A node can nest only once, so a second reference of the same kind tells nothing.
        if is_here || place_of(file, main.item) != Some(place) {
            self.named.cast(property, is_here);
            self.by_owner.entry(property).or_default().cast(owner, is_here);
        }
        if main.item != item && file.graph.types(node).next().is_some() {
            let is_typed = file.tree.items[item].kind == Kind::Node && file.triple(item).is_some();
            self.typed_reference.cast(property, is_typed);
        }
        if is_top_level {
            let types = file.graph.types(node).map(|class| file.graph.text(class));
            self.top_level_values.entry(property).or_default().extend(types);
        }
    }

    /// The types in which a property's values nest, if there are others in which they do not.
    fn owners(&self, property: &str) -> impl Iterator<Item = &'a str> {
        let is_divided = |poll: &&Poll<'a>| {
            poll.that_say(false).next().is_some() && !poll.that_say(true).any(str::is_empty)
        };
        self.by_owner.get(property).filter(is_divided).into_iter().flat_map(|poll| poll.that_say(true))
    }

    pub(super) fn describe(&self, profile: &mut Profile) {
        let properties = || self.named.each.keys().copied();
        let always_nests =
            |property: &&str| self.owners(property).next().is_none() && self.named.says(property, false);
        let nests_all = self.named.general(false);
        if nests_all {
            profile.nesting = Nesting::All;
            profile.refer_under = Patterns::naming(properties().filter(|property| !always_nests(property)));
        } else {
            profile.nesting = if self.blank.or(true) { Nesting::Blank } else { Nesting::None };
            profile.nest_under = Patterns::naming(properties().filter(always_nests));
        }
        let mut owned: IndexMap<&str, Vec<&str>> = IndexMap::default();
        for property in properties() {
            for owner in self.owners(property) {
                owned.entry(owner).or_default().push(property);
            }
        }
        profile.nest_under_for = owned
            .into_iter()
            .filter_map(|(owner, properties)| PropertiesFor::naming(owner, properties))
            .collect();
        profile.typed_references = Patterns::naming(self.typed_reference.that_say(true));

        // A type has to be held at the top level only if something might pull it down.
        let may_nest = |property: &&str| always_nests(property) || self.owners(property).next().is_some();
        let pulled: IndexSet<&str> = properties()
            .filter(may_nest)
            .filter_map(|property| self.top_level_values.get(property))
            .flatten()
            .copied()
            .collect();
        let never_nested = self
            .is_nested
            .each
            .iter()
            .filter(|(_, votes)| votes.reversed().are_all_yes())
            .map(|(&class, _)| class);
        profile.top_level =
            Patterns::naming(never_nested.filter(|class| nests_all || pulled.contains(class)));
        if self.depth > profile.max_depth {
            profile.max_depth = round_up(2 * self.depth).min(DEEPEST);
        }
    }
}

fn is_description(file: &File<'_>, item: ItemId) -> bool {
    file.node(item).is_some() && file.own_triples(item).next().is_some()
}

/// Of elements that say equally much, one at the top level counts, or else the first.
fn main_elements(file: &File<'_>) -> HashMap<TermId, MainElement> {
    let mut main_elements: HashMap<TermId, MainElement> = HashMap::default();
    let merit = |own: MainElement| (own.size, file.tree.is_top_level(own.item));
    for item in sample(file).filter(|&item| is_description(file, item)) {
        let (Some(node), own) = (file.node(item), MainElement { item, size: file.own_triples(item).count() })
        else {
            continue;
        };
        let best = main_elements.entry(node).or_insert(own);
        if merit(own) > merit(*best) {
            *best = own;
        }
    }
    main_elements
}

/// The type of the subject, and the property, of which an element gives a value.
fn place_of<'a>(file: &'a File<'a>, item: ItemId) -> Option<(&'a str, &'a str)> {
    let tree = &file.tree;
    let holder = if tree.items[item].kind == Kind::Node { tree.parent(item) } else { item };
    match tree.items[holder].kind {
        Kind::Collection => Some(("", rdf::FIRST)),
        Kind::DamlCollection => Some(("", daml::FIRST)),
        _ => {
            let property = counted_property(file, file.triple(holder)?.predicate);
            Some((file.class(tree.parent(holder)).unwrap_or(""), property))
        }
    }
}

/// The order in which files give their top-level nodes.
pub(super) fn describe_roots<'a>(files: &[&'a File<'a>], profile: &mut Profile) {
    let mut orders = Evidence::default();
    let mut own_node_first = Votes::default();
    let (mut leaders, mut listings) = (IndexSet::default(), Poll::default());
    for &file in files {
        let File { tree, graph, .. } = file;
        let leader = leader(file);
        let is_follower = |node: TermId| {
            leader.is_some_and(|leader| graph.is_blank(node) && !graph.values(node, leader).is_empty())
        };
        let tops = sample(file).filter(|&item| tree.is_top_level(item));
        let roots: Vec<(ItemId, TermId)> = tops
            .filter_map(|top| Some((top, file.node(top)?)))
            .filter(|&(_, node)| !is_follower(node))
            .collect();

        let is_own = |&(top, node): &(ItemId, TermId)| {
            graph.is_iri(node) && graph.text(node) == iri::without_fragment(&tree.environment(top).base)
        };
        if let Some(place) = roots.iter().position(is_own) {
            own_node_first.cast(place == 0);
        }
        let classes: Vec<&str> = roots.iter().map(|&(top, _)| file.class(top).unwrap_or(REST)).collect();
        orders.add(order(&classes).into_iter().collect(), 1);
        leaders.extend(leader.map(|property| graph.text(property)));
        vote_on_listings(file, &roots.iter().map(|&(_, node)| node).collect(), &mut listings);
    }
    profile.own_node_first = own_node_first.or(true);
    if orders.order().len() > 1 {
        profile.root_order = Patterns::naming(orders.order().iter().copied());
    }
    profile.follow = Patterns::naming(leaders);
    profile.listed_by = Patterns::naming(listings.that_say(true));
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

/// For each property, whether its value is a container that has top-level nodes in their order, as a feed's `items` is.
fn vote_on_listings<'a>(file: &'a File<'a>, roots: &IndexSet<TermId>, poll: &mut Poll<'a>) {
    let graph = &file.graph;
    let mut containers = IndexSet::default();
    for item in sample(file).filter(|&item| file.tree.items[item].kind.is_property()) {
        let Some(triple) = file
            .triple(item)
            .filter(|triple| graph.is_blank(triple.object) && containers.insert(triple.object))
        else {
            continue;
        };
        let triples = graph.triples[graph.about(triple.object)].iter();
        let members = triples.filter(|triple| rdf::member_number(graph.text(triple.predicate)).is_some());
        let places: Vec<usize> = members.filter_map(|triple| roots.get_index_of(&triple.object)).collect();
        let mut is_in_order = Votes::default();
        places.windows(2).for_each(|pair| is_in_order.cast(pair[0] < pair[1]));
        if places.len() > 1 {
            poll.cast(graph.text(triple.predicate), is_in_order.are_all_yes());
        }
    }
}
