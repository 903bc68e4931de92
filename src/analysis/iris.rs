//! The base of the output, and for each IRI its relative form and whether it can be an `rdf:ID`.
//!
//! A relative form is always an ending of its IRI, and is used only if it resolves back to the very
//! same string.

use foldhash::{HashMap, HashSet};

use super::context::Context;
use super::refusal::{Guard, Refusal, require};
use super::window::SpentIds;
use crate::graph::{Graph, TermId};
use crate::model::iri;
use crate::model::term::{Mark, Tag};
use crate::profile::{Base, Relative, Rule};
use crate::util::Sparse;
use crate::xml::chars;

#[derive(Debug)]
pub(crate) struct Iris<'a> {
    graph: &'a Graph,
    /// Empty if there is none: then relative references stay as they are.
    pub base: &'a str,
    /// The base without its fragment.
    document: &'a str,
    /// For each IRI, where its relative form begins, if it has one.
    starts: Sparse,
    /// The IRI of the document itself.
    pub own_node: Option<TermId>,
    /// The nodes that the input defined with `rdf:ID`, if the profile keeps that choice.
    defined: Option<HashSet<TermId>>,
    /// The IDs of a stream's earlier windows.
    spent_ids: Option<&'a SpentIds>,
}

impl<'a> Iris<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let Context { graph, options, profile } = context;
        let stated = context.stated_base();
        let choose = || match profile.base {
            _ if options.is_in_place && !stated.is_empty() => stated,
            Base::Best => best_base(graph).unwrap_or(""),
            Base::Subjects | Base::Given => base_of_subjects(graph, stated, profile.relative),
            Base::Stated | Base::Implied => stated,
        };
        let wanted = context.head().map_or_else(choose, |head| &head.base);
        let (base, starts) = match relative_starts(graph, wanted, profile.relative) {
            Some(starts) => (wanted, starts),
            None => ("", Sparse::default()),
        };
        let defined = graph
            .marks
            .iter()
            .filter_map(|mark| if let Mark::Defined(node) = mark { Some(*node) } else { None });
        let defined = profile
            .keeps_ids
            .then(|| defined.collect::<HashSet<_>>())
            .filter(|nodes| graph.origin.is_rdfxml || !nodes.is_empty());
        let document = iri::without_fragment(base);
        let spent_ids = options.window.as_ref().map(|window| &window.spent_ids);
        let mut iris = Self { graph, base, document, starts, own_node: None, defined, spent_ids };
        for mark in graph.marks.iter().filter(|_| profile.keeps_ids && iri::is_absolute(iris.base)) {
            if let Mark::Absolute(iri) = mark {
                iris.starts.set(iri.index(), None);
            }
        }
        // Unless the output shows the base, a second pass could not know the document's own node.
        if iris.base.is_empty() || options.is_in_place || profile.switch(Rule::RelativeIri).is_always_on() {
            iris.own_node = graph.iris().find(|&iri| match iris.relative(iri) {
                Some(relative) => relative.is_empty(),
                // The empty text sorts first.
                None => iri == TermId(0) && graph.text(iri).is_empty(),
            });
        }
        iris
    }

    /// For an output that states no base. The document's own node is then `<>`.
    pub(super) fn without_base(graph: &'a Graph) -> Self {
        let own_node = graph.iris().find(|&iri| graph.text(iri).is_empty());
        Self {
            graph,
            base: "",
            document: "",
            starts: Sparse::default(),
            own_node,
            defined: None,
            spent_ids: None,
        }
    }

    /// The form of an IRI under the base, if it has a shorter one.
    #[inline]
    pub fn relative(&self, iri: TermId) -> Option<&'a str> {
        self.starts.get(iri.index()).map(|start| &self.graph.text(iri)[start as usize..])
    }

    #[inline]
    pub fn has_relative(&self, iri: TermId) -> bool {
        self.starts.get(iri.index()).is_some()
    }

    /// Under a base that is itself relative, an IRI's full form would be resolved once too often.
    pub fn must_be_relative(&self) -> bool {
        !self.base.is_empty() && !iri::is_absolute(self.base)
    }

    /// What follows `#`, if the term is a fragment of the document.
    #[inline]
    pub fn fragment(&self, term: TermId) -> Option<&'a str> {
        if !self.graph.is_iri(term) {
            return None;
        }
        self.graph.text(term).strip_prefix(self.document)?.strip_prefix('#')
    }

    /// The ID constraint: the IRI is a fragment of the base, and that fragment is an XML name.
    pub fn id_guard(&self, term: TermId) -> Guard {
        let fragment = self.fragment(term).ok_or(Refusal::NotAFragment)?;
        require(chars::is_ncname(fragment), Refusal::IdNotAName)
    }

    /// Whether an earlier window of a stream may have used this IRI's fragment as an ID.
    #[inline]
    pub fn may_be_spent(&self, term: TermId) -> bool {
        self.spent_ids.is_some_and(|spent| self.fragment(term).is_some_and(|id| spent.may_contain(id)))
    }

    /// Whether the input defined this node with `rdf:ID`, where that is known and matters.
    #[inline]
    pub fn was_defined(&self, node: TermId) -> Option<bool> {
        self.defined.as_ref().map(|defined| defined.contains(&node))
    }
}

/// For each IRI, where its relative form begins. It is `None` if there is no base, or if stating it
/// would change the meaning of a reference that is relative in the graph itself.
pub(crate) fn relative_starts(graph: &Graph, base: &str, reach: Relative) -> Option<Sparse> {
    let is_relative_datatype =
        |tag: &Tag<String>| matches!(tag, Tag::Datatype(text) if !iri::is_absolute(text));
    if base.is_empty() || graph.terms.tags.iter().any(is_relative_datatype) {
        return None;
    }
    let mut relativiser = Relativiser::new(base, reach);
    let mut starts = Sparse::default();
    for id in graph.iris() {
        let text = &*graph.terms.peek(id);
        match relativiser.relative(text) {
            Some(relative) => starts.set(id.index(), Some((text.len() - relative.len()) as u32)),
            None if iri::is_absolute(text) => {}
            None => return None,
        }
    }
    Some(starts)
}

/// Finds relative forms under one base.
struct Relativiser<'a> {
    base: &'a str,
    document: &'a str,
    allows_fragments: bool,
    /// The beginnings that a path may leave out: the base's folder, and then its scheme and host.
    beginnings: Vec<&'a str>,
    /// A buffer, for checking each form.
    resolved: String,
}

impl<'a> Relativiser<'a> {
    fn new(base: &'a str, reach: Relative) -> Self {
        // Under a base that is itself relative, no IRI can be written in full.
        let reach = if iri::is_absolute(base) { reach } else { Relative::Host };
        let (folder, origin) = (iri::folder(base), iri::origin(base));
        let mut beginnings = Vec::new();
        if matches!(reach, Relative::Folder | Relative::Host) && folder.len() > origin.len() {
            beginnings.push(folder);
        }
        if reach == Relative::Host && !origin.is_empty() {
            beginnings.push(origin);
        }
        Self {
            base,
            document: iri::without_fragment(base),
            allows_fragments: reach != Relative::Document,
            beginnings,
            resolved: String::new(),
        }
    }

    fn relative<'t>(&mut self, text: &'t str) -> Option<&'t str> {
        match text.strip_prefix(self.document) {
            Some("") => return Some(""),
            Some(fragment) if fragment.starts_with('#') => return self.allows_fragments.then_some(fragment),
            _ => {}
        }
        for beginning in &self.beginnings {
            if let Some(path) = text.strip_prefix(beginning)
                && is_plain_path(path)
            {
                self.resolved.clear();
                iri::resolve_into(self.base, path, &mut self.resolved);
                if self.resolved == text {
                    return Some(path);
                }
            }
        }
        // A relative base leaves some references as they are: `b.rdf` does so with `c.rdf` and with `/c`.
        let is_unchanged = !iri::is_absolute(text) && iri::resolve(self.base, text) == text;
        is_unchanged.then_some(text)
    }
}

/// Whether a reference begins with a path that no reader could take for a scheme or a host.
fn is_plain_path(reference: &str) -> bool {
    let first_segment = reference.split('/').next().unwrap_or(reference);
    !reference.is_empty()
        && !reference.starts_with("//")
        && !reference.starts_with(['?', '#'])
        && !first_segment.contains(':')
        && iri::defect(reference).is_none()
}

/// How often each IRI stands in an attribute's value. Types mostly name elements instead.
pub(super) fn mentions(graph: &Graph) -> Vec<u32> {
    let mut mentions: Vec<u32> = graph.iris().map(|iri| u32::from(!graph.about(iri).is_empty())).collect();
    for (id, triple) in graph.triples.iter().enumerate() {
        let is_first_type = triple.predicate == graph.vocabulary.type_
            && graph.values(triple.subject, triple.predicate).start == id;
        if graph.is_iri(triple.object) && !is_first_type && triple.object != graph.vocabulary.nil {
            mentions[triple.object.index()] += 1;
        }
    }
    mentions
}

/// The document or folder whose IRIs have the most to gain.
fn best_base(graph: &Graph) -> Option<&str> {
    let mut gains: HashMap<&str, usize> = HashMap::default();
    for (id, count) in graph.iris().zip(mentions(graph)).filter(|&(_, count)| count > 0) {
        let text = graph.text(id);
        let base = if text.contains('#') { iri::without_fragment(text) } else { iri::folder(text) };
        *gains.entry(base).or_default() += count as usize * base.len();
    }
    let is_worthwhile = |&(base, gain): &(&str, usize)| {
        gain > base.len() + " xml:base=\"\"".len() && iri::is_absolute(base) && iri::defect(base).is_none()
    };
    gains.into_iter().filter(is_worthwhile).max_by_key(|&(base, gain)| (gain, base)).map(|(base, _)| base)
}

/// The base that gives the most described nodes a relative form: the stated one, or the document or
/// folder that they share.
fn base_of_subjects<'a>(graph: &'a Graph, stated: &'a str, reach: Relative) -> &'a str {
    let mut relativiser = Relativiser::new(stated, reach);
    let (mut under_stated, mut counts) = (0, HashMap::<&str, usize>::default());
    for text in graph.iris().filter(|&iri| !graph.about(iri).is_empty()).map(|iri| graph.text(iri)) {
        under_stated += usize::from(!stated.is_empty() && relativiser.relative(text).is_some());
        let base = match reach {
            Relative::Document => continue,
            _ if text.contains('#') => iri::without_fragment(text),
            Relative::Fragment => continue,
            Relative::Folder | Relative::Host => iri::folder(text),
        };
        *counts.entry(base).or_default() += 1;
    }
    let is_better = |&(base, count): &(&str, usize)| {
        count > under_stated && iri::is_absolute(base) && iri::defect(base).is_none()
    };
    counts
        .into_iter()
        .filter(is_better)
        .max_by_key(|&(base, count)| (count, base))
        .map_or(stated, |(base, _)| base)
}
