//! The unparser proper: one function for each production of `grammar/rdfxml.grammar`.
//!
//! Each has a *guard*, which looks at the analysis, the profile and the remainder and changes
//! nothing, and a *rule*, which commits: it takes its triples from the remainder and adds to the
//! derivation. A function with alternatives returns whether it fired, so a choice is a chain of
//! `||`. There is no backtracking.

mod attributes;
mod compact_type;
mod derivation;
mod document;
mod markup;
mod node;
mod property;
mod shape;
mod state;

pub(crate) use derivation::Production;
pub(crate) use derivation::{Derivation, Key, ParseType, Spelling, Step, datatype};

use crate::analysis::{Analysis, Log, Violation};
use crate::graph::TripleId;
use state::Rules;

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

/// Runs the rules on the whole graph, from the production `doc`.
pub(crate) fn derive(analysis: &Analysis<'_>, log: &mut Log) -> Outcome {
    let mut rules = Rules::new(analysis, log);
    rules.doc();
    Outcome {
        stray: rules.remainder.stray(),
        derivation: rules.derivation,
        uses: rules.uses,
        violations: rules.violations,
    }
}
