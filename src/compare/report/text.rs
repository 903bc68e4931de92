//! The report as plain text.

use std::fmt::{self, Display, Formatter};

use super::{Change, Line, Renamed, Report};
use crate::compare::sides::Side;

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

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
