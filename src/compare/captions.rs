//! The labels that tell a reviewer what an IRI such as `obo:IAO_0000115` means.

use foldhash::HashMap;

use super::sides::Both;
use crate::graph::Graph;
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::turtle::terms::push_escaped;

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
pub(super) fn label_rank(property: &str) -> Option<usize> {
    let rank = LABEL_PROPERTIES.iter().position(|&known| known == property);
    rank.or_else(|| property.ends_with("#IdentifiedObject.name").then_some(LABEL_PROPERTIES.len()))
}

/// For each IRI that has a label, its best one: in the new graph, or else in the old.
pub(super) struct Captions<'a>(HashMap<&'a str, &'a str>);

impl<'a> Captions<'a> {
    pub fn new(graphs: Both<&'a Graph>) -> Self {
        Self(best_labels(graphs.old).chain(best_labels(graphs.new)).collect())
    }

    pub fn label(&self, iri: &str) -> Option<&'a str> {
        self.0.get(iri).copied()
    }

    /// Appends ` «label»`, if that says more than the IRI does.
    pub fn push(&self, iri: &str, out: &mut String) {
        let Some(label) = self.label(iri) else { return };
        let shown = &label[..label.char_indices().nth(LONGEST).map_or(label.len(), |(at, _)| at)];
        if is_opaque(iri, shown) {
            out.push_str(" «");
            push_escaped(shown, |c| matches!(c, '«' | '»'), out);
            out.push_str(if shown.len() < label.len() { "…»" } else { "»" });
        }
    }
}

fn best_labels(graph: &Graph) -> impl Iterator<Item = (&str, &str)> {
    let ranks: Vec<Option<usize>> = graph.iris().map(|iri| label_rank(graph.text(iri))).collect();
    graph.iris().filter_map(move |iri| {
        let labels = graph.triples[graph.about(iri)].iter().filter_map(|triple| {
            let rank = ranks[triple.predicate.index()]?;
            let Term::Literal(text, tag) = graph.terms.get(triple.object) else { return None };
            let is_foreign =
                matches!(tag, Tag::Language(language, _) if language.split('-').next() != Some("en"));
            Some((rank, is_foreign, triple.object, text.trim()))
        });
        let (.., label) = labels.filter(|(.., text)| !text.is_empty()).min()?;
        Some((graph.text(iri), label))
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
