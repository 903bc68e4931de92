//! The parser's state, and the dispatch of each XML event to the production that is open.

use std::ops::Range;

use super::document::Outside;
use super::keepsakes::Keepsakes;
use super::names::Identifiers;
use super::observer::Observer;
use super::open::{Content, OpenElements, Role};
use super::options::ReadOptions;
use super::output::Output;
use super::property::PendingValue;
use super::stray::{self, Aside};
use crate::diagnostics::{Fault, Faults, ProblemKind};
use crate::model::term::Span;
use crate::model::{Origin, Syntax};
use crate::source::Kind;
use crate::xml::{Element, Event, Fit, Handler, Outline, chars};

pub(super) struct Machine<O> {
    pub options: ReadOptions,
    pub open: OpenElements,
    /// The text of all that the open elements hold. It shrinks as they end.
    pub arena: String,
    pub value: PendingValue,
    pub output: Output,
    pub outside: Outside,
    pub identifiers: Identifiers,
    pub wants_marks: bool,
    pub keepsakes: Keepsakes,
    pub origin: Origin,
    pub observer: O,
}

/// The result of a production. A fault makes one element invalid, or ends the reading.
pub(super) type Reading<T = ()> = Result<T, Fault>;

pub(super) fn grammar_fault(at: u64, message: impl Into<String>, help: &'static str) -> Fault {
    Fault::new(ProblemKind::Grammar, at, message, help)
}

impl<O: Observer> Machine<O> {
    pub fn new(options: ReadOptions, observer: O) -> Self {
        Self {
            open: OpenElements::new(Span { start: 0, end: options.base.len() }),
            arena: options.base.clone(),
            value: PendingValue::default(),
            output: Output::new(options.syntax == Syntax::Rdf1999),
            outside: Outside::default(),
            identifiers: Identifiers::default(),
            wants_marks: false,
            keepsakes: Keepsakes::default(),
            origin: Origin { is_rdfxml: true, ..Origin::default() },
            observer,
            options,
        }
    }

    fn start(&mut self, element: &Element<'_>, span: Range<u64>, faults: &mut Faults) -> Reading {
        let parent = self.open.role();
        let (nodes, properties) = (self.open.nodes.len(), self.open.properties.len());
        self.observer.start_tag(element, span, self.output.asserted);
        self.open.push_frame(self.arena.len());
        if parent.is_some_and(|role| role != Role::Wrapper) {
            self.keep_prefixes(element);
        }
        let role = match parent {
            None | Some(Role::Wrapper) => self.doc(element, faults),
            Some(Role::Rdf) => self.node_element_list(element, faults),
            Some(Role::Node | Role::Resource) => self.property_elt_list(element, faults),
            Some(Role::Property) => self.inside_property(element, faults),
        };
        match (role, self.open.frames.last_mut()) {
            (Ok(Some(role)), Some(frame)) => {
                frame.role = role;
                self.observer.scope(element, &self.open, &self.arena);
            }
            (Err(fault), _) if matches!(fault.error.kind(), ProblemKind::Limit | ProblemKind::NotRdf) => {
                return Err(fault);
            }
            (result, _) => {
                if let Err(fault) = result {
                    faults.recover(fault, "the element was left out");
                }
                self.open.nodes.truncate(nodes);
                self.open.properties.truncate(properties);
                self.close_frame();
                self.open.skipping = 1;
            }
        }
        self.check_size(self.arena.len() / 2, element.at)
    }

    fn end(&mut self, span: Range<u64>, faults: &mut Faults) -> Reading {
        if let Some(kind) = self.open.production() {
            self.observer.production(kind);
        }
        match self.open.role() {
            Some(Role::Node | Role::Resource) => drop(self.open.nodes.pop()),
            Some(Role::Property) => self.end_property(span.start, faults)?,
            Some(Role::Rdf | Role::Wrapper) | None => {}
        }
        self.observer.end_tag(span, self.output.asserted);
        self.close_frame();
        Ok(())
    }

    fn close_frame(&mut self) {
        if let Some(frame) = self.open.frames.pop() {
            self.arena.truncate(frame.arena_length);
        }
    }

    #[inline]
    fn characters(&mut self, text: &str, at: u64, faults: &mut Faults) -> Reading {
        let is_kept = match self.open.content() {
            Some(Content::Open { .. }) => true,
            Some(Content::Invalid) => false,
            Some(Content::Empty { is_named, .. }) => self.text_in_empty_property(text, is_named, at, faults),
            _ => {
                if self.open.is_inside_rdf() && !chars::is_blank(text) {
                    stray::text_between_elements(text, at, faults);
                }
                false
            }
        };
        if is_kept {
            self.check_size(self.value.text.len() + text.len(), at)?;
            self.value.text.push_str(text);
        }
        Ok(())
    }

    #[inline]
    pub fn check_size(&self, size: usize, at: u64) -> Reading {
        let limit = self.options.limits.value_size;
        if size > limit { Err(Fault::too_large(at, limit)) } else { Ok(()) }
    }
}

/// Whether an event belongs to the XML literal being read, in which `depth` elements are open.
fn is_part_of_literal(event: Event<'_>, depth: usize) -> bool {
    match event {
        Event::End(_) | Event::Incomplete => depth > 0,
        Event::Entity { .. } | Event::LeftOut(_) => false,
        _ => true,
    }
}

impl<O: Observer> Handler for Machine<O> {
    #[inline]
    fn event(&mut self, event: Event<'_>, span: Range<u64>, faults: &mut Faults) -> Reading {
        if self.open.skipping > 0 {
            match event {
                Event::Start(_) | Event::LeftOut(_) => self.open.skipping += 1,
                Event::End(_) => self.open.skipping -= 1,
                _ => {}
            }
            if self.open.skipping == 0 {
                self.observer.end_tag(span, self.output.asserted);
            }
            return Ok(());
        }
        if let Some(literal) = &mut self.value.literal
            && is_part_of_literal(event, literal.depth)
        {
            literal.write(event);
            let size = literal.text.len();
            return self.check_size(size, span.start);
        }
        match event {
            Event::Start(element) if self.begins_markup(element, faults) => self.turn_into_markup(event),
            Event::Start(element) => self.start(element, span, faults)?,
            Event::End(_) => self.end(span, faults)?,
            Event::Text(text) => self.characters(text, span.start, faults)?,
            Event::Comment(text) => {
                self.set_aside(Aside::Comment, text);
                self.observer.leaf(Kind::Comment, span, self.output.asserted);
            }
            Event::Instruction(instruction) => {
                self.set_aside(Aside::Instruction, instruction);
                self.keep_instruction(instruction);
                self.observer.leaf(Kind::Comment, span, self.output.asserted);
            }
            Event::Entity { name, value } => {
                self.keep_entity(name, value);
                self.observer.entity(name, value);
                if value.is_none() && self.value.literal.is_none() {
                    self.observer.leaf(Kind::Entity, span, self.output.asserted);
                }
            }
            Event::LeftOut(name) => self.left_out_element(name),
            Event::LeftOutAttribute(name) => self.left_out_attribute(name),
            Event::Incomplete => self.leave_out_literal(),
        }
        Ok(())
    }

    #[inline]
    fn wants_space(&self) -> bool {
        matches!(
            self.open.content(),
            Some(Content::Open { .. } | Content::Empty { .. } | Content::Literal(_))
        )
    }

    #[inline]
    fn fit(&self, element: Outline<'_>) -> Fit {
        self.fit_of(element)
    }

    /// An error page is better named as one than taken apart.
    fn wants_repair(&self) -> bool {
        !self.outside.is_html || self.outside.expects_rdf_element
    }

    /// A triple term is an index into the batch, so the batch stays until it has been used.
    #[inline]
    fn wants_pause(&self, faults: &Faults) -> bool {
        let is_full = self.output.is_full() || self.observer.is_full();
        (is_full || faults.wants_pause()) && !self.output.is_capturing()
    }
}
