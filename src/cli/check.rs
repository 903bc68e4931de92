//! `check`: every problem of each file, in one streaming pass. Several files are checked at a time.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::arguments::{Check, or_standard_input};
use super::findings::{Finding, Printer};
use super::terminal::Status;
use super::{progress, walk};
use crate::api::disk::{self, Settings};
use crate::api::{self, Kind, Message, Result, threads};
use crate::{AnyParser, Content, Profile};

pub fn run(arguments: &Check) -> Result<Status> {
    let verbosity = arguments.verbosity;
    let parser = arguments.reading.options(false).parser()?;
    let (files, failures) =
        walk::files(&or_standard_input(&arguments.files), arguments.selection, walk::is_rdf);
    if files.is_empty() && failures.is_empty() {
        verbosity.warn(Message::warning("no RDF file was found, so nothing was checked"));
    }
    let least = if failures.is_empty() { Status::Done } else { Status::Failed };
    let mut printer = Printer::new(arguments.format, verbosity.quiet);
    failures.into_iter().for_each(|failure| printer.add(Finding::Problem(failure)));
    let profiles = profiles(&files, &mut printer);
    progress::start(verbosity.quiet, files.iter().map(|found| &found.file));
    let turns = Turns(Mutex::new(State { printer, ..State::default() }));
    let statuses = threads::map(&files, |index, found| {
        let print = |finding| turns.print(index, finding);
        let status = check(found, &parser, &profiles[index], print).unwrap_or_else(|message| {
            print(Finding::Problem(message));
            Status::Failed
        });
        turns.finish(index);
        status
    });
    std::mem::take(&mut turns.lock().printer).finish()?;
    Ok(statuses.into_iter().fold(least, Status::max))
}

/// For each file, the profile of the settings that apply to it. Broken settings do not stop a check.
fn profiles(files: &[walk::Found], printer: &mut Printer) -> Vec<Arc<Profile>> {
    let mut load = |settings: Option<&Path>| {
        let source = Settings::of_file(settings).map(|settings| settings.profile);
        let profile = source.and_then(|source| source.map_or(Ok(None), |source| source.load()));
        let warn = |message: Message| printer.add(Finding::Problem(message.with_kind(Kind::Warning)));
        Arc::new(profile.map_err(warn).ok().flatten().unwrap_or_default())
    };
    let mut loaded = HashMap::new();
    let profile_of = |found: &walk::Found| {
        let settings = found.file.on_disk().and_then(|path| Settings::find(&disk::absolute(path)));
        loaded.entry(settings).or_insert_with_key(|settings| load(settings.as_deref())).clone()
    };
    files.iter().map(profile_of).collect()
}

fn check(
    found: &walk::Found,
    parser: &AnyParser,
    profile: &Profile,
    print: impl Fn(Finding),
) -> Result<Status> {
    let source = found.file.open()?;
    if found.is_optional && source.content() == Content::OtherOwl {
        return Ok(Status::Done);
    }
    let counts = api::check(source, parser, profile, |message| print(Finding::Problem(message)))?;
    print(Finding::Summary(found.file.name.clone(), counts));
    Ok(if counts.errors > 0 { Status::No } else { Status::Done })
}

/// Prints for jobs that run side by side, as if they ran one after the other.
/// The earliest unfinished job prints at once, and the lines of the later ones wait for their turn.
struct Turns(Mutex<State>);

#[derive(Default)]
struct State {
    current: usize,
    later: HashMap<usize, Waiting>,
    printer: Printer,
}

#[derive(Default)]
struct Waiting {
    lines: Vec<Finding>,
    is_finished: bool,
}

impl Turns {
    fn print(&self, job: usize, line: Finding) {
        let mut state = self.lock();
        if job == state.current {
            state.printer.add(line);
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
                state.printer.add(line);
            }
            if is_finished {
                state.current += 1;
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
