//! Section 6.4 of the paper: a bag whose members reify the statements of one element.

use super::claims::Claimant;
use super::claims::{Bag, Quad, Role};
use super::refusal::{Guard, Log, Place, Refusal, require};
use crate::graph::{TermId, TripleId};
use crate::profile::Rule;

/// A bag that can be written as an `rdf:bagID` on an element of `subject`.
struct Candidate {
    subject: TermId,
    bag: Bag,
    quads: Vec<Quad>,
}

pub(super) fn claim(claimant: &mut Claimant<'_>, log: &mut Log) {
    let graph = claimant.context.graph;
    if !claimant.context.profile.switch(Rule::BagId).is_ever_on() {
        return;
    }
    let mut references = vec![0_u32; graph.term_count()];
    for triple in &graph.triples {
        references[triple.object.index()] += 1;
    }
    // An empty bag is that of a description with no statements, so it needs a node that has none.
    let mut empty_nodes = graph.blank_nodes().filter(|&node| graph.about(node).is_empty());
    for node in graph.iris() {
        let Some(typed) = graph.find([node, graph.vocabulary.type_, graph.vocabulary.bag].into()) else {
            continue;
        };
        let candidate = guard(claimant, node, typed, &references, || empty_nodes.next());
        let subject = candidate.as_ref().map_or(node, |candidate| candidate.subject);
        let is_allowed = claimant.allows(Rule::BagId, subject);
        if let Some(candidate) = log.decide(Rule::BagId, Place::Node(node), is_allowed, || candidate) {
            commit(claimant, candidate);
        }
    }
}

fn commit(claimant: &mut Claimant<'_>, Candidate { subject, bag, quads }: Candidate) {
    for (quad, &statement) in quads.into_iter().zip(&bag.statements) {
        claimant.commit_quad(quad, statement);
        claimant.claims.roles[statement] = Role::Bagged;
    }
    for &triple in &bag.own_triples {
        claimant.claims.roles[triple] = Role::Implied;
    }
    claimant.claims.spent_ids.insert(bag.node);
    claimant.claims.bags.entry(subject).or_default().push(bag);
}

/// `typed` is the triple that makes `node` a bag, and `references` counts each term's uses as an object.
fn guard(
    claimant: &Claimant<'_>,
    node: TermId,
    typed: TripleId,
    references: &[u32],
    empty_node: impl FnOnce() -> Option<TermId>,
) -> Guard<Candidate> {
    let graph = claimant.context.graph;
    let mut own_triples: Vec<TripleId> = graph
        .about(node)
        .filter(|&id| claimant.predicates.get(graph.triples[id].predicate).is_member)
        .collect();
    let is_of_statements = own_triples
        .first()
        .is_none_or(|&id| !graph.values(graph.triples[id].object, graph.vocabulary.subject).is_empty());
    require(is_of_statements, Refusal::Inapplicable)?;
    claimant.iris.id_guard(node)?;
    require(!claimant.is_spent(node), Refusal::IdTaken)?;

    let (mut quads, mut statements) = (Vec::new(), Vec::new());
    for (membership, number) in own_triples.iter().map(|&id| graph.triples[id]).zip(1..) {
        let is_in_turn = graph.terms.member_number(membership.predicate) == Some(number);
        require(is_in_turn, Refusal::NotStatements)?;
        let member = membership.object;
        member_guard(claimant, node, member, references)?;
        let (quad, statement) = claimant.quad(member)?;
        // Written longhand, statements about a blank node would need its label, and 1999 has none. So
        // there an empty literal keeps its ID, between a start tag and an end tag, as in the W3C's tests.
        if graph.is_iri(member) && graph.is_iri(graph.triples[statement].subject) {
            claimant.content_guard(statement)?;
        }
        quads.push(quad);
        statements.push(statement);
    }
    own_triples.push(typed);

    let bag = Bag { node, own_triples, statements };
    require(bag.own_triples.iter().all(|&id| claimant.is_free(id)), Refusal::Claimed)?;
    require(!needs_a_triple_twice(&bag, &quads), Refusal::Claimed)?;

    let statements = &bag.statements;
    let subject = match statements.first() {
        Some(&first) => graph.triples[first].subject,
        None => empty_node().ok_or(Refusal::Inapplicable)?,
    };
    require(statements.iter().all(|&id| graph.triples[id].subject == subject), Refusal::SeveralSubjects)?;
    // A named subject can have a second element for its other triples. A blank one has no label.
    require(graph.is_iri(subject) || graph.about(subject).len() == statements.len(), Refusal::SubjectSplit)?;
    Ok(Candidate { subject, bag, quads })
}

/// A named statement gets an `rdf:ID`. A blank one gets no label, so nothing else may mention it.
fn member_guard(claimant: &Claimant<'_>, bag: TermId, member: TermId, references: &[u32]) -> Guard {
    let graph = claimant.context.graph;
    if graph.is_blank(member) {
        let is_just_a_quad = references[member.index()] == 1 && graph.about(member).len() == 4;
        require(is_just_a_quad, Refusal::NotStatements)
    } else {
        require(claimant.iris.id_guard(member).is_ok(), Refusal::NotStatements)?;
        require(!claimant.is_spent(member) && member != bag, Refusal::IdTaken)
    }
}

fn needs_a_triple_twice(bag: &Bag, quads: &[Quad]) -> bool {
    let mut triples: Vec<TripleId> = quads.iter().flat_map(|quad| quad.triples).collect();
    triples.extend(&bag.own_triples);
    triples.extend(&bag.statements);
    triples.sort_unstable();
    triples.windows(2).any(|pair| pair[0] == pair[1])
}
