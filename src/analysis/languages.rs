//! Where an `xml:lang` can stand for many.
//!
//! A plain literal under it would need `xml:lang=""`, which some readers refuse. So a language is
//! hoisted only onto an element that has no plain literal anywhere inside.

use super::Context;
use super::claims::Claims;
use super::placement::Placement;
use crate::graph::{Graph, TagId, TermId};
use crate::model::term::Tag;
use crate::profile::Rule;

#[derive(Debug)]
pub(crate) struct Languages {
    /// The language that `rdf:RDF` inherits from a wrapper.
    pub inherited: TagId,
    /// The language to state on `rdf:RDF`.
    pub hoisted: Option<TagId>,
    has_plain_below: Vec<bool>,
}

impl Languages {
    pub(super) fn new(
        Context { graph, options, profile }: Context<'_>,
        claims: &Claims,
        placement: &Placement,
    ) -> Self {
        let setting = graph
            .origin
            .settings
            .first()
            .filter(|setting| options.is_in_place && !setting.language.is_empty());
        let inherited = setting.and_then(|setting| {
            (0..graph.terms.tags.len() as u32)
                .map(TagId)
                .find(|&tag| graph.terms.tag(tag) == Tag::Language(&setting.language, None))
        });
        let mut languages =
            Self { inherited: inherited.unwrap_or(TagId::PLAIN), hoisted: None, has_plain_below: Vec::new() };
        let switch = profile.switch(Rule::HoistLanguage);
        if !switch.is_ever_on() {
            return languages;
        }
        languages.has_plain_below.resize(graph.term_count(), false);
        let mut counts = vec![0_usize; graph.terms.tags.len()];
        for &triple in &graph.triples {
            let Some(tag) = graph.unfold(triple).last().and_then(|innermost| graph.tag(innermost.object))
            else {
                continue;
            };
            counts[tag.index()] += 1;
            let mut next = (tag == TagId::PLAIN).then_some(triple.subject);
            while let Some(node) = next.filter(|node| !languages.has_plain_below[node.index()]) {
                languages.has_plain_below[node.index()] = true;
                next = placement.parent(graph, claims, node);
            }
        }
        if switch.is_always_on() && counts[TagId::PLAIN.index()] == 0 {
            let best = commonest(graph, counts.into_iter().zip(0..).map(|(count, tag)| (TagId(tag), count)));
            languages.hoisted =
                best.filter(|&(tag, count)| count > 1 && tag != languages.inherited).map(|(tag, _)| tag);
        }
        languages
    }

    pub fn has_plain_below(&self, node: TermId) -> bool {
        self.has_plain_below.get(node.index()).is_none_or(|&has_plain| has_plain)
    }
}

/// Of the tags that are just a language, the one with the highest score.
pub(crate) fn commonest(
    graph: &Graph,
    scores: impl Iterator<Item = (TagId, usize)>,
) -> Option<(TagId, usize)> {
    let languages = scores.filter(|&(tag, _)| matches!(graph.terms.tag(tag), Tag::Language(_, None)));
    languages.max_by_key(|&(tag, score)| (score, std::cmp::Reverse(graph.terms.tag(tag))))
}
