//! A start tag taken apart: names checked and resolved, values normalised, defaults added.

use super::chars;
use super::dtd::AttributeList;
use super::entities::{self, Entities};
use super::faults::{Fault, Faults};
use super::namespaces::{Binding, Namespaces};
use super::token::{Scan, scan_name};
use crate::bytes::has_byte;
use crate::problem::quoted;
use crate::{span::Span, vocab};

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
        self.tag.slots.iter().map(move |slot| Attribute {
            name: name(slot.name.of(text), slot.local, &bindings[slot.binding]),
            value: slot.value.of(text),
            at: slot.at,
        })
    }

    /// The prefixes that this element declares, each with its namespace.
    pub fn declarations(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        self.bindings[self.inherited_bindings..].iter().map(Binding::pair)
    }

    /// The declarations of the element's ancestors, outermost first.
    pub fn inherited_declarations(&self) -> impl DoubleEndedIterator<Item = (&'a str, &'a str)> + use<'a> {
        self.bindings[..self.inherited_bindings].iter().map(Binding::pair)
    }

    /// Whether an entity stands in one of this element's namespace declarations, or its base.
    pub fn declares_by_entity(&self) -> bool {
        self.tag.declares_by_entity
    }
}

impl Binding {
    fn pair(&self) -> (&str, &str) {
        (&self.prefix, &self.namespace)
    }
}

#[inline]
fn name<'a>(qualified: &'a str, local: usize, binding: &'a Binding) -> Name<'a> {
    Name { qualified, local: &qualified[local..], namespace: &binding.namespace, is_iri: binding.is_iri }
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    name: Span,
    /// Where the local part begins in the name.
    local: usize,
    binding: usize,
    value: Span,
    at: u64,
}

/// The buffers of the start tag being read. They are reused from tag to tag.
#[derive(Debug, Default)]
pub(super) struct Tag {
    text: String,
    slots: Vec<Slot>,
    /// Each entity in a value, with the offset of its attribute.
    pub entities_used: Vec<(usize, u64)>,
    declares_by_entity: bool,
}

impl Tag {
    /// Reads all that follows an element's name. `offset` gives the place of each of its bytes.
    #[inline]
    pub fn read(
        &mut self,
        attributes: &str,
        offset: impl Fn(usize) -> u64,
        entities: &mut Entities,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        self.text.clear();
        self.slots.clear();
        self.entities_used.clear();
        self.declares_by_entity = false;
        if attributes.is_empty() {
            return Ok(());
        }
        self.text.push_str(attributes);
        let bytes = attributes.as_bytes();
        let skip_space = |from: usize| from + bytes[from..].iter().take_while(|&&b| b <= b' ').count();
        let mut done = 0;
        loop {
            let start = skip_space(done);
            if start == bytes.len() {
                return Ok(());
            }
            let scan = scan_name(&bytes[start..]);
            let name = Span { start, end: start + scan.length };
            let equals = skip_space(name.end);
            let quote = if bytes.get(equals) == Some(&b'=') { skip_space(equals + 1) } else { bytes.len() };
            let length = match &bytes[quote..] {
                [mark @ (b'"' | b'\''), rest @ ..] if start > done => memchr::memchr(*mark, rest),
                _ => None,
            };
            let Some(length) = length else {
                let help =
                    "write it as name=\"value\", with a space before it; a quote inside a value is &quot;";
                return Err(Fault::ill_formed(
                    offset(start),
                    format!("the attribute {} is malformed", quoted(name.of(attributes))),
                    help,
                ));
            };
            check_name(name.of(attributes), scan, offset(start))?;
            let value = Span { start: quote + 1, end: quote + 1 + length };
            self.slots.push(Slot {
                name,
                local: scan.local,
                binding: Namespaces::NONE,
                value,
                at: offset(start),
            });
            if has_byte(value.of(attributes), entities::is_special_in_value) {
                self.normalise_last(value.of(attributes), offset(value.start), entities, faults)?;
            }
            done = value.end + 1;
        }
    }

    /// Gives the last attribute the normalised form of `raw` as its value.
    fn normalise_last(
        &mut self,
        raw: &str,
        at: u64,
        entities: &mut Entities,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let Some(slot) = self.slots.last_mut() else { return Ok(()) };
        let (start, used) = (self.text.len(), self.entities_used.len());
        entities.normalise(
            raw,
            at,
            &mut self.text,
            |entity| self.entities_used.push((entity, slot.at)),
            faults,
        )?;
        slot.value = Span::since(start, &self.text);
        let name = slot.name.of(&self.text);
        self.declares_by_entity |=
            self.entities_used.len() > used && (name.starts_with("xmlns") || name == "xml:base");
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
        let given: foldhash::HashSet<String> =
            self.slots.iter().map(|slot| slot.name.of(&self.text).to_owned()).collect();
        for (name, value) in list.defaults.iter().filter(|(name, _)| !given.contains(name)) {
            entities.charge((name.len() + value.len() + size_of::<Slot>()) as u64, at)?;
            let scan = scan_name(name.as_bytes());
            check_name(name, scan, at)?;
            let name = Span::push(&mut self.text, name);
            self.slots.push(Slot {
                name,
                local: scan.local,
                binding: Namespaces::NONE,
                value: Span::default(),
                at,
            });
            self.normalise_last(value, at, entities, faults)?;
        }
        for slot in &mut self.slots {
            if list.tokenised.contains(slot.name.of(&self.text)) {
                let tokens: Vec<&str> =
                    slot.value.of(&self.text).split(' ').filter(|token| !token.is_empty()).collect();
                let collapsed = tokens.join(" ");
                slot.value = Span::push(&mut self.text, &collapsed);
            }
        }
        Ok(())
    }

    /// Binds the tag's namespace declarations, then resolves its names.
    #[inline]
    pub fn resolve<'a>(
        &'a mut self,
        qualified: &'a str,
        scan: Scan,
        at: u64,
        namespaces: &'a mut Namespaces,
    ) -> Result<Element<'a>, Fault> {
        let inherited_bindings = namespaces.bindings.len();
        let text = self.text.as_str();
        let is_declaration = |slot: &Slot| {
            matches!((slot.name.of(text).strip_prefix("xmlns"), slot.local), (Some(""), _) | (Some(_), 6))
        };
        for slot in self.slots.iter().filter(|slot| is_declaration(slot)) {
            let prefix = if slot.local == 0 { "" } else { &slot.name.of(text)[slot.local..] };
            if namespaces.find(prefix).is_some_and(|index| index >= inherited_bindings) {
                return Err(repeated(slot, text));
            }
            check_declaration(prefix, slot.value.of(text), slot.at)?;
            namespaces.bind(prefix, slot.value.of(text));
        }
        if namespaces.bindings.len() > inherited_bindings {
            self.slots.retain(|slot| !is_declaration(slot));
        }
        for slot in self.slots.iter_mut().filter(|slot| slot.local > 0) {
            slot.binding = find(namespaces, slot.name.of(text), slot.local, slot.at)?;
        }
        if self.slots.len() > 1 {
            self.check_distinct(&namespaces.bindings)?;
        }
        check_name(qualified, scan, at)?;
        let local = scan.local;
        let name = name(qualified, local, &namespaces.bindings[find(namespaces, qualified, local, at)?]);
        Ok(Element { name, at, tag: self, bindings: &namespaces.bindings, inherited_bindings })
    }

    #[inline]
    fn check_distinct(&self, bindings: &[Binding]) -> Result<(), Fault> {
        const FEW: usize = 8;
        let key = |slot: &Slot| {
            (&slot.name.of(&self.text)[slot.local..], bindings[slot.binding].namespace.as_str())
        };
        let twice = if self.slots.len() <= FEW {
            let is_repeat = |&(index, slot): &(usize, &Slot)| {
                self.slots[..index].iter().any(|earlier| key(earlier) == key(slot))
            };
            self.slots.iter().enumerate().find(is_repeat).map(|(_, slot)| slot)
        } else {
            let mut seen = foldhash::HashSet::default();
            self.slots.iter().find(|slot| !seen.insert(key(slot)))
        };
        twice.map_or(Ok(()), |slot| Err(repeated(slot, &self.text)))
    }
}

fn repeated(slot: &Slot, text: &str) -> Fault {
    let message = format!("the attribute {} stands twice in one tag", quoted(slot.name.of(text)));
    Fault::ill_formed(slot.at, message, "remove one; a property with several values needs elements")
}

#[inline]
fn check_name(name: &str, Scan { local, is_checked, .. }: Scan, at: u64) -> Result<(), Fault> {
    if is_checked
        || (chars::is_ncname(&name[local..]) && (local == 0 || chars::is_ncname(&name[..local - 1])))
    {
        return Ok(());
    }
    let help = "a name begins with a letter and has one colon at most; a \"<\" in text is written &lt;";
    Err(Fault::ill_formed(at, format!("{} is not an XML name", quoted(name)), help))
}

#[inline]
fn find(namespaces: &Namespaces, name: &str, local: usize, at: u64) -> Result<usize, Fault> {
    let prefix = &name[..local.saturating_sub(1)];
    namespaces.find(prefix).ok_or_else(|| {
        let help = "check its spelling, or add an xmlns declaration for it to the outermost element";
        Fault::ill_formed(at, format!("the prefix {} is not declared", quoted(prefix)), help)
    })
}

fn check_declaration(prefix: &str, namespace: &str, at: u64) -> Result<(), Fault> {
    let message =
        if prefix == "xmlns" || namespace == vocab::XMLNS || (prefix == "xml") != (namespace == vocab::XML) {
            "this declaration rebinds a prefix or namespace that XML reserves"
        } else if namespace.is_empty() && !prefix.is_empty() {
            "this prefix is bound to no namespace"
        } else {
            return Ok(());
        };
    Err(Fault::ill_formed(at, message, "correct or remove the declaration"))
}
