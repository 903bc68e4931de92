//! The lists of `@inlist`. They grow while their subject's element is open, and are stated at its end.

use super::decisions::Chosen;
use crate::diagnostics::ParseError;
use crate::model::vocab::rdf;
use crate::rdfa::collector::{Collector, Reasons, SharedTerm, iri};
use crate::rdfa::table::Citation;
use crate::util::IndexMap;

/// The list mappings of the open elements, innermost last.
#[derive(Debug, Default)]
pub(super) struct Lists {
    mappings: Vec<ListMapping>,
}

/// The lists of one subject, by their predicates, in the order in which they began.
#[derive(Debug)]
struct ListMapping {
    subject: SharedTerm,
    line: u64,
    lists: IndexMap<SharedTerm, Vec<Chosen>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ListId {
    mapping: usize,
    list: usize,
}

impl Lists {
    /// The number of open mappings.
    pub fn depth(&self) -> usize {
        self.mappings.len()
    }

    /// Makes the innermost mapping one for this subject, if it is not already.
    pub fn begin(&mut self, subject: &SharedTerm, line: u64) {
        if self.mappings.last().is_none_or(|mapping| mapping.subject != *subject) {
            self.mappings.push(ListMapping { subject: subject.clone(), line, lists: IndexMap::default() });
        }
    }

    /// The list for this predicate in the innermost mapping. It is begun if it is new.
    pub fn list(&mut self, predicate: &SharedTerm) -> Option<ListId> {
        let mapping = self.mappings.len().checked_sub(1)?;
        let entry = self.mappings[mapping].lists.entry(predicate.clone());
        let list = entry.index();
        entry.or_default();
        Some(ListId { mapping, list })
    }

    pub fn push(
        &mut self,
        id: ListId,
        member: &Chosen,
        collector: &mut Collector<'_>,
    ) -> Result<(), ParseError> {
        self.mappings[id.mapping].lists[id.list].push(member.clone());
        collector.spend(size_of::<Chosen>())
    }

    /// Step 14: states the lists of all but the first `depth` mappings, and forgets them.
    pub fn end(&mut self, depth: usize, collector: &mut Collector<'_>) -> Result<(), ParseError> {
        for mapping in self.mappings.drain(depth..) {
            collector.line = mapping.line;
            for (predicate, members) in mapping.lists {
                state_list(mapping.subject.clone(), predicate, members, collector)?;
            }
        }
        Ok(())
    }
}

fn state_list(
    mut subject: SharedTerm,
    mut predicate: SharedTerm,
    members: Vec<Chosen>,
    collector: &mut Collector<'_>,
) -> Result<(), ParseError> {
    let reasons = Reasons::only(Citation::new("list", "14"));
    for member in members {
        let cell = collector.new_blank_node();
        collector.state([subject, predicate, cell.clone()], reasons)?;
        let member_reasons = Reasons { object: Some(member.by), ..reasons };
        collector.state([cell.clone(), iri(rdf::FIRST), member.term], member_reasons)?;
        subject = cell;
        predicate = iri(rdf::REST);
    }
    collector.state([subject, predicate, iri(rdf::NIL)], reasons)
}
