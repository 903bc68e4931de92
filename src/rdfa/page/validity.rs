//! Pages are full of links that browsers accept and that are no IRIs. They are tolerated.

use crate::diagnostics::{ProblemKind, quoted};
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::rdfa::collector::{Collector, SharedTerm, Statement};

/// Checks the IRIs and language tags of all statements so far.
pub(super) fn check_terms(collector: &mut Collector<'_>) {
    let statements = std::mem::take(&mut collector.statements);
    let mut previous: Option<&Statement> = None;
    for statement in &statements {
        collector.line = statement.line;
        for (position, term) in statement.triple.iter().enumerate() {
            let is_repeated = previous.is_some_and(|previous| previous.triple[position] == *term);
            if !is_repeated {
                check_term(term, collector);
            }
        }
        previous = Some(statement);
    }
    collector.statements = statements;
}

fn check_term(term: &SharedTerm, collector: &mut Collector<'_>) {
    match term {
        Term::Iri(text) | Term::Literal(_, Tag::Datatype(text)) => check_iri(text, collector),
        Term::Literal(_, Tag::Language(language, _)) => check_language(language, collector),
        _ => {}
    }
}

fn check_iri(text: &str, collector: &mut Collector<'_>) {
    if let Some(defect) = iri::defect(text) {
        let help = "percent-encode what an IRI cannot hold, a space as %20";
        collector.tolerate(ProblemKind::InvalidIri, text, help, || {
            format!("{} is not a valid IRI ({defect})", quoted(text))
        });
    }
}

fn check_language(tag: &str, collector: &mut Collector<'_>) {
    if oxilangtag::LanguageTag::parse(tag).is_err() {
        let help = "write it like en or en-US, with hyphens";
        collector.tolerate(ProblemKind::InvalidLanguage, tag, help, || {
            format!("{} is not a valid language tag", quoted(tag))
        });
    }
}
