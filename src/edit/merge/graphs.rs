//! The three-way merge of graphs: a statement stays unless a side has removed it, and comes if a side has added it.

use foldhash::HashMap;

use super::cardinality::Cardinalities;
use super::changes::{self, Change};
use super::conflict::Conflict;
use super::sides::{Side, Three};
use super::statements::{Key, Statements};
use super::words::Words;
use super::{disputes, doubts};
use crate::diagnostics::{Warning, WriteError};
use crate::graph::{Document, Graph, TermId};
use crate::model::term::Term;
use crate::profile::Profile;

pub(super) struct MergedGraphs {
    /// With our side of each conflict.
    pub ours: Graph,
    /// With their side of each, if there are any.
    pub theirs: Option<Graph>,
    pub conflicts: Vec<Conflict>,
    pub warnings: Vec<Warning>,
}

pub(super) fn merge(versions: Three<&Statements<'_>>, profile: &Profile) -> Result<MergedGraphs, WriteError> {
    let changes = changes::between(versions);
    let cardinalities = Cardinalities::new(profile, [versions.ours.graph, versions.theirs.graph]);
    let disputes = disputes::find(&changes::by_topic(&changes), versions, &cardinalities);
    let resolved = |side: Side| {
        let copies = |change: &Change<'_>| {
            if disputes.contested.contains(&change.key) {
                change.copies[side]
            } else {
                change.merged_copies()
            }
        };
        assemble(versions, &changes.iter().map(|change| (change.key, copies(change))).collect())
    };
    let words = Words::new(versions);
    Ok(MergedGraphs {
        ours: resolved(Side::Ours)?,
        theirs: (!disputes.told.is_empty()).then(|| resolved(Side::Theirs)).transpose()?,
        conflicts: disputes.told.iter().map(|(topic, dispute)| words.conflict(*topic, dispute)).collect(),
        warnings: doubts::dangling_references(&changes, versions, &words),
    })
}

/// Our graph, with so many copies of each changed statement. Those that we lack come from their graph.
fn assemble(versions: Three<&Statements<'_>>, wanted: &HashMap<Key, u32>) -> Result<Graph, WriteError> {
    let mut document = Document::new();
    document.origin.prefixes.clone_from(&versions.theirs.graph.origin.prefixes);
    for side in Side::BOTH {
        let graph = versions[side].graph;
        let first_number = if side == Side::Ours { 0 } else { versions.ours.graph.term_count() };
        let convert = |term: TermId, document: &mut Document| {
            let blank = Term::Fresh(first_number + term.index());
            document.intern(if graph.is_blank(term) { blank } else { graph.terms.get(term) })
        };
        for (id, key, copy) in versions[side].triples() {
            let is_taken = match (side, wanted.get(&key)) {
                (Side::Ours, wanted) => wanted.is_none_or(|&copies| copy < copies),
                (Side::Theirs, wanted) => {
                    wanted.is_some_and(|&copies| versions.ours.copies(key) + copy < copies)
                }
            };
            if is_taken {
                let triple = graph.triples[id].map(|term| document.import(graph, term, &convert));
                document.push(triple);
            }
        }
    }
    document.into_graph()
}
