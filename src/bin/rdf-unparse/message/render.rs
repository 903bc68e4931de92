//! The text of a message. Nothing in it can steer the terminal.
//!
//! Editors and scripts read the first line, `FILE:LINE:COLUMN: error: …`, and the `help:` lines, so
//! those have a fixed form. The source line between them is drawn by annotate-snippets.

use std::fmt::{self, Display};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use rdf_unparse::Location;

use super::{Kind, Message, Parts};

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { kind, file, location, text, help, lossy_help, .. } = &*self.0;
        if let Some(file) = file {
            write!(f, "{}:", printable(file))?;
            if let Some(location) = location {
                write!(f, "{}:{}:", location.line(), location.column())?;
            }
            f.write_str(" ")?;
        }
        if *kind == Kind::Warning {
            return writeln!(f, "warning: {}", printable(text));
        }
        writeln!(f, "error: {}", printable(text))?;
        if let Some(excerpt) = location.as_ref().and_then(excerpt) {
            writeln!(f, "{excerpt}")?;
        }
        for line in help.iter().map(String::as_str).chain(*lossy_help) {
            writeln!(f, "  help: {}", printable(line))?;
        }
        Ok(())
    }
}

/// The source line with a caret under the place, unless the line is empty.
fn excerpt(location: &Location) -> Option<String> {
    /// The library has shortened the line already, so the renderer need not.
    const WIDTH: usize = 1000;

    let (before, after) = location.source_line();
    let (before, after) = (printable_source(before), printable_source(after.trim_end()));
    let line = [before.as_str(), after.as_str()].concat();
    if line.is_empty() {
        return None;
    }
    let caret = AnnotationKind::Primary.span(before.len()..before.len());
    let snippet = Snippet::source(line).line_start(location.line() as usize).annotation(caret);
    let report = [Group::with_level(Level::ERROR).element(snippet)];
    Some(Renderer::plain().term_width(WIDTH).render(&report))
}

/// The text on one line, and without control characters.
pub fn printable(text: &str) -> String {
    printable_source(text).replace('\t', " ")
}

/// As [`printable`], but tabs are left for the renderer to widen.
fn printable_source(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => c,
        '\r' | '\n' => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}

/// Lines of terms, with each control character in the escape that N-Triples and JSON share.
pub fn escaped(report: &str) -> String {
    let mut text = String::with_capacity(report.len());
    for c in report.chars() {
        if c.is_control() && c != '\n' {
            text += &format!("\\u{:04X}", u32::from(c));
        } else {
            text.push(c);
        }
    }
    text
}
