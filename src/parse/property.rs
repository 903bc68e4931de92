//! Property elements. Attributes choose among most of the productions at the start tag; text or a
//! node element chooses between the last two.

use super::document::misplaced_name;
use super::given::{Attr, AttrSet, AttrValue, Given, LEFT_OUT};
use super::machine::{Machine, Reading};
use super::observer::Observer;
use super::open::{ArenaTerm, ElementRole, Expected, ListVocabulary, OpenNode, Property, StatedVersion};
use super::stray;
use crate::diagnostics::{Fault, Faults, ProblemKind, TRIPLE_TERM_DEPTH, quoted};
use crate::model::Syntax;
use crate::model::term::{Span, Tag, Term};
use crate::model::vocab::{daml, rdf};
use crate::xml::Element;
use crate::xml::canonical::Canonical;

const RDF_LIST: ListVocabulary =
    ListVocabulary { first: rdf::FIRST, rest: rdf::REST, nil: rdf::NIL, cell_type: None };
const DAML_LIST: ListVocabulary =
    ListVocabulary { first: daml::FIRST, rest: daml::REST, nil: daml::NIL, cell_type: Some(daml::LIST) };

const WITH_PARSE_TYPE: AttrSet =
    AttrSet::of(&[Attr::Id, Attr::Annotation, Attr::AnnotationNodeId, Attr::ParseType]);
const WITH_TEXT: AttrSet = AttrSet::of(&[Attr::Id, Attr::Annotation, Attr::AnnotationNodeId, Attr::Datatype]);
const NAMED_OBJECT: AttrSet = AttrSet::of(&[Attr::Resource, Attr::NodeId]);
/// `rdf:about` is not allowed here, but was probably meant as `rdf:resource`.
const DESCRIBED_OBJECT: AttrSet = AttrSet::of(&[Attr::BagId, Attr::Property, Attr::About]);
const WITH_OBJECT: AttrSet = AttrSet::of(&[
    Attr::Id,
    Attr::Annotation,
    Attr::AnnotationNodeId,
    Attr::Resource,
    Attr::NodeId,
    Attr::BagId,
    Attr::Property,
]);

const BESIDE_PARSE_TYPE: &str = "a property element with rdf:parseType";

impl<O: Observer> Machine<O> {
    /// `propertyEltList = propertyElt*`, one member at a time.
    pub(super) fn property_elt_list(
        &mut self,
        element: &Element<'_>,
        faults: &mut Faults,
    ) -> Reading<Option<ElementRole>> {
        self.property_elt(element, faults)
    }

    /// `propertyElt`. `None` means that the element is passed over.
    fn property_elt(&mut self, element: &Element<'_>, faults: &mut Faults) -> Reading<Option<ElementRole>> {
        let predicate = match element.name.local {
            local if !self.is_rdf(element.name.namespace) || !rdf::is_syntax_name(local) => {
                self.expand(element.name, element.at, faults)?
            }
            "li" => self.list_item(),
            "resource" => {
                let help = "name the property in another namespace";
                faults.tolerate(ProblemKind::ResourceElement, element.at, help, || {
                    format!(
                        "{} names a property element, as in Zotero's exports, which RDF/XML forbids",
                        element.name.qualified
                    )
                });
                self.expand(element.name, element.at, faults)?
            }
            _ => return Err(misplaced_name(element, "a property element")),
        };
        let mut given = Given::default();
        self.attributes(element, &mut given, faults);
        let reification = self.reification_attr(given.get(Attr::Id), faults);
        let annotation = self.annotation_attr(&mut given, faults);
        self.open.properties.push(Property {
            predicate,
            reification,
            annotation,
            content: Expected::Invalid,
        });
        self.value.text.clear();
        self.value.asides.clear();

        let content = if let Some(parse_type) = given.get(Attr::ParseType) {
            if parse_type.text == "Resource" {
                return self.parse_type_resource_property_elt(element, &mut given, faults);
            }
            given.keep_only(WITH_PARSE_TYPE, BESIDE_PARSE_TYPE, faults);
            match parse_type.text {
                "Literal" => self.parse_type_literal_property_elt(None),
                "Collection" => self.parse_type_collection_property_elt(parse_type, faults),
                "daml:collection" if !faults.is_strict() => {
                    self.daml_collection_property_elt(parse_type, faults)
                }
                "Triple" if self.options.syntax == Syntax::Rdf12 => {
                    match self.parse_type_triple_property_elt(parse_type, faults)? {
                        Some(content) => content,
                        None => return Ok(None),
                    }
                }
                _ => self.parse_type_other_property_elt(parse_type, faults),
            }
        } else if given.has_any(NAMED_OBJECT)
            || (given.has_any(DESCRIBED_OBJECT) && given.get(Attr::Datatype).is_none())
        {
            self.empty_property_elt(element, &mut given, faults)?
        } else {
            given.keep_only(WITH_TEXT, "a property element that holds text", faults);
            if self.output.latest_tag.is_some()
                && given.get(Attr::Datatype).is_some_and(|own| !own.text.ends_with("angString"))
            {
                note_lost_language(element, faults);
            }
            Expected::Open {
                datatype: given.get(Attr::Datatype).map(|datatype| self.datatype_attr(datatype, faults)),
            }
        };
        self.open.expect(content);
        Ok(Some(ElementRole::Property))
    }

    /// `listItem`: `rdf:li` is the node's next `rdf:_N`.
    fn list_item(&mut self) -> Span {
        let number = self.open.nodes.last_mut().map_or(0, |node| {
            node.items += 1;
            node.items
        });
        let start = Span::push(&mut self.arena, rdf::MEMBER_PREFIX).start;
        crate::util::bytes::push_decimal(&mut self.arena, number);
        Span::since(start, &self.arena)
    }

    /// `reificationAttr = idAttr`: on a property element, it names the reified statement.
    #[inline]
    fn reification_attr(&mut self, id: Option<AttrValue<'_>>, faults: &mut Faults) -> Option<Span> {
        let id = id?;
        if self.open.nodes.last().is_some_and(|node| node.template.is_some()) {
            let message = "under rdf:aboutEach, one rdf:ID would name many statements";
            faults.recover(Fault::grammar(id.at, message, "remove it"), LEFT_OUT);
            return None;
        }
        Some(self.id_attr(id, faults))
    }

    /// A child element of the innermost property element.
    pub(super) fn inside_property(
        &mut self,
        element: &Element<'_>,
        faults: &mut Faults,
    ) -> Reading<Option<ElementRole>> {
        match self.open.properties.last().map_or(Expected::Invalid, |property| property.content) {
            Expected::Open { .. } => self.resource_property_elt(element, faults),
            Expected::Collection { list, last_cell } => {
                self.collection_member(element, list, last_cell, faults)
            }
            Expected::Triple => self.node_element_list(element, faults),
            Expected::Invalid | Expected::Literal(_) => Ok(None),
            Expected::Filled => Err(stray::second_node(element)),
            Expected::Empty { .. } => Err(stray::element_beside_attributes(element)),
        }
    }

    /// `resourcePropertyElt = element(…) nodeElement`
    fn resource_property_elt(
        &mut self,
        element: &Element<'_>,
        faults: &mut Faults,
    ) -> Reading<Option<ElementRole>> {
        self.open.expect(Expected::Invalid);
        let object = self.node_element(element, faults)?;
        // The object's own node is open, and the property belongs to the one around it.
        let node = self.open.nodes.pop();
        self.conclude(object);
        self.open.nodes.extend(node);
        self.open.expect(Expected::Filled);
        Ok(Some(ElementRole::Node))
    }

    /// `literalPropertyElt = element(…, datatypeAttr?) text`
    fn literal_property_elt(&mut self, datatype: Option<Span>) {
        let tag = datatype.map_or_else(|| self.language_tag(), Tag::Datatype);
        let literal = Term::Literal(Span::push(&mut self.arena, &self.value.text), tag);
        self.conclude(literal);
    }

    /// `emptyPropertyElt = element(…, (resourceAttr | nodeIdAttr)?, bagIdAttr?, propertyAttr*)`
    ///
    /// Its triples wait for its end: if content comes after all, that is the value.
    fn empty_property_elt(
        &mut self,
        element: &Element<'_>,
        given: &mut Given<'_>,
        faults: &mut Faults,
    ) -> Reading<Expected> {
        let is_named = given.has_any(NAMED_OBJECT);
        if !is_named
            && let Some(value) =
                given.refuse(Attr::About, "a property element", "it was read as rdf:resource", faults)
        {
            given.set(Attr::Resource, value);
        }
        given.keep_only(WITH_OBJECT, "a property element whose value is a resource", faults);
        given.keep_one_of(NAMED_OBJECT, faults);
        let object = self.object(given.get(Attr::Resource), given.get(Attr::NodeId), faults);
        self.value.bag = None;
        if given.has_any(DESCRIBED_OBJECT) {
            self.value.bag = self.bag_id_attr(given.get(Attr::BagId), false, faults);
        }
        self.property_attrs(element, given, faults)?;
        Ok(Expected::Empty { object, is_named })
    }

    pub(super) fn end_empty_property_elt(&mut self, object: ArenaTerm, at: u64) -> Reading {
        if self.value.bag.is_some() || !self.value.attributes.is_empty() {
            self.open.nodes.push(OpenNode::new(object));
            self.open_bag(self.value.bag);
            self.state_attributes(at)?;
            self.open.nodes.pop();
            self.mark_qualified(object);
        }
        self.conclude(object);
        Ok(())
    }

    #[inline]
    fn object(
        &mut self,
        resource: Option<AttrValue<'_>>,
        label: Option<AttrValue<'_>>,
        faults: &mut Faults,
    ) -> ArenaTerm {
        match (resource, label) {
            (Some(resource), _) => self.resource_attr(resource, faults),
            (_, Some(label)) => self.node_id_attr(label, faults),
            _ => self.output.fresh_node(),
        }
    }

    /// `parseTypeResourcePropertyElt = element(…, rdf:parseType="Resource") propertyEltList`
    ///
    /// Attributes that name or describe a node are errors here, but it is plain what they mean.
    fn parse_type_resource_property_elt(
        &mut self,
        element: &Element<'_>,
        given: &mut Given<'_>,
        faults: &mut Faults,
    ) -> Reading<Option<ElementRole>> {
        self.property_attrs(element, given, faults)?;
        let [resource, about, label, _] =
            [Attr::Resource, Attr::About, Attr::NodeId, Attr::Property].map(|attr| {
                given.refuse(attr, BESIDE_PARSE_TYPE, "it was read as belonging to the value", faults)
            });
        given.keep_only(WITH_PARSE_TYPE, BESIDE_PARSE_TYPE, faults);
        let object = self.object(resource.or(about), label, faults);
        self.conclude(object);
        self.open.properties.pop();
        self.open.nodes.push(OpenNode::new(object));
        let bag = self.bag_id_attr(None, false, faults);
        self.open_bag(bag);
        self.state_attributes(element.at)?;
        Ok(Some(ElementRole::Resource))
    }

    /// `parseTypeLiteralPropertyElt = element(…, rdf:parseType="Literal") xml`
    fn parse_type_literal_property_elt(&mut self, other_name: Option<Span>) -> Expected {
        self.value.literal = Some(Canonical::default());
        Expected::Literal(other_name)
    }

    /// `parseTypeOtherPropertyElt`: any other `rdf:parseType` is read as `Literal`.
    fn parse_type_other_property_elt(
        &mut self,
        AttrValue { text, at }: AttrValue<'_>,
        faults: &mut Faults,
    ) -> Expected {
        faults.note(ProblemKind::UnknownParseType, at, || {
            format!(
                "rdf:parseType={} is not standard, so the content is one XML literal and gives no triples",
                quoted(text)
            )
        });
        let name = Span::push(&mut self.arena, text);
        self.parse_type_literal_property_elt(Some(name))
    }

    /// `parseTypeCollectionPropertyElt = element(…, rdf:parseType="Collection") nodeElementList`
    fn parse_type_collection_property_elt(
        &mut self,
        parse_type: AttrValue<'_>,
        faults: &mut Faults,
    ) -> Expected {
        self.note_newer_syntax(parse_type.at, "rdf:parseType=\"Collection\"", faults);
        Expected::Collection { list: &RDF_LIST, last_cell: None }
    }

    /// `damlCollectionPropertyElt = element(…, rdf:parseType="daml:collection") nodeElementList`
    fn daml_collection_property_elt(&mut self, parse_type: AttrValue<'_>, faults: &mut Faults) -> Expected {
        self.details.origin.has_daml_collection = true;
        if self.options.syntax != Syntax::Rdf1999 {
            faults.note(ProblemKind::DamlCollection, parse_type.at, || {
                "rdf:parseType=\"daml:collection\" was read as a DAML+OIL list; standard readers take it for a literal".into()
            });
        }
        Expected::Collection { list: &DAML_LIST, last_cell: None }
    }

    fn collection_member(
        &mut self,
        element: &Element<'_>,
        list: &'static ListVocabulary,
        last_cell: Option<usize>,
        faults: &mut Faults,
    ) -> Reading<Option<ElementRole>> {
        let member = self.node_element(element, faults)?;
        // The member's own node is open, and the list belongs to the one around it.
        let node = self.open.nodes.pop();
        self.append_to_list(member, list, last_cell);
        self.open.nodes.extend(node);
        Ok(Some(ElementRole::Node))
    }

    pub(super) fn append_to_list(
        &mut self,
        member: ArenaTerm,
        list: &'static ListVocabulary,
        last_cell: Option<usize>,
    ) {
        let number = self.output.fresh_number();
        let cell = Term::Fresh(number);
        match last_cell {
            Some(last) => self.emit(Term::Fresh(last), list.rest, cell),
            None => self.conclude(cell),
        }
        if let Some(cell_type) = list.cell_type {
            self.emit_constant(cell, rdf::TYPE, cell_type);
        }
        self.emit(cell, list.first, member);
        self.open.expect(Expected::Collection { list, last_cell: Some(number) });
    }

    /// `parseTypeTriplePropertyElt = element(…, rdf:parseType="Triple") nodeElement`
    fn parse_type_triple_property_elt(
        &mut self,
        AttrValue { at, .. }: AttrValue<'_>,
        faults: &mut Faults,
    ) -> Reading<Option<Expected>> {
        if self.open.inherited().version < StatedVersion::Full {
            faults.note(ProblemKind::MissingVersion, at, || {
                "a triple term was ignored, as the specification demands; add rdf:version=\"1.2\" to rdf:RDF to keep it".into()
            });
            return Ok(None);
        }
        self.require_rdf12(at, "a triple term")?;
        if self.output.capture_depth() == TRIPLE_TERM_DEPTH {
            let message = format!("triple terms nest more than {TRIPLE_TERM_DEPTH} deep");
            return Err(Fault::new(
                ProblemKind::Limit,
                at,
                message,
                "give the inner triples reifiers of their own",
            ));
        }
        self.output.begin_capture();
        Ok(Some(Expected::Triple))
    }

    pub(super) fn end_property(&mut self, at: u64, faults: &mut Faults) -> Reading {
        match self.open.properties.last().map_or(Expected::Invalid, |property| property.content) {
            Expected::Open { datatype } => self.literal_property_elt(datatype),
            Expected::Empty { object, .. } => self.end_empty_property_elt(object, at)?,
            Expected::Literal(other_name) => {
                let text = Span::push(&mut self.arena, &self.value.literal.take().unwrap_or_default().text);
                let literal =
                    Term::Literal(text, Tag::Datatype(Span::push(&mut self.arena, rdf::XML_LITERAL)));
                self.mark_parse_type(literal, other_name);
                self.conclude(literal);
            }
            Expected::Collection { list, last_cell: Some(last) } => {
                self.emit_constant(Term::Fresh(last), list.rest, list.nil);
            }
            Expected::Collection { list, last_cell: None } => {
                let nil = Span::push(&mut self.arena, list.nil);
                self.conclude(Term::Iri(nil));
            }
            Expected::Triple => match self.output.end_capture() {
                Ok(term) => self.conclude(term),
                Err(count) => {
                    let help = "give it one node element with exactly one property";
                    let fault = Fault::grammar(at, format!("a triple term holds {count} triples"), help);
                    faults.recover(fault, "it was left out");
                }
            },
            Expected::Filled | Expected::Invalid => {}
        }
        self.open.properties.pop();
        Ok(())
    }
}

fn note_lost_language(element: &Element<'_>, faults: &mut Faults) {
    let mut attributes = element.attributes();
    if let Some(own) = attributes.find(|own| own.name.qualified == "xml:lang" && !own.value.is_empty()) {
        faults.note(ProblemKind::InvalidLiteral, own.at, || {
            format!(
                "the language {} is lost, because the element has a datatype too; remove one of them",
                quoted(own.value)
            )
        });
    }
}
