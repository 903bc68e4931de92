//! From tokens to checked events: the well-formedness of a document as a whole.

use std::ops::Range;
use std::sync::Arc;

use quick_xml::events::Event as Other;

use super::dtd::{AttributeLists, Dtd};
use super::element::Tag;
use super::entities::{self, Entities, Reference};
use super::faults::{Fault, Faults};
use super::namespaces::Namespaces;
use super::token::{Scan, Token};
use super::{Event, Handler, chars, prolog};
use crate::bytes::has_byte;
use crate::limits::Limits;
use crate::problem::{ProblemKind, quoted};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Stage {
    Start,
    AfterDeclaration,
    AfterDoctype,
    Root,
    Epilogue,
}

#[derive(Debug)]
struct Open {
    name_start: usize,
    inherited_bindings: usize,
}

#[derive(Debug)]
pub(super) struct Markup {
    limits: Limits,
    stage: Stage,
    is_standalone: bool,
    open: Vec<Open>,
    open_names: String,
    namespaces: Namespaces,
    pub entities: Entities,
    attribute_lists: AttributeLists,
    tag: Tag,
}

/// A token's text and surroundings.
pub(super) struct Source<'a> {
    pub text: &'a str,
    pub span: Range<u64>,
    /// Inside an entity: how many elements were open at its start. It may close none of them.
    pub entity_floor: Option<usize>,
}

impl Markup {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            stage: Stage::Start,
            is_standalone: false,
            open: Vec::new(),
            open_names: String::new(),
            namespaces: Namespaces::new(),
            entities: Entities::new(limits),
            attribute_lists: AttributeLists::default(),
            tag: Tag::default(),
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

    /// Takes one token. If it refers to an entity with markup, that text is to be read next.
    #[inline(always)]
    pub fn token(
        &mut self,
        token: Token<'_>,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Option<Arc<str>>, Fault> {
        match token {
            Token::StartTag { content, name, is_empty } => {
                self.start(content, name, &source, handler, faults)?;
                if is_empty {
                    self.close(&content[..name.length], source.span, handler, faults)?;
                }
            }
            Token::EndTag(name) => self.end(name, source, handler, faults)?,
            Token::Text => self.text(source, handler, faults)?,
            Token::Reference(_) | Token::BareAmpersand if self.open.is_empty() => {
                return Err(self.outside_root(source.span.start));
            }
            Token::Reference(name) => return self.reference(name, source, handler, faults),
            Token::BareAmpersand => {
                faults.recover(entities::bare_ampersand(source.span.start), "it was kept as text");
                handler.event(Event::Text(source.text), source.span, faults)?;
            }
            Token::Other(other) => self.other(&other, source, handler, faults)?,
        }
        Ok(None)
    }

    #[cold]
    fn other(
        &mut self,
        token: &Other<'_>,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let at = source.span.start;
        match token {
            Other::CData(_) if self.open.is_empty() => return Err(self.outside_root(at)),
            Other::CData(text) => handler.event(Event::Text(text), source.span, faults)?,
            Other::Comment(text) => {
                prolog::comment(text, at, faults);
                handler.event(Event::Comment(text), source.span, faults)?;
            }
            Other::PI(instruction) => {
                prolog::instruction(instruction, at, faults)?;
                handler.event(Event::Instruction(instruction), source.span, faults)?;
            }
            Other::Decl(declaration) => self.declaration(&declaration["xml".len()..], at, faults)?,
            Other::DocType(_) => self.doctype(&source, faults)?,
            _ => {}
        }
        Ok(())
    }

    /// Checks that the input may end here.
    pub fn finish(&self, at: u64) -> Result<(), Fault> {
        match self.open.last() {
            Some(_) => Err(truncated(at, &format!("the element {}", quoted(self.open_name())))),
            None if self.stage == Stage::Epilogue => Ok(()),
            None => {
                let message = if at == 0 { "the input is empty" } else { "the input has no element" };
                Err(Fault::new(
                    ProblemKind::NotRdf,
                    at,
                    message,
                    "a download or export has probably failed: make the file again",
                ))
            }
        }
    }

    fn declaration(&mut self, content: &str, at: u64, faults: &mut Faults) -> Result<(), Fault> {
        if self.stage > Stage::Start {
            let help = "two documents were probably joined: keep them in files of their own";
            return Err(Fault::ill_formed(at, "an XML declaration stands inside the document", help));
        }
        if at > 0 {
            let help = "move it to the very beginning";
            faults.tolerate(ProblemKind::MisplacedDeclaration, at, help, || {
                "the XML declaration is not the first thing in the file".into()
            });
        }
        self.is_standalone = prolog::declaration(content, at, faults);
        self.stage = Stage::AfterDeclaration;
        Ok(())
    }

    fn doctype(&mut self, source: &Source<'_>, faults: &mut Faults) -> Result<(), Fault> {
        if self.stage >= Stage::AfterDoctype {
            let help = "a document has one, before its first element";
            return Err(Fault::ill_formed(source.span.start, "a DOCTYPE cannot stand here", help));
        }
        self.stage = Stage::AfterDoctype;
        Dtd::new(&mut self.entities, &mut self.attribute_lists, self.is_standalone, faults)
            .doctype(source.text, source.span.end)
    }

    fn start(
        &mut self,
        content: &str,
        scan: Scan,
        source: &Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let (at, name) = (source.span.start, &content[..scan.length]);
        if self.stage == Stage::Epilogue {
            return Err(self.outside_root(at));
        }
        if self.open.len() >= self.limits.depth {
            return Err(Fault::limit(
                at,
                format!("elements nest deeper than the limit of {}", self.limits.depth),
            ));
        }
        self.stage = Stage::Root;
        self.open.push(Open {
            name_start: self.open_names.len(),
            inherited_bindings: self.namespaces.bindings.len(),
        });
        self.open_names.push_str(name);
        let offset = |inside: usize| {
            at + if source.entity_floor.is_some() { 0 } else { (1 + name.len() + inside) as u64 }
        };
        self.tag.read(&content[name.len()..], offset, &mut self.entities, faults)?;
        if !self.attribute_lists.is_empty()
            && let Some(list) = self.attribute_lists.get(name)
        {
            self.tag.complete(list, at, &mut self.entities, faults)?;
        }
        for &(index, at) in &self.tag.entities_used {
            let entity = &self.entities.all[index];
            handler.event(
                Event::Entity { name: &entity.name, value: entity.plain.as_deref(), in_tag: true },
                at..at,
                faults,
            )?;
        }
        let element = self.tag.resolve(name, scan, at, &mut self.namespaces)?;
        handler.event(Event::Start(&element), source.span.clone(), faults)
    }

    fn end(
        &mut self,
        name: &str,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let is_open = self.open.len() > source.entity_floor.unwrap_or(0);
        let name = name.trim_ascii_end();
        if is_open && name == self.open_name() {
            return self.close(name, source.span, handler, faults);
        }
        // A shorter name than expected has been cut at a later tag's end.
        let name = name.split('>').next().unwrap_or(name);
        let state = if is_open {
            format!("{} is still open", quoted(self.open_name()))
        } else {
            "no element is open".into()
        };
        let help = "an end tag is missing or misspelt, or a \"/>\" lacks its slash";
        Err(Fault::ill_formed(
            source.span.start,
            format!("this tag ends {}, but {state}", quoted(name)),
            help,
        ))
    }

    #[inline]
    fn close(
        &mut self,
        name: &str,
        span: Range<u64>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        if let Some(open) = self.open.pop() {
            self.open_names.truncate(open.name_start);
            self.namespaces.truncate(open.inherited_bindings);
        }
        if self.open.is_empty() {
            self.stage = Stage::Epilogue;
        }
        handler.event(Event::End(name), span, faults)
    }

    #[inline]
    fn text(
        &mut self,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let (text, at) = (source.text, source.span.start);
        if self.open.is_empty() {
            return text
                .find(|c| !chars::is_space(c))
                .map_or(Ok(()), |skip| Err(self.outside_root(at + skip as u64)));
        }
        check_text(text, at, faults);
        handler.event(Event::Text(text), source.span, faults)
    }

    fn reference(
        &mut self,
        name: &str,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Option<Arc<str>>, Fault> {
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
                    let Some(value) = &entity.plain else { return Ok(entity.text.clone()) };
                    check_text(value, source.span.start, faults);
                    value
                }
            };
        handler.event(Event::Text(text), source.span, faults).map(|()| None)
    }

    fn outside_root(&self, at: u64) -> Fault {
        if self.stage == Stage::Epilogue {
            let help = "two documents were probably joined, or an end tag comes too early";
            Fault::ill_formed(at, "the document goes on after the end of its outermost element", help)
        } else {
            let help = "it is probably in another format, such as Turtle, or has stray text at its beginning";
            Fault::new(ProblemKind::NotRdf, at, "the input does not begin as XML does", help)
        }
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

pub(super) fn truncated(at: u64, inside: &str) -> Fault {
    let help =
        "the file was probably cut off, or a closing quote or tag is missing: get a whole copy, or close it";
    Fault::new(ProblemKind::Truncated, at, format!("the input ends inside {inside}"), help)
}
