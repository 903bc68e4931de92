//! The triples that one graph has and the other lacks.

use std::fmt;

use super::comparison::Comparison;
use super::isomorphism::are_isomorphic;
use super::listing;
use super::sides::{Both, Side};
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph, TermId};
use crate::model::term::{AsTriple, Tag, Term};

/// Compares two graphs, up to the labels of blank nodes and the case of language tags.
///
/// ```
/// use rdf_unparse::oxrdf::{BlankNode, NamedNode, Triple, vocab::rdfs};
/// use rdf_unparse::Parser;
///
/// let graph = [Triple::new(BlankNode::default(), rdfs::SEE_ALSO, NamedNode::new("http://example.org/")?)];
/// let xml = rdf_unparse::to_string(&graph)?;
/// let again: Vec<Triple> = Parser::new().for_slice(&xml).collect::<Result<_, _>>()?;
///
/// let difference = rdf_unparse::diff(&graph, &again)?;
/// assert!(difference.is_empty(), "{difference}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Document::into_triples`].
pub fn diff(
    old: impl IntoIterator<Item: AsTriple>,
    new: impl IntoIterator<Item: AsTriple>,
) -> Result<Difference, WriteError> {
    let mut before = Document::new();
    before.add_graph(old);
    let mut after = Document::new();
    after.add_graph(new);
    Difference::between(before, after)
}

/// What was removed and added between two graphs, from [`diff`](crate::diff).
///
/// Blank nodes are matched by content, and a matched pair has one label on both sides. It displays
/// as groups of lines: a subject, then its properties, each after `-` or `+`.
#[derive(Clone, Debug, Default)]
pub struct Difference {
    removed: Vec<oxrdf::Triple>,
    added: Vec<oxrdf::Triple>,
    text: String,
    is_uncertain: bool,
}

impl Difference {
    /// Compares two documents. Their prefixes are used for display.
    ///
    /// # Errors
    /// As [`Document::into_triples`].
    pub fn between(old: Document, new: Document) -> Result<Self, WriteError> {
        let graphs = Both { old: with_lower_case_tags(old)?, new: with_lower_case_tags(new)? };
        let verdict = are_isomorphic(&graphs.old, &graphs.new);
        if verdict == Some(true) {
            return Ok(Self::default());
        }
        let comparison = Comparison::new(&graphs);
        let changes = Both::from_fn(|side| comparison.only_in(side));
        let text = listing::text(&comparison, &changes);
        Ok(Self {
            removed: comparison.export(Side::Old, &changes.old),
            added: comparison.export(Side::New, &changes.new),
            is_uncertain: verdict.is_none() && !text.is_empty(),
            text,
        })
    }

    /// Whether the two are the same graph.
    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty()
    }

    /// The triples that only the old graph has.
    pub fn removed(&self) -> &[oxrdf::Triple] {
        &self.removed
    }

    /// The triples that only the new graph has.
    pub fn added(&self) -> &[oxrdf::Triple] {
        &self.added
    }

    /// Whether the graphs may be the same after all: their blank nodes are too symmetric to match
    /// within the work budget, and nothing else differs.
    pub fn is_uncertain(&self) -> bool {
        self.is_uncertain
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The document's graph, with its language tags in lower case.
fn with_lower_case_tags(document: Document) -> Result<Graph, WriteError> {
    let graph = document.into_graph()?;
    let has_capitals = |tag: &Tag<String>| match tag {
        Tag::Language(language, _) => language.bytes().any(|byte| byte.is_ascii_uppercase()),
        Tag::Plain | Tag::Datatype(_) => false,
    };
    if !graph.terms.tags.iter().any(has_capitals) {
        return Ok(graph);
    }
    let lower = |term: TermId, document: &mut Document| match graph.copyable(term) {
        Term::Literal(text, Tag::Language(language, direction)) => {
            document.intern(Term::Literal(text, Tag::Language(&language.to_ascii_lowercase(), direction)))
        }
        other => document.intern(other),
    };
    Document::copy_of(&graph, lower).into_graph()
}
