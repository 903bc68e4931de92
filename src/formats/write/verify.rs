//! Reading Turtle and N-Triples back.

use oxttl::TurtleParser;

use crate::compare;
use crate::diagnostics::{Warning, WriteError};
use crate::graph::{Document, Graph, TermId};
use crate::model::term::Term;

/// Checks that Turtle or N-Triples holds the graph, whose blank nodes were written with these labels.
pub(super) fn verify(
    text: &[u8],
    graph: &Graph,
    label: impl Fn(TermId) -> Option<String>,
) -> Result<Option<Warning>, WriteError> {
    // Only a lenient parser takes relative references without a base.
    let read = TurtleParser::new().lenient().for_slice(text);
    let mut failure = None;
    let mut again: Document =
        read.map_while(|triple| triple.map_err(|error| failure = Some(error)).ok()).collect();
    if let Some(error) = failure {
        return Err(compare::unreadable(error));
    }
    // The case of a language tag does not count, and that parser does not keep it.
    again.fold_language_tags();
    let mut written = Document::copy_of(graph, |term, document| {
        match graph.is_blank(term).then(|| label(term)).flatten() {
            Some(label) => document.intern(Term::Labelled(&label)),
            None => document.intern(graph.copyable(term)),
        }
    });
    written.fold_language_tags();
    let written = written.into_graph()?;
    let labels = || |node| Some(written.text(node).to_owned()).filter(|label| !label.is_empty());
    compare::verify(&written, &again.into_graph()?, labels)
}
