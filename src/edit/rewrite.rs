//! Formatting a document in place. Only the RDF is written anew; all around it stays as it is.

use super::layout::margin;
use super::{FormatError, apply, loss};
use crate::diagnostics::{ProblemKind, Warning, WriteError, quoted};
use crate::graph::{Document, Graph};
use crate::model::term::Mark;
use crate::parse::Parser;
use crate::print::Printer;
use crate::source::{Edit, Text};
use crate::unparser::{Purpose, Report, Run, Unparser, read_back};

impl Unparser {
    /// Formats an RDF/XML file, and returns its new bytes. Formatting those again changes nothing.
    ///
    /// Comments stay with the node or property that they stood before. Prefixes, the base, entities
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
        let parser = self.in_place(parser);
        let (mut document, mut triples) = (Document::new(), parser.clone().for_slice(input));
        triples.read_into(&mut document)?;
        let is_loss = |warning: &&Warning| {
            matches!(warning.kind(), ProblemKind::IgnoredAttribute | ProblemKind::MissingVersion)
        };
        if let Some(loss) = triples.warnings().iter().find(is_loss) {
            return Err(FormatError::WouldLose(loss.clone()));
        }
        let [setting] = &document.origin.settings[..] else {
            return Err(loss(
                ProblemKind::Grammar,
                "the file has several rdf:RDF elements, and they would become one",
            ));
        };
        if let Some(name) = &setting.expanded_entity {
            return Err(loss(
                ProblemKind::Entity,
                format!(
                    "the entity {} holds markup or stands in markup, and would be expanded",
                    quoted(name)
                ),
            ));
        }
        let (text, span) = (Text::new(input), setting.span.start as usize..setting.span.end as usize);
        if span.is_empty() {
            return Err(loss(ProblemKind::Entity, "the RDF stands in an entity, which would be expanded"));
        }
        if text.encoding.disputed_line_end(&text[span.clone()]).is_some() {
            let message = "U+0085 or U+2028 stands in the text, and only some readers of XML 1.1 take it for a line end; write it as a line feed or as a reference";
            return Err(loss(ProblemKind::Encoding, message));
        }

        self.run(
            document.into_graph()?,
            Purpose::Reformat,
            |Run { analysis, outcome, mut report, .. }| {
                let graph = analysis.context.graph;
                let mut printed = Vec::new();
                Printer::new(analysis, &outcome.derivation, margin(&text, span.start))
                    .print(false, &mut printed)
                    .map_err(WriteError::Io)?;
                let mut printed =
                    String::from_utf8(printed).map_err(|error| WriteError::Internal(error.to_string()))?;
                if span.end == text.len() {
                    printed.push('\n');
                }
                let bytes = apply(&text, &[Edit::replace(span, printed)])?;

                let again = match read_back(parser, &bytes, graph, &outcome.derivation, &mut report) {
                    // An attribute default in the DTD can apply to the new text.
                    Err(WriteError::Internal(why)) => {
                        return Err(loss(ProblemKind::Grammar, format!("with this file's DTD, {why}")));
                    }
                    again => again?,
                };
                if let Some(what) = first_difference(graph, &again) {
                    return Err(loss(ProblemKind::Grammar, format!("{what} would not be kept")));
                }
                report.warnings.splice(..0, triples.warnings().iter().cloned());
                Ok((bytes, report))
            },
        )
    }
}

/// What the output lacks of all that is kept beside the graph.
fn first_difference(before: &Graph, after: &Graph) -> Option<&'static str> {
    fn texts(graph: &Graph, text: fn(&Mark<crate::graph::TermId>) -> Option<&String>) -> Vec<&String> {
        let mut texts: Vec<&String> = graph.marks.iter().filter_map(text).collect();
        texts.sort_unstable();
        texts
    }
    let notes = |graph| texts(graph, |mark| if let Mark::Note(_, text) = mark { Some(text) } else { None });
    let parse_types = |graph| {
        let mut names =
            texts(graph, |mark| if let Mark::ParseType(_, name) = mark { Some(name) } else { None });
        names.dedup();
        names
    };
    if notes(before) != notes(after) {
        Some("a comment")
    } else if parse_types(before) != parse_types(after) {
        Some("an rdf:parseType")
    } else if before.origin.base.is_some() && before.origin.base != after.origin.base {
        Some("the base")
    } else {
        None
    }
}
