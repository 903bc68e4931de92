//! Triples that are written as part of another triple's element: reifications, annotations, and the
//! bags and distributions of 1999.
//!
//! These reach across the graph, so they are decided before any node is placed. `about_each`, `bags` and
//! `reifications` make the claims, through a [`Claimant`]. Each takes only triples that are still free, in
//! canonical order, so no triple is claimed twice.

use foldhash::{HashMap, HashSet};

use super::context::Context;
use super::iris::Iris;
use super::notes::Notes;
use super::predicates::{Attribute, Predicates};
use super::refusal::{Guard, Refusal, require};
use crate::graph::{Graph, TermId, TripleId};
use crate::profile::Rule;

/// How a triple has to be written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// The rules may write it in any way.
    Free,
    /// It has to be a property element, to carry a reification, an annotation or a comment.
    Element,
    /// It is a property element under an `rdf:bagID`.
    Bagged,
    /// It is a property element under an `rdf:aboutEach`, for the other members too.
    Distributed,
    /// Another triple's element implies it.
    Implied,
}

impl Role {
    /// Whether the triple is written in its subject's main element, the one without `rdf:bagID`.
    #[inline]
    pub fn is_in_main_element(self) -> bool {
        matches!(self, Self::Free | Self::Element)
    }

    /// Whether the triple is written in any element of its subject.
    #[inline]
    pub fn is_in_own_element(self) -> bool {
        matches!(self, Self::Free | Self::Element | Self::Bagged)
    }
}

/// A statement node with the four triples that make it one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quad {
    pub node: TermId,
    pub triples: [TripleId; 4],
}

/// A bag that an `rdf:bagID` stands for.
#[derive(Debug)]
pub(crate) struct Bag {
    pub node: TermId,
    /// Its type and its memberships.
    pub own_triples: Vec<TripleId>,
    /// The triples that its members reify, in order. The element holds these and no others.
    pub statements: Vec<TripleId>,
}

/// What an `rdf:aboutEach` says of all members of a container.
#[derive(Debug)]
pub(crate) struct Distribution {
    pub container: TermId,
    /// For each shared property, its triples. The first member's is the one that is written.
    pub shared: Vec<Vec<TripleId>>,
}

#[derive(Debug, Default)]
pub(crate) struct Claims {
    /// The role of each triple.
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

impl Claims {
    /// Every triple is free.
    pub(super) fn none(graph: &Graph) -> Self {
        Self { roles: vec![Role::Free; graph.triples.len()], ..Self::default() }
    }

    /// Whether the node's own element, or one of its bags, has anything to say.
    pub fn has_own_triples(&self, graph: &Graph, node: TermId) -> bool {
        self.roles[graph.about(node)].iter().any(|role| role.is_in_own_element())
    }

    /// The quad that a triple's element implies. Most triples are free, and need no look-up.
    #[inline]
    pub fn reification(&self, triple: TripleId) -> Option<&Quad> {
        if self.roles[triple] == Role::Free { None } else { self.reifications.get(&triple) }
    }

    /// The `rdf:reifies` triple that a triple's element implies.
    #[inline]
    pub fn annotation(&self, triple: TripleId) -> Option<TripleId> {
        if self.roles[triple] == Role::Free { None } else { self.annotations.get(&triple).copied() }
    }
}

/// The rules that claim triples.
const RULES: [Rule; 4] = [Rule::Reification, Rule::Annotation, Rule::BagId, Rule::AboutEach];

pub(super) struct Claimant<'a> {
    pub context: Context<'a>,
    pub iris: &'a Iris<'a>,
    pub predicates: &'a Predicates,
    pub claims: Claims,
    /// For each term, whether it is the object of a triple. Empty unless a switch asks.
    is_object: Vec<bool>,
}

impl<'a> Claimant<'a> {
    pub fn new(
        context: Context<'a>,
        iris: &'a Iris<'a>,
        predicates: &'a Predicates,
        notes: &Notes<'_>,
    ) -> Self {
        let graph = context.graph;
        let mut roles = vec![Role::Free; graph.triples.len()];
        for &triple in &notes.needing_elements {
            roles[triple] = Role::Element;
        }
        let asks_for_level = RULES.iter().any(|&rule| context.profile.switch(rule).at_top_level.is_some());
        let is_object = if asks_for_level { graph.objects() } else { Vec::new() };
        Self { context, iris, predicates, claims: Claims { roles, ..Claims::default() }, is_object }
    }

    /// No node has a place yet, so one counts as nested if it is blank and something refers to it.
    pub fn allows(&self, rule: Rule, node: TermId) -> bool {
        let is_nested = self.context.graph.is_blank(node) && self.is_object.get(node.index()) == Some(&true);
        self.context.allows(rule, node, !is_nested)
    }

    pub fn is_free(&self, triple: TripleId) -> bool {
        self.claims.roles[triple] == Role::Free
    }

    /// Whether an `rdf:ID` or `rdf:bagID` has used up this IRI.
    pub fn is_spent(&self, node: TermId) -> bool {
        self.claims.spent_ids.contains(&node) || self.iris.may_be_spent(node)
    }

    /// Whether the triple can be a property element that carries a reification or an annotation.
    pub fn can_carry(&self, triple: TripleId) -> bool {
        let predicate = self.predicates.get(self.context.graph.triples[triple].predicate);
        self.claims.roles[triple].is_in_own_element() && predicate.attribute != Attribute::Obligatory
    }

    /// Whether the triple's element may have an `rdf:ID`. The rules can give content to the element of
    /// any node, but not to that of an empty literal.
    pub fn content_guard(&self, triple: TripleId) -> Guard {
        let graph = self.context.graph;
        let object = graph.triples[triple].object;
        let is_empty = graph.is_literal(object) && graph.text(object).is_empty();
        require(!is_empty || self.context.allows_id_on_empty_element(), Refusal::IdOnEmptyElement)
    }

    pub fn make_element(&mut self, triple: TripleId) {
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
        let (subject, predicate, object) =
            (part(words.subject)?, part(words.predicate)?, part(words.object)?);
        let quad = Quad { node, triples: [typed, subject, predicate, object] };

        let reified = [subject, predicate, object].map(|part| graph.triples[part].object);
        let asserted = graph.find(reified.into()).ok_or(Refusal::NotAsserted)?;
        require(!self.claims.reifications.contains_key(&asserted), Refusal::AlreadyCarries)?;
        let is_quad_free = quad.triples.iter().all(|&triple| self.is_free(triple) && triple != asserted);
        require(is_quad_free && self.can_carry(asserted), Refusal::Claimed)?;
        Ok((quad, asserted))
    }

    pub fn commit_quad(&mut self, quad: Quad, asserted: TripleId) {
        for triple in quad.triples {
            self.claims.roles[triple] = Role::Implied;
        }
        self.make_element(asserted);
        self.claims.reifications.insert(asserted, quad);
        self.claims.spent_ids.insert(quad.node);
    }
}
