//! The exit status, standard output, and the messages on standard error. No message can steer the terminal.
//!
//! Editors and scripts read the first line, `FILE:LINE:COLUMN: error: …`, and the `help:` lines, so
//! those have a fixed form. The source line between them is drawn by annotate-snippets.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Read, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::progress;
use crate::Location;
use crate::api::{self, Kind, Mention, Message, Original, Result, disk};

/// How a run ends. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// The answer to the question that the command asks is no.
    No = 1,
    Failed = 2,
}

/// Prints a line to standard error.
pub fn say(line: &str) {
    // If standard error is gone, there is nobody left to tell.
    let _ = progress::suspend(|| io::stderr().write_all(format!("{line}\n").as_bytes()));
}

pub fn tell(message: &Message) {
    say(message.to_string().trim_end());
}

pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = StandardOutput::new();
    out.write_all(text.as_ref())?;
    Ok(out.flush()?)
}

/// As [`disk::rewrite`]. What came from standard input goes to standard output.
pub fn rewrite(original: &Original, new: impl Read) -> Result<()> {
    const BUFFER: usize = 64 << 10;
    if !original.file.is_standard_input() {
        return disk::rewrite(original, new);
    }
    let fill =
        |out: &mut dyn Write| Ok(io::copy(&mut io::BufReader::with_capacity(BUFFER, new), out).map(drop)?);
    api::compressed(&mut StandardOutput::new(), original.compression, fill)
        .map_err(|error| original.file.message(error))
}

/// For output that gives an answer. The answer stands even if nobody reads on, so a closed pipe is no error.
pub fn unless_pipe_is_closed(result: Result<()>) -> Result<()> {
    match result {
        Err(message) if message.is_closed_pipe() => Ok(()),
        _ => result,
    }
}

pub struct StandardOutput {
    lock: io::StdoutLock<'static>,
    /// On a terminal, the progress bar gives way to the first output.
    must_clear_progress: bool,
}

impl StandardOutput {
    pub fn new() -> Self {
        Self { lock: io::stdout().lock(), must_clear_progress: io::stdout().is_terminal() }
    }
}

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.must_clear_progress {
            self.must_clear_progress = false;
            progress::finish();
        }
        self.lock.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock.flush()
    }
}

pub fn as_flag(mention: Mention) -> String {
    match mention {
        Mention::Name(name) | Mention::Switch(name) => format!("--{name}"),
        Mention::Value(name, value) | Mention::Placeholder(name, value) => format!("--{name} {value}"),
        Mention::Pair(name, key, value) => format!("--{name} {key}={value}"),
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, file, location) = (self.0.kind, &self.0.file, &self.0.location);
        let text = &self.0.text.spelt(as_flag);
        if let Some(file) = file {
            write!(f, "{}:", printable(file))?;
            if let Some(location) = location {
                write!(f, "{}:{}:", location.line(), location.column())?;
            }
            f.write_str(" ")?;
        }
        if kind == Kind::Warning {
            return writeln!(f, "warning: {}", printable(text));
        }
        writeln!(f, "error: {}", printable(text))?;
        if let Some(excerpt) = location.as_ref().and_then(excerpt) {
            writeln!(f, "{excerpt}")?;
        }
        for line in self.advice() {
            writeln!(f, "  help: {}", printable(&line.spelt(as_flag)))?;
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
