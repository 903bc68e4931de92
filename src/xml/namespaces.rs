//! The namespace bindings in scope. Each look-up takes constant time, however many there are.

use foldhash::HashMap;

use crate::model::{iri, vocab};
use crate::util::bytes::is_same;

#[derive(Debug)]
pub(super) struct Binding {
    pub prefix: String,
    pub namespace: String,
    /// Whether the namespace is a valid IRI, so that a name in it needs no further check.
    pub is_iri: bool,
    /// The index of the outer binding of the same prefix.
    hides: Option<usize>,
}

impl Binding {
    /// The prefix and the namespace.
    pub fn pair(&self) -> (&str, &str) {
        (&self.prefix, &self.namespace)
    }
}

#[derive(Debug)]
pub(super) struct Namespaces {
    pub bindings: Vec<Binding>,
    innermost: HashMap<Vec<u8>, usize>,
}

impl Namespaces {
    /// The binding of an attribute without a prefix.
    pub const NONE: usize = 0;
    /// Up to this many bindings, a scan is faster than hashing.
    const FEW: usize = 16;

    pub fn new() -> Self {
        let mut namespaces = Self { bindings: Vec::new(), innermost: HashMap::default() };
        namespaces.bind("", "");
        namespaces.bind("xml", vocab::XML);
        namespaces
    }

    pub fn bind(&mut self, prefix: &str, namespace: &str) {
        let hides = self.innermost.insert(prefix.into(), self.bindings.len());
        let is_iri = iri::is_absolute(namespace) && iri::defect(namespace).is_none();
        self.bindings.push(Binding {
            prefix: prefix.to_owned(),
            namespace: namespace.to_owned(),
            is_iri,
            hides,
        });
    }

    /// Undoes all but the first `count` bindings.
    #[inline]
    pub fn truncate(&mut self, count: usize) {
        while self.bindings.len() > count {
            self.unbind_last();
        }
    }

    fn unbind_last(&mut self) {
        let Some(binding) = self.bindings.pop() else { return };
        match binding.hides {
            Some(hidden) => self.innermost.insert(binding.prefix.into_bytes(), hidden),
            None => self.innermost.remove(binding.prefix.as_bytes()),
        };
    }

    /// The index of the innermost binding of a prefix.
    #[inline(always)]
    pub fn find(&self, prefix: &[u8]) -> Option<usize> {
        if self.bindings.len() > Self::FEW {
            return self.innermost.get(prefix).copied();
        }
        self.bindings.iter().rposition(|binding| is_same(&binding.prefix, prefix))
    }
}
