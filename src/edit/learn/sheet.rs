//! A profile while it is written down, as TOML that a person can read.

use std::fmt::{Display, Write};

use crate::diagnostics::checked_iri;
use crate::model::vocab::rdf;
use crate::profile::{Profile, Rule, well_known_prefixes};
use crate::util::IndexMap;
use crate::xml::chars;

/// A profile's lists are searched from their beginning, so they stay short.
const LONGEST_LIST: usize = 512;
const WIDTH: usize = 100;

/// In a list, all that it does not name.
pub(super) const REST: &str = "*";

/// The sections, in the order in which they are written.
const SECTIONS: [&str; 12] = [
    "prefixes",
    "entities",
    "rules",
    "roots",
    "nodes",
    "nodes.nest-under-for",
    "properties",
    "properties.order-for",
    "attributes",
    "names",
    "wrapper",
    "layout",
];

pub(super) struct Sheet<'a> {
    /// What the profile extends. It says only what differs.
    pub default: Profile,
    /// For each prefix, its namespace.
    prefixes: IndexMap<&'a str, &'a str>,
    sections: IndexMap<&'static str, String>,
}

impl<'a> Sheet<'a> {
    pub fn new(own_prefixes: &[(&'a str, &'a str)]) -> Self {
        let sections = SECTIONS.into_iter().map(|name| (name, String::new())).collect();
        let mut sheet = Self { default: Profile::default(), prefixes: IndexMap::default(), sections };
        for &(name, namespace) in own_prefixes {
            sheet.text("prefixes", name, namespace);
        }
        for (name, namespace) in own_prefixes.iter().copied().chain(well_known_prefixes()) {
            sheet.prefixes.entry(name).or_insert(namespace);
        }
        sheet
    }

    /// `value` is TOML.
    pub fn set(&mut self, section: &'static str, key: &str, value: impl Display) {
        let is_bare = key.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'));
        let key = if is_bare { key.to_owned() } else { string(key) };
        self.line(section, &key, value);
    }

    fn line(&mut self, section: &'static str, key: &str, value: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.sections.entry(section).or_default(), "{key} = {value}");
    }

    pub fn text(&mut self, section: &'static str, key: &str, text: &str) {
        self.set(section, key, string(text));
    }

    pub fn texts(&mut self, section: &'static str, key: &str, texts: &[&str]) {
        self.set(section, key, array(key, texts.iter().copied().map(string).collect()));
    }

    /// A list of types or properties. It may be empty, to take back the default one.
    pub fn names<'n>(&mut self, section: &'static str, key: &str, iris: impl IntoIterator<Item = &'n str>) {
        self.set(section, key, array(key, self.list(iris)));
    }

    pub fn names_if_any<'n>(
        &mut self,
        section: &'static str,
        key: &str,
        iris: impl IntoIterator<Item = &'n str>,
    ) {
        let names = self.list(iris);
        if !names.is_empty() {
            self.set(section, key, array(key, names));
        }
    }

    /// A list of properties for one type.
    pub fn names_for<'n>(
        &mut self,
        section: &'static str,
        class: &str,
        iris: impl IntoIterator<Item = &'n str>,
    ) {
        if let Some(key) = self.name(class) {
            self.names_if_any(section, &key, iris);
        }
    }

    pub fn rule(&mut self, rule: Rule, is_on: bool) {
        if is_on != self.default.switch(rule).is_on {
            self.set("rules", rule.name(), is_on);
        }
    }

    /// A rule with the types for which it is the other way.
    pub fn rule_but_for<'n>(&mut self, rule: Rule, is_on: bool, types: impl IntoIterator<Item = &'n str>) {
        let types = self.list(types);
        if types.is_empty() {
            return self.rule(rule, is_on);
        }
        let key = format!("{rule}.{}", if is_on { "off-for" } else { "on-for" });
        self.line("rules", &format!("{rule}.on"), is_on);
        self.line("rules", &key, array(&key, types));
    }

    fn list<'n>(&self, iris: impl IntoIterator<Item = &'n str>) -> Vec<String> {
        iris.into_iter()
            .filter_map(|iri| self.name(iri))
            .take(LONGEST_LIST)
            .map(|name| string(&name))
            .collect()
    }

    /// How a profile names an IRI, if it can. The beginning of `rdf:_1` stands for all members.
    fn name(&self, iri: &str) -> Option<String> {
        if iri == REST {
            return Some(REST.to_owned());
        }
        if iri.ends_with('*') || checked_iri("", iri).is_err() {
            return None;
        }
        let wildcard = if iri == rdf::MEMBER_PREFIX { "*" } else { "" };
        let prefixed = self.prefixes.iter().find_map(|(prefix, namespace)| {
            let local = iri.strip_prefix(namespace).filter(|local| chars::is_ncname(local))?;
            Some(format!("{prefix}:{local}{wildcard}"))
        });
        Some(prefixed.unwrap_or_else(|| format!("<{iri}{wildcard}>")))
    }

    pub fn finish(self) -> String {
        let mut text = String::from("description = \"The shape of a sample\"\n");
        for (name, lines) in self.sections.iter().filter(|(_, lines)| !lines.is_empty()) {
            text += &format!("\n[{name}]\n{lines}");
        }
        text
    }
}

/// On the line of its key if it fits there, and else on lines of its own.
fn array(key: &str, items: Vec<String>) -> String {
    let inline = format!("[{}]", items.join(", "));
    if key.len() + " = ".len() + inline.len() <= WIDTH {
        return inline;
    }
    let (mut text, mut width) = (String::from("["), WIDTH);
    for item in items {
        if width + item.len() + ", ".len() > WIDTH {
            text += "\n   ";
            width = 3;
        }
        text += &format!(" {item},");
        width += item.len() + ", ".len();
    }
    text + "\n]"
}

fn string(text: &str) -> String {
    let mut string = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => string.extend(['\\', c]),
            _ if c.is_control() || c == '\u{FEFF}' => string += &format!("\\u{:04X}", u32::from(c)),
            _ => string.push(c),
        }
    }
    string + "\""
}
