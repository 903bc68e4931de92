//! Formatting a document in place. Only the RDF is written anew; all around it stays as it is.

use crate::error::WriteError;
use crate::graph::{Document, Graph};
use crate::parse::Parser;
use crate::print::Printer;
use crate::problem::{ParseError, ProblemKind, Warning, quoted};
use crate::term::Mark;
use crate::unparser::{Purpose, Report, Run, Unparser};
use crate::xml;

/// A document that was not formatted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// It cannot be read.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// Its graph cannot be written with these options.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// Formatting would drop something that the author wrote. This says what, and where.
    #[error("formatting would lose something: {0}")]
    WouldLose(Warning),
}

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
        let parser = parser.faithful().with_syntax(self.syntax());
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
                "the file has several rdf:RDF elements, and they would become one".into(),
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
        let (text, encoding, has_crlf) = xml::decode(input);
        let (before, after) = (&text[..setting.span.start as usize], &text[setting.span.end as usize..]);
        if !text[before.len()..].starts_with('<') || before.len() + after.len() == text.len() {
            return Err(loss(
                ProblemKind::Entity,
                "the RDF stands in an entity, which would be expanded".into(),
            ));
        }
        let margin = before.rsplit('\n').next().filter(|line| xml::chars::is_blank(line)).unwrap_or("");

        self.run(
            document.into_graph()?,
            Purpose::Reformat,
            |Run { analysis, outcome, mut report, .. }| {
                let graph = analysis.context.graph;
                let mut bytes = before.as_bytes().to_vec();
                Printer::new(analysis, &outcome.derivation, margin)
                    .print(false, &mut bytes)
                    .map_err(WriteError::Io)?;
                let mut text =
                    String::from_utf8(bytes).map_err(|error| WriteError::Internal(error.to_string()))?;
                text.push_str(if after.is_empty() { "\n" } else { after });
                let bytes = encoding.encode(&if has_crlf { text.replace('\n', "\r\n") } else { text });

                let again = match self.read_back(parser, &bytes, graph) {
                    // An attribute default in the DTD can apply to the new text, and the encoding can lack a new name.
                    Err(WriteError::Internal(why)) => {
                        return Err(loss(
                            ProblemKind::Grammar,
                            format!("with this file's DTD and encoding, {why}"),
                        ));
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

fn loss(kind: ProblemKind, message: String) -> FormatError {
    FormatError::WouldLose(Warning::new(kind, message))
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
    match () {
        () if notes(before) != notes(after) => Some("a comment"),
        () if parse_types(before) != parse_types(after) => Some("an rdf:parseType"),
        () if before.origin.base.is_some() && before.origin.base != after.origin.base => Some("the base"),
        () => None,
    }
}
