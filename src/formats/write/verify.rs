//! Reading Turtle and N-Triples back.

use foldhash::HashSet;
use oxrdf::{Term, Triple};
use oxttl::{NTriplesParser, TurtleParser};

use crate::compare::are_isomorphic;
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph, TermId};
use crate::unparser::with_names;

/// Checks that the text holds just these triples, in this order and with these labels.
///
/// No blank nodes have to be matched, so the answer is certain, however symmetric the graph is.
pub(super) fn ntriples(text: &[u8], triples: &[Triple]) -> Result<(), WriteError> {
    let mut read = NTriplesParser::new().lenient().for_slice(text);
    let has_all =
        triples.iter().all(|triple| matches!(read.next(), Some(Ok(again)) if is_same(triple, &again)));
    verdict(has_all && read.next().is_none())
}

/// Checks that the text holds the graph, whose blank nodes were written with these labels.
///
/// The labels say which node is which, and the nodes without one hang in trees. So this answer is
/// certain too.
pub(super) fn turtle(
    text: &[u8],
    graph: &Graph,
    label: impl Fn(TermId) -> Option<String>,
) -> Result<(), WriteError> {
    let mut document = Document::new();
    let mut is_valid = true;
    // Only a lenient parser takes relative references without a base.
    let read = TurtleParser::new().lenient().for_slice(text);
    document.add_graph(read.map_while(|triple| triple.inspect_err(|_| is_valid = false).ok()));
    let again = document.into_graph()?;

    let labels: HashSet<String> = graph.blank_nodes().filter_map(&label).collect();
    let mut documents =
        [with_names(graph, label), with_names(&again, |node| labels.get(again.text(node)).cloned())];
    for document in &mut documents {
        document.fold_language_tags();
    }
    let [written, read] = documents.map(Document::into_graph);
    verdict(is_valid && are_isomorphic(&written?, &read?) == Some(true))
}

fn verdict(is_same: bool) -> Result<(), WriteError> {
    if is_same { Ok(()) } else { Err(WriteError::Internal("the output reads back as another graph".into())) }
}

/// The case of a language tag does not count.
fn is_same(a: &Triple, b: &Triple) -> bool {
    let has_same_object = match (&a.object, &b.object) {
        (Term::Triple(a), Term::Triple(b)) => is_same(a, b),
        (Term::Literal(a), Term::Literal(b)) => match (a.language(), b.language()) {
            (Some(tag), Some(other)) => {
                tag.eq_ignore_ascii_case(other) && a.value() == b.value() && a.direction() == b.direction()
            }
            _ => a == b,
        },
        (a, b) => a == b,
    };
    has_same_object && a.subject == b.subject && a.predicate == b.predicate
}
