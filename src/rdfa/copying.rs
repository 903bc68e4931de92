//! Property copying (HTML+RDFa 1.1, section 3.5): `rdfa:copy` of an `rdfa:Pattern`.

use foldhash::{HashMap, HashSet};

use super::harvest::{Harvest, Shared, Statement};
use crate::diagnostics::{ParseError, copy_weight};
use crate::model::term::Term;
use crate::model::vocab::rdf;

const COPY: &str = "http://www.w3.org/ns/rdfa#copy";
const PATTERN: &str = "http://www.w3.org/ns/rdfa#Pattern";

fn is_copy(statement: &Statement) -> bool {
    matches!(&statement.triple[1], Term::Iri(predicate) if &**predicate == COPY)
}

fn is_pattern_type(statement: &Statement) -> bool {
    matches!(&statement.triple, [_, Term::Iri(predicate), Term::Iri(class)] if &**class == PATTERN && &**predicate == rdf::TYPE)
}

/// Gives each subject the properties of the patterns that it copies, directly or through others.
/// Then the patterns that were used, and the references to them, go.
pub(super) fn copy_patterns(harvest: &mut Harvest<'_>) -> Result<(), ParseError> {
    if !harvest.statements.iter().any(is_copy) {
        return Ok(());
    }
    let stated = std::mem::take(&mut harvest.statements);
    let typed: HashSet<&Shared> = stated
        .iter()
        .filter(|statement| is_pattern_type(statement))
        .map(|statement| &statement.triple[0])
        .collect();
    let is_reference = |statement: &Statement| is_copy(statement) && typed.contains(&statement.triple[2]);
    let mut patterns: HashMap<&Shared, Vec<&Statement>> = stated
        .iter()
        .filter(|statement| is_reference(statement))
        .map(|statement| (&statement.triple[2], Vec::new()))
        .collect();
    for statement in stated.iter().filter(|statement| !is_pattern_type(statement)) {
        patterns.entry(&statement.triple[0]).and_modify(|own| own.push(statement));
    }

    // Counting first lets a page that asks for too much be refused before any of it is made.
    let (mut allowed, mut copies, mut seen) =
        (harvest.limits.growth_allowed(stated.len() as u64), Vec::new(), HashSet::default());
    let kept = || stated.iter().filter(|statement| !patterns.contains_key(&statement.triple[0]));
    for reference in kept().filter(|statement| is_reference(statement)) {
        let mut waiting = vec![&reference.triple[2]];
        while let Some(pattern) = waiting.pop() {
            let Some(own) = patterns.get(pattern).filter(|_| seen.insert((&reference.triple[0], pattern)))
            else {
                continue;
            };
            waiting.extend(
                own.iter().filter(|statement| is_reference(statement)).map(|statement| &statement.triple[2]),
            );
            let weight: u64 = own
                .iter()
                .map(|statement| copy_weight(statement.triple[1].size() + statement.triple[2].size()))
                .sum();
            harvest.line = reference.line;
            allowed = allowed.checked_sub(weight).ok_or_else(|| {
                harvest.limit(format!(
                    "property copying would add more than {} triples for each one stated",
                    harvest.limits.growth
                ))
            })?;
            copies.push((reference, own));
        }
    }
    harvest.statements.extend(kept().filter(|statement| !is_reference(statement)).cloned());
    for (reference, own) in copies {
        harvest.statements.extend(own.iter().filter(|statement| !is_reference(statement)).map(|statement| {
            Statement {
                triple: [
                    reference.triple[0].clone(),
                    statement.triple[1].clone(),
                    statement.triple[2].clone(),
                ],
                line: reference.line,
                reasons: [reference.reasons[0], Some(("copied", "HTML 3.5")), statement.reasons[2]],
            }
        }));
    }
    Ok(())
}
