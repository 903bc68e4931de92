//! The base of the output, and for each IRI its relative form and whether it can be an `rdf:ID`.
//!
//! A relative form is always an ending of its IRI, and is used only if it resolves back to the very
//! same string.

use foldhash::{HashMap, HashSet};

use super::{Context, Guard, Refusal, require};
use crate::graph::{Graph, TermId};
use crate::model::iri;
use crate::model::term::{Mark, Tag};
use crate::profile::{Base, Relative, Rule};
use crate::xml::chars;

const NONE: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Iris<'a> {
    graph: &'a Graph,
    /// Empty if there is none: then relative references stay as they are.
    pub base: &'a str,
    /// The base without its fragment.
    document: &'a str,
    /// For each IRI, where its relative form begins. Empty if there is no base.
    starts: Vec<u32>,
    /// The IRI of the document itself.
    pub own_node: Option<TermId>,
    /// The nodes that the input defined with `rdf:ID`, if the profile keeps that choice.
    defined: Option<HashSet<TermId>>,
}

impl<'a> Iris<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let Context { graph, options, profile } = context;
        let stated = graph.origin.base.as_deref().or(options.base.as_deref()).unwrap_or("");
        let base = match profile.base {
            Base::Best if !options.is_in_place || stated.is_empty() => best_base(graph).unwrap_or(""),
            _ => stated,
        };
        let defined = graph
            .marks
            .iter()
            .filter_map(|mark| if let Mark::Defined(node) = mark { Some(*node) } else { None });
        let defined = profile
            .keeps_ids
            .then(|| defined.collect::<HashSet<_>>())
            .filter(|nodes| graph.origin.is_rdfxml || !nodes.is_empty());
        let mut iris = Self {
            graph,
            base,
            document: iri::without_fragment(base),
            starts: Vec::new(),
            own_node: None,
            defined,
        };
        if !base.is_empty() && !iris.relativise(profile.relative) {
            (iris.base, iris.document, iris.starts) = ("", "", Vec::new());
        }
        for mark in graph.marks.iter().filter(|_| profile.keeps_ids && iri::is_absolute(iris.base)) {
            if let Mark::Absolute(iri) = mark {
                iris.starts[iri.index()] = NONE;
            }
        }
        // Unless the output shows the base, a second pass could not know the document's own node.
        if iris.base.is_empty() || options.is_in_place || profile.switch(Rule::RelativeIri).is_always_on() {
            iris.own_node =
                graph.iris().find(|&iri| iris.relative(iri).unwrap_or_else(|| graph.text(iri)).is_empty());
        }
        iris
    }

    /// Finds the relative forms. Says no if stating the base would change the meaning of a
    /// reference that is relative in the graph itself.
    fn relativise(&mut self, reach: Relative) -> bool {
        let graph = self.graph;
        let folder = Some(iri::folder(self.base))
            .filter(|folder| !folder.is_empty() && folder.len() > iri::origin(self.base).len());
        let heads = [
            (folder, Relative::Folder),
            (Some(iri::origin(self.base)).filter(|origin| !origin.is_empty()), Relative::Host),
        ];
        let reach = if iri::is_absolute(self.base) { reach } else { Relative::Host };
        let mut resolved = String::new();
        let mut start = |text: &str| match text.strip_prefix(self.document) {
            Some("") => Some(text.len()),
            Some(rest) if rest.starts_with('#') => {
                (reach != Relative::Document).then_some(self.document.len())
            }
            _ => heads.iter().filter(|(_, needed)| *needed as u8 <= reach as u8).find_map(|(head, _)| {
                let rest = text
                    .strip_prefix((*head)?)
                    .filter(|rest| !rest.starts_with("//") && !rest.starts_with(['?', '#']))?;
                let is_safe =
                    !rest.is_empty() && !rest.split('/').next()?.contains(':') && iri::defect(rest).is_none();
                resolved.clear();
                iri::resolve_into(self.base, rest, &mut resolved);
                (is_safe && resolved == text).then_some(text.len() - rest.len())
            }),
        };
        let mut starts = Vec::with_capacity(graph.iri_count());
        for text in graph.iris().map(|iri| graph.text(iri)) {
            starts.push(match start(text) {
                Some(start) => start as u32,
                None if iri::is_absolute(text) => NONE,
                None => return false,
            });
        }
        self.starts = starts;
        !graph
            .terms
            .tags
            .iter()
            .any(|tag| matches!(tag, Tag::Datatype(datatype) if !iri::is_absolute(datatype)))
    }

    /// The form of an IRI under the base, if it has a shorter one.
    #[inline]
    pub fn relative(&self, iri: TermId) -> Option<&'a str> {
        self.has_relative(iri).then(|| &self.graph.text(iri)[self.starts[iri.index()] as usize..])
    }

    #[inline]
    pub fn has_relative(&self, iri: TermId) -> bool {
        self.starts.get(iri.index()).is_some_and(|&start| start != NONE)
    }

    /// Under a base that is itself relative, an IRI's full form would be resolved once too often.
    pub fn must_be_relative(&self) -> bool {
        !self.base.is_empty() && !iri::is_absolute(self.base)
    }

    /// What follows `#`, if the term is a fragment of the document.
    #[inline]
    pub fn fragment(&self, term: TermId) -> Option<&'a str> {
        self.graph
            .is_iri(term)
            .then(|| self.graph.text(term).strip_prefix(self.document)?.strip_prefix('#'))?
    }

    /// The ID constraint: the IRI is a fragment of the base, and that fragment is an XML name.
    pub fn id_guard(&self, term: TermId) -> Guard {
        require(chars::is_ncname(self.fragment(term).ok_or(Refusal::NotAFragment)?), Refusal::IdNotAName)
    }

    /// Whether the input defined this node with `rdf:ID`, where that is known and matters.
    #[inline]
    pub fn was_defined(&self, node: TermId) -> Option<bool> {
        self.defined.as_ref().map(|defined| defined.contains(&node))
    }
}

/// How often each IRI stands in an attribute's value. Types mostly name elements instead.
pub(super) fn mentions(graph: &Graph) -> Vec<u32> {
    let mut mentions: Vec<u32> = graph.iris().map(|iri| u32::from(!graph.about(iri).is_empty())).collect();
    for triple in &graph.triples {
        let is_implied = triple.predicate == graph.vocabulary.type_
            && graph.values(triple.subject, triple.predicate).start == graph.find(*triple).unwrap_or(0);
        if graph.is_iri(triple.object) && !is_implied && triple.object != graph.vocabulary.nil {
            mentions[triple.object.index()] += 1;
        }
    }
    mentions
}

/// The document or folder whose IRIs have the most to gain.
fn best_base(graph: &Graph) -> Option<&str> {
    let mut gains: HashMap<&str, usize> = HashMap::default();
    for (text, count) in graph.iris().map(|iri| graph.text(iri)).zip(mentions(graph)) {
        let base = if text.contains('#') { iri::without_fragment(text) } else { iri::folder(text) };
        *gains.entry(base).or_default() += count as usize * base.len();
    }
    let is_worthwhile = |&(base, gain): &(&str, usize)| {
        gain > base.len() + " xml:base=\"\"".len() && iri::is_absolute(base) && iri::defect(base).is_none()
    };
    gains.into_iter().filter(is_worthwhile).max_by_key(|&(base, gain)| (gain, base)).map(|(base, _)| base)
}
