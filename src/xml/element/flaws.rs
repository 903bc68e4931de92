//! What is wrong with a start tag, and which of its attributes are left out for that.

use super::tag::{RawAttribute, Tag};
use crate::diagnostics::{Fault, quoted};
use crate::xml::chars;

/// The faults of a start tag. They are reported once the tag is known to be one.
#[derive(Debug, Default)]
pub(in crate::xml) struct Flaws {
    /// Each fault, with what was done about it.
    pub faults: Vec<(Fault, &'static str)>,
    /// The names of the attributes that were left out.
    pub left_out: Vec<String>,
}

impl Tag {
    #[inline]
    pub fn has_flaws(&self) -> bool {
        self.flaws.is_some()
    }

    pub fn take_flaws(&mut self) -> Flaws {
        *self.flaws.take().unwrap_or_default()
    }

    #[cold]
    pub(super) fn add_flaw(&mut self, fault: Fault, outcome: &'static str) {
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
    pub(super) fn leave_out(&mut self, name: &str, fault: Option<Fault>) {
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
    pub(super) fn leave_out_attribute(&mut self, attribute: RawAttribute, fault: Fault) {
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

pub(super) fn touching(at: u64) -> Fault {
    let help = "put a space between them; a quote inside a value is &quot;";
    Fault::ill_formed(at, "this tag is malformed: two attributes touch", help)
}

pub(super) fn malformed(name: &str, at: u64) -> Fault {
    let help = "write it as name=\"value\", with a space before it; a quote inside a value is &quot;";
    Fault::ill_formed(at, format!("the attribute {} is malformed", quoted(name)), help)
}

pub(super) fn repeated(name: &str, at: u64) -> Fault {
    let message = format!("the attribute {} stands twice in one tag", quoted(name));
    Fault::ill_formed(at, message, "remove one; a property with several values needs elements")
}

pub(in crate::xml) fn bad_name(name: &str, at: u64) -> Fault {
    let help = "a name begins with a letter and has one colon at most; a \"<\" in text is written &lt;";
    Fault::ill_formed(at, format!("{} is not an XML name", quoted(name)), help)
}
