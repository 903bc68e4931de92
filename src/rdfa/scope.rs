//! What an element inherits: prefixes, a vocabulary, a language and a base; and names under them.

use std::sync::{Arc, LazyLock};

use foldhash::HashMap;

use super::bindings::Bindings;
use super::harvest::{Harvest, Shared, iri};
use crate::diagnostics::{ProblemKind, quoted};
use crate::model::iri as reference;
use crate::model::term::{Tag, Term};
use crate::model::vocab;
use crate::xml::chars;

const XHTML_VOCABULARY: &str = "http://www.w3.org/1999/xhtml/vocab#";
/// A name with one of these before its colon is meant as an IRI, so it earns no warning.
const SCHEMES: [&str; 9] = ["data", "did", "doi", "geo", "info", "mailto", "tag", "tel", "urn"];

/// An entry of the initial contexts, by its kind and name.
fn initial(kind: &str, name: &str) -> Option<&'static str> {
    static ENTRIES: LazyLock<HashMap<[&str; 2], &str>> = LazyLock::new(|| {
        let entry = |line: &'static str| {
            if let [kind, name, iri] = line.split_whitespace().collect::<Vec<_>>()[..] {
                Some(([kind, name], iri))
            } else {
                None
            }
        };
        include_str!("../../grammar/rdfa/initial-context.txt").lines().filter_map(entry).collect()
    });
    let entries: &HashMap<[&str; 2], &'static str> = &ENTRIES;
    entries.get(&[kind, name]).copied()
}

/// The prefixes in scope. RDFa 1.1 compares them in lower case.
#[derive(Debug, Default)]
pub(super) struct Prefixes {
    /// Each name as written, and its namespace.
    bindings: Bindings<(String, String)>,
}

impl Prefixes {
    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    pub fn bind(&mut self, name: &str, namespace: &str, harvest: &mut Harvest<'_>) {
        if name != "_" && chars::is_ncname(name) {
            self.bindings.bind(&name.to_lowercase(), (name.to_owned(), namespace.to_owned()));
            harvest.prefixes.push((name.to_owned(), namespace.to_owned()));
        }
    }

    pub fn truncate(&mut self, count: usize) {
        self.bindings.truncate(count);
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        let (_, namespace) = self.bindings.get(name).or_else(|| self.bindings.get(&name.to_lowercase()))?;
        Some(namespace)
    }

    /// The names in scope as they were written, each with its namespace.
    pub fn visible(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bindings.visible().map(|(_, (name, namespace))| (name.as_str(), namespace.as_str()))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub base: Arc<str>,
    /// Where the page is. A relative prefix is resolved against this, never against a stated base.
    pub location: Arc<str>,
    pub vocabulary: Option<Arc<str>>,
    pub language: Option<Arc<str>>,
    pub has_xhtml_terms: bool,
}

impl Scope {
    pub fn set_language(&mut self, language: &str) {
        self.language = Some(language.trim()).filter(|language| !language.is_empty()).map(Arc::from);
    }

    /// A literal with this datatype, or else in the language in scope.
    pub fn literal(&self, text: &str, datatype: Option<&Arc<str>>) -> Shared {
        let tag = match (datatype, &self.language) {
            (Some(datatype), _) if &**datatype == vocab::XSD_STRING => Tag::Plain,
            (Some(datatype), _) => Tag::Datatype(Arc::clone(datatype)),
            (None, Some(language)) => Tag::Language(Arc::clone(language), None),
            (None, None) => Tag::Plain,
        };
        Term::Literal(text.into(), tag)
    }

    pub fn resolve(&self, text: &str) -> Arc<str> {
        reference::resolve(&self.base, text.trim_matches(chars::is_space)).into()
    }

    fn curie(&self, text: &str, prefixes: &Prefixes, harvest: &mut Harvest<'_>) -> Option<Shared> {
        let (prefix, local) = text.split_once(':').filter(|(_, local)| !local.starts_with("//"))?;
        let namespace = match prefix {
            "_" => return Some(harvest.labelled_node(local)),
            "" => XHTML_VOCABULARY,
            _ => prefixes.get(prefix).or_else(|| initial("prefix", &prefix.to_lowercase()))?,
        };
        Some(iri(&reference::resolve(&self.location, &[namespace, local].concat())))
    }

    /// The value of `@about` or `@resource`: a safe CURIE, a CURIE or an IRI (section 7.4).
    pub fn resource(&self, text: &str, prefixes: &Prefixes, harvest: &mut Harvest<'_>) -> Option<Shared> {
        let text = text.trim_matches(chars::is_space);
        let Some(safe) = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')) else {
            return self.curie(text, prefixes, harvest).or_else(|| Some(Term::Iri(self.resolve(text))));
        };
        let node = self.curie(safe, prefixes, harvest);
        if node.is_none() && !safe.is_empty() {
            harvest.warn(ProblemKind::UnknownPrefix, text, || {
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
        harvest: &mut Harvest<'_>,
    ) -> Option<Shared> {
        let Some((prefix, local)) = word.split_once(':') else {
            let term = self.term(word);
            if term.is_none() && !is_quiet {
                harvest.warn(ProblemKind::UnknownTerm, word, || {
                    format!(
                        "the term {} is in no vocabulary, and was ignored; add @vocab or a prefix",
                        quoted(word)
                    )
                });
            }
            return term;
        };
        self.curie(word, prefixes, harvest).or_else(|| {
            let is_absolute = reference::is_absolute(word);
            if !local.starts_with("//") && !SCHEMES.contains(&prefix) {
                let outcome = if is_absolute { "taken for an IRI" } else { "ignored" };
                harvest.warn(ProblemKind::UnknownPrefix, word, || {
                    format!(
                        "the prefix of {} is not declared, so it was {outcome}; declare it in @prefix",
                        quoted(word)
                    )
                });
            }
            is_absolute.then(|| iri(word))
        })
    }

    fn term(&self, word: &str) -> Option<Shared> {
        if !word.starts_with(chars::is_name_start)
            || !word.chars().all(|c| c == '/' || chars::is_name_char(c))
        {
            return None;
        }
        if let Some(vocabulary) = &self.vocabulary {
            return Some(iri(&[vocabulary, word].concat()));
        }
        let word = word.to_lowercase();
        initial("term", &word)
            .or_else(|| initial("xhtml-term", &word).filter(|_| self.has_xhtml_terms))
            .map(iri)
    }
}
