//! Reading Turtle and N-Triples back.

use crate::compare;
use crate::diagnostics::{Limits, Warning, WriteError};
use crate::graph::{Document, Graph, TermId};
use crate::model::term::Term;
use crate::turtle::read::TurtleParser;

/// Checks that Turtle or N-Triples holds the graph, whose blank nodes were written with these labels.
pub(super) fn verify(
    text: &[u8],
    graph: &Graph,
    label: impl Fn(TermId) -> Option<String>,
) -> Result<Option<Warning>, WriteError> {
    let mut again = Document::new();
    let parser = TurtleParser::new().with_limits(Limits::none()).strict();
    parser.for_slice(text).read_into(&mut again).map_err(compare::unreadable)?;
    let written = Document::copy_of(graph, |term, document| {
        match graph.is_blank(term).then(|| label(term)).flatten() {
            Some(label) => document.intern(Term::Labelled(&label)),
            None => document.intern(graph.copyable(term)),
        }
    });
    let written = written.into_graph()?;
    let labels = || |node| Some(written.text(node).to_owned()).filter(|label| !label.is_empty());
    compare::verify(&written, &again.into_graph()?, labels)
}
