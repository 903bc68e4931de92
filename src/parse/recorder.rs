//! Builds the source tree, as the parser's own functions tell it what they read.

use std::ops::Range;
use std::sync::Arc;

use super::open::{Inherited, Version};
use crate::source::{Declarations, Environment, Extra, Item, ItemId, Kind, Part, Tree};
use crate::xml::Element;

#[derive(Debug, Default)]
pub(super) struct Recorder {
    tree: Tree,
    /// The open items, innermost last.
    open: Vec<ItemId>,
    /// How many elements are open inside the innermost item that stand in an entity.
    in_entity: usize,
    /// The declarations of the elements around the RDF, each after how many bindings are in force with it.
    wrappers: Vec<(usize, usize)>,
    /// The latest start tag, and how many triples had been read before it.
    tag: Range<u64>,
    triples_before_tag: u32,
}

/// The offsets fit, because a source tree is refused for a larger text.
fn narrow(span: &Range<u64>) -> Range<u32> {
    span.start as u32..span.end as u32
}

impl Recorder {
    pub fn finish(mut self) -> Tree {
        self.tree.extras.sort_by_key(|extra| extra.item);
        self.tree
    }

    /// The innermost element's item, unless that element stands in an entity.
    pub fn current(&self) -> Option<ItemId> {
        self.open.last().copied().filter(|_| self.in_entity == 0)
    }

    /// The innermost property element's item, while it or its node element is the innermost element.
    pub fn property(&self) -> Option<ItemId> {
        self.current()
            .map(|item| if self.tree.items[item].kind == Kind::Node { self.tree.parent(item) } else { item })
    }

    fn push(&mut self, kind: Kind, span: &Range<u64>, triples: u32) -> ItemId {
        let (id, Range { start, end }) = (self.tree.items.len(), narrow(span));
        let parent = self.open.last().copied();
        self.tree.items.push(Item {
            kind,
            is_opaque: false,
            has_extras: false,
            parent: parent.unwrap_or(id) as u32,
            after: id as u32 + 1,
            start,
            content_start: end,
            content_end: end,
            end,
            environment: parent.map_or(0, |parent| self.tree.items[parent].environment),
            triple: None,
            triples: triples..triples,
        });
        id
    }

    /// An element begins, inside a block or not. `triples` is how many have been read.
    pub fn start_tag(&mut self, tag: Range<u64>, triples: u32) {
        (self.tag, self.triples_before_tag) = (tag, triples);
        if !self.open.is_empty() {
            self.open_element();
        }
    }

    /// The RDF begins at the latest start tag. `outside` is what its element inherits.
    pub fn open_block(&mut self, kind: Kind, element: &Element<'_>, outside: Inherited, arena: &str) {
        let tag = if kind == Kind::Bare { self.tag.start..self.tag.start } else { self.tag.clone() };
        let block = self.push(kind, &tag, self.triples_before_tag);
        self.open.push(block);
        let outer = self.around(element);
        let environment = Environment {
            declarations: self.declare(Some(outer), Some(block), []),
            ..Environment::default()
        };
        self.set_environment(block, &environment, outside, arena);
        self.tree.outsides.push(self.tree.items[block].environment);
        if kind == Kind::Bare {
            self.open_element();
        }
    }

    fn declare<'a>(
        &mut self,
        outer: Option<usize>,
        owner: Option<ItemId>,
        bindings: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> usize {
        let namespaces =
            bindings.into_iter().map(|(prefix, iri)| (prefix.to_owned(), iri.to_owned())).collect();
        let index = self.tree.declarations.len();
        self.tree.declarations.push(Declarations { index, outer, owner, namespaces });
        index
    }

    /// The declarations around an element that is in no block. All blocks in one wrapper share them.
    fn around(&mut self, element: &Element<'_>) -> usize {
        let count = element.inherited_declarations().len();
        while self.wrappers.pop_if(|&mut (bindings, _)| bindings > count).is_some() {}
        if let Some(&(_, declarations)) = self.wrappers.last() {
            return declarations;
        }
        let predefined = self.declare(None, None, element.inherited_declarations());
        self.wrappers.push((count, predefined));
        predefined
    }

    fn wrapper(&mut self, element: &Element<'_>) {
        let (outer, own) = (self.around(element), element.declarations().count());
        if own > 0 {
            let declarations = self.declare(Some(outer), None, element.declarations());
            self.wrappers.push((element.inherited_declarations().len() + own, declarations));
        }
    }

    fn open_element(&mut self) {
        // In an entity, an element has no text of its own.
        if self.tag.is_empty() {
            self.in_entity += 1;
            return self.make_opaque();
        }
        let item = self.push(Kind::Ignored, &self.tag.clone(), self.triples_before_tag);
        self.open.push(item);
    }

    /// The innermost element's start tag has been read, and `inside` holds in it.
    pub fn settle(&mut self, element: &Element<'_>, outside: Inherited, inside: Inherited, arena: &str) {
        if self.open.is_empty() {
            return self.wrapper(element);
        }
        let Some(item) = self.current() else { return };
        self.tree.declares_by_entity |= element.declares_by_entity();
        let mut declared = element.declarations().peekable();
        if declared.peek().is_none() && inside == outside {
            return;
        }
        let mut environment = self.tree.environment(item).clone();
        if declared.peek().is_some() {
            environment.declarations = self.declare(Some(environment.declarations), Some(item), declared);
        }
        self.set_environment(item, &environment, inside, arena);
    }

    fn set_environment(&mut self, item: ItemId, outer: &Environment, inside: Inherited, arena: &str) {
        let shared =
            |known: &Arc<str>, text: &str| if **known == *text { Arc::clone(known) } else { text.into() };
        let environment = Environment {
            declarations: outer.declarations,
            base: shared(&outer.base, inside.base.of(arena)),
            language: shared(&outer.language, inside.language.of(arena)),
            direction: inside.direction,
            has_directions: inside.version > Version::Unstated,
            has_triple_terms: inside.version == Version::Full,
        };
        self.tree.items[item].environment = self.tree.environments.insert_full(environment).0 as u32;
    }

    /// The innermost element ends with this tag, which may be its start tag.
    pub fn close_element(&mut self, span: &Range<u64>, triples: u32) {
        if self.in_entity > 0 {
            self.in_entity -= 1;
            // At the top level, the reference is the item that gave these triples.
            if let Some(entity) = self.tree.items.last_mut().filter(|item| item.kind == Kind::Entity) {
                entity.triples.end = triples;
            }
            return;
        }
        self.close(narrow(span), triples);
        if self.open.last().is_some_and(|&item| self.tree.items[item].kind == Kind::Bare) {
            self.close(span.end as u32..span.end as u32, triples);
        }
    }

    fn close(&mut self, tag: Range<u32>, triples: u32) {
        let after = self.tree.items.len() as u32;
        let Some(item) = self.open.pop().map(|item| &mut self.tree.items[item]) else { return };
        item.content_end = tag.start.max(item.content_start);
        (item.end, item.after, item.triples.end) = (tag.end, after, triples);
    }

    /// A comment, a processing instruction, or a reference to an entity with markup.
    pub fn leaf(&mut self, kind: Kind, span: &Range<u64>, triples: u32) {
        if !span.is_empty() && self.current().is_some() {
            self.push(kind, span, triples);
        }
    }

    pub fn entity(&mut self, name: &str, text: Option<&str>) {
        if !self.tree.entities.contains_key(name) {
            self.tree.entities.insert(name.to_owned(), text.map(str::to_owned));
        }
    }

    pub fn rdf_attribute(&mut self, name: &str, value: &str) {
        self.tree.rdf_attributes.push((name.to_owned(), value.to_owned()));
    }

    /// Says what the innermost element is, and returns its item if it has one.
    pub fn set_kind(&mut self, kind: Kind) -> Option<ItemId> {
        let item = self.current()?;
        self.tree.items[item].kind = kind;
        Some(item)
    }

    /// The triple with this number is the item's own, or that of one of its attributes.
    pub fn triple(&mut self, item: ItemId, part: Option<Part>, triple: u32) {
        match part {
            None => self.tree.items[item].triple = Some(triple),
            // An attribute that the DTD supplies has the place of its element.
            Some(Part::Attribute(at)) if at == self.tree.items[item].span().start => self.make_opaque(),
            Some(part) => {
                self.tree.items[item].has_extras = true;
                self.tree.extras.push(Extra { item, part, triple });
            }
        }
    }

    /// The open top-level item says more than its text shows.
    pub fn make_opaque(&mut self) {
        if let Some(&top) = self.open.get(1) {
            self.tree.items[top].is_opaque = true;
        }
    }
}
