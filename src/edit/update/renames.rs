//! Finds the named nodes that have only changed their IRI, so that one line changes and not all.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::correspondence::Correspondence;
use crate::graph::TermId;
use crate::model::iri;

/// For each subject that has gone, the new subject that says nearly the same, if there is one.
pub(super) fn find(both: &Correspondence<'_>) -> HashMap<TermId, TermId> {
    let (old, new) = (both.old.graph, both.new.graph);
    let mut is_known = vec![false; new.iri_count()];
    let mut gone = Vec::new();
    for node in old.iris().filter(|&node| !old.about(node).is_empty()) {
        match both.partner(node).filter(|&partner| !new.about(partner).is_empty()) {
            Some(partner) => is_known[partner.index()] = true,
            None => gone.push(node),
        }
    }
    if gone.is_empty() {
        return HashMap::default();
    }

    // For each feature of a new subject, that subject, or `None` if several have it.
    let mut owners: HashMap<u64, Option<TermId>> = HashMap::default();
    for node in new.iris().filter(|&node| !is_known[node.index()] && !new.about(node).is_empty()) {
        for feature in both.new.features(node).chain([local_name(new.text(node))]) {
            owners.entry(feature).and_modify(|owner| *owner = None).or_insert(Some(node));
        }
    }
    let (mut renamed, mut taken) = (HashMap::default(), HashSet::default());
    for node in gone {
        let name = local_name(old.text(node));
        let is_alike = |&candidate: &TermId| {
            let has_same_name = local_name(new.text(candidate)) == name;
            has_same_name || (old.about(node).len() > 1 && both.shared_features(node, candidate) > 0.5)
        };
        /// A node with many telling features needs to try only a few.
        const TRIES: usize = 4;
        let candidates =
            [name].into_iter().chain(both.old.features(node)).filter_map(|feature| *owners.get(&feature)?);
        if let Some(successor) =
            candidates.filter(|candidate| !taken.contains(candidate)).take(TRIES).find(is_alike)
        {
            taken.insert(successor);
            renamed.insert(node, successor);
        }
    }
    renamed
}

fn local_name(iri: &str) -> u64 {
    xxh3_64(&iri.as_bytes()[iri::stem(iri.trim_end_matches(['/', '#'])).len()..])
}

/// For each IRI whose description has gone over to another in the new graph, that other IRI.
#[cfg(feature = "merge")]
pub(in crate::edit) fn renamed_iris<'a>(
    old: &'a crate::graph::Graph,
    new: &'a crate::graph::Graph,
) -> HashMap<&'a str, &'a str> {
    let both = Correspondence::new(old, new, false);
    old.iris().filter_map(|node| Some((old.text(node), new.text(both.renamed(node)?)))).collect()
}
