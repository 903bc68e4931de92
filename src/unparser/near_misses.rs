//! The names in a profile that match nothing in a graph, but nearly do. Those are likely slips.

use foldhash::{HashMap, HashSet};

use crate::analysis::Analysis;
use crate::graph::Shortener;
use crate::model::iri;
use crate::model::vocab::rdf;
use crate::util::IndexSet;

/// A local name is taken for a slip if one character in so many is wrong.
const CHARACTERS_FOR_A_SLIP: usize = 4;
const MOST_SLIPS: usize = 2;

pub(super) fn notes(analysis: &Analysis<'_>, shortener: &Shortener<'_>) -> Vec<String> {
    let (graph, names) = (analysis.context.graph, &analysis.names);
    let own: IndexSet<&str> = analysis.context.profile.iris().collect();
    let used = names.predicates.iter().chain(&names.types).map(|&name| graph.text(name));
    let used: IndexSet<&str> = used.filter(|name| rdf::member_number(name).is_none()).collect();

    // A name that the profile knows is not the one that another was meant to be.
    let (mut by_local_name, mut by_namespace) = (HashMap::default(), HashMap::<_, Vec<&str>>::default());
    for &name in used.iter().filter(|name| !own.contains(*name)) {
        let (namespace, local) = parts(name);
        by_local_name.entry(local.to_lowercase()).or_insert(name);
        by_namespace.entry(namespace).or_default().push(name);
    }
    let nearest = |name: &str| {
        let (namespace, local) = parts(name);
        let slips = |other: &str| strsim::damerau_levenshtein(local, parts(other).1);
        let most = (local.len() / CHARACTERS_FOR_A_SLIP).min(MOST_SLIPS);
        let neighbours = by_namespace.get(namespace).into_iter().flatten().copied();
        let misspelt =
            neighbours.filter(|other| other.len().abs_diff(name.len()) <= most && slips(other) <= most);
        misspelt
            .min_by_key(|other| slips(other))
            .or_else(|| by_local_name.get(&local.to_lowercase()).copied())
    };

    // A built-in profile names much that no one graph has.
    let parent = analysis.context.profile.nearest_builtin();
    let inherited: HashSet<&str> = parent.iris().collect();
    let missing = own.iter().filter(|name| !used.contains(*name) && !inherited.contains(*name));
    let note = |name: &&str| {
        let (name, near) = (shortener.iri(name), shortener.iri(nearest(name)?));
        Some(format!("the profile names {name}, which the graph lacks; it has {near}"))
    };
    missing.filter_map(note).collect()
}

fn parts(name: &str) -> (&str, &str) {
    name.split_at(iri::stem(name).len())
}
