//! The order in which a node's edges are compared: the parts of a triple term, then the identifying
//! properties, then all other predicates by value.

use super::adjacency::{EdgeKey, Vertex};
use super::numbering::{Arrival, Vertices};
use crate::graph::terms::Terms;
use crate::model::vocab::rdf;

/// Properties that say what a blank node is about. They come first when content is compared, so a
/// block stays in its place when one of its other lines changes.
const IDENTIFYING: [&str; 11] = [
    rdf::SUBJECT,
    rdf::PREDICATE,
    rdf::OBJECT,
    rdf::REIFIES,
    "http://www.w3.org/2002/07/owl#annotatedSource",
    "http://www.w3.org/2002/07/owl#annotatedProperty",
    "http://www.w3.org/2002/07/owl#annotatedTarget",
    "http://www.w3.org/2002/07/owl#onProperty",
    "http://www.w3.org/ns/shacl#path",
    rdf::FIRST,
    rdf::TYPE,
];

/// The keys of the edges from a triple term to its subject, predicate and object.
pub(super) const PARTS: [EdgeKey; 3] = [EdgeKey(0), EdgeKey(1), EdgeKey(2)];
const FIRST_IDENTIFYING: u32 = PARTS.len() as u32;
const FIRST_ORDINARY: u32 = FIRST_IDENTIFYING + IDENTIFYING.len() as u32;

/// The way from a predicate to the key of its edges, and back.
pub(super) struct EdgeKeys {
    /// For the vertex of each IRI, its key.
    keys: Vec<EdgeKey>,
    /// For each identifying property, its vertex if the graph has it.
    identifying: [Option<Vertex>; IDENTIFYING.len()],
}

impl EdgeKeys {
    pub fn new(terms: &Terms, vertices: &Vertices) -> Self {
        let iri_count = vertices.first_literal.index();
        let mut keys: Vec<EdgeKey> = (FIRST_ORDINARY..).take(iri_count).map(EdgeKey).collect();
        let identifying = IDENTIFYING.map(|iri| vertices.find_iri(terms, iri));
        for (property, key) in identifying.into_iter().zip(FIRST_IDENTIFYING..) {
            if let Some(property) = property {
                keys[property.index()] = EdgeKey(key);
            }
        }
        Self { keys, identifying }
    }

    #[inline]
    pub fn of(&self, predicate: Vertex) -> EdgeKey {
        self.keys[predicate.index()]
    }

    /// The predicate that has this key. The parts of a triple term have none.
    #[inline]
    pub fn predicate(&self, EdgeKey(key): EdgeKey) -> Option<Vertex> {
        match key {
            0..FIRST_IDENTIFYING => None,
            FIRST_IDENTIFYING..FIRST_ORDINARY => self.identifying[(key - FIRST_IDENTIFYING) as usize],
            FIRST_ORDINARY.. => Some(Vertex(key - FIRST_ORDINARY)),
        }
    }

    /// A hash of what the key stands for. Unlike the key, it stays the same when the graph gains
    /// other terms.
    pub fn weight(&self, key: EdgeKey, terms: &Terms, vertices: &Vertices) -> u32 {
        let Some(predicate) = self.predicate(key) else { return key.0 };
        let Arrival(id) = vertices.arrival(predicate);
        terms.fingerprint(id) as u32
    }
}
