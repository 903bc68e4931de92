//! What the rules share while they run, and the few moves that all of them make.

use super::derivation::Production;
use super::derivation::{Derivation, Step};
use crate::analysis::{Analysis, Guard, Log, Place, Violation};
use crate::diagnostics::Obstacle;
use crate::graph::{Graph, TagId, TermId, TripleId};
use crate::model::term::Anchor;
use crate::profile::{Profile, Rule};

pub(super) struct Rules<'a> {
    pub analysis: &'a Analysis<'a>,
    pub graph: &'a Graph,
    pub profile: &'a Profile,
    pub log: &'a mut Log,
    pub remainder: Remainder,
    pub derivation: Derivation,
    pub uses: [u64; Production::NAMES.len()],
    pub violations: Vec<Violation>,
    /// The triples of the open node elements, each node's in the order in which they are written.
    pub agenda: Vec<Item>,
    /// Nodes past the depth limit, which wait for the current top-level element to end.
    pub lifted: Vec<TermId>,
    pub is_note_written: Vec<bool>,
}

/// What a production inherits from the node element that it stands in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    pub node: TermId,
    /// How many nodes deep that is: 1 at the top level.
    pub depth: usize,
    pub language: TagId,
}

impl Scope {
    /// The scope of a node inside this one.
    pub fn enter(self, node: TermId) -> Self {
        Self { node, depth: self.depth + 1, ..self }
    }
}

/// A triple on the agenda. Its fields are its sort key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Item {
    pub is_element: bool,
    /// The place of its predicate in the order for the node's type, and in the general order.
    pub rank_in_type: u32,
    pub rank: u32,
    pub triple: u32,
}

impl Item {
    pub fn attribute(triple: TripleId) -> Self {
        Self { is_element: false, ..Self::element(triple) }
    }

    pub fn element(triple: TripleId) -> Self {
        Self { is_element: true, rank_in_type: 0, rank: 0, triple: triple as u32 }
    }
}

impl<'a> Rules<'a> {
    pub fn new(analysis: &'a Analysis<'a>, log: &'a mut Log) -> Self {
        let graph = analysis.context.graph;
        Self {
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
        }
    }

    /// Whether a rule fires: the profile allows it in this scope, and its guard holds.
    #[inline]
    pub fn decide<T>(
        &mut self,
        rule: Rule,
        scope: Scope,
        place: Place,
        guard: impl FnOnce(&Self) -> Guard<T>,
    ) -> Option<T> {
        let is_allowed = self.allows(rule, scope);
        if !is_allowed && !self.log.is_wanted {
            return None;
        }
        let answer = guard(self);
        self.log.decide(rule, place, is_allowed, || answer)
    }

    #[inline]
    pub fn allows(&self, rule: Rule, scope: Scope) -> bool {
        self.analysis.context.allows(rule, scope.node, scope.depth == 1)
    }

    /// Commits to a production.
    #[inline]
    pub fn fire(&mut self, production: Production) {
        self.uses[production as usize] += 1;
    }

    #[inline]
    pub fn emit(&mut self, step: Step) {
        self.derivation.steps.push(step);
    }

    /// Records that a triple is written against a requirement, because of this node.
    pub fn violate(&mut self, triple: TripleId, node: TermId, obstacle: Obstacle) {
        self.violations.push(Violation { triple, obstacle, node });
    }

    /// Writes the comments that stood before this place.
    #[inline]
    pub fn notes(&mut self, anchor: Anchor<TermId>) {
        for &note in self.analysis.notes.at(anchor) {
            self.note(note);
        }
    }

    /// Writes the comments that ended the line of this place.
    #[inline]
    pub fn remarks(&mut self, anchor: Anchor<TermId>) {
        for &note in self.analysis.notes.at(anchor) {
            if !std::mem::replace(&mut self.is_note_written[note as usize], true) {
                self.emit(Step::Remark(note));
            }
        }
    }

    pub fn note(&mut self, note: u32) {
        if !std::mem::replace(&mut self.is_note_written[note as usize], true) {
            self.emit(Step::Note(note));
        }
    }
}

#[derive(Debug)]
pub(super) struct Remainder {
    is_taken: Vec<bool>,
    taken_twice: Option<TripleId>,
}

impl Remainder {
    pub fn new(triples: usize) -> Self {
        Self { is_taken: vec![false; triples], taken_twice: None }
    }

    #[inline]
    pub fn contains(&self, triple: TripleId) -> bool {
        !self.is_taken[triple]
    }

    #[inline]
    pub fn take(&mut self, triple: TripleId) {
        if std::mem::replace(&mut self.is_taken[triple], true) {
            self.taken_twice = Some(triple);
        }
    }

    /// A triple that was not taken exactly once. There is none unless the rules have a bug.
    pub fn stray(&self) -> Option<TripleId> {
        self.taken_twice.or_else(|| self.is_taken.iter().position(|&is_taken| !is_taken))
    }
}
