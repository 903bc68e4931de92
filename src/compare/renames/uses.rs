//! The IRIs that only one of two graphs has, and how it uses them.

use std::collections::BTreeMap;

use foldhash::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::Pair;
use crate::compare::captions::label_rank;
use crate::compare::sides::{Both, Side};
use crate::graph::{Graph, TermId, Triple};
use crate::model::term::{Tag, Term};
use crate::model::vocab::rdf;
use crate::util::mix;

/// To replace one of their terms by another changes the meaning, wherever it is done.
const STANDARD_NAMESPACES: [&str; 4] = [
    rdf::NS,
    "http://www.w3.org/2000/01/rdf-schema#",
    "http://www.w3.org/2002/07/owl#",
    "http://www.w3.org/2001/XMLSchema#",
];

/// One place where an IRI stands in a triple.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Use {
    /// Of the place and the triple. All IRIs that may have been renamed count as one here.
    pub hash: u64,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It is the subject, and gets a type.
    Type,
    /// It is the subject, and gets a label.
    Label,
    /// It is the subject of any other triple.
    Property,
    /// It is the predicate or the object.
    Reference,
}

pub(super) struct Uses<'a> {
    /// The IRIs that each side has alone, with their uses in sorted order.
    pub alone: Both<BTreeMap<&'a str, Vec<Use>>>,
    /// The IRIs that both sides have, sorted.
    pub kept: Vec<&'a str>,
}

impl<'a> Uses<'a> {
    /// `None` if a side has no IRI of its own, so that nothing can have been renamed.
    pub fn new(graphs: &'a Both<Graph>) -> Option<Self> {
        let iris = Both::from_fn(|side| used_iris(&graphs[side]));
        let is_standard = |iri: &str| STANDARD_NAMESPACES.iter().any(|namespace| iri.starts_with(namespace));
        let mut alone: Both<BTreeMap<_, _>> = Both::from_fn(|side| {
            let own = iris[side].difference(&iris[side.other()]);
            own.filter(|iri| !is_standard(iri)).map(|&iri| (iri, Vec::new())).collect()
        });
        if alone.old.is_empty() || alone.new.is_empty() {
            return None;
        }
        for side in Side::BOTH {
            add_uses(&graphs[side], &mut alone[side]);
        }
        let mut kept: Vec<&str> = iris.old.intersection(&iris.new).copied().collect();
        kept.sort_unstable();
        Some(Self { alone, kept })
    }

    /// Whether each of the two is a subject.
    pub fn are_described(&self, pair: Pair<'_>) -> bool {
        let is_described =
            |side: Side| self.alone[side][pair[side]].iter().any(|usage| usage.role != Role::Reference);
        Side::BOTH.into_iter().all(is_described)
    }

    pub fn are_mostly_same(&self, pair: Pair<'_>) -> bool {
        2 * self.shared(pair).len() > self.most(pair)
    }

    /// The greater of their numbers of uses.
    pub fn most(&self, pair: Pair<'_>) -> usize {
        self.alone.old[pair.old].len().max(self.alone.new[pair.new].len())
    }

    /// The uses that both IRIs have, each as often as both have it.
    pub fn shared(&self, pair: Pair<'_>) -> Vec<Use> {
        let mut new = self.alone.new[pair.new].iter().peekable();
        let mut shared = Vec::new();
        for old in &self.alone.old[pair.old] {
            while new.next_if(|&new| new < old).is_some() {}
            shared.extend(new.next_if_eq(&old));
        }
        shared
    }
}

/// The IRIs in the graph's triples, and its datatypes.
fn used_iris(graph: &Graph) -> HashSet<&str> {
    let mut is_used = vec![false; graph.term_count()];
    for term in graph.triples.iter().chain(graph.terms.quoted_triples()).flat_map(|triple| triple.terms()) {
        is_used[term.index()] = true;
    }
    let mut iris: HashSet<&str> =
        graph.iris().filter(|iri| is_used[iri.index()]).map(|iri| graph.text(iri)).collect();
    for tag in &graph.terms.tags {
        if let Tag::Datatype(iri) = tag {
            iris.insert(iri);
        }
    }
    iris
}

fn add_uses<'a>(graph: &'a Graph, alone: &mut BTreeMap<&'a str, Vec<Use>>) {
    let mut by_id: Vec<Option<Vec<Use>>> =
        graph.iris().map(|iri| alone.get(graph.text(iri)).cloned()).collect();
    let hashes = hashes(graph, |iri| alone.contains_key(iri));
    for triple in graph.triples.iter().chain(graph.terms.quoted_triples()) {
        let hash = triple.terms().into_iter().fold(0, |hash, term| mix(hash, hashes[term.index()]));
        for (term, place) in triple.terms().into_iter().zip(0..) {
            if let Some(Some(uses)) = by_id.get_mut(term.index()) {
                let role = if place == 0 { subject_role(graph, triple.predicate) } else { Role::Reference };
                uses.push(Use { hash: mix(hash, place), role });
            }
        }
    }
    for (iri, uses) in graph.iris().zip(by_id) {
        if let Some(mut uses) = uses {
            uses.sort_unstable();
            alone.insert(graph.text(iri), uses);
        }
    }
}

fn subject_role(graph: &Graph, predicate: TermId) -> Role {
    if predicate == graph.vocabulary.type_ {
        Role::Type
    } else if label_rank(graph.text(predicate)).is_some() {
        Role::Label
    } else {
        Role::Property
    }
}

/// For each term, a hash of its value, or of a blank node's own properties.
fn hashes(graph: &Graph, may_be_renamed: impl Fn(&str) -> bool) -> Vec<u64> {
    let value = |term| match graph.terms.get(term) {
        Term::Iri(iri) if may_be_renamed(iri) => 1,
        Term::Literal(text, Tag::Datatype(iri)) if may_be_renamed(iri) => xxh3_64(text.as_bytes()),
        _ => graph.terms.fingerprint(term),
    };
    let values: Vec<u64> = graph.terms.ids().map(value).collect();
    let mut hashes = values.clone();
    for &Triple { subject, predicate, object } in &graph.triples {
        if graph.is_blank(subject) {
            let property = mix(values[predicate.index()], values[object.index()]);
            hashes[subject.index()] = hashes[subject.index()].wrapping_add(property);
        }
    }
    hashes
}
