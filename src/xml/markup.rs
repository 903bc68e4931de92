//! From tokens to checked events: the well-formedness of a document as a whole.

use std::ops::Range;
use std::sync::Arc;

use quick_xml::events::Event as Section;

use super::dtd::{AttributeLists, Dtd};
use super::element::{self, TagBuffer};
use super::entities::{self, Entities, Reference};
use super::namespaces::Namespaces;
use super::scout::{Fate, NEAREST, Scout};
use super::token::{Damage, StartTag, Token};
use super::{Event, Fit, Handler, chars, prolog};
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind, quoted};
use crate::util::bytes::has_byte;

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
    phase: Phase,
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
    tag: TagBuffer,
    /// Whether `tag` holds the next start tag, which has waited for the scout.
    is_tag_read: bool,
    pub scout: Scout,
}

/// A token's text and surroundings.
pub(super) struct TokenText<'a> {
    pub text: &'a str,
    pub span: Range<u64>,
    /// Inside an entity: how many elements were open at its start. It may close none of them.
    pub entity_floor: Option<usize>,
}

impl TokenText<'_> {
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
            self.phase = Phase::Epilogue;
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
}

#[inline]
fn check_text(text: &str, at: u64, faults: &mut Faults) {
    if has_byte(text, |b| b == b']') && text.contains("]]>") {
        faults.tolerate(ProblemKind::NotWellFormed, at, "write it as ]]&gt;", || {
            "text holds \"]]>\", which XML forbids".into()
        });
    }
}

// What may stand before the outermost element, and after it.

/// How far the document has come.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Phase {
    Start,
    AfterDeclaration,
    AfterDoctype,
    Root,
    Epilogue,
}

impl Markup {
    /// `content` is all between `<?xml` and `?>`.
    fn declaration(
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
    fn doctype(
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
    fn begin_root(&mut self, at: u64, handler: &impl Handler, faults: &mut Faults) -> Result<(), Fault> {
        if self.phase == Phase::Epilogue {
            self.go_on_after_root(at, handler, faults)?;
        }
        self.phase = Phase::Root;
        Ok(())
    }

    #[cold]
    fn text_outside(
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

    fn watch_for_packet_end(&mut self, instruction: &str) {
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

pub(super) fn truncated(at: u64, inside: &str) -> Fault {
    let help =
        "the file was probably cut off, or a closing quote or tag is missing: get a whole copy, or close it";
    Fault::new(ProblemKind::Truncated, at, format!("the input ends inside {inside}"), help)
}

// Ill-formed tags. Each is reported once, and read so that the least is lost and the events still nest.

const END_TAG_HELP: &str = "an end tag is missing or misspelt, or a \"/>\" lacks its slash";
const CLOSED_HERE: &str = "that element was closed here, without any text that it held";

/// Reports a fault that the reader can go past, or returns it if the handler has no use for the rest.
pub(super) fn recover(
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

impl Markup {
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

    /// Decides what a doubtful start tag is. `None` means that it does begin an element.
    #[cold]
    fn classify_doubtful_tag(
        &mut self,
        tag: &mut StartTag<'_>,
        is_ended: bool,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Option<Next>, Fault> {
        let at = source.span.start;
        let has_name = chars::is_qualified_name(tag.name());
        if !has_name && self.phase < Phase::Root {
            // This is hardly XML. It may be an IRI in Turtle.
            return Err(element::bad_name(tag.name(), at));
        }
        // "a <b and c> d" in text looks like a tag, but has no sound attribute.
        let is_odd = !has_name || (tag.name_extent.local == 0 && self.tag.has_flaws());
        let may_be_text = is_odd && !self.tag.has_attributes();
        if is_ended && !may_be_text {
            return Ok(None);
        }
        let fate = if tag.is_empty || source.is_in_entity() {
            Some(Fate::Closed)
        } else {
            self.scout.fate(tag.name(), at, at)
        };
        let Some(fate) = fate else { return Ok(Some(self.wait_for_scout())) };
        let is_iri = !has_name && tag.attributes().starts_with('/') && !source.is_in_entity();
        if may_be_text && (is_iri || fate == Fate::Unclosed) && !self.open.is_empty() {
            bare_less_than(source, handler, faults)?;
            return Ok(Some(Next::AfterLessThan));
        }
        if !is_ended {
            tag.is_empty |= fate == Fate::Unclosed && !self.open.is_empty();
            self.tag.blame_missing_end(at);
        }
        Ok(None)
    }

    /// Closes the elements that have no end tag, and that `tag` has no place in. `None` means that the
    /// tag's element is still to begin.
    #[cold]
    fn close_unclosed_parents(
        &mut self,
        tag: StartTag<'_>,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Option<Next>, Fault> {
        let at = source.span.start;
        while !self.open.is_empty() && !source.is_in_entity() {
            let Some(fate) = self.fate_of_innermost(at) else { return Ok(Some(self.wait_for_scout())) };
            let fit = handler.fit(self.tag.unresolved(tag));
            let is_unclosed = match fate {
                Fate::Closed => false,
                Fate::Unclosed => true,
                Fate::OpenAtEnd => fit == Fit::Impossible,
                Fate::Unknown => fit == Fit::Impossible && self.open.len() > 1,
            };
            // If neither the parent nor this namesake of it is ever closed, then the one ends the other.
            let lacks_slash = is_unclosed
                && tag.content == self.open_name()
                && self.scout.fate(tag.name(), at, at) == Some(Fate::Unclosed);
            if lacks_slash {
                let message = format!("the end tag of {} lacks its slash", quoted(tag.name()));
                let fault = Fault::ill_formed(at, message, "begin it with \"</\"");
                recover(fault, "it was read as if it had one", handler, faults)?;
                self.close(tag.name(), source.span.clone(), handler, faults)?;
                return Ok(Some(Next::Continue));
            }
            if !is_unclosed || fit == Fit::Good {
                break;
            }
            let message = format!(
                "this tag begins {}, but {} is still open",
                quoted(tag.name()),
                quoted(self.open_name())
            );
            recover(Fault::ill_formed(at, message, END_TAG_HELP), CLOSED_HERE, handler, faults)?;
            self.close_down_to(self.open.len() - 1, at, handler, faults)?;
        }
        Ok(None)
    }

    /// Begins an element whose start tag has flaws, or whose name cannot be resolved.
    #[cold]
    fn start_with_flaws(
        &mut self,
        tag: StartTag<'_>,
        inherited_bindings: usize,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let at = source.span.start;
        let span = source.span.clone();
        let flaws = self.tag.take_flaws();
        let element = self.tag.element(tag, at, &self.namespaces, inherited_bindings);
        if element.is_none()
            && let Some(fault) = self.tag.name_fault(tag.name(), at)
        {
            recover(fault, "the element was left out", handler, faults)?;
        } else {
            for (fault, outcome) in flaws.faults {
                recover(fault, outcome, handler, faults)?;
            }
        }
        let Some(element) = element else {
            if self.open.len() == 1 {
                self.tag.lose_prefix_of(tag.name());
            }
            return handler.event(Event::LeftOut(tag.name()), span, faults);
        };
        handler.event(Event::Start(&element), span.clone(), faults)?;
        for name in &flaws.left_out {
            handler.event(Event::LeftOutAttribute(name), span.clone(), faults)?;
        }
        Ok(())
    }

    /// An end tag that may not be the expected one.
    #[cold]
    fn end(
        &mut self,
        name: &str,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Next, Fault> {
        let at = source.span.start;
        let span = source.span.clone();
        let depth = self.depth_of(name).filter(|&depth| depth >= source.entity_floor.unwrap_or(0));
        if depth.is_some_and(|depth| depth + 1 == self.open.len()) {
            self.close(name, span, handler, faults)?;
            return Ok(Next::Continue);
        }
        let open_name = self.open_name().to_owned();
        let state = if self.may_close(source) {
            format!("{} is still open", quoted(&open_name))
        } else {
            "no element is open".into()
        };
        let fault =
            Fault::ill_formed(at, format!("this tag ends {}, but {state}", quoted(name)), END_TAG_HELP);
        if let Some(depth) = depth {
            recover(fault, CLOSED_HERE, handler, faults)?;
            self.close_down_to(depth + 1, at, handler, faults)?;
            self.close(name, span, handler, faults)?;
            return Ok(Next::Continue);
        }
        let fate = if source.is_in_entity() { Some(Fate::Closed) } else { self.fate_of_innermost(at) };
        let is_misspelt = match fate {
            None => return Ok(Next::Scout),
            Some(Fate::Unknown) => self.open.len() > 1,
            Some(fate) => fate != Fate::Closed,
        };
        if is_misspelt {
            recover(fault, "it was read as that element's end tag", handler, faults)?;
            self.close(&open_name, span, handler, faults)?;
        } else {
            recover(fault, "the tag was left out", handler, faults)?;
        }
        Ok(Next::Continue)
    }

    /// The depth of the innermost open element with this name. Only the nearest ones and the outermost
    /// are searched, or stray end tags in a deep document would take quadratic time.
    pub fn depth_of(&self, name: &str) -> Option<usize> {
        if self.open.is_empty() {
            return None;
        }
        let nearest = (0..self.open.len()).rev().take(NEAREST);
        nearest.chain([0]).find(|&depth| self.name_at(depth) == name)
    }

    /// Ends the elements that have no end tags, until `depth` are open.
    pub fn close_down_to(
        &mut self,
        depth: usize,
        at: u64,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        while self.open.len() > depth {
            self.mark_incomplete();
            let name = self.open_name().to_owned();
            self.close(&name, at..at, handler, faults)?;
        }
        Ok(())
    }

    /// Notes that some of the innermost element's content is lost.
    pub fn mark_incomplete(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.is_incomplete = true;
        }
    }

    fn may_close(&self, source: &TokenText<'_>) -> bool {
        self.open.len() > source.entity_floor.unwrap_or(0)
    }

    fn fate_of_innermost(&self, now: u64) -> Option<Fate> {
        match self.open.last() {
            Some(open) => self.scout.fate(self.open_name(), open.at, now),
            None => Some(Fate::Closed),
        }
    }

    fn wait_for_scout(&mut self) -> Next {
        self.is_tag_read = true;
        Next::Scout
    }
}

fn bare_less_than(
    source: &TokenText<'_>,
    handler: &mut impl Handler,
    faults: &mut Faults,
) -> Result<(), Fault> {
    let at = source.span.start;
    let fault = Fault::ill_formed(at, "this \"<\" begins no tag", "write it as &lt;");
    if !handler.wants_space() {
        return recover(fault, "it was left out", handler, faults);
    }
    recover(fault, "it was kept as text", handler, faults)?;
    handler.event(Event::Text("<"), at..source.span.end.min(at + 1), faults)
}
