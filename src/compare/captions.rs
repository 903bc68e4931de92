//! The labels that tell a reviewer what an IRI such as `obo:IAO_0000115` means.

use foldhash::HashMap;

use super::sides::Both;
use crate::graph::{Graph, Triple};
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::turtle::terms::{push_escaped, push_language};

/// The properties that give a label, best first.
const LABEL_PROPERTIES: [&str; 7] = [
    "http://www.w3.org/2000/01/rdf-schema#label",
    "http://www.w3.org/2004/02/skos/core#prefLabel",
    "http://purl.org/dc/terms/title",
    "http://purl.org/dc/elements/1.1/title",
    "http://xmlns.com/foaf/0.1/name",
    "http://schema.org/name",
    "https://schema.org/name",
];
/// The most characters of a label that a caption shows.
const LONGEST: usize = 60;
/// A shorter word of a label may be in a name by chance.
const SHORTEST_WORD: usize = 3;

/// The place of a property among those that give a label. CIM's has a new namespace in each version.
pub(crate) fn label_rank(property: &str) -> Option<usize> {
    let rank = LABEL_PROPERTIES.iter().position(|&known| known == property);
    rank.or_else(|| property.ends_with("#IdentifiedObject.name").then_some(LABEL_PROPERTIES.len()))
}

/// Of two labels, the lesser is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label<T> {
    rank: usize,
    /// Its language, unless that is English.
    foreign: Option<T>,
    text: T,
}

impl<'a> Label<&'a str> {
    pub fn new(rank: usize, value: Term<&'a str>) -> Option<Self> {
        let Term::Literal(text, tag) = value else { return None };
        let language = if let Tag::Language(language, _) = tag { Some(language) } else { None };
        let foreign =
            language.filter(|tag| !tag.split('-').next().is_some_and(|own| own.eq_ignore_ascii_case("en")));
        Some(Self { rank, foreign, text: text.trim() }).filter(|label| !label.text.is_empty())
    }

    #[cfg(feature = "_api")]
    pub fn owned(self) -> Label<String> {
        Label { rank: self.rank, foreign: self.foreign.map(str::to_owned), text: self.text.to_owned() }
    }
}

/// The labels that other files give, by their IRIs.
pub(crate) type OuterLabels = HashMap<String, Label<String>>;

/// For each IRI that has a label, its best one: in the new graph, or else in the old, or else in another file.
pub(super) struct Captions<'a> {
    own: HashMap<&'a str, Label<&'a str>>,
    outer: Option<&'a OuterLabels>,
}

impl<'a> Captions<'a> {
    pub fn new(graphs: Both<&'a Graph>, outer: Option<&'a OuterLabels>) -> Self {
        Self { own: best_labels(graphs.old).chain(best_labels(graphs.new)).collect(), outer }
    }

    fn find(&self, iri: &str) -> Option<Label<&'a str>> {
        let borrowed = |own: &'a Label<String>| Label {
            rank: own.rank,
            foreign: own.foreign.as_deref(),
            text: &*own.text,
        };
        self.own.get(iri).copied().or_else(|| self.outer?.get(iri).map(borrowed))
    }

    pub fn label(&self, iri: &str) -> Option<&'a str> {
        self.find(iri).map(|label| label.text)
    }

    /// Appends ` «label»`, if that says more than the IRI does, and its language unless that is English.
    pub fn push(&self, iri: &str, out: &mut String) {
        let Some(Label { text: label, foreign, .. }) = self.find(iri) else { return };
        let shown = &label[..label.char_indices().nth(LONGEST).map_or(label.len(), |(at, _)| at)];
        if is_opaque(iri, shown) {
            out.push_str(" «");
            push_escaped(shown, |c| matches!(c, '«' | '»'), out);
            out.push_str(if shown.len() < label.len() { "…»" } else { "»" });
            foreign.into_iter().for_each(|language| push_language(language, None, out));
        }
    }
}

pub(crate) fn best_labels(graph: &Graph) -> impl Iterator<Item = (&str, Label<&str>)> {
    let ranks: Vec<Option<usize>> = graph.iris().map(|iri| label_rank(graph.text(iri))).collect();
    graph.iris().filter_map(move |iri| {
        let label =
            |triple: &Triple| Label::new(ranks[triple.predicate.index()]?, graph.terms.get(triple.object));
        Some((graph.text(iri), graph.triples[graph.about(iri)].iter().filter_map(label).min()?))
    })
}

/// Whether the IRI's last part is not its label, and has a number or no word of the label.
fn is_opaque(iri: &str, label: &str) -> bool {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "").to_lowercase();
    let iri = iri.trim_end_matches(['/', '#']);
    let name = letters(&iri[iri::stem(iri).len()..]);
    let mut words = label.split(|c: char| !c.is_alphanumeric()).filter(|word| word.len() >= SHORTEST_WORD);
    name != letters(label)
        && (name.contains(|c: char| c.is_ascii_digit()) || !words.any(|word| name.contains(&letters(word))))
}
