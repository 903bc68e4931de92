//! For a profile that wants one subject with a tree below it: which subject that is, and what lies outside.

use std::cmp::Reverse;

use super::context::Context;
use super::dialect;
use super::iris::Iris;
use super::qualifiers::Qualifiers;
use super::refusal::{Violation, each_triple};
use crate::diagnostics::Obstacle;
use crate::graph::{Graph, TermId};
use crate::model::iri;
use crate::profile::{Profile, Requirement};

/// The triples outside the tree below the main subject. Of several triples that lead to one blank
/// node, the first that is met belongs to the tree.
pub(super) fn outside(context: Context<'_>, iris: &Iris<'_>, qualifiers: &Qualifiers) -> Vec<Violation> {
    let Context { graph, profile, options } = context;
    let Some(root) = main_subject(graph, iris, qualifiers) else { return Vec::new() };
    let mut stack = Vec::new();
    if options.is_in_place && profile.implies_about {
        // The graph of a file stays as it is, so each description of the one subject is a root.
        stack = roots(graph).filter(|&node| is_unnamed(graph, node, iris.base)).collect();
        stack.extend(stated_subject(graph, profile, iris.base));
    }
    if !stack.contains(&root) {
        if graph.is_blank(root) {
            let obstacle = if profile.implies_about { Obstacle::UnnamedSubject } else { Obstacle::BlankNode };
            return vec![Violation { triple: graph.about(root).start, obstacle, node: root }];
        }
        stack.retain(|&node| graph.is_blank(node));
        stack.push(root);
    }
    // This needs the edges of the search tree. Of petgraph's searches, only a recursive one gives them.
    let mut is_reached = vec![false; graph.term_count()];
    let mut is_in_tree = vec![false; graph.triples.len()];
    while let Some(node) = stack.pop() {
        for id in graph.about(node) {
            let object = graph.triples[id].object;
            if !graph.is_blank(object) && qualifiers.home(object) != Some(id) {
                is_in_tree[id] = true;
            } else if !is_reached[object.index()] {
                is_in_tree[id] = true;
                is_reached[object.index()] = true;
                stack.push(object);
            }
        }
    }
    each_triple(graph, |id, _| (!is_in_tree[id]).then_some(Obstacle::NotOneTree))
}

/// The document's own node, or else the subject with the most triples, named if possible.
fn main_subject(graph: &Graph, iris: &Iris<'_>, qualifiers: &Qualifiers) -> Option<TermId> {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Merit {
        is_own_node: bool,
        is_named: bool,
        is_never_an_object: bool,
        triples: usize,
        earliness: Reverse<TermId>,
    }
    let is_object = graph.objects();
    subjects(graph).filter(|&node| qualifiers.home(node).is_none()).max_by_key(|&node| Merit {
        is_own_node: iris.own_node == Some(node),
        is_named: graph.is_iri(node),
        is_never_an_object: !is_object[node.index()],
        triples: graph.about(node).len(),
        earliness: Reverse(node),
    })
}

/// The top-level descriptions of an RDF/XML input that do not name their subject, where the profile
/// implies one. Each is given by its first triple.
pub(crate) fn unnamed_descriptions(graph: &Graph, profile: &Profile, base: &str) -> Vec<Violation> {
    if !(profile.implies_about && profile.requires(Requirement::OneTree) && graph.origin.is_rdfxml) {
        return Vec::new();
    }
    let subject = implied_subject(graph, profile, base);
    roots(graph)
        .filter(|&node| {
            is_unnamed(graph, node, base) && (graph.is_blank(node) || graph.text(node) != subject)
        })
        .map(|node| Violation { triple: graph.about(node).start, obstacle: Obstacle::UnnamedSubject, node })
        .collect()
}

/// The IRI that a description is about if it does not say.
pub(crate) fn implied_subject<'a>(graph: &'a Graph, profile: &Profile, base: &'a str) -> &'a str {
    stated_subject(graph, profile, base).map_or(iri::without_fragment(base), |node| graph.text(node))
}

/// The name that a document of the dialect gives itself, in place of the empty reference.
fn stated_subject(graph: &Graph, profile: &Profile, base: &str) -> Option<TermId> {
    let mut named = roots(graph).filter(|&node| !is_unnamed(graph, node, base));
    named.next().filter(|_| named.next().is_none() && dialect::is_document_of(profile, &graph.origin))
}

fn is_unnamed(graph: &Graph, node: TermId, base: &str) -> bool {
    graph.is_blank(node) || graph.text(node) == iri::without_fragment(base)
}

fn subjects(graph: &Graph) -> impl Iterator<Item = TermId> {
    graph.nodes().filter(|&node| !graph.about(node).is_empty())
}

/// The subjects that nothing refers to.
fn roots(graph: &Graph) -> impl Iterator<Item = TermId> {
    let is_object = graph.objects();
    subjects(graph).filter(move |node| !is_object[node.index()])
}
