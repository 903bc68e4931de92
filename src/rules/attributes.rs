//! The attribute productions.

use super::derivation::Production;
use super::derivation::{Key, Spelling, Step, datatype};
use super::shape::Shape;
use super::state::{Rules, Scope};
use crate::analysis::{Guard, Place, Refusal, require};
use crate::diagnostics::Obstacle;
use crate::graph::{TagId, TermId, Triple, TripleId};
use crate::model::term::Tag;

use crate::profile::{Requirement, Rule};

impl Rules<'_> {
    /// `idAttr = attribute(rdf:ID)` (section 6.2)
    pub(super) fn id_attr(&mut self, shape: &Shape<'_>) -> bool {
        let node = shape.scope.node;
        let guard = |rules: &Self| {
            let iris = &rules.analysis.iris;
            require(iris.fragment(node).is_some() && shape.bag.is_none(), Refusal::Inapplicable)?;
            let is_spent = rules.analysis.claims.spent_ids.contains(&node) || iris.may_be_spent(node);
            require(!is_spent, Refusal::IdTaken)?;
            // Where the input's choice is kept, its reader has accepted the ID, XML name or not.
            match iris.was_defined(node) {
                Some(was_defined) => require(was_defined, Refusal::ReadAsAbout),
                None => iris.id_guard(node),
            }
        };
        if self.decide(Rule::Id, shape.scope, Place::Node(node), guard).is_none() {
            return false;
        }
        self.fire(Production::IdAttr);
        self.emit(Step::Fragment(Key::Id, node));
        true
    }

    /// `aboutAttr = attribute(rdf:about)`
    #[inline]
    pub(super) fn about_attr(&mut self, node: TermId, scope: Scope) {
        self.fire(Production::AboutAttr);
        self.iri(Key::About, node, scope);
    }

    /// `resourceAttr = attribute(rdf:resource)`
    #[inline]
    pub(super) fn resource_attr(&mut self, node: TermId, scope: Scope) {
        self.fire(Production::ResourceAttr);
        self.iri(Key::Resource, node, scope);
    }

    /// `nodeIdAttr = attribute(rdf:nodeID)`. `mention` is the triple that needs the label.
    pub(super) fn node_id_attr(&mut self, node: TermId, mention: Option<TripleId>) {
        self.fire(Production::NodeIdAttr);
        self.label(Key::NodeId, node, mention);
    }

    /// `reificationAttr = attribute(rdf:ID)` (section 6.3). Under a bag, a blank statement needs none.
    #[inline]
    pub(super) fn reification_attr(&mut self, triple: TripleId) {
        let Some(quad) = self.analysis.claims.reification(triple) else { return };
        for implied in quad.triples {
            self.remainder.take(implied);
        }
        if self.graph.is_iri(quad.node) {
            self.fire(Production::ReificationAttr);
            self.emit(Step::Fragment(Key::Id, quad.node));
        }
    }

    /// Whether the triple's property element may be empty, given its `reificationAttr`.
    #[inline]
    pub(super) fn empty_guard(&self, id: TripleId) -> Guard {
        let has_id = || self.analysis.claims.reification(id).is_some_and(|quad| self.graph.is_iri(quad.node));
        require(self.analysis.context.allows_id_on_empty_element() || !has_id(), Refusal::IdOnEmptyElement)
    }

    /// `annotationAttr = attribute(rdf:annotation) | attribute(rdf:annotationNodeID)`
    #[inline]
    pub(super) fn annotation_attr(&mut self, triple: TripleId, scope: Scope) {
        let Some(reifies) = self.analysis.claims.annotation(triple) else { return };
        self.fire(Production::AnnotationAttr);
        self.remainder.take(reifies);
        let reifier = self.graph.triples[reifies].subject;
        if self.graph.is_iri(reifier) {
            self.iri(Key::Annotation, reifier, scope);
        } else {
            self.label(Key::AnnotationNodeId, reifier, Some(reifies));
        }
    }

    /// `propertyAttr` (section 7.1). Its guard is part of the node's shape.
    #[inline]
    pub(super) fn property_attr(&mut self, triple: TripleId, shape: &Shape<'_>) {
        self.fire(Production::PropertyAttr);
        self.remainder.take(triple);
        let Triple { predicate, object, .. } = self.graph.triples[triple];
        if predicate != self.graph.vocabulary.type_ {
            self.emit(Step::Property(triple as u32));
        } else if shape.is_compact {
            // RDFLib does not resolve a relative reference in this one place.
            self.emit(Step::Iri(Key::Type, self.absolute_spelling(object, shape.scope), object));
        } else {
            self.iri(Key::Type, object, shape.scope);
        }
    }

    /// `datatypeAttr = attribute(rdf:datatype)`. The plain tag stands for `xsd:string`.
    pub(super) fn datatype_attr(&mut self, triple: TripleId, tag: TagId, scope: Scope) {
        self.fire(Production::DatatypeAttr);
        if self.profile.requires(Requirement::NoDatatypes) && tag != TagId::PLAIN {
            self.violate(triple, self.graph.triples[triple].object, Obstacle::Datatype);
        }
        let datatype = datatype(self.graph, tag);
        let spelling = if self.has_entity(|| datatype, scope) { Spelling::Entity } else { Spelling::Full };
        self.emit(Step::Datatype(spelling, tag));
    }

    /// `scopeAttr = xml:lang | its:dir`. The printer adds the base and the versions to `rdf:RDF`.
    #[inline]
    pub(super) fn scope_attr(&mut self, language: Option<TagId>) {
        let Some(tag) = language else { return };
        self.fire(Production::ScopeAttr);
        self.emit(Step::Language(tag));
        if let Tag::Language(_, Some(direction)) = self.graph.terms.tag(tag) {
            self.emit(Step::Direction(direction));
        }
    }

    #[inline]
    pub(super) fn iri(&mut self, key: Key, iri: TermId, scope: Scope) {
        self.emit(Step::Iri(key, self.spelling(iri, scope), iri));
    }

    /// An IRI's shortest form, except that the author's own entities come first.
    #[inline]
    fn spelling(&self, iri: TermId, scope: Scope) -> Spelling {
        let iris = &self.analysis.iris;
        let is_relative =
            iris.has_relative(iri) && (iris.must_be_relative() || self.allows(Rule::RelativeIri, scope));
        let keeps_authors_entity = self.analysis.context.options.is_in_place
            && !iris.must_be_relative()
            && iris.own_node != Some(iri);
        if (!is_relative || keeps_authors_entity) && self.has_entity(|| self.graph.text(iri), scope) {
            Spelling::Entity
        } else if is_relative {
            Spelling::Relative
        } else {
            Spelling::Full
        }
    }

    /// An IRI's shortest form that needs no base.
    pub(super) fn absolute_spelling(&self, iri: TermId, scope: Scope) -> Spelling {
        if self.has_entity(|| self.graph.text(iri), scope) { Spelling::Entity } else { Spelling::Full }
    }

    #[inline]
    fn has_entity<'t>(&self, iri: impl FnOnce() -> &'t str, scope: Scope) -> bool {
        let entities = &self.analysis.entities;
        !entities.names.is_empty()
            && (self.analysis.context.options.is_in_place || self.allows(Rule::Entities, scope))
            && entities.find(iri()).is_some()
    }

    fn label(&mut self, key: Key, node: TermId, mention: Option<TripleId>) {
        if let Some(triple) = mention {
            if self.profile.requires(Requirement::NoBlankNodes) {
                self.violate(triple, node, Obstacle::BlankNode);
            } else if self.profile.requires(Requirement::NoNodeLabels) {
                self.violate(triple, node, Obstacle::NodeLabel);
            }
        }
        self.emit(Step::Label(key, node));
    }
}
