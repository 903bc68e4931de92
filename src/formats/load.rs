//! From a file or a stream to a document, in one call.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::AnyParser;
use crate::diagnostics::{ParseError, Warning};
use crate::graph::Document;

impl Document {
    /// Merges a file of any format into the document, with its prefixes and its base, and gives the
    /// warnings about it. The file may be compressed. Its blank nodes stay apart from those already there.
    ///
    /// ```
    /// use rdf_unparse::{AnyParser, Document};
    ///
    /// let mut document = Document::new();
    /// for warning in document.load_from_path(AnyParser::new(), "examples/mill.ttl")? {
    ///     eprintln!("{warning}");
    /// }
    /// assert!(document.prefixes().any(|(name, _)| name == "ex"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be opened, or at its first error. The triples before that have been added.
    pub fn load_from_path(
        &mut self,
        parser: AnyParser,
        path: impl AsRef<Path>,
    ) -> Result<Vec<Warning>, ParseError> {
        let path = path.as_ref();
        self.load_from_reader(parser.with_path(path), File::open(path)?)
    }

    /// As [`Document::load_from_path`], for a stream or a slice of bytes.
    ///
    /// # Errors
    /// The first error of the input. The triples before it have been added.
    pub fn load_from_reader(
        &mut self,
        parser: AnyParser,
        reader: impl Read,
    ) -> Result<Vec<Warning>, ParseError> {
        let mut triples = parser.for_reader(reader)?;
        triples.read_into(self)?;
        Ok(triples.warnings().to_vec())
    }
}
