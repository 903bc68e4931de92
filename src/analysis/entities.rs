//! XML entities for the beginnings of IRIs: the author's own, or the ones that save the most.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::{Context, Iris, Names, iris, portable, prefixes};
use crate::graph::{Graph, TagId};
use crate::model::term::Tag;
use crate::profile::{Rule, well_known_prefixes};
use crate::xml::chars;

/// Readers limit how much entities may expand. Short ones stay far inside any such limit.
const LONGEST: usize = 120;

#[derive(Debug, Default)]
pub(crate) struct Entities<'a> {
    /// Each entity's name and text.
    pub all: Vec<(String, &'a str)>,
    by_text: HashMap<&'a str, usize>,
    /// The lengths of their texts, longest first.
    lengths: Vec<usize>,
}

impl<'a> Entities<'a> {
    pub(super) fn new(context: Context<'a>, names: &Names<'a>, iris: &Iris<'a>) -> Self {
        let read = context.graph.origin.entities.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        let all = if context.options.is_in_place {
            // The DOCTYPE stays as it is, so only its entities can be used.
            let is_iri = |text: &str| !text.contains(chars::is_space) && text.contains([':', '/', '#']);
            let own: BTreeSet<_> = read.filter(|&(_, text)| is_iri(text)).collect();
            own.into_iter().map(|(name, text)| (name.to_owned(), text)).collect()
        } else if context.profile.switch(Rule::Entities).is_ever_on() {
            let offers = read.chain(names.offers.iter().copied()).chain(well_known_prefixes());
            named(worthwhile(context.graph, iris), offers)
        } else {
            Vec::new()
        };
        let by_text: HashMap<&str, usize> =
            all.iter().enumerate().rev().map(|(index, &(_, text))| (text, index)).collect();
        let lengths: BTreeSet<usize> = by_text.keys().map(|text| text.len()).collect();
        Self { all, by_text, lengths: lengths.into_iter().rev().collect() }
    }

    /// The index of the longest entity that the IRI begins with.
    #[inline]
    pub fn find(&self, iri: &str) -> Option<usize> {
        self.lengths.iter().find_map(|&length| self.by_text.get(iri.get(..length)?).copied())
    }
}

/// The namespaces that are mentioned often enough to pay for a declaration.
fn worthwhile<'a>(graph: &'a Graph, iris: &Iris<'_>) -> Vec<&'a str> {
    // The length of a typical name. The real one must not matter, or a second pass could differ.
    const NAME: usize = 6;
    let mut datatypes = vec![0_u32; graph.terms.tags.len()];
    graph
        .triples
        .iter()
        .filter_map(|triple| graph.tag(triple.object))
        .for_each(|tag| datatypes[tag.index()] += 1);
    let datatypes =
        datatypes.into_iter().zip(0..).filter_map(|(count, tag)| match graph.terms.tag(TagId(tag)) {
            Tag::Datatype(datatype) => Some((datatype, count)),
            _ => None,
        });
    let resources = graph.iris().zip(iris::mentions(graph)).filter(|&(iri, _)| !iris.has_relative(iri));
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for (text, count) in resources
        .map(|(iri, count)| (graph.text(iri), count))
        .chain(datatypes)
        .filter(|&(_, count)| count > 0)
    {
        *counts.entry(crate::model::iri::stem(text)).or_default() += count as usize;
    }
    let pays = |&(text, count): &(&str, usize)| {
        count * text.len().saturating_sub(NAME + 2) > text.len() + NAME + "<!ENTITY \"\">".len()
    };
    let is_plain =
        |text: &&str| text.len() <= LONGEST && !text.contains(|c: char| c <= ' ' || "&%<\"".contains(c));
    counts.into_iter().filter(pays).map(|(text, _)| text).filter(is_plain).collect()
}

fn named<'a, 'b>(
    texts: Vec<&'a str>,
    offers: impl Iterator<Item = (&'b str, &'b str)>,
) -> Vec<(String, &'a str)> {
    let mut taken: HashSet<String> =
        ["amp", "lt", "gt", "quot", "apos"].into_iter().map(str::to_owned).collect();
    let mut names: Vec<Option<String>> = vec![None; texts.len()];
    for (name, text) in offers.filter(|(name, _)| portable::is_ncname(name)) {
        if let Ok(index) = texts.binary_search(&text)
            && names[index].is_none()
            && taken.insert(name.to_owned())
        {
            names[index] = Some(name.to_owned());
        }
    }
    let mut generate =
        |text: &str| prefixes::candidates(text).find(|name| taken.insert(name.clone())).unwrap_or_default();
    names.into_iter().zip(texts).map(|(name, text)| (name.unwrap_or_else(|| generate(text)), text)).collect()
}
