//! What an [`Unparser`] does with its options.

use std::io::{Read, Write};

use crate::analysis::{Analysis, Log};
use crate::diagnostics::WriteError;
use crate::edit::{self, Edits, FormatError};
#[cfg(feature = "formats")]
use crate::formats::{self, OutputFormat, TripleWriter};
use crate::graph::Document;
use crate::model::term::AsTriple;
use crate::parse::Parser;
use crate::print::Printer;
use crate::rules;
use crate::stream::{self, Serializer};
use crate::unparser::{self, Explanation, Report, Unparser};

impl Unparser {
    /// Writes the triples. The writer needs no buffer of its own.
    ///
    /// # Errors
    /// Before the first byte if a triple cannot be written, and later if the writer fails.
    pub fn write(
        &self,
        triples: impl IntoIterator<Item: AsTriple>,
        writer: impl Write,
    ) -> Result<Report, WriteError> {
        let mut document = Document::new();
        document.add_graph(triples);
        self.write_document(document, writer)
    }

    /// Writes the triples to a string.
    ///
    /// # Errors
    /// If a triple cannot be written.
    pub fn to_string(&self, triples: impl IntoIterator<Item: AsTriple>) -> Result<String, WriteError> {
        let mut bytes = Vec::new();
        self.write(triples, &mut bytes)?;
        String::from_utf8(bytes).map_err(|error| WriteError::Internal(error.to_string()))
    }

    /// Writes a document's triples, with its prefixes and its base.
    ///
    /// # Errors
    /// As [`Unparser::write`].
    pub fn write_document(&self, document: Document, writer: impl Write) -> Result<Report, WriteError> {
        unparser::write_document(self, document, writer)
    }

    /// Says which productions writing the document would use, and why others are refused.
    ///
    /// # Errors
    /// If a triple cannot be written.
    pub fn explain(&self, document: Document) -> Result<Explanation, WriteError> {
        unparser::explain(self, document)
    }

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
    #[cfg(feature = "formats")]
    pub fn write_document_as(
        &self,
        format: OutputFormat,
        document: Document,
        writer: impl Write,
    ) -> Result<Report, WriteError> {
        formats::write_document_as(self, format, document, writer)
    }

    /// Begins a stream of N-Triples or statements. It writes each triple as it comes, repeats and
    /// all, so it needs no more memory for a large graph than for a small one.
    ///
    /// # Errors
    /// If the format is another, or if the output is to be verified. [`Unparser::for_writer`] streams
    /// RDF/XML, and [`Unparser::write_document_as`] does the rest.
    #[cfg(feature = "formats")]
    pub fn for_writer_as<W: Write>(
        &self,
        format: OutputFormat,
        writer: W,
    ) -> Result<TripleWriter<W>, WriteError> {
        formats::for_writer_as(self, format, writer)
    }

    /// Begins a stream of RDF/XML, for a graph of any size. The writer needs no buffer of its own.
    ///
    /// Options that [need the whole graph](Self::check_streaming) are an error of the serializer's first call.
    pub fn for_writer<W: Write>(&self, writer: W) -> Serializer<W> {
        stream::for_writer(self, writer)
    }

    /// Says whether these options can be [streamed](Self::for_writer), before there is a writer or a triple.
    ///
    /// ```
    /// use rdf_unparse::{Profile, Unparser};
    ///
    /// assert!(Unparser::new().with_profile(Profile::named("owl")?).check_streaming().is_ok());
    /// assert!(Unparser::new().with_profile(Profile::named("xmp")?).check_streaming().is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the output is to be verified, or if the profile or the syntax version needs the whole graph.
    pub fn check_streaming(&self) -> Result<(), WriteError> {
        stream::check_streaming(self)
    }

    /// Formats an RDF/XML file, and returns its new bytes. Formatting those again changes nothing.
    ///
    /// The [structure](Self::with_structure) says how much may change. The result has been read back
    /// and compared with the input. Of `parser`, the limits and strictness apply. With the feature `formats`,
    /// the file may be Turtle or N-Triples too, of which only white space changes.
    ///
    /// ```
    /// use rdf_unparse::{Parser, Structure, Unparser};
    ///
    /// let file = br#"<Book xmlns="http://example.org/"><title>Tides</title><id>7</id></Book>"#;
    /// let (formatted, _report) = Unparser::new().with_structure(Structure::Keep).format(Parser::new(), file)?;
    /// assert!(formatted.ends_with(b">\n  <title>Tides</title>\n  <id>7</id>\n</Book>"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, or if it has to be rewritten and that would lose something.
    pub fn format(&self, parser: Parser, input: &[u8]) -> Result<(Vec<u8>, Report), FormatError> {
        let (edits, report) = self.format_edits(parser, input, false)?;
        let mut output = Vec::with_capacity(input.len());
        edits.apply(input)?.read_to_end(&mut output).map_err(WriteError::Io)?;
        Ok((output, report))
    }

    /// As [`format`](Self::format), but returns what would change. Where the structure is kept, that takes
    /// one pass over the file and little memory. With `has_threads`, other threads may share the work,
    /// as [in a document](crate::Document::with_threads).
    ///
    /// ```
    /// use rdf_unparse::{Parser, Unparser};
    ///
    /// let file = b"<Book xmlns='http://example.org/'>\n<id>7</id>\n</Book>";
    /// let (edits, _report) = Unparser::new().format_edits(Parser::new(), file, false)?;
    /// assert_eq!(edits.iter().collect::<Vec<_>>(), [(35..35, &b"  "[..])]);
    /// std::io::copy(&mut edits.apply(file)?, &mut std::io::stdout())?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`format`](Self::format).
    pub fn format_edits(
        &self,
        parser: Parser,
        input: &[u8],
        has_threads: bool,
    ) -> Result<(Edits, Report), FormatError> {
        #[cfg(feature = "formats")]
        if crate::formats::is_turtle(input) == Some(true) {
            return edit::format_turtle(self, parser, input, has_threads);
        }
        edit::format_edits(self, parser, input, has_threads)
    }

    /// Writes the RDF of a file anew, and returns its new bytes. Doing so again changes nothing.
    ///
    /// Comments stay with their node or property. Prefixes, the base, entities
    /// in use, the encoding, line ends and all that is outside `rdf:RDF` are kept. The result has
    /// been read back and compared with the input. Of `parser`, the limits and strictness apply.
    ///
    /// ```
    /// use rdf_unparse::{Parser, Unparser};
    ///
    /// let file = br#"<ex:Book xmlns:ex="http://example.org/"><!-- why --><ex:id>7</ex:id></ex:Book>"#;
    /// let (formatted, _report) = Unparser::new().with_auto_profile().reformat(Parser::new(), file)?;
    /// assert!(String::from_utf8(formatted)?.contains("    <!-- why -->\n    <ex:id>7</ex:id>\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, or cannot be written again without a loss.
    pub fn reformat(&self, parser: Parser, input: &[u8]) -> Result<(Vec<u8>, Report), FormatError> {
        edit::reformat(self, parser, input)
    }

    /// Writes the document to nowhere, and calls `lap` with each stage's name as it ends.
    #[doc(hidden)]
    pub fn __run_stages(&self, document: Document, lap: &mut dyn FnMut(&'static str)) -> Option<()> {
        let has_threads = document.has_threads;
        let graph = document.into_graph().ok()?;
        lap("order");
        let (_, options) = self.options(&graph, false);
        let mut log = Log::default();
        let analysis = Analysis::new(&graph, &options, &mut log).ok()?;
        lap("analyse");
        let outcome = rules::derive(&analysis, &mut log);
        lap("rules");
        Printer::new(&analysis, &outcome.derivation, "").print(has_threads, &mut std::io::sink()).ok()?;
        lap("print");
        Some(())
    }
}
