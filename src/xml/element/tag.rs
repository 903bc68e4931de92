//! A start tag taken apart: names checked, values normalised, defaults added.

use foldhash::HashSet;

use super::flaws::{Flaws, bad_name, malformed, touching};
use super::{Namespaces, Outline};
use crate::diagnostics::{Fault, Faults, ProblemKind};
use crate::util::Span;
use crate::util::bytes::has_byte;
use crate::xml::chars;
use crate::xml::dtd::AttributeList;
use crate::xml::entities::{self, Entities, EntityId};
use crate::xml::token::{StartTag, attribute_value, scan_name, skip_space};

/// An attribute, as pieces of its tag's text.
#[derive(Clone, Copy, Debug)]
pub(super) struct RawAttribute {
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
pub(in crate::xml) struct EntityUse {
    pub entity: EntityId,
    pub at: u64,
}

/// The buffers of the start tag being read. They are reused from tag to tag.
#[derive(Debug, Default)]
pub(in crate::xml) struct Tag {
    /// The attributes as written, and after them the values that normalisation changed.
    pub(super) text: String,
    pub(super) attributes: Vec<RawAttribute>,
    pub entities_used: Vec<EntityUse>,
    pub(super) declares_by_entity: bool,
    pub(super) flaws: Option<Box<Flaws>>,
    /// The prefixes whose declarations were left out. Their uses are no new faults.
    pub(super) lost_prefixes: HashSet<String>,
}

impl Tag {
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
    pub fn outline<'a>(&'a self, tag: StartTag<'a>) -> Outline<'a> {
        Outline { qualified: tag.name(), tag: self }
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
