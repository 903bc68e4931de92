//! Where an `xml:lang` can stand for many.
//!
//! A plain literal under it would need `xml:lang=""`, which some readers refuse. So a language is
//! hoisted only onto an element that has no plain literal anywhere inside.

use std::cmp::Reverse;

use super::claims::Claims;
use super::context::Context;
use super::placement::Placement;
use crate::graph::{Graph, TagId, TermId, Triple};
use crate::model::term::Tag;
use crate::profile::Rule;

#[derive(Debug)]
pub(crate) struct Languages {
    /// The language that `rdf:RDF` inherits from a wrapper.
    pub inherited: TagId,
    /// The language to state on `rdf:RDF`.
    pub hoisted: Option<TagId>,
    /// For each node, whether its element holds a plain literal. Empty if no language is hoisted.
    has_plain_below: Vec<bool>,
}

impl Languages {
    pub(super) fn new(context: Context<'_>, claims: &Claims, placement: &Placement) -> Self {
        let inherited = inherited_language(context).unwrap_or(TagId::PLAIN);
        let mut languages = Self { inherited, hoisted: None, has_plain_below: Vec::new() };
        let switch = context.profile.switch(Rule::HoistLanguage);
        if switch.is_ever_on() {
            languages.has_plain_below = nodes_above_plain_literals(context.graph, claims, placement);
        }
        // A later window of a stream may have a plain literal.
        if switch.is_always_on() && context.options.window.is_none() {
            languages.hoisted = document_language(context.graph).filter(|&tag| tag != inherited);
        }
        languages
    }

    pub fn has_plain_below(&self, node: TermId) -> bool {
        self.has_plain_below.get(node.index()).is_none_or(|&has_plain| has_plain)
    }
}

fn inherited_language(Context { graph, options, .. }: Context<'_>) -> Option<TagId> {
    let language = &graph.origin.setting.as_ref()?.language;
    if !options.is_in_place || language.is_empty() {
        return None;
    }
    let mut tags = (0..graph.terms.tags.len() as u32).map(TagId);
    tags.find(|&tag| graph.terms.tag(tag) == Tag::Language(language, None))
}

/// The tag of the literal that a triple ends in, however deep in triple terms that is.
fn literal_tag(graph: &Graph, triple: Triple) -> Option<TagId> {
    graph.tag(graph.unfold(triple).last()?.object)
}

fn nodes_above_plain_literals(graph: &Graph, claims: &Claims, placement: &Placement) -> Vec<bool> {
    let mut is_above = vec![false; graph.term_count()];
    for &triple in &graph.triples {
        if literal_tag(graph, triple) != Some(TagId::PLAIN) {
            continue;
        }
        let mut next = Some(triple.subject);
        while let Some(node) = next
            && !is_above[node.index()]
        {
            is_above[node.index()] = true;
            next = placement.parent(graph, claims, node);
        }
    }
    is_above
}

/// The commonest language, if several literals have it and none is plain.
fn document_language(graph: &Graph) -> Option<TagId> {
    let mut counts = vec![0; graph.terms.tags.len()];
    for tag in graph.triples.iter().filter_map(|&triple| literal_tag(graph, triple)) {
        counts[tag.index()] += 1;
    }
    if counts[TagId::PLAIN.index()] > 0 {
        return None;
    }
    let (language, count) = commonest(graph, (0..).map(TagId).zip(counts))?;
    (count > 1).then_some(language)
}

/// Of the tags that are just a language, the one with the highest score.
pub(crate) fn commonest(
    graph: &Graph,
    scores: impl Iterator<Item = (TagId, usize)>,
) -> Option<(TagId, usize)> {
    let languages = scores.filter(|&(tag, _)| matches!(graph.terms.tag(tag), Tag::Language(_, None)));
    languages.max_by_key(|&(tag, score)| (score, Reverse(graph.terms.tag(tag))))
}
