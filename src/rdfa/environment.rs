//! What an element inherits: prefixes, a vocabulary, a language and a base; and names under them.

use std::sync::{Arc, LazyLock};

use foldhash::HashMap;

use super::collector::{Collector, SharedTerm, iri};
use crate::diagnostics::{ProblemKind, quoted};
use crate::model::term::{Tag, Term};
use crate::model::{iri, vocab};
use crate::xml::{Bindings, chars};

const XHTML_VOCABULARY: &str = "http://www.w3.org/1999/xhtml/vocab#";
/// A name with one of these before its colon is meant as an IRI, so it earns no warning.
const SCHEMES: [&str; 9] = ["data", "did", "doi", "geo", "info", "mailto", "tag", "tel", "urn"];

/// An entry of the initial contexts, by its kind and name.
fn initial(kind: &str, name: &str) -> Option<&'static str> {
    type Entries<'a> = HashMap<(&'a str, &'a str), &'static str>;
    static ENTRIES: LazyLock<Entries<'static>> = LazyLock::new(|| {
        let mut entries = HashMap::default();
        for line in include_str!("../../grammar/rdfa/initial-context.txt").lines() {
            let words: Vec<&str> = line.split_whitespace().collect();
            if let [kind, name, iri] = words[..] {
                entries.insert((kind, name), iri);
            }
        }
        entries
    });
    let entries: &Entries<'_> = &ENTRIES;
    entries.get(&(kind, name)).copied()
}

/// The prefixes in scope. RDFa 1.1 compares them in lower case.
#[derive(Debug, Default)]
pub(super) struct Prefixes {
    bindings: Bindings<Prefix>,
}

#[derive(Debug)]
struct Prefix {
    as_written: String,
    namespace: String,
}

impl Prefixes {
    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    pub fn bind(&mut self, name: &str, namespace: &str, collector: &mut Collector<'_>) {
        if name != "_" && chars::is_ncname(name) {
            let prefix = Prefix { as_written: name.to_owned(), namespace: namespace.to_owned() };
            self.bindings.bind(&name.to_lowercase(), prefix);
            collector.origin.prefixes.push((name.to_owned(), namespace.to_owned()));
        }
    }

    pub fn truncate(&mut self, count: usize) {
        self.bindings.truncate(count);
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        let prefix = self.bindings.get(name).or_else(|| self.bindings.get(&name.to_lowercase()))?;
        Some(&prefix.namespace)
    }

    /// The names in scope as they were written, each with its namespace.
    pub fn visible(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bindings.visible().map(|(_, prefix)| (prefix.as_written.as_str(), prefix.namespace.as_str()))
    }
}

/// What gives the values of an element their meaning, apart from the prefixes.
#[derive(Clone, Debug, Default)]
pub(super) struct Environment {
    pub base: Arc<str>,
    /// Where the page is. A relative prefix is resolved against this, never against a stated base.
    pub location: Arc<str>,
    pub vocabulary: Option<Arc<str>>,
    pub language: Option<Arc<str>>,
    pub has_xhtml_terms: bool,
}

impl Environment {
    pub fn set_language(&mut self, language: &str) {
        let language = language.trim();
        self.language = if language.is_empty() { None } else { Some(language.into()) };
    }

    /// A literal with this datatype, or else in the language in scope.
    pub fn literal(&self, text: &str, datatype: Option<&Arc<str>>) -> SharedTerm {
        let tag = match (datatype, &self.language) {
            (Some(datatype), _) if &**datatype == vocab::XSD_STRING => Tag::Plain,
            (Some(datatype), _) => Tag::Datatype(Arc::clone(datatype)),
            (None, Some(language)) => Tag::Language(Arc::clone(language), None),
            (None, None) => Tag::Plain,
        };
        Term::Literal(text.into(), tag)
    }

    pub fn resolve(&self, text: &str) -> Arc<str> {
        iri::resolve(&self.base, text.trim_matches(chars::is_space)).into()
    }

    /// A compact IRI, `prefix:local`, if its prefix is known.
    fn curie(&self, text: &str, prefixes: &Prefixes, collector: &mut Collector<'_>) -> Option<SharedTerm> {
        let (prefix, local) = text.split_once(':')?;
        if local.starts_with("//") {
            return None;
        }
        let namespace = match prefix {
            "_" => return Some(collector.labelled_node(local)),
            "" => XHTML_VOCABULARY,
            _ => prefixes.get(prefix).or_else(|| initial("prefix", &prefix.to_lowercase()))?,
        };
        Some(iri(&iri::resolve(&self.location, &[namespace, local].concat())))
    }

    /// The value of `@about` or `@resource`: a safe CURIE, a CURIE or an IRI (section 7.4).
    pub fn resource(
        &self,
        text: &str,
        prefixes: &Prefixes,
        collector: &mut Collector<'_>,
    ) -> Option<SharedTerm> {
        let text = text.trim_matches(chars::is_space);
        let Some(safe) = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')) else {
            let curie = self.curie(text, prefixes, collector);
            return Some(curie.unwrap_or_else(|| Term::Iri(self.resolve(text))));
        };
        let node = self.curie(safe, prefixes, collector);
        if node.is_none() && !safe.is_empty() {
            collector.warn(ProblemKind::UnknownPrefix, text, || {
                format!("{} has no declared prefix, and was ignored; declare it in @prefix", quoted(text))
            });
        }
        node
    }

    /// One word of `@property`, `@rel`, `@rev`, `@typeof` or `@datatype`: a term, a CURIE or an
    /// absolute IRI. An unknown term passes without a warning if `is_quiet`.
    pub fn name(
        &self,
        word: &str,
        is_quiet: bool,
        prefixes: &Prefixes,
        collector: &mut Collector<'_>,
    ) -> Option<SharedTerm> {
        let Some((prefix, local)) = word.split_once(':') else {
            let term = self.term(word);
            if term.is_none() && !is_quiet {
                collector.warn(ProblemKind::UnknownTerm, word, || {
                    format!(
                        "the term {} is in no vocabulary, and was ignored; add @vocab or a prefix",
                        quoted(word)
                    )
                });
            }
            return term;
        };
        if let Some(curie) = self.curie(word, prefixes, collector) {
            return Some(curie);
        }
        let is_absolute = iri::is_absolute(word);
        let is_meant_as_iri = local.starts_with("//") || SCHEMES.contains(&prefix);
        if !is_meant_as_iri {
            let outcome = if is_absolute { "taken for an IRI" } else { "ignored" };
            collector.warn(ProblemKind::UnknownPrefix, word, || {
                format!(
                    "the prefix of {} is not declared, so it was {outcome}; declare it in @prefix",
                    quoted(word)
                )
            });
        }
        is_absolute.then(|| iri(word))
    }

    fn term(&self, word: &str) -> Option<SharedTerm> {
        let is_term = word.starts_with(chars::is_name_start)
            && word.chars().all(|c| c == '/' || chars::is_name_char(c));
        if !is_term {
            return None;
        }
        if let Some(vocabulary) = &self.vocabulary {
            return Some(iri(&[vocabulary, word].concat()));
        }
        let word = word.to_lowercase();
        match initial("term", &word) {
            Some(term) => Some(iri(term)),
            None if self.has_xhtml_terms => initial("xhtml-term", &word).map(iri),
            None => None,
        }
    }
}
