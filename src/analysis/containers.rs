//! What a profile can demand of containers, for a reader that takes them for arrays.

use foldhash::HashSet;

use super::qualifiers::Qualifiers;
use super::refusal::{Violation, each_triple};
use crate::diagnostics::Obstacle;
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::model::term::{Tag, Term};
use crate::model::vocab::rdf;
use crate::profile::{Arrays, DEEPEST};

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
    graph.terms.member_number(graph.triples[id].predicate).is_some()
}

fn members(graph: &Graph, node: TermId) -> impl Iterator<Item = TripleId> {
    graph.about(node).filter(|&id| is_member(graph, id))
}

/// The triple that holds this one's value: itself, or the `rdf:value` among the qualifiers.
fn unqualified(graph: &Graph, id: TripleId) -> TripleId {
    let inner = |&id: &TripleId| {
        let object = graph.triples[id].object;
        graph.is_blank(object).then(|| graph.only_value(object, graph.vocabulary.value))?
    };
    // The values may form a loop.
    std::iter::successors(Some(id), inner).take(DEEPEST).last().unwrap_or(id)
}

fn language(graph: &Graph, member: TripleId) -> Option<&str> {
    match graph.terms.get(graph.triples[unqualified(graph, member)].object) {
        Term::Literal(_, Tag::Language(language, _)) => Some(language),
        _ => None,
    }
}

pub(super) fn member_gaps(graph: &Graph) -> Vec<Violation> {
    let mut container = None;
    let mut members = 0;
    each_triple(graph, |_, triple| {
        let number = graph.terms.member_number(triple.predicate)?;
        if container != Some(triple.subject) {
            container = Some(triple.subject);
            members = 0;
        }
        members += 1;
        (number != members).then_some(Obstacle::MemberGap)
    })
}

/// A container is nested, and has one type and its members. Only a nested node has an `rdf:value`.
pub(super) fn irregular(graph: &Graph, qualifiers: &Qualifiers) -> Vec<Violation> {
    let is_object = graph.objects();
    let mut violations = Vec::new();
    for node in graph.nodes().filter(|&node| qualifiers.home(node).is_none()) {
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

/// The triples of top-level nodes for which the profile fixes a container, each with that container's type.
fn fixed<'a>(
    graph: &'a Graph,
    arrays: &'a Arrays,
    qualifiers: &'a Qualifiers,
) -> impl Iterator<Item = (TripleId, &'static str)> {
    let is_object = graph.objects();
    let top_level = graph.nodes().filter(move |&node| {
        if graph.is_blank(node) { !is_object[node.index()] } else { qualifiers.home(node).is_none() }
    });
    top_level
        .flat_map(|node| graph.about(node))
        .filter_map(|id| Some((id, arrays.container_of(graph.text(graph.triples[id].predicate))?)))
}

/// The values that are not the container which the profile fixes. The node at fault is the bare value.
pub(super) fn of_wrong_type(graph: &Graph, arrays: &Arrays, qualifiers: &Qualifiers) -> Vec<Violation> {
    let mut violations = Vec::new();
    for (triple, wanted) in fixed(graph, arrays, qualifiers) {
        let node = graph.triples[unqualified(graph, triple)].object;
        let class = container_type(graph, node).map(|id| graph.text(graph.triples[id].object));
        if class != Some(wanted) {
            let obstacle = match wanted {
                rdf::ALT => Obstacle::NotAnAlt,
                rdf::SEQ => Obstacle::NotASeq,
                _ => Obstacle::NotABag,
            };
            violations.push(Violation { triple, obstacle, node });
        }
    }
    violations
}

/// The members of language alternatives that have no language of their own.
pub(super) fn without_own_language(
    graph: &Graph,
    arrays: &Arrays,
    qualifiers: &Qualifiers,
) -> Vec<Violation> {
    let mut violations = Vec::new();
    let mut visited = HashSet::default();
    for (id, _) in fixed(graph, arrays, qualifiers).filter(|&(_, class)| class == rdf::ALT) {
        let node = graph.triples[unqualified(graph, id)].object;
        if !graph.is_blank(node) || !visited.insert(node) {
            continue;
        }
        let mut seen = HashSet::default();
        for member in members(graph, node) {
            let value = unqualified(graph, member);
            let (triple, obstacle) = match language(graph, member) {
                Some(language) if seen.insert(language.to_ascii_lowercase()) => continue,
                Some(_) => (member, Obstacle::RepeatedLanguage),
                None if graph.is_literal(graph.triples[value].object) => (value, Obstacle::NoLanguage),
                None => (member, Obstacle::NoLanguage),
            };
            violations.push(Violation { triple, obstacle, node });
        }
    }
    violations
}

/// In each `rdf:Alt`, the first member in the default language, if another stands before it.
pub(super) fn late_defaults(graph: &Graph, arrays: &Arrays) -> Vec<Violation> {
    let Some(default) = &arrays.default_language else { return Vec::new() };
    let late_default = |node: TermId| {
        container_type(graph, node).filter(|&id| graph.text(graph.triples[id].object) == rdf::ALT)?;
        let is_default = |id| language(graph, id).is_some_and(|own| own.eq_ignore_ascii_case(default));
        let (place, triple) = members(graph, node).enumerate().find(|&(_, id)| is_default(id))?;
        (place > 0).then_some(Violation { triple, obstacle: Obstacle::DefaultNotFirst, node })
    };
    graph.blank_nodes().filter_map(late_default).collect()
}
