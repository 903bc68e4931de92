//! `check`: every problem of each file, in one streaming pass. Several files are checked at a time.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::arguments::{Check, Verbosity, or_standard_input};
use super::terminal::{self, Status, printable, tell};
use super::{progress, walk};
use crate::api::{self, Kind, Message, Result, counted, threads};
use crate::{AnyParser, Compression, Content, Format};

pub fn run(arguments: &Check) -> Result<Status> {
    let verbosity = arguments.verbosity;
    let parser = arguments.reading.options(false).parser()?;
    let (files, failures) = walk::files(&or_standard_input(&arguments.files), arguments.selection, is_rdf);
    failures.iter().for_each(tell);
    if files.is_empty() && failures.is_empty() {
        verbosity.warn(Message::warning("no RDF file was found, so nothing was checked"));
    }
    progress::start(verbosity.quiet, files.iter().map(|found| &found.file));
    let turns = Turns::default();
    let statuses = threads::map(&files, |index, found| {
        let print = |line| turns.print(index, line);
        let status = check(found, &parser, verbosity, print).unwrap_or_else(|message| {
            print(Line::Message(message));
            Status::Failed
        });
        turns.finish(index);
        status
    });
    turns.result()?;
    let least = if failures.is_empty() { Status::Done } else { Status::Failed };
    Ok(statuses.into_iter().fold(least, Status::max))
}

/// Whether a file in a folder is checked. Under a name such as `a.xml`, its content has to show that it is RDF.
fn is_rdf(path: &Path) -> bool {
    let is_compressed = matches!(Compression::from_path(path), Ok(Some(_)));
    let unpacked = if is_compressed { path.with_extension("") } else { path.to_owned() };
    if walk::has_extension(&unpacked, &walk::AMBIGUOUS_EXTENSIONS) {
        // If it cannot be read, checking it will say so.
        return walk::is_rdfxml_document(path).unwrap_or(true);
    }
    // Most pages and most JSON files hold no RDF.
    match Format::from_path(path) {
        None | Some(Format::Rdfa) => false,
        Some(_) => !walk::has_extension(&unpacked, &["json"]),
    }
}

fn check(
    found: &walk::Found,
    parser: &AnyParser,
    verbosity: Verbosity,
    print: impl Fn(Line),
) -> Result<Status> {
    let source = found.file.open()?;
    if found.is_optional && source.content() == Content::OtherOwl {
        return Ok(Status::Done);
    }
    let counts = api::check(source, parser, |message| {
        if !verbosity.quiet || message.0.kind != Kind::Warning {
            print(Line::Message(message));
        }
    })?;
    if !verbosity.quiet {
        let mut summary = format!("{}: {}", printable(&found.file.name), counted(counts.triples, "triple"));
        for (count, noun) in [(counts.errors, "error"), (counts.warnings, "warning")] {
            if count > 0 {
                summary += &format!(", {}", counted(count, noun));
            }
        }
        print(Line::Answer(summary + "\n"));
    }
    Ok(if counts.errors > 0 { Status::No } else { Status::Done })
}

enum Line {
    Message(Message),
    /// For standard output, with its line end.
    Answer(String),
}

/// Prints for jobs that run side by side, as if they ran one after the other.
/// The earliest unfinished job prints at once, and the lines of the later ones wait for their turn.
#[derive(Default)]
struct Turns(Mutex<State>);

#[derive(Default)]
struct State {
    current: usize,
    later: HashMap<usize, Waiting>,
    /// The first error of standard output.
    error: Option<Message>,
}

#[derive(Default)]
struct Waiting {
    lines: Vec<Line>,
    is_finished: bool,
}

impl Turns {
    fn print(&self, job: usize, line: Line) {
        let mut state = self.lock();
        if job == state.current {
            state.print(line);
        } else {
            state.later.entry(job).or_default().lines.push(line);
        }
    }

    /// Says that a job has no more lines. Jobs are numbered from 0.
    fn finish(&self, job: usize) {
        let state = &mut *self.lock();
        state.later.entry(job).or_default().is_finished = true;
        while let Some(Waiting { lines, is_finished }) = state.later.remove(&state.current) {
            for line in lines {
                state.print(line);
            }
            if is_finished {
                state.current += 1;
            }
        }
    }

    /// Whether all could be printed.
    fn result(&self) -> Result<()> {
        self.lock().error.take().map_or(Ok(()), Err)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn print(&mut self, line: Line) {
        match line {
            Line::Message(message) => tell(&message),
            Line::Answer(text) => {
                if let Err(error) = terminal::unless_pipe_is_closed(terminal::print(&text)) {
                    self.error.get_or_insert(error);
                }
            }
        }
    }
}
