//! The triples that RDF/XML cannot hold, or that break a requirement of the profile.
//!
//! Requirements that depend on how a triple is written, such as "no `rdf:nodeID`", are checked by
//! the rule that would break them.

use super::{Context, Iris, Names, prefixes};
use crate::diagnostics::{Obstacle, TRIPLE_TERM_DEPTH};
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::model::term::{Tag, Term};
use crate::model::vocab::rdf;
use crate::profile::Requirement;
use crate::xml::chars;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Violation {
    pub triple: TripleId,
    pub obstacle: Obstacle,
    /// The node at fault: the triple's subject or object.
    pub node: TermId,
}

type Check = fn(Context<'_>, &Names<'_>, &Iris<'_>) -> Vec<Violation>;

/// Reports the first check that finds anything, since its repairs may settle the later ones.
pub(super) fn check(context: Context<'_>, names: &Names<'_>, iris: &Iris<'_>) -> Result<(), Vec<Violation>> {
    const CHECKS: [(Option<Requirement>, Check); 8] = [
        (None, unwritable),
        (None, padded_iris),
        (Some(Requirement::NoRdf12), rdf12),
        (Some(Requirement::OneTree), outside_tree),
        (Some(Requirement::ListedOnly), unlisted),
        (None, blank_nodes),
        (Some(Requirement::GaplessMembers), member_gaps),
        (Some(Requirement::SingleValues), repeated_properties),
    ];
    let checks = CHECKS.iter().filter(|(requirement, _)| {
        requirement.is_none_or(|requirement| context.profile.requires(requirement))
    });
    checks
        .map(|(_, check)| check(context, names, iris))
        .find(|violations| !violations.is_empty())
        .map_or(Ok(()), Err)
}

/// The triples for which `obstacle` names one. The node at fault is the subject.
fn each_triple(
    graph: &Graph,
    mut obstacle: impl FnMut(TripleId, Triple) -> Option<Obstacle>,
) -> Vec<Violation> {
    let violation = |(id, &triple): (usize, &Triple)| {
        Some(Violation { triple: id, obstacle: obstacle(id, triple)?, node: triple.subject })
    };
    graph.triples.iter().enumerate().filter_map(violation).collect()
}

fn unwritable(Context { graph, .. }: Context<'_>, names: &Names<'_>, _: &Iris<'_>) -> Vec<Violation> {
    let is_all_text = graph.terms.are_xml_text();
    if is_all_text
        && graph.terms.quoted_triples().len() <= TRIPLE_TERM_DEPTH
        && names.predicates.iter().all(|&predicate| names.can_name_element(predicate))
    {
        return Vec::new();
    }
    let is_text = |term: TermId| {
        let tag = graph.tag(term).map(|tag| graph.terms.tag(tag));
        let is_tag_text =
            !matches!(tag, Some(Tag::Language(text, _) | Tag::Datatype(text)) if !chars::is_text(text));
        graph.is_blank(term) || (is_tag_text && chars::is_text(graph.text(term)))
    };
    let own_obstacle = |(depth, Triple { subject, predicate, object }): (usize, Triple)| match () {
        () if depth > TRIPLE_TERM_DEPTH => Some(Obstacle::DeepTripleTerm),
        () if !is_all_text && ![subject, predicate, object].into_iter().all(is_text) => {
            Some(Obstacle::IllegalCharacter)
        }
        () if names.can_name_element(predicate) => None,
        () if names.get(predicate).is_some() => Some(Obstacle::ReservedName),
        () if prefixes::needs_extended_rdf_namespace(graph.text(predicate)) => Some(Obstacle::ReservedName),
        () if !crate::model::iri::is_absolute(graph.text(predicate)) => Some(Obstacle::RelativePredicate),
        () => Some(Obstacle::NoLocalName),
    };
    each_triple(graph, |_, triple| graph.unfold(triple).enumerate().find_map(own_obstacle))
}

fn padded_iris(Context { graph, .. }: Context<'_>, _: &Names<'_>, _: &Iris<'_>) -> Vec<Violation> {
    let is_padded = |iri: &str| iri.starts_with(chars::is_space) || iri.ends_with(chars::is_space);
    let is_padded_tag = |tag: Tag<&str>| matches!(tag, Tag::Datatype(iri) if is_padded(iri));
    if !graph.iris().any(|iri| is_padded(graph.text(iri)))
        && !graph.terms.tags.iter().any(|tag| is_padded_tag(tag.map(String::as_str)))
    {
        return Vec::new();
    }
    let is_padded_term = |term: TermId| match graph.terms.get(term) {
        Term::Iri(iri) => is_padded(iri),
        Term::Literal(_, tag) => is_padded_tag(tag),
        _ => false,
    };
    each_triple(graph, |_, triple| {
        let mut terms = graph.unfold(triple).flat_map(|inner| [inner.subject, inner.object]);
        terms.any(is_padded_term).then_some(Obstacle::PaddedIri)
    })
}

fn rdf12(Context { graph, .. }: Context<'_>, _: &Names<'_>, _: &Iris<'_>) -> Vec<Violation> {
    each_triple(graph, |_, triple| match graph.tag(triple.object).map(|tag| graph.terms.tag(tag)) {
        Some(Tag::Language(_, Some(_))) => Some(Obstacle::Direction),
        _ => graph.quoted(triple.object).map(|_| Obstacle::TripleTerm),
    })
}

/// The tree grows from the document's own node, or else from the subject with the most triples,
/// named if possible.
fn outside_tree(Context { graph, .. }: Context<'_>, _: &Names<'_>, iris: &Iris<'_>) -> Vec<Violation> {
    let mut is_object = vec![false; graph.term_count()];
    graph.triples.iter().for_each(|triple| is_object[triple.object.index()] = true);
    let subjects = graph.nodes().filter(|&node| !graph.about(node).is_empty());
    let merit = |&node: &TermId| {
        (
            iris.own_node == Some(node),
            graph.is_iri(node),
            !is_object[node.index()],
            graph.about(node).len(),
            std::cmp::Reverse(node),
        )
    };
    let Some(root) = subjects.max_by_key(merit) else { return Vec::new() };
    if graph.is_blank(root) {
        return vec![Violation {
            triple: graph.about(root).start,
            obstacle: Obstacle::BlankNode,
            node: root,
        }];
    }
    let (mut is_reached, mut is_in_tree) =
        (vec![false; graph.term_count()], vec![false; graph.triples.len()]);
    let mut stack = vec![root];
    while let Some(node) = stack.pop() {
        for id in graph.about(node) {
            let object = graph.triples[id].object;
            is_in_tree[id] =
                !graph.is_blank(object) || !std::mem::replace(&mut is_reached[object.index()], true);
            stack.extend((is_in_tree[id] && graph.is_blank(object)).then_some(object));
        }
    }
    each_triple(graph, |id, _| (!is_in_tree[id]).then_some(Obstacle::NotOneTree))
}

fn unlisted(Context { graph, profile, .. }: Context<'_>, _: &Names<'_>, _: &Iris<'_>) -> Vec<Violation> {
    let order_of = |class: TermId| {
        Some((
            profile.property_order_for.iter().position(|(pattern, _)| pattern.matches(graph.text(class)))?,
            class,
        ))
    };
    let mut last = None;
    each_triple(graph, |_, triple| {
        let known = last.filter(|&(node, _)| node == triple.subject);
        let (_, listed) = *last.insert(
            known.unwrap_or_else(|| (triple.subject, graph.types(triple.subject).filter_map(order_of).min())),
        );
        let is_listed = listed.is_some_and(|(order, class)| {
            (triple.predicate, triple.object) == (graph.vocabulary.type_, class)
                || profile.property_order_for[order].1.contains(graph.text(triple.predicate))
        });
        (!is_listed).then_some(Obstacle::Unlisted)
    })
}

fn blank_nodes(Context { graph, profile, .. }: Context<'_>, _: &Names<'_>, _: &Iris<'_>) -> Vec<Violation> {
    let allows_none = profile.requires(Requirement::NoBlankNodes);
    if !allows_none && profile.iri_for.is_empty() {
        return Vec::new();
    }
    let mut violations = Vec::new();
    for (id, &triple) in graph.triples.iter().enumerate() {
        let violation = |node: TermId| {
            graph.is_blank(node).then_some(Violation { triple: id, obstacle: Obstacle::BlankNode, node })
        };
        if allows_none {
            violations.extend(
                graph.unfold(triple).flat_map(|inner| [inner.subject, inner.object]).filter_map(violation),
            );
        } else if triple.predicate == graph.vocabulary.type_
            && graph.is_iri(triple.object)
            && profile.iri_for.contains(graph.text(triple.object))
        {
            violations.extend(violation(triple.subject));
        }
    }
    violations
}

fn member_gaps(Context { graph, .. }: Context<'_>, _: &Names<'_>, _: &Iris<'_>) -> Vec<Violation> {
    let mut counter = (None, 0);
    each_triple(graph, |_, triple| {
        let number = rdf::member_number(graph.text(triple.predicate))?;
        counter = (Some(triple.subject), if counter.0 == Some(triple.subject) { counter.1 + 1 } else { 1 });
        (number != counter.1).then_some(Obstacle::MemberGap)
    })
}

fn repeated_properties(Context { graph, .. }: Context<'_>, _: &Names<'_>, _: &Iris<'_>) -> Vec<Violation> {
    let is_repeat = |id: TripleId, triple: Triple| graph.values(triple.subject, triple.predicate).start < id;
    each_triple(graph, |id, triple| is_repeat(id, triple).then_some(Obstacle::RepeatedProperty))
}
