//! What the parser keeps beside the triples, for any output to follow: prefixes, the base, entities,
//! and a few choices of the author's.

use foldhash::HashSet;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::machine::Machine;
use super::observer::Observer;
use super::open::ArenaTerm;
use crate::model::term::{Mark, Span, Term};
use crate::model::vocab::rdf;
use crate::xml::Element;

/// A file may declare new prefixes on every element. Past this many, a stream forgets them.
const MOST_PREFIXES: usize = 1 << 16;
const MOST_INSTRUCTIONS: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Keepsakes {
    known_prefixes: HashSet<u64>,
    prefix_names: HashSet<String>,
    known_entities: HashSet<String>,
    known_cuts: HashSet<u64>,
}

impl<O: Observer> Machine<O> {
    /// An `rdf:RDF` begins, or a node element that stands alone.
    pub(super) fn enter_rdf(&mut self, element: &Element<'_>) {
        let is_first = self.outside.blocks == 0;
        self.outside.blocks += 1;
        self.keep_prefixes(element);
        if is_first {
            element.inherited_declarations().rev().for_each(|binding| self.keep_prefix(binding));
        }
    }

    #[inline]
    pub(super) fn keep_prefixes(&mut self, element: &Element<'_>) {
        element.declarations().for_each(|binding| self.keep_prefix(binding));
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

    /// Keeps where the namespace ends in a name's IRI, since the IRI itself does not show it.
    pub(super) fn keep_cut(&mut self, iri: Span, at: usize) {
        let iri = iri.of(&self.arena);
        if self.wants_marks && self.keepsakes.known_cuts.insert(xxh3_64(iri.as_bytes())) {
            self.origin.cuts.push((iri.to_owned(), at));
        }
    }

    /// Keeps only the first prefixes, and the first of the places at which names are cut.
    pub(super) fn forget_prefixes_past(&mut self, count: usize) {
        let (origin, keepsakes) = (&mut self.origin, &mut self.keepsakes);
        if origin.prefixes.len() > count {
            origin.prefixes.truncate(count);
            keepsakes.known_prefixes.clear();
            keepsakes.prefix_names = origin.prefixes.iter().map(|(name, _)| name.clone()).collect();
        }
        if origin.cuts.len() > count {
            origin.cuts.truncate(count);
            keepsakes.known_cuts.clear();
        }
    }

    /// Keeps the base in scope, if it is the document's own.
    pub(super) fn keep_base(&mut self) {
        let base = self.open.inherited().base;
        if base.start >= self.options.base.len() && !base.is_empty() && self.origin.base.is_none() {
            self.origin.base = Some(base.of(&self.arena).to_owned());
        }
    }

    pub(super) fn keep_instruction(&mut self, instruction: &str) {
        if self.outside.blocks == 0 && self.origin.instructions.len() < MOST_INSTRUCTIONS {
            self.origin.instructions.push(instruction.to_owned());
        }
    }

    /// An entity has a text if that is plain.
    pub(super) fn keep_entity(&mut self, name: &str, text: Option<&str>) {
        if let Some(text) = text.filter(|text| !text.is_empty())
            && self.wants_marks
            && self.value.literal.is_none()
            && !self.keepsakes.known_entities.contains(name)
        {
            self.keepsakes.known_entities.insert(name.to_owned());
            self.origin.entities.push((name.to_owned(), text.to_owned()));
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

    /// The innermost property element has attributes that describe this object.
    pub(super) fn mark_qualified(&mut self, object: ArenaTerm) {
        if self.wants_marks
            && let (Term::Iri(_), Some(node), Some(property)) =
                (object, self.open.nodes.last(), self.open.properties.last())
        {
            let triple = [node.subject, Term::Iri(property.predicate), object];
            self.output.batch.mark(Mark::Qualified(triple.map(|term| term.of(&self.arena))));
        }
    }

    /// A node element is named after this type. Only readers of embedded RDF make anything of that.
    #[inline]
    pub(super) fn mark_typed_node(&mut self, node: ArenaTerm, class: Span) {
        let is_embedded = || self.origin.wrapper.is_some() || self.origin.instruction("xpacket").is_some();
        if self.wants_marks && !matches!(node, Term::Iri(_)) && is_embedded() {
            let triple = [node.of(&self.arena), Term::Iri(rdf::TYPE), Term::Iri(class.of(&self.arena))];
            self.output.batch.mark(Mark::TypedNode(triple));
        }
    }

    /// The innermost property element has this `rdf:parseType` in place of `Literal`.
    pub(super) fn mark_parse_type(&mut self, literal: ArenaTerm, name: Option<Span>) {
        if let Some(name) = name.filter(|_| self.wants_marks)
            && let (Some(node), Some(property)) = (self.open.nodes.last(), self.open.properties.last())
        {
            let triple =
                [node.subject, Term::Iri(property.predicate), literal].map(|term| term.of(&self.arena));
            self.output.batch.mark(Mark::ParseType(triple, name.of(&self.arena).to_owned()));
        }
    }
}
