//! One pass over the derivation, for all that has to be known before the first byte.

use std::ops::Range;

use crate::analysis::Analysis;
use crate::graph::{Labels, TermId};
use crate::rules::{Derivation, Key, ParseType, Spelling, Step};

/// About how many steps are printed at a time, by one thread.
const PIECE: usize = 8192;

/// A stretch of steps that can be printed alone: it begins with an element, on a new line.
#[derive(Debug)]
pub(super) struct Piece {
    pub steps: Range<usize>,
    /// How many elements are open inside `rdf:RDF`.
    pub depth: usize,
}

#[derive(Debug, Default)]
pub(super) struct Survey {
    pub pieces: Vec<Piece>,
    /// For each namespace, whether its prefix is written.
    pub uses_prefix: Vec<bool>,
    pub uses_entity: Vec<bool>,
    pub uses_base: bool,
    pub uses_triple_terms: bool,
    pub uses_directions: bool,
    pub labels: Labels,
}

impl Survey {
    pub fn new(analysis: &Analysis<'_>, derivation: &Derivation) -> Self {
        let (graph, names) = (analysis.context.graph, &analysis.names);
        let mut survey = Self {
            uses_prefix: vec![false; names.namespaces.len()],
            uses_entity: vec![false; analysis.entities.names.len()],
            ..Self::default()
        };
        let mut names_element = vec![false; names.namespaces.len()];
        let mut is_labelled = vec![false; graph.term_count()];
        let (mut depth, mut piece) = (0, Piece { steps: 0..0, depth: 0 });
        let set = |flags: &mut [bool], index: Option<usize>| {
            index.into_iter().for_each(|index| flags[index] = true)
        };
        for (at, &step) in derivation.steps.iter().enumerate() {
            match step {
                Step::Open(name) => {
                    if at - piece.steps.start >= PIECE {
                        piece.steps.end = at;
                        survey.pieces.push(std::mem::replace(&mut piece, Piece { steps: at..at, depth }));
                    }
                    set(&mut names_element, names.namespace_index(name));
                    depth += 1;
                }
                Step::Close(_) => depth -= 1,
                Step::Property(triple) => set(
                    &mut survey.uses_prefix,
                    names.namespace_index(graph.triples[triple as usize].predicate),
                ),
                Step::Iri(_, Spelling::Relative, _) | Step::Fragment(..) => survey.uses_base = true,
                Step::Iri(_, Spelling::Entity, iri) => set(
                    &mut survey.uses_entity,
                    analysis.entities.find(graph.text(iri)).map(|entity| entity.index),
                ),
                Step::Datatype(Spelling::Entity, tag) => set(
                    &mut survey.uses_entity,
                    analysis.entities.find(super::body::datatype(graph, tag)).map(|entity| entity.index),
                ),
                Step::Label(_, node) => is_labelled[node.index()] = true,
                Step::Direction(_) => survey.uses_directions = true,
                _ => {}
            }
            survey.uses_triple_terms |= matches!(
                step,
                Step::ParseType(ParseType::Triple)
                    | Step::Iri(Key::Annotation, ..)
                    | Step::Label(Key::AnnotationNodeId, _)
            );
        }
        piece.steps.end = derivation.steps.len();
        survey.pieces.push(piece);
        for ((uses_prefix, names_element), namespace) in
            survey.uses_prefix.iter_mut().zip(names_element).zip(names.namespaces.values())
        {
            let is_syntax =
                namespace.prefix == names.rdf || (survey.uses_directions && namespace.prefix == names.its);
            *uses_prefix |= is_syntax || (names_element && !namespace.is_default);
        }
        survey.labels = Labels::new(
            graph,
            graph.blank_nodes().filter(|node: &TermId| is_labelled[node.index()]).collect(),
        );
        survey
    }
}
