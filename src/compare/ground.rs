//! Finds the IRIs and literals that two graphs share.

use foldhash::HashMap;

use super::hashed::HashedGraph;
use super::sides::Both;
use crate::graph::TermId;

/// How many terms in a row may be new, before the two sides fall out of step.
const LOOK_AHEAD: usize = 16;

/// Both graphs have these terms in the order of their values, so one walk side by side finds nearly all
/// pairs of two similar graphs. Only what it passes over needs a table.
pub(super) fn equal_terms(graphs: &Both<HashedGraph<'_>>) -> Vec<Both<TermId>> {
    let ids = Both::from_fn(|side| {
        let graph = graphs[side].graph;
        graph.terms.ids().take_while(|&id| graph.is_ground(id)).collect::<Vec<TermId>>()
    });
    let (old_terms, new_terms) = (&graphs.old.graph.terms, &graphs.new.graph.terms);
    let (mut pairs, mut passed_over) = (Vec::new(), HashMap::default());
    let (mut rest, mut unpaired) = (ids.new.as_slice(), Vec::new());
    for old in ids.old {
        let is_equal = |&new: &TermId| {
            graphs.old.content(old) == graphs.new.content(new) && old_terms.get(old) == new_terms.get(new)
        };
        match rest.iter().take(LOOK_AHEAD).position(is_equal) {
            Some(at) => {
                pairs.push(Both { old, new: rest[at] });
                unpaired.extend_from_slice(&rest[..at]);
                rest = &rest[at + 1..];
            }
            None => drop(passed_over.insert(old_terms.get(old), old)),
        }
    }
    for &new in unpaired.iter().chain(rest) {
        pairs.extend(passed_over.get(&new_terms.get(new)).map(|&old| Both { old, new }));
    }
    // Which pair comes first must not depend on where the walk fell out of step.
    pairs.sort_by_key(|pair| pair.new);
    pairs
}
