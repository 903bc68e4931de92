//! Which productions a file uses where it has the choice.

use foldhash::HashMap;

use crate::edit::file::File;
use crate::edit::habits::{Evidence, Poll, Votes, counted_property, round_up, sample};
use crate::graph::Triple;
use crate::model::term::{Tag, Term};
use crate::model::vocab::rdf;
use crate::profile::{Patterns, Profile, REST, Rule};
use crate::source::{ItemId, Kind, Part};
use crate::util::IndexSet;

/// Of one node, more types add nothing.
const MOST_TYPES: usize = 16;

/// Each poll is on whether the file takes the abbreviation where it could.
#[derive(Default)]
pub(crate) struct ShapeHabits<'a> {
    /// By the type itself.
    typed_node: Poll<'a>,
    /// Each type that names an element, before each other type of its node.
    type_rank: Evidence<'a>,
    /// The types that have named the element of a node with several.
    naming_types: IndexSet<&'a str>,
    type_attribute: Votes,
    /// By property.
    attribute: Poll<'a>,
    /// The same by the type of the node too.
    attribute_in_class: HashMap<(Option<&'a str>, &'a str), Votes>,
    longest_attribute: usize,
    /// By the type of the node that has the property element.
    parse_type_resource: Poll<'a>,
    compact_property: Poll<'a>,
    list_item: Poll<'a>,
    collection: Votes,
    parse_type_literal: Votes,
    has_daml_collection: bool,
    has_reification: bool,
    has_annotation: bool,
    /// Whether a literal inherits its language.
    hoisted_language: Votes,
}

impl<'a> ShapeHabits<'a> {
    pub fn add(&mut self, file: &'a File<'a>) {
        for item in sample(file) {
            self.attributes(file, item);
            match file.triple(item) {
                _ if file.tree.items[item].kind == Kind::Node => self.types(file, item),
                Some(triple) => self.property(file, item, triple),
                None => {}
            }
        }
    }

    fn attributes(&mut self, file: &'a File<'a>, item: ItemId) {
        for extra in file.tree.extras(item) {
            let Triple { predicate, object, .. } = file.stated(extra.triple);
            match extra.part {
                Part::Reification => self.has_reification = true,
                Part::Annotation | Part::Implied => self.has_annotation = true,
                Part::Attribute(_) if predicate == file.graph.vocabulary.type_ => {
                    self.type_attribute.cast(true)
                }
                Part::Attribute(_) => {
                    self.hoisted_language.yes += u64::from(!file.tree.environment(item).language.is_empty());
                    self.vote_on_attribute(file.class(item), counted_property(file, predicate), true);
                    self.longest_attribute = self.longest_attribute.max(file.graph.text(object).len());
                }
            }
        }
    }

    fn vote_on_attribute(&mut self, class: Option<&'a str>, property: &'a str, is_attribute: bool) {
        self.attribute.cast(property, is_attribute);
        self.attribute_in_class.entry((class, property)).or_default().cast(is_attribute);
    }

    /// Whether the nodes of a type have this property as an attribute, if they show it.
    pub fn is_attribute(&self, class: Option<&'a str>, property: &'a str) -> Option<bool> {
        self.attribute_in_class.get(&(class, property)).map(|votes| votes.or(false))
    }

    /// A type that does not name the element tells against it only if no other type does.
    fn types(&mut self, file: &'a File<'a>, item: ItemId) {
        let graph = &file.graph;
        let Some(naming) = file.triple(item) else {
            let is_type =
                |triple: &Triple| triple.predicate == graph.vocabulary.type_ && graph.is_iri(triple.object);
            for triple in file.own_triples(item).filter(is_type) {
                self.typed_node.cast(graph.text(triple.object), false);
            }
            return;
        };
        let name = graph.text(naming.object);
        self.typed_node.cast(name, true);
        // A node may have several elements, and then the one that says the most counts the most.
        let weight = file.own_triples(item).count() as i64;
        for other in graph.types(naming.subject).take(MOST_TYPES).filter(|&other| other != naming.object) {
            self.type_rank.add(vec![name, graph.text(other)], weight);
            if weight > 1 || file.tree.is_top_level(item) {
                self.naming_types.insert(name);
            }
        }
    }

    fn property(&mut self, file: &'a File<'a>, item: ItemId, triple: Triple) {
        let File { tree, graph, .. } = file;
        let parent = tree.parent(item);
        let predicate = counted_property(file, triple.predicate);
        let owner = file.class(parent).unwrap_or("");
        if predicate == rdf::MEMBER_PREFIX {
            self.list_item.cast(owner, file.is_list_item(item));
        } else if triple.predicate == graph.vocabulary.type_ && graph.is_iri(triple.object) {
            self.type_attribute.cast(false);
            if tree.items[parent].kind == Kind::ParseTypeResource {
                self.typed_node.cast(graph.text(triple.object), false);
            }
        } else if triple.predicate == graph.vocabulary.first && graph.is_node(triple.object) {
            self.collection.cast(false);
        }
        if let Term::Literal(_, tag @ Tag::Language(..)) = graph.terms.get(triple.object) {
            self.hoisted_language.cast(tree.environment(parent).implies(tag));
        }
        match (tree.items[item].kind, graph.terms.get(triple.object)) {
            (Kind::Literal, Term::Literal(_, Tag::Datatype(rdf::XML_LITERAL))) => {
                self.parse_type_literal.cast(false)
            }
            (Kind::Literal, Term::Literal(_, tag)) if tree.environment(parent).implies(tag) => {
                // Of several values, none could be an attribute.
                let could_be_attribute = graph.values(triple.subject, triple.predicate).len() == 1;
                if could_be_attribute || !self.attribute.each.contains_key(predicate) {
                    self.vote_on_attribute(file.class(parent), predicate, false);
                }
            }
            (Kind::Markup, _) => self.parse_type_literal.cast(true),
            (Kind::Collection, _) => self.collection.yes += tree.elements(item).count() as u64,
            (Kind::DamlCollection, _) => self.has_daml_collection = true,
            (Kind::ParseTypeResource, _) => self.parse_type_resource.cast(owner, true),
            (Kind::Empty, _) if file.own_triples(item).next().is_some() => {
                self.compact_property.cast(owner, true)
            }
            (Kind::Resource, _) => self.nested(file, item, owner),
            _ => {}
        }
    }

    /// A nested `rdf:Description` is one of two abbreviations that was not taken.
    fn nested(&mut self, file: &File<'_>, property: ItemId, owner: &'a str) {
        let Some(node) = file.tree.elements(property).next() else { return };
        let item = &file.tree.items[node];
        let has_elements = file.tree.elements(node).next().is_some();
        let is_blank = file.node(node).is_some_and(|node| file.graph.is_blank(node));
        match (item.triple, item.has_extras, has_elements) {
            (None, false, true) if is_blank => self.parse_type_resource.cast(owner, false),
            (None, true, false) => self.compact_property.cast(owner, false),
            _ => {}
        }
    }

    pub fn has_list_items(&self) -> bool {
        self.list_item.all.or(true)
    }

    pub(super) fn describe(&self, profile: &mut Profile) {
        let polls = [
            (Rule::TypedNode, &self.typed_node, true),
            (Rule::CompactProperty, &self.compact_property, false),
            (Rule::ParseTypeResource, &self.parse_type_resource, false),
            (Rule::ListItem, &self.list_item, true),
        ];
        for (rule, poll, otherwise) in polls {
            // For a node without a type, only the general setting speaks.
            let is_on = poll.each.get("").map_or(poll.general(otherwise), |votes| votes.or(otherwise));
            profile.set_rule_but_for(rule, is_on, Patterns::naming(poll.that_say(!is_on)));
        }
        profile.set_rule(Rule::PropertyAttribute, self.attribute.all.yes > 0);
        profile.set_rule(Rule::TypeAttribute, self.type_attribute.or(false));
        profile.set_rule(Rule::Collection, self.collection.or(true));
        profile.set_rule(Rule::DamlCollection, self.has_daml_collection);
        profile.set_rule(Rule::ParseTypeLiteral, self.parse_type_literal.or(true));
        profile.set_rule(Rule::Reification, self.has_reification);
        profile.set_rule(Rule::Annotation, self.has_annotation);
        profile.set_rule(Rule::HoistLanguage, self.hoisted_language.or(false));
        self.describe_type_rank(profile);
        // A reader of the sample's shape looks for a type's element, and for the sample's form of a blank node.
        profile.has_prefix_for_one_type = true;
        profile.inferred_types.clear();
        profile.follows_typed_peers = self.parse_type_resource.all.yes == 0;
        if self.attribute.all.yes > 0 {
            profile.clear_attribute_exceptions();
            self.describe_attributes(profile);
        }
    }

    /// The types that have named an element come before those that the file lacks, and the others after.
    fn describe_type_rank(&self, profile: &mut Profile) {
        let (naming, others): (Vec<&str>, Vec<&str>) =
            self.type_rank.order().iter().partition(|class| self.naming_types.contains(*class));
        if !naming.is_empty() {
            profile.type_rank = Patterns::naming(naming.into_iter().chain([REST]).chain(others));
        }
    }

    fn describe_attributes(&self, profile: &mut Profile) {
        if self.attribute.general(false) {
            if Some(2 * self.longest_attribute) > profile.attribute_length {
                profile.attribute_length = Some(round_up(2 * self.longest_attribute));
            }
            profile.never_attributes = Patterns::naming(self.attribute.that_say(false));
        } else {
            profile.preferred_attributes = Patterns::naming(self.attribute.that_say(true));
            profile.never_attributes = Patterns::naming([REST]);
        }
    }
}
