//! Formatting a file: laying it out, or writing its RDF anew.

use super::{FormatError, apply, layout};
use crate::diagnostics::{Warning, WriteError};
use crate::parse::Parser;
use crate::source::{Text, Tree};
use crate::unparser::{Report, Unparser};

/// How much [`Unparser::format`] may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Structure {
    /// Only the white space between elements and inside tags changes. All else stays, in its order
    /// and its spelling.
    Keep,
    /// The RDF is written anew from its graph, as [`Unparser::reformat`] does.
    #[default]
    Rewrite,
}

impl Unparser {
    /// Formats an RDF/XML file, and returns its new bytes. Formatting those again changes nothing.
    ///
    /// The [structure](Self::with_structure) says how much may change. The result has been read back
    /// and compared with the input. Of `parser`, the limits and strictness apply.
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
        match self.structure {
            Structure::Rewrite => self.reformat(parser, input),
            Structure::Keep => {
                let parser = self.in_place(parser);
                let (tree, warnings) = parser.clone().read_tree(input, None)?;
                self.lay_out(&parser, &Text::new(input), &tree, warnings)
            }
        }
    }

    /// The parser for a file that is formatted. Its relative references stay as they are.
    pub(super) fn in_place(&self, parser: Parser) -> Parser {
        parser.faithful().with_unchecked_base("").with_syntax(self.syntax())
    }

    fn lay_out(
        &self,
        parser: &Parser,
        text: &Text<'_>,
        tree: &Tree,
        warnings: Vec<Warning>,
    ) -> Result<(Vec<u8>, Report), FormatError> {
        let edits = layout::edits(text, tree, &self.layout_profile());
        let bytes = apply(text, &edits)?;
        let digest = |bytes: &[u8]| parser.clone().for_slice(bytes).digest().ok();
        if !edits.is_empty() && digest(&bytes) != digest(text.bytes) {
            return Err(WriteError::Internal("the output reads back as other triples".into()).into());
        }
        Ok((bytes, Report { warnings, profile: None }))
    }
}
