//! The terms that a blank node is about: those that lead to it, and those that it annotates.

use crate::graph::{Graph, TermId, Triple};
use crate::model::vocab::{owl, rdf};
use crate::util::Groups;

/// Keeping all owners of each node would be quadratic.
pub(super) const MOST_OWNERS: usize = 4;

/// The properties that name the subject of the triple that a node annotates.
const SOURCES: [&str; 3] = [owl::ANNOTATED_SOURCE, owl::SOURCE_INDIVIDUAL, rdf::SUBJECT];

/// For each term, its first few owners.
pub(super) struct Owners(Vec<[Option<TermId>; MOST_OWNERS]>);

impl Owners {
    pub fn new(graph: &Graph) -> Self {
        let links: Vec<(usize, TermId)> =
            graph.triples.iter().flat_map(|&triple| links(graph, triple)).collect();
        let owned = Groups::new(graph.term_count(), links.iter().copied());
        let mut owners = vec![[None; MOST_OWNERS]; graph.term_count()];
        let mut waiting = Vec::new();
        for iri in graph.iris() {
            waiting.extend_from_slice(owned.get(iri.index()));
            while let Some(node) = waiting.pop() {
                let known = &mut owners[node.index()];
                if !known.contains(&Some(iri))
                    && let Some(free) = known.iter_mut().find(|owner| owner.is_none())
                {
                    *free = Some(iri);
                    waiting.extend_from_slice(owned.get(node.index()));
                }
            }
        }
        Self(owners)
    }

    pub fn of(&self, node: TermId) -> impl Iterator<Item = TermId> {
        self.0[node.index()].into_iter().flatten()
    }
}

/// Each node that hands its owners on because of this triple, with the blank node that gets them.
fn links(
    graph: &Graph,
    Triple { subject, predicate, object }: Triple,
) -> impl Iterator<Item = (usize, TermId)> {
    let source = match graph.quoted(object) {
        Some(annotated) => (predicate == graph.vocabulary.reifies).then_some(annotated.subject),
        None => SOURCES.contains(&graph.text(predicate)).then_some(object),
    };
    let links = [(subject, object)].into_iter().chain(source.map(|source| (source, subject)));
    links.filter(|&(_, to)| graph.is_blank(to)).map(|(from, to)| (from.index(), to))
}
