//! What a file is, as far as [`Structure::Auto`](super::Structure::Auto) has to know, found without its graph.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;
use foldhash::{HashMap, HashSet};

use crate::analysis;
use crate::diagnostics::WriteError;
use crate::graph::Document;
use crate::model::Origin;
use crate::model::term::{Batch, Mark, Term};
use crate::model::vocab::rdf;
use crate::parse::Stretch;
use crate::profile::{Profile, recognisable};

/// Names and nodes are known by their hashes.
#[derive(Debug, Default)]
pub(super) struct Survey {
    hasher: RandomState,
    properties: HashSet<u64>,
    /// For each type, whether it belongs to any dialect whose readers know RDF.
    types: HashMap<u64, bool>,
    /// The nodes that have such a type.
    members: HashSet<u64>,
    tops: Vec<Top<u64>>,
    /// The predicate and the type, if that is its object, of one triple for each sign of a dialect.
    signs: Vec<(String, Option<String>)>,
    stretches: usize,
    pub verdict: Option<Verdict>,
}

/// The node of an element at the top level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Top<N> {
    pub node: N,
    pub is_named: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    /// The file is of the dialect with this name, and its structure is kept.
    Keep(&'static str),
    /// It may be one to rewrite. Its graph will tell.
    MayRewrite,
}

impl Survey {
    /// Takes the next stretch. The last one gives a verdict, and for an ontology the first one usually does.
    pub fn add(&mut self, stretch: &Stretch<'_>) -> Result<(), WriteError> {
        self.add_batch(stretch.batch);
        self.stretches += 1;
        // Judging takes time in step with all that has been read, so it is done ever more seldom.
        if !stretch.is_last && !self.stretches.is_power_of_two() {
            return Ok(());
        }
        let is_member = |node| self.members.contains(&node);
        let is_candidate = is_mainly_of(stretch.origin, &self.tops, is_member);
        if !stretch.is_last && !is_candidate {
            return Ok(());
        }
        let (name, profile) = self.recognise(stretch.origin)?;
        if is_candidate && profile.signs.readers_know_rdf {
            self.verdict = Some(Verdict::MayRewrite);
        } else if stretch.is_last {
            self.verdict = Some(Verdict::Keep(name));
        }
        Ok(())
    }

    fn add_batch(&mut self, batch: &Batch) {
        for mark in &batch.marks {
            if let Mark::Element(node, _) = mark {
                let is_named = matches!(node, Term::Iri(_));
                self.tops.push(Top { node: self.hasher.hash_one(node.of(&batch.text)), is_named });
            }
        }
        for [subject, predicate, object] in &batch.triples {
            let Term::Iri(property) = predicate.of(&batch.text) else { continue };
            self.add_property(property);
            if property == rdf::TYPE
                && let Term::Iri(class) = object.of(&batch.text)
                && self.add_type(class)
            {
                self.members.insert(self.hasher.hash_one(subject.of(&batch.text)));
            }
        }
    }

    fn add_property(&mut self, property: &str) {
        if self.properties.insert(self.hasher.hash_one(property))
            && recognisable().any(|(_, profile)| profile.signs.properties.contains(property))
        {
            self.signs.push((property.to_owned(), None));
        }
    }

    /// Says whether the type belongs to a dialect whose readers know RDF.
    fn add_type(&mut self, class: &str) -> bool {
        *self.types.entry(self.hasher.hash_one(class)).or_insert_with(|| {
            if recognisable().any(|(_, profile)| profile.signs.types.contains(class)) {
                self.signs.push((rdf::TYPE.to_owned(), Some(class.to_owned())));
            }
            recognisable().any(|(_, profile)| profile.signs.readers_know_rdf && is_type_of(profile, class))
        })
    }

    /// A graph of the signs alone is of the same dialect as the whole.
    fn recognise(&self, origin: &Origin) -> Result<(&'static str, Profile), WriteError> {
        let mut sample = Document::new();
        sample.add_batches(|batch| {
            for (property, class) in &self.signs {
                let node = Term::Fresh(0);
                batch.push([node, Term::Iri(property), class.as_deref().map_or(node, Term::Iri)]);
            }
            false
        });
        sample.origin.absorb(origin.clone());
        Ok(analysis::recognise(&sample.into_graph()?))
    }
}

pub(super) fn is_type_of(profile: &Profile, class: &str) -> bool {
    profile.signs.types.contains(class) || profile.root_order.contains(class)
}

/// A catalogue or a drawing that mentions a class or a concept is no ontology or thesaurus. The file
/// has to be all RDF, and its first node or half of its named top-level nodes have to be of the dialect.
pub(super) fn is_mainly_of<N: Copy>(origin: &Origin, tops: &[Top<N>], is_member: impl Fn(N) -> bool) -> bool {
    let named = || tops.iter().filter(|top| top.is_named);
    let is_half = || 2 * named().filter(|top| is_member(top.node)).count() >= named().count().max(1);
    origin.wrapper.is_none() && (tops.first().is_some_and(|first| is_member(first.node)) || is_half())
}
