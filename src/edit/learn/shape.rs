//! Which productions a file uses where it has the choice, as a profile for the rules.

use foldhash::HashSet;

use super::order::OrderHabits;
use super::votes::{Poll, Tally, Votes};
use crate::edit::file::File;
use crate::graph::{Graph, TermId, Triple};
use crate::model::term::Term;
use crate::model::vocab::rdf;
use crate::profile::{self, Nesting, Pattern, Patterns, Profile, Rule};
use crate::source::{ItemId, Kind, Part};

/// A profile's lists are searched from their beginning, so they stay short.
const LONGEST_LIST: usize = 512;

/// Each poll is on whether the file takes the abbreviation where it could.
#[derive(Debug, Default)]
pub(crate) struct ShapeHabits<'a> {
    /// By type.
    typed_node: Poll<'a>,
    /// By property.
    attribute: Poll<'a>,
    named_nesting: Poll<'a>,
    blank_nesting: Votes,
    parse_type_resource: Votes,
    compact_property: Votes,
    collection: Votes,
    has_daml_collection: bool,
    list_item: Votes,
    longest_attribute: usize,
}

impl<'a> ShapeHabits<'a> {
    pub fn of(file: &'a File<'a>) -> Self {
        let mut shape = Self::default();
        for item in super::sample(file) {
            for extra in
                file.tree.extras(item).iter().filter(|extra| matches!(extra.part, Part::Attribute(_)))
            {
                let Triple { predicate, object, .. } = file.stated(extra.triple);
                shape.attribute.cast(file.graph.text(predicate), true);
                shape.longest_attribute = shape.longest_attribute.max(file.graph.text(object).len());
            }
            match file.triple(item) {
                Some(triple) if file.tree.items[item].kind == Kind::Node => {
                    shape.typed_node.cast(file.graph.text(triple.object), true)
                }
                Some(triple) => shape.property(file, item, triple),
                None => {}
            }
        }
        shape
    }

    fn property(&mut self, file: &'a File<'a>, item: ItemId, triple: Triple) {
        let (tree, graph) = (&file.tree, &file.graph);
        let (predicate, object) = (graph.text(triple.predicate), triple.object);
        if rdf::member_number(predicate).is_some() {
            self.list_item.cast(file.is_list_item(item));
        } else if triple.predicate == graph.vocabulary.type_ && graph.is_iri(object) {
            return self.typed_node.cast(graph.text(object), false);
        } else if triple.predicate == graph.vocabulary.first && graph.is_node(object) {
            self.collection.cast(false);
        }
        let is_described = graph.is_node(object) && !graph.about(object).is_empty();
        match tree.items[item].kind {
            Kind::Literal => {
                let is_plain = matches!(graph.terms.get(object), Term::Literal(_, tag) if tree.environment(tree.parent(item)).implies(tag));
                if is_plain && !file.is_list_item(item) {
                    self.attribute.cast(predicate, false);
                }
            }
            Kind::Collection => self.collection.yes += tree.elements(item).count() as u64,
            Kind::DamlCollection => self.has_daml_collection = true,
            Kind::ParseTypeResource => {
                self.parse_type_resource.cast(true);
                self.blank_nesting.cast(true);
            }
            Kind::Empty if tree.items[item].has_extras => self.compact_property.cast(true),
            Kind::Empty if is_described && graph.is_iri(object) => self.named_nesting.cast(predicate, false),
            Kind::Empty if is_described => self.blank_nesting.cast(false),
            Kind::Resource => self.nested(
                file,
                item + 1
                    + tree.children(item).take_while(|&child| tree.items[child].kind != Kind::Node).count(),
                predicate,
            ),
            _ => {}
        }
    }

    fn nested(&mut self, file: &'a File<'a>, node: ItemId, predicate: &'a str) {
        let Some(item) = file.tree.items.get(node) else { return };
        let Some(term) = file.node(node) else { return };
        let has_elements = file.tree.elements(node).next().is_some();
        if file.graph.is_iri(term) {
            return self.named_nesting.cast(predicate, has_elements || item.has_extras);
        }
        self.blank_nesting.cast(true);
        match (item.triple, item.has_extras, has_elements) {
            (None, false, true) => self.parse_type_resource.cast(false),
            (None, true, false) => self.compact_property.cast(false),
            _ => {}
        }
    }

    pub fn has_list_items(&self) -> bool {
        self.list_item.or(true)
    }

    /// The profile under which the rules write this graph as the file's author would.
    pub fn profile(&self, order: &OrderHabits<'_>, graph: &Graph) -> Profile {
        let (mut predicates, mut types) = (Vec::new(), Vec::new());
        let mut seen = HashSet::default();
        for triple in &graph.triples {
            if seen.insert(triple.predicate) {
                predicates.push(graph.text(triple.predicate));
            }
            if triple.predicate == graph.vocabulary.type_
                && graph.is_iri(triple.object)
                && seen.insert(triple.object)
            {
                types.push(graph.text(triple.object));
            }
        }
        let mut profile = self.switches();
        profile
            .never_attributes
            .0
            .extend(list(predicates.iter().copied().filter(|iri| !self.attribute.says(iri, false))).0);
        profile.nest_under =
            list(predicates.iter().copied().filter(|iri| {
                self.named_nesting.each.contains_key(iri) && self.named_nesting.says(iri, false)
            }));
        profile.property_order = list(order.general().iter().copied());
        for &class in types.iter().take(LONGEST_LIST) {
            if let Some(own) = order.of_class(class) {
                let properties = list(own.iter().chain(order.general()).copied());
                profile
                    .property_order_for
                    .push(profile::PropertiesFor { class: Pattern::Iri(class.to_owned()), properties });
            }
        }

        // Of a node's types, the one that most surely names an element in the file names its element.
        let share = |class: &str| {
            self.typed_node.each.get(class).map_or(50, |votes| 100 * votes.yes / (votes.yes + votes.no))
        };
        types.sort_by_key(|class| std::cmp::Reverse(share(class)));
        profile.type_rank = list(types);
        profile
    }

    fn switches(&self) -> Profile {
        const SHORT: usize = 40;
        let nests_blank_nodes = self.blank_nesting.or(true);
        let has_attributes = self.attribute.all.yes > 0;
        Profile::default()
            .with_rule(Rule::TypedNode, self.typed_node.all.yes > 0 || self.typed_node.all.no == 0)
            .with_rule(Rule::PropertyAttribute, has_attributes)
            .with_attribute_length(Some(SHORT.max(2 * self.longest_attribute)))
            .with_rule(Rule::CompactProperty, self.compact_property.or(false))
            .with_rule(Rule::ParseTypeResource, self.parse_type_resource.or(false))
            .with_rule(Rule::Collection, self.collection.yes > 0 || self.collection.no == 0)
            .with_rule(Rule::DamlCollection, self.has_daml_collection)
            .with_rule(Rule::ListItem, self.has_list_items())
            .with_nesting(if nests_blank_nodes { Nesting::Blank } else { Nesting::None })
    }
}

fn list<'a>(iris: impl IntoIterator<Item = &'a str>) -> Patterns {
    Patterns(iris.into_iter().take(LONGEST_LIST).map(|iri| Pattern::Iri(iri.to_owned())).collect())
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
