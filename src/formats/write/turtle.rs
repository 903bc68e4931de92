//! The way from a document to Turtle: legal terms, the pre-pass and the printer.

use std::io::Write;

use super::legaliser::Legaliser;
use super::stream::buffered;
use super::verify::verify;
use crate::analysis::Outline;
use crate::diagnostics::{ProblemKind, Warning, WriteError};
use crate::formats::OutputFormat;
use crate::graph::{Document, Graph, Labels};
use crate::turtle::{Prefixes, TurtleDocument};
use crate::unparser::{Report, Unparser};

pub(super) fn write_turtle(
    unparser: &Unparser,
    document: Document,
    mut writer: impl Write,
) -> Result<Report, WriteError> {
    let (graph, mut changes) = legalised(document.into_graph()?, unparser.is_lossy)?;
    let (recognised, options) = unparser.options(&graph, false);
    let options = options.for_turtle();
    let outline = Outline::new(&graph, &options);
    let prefixes = Prefixes::new(outline.offers());
    let turtle = TurtleDocument::new(&outline, &prefixes);
    if unparser.verifies {
        // As for RDF/XML, a lossy output is compared with the repaired graph.
        let respelling = changes.iter().find(|change| change.kind() == ProblemKind::Respelt);
        if let Some(respelling) = respelling.filter(|_| !unparser.is_lossy) {
            return Err(WriteError::Respelt(Box::new(respelling.clone())));
        }
        let mut text = Vec::new();
        turtle.write(&mut text)?;
        changes.extend(verify(&text, &graph, |term| turtle.label_of(term))?);
        writer.write_all(&text)?;
        writer.flush()?;
    } else {
        turtle.write(buffered(writer))?;
    }
    Ok(Report::new(changes, recognised, &options.profile, &graph))
}

/// The graph with only such terms as Turtle can hold, and what had to be changed for that.
fn legalised(graph: Graph, is_lossy: bool) -> Result<(Graph, Vec<Warning>), WriteError> {
    let mut legaliser = Legaliser::new(OutputFormat::Turtle, is_lossy);
    if legaliser.leaves_alone(&graph) {
        return Ok((graph, Vec::new()));
    }
    let labels = Labels::new(&graph, graph.blank_nodes().collect());
    let mut document = Document::new();
    for triple in graph.triples.iter().filter_map(|&triple| graph.export(triple, |node| labels.get(node))) {
        legaliser.with(triple.as_ref(), |legal| {
            document.extend([legal]);
            Ok(())
        })?;
    }
    document.origin = graph.origin;
    Ok((document.into_graph()?, legaliser.into_warnings()))
}
