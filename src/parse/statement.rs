//! The actions of the grammar: where a triple goes, and the further triples that it may cause.

use super::machine::Machine;
use super::observer::Observer;
use super::open::{ArenaTerm, Version};
use crate::model::term::{Mark, Span, Tag, Term};
use crate::model::vocab::rdf;
use crate::source::Part;

impl<O: Observer> Machine<O> {
    /// The tag of a literal without a datatype, in the innermost scope.
    #[inline]
    pub(super) fn language_tag(&self) -> Tag<Span> {
        let scope = self.open.inherited();
        let direction = scope.direction.filter(|_| scope.version > Version::Unstated && self.has_rdf12());
        if scope.language.is_empty() { Tag::Plain } else { Tag::Language(scope.language, direction) }
    }

    /// States the innermost property element, now that its object is known.
    #[inline]
    pub(super) fn conclude(&mut self, object: ArenaTerm) {
        let (Some(node), Some(property)) = (self.open.nodes.last(), self.open.properties.last_mut()) else {
            return;
        };
        let (subject, predicate, reification) = (node.subject, property.predicate, property.reification);
        if let Some(reifier) = property.annotation.take() {
            let term = self.output.quote([subject, Term::Iri(predicate), object], &self.arena);
            if let Some(triple) = self.next_triple() {
                self.observer.property_triple(Some(Part::Annotation), triple);
            }
            self.emit(*reifier, rdf::REIFIES, term);
        }
        if let Some(triple) = self.next_triple() {
            self.observer.property_triple(None, triple);
            if reification.is_some() {
                // The triples of a reification follow the one that it is about.
                self.observer.property_triple(Some(Part::Reification), triple.wrapping_add(1));
            }
        } else {
            self.mark_unasserted(object, None);
        }
        self.state(predicate, object, reification);
    }

    /// The number of the next triple about the innermost node, if that goes straight into the graph.
    #[inline]
    pub(super) fn next_triple(&self) -> Option<u32> {
        let is_plain_node = self.open.nodes.last().is_some_and(|node| node.template.is_none());
        (is_plain_node && !self.output.is_capturing()).then_some(self.output.asserted)
    }

    /// Ties a literal that is in no asserted triple to the innermost element, or to its attribute at this offset.
    #[inline]
    pub(super) fn mark_unasserted(&mut self, object: ArenaTerm, attribute: Option<usize>) {
        if let (Term::Literal(..), Some(item)) = (object, self.observer.current_item()) {
            self.output.batch.mark(Mark::Unasserted { literal: object.of(&self.arena), item, attribute });
        }
    }

    /// States a property of the innermost node. An ID or a bag reifies it.
    #[inline]
    pub(super) fn state(&mut self, predicate: Span, object: ArenaTerm, reification: Option<Span>) {
        let Some(node) = self.open.nodes.last_mut() else { return };
        if let Some(template) = node.template {
            return self.output.distributor.add(template, predicate.of(&self.arena), object.of(&self.arena));
        }
        let subject = node.subject;
        let membership = node.bag.as_mut().map(|bag| {
            bag.members += 1;
            **bag
        });
        self.output.add([subject, Term::Iri(predicate), object], &self.arena);
        if reification.is_none() && membership.is_none() {
            return;
        }
        let statement = reification.map_or_else(|| self.output.fresh_node(), Term::Iri);
        self.emit_constant(statement, rdf::TYPE, rdf::STATEMENT);
        self.emit(statement, rdf::SUBJECT, subject);
        self.emit(statement, rdf::PREDICATE, Term::Iri(predicate));
        self.emit(statement, rdf::OBJECT, object);
        if let Some(bag) = membership {
            self.emit(bag.node, &rdf::member(bag.members), statement);
        }
    }

    pub(super) fn emit(&mut self, subject: ArenaTerm, predicate: &str, object: ArenaTerm) {
        let predicate = Span::push(&mut self.arena, predicate);
        self.output.add([subject, Term::Iri(predicate), object], &self.arena);
        self.arena.truncate(predicate.start);
    }

    pub(super) fn emit_constant(&mut self, subject: ArenaTerm, predicate: &str, object: &str) {
        let object = Span::push(&mut self.arena, object);
        self.emit(subject, predicate, Term::Iri(object));
        self.arena.truncate(object.start);
    }
}
