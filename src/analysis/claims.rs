//! Triples that are written as part of another triple's element: reifications and annotations here,
//! and the two abbreviations of 1999 in `about_each` and `bags`.
//!
//! These reach across the graph, so they are decided before any node is placed. Each takes only
//! triples that are still free, in canonical order, so no triple is claimed twice.

use foldhash::{HashMap, HashSet};

use super::predicates::{Attribute, Predicates};
use super::{
    Bag, Context, Distribution, Guard, Iris, Log, Place, Refusal, about_each, bags, notes::Notes, require,
};
use crate::graph::{Graph, TermId, TripleId};
use crate::profile::Rule;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// The rules may write it in any way.
    Free,
    /// It has to be a property element, to carry a rider or a comment.
    Element,
    /// It is a property element under an `rdf:bagID`.
    Bagged,
    /// It is a property element under an `rdf:aboutEach`, for the other members too.
    Distributed,
    /// Another triple's element implies it.
    Implied,
}

/// A statement node with the four triples that make it one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quad {
    pub node: TermId,
    pub triples: [TripleId; 4],
}

#[derive(Debug)]
pub(crate) struct Claims {
    pub roles: Vec<Role>,
    /// For an asserted triple, the quad that its element implies.
    pub reifications: HashMap<TripleId, Quad>,
    /// For an asserted triple, the `rdf:reifies` triple that its element implies.
    pub annotations: HashMap<TripleId, TripleId>,
    /// For a subject, the bags of its statements.
    pub bags: HashMap<TermId, Vec<Bag>>,
    pub distributions: Vec<Distribution>,
    /// The IRIs that an `rdf:ID` on a property or an `rdf:bagID` has used up.
    pub spent_ids: HashSet<TermId>,
}

/// The claims while they are being made.
pub(super) struct Claimant<'a> {
    pub context: Context<'a>,
    pub iris: &'a Iris<'a>,
    pub predicates: &'a Predicates,
    pub claims: Claims,
    /// For each term, whether it is the object of a triple. Empty unless a switch asks.
    objects: Vec<bool>,
}

impl Claims {
    pub(super) fn new(
        context: Context<'_>,
        iris: &Iris<'_>,
        predicates: &Predicates,
        notes: &Notes<'_>,
        log: &mut Log,
    ) -> Self {
        let graph = context.graph;
        let mut roles = vec![Role::Free; graph.triples.len()];
        notes.commented.iter().for_each(|&triple| roles[triple] = Role::Element);
        let mut objects = Vec::new();
        if [Rule::Reification, Rule::Annotation, Rule::BagId, Rule::AboutEach]
            .iter()
            .any(|&rule| context.profile.switch(rule).at_top_level.is_some())
        {
            objects.resize(graph.term_count(), false);
            graph.triples.iter().for_each(|triple| objects[triple.object.index()] = true);
        }
        let claims = Self {
            roles,
            reifications: HashMap::default(),
            annotations: HashMap::default(),
            bags: HashMap::default(),
            distributions: Vec::new(),
            spent_ids: HashSet::default(),
        };
        let mut claimant = Claimant { context, iris, predicates, claims, objects };
        about_each::claim(&mut claimant, log);
        bags::claim(&mut claimant, log);
        claimant.claim_reifications(log);
        claimant.claim_annotations(log);
        claimant.claims
    }

    /// Whether the node's own element, or one of its bags, has anything to say.
    pub fn has_own_triples(&self, graph: &Graph, node: TermId) -> bool {
        self.roles[graph.about(node)]
            .iter()
            .any(|role| matches!(role, Role::Free | Role::Element | Role::Bagged))
    }
}

impl Claimant<'_> {
    /// No node has a place yet, so one counts as nested if it is blank and something refers to it.
    pub fn allows(&self, rule: Rule, node: TermId) -> bool {
        let is_nested = self.context.graph.is_blank(node) && self.objects.get(node.index()) == Some(&true);
        self.context.allows(rule, node, !is_nested)
    }

    pub fn is_free(&self, triple: TripleId) -> bool {
        self.claims.roles[triple] == Role::Free
    }

    /// Whether the triple can be a property element of its subject's own, with a rider.
    pub fn can_carry(&self, triple: TripleId) -> bool {
        let predicate = self.predicates.get(self.context.graph.triples[triple].predicate);
        matches!(self.claims.roles[triple], Role::Free | Role::Element | Role::Bagged)
            && predicate.attribute != Attribute::Obligatory
    }

    fn make_element(&mut self, triple: TripleId) {
        if self.is_free(triple) {
            self.claims.roles[triple] = Role::Element;
        }
    }

    /// A node's quad, and the asserted triple that it reifies.
    pub fn quad(&self, node: TermId) -> Guard<(Quad, TripleId)> {
        let graph = self.context.graph;
        let words = graph.vocabulary;
        let typed = graph.find([node, words.type_, words.statement].into()).ok_or(Refusal::NotWhole)?;
        let part = |predicate: TermId| graph.only_value(node, predicate).ok_or(Refusal::NotWhole);
        let parts = [part(words.subject)?, part(words.predicate)?, part(words.object)?];
        let asserted =
            graph.find(parts.map(|part| graph.triples[part].object).into()).ok_or(Refusal::NotAsserted)?;
        let quad = Quad { node, triples: [typed, parts[0], parts[1], parts[2]] };
        require(!self.claims.reifications.contains_key(&asserted), Refusal::AlreadyCarries)?;
        let is_available = self.can_carry(asserted)
            && quad.triples.iter().all(|&triple| self.is_free(triple) && triple != asserted);
        require(is_available, Refusal::Claimed).map(|()| (quad, asserted))
    }

    pub fn commit_quad(&mut self, quad: Quad, asserted: TripleId) {
        quad.triples.iter().for_each(|&triple| self.claims.roles[triple] = Role::Implied);
        self.make_element(asserted);
        self.claims.reifications.insert(asserted, quad);
        self.claims.spent_ids.insert(quad.node);
    }

    /// Section 6.3 of the paper: a whole quad, of an asserted triple, whose node can be an ID.
    fn claim_reifications(&mut self, log: &mut Log) {
        let graph = self.context.graph;
        let is_subject = |&id: &TripleId| graph.triples[id].predicate == graph.vocabulary.subject;
        let mut last = None;
        for id in (0..graph.triples.len()).filter(is_subject) {
            let node = graph.triples[id].subject;
            if last.replace(node) == Some(node) || self.claims.roles[id] == Role::Implied {
                continue;
            }
            let guard = || {
                self.iris.id_guard(node)?;
                require(!self.claims.spent_ids.contains(&node), Refusal::IdTaken)?;
                self.quad(node)
            };
            let is_allowed = self.allows(Rule::Reification, graph.triples[id].object);
            if let Some((quad, asserted)) =
                log.decide(Rule::Reification, Place::Node(node), is_allowed, guard)
            {
                self.commit_quad(quad, asserted);
            }
        }
    }

    /// An `rdf:reifies` triple whose term is asserted. An element carries one annotation at most.
    fn claim_annotations(&mut self, log: &mut Log) {
        let graph = self.context.graph;
        for (id, triple) in graph
            .triples
            .iter()
            .enumerate()
            .filter(|(_, triple)| triple.predicate == graph.vocabulary.reifies)
        {
            let Some(term) = graph.quoted(triple.object) else { continue };
            let guard = || {
                let asserted = graph.find(term).ok_or(Refusal::NotAsserted)?;
                require(!self.claims.annotations.contains_key(&asserted), Refusal::AlreadyCarries)?;
                require(self.is_free(id) && self.can_carry(asserted), Refusal::Claimed).map(|()| asserted)
            };
            if let Some(asserted) = log.decide(
                Rule::Annotation,
                Place::Triple(id),
                self.allows(Rule::Annotation, term.subject),
                guard,
            ) {
                self.claims.roles[id] = Role::Implied;
                self.make_element(asserted);
                self.claims.annotations.insert(asserted, id);
            }
        }
    }
}
