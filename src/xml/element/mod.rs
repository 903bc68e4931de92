//! An element as a handler sees it: a view of the start tag that was last read.

mod flaws;
mod namespaces;
mod resolve;
mod tag;

use crate::util::Span;
pub(super) use flaws::bad_name;
use namespaces::Binding;
pub(super) use namespaces::Namespaces;
pub(super) use tag::Tag;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    /// The name as written, with its prefix.
    pub qualified: &'a str,
    pub local: &'a str,
    /// Empty for no namespace.
    pub namespace: &'a str,
    /// Whether the namespace is a valid IRI.
    pub is_iri: bool,
}

impl<'a> Name<'a> {
    /// `local` is where the local part begins.
    #[inline(always)]
    fn new(qualified: &'a str, local: usize, binding: &'a Binding) -> Self {
        Self { qualified, local: &qualified[local..], namespace: &binding.namespace, is_iri: binding.is_iri }
    }

    pub fn prefix(&self) -> &'a str {
        &self.qualified[..(self.qualified.len() - self.local.len()).saturating_sub(1)]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attribute<'a> {
    pub name: Name<'a>,
    pub value: &'a str,
    /// Its offset in the decoded input.
    pub at: u64,
}

#[derive(Debug)]
pub(crate) struct Element<'a> {
    pub name: Name<'a>,
    pub at: u64,
    tag: &'a Tag,
    bindings: &'a [Binding],
    inherited_bindings: usize,
}

impl<'a> Element<'a> {
    /// The attributes, without the namespace declarations.
    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'a>> + use<'a> {
        let (text, bindings) = (self.tag.text.as_str(), self.bindings);
        self.tag.attributes.iter().map(move |attribute| Attribute {
            name: Name::new(attribute.name.of(text), attribute.local, &bindings[attribute.binding]),
            value: attribute.value.of(text),
            at: attribute.at,
        })
    }

    /// The prefixes that this element declares, each with its namespace.
    pub fn declarations(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        self.bindings[self.inherited_bindings..].iter().map(Binding::pair)
    }

    /// The declarations of the element's ancestors, outermost first.
    pub fn inherited_declarations(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&'a str, &'a str)> + ExactSizeIterator + use<'a> {
        self.bindings[..self.inherited_bindings].iter().map(Binding::pair)
    }

    /// Whether an entity stands in one of this element's namespace declarations, or its base.
    pub fn declares_by_entity(&self) -> bool {
        self.tag.declares_by_entity
    }
}

/// A start tag before its names are resolved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline<'a> {
    pub qualified: &'a str,
    tag: &'a Tag,
}

impl Outline<'_> {
    /// Whether an attribute has this name, as written.
    #[inline]
    pub fn has(&self, qualified: &str) -> bool {
        let text = self.tag.text.as_bytes();
        let is_named = |name: Span| {
            name.end - name.start == qualified.len() && text[name.start..name.end] == *qualified.as_bytes()
        };
        self.tag.attributes.iter().any(|attribute| is_named(attribute.name))
    }
}
