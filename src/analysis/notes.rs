//! The author's comments and spellings, by the node or triple that they belong to.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::context::Context;
use super::occurrences;
use crate::graph::{TermId, TripleId};
use crate::model::term::{Anchor, Mark, Written};
use crate::profile::Requirement;

/// Numbers in here are indices among the graph's marks.
#[derive(Debug, Default)]
pub(crate) struct Notes<'a> {
    anchored: HashMap<Anchor<TermId>, Vec<u32>>,
    pub parse_types: HashMap<TripleId, u32>,
    written: HashMap<TripleId, (u32, &'a Written)>,
    pub typed_strings: HashSet<TripleId>,
    /// For a literal, the parts of its text that entities stand for, in order, with their names.
    pub entities: HashMap<TermId, Vec<(Range<usize>, &'a str)>>,
    /// The triples that need an element, for their comments or their spelling.
    pub needing_elements: Vec<TripleId>,
    /// The comments over sections, each after its section's number, in order.
    pub headings: Vec<(u32, u32)>,
    sections: HashMap<TermId, u32>,
    pub first: Option<TermId>,
    /// The `rdf:type` triples that name their elements, whatever other types there are.
    pub names: HashSet<TripleId>,
}

impl<'a> Notes<'a> {
    pub(super) fn new(Context { graph, options, profile }: Context<'a>) -> Self {
        // In an attribute, an entity's line breaks would come back as spaces.
        let usable = graph.origin.entities.iter().filter(|(_, text)| !text.contains(['\t', '\n', '\r']));
        let texts: HashMap<&str, &str> = usable.map(|(name, text)| (name.as_str(), text.as_str())).collect();
        let mut notes = Self::default();
        let mut entities: HashMap<TermId, Vec<&str>> = HashMap::default();
        let find = |triple: &[TermId; 3]| graph.find((*triple).into());
        for (mark, index) in graph.marks.iter().zip(0..) {
            match mark {
                Mark::Note(anchor, _) => {
                    notes.anchored.entry(*anchor).or_default().push(index);
                    if let Anchor::Property(triple) | Anchor::AfterProperty(triple) = anchor {
                        notes.needing_elements.extend(find(triple));
                    }
                }
                Mark::ParseType(triple, name) if options.is_in_place || profile.keeps_parse_type(name) => {
                    notes.parse_types.extend(find(triple).map(|id| (id, index)))
                }
                Mark::Heading { section, .. } => notes.headings.push((*section, index)),
                Mark::Section(node, section) => drop(notes.sections.entry(*node).or_insert(*section)),
                Mark::First(node) => notes.first = Some(*node),
                Mark::Name(triple) => notes.names.extend(find(triple)),
                Mark::Written(triple, written) => {
                    if let Some(id) = find(triple) {
                        notes.written.entry(id).or_insert((index, written));
                        notes.needing_elements.push(id);
                    }
                }
                Mark::TypedString(triple)
                    if options.is_in_place || !profile.requires(Requirement::NoDatatypes) =>
                {
                    notes.typed_strings.extend(find(triple))
                }
                Mark::Entities(literal, names) => {
                    let usable = names.iter().map(String::as_str).filter(|name| texts.contains_key(name));
                    entities.entry(*literal).or_default().extend(usable);
                }
                Mark::ParseType(..)
                | Mark::TypedString(_)
                | Mark::Element(..)
                | Mark::Unasserted { .. }
                | Mark::Qualified(_)
                | Mark::TypedNode(_)
                | Mark::Defined(_)
                | Mark::Absolute(_) => {}
            }
        }
        for (literal, mut names) in entities {
            names.sort_unstable();
            names.dedup();
            let strings: Vec<&str> = names.iter().map(|name| texts[name]).collect();
            let part = |(start, index): (usize, usize)| (start..start + strings[index].len(), names[index]);
            let parts = occurrences::find(graph.text(literal), &strings).into_iter().map(part);
            notes.entities.insert(literal, parts.collect());
        }
        notes
    }

    #[inline]
    pub fn at(&self, anchor: Anchor<TermId>) -> &[u32] {
        if self.anchored.is_empty() { &[] } else { self.anchored.get(&anchor).map_or(&[], Vec::as_slice) }
    }

    /// How the triple's literal was written, with the index of that mark.
    #[inline]
    pub fn written(&self, triple: TripleId) -> Option<(u32, &'a Written)> {
        if self.written.is_empty() { None } else { self.written.get(&triple).copied() }
    }

    /// The section of the top level that a node belongs in.
    #[inline]
    pub fn section(&self, node: TermId) -> u32 {
        if self.sections.is_empty() { 0 } else { self.sections.get(&node).copied().unwrap_or(0) }
    }

    /// Whether a comment stands before or after the node's element.
    #[inline]
    pub fn has_outer(&self, node: TermId) -> bool {
        !self.at(Anchor::Node(node)).is_empty() || !self.at(Anchor::AfterNode(node)).is_empty()
    }

    #[inline]
    pub fn has_any(&self, node: TermId) -> bool {
        self.has_outer(node)
            || !self.at(Anchor::NodeStart(node)).is_empty()
            || !self.at(Anchor::NodeEnd(node)).is_empty()
    }
}
