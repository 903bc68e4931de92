//! The graph in the form in which it is ordered: a list of edges for each vertex.

use crate::util::Groups;

/// The working number of a term. The *ground* terms, which are the IRIs and literals, come first and
/// already have their final numbers. The *anonymous* ones follow in order of arrival: the blank
/// nodes, and then the triple terms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Vertex(pub u32);

impl Vertex {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What an edge stands for, which is a predicate or one of the three parts of a triple term. Edges
/// are compared in the order of their keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct EdgeKey(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub key: EdgeKey,
    pub object: Vertex,
}

#[derive(Debug)]
pub(super) struct Adjacency {
    edges: Groups<Edge>,
    first_anonymous: Vertex,
}

impl Adjacency {
    /// Each edge comes with its subject. A subject's edges are sorted, and repeats are dropped.
    pub fn new(
        vertex_count: usize,
        first_anonymous: Vertex,
        edges: impl Iterator<Item = (Vertex, Edge)> + Clone,
    ) -> Self {
        let mut edges = Groups::new(vertex_count, edges.map(|(subject, edge)| (subject.index(), edge)));
        edges.sort_and_dedup();
        Self { edges, first_anonymous }
    }

    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + use<> {
        (0..self.edges.count() as u32).map(Vertex)
    }

    pub fn ground_vertices(&self) -> impl Iterator<Item = Vertex> + use<> {
        (0..self.first_anonymous.0).map(Vertex)
    }

    pub fn anonymous_vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + use<> {
        (self.first_anonymous.0..self.edges.count() as u32).map(Vertex)
    }

    #[inline]
    pub fn is_anonymous(&self, vertex: Vertex) -> bool {
        vertex >= self.first_anonymous
    }

    #[inline]
    pub fn edges(&self, subject: Vertex) -> &[Edge] {
        self.edges.get(subject.index())
    }

    pub fn edges_mut(&mut self, subject: Vertex) -> &mut [Edge] {
        self.edges.get_mut(subject.index())
    }

    /// A table with this value for each anonymous vertex.
    pub fn table<T: Clone>(&self, value: T) -> AnonymousTable<T> {
        AnonymousTable { first: self.first_anonymous, values: vec![value; self.anonymous_vertices().len()] }
    }
}

/// A value for each anonymous vertex. It takes no room for the ground ones, which are usually most.
pub(super) struct AnonymousTable<T> {
    first: Vertex,
    values: Vec<T>,
}

impl<T> std::ops::Index<Vertex> for AnonymousTable<T> {
    type Output = T;

    #[inline]
    fn index(&self, vertex: Vertex) -> &T {
        &self.values[vertex.index() - self.first.index()]
    }
}

impl<T> std::ops::IndexMut<Vertex> for AnonymousTable<T> {
    #[inline]
    fn index_mut(&mut self, vertex: Vertex) -> &mut T {
        &mut self.values[vertex.index() - self.first.index()]
    }
}
