//! Terms as a person wants to read them in a report: with prefixes, as in Turtle.

use foldhash::{HashMap, HashSet};

use super::sorted::Graph;
use super::triple::{TermId, Triple};
use crate::diagnostics::quoted;
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::profile::well_known_prefixes;
use crate::xml::chars;

/// How many levels of triple terms a report shows.
const SHOWN_DEPTH: usize = 2;
/// The most bytes that a blank node's label has in a message. A longer one was hardly written by hand.
const LONGEST_LABEL: usize = 23;

pub(crate) struct Shortener<'a> {
    /// For each namespace, its prefix.
    prefixes: HashMap<&'a str, &'a str>,
}

impl<'a> Shortener<'a> {
    /// Earlier offers win, and well-known prefixes come last. No name gets two meanings.
    pub fn new(offers: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut prefixes = HashMap::default();
        let mut taken = HashSet::default();
        for (name, namespace) in offers.chain(well_known_prefixes()) {
            if !prefixes.contains_key(namespace) && !taken.contains(name) {
                prefixes.insert(namespace, name);
                taken.insert(name);
            }
        }
        Self { prefixes }
    }

    pub fn iri(&self, iri: &str) -> String {
        let namespace = iri::stem(iri);
        let local = &iri[namespace.len()..];
        match self.prefixes.get(namespace) {
            Some(prefix) if local.chars().all(chars::is_name_char) => format!("{prefix}:{local}"),
            _ => format!("<{}>", iri.replace(char::is_control, "\u{FFFD}")),
        }
    }

    fn literal(&self, text: &str, tag: Tag<&str>) -> String {
        let text = quoted(text);
        match tag {
            Tag::Plain => text,
            Tag::Datatype(datatype) => format!("{text}^^{}", self.iri(datatype)),
            Tag::Language(language, None) => format!("{text}@{}", language.escape_debug()),
            Tag::Language(language, Some(direction)) => {
                format!("{text}@{}--{}", language.escape_debug(), direction.as_str())
            }
        }
    }

    /// `blank` spells a blank node. Long literals and deep triple terms are cut short.
    pub fn term(&self, graph: &Graph, term: TermId, blank: &impl Fn(TermId) -> String) -> String {
        let simple = |term: TermId| match graph.terms.get(term) {
            Term::Iri(iri) => self.iri(iri),
            Term::Literal(text, tag) => self.literal(text, tag),
            Term::Labelled(_) | Term::Fresh(_) | Term::Quoted(_) => blank(term),
        };
        let mut text = String::new();
        let mut innermost = term;
        let mut depth = 0;
        while let Some(triple) = graph.quoted(innermost) {
            if depth == SHOWN_DEPTH {
                return text + "<<( … )>>" + &" )>>".repeat(depth);
            }
            text += &format!("<<( {} {} ", simple(triple.subject), simple(triple.predicate));
            innermost = triple.object;
            depth += 1;
        }
        text + &simple(innermost) + &" )>>".repeat(depth)
    }
}

impl Graph {
    /// A triple for a message that stands alone: as in N-Triples, with the input's own labels.
    pub fn describe(&self, triple: Triple) -> String {
        let blank = |node: TermId| {
            let label = self.text(node);
            let is_helpful = !label.is_empty() && label.len() <= LONGEST_LABEL;
            if is_helpful { format!("_:{}", label.escape_debug()) } else { "[]".to_owned() }
        };
        let full = Shortener { prefixes: HashMap::default() };
        triple.terms().map(|term| full.term(self, term, &blank)).join(" ")
    }
}
