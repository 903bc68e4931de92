//! Node elements, and the attributes that describe a node.

use super::about_each::EachTarget;
use super::attributes::AttrClass;
use super::document::misplaced_name;
use super::given::{Attr, AttrSet, AttrValue, Given, LEFT_OUT};
use super::machine::{Machine, PropertyAttribute, Reading};
use super::observer::Observer;
use super::open::{ArenaTerm, Bag, ElementRole, OpenNode};
use crate::diagnostics::{Fault, Faults, ProblemKind};
use crate::model::Syntax;
use crate::model::term::{Mark, Span, Term};
use crate::model::vocab::rdf;
use crate::source::Part;
use crate::xml::{Attribute, Element};

const IDENTIFIERS: AttrSet =
    AttrSet::of(&[Attr::About, Attr::Id, Attr::NodeId, Attr::AboutEach, Attr::AboutEachPrefix]);
const ALLOWED: AttrSet = AttrSet::of(&[
    Attr::Id,
    Attr::About,
    Attr::NodeId,
    Attr::AboutEach,
    Attr::AboutEachPrefix,
    Attr::BagId,
    Attr::Property,
]);

impl<O: Observer> Machine<O> {
    /// `nodeElement = element((idAttr | nodeIdAttr | aboutAttr | aboutEachAttr)?, bagIdAttr?,
    /// propertyAttr*) propertyEltList`
    pub(super) fn node_element(&mut self, element: &Element<'_>, faults: &mut Faults) -> Reading<ArenaTerm> {
        let mut given = Given::default();
        self.attributes(element, &mut given, faults);
        if self.open.frames.len() == 1 {
            self.keep_base();
        }
        let class = self.typed_node(element, faults)?;
        if !given.has_any(IDENTIFIERS)
            && let Some(value) =
                given.refuse(Attr::Resource, "a node element", "it was read as rdf:about", faults)
        {
            given.set(Attr::About, value);
        }
        given.keep_only(ALLOWED, "a node element", faults);
        given.keep_one_of(IDENTIFIERS, faults);
        let subject = if let Some(about) = given.get(Attr::About) {
            self.about_attr(about, faults)
        } else if let Some(id) = given.get(Attr::Id) {
            let subject = Term::Iri(self.id_attr(id, faults));
            if self.details.wants_marks {
                self.output.batch.mark(Mark::Defined(subject.of(&self.arena)));
            }
            subject
        } else if let Some(label) = given.get(Attr::NodeId) {
            self.node_id_attr(label, faults)
        } else {
            self.output.fresh_node()
        };
        let template = self.about_each_attr(&given, faults)?;
        self.open.nodes.push(OpenNode { template, ..OpenNode::new(subject) });
        if let Some(item) = self.observer.node_element() {
            self.output.batch.mark(Mark::Element(subject.of(&self.arena), item));
        }
        let bag = self.bag_id_attr(given.get(Attr::BagId), template.is_some(), faults);
        self.open_bag(bag);
        if let Some(class) = class {
            let predicate = Span::push(&mut self.arena, rdf::TYPE);
            if let Some(triple) = self.next_triple() {
                self.observer.element_triple(None, triple);
            }
            self.mark_typed_node(subject, class);
            self.state(predicate, Term::Iri(class), None);
        }
        let arena_length = self.arena.len();
        self.property_attrs(element, &given, faults)?;
        self.state_attributes(element.at)?;
        self.arena.truncate(arena_length);
        Ok(subject)
    }

    /// `typedNode`: any name but `rdf:Description` is the node's type.
    fn typed_node(&mut self, element: &Element<'_>, faults: &mut Faults) -> Reading<Option<Span>> {
        match element.name.local {
            local if !self.is_rdf(element.name.namespace) || !rdf::is_syntax_name(local) => {
                match self.expand(element.name, element.at, faults) {
                    Err(fault) if self.has_identifier(element) => {
                        faults.recover(fault, "the node's type was left out");
                        Ok(None)
                    }
                    class => class.map(Some),
                }
            }
            "Description" => Ok(None),
            _ => Err(misplaced_name(element, "a node element")),
        }
    }

    /// Reads the element's property attributes. They wait for [`Self::state_attributes`].
    #[inline]
    pub(super) fn property_attrs(
        &mut self,
        element: &Element<'_>,
        given: &Given<'_>,
        faults: &mut Faults,
    ) -> Reading {
        self.value.attributes.clear();
        if given.get(Attr::Property).is_none() {
            return Ok(());
        }
        for attribute in element.attributes() {
            if self.classify(&attribute) == AttrClass::Syntax(Attr::Property) {
                match self.property_attr(&attribute, faults) {
                    Ok((predicate, object)) => {
                        self.value.attributes.push(PropertyAttribute { predicate, object, at: attribute.at });
                    }
                    Err(fault) => faults.recover(fault, LEFT_OUT),
                }
                // Each attribute repeats its namespace, so one tag can grow without bound.
                self.check_size(self.arena.len() / 4, attribute.at)?;
            }
        }
        Ok(())
    }

    /// `propertyAttr`: a plain string, except that the value of `rdf:type` is an IRI.
    fn property_attr(
        &mut self,
        &Attribute { name, value, at }: &Attribute<'_>,
        faults: &mut Faults,
    ) -> Reading<(Span, ArenaTerm)> {
        if name.local == "type" && (name.namespace.is_empty() || self.is_rdf(name.namespace)) {
            let class = self.iri(AttrValue { text: value, at }, faults);
            return Ok((Span::push(&mut self.arena, rdf::TYPE), Term::Iri(class)));
        }
        let predicate = self.expand(name, at, faults)?;
        let literal = Term::Literal(Span::push(&mut self.arena, value), self.language_tag());
        Ok((predicate, literal))
    }

    /// States the property attributes that were read last, about the innermost node.
    #[inline]
    pub(super) fn state_attributes(&mut self, at: u64) -> Reading {
        for index in 0..self.value.attributes.len() {
            let PropertyAttribute { predicate, object, at: place } = self.value.attributes[index];
            match self.next_triple() {
                Some(triple) => self.observer.element_triple(Some(Part::Attribute(place as usize)), triple),
                None => self.mark_unasserted(object, Some(place as usize)),
            }
            self.state(predicate, object, None);
            self.check_size(self.output.batch.text.len() / 4, at)?;
        }
        Ok(())
    }

    /// `bagIdAttr = attribute(rdf:bagID)`: a bag for the statements of a node.
    #[inline]
    pub(super) fn bag_id_attr(
        &mut self,
        id: Option<AttrValue<'_>>,
        is_template: bool,
        faults: &mut Faults,
    ) -> Option<ArenaTerm> {
        let can_have_bag = !self.output.is_capturing() && !is_template;
        let Some(id) = id else {
            return (self.options.bags_all && can_have_bag).then(|| self.output.fresh_node());
        };
        if !can_have_bag {
            let message = "rdf:bagID has no meaning with rdf:aboutEach or in a triple term";
            faults.recover(Fault::grammar(id.at, message, "remove it"), LEFT_OUT);
            return None;
        }
        if self.options.syntax != Syntax::Rdf1999 {
            let help = "remove it if its bag of reified statements is not wanted";
            faults.tolerate(ProblemKind::BagId, id.at, help, || {
                "rdf:bagID was withdrawn from RDF/XML in 2004".into()
            });
        }
        Some(Term::Iri(self.id_attr(id, faults)))
    }

    /// Lets the bag, if there is one, collect the statements of the innermost node.
    #[inline]
    pub(super) fn open_bag(&mut self, bag: Option<ArenaTerm>) {
        let Some(bag) = bag else { return };
        self.observer.hidden_triples();
        self.emit_constant(bag, rdf::TYPE, rdf::BAG);
        if let Some(node) = self.open.nodes.last_mut() {
            node.bag = Some(Box::new(Bag { node: bag, members: 0 }));
        }
    }

    /// `aboutEachAttr = attribute(rdf:aboutEach) | attribute(rdf:aboutEachPrefix)`
    #[inline]
    fn about_each_attr(&mut self, given: &Given<'_>, faults: &mut Faults) -> Reading<Option<usize>> {
        let Some(value) = given.get(Attr::AboutEach).or(given.get(Attr::AboutEachPrefix)) else {
            return Ok(None);
        };
        if self.options.syntax != Syntax::Rdf1999 {
            let message = "rdf:aboutEach and rdf:aboutEachPrefix were withdrawn from RDF/XML in 2001";
            return Err(Fault::new(
                ProblemKind::AboutEach,
                value.at,
                message,
                "read the file as the syntax of 1999",
            ));
        }
        if self.open.frames.iter().rev().nth(1).is_some_and(|parent| parent.role != ElementRole::Rdf) {
            let help = "move this element to the top level";
            return Err(Fault::grammar(
                value.at,
                "an element that describes many resources cannot be a value",
                help,
            ));
        }
        let target = if given.get(Attr::AboutEach).is_some() {
            EachTarget::Members(self.iri(value, faults).of(&self.arena).to_owned())
        } else {
            faults.note(ProblemKind::AboutEachPrefix, value.at, || {
                "rdf:aboutEachPrefix was applied only to the resources that this document names".into()
            });
            EachTarget::Prefix(value.text.to_owned())
        };
        self.observer.hidden_triples();
        Ok(Some(self.output.distributor.open(target)))
    }
}
