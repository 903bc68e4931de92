//! The triples that one graph has and the other lacks, and how they are shown.

use std::fmt::{self, Write};

use foldhash::{HashMap, HashSet};

use super::{are_isomorphic, flattened, folded, matching};
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph, Labels, Shortener, TermId, Triple};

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
        let graphs = [folded(old)?, folded(new)?];
        let verdict = are_isomorphic(&graphs[0], &graphs[1]);
        if verdict == Some(true) {
            return Ok(Self::default());
        }
        let comparison = Comparison::new(&graphs);
        let changes = [0, 1].map(|side| comparison.only_in(side));
        let [removed, added] = [0, 1].map(|side| {
            changes[side]
                .iter()
                .filter_map(|&triple| graphs[side].export(triple, |node| comparison.label(side, node)))
                .collect()
        });
        let text = comparison.text(&changes);
        Ok(Self { removed, added, is_uncertain: verdict.is_none() && !text.is_empty(), text })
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

/// A predicate, the side that has the triple, and an object.
type Line = (String, usize, String);

/// Side 0 is the old graph, and side 1 the new one.
struct Comparison<'a> {
    graphs: &'a [Graph; 2],
    partners: [Vec<Option<TermId>>; 2],
    labels: [Labels; 2],
    shortener: Shortener<'a>,
}

impl<'a> Comparison<'a> {
    fn new(graphs: &'a [Graph; 2]) -> Self {
        let prefixes = graphs.iter().rev().flat_map(|graph| &graph.origin.prefixes);
        Self {
            graphs,
            partners: matching::partners(&graphs[0], &graphs[1]),
            labels: graphs.each_ref().map(|graph| Labels::new(graph, graph.blank_nodes().collect())),
            shortener: Shortener::new(prefixes.map(|(name, namespace)| (name.as_str(), namespace.as_str()))),
        }
    }

    fn only_in(&self, side: usize) -> Vec<Triple> {
        let (graph, other) = (&self.graphs[side], &self.graphs[1 - side]);
        let with_terms: HashSet<Vec<TermId>> = other
            .triples
            .iter()
            .filter(|triple| other.quoted(triple.object).is_some())
            .map(|&triple| flattened(other, triple).collect())
            .collect();
        let is_shared = |triple: &Triple| {
            let terms: Option<Vec<TermId>> =
                flattened(graph, *triple).map(|term| self.partners[side][term.index()]).collect();
            terms.is_some_and(|terms| match terms[..] {
                [subject, predicate, object] => other.find([subject, predicate, object].into()).is_some(),
                _ => with_terms.contains(&terms),
            })
        };
        graph.triples.iter().copied().filter(|triple| !is_shared(triple)).collect()
    }

    /// A node by its old side if it has one, so that both sides name it alike.
    fn identity(&self, side: usize, node: TermId) -> (usize, TermId) {
        self.partners[side][node.index()].filter(|_| side == 1).map_or((side, node), |old| (0, old))
    }

    /// The label of a node that is only in the new graph begins with `n`.
    fn label(&self, side: usize, node: TermId) -> String {
        let (side, node) = self.identity(side, node);
        self.labels[side].get(node).replacen('b', ["b", "n"][side], 1)
    }

    fn show(&self, side: usize, term: TermId) -> String {
        self.shortener.term(&self.graphs[side], term, &|node| format!("_:{}", self.label(side, node)), false)
    }

    fn text(&self, changes: &[Vec<Triple>; 2]) -> String {
        let parents = self.graphs.each_ref().map(|graph| {
            graph
                .triples
                .iter()
                .rev()
                .filter(|triple| graph.is_blank(triple.object))
                .map(|&triple| (triple.object, triple))
                .collect::<HashMap<_, _>>()
        });
        let mut groups: HashMap<(usize, TermId), Vec<Line>> = HashMap::default();
        for (side, triple) in (0..2).flat_map(|side| changes[side].iter().map(move |triple| (side, triple))) {
            groups.entry(self.identity(side, triple.subject)).or_default().push((
                self.show(side, triple.predicate),
                side,
                self.show(side, triple.object),
            ));
        }
        let mut groups: Vec<_> = groups
            .into_iter()
            .map(|((side, node), lines)| (self.heading(side, node, &parents[side]), lines))
            .collect();
        groups.sort_unstable_by(|(a, _), (b, _)| (a.starts_with("_:"), a).cmp(&(b.starts_with("_:"), b)));
        let mut text = String::new();
        for (heading, mut lines) in groups {
            lines.sort_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
            text.extend([if text.is_empty() { "" } else { "\n" }, &heading, "\n"]);
            // Writing to a string cannot fail.
            let _ = lines.iter().try_for_each(|(predicate, side, object)| {
                writeln!(text, "{}   {predicate} {object}", ["-", "+"][*side])
            });
        }
        text
    }

    /// A named subject; or a blank one with the path that leads to it; or, if none does, with a few
    /// of its own values.
    fn heading(&self, side: usize, node: TermId, parents: &HashMap<TermId, Triple>) -> String {
        const STEPS: usize = 6;
        const VALUES: usize = 3;
        let graph = &self.graphs[side];
        let path: Vec<&Triple> =
            std::iter::successors(parents.get(&node), |triple| parents.get(&triple.subject))
                .take(STEPS)
                .collect();
        let Some(top) = path.last() else {
            let named = graph.triples[graph.about(node)]
                .iter()
                .filter(|triple| graph.is_blank(node) && graph.is_iri(triple.object));
            let values: Vec<String> = named
                .take(VALUES)
                .map(|triple| {
                    format!("{} {}", self.show(side, triple.predicate), self.show(side, triple.object))
                })
                .collect();
            return if values.is_empty() {
                self.show(side, node)
            } else {
                format!("{} [ {} ]", self.show(side, node), values.join("; "))
            };
        };
        let steps: Vec<String> = path.iter().rev().map(|triple| self.show(side, triple.predicate)).collect();
        format!("{} {} {}", self.show(side, top.subject), steps.join("/"), self.show(side, node))
    }
}
