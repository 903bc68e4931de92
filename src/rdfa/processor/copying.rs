//! Property copying (HTML+RDFa 1.1, section 3.5): `rdfa:copy` of an `rdfa:Pattern`.

use foldhash::{HashMap, HashSet};

use crate::diagnostics::{ParseError, copy_weight};
use crate::model::term::Term;
use crate::model::vocab::rdf;
use crate::rdfa::collector::{Collector, Reasons, SharedTerm, Statement};
use crate::rdfa::table::Citation;

const COPY: &str = "http://www.w3.org/ns/rdfa#copy";
const PATTERN: &str = "http://www.w3.org/ns/rdfa#Pattern";

/// Gives each subject the properties of the patterns that it copies, directly or through others.
/// Then the patterns that were used, and the references to them, go.
pub(super) fn copy_patterns(collector: &mut Collector<'_>) -> Result<(), ParseError> {
    if !collector.statements.iter().any(is_copy) {
        return Ok(());
    }
    let stated = std::mem::take(&mut collector.statements);
    let patterns = Patterns::used_in(&stated);
    let (references, kept): (Vec<&Statement>, Vec<&Statement>) = stated
        .iter()
        .filter(|statement| !patterns.contains(statement.subject()))
        .partition(|statement| patterns.is_reference(statement));

    // Planning first lets a page that asks for too much be refused before any of it is made.
    let allowed = collector.limits.growth_allowed(stated.len() as u64);
    let copies = patterns.plan(&references, allowed, collector)?;
    collector.statements.extend(kept.into_iter().cloned());
    for PlannedCopy { reference, properties } in copies {
        for property in properties.iter().filter(|property| !patterns.is_reference(property)) {
            collector.statements.push(copy(property, reference));
        }
    }
    Ok(())
}

/// The patterns that something refers to, each with its properties.
struct Patterns<'a> {
    properties: HashMap<&'a SharedTerm, Vec<&'a Statement>>,
}

/// The properties of one pattern, to be given to the subject of `reference`.
struct PlannedCopy<'a> {
    reference: &'a Statement,
    properties: &'a [&'a Statement],
}

impl<'a> Patterns<'a> {
    fn used_in(statements: &'a [Statement]) -> Self {
        let typings = statements.iter().filter(|statement| is_pattern_type(statement));
        let declared: HashSet<&SharedTerm> = typings.map(Statement::subject).collect();
        let mut properties = HashMap::default();
        for statement in statements {
            if is_copy(statement) && declared.contains(statement.object()) {
                properties.insert(statement.object(), Vec::new());
            }
        }
        for statement in statements {
            if !is_pattern_type(statement)
                && let Some(own) = properties.get_mut(statement.subject())
            {
                own.push(statement);
            }
        }
        Self { properties }
    }

    fn contains(&self, term: &SharedTerm) -> bool {
        self.properties.contains_key(term)
    }

    fn is_reference(&self, statement: &Statement) -> bool {
        is_copy(statement) && self.contains(statement.object())
    }

    /// The copies that the references ask for, if they weigh no more than is `allowed`. A subject gets
    /// each pattern once.
    fn plan(
        &'a self,
        references: &[&'a Statement],
        mut allowed: u64,
        collector: &mut Collector<'_>,
    ) -> Result<Vec<PlannedCopy<'a>>, ParseError> {
        let mut copies = Vec::new();
        let mut given = HashSet::default();
        for &reference in references {
            collector.line = reference.line;
            let mut waiting = vec![reference.object()];
            while let Some(pattern) = waiting.pop() {
                if !given.insert((reference.subject(), pattern)) {
                    continue;
                }
                let properties = &self.properties[pattern];
                for property in properties {
                    if self.is_reference(property) {
                        waiting.push(property.object());
                    }
                    let weight = copy_weight(property.predicate().size() + property.object().size());
                    allowed = allowed.checked_sub(weight).ok_or_else(|| too_many_copies(collector))?;
                }
                copies.push(PlannedCopy { reference, properties });
            }
        }
        Ok(copies)
    }
}

/// A pattern's property, said of the subject of `reference`.
fn copy(property: &Statement, reference: &Statement) -> Statement {
    Statement {
        triple: [reference.subject().clone(), property.predicate().clone(), property.object().clone()],
        quoted: property.quoted.clone(),
        line: reference.line,
        reasons: Reasons {
            subject: reference.reasons.subject,
            triple: Some(Citation::new("copied", "HTML 3.5")),
            object: property.reasons.object,
        },
    }
}

fn too_many_copies(collector: &Collector<'_>) -> ParseError {
    let growth = collector.limits.growth;
    collector.limit(format!("property copying would add more than {growth} triples for each one stated"))
}

fn is_copy(statement: &Statement) -> bool {
    is_iri(statement.predicate(), COPY)
}

fn is_pattern_type(statement: &Statement) -> bool {
    is_iri(statement.object(), PATTERN) && is_iri(statement.predicate(), rdf::TYPE)
}

fn is_iri(term: &SharedTerm, iri: &str) -> bool {
    matches!(term, Term::Iri(text) if &**text == iri)
}
