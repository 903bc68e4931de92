//! Section 6.6 of the paper: the triples that all members of a container share.

use super::claims::{Claimant, Role};
use super::predicates::Attribute;
use super::{Guard, Log, Place, Refusal, require};
use crate::diagnostics::{GROWTH, copy_weight};
use crate::graph::{TermId, Triple, TripleId};
use crate::profile::Rule;

/// How many look-ups all containers together may make for each triple of the graph. Only many
/// containers of the same large members can use them up, and those are then written in full.
const EFFORT: usize = 8;

#[derive(Debug)]
pub(crate) struct Distribution {
    pub container: TermId,
    /// For each shared property, its triples. The first member's is the one that is written.
    pub shared: Vec<Vec<TripleId>>,
}

pub(super) fn claim(claimant: &mut Claimant<'_>, log: &mut Log) {
    let graph = claimant.context.graph;
    if !claimant.context.profile.switch(Rule::AboutEach).is_ever_on() {
        return;
    }
    let mut effort = EFFORT * graph.triples.len();
    for container in graph.iris().filter(|&iri| graph.about(iri).len() > 1) {
        let is_allowed = claimant.allows(Rule::AboutEach, container);
        if let Some(shared) = log.decide(Rule::AboutEach, Place::Node(container), is_allowed, || {
            guard(claimant, container, &mut effort)
        }) {
            for (place, &triple) in shared.iter().flat_map(|triples| triples.iter().enumerate()) {
                claimant.claims.roles[triple] = if place == 0 { Role::Distributed } else { Role::Implied };
            }
            claimant.claims.distributions.push(Distribution { container, shared });
        }
    }
}

fn guard(claimant: &Claimant<'_>, container: TermId, effort: &mut usize) -> Guard<Vec<Vec<TripleId>>> {
    let graph = claimant.context.graph;
    let is_membership = |triple: &&Triple| claimant.predicates.get(triple.predicate).is_member;
    let mut members: Vec<TermId> = graph.triples[graph.about(container)]
        .iter()
        .filter(is_membership)
        .map(|triple| triple.object)
        .collect();
    members.sort_unstable();
    members.dedup();
    require(members.len() > 1, Refusal::Inapplicable)?;
    require(members.iter().all(|&member| graph.is_node(member)), Refusal::LiteralMember)?;

    // The output has to stay within the growth that this crate's reader allows by default.
    let subject_weight =
        members.iter().map(|&member| copy_weight(graph.text(member).len())).max().unwrap_or(1);
    let mut room = GROWTH / subject_weight;
    let mut shared = Vec::new();
    for &triple in &graph.triples
        [members.iter().map(|&member| graph.about(member)).min_by_key(|all| all.len()).unwrap_or(0..0)]
    {
        let mut look_up = |&subject: &TermId| {
            *effort = effort.checked_sub(1)?;
            graph
                .find(Triple { subject, ..triple })
                .filter(|&id| claimant.is_free(id) && can_be_distributed(claimant, triple))
        };
        let weight = copy_weight(graph.text(triple.predicate).len() + graph.terms.get(triple.object).size());
        match members.iter().map(&mut look_up).collect::<Option<Vec<TripleId>>>() {
            Some(triples) if weight <= room => {
                room -= weight;
                shared.push(triples);
            }
            _ if *effort == 0 => break,
            _ => {}
        }
    }
    require(!shared.is_empty(), Refusal::NothingShared).map(|()| shared)
}

/// Distributed members would change what other containers hold. The parts of a statement are left
/// for `rdf:bagID` and `rdf:ID`, which imply all four.
fn can_be_distributed(claimant: &Claimant<'_>, Triple { predicate, object, .. }: Triple) -> bool {
    let words = claimant.context.graph.vocabulary;
    let is_of_quad = [words.subject, words.predicate, words.object].contains(&predicate)
        || (predicate, object) == (words.type_, words.statement);
    let facts = claimant.predicates.get(predicate);
    !is_of_quad && !facts.is_member && facts.attribute != Attribute::Obligatory
}
