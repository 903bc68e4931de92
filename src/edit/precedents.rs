//! The places where a file has already said something like a new triple. The nearest evidence wins: the same
//! property on the same node, then on nodes of the same type, then anywhere.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use super::file::File;
use super::habits::{Tally, counted, counted_property, sample};
use crate::graph::TermId;
use crate::model::vocab::rdf;
use crate::source::{ItemId, Kind};

/// So many precedents, from all over their list, settle a question.
const JURY: usize = 24;

/// Where a new value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place<'a> {
    /// The old element that gains it, if that has such values already.
    host: Option<ItemId>,
    pub class: Option<&'a str>,
    pub property: &'a str,
}

impl<'a> Place<'a> {
    /// The place of a value in any node of this type.
    pub fn new(class: Option<&'a str>, property: &'a str) -> Self {
        Self { host: None, class, property: counted(property) }
    }
}

pub(super) struct Precedents<'a> {
    pub file: &'a File<'a>,
    /// Property elements, and the members of collections. Those count as values of `rdf:first`.
    by_host: HashMap<(ItemId, &'a str), Vec<ItemId>>,
    by_class: HashMap<(Option<&'a str>, &'a str), Vec<ItemId>>,
    by_property: HashMap<&'a str, Vec<ItemId>>,
    /// The elements that describe a node, by its type.
    descriptions: HashMap<Option<&'a str>, Vec<ItemId>>,
    top_level_nodes: HashSet<TermId>,
}

impl<'a> Precedents<'a> {
    /// Without new text, none are needed.
    pub fn new(file: &'a File<'a>, are_needed: bool) -> Self {
        let tree = &file.tree;
        let mut precedents = Self {
            file,
            by_host: HashMap::default(),
            by_class: HashMap::default(),
            by_property: HashMap::default(),
            descriptions: HashMap::default(),
            top_level_nodes: HashSet::default(),
        };
        if !are_needed {
            return precedents;
        }
        for item in sample(file) {
            if let Some(property) = property_of(file, item) {
                precedents.by_class.entry((file.class(tree.parent(item)), property)).or_default().push(item);
                precedents.by_property.entry(property).or_default().push(item);
            }
            if tree.items[item].kind == Kind::Node && file.describes(item) && !file.is_supplement(item) {
                precedents.descriptions.entry(file.class(item)).or_default().push(item);
            }
        }
        let tops = tree.blocks().flat_map(|block| tree.children(block));
        precedents.top_level_nodes.extend(tops.filter_map(|top| file.node(top)));
        precedents
    }

    /// Takes in the values of old elements that may gain more.
    pub fn add_hosts(&mut self, hosts: impl Iterator<Item = ItemId>) {
        let file = self.file;
        self.by_host.clear();
        for host in hosts.collect::<HashSet<ItemId>>() {
            for child in file.tree.children(host) {
                if let Some(property) = property_of(file, child) {
                    self.by_host.entry((host, property)).or_default().push(child);
                }
            }
        }
    }

    /// The place of a new value in an old element.
    pub fn place_in(&self, host: ItemId, property: &'a str) -> Place<'a> {
        let property = counted(property);
        let has_such_values = self.by_host.contains_key(&(host, property));
        Place { host: has_such_values.then_some(host), class: self.file.class(host), property }
    }

    /// The answers of the nearest values that have any to a question.
    pub fn of_values<T: Hash + Eq + Copy>(
        &self,
        place: Place<'a>,
        ask: impl Fn(ItemId) -> Option<T>,
    ) -> Tally<T> {
        let Place { host, class, property } = place;
        let on_node = host.and_then(|host| self.by_host.get(&(host, property)));
        let levels = [on_node, self.by_class.get(&(class, property)), self.by_property.get(property)];
        let mut tallies = levels.into_iter().flatten().map(|items| poll(items, &ask));
        tallies.find(|tally| tally.winner().is_some()).unwrap_or_default()
    }

    /// The answers of the elements that describe nodes of a type.
    pub fn of_nodes<T: Hash + Eq + Copy>(
        &self,
        class: Option<&'a str>,
        ask: impl Fn(ItemId) -> Option<T>,
    ) -> Tally<T> {
        self.descriptions.get(&class).map(|items| poll(items, &ask)).unwrap_or_default()
    }

    /// Whether a nested element is more than a reference. Of some nodes, the type is all that there is to say.
    fn describes(&self, element: ItemId) -> bool {
        let file = self.file;
        let is_all =
            |node: TermId| file.graph.about(node).len() == 1 && !self.top_level_nodes.contains(&node);
        let has_type = file.tree.items[element].kind == Kind::Node && file.triple(element).is_some();
        file.describes(element) || (has_type && file.node(element).is_some_and(is_all))
    }

    /// Whether the named nodes at this place are described there, and not at the top level.
    pub fn nests(&self, place: Place<'a>) -> Option<bool> {
        let file = self.file;
        let is_nested = |item: ItemId| {
            let element = file.value_element(item);
            let node = file.node(element).filter(|&node| file.graph.is_iri(node))?;
            // A node that is nested elsewhere could not be here too, and so tells nothing.
            if self.describes(element) {
                Some(true)
            } else {
                self.top_level_nodes.contains(&node).then_some(false)
            }
        };
        self.of_values(place, is_nested).choice()
    }
}

fn poll<T: Hash + Eq + Copy>(items: &[ItemId], ask: impl Fn(ItemId) -> Option<T>) -> Tally<T> {
    items.iter().step_by(items.len().div_ceil(JURY).max(1)).filter_map(|&item| ask(item)).collect()
}

/// The property of which an item gives a value.
fn property_of<'a>(file: &'a File<'_>, item: ItemId) -> Option<&'a str> {
    let tree = &file.tree;
    match (tree.items[item].kind, tree.items[tree.parent(item)].kind) {
        (Kind::Comment, _) => None,
        (_, Kind::Collection | Kind::DamlCollection) => Some(rdf::FIRST),
        (kind, _) => file
            .triple(item)
            .filter(|_| kind.is_property())
            .map(|triple| counted_property(file, triple.predicate)),
    }
}

/// The answers that a file gives to questions about its values, counted at once for each level of evidence.
#[cfg(feature = "formats")]
pub(super) struct Answers<'a, Q, A>(HashMap<(Q, Level<'a>), Tally<A>>);

#[cfg(feature = "formats")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Level<'a> {
    Class(Option<&'a str>, &'a str),
    Property(&'a str),
    All,
}

#[cfg(feature = "formats")]
impl<Q, A> Default for Answers<'_, Q, A> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

#[cfg(feature = "formats")]
impl<'a, Q: Hash + Eq + Copy, A: Hash + Eq + Copy> Answers<'a, Q, A> {
    fn levels(Place { class, property, .. }: Place<'a>) -> [Level<'a>; 3] {
        [Level::Class(class, property), Level::Property(property), Level::All]
    }

    pub fn count(&mut self, question: Q, place: Place<'a>, answer: A) {
        for level in Self::levels(place) {
            self.0.entry((question, level)).or_default().count(answer);
        }
    }

    pub fn nearest(&self, question: Q, place: Place<'a>) -> Option<A> {
        Self::levels(place).into_iter().find_map(|level| self.0.get(&(question, level))?.choice())
    }

    pub fn general(&self, question: Q) -> Option<&Tally<A>> {
        self.0.get(&(question, Level::All))
    }
}
