//! XML entities for the beginnings of IRIs: the author's own, or the ones that save the most.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use super::context::Context;
use super::iris::{self, Iris};
use super::names::Names;
use super::{portable, prefixes};
use crate::graph::{Graph, TagId};
use crate::model::iri;
use crate::model::term::Tag;
use crate::profile::{Rule, well_known_prefixes};
use crate::util::IndexMap;
use crate::xml::chars;

/// Readers limit how much entities may expand. Short ones stay far inside any such limit.
const LONGEST: usize = 120;

/// The length of a typical entity's name. The real one must not matter, or a second pass could differ.
const TYPICAL_NAME: usize = 6;
const TYPICAL_REFERENCE: usize = TYPICAL_NAME + "&;".len();

#[derive(Debug, Default)]
pub(crate) struct Entities<'a> {
    /// Each entity's name, by its text.
    pub names: IndexMap<&'a str, String>,
    /// The lengths of their texts, longest first.
    lengths: Vec<usize>,
}

/// An entity, and its place in [`Entities::names`].
pub(crate) struct Entity<'a> {
    pub index: usize,
    pub name: &'a str,
    pub text: &'a str,
}

impl Entity<'_> {
    /// About how long an IRI is when it is written with this entity.
    pub fn typical_length(&self, iri: &str) -> usize {
        TYPICAL_REFERENCE + iri.len() - self.text.len()
    }
}

impl<'a> Entities<'a> {
    pub(super) fn new(context: Context<'a>, names: &Names<'a>, iris: &Iris<'a>) -> Self {
        let declared =
            context.graph.origin.entities.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        let names = if context.options.is_in_place {
            // The DOCTYPE stays as it is, so only its entities can be used.
            authors_own(declared.collect())
        } else if let Some(head) = context.head() {
            head.entities.iter().map(|(name, text)| (text.as_str(), name.clone())).collect()
        } else if !context.profile.entities.is_empty() {
            context.profile.entities.iter().map(|(name, text)| (text.as_str(), name.clone())).collect()
        } else if context.profile.switch(Rule::Entities).is_ever_on() {
            let offers = declared.chain(names.offers.iter().copied()).chain(well_known_prefixes());
            named(worthwhile(context.graph, iris), offers)
        } else {
            IndexMap::default()
        };
        let lengths: BTreeSet<usize> = names.keys().map(|text| text.len()).collect();
        Self { names, lengths: lengths.into_iter().rev().collect() }
    }

    /// The longest entity that the IRI begins with.
    #[inline]
    pub fn find(&self, iri: &str) -> Option<Entity<'_>> {
        let (index, text, name) =
            self.lengths.iter().find_map(|&length| self.names.get_full(iri.get(..length)?))?;
        Some(Entity { index, name, text })
    }
}

/// The declared entities that look like the beginning of an IRI. Of several names, the least counts.
fn authors_own<'a>(declared: BTreeSet<(&str, &'a str)>) -> IndexMap<&'a str, String> {
    let mut names = IndexMap::default();
    for (name, text) in declared {
        if !text.contains(chars::is_space) && text.contains([':', '/', '#']) {
            names.entry(text).or_insert_with(|| name.to_owned());
        }
    }
    names
}

/// The namespaces that are mentioned often enough to pay for a declaration, in order.
fn worthwhile<'a>(graph: &'a Graph, iris: &Iris<'_>) -> Vec<&'a str> {
    let mut texts = Vec::new();
    for (text, mentions) in namespace_mentions(graph, iris) {
        let saving = mentions * text.len().saturating_sub(TYPICAL_REFERENCE);
        let cost = text.len() + TYPICAL_NAME + "<!ENTITY \"\">".len();
        let needs_escapes = text.contains(|c: char| c <= ' ' || "&%<\"".contains(c));
        if saving > cost && text.len() <= LONGEST && !needs_escapes {
            texts.push(text);
        }
    }
    texts
}

/// How often each namespace would be written in full in an attribute's value.
fn namespace_mentions<'a>(graph: &'a Graph, iris: &Iris<'_>) -> BTreeMap<&'a str, usize> {
    let mut mentions = BTreeMap::new();
    for (node, count) in graph.iris().zip(iris::mentions(graph)) {
        if count > 0 && !iris.has_relative(node) {
            *mentions.entry(iri::stem(graph.text(node))).or_default() += count as usize;
        }
    }
    let mut tag_counts = vec![0; graph.terms.tags.len()];
    for tag in graph.triples.iter().filter_map(|triple| graph.tag(triple.object)) {
        tag_counts[tag.index()] += 1;
    }
    for (tag, count) in (0..).map(TagId).zip(tag_counts) {
        if let Tag::Datatype(datatype) = graph.terms.tag(tag) {
            *mentions.entry(iri::stem(datatype)).or_default() += count;
        }
    }
    mentions
}

/// Gives each text the first free name that is offered for it, or else a generated one.
fn named<'a, 'b>(
    texts: Vec<&'a str>,
    offers: impl Iterator<Item = (&'b str, &'b str)>,
) -> IndexMap<&'a str, String> {
    let mut taken: HashSet<String> =
        ["amp", "lt", "gt", "quot", "apos"].into_iter().map(str::to_owned).collect();
    let mut names: IndexMap<&str, String> = texts.into_iter().map(|text| (text, String::new())).collect();
    for (offer, text) in offers {
        if let Some(name) = names.get_mut(text)
            && name.is_empty()
            && portable::is_ncname(offer)
            && taken.insert(offer.to_owned())
        {
            *name = offer.to_owned();
        }
    }
    for (text, name) in &mut names {
        if name.is_empty() {
            *name = prefixes::candidates(text).find(|name| !taken.contains(name)).unwrap_or_default();
            taken.insert(name.clone());
        }
    }
    names
}
