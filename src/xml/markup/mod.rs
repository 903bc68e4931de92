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
struct Open {
    name_start: usize,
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
    open: Vec<Open>,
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

    /// `is_ended` says whether the tag has its `>`.
    fn start(
        &mut self,
        mut tag: StartTag<'_>,
        is_ended: bool,
        source: &Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Next, Fault> {
        let (at, name) = (source.span.start, tag.name());
        if !std::mem::take(&mut self.is_tag_read) {
            let offset = |inside: usize| {
                at + if source.entity_floor.is_some() { 0 } else { (1 + name.len() + inside) as u64 }
            };
            self.tag.read(tag.attributes(), offset, &mut self.entities, faults)?;
        }
        let is_sound = is_ended && tag.scan.is_checked && !self.tag.has_flaws();
        if !is_sound && let Some(next) = self.weigh_tag(&mut tag, is_ended, source, handler, faults)? {
            return Ok(next);
        }
        // An end tag that lacks its slash looks like a child with its parent's name.
        let is_suspect = handler.fit(self.tag.outline(tag)) != Fit::Good
            || (tag.content == self.open_name() && !tag.is_empty);
        if is_suspect && let Some(next) = self.close_unclosed_parents(tag, source, handler, faults)? {
            return Ok(next);
        }
        if self.open.is_empty() {
            self.begin_root(at, handler, faults)?;
        }
        if self.open.len() >= self.limits.depth {
            return Err(Fault::limit(
                at,
                format!("elements nest deeper than the limit of {}", self.limits.depth),
            ));
        }
        let inherited_bindings = self.namespaces.bindings.len();
        self.open.push(Open {
            name_start: self.open_names.len(),
            inherited_bindings,
            at,
            is_incomplete: !is_ended,
        });
        self.open_names.push_str(name);
        if !self.attribute_lists.is_empty()
            && let Some(list) = self.attribute_lists.get(name)
        {
            self.tag.complete(list, at, &mut self.entities, faults)?;
        }
        self.tag.resolve(&mut self.namespaces);
        for &(index, at) in &self.tag.entities_used {
            let entity = &self.entities.all[index];
            handler.event(
                Event::Entity { name: &entity.name, value: entity.plain.as_deref(), in_tag: true },
                at..at,
                faults,
            )?;
        }
        match self.tag.element(tag, at, &self.namespaces, inherited_bindings) {
            Some(element) if !self.tag.has_flaws() => {
                handler.event(Event::Start(&element), source.span.clone(), faults)?;
            }
            _ => self.start_with_flaws(tag, inherited_bindings, source, handler, faults)?,
        }
        if tag.is_empty {
            self.close(name, source.span.clone(), handler, faults)?;
        }
        Ok(Next::Continue)
    }

    #[inline]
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
        let mut buffer = [0; 4];
        let text =
            match self.entities.resolve(name, source.entity_floor.is_none(), source.span.start, faults)? {
                Reference::Char(c) => c.encode_utf8(&mut buffer),
                Reference::Broken => source.text,
                Reference::Entity(index) => {
                    let entity = &self.entities.all[index];
                    handler.event(
                        Event::Entity { name, value: entity.plain.as_deref(), in_tag: false },
                        source.span.clone(),
                        faults,
                    )?;
                    let Some(value) = &entity.plain else {
                        return Ok(entity.text.clone().map_or(Next::Continue, Next::Entity));
                    };
                    check_text(value, source.span.start, faults);
                    value
                }
            };
        handler.event(Event::Text(text), source.span, faults).map(|()| Next::Continue)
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
