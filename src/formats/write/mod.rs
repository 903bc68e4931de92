//! Writing Turtle, N-Triples and the listing of statements.
//!
//! Their grammars are narrower than what the readers tolerate, so each triple passes the
//! [`Legaliser`] on its way.

mod iri;
mod legaliser;
mod statements;
mod stream;
mod turtle;
mod verify;

use std::io::Write;

use oxrdf::Triple;

use super::OutputFormat;
use crate::diagnostics::WriteError;
use crate::graph::Document;
use crate::unparser::{self, Report, Unparser};
use legaliser::Legaliser;
pub use stream::TripleWriter;
use verify::verify;

pub(crate) fn write_document_as(
    unparser: &Unparser,
    format: OutputFormat,
    document: Document,
    writer: impl Write,
) -> Result<Report, WriteError> {
    match format {
        OutputFormat::RdfXml => unparser::write_document(unparser, document, writer),
        OutputFormat::Turtle => turtle::write_turtle(unparser, document, writer),
        OutputFormat::Statements if unparser.verifies => {
            let reason = "a listing of statements cannot be read back, so it cannot be verified";
            Err(WriteError::Unsupported(reason.into()))
        }
        OutputFormat::NTriples if unparser.verifies => {
            write_verified_ntriples(unparser, document.into_triples()?.collect(), writer)
        }
        OutputFormat::NTriples | OutputFormat::Statements => {
            write_in_order(unparser, format, document.into_triples()?, writer)
        }
    }
}

pub(crate) fn for_writer_as<W: Write>(
    unparser: &Unparser,
    format: OutputFormat,
    writer: W,
) -> Result<TripleWriter<W>, WriteError> {
    if unparser.verifies {
        return Err(WriteError::Unsupported("a stream cannot be read back, so it cannot be verified".into()));
    }
    TripleWriter::new(format, unparser.is_lossy, writer)
}

fn write_in_order(
    unparser: &Unparser,
    format: OutputFormat,
    triples: impl Iterator<Item = Triple>,
    writer: impl Write,
) -> Result<Report, WriteError> {
    let mut stream = TripleWriter::new(format, unparser.is_lossy, writer)?;
    for triple in triples {
        stream.serialize_triple(&triple)?;
    }
    stream.finish()
}

fn write_verified_ntriples(
    unparser: &Unparser,
    mut triples: Vec<Triple>,
    mut writer: impl Write,
) -> Result<Report, WriteError> {
    let format = OutputFormat::NTriples;
    // As for RDF/XML, a lossy output is compared with the repaired graph.
    let mut legaliser = Legaliser::new(format, unparser.is_lossy);
    if unparser.is_lossy {
        for triple in &mut triples {
            *triple = legaliser.with(triple.as_ref(), |legal| Ok(legal.into_owned()))?;
        }
    }
    let mut text = Vec::new();
    let written = write_in_order(unparser, format, triples.iter().cloned(), &mut text)?;
    if let Some(respelling) = written.warnings().first() {
        return Err(WriteError::Respelt(Box::new(respelling.clone())));
    }
    let graph = Document::from_iter(triples).into_graph()?;
    let unverified = verify(&text, &graph, |node| Some(graph.text(node).to_owned()))?;
    writer.write_all(&text)?;
    writer.flush()?;
    Ok(Report {
        warnings: legaliser.into_warnings().into_iter().chain(unverified).collect(),
        ..Report::default()
    })
}
