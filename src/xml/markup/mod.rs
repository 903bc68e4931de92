//! From tokens to checked events: the well-formedness of a document as a whole.
//!
//! Each token is taken here. `state` has what is open, and `repair` settles the tags that are amiss.

mod repair;
mod state;

use quick_xml::events::Event as Section;

use super::entities::{self, Reference};
use super::token::{Damage, StartTag, Token};
use super::{Event, Fit, Handler, prolog};
use crate::diagnostics::{Fault, Faults, ProblemKind};
use crate::util::bytes::has_byte;
use repair::bare_less_than;
use state::OpenElement;
pub(super) use state::{Markup, Next, TokenText, recover, truncated};

impl Markup {
    /// Takes one token.
    #[inline(always)]
    pub fn token(
        &mut self,
        token: Token<'_>,
        source: TokenText<'_>,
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
        source: TokenText<'_>,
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
        source: &TokenText<'_>,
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
        let is_suspect = handler.fit(self.tag.unresolved(tag)) != Fit::Good || self.may_lack_slash(tag);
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
        source: &TokenText<'_>,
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
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let at = source.span.start;
        let name = tag.name();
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

    fn reference(
        &mut self,
        name: &str,
        source: TokenText<'_>,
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

    #[cold]
    fn damaged(
        &mut self,
        damage: Damage<'_>,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Next, Fault> {
        let at = source.span.start;
        match damage {
            Damage::BareAmpersand | Damage::BareLessThan if self.open.is_empty() => {
                self.text_outside(source, handler, faults)?;
            }
            Damage::BareAmpersand => {
                faults.recover(entities::bare_ampersand(at), "it was kept as text");
                handler.event(Event::Text(source.text), source.span.clone(), faults)?;
            }
            Damage::BareLessThan => bare_less_than(source, handler, faults)?,
            Damage::StartTag(tag) => return self.start(tag, true, source, handler, faults),
            Damage::UnendedStartTag(tag) => return self.start(tag, false, source, handler, faults),
            Damage::EndTag(name) if name == self.open_name() && self.may_close(source) => {
                let help = "an end tag holds only a name, and ends with \">\"";
                let fault = Fault::ill_formed(at, "this end tag is malformed", help);
                recover(fault, "it was read as if it were whole", handler, faults)?;
                self.close(name, source.span.clone(), handler, faults)?;
            }
            Damage::EndTag(name) => return self.end(name, source, handler, faults),
            Damage::Section => {
                let help = "a comment is <!-- … -->, a CDATA section <![CDATA[ … ]]> and an instruction <? … ?>; \
                            in text, write \"<\" as &lt;";
                let fault = Fault::ill_formed(at, "this markup is malformed, or is never closed", help);
                recover(fault, "it was left out", handler, faults)?;
                self.mark_incomplete();
            }
            Damage::UnendedDoctype => self.doctype(source, handler, faults)?,
        }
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
