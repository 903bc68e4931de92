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

use std::io::{BufWriter, Write};

use oxrdf::Triple;

use super::OutputFormat;
use crate::diagnostics::{Warning, WriteError};
use crate::graph::Document;
use crate::unparser::{Report, Unparser};
use legaliser::Legaliser;
pub use stream::TripleWriter;

impl Unparser {
    /// Writes a document in any format, in canonical order. The writer needs no buffer of its own.
    ///
    /// [`Unparser::lossy`] and [`Unparser::verified`] hold for every format. Turtle also follows the
    /// prefixes, the indent, and the profile's order and nesting. The other options shape RDF/XML.
    ///
    /// Where another format cannot hold a term as it is spelt,
    /// and the meaning is plain, it gets the nearest valid spelling and the [`Report`] says so: `%20`
    /// for a space in an IRI, or `en-US` for `en_US`.
    ///
    /// ```
    /// use rdf_unparse::{AnyParser, Document, OutputFormat, Unparser};
    ///
    /// let xml = r#"<shop:Book xmlns:shop="http://example.org/ns#" shop:title="River Atlas"/>"#;
    /// let mut document = Document::new();
    /// document.load_from_reader(AnyParser::new(), xml.as_bytes())?;
    ///
    /// let mut turtle = Vec::new();
    /// Unparser::new().write_document_as(OutputFormat::Turtle, document, &mut turtle)?;
    /// assert!(String::from_utf8(turtle)?.contains(r#"shop:title "River Atlas""#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a triple cannot be written, or the writer fails. In N-Triples or a listing, the triples
    /// before that one may have been written, unless the output is verified. A listing of statements
    /// cannot be verified.
    pub fn write_document_as(
        &self,
        format: OutputFormat,
        document: Document,
        writer: impl Write,
    ) -> Result<Report, WriteError> {
        match format {
            OutputFormat::RdfXml => self.write_document(document, writer),
            OutputFormat::Turtle => self.write_turtle(document, writer),
            OutputFormat::Statements if self.verifies => {
                let reason = "a listing of statements cannot be read back, so it cannot be verified";
                Err(WriteError::Unsupported(reason.into()))
            }
            OutputFormat::NTriples if self.verifies => {
                self.write_verified_ntriples(document.into_triples()?.collect(), writer)
            }
            OutputFormat::NTriples | OutputFormat::Statements => {
                self.write_in_order(format, document.into_triples()?, writer)
            }
        }
    }

    /// Begins a stream of N-Triples or statements. It writes each triple as it comes, repeats and
    /// all, so it needs no more memory for a large graph than for a small one.
    ///
    /// # Errors
    /// If the format is another, or if the output is to be verified. [`Unparser::for_writer`] streams
    /// RDF/XML, and [`Unparser::write_document_as`] does the rest.
    pub fn for_writer_as<W: Write>(
        &self,
        format: OutputFormat,
        writer: W,
    ) -> Result<TripleWriter<W>, WriteError> {
        if self.verifies {
            return Err(WriteError::Unsupported(
                "a stream cannot be read back, so it cannot be verified".into(),
            ));
        }
        TripleWriter::new(format, self.is_lossy, writer)
    }

    fn write_in_order(
        &self,
        format: OutputFormat,
        triples: impl Iterator<Item = Triple>,
        writer: impl Write,
    ) -> Result<Report, WriteError> {
        let mut stream = TripleWriter::new(format, self.is_lossy, writer)?;
        for triple in triples {
            stream.serialize_triple(&triple)?;
        }
        stream.finish()
    }

    fn write_verified_ntriples(
        &self,
        mut triples: Vec<Triple>,
        mut writer: impl Write,
    ) -> Result<Report, WriteError> {
        let format = OutputFormat::NTriples;
        // As for RDF/XML, a lossy output is compared with the repaired graph.
        let mut legaliser = Legaliser::new(format, self.is_lossy);
        if self.is_lossy {
            for triple in &mut triples {
                *triple = legaliser.with(triple.as_ref(), |legal| Ok(legal.into_owned()))?;
            }
        }
        let mut text = Vec::new();
        let written = self.write_in_order(format, triples.iter().cloned(), &mut text)?;
        if let Some(respelling) = written.warnings().first() {
            return Err(WriteError::Respelt(Box::new(respelling.clone())));
        }
        verify::ntriples(&text, &triples)?;
        writer.write_all(&text)?;
        writer.flush()?;
        Ok(report(legaliser.into_warnings()))
    }
}

fn buffered<W: Write>(writer: W) -> BufWriter<W> {
    BufWriter::with_capacity(64 << 10, writer)
}

fn report(warnings: Vec<Warning>) -> Report {
    Report { warnings, ..Report::default() }
}
