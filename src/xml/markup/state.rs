//! What is open at one point of a document, and what may stand around its outermost element.

use std::ops::Range;
use std::sync::Arc;

use crate::diagnostics::{Fault, Faults, Limits, ProblemKind, quoted};
use crate::xml::dtd::{AttributeLists, Dtd};
use crate::xml::element::TagBuffer;
use crate::xml::entities::Entities;
use crate::xml::namespaces::Namespaces;
use crate::xml::scout::Scout;
use crate::xml::{Event, Handler, chars, prolog};

#[derive(Debug)]
pub(super) struct OpenElement {
    /// Where its name begins in `open_names`.
    pub name_start: usize,
    /// How many namespace bindings were in scope before its own.
    pub inherited_bindings: usize,
    pub at: u64,
    /// Whether some of its content was left out, or its end is a guess.
    pub is_incomplete: bool,
}

#[derive(Debug)]
pub(in crate::xml) struct Markup {
    pub(super) limits: Limits,
    pub(super) phase: Phase,
    is_standalone: bool,
    /// Whether content after the outermost element has been reported.
    goes_on: bool,
    /// Whether the latest markup is the closing instruction of an XMP packet, or comments after that.
    pub is_after_packet: bool,
    pub(super) open: Vec<OpenElement>,
    /// The names of the open elements, one after the other.
    pub(super) open_names: String,
    pub(super) namespaces: Namespaces,
    pub entities: Entities,
    pub(super) attribute_lists: AttributeLists,
    pub(super) tag: TagBuffer,
    /// Whether `tag` holds the next start tag, which has waited for the scout.
    pub(super) is_tag_read: bool,
    pub scout: Scout,
}

/// A token's text and surroundings.
pub(in crate::xml) struct TokenText<'a> {
    pub text: &'a str,
    pub span: Range<u64>,
    /// Inside an entity: how many elements were open at its start. It may close none of them.
    pub entity_floor: Option<usize>,
}

impl TokenText<'_> {
    #[inline]
    pub fn is_in_entity(&self) -> bool {
        self.entity_floor.is_some()
    }
}

/// What the reader has to do after a token.
pub(in crate::xml) enum Next {
    Continue,
    /// Read this entity's text.
    Entity(Arc<str>),
    /// Send the scout ahead, and offer the token again.
    Scout,
    /// Go on after the token's `<`, which was only text.
    AfterLessThan,
}

impl Markup {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            phase: Phase::Start,
            is_standalone: false,
            goes_on: false,
            is_after_packet: false,
            open: Vec::new(),
            open_names: String::new(),
            namespaces: Namespaces::new(),
            entities: Entities::new(limits),
            attribute_lists: AttributeLists::default(),
            tag: TagBuffer::default(),
            is_tag_read: false,
            scout: Scout::default(),
        }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The name of the innermost open element.
    #[inline]
    pub fn open_name(&self) -> &str {
        self.open.last().map_or("", |open| &self.open_names[open.name_start..])
    }

    /// The name of the open element that has `depth` others around it.
    pub fn name_at(&self, depth: usize) -> &str {
        let start = |depth: usize| self.open.get(depth).map_or(self.open_names.len(), |open| open.name_start);
        &self.open_names[start(depth)..start(depth + 1)]
    }

    #[inline(always)]
    pub(super) fn close(
        &mut self,
        name: &str,
        span: Range<u64>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        self.open_names.truncate(open.name_start);
        if self.open.is_empty() {
            // Its prefixes stay, for the elements that follow if its end tag has come too early.
            self.phase = Phase::Epilogue;
        } else {
            self.namespaces.truncate(open.inherited_bindings);
        }
        if open.is_incomplete {
            handler.event(Event::Incomplete, span.clone(), faults)?;
        }
        handler.event(Event::End(name), span, faults)
    }
}

/// Reports a fault that the reader can go past, or returns it if the handler has no use for the rest.
pub(in crate::xml) fn recover(
    fault: Fault,
    outcome: &'static str,
    handler: &impl Handler,
    faults: &mut Faults,
) -> Result<(), Fault> {
    if !handler.wants_repair() {
        return Err(fault);
    }
    faults.recover(fault, outcome);
    Ok(())
}

// What may stand before the outermost element, and after it.

/// How far the document has come.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Phase {
    Start,
    AfterDeclaration,
    AfterDoctype,
    Root,
    Epilogue,
}

impl Markup {
    /// `content` is all between `<?xml` and `?>`.
    pub(super) fn declaration(
        &mut self,
        content: &str,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        match self.phase {
            Phase::Start => {
                if at > 0 {
                    let help = "move it to the very beginning";
                    faults.tolerate(ProblemKind::MisplacedDeclaration, at, help, || {
                        "the XML declaration is not the first thing in the file".into()
                    });
                }
                self.phase = Phase::AfterDeclaration;
            }
            Phase::Epilogue => self.begin_further_document(at, handler, faults)?,
            _ => {
                let help = "two documents were probably joined: keep them in files of their own";
                let fault = Fault::ill_formed(at, "an XML declaration stands inside the document", help);
                return recover(fault, "it was left out", handler, faults);
            }
        }
        self.is_standalone = prolog::declaration(content, at, faults);
        Ok(())
    }

    #[cold]
    pub(super) fn doctype(
        &mut self,
        source: &TokenText<'_>,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let at = source.span.start;
        match self.phase {
            Phase::Start | Phase::AfterDeclaration => self.phase = Phase::AfterDoctype,
            Phase::Epilogue => self.begin_further_document(at, handler, faults)?,
            Phase::AfterDoctype | Phase::Root => {
                let help = "a document has one, before its first element";
                let fault = Fault::ill_formed(at, "a DOCTYPE cannot stand here", help);
                return recover(fault, "it was left out", handler, faults);
            }
        }
        let dtd = Dtd::new(&mut self.entities, &mut self.attribute_lists, self.is_standalone, faults);
        let passed = dtd.doctype(source.text, source.span.end)?;
        self.entities.sum_costs();
        for fault in passed {
            recover(fault, "the rest of the DOCTYPE was read", handler, faults)?;
        }
        Ok(())
    }

    #[cold]
    pub(super) fn begin_root(
        &mut self,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        if self.phase == Phase::Epilogue {
            self.go_on_after_root(at, handler, faults)?;
        }
        self.phase = Phase::Root;
        Ok(())
    }

    #[cold]
    pub(super) fn text_outside(
        &mut self,
        source: &TokenText<'_>,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let Some(skip) = source.text.find(|c| !chars::is_space(c)) else { return Ok(()) };
        let at = source.span.start + skip as u64;
        match self.phase {
            Phase::Epilogue => self.go_on_after_root(at, handler, faults),
            Phase::Start => {
                let help =
                    "it is probably in another format, such as Turtle, or has stray text at its beginning";
                Err(Fault::new(ProblemKind::NotRdf, at, "the input does not begin as XML does", help))
            }
            _ => {
                let fault = Fault::ill_formed(at, "text stands before the outermost element", "remove it");
                recover(fault, "it was left out", handler, faults)
            }
        }
    }

    /// A document that is joined to another inherits nothing from it.
    fn begin_further_document(
        &mut self,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        self.namespaces = Namespaces::new();
        self.attribute_lists = AttributeLists::default();
        self.entities.forget_declarations();
        self.go_on_after_root(at, handler, faults)
    }

    fn go_on_after_root(
        &mut self,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        self.is_after_packet = false;
        if self.goes_on {
            return Ok(());
        }
        self.goes_on = true;
        let help = "two documents were probably joined, or an end tag comes too early";
        let fault =
            Fault::ill_formed(at, "the document goes on after the end of its outermost element", help);
        recover(fault, "further elements were read, and text outside them was left out", handler, faults)
    }

    pub(super) fn watch_for_packet_end(&mut self, instruction: &str) {
        let mut words = instruction.split(|c| chars::is_space(c) || c == '=').filter(|word| !word.is_empty());
        if self.phase == Phase::Epilogue && words.next() == Some("xpacket") {
            self.is_after_packet = words.next() == Some("end");
        }
    }

    /// Checks that the input may end here.
    pub fn finish(&self, at: u64) -> Result<(), Fault> {
        if !self.open.is_empty() {
            return Err(truncated(at, &format!("the element {}", quoted(self.open_name()))));
        }
        if self.phase == Phase::Epilogue {
            return Ok(());
        }
        let message = if at == 0 { "the input is empty" } else { "the input has no element" };
        let help = "a download or export has probably failed: make the file again";
        Err(Fault::new(ProblemKind::NotRdf, at, message, help))
    }
}

pub(in crate::xml) fn truncated(at: u64, inside: &str) -> Fault {
    let help =
        "the file was probably cut off, or a closing quote or tag is missing: get a whole copy, or close it";
    Fault::new(ProblemKind::Truncated, at, format!("the input ends inside {inside}"), help)
}
