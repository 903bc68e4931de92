//! A difference as text: for each subject a heading, and a line for each triple that went or came.

use foldhash::HashMap;

use super::comparison::Comparison;
use super::sides::{Both, Side};
use crate::graph::{Graph, Shortener, TermId, Triple};
use crate::util::IndexMap;

/// The most properties in the path that leads to a blank subject.
const PATH_LENGTH: usize = 6;
/// The most values that describe a blank subject to which no path leads.
const VALUES: usize = 3;

/// `changes` has the triples that each side has alone.
pub(super) fn text(comparison: &Comparison<'_>, changes: &Both<Vec<Triple>>) -> String {
    let mut text = String::new();
    for Section { heading, lines } in Listing::new(comparison).sections(changes) {
        if !text.is_empty() {
            text.push('\n');
        }
        text += &heading;
        text.push('\n');
        for Line { predicate, side, object } in lines {
            let sign = if side == Side::Old { '-' } else { '+' };
            text += &format!("{sign}   {predicate} {object}\n");
        }
    }
    text
}

/// The changes to one subject.
struct Section {
    heading: String,
    lines: Vec<Line>,
}

impl Section {
    /// Headings that begin with a blank node come after the others.
    fn sort_key(&self) -> (bool, &str) {
        (self.heading.starts_with("_:"), &self.heading)
    }
}

struct Line {
    predicate: String,
    /// The side that has the triple.
    side: Side,
    object: String,
}

struct Listing<'a> {
    comparison: &'a Comparison<'a>,
    shortener: Shortener<'a>,
    /// For each blank node that is an object, the first triple that refers to it.
    parents: Both<HashMap<TermId, Triple>>,
}

impl<'a> Listing<'a> {
    fn new(comparison: &'a Comparison<'a>) -> Self {
        let graphs = comparison.graphs;
        let prefixes = graphs.new.origin.prefixes.iter().chain(&graphs.old.origin.prefixes);
        Self {
            comparison,
            shortener: Shortener::new(prefixes.map(|(name, namespace)| (name.as_str(), namespace.as_str()))),
            parents: Both::from_fn(|side| first_references(&graphs[side])),
        }
    }

    fn sections(&self, changes: &Both<Vec<Triple>>) -> Vec<Section> {
        let mut subjects: IndexMap<(Side, TermId), Vec<Line>> = IndexMap::default();
        for side in Side::BOTH {
            for triple in &changes[side] {
                let predicate = self.show(side, triple.predicate);
                let line = Line { predicate, side, object: self.show(side, triple.object) };
                subjects.entry(self.comparison.identity(side, triple.subject)).or_default().push(line);
            }
        }
        let mut sections = Vec::with_capacity(subjects.len());
        for ((side, subject), mut lines) in subjects {
            lines.sort_by(|a, b| a.predicate.cmp(&b.predicate).then(a.side.cmp(&b.side)));
            sections.push(Section { heading: self.heading(side, subject), lines });
        }
        sections.sort_unstable_by(|a, b| a.sort_key().cmp(&b.sort_key()));
        sections
    }

    fn show(&self, side: Side, term: TermId) -> String {
        let blank = |node: TermId| format!("_:{}", self.comparison.label(side, node));
        self.shortener.term(&self.comparison.graphs[side], term, &blank, false)
    }

    /// A named subject; or a blank one with the path that leads to it; or, if none does, with a few
    /// of its own values.
    fn heading(&self, side: Side, subject: TermId) -> String {
        let name = self.show(side, subject);
        if !self.comparison.graphs[side].is_blank(subject) {
            return name;
        }
        if let Some(path) = self.path_to(side, subject) {
            return format!("{path} {name}");
        }
        let values = self.some_values(side, subject);
        if values.is_empty() { name } else { format!("{name} [ {} ]", values.join("; ")) }
    }

    /// A node further up, and the properties that lead from there to this one: `ex:a ex:p/ex:q`.
    fn path_to(&self, side: Side, node: TermId) -> Option<String> {
        let parents = &self.parents[side];
        let upwards = std::iter::successors(parents.get(&node), |triple| parents.get(&triple.subject));
        let mut path: Vec<&Triple> = upwards.take(PATH_LENGTH).collect();
        path.reverse();
        let start = self.show(side, path.first()?.subject);
        let properties: Vec<String> = path.iter().map(|triple| self.show(side, triple.predicate)).collect();
        Some(format!("{start} {}", properties.join("/")))
    }

    /// The first few properties of a node whose values are IRIs, each with its value.
    fn some_values(&self, side: Side, node: TermId) -> Vec<String> {
        let graph = &self.comparison.graphs[side];
        graph.triples[graph.about(node)]
            .iter()
            .filter(|triple| graph.is_iri(triple.object))
            .take(VALUES)
            .map(|triple| format!("{} {}", self.show(side, triple.predicate), self.show(side, triple.object)))
            .collect()
    }
}

fn first_references(graph: &Graph) -> HashMap<TermId, Triple> {
    let mut references = HashMap::default();
    for &triple in &graph.triples {
        if graph.is_blank(triple.object) {
            references.entry(triple.object).or_insert(triple);
        }
    }
    references
}
