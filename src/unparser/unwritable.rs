//! The error for a triple that cannot be written.

use oxrdf::BlankNode;

use crate::diagnostics::{Obstacle, TRIPLE_TERM_DEPTH, WriteError};
use crate::graph::{Graph, TermId, Triple};

pub(crate) fn unwritable(graph: &Graph, triple: Triple, obstacle: Obstacle) -> WriteError {
    WriteError::Unwritable {
        triple: graph.describe(triple),
        oxrdf_triple: as_given(graph, triple).map(Box::new),
        obstacle,
    }
}

/// The triple as the caller gave it, so that they can find it in their own graph.
fn as_given(graph: &Graph, triple: Triple) -> Option<oxrdf::Triple> {
    // oxrdf drops and prints triple terms by recursion, which a deep one would overflow.
    if graph.unfold(triple).nth(TRIPLE_TERM_DEPTH + 1).is_some() {
        return None;
    }
    let mut copy = graph.export(triple, |node| format!("unlabelled{}", node.index()))?;
    restore_labels(graph, triple, &mut copy);
    Some(copy)
}

/// Exporting changes a label that is no XML name, and most of oxrdf's own labels are none.
fn restore_labels(graph: &Graph, triple: Triple, copy: &mut oxrdf::Triple) {
    if let Some(node) = labelled_node(graph, triple.subject) {
        copy.subject = node.into();
    }
    if let Some(node) = labelled_node(graph, triple.object) {
        copy.object = node.into();
    }
    #[cfg(feature = "rdf-12")]
    if let Some(inner) = graph.quoted(triple.object)
        && let oxrdf::Term::Triple(inner_copy) = &mut copy.object
    {
        restore_labels(graph, inner, inner_copy);
    }
}

fn labelled_node(graph: &Graph, term: TermId) -> Option<BlankNode> {
    let label = graph.text(term);
    (graph.is_blank(term) && !label.is_empty()).then(|| BlankNode::new_unchecked(label))
}
