//! From tokens to checked events: the well-formedness of a document as a whole.

mod outside;
mod repair;
mod scout;

use std::ops::Range;
use std::sync::Arc;

use quick_xml::events::Event as Section;

use super::dtd::AttributeLists;
use super::element::{Namespaces, Tag};
use super::entities::{Entities, Reference};
use super::token::{StartTag, Token};
use super::{Event, Fit, Handler, prolog};
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind};
use crate::util::bytes::has_byte;
use outside::Stage;
pub(super) use outside::truncated;
pub(super) use repair::recover;
pub(super) use scout::Scout;

#[derive(Debug)]
struct OpenElement {
    /// Where its name begins in `open_names`.
    name_start: usize,
    /// How many namespace bindings were in scope before its own.
    inherited_bindings: usize,
    at: u64,
    /// Whether some of its content was left out, or its end is a guess.
    is_incomplete: bool,
}

#[derive(Debug)]
pub(super) struct Markup {
    limits: Limits,
    stage: Stage,
    is_standalone: bool,
    /// Whether content after the outermost element has been reported.
    goes_on: bool,
    /// Whether the latest markup is the closing instruction of an XMP packet, or comments after that.
    pub is_after_packet: bool,
    open: Vec<OpenElement>,
    /// The names of the open elements, one after the other.
    open_names: String,
    namespaces: Namespaces,
    pub entities: Entities,
    attribute_lists: AttributeLists,
    tag: Tag,
    /// Whether `tag` holds the next start tag, which has waited for the scout.
    is_tag_read: bool,
    pub scout: Scout,
}

/// A token's text and surroundings.
pub(super) struct Source<'a> {
    pub text: &'a str,
    pub span: Range<u64>,
    /// Inside an entity: how many elements were open at its start. It may close none of them.
    pub entity_floor: Option<usize>,
}

impl Source<'_> {
    #[inline]
    fn is_in_entity(&self) -> bool {
        self.entity_floor.is_some()
    }
}

/// What the reader has to do after a token.
pub(super) enum Next {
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
            stage: Stage::Start,
            is_standalone: false,
            goes_on: false,
            is_after_packet: false,
            open: Vec::new(),
            open_names: String::new(),
            namespaces: Namespaces::new(),
            entities: Entities::new(limits),
            attribute_lists: AttributeLists::default(),
            tag: Tag::default(),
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

    /// Takes one token.
    #[inline(always)]
    pub fn token(
        &mut self,
        token: Token<'_>,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Next, Fault> {
        match token {
            Token::StartTag(tag) => return self.start(tag, true, &source, handler, faults),
            Token::ExpectedEndTag(name) if source.entity_floor != Some(self.open.len()) => {
                self.close(name, source.span, handler, faults)?;
            }
            Token::ExpectedEndTag(name) | Token::EndTag(name) => {
                return self.end(name, &source, handler, faults);
            }
            Token::Text | Token::Reference(_) if self.open.is_empty() => {
                self.text_outside(&source, handler, faults)?;
            }
            Token::Text => {
                check_text(source.text, source.span.start, faults);
                handler.event(Event::Text(source.text), source.span, faults)?;
            }
            Token::Reference(name) => return self.reference(name, source, handler, faults),
            Token::Section(section) => self.section(&section, source, handler, faults)?,
            Token::Doctype => self.doctype(&source, handler, faults)?,
            Token::Damaged(damage) => return self.damaged(*damage, &source, handler, faults),
        }
        Ok(Next::Continue)
    }

    #[cold]
    fn section(
        &mut self,
        section: &Section<'_>,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let at = source.span.start;
        match section {
            Section::CData(_) if self.open.is_empty() => self.text_outside(&source, handler, faults),
            Section::CData(text) => handler.event(Event::Text(text), source.span, faults),
            Section::Comment(text) => {
                prolog::comment(text, at, faults);
                handler.event(Event::Comment(text), source.span, faults)
            }
            Section::PI(instruction) => {
                if let Err(fault) = prolog::instruction(instruction, at, faults) {
                    return recover(fault, "it was left out", handler, faults);
                }
                self.watch_for_packet_end(instruction);
                handler.event(Event::Instruction(instruction), source.span, faults)
            }
            Section::Decl(declaration) => self.declaration(&declaration["xml".len()..], at, handler, faults),
            _ => Ok(()),
        }
    }

    /// Takes a start tag. `is_ended` says whether it has its `>`.
    #[inline(always)]
    fn start(
        &mut self,
        mut tag: StartTag<'_>,
        is_ended: bool,
        source: &Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Next, Fault> {
        self.read_attributes(tag, source, faults)?;
        let is_sound = is_ended && tag.name_extent.is_checked && !self.tag.has_flaws();
        if !is_sound
            && let Some(next) = self.classify_doubtful_tag(&mut tag, is_ended, source, handler, faults)?
        {
            return Ok(next);
        }
        let is_suspect = handler.fit(self.tag.outline(tag)) != Fit::Good || self.may_lack_slash(tag);
        if is_suspect && let Some(next) = self.close_unclosed_parents(tag, source, handler, faults)? {
            return Ok(next);
        }
        self.open_element(tag, is_ended, source, handler, faults)?;
        if tag.is_empty {
            self.close(tag.name(), source.span.clone(), handler, faults)?;
        }
        Ok(Next::Continue)
    }

    #[inline(always)]
    fn read_attributes(
        &mut self,
        tag: StartTag<'_>,
        source: &Source<'_>,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        if std::mem::take(&mut self.is_tag_read) {
            return Ok(());
        }
        let at = source.span.start;
        let before = "<".len() + tag.name_extent.length;
        let offset = |inside: usize| if source.is_in_entity() { at } else { at + (before + inside) as u64 };
        self.tag.read(tag.attributes(), offset, &mut self.entities, faults)
    }

    /// An end tag that lacks its slash looks like a child with its parent's name.
    #[inline(always)]
    fn may_lack_slash(&self, tag: StartTag<'_>) -> bool {
        let is_bare_name = tag.content.len() == tag.name_extent.length && !tag.is_empty;
        is_bare_name && tag.content == self.open_name()
    }

    #[inline(always)]
    fn open_element(
        &mut self,
        tag: StartTag<'_>,
        is_ended: bool,
        source: &Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let (at, name) = (source.span.start, tag.name());
        if self.open.is_empty() {
            self.begin_root(at, handler, faults)?;
        }
        if self.open.len() >= self.limits.depth {
            let message = format!("elements nest deeper than the limit of {}", self.limits.depth);
            return Err(Fault::limit(at, message));
        }
        let inherited_bindings = self.namespaces.bindings.len();
        let name_start = self.open_names.len();
        self.open.push(OpenElement { name_start, inherited_bindings, at, is_incomplete: !is_ended });
        self.open_names.push_str(name);

        if !self.attribute_lists.is_empty()
            && let Some(list) = self.attribute_lists.get(name)
        {
            self.tag.complete(list, at, &mut self.entities, faults)?;
        }
        self.tag.resolve(&mut self.namespaces);
        for used in &self.tag.entities_used {
            let name = self.entities.name(used.entity);
            let value = self.entities.get(used.entity).plain.as_deref();
            handler.event(Event::Entity { name, value }, used.at..used.at, faults)?;
        }
        match self.tag.element(tag, at, &self.namespaces, inherited_bindings) {
            Some(element) if !self.tag.has_flaws() => {
                handler.event(Event::Start(&element), source.span.clone(), faults)
            }
            _ => self.start_with_flaws(tag, inherited_bindings, source, handler, faults),
        }
    }

    #[inline(always)]
    fn close(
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
            self.stage = Stage::Epilogue;
        } else {
            self.namespaces.truncate(open.inherited_bindings);
        }
        if open.is_incomplete {
            handler.event(Event::Incomplete, span.clone(), faults)?;
        }
        handler.event(Event::End(name), span, faults)
    }

    fn reference(
        &mut self,
        name: &str,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Next, Fault> {
        let at = source.span.start;
        let mut buffer = [0; 4];
        let text = match self.entities.resolve(name, !source.is_in_entity(), at, faults)? {
            Reference::Char(c) => c.encode_utf8(&mut buffer),
            Reference::Broken => source.text,
            Reference::Entity(id) => {
                let entity = self.entities.get(id);
                let value = entity.plain.as_deref();
                handler.event(Event::Entity { name, value }, source.span.clone(), faults)?;
                let Some(value) = value else {
                    return Ok(entity.text.clone().map_or(Next::Continue, Next::Entity));
                };
                check_text(value, at, faults);
                value
            }
        };
        handler.event(Event::Text(text), source.span, faults)?;
        Ok(Next::Continue)
    }
}

#[inline]
fn check_text(text: &str, at: u64, faults: &mut Faults) {
    if has_byte(text, |b| b == b']') && text.contains("]]>") {
        faults.tolerate(ProblemKind::NotWellFormed, at, "write it as ]]&gt;", || {
            "text holds \"]]>\", which XML forbids".into()
        });
    }
}
