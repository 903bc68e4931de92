//! A start tag under Namespaces in XML: its declarations are bound, and its names resolved.

use foldhash::HashSet;

use super::flaws::repeated;
use super::namespaces::{Binding, Namespaces};
use super::tag::{RawAttribute, Tag};
use super::{Element, Name};
use crate::diagnostics::Fault;
use crate::model::vocab;
use crate::xml::chars;
use crate::xml::token::StartTag;

impl RawAttribute {
    /// The local name and the namespace.
    #[inline]
    fn expanded_name<'a>(&self, text: &'a str, bindings: &'a [Binding]) -> (&'a str, &'a str) {
        (&self.name.of(text)[self.local..], &bindings[self.binding].namespace)
    }

    /// The prefix that this attribute declares, if it is a namespace declaration.
    fn declared_prefix<'a>(&self, text: &'a str) -> Option<&'a str> {
        match self.name.of(text) {
            "xmlns" => Some(""),
            name => name.strip_prefix("xmlns:"),
        }
    }
}

impl Tag {
    /// Binds the tag's namespace declarations, then resolves the names of its other attributes.
    #[inline(always)]
    pub fn resolve(&mut self, namespaces: &mut Namespaces) {
        if self.attributes.is_empty() {
            return;
        }
        let name_onwards = |attribute: &RawAttribute| &self.text.as_bytes()[attribute.name.start..];
        let may_declare =
            self.attributes.iter().any(|attribute| name_onwards(attribute).starts_with(b"xmlns"));
        if may_declare {
            self.bind(namespaces);
        }
        let mut are_declared = true;
        for attribute in self.attributes.iter_mut().filter(|attribute| attribute.local > 0) {
            let prefix = &self.text.as_bytes()[attribute.name.start..][..attribute.local - 1];
            match namespaces.find(prefix) {
                Some(binding) => attribute.binding = binding,
                None => are_declared = false,
            }
        }
        if !are_declared || (self.attributes.len() > 1 && self.has_repeat(&namespaces.bindings)) {
            self.leave_out_undeclared_and_repeated(&namespaces.bindings);
        }
    }

    /// Moves the namespace declarations from the attributes to the bindings.
    fn bind(&mut self, namespaces: &mut Namespaces) {
        let inherited_bindings = namespaces.bindings.len();
        for attribute in std::mem::take(&mut self.attributes) {
            let Some(prefix) = attribute.declared_prefix(&self.text) else {
                self.attributes.push(attribute);
                continue;
            };
            let namespace = attribute.value.of(&self.text);
            let is_repeated =
                namespaces.find(prefix.as_bytes()).is_some_and(|index| index >= inherited_bindings);
            if is_repeated {
                self.leave_out_attribute(attribute, repeated(attribute.name.of(&self.text), attribute.at));
            } else if let Err(fault) = check_declaration(prefix, namespace, attribute.at) {
                self.leave_out_attribute(attribute, fault);
            } else {
                namespaces.bind(prefix, namespace);
            }
        }
    }

    fn has_repeat(&self, bindings: &[Binding]) -> bool {
        /// Up to this many attributes, comparing each pair is faster than hashing.
        const FEW: usize = 8;
        let key = |attribute: &RawAttribute| attribute.expanded_name(&self.text, bindings);
        if self.attributes.len() > FEW {
            let mut seen = HashSet::default();
            return self.attributes.iter().any(|attribute| !seen.insert(key(attribute)));
        }
        for index in 1..self.attributes.len() {
            let name = key(&self.attributes[index]);
            if self.attributes[..index].iter().any(|earlier| key(earlier) == name) {
                return true;
            }
        }
        false
    }

    #[cold]
    fn leave_out_undeclared_and_repeated(&mut self, bindings: &[Binding]) {
        let text = self.text.clone();
        let mut seen = HashSet::default();
        for attribute in std::mem::take(&mut self.attributes) {
            let name = attribute.name.of(&text);
            let is_undeclared = attribute.local > 0 && attribute.binding == Namespaces::NONE;
            if is_undeclared {
                self.leave_out(name, self.name_fault(name, attribute.at));
            } else if seen.insert(attribute.expanded_name(&text, bindings)) {
                self.attributes.push(attribute);
            } else {
                self.leave_out(name, Some(repeated(name, attribute.at)));
            }
        }
    }

    /// The element of this tag, if its name can be resolved.
    #[inline(always)]
    pub fn element<'a>(
        &'a self,
        tag: StartTag<'a>,
        at: u64,
        namespaces: &'a Namespaces,
        inherited_bindings: usize,
    ) -> Option<Element<'a>> {
        let (qualified, extent) = (tag.name(), tag.name_extent);
        if !extent.is_checked && !chars::is_qualified_name(qualified) {
            return None;
        }
        let prefix = &qualified.as_bytes()[..extent.local.saturating_sub(1)];
        let bindings = &namespaces.bindings;
        let name = Name::new(qualified, extent.local, &bindings[namespaces.find(prefix)?]);
        Some(Element { name, at, tag: self, bindings, inherited_bindings })
    }
}

fn check_declaration(prefix: &str, namespace: &str, at: u64) -> Result<(), Fault> {
    let is_reserved =
        prefix == "xmlns" || namespace == vocab::XMLNS || (prefix == "xml") != (namespace == vocab::XML);
    let message = if is_reserved {
        "this declaration rebinds a prefix or namespace that XML reserves"
    } else if namespace.is_empty() && !prefix.is_empty() {
        "this prefix is bound to no namespace"
    } else {
        return Ok(());
    };
    Err(Fault::ill_formed(at, message, "correct or remove the declaration"))
}
