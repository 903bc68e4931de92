//! The namespaces of the output, and the choice of a prefix for each.

use foldhash::{HashMap, HashSet};

use super::context::Context;
use super::{portable, prefixes};
use crate::model::{iri, vocab};
use crate::profile::well_known_prefixes;
use crate::util::IndexMap;
use crate::xml::chars;

/// Namespaces by their IRIs. The printer refers to each by its index.
pub(crate) type Namespaces<'a> = IndexMap<&'a str, Namespace<'a>>;

/// A prefix that somebody has for a namespace: the prefix, and the namespace's IRI.
pub(crate) type Offer<'a> = (&'a str, &'a str);

#[derive(Debug)]
pub(crate) struct Namespace<'a> {
    pub iri: &'a str,
    /// Empty until one is chosen.
    pub prefix: String,
    /// Whether its elements have no prefix.
    pub is_default: bool,
    /// Whether somebody chose the prefix, so that it may appear although the namespace is the default.
    pub(super) is_chosen: bool,
    /// Whether the prefix is made from the namespace, because nobody has one for it.
    pub(super) is_generated: bool,
}

impl<'a> Namespace<'a> {
    pub(super) fn new(iri: &'a str) -> Self {
        Self { iri, prefix: String::new(), is_default: false, is_chosen: false, is_generated: false }
    }

    pub fn element_prefix(&self) -> &str {
        if self.is_default { "" } else { &self.prefix }
    }
}

/// Whether every reader accepts this declaration. An input may have offered any.
pub(crate) fn can_be_declared((name, namespace): Offer<'_>) -> bool {
    let is_good_name =
        name.is_empty() || (portable::is_ncname(name) && chars::is_ncname(name) && !chars::is_reserved(name));
    is_good_name && prefixes::can_be_namespace(namespace) && iri::defect(namespace).is_none()
}

/// The prefixes of the caller, the profile and the input, in that order. Those that a stream has declared
/// come before them all.
pub(super) fn offers(context: Context<'_>) -> Vec<Offer<'_>> {
    let mut input: Vec<Offer<'_>> = borrowed(&context.graph.origin.prefixes).collect();
    if context.options.is_in_place {
        // All of them are written, in this order, and a second pass has to choose alike.
        input.sort_by_key(|&(name, _)| name);
    }
    declared(context).chain(asked_for(context)).chain(input).collect()
}

fn declared(context: Context<'_>) -> impl Iterator<Item = Offer<'_>> {
    context.head().into_iter().flat_map(|head| borrowed(&head.prefixes))
}

fn asked_for(context: Context<'_>) -> impl Iterator<Item = Offer<'_>> {
    borrowed(&context.options.prefixes).chain(borrowed(&context.profile.prefixes))
}

fn borrowed(prefixes: &[(String, String)]) -> impl Iterator<Item = Offer<'_>> {
    prefixes.iter().map(|(name, iri)| (name.as_str(), iri.as_str()))
}

/// Gives each namespace the first free prefix: an offered one, a well-known one, or a generated one.
pub(super) fn choose_prefixes<'a>(
    namespaces: &mut Namespaces<'a>,
    offers: &[Offer<'a>],
    context: Context<'a>,
) {
    let mut chooser = Chooser::new(context);
    for &(name, iri) in offers {
        if let Some(namespace) = namespaces.get_mut(iri)
            && chooser.try_prefix(namespace, name)
        {
            namespace.is_chosen = true;
        }
    }
    for (name, iri) in well_known_prefixes().chain([("its", vocab::ITS)]) {
        if let Some(namespace) = namespaces.get_mut(iri) {
            chooser.try_prefix(namespace, name);
        }
    }
    // Of two namespaces with one word, neither gets it. It would seem to stand for both.
    let mut words: HashMap<String, usize> = HashMap::default();
    for namespace in namespaces.values().filter(|namespace| namespace.prefix.is_empty()) {
        *words.entry(prefixes::word(namespace.iri)).or_default() += 1;
    }
    for namespace in namespaces.values_mut().filter(|namespace| namespace.prefix.is_empty()) {
        let mut candidates = prefixes::candidates(namespace.iri)
            .filter(|name| words.get(name).is_none_or(|&count| count == 1));
        let generated = candidates.find(|name| chooser.reserve(name, namespace.iri));
        namespace.prefix = generated.unwrap_or_default();
        namespace.is_generated = true;
    }
}

struct Chooser<'a> {
    /// For each prefix that is taken, its namespace.
    owners: HashMap<String, &'a str>,
    asked_for: HashSet<&'a str>,
    is_in_place: bool,
}

impl<'a> Chooser<'a> {
    fn new(context: Context<'a>) -> Self {
        let mut chooser = Self {
            owners: HashMap::default(),
            asked_for: asked_for(context).map(|(name, _)| name).collect(),
            is_in_place: context.options.is_in_place,
        };
        if chooser.is_in_place {
            // The author's declarations stay, so each holds on to its name even if it is not in use.
            for (name, iri) in &context.graph.origin.prefixes {
                chooser.reserve(name, iri);
            }
        }
        for (name, iri) in declared(context) {
            chooser.reserve(name, iri);
        }
        chooser
    }

    /// Gives the prefix to a namespace that has none yet, if it can. Says whether it did.
    fn try_prefix(&mut self, namespace: &mut Namespace<'a>, name: &str) -> bool {
        let is_given =
            namespace.prefix.is_empty() && self.is_usable(name) && self.reserve(name, namespace.iri);
        if is_given {
            namespace.prefix = name.to_owned();
        }
        is_given
    }

    /// A prefix that some readers refuse is used only if it is asked for, or is in the file anyway.
    fn is_usable(&self, name: &str) -> bool {
        let is_safe = portable::is_ncname(name) || self.asked_for.contains(name) || self.is_in_place;
        is_safe && chars::is_ncname(name) && !chars::is_reserved(name)
    }

    /// Takes a prefix for a namespace. Says no if another namespace has it.
    fn reserve(&mut self, name: &str, iri: &'a str) -> bool {
        *self.owners.entry(name.to_owned()).or_insert(iri) == iri
    }
}
