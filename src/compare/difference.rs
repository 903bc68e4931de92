//! How two graphs differ: as triples, and as a report for a reviewer.

use std::fmt;

use foldhash::HashMap;

use super::alignment::Alignment;
use super::captions::OuterLabels;
use super::isomorphism::are_isomorphic;
use super::renames::{self, Rename};
use super::report::{Change, Report};
use super::review::review;
use super::sides::{Both, Side};
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph};
use crate::model::term::AsTriple;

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
/// Blank nodes are matched by content, and a matched pair has one label on both sides.
///
/// It displays as a report for a reviewer: what was renamed, then the statements that each term has
/// lost and gained, and then the counts. That text and [the Markdown](Self::to_markdown) may change
/// from release to release. Programs can rely on [the JSON](Self::to_json).
///
/// ```
/// use rdf_unparse::oxrdf::{Literal, NamedNode, Triple, vocab::rdfs};
///
/// let term = NamedNode::new("http://example.org/C_1")?;
/// let labelled = |label: &str| [Triple::new(term.clone(), rdfs::LABEL, Literal::from(label))];
///
/// let difference = rdf_unparse::diff(labelled("mill"), labelled("windmill"))?;
/// assert_eq!(difference.changed_term_count(), 1);
/// assert!(difference.to_string().starts_with("changed <http://example.org/C_1> «windmill»\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Difference {
    removed: Vec<oxrdf::Triple>,
    added: Vec<oxrdf::Triple>,
    pub(super) report: Report,
    is_uncertain: bool,
}

impl Difference {
    /// Compares two documents. Their prefixes are used for display.
    ///
    /// # Errors
    /// As [`Document::into_triples`].
    pub fn between(old: Document, new: Document) -> Result<Self, WriteError> {
        Self::of_graphs(&Self::graphs(old, new)?, &OuterLabels::default())
    }

    /// The graphs of two documents, as they are compared.
    pub(crate) fn graphs(mut old: Document, mut new: Document) -> Result<Both<Graph>, WriteError> {
        old.fold_language_tags();
        new.fold_language_tags();
        Ok(Both { old: old.into_graph()?, new: new.into_graph()? })
    }

    pub(crate) fn of_graphs(graphs: &Both<Graph>, labels: &OuterLabels) -> Result<Self, WriteError> {
        let verdict = are_isomorphic(&graphs.old, &graphs.new);
        if verdict == Some(true) {
            return Ok(Self::default());
        }
        let alignment = Alignment::new(&graphs.old, &graphs.new, false);
        let [removed, added] = Side::BOTH.map(|side| alignment.export(side, &alignment.only_in(side)));
        if removed.is_empty() && added.is_empty() {
            return Ok(Self::default());
        }

        let renames = alignment.renames.certain.clone();
        let (renames, sections) = if renames.is_empty() {
            review(&alignment, renames, labels)
        } else {
            drop(alignment);
            let images = renames.iter().flat_map(Rename::pairs).collect::<HashMap<_, _>>();
            let old = renames::apply(&graphs.old, |iri| images.get(iri).copied())?;
            review(&Alignment::new(&old, &graphs.new, false), renames, labels)
        };
        let report = Report { renames, sections, triples: Both { old: removed.len(), new: added.len() } };
        if verdict.is_none() && report.is_empty() {
            // Equal statements settle what the search could not.
            return Ok(Self::default());
        }
        Ok(Self { removed, added, report, is_uncertain: verdict.is_none() })
    }

    /// Whether the two are the same graph.
    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty()
    }

    /// The triples that only the old graph has, even if they differ only by a renamed IRI.
    pub fn removed(&self) -> &[oxrdf::Triple] {
        &self.removed
    }

    /// The triples that only the new graph has, even if they differ only by a renamed IRI.
    pub fn added(&self) -> &[oxrdf::Triple] {
        &self.added
    }

    /// How many IRIs are subjects only in the new graph, other than by a renaming.
    pub fn added_term_count(&self) -> usize {
        self.report.term_count(Change::Added)
    }

    /// How many IRIs are subjects only in the old graph, other than by a renaming.
    pub fn removed_term_count(&self) -> usize {
        self.report.term_count(Change::Removed)
    }

    /// How many other IRIs have lost or gained a statement, or an annotation of one.
    pub fn changed_term_count(&self) -> usize {
        self.report.term_count(Change::Changed)
    }

    /// How many IRIs were renamed, alone or with their namespace.
    pub fn renamed_iri_count(&self) -> usize {
        self.report.renamed_count()
    }

    /// The report as Markdown, for a pull request. All text from the graphs stands in code, so none
    /// of it can become markup or a mention. It is whole, however long.
    pub fn to_markdown(&self) -> String {
        self.to_markdown_within(None)
    }

    /// With at most so many bytes.
    pub(crate) fn to_markdown_within(&self, bound: Option<usize>) -> String {
        self.report.to_markdown(bound)
    }

    /// The report as JSON, in the stable format that `docs/diff.md` describes.
    pub fn to_json(&self) -> String {
        self.report.to_json()
    }

    /// Whether the graphs may be the same after all: their blank nodes are too symmetric to match
    /// within the work budget, and nothing else differs.
    pub fn is_uncertain(&self) -> bool {
        self.is_uncertain
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}
