//! The parser's state, and the actions of the grammar: where a triple goes, the further triples that it
//! may cause, and the marks that keep the author's choices.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_128;

use super::observer::Observer;
use super::open::{ArenaTerm, OpenElements, StatedVersion};
use super::options::ReadOptions;
use super::output::Output;
use super::source_details::SourceDetails;
use crate::diagnostics::Fault;
use crate::model::Syntax;
use crate::model::term::{Mark, Span, Tag, Term};
use crate::model::vocab::rdf;
use crate::source::Part;
use crate::xml::canonical::Canonical;

pub(super) struct Machine<O> {
    pub options: ReadOptions,
    pub open: OpenElements,
    /// The text of all that the open elements hold. It shrinks as they end.
    pub arena: String,
    pub value: PendingValue,
    pub output: Output,
    pub outside: Outside,
    pub identifiers: Identifiers,
    pub details: SourceDetails,
    pub observer: O,
}

/// The result of a production. A fault makes one element invalid, or ends the reading.
pub(super) type Reading<T = ()> = Result<T, Fault>;

impl<O: Observer> Machine<O> {
    pub fn new(options: ReadOptions, observer: O) -> Self {
        Self {
            open: OpenElements::new(Span { start: 0, end: options.base.len() }),
            arena: options.base.clone(),
            value: PendingValue::default(),
            output: Output::new(options.syntax == Syntax::Rdf1999),
            outside: Outside::default(),
            identifiers: Identifiers::default(),
            details: SourceDetails::new(options.is_faithful),
            observer,
            options,
        }
    }

    #[inline]
    pub fn check_size(&self, size: usize, at: u64) -> Reading {
        let limit = self.options.limits.value_size;
        if size > limit { Err(Fault::too_large(at, limit)) } else { Ok(()) }
    }

    /// The tag of a literal without a datatype, in the innermost scope.
    #[inline]
    pub fn language_tag(&self) -> Tag<Span> {
        let scope = self.open.inherited();
        let direction =
            scope.direction.filter(|_| scope.version > StatedVersion::Unstated && self.has_rdf12());
        if scope.language.is_empty() { Tag::Plain } else { Tag::Language(scope.language, direction) }
    }

    /// States the innermost property element, now that its object is known.
    #[inline]
    pub fn conclude(&mut self, object: ArenaTerm) {
        let (Some(node), Some(property)) = (self.open.nodes.last(), self.open.properties.last_mut()) else {
            return;
        };
        let subject = node.subject;
        let predicate = property.predicate;
        let reification = property.reification;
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
    pub fn next_triple(&self) -> Option<u32> {
        let is_plain_node = self.open.nodes.last().is_some_and(|node| node.template.is_none());
        (is_plain_node && !self.output.is_capturing()).then_some(self.output.asserted)
    }

    /// Ties a literal that is in no asserted triple to the innermost element, or to its attribute at this offset.
    #[inline]
    pub fn mark_unasserted(&mut self, object: ArenaTerm, attribute: Option<usize>) {
        if let (Term::Literal(..), Some(item)) = (object, self.observer.current_item()) {
            self.output.batch.mark(Mark::Unasserted { literal: object.of(&self.arena), item, attribute });
        }
    }

    /// States a property of the innermost node. An ID or a bag reifies it.
    #[inline]
    pub fn state(&mut self, predicate: Span, object: ArenaTerm, reification: Option<Span>) {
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

    pub fn emit(&mut self, subject: ArenaTerm, predicate: &str, object: ArenaTerm) {
        let predicate = Span::push(&mut self.arena, predicate);
        self.output.add([subject, Term::Iri(predicate), object], &self.arena);
        self.arena.truncate(predicate.start);
    }

    pub fn emit_constant(&mut self, subject: ArenaTerm, predicate: &str, object: &str) {
        let object = Span::push(&mut self.arena, object);
        self.emit(subject, predicate, Term::Iri(object));
        self.arena.truncate(object.start);
    }

    #[inline]
    pub fn mark_absolute(&mut self, reference: &str) {
        let base = self.details.origin.base.as_deref().filter(|_| self.details.wants_marks);
        if base
            .and_then(|base| reference.strip_prefix(base.trim_end_matches('#')))
            .is_some_and(|rest| rest.starts_with('#'))
        {
            self.output.batch.mark(Mark::Absolute(Term::Iri(reference)));
        }
    }

    /// The innermost property element has attributes that describe this object.
    pub fn mark_qualified(&mut self, object: ArenaTerm) {
        if self.details.wants_marks
            && let (Term::Iri(_), Some(node), Some(property)) =
                (object, self.open.nodes.last(), self.open.properties.last())
        {
            let triple = [node.subject, Term::Iri(property.predicate), object];
            self.output.batch.mark(Mark::Qualified(triple.map(|term| term.of(&self.arena))));
        }
    }

    /// A node element is named after this type. Only readers of embedded RDF make anything of that.
    #[inline]
    pub fn mark_typed_node(&mut self, node: ArenaTerm, class: Span) {
        let is_embedded =
            || self.details.origin.wrapper.is_some() || self.details.origin.instruction("xpacket").is_some();
        if self.details.wants_marks && !matches!(node, Term::Iri(_)) && is_embedded() {
            let triple = [node.of(&self.arena), Term::Iri(rdf::TYPE), Term::Iri(class.of(&self.arena))];
            self.output.batch.mark(Mark::TypedNode(triple));
        }
    }

    /// The innermost property element has this `rdf:parseType` in place of `Literal`.
    pub fn mark_parse_type(&mut self, literal: ArenaTerm, name: Option<Span>) {
        if let Some(name) = name.filter(|_| self.details.wants_marks)
            && let (Some(node), Some(property)) = (self.open.nodes.last(), self.open.properties.last())
        {
            let triple =
                [node.subject, Term::Iri(property.predicate), literal].map(|term| term.of(&self.arena));
            self.output.batch.mark(Mark::ParseType(triple, name.of(&self.arena).to_owned()));
        }
    }
}

/// What is known of the document around its RDF.
#[derive(Debug, Default)]
pub(super) struct Outside {
    /// Whether a look ahead has found an `rdf:RDF`.
    pub expects_rdf_element: bool,
    pub is_html: bool,
    /// How many `rdf:RDF` elements have begun. A node element that stands alone counts as one.
    pub blocks: usize,
    /// A misspelt RDF namespace that is read as the real one.
    pub rdf_alias: Option<String>,
}

/// What has been read of the innermost element, and is not yet in a triple.
#[derive(Debug, Default)]
pub(super) struct PendingValue {
    /// The character data of a property element.
    pub text: String,
    /// The comments and instructions among that text, each with its place, if it may prove to be markup.
    pub asides: Vec<(usize, Aside)>,
    pub literal: Option<Canonical>,
    pub attributes: Vec<PropertyAttribute>,
    /// The `rdf:bagID` of an empty property element.
    pub bag: Option<ArenaTerm>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PropertyAttribute {
    pub predicate: Span,
    pub object: ArenaTerm,
    pub at: u64,
}

/// What is no part of a string, but is part of an XML literal.
#[derive(Debug)]
pub(super) enum Aside {
    Comment(String),
    Instruction(String),
}

/// How many IDs and labels a tolerant reader remembers, so that its memory stays flat.
const REMEMBERED: usize = 400_000;

/// Hashes of the identifiers that the document has used so far.
#[derive(Debug, Default)]
pub(super) struct Identifiers {
    ids: HashSet<u128>,
    /// For each label, the number of the `rdf:RDF` that had it last.
    labels: HashMap<u128, usize>,
}

impl Identifiers {
    /// Whether `rdf:ID` has made this IRI before. A strict reader remembers all.
    pub fn is_repeated_id(&mut self, iri: &str, is_strict: bool) -> bool {
        let hash = xxh3_128(iri.as_bytes());
        let has_room = is_strict || self.ids.len() < REMEMBERED;
        if has_room { !self.ids.insert(hash) } else { self.ids.contains(&hash) }
    }

    /// Whether an earlier `rdf:RDF` than the one with this number had the label.
    pub fn is_shared_label(&mut self, label: &str, block: usize) -> bool {
        let hash = xxh3_128(label.as_bytes());
        if self.labels.len() >= REMEMBERED && !self.labels.contains_key(&hash) {
            return false;
        }
        self.labels.insert(hash, block).is_some_and(|earlier| earlier != block)
    }
}
