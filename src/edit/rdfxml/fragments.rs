//! Has the rules derive the new text. There is one unparser, and this runs it once, on the
//! [graph of the fragments](crate::edit::fragments).

use std::ops::Range;

use crate::analysis::{Analysis, Log, Options};
use crate::diagnostics::WriteError;
use crate::edit::fragments::{blank_node, slot};
use crate::edit::placing::{NewRoot, links};
use crate::edit::plan::{AdditionForm, Plan};
use crate::graph::{Graph, TagId, TermId, Triple};
use crate::model::vocab::rdf;
use crate::profile::Profile;
use crate::rules::{self, Key, Spelling, Step};
use crate::unparser::unwritable;

pub(super) struct Fragments<'a> {
    pub graph: &'a Graph,
    steps: Vec<Step>,
    /// For each addition, its slot and the steps of that slot's element.
    slots: Vec<(TermId, Range<usize>)>,
    /// The new top-level elements.
    roots: Vec<Range<usize>>,
}

/// What the rules made of an addition.
pub(super) struct Fragment {
    /// The steps of a property element that states it, or of a collection's member.
    pub steps: Vec<Step>,
    /// Whether the rules would rather have an attribute, or the name of the node's element.
    pub is_attribute: bool,
    pub is_name: bool,
}

impl<'a> Fragments<'a> {
    pub fn derive(
        graph: &'a Graph,
        profile: Profile,
        new: &Graph,
        plan: &Plan<'_>,
    ) -> Result<Self, WriteError> {
        let options = Options::new(profile);
        let mut log = Log::default();
        let analysis = Analysis::new(graph, &options, &mut log).map_err(|violations| {
            let triple = graph.triples[violations[0].triple];
            let obstacle = violations[0].obstacle;
            match slot(graph.text(triple.subject)).filter(|_| graph.is_iri(triple.subject)) {
                Some(number) => unwritable(new, new.triples[plan.additions[number].triple], obstacle),
                None => unwritable(new, original(graph, triple, new, plan), obstacle),
            }
        })?;
        let outcome = rules::derive(&analysis, &mut log);
        if outcome.stray.is_some() {
            return Err(WriteError::Internal("the rules did not write each new triple exactly once".into()));
        }
        let steps = outcome.derivation.steps;
        let (mut slots, mut roots) = (vec![Default::default(); plan.additions.len()], Vec::new());
        for element in elements(&steps) {
            if let Step::Iri(Key::About, _, node) = steps[element.start + 1]
                && let Some(number) = slot(graph.text(node))
            {
                slots[number] = (node, element);
            } else {
                roots.push(element);
            }
        }
        Ok(Self { graph, steps, slots, roots })
    }

    /// The new top-level elements. `leading` is the property by which a blank node names the node that it stands after.
    pub fn roots(&self, leading: Option<&str>) -> Vec<NewRoot<'a>> {
        (0..self.roots.len()).map(|number| self.new_root(number, leading)).collect()
    }

    pub fn root(&self, number: usize) -> &[Step] {
        &self.steps[self.roots[number].clone()]
    }

    fn new_root(&self, number: usize, leading: Option<&str>) -> NewRoot<'a> {
        let graph = self.graph;
        let steps = self.root(number);
        let node = if let Step::Iri(Key::About, _, node) = steps[1] { Some(node) } else { None };
        let iri = node.and_then(|node| named(graph, node));
        let triples = node.into_iter().flat_map(|node| graph.about(node)).map(|id| graph.triples[id]);
        let leader = leading.filter(|_| iri.is_none()).and_then(|property| reference(graph, steps, property));
        NewRoot { number, iri, class: class_of(graph, steps), leader, links: links(graph, triples).collect() }
    }

    pub fn addition(&self, number: usize, form: AdditionForm) -> Fragment {
        let (slot, element) = &self.slots[number];
        let Triple { predicate, object, .. } = self.graph.triples[self.graph.about(*slot).start];
        // The slot's own `Open`, `rdf:about` and `Close` go.
        let inside = &self.steps[element.start + 2..element.end - 1];
        let is_attribute = matches!(inside, [Step::Property(_)]);
        let is_name = inside.is_empty();
        let steps = match inside {
            [Step::Open(_), Step::ParseType(_), member @ .., Step::Close(_)]
                if form == AdditionForm::Member =>
            {
                member.to_vec()
            }
            // Whether it can be an `rdf:li` depends on its real neighbours.
            [Step::Open(_), content @ .., Step::Close(_)] => {
                [&[Step::Open(predicate)], content, &[Step::Close(predicate)]].concat()
            }
            _ if self.graph.tag(object) == Some(TagId::PLAIN) => {
                vec![Step::Open(predicate), Step::Text(object), Step::Close(predicate)]
            }
            _ => vec![
                Step::Open(predicate),
                Step::Iri(Key::Resource, Spelling::Full, object),
                Step::Close(predicate),
            ],
        };
        Fragment { steps, is_attribute, is_name }
    }
}

fn named(graph: &Graph, node: TermId) -> Option<&str> {
    Some(graph.text(node)).filter(|iri| blank_node(iri).is_none())
}

/// The first named node that a node element refers to with this property.
fn reference<'g>(graph: &'g Graph, steps: &[Step], property: &str) -> Option<&'g str> {
    let inside = &steps[1..steps.len() - 1];
    elements(inside).find_map(|child| match inside[child] {
        [Step::Open(name), Step::Iri(Key::Resource, _, value), ..] if graph.text(name) == property => {
            named(graph, value)
        }
        _ => None,
    })
}

/// The type that names a node element, or else its first.
pub(super) fn class_of<'g>(graph: &'g Graph, steps: &[Step]) -> Option<&'g str> {
    match steps[0] {
        Step::Open(name) if name != graph.vocabulary.description => Some(graph.text(name)),
        _ => reference(graph, steps, rdf::TYPE),
    }
}

/// The triple of the new graph that has this one's predicate and ground terms, for an error to name.
fn original(graph: &Graph, triple: Triple, new: &Graph, plan: &Plan<'_>) -> Triple {
    let is_like = |own: TermId, other: TermId| {
        let is_ground = graph.is_literal(own) || (graph.is_iri(own) && blank_node(graph.text(own)).is_none());
        !is_ground || graph.terms.get(own) == new.terms.get(other)
    };
    let is_original = |other: &&Triple| {
        is_like(triple.predicate, other.predicate)
            && is_like(triple.subject, other.subject)
            && is_like(triple.object, other.object)
    };
    let unsettled = new
        .triples
        .iter()
        .zip(&plan.is_settled)
        .filter(|&(_, &is_settled)| !is_settled)
        .map(|(triple, _)| triple);
    unsettled.chain(&new.triples).find(is_original).or(new.triples.first()).copied().unwrap_or_default()
}

/// The outermost elements among these steps.
pub(super) fn elements(steps: &[Step]) -> impl Iterator<Item = Range<usize>> {
    let mut depth = 0;
    let mut start = 0;
    steps.iter().enumerate().filter_map(move |(at, step)| {
        match step {
            Step::Open(_) if depth == 0 => (depth, start) = (1, at),
            Step::Open(_) => depth += 1,
            Step::Close(_) => depth -= 1,
            _ => {}
        }
        (depth == 0 && matches!(step, Step::Close(_))).then_some(start..at + 1)
    })
}
