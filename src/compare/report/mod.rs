//! What a reviewer is told, and its three renderings.
//!
//! Each string in here that is for a person has been escaped as Turtle. So it is one line, and has no
//! control character.

use std::fmt::{self, Display, Formatter};

use super::renames::Rename;
use super::sides::{Both, Side};
use crate::util::counted;

mod json;

#[derive(Clone, Debug, Default)]
pub(super) struct Report {
    pub renames: Vec<Renamed>,
    pub sections: Vec<Section>,
    /// How many triples each side has alone, before any renaming.
    pub triples: Both<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Renamed {
    pub rename: Rename,
    /// The IRI or the namespace, for a person.
    pub names: Both<String>,
    /// The exceptions, for a person.
    pub exceptions: Vec<String>,
}

/// The changes to one term, or to blank nodes that belong to no single term.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub iri: Option<String>,
    pub label: Option<String>,
    pub change: Change,
    /// For a person.
    pub title: String,
    pub lines: Vec<Line>,
    /// The statements that each side has alone, for a program.
    pub statements: Both<Vec<String>>,
}

impl Section {
    /// The terms come first, by their kind of change.
    pub fn sort_key(&self) -> impl Ord {
        (self.iri.is_none(), self.change, &self.iri, &self.title)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Added,
    Removed,
    Changed,
}

impl Change {
    fn word(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Line {
    Only(Side, String),
    Unchanged(String),
    /// In place of this many unchanged lines.
    Skipped(usize),
}

impl Report {
    pub fn is_empty(&self) -> bool {
        self.renames.is_empty() && self.sections.is_empty()
    }

    pub fn term_count(&self, change: Change) -> usize {
        self.sections.iter().filter(|section| section.iri.is_some() && section.change == change).count()
    }

    pub fn renamed_count(&self) -> usize {
        self.renames.iter().map(|renamed| renamed.rename.iris.len()).sum()
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return Ok(());
        }
        for renamed in &self.renames {
            writeln!(f, "{}", renamed.line(str::to_owned))?;
        }
        if !self.renames.is_empty() {
            writeln!(f)?;
        }
        for section in &self.sections {
            writeln!(f, "{} {}", section.change.word(), section.title)?;
            for line in &section.lines {
                writeln!(f, "{line}")?;
            }
            writeln!(f)?;
        }
        writeln!(f, "{}", self.summary())
    }
}

impl Display for Line {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Only(Side::Old, text) => write!(f, "-   {text}"),
            Self::Only(Side::New, text) => write!(f, "+   {text}"),
            Self::Unchanged(text) => write!(f, "    {text}"),
            Self::Skipped(count) => write!(f, "    … {count} unchanged lines"),
        }
    }
}

impl Report {
    pub(super) fn summary(&self) -> String {
        let renamed = match self.renamed_count() {
            0 => String::new(),
            count => format!(", {count} renamed"),
        };
        format!(
            "{} added, {} removed, {} changed{renamed} ({} added, {} removed)",
            counted(self.term_count(Change::Added), "term"),
            self.term_count(Change::Removed),
            self.term_count(Change::Changed),
            counted(self.triples.new, "triple"),
            self.triples.old,
        )
    }
}

impl Renamed {
    /// `quote` is applied to all that comes from the files.
    pub(super) fn line(&self, quote: impl Fn(&str) -> String) -> String {
        let (old, new) = (quote(&self.names.old), quote(&self.names.new));
        if self.rename.namespace.is_none() {
            return format!("renamed {old} to {new}");
        }
        let mut line =
            format!("renamed the namespace {old} to {new} ({})", counted(self.rename.iris.len(), "IRI"));
        if !self.exceptions.is_empty() {
            line += &format!(", except {}", quote(&self.exceptions.join(", ")));
        }
        line
    }
}

impl Report {
    /// CommonMark. All that comes from the files stands in code, where nothing is markup, a link or a mention.
    pub fn to_markdown(&self) -> String {
        if self.is_empty() {
            return "The graphs are the same.\n".to_owned();
        }
        let mut out = format!("**{}**\n", self.summary());
        if !self.renames.is_empty() {
            out.push('\n');
        }
        for renamed in &self.renames {
            out += &format!("- {}\n", renamed.line(code_span));
        }
        for section in &self.sections {
            let lines: String = section.lines.iter().map(|line| format!("{line}\n")).collect();
            let fence = "`".repeat(most_backticks(&lines).max(2) + 1);
            out += &format!("\n#### {} {}\n\n", section.change.word(), code_span(&section.title));
            out += &format!("{fence}diff\n{lines}{fence}\n");
        }
        out
    }
}

/// The text is one line, and neither begins nor ends with a backtick.
fn code_span(text: &str) -> String {
    let delimiter = "`".repeat(most_backticks(text) + 1);
    format!("{delimiter}{text}{delimiter}")
}

/// The length of the longest run.
fn most_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
