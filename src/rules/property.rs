//! Property elements.

use super::derivation::Production;
use super::derivation::{ParseType, Step};
use super::shape::Shape;
use super::state::{Item, Rules, Scope};
use crate::analysis::{
    Attribute, Cell, Guard, ListKind, ListTerms, Place, Refusal, is_beside_typed_cell, require,
};
use crate::diagnostics::Obstacle;
use crate::graph::{TagId, TermId, Triple, TripleId};
use crate::model::term::{Anchor, Tag};
use crate::profile::{Requirement, Rule};

impl<'a> Rules<'a> {
    /// `propertyElt = element(listItem, reificationAttr?, annotationAttr?, …)`, with the first
    /// alternative whose guard holds. `items` counts the node's `rdf:li`.
    pub(super) fn property_elt(&mut self, id: TripleId, items: &mut u64, scope: Scope) {
        let Triple { subject, predicate, object } = self.graph.triples[id];
        self.fire(Production::PropertyElt);
        self.remainder.take(id);
        if self.analysis.predicates.get(predicate).attribute == Attribute::Obligatory
            && !self.analysis.context.options.is_in_place
        {
            self.violate(id, subject, Obstacle::NotAnAttribute);
        }
        self.notes(Anchor::Property([subject, predicate, object]));
        let name = self.list_item(id, items, scope).unwrap_or(predicate);
        self.emit(Step::Open(name));
        self.reification_attr(id);
        self.annotation_attr(id, scope);

        let _ = self.parse_type_other_property_elt(id, object)
            || self.parse_type_literal_property_elt(id, object, scope)
            || self.literal_property_elt(id, object, scope)
            || self.parse_type_triple_property_elt(id, object, scope)
            || self.parse_type_collection_property_elt(id, scope)
            || self.daml_collection_property_elt(id, scope)
            || self.qualified_property_elt(id, object, scope)
            || self.nested_property_elt(id, scope)
            || self.referring_property_elt(id, scope)
            || self.empty_property_elt(id, object, None, scope);
        self.emit(Step::Close(name));
        self.remarks(Anchor::AfterProperty(self.graph.triples[id].terms()));
    }

    /// `emptyPropertyElt` with `rdf:resource`, and the object's qualifiers as attributes beside it.
    #[inline]
    fn qualified_property_elt(&mut self, id: TripleId, object: TermId, outer: Scope) -> bool {
        if self.analysis.qualifiers.home(object) != Some(id) {
            return false;
        }
        let (graph, predicates) = (self.graph, &self.analysis.predicates);
        let start = self.agenda.len();
        self.agenda.extend(graph.about(object).map(Item::attribute));
        self.agenda[start..]
            .sort_by_key(|item| predicates.get(graph.triples[item.triple as usize].predicate).rank);
        let end = self.agenda.len();
        let language = graph.about(object).find_map(|triple| graph.tag(graph.triples[triple].object));
        let shape = Shape {
            scope: outer.enter(object),
            language: language.filter(|&language| language != outer.language),
            class: None,
            bag: None,
            is_compact: true,
            attributes: start..end,
            elements: end..end,
        };
        self.empty_property_elt(id, object, Some(shape), outer)
    }

    /// The three ways to describe the object in place, shortest first, if this is its place.
    fn nested_property_elt(&mut self, id: TripleId, scope: Scope) -> bool {
        let Some(mut shape) = self.nested(id, scope) else { return false };
        self.compact_type(id, &mut shape, scope);
        let place = Place::Triple(id);
        let compact_guard = |rules: &Self| rules.compact_guard(id, &shape);
        let resource_guard = |rules: &Self| rules.resource_guard(id, &shape);
        if self.decide(Rule::CompactProperty, scope, place, compact_guard).is_some() {
            shape.is_compact = true;
            self.empty_property_elt(id, shape.scope.node, Some(shape), scope)
        } else if self.decide(Rule::ParseTypeResource, scope, place, resource_guard).is_some() {
            self.parse_type_resource_property_elt(shape)
        } else {
            self.resource_property_elt(shape)
        }
    }

    /// `listItem`: `rdf:li`, for the member whose number is the counter's next (section 6.5).
    #[inline]
    fn list_item(&mut self, id: TripleId, items: &mut u64, scope: Scope) -> Option<TermId> {
        let predicate = self.graph.triples[id].predicate;
        if !self.analysis.predicates.get(predicate).is_member {
            return None;
        }
        self.decide(Rule::ListItem, scope, Place::Triple(id), |rules| {
            require(rules.graph.terms.member_number(predicate) == Some(*items + 1), Refusal::OutOfTurn)
        })?;
        self.fire(Production::ListItem);
        *items += 1;
        Some(self.graph.vocabulary.li)
    }

    /// `resourcePropertyElt = element(…) nodeElement`
    fn resource_property_elt(&mut self, shape: Shape<'a>) -> bool {
        self.fire(Production::ResourcePropertyElt);
        self.node_element(shape);
        true
    }

    /// `resourcePropertyElt` with a node element that only names the object, where the property
    /// element must not be empty, or the profile wants the object's type repeated.
    #[inline]
    fn referring_property_elt(&mut self, id: TripleId, scope: Scope) -> bool {
        let class = self.repeated_type(id);
        if class.is_none() && self.empty_guard(id).is_ok() {
            return false;
        }
        self.fire(Production::ResourcePropertyElt);
        self.reference(id, class, scope);
        true
    }

    /// `literalPropertyElt = element(…, datatypeAttr?, scopeAttr*) text`
    #[inline]
    fn literal_property_elt(&mut self, id: TripleId, object: TermId, scope: Scope) -> bool {
        let Some(tag) = self.graph.tag(object) else { return false };
        self.fire(Production::LiteralPropertyElt);
        match self.graph.terms.tag(tag) {
            Tag::Datatype(_) => self.datatype_attr(id, tag, scope),
            Tag::Plain if self.is_typed_string(id) => self.datatype_attr(id, TagId::PLAIN, scope),
            Tag::Plain | Tag::Language(..) => self.scope_attr((tag != scope.language).then_some(tag)),
        }
        let cdata = self.analysis.notes.written(id).filter(|(_, written)| !written.is_markup);
        self.emit(cdata.map_or(Step::Text(object), |(mark, _)| Step::Written(mark)));
        true
    }

    /// Whether the triple's plain string has `xsd:string` spelt out, by its author or by the profile.
    #[inline]
    pub(super) fn is_typed_string(&self, id: TripleId) -> bool {
        let Triple { predicate, object, .. } = self.graph.triples[id];
        let by_profile = self.analysis.predicates.get(predicate).has_typed_strings
            && self.graph.tag(object) == Some(TagId::PLAIN)
            && !self.profile.requires(Requirement::NoDatatypes);
        by_profile || self.analysis.notes.typed_strings.contains(&id)
    }

    /// `parseTypeLiteralPropertyElt = element(…, rdf:parseType="Literal") xml`
    #[inline]
    fn parse_type_literal_property_elt(&mut self, id: TripleId, object: TermId, scope: Scope) -> bool {
        let guard = |rules: &Self| rules.markup_guard(id, object);
        if self.decide(Rule::ParseTypeLiteral, scope, Place::Triple(id), guard).is_none() {
            return false;
        }
        self.fire(Production::ParseTypeLiteralPropertyElt);
        self.emit(Step::ParseType(ParseType::Literal));
        self.markup(id, object);
        true
    }

    /// `parseTypeOtherPropertyElt = element(…, rdf:parseType) xml`, where the author wrote one.
    #[inline]
    fn parse_type_other_property_elt(&mut self, id: TripleId, object: TermId) -> bool {
        let Some(&name) =
            self.analysis.notes.parse_types.get(&id).filter(|_| self.markup_guard(id, object).is_ok())
        else {
            return false;
        };
        self.fire(Production::ParseTypeOtherPropertyElt);
        self.emit(Step::OtherParseType(name));
        self.markup(id, object);
        true
    }

    /// `parseTypeResourcePropertyElt = element(…, rdf:parseType="Resource") propertyEltList`
    fn parse_type_resource_property_elt(&mut self, shape: Shape<'a>) -> bool {
        self.fire(Production::ParseTypeResourcePropertyElt);
        self.emit(Step::ParseType(ParseType::Resource));
        self.description(shape);
        true
    }

    fn resource_guard(&self, id: TripleId, shape: &Shape<'_>) -> Guard {
        require(self.graph.is_blank(shape.scope.node) && shape.class.is_none(), Refusal::Inapplicable)?;
        require(!self.graph.keeps_label(shape.scope.node), Refusal::Inapplicable)?;
        require(shape.attributes.is_empty(), Refusal::HasAttributes)?;
        require(shape.bag.is_none(), Refusal::HasBag)?;
        if shape.elements.is_empty() {
            self.empty_guard(id)?;
        }
        require(!is_beside_typed_cell(self.graph, self.graph.triples[id]), Refusal::BesideTypedCell)?;
        require(!self.has_only_inferred_type(shape.scope.node), Refusal::HasInferredType)?;
        let has_typed_peers = self.analysis.untyped_among_typed.contains(&shape.scope.node);
        require(!has_typed_peers || shape.elements.is_empty(), Refusal::HasTypedPeers)?;
        require(!self.analysis.notes.has_outer(shape.scope.node), Refusal::HasComment)
    }

    /// `emptyPropertyElt = element(…, (resourceAttr | nodeIdAttr)?, propertyAttr*)`. With a shape it
    /// is the compact form of section 7.1, which describes its object too.
    #[inline]
    fn empty_property_elt(
        &mut self,
        id: TripleId,
        object: TermId,
        shape: Option<Shape<'a>>,
        scope: Scope,
    ) -> bool {
        self.fire(Production::EmptyPropertyElt);
        if self.graph.is_iri(object) {
            self.resource_attr(object, scope);
        } else if shape.is_none() || self.graph.keeps_label(object) {
            self.node_id_attr(object, Some(id));
        }
        if let Some(shape) = shape {
            self.description(shape);
        }
        true
    }

    fn compact_guard(&self, id: TripleId, shape: &Shape<'_>) -> Guard {
        require(!shape.attributes.is_empty(), Refusal::Inapplicable)?;
        require(shape.class.is_none(), Refusal::HasType)?;
        require(shape.elements.is_empty(), Refusal::HasElements)?;
        if let Some(class) = self.type_attribute(shape) {
            let is_alone = shape.attributes.len() == 1 && self.graph.is_blank(shape.scope.node);
            self.portable_type_guard(class, is_alone)?;
        }
        self.empty_guard(id)?;
        require(!self.analysis.notes.has_any(shape.scope.node), Refusal::HasComment)
    }

    /// `parseTypeCollectionPropertyElt = element(…, rdf:parseType="Collection") nodeElementList`
    #[inline]
    fn parse_type_collection_property_elt(&mut self, id: TripleId, scope: Scope) -> bool {
        if !self.is_collection(Rule::Collection, ListKind::Rdf, id, scope) {
            return false;
        }
        self.fire(Production::ParseTypeCollectionPropertyElt);
        self.emit(Step::ParseType(ParseType::Collection));
        self.members(ListKind::Rdf, id, scope);
        true
    }

    /// `damlCollectionPropertyElt = element(…, rdf:parseType="daml:collection") nodeElementList`
    #[inline]
    fn daml_collection_property_elt(&mut self, id: TripleId, scope: Scope) -> bool {
        if !self.is_collection(Rule::DamlCollection, ListKind::Daml, id, scope) {
            return false;
        }
        self.fire(Production::DamlCollectionPropertyElt);
        self.emit(Step::ParseType(ParseType::DamlCollection));
        self.members(ListKind::Daml, id, scope);
        true
    }

    #[inline]
    fn is_collection(&mut self, rule: Rule, kind: ListKind, id: TripleId, scope: Scope) -> bool {
        self.decide(rule, scope, Place::Triple(id), |rules| rules.collection_guard(kind, id)).is_some()
    }

    #[inline]
    fn collection_guard(&self, kind: ListKind, id: TripleId) -> Guard {
        let triple = self.graph.triples[id];
        let ListTerms { rest, nil, .. } = kind.terms(self.graph);
        let verdict = self.analysis.lists.guard(kind, self.graph, triple.object);
        if triple.object == nil && triple.predicate != rest {
            return self.empty_guard(id);
        }
        if triple.predicate != rest {
            return verdict;
        }
        // Inside a list that is written longhand, the reason has been given at its head.
        require(verdict.is_ok() && triple.object != nil, Refusal::Inapplicable)?;
        require(!is_beside_typed_cell(self.graph, triple), Refusal::BesideTypedCell)
    }

    /// The node elements of a collection. They imply all triples of its cells.
    fn members(&mut self, kind: ListKind, id: TripleId, scope: Scope) {
        let graph = self.graph;
        let mut cell = graph.triples[id].object;
        while cell != kind.terms(graph).nil
            && let Some(Cell { first, rest }) = kind.cell(graph, cell)
        {
            for triple in graph.about(cell) {
                self.remainder.take(triple);
            }
            self.notes(Anchor::Node(cell));
            if let Some(shape) = self.nested(first, scope) {
                self.node_element(shape);
            } else {
                self.reference(first, self.repeated_type(first), scope);
            }
            self.remarks(Anchor::AfterNode(cell));
            self.notes(Anchor::NodeEnd(cell));
            cell = graph.triples[rest].object;
        }
    }

    /// `parseTypeTriplePropertyElt = element(…, rdf:parseType="Triple") nodeElement`. The pre-pass
    /// bounds how deep these nest.
    #[inline]
    fn parse_type_triple_property_elt(&mut self, id: TripleId, object: TermId, scope: Scope) -> bool {
        let Some(Triple { subject, predicate, object }) = self.graph.quoted(object) else { return false };
        self.fire(Production::ParseTypeTriplePropertyElt);
        self.emit(Step::ParseType(ParseType::Triple));
        self.open_reference(self.graph.vocabulary.description, subject, id, scope);
        self.fire(Production::PropertyElt);
        self.emit(Step::Open(predicate));
        let _ = self.parse_type_literal_property_elt(id, object, scope)
            || self.literal_property_elt(id, object, scope)
            || self.parse_type_triple_property_elt(id, object, scope)
            || self.empty_property_elt(id, object, None, scope);
        self.emit(Step::Close(predicate));
        self.emit(Step::Close(self.graph.vocabulary.description));
        true
    }
}
