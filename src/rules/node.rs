//! Node elements.

use super::derivation::Production;
use super::derivation::{Key, Step};
use super::shape::Shape;
use super::state::{Item, Rules, Scope};
use crate::analysis::{Choice, Distribution, Place, Refusal};
use crate::diagnostics::Obstacle;
use crate::graph::{TermId, Triple, TripleId};
use crate::model::term::Anchor;
use crate::profile::Requirement;

impl<'a> Rules<'a> {
    /// `nodeElement = element(typedNode, (idAttr | nodeIdAttr | aboutAttr)?, bagIdAttr?,
    /// propertyAttr*) propertyEltList`
    pub(super) fn node_element(&mut self, shape: Shape<'a>) {
        let Scope { node, depth, .. } = shape.scope;
        self.fire(Production::NodeElement);
        self.notes(Anchor::Node(node));
        let name = self.typed_node(&shape).unwrap_or(self.graph.vocabulary.description);
        self.emit(Step::Open(name));
        if self.graph.is_iri(node) {
            if !self.id_attr(&shape) {
                self.about_attr(node, shape.scope);
            }
        } else if self.graph.keeps_label(node) || (depth == 1 && self.analysis.placement.is_mentioned(node)) {
            self.node_id_attr(node, None);
        }
        if depth == 1 && self.graph.is_blank(node) && self.profile.requires(Requirement::NoBlankNodes) {
            for triple in self.graph.about(node) {
                self.violate(triple, node, Obstacle::BlankNode);
            }
        }
        self.bag_id_attr(&shape);
        self.description(shape);
        self.emit(Step::Close(name));
        self.remarks(Anchor::AfterNode(node));
    }

    /// All that follows the name and identifier, in each of the three forms that describe a node.
    pub(super) fn description(&mut self, shape: Shape<'a>) {
        self.scope_attr(shape.language);
        for place in shape.attributes.clone() {
            self.property_attr(self.agenda[place].triple as TripleId, &shape);
        }
        self.remarks(Anchor::NodeStart(shape.scope.node));
        self.property_elt_list(&shape);
        self.notes(Anchor::NodeEnd(shape.scope.node));
        self.agenda.truncate(shape.attributes.start);
    }

    /// `typedNode`: a type in place of `rdf:Description`.
    fn typed_node(&mut self, shape: &Shape<'_>) -> Option<TermId> {
        let Some(triple) = shape.class else {
            if shape.scope.depth == 1 && !shape.is_empty() && self.profile.requires(Requirement::TypedNodes) {
                for triple in self.graph.about(shape.scope.node) {
                    self.violate(triple, shape.scope.node, Obstacle::Untyped);
                }
            }
            return None;
        };
        self.fire(Production::TypedNode);
        self.remainder.take(triple);
        self.reification_attr(triple);
        Some(self.graph.triples[triple].object)
    }

    /// `propertyEltList = propertyElt*`
    fn property_elt_list(&mut self, shape: &Shape<'_>) {
        if !shape.elements.is_empty() {
            self.fire(Production::PropertyEltList);
        }
        let mut items = 0;
        for place in shape.elements.clone() {
            self.property_elt(self.agenda[place].triple as TripleId, &mut items, shape.scope);
        }
    }

    /// `nodeElement = element(rdf:Description, aboutEachAttr) propertyEltList`
    pub(super) fn distributed_node_element(&mut self, distribution: &Distribution, scope: Scope) {
        self.fire(Production::NodeElement);
        self.emit(Step::Open(self.graph.vocabulary.description));
        self.about_each_attr(distribution, scope);
        let mut written: Vec<TripleId> = distribution.shared.iter().map(|triples| triples[0]).collect();
        written
            .sort_by_key(|&triple| self.analysis.predicates.get(self.graph.triples[triple].predicate).rank);
        let start = self.agenda.len();
        self.agenda.extend(written.into_iter().map(Item::element));
        self.description(Shape {
            scope,
            language: None,
            class: None,
            bag: None,
            is_compact: false,
            attributes: start..start,
            elements: start..self.agenda.len(),
        });
        self.emit(Step::Close(self.graph.vocabulary.description));
    }

    /// A node element that only names its node, as in a collection or a triple term. It stays open.
    pub(super) fn open_reference(&mut self, name: TermId, node: TermId, triple: TripleId, scope: Scope) {
        self.fire(Production::NodeElement);
        self.emit(Step::Open(name));
        if self.graph.is_iri(node) {
            self.about_attr(node, scope);
        } else {
            self.node_id_attr(node, Some(triple));
        }
    }

    /// A whole node element that only names the triple's object, by the type that the profile wants
    /// repeated there, or else by `rdf:Description`.
    pub(super) fn reference(&mut self, id: TripleId, class: Option<TermId>, scope: Scope) {
        let name = class.unwrap_or(self.graph.vocabulary.description);
        if class.is_some() {
            self.fire(Production::TypedNode);
        }
        self.open_reference(name, self.graph.triples[id].object, id, scope);
        self.emit(Step::Close(name));
    }

    /// The type that a reference to the triple's object repeats. It is taken where the node is described.
    #[inline]
    pub(super) fn repeated_type(&self, id: TripleId) -> Option<TermId> {
        /// To look at more would make a node with very many types and references quadratic.
        const MOST_TYPES: usize = 32;
        let (graph, patterns) = (self.graph, &self.profile.typed_references);
        let Triple { predicate, object, .. } = graph.triples[id];
        if patterns.is_empty() || !graph.is_iri(object) || !patterns.contains(graph.text(predicate)) {
            return None;
        }
        let is_allowed = |class: &TermId| self.profile.names_nested_node(graph.text(*class));
        let ranked = |class| Some((self.analysis.predicates.class(class)?.name_rank.ok()?, class));
        graph
            .types(object)
            .take(MOST_TYPES)
            .filter(is_allowed)
            .filter_map(ranked)
            .min()
            .map(|(_, class)| class)
    }

    /// The shape of the triple's object, if this is where it is described. One that is too deep is
    /// lifted to the top level (section 7.2 of the paper).
    #[inline]
    pub(super) fn nested(&mut self, triple: TripleId, scope: Scope) -> Option<Shape<'a>> {
        let object = self.graph.triples[triple].object;
        if self.analysis.placement.home(object) != Some(triple) {
            return None;
        }
        if scope.depth >= self.profile.max_depth && self.analysis.claims.has_own_triples(self.graph, object) {
            self.log.refuse(Choice::Nesting, Place::Node(object), Refusal::TooDeep);
            self.lifted.push(object);
            return None;
        }
        Some(match self.bags(object) {
            [bag, ..] => self.bagged_shape(bag, scope.enter(object)),
            [] => self.shape(scope.enter(object)),
        })
    }

    /// `aboutEachAttr = attribute(rdf:aboutEach)`
    fn about_each_attr(&mut self, distribution: &Distribution, scope: Scope) {
        self.fire(Production::AboutEachAttr);
        self.iri(Key::AboutEach, distribution.container, scope);
        for &implied in distribution.shared.iter().flat_map(|triples| &triples[1..]) {
            self.remainder.take(implied);
        }
    }

    /// `bagIdAttr = attribute(rdf:bagID)`
    fn bag_id_attr(&mut self, shape: &Shape<'_>) {
        let Some(bag) = shape.bag else { return };
        self.fire(Production::BagIdAttr);
        self.emit(Step::Fragment(Key::BagId, bag.node));
        for &implied in &bag.own_triples {
            self.remainder.take(implied);
        }
    }
}
