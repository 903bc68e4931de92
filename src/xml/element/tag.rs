//! A start tag taken apart: names checked and resolved, values normalised, defaults added.

use foldhash::HashSet;

use super::namespaces::{Binding, Namespaces};
use super::{Element, Outline, name};
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use crate::model::vocab;
use crate::util::Span;
use crate::util::bytes::has_byte;
use crate::xml::chars;
use crate::xml::dtd::AttributeList;
use crate::xml::entities::{self, Entities};
use crate::xml::token::{Scan, StartTag, attribute_value, scan_name, skip_space};

#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub name: Span,
    /// Where the local part begins in the name.
    pub local: usize,
    pub binding: usize,
    pub value: Span,
    pub at: u64,
}

impl Slot {
    /// The local name and the namespace.
    #[inline]
    fn expanded_name<'a>(&self, text: &'a str, bindings: &'a [Binding]) -> (&'a str, &'a str) {
        (&self.name.of(text)[self.local..], &bindings[self.binding].namespace)
    }

    /// The prefix that this attribute declares, if it is a namespace declaration.
    #[inline]
    fn declared_prefix<'a>(&self, text: &'a str) -> Option<&'a str> {
        let rest = self.name.of(text).strip_prefix("xmlns")?;
        if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':') }
    }
}

/// The buffers of the start tag being read. They are reused from tag to tag.
#[derive(Debug, Default)]
pub(in crate::xml) struct Tag {
    pub(super) text: String,
    pub(super) slots: Vec<Slot>,
    /// Each entity in a value, with the offset of its attribute.
    pub entities_used: Vec<(usize, u64)>,
    pub(super) declares_by_entity: bool,
    flaws: Option<Box<Flaws>>,
    /// The prefixes whose declarations were left out. Their uses are no new faults.
    lost_prefixes: HashSet<String>,
}

/// What is wrong with a start tag. It is reported once the tag is known to be one.
#[derive(Debug, Default)]
pub(in crate::xml) struct Flaws {
    /// Each fault, with what was done about it.
    pub faults: Vec<(Fault, &'static str)>,
    /// The names of the attributes that were left out.
    pub left_out: Vec<String>,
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
        self.flaws = None;
        if attributes.is_empty() {
            return Ok(());
        }
        self.text.push_str(attributes);
        let bytes = attributes.as_bytes();
        let mut done = 0;
        loop {
            let start = skip_space(bytes, done);
            if start == bytes.len() {
                return Ok(());
            }
            let (at, scan) = (offset(start), scan_name(&bytes[start..]));
            let name = Span { start, end: start + scan.length };
            let value = match attribute_value(bytes, name.end) {
                Ok(value) if bytes.get(value.end + 1).is_none_or(|&b| b <= b' ') => value,
                Ok(value) if begins_attribute(bytes, value.end + 1) => {
                    let help = "put a space between them; a quote inside a value is &quot;";
                    let fault = Fault::ill_formed(
                        offset(value.end + 1),
                        "this tag is malformed: two attributes touch",
                        help,
                    );
                    self.flaws.get_or_insert_default().faults.push((fault, "both were read"));
                    value
                }
                _ => {
                    self.leave_out(name.of(attributes), Some(malformed(name.of(attributes), at)));
                    done = next_attribute(bytes, name.end.max(start + 1));
                    continue;
                }
            };
            done = value.end + 1;
            if !is_name(name.of(attributes), scan) {
                self.leave_out(name.of(attributes), Some(bad_name(name.of(attributes), at)));
                continue;
            }
            self.slots.push(Slot { name, local: scan.local, binding: Namespaces::NONE, value, at });
            if has_byte(value.of(attributes), entities::is_special_in_value) {
                self.normalise_last(value.of(attributes), offset(value.start), entities, faults)?;
            }
        }
    }

    #[inline]
    pub fn outline<'a>(&'a self, tag: StartTag<'a>) -> Outline<'a> {
        Outline { qualified: tag.name(), tag: self }
    }

    pub fn has_attributes(&self) -> bool {
        !self.slots.is_empty()
    }

    #[inline]
    pub fn has_flaws(&self) -> bool {
        self.flaws.is_some()
    }

    pub fn take_flaws(&mut self) -> Flaws {
        *self.flaws.take().unwrap_or_default()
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
        let flaws = self.flaws.get_or_insert_default();
        flaws.faults.extend(fault.map(|fault| (fault, outcome)));
        flaws.left_out.push(name.to_owned());
    }

    /// Leaves out the attribute in this slot.
    #[cold]
    fn leave_out_slot(&mut self, slot: Slot, fault: Fault) {
        let name = slot.name.of(&self.text).to_owned();
        self.leave_out(&name, Some(fault));
    }

    /// Takes the prefix of this name as reported, so that its other uses are left out without a fault.
    pub fn lose_prefix_of(&mut self, name: &str) {
        self.lost_prefixes.extend(name.split_once(':').map(|(prefix, _)| prefix.to_owned()));
    }

    /// Why a name cannot be resolved, unless that has been reported.
    pub fn name_fault(&self, name: &str, at: u64) -> Option<Fault> {
        let Some((prefix, _)) = name.split_once(':').filter(|_| chars::is_qualified_name(name)) else {
            return Some(bad_name(name, at));
        };
        let help = "check its spelling, or add an xmlns declaration for it to the outermost element";
        (!self.lost_prefixes.contains(prefix))
            .then(|| Fault::ill_formed(at, format!("the prefix {} is not declared", quoted(prefix)), help))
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
        let normalised = entities.normalise(
            raw,
            at,
            &mut self.text,
            |entity| self.entities_used.push((entity, slot.at)),
            faults,
        );
        if let Err(fault) = normalised {
            if fault.error.kind() != ProblemKind::NotWellFormed {
                return Err(fault);
            }
            let slot = *slot;
            self.slots.pop();
            self.leave_out_slot(slot, fault);
            return Ok(());
        }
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
        let given: HashSet<String> =
            self.slots.iter().map(|slot| slot.name.of(&self.text).to_owned()).collect();
        for (name, value) in list.defaults.iter().filter(|(name, _)| !given.contains(name)) {
            entities.charge((name.len() + value.len() + size_of::<Slot>()) as u64, at)?;
            let scan = scan_name(name.as_bytes());
            if !is_name(name, scan) {
                self.leave_out(name, Some(bad_name(name, at)));
                continue;
            }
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

    /// Binds the tag's namespace declarations, then resolves the names of its other attributes.
    #[inline]
    pub fn resolve(&mut self, namespaces: &mut Namespaces) {
        if self.slots.is_empty() {
            return;
        }
        if self.slots.iter().any(|slot| slot.declared_prefix(&self.text).is_some()) {
            self.bind(namespaces);
        }
        let mut are_declared = true;
        for slot in self.slots.iter_mut().filter(|slot| slot.local > 0) {
            match namespaces.find(&slot.name.of(&self.text)[..slot.local - 1]) {
                Some(binding) => slot.binding = binding,
                None => are_declared = false,
            }
        }
        if !are_declared || (self.slots.len() > 1 && self.has_repeat(&namespaces.bindings)) {
            self.leave_out_undeclared_and_repeated(&namespaces.bindings);
        }
    }

    #[inline]
    fn has_repeat(&self, bindings: &[Binding]) -> bool {
        /// Up to this many attributes, comparing each pair is faster than hashing.
        const FEW: usize = 8;
        let key = |slot: &Slot| slot.expanded_name(&self.text, bindings);
        if self.slots.len() <= FEW {
            let mut slots = self.slots.iter().enumerate();
            slots.any(|(index, slot)| self.slots[..index].iter().any(|earlier| key(earlier) == key(slot)))
        } else {
            let mut seen = HashSet::default();
            self.slots.iter().any(|slot| !seen.insert(key(slot)))
        }
    }

    #[cold]
    fn leave_out_undeclared_and_repeated(&mut self, bindings: &[Binding]) {
        let (text, mut seen) = (self.text.clone(), HashSet::default());
        for slot in std::mem::take(&mut self.slots) {
            let name = slot.name.of(&text);
            if slot.local > 0 && slot.binding == Namespaces::NONE {
                self.leave_out(name, self.name_fault(name, slot.at));
            } else if seen.insert(slot.expanded_name(&text, bindings)) {
                self.slots.push(slot);
            } else {
                self.leave_out(name, Some(repeated(name, slot.at)));
            }
        }
    }

    /// Moves the namespace declarations from the attributes to the bindings.
    fn bind(&mut self, namespaces: &mut Namespaces) {
        let inherited_bindings = namespaces.bindings.len();
        for index in 0..self.slots.len() {
            let slot = self.slots[index];
            let Some(prefix) = slot.declared_prefix(&self.text) else { continue };
            let namespace = slot.value.of(&self.text);
            if namespaces.find(prefix).is_some_and(|index| index >= inherited_bindings) {
                self.leave_out_slot(slot, repeated(slot.name.of(&self.text), slot.at));
            } else if let Err(fault) = check_declaration(prefix, namespace, slot.at) {
                self.leave_out_slot(slot, fault);
            } else {
                namespaces.bind(prefix, namespace);
            }
        }
        self.slots.retain(|slot| slot.declared_prefix(&self.text).is_none());
    }

    /// The element of this tag, if its name can be resolved.
    #[inline]
    pub fn element<'a>(
        &'a self,
        tag: StartTag<'a>,
        at: u64,
        namespaces: &'a Namespaces,
        inherited_bindings: usize,
    ) -> Option<Element<'a>> {
        let (qualified, local, bindings) = (tag.name(), tag.scan.local, &namespaces.bindings);
        if !is_name(qualified, tag.scan) {
            return None;
        }
        let name = name(qualified, local, &bindings[namespaces.find(&qualified[..local.saturating_sub(1)])?]);
        Some(Element { name, at, tag: self, bindings, inherited_bindings })
    }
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

#[inline]
fn is_name(name: &str, scan: Scan) -> bool {
    scan.is_checked || chars::is_qualified_name(name)
}

fn malformed(name: &str, at: u64) -> Fault {
    let help = "write it as name=\"value\", with a space before it; a quote inside a value is &quot;";
    Fault::ill_formed(at, format!("the attribute {} is malformed", quoted(name)), help)
}

fn repeated(name: &str, at: u64) -> Fault {
    let message = format!("the attribute {} stands twice in one tag", quoted(name));
    Fault::ill_formed(at, message, "remove one; a property with several values needs elements")
}

pub(in crate::xml) fn bad_name(name: &str, at: u64) -> Fault {
    let help = "a name begins with a letter and has one colon at most; a \"<\" in text is written &lt;";
    Fault::ill_formed(at, format!("{} is not an XML name", quoted(name)), help)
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
