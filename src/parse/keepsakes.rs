//! What the parser keeps beside the triples: prefixes and the base for any output, and for the
//! formatter also comments, entities and the RDF's place in its file.

use std::collections::BTreeSet;

use foldhash::HashSet;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::machine::Machine;
use super::open::{ArenaTerm, Content, Role};
use crate::model::Setting;
use crate::model::term::{Anchor, Mark, Span, Term};
use crate::xml::{Attribute, Element};

/// A file may declare new prefixes on every element. Past this many, a stream forgets them.
const MOST_PREFIXES: usize = 1 << 16;
const MOST_INSTRUCTIONS: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Keepsakes {
    /// Comments and instructions that wait for the element that they stand before.
    notes: Vec<String>,
    /// The entities in the current text, and in the current tag with their attributes' offsets.
    entities: BTreeSet<(Option<u64>, String)>,
    known_prefixes: HashSet<u64>,
    prefix_names: HashSet<String>,
    known_entities: HashSet<String>,
}

impl Machine {
    /// An `rdf:RDF` begins, or a node element that stands alone.
    pub(super) fn enter_rdf(&mut self, element: &Element<'_>) {
        let is_first = self.outside.blocks == 0;
        self.outside.blocks += 1;
        if self.options.is_faithful && !is_first {
            self.origin.settings.push(Setting::default());
        } else if self.options.is_faithful {
            let scope = self.open.inherited();
            let own: HashSet<&str> = element.declarations().map(|(name, _)| name).collect();
            let inherited = element.inherited_declarations().filter(|(name, _)| !own.contains(name));
            self.origin.settings.push(Setting {
                span: element.at..element.at,
                prefixes: inherited.map(|(name, iri)| (name.to_owned(), iri.to_owned())).collect(),
                language: scope.language.of(&self.arena).to_owned(),
                base: scope.base.of(&self.arena).to_owned(),
                ..Setting::default()
            });
        }
        self.keep_prefixes(element);
        if is_first {
            element.inherited_declarations().rev().for_each(|binding| self.keep_prefix(binding));
        }
    }

    pub(super) fn leave_rdf(&mut self, end: u64) {
        for note in self.take_notes() {
            self.output.batch.mark(Mark::Note(Anchor::DocumentEnd, note));
        }
        if let Some(setting) = self.origin.settings.last_mut() {
            setting.span.end = end;
        }
    }

    #[inline]
    pub(super) fn keep_prefixes(&mut self, element: &Element<'_>) {
        element.declarations().for_each(|binding| self.keep_prefix(binding));
        if let Some(setting) = self.origin.settings.last_mut() {
            setting.declares_by_entity |= element.declares_by_entity();
        }
    }

    fn keep_prefix(&mut self, (name, namespace): (&str, &str)) {
        let has_room = self.options.is_faithful || self.origin.prefixes.len() < MOST_PREFIXES;
        let hash = xxh3_64_with_seed(namespace.as_bytes(), xxh3_64(name.as_bytes()));
        if has_room && !namespace.is_empty() && name != "xml" && self.keepsakes.known_prefixes.insert(hash) {
            self.origin.prefixes.push((name.to_owned(), namespace.to_owned()));
            self.keepsakes.prefix_names.insert(name.to_owned());
        }
    }

    /// Whether the document has declared this prefix anywhere so far.
    pub(super) fn has_prefix(&self, name: &str) -> bool {
        self.keepsakes.prefix_names.contains(name)
    }

    /// Keeps the base in scope, if it is the document's own.
    pub(super) fn keep_base(&mut self) {
        let base = self.open.inherited().base;
        if base.start >= self.options.base.len() && !base.is_empty() && self.origin.base.is_none() {
            self.origin.base = Some(base.of(&self.arena).to_owned());
        }
    }

    /// Keeps an attribute of `rdf:RDF` that RDF ignores, and says whether it did.
    pub(super) fn keep_rdf_attribute(&mut self, attribute: &Attribute<'_>) -> bool {
        let kept = (attribute.name.qualified.to_owned(), attribute.value.to_owned());
        self.origin.settings.last_mut().map(|setting| setting.attributes.push(kept)).is_some()
    }

    pub(super) fn keep_comment(&mut self, text: &str) {
        if self.options.is_faithful && self.open.is_inside_rdf() {
            self.keepsakes.notes.push(format!("<!--{text}-->"));
        }
    }

    pub(super) fn keep_instruction(&mut self, instruction: &str) {
        if self.options.is_faithful && self.open.is_inside_rdf() {
            self.keepsakes.notes.push(format!("<?{instruction}?>"));
        } else if self.outside.blocks == 0 && self.origin.instructions.len() < MOST_INSTRUCTIONS {
            self.origin.instructions.push(instruction.to_owned());
        }
    }

    /// `attribute` is the offset of the attribute that the entity stands in, if it does.
    pub(super) fn keep_entity(&mut self, name: &str, value: Option<&str>, attribute: Option<u64>) {
        let is_in_rdf = self.open.is_inside_rdf();
        match value.filter(|_| self.value.literal.is_none()) {
            Some(value)
                if self.wants_marks && !value.is_empty() && !self.keepsakes.known_entities.contains(name) =>
            {
                self.keepsakes.known_entities.insert(name.to_owned());
                self.origin.entities.push((name.to_owned(), value.to_owned()));
            }
            None if is_in_rdf => self
                .origin
                .settings
                .iter_mut()
                .take(1)
                .for_each(|setting| setting.expanded_entity = Some(name.to_owned())),
            _ => {}
        }
        if self.options.is_faithful {
            self.keepsakes.entities.insert((attribute, name.to_owned()));
        }
    }

    /// Ties the entities just read, in this attribute or else in text, to their literal.
    #[inline]
    pub(super) fn mark_entities(&mut self, literal: ArenaTerm, attribute: Option<u64>) {
        if self.options.is_faithful {
            let from = self.keepsakes.entities.range((attribute, String::new())..);
            let here = from.take_while(|(place, _)| *place == attribute);
            let names: Vec<String> = here.map(|(_, name)| name.clone()).collect();
            // One mark for all, because each mark has its own copy of the literal.
            if !names.is_empty() {
                self.output.batch.mark(Mark::Entities(literal.of(&self.arena), names));
            }
        }
    }

    /// Forgets the entities of a tag, and of the text before it, once that tag has been read.
    #[inline]
    pub(super) fn forget_entities(&mut self) {
        if self.options.is_faithful {
            self.keepsakes.entities.clear();
        }
    }

    #[inline]
    pub(super) fn mark_absolute(&mut self, reference: &str) {
        let base = self.origin.base.as_deref().filter(|_| self.wants_marks);
        if base
            .and_then(|base| reference.strip_prefix(base.trim_end_matches('#')))
            .is_some_and(|rest| rest.starts_with('#'))
        {
            self.output.batch.mark(Mark::Absolute(Term::Iri(reference)));
        }
    }

    pub(super) fn mark_typed_string(&mut self, literal: ArenaTerm) {
        if self.options.is_faithful {
            self.mark_triple(literal, Mark::TypedString);
        }
    }

    pub(super) fn mark_parse_type(&mut self, literal: ArenaTerm, name: Option<Span>) {
        if let Some(name) = name.filter(|_| self.wants_marks).map(|name| name.of(&self.arena).to_owned()) {
            self.mark_triple(literal, |triple| Mark::ParseType(triple, name));
        }
    }

    /// Marks the triple of the innermost property element.
    fn mark_triple(&mut self, object: ArenaTerm, mark: impl FnOnce([ArenaTerm; 3]) -> Mark<ArenaTerm>) {
        if let (Some(node), Some(property)) = (self.open.nodes.last(), self.open.properties.last()) {
            self.output.batch.mark(
                mark([node.subject, Term::Iri(property.predicate), object]).map(|term| term.of(&self.arena)),
            );
        }
    }

    /// The notes before the element that begins. Inside a triple term they go on waiting, for the
    /// property that holds the term.
    #[inline]
    pub(super) fn take_notes(&mut self) -> Vec<String> {
        if !self.output.is_capturing() { std::mem::take(&mut self.keepsakes.notes) } else { Vec::new() }
    }

    /// Gives the notes inside a property element to that property.
    #[inline]
    pub(super) fn adopt_notes(&mut self) {
        if !self.keepsakes.notes.is_empty() {
            let notes = self.take_notes();
            self.open
                .properties
                .last_mut()
                .into_iter()
                .for_each(|property| property.notes.extend_from_slice(&notes));
        }
    }

    #[inline]
    pub(super) fn anchor_property_notes(&mut self, object: ArenaTerm) {
        if !self.options.is_faithful {
            return;
        }
        for note in self
            .open
            .properties
            .last_mut()
            .map(|property| std::mem::take(&mut property.notes))
            .unwrap_or_default()
        {
            self.mark_triple(object, |triple| Mark::Note(Anchor::Property(triple), note));
        }
    }

    pub(super) fn anchor_closing_notes(&mut self, node: ArenaTerm) {
        for note in self.take_notes() {
            self.output.batch.mark(Mark::Note(Anchor::NodeEnd(node.of(&self.arena)), note));
        }
    }

    /// A node element that says nothing about its node is only a reference. Its notes stay with
    /// the place of that reference, because the node's description may be far away.
    #[inline]
    pub(super) fn anchor_node_notes(&mut self) {
        let Some(node) =
            self.open.nodes.pop_if(|node| !node.notes.is_empty() || !self.keepsakes.notes.is_empty())
        else {
            return;
        };
        let in_property = matches!(self.open.frames[..], [.., parent, own] if parent.role == Role::Property && own.role == Role::Node);
        let is_reference = in_property && !node.is_described && !matches!(node.subject, Term::Fresh(_));
        let place = self.open.properties.last().map(|property| property.content).filter(|_| is_reference);
        let inner_notes = if is_reference { self.take_notes() } else { Vec::new() };
        for note in node.notes.iter().cloned().chain(inner_notes) {
            match place {
                Some(Content::Collection { last_cell: Some(cell), .. }) => {
                    self.output.batch.mark(Mark::Note(Anchor::Node(Term::Fresh(cell)), note))
                }
                Some(_) => {
                    self.mark_triple(node.subject, |triple| Mark::Note(Anchor::Property(triple), note))
                }
                None => self.output.batch.mark(Mark::Note(Anchor::Node(node.subject.of(&self.arena)), note)),
            }
        }
        self.anchor_closing_notes(node.subject);
        self.open.nodes.push(node);
    }
}
