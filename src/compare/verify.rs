//! Whether what was written holds its graph, once it has been read back.

use std::fmt::Display;

use foldhash::HashSet;

use super::isomorphism::are_isomorphic;
use crate::diagnostics::{ProblemKind, Warning, WriteError};
use crate::graph::{Document, Graph, TermId};
use crate::model::term::Term;

/// It is an error if `read` is not `written`, and a warning if there is no telling.
///
/// Graphs that are too symmetric to search are compared by their `labels`, those that the blank nodes of
/// `written` have in the text. They say which node is which, and the nodes without one hang in trees.
pub(crate) fn verify<L: Fn(TermId) -> Option<String>>(
    written: &Graph,
    read: &Graph,
    labels: impl FnOnce() -> L,
) -> Result<Option<Warning>, WriteError> {
    let mut verdict = are_isomorphic(written, read);
    if verdict.is_none() {
        let label = labels();
        let known: HashSet<String> = written.blank_nodes().filter_map(&label).collect();
        let read = with_names(read, |node| known.get(read.text(node)).cloned())?;
        verdict = are_isomorphic(&with_names(written, label)?, &read);
    }
    match verdict {
        Some(true) => Ok(None),
        Some(false) => Err(WriteError::Internal("the output reads back as another graph".into())),
        None => {
            let message = "the output could not be verified: \
                           its blank nodes are too symmetric to match within the work budget";
            Ok(Some(Warning::new(ProblemKind::Unverified, message)))
        }
    }
}

/// The error for an output that its own parser refuses.
pub(crate) fn unreadable(error: impl Display) -> WriteError {
    WriteError::Internal(format!("the output cannot be read back ({error})"))
}

/// The graph with an IRI in place of each blank node that has a label.
fn with_names(graph: &Graph, label: impl Fn(TermId) -> Option<String>) -> Result<Graph, WriteError> {
    let named = Document::copy_of(graph, |term, document| {
        match graph.is_blank(term).then(|| label(term)).flatten() {
            // No IRI that is written begins with a space.
            Some(label) => document.intern(Term::Iri(&format!(" {label}"))),
            None => document.intern(graph.copyable(term)),
        }
    });
    named.into_graph()
}
