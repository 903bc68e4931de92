//! The triples that RDF/XML cannot hold, or that break a requirement of the profile.
//!
//! Requirements that depend on how a triple is written, such as "no `rdf:nodeID`", are checked by
//! the rule that would break them.

use super::context::Context;
use super::iris::Iris;
use super::names::Names;
use super::qualifiers::Qualifiers;
use super::refusal::{Violation, each_triple};
use super::{containers, prefixes, tree};
use crate::diagnostics::{Obstacle, TRIPLE_TERM_DEPTH};
use crate::graph::{Graph, TermId, Triple};
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::profile::{Patterns, Requirement};
use crate::xml::chars;

/// Reports the first check that finds anything, since its repairs may settle the later ones.
pub(super) fn check(
    context: Context<'_>,
    names: &Names<'_>,
    iris: &Iris<'_>,
    qualifiers: &Qualifiers,
) -> Result<(), Vec<Violation>> {
    let Context { graph, profile, .. } = context;
    forbid(unwritable(graph, names))?;
    forbid(padded_iris(graph))?;
    if context.head().is_some_and(|head| head.base != iris.base) {
        forbid(relative_references(graph))?;
    }
    if profile.requires(Requirement::NoRdf12) {
        forbid(rdf12(graph))?;
    }
    if profile.requires(Requirement::OneTree) {
        forbid(tree::outside(context, iris, qualifiers))?;
    }
    if profile.requires(Requirement::ListedOnly) {
        forbid(unlisted(context))?;
    }
    if profile.requires(Requirement::NoBlankNodes) && !profile.allows_nested_blank_nodes {
        forbid(blank_nodes(graph))?;
    } else if !profile.iri_for.is_empty() {
        forbid(blank_nodes_of_types(graph, &profile.iri_for))?;
    }
    if profile.requires(Requirement::GaplessMembers) {
        forbid(containers::member_gaps(graph))?;
    }
    if profile.requires(Requirement::PlainContainers) {
        forbid(containers::irregular(graph, qualifiers))?;
    }
    let arrays = &profile.arrays;
    if arrays.fixes_containers() {
        forbid(containers::of_wrong_type(graph, arrays, qualifiers))?;
        forbid(containers::without_own_language(graph, arrays, qualifiers))?;
    }
    if profile.requires(Requirement::SingleValues) {
        forbid(repeated_properties(graph))?;
        if profile.has_qualifiers {
            forbid(qualifiers.repeated(graph))?;
        }
    }
    forbid(containers::late_defaults(graph, arrays))
}

/// All that breaks the profile's demands on arrays.
pub(crate) fn unconventional_arrays(context: Context<'_>) -> Vec<Violation> {
    let (graph, arrays) = (context.graph, &context.profile.arrays);
    let mut violations = containers::late_defaults(graph, arrays);
    if arrays.fixes_containers() {
        let qualifiers = Qualifiers::new(context, &Iris::new(context));
        violations.extend(containers::of_wrong_type(graph, arrays, &qualifiers));
        violations.extend(containers::without_own_language(graph, arrays, &qualifiers));
    }
    violations
}

fn forbid(violations: Vec<Violation>) -> Result<(), Vec<Violation>> {
    if violations.is_empty() { Ok(()) } else { Err(violations) }
}

/// The triples that no RDF/XML document can hold.
fn unwritable(graph: &Graph, names: &Names<'_>) -> Vec<Violation> {
    let is_all_text = graph.terms.are_xml_text();
    let is_shallow = graph.terms.quoted_triples().len() <= TRIPLE_TERM_DEPTH;
    if is_all_text
        && is_shallow
        && names.predicates.iter().all(|&predicate| names.can_name_element(predicate))
    {
        return Vec::new();
    }
    each_triple(graph, |_, triple| {
        for (depth, Triple { subject, predicate, object }) in graph.unfold(triple).enumerate() {
            if depth > TRIPLE_TERM_DEPTH {
                return Some(Obstacle::DeepTripleTerm);
            }
            if !is_all_text && ![subject, predicate, object].iter().all(|&term| is_xml_text(graph, term)) {
                return Some(Obstacle::IllegalCharacter);
            }
            if !names.can_name_element(predicate) {
                return Some(why_nameless(graph, names, predicate));
            }
        }
        None
    })
}

/// A blank node's label is never written, so its characters do not matter.
fn is_xml_text(graph: &Graph, term: TermId) -> bool {
    match graph.terms.get(term) {
        Term::Iri(text) | Term::Literal(text, Tag::Plain) => chars::is_text(text),
        Term::Literal(text, Tag::Language(tag, _) | Tag::Datatype(tag)) => {
            chars::is_text(text) && chars::is_text(tag)
        }
        Term::Labelled(_) | Term::Fresh(_) | Term::Quoted(_) => true,
    }
}

/// Why no element can stand for this predicate.
fn why_nameless(graph: &Graph, names: &Names<'_>, predicate: TermId) -> Obstacle {
    let text = graph.text(predicate);
    if names.get(predicate).is_some() || prefixes::needs_extended_rdf_namespace(text) {
        Obstacle::ReservedName
    } else if iri::is_absolute(text) {
        Obstacle::NoLocalName
    } else {
        Obstacle::RelativePredicate
    }
}

fn padded_iris(graph: &Graph) -> Vec<Violation> {
    let is_padded = |iri: &str| iri.starts_with(chars::is_space) || iri.ends_with(chars::is_space);
    let is_padded_tag = |tag: Tag<&str>| matches!(tag, Tag::Datatype(iri) if is_padded(iri));
    if !graph.iris().any(|iri| graph.terms.member_number(iri).is_none() && is_padded(graph.text(iri)))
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

/// The triples whose meaning a base would change.
fn relative_references(graph: &Graph) -> Vec<Violation> {
    let is_relative = |term: TermId| match graph.terms.get(term) {
        Term::Iri(iri) | Term::Literal(_, Tag::Datatype(iri)) => !iri::is_absolute(iri),
        _ => false,
    };
    each_triple(graph, |_, triple| {
        graph.flatten(triple).any(is_relative).then_some(Obstacle::RelativeAfterBase)
    })
}

fn rdf12(graph: &Graph) -> Vec<Violation> {
    each_triple(graph, |_, triple| match graph.terms.get(triple.object) {
        Term::Literal(_, Tag::Language(_, Some(_))) => Some(Obstacle::Direction),
        Term::Quoted(_) => Some(Obstacle::TripleTerm),
        _ => None,
    })
}

/// A node may have one type that the profile lists, and the properties that it lists for that type.
fn unlisted(Context { graph, profile, .. }: Context<'_>) -> Vec<Violation> {
    let with_order = |class: TermId| Some((profile.property_order_index(graph.text(class))?, class));
    let mut violations = Vec::new();
    for node in graph.nodes() {
        let listing = graph.types(node).filter_map(with_order).min();
        for id in graph.about(node) {
            let Triple { predicate, object, .. } = graph.triples[id];
            let is_listed = listing.is_some_and(|(order, class)| {
                let is_that_type = predicate == graph.vocabulary.type_ && object == class;
                is_that_type || profile.property_order_for[order].properties.contains(graph.text(predicate))
            });
            if !is_listed {
                violations.push(Violation { triple: id, obstacle: Obstacle::Unlisted, node });
            }
        }
    }
    violations
}

fn blank_nodes(graph: &Graph) -> Vec<Violation> {
    let mut violations = Vec::new();
    for (id, &triple) in graph.triples.iter().enumerate() {
        for node in graph.unfold(triple).flat_map(|inner| [inner.subject, inner.object]) {
            if graph.is_blank(node) {
                violations.push(Violation { triple: id, obstacle: Obstacle::BlankNode, node });
            }
        }
    }
    violations
}

fn blank_nodes_of_types(graph: &Graph, types: &Patterns) -> Vec<Violation> {
    each_triple(graph, |_, Triple { subject, predicate, object }| {
        let is_typed_blank =
            graph.is_blank(subject) && predicate == graph.vocabulary.type_ && graph.is_iri(object);
        (is_typed_blank && types.contains(graph.text(object))).then_some(Obstacle::BlankNode)
    })
}

fn repeated_properties(graph: &Graph) -> Vec<Violation> {
    each_triple(graph, |id, triple| {
        let is_first_value = graph.values(triple.subject, triple.predicate).start == id;
        (!is_first_value).then_some(Obstacle::RepeatedProperty)
    })
}
