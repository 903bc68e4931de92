//! What one saver writes and another does not, and neither a reader nor the graph would miss.

use foldhash::HashSet;

use crate::analysis::prefixes;
use crate::graph::Graph;
use crate::model::term::Mark;
use crate::unparser::Redundancy;

/// Drops those that are in the graph's marks and origin.
pub(super) fn drop_from(graph: &mut Graph, dropped: &[Redundancy]) {
    if dropped.contains(&Redundancy::XsdString) {
        graph.marks.retain(|mark| !matches!(mark, Mark::TypedString(_)));
    }
    if dropped.contains(&Redundancy::UnusedPrefixes) {
        drop_unused_prefixes(graph);
    }
}

fn drop_unused_prefixes(graph: &mut Graph) {
    let mut origin = std::mem::take(&mut graph.origin);
    let mut in_markup = HashSet::default();
    for mark in &graph.marks {
        if let Mark::Written(_, written) = mark {
            in_markup.extend(&written.bindings);
        }
    }
    if let Some(setting) = &mut origin.setting {
        let in_attributes: HashSet<&str> =
            setting.attributes.iter().filter_map(|(name, _)| Some(name.split_once(':')?.0)).collect();
        setting
            .kept_prefixes
            .retain(|binding| in_markup.contains(binding) || in_attributes.contains(binding.0.as_str()));

        // The printer leaves out any other prefix that it does not need, but not the default namespace.
        let namespaces = namespaces_of_names(graph);
        let inherits_default =
            setting.prefixes.iter().any(|(prefix, iri)| prefix.is_empty() && !iri.is_empty());
        origin.prefixes.retain(|binding| {
            !binding.0.is_empty()
                || namespaces.contains(binding.1.as_str())
                || in_markup.contains(binding)
                || inherits_default
        });
    }
    graph.origin = origin;
}

/// Each namespace that a property or a type can have.
fn namespaces_of_names(graph: &Graph) -> HashSet<&str> {
    let mut names = HashSet::default();
    for triple in graph.triples.iter().flat_map(|&triple| graph.unfold(triple)) {
        names.insert(triple.predicate);
        if triple.predicate == graph.vocabulary.type_ && graph.is_iri(triple.object) {
            names.insert(triple.object);
        }
    }
    let iris = names.into_iter().map(|name| graph.text(name));
    iris.flat_map(|iri| prefixes::cuts(iri).map(|at| &iri[..at])).collect()
}
