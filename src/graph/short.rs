//! Terms as a person wants to read them in a report: with prefixes, as in Turtle.

use foldhash::HashMap;

use super::{Graph, TermId, Triple};
use crate::diagnostics::quoted;
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::profile::well_known_prefixes;

pub(crate) struct Shortener<'a> {
    prefixes: HashMap<&'a str, &'a str>,
}

impl<'a> Shortener<'a> {
    /// Earlier offers win, and well-known prefixes come last. No name gets two meanings.
    pub fn new(offers: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let (mut prefixes, mut owners) = (HashMap::default(), HashMap::default());
        for (name, namespace) in offers.chain(well_known_prefixes()) {
            if !prefixes.contains_key(namespace) && *owners.entry(name).or_insert(namespace) == namespace {
                prefixes.insert(namespace, name);
            }
        }
        Self { prefixes }
    }

    fn iri(&self, iri: &str) -> String {
        let namespace = iri::stem(iri);
        let local = &iri[namespace.len()..];
        match self.prefixes.get(namespace).filter(|_| local.chars().all(crate::xml::chars::is_name_char)) {
            Some(prefix) => format!("{prefix}:{local}"),
            None => format!("<{}>", iri.replace(char::is_control, "\u{FFFD}")),
        }
    }

    /// `blank` spells a blank node. Long literals and deep triple terms are cut short if `is_brief`.
    pub fn term(
        &self,
        graph: &Graph,
        term: TermId,
        blank: &impl Fn(TermId) -> String,
        is_brief: bool,
    ) -> String {
        let simple = |term: TermId| match graph.terms.get(term) {
            Term::Iri(iri) => self.iri(iri),
            Term::Literal(text, tag) => {
                let text = if is_brief {
                    quoted(text)
                } else {
                    oxrdf::LiteralRef::new_simple_literal(text).to_string()
                };
                match tag {
                    Tag::Plain => text,
                    Tag::Datatype(datatype) => format!("{text}^^{}", self.iri(datatype)),
                    Tag::Language(language, None) => format!("{text}@{}", language.escape_debug()),
                    Tag::Language(language, Some(direction)) => {
                        format!("{text}@{}--{}", language.escape_debug(), direction.as_str())
                    }
                }
            }
            Term::Labelled(_) | Term::Fresh(_) | Term::Quoted(_) => blank(term),
        };
        let (mut text, mut innermost, mut depth) = (String::new(), term, 0);
        while let Some(triple) = graph.quoted(innermost) {
            if is_brief && depth == 2 {
                return text + "<<( … )>> )>> )>>";
            }
            text += &format!("<<( {} {} ", simple(triple.subject), simple(triple.predicate));
            (innermost, depth) = (triple.object, depth + 1);
        }
        text + &simple(innermost) + &" )>>".repeat(depth)
    }
}

impl Graph {
    /// A triple for a message that stands alone: as in N-Triples, with the input's own labels.
    pub fn describe(&self, Triple { subject, predicate, object }: Triple) -> String {
        let blank = |node: TermId| match self.text(node) {
            label if (1..24).contains(&label.len()) => format!("_:{}", label.escape_debug()),
            _ => "[]".into(),
        };
        let full = Shortener { prefixes: HashMap::default() };
        [subject, predicate, object].map(|term| full.term(self, term, &blank, true)).join(" ")
    }
}
