//! Section 6.6 of the paper: the triples that all members of a container share.

use super::claims::Claimant;
use super::claims::{Distribution, Role};
use super::predicates::Attribute;
use super::refusal::{Guard, Log, Place, Refusal, require};
use crate::diagnostics::{GROWTH, copy_weight};
use crate::graph::{TermId, Triple, TripleId};
use crate::profile::Rule;

/// How many look-ups all containers together may make for each triple of the graph. Only many
/// containers of the same large members can use them up, and those are then written in full.
const EFFORT: usize = 8;

pub(super) fn claim(claimant: &mut Claimant<'_>, log: &mut Log) {
    let graph = claimant.context.graph;
    if !claimant.context.profile.switch(Rule::AboutEach).is_ever_on() {
        return;
    }
    let mut effort = EFFORT * graph.triples.len();
    for container in graph.iris().filter(|&iri| graph.about(iri).len() > 1) {
        let is_allowed = claimant.allows(Rule::AboutEach, container);
        let guard = || guard(claimant, container, &mut effort);
        let Some(shared) = log.decide(Rule::AboutEach, Place::Node(container), is_allowed, guard) else {
            continue;
        };
        for triples in &shared {
            claimant.claims.roles[triples[0]] = Role::Distributed;
            for &triple in &triples[1..] {
                claimant.claims.roles[triple] = Role::Implied;
            }
        }
        claimant.claims.distributions.push(Distribution { container, shared });
    }
}

/// For each property and value that all members have, their triples.
fn guard(claimant: &Claimant<'_>, container: TermId, effort: &mut usize) -> Guard<Vec<Vec<TripleId>>> {
    let graph = claimant.context.graph;
    let members = distinct_members(claimant, container);
    require(members.len() > 1, Refusal::Inapplicable)?;
    require(members.iter().all(|&member| graph.is_node(member)), Refusal::LiteralMember)?;

    // The output has to stay within the growth that this crate's reader allows by default.
    let heaviest_member = members.iter().map(|&member| copy_weight(graph.text(member).len())).max();
    let mut room = GROWTH / heaviest_member.unwrap_or(1);
    // Whatever all members share is among the triples of the member that has the fewest.
    let candidates = members.iter().map(|&member| graph.about(member)).min_by_key(|triples| triples.len());
    let mut shared = Vec::new();
    for &triple in &graph.triples[candidates.unwrap_or_default()] {
        let weight = copy_weight(graph.text(triple.predicate).len() + graph.terms.get(triple.object).size());
        if let Some(triples) = of_each_member(claimant, &members, triple, effort)
            && weight <= room
        {
            room -= weight;
            shared.push(triples);
        } else if *effort == 0 {
            break;
        }
    }
    require(!shared.is_empty(), Refusal::NothingShared)?;
    Ok(shared)
}

fn distinct_members(claimant: &Claimant<'_>, container: TermId) -> Vec<TermId> {
    let graph = claimant.context.graph;
    let mut members: Vec<TermId> = graph.triples[graph.about(container)]
        .iter()
        .filter(|triple| claimant.predicates.get(triple.predicate).is_member)
        .map(|triple| triple.object)
        .collect();
    members.sort_unstable();
    members.dedup();
    members
}

/// Each member's triple with the predicate and object of `model`, if all have one that is free.
fn of_each_member(
    claimant: &Claimant<'_>,
    members: &[TermId],
    model: Triple,
    effort: &mut usize,
) -> Option<Vec<TripleId>> {
    let mut triples = Vec::new();
    for &subject in members {
        *effort = effort.checked_sub(1)?;
        let triple = claimant.context.graph.find(Triple { subject, ..model })?;
        if !claimant.is_free(triple) || !can_be_distributed(claimant, model) {
            return None;
        }
        triples.push(triple);
    }
    Some(triples)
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
