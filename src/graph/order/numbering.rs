//! The way from a term's id of arrival, over its vertex, to its final id.

use super::adjacency::Vertex;
use super::values;
use crate::graph::arena::TermKind;
use crate::graph::terms::Terms;
use crate::graph::triple::TermId;
use crate::util::permutation::inverse;

/// The id that a term got when it was collected. [`Terms`] goes by these until it is renumbered.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival(pub TermId);

/// Which term each vertex is.
pub(super) struct Vertices {
    /// For each vertex, its term.
    arrivals: Vec<Arrival>,
    /// For each term, its vertex.
    vertices: Vec<u32>,
    pub first_literal: Vertex,
    pub first_blank: Vertex,
    pub first_quoted: Vertex,
}

impl Vertices {
    pub fn new(terms: &mut Terms, has_threads: bool) -> Self {
        let members = terms.arena.members.take_ids();
        let mut ids = values::sorted(terms, &members, has_threads);
        let first_literal = Vertex(ids.partition_point(|&id| terms.kind(id) == TermKind::IRI) as u32);
        let first_blank = Vertex(ids.len() as u32);
        ids.extend(terms.ids().filter(|&id| terms.kind(id) == TermKind::BLANK));
        let first_quoted = Vertex(ids.len() as u32);
        ids.extend(terms.ids().filter(|&id| terms.kind(id) == TermKind::QUOTED));

        let vertices = inverse(ids.iter().map(|id| id.0));
        let arrivals = ids.into_iter().map(Arrival).collect();
        Self { arrivals, vertices, first_literal, first_blank, first_quoted }
    }

    pub fn len(&self) -> usize {
        self.arrivals.len()
    }

    #[inline]
    pub fn vertex(&self, Arrival(id): Arrival) -> Vertex {
        Vertex(self.vertices[id.index()])
    }

    #[inline]
    pub fn arrival(&self, vertex: Vertex) -> Arrival {
        self.arrivals[vertex.index()]
    }

    pub fn find_iri(&self, terms: &Terms, iri: &str) -> Option<Vertex> {
        let iris = &self.arrivals[..self.first_literal.index()];
        let wanted = values::sort_key(iri);
        let position = iris.binary_search_by_key(&wanted, |&Arrival(id)| values::sort_key(&terms.peek(id)));
        Some(Vertex(position.ok()? as u32))
    }
}

/// The id that each vertex has in the finished graph. That of a ground vertex is its own number.
pub(super) struct FinalIds {
    first_anonymous: u32,
    /// The anonymous vertices, in the order of their final ids.
    order: Vec<Vertex>,
    /// For each anonymous vertex, its place in that order.
    places: Vec<u32>,
}

impl FinalIds {
    /// `order` has the blank nodes and triple terms in canonical order, mixed with each other.
    pub fn new(vertices: &Vertices, mut order: Vec<Vertex>) -> Self {
        let first_anonymous = vertices.first_blank.0;
        if vertices.first_quoted.index() < vertices.len() {
            order.sort_by_key(|&vertex| vertex >= vertices.first_quoted);
        }
        let places = inverse(order.iter().map(|vertex| vertex.0 - first_anonymous));
        Self { first_anonymous, order, places }
    }

    /// All vertices, in the order of their final ids.
    pub fn order(&self) -> impl Iterator<Item = Vertex> + Clone {
        (0..self.first_anonymous).map(Vertex).chain(self.order.iter().copied())
    }

    #[inline]
    pub fn of(&self, Vertex(number): Vertex) -> TermId {
        match number.checked_sub(self.first_anonymous) {
            Some(index) => TermId(self.first_anonymous + self.places[index as usize]),
            None => TermId(number),
        }
    }
}
