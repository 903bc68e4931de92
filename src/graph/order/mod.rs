//! Canonical order: numbers for the terms that depend on the graph alone.
//!
//! IRIs and literals are ordered by value ([`values`]). Blank nodes and triple terms are ordered
//! by their content ([`content`]), which settles all that hang in trees. Shared nodes and loops
//! that are still tied go to partition refinement ([`refine`]) and a search ([`search`]).

mod content;
mod refine;
mod search;
mod tangle;
mod values;

use super::terms::{BLANK, IRI, QUOTED};
use super::{Graph, TermId, Terms, Triple, Vocabulary};
use crate::model::Origin;
use crate::model::term::Mark;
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

/// The three parts of a triple term are edges too, with the keys below this.
const PARTS: u32 = 3;
const FIRST_ORDINARY_KEY: u32 = PARTS + IDENTIFYING.len() as u32;

/// A predicate, as its rank in comparisons, and an object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    key: u32,
    object: u32,
}

/// The graph as lists of edges. Ground terms have their final numbers, and the other nodes follow
/// in order of arrival.
#[derive(Debug)]
struct Adjacency {
    starts: Vec<u32>,
    edges: Vec<Edge>,
    ground: u32,
}

impl Adjacency {
    fn new(nodes: usize, ground: u32, all: impl Iterator<Item = (u32, Edge)> + Clone) -> Self {
        let mut starts = vec![0_u32; nodes + 2];
        all.clone().for_each(|(subject, _)| starts[subject as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut edges = vec![Edge::default(); starts[nodes + 1] as usize];
        for (subject, edge) in all {
            let next = &mut starts[subject as usize + 1];
            edges[*next as usize] = edge;
            *next += 1;
        }
        starts.pop();
        let (mut from, mut kept) = (0, 0);
        for end in &mut starts[1..] {
            let (own, first_kept) = (from..*end as usize, kept);
            edges[own.clone()].sort_unstable();
            for at in own {
                if kept == first_kept || edges[kept - 1] != edges[at] {
                    edges[kept] = edges[at];
                    kept += 1;
                }
            }
            (from, *end) = (*end as usize, kept as u32);
        }
        edges.truncate(kept);
        Self { starts, edges, ground }
    }

    fn len(&self) -> u32 {
        (self.starts.len() - 1) as u32
    }

    #[inline]
    fn range(&self, node: u32) -> std::ops::Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    #[inline]
    fn of(&self, node: u32) -> &[Edge] {
        &self.edges[self.range(node)]
    }
}

/// Mixes two hashes, in this order.
#[inline]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243F_6A88_85A3_08D3) * u128::from(b ^ 0x1319_8A2E_0370_7344);
    (product as u64 ^ (product >> 64) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

fn inverse(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&item, place)| places[item as usize] = place);
    places
}

pub(super) fn canonical(
    mut terms: Terms,
    triples: Vec<Triple>,
    vocabulary: Vocabulary,
    marks: Vec<Mark<TermId>>,
    origin: Origin,
    has_threads: bool,
) -> Graph {
    // `arrivals` leads from a working number back to the id of arrival.
    let mut arrivals = values::sorted(&terms, has_threads);
    let ground = arrivals.len() as u32;
    let iris = arrivals.partition_point(|&id| terms.entries[id as usize].class == IRI);
    for class in [BLANK, QUOTED] {
        arrivals.extend(
            terms.entries.iter().zip(0..).filter(|(entry, _)| entry.class == class).map(|(_, id)| id),
        );
    }
    let first_quoted = (arrivals.len() - terms.quoted.len()) as u32;
    let working = inverse(&arrivals);

    let identifying = IDENTIFYING.map(|iri| values::find(&terms, &arrivals[..iris], iri));
    let mut keys: Vec<u32> = (FIRST_ORDINARY_KEY..).take(iris).collect();
    identifying
        .iter()
        .zip(PARTS..)
        .for_each(|(iri, key)| iri.iter().for_each(|&iri| keys[iri as usize] = key));
    let predicate = |key: u32| match key.checked_sub(FIRST_ORDINARY_KEY) {
        None => identifying[key.checked_sub(PARTS)? as usize],
        ordinary => ordinary,
    };

    let mut adjacency = {
        let number = |id: TermId| working[id.index()];
        let asserted = triples.iter().map(|triple| {
            (
                number(triple.subject),
                Edge { key: keys[number(triple.predicate) as usize], object: number(triple.object) },
            )
        });
        let parts = terms.quoted.iter().zip(first_quoted..).flat_map(|(triple, node)| {
            [triple.subject, triple.predicate, triple.object]
                .into_iter()
                .zip(0..)
                .map(move |(part, key)| (node, Edge { key, object: number(part) }))
        });
        Adjacency::new(arrivals.len(), ground, asserted.chain(parts))
    };
    let weight =
        |key: u32| predicate(key).map_or(key.into(), |iri| terms.fingerprint(TermId(arrivals[iri as usize])));
    let (nodes, is_canonical) = content::order(&mut adjacency, weight);

    // `order` leads from a final id to a working number.
    let mut order: Vec<u32> = (0..ground).collect();
    order.extend(nodes.iter().filter(|&&node| node < first_quoted));
    order.extend(nodes.iter().filter(|&&node| node >= first_quoted));
    let places = inverse(&order);
    let renumber = |id: TermId| TermId(places[working[id.index()] as usize]);

    let (mut triples, mut starts) = (triples, Vec::with_capacity(order.len() + 1));
    triples.clear();
    for (&node, subject) in order.iter().zip((0..).map(TermId)) {
        let start = triples.len();
        starts.push(start as u32);
        triples.extend(adjacency.of(node).iter().filter_map(|edge| {
            Some(Triple {
                subject,
                predicate: TermId(predicate(edge.key)?),
                object: TermId(places[edge.object as usize]),
            })
        }));
        triples[start..].sort_unstable();
    }
    starts.push(triples.len() as u32);
    terms.entries = order.iter().map(|&node| terms.entries[arrivals[node as usize] as usize]).collect();
    for triple in &mut terms.quoted {
        *triple = [triple.subject, triple.predicate, triple.object].map(renumber).into();
    }
    Graph {
        terms,
        triples,
        starts,
        first_literal: TermId(iris as u32),
        first_blank: TermId(ground),
        first_quoted: TermId(first_quoted),
        vocabulary: vocabulary.map(renumber),
        marks: marks.into_iter().map(|mark| mark.map(renumber)).collect(),
        origin,
        is_canonical,
    }
}
