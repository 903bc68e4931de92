//! What is wrong with a merged graph, although no two changes conflict.

use foldhash::HashSet;

use super::cardinality::Cardinalities;
use super::changes::Change;
use super::sides::{Side, Three};
use super::statements::{Key, Statements};
use super::words::Words;
use crate::diagnostics::{ProblemKind, Warning};
use crate::graph::{Graph, TermId};
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::profile::Profile;
use crate::util::{IndexMap, IndexSet};

/// One side may begin to use a node that the other has deleted, or a name from a namespace that the other
/// has left. That is a valid graph, and seldom a good one.
pub(super) fn dangling_references(
    changes: &[Change<'_>],
    versions: Three<&Statements<'_>>,
    words: &Words<'_>,
) -> Vec<Warning> {
    let iris: Three<HashSet<&str>> =
        versions.map(|own| own.graph.iris().map(|node| own.graph.text(node)).collect());
    let mut warnings = Vec::new();
    for side in Side::BOTH {
        let other = side.other();
        let namespaces: HashSet<&str> = iris[other].iter().map(|name| iri::stem(name)).collect();
        let is_gone = |name: &&str| {
            iris.base.contains(name)
                && !iris[other].contains(name)
                && (versions.base.subject(name).is_some() || !namespaces.contains(iri::stem(name)))
        };
        let mut names = IndexSet::default();
        for change in changes.iter().filter(|change| change.is_added_by(side)) {
            let graph = change.version.graph;
            let mentions = change.triples.iter().flat_map(|triple| [triple.predicate, triple.object]);
            names.extend(
                mentions.filter(|&term| graph.is_iri(term)).map(|term| graph.text(term)).filter(is_gone),
            );
        }
        warnings.extend(names.into_iter().map(|name| {
            let message =
                format!("{side} adds a use of {}, which {other} deletes or renames", words.topic(name, None));
            Warning::new(ProblemKind::DanglingReference, message)
        }));
    }
    warnings
}

/// The places where a merged graph has several values and should have one, unless a side had them all.
pub(super) fn rival_values(
    merged: &Graph,
    versions: Three<&Statements<'_>>,
    profile: &Profile,
) -> Vec<Warning> {
    let cardinalities = Cardinalities::new(profile, [versions.ours.graph, versions.theirs.graph]);
    let (words, statements, mut warnings) = (Words::new(versions), Statements::new(merged), Vec::new());
    let mut groups: IndexMap<_, Vec<(TermId, Key)>> = IndexMap::default();
    for (id, key, _) in statements.triples().filter(|&(id, ..)| !merged.is_only_value(id)) {
        let triple = merged.triples[id];
        let language = match merged.terms.get(triple.object) {
            Term::Literal(_, Tag::Language(language, _)) => language,
            _ => "",
        };
        if let Some(group) = cardinalities.of(merged.text(triple.predicate)).key(language)
            && merged.is_iri(triple.subject)
        {
            groups.entry((triple.subject, triple.predicate, group)).or_default().push((triple.object, key));
        }
    }
    for ((subject, predicate, _), values) in groups {
        let lacked_by = |side: Side| values.iter().find(|&&(_, key)| versions[side].copies(key) == 0);
        if let Some((&(ours, _), &(theirs, _))) = lacked_by(Side::Theirs).zip(lacked_by(Side::Ours))
            && ours != theirs
        {
            let topic = words.topic(merged.text(subject), Some(merged.text(predicate)));
            let [ours, theirs] = [ours, theirs].map(|value| words.term(merged, value));
            let message =
                format!("{topic}: there should be only one, but the lines merge to {ours} and {theirs}");
            warnings.push(Warning::new(ProblemKind::RivalValues, message));
        }
    }
    warnings
}
