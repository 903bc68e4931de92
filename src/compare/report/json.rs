//! The report as JSON. Programs rely on it: `docs/diff.md` says what may change.

use super::{Change, Renamed, Report, Section};
use crate::compare::sides::Both;
use crate::turtle::terms::push_string;

impl Report {
    pub fn to_json(&self) -> String {
        let counts = [
            ("terms_added", self.term_count(Change::Added)),
            ("terms_removed", self.term_count(Change::Removed)),
            ("terms_changed", self.term_count(Change::Changed)),
            ("iris_renamed", self.renamed_count()),
            ("triples_added", self.triples.new),
            ("triples_removed", self.triples.old),
        ];
        let report = Json::Object(vec![
            ("same", Json::Bare(self.is_empty().to_string())),
            ("counts", Json::Object(counts.map(|(key, count)| (key, Json::Bare(count.to_string()))).into())),
            ("renames", Json::Array(self.renames.iter().map(rename).collect())),
            ("terms", Json::Array(self.sections.iter().map(term).collect())),
        ]);
        let mut out = String::new();
        report.write(0, &mut out);
        out + "\n"
    }
}

fn rename(Renamed { rename, .. }: &Renamed) -> Json<'_> {
    Json::Object(vec![
        ("namespace", rename.namespace.as_ref().map_or(Json::Null, pair)),
        ("iris", Json::Array(rename.iris.iter().map(pair).collect())),
        ("except", strings(&rename.exceptions)),
    ])
}

fn pair(pair: &Both<String>) -> Json<'_> {
    Json::Object(vec![("old", Json::String(&pair.old)), ("new", Json::String(&pair.new))])
}

fn term(section: &Section) -> Json<'_> {
    Json::Object(vec![
        ("iri", section.iri.as_deref().map_or(Json::Null, Json::String)),
        ("label", section.label.as_deref().map_or(Json::Null, Json::String)),
        ("change", Json::String(section.change.word())),
        ("removed", strings(&section.statements.old)),
        ("added", strings(&section.statements.new)),
    ])
}

fn strings(strings: &[String]) -> Json<'_> {
    Json::Array(strings.iter().map(|text| Json::String(text)).collect())
}

/// So little JSON is not worth a dependency for every user of the library.
enum Json<'a> {
    Null,
    /// A number or a boolean.
    Bare(String),
    String(&'a str),
    Array(Vec<Self>),
    Object(Vec<(&'static str, Self)>),
}

impl Json<'_> {
    fn write(&self, depth: usize, out: &mut String) {
        match self {
            Self::Null => out.push_str("null"),
            Self::Bare(text) => out.push_str(text),
            Self::String(text) => push_string(text, out),
            Self::Array(items) => {
                write_members(['[', ']'], items.iter().map(|item| (None, item)), depth, out)
            }
            Self::Object(members) => {
                write_members(['{', '}'], members.iter().map(|(key, value)| (Some(*key), value)), depth, out);
            }
        }
    }
}

fn write_members<'a>(
    [open, close]: [char; 2],
    members: impl Iterator<Item = (Option<&'a str>, &'a Json<'a>)>,
    depth: usize,
    out: &mut String,
) {
    let indent = "  ".repeat(depth);
    let mut is_empty = true;
    out.push(open);
    for (key, value) in members {
        out.extend([if is_empty { "\n  " } else { ",\n  " }, &indent]);
        if let Some(key) = key {
            out.extend(["\"", key, "\": "]);
        }
        value.write(depth + 1, out);
        is_empty = false;
    }
    if !is_empty {
        out.extend(["\n", &indent]);
    }
    out.push(close);
}
