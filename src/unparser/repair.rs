//! Lossy writing: the obvious change for each triple that cannot be written, and its report.

use std::collections::BTreeMap;
use std::fmt::Write;

use foldhash::{HashMap, HashSet};

use crate::analysis::Violation;
use crate::diagnostics::{Obstacle, ProblemKind, Warning};
use crate::graph::{Document, Graph, Labels, TermId, Triple, TripleId};
use crate::model::iri;
use crate::model::term::{Mark, Tag, Term};
use crate::model::vocab::rdf;
use crate::xml::chars;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Remedy {
    LeaveOut,
    ReplaceCharacters,
    Trim,
    DropDirection,
    MakePlain,
    GiveIri,
    Gather,
    Renumber,
}

impl Remedy {
    fn of(graph: &Graph, violation: &Violation) -> Self {
        let triple = graph.triples[violation.triple];
        let is_first_value = graph.values(triple.subject, triple.predicate).start == violation.triple;
        match violation.obstacle {
            Obstacle::IllegalCharacter => Self::ReplaceCharacters,
            Obstacle::PaddedIri => Self::Trim,
            Obstacle::Direction => Self::DropDirection,
            Obstacle::Datatype => Self::MakePlain,
            Obstacle::NotAnAttribute if is_first_value && graph.is_literal(triple.object) => Self::MakePlain,
            Obstacle::NodeLabel | Obstacle::BlankNode => Self::GiveIri,
            Obstacle::RepeatedProperty if triple.predicate != graph.vocabulary.type_ => Self::Gather,
            Obstacle::MemberGap => Self::Renumber,
            _ => Self::LeaveOut,
        }
    }

    fn report(self) -> &'static str {
        match self {
            Self::LeaveOut => "left out",
            Self::ReplaceCharacters => "replaced characters in",
            Self::Trim => "trimmed the IRIs of",
            Self::DropDirection => "dropped the direction of",
            Self::MakePlain => "made a plain string the value of",
            Self::GiveIri => "generated an IRI for the blank node of",
            Self::Gather => "gathered in a container the values of",
            Self::Renumber => "renumbered",
        }
    }
}

/// The repairs of all rounds: one warning for each obstacle and remedy, which names the first triple.
#[derive(Debug, Default)]
pub(crate) struct Repairs(BTreeMap<(Obstacle, Remedy), Warning>);

impl Repairs {
    pub fn into_warnings(self) -> Vec<Warning> {
        self.0.into_values().collect()
    }

    /// The graph with these violations mended. That may bring others to light.
    pub fn mend(&mut self, graph: &Graph, violations: &[Violation], base: &str) -> Document {
        let mut remedies: HashMap<TripleId, Remedy> = HashMap::default();
        let (mut nameless, mut renumbered, mut gathered) =
            (HashSet::default(), HashSet::default(), HashSet::default());
        for violation in violations {
            let (triple, remedy) = (graph.triples[violation.triple], Remedy::of(graph, violation));
            let is_new = match remedy {
                Remedy::GiveIri => nameless.insert(violation.node),
                Remedy::Renumber => renumbered.insert(triple.subject) | true,
                Remedy::Gather => gathered.insert((triple.subject, triple.predicate)),
                _ => remedies.insert(violation.triple, remedy).is_none(),
            };
            let warning = self.0.entry((violation.obstacle, remedy)).or_insert_with(|| {
                let message =
                    format!("{} {}: {}", remedy.report(), graph.describe(triple), violation.obstacle);
                Warning { count: 0, ..Warning::new(ProblemKind::Repaired, message) }
            });
            warning.count += u64::from(is_new);
        }

        let names = generated_iris(graph, nameless, base);
        let mut document = Document::default();
        document.origin = graph.origin.clone();
        let mut members = (None, 0);
        for (id, &Triple { subject, predicate, object }) in graph.triples.iter().enumerate() {
            let remedy = remedies.get(&id).copied();
            if remedy == Some(Remedy::LeaveOut) {
                continue;
            }
            let convert = |term: TermId, document: &mut Document| match names.get(&term) {
                Some(name) => document.intern(Term::Iri(name)),
                None => document.intern(mended(graph.copyable(term), remedy).borrowed()),
            };
            let [mut s, mut p, o] =
                [subject, predicate, object].map(|term| document.import(graph, term, &convert));
            let is_member = rdf::member_number(graph.text(predicate)).is_some();
            let is_gathered = gathered.contains(&(subject, predicate));
            if is_gathered {
                let values = graph.values(subject, predicate);
                let container = document.intern(Term::Fresh(graph.term_count() + values.start));
                if id == values.start {
                    let has_language = |triple: &Triple| {
                        matches!(graph.terms.get(triple.object), Term::Literal(_, Tag::Language(..)))
                    };
                    let class =
                        if graph.triples[values].iter().all(has_language) { rdf::ALT } else { rdf::BAG };
                    let [type_, class] = [rdf::TYPE, class].map(|iri| document.intern(Term::Iri(iri)));
                    document.push([s, p, container].into());
                    document.push([container, type_, class].into());
                }
                s = container;
            }
            if is_gathered || (is_member && renumbered.contains(&subject)) {
                members = (Some(s), if members.0 == Some(s) { members.1 + 1 } else { 1 });
                p = document.intern(Term::Iri(&rdf::member(members.1)));
            }
            document.push([s, p, o].into());
        }
        for mark in graph
            .marks
            .iter()
            .filter(|mark| matches!(mark, Mark::Defined(_) | Mark::Absolute(_) | Mark::ParseType(..)))
        {
            let mark = mark.clone().map(|term| document.intern(graph.copyable(term)));
            document.marks.push(mark);
        }
        document
    }
}

fn mended(term: Term<&str>, remedy: Option<Remedy>) -> Term<String> {
    let replace = |text: &&str| text.replace(|c| !chars::is_char(c), "\u{FFFD}");
    match (term, remedy) {
        (Term::Iri(iri), Some(Remedy::ReplaceCharacters)) => Term::Iri(percent_encoded(iri)),
        (_, Some(Remedy::ReplaceCharacters)) => term.map(replace),
        (Term::Iri(iri), Some(Remedy::Trim)) => Term::Iri(iri.trim_matches(chars::is_space)).owned(),
        (Term::Literal(text, Tag::Datatype(iri)), Some(Remedy::Trim)) => {
            Term::Literal(text, Tag::Datatype(iri.trim_matches(chars::is_space))).owned()
        }
        (Term::Literal(text, Tag::Language(language, _)), Some(Remedy::DropDirection)) => {
            Term::Literal(text, Tag::Language(language, None)).owned()
        }
        (Term::Literal(text, _), Some(Remedy::MakePlain)) => Term::Literal(text, Tag::Plain).owned(),
        _ => term.owned(),
    }
}

/// An IRI cannot hold U+FFFD either.
fn percent_encoded(iri: &str) -> String {
    let mut encoded = String::new();
    for c in iri.chars() {
        if chars::is_char(c) {
            encoded.push(c);
        } else {
            // Writing to a string cannot fail.
            let _ = c.encode_utf8(&mut [0; 4]).bytes().try_for_each(|byte| write!(encoded, "%{byte:02X}"));
        }
    }
    encoded
}

/// Section 2.2.1 of the paper. Each IRI is a fragment of the document that the graph does not have yet.
fn generated_iris(graph: &Graph, nodes: HashSet<TermId>, base: &str) -> HashMap<TermId, String> {
    let stem = format!("{}#genid-", iri::without_fragment(base));
    let taken: HashSet<&str> =
        graph.iris().map(|iri| graph.text(iri)).filter(|iri| iri.starts_with(&stem)).collect();
    let labels = Labels::new(graph, nodes.iter().copied().collect());
    let name = |node: TermId| {
        let mut name = stem.clone() + &labels.get(node);
        while taken.contains(name.as_str()) {
            name.push('x');
        }
        (node, name)
    };
    nodes.into_iter().map(name).collect()
}
