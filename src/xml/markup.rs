//! From quick-xml's tokens to checked events: the well-formedness of a document as a whole.

use std::ops::Range;
use std::sync::Arc;

use quick_xml::events::{BytesStart, Event as Token};

use super::dtd::{AttributeLists, Dtd};
use super::element::{Place, Tag};
use super::entities::{self, Entities, Reference};
use super::faults::{Fault, Faults};
use super::namespaces::Namespaces;
use super::{Event, Handler, chars};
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

    /// Takes one token. If it refers to an entity with markup, that text is to be read next.
    #[inline]
    pub fn token(
        &mut self,
        token: &Token<'_>,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Option<Arc<str>>, Fault> {
        let at = source.span.start;
        match token {
            Token::Start(tag) => self.start(tag, &source, handler, faults)?,
            Token::Empty(tag) => {
                self.start(tag, &source, handler, faults)?;
                self.end(tag.name().as_ref(), source, handler, faults)?;
            }
            Token::End(name) => self.end(name, source, handler, faults)?,
            Token::Text(_) => self.text(source, handler, faults)?,
            Token::CData(_) | Token::GeneralRef(_) if self.open.is_empty() => {
                return Err(self.outside_root(at));
            }
            Token::CData(text) => handler.event(Event::Text(text), source.span, faults)?,
            Token::GeneralRef(name) => return self.reference(name, source, handler, faults),
            Token::Comment(text) => {
                if text.contains("--") || text.ends_with('-') {
                    let (kind, help) = (ProblemKind::NotWellFormed, "put a space between the hyphens");
                    faults.tolerate(kind, at, help, || "a comment holds \"--\", which XML forbids".into());
                }
                handler.event(Event::Comment(text), source.span, faults)?;
            }
            Token::PI(instruction) => {
                let target = instruction.target();
                if !chars::is_name(target) || target.eq_ignore_ascii_case("xml") {
                    let message = format!("{} cannot name a processing instruction", quoted(target));
                    return Err(Fault::ill_formed(
                        at,
                        message,
                        "the XML declaration begins with <?xml in lower case",
                    ));
                }
                handler.event(Event::Instruction(instruction), source.span, faults)?;
            }
            Token::Decl(declaration) => self.declaration(declaration.version().is_ok(), at, faults)?,
            Token::DocType(_) => self.doctype(&source, faults)?,
            Token::Eof => {}
        }
        Ok(None)
    }

    /// Checks that the input may end here.
    pub fn finish(&self, at: u64) -> Result<(), Fault> {
        match self.open.last() {
            Some(open) => {
                Err(truncated(at, &format!("the element {}", quoted(&self.open_names[open.name_start..]))))
            }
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

    fn declaration(&mut self, has_version: bool, at: u64, faults: &mut Faults) -> Result<(), Fault> {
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
        if !has_version {
            let help = "begin it with version=\"1.0\"";
            faults.tolerate(ProblemKind::NotWellFormed, at, help, || {
                "the XML declaration has no version".into()
            });
        }
        self.stage = Stage::AfterDeclaration;
        Ok(())
    }

    fn doctype(&mut self, source: &Source<'_>, faults: &mut Faults) -> Result<(), Fault> {
        if self.stage >= Stage::AfterDoctype {
            let help = "a document has one, before its first element";
            return Err(Fault::ill_formed(source.span.start, "a DOCTYPE cannot stand here", help));
        }
        self.stage = Stage::AfterDoctype;
        let (entities, attributes) = (&mut self.entities, &mut self.attribute_lists);
        Dtd { entities, attributes, faults, parameters: Default::default() }
            .doctype(source.text, source.span.end)
    }

    fn start(
        &mut self,
        tag: &BytesStart<'_>,
        source: &Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let (at, name) = (source.span.start, tag.name().0);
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
        let place = Place { at, in_entity: source.entity_floor.is_some() };
        self.tag.read(tag, name.len(), place, &mut self.entities, faults)?;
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
        let element = self.tag.resolve(name, at, &mut self.namespaces)?;
        handler.event(Event::Start(&element), source.span.clone(), faults)
    }

    fn end(
        &mut self,
        name: &str,
        source: Source<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let open = self.open.pop().filter(|_| self.open.len() >= source.entity_floor.unwrap_or(0));
        let expected = open.as_ref().map(|open| &self.open_names[open.name_start..]);
        let Some(open) = open.filter(|_| expected == Some(name)) else {
            let state = expected
                .map_or("no element is open".into(), |open| format!("{} is still open", quoted(open)));
            let message = format!("this tag ends {}, but {state}", quoted(name));
            return Err(Fault::ill_formed(
                source.span.start,
                message,
                "an end tag is missing or misspelt, or a \"/>\" lacks its slash",
            ));
        };
        self.open_names.truncate(open.name_start);
        self.namespaces.truncate(open.inherited_bindings);
        if self.open.is_empty() {
            self.stage = Stage::Epilogue;
        }
        handler.event(Event::End(name), source.span, faults)
    }

    #[inline]
    pub fn text(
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
        if text.starts_with('&') {
            faults.recover(entities::bare_ampersand(at), "it was kept as text");
        }
        if text.bytes().fold(false, |any, b| any | (b == b']')) && text.contains("]]>") {
            faults.tolerate(ProblemKind::NotWellFormed, at, "write it as ]]&gt;", || {
                "text holds \"]]>\", which XML forbids".into()
            });
        }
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

pub(super) fn truncated(at: u64, inside: &str) -> Fault {
    let help =
        "the file was probably cut off, or a closing quote or tag is missing: get a whole copy, or close it";
    Fault::new(ProblemKind::Truncated, at, format!("the input ends inside {inside}"), help)
}
