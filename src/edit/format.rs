//! Formatting a file: laying it out, or writing its RDF anew.

use super::file::File;
use super::{FormatError, apply, layout, rewrite};
use crate::analysis;
use crate::diagnostics::{Warning, WriteError};
use crate::graph::TermId;
use crate::parse::Parser;
use crate::profile::Profile;
use crate::source::{Text, Tree};
use crate::unparser::{Report, Unparser};

/// How much [`Unparser::format`] may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Structure {
    /// [`Rewrite`](Self::Rewrite) if a profile or a rule has been named, or if the file is an ontology, a
    /// vocabulary or a thesaurus that can be rewritten without a loss. Otherwise [`Keep`](Self::Keep).
    #[default]
    Auto,
    /// Only the white space between elements and inside tags changes. All else stays, in its order
    /// and its spelling.
    Keep,
    /// The RDF is written anew from its graph, as [`Unparser::reformat`] does.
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
            Structure::Auto if !self.asks_for_a_shape() => {
                self.rewrite_or_keep(&self.in_place(parser), input)
            }
            Structure::Auto | Structure::Rewrite => self.reformat(parser, input),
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

    fn rewrite_or_keep(&self, parser: &Parser, input: &[u8]) -> Result<(Vec<u8>, Report), FormatError> {
        let file = rewrite::read(parser, input)?;
        let (name, profile) = analysis::recognise(&file.graph);
        let is_for_rdf_readers = profile.signs.readers_know_rdf && is_mainly_of(&file, &profile);
        let File { text, tree, graph, warnings, .. } =
            if is_for_rdf_readers { rewrite::with_marks(file) } else { file };
        if is_for_rdf_readers {
            match self.clone().with_auto_profile().rewrite(parser, &text, &tree, graph, &warnings) {
                Err(FormatError::WouldLose(_) | FormatError::Write(WriteError::Unwritable { .. })) => {}
                result => return result,
            }
        }
        let (bytes, report) = self.lay_out(parser, &text, &tree, warnings)?;
        Ok((bytes, Report { profile: Some(name), ..report }))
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

/// A catalogue or a drawing that mentions a class or a concept is no ontology or thesaurus. The file
/// has to be all RDF, and its first node or half of its named top-level nodes have to be of the dialect.
fn is_mainly_of(file: &File<'_>, profile: &Profile) -> bool {
    let graph = &file.graph;
    let is_of_dialect = |node: TermId| {
        let mut types = graph.types(node).map(|class| graph.text(class));
        types.any(|class| profile.signs.types.contains(class) || profile.root_order.contains(class))
    };
    let tops: Vec<TermId> = file.tree.children(0).filter_map(|top| file.node(top)).collect();
    let named = || tops.iter().copied().filter(|&node| graph.is_iri(node));
    let is_half = 2 * named().filter(|&node| is_of_dialect(node)).count() >= named().count().max(1);
    graph.origin.wrapper.is_none() && (tops.first().is_some_and(|&first| is_of_dialect(first)) || is_half)
}
