//! The prefixes that are on offer, and the one that suits an IRI.

use foldhash::HashSet;

use super::{names, terms};
use crate::profile::well_known_prefixes;

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Prefix<'a> {
    pub name: &'a str,
    pub namespace: &'a str,
}

/// Sorted by namespace. Trying each prefix on each IRI would be quadratic in a file with many.
pub(crate) struct Prefixes<'a>(Vec<Prefix<'a>>);

impl<'a> Prefixes<'a> {
    /// Of two offers with one name or one namespace, the earlier wins, and the well-known prefixes
    /// come last. One that Turtle cannot declare is left out.
    pub fn new(offers: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let (mut taken_names, mut named) = (HashSet::default(), HashSet::default());
        let mut prefixes = Vec::new();
        for (name, namespace) in offers.into_iter().chain(well_known_prefixes()) {
            let is_free = !taken_names.contains(name) && !named.contains(namespace);
            if is_free && names::is_prefix(name) && oxiri::Iri::parse(namespace).is_ok() {
                taken_names.insert(name);
                named.insert(namespace);
                prefixes.push(Prefix { name, namespace });
            }
        }
        prefixes.sort_unstable_by_key(|prefix| prefix.namespace);
        Self(prefixes)
    }

    /// The prefix of the longest namespace that the IRI begins with, if that leaves a local name.
    pub fn find(&self, iri: &str) -> Option<&Prefix<'a>> {
        let mut start = iri.as_bytes();
        loop {
            // If the nearest namespace in sorted order does not fit, any that does is a beginning of both.
            let up_to_start = self.0.partition_point(|prefix| prefix.namespace.as_bytes() <= start);
            let prefix = self.0[..up_to_start].last()?;
            let namespace = prefix.namespace.as_bytes();
            if start.starts_with(namespace) {
                return names::is_local(&iri[namespace.len()..]).then_some(prefix);
            }
            let shared = start.iter().zip(namespace).take_while(|(a, b)| a == b).count();
            start = &start[..shared];
        }
    }

    /// Appends the IRI in its shortest form.
    pub fn push_iri(&self, iri: &str, out: &mut String) {
        terms::push_iri(iri, self.find(iri), out);
    }
}
