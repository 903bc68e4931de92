//! What a profile can demand of containers, for a reader that takes them for arrays.

use super::violations::{Violation, each_triple};
use crate::diagnostics::Obstacle;
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::model::vocab::rdf;

/// Whether the triple says that its subject is an `rdf:Alt`, an `rdf:Bag` or an `rdf:Seq`.
pub(crate) fn is_container_type(graph: &Graph, Triple { predicate, object, .. }: Triple) -> bool {
    predicate == graph.vocabulary.type_
        && graph.is_iri(object)
        && matches!(graph.text(object), rdf::ALT | rdf::BAG | rdf::SEQ)
}

/// The first triple that makes a blank node a container.
pub(crate) fn container_type(graph: &Graph, node: TermId) -> Option<TripleId> {
    let mut types = graph.is_blank(node).then(|| graph.values(node, graph.vocabulary.type_))?;
    types.find(|&id| is_container_type(graph, graph.triples[id]))
}

fn is_member(graph: &Graph, id: TripleId) -> bool {
    rdf::member_number(graph.text(graph.triples[id].predicate)).is_some()
}

pub(super) fn member_gaps(graph: &Graph) -> Vec<Violation> {
    let mut container = None;
    let mut members = 0;
    each_triple(graph, |_, triple| {
        let number = rdf::member_number(graph.text(triple.predicate))?;
        if container != Some(triple.subject) {
            container = Some(triple.subject);
            members = 0;
        }
        members += 1;
        (number != members).then_some(Obstacle::MemberGap)
    })
}

/// A container is nested, and has one type and its members. Only a nested node has an `rdf:value`.
pub(super) fn irregular(graph: &Graph) -> Vec<Violation> {
    let is_object = objects(graph);
    let mut violations = Vec::new();
    for node in graph.nodes() {
        let is_nested = graph.is_blank(node) && is_object[node.index()];
        let class = container_type(graph, node);
        for triple in graph.about(node) {
            let is_member = is_member(graph, triple);
            let is_value = graph.triples[triple].predicate == graph.vocabulary.value;
            let obstacle = match class {
                _ if !is_nested => (is_member || is_value).then_some(Obstacle::TopLevelValue),
                None => is_member.then_some(Obstacle::UntypedContainer),
                Some(class) => (!is_member && triple != class).then_some(Obstacle::MixedContainer),
            };
            violations.extend(obstacle.map(|obstacle| Violation { triple, obstacle, node }));
        }
    }
    violations
}

/// For each term, whether it is the object of a triple.
fn objects(graph: &Graph) -> Vec<bool> {
    let mut is_object = vec![false; graph.term_count()];
    for triple in &graph.triples {
        is_object[triple.object.index()] = true;
    }
    is_object
}
