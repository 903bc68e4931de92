//! The IRIs and labels that names and attribute values stand for.

use super::given::AttrValue;
use super::machine::{Machine, Reading};
use super::observer::Observer;
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use crate::model::iri;
use crate::model::term::Span;
use crate::model::vocab::rdf;
use crate::profile::well_known_prefixes;
use crate::xml::{Name, chars};

impl<O: Observer> Machine<O> {
    /// Resolves a reference against the base in scope.
    #[inline]
    pub(super) fn iri(&mut self, AttrValue { mut text, at }: AttrValue<'_>, faults: &mut Faults) -> Span {
        if !iri::is_plainly_valid(text) {
            text = trimmed(text, at, faults);
            check_iri(text, at, faults);
            self.check_not_prefixed(text, at, faults);
        }
        let base = self.open.inherited().base;
        if base.is_empty() || iri::is_absolute(text) {
            return Span::push(&mut self.arena, text);
        }
        let resolved = iri::resolve(base.of(&self.arena), text);
        Span::push(&mut self.arena, &resolved)
    }

    fn check_not_prefixed(&self, text: &str, at: u64, faults: &mut Faults) {
        let is_known = |prefix: &str| {
            self.details.has_prefix(prefix) || well_known_prefixes().any(|(name, _)| name == prefix)
        };
        if iri::apparent_prefix(text).is_some_and(is_known) {
            faults.note(ProblemKind::PrefixedName, at, || {
                format!(
                    "{} was read as an IRI, because prefixes have no meaning in a value; write the IRI in full",
                    quoted(text)
                )
            });
        }
    }

    /// The IRI that an element's or attribute's name stands for.
    #[inline]
    pub(super) fn expand(&mut self, name: Name<'_>, at: u64, faults: &mut Faults) -> Reading<Span> {
        let is_rdf = self.is_rdf(name.namespace);
        let start = self.arena.len();
        self.arena.push_str(if is_rdf { rdf::NS } else { name.namespace });
        self.arena.push_str(name.local);
        let is_plainly_valid = name.is_iri && name.namespace.ends_with(['#', '/']) && name.local.is_ascii();
        // An inspector finds these in the triples.
        let is_examined = is_rdf && self.output.latest_tag.is_none();
        if is_examined && !rdf::is_vocabulary_name(name.local) && !rdf::is_syntax_name(name.local) {
            faults.note(ProblemKind::UnknownRdfName, at, || {
                format!("RDF defines no name {}; check its spelling", name.qualified)
            });
        } else if !is_rdf && !is_plainly_valid {
            check_absolute(name, at)?;
            check_iri(&self.arena[start..], at, faults);
            if !name.namespace.ends_with(['#', '/']) {
                self.details.keep_cut(&self.arena[start..], name.namespace.len());
            }
        }
        if !is_rdf && name.namespace.starts_with(rdf::NS) {
            let help = "end the namespace at its \"#\"";
            faults.tolerate(ProblemKind::Namespace, at, help, || {
                format!("the namespace of {} extends RDF's own, which RDF/XML forbids", name.qualified)
            });
        }
        Ok(Span::since(start, &self.arena))
    }
}

/// No IRI begins or ends with white space, so that is only layout.
pub(super) fn trimmed<'a>(text: &'a str, at: u64, faults: &mut Faults) -> &'a str {
    let trimmed = text.trim_matches(chars::is_space);
    if trimmed.len() < text.len() {
        faults.tolerate(ProblemKind::StrayWhitespace, at, "remove that white space", || {
            format!("{} has white space around it, which is no part of an IRI", quoted(text))
        });
    }
    trimmed
}

#[inline]
pub(crate) fn check_language(tag: &str, at: u64, faults: &mut Faults) {
    let is_two_letters = tag.len() == 2 && tag.bytes().all(|b| b.is_ascii_alphabetic());
    if !is_two_letters && !tag.is_empty() && oxilangtag::LanguageTag::parse(tag).is_err() {
        let help = "write it like en or en-US, with hyphens";
        faults.tolerate(ProblemKind::InvalidLanguage, at, help, || {
            format!("{} is not a valid language tag", quoted(tag))
        });
    }
}

pub(crate) fn check_iri(text: &str, at: u64, faults: &mut Faults) {
    if let Some(defect) = iri::defect(text) {
        let help = "percent-encode what an IRI cannot hold, a space as %20";
        faults.tolerate(ProblemKind::InvalidIri, at, help, || {
            format!("{} is not a valid IRI ({defect})", quoted(text))
        });
    }
}

pub(super) fn check_absolute(name: Name<'_>, at: u64) -> Reading {
    if iri::is_absolute(name.namespace) {
        return Ok(());
    }
    let flaw = match name.namespace {
        "" => "no namespace".to_owned(),
        relative => format!("the relative namespace {}", quoted(relative)),
    };
    let help = "give it a prefix that is bound to an absolute IRI; for markup inside a value, add rdf:parseType=\"Literal\" to the property";
    Err(Fault::new(
        ProblemKind::Namespace,
        at,
        format!("the name {} has {flaw}", quoted(name.qualified)),
        help,
    ))
}
