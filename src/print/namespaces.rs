//! Which element declares each namespace.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::survey::Survey;
use crate::analysis::Analysis;
use crate::profile::Declarations;
use crate::rules::Step;

/// Prefixes with their namespaces, in the order of the prefixes. The empty prefix is the default.
pub(super) type Bindings<'a> = BTreeSet<(&'a str, &'a str)>;

#[derive(Debug, Default)]
pub(super) struct NamespacePlan<'a> {
    /// What `rdf:RDF` declares.
    pub on_root: Bindings<'a>,
    /// The namespace of each prefix inside `rdf:RDF`.
    in_root: HashMap<&'a str, &'a str>,
    /// What each top-level node declares if it uses it.
    on_nodes: HashSet<(&'a str, &'a str)>,
    /// The author's prefixes that nothing uses. The first node keeps them.
    unused: Bindings<'a>,
    /// The step with which that node begins.
    first_node: Option<usize>,
}

impl<'a> NamespacePlan<'a> {
    pub fn new(analysis: &'a Analysis<'a>, steps: &[Step], survey: &Survey) -> Self {
        let (context, names) = (analysis.context, &analysis.names);
        let origin = &context.graph.origin;
        let setting = origin.setting.as_ref().filter(|_| context.options.is_in_place);

        let used = used_bindings(analysis, survey);
        let mut all = used.clone();
        let mut inherited: HashMap<&str, &str> = HashMap::default();
        if let Some(setting) = setting {
            for (prefix, iri) in &setting.kept_prefixes {
                all.entry(prefix).or_insert(iri);
            }
            inherited.extend(setting.prefixes.iter().map(|(prefix, iri)| (prefix.as_str(), iri.as_str())));
        }

        // The markup of a literal must not fall into the wrapper's default namespace.
        let wrapper = context.profile.wrapper.as_ref().filter(|_| !context.options.is_in_place);
        if wrapper.is_some_and(|wrapper| wrapper.prefix().is_empty() && !wrapper.namespace.is_empty()) {
            all.entry("").or_insert("");
        }

        let first_node = steps.iter().position(|step| matches!(step, Step::Open(_)));
        let has_own_attributes = setting.is_some_and(|setting| !setting.attributes.is_empty());
        let is_all_on_root =
            context.profile.declarations == Declarations::Root || has_own_attributes || first_node.is_none();
        let mut namespaces = Self { first_node, ..Self::default() };
        for (prefix, iri) in all.into_iter().filter(|(prefix, iri)| inherited.get(prefix) != Some(iri)) {
            if is_all_on_root || prefix.is_empty() || prefix == names.rdf || prefix == names.its {
                namespaces.on_root.insert((prefix, iri));
            } else if used.contains_key(prefix) {
                namespaces.on_nodes.insert((prefix, iri));
            } else {
                namespaces.unused.insert((prefix, iri));
            }
        }
        namespaces.in_root = inherited;
        namespaces.in_root.extend(namespaces.on_root.iter().copied());
        for (prefix, _) in namespaces.on_nodes.iter().chain(&namespaces.unused) {
            namespaces.in_root.remove(prefix);
        }
        namespaces
    }

    /// Whether a prefix has this namespace in every node. An empty namespace is none.
    pub fn holds_everywhere(&self, (prefix, iri): (&str, &str)) -> bool {
        self.in_root.get(prefix).copied().unwrap_or("") == iri
    }

    /// What the top-level node that begins with the step `start` declares.
    pub fn on_node(&self, analysis: &'a Analysis<'a>, steps: &[Step], start: usize) -> Bindings<'a> {
        let mut bindings = if self.first_node == Some(start) { self.unused.clone() } else { Bindings::new() };
        let mut depth = 0;
        for &step in &steps[start..] {
            let prefixed = match step {
                Step::Open(name) => {
                    depth += 1;
                    analysis.names.get(name).filter(|(namespace, _)| !namespace.is_default)
                }
                Step::Property(triple) => {
                    analysis.names.get(analysis.context.graph.triples[triple as usize].predicate)
                }
                Step::Close(_) if depth == 1 => break,
                Step::Close(_) => {
                    depth -= 1;
                    None
                }
                _ => None,
            };
            let binding = prefixed.map(|(namespace, _)| (namespace.prefix.as_str(), namespace.iri));
            if let Some(binding) = binding
                && self.on_nodes.contains(&binding)
            {
                bindings.insert(binding);
            }
        }
        bindings
    }
}

/// The namespace of each prefix that is written.
fn used_bindings<'a>(analysis: &'a Analysis<'a>, survey: &Survey) -> BTreeMap<&'a str, &'a str> {
    let names = &analysis.names;
    let mut used = BTreeMap::new();
    for (namespace, &is_used) in names.namespaces.values().zip(&survey.uses_prefix) {
        if is_used {
            used.insert(namespace.prefix.as_str(), namespace.iri);
        }
    }
    if !names.default.is_empty() {
        used.insert("", names.default);
    }
    used
}
