//! How much each entity expands to, worked out without expanding any.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Entities, reference_at};
use crate::xml::token::{self, Ending, Token};

/// What markup in an entity is charged for each byte: it turns into much more than text does.
const MARKUP_WEIGHT: u64 = 8;

/// The cost of a replacement text, without the entities that it refers to.
pub(super) fn of_text(text: &str) -> u64 {
    let weight = if text.contains('<') { MARKUP_WEIGHT } else { 1 };
    text.len() as u64 * weight
}

impl Entities {
    /// Gives each entity the cost of its own text and of all that it refers to.
    pub fn sum_costs(&mut self) {
        let graph = self.reference_graph();
        let mut totals: Vec<Option<u64>> = vec![None; self.declared.len()];
        // An entity comes after those that it refers to. Only in a circle does it meet one that has no
        // total, and then it gets none itself.
        for node in kosaraju_scc(&graph).into_iter().flatten() {
            let mut inner = graph.neighbors(node).map(|inner| totals[inner.index()]);
            totals[node.index()] = inner.try_fold(graph[node], |sum, cost| Some(sum.saturating_add(cost?)));
        }
        for (entity, total) in self.declared.values_mut().zip(totals) {
            entity.cost = total;
        }
    }

    /// A node for each entity, with the cost of its own text, and an edge for each reference.
    fn reference_graph(&self) -> DiGraph<u64, (), usize> {
        let texts = self.declared.values().map(|entity| entity.text.as_deref().unwrap_or(""));
        let mut graph = DiGraph::default();
        for text in texts.clone() {
            graph.add_node(of_text(text));
        }
        for (outer, text) in texts.enumerate() {
            for name in expanded_references(text) {
                if let Some(inner) = self.declared.get_index_of(name) {
                    graph.add_edge(NodeIndex::new(outer), NodeIndex::new(inner), ());
                }
            }
        }
        graph
    }
}

/// The names that reading `text` would expand. The tokens decide, because the budget and the search
/// for circles hold only if this finds every reference that the reader does.
fn expanded_references(mut text: &str) -> Vec<&str> {
    let mut names = Vec::new();
    while let Ok((token, length)) = token::next(text, || "", Ending::WHOLE) {
        if !matches!(token, Token::Section(_)) {
            names.extend(all_references(&text[..length]));
        }
        text = &text[length..];
    }
    names.extend(all_references(text));
    names
}

fn all_references(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('&').filter_map(|(at, _)| reference_at(&text[at..]))
}
