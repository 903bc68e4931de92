//! One pass over the derivation, for all that has to be known before the first byte.

use std::ops::Range;

use crate::analysis::{Analysis, Rdf12Use};
use crate::graph::Labels;
use crate::rules::{Derivation, Key, ParseType, Spelling, Step, datatype};

/// About how many steps are printed at a time, by one thread.
const PORTION: usize = 8192;

/// A stretch of steps that can be printed alone: it begins with an element, on a new line.
#[derive(Debug)]
pub(super) struct Portion {
    pub steps: Range<usize>,
    /// How many elements are open inside `rdf:RDF`.
    pub depth: usize,
}

#[derive(Debug, Default)]
pub(super) struct Survey {
    pub portions: Vec<Portion>,
    /// For each namespace, how many names have its prefix.
    pub prefix_uses: Vec<usize>,
    /// For each entity, whether it is written.
    pub uses_entity: Vec<bool>,
    pub uses_base: bool,
    pub rdf12: Rdf12Use,
    /// A window of a stream has labels of another kind.
    pub labels: Labels,
}

impl Survey {
    pub fn new(analysis: &Analysis<'_>, derivation: &Derivation) -> Self {
        let graph = analysis.context.graph;
        let names = &analysis.names;
        let mut survey = Self {
            prefix_uses: vec![0; names.namespaces.len()],
            uses_entity: vec![false; analysis.entities.names.len()],
            ..Self::default()
        };
        let mut is_labelled = vec![false; graph.term_count()];
        let mut depth = 0;
        let mut portion = Portion { steps: 0..0, depth };
        for (at, &step) in derivation.steps.iter().enumerate() {
            match step {
                Step::Open(_) => {
                    if at - portion.steps.start >= PORTION {
                        portion.steps.end = at;
                        survey.portions.push(portion);
                        portion = Portion { steps: at..at, depth };
                    }
                    depth += 1;
                }
                Step::Close(_) => depth -= 1,
                Step::Label(_, node) => is_labelled[node.index()] = true,
                _ => {}
            }
            survey.note_uses(step, analysis);
        }
        portion.steps.end = derivation.steps.len();
        survey.portions.push(portion);

        for (uses, namespace) in survey.prefix_uses.iter_mut().zip(names.namespaces.values()) {
            let is_needed =
                namespace.prefix == names.rdf || (survey.rdf12.directions && namespace.prefix == names.its);
            *uses += usize::from(is_needed);
        }
        if analysis.context.options.window.is_some() {
            // A later window may need any of them.
            survey.uses_entity.fill(true);
        } else {
            let labelled = graph.blank_nodes().filter(|node| is_labelled[node.index()]);
            survey.labels = Labels::new(graph, labelled.collect());
        }
        survey
    }

    /// Notes what the document has to declare for this step.
    #[inline]
    fn note_uses(&mut self, step: Step, analysis: &Analysis<'_>) {
        let graph = analysis.context.graph;
        let names = &analysis.names;
        match step {
            Step::Open(name) => {
                if let Some(index) = names.namespace_index(name) {
                    self.prefix_uses[index] += usize::from(!names.namespaces[index].is_default);
                }
            }
            Step::Property(triple) => {
                if let Some(index) = names.namespace_index(graph.triples[triple as usize].predicate) {
                    self.prefix_uses[index] += 1;
                }
            }
            Step::Iri(_, Spelling::Entity, iri) => self.note_entity(graph.text(iri), analysis),
            Step::Iri(_, Spelling::Relative, _) | Step::Fragment(..) => self.uses_base = true,
            Step::Datatype(Spelling::Entity, tag) => self.note_entity(datatype(graph, tag), analysis),
            _ => {}
        }
        note_rdf12(step, &mut self.rdf12);
    }

    fn note_entity(&mut self, iri: &str, analysis: &Analysis<'_>) {
        if let Some(entity) = analysis.entities.find(iri) {
            self.uses_entity[entity.index] = true;
        }
    }
}

#[inline]
pub(super) fn note_rdf12(step: Step, rdf12: &mut Rdf12Use) {
    match step {
        Step::Direction(_) => rdf12.directions = true,
        Step::ParseType(ParseType::Triple)
        | Step::Iri(Key::Annotation, ..)
        | Step::Label(Key::AnnotationNodeId, _) => rdf12.triple_terms = true,
        _ => {}
    }
}

/// The steps of the element that begins with the first of these.
pub(super) fn element(steps: &[Step]) -> &[Step] {
    let mut depth = 0;
    let is_end = |step: &Step| {
        match step {
            Step::Open(_) => depth += 1,
            Step::Close(_) => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    steps.iter().position(is_end).map_or(steps, |end| &steps[..=end])
}
