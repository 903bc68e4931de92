//! A start tag: how it is taken apart and resolved, and the view of it that a handler gets.

use foldhash::HashSet;

use super::chars;
use super::dtd::AttributeList;
use super::entities::{self, Entities, EntityId};
use super::namespaces::{Binding, Namespaces};
use super::token::{StartTag, attribute_value, scan_name, skip_space};
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use crate::model::vocab;
use crate::util::Span;
use crate::util::bytes::has_byte;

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
    tag: &'a TagBuffer,
    bindings: &'a [Binding],
    inherited_bindings: usize,
}

impl<'a> Element<'a> {
    /// The attributes, without the namespace declarations.
    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'a>> + use<'a> {
        let text = self.tag.text.as_str();
        let bindings = self.bindings;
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
pub(crate) struct UnresolvedTag<'a> {
    pub qualified: &'a str,
    tag: &'a TagBuffer,
}

impl UnresolvedTag<'_> {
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

/// An attribute, as pieces of its tag's text.
#[derive(Clone, Copy, Debug)]
struct RawAttribute {
    pub name: Span,
    /// Where the local part begins in the name.
    pub local: usize,
    /// The index of its prefix among the bindings.
    pub binding: usize,
    pub value: Span,
    pub at: u64,
}

/// An entity in the value of the attribute that begins at the offset `at`.
#[derive(Clone, Copy, Debug)]
pub(super) struct EntityUse {
    pub entity: EntityId,
    pub at: u64,
}

/// The buffers of the start tag being read. They are reused from tag to tag.
#[derive(Debug, Default)]
pub(super) struct TagBuffer {
    /// The attributes as written, and after them the values that normalisation changed.
    text: String,
    attributes: Vec<RawAttribute>,
    pub entities_used: Vec<EntityUse>,
    declares_by_entity: bool,
    flaws: Option<Box<Flaws>>,
    /// The prefixes whose declarations were left out. Their uses are no new faults.
    lost_prefixes: HashSet<String>,
}

impl TagBuffer {
    /// Reads all that follows an element's name. `offset` gives the place of each of its bytes.
    #[inline(always)]
    pub fn read(
        &mut self,
        text: &str,
        offset: impl Fn(usize) -> u64,
        entities: &mut Entities,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        self.clear();
        if text.is_empty() {
            return Ok(());
        }
        self.text.push_str(text);
        let bytes = text.as_bytes();
        let mut done = 0;
        loop {
            let start = skip_space(bytes, done);
            if start == bytes.len() {
                return Ok(());
            }
            let at = offset(start);
            let extent = scan_name(&bytes[start..]);
            let name = Span { start, end: start + extent.length };
            let value = match attribute_value(bytes, name.end) {
                Ok(value) if ends_word(bytes, value.end + 1) => value,
                Ok(value) if begins_attribute(bytes, value.end + 1) => {
                    self.add_flaw(touching(offset(value.end + 1)), "both were read");
                    value
                }
                _ => {
                    self.leave_out(name.of(text), Some(malformed(name.of(text), at)));
                    done = next_attribute(bytes, name.end.max(start + 1));
                    continue;
                }
            };
            done = value.end + 1;
            if !extent.is_checked && !chars::is_qualified_name(name.of(text)) {
                self.leave_out(name.of(text), Some(bad_name(name.of(text), at)));
                continue;
            }
            let attribute = RawAttribute { name, local: extent.local, binding: Namespaces::NONE, value, at };
            if has_byte(value.of(text), entities::is_special_in_value) {
                self.add_normalised(attribute, value.of(text), offset(value.start), entities, faults)?;
            } else {
                self.attributes.push(attribute);
            }
        }
    }

    #[inline]
    fn clear(&mut self) {
        self.text.clear();
        self.attributes.clear();
        self.entities_used.clear();
        self.declares_by_entity = false;
        self.flaws = None;
    }

    #[inline]
    pub fn unresolved<'a>(&'a self, tag: StartTag<'a>) -> UnresolvedTag<'a> {
        UnresolvedTag { qualified: tag.name(), tag: self }
    }

    pub fn has_attributes(&self) -> bool {
        !self.attributes.is_empty()
    }

    /// Adds an attribute whose value is the normalised form of `raw`, which begins at the offset `at`.
    fn add_normalised(
        &mut self,
        attribute: RawAttribute,
        raw: &str,
        at: u64,
        entities: &mut Entities,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let start = self.text.len();
        let mut uses_entity = false;
        let note_use = |entity| {
            uses_entity = true;
            self.entities_used.push(EntityUse { entity, at: attribute.at });
        };
        match entities.normalise(raw, at, &mut self.text, note_use, faults) {
            Ok(()) => {
                let name = attribute.name.of(&self.text);
                self.declares_by_entity |= uses_entity && (name.starts_with("xmlns") || name == "xml:base");
                self.attributes.push(RawAttribute { value: Span::since(start, &self.text), ..attribute });
            }
            Err(fault) if fault.error.kind() == ProblemKind::NotWellFormed => {
                self.leave_out_attribute(attribute, fault);
            }
            Err(fault) => return Err(fault),
        }
        Ok(())
    }

    /// Applies what the DTD declares for this element.
    pub fn complete(
        &mut self,
        list: &AttributeList,
        at: u64,
        entities: &mut Entities,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let given: HashSet<String> =
            self.attributes.iter().map(|attribute| attribute.name.of(&self.text).to_owned()).collect();
        for (name, value) in &list.defaults {
            if given.contains(name) {
                continue;
            }
            entities.charge((name.len() + value.len() + size_of::<RawAttribute>()) as u64, at)?;
            if !chars::is_qualified_name(name) {
                self.leave_out(name, Some(bad_name(name, at)));
                continue;
            }
            let attribute = RawAttribute {
                name: Span::push(&mut self.text, name),
                local: scan_name(name.as_bytes()).local,
                binding: Namespaces::NONE,
                value: Span::default(),
                at,
            };
            self.add_normalised(attribute, value, at, entities, faults)?;
        }
        self.collapse_tokenised_values(list);
        Ok(())
    }

    fn collapse_tokenised_values(&mut self, list: &AttributeList) {
        for attribute in &mut self.attributes {
            if list.tokenised.contains(attribute.name.of(&self.text)) {
                let value = attribute.value.of(&self.text);
                let tokens: Vec<&str> = value.split(' ').filter(|token| !token.is_empty()).collect();
                let collapsed = tokens.join(" ");
                attribute.value = Span::push(&mut self.text, &collapsed);
            }
        }
    }
}

/// Whether white space or the end of the tag is at this offset.
#[inline]
fn ends_word(bytes: &[u8], at: usize) -> bool {
    bytes.get(at).is_none_or(|&b| b <= b' ')
}

/// Whether `name="` stands at this offset.
fn begins_attribute(bytes: &[u8], at: usize) -> bool {
    let name = &bytes[at..at + scan_name(&bytes[at..]).length];
    let equals = skip_space(bytes, at + name.len());
    str::from_utf8(name).is_ok_and(chars::is_name)
        && bytes.get(equals) == Some(&b'=')
        && matches!(bytes.get(skip_space(bytes, equals + 1)), Some(b'"' | b'\''))
}

/// Where reading goes on after a malformed attribute.
#[cold]
fn next_attribute(bytes: &[u8], from: usize) -> usize {
    let begins_word = |at: usize| bytes[at - 1] <= b' ' && bytes[at] > b' ';
    (from..bytes.len()).find(|&at| begins_word(at) && begins_attribute(bytes, at)).unwrap_or(bytes.len())
}

// A start tag under Namespaces in XML: its declarations are bound, and its names resolved.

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

impl TagBuffer {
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
        let qualified = tag.name();
        let extent = tag.name_extent;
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

// What is wrong with a start tag, and which of its attributes are left out for that.

/// The faults of a start tag. They are reported once the tag is known to be one.
#[derive(Debug, Default)]
pub(super) struct Flaws {
    /// Each fault, with what was done about it.
    pub faults: Vec<(Fault, &'static str)>,
    /// The names of the attributes that were left out.
    pub left_out: Vec<String>,
}

impl TagBuffer {
    #[inline]
    pub fn has_flaws(&self) -> bool {
        self.flaws.is_some()
    }

    pub fn take_flaws(&mut self) -> Flaws {
        *self.flaws.take().unwrap_or_default()
    }

    #[cold]
    fn add_flaw(&mut self, fault: Fault, outcome: &'static str) {
        self.flaws.get_or_insert_default().faults.push((fault, outcome));
    }

    /// Puts the lack of a `>` in the place of the faults that follow from it.
    pub fn blame_missing_end(&mut self, at: u64) {
        let fault =
            Fault::ill_formed(at, "this tag has no \">\"", "end it, or write a \"<\" in text as &lt;");
        self.flaws.get_or_insert_default().faults =
            vec![(fault, "it was read without any text that follows it")];
    }

    /// Notes that an attribute is left out. It has no `fault` of its own if that follows from another.
    #[cold]
    fn leave_out(&mut self, name: &str, fault: Option<Fault>) {
        let mut outcome = "the attribute was left out";
        if let Some(prefix) = name.strip_prefix("xmlns:") {
            self.lost_prefixes.insert(prefix.to_owned());
            outcome = "the declaration was left out, and so was every name that needs it";
        }
        if let Some(fault) = fault {
            self.add_flaw(fault, outcome);
        }
        self.flaws.get_or_insert_default().left_out.push(name.to_owned());
    }

    #[cold]
    fn leave_out_attribute(&mut self, attribute: RawAttribute, fault: Fault) {
        let name = attribute.name.of(&self.text).to_owned();
        self.leave_out(&name, Some(fault));
    }

    /// Takes the prefix of this name as reported, so that its other uses are left out without a fault.
    pub fn lose_prefix_of(&mut self, name: &str) {
        if let Some((prefix, _)) = name.split_once(':') {
            self.lost_prefixes.insert(prefix.to_owned());
        }
    }

    /// Why a name cannot be resolved, unless that has been reported.
    pub fn name_fault(&self, name: &str, at: u64) -> Option<Fault> {
        let prefix = match name.split_once(':') {
            Some((prefix, _)) if chars::is_qualified_name(name) => prefix,
            _ => return Some(bad_name(name, at)),
        };
        if self.lost_prefixes.contains(prefix) {
            return None;
        }
        let help = "check its spelling, or add an xmlns declaration for it to the outermost element";
        Some(Fault::ill_formed(at, format!("the prefix {} is not declared", quoted(prefix)), help))
    }
}

fn touching(at: u64) -> Fault {
    let help = "put a space between them; a quote inside a value is &quot;";
    Fault::ill_formed(at, "this tag is malformed: two attributes touch", help)
}

fn malformed(name: &str, at: u64) -> Fault {
    let help = "write it as name=\"value\", with a space before it; a quote inside a value is &quot;";
    Fault::ill_formed(at, format!("the attribute {} is malformed", quoted(name)), help)
}

fn repeated(name: &str, at: u64) -> Fault {
    let message = format!("the attribute {} stands twice in one tag", quoted(name));
    Fault::ill_formed(at, message, "remove one; a property with several values needs elements")
}

pub(super) fn bad_name(name: &str, at: u64) -> Fault {
    let help = "a name begins with a letter and has one colon at most; a \"<\" in text is written &lt;";
    Fault::ill_formed(at, format!("{} is not an XML name", quoted(name)), help)
}
