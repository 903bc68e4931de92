//! Triples that are written as part of another triple's element: reifications, annotations, and the
//! bags and distributions of 1999.
//!
//! These reach across the graph, so they are decided before any node is placed. This file holds the
//! result. `about_each`, `bags` and `reifications` make the claims, through a `Claimant`.

use foldhash::{HashMap, HashSet};

use crate::graph::{Graph, TermId, TripleId};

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
