//! Property elements. Attributes choose among most of the productions at the start tag; text or a
//! node element chooses between the last two.

use super::attributes::{Given, Key, Keys, Value};
use super::document::misplaced_name;
use super::machine::{
    Capture, Content, Held, ListVocabulary, Machine, Node, Property, Role, Step, Version, grammar_fault,
};
use crate::limits::TRIPLE_TERM_DEPTH;
use crate::problem::{ProblemKind, quoted};
use crate::syntax::Syntax;
use crate::term::{Span, Tag, Term};
use crate::vocab::{self, daml, rdf};
use crate::xml::canonical::Canonical;
use crate::xml::faults::{Fault, Faults};
use crate::xml::{Element, chars};

const RDF_LIST: ListVocabulary =
    ListVocabulary { first: rdf::FIRST, rest: rdf::REST, nil: rdf::NIL, cell_type: None };
const DAML_LIST: ListVocabulary =
    ListVocabulary { first: daml::FIRST, rest: daml::REST, nil: daml::NIL, cell_type: Some(daml::LIST) };

const WITH_PARSE_TYPE: Keys = Keys::of(&[Key::Id, Key::Annotation, Key::AnnotationNodeId, Key::ParseType]);
const WITH_TEXT: Keys = Keys::of(&[Key::Id, Key::Annotation, Key::AnnotationNodeId, Key::Datatype]);
const OBJECT: Keys = Keys::of(&[Key::Resource, Key::NodeId, Key::BagId, Key::Property]);
const WITH_OBJECT: Keys = Keys::of(&[
    Key::Id,
    Key::Annotation,
    Key::AnnotationNodeId,
    Key::Resource,
    Key::NodeId,
    Key::BagId,
    Key::Property,
]);

impl Machine {
    /// `propertyEltList = propertyElt*`, one member at a time.
    pub(super) fn property_elt_list(
        &mut self,
        element: &Element<'_>,
        faults: &mut Faults,
    ) -> Step<Option<Role>> {
        self.property_elt(element, faults)
    }

    /// `propertyElt`. `None` means that the element is passed over.
    fn property_elt(&mut self, element: &Element<'_>, faults: &mut Faults) -> Step<Option<Role>> {
        let predicate = match element.name.local {
            local if !self.is_rdf(element.name.namespace) || !rdf::is_syntax_name(local) => {
                self.expand(element.name, element.at, faults)?
            }
            "li" => self.list_item(),
            _ => return Err(misplaced_name(element, "a property element")),
        };
        let mut given = Given::default();
        self.attributes(element, &mut given, faults)?;
        let reification = self.reification_attr(given.get(Key::Id), faults)?;
        let annotation = self.annotation_attr(&given, faults)?;
        let notes = self.take_notes();
        self.properties.push(Property {
            predicate,
            reification,
            annotation,
            content: Content::Spoilt,
            notes,
        });

        let content = if let Some(parse_type) = given.get(Key::ParseType) {
            given.only(WITH_PARSE_TYPE, "a property element with rdf:parseType")?;
            match parse_type.text {
                "Resource" => return self.parse_type_resource_property_elt(faults),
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
        } else if given.has_any(OBJECT) {
            self.empty_property_elt(element, &given, faults)?
        } else {
            given.only(WITH_TEXT, "a property element")?;
            self.text.clear();
            Content::Open {
                datatype: given.get(Key::Datatype).map(|datatype| self.datatype_attr(datatype, faults)),
            }
        };
        self.expect(content);
        Ok(Some(Role::Property))
    }

    fn expect(&mut self, content: Content) {
        if let Some(property) = self.properties.last_mut() {
            property.content = content;
        }
    }

    /// `listItem`: `rdf:li` is the node's next `rdf:_N`.
    fn list_item(&mut self) -> Span {
        let number = self.nodes.last_mut().map_or(0, |node| {
            node.items += 1;
            node.items
        });
        let start = Span::push(&mut self.arena, rdf::MEMBER_PREFIX).start;
        crate::bytes::push_decimal(&mut self.arena, number);
        Span::since(start, &self.arena)
    }

    /// `reificationAttr = idAttr`: on a property element, it names the reified statement.
    #[inline]
    fn reification_attr(&mut self, id: Option<Value<'_>>, faults: &mut Faults) -> Step<Option<Span>> {
        match id {
            Some(id) if self.nodes.last().is_some_and(|node| node.template.is_some()) => Err(grammar_fault(
                id.at,
                "under rdf:aboutEach, one rdf:ID would name many statements",
                "remove it",
            )),
            id => Ok(id.map(|id| self.id_attr(id, faults))),
        }
    }

    /// A child element of the innermost property element.
    pub(super) fn inside_property(
        &mut self,
        element: &Element<'_>,
        faults: &mut Faults,
    ) -> Step<Option<Role>> {
        let content = self.properties.last().map_or(Content::Spoilt, |property| property.content);
        let (message, help) = match content {
            Content::Open { datatype: None } if chars::is_blank(&self.text) => {
                return self.resource_property_elt(element, faults);
            }
            Content::Collection { list, last_cell } => {
                return self.collection_member(element, list, last_cell, faults);
            }
            Content::Triple => return self.node_element_list(element, faults),
            Content::Spoilt | Content::Literal(_) => return Ok(None),
            Content::Filled => (
                "is a second node element in one property element",
                "repeat the property for each value, or add rdf:parseType=\"Collection\" for a list, or rdf:parseType=\"Resource\" if these are properties",
            ),
            Content::Empty(_) => (
                "stands in a property element whose attributes already give its value",
                "move those attributes to the node element inside, or remove the content",
            ),
            Content::Open { .. } => {
                self.expect(Content::Spoilt);
                (
                    "stands in a property element that holds text",
                    "to keep markup in a value, add rdf:parseType=\"Literal\" to the property, or write \"<\" as &lt;",
                )
            }
        };
        Err(grammar_fault(element.at, format!("{} {message}", element.name.qualified), help))
    }

    /// `resourcePropertyElt = element(…) nodeElement`
    fn resource_property_elt(&mut self, element: &Element<'_>, faults: &mut Faults) -> Step<Option<Role>> {
        self.expect(Content::Spoilt);
        let object = self.node_element(element, faults)?;
        self.conclude_beneath_node(object);
        self.expect(Content::Filled);
        Ok(Some(Role::Node))
    }

    /// States the innermost property, when the node element of its value is already open.
    fn conclude_beneath_node(&mut self, object: Held) {
        let node = self.nodes.pop();
        self.conclude(object);
        self.nodes.extend(node);
    }

    /// `literalPropertyElt = element(…, datatypeAttr?) text`
    fn literal_property_elt(&mut self, datatype: Option<Span>) {
        let is_string = datatype.is_some_and(|datatype| datatype.of(&self.arena) == vocab::XSD_STRING);
        let tag =
            if is_string { Tag::Plain } else { datatype.map_or_else(|| self.language_tag(), Tag::Datatype) };
        let literal = Term::Literal(Span::push(&mut self.arena, &self.text), tag);
        self.mark_entities(literal, None);
        if is_string {
            self.mark_typed_string(literal);
        }
        self.conclude(literal);
    }

    /// `emptyPropertyElt = element(…, (resourceAttr | nodeIdAttr)?, bagIdAttr?, propertyAttr*)`
    fn empty_property_elt(
        &mut self,
        element: &Element<'_>,
        given: &Given<'_>,
        faults: &mut Faults,
    ) -> Step<Content> {
        given.only(WITH_OBJECT, "a property element whose value is a resource")?;
        given.one_of(const { Keys::of(&[Key::Resource, Key::NodeId]) })?;
        let object = match (given.get(Key::Resource), given.get(Key::NodeId)) {
            (Some(resource), _) => self.resource_attr(resource, faults),
            (_, Some(label)) => self.node_id_attr(label, faults),
            _ => self.fresh_node(),
        };
        if given.has_any(const { Keys::of(&[Key::BagId, Key::Property]) }) {
            self.nodes.push(Node::new(object));
            self.bag_id_attr(given.get(Key::BagId), faults)?;
            self.property_attrs(element, given, faults)?;
            self.nodes.pop();
        }
        Ok(Content::Empty(object))
    }

    /// `parseTypeResourcePropertyElt = element(…, rdf:parseType="Resource") propertyEltList`
    fn parse_type_resource_property_elt(&mut self, faults: &mut Faults) -> Step<Option<Role>> {
        let object = self.fresh_node();
        self.conclude(object);
        self.properties.pop();
        self.nodes.push(Node::new(object));
        self.bag_id_attr(None, faults).map(|()| Some(Role::Resource))
    }

    /// `parseTypeLiteralPropertyElt = element(…, rdf:parseType="Literal") xml`
    fn parse_type_literal_property_elt(&mut self, other_name: Option<Span>) -> Content {
        self.literal = Some(Canonical::default());
        Content::Literal(other_name)
    }

    /// `parseTypeOtherPropertyElt`: any other `rdf:parseType` is read as `Literal`.
    fn parse_type_other_property_elt(
        &mut self,
        Value { text, at }: Value<'_>,
        faults: &mut Faults,
    ) -> Content {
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
    fn parse_type_collection_property_elt(&mut self, parse_type: Value<'_>, faults: &mut Faults) -> Content {
        self.note_newer_syntax(parse_type.at, "rdf:parseType=\"Collection\"", faults);
        Content::Collection { list: &RDF_LIST, last_cell: None }
    }

    /// `damlCollectionPropertyElt = element(…, rdf:parseType="daml:collection") nodeElementList`
    fn daml_collection_property_elt(&mut self, parse_type: Value<'_>, faults: &mut Faults) -> Content {
        self.origin.has_daml_collection = true;
        if self.options.syntax != Syntax::Rdf1999 {
            faults.note(ProblemKind::DamlCollection, parse_type.at, || {
                "rdf:parseType=\"daml:collection\" was read as a DAML+OIL list; standard readers take it for a literal".into()
            });
        }
        Content::Collection { list: &DAML_LIST, last_cell: None }
    }

    fn collection_member(
        &mut self,
        element: &Element<'_>,
        list: &'static ListVocabulary,
        last_cell: Option<usize>,
        faults: &mut Faults,
    ) -> Step<Option<Role>> {
        let member = self.node_element(element, faults)?;
        let (number, cell) = (self.fresh_nodes, self.fresh_node());
        match last_cell {
            Some(last) => self.emit(Term::Fresh(last), list.rest, cell),
            None => self.conclude_beneath_node(cell),
        }
        if let Some(cell_type) = list.cell_type {
            self.emit_constant(cell, rdf::TYPE, cell_type);
        }
        self.emit(cell, list.first, member);
        self.expect(Content::Collection { list, last_cell: Some(number) });
        Ok(Some(Role::Node))
    }

    /// `parseTypeTriplePropertyElt = element(…, rdf:parseType="Triple") nodeElement`
    fn parse_type_triple_property_elt(
        &mut self,
        Value { at, .. }: Value<'_>,
        faults: &mut Faults,
    ) -> Step<Option<Content>> {
        if self.scope().version < Version::Full {
            faults.note(ProblemKind::MissingVersion, at, || {
                "a triple term was ignored, as the specification demands; add rdf:version=\"1.2\" to rdf:RDF to keep it".into()
            });
            return Ok(None);
        }
        self.require_rdf12(at, "a triple term")?;
        if self.captures.len() == TRIPLE_TERM_DEPTH {
            let message = format!("triple terms nest more than {TRIPLE_TERM_DEPTH} deep");
            return Err(Fault::new(
                ProblemKind::Limit,
                at,
                message,
                "give the inner triples reifiers of their own",
            ));
        }
        self.captures.push(Capture::default());
        Ok(Some(Content::Triple))
    }

    pub(super) fn end_property(&mut self, at: u64, faults: &mut Faults) {
        match self.properties.last().map_or(Content::Spoilt, |property| property.content) {
            Content::Open { datatype } => {
                self.adopt_notes();
                self.literal_property_elt(datatype);
            }
            Content::Empty(object) => {
                self.adopt_notes();
                self.conclude(object);
            }
            Content::Literal(other_name) => {
                let text = Span::push(&mut self.arena, &self.literal.take().unwrap_or_default().text);
                let literal =
                    Term::Literal(text, Tag::Datatype(Span::push(&mut self.arena, rdf::XML_LITERAL)));
                self.mark_parse_type(literal, other_name);
                self.conclude(literal);
            }
            Content::Collection { list, last_cell: Some(last) } => {
                self.emit_constant(Term::Fresh(last), list.rest, list.nil);
                self.anchor_closing_notes(Term::Fresh(last));
            }
            Content::Collection { list, last_cell: None } => {
                self.adopt_notes();
                let nil = Span::push(&mut self.arena, list.nil);
                self.conclude(Term::Iri(nil));
            }
            Content::Triple => match self.captures.pop() {
                Some(Capture { first: Some(term), count: 1 }) => {
                    self.adopt_notes();
                    self.conclude(term.map(|_| Span::default()));
                }
                capture => {
                    let message =
                        format!("a triple term holds {} triples", capture.map_or(0, |capture| capture.count));
                    faults.recover(
                        grammar_fault(at, message, "give it one node element with exactly one property"),
                        "it was left out",
                    );
                }
            },
            Content::Filled | Content::Spoilt => {}
        }
        self.properties.pop();
    }
}
