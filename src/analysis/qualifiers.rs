//! Qualifiers: what is said about a value, for a reader that sees a tree of values and no graph.
//!
//! Such a reader finds them in three places: beside `rdf:value`, in the attributes beside
//! `rdf:resource`, and in the name of a nested node element.

use foldhash::{HashMap, HashSet};

use super::claims::{Claims, Role};
use super::context::Context;
use super::dialect;
use super::iris::Iris;
use super::notes::Notes;
use super::placement::Placement;
use super::predicates::can_be_attribute;
use super::refusal::Violation;
use crate::diagnostics::Obstacle;
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::model::term::{Mark, Tag};

#[derive(Debug, Default)]
pub(crate) struct Qualifiers {
    /// For each IRI that is described beside an `rdf:resource`, the triple of that element.
    homes: HashMap<TermId, TripleId>,
    /// The `rdf:type` triples that named an element in the input.
    types: HashSet<TripleId>,
}

impl Qualifiers {
    pub(super) fn new(Context { graph, profile, .. }: Context<'_>, iris: &Iris<'_>) -> Self {
        if !profile.has_qualifiers {
            return Self::default();
        }
        let (mut as_read, mut types) = (HashSet::default(), HashSet::default());
        for mark in &graph.marks {
            match mark {
                Mark::Qualified(triple) => as_read.extend(graph.find((*triple).into())),
                Mark::TypedNode(triple) => types.extend(graph.find((*triple).into())),
                _ => {}
            }
        }
        // In a document of the dialect, a node that was described in another way is no qualified value.
        let mut homes = if dialect::is_document_of(profile, &graph.origin) {
            HashMap::default()
        } else {
            sole_references(graph, 0..graph.triples.len())
        };
        homes.extend(sole_references(graph, as_read));
        homes.retain(|&node, &mut home| {
            let is_list_end = node == graph.vocabulary.nil || node == graph.vocabulary.daml_nil;
            let is_type = graph.triples[home].predicate == graph.vocabulary.type_;
            !is_list_end && !is_type && iris.own_node != Some(node) && fits_in_attributes(graph, node)
        });
        Self { homes, types }
    }

    /// Nests each qualified IRI in its home, unless one of the triples is needed in another form.
    pub(super) fn place(
        &mut self,
        graph: &Graph,
        notes: &Notes<'_>,
        claims: &Claims,
        placement: &mut Placement,
    ) {
        let is_free = |id: TripleId| claims.roles[id] == Role::Free && !notes.typed_strings.contains(&id);
        self.homes.retain(|&node, &mut home| {
            claims.roles[home].is_in_main_element()
                && claims.reification(home).is_none()
                && !notes.has_any(node)
                && graph.about(node).all(is_free)
        });
        for (&node, &home) in &self.homes {
            placement.nest(node, home);
        }
    }

    /// The triple on whose element this IRI's qualifiers stand.
    #[inline]
    pub fn home(&self, node: TermId) -> Option<TripleId> {
        if self.homes.is_empty() { None } else { self.homes.get(&node).copied() }
    }

    /// Whether this `rdf:type` triple would turn from a qualifier into a field if it became an element.
    #[inline]
    pub fn has_type(&self, triple: TripleId) -> bool {
        !self.types.is_empty() && self.types.contains(&triple)
    }

    /// The qualifiers that a value has twice, since its `rdf:value` is a qualified value again.
    pub(super) fn repeated(&self, graph: &Graph) -> Vec<Violation> {
        let value = graph.vocabulary.value;
        let inner = |node: TermId| {
            let object = graph.triples[graph.only_value(node, value)?].object;
            let has_value = graph.is_blank(object) && !graph.values(object, value).is_empty();
            (has_value || self.home(object).is_some()).then_some(object)
        };
        let mut unvisited: HashSet<TermId> = graph.blank_nodes().filter_map(inner).collect();
        let outermost: Vec<TermId> =
            graph.blank_nodes().filter(|node| inner(*node).is_some() && !unvisited.contains(node)).collect();
        let mut violations = Vec::new();
        for start in outermost {
            let mut seen = HashSet::default();
            for node in
                std::iter::successors(Some(start), |&node| inner(node).filter(|next| unvisited.remove(next)))
            {
                for triple in graph.about(node) {
                    let predicate = graph.triples[triple].predicate;
                    if predicate != value && !seen.insert(predicate) {
                        violations.push(Violation { triple, obstacle: Obstacle::RepeatedQualifier, node });
                    }
                }
            }
        }
        violations
    }
}

/// For each described IRI that just one of these triples refers to, that triple.
fn sole_references(graph: &Graph, triples: impl IntoIterator<Item = TripleId>) -> HashMap<TermId, TripleId> {
    let mut references = HashMap::default();
    for id in triples {
        let object = graph.triples[id].object;
        if graph.is_iri(object) && !graph.about(object).is_empty() {
            references.entry(object).and_modify(|sole| *sole = None).or_insert(Some(id));
        }
    }
    references.into_iter().filter_map(|(node, sole)| Some((node, sole?))).collect()
}

/// Whether a node has only one type and single strings, all in one language or in none.
fn fits_in_attributes(graph: &Graph, node: TermId) -> bool {
    let mut language = None;
    graph.about(node).all(|id| {
        let Triple { predicate, object, .. } = graph.triples[id];
        let fits = match graph.tag(object) {
            None => predicate == graph.vocabulary.type_ && graph.is_iri(object),
            Some(tag) => {
                // Beside `rdf:resource`, `rdf:value` would be a second value.
                predicate != graph.vocabulary.value
                    && can_be_attribute(graph.text(predicate))
                    && !matches!(graph.terms.tag(tag), Tag::Datatype(_))
                    && *language.get_or_insert(tag) == tag
            }
        };
        fits && graph.is_only_value(id)
    })
}
