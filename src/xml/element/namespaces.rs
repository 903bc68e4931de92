//! The namespace bindings in scope. Each look-up takes constant time, however many there are.

use std::sync::Arc;

use foldhash::HashMap;

use crate::model::{iri, vocab};

#[derive(Debug)]
pub(in crate::xml) struct Binding {
    pub prefix: Arc<str>,
    pub namespace: String,
    /// Whether the namespace is a valid IRI, so that a name in it needs no further check.
    pub is_iri: bool,
    hides: Option<usize>,
}

#[derive(Debug)]
pub(in crate::xml) struct Namespaces {
    pub bindings: Vec<Binding>,
    innermost: HashMap<Arc<str>, usize>,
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
        let prefix = Arc::<str>::from(prefix);
        let hides = self.innermost.insert(Arc::clone(&prefix), self.bindings.len());
        let is_iri = iri::is_absolute(namespace) && iri::defect(namespace).is_none();
        self.bindings.push(Binding { prefix, namespace: namespace.to_owned(), is_iri, hides });
    }

    /// Undoes all but the first `count` bindings.
    #[inline]
    pub fn truncate(&mut self, count: usize) {
        while self.bindings.len() > count {
            match self.bindings.pop() {
                Some(Binding { prefix, hides: Some(hidden), .. }) => self.innermost.insert(prefix, hidden),
                Some(Binding { prefix, .. }) => self.innermost.remove(&prefix),
                None => None,
            };
        }
    }

    #[inline]
    pub fn find(&self, prefix: &str) -> Option<usize> {
        if self.bindings.len() > Self::FEW {
            return self.innermost.get(prefix).copied();
        }
        let same = |known: &str| {
            known.len() == prefix.len() && known.bytes().zip(prefix.bytes()).all(|(a, b)| a == b)
        };
        self.bindings.iter().rposition(|binding| same(&binding.prefix))
    }
}
