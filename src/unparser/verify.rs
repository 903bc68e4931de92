//! Reading an output back, to prove that it holds the graph.

use super::report::Report;
use crate::compare::are_isomorphic;
use crate::diagnostics::{ProblemKind, Warning, WriteError};
use crate::graph::{Document, Graph, Labels, TermId};
use crate::model::term::Term;
use crate::parse::Parser;
use crate::rules::{Derivation, Step};

/// The graph of `bytes`, which were printed from `derivation`. It is an error if that is not `graph`,
/// and a warning if there is no telling.
pub(crate) fn read_back(
    parser: Parser,
    bytes: &[u8],
    graph: &Graph,
    derivation: &Derivation,
    report: &mut Report,
) -> Result<Graph, WriteError> {
    let mut document = Document::new();
    let result = parser.for_slice(bytes).read_into(&mut document);
    result.map_err(|error| WriteError::Internal(format!("the output cannot be read back ({error})")))?;
    let again = document.into_graph()?;
    let verdict = match are_isomorphic(graph, &again) {
        None => are_same_by_labels(graph, derivation, &again)?,
        verdict => verdict,
    };
    match verdict {
        Some(true) => {}
        Some(false) => return Err(WriteError::Internal("the output reads back as another graph".into())),
        None => report.warnings.push(unverified()),
    }
    Ok(again)
}

pub(crate) fn unverified() -> Warning {
    let message = "the output could not be verified: \
                   its blank nodes are too symmetric to match within the work budget";
    Warning::new(ProblemKind::Unverified, message)
}

/// Compares graphs that are too symmetric to search. The labels in the output say which node is
/// which, and the nodes without one hang in trees.
fn are_same_by_labels(
    graph: &Graph,
    derivation: &Derivation,
    again: &Graph,
) -> Result<Option<bool>, WriteError> {
    let mut labelled = Vec::new();
    for step in &derivation.steps {
        if let Step::Label(_, node) = step {
            labelled.push(*node);
        }
    }
    labelled.sort_unstable();
    labelled.dedup();
    let labels = Labels::new(graph, labelled.clone());
    let written = with_names(graph, |node| labelled.binary_search(&node).is_ok().then(|| labels.get(node)));
    let read = with_names(again, |node| Some(again.text(node).to_owned()).filter(|label| !label.is_empty()));
    Ok(are_isomorphic(&written.into_graph()?, &read.into_graph()?))
}

/// The graph with an IRI in place of each blank node that has a label.
pub(crate) fn with_names(graph: &Graph, label: impl Fn(TermId) -> Option<String>) -> Document {
    Document::copy_of(graph, |term, document| {
        if graph.is_blank(term)
            && let Some(label) = label(term)
        {
            // No IRI that is written begins with a space.
            document.intern(Term::Iri(&format!(" {label}")))
        } else {
            document.intern(graph.copyable(term))
        }
    })
}
