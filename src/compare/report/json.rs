//! The report as JSON. Programs rely on it: `docs/diff.md` says what may change.
//!
//! So little JSON is not worth a dependency for every user of the library.

use super::{Change, Renamed, Report, Section};
use crate::compare::sides::Both;
use crate::turtle::terms::push_string;

impl Report {
    pub fn to_json(&self) -> String {
        object(self.json_members()) + "\n"
    }

    pub(super) fn json_members(&self) -> [(&'static str, String); 4] {
        let counts = [
            ("terms_added", self.term_count(Change::Added)),
            ("terms_removed", self.term_count(Change::Removed)),
            ("terms_changed", self.term_count(Change::Changed)),
            ("iris_renamed", self.renamed_count()),
            ("triples_added", self.triples.new),
            ("triples_removed", self.triples.old),
        ];
        [
            ("same", self.is_empty().to_string()),
            ("counts", object(counts.map(|(key, count)| (key, count.to_string())))),
            ("renames", array(self.renames.iter().map(rename))),
            ("terms", array(self.sections.iter().map(term))),
        ]
    }
}

fn rename(Renamed { rename, .. }: &Renamed) -> String {
    object([
        ("namespace", rename.namespace.as_ref().map_or_else(null, pair)),
        ("iris", array(rename.iris.iter().map(pair))),
        ("except", strings(&rename.exceptions)),
    ])
}

fn pair(pair: &Both<String>) -> String {
    object([("old", string(&pair.old)), ("new", string(&pair.new))])
}

fn term(section: &Section) -> String {
    object([
        ("iri", section.iri.as_deref().map_or_else(null, string)),
        ("label", section.label.as_deref().map_or_else(null, string)),
        ("change", string(section.change.word())),
        ("removed", strings(&section.statements.old)),
        ("added", strings(&section.statements.new)),
    ])
}

pub(super) fn strings(strings: &[String]) -> String {
    array(strings.iter().map(|text| string(text)))
}

pub(super) fn null() -> String {
    "null".to_owned()
}

pub(super) fn string(text: &str) -> String {
    let mut json = String::new();
    push_string(text, &mut json);
    json
}

pub(super) fn array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", indented(items))
}

pub(super) fn object<'a>(members: impl IntoIterator<Item = (&'a str, String)>) -> String {
    format!("{{{}}}", indented(members.into_iter().map(|(key, value)| format!("\"{key}\": {value}"))))
}

/// Each member on a line of its own, one level deeper. No line ends inside a string.
fn indented(members: impl Iterator<Item = String>) -> String {
    let members: Vec<String> = members.map(|member| member.replace('\n', "\n  ")).collect();
    if members.is_empty() { String::new() } else { format!("\n  {}\n", members.join(",\n  ")) }
}
