//! Statements about a triple that its own property element can make: `rdf:ID` and `rdf:annotation`.

use super::claims::Claimant;
use super::claims::Role;
use super::refusal::{Log, Place, Refusal, require};
use crate::profile::Rule;

/// Section 6.3 of the paper: a whole quad, of an asserted triple, whose node can be an ID.
pub(super) fn claim_quads(claimant: &mut Claimant<'_>, log: &mut Log) {
    let graph = claimant.context.graph;
    let mut previous = None;
    for (id, triple) in graph.triples.iter().enumerate() {
        let node = triple.subject;
        if triple.predicate != graph.vocabulary.subject || previous == Some(node) {
            continue;
        }
        previous = Some(node);
        if claimant.claims.roles[id] == Role::Implied {
            continue;
        }
        let guard = || {
            claimant.iris.id_guard(node)?;
            require(!claimant.is_spent(node), Refusal::IdTaken)?;
            let (quad, asserted) = claimant.quad(node)?;
            claimant.content_guard(asserted)?;
            Ok((quad, asserted))
        };
        let is_allowed = claimant.allows(Rule::Reification, triple.object);
        if let Some((quad, asserted)) = log.decide(Rule::Reification, Place::Node(node), is_allowed, guard) {
            claimant.commit_quad(quad, asserted);
        }
    }
}

/// An `rdf:reifies` triple whose term is asserted. An element carries one annotation at most.
pub(super) fn claim_annotations(claimant: &mut Claimant<'_>, log: &mut Log) {
    let graph = claimant.context.graph;
    for (id, triple) in graph.triples.iter().enumerate() {
        if triple.predicate != graph.vocabulary.reifies {
            continue;
        }
        let Some(term) = graph.quoted(triple.object) else { continue };
        let guard = || {
            let asserted = graph.find(term).ok_or(Refusal::NotAsserted)?;
            require(!claimant.claims.annotations.contains_key(&asserted), Refusal::AlreadyCarries)?;
            require(claimant.is_free(id) && claimant.can_carry(asserted), Refusal::Claimed)?;
            Ok(asserted)
        };
        let is_allowed = claimant.allows(Rule::Annotation, term.subject);
        if let Some(asserted) = log.decide(Rule::Annotation, Place::Triple(id), is_allowed, guard) {
            claimant.claims.roles[id] = Role::Implied;
            claimant.make_element(asserted);
            claimant.claims.annotations.insert(asserted, id);
        }
    }
}
