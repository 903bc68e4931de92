//! The observer that builds the source tree.

use std::ops::Range;
use std::sync::Arc;

use super::observer::Observer;
use super::open::{Inherited, OpenElements, StatedVersion};
use crate::source::{Declarations, Environment, Extra, Item, ItemId, Kind, Part, Tree};
use crate::xml::{Attribute, Element};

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
        let outer = self.around(element);
        let own = element.declarations().count();
        if own > 0 {
            let declarations = self.declare(Some(outer), None, element.declarations());
            self.wrappers.push((element.inherited_declarations().len() + own, declarations));
        }
    }

    fn open_element(&mut self) {
        // In an entity, an element has no text of its own.
        if self.tag.is_empty() {
            self.in_entity += 1;
            return self.hidden_triples();
        }
        let item = self.push(Kind::Ignored, &self.tag.clone(), self.triples_before_tag);
        self.open.push(item);
    }

    fn set_environment(&mut self, item: ItemId, outer: &Environment, inside: Inherited, arena: &str) {
        let shared =
            |known: &Arc<str>, text: &str| if **known == *text { Arc::clone(known) } else { text.into() };
        let environment = Environment {
            declarations: outer.declarations,
            base: shared(&outer.base, inside.base.of(arena)),
            language: shared(&outer.language, inside.language.of(arena)),
            direction: inside.direction,
            has_directions: inside.version > StatedVersion::Unstated,
            has_triple_terms: inside.version == StatedVersion::Full,
        };
        self.tree.items[item].environment = self.tree.environments.insert_full(environment).0 as u32;
    }

    fn close(&mut self, tag: Range<u32>, triples: u32) {
        let after = self.tree.items.len() as u32;
        let Some(item) = self.open.pop().map(|item| &mut self.tree.items[item]) else { return };
        item.content_end = tag.start.max(item.content_start);
        (item.end, item.after, item.triples.end) = (tag.end, after, triples);
    }

    /// The triple with this number is the item's own, or that of one of its attributes.
    fn triple(&mut self, item: ItemId, part: Option<Part>, triple: u32) {
        match part {
            None => self.tree.items[item].triple = Some(triple),
            // An attribute that the DTD supplies has the place of its element.
            Some(Part::Attribute(at)) if at == self.tree.items[item].span().start => self.hidden_triples(),
            Some(part) => {
                self.tree.items[item].has_extras = true;
                self.tree.extras.push(Extra { item, part, triple });
            }
        }
    }
}

impl Observer for Recorder {
    fn start_tag(&mut self, _: &Element<'_>, tag: Range<u64>, triples: u32) {
        self.tag = tag;
        self.triples_before_tag = triples;
        if !self.open.is_empty() {
            self.open_element();
        }
    }

    fn block(&mut self, kind: Kind, element: &Element<'_>, open: &OpenElements, arena: &str) {
        let tag = if kind == Kind::Bare { self.tag.start..self.tag.start } else { self.tag.clone() };
        let block = self.push(kind, &tag, self.triples_before_tag);
        self.open.push(block);
        let outer = self.around(element);
        let environment = Environment {
            declarations: self.declare(Some(outer), Some(block), []),
            ..Environment::default()
        };
        self.set_environment(block, &environment, open.inherited(), arena);
        self.tree.outsides.push(self.tree.items[block].environment);
        if kind == Kind::Bare {
            self.open_element();
        }
    }

    fn scope(&mut self, element: &Element<'_>, open: &OpenElements, arena: &str) {
        if self.open.is_empty() {
            return self.wrapper(element);
        }
        let Some(item) = self.current_item() else { return };
        self.tree.declares_by_entity |= element.declares_by_entity();
        let mut declared = element.declarations().peekable();
        if declared.peek().is_none() && open.inherited() == open.inherited_by_parent() {
            return;
        }
        let mut environment = self.tree.environment(item).clone();
        if declared.peek().is_some() {
            environment.declarations = self.declare(Some(environment.declarations), Some(item), declared);
        }
        self.set_environment(item, &environment, open.inherited(), arena);
    }

    fn node_element(&mut self) -> Option<ItemId> {
        self.production(Kind::Node);
        self.current_item()
    }

    fn production(&mut self, kind: Kind) {
        if let Some(item) = self.current_item() {
            self.tree.items[item].kind = kind;
        }
    }

    fn end_tag(&mut self, tag: Range<u64>, triples: u32) {
        if self.in_entity > 0 {
            self.in_entity -= 1;
            // At the top level, the reference is the item that gave these triples.
            if let Some(entity) = self.tree.items.last_mut().filter(|item| item.kind == Kind::Entity) {
                entity.triples.end = triples;
            }
            return;
        }
        self.close(narrow(&tag), triples);
        if self.open.last().is_some_and(|&item| self.tree.items[item].kind == Kind::Bare) {
            self.close(tag.end as u32..tag.end as u32, triples);
        }
    }

    fn leaf(&mut self, kind: Kind, span: Range<u64>, triples: u32) {
        if !span.is_empty() && self.current_item().is_some() {
            self.push(kind, &span, triples);
        }
    }

    fn entity(&mut self, name: &str, text: Option<&str>) {
        if !self.tree.entities.contains_key(name) {
            self.tree.entities.insert(name.to_owned(), text.map(str::to_owned));
        }
    }

    fn rdf_attribute(&mut self, attribute: &Attribute<'_>) {
        self.tree.rdf_attributes.push((attribute.name.qualified.to_owned(), attribute.value.to_owned()));
    }

    fn element_triple(&mut self, part: Option<Part>, triple: u32) {
        if let Some(item) = self.current_item() {
            self.triple(item, part, triple);
        }
    }

    fn property_triple(&mut self, part: Option<Part>, triple: u32) {
        let Some(item) = self.current_item() else { return };
        let is_nested_node = self.tree.items[item].kind == Kind::Node;
        let property = if is_nested_node { self.tree.parent(item) } else { item };
        self.triple(property, part, triple);
    }

    fn hidden_triples(&mut self) {
        if let Some(&top) = self.open.get(1) {
            self.tree.items[top].is_opaque = true;
        }
    }

    fn current_item(&self) -> Option<ItemId> {
        self.open.last().copied().filter(|_| self.in_entity == 0)
    }
}
