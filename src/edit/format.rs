//! Formatting a file: laying it out, or writing its RDF anew.

use std::io::Read;

use super::file::File;
use super::layout::Layout;
use super::survey::{self, Survey, Top, Verdict};
use super::{Edits, FormatError, apply, rewrite};
use crate::analysis;
use crate::diagnostics::WriteError;
use crate::parse::Parser;
use crate::profile::Profile;
use crate::source::Piece;
use crate::unparser::{Report, Unparser};
use crate::util::threads;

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
        match self.structure {
            Structure::Auto if !self.asks_for_a_shape() => {
                self.rewrite_or_keep(&self.in_place(parser), input, has_threads)
            }
            Structure::Auto | Structure::Rewrite => {
                let (output, report) = self.reformat(parser, input)?;
                Ok((Edits::of_rewriting(input, output), report))
            }
            Structure::Keep => self.lay_out(&self.in_place(parser), input, has_threads, None),
        }
    }

    /// The parser for a file that is formatted. Its relative references stay as they are.
    pub(super) fn in_place(&self, parser: Parser) -> Parser {
        parser.faithful().with_unchecked_base("").with_syntax(self.syntax())
    }

    /// A file is laid out while it is surveyed. Only one that may be rewritten gets its graph built.
    fn rewrite_or_keep(
        &self,
        parser: &Parser,
        input: &[u8],
        has_threads: bool,
    ) -> Result<(Edits, Report), FormatError> {
        let mut survey = Survey::default();
        let (edits, report) = self.lay_out(parser, input, has_threads, Some(&mut survey))?;
        if let Some(Verdict::Keep(name)) = survey.verdict {
            return Ok((edits, Report { profile: Some(name), ..report }));
        }
        drop((edits, survey));

        let file = rewrite::read(parser, input)?;
        let (name, profile) = analysis::recognise(&file.graph);
        if profile.signs.readers_know_rdf && is_mainly_of(&file, &profile) {
            let File { text, tree, graph, warnings, .. } = rewrite::with_marks(file);
            match self.clone().with_auto_profile().rewrite(parser, &text, &tree, graph, &warnings) {
                Ok((output, report)) => return Ok((Edits::of_rewriting(input, output), report)),
                Err(FormatError::WouldLose(_) | FormatError::Write(WriteError::Unwritable { .. })) => {}
                Err(error) => return Err(error),
            }
        }
        let (edits, report) = self.lay_out(parser, input, has_threads, None)?;
        Ok((edits, Report { profile: Some(name), ..report }))
    }

    /// Lays each stretch out while the next is parsed. It stops as soon as the survey has a verdict.
    fn lay_out(
        &self,
        parser: &Parser,
        input: &[u8],
        has_threads: bool,
        mut survey: Option<&mut Survey>,
    ) -> Result<(Edits, Report), FormatError> {
        let profile = self.layout_profile();
        let mut layout = Layout::new(input, &profile, Edits::of_layout(input, parser.clone(), has_threads));
        let mut reader = parser.clone().for_slice(input).with_pieces(survey.is_some());
        let mut read = |pieces: &mut Vec<Piece>| {
            let stretch = reader.read_stretch(pieces)?;
            let Some(survey) = &mut survey else { return Ok(!stretch.is_last) };
            survey.add(&stretch)?;
            Ok::<_, FormatError>(survey.verdict.is_none())
        };
        let mut has_more = Ok(true);
        let fill = |pieces: &mut Vec<Piece>| {
            has_more = read(pieces);
            matches!(has_more, Ok(true))
        };
        threads::pipe(has_threads, fill, |pieces| layout.add(pieces));
        has_more?;
        let edits = layout.finish();
        if survey.is_none_or(|survey| survey.verdict != Some(Verdict::MayRewrite)) {
            apply::check_modes(input, &edits)?;
        }
        Ok((edits, Report { warnings: reader.warnings().to_vec(), profile: None }))
    }
}

fn is_mainly_of(file: &File<'_>, profile: &Profile) -> bool {
    let graph = &file.graph;
    let nodes = file.tree.children(0).filter_map(|top| file.node(top));
    let tops: Vec<_> = nodes.map(|node| Top { node, is_named: graph.is_iri(node) }).collect();
    let is_member = |node| graph.types(node).any(|class| survey::is_type_of(profile, graph.text(class)));
    survey::is_mainly_of(&graph.origin, &tops, is_member)
}
