//! Hands each XML event to the production that is open.

use std::ops::Range;

use super::machine::{Aside, Machine, Reading};
use super::observer::Observer;
use super::open::{ElementRole, Expected};
use super::stray;
use crate::diagnostics::{Faults, ProblemKind};
use crate::source::Kind;
use crate::xml::{Element, Event, Fit, Handler, UnresolvedTag, chars};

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
                if self.outside.blocks == 0 {
                    self.details.keep_instruction(instruction);
                }
                self.observer.leaf(Kind::Comment, span, self.output.asserted);
            }
            Event::Entity { name, value } => {
                self.observer.entity(name, value);
                match value {
                    _ if self.value.literal.is_some() => {}
                    Some(text) => self.details.keep_entity(name, text),
                    None => self.observer.leaf(Kind::Entity, span, self.output.asserted),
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
            Some(Expected::Open { .. } | Expected::Empty { .. } | Expected::Literal(_))
        )
    }

    #[inline]
    fn fit(&self, element: UnresolvedTag<'_>) -> Fit {
        self.fit_of(element)
    }

    /// An error page is better named as one than taken apart.
    fn wants_repair(&self) -> bool {
        !self.outside.is_html || self.outside.expects_rdf_element
    }

    /// A triple term is an index into the batch, so the batch stays until it has been used.
    #[inline]
    fn holds_offsets(&self) -> bool {
        !self.output.batch.offsets.is_empty() && !self.output.is_capturing()
    }

    fn wants_pause(&self, faults: &Faults) -> bool {
        let is_full = self.output.is_full() || self.observer.is_full();
        (is_full || faults.wants_pause()) && !self.output.is_capturing()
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

impl<O: Observer> Machine<O> {
    fn start(&mut self, element: &Element<'_>, span: Range<u64>, faults: &mut Faults) -> Reading {
        let parent = self.open.role();
        let nodes = self.open.nodes.len();
        let properties = self.open.properties.len();
        self.output.latest_tag = self.output.latest_tag.map(|_| span.start);
        self.observer.start_tag(element, span, self.output.asserted);
        self.open.push_frame(self.arena.len());
        if parent.is_some_and(|role| role != ElementRole::Wrapper) {
            self.details.keep_prefixes(element);
        }
        let role = match parent {
            None | Some(ElementRole::Wrapper) => self.doc(element, faults),
            Some(ElementRole::Rdf) => self.node_element_list(element, faults),
            Some(ElementRole::Node | ElementRole::Resource) => self.property_elt_list(element, faults),
            Some(ElementRole::Property) => self.inside_property(element, faults),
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
            Some(ElementRole::Node | ElementRole::Resource) => drop(self.open.nodes.pop()),
            Some(ElementRole::Property) => self.end_property(span.start, faults)?,
            Some(ElementRole::Rdf | ElementRole::Wrapper) | None => {}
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
            Some(Expected::Open { .. }) => true,
            Some(Expected::Invalid) => false,
            Some(Expected::Empty { is_named, .. }) => self.text_in_empty_property(text, is_named, at, faults),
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
}

/// What the grammar adds to the repair of ill-formed XML. The reader has reported each fault; here it is
/// kept from turning into a triple that the author did not mean.
impl<O: Observer> Machine<O> {
    /// An element whose name cannot be resolved.
    #[cold]
    fn left_out_element(&mut self, name: &str) {
        if !self.open.is_inside_rdf() && local_part(name) != "RDF" {
            // The RDF inside a wrapper does not depend on the wrapper's name.
            self.open.push_frame(self.arena.len());
            return;
        }
        self.open.skipping = 1;
        match self.open.content() {
            Some(Expected::Open { .. }) => self.open.expect(Expected::Invalid),
            Some(Expected::Triple) => {
                let _ = self.output.end_capture();
                self.open.expect(Expected::Invalid);
            }
            // A blank node holds the member's place.
            Some(Expected::Collection { list, last_cell }) => {
                let member = self.output.fresh_node();
                self.append_to_list(member, list, last_cell);
            }
            // The members that follow keep their numbers.
            None if local_part(name) == "li" => {
                if let Some(node) = self.open.nodes.last_mut() {
                    node.items += 1;
                }
            }
            _ => {}
        }
    }

    /// Without one of these attributes, a property's value would be taken for text.
    #[cold]
    fn left_out_attribute(&mut self, name: &str) {
        let gives_value = matches!(local_part(name), "resource" | "nodeID" | "parseType");
        if gives_value && matches!(self.open.content(), Some(Expected::Open { .. })) {
            self.open.expect(Expected::Invalid);
        }
    }

    /// Leaves out the innermost property, if its value is text.
    #[cold]
    fn leave_out_literal(&mut self) {
        if matches!(self.open.content(), Some(Expected::Open { .. } | Expected::Literal(_))) {
            self.value.literal = None;
            self.open.expect(Expected::Invalid);
        }
    }

    /// Whether an element looks as if its parent should have ended before it. Names are not resolved
    /// yet, so this goes by the usual prefix.
    #[inline]
    fn fit_of(&self, element: UnresolvedTag<'_>) -> Fit {
        let is_node = || element.qualified == "rdf:Description" || element.has("rdf:about");
        let is_property =
            || ["rdf:resource", "rdf:datatype", "rdf:parseType"].iter().any(|name| element.has(name));
        let is_doubtful = match self.open.role() {
            None | Some(ElementRole::Wrapper) => false,
            _ if self.open.skipping > 0 => is_node(),
            _ if self.value.literal.is_none() && element.qualified == "rdf:RDF" => return Fit::Impossible,
            Some(ElementRole::Rdf) => false,
            Some(ElementRole::Node | ElementRole::Resource) if is_node() => return Fit::Impossible,
            Some(ElementRole::Node | ElementRole::Resource) => element.has("rdf:ID") || element.has("about"),
            Some(ElementRole::Property) => match self.open.content() {
                Some(Expected::Open { datatype: None }) if chars::is_blank(&self.value.text) => is_property(),
                Some(Expected::Collection { .. } | Expected::Literal(_) | Expected::Triple) => is_property(),
                _ => true,
            },
        };
        if is_doubtful { Fit::Doubtful } else { Fit::Good }
    }
}

fn local_part(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}
