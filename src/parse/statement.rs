//! The actions of the grammar: where a triple goes, and the further triples that it may cause.

use super::machine::{Held, Machine, Version};
use crate::model::Syntax;
use crate::model::term::{Span, Tag, Term};
use crate::model::vocab::rdf;

impl Machine {
    /// The tag of a literal without a datatype, in the innermost scope.
    #[inline]
    pub(super) fn language_tag(&self) -> Tag<Span> {
        let scope = self.scope();
        let direction = scope.direction.filter(|_| scope.version > Version::Unstated && self.has_rdf12());
        if scope.language.is_empty() { Tag::Plain } else { Tag::Language(scope.language, direction) }
    }

    /// States the innermost property element, now that its object is known.
    #[inline]
    pub(super) fn conclude(&mut self, object: Held) {
        let (Some(node), Some(property)) = (self.nodes.last(), self.properties.last_mut()) else { return };
        let (subject, predicate, reification) = (node.subject, property.predicate, property.reification);
        if let Some(reifier) = property.annotation.take() {
            let triple = [subject, Term::Iri(predicate), object].map(|term| term.of(&self.arena));
            let term = self.batch.quote(triple).map(|_| Span::default());
            self.emit(*reifier, rdf::REIFIES, term);
        }
        self.anchor_property_notes(object);
        self.state(predicate, object, reification);
    }

    /// States a property of the innermost node. An ID or a bag reifies it.
    #[inline]
    pub(super) fn state(&mut self, predicate: Span, object: Held, reification: Option<Span>) {
        let Some(node) = self.nodes.last_mut() else { return };
        node.is_described = true;
        if let Some(template) = node.template {
            return self.distributor.add(template, predicate.of(&self.arena), object.of(&self.arena));
        }
        let subject = node.subject;
        let membership = node.bag.as_mut().map(|bag| {
            bag.1 += 1;
            **bag
        });
        self.route([subject, Term::Iri(predicate), object]);
        if reification.is_none() && membership.is_none() {
            return;
        }
        let statement = reification.map_or_else(|| self.fresh_node(), Term::Iri);
        self.emit_constant(statement, rdf::TYPE, rdf::STATEMENT);
        self.emit(statement, rdf::SUBJECT, subject);
        self.emit(statement, rdf::PREDICATE, Term::Iri(predicate));
        self.emit(statement, rdf::OBJECT, object);
        if let Some((bag, number)) = membership {
            self.emit(bag, &rdf::member(number), statement);
        }
    }

    pub(super) fn emit(&mut self, subject: Held, predicate: &str, object: Held) {
        let predicate = Span::push(&mut self.arena, predicate);
        self.route([subject, Term::Iri(predicate), object]);
        self.arena.truncate(predicate.start);
    }

    pub(super) fn emit_constant(&mut self, subject: Held, predicate: &str, object: &str) {
        let object = Span::push(&mut self.arena, object);
        self.emit(subject, predicate, Term::Iri(object));
        self.arena.truncate(object.start);
    }

    /// Inside a triple term a triple is captured; anywhere else it is asserted.
    #[inline(always)]
    fn route(&mut self, triple: [Held; 3]) {
        match &mut self.counted {
            Some(count) if self.captures.is_empty() && self.options.syntax != Syntax::Rdf1999 => *count += 1,
            _ => self.build(&triple),
        }
    }

    fn build(&mut self, [subject, predicate, object]: &[Held; 3]) {
        let triple = [subject.of(&self.arena), predicate.of(&self.arena), object.of(&self.arena)];
        if let Some(capture) = self.captures.last_mut() {
            capture.count += 1;
            capture.first.get_or_insert_with(|| self.batch.quote(triple));
            return;
        }
        if self.options.syntax == Syntax::Rdf1999 {
            self.distributor.observe(triple);
        }
        self.batch.push(triple);
    }
}
