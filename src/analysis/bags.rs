//! Section 6.4 of the paper: a bag whose members reify the statements of one element.

use super::claims::{Claimant, Quad, Role};
use super::{Guard, Log, Place, Refusal, require};
use crate::graph::{TermId, TripleId};
use crate::model::vocab::rdf;
use crate::profile::Rule;

#[derive(Debug)]
pub(crate) struct Bag {
    pub node: TermId,
    /// Its type and its memberships.
    pub own_triples: Vec<TripleId>,
    /// The triples that its members reify, in order. The element holds these and no others.
    pub statements: Vec<TripleId>,
}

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
    graph.triples.iter().for_each(|triple| references[triple.object.index()] += 1);
    // An empty bag is that of a description with no statements, so it needs a node that has none.
    let mut empty_nodes = graph.blank_nodes().filter(|&node| graph.about(node).is_empty());
    for node in graph.iris() {
        let Some(typed) = graph.find([node, graph.vocabulary.type_, graph.vocabulary.bag].into()) else {
            continue;
        };
        let candidate = guard(claimant, node, typed, &references, || empty_nodes.next());
        let is_allowed =
            claimant.allows(Rule::BagId, candidate.as_ref().map_or(node, |candidate| candidate.subject));
        let Some(Candidate { subject, bag, quads }) =
            log.decide(Rule::BagId, Place::Node(node), is_allowed, || candidate)
        else {
            continue;
        };
        for (quad, &statement) in quads.into_iter().zip(&bag.statements) {
            claimant.commit_quad(quad, statement);
            claimant.claims.roles[statement] = Role::Bagged;
        }
        bag.own_triples.iter().for_each(|&triple| claimant.claims.roles[triple] = Role::Implied);
        claimant.claims.spent_ids.insert(node);
        claimant.claims.bags.entry(subject).or_default().push(bag);
    }
}

fn guard(
    claimant: &Claimant<'_>,
    node: TermId,
    typed: TripleId,
    references: &[u32],
    empty_node: impl FnOnce() -> Option<TermId>,
) -> Guard<Candidate> {
    let graph = claimant.context.graph;
    let spent = |node: TermId| claimant.claims.spent_ids.contains(&node);
    let mut own_triples: Vec<TripleId> = graph
        .about(node)
        .filter(|&id| claimant.predicates.get(graph.triples[id].predicate).is_member)
        .collect();
    let is_of_statements = own_triples
        .first()
        .is_none_or(|&id| !graph.values(graph.triples[id].object, graph.vocabulary.subject).is_empty());
    require(is_of_statements, Refusal::Inapplicable)?;
    claimant.iris.id_guard(node)?;
    require(!spent(node), Refusal::IdTaken)?;

    let (mut quads, mut statements) = (Vec::new(), Vec::new());
    for (membership, number) in own_triples.iter().map(|&id| graph.triples[id]).zip(1..) {
        let member = membership.object;
        require(
            rdf::member_number(graph.text(membership.predicate)) == Some(number),
            Refusal::NotStatements,
        )?;
        if graph.is_blank(member) {
            require(
                references[member.index()] == 1 && graph.about(member).len() == 4,
                Refusal::NotStatements,
            )?;
        } else {
            claimant.iris.id_guard(member).map_err(|_| Refusal::NotStatements)?;
            require(!spent(member) && member != node, Refusal::IdTaken)?;
        }
        let (quad, statement) = claimant.quad(member)?;
        quads.push(quad);
        statements.push(statement);
    }
    own_triples.push(typed);

    let implied = quads.iter().flat_map(|quad| quad.triples).chain(own_triples.iter().copied());
    let mut all: Vec<TripleId> = implied.chain(statements.iter().copied()).collect();
    all.sort_unstable();
    require(
        all.windows(2).all(|pair| pair[0] != pair[1]) && own_triples.iter().all(|&id| claimant.is_free(id)),
        Refusal::Claimed,
    )?;

    let subject = match statements.first() {
        Some(&first) => graph.triples[first].subject,
        None => empty_node().ok_or(Refusal::Inapplicable)?,
    };
    require(statements.iter().all(|&id| graph.triples[id].subject == subject), Refusal::SeveralSubjects)?;
    // A named subject can have a second element for its other triples. A blank one has no label.
    require(graph.is_iri(subject) || graph.about(subject).len() == statements.len(), Refusal::SubjectSplit)?;
    Ok(Candidate { subject, bag: Bag { node, own_triples, statements }, quads })
}
