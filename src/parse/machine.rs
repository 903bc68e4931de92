//! The parser's state, and the dispatch of each XML event to the production that is open.

use std::ops::Range;

use super::{
    Parser,
    about_each::Distributor,
    keepsakes::Keepsakes,
    names::Identifiers,
    stray::{self, Aside},
};
use crate::diagnostics::{Fault, Faults, ProblemKind};
use crate::model::Origin;
use crate::model::term::{Batch, Direction, Span, Term};
use crate::xml::canonical::Canonical;
use crate::xml::{Element, Event, Fit, Handler, Outline, chars};

/// A term whose text is in the machine's arena.
pub(super) type Held = Term<Span>;

pub(super) struct Machine {
    pub options: Parser,
    /// One frame for each open element, and a node or a property for those that are one.
    pub frames: Vec<Frame>,
    pub nodes: Vec<Node>,
    pub properties: Vec<Property>,
    /// The text of all that the stacks hold. It shrinks as elements end.
    pub arena: String,
    /// The character data of the innermost property element.
    pub text: String,
    /// The comments and instructions among that text, each with its place, if it may prove to be markup.
    pub asides: Vec<(usize, Aside)>,
    /// The property attributes of the latest start tag, and its `rdf:bagID` if it is a property's.
    pub attribute_values: Vec<(Span, Held)>,
    pub attribute_bag: Option<Held>,
    /// The XML literal being read.
    pub literal: Option<Canonical>,
    /// How many open elements are being passed over.
    pub skipping: usize,
    /// For each open `parseType="Triple"`, the triples inside it.
    pub captures: Vec<Capture>,
    pub fresh_nodes: usize,
    pub identifiers: Identifiers,
    /// A misspelt RDF namespace that is read as the real one.
    pub rdf_alias: Option<String>,
    pub expects_rdf_element: bool,
    pub is_html: bool,
    /// How many `rdf:RDF` elements have begun. A node element that stands alone counts as one.
    pub blocks: usize,
    pub wants_marks: bool,
    pub keepsakes: Keepsakes,
    pub distributor: Distributor,
    pub origin: Origin,
    pub batch: Batch,
    /// While the caller only checks, triples are counted here and not put in the batch.
    pub counted: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub role: Role,
    pub scope: Scope,
    pub arena_length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// An element around the RDF, or beside it.
    Wrapper,
    Rdf,
    Node,
    /// A property element with `parseType="Resource"`, whose own triple is already stated.
    Resource,
    Property,
}

/// What an element inherits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scope {
    pub base: Span,
    pub language: Span,
    pub direction: Option<Direction>,
    pub version: Version,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) enum Version {
    #[default]
    Unstated,
    Basic,
    Full,
}

#[derive(Debug)]
pub(super) struct Node {
    pub subject: Held,
    /// How many `rdf:li` there have been.
    pub items: u64,
    /// The bag of this element's reified statements, and how many it holds.
    pub bag: Option<Box<(Held, u64)>>,
    /// The `rdf:aboutEach` that collects this element's statements.
    pub template: Option<usize>,
    pub is_described: bool,
    pub notes: Vec<String>,
}

#[derive(Debug)]
pub(super) struct Property {
    pub predicate: Span,
    pub reification: Option<Span>,
    pub annotation: Option<Box<Held>>,
    pub content: Content,
    pub notes: Vec<String>,
}

/// What a property element may still hold, and what its end has to do.
#[derive(Clone, Copy, Debug)]
pub(super) enum Content {
    /// Text, or one node element if there is no datatype.
    Open {
        datatype: Option<Span>,
    },
    /// Nothing: its node element has been read.
    Filled,
    /// Nothing: its attributes gave the object.
    Empty {
        object: Held,
        /// Whether `rdf:resource` or `rdf:nodeID` did, and not just stray attributes.
        is_named: bool,
    },
    /// Any XML. The span is an unknown `rdf:parseType`.
    Literal(Option<Span>),
    Collection {
        list: &'static ListVocabulary,
        last_cell: Option<usize>,
    },
    Triple,
    /// It is at fault, and states nothing.
    Spoilt,
}

#[derive(Debug)]
pub(super) struct ListVocabulary {
    pub first: &'static str,
    pub rest: &'static str,
    pub nil: &'static str,
    pub cell_type: Option<&'static str>,
}

#[derive(Debug, Default)]
pub(super) struct Capture {
    pub first: Option<Term<&'static str>>,
    pub count: usize,
}

/// What stops a production: a fault that spoils one element, or one that ends the reading.
pub(super) type Step<T = ()> = Result<T, Fault>;

pub(super) fn grammar_fault(at: u64, message: impl Into<String>, help: &'static str) -> Fault {
    Fault::new(ProblemKind::Grammar, at, message, help)
}

impl Machine {
    pub fn new(options: Parser) -> Self {
        Self {
            arena: options.base.clone(),
            options,
            frames: Vec::new(),
            nodes: Vec::new(),
            properties: Vec::new(),
            text: String::new(),
            asides: Vec::new(),
            attribute_values: Vec::new(),
            attribute_bag: None,
            literal: None,
            skipping: 0,
            captures: Vec::new(),
            fresh_nodes: 0,
            identifiers: Identifiers::default(),
            rdf_alias: None,
            expects_rdf_element: false,
            is_html: false,
            blocks: 0,
            wants_marks: false,
            keepsakes: Keepsakes::default(),
            distributor: Distributor::default(),
            origin: Origin { is_rdfxml: true, ..Origin::default() },
            batch: Batch::default(),
            counted: None,
        }
    }

    /// The scope of the innermost open element.
    #[inline]
    pub fn scope(&self) -> Scope {
        let outermost =
            || Scope { base: Span { start: 0, end: self.options.base.len() }, ..Scope::default() };
        self.frames.last().map_or_else(outermost, |frame| frame.scope)
    }

    pub fn fresh_node(&mut self) -> Held {
        self.fresh_nodes += 1;
        Term::Fresh(self.fresh_nodes - 1)
    }

    fn start(&mut self, element: &Element<'_>, faults: &mut Faults) -> Step {
        let parent = self.frames.last().map(|frame| frame.role);
        let (nodes, properties) = (self.nodes.len(), self.properties.len());
        self.frames.push(Frame { role: Role::Wrapper, scope: self.scope(), arena_length: self.arena.len() });
        if parent.is_some_and(|role| role != Role::Wrapper) {
            self.keep_prefixes(element);
        }
        let role = match parent {
            None | Some(Role::Wrapper) => self.doc(element, faults),
            Some(Role::Rdf) => self.node_element_list(element, faults),
            Some(Role::Node | Role::Resource) => self.property_elt_list(element, faults),
            Some(Role::Property) => self.inside_property(element, faults),
        };
        match (role, self.frames.last_mut()) {
            (Ok(Some(role)), Some(frame)) => frame.role = role,
            (Err(fault), _) if matches!(fault.error.kind(), ProblemKind::Limit | ProblemKind::NotRdf) => {
                return Err(fault);
            }
            (result, _) => {
                if let Err(fault) = result {
                    faults.recover(fault, "the element was left out");
                }
                self.nodes.truncate(nodes);
                self.properties.truncate(properties);
                self.close_frame();
                self.skipping = 1;
            }
        }
        self.forget_entities();
        self.check_size(self.arena.len() / 2, element.at)
    }

    fn end(&mut self, span: Range<u64>, faults: &mut Faults) -> Step {
        match self.frames.last().map(|frame| frame.role) {
            Some(Role::Node | Role::Resource) => self.end_node(),
            Some(Role::Property) => self.end_property(span.start, faults)?,
            Some(Role::Rdf | Role::Wrapper) | None => {}
        }
        let was_rdf = self.is_inside_rdf();
        self.close_frame();
        if was_rdf && !self.is_inside_rdf() {
            self.leave_rdf(span.end);
        }
        Ok(())
    }

    fn close_frame(&mut self) {
        if let Some(frame) = self.frames.pop() {
            self.arena.truncate(frame.arena_length);
        }
    }

    pub fn is_inside_rdf(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.role != Role::Wrapper)
    }

    /// What the innermost element may hold, if it is a property element.
    #[inline]
    pub fn content(&self) -> Option<Content> {
        self.frames.last().filter(|frame| frame.role == Role::Property)?;
        self.properties.last().map(|property| property.content)
    }

    #[inline]
    fn characters(&mut self, text: &str, at: u64, faults: &mut Faults) -> Step {
        let is_kept = match self.content() {
            Some(Content::Open { .. }) => true,
            Some(Content::Spoilt) => false,
            Some(Content::Empty { is_named, .. }) => self.text_in_empty_property(text, is_named, at, faults),
            _ => {
                if self.is_inside_rdf() && !chars::is_blank(text) {
                    stray::text_between_elements(text, at, faults);
                }
                false
            }
        };
        if is_kept {
            self.check_size(self.text.len() + text.len(), at)?;
            self.text.push_str(text);
        }
        Ok(())
    }

    #[inline]
    pub fn check_size(&self, size: usize, at: u64) -> Step {
        let limit = self.options.limits.value_size;
        if size > limit { Err(Fault::too_large(at, limit)) } else { Ok(()) }
    }
}

impl Handler for Machine {
    #[inline]
    fn event(&mut self, event: Event<'_>, span: Range<u64>, faults: &mut Faults) -> Step {
        if self.skipping > 0 {
            match event {
                Event::Start(_) | Event::LeftOut(_) => self.skipping += 1,
                Event::End(_) => self.skipping -= 1,
                _ => {}
            }
            return Ok(());
        }
        if let Some(literal) = &mut self.literal
            && !(literal.depth == 0 && matches!(event, Event::End(_) | Event::Incomplete))
            && !matches!(event, Event::Entity { .. } | Event::LeftOut(_))
        {
            literal.write(event);
            let size = literal.text.len();
            return self.check_size(size, span.start);
        }
        match event {
            Event::Start(element) if self.begins_markup(element, faults) => self.turn_into_markup(event),
            Event::Start(element) => self.start(element, faults)?,
            Event::End(_) => self.end(span, faults)?,
            Event::Text(text) => self.characters(text, span.start, faults)?,
            Event::Comment(text) => {
                self.set_aside(Aside::Comment, text);
                self.keep_comment(text);
            }
            Event::Instruction(instruction) => {
                self.set_aside(Aside::Instruction, instruction);
                self.keep_instruction(instruction);
            }
            Event::Entity { name, value, in_tag } => {
                self.keep_entity(name, value, in_tag.then_some(span.start))
            }
            Event::LeftOut(name) => self.left_out_element(name),
            Event::LeftOutAttribute(name) => self.left_out_attribute(name),
            Event::Incomplete => self.leave_out_literal(),
        }
        Ok(())
    }

    #[inline]
    fn wants_space(&self) -> bool {
        matches!(self.content(), Some(Content::Open { .. } | Content::Empty { .. } | Content::Literal(_)))
    }

    #[inline]
    fn fit(&self, element: Outline<'_>) -> Fit {
        self.fit_of(element)
    }

    /// An error page is better named as one than taken apart.
    fn wants_repair(&self) -> bool {
        !self.is_html || self.expects_rdf_element
    }

    /// A triple term is an index into the batch, so the batch stays until it has been used.
    #[inline]
    fn wants_pause(&self, faults: &Faults) -> bool {
        (self.batch.is_full() || faults.wants_pause()) && self.captures.is_empty()
    }
}
