//! The statements in which the versions differ, grouped by what they are about.

use super::sides::{Side, Three};
use super::statements::{Key, Statements};
use super::vocabulary::{ANNOTATED_PROPERTY, ANNOTATED_SOURCE, ANNOTATED_TARGET};
use crate::compare::shared_ends;
use crate::graph::{TermId, Triple};
use crate::model::term::{Tag, Term};
use crate::model::vocab::rdf;
use crate::util::IndexMap;

/// The properties by which a blank node names the triple that it annotates.
const ANNOTATING: [[&str; 3]; 2] =
    [[ANNOTATED_SOURCE, ANNOTATED_PROPERTY, ANNOTATED_TARGET], [rdf::SUBJECT, rdf::PREDICATE, rdf::OBJECT]];

/// A statement that not all three versions have alike.
pub(super) struct Change<'a> {
    pub key: Key,
    pub copies: Three<u32>,
    /// A version that has it, and its triples there.
    pub version: &'a Statements<'a>,
    pub triples: Vec<Triple>,
    /// A hash of each triple but for its subject, sorted.
    features: Vec<u64>,
}

impl Change<'_> {
    pub fn is_added_by(&self, side: Side) -> bool {
        self.copies.base == 0 && self.copies[side] > 0
    }

    pub fn is_added_only_by(&self, side: Side) -> bool {
        self.is_added_by(side) && self.is_only_in(side)
    }

    pub fn is_removed_by_both(&self) -> bool {
        Side::BOTH.into_iter().all(|side| self.is_removed_by(side))
    }

    pub fn is_removed_by(&self, side: Side) -> bool {
        self.copies.base > 0 && self.copies[side] == 0
    }

    /// Whether this side has it, and the other has not.
    pub fn is_only_in(&self, side: Side) -> bool {
        self.copies[side] > 0 && self.copies[side.other()] == 0
    }

    /// How many copies the result has, unless it is in conflict.
    pub fn merged_copies(&self) -> u32 {
        let Three { base, ours, theirs } = self.copies;
        match self.copies.winner() {
            Some(side) => self.copies[side],
            None if base > 0 && ours.min(theirs) == 0 => 0,
            None => ours.max(theirs),
        }
    }
}

/// One property of one named node. The statements that are about no such node share the topic `None`.
pub(super) type Topic<'a> = Option<(&'a str, &'a str)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// It gives the topic a value.
    Value,
    /// It says something about the triple with that value, as an `owl:Axiom` does.
    Annotation,
}

/// The part that a change has in one topic.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub change: &'a Change<'a>,
    pub role: Role,
    /// The value that it gives or annotates.
    pub value: TermId,
}

impl<'a> Entry<'a> {
    /// The same for equal values in all versions.
    pub fn value_hash(&self) -> u64 {
        self.change.version.content(self.value)
    }

    pub fn tag(&self) -> Option<Tag<&'a str>> {
        let graph = self.change.version.graph;
        graph.tag(self.value).map(|tag| graph.terms.tag(tag))
    }

    pub fn language(&self) -> &'a str {
        if let Some(Tag::Language(language, _)) = self.tag() { language } else { "" }
    }

    /// How likely it is that the one was edited into the other, from 0 to 4.
    pub fn likeness(&self, other: &Self) -> f32 {
        /// The first so many features tell enough.
        const MOST: usize = 256;
        let term = |entry: &Self| entry.change.version.graph.terms.get(entry.value);
        let of_values = match (term(self), term(other)) {
            _ if self.value_hash() == other.value_hash() => 2.0,
            (Term::Iri(a), Term::Iri(b)) | (Term::Literal(a, _), Term::Literal(b, _)) => shared_ends(a, b),
            _ => 0.0,
        };
        let (own, others) = (&self.change.features, &other.change.features);
        let shared = own.iter().take(MOST).filter(|feature| others.binary_search(feature).is_ok()).count();
        let of_features = shared as f32 / own.len().max(others.len()).min(MOST) as f32;
        let is_same_kind = self.tag() == other.tag() && (own.len() > 1) == (others.len() > 1);
        f32::from(u8::from(is_same_kind)) + of_values + of_features
    }
}

pub(super) fn between<'a>(versions: Three<&'a Statements<'a>>) -> Vec<Change<'a>> {
    let mut changes: IndexMap<Key, Change<'a>> = IndexMap::default();
    for version in versions.into_array() {
        for (id, key, _) in version.triples().filter(|&(_, _, copy)| copy == 0) {
            let copies = versions.map(|version| version.copies(key));
            if copies.ours == copies.base && copies.theirs == copies.base {
                continue;
            }
            let new = || Change { key, copies, version, triples: Vec::new(), features: Vec::new() };
            let change = changes.entry(key).or_insert_with(new);
            if std::ptr::eq(change.version, version) {
                change.triples.push(version.graph.triples[id]);
                change.features.push(version.feature(version.graph.triples[id]));
            }
        }
    }
    for change in changes.values_mut() {
        change.features.sort_unstable();
    }
    changes.into_values().collect()
}

pub(super) fn by_topic<'a>(changes: &'a [Change<'a>]) -> IndexMap<Topic<'a>, Vec<Entry<'a>>> {
    let mut topics: IndexMap<Topic<'a>, Vec<Entry<'a>>> = IndexMap::default();
    for change in changes {
        let (graph, mut has_topic) = (change.version.graph, false);
        for triple in &change.triples {
            let (role, about) = if graph.is_iri(triple.subject) {
                (Role::Value, *triple)
            } else if let Some(annotated) = annotated(change.version, *triple) {
                (Role::Annotation, annotated)
            } else {
                continue;
            };
            let topic = Some((graph.text(about.subject), graph.text(about.predicate)));
            topics.entry(topic).or_default().push(Entry { change, role, value: about.object });
            has_topic = true;
        }
        if !has_topic {
            // In canonical order, a node comes before the trees that hang on it.
            let value = change.triples[0].subject;
            topics.entry(None).or_default().push(Entry { change, role: Role::Value, value });
        }
    }
    topics
}

/// The triple that a blank node annotates, if this is the one by which it names that triple's subject.
fn annotated(version: &Statements<'_>, triple: Triple) -> Option<Triple> {
    let graph = version.graph;
    let [_, property, target] =
        ANNOTATING.into_iter().find(|[source, ..]| *source == graph.text(triple.predicate))?;
    let predicate = version.values(triple.subject, property).next()?;
    let object = version.values(triple.subject, target).next()?;
    (graph.is_iri(triple.object) && graph.is_iri(predicate)).then_some(Triple {
        subject: triple.object,
        predicate,
        object,
    })
}
