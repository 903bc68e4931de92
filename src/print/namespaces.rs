//! Which element declares each namespace.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::survey::{self, Survey};
use crate::analysis::{self, Analysis};
use crate::model::vocab;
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
        let context = analysis.context;
        let names = &analysis.names;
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

        if context.options.window.is_some() {
            return Self::of_window(analysis, survey, all);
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

    /// Each top-level node of a stream declares what it uses and `rdf:RDF` lacks.
    fn of_window(analysis: &'a Analysis<'a>, survey: &Survey, used: BTreeMap<&'a str, &'a str>) -> Self {
        let on_root: Bindings<'a> = match analysis.context.head() {
            Some(head) => head.prefixes.iter().map(|(prefix, iri)| (prefix.as_str(), iri.as_str())).collect(),
            None => on_root_of_stream(analysis, survey, &used),
        };
        let on_nodes = used.into_iter().filter(|binding| !on_root.contains(binding)).collect();
        Self { in_root: on_root.iter().copied().collect(), on_root, on_nodes, ..Self::default() }
    }

    #[inline]
    pub fn has_any_on_nodes(&self) -> bool {
        !self.on_nodes.is_empty() || !self.unused.is_empty()
    }

    /// Whether a prefix has this namespace in every node. An empty namespace is none.
    pub fn holds_everywhere(&self, (prefix, iri): (&str, &str)) -> bool {
        self.in_root.get(prefix).copied().unwrap_or("") == iri
    }

    /// What the top-level node that begins with the step `start` declares.
    pub fn on_node(&self, analysis: &'a Analysis<'a>, steps: &[Step], start: usize) -> Bindings<'a> {
        let mut bindings = if self.first_node == Some(start) { self.unused.clone() } else { Bindings::new() };
        for &step in survey::element(&steps[start..]) {
            let names = &analysis.names;
            let prefixed = match step {
                Step::Open(name) => {
                    names.get(name).map(|(namespace, _)| namespace).filter(|namespace| !namespace.is_default)
                }
                Step::Property(triple) => names
                    .get(analysis.context.graph.triples[triple as usize].predicate)
                    .map(|(namespace, _)| namespace),
                Step::Direction(_) => names.namespaces.get(vocab::ITS),
                _ => None,
            };
            let binding = prefixed.map(|namespace| (namespace.prefix.as_str(), namespace.iri));
            if let Some(binding) = binding
                && self.on_nodes.contains(&binding)
            {
                bindings.insert(binding);
            }
        }
        bindings
    }
}

/// What `rdf:RDF` declares for a stream: what the first window uses, and what is on offer for the later ones.
fn on_root_of_stream<'a>(
    analysis: &'a Analysis<'a>,
    survey: &Survey,
    used: &BTreeMap<&'a str, &'a str>,
) -> Bindings<'a> {
    /// Readers look through these for each name, and some refuse an element with more than 256.
    const MOST: usize = 200;
    let names = &analysis.names;
    let all_used = || used.iter().map(|(&prefix, &iri)| (prefix, iri));
    let is_needed =
        |&(prefix, _): &(&str, &str)| prefix.is_empty() || prefix == names.rdf || prefix == names.its;
    let mut on_root: Bindings<'a> = all_used().filter(is_needed).collect();
    if analysis.context.profile.declarations == Declarations::Node {
        return on_root;
    }
    let offered =
        names.offers.iter().copied().filter(|&offer| !offer.0.is_empty() && analysis::can_be_declared(offer));
    let mut busiest_first: Vec<_> = all_used().collect();
    busiest_first.sort_by_cached_key(|&(_, iri)| {
        Reverse(names.namespaces.get_index_of(iri).map(|index| survey.prefix_uses[index]))
    });
    for (prefix, iri) in busiest_first.into_iter().chain(offered) {
        if on_root.len() == MOST {
            break;
        }
        let is_taken =
            |&(other, other_iri): &(&str, &str)| other == prefix || (other_iri == iri && !other.is_empty());
        if !on_root.iter().any(is_taken) {
            on_root.insert((prefix, iri));
        }
    }
    on_root
}

/// The namespace of each prefix that is written.
fn used_bindings<'a>(analysis: &'a Analysis<'a>, survey: &Survey) -> BTreeMap<&'a str, &'a str> {
    let names = &analysis.names;
    let mut used = BTreeMap::new();
    for (namespace, &uses) in names.namespaces.values().zip(&survey.prefix_uses) {
        if uses > 0 {
            used.insert(namespace.prefix.as_str(), namespace.iri);
        }
    }
    if !names.default.is_empty() {
        used.insert("", names.default);
    }
    used
}
