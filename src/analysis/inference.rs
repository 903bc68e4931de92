//! The type that a node evidently has, by the profile's clues, although the graph does not state it.
//! It adds no triple. It only keeps the node in the place and the form of its kind.

use foldhash::HashMap;

use super::context::Context;
use crate::graph::{Graph, TermId};
use crate::profile::{Clue, InferredType, Pattern};
use crate::util::Sparse;

#[derive(Debug)]
pub(crate) struct Inference {
    /// For each term, the first of the profile's inferred types for which it has a clue.
    first: Sparse,
}

impl Inference {
    pub(super) fn new(Context { graph, profile, .. }: Context<'_>, predicates: &[TermId]) -> Self {
        let mut first = Sparse::default();
        let mut infer = |node: TermId, index: u32| {
            if first.get(node.index()).is_none_or(|earlier| index < earlier) {
                first.set(node.index(), Some(index));
            }
        };
        let clues: Vec<(u32, &Clue)> = (0..)
            .zip(&profile.inferred_types)
            .flat_map(|(index, inferred)| inferred.clues.iter().map(move |clue| (index, clue)))
            .collect();

        let mut clues_by_predicate: HashMap<TermId, Vec<usize>> = HashMap::default();
        for &predicate in predicates {
            let iri = graph.terms.peek(predicate);
            for (number, &(index, clue)) in clues.iter().enumerate() {
                let Some(property) = clue.property() else {
                    infer(predicate, index);
                    continue;
                };
                if property.matches(&iri) {
                    clues_by_predicate.entry(predicate).or_default().push(number);
                }
            }
        }

        // A node may have many types and many triples, so its types are searched once for each clue.
        let mut answers = HashMap::default();
        for triple in &graph.triples {
            for &number in clues_by_predicate.get(&triple.predicate).into_iter().flatten() {
                let (index, clue) = clues[number];
                let (node, end, wanted) = match clue {
                    Clue::Subject { other, .. } => (triple.subject, triple.object, other),
                    Clue::Object { other, .. } => (triple.object, triple.subject, other),
                    Clue::Predicate => continue,
                };
                let fits = |wanted| {
                    *answers.entry((number, end)).or_insert_with(|| is_or_has_type(graph, end, wanted))
                };
                if wanted.as_ref().is_none_or(fits) {
                    infer(node, index);
                }
            }
        }
        Self { first }
    }

    /// The node's inferred type, unless it states one of those that the profile can infer.
    pub fn type_of<'a>(&self, Context { graph, profile, .. }: Context<'a>, node: TermId) -> Option<&'a str> {
        let inferred = profile.inferred_types.get(self.first.get(node.index())? as usize)?;
        let is_stated = |InferredType { class, .. }: &InferredType| {
            graph.types(node).any(|stated| graph.text(stated) == class)
        };
        (!profile.inferred_types.iter().any(is_stated)).then_some(inferred.class.as_str())
    }
}

fn is_or_has_type(graph: &Graph, term: TermId, wanted: &Pattern) -> bool {
    let mut names = std::iter::once(term).chain(graph.types(term));
    names.any(|name| graph.is_iri(name) && wanted.matches(graph.text(name)))
}
