//! The unparser proper: one function for each production of `grammar/rdfxml.grammar`.
//!
//! Each has a *guard*, which looks at the analysis, the profile and the remainder and changes
//! nothing, and a *rule*, which commits: it takes its triples from the remainder and adds to the
//! derivation. A function with alternatives returns whether it fired, so a choice is a chain of
//! `||`. There is no backtracking.

mod attributes;
mod derivation;
mod document;
mod node;
mod production;
mod property;
mod remainder;
mod shape;

pub(crate) use derivation::{Derivation, Key, ParseType, Spelling, Step};
pub(crate) use production::Production;

use crate::analysis::{Analysis, Guard, Log, Place, Violation};
use crate::diagnostics::Obstacle;
use crate::graph::{Graph, TagId, TermId, TripleId};
use crate::model::term::Anchor;
use crate::profile::{Profile, Rule};
use remainder::Remainder;

/// What the rules made of a graph.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub derivation: Derivation,
    /// How often each production was used.
    pub uses: [u64; Production::NAMES.len()],
    /// The triples that could only be written against the profile.
    pub violations: Vec<Violation>,
    /// A triple that was not written exactly once.
    pub stray: Option<TripleId>,
}

pub(crate) fn derive(analysis: &Analysis<'_>, log: &mut Log) -> Outcome {
    let graph = analysis.context.graph;
    let mut rules = Rules {
        analysis,
        graph,
        profile: analysis.context.profile,
        log,
        remainder: Remainder::new(graph.triples.len()),
        derivation: Derivation { language: None, steps: Vec::with_capacity(4 * graph.triples.len()) },
        uses: [0; Production::NAMES.len()],
        violations: Vec::new(),
        agenda: Vec::new(),
        lifted: Vec::new(),
        is_note_written: vec![false; graph.marks.len()],
    };
    rules.doc();
    Outcome {
        stray: rules.remainder.stray(),
        derivation: rules.derivation,
        uses: rules.uses,
        violations: rules.violations,
    }
}

struct Rules<'a> {
    analysis: &'a Analysis<'a>,
    graph: &'a Graph,
    profile: &'a Profile,
    log: &'a mut Log,
    remainder: Remainder,
    derivation: Derivation,
    uses: [u64; Production::NAMES.len()],
    violations: Vec<Violation>,
    /// The triples of the open node elements, each node's in the order in which they are written.
    agenda: Vec<shape::Item>,
    /// Nodes past the depth limit, which wait for the current top-level element to end.
    lifted: Vec<TermId>,
    is_note_written: Vec<bool>,
}

/// What a production inherits from the node element that it stands in.
#[derive(Clone, Copy, Debug)]
struct Scope {
    node: TermId,
    /// How many nodes deep that is: 1 at the top level.
    depth: usize,
    language: TagId,
}

impl Scope {
    /// The scope of a node inside this one.
    fn enter(self, node: TermId) -> Self {
        Self { node, depth: self.depth + 1, ..self }
    }
}

impl Rules<'_> {
    /// Whether a rule fires: the profile allows it in this scope, and its guard holds.
    #[inline]
    fn decide<T>(
        &mut self,
        rule: Rule,
        scope: Scope,
        place: Place,
        guard: impl FnOnce(&Self) -> Guard<T>,
    ) -> Option<T> {
        let is_allowed = self.allows(rule, scope);
        let answer = (is_allowed || self.log.is_wanted).then(|| guard(self))?;
        self.log.decide(rule, place, is_allowed, || answer)
    }

    #[inline]
    fn allows(&self, rule: Rule, scope: Scope) -> bool {
        self.analysis.context.allows(rule, scope.node, scope.depth == 1)
    }

    /// Commits to a production.
    #[inline]
    fn fire(&mut self, production: Production) {
        self.uses[production as usize] += 1;
    }

    #[inline]
    fn emit(&mut self, step: Step) {
        self.derivation.steps.push(step);
    }

    fn violate(&mut self, triple: TripleId, node: TermId, obstacle: Obstacle) {
        self.violations.push(Violation { triple, obstacle, node });
    }

    /// Writes the comments that stood before this place.
    #[inline]
    fn notes(&mut self, anchor: Anchor<TermId>) {
        self.analysis.notes.at(anchor).iter().for_each(|&note| self.note(note));
    }

    fn note(&mut self, note: u32) {
        if !std::mem::replace(&mut self.is_note_written[note as usize], true) {
            self.emit(Step::Note(note));
        }
    }
}
