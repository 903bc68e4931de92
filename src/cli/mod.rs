//! The `rdf-unparse` command: arguments, files and the terminal. The work is that of [`api`].
//!
//! This module is hidden, and no promise covers it. The Python package runs it too.

mod about;
mod arguments;
mod check;
mod convert;
mod diff;
mod findings;
mod fmt;
mod git;
mod patch;
mod progress;
mod revisions;
mod setup_git;
mod terminal;
mod walk;

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;

use crate::api::disk::{self, Settings};
use crate::api::{self, Change, File, Inquiry, Message, Original, Result, Updated, counted, threads, values};
use crate::{ConflictStyle, Document, Unparser};
use arguments::{Arguments, Command, input, output};
use terminal::{Status, escaped, print, printable, rewrite, say};

/// Runs the command as the whole of this process, and returns its exit status. The first of the words is
/// the program's name.
pub fn run(words: Vec<OsString>) -> u8 {
    disk::clean_up_on_signals();
    let arguments = Arguments::parse_from(words);
    let count = arguments.threads.count.map_or_else(threads::cores, usize::from);
    threads::with_threads(count, || dispatch(arguments)).unwrap_or(Status::Failed) as u8
}

fn dispatch(arguments: Arguments) -> Status {
    let result = match arguments.command {
        None => convert::run(&arguments.convert),
        Some(Command::Fmt(arguments)) => fmt::run(&arguments),
        Some(Command::Update(arguments)) => update(&arguments),
        Some(Command::Merge(arguments)) => merge(&arguments),
        Some(Command::SetupGit(arguments)) => setup_git::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Diff(arguments)) => diff::run(&arguments),
        Some(Command::Textconv { file }) => textconv(&file),
        Some(Command::Explain(arguments)) => explain(&arguments),
        Some(Command::Profiles { like, .. }) if !like.is_empty() => about::profile_like(&like),
        Some(Command::Profiles { name, .. }) => about::profiles(name.as_deref()),
        Some(Command::Rdfa2004Rules) => about::rdfa_2004_rules(),
        Some(Command::Completions { shell }) => about::completions(shell),
        Some(Command::Man) => about::man(),
    };
    progress::finish();
    match result {
        Ok(status) => status,
        Err(message) if message.is_closed_pipe() => Status::Done,
        Err(message) => {
            terminal::tell(&message);
            Status::Failed
        }
    }
}

fn update(arguments: &arguments::Update) -> Result<Status> {
    let verbosity = arguments.verbosity;
    let file = input(&arguments.file);
    let [sources, removed, added] = [&arguments.sources, &arguments.remove, &arguments.add]
        .map(|paths| paths.iter().map(|path| input(path)).collect::<Vec<File>>());
    let all = || sources.iter().chain(&removed).chain(&added).chain([&file]);
    require_one_standard_input(all())?;
    progress::start(verbosity.quiet, all());
    let reading = arguments.reading.options(arguments.loss.lossy);
    let parser = reading.parser()?;
    let help = "name the file to change first, and then the sources of its new graph";
    let original = file.open()?.editable("updated").map_err(|refusal| refusal.help(help))?.into_original()?;
    let load = |files: &[File]| -> Result<Document> {
        let mut document = Document::new();
        for file in files {
            file.load_export(&parser, &mut document, &mut |warning| verbosity.warn(warning))?;
        }
        Ok(document)
    };
    let change = || {
        let whole = (!sources.is_empty()).then(|| load(&sources)).transpose()?;
        let change = Change { whole, removed: load(&removed)?, added: load(&added)? };
        progress::stage("updating");
        Ok(change)
    };
    let formatter = Settings::formatter_for(file.on_disk());
    let mut key = values::key;
    let value_of = arguments.by_value.then_some(&mut key as api::ValueOf<'_>);
    let Updated { bytes, added, removed } =
        api::update(&original, change, &reading, formatter, value_of, &mut |warning| {
            verbosity.warn(warning)
        })?;
    let is_changed = bytes != original.content;
    if !arguments.check {
        store(&original, &bytes, arguments.output.as_deref())?;
    } else if is_changed {
        patch::print_changes(&patch::patch(file.shown_path(), &original.content, &bytes))?;
    }
    if !verbosity.quiet && (is_changed || !arguments.check) {
        let verb = if arguments.check { "would be added" } else { "added" };
        say(&format!("{}: {} {verb}, {removed} removed", printable(&file.name), counted(added, "triple")));
    }
    Ok(if arguments.check && is_changed { Status::No } else { Status::Done })
}

fn merge(arguments: &arguments::Merge) -> Result<Status> {
    let [base, ours, theirs] = [&arguments.base, &arguments.ours, &arguments.theirs].map(|path| input(path));
    require_one_standard_input([&base, &ours, &theirs])?;
    let path = arguments.path.as_ref().unwrap_or(&arguments.ours);
    let warn = &mut |warning| arguments.verbosity.warn(warning);
    let mut options = arguments.options();
    options.profile = options.profile.or_else(|| Settings::profile_for_merging(path, warn));
    options.conflicts = options.conflicts.or_else(|| git::shows_base().then_some(ConflictStyle::Diff3));

    let mut original = ours.open()?.into_original()?;
    original.file = original.file.named(path.display().to_string());
    let merge = api::merge(&base, &original, &theirs, &options, warn)?;
    store(&original, merge.bytes(), arguments.output.as_deref())?;
    let (name, conflicts) = (printable(&original.file.name), merge.conflicts());
    for conflict in conflicts {
        say(&format!("{name}: conflict: {}", printable(&conflict.to_string())));
    }
    if conflicts.len() > 1 {
        say(&format!("{name}: {}", counted(conflicts.len(), "conflict")));
    }
    Ok(if conflicts.is_empty() { Status::Done } else { Status::No })
}

fn explain(arguments: &arguments::Explain) -> Result<Status> {
    let path = arguments.file.as_deref().unwrap_or(Path::new("-"));
    let warn = &mut |warning| arguments.verbosity.warn(warning);
    let mut unparser = Unparser::new();
    if arguments.settings {
        let settings = Settings::governing(path)?;
        settings.warnings.into_iter().for_each(&mut *warn);
        unparser = settings.unparser;
    }
    let (reading, writing) = (arguments.reading.options(arguments.loss.lossy), arguments.writing.options());
    let unparser = reading.apply(writing.apply(unparser)?)?;
    writing.warnings().for_each(&mut *warn);
    let inquiry = Inquiry::read(&input(path), &reading, arguments.subject.as_deref(), warn)?;
    if !arguments.json {
        print(escaped(&inquiry.page_text()))?;
    }
    print(escaped(&inquiry.answer(&unparser, arguments.json)?))?;
    Ok(Status::Done)
}

fn textconv(path: &Path) -> Result<Status> {
    print(api::textconv(input(path).packed_bytes()?))?;
    Ok(Status::Done)
}

fn require_one_standard_input<'a>(files: impl IntoIterator<Item = &'a File>) -> Result<()> {
    let count = files.into_iter().filter(|file| file.is_standard_input()).count();
    if count > 1 { Err(Message::error("only one of the files can be standard input")) } else { Ok(()) }
}

/// As [`disk::store`]. `-` is standard output, and so is the place of what came from standard input.
fn store(original: &Original, new: &[u8], named: Option<&Path>) -> Result<()> {
    match named {
        Some(path) if output(path).is_none() => print(new),
        None if original.file.is_standard_input() => rewrite(original, new),
        _ => disk::store(original, new, named),
    }
}
