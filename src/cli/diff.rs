//! `diff`: of two files, of two folders, or of two revisions in git.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::arguments::{Diff, DiffFormat, Selection, input};
use super::revisions::Revisions;
use super::terminal::{Status, print, unless_pipe_is_closed};
use super::{patch, progress, walk};
use crate::api::{self, File, Message, Result, Reviewer, Versions, Warn};
use crate::{AnyParser, Document};

/// The most characters that a comment on GitHub can have. No more bytes than that are written.
const LONGEST_COMMENT: usize = 65_536;

pub fn run(arguments: &Diff) -> Result<Status> {
    let parser = arguments.reading.options(arguments.loss.lossy).parser()?;
    let warn = &mut |warning| arguments.verbosity.warn(warning);
    let labels = files_in(&arguments.labels, walk::is_rdf)?;
    labels.iter().try_for_each(|file| file.open().map(drop))?;
    let mut reviewer = if arguments.git {
        in_git(arguments, &parser, warn)?
    } else {
        let paths: Vec<&Path> = arguments.inputs.iter().chain(&arguments.paths).map(Path::new).collect();
        match paths[..] {
            [old, new] if old.is_dir() || new.is_dir() => in_folders([old, new], &parser, warn)?,
            [old, new] => return of_files([old, new].map(input), &labels, arguments, &parser),
            _ => {
                let help = "name the old and the new one, or give --git and what git diff takes";
                return Err(Message::error("diff compares two files or two folders").help(help));
            }
        }
    };
    reviewer.take_labels(&labels, warn);
    let review = reviewer.finish()?;
    show(arguments, &review, |bound| review.to_markdown(bound), || review.to_json())?;
    Ok(if review.is_empty() { Status::Done } else { Status::No })
}

fn of_files([old, new]: [File; 2], labels: &[File], arguments: &Diff, parser: &AnyParser) -> Result<Status> {
    if old.is_standard_input() && new.is_standard_input() {
        return Err(Message::error("only one of the two can be standard input"));
    }
    progress::start(arguments.verbosity.quiet, [&old, &new]);
    let warn = &mut |warning| arguments.verbosity.warn(warning);
    let mut read = |file: File| match file.is_null_device() {
        true => Ok(Document::new()),
        false => File::load_all(&[file], parser, warn),
    };
    let (old, new) = (read(old)?, read(new)?);
    progress::stage("comparing");
    let difference = api::diff(old, new, labels, parser, warn)?;
    show(arguments, &difference, |bound| difference.to_markdown_within(bound), || difference.to_json())?;
    Ok(if difference.is_empty() { Status::Done } else { Status::No })
}

fn show(
    arguments: &Diff,
    text: &dyn Display,
    markdown: impl FnOnce(Option<usize>) -> String,
    json: impl FnOnce() -> String,
) -> Result<()> {
    match arguments.format {
        DiffFormat::Text => patch::print_changes(text.to_string().as_bytes()),
        DiffFormat::Markdown => {
            unless_pipe_is_closed(print(markdown((!arguments.full).then_some(LONGEST_COMMENT))))
        }
        DiffFormat::Json => unless_pipe_is_closed(print(json())),
    }
}

fn files_in(paths: &[PathBuf], is_wanted: impl Fn(&Path) -> bool) -> Result<Vec<File>> {
    let (files, mut failures) = walk::files(paths, Selection::default(), is_wanted);
    failures.pop().map_or_else(|| Ok(files.into_iter().map(|found| found.file).collect()), Err)
}

fn in_folders<'a>(folders: [&Path; 2], parser: &'a AnyParser, warn: Warn<'_>) -> Result<Reviewer<'a>> {
    let mut files: BTreeMap<PathBuf, [Option<File>; 2]> = BTreeMap::new();
    for (side, folder) in
        folders.into_iter().enumerate().filter(|(_, folder)| !input(folder).is_null_device())
    {
        if !folder.is_dir() {
            let message = Message::error("this is no folder, and the other one is").in_file(folder.display());
            return Err(message.help("name two files or two folders"));
        }
        for file in
            files_in(&[folder.to_owned()], |path| walk::is_rdf(path) || walk::is_other_ontology(path))?
        {
            let path = file.shown_path().strip_prefix(folder).unwrap_or(file.shown_path()).to_owned();
            let name = path.display().to_string();
            files.entry(path).or_default()[side] = Some(file.named(name));
        }
    }
    let project: Vec<File> = files.values().filter_map(|[_, new]| new.clone()).collect();
    let bytes = |file: &Option<File>| file.as_ref()?.packed_bytes().ok();
    let changed =
        files.into_values().filter(|[old, new]| bytes(old).is_none_or(|old| Some(old) != bytes(new)));
    let changed: Vec<Versions> = changed.map(|[old, new]| Versions { old, new }).collect();
    let mut reviewer = Reviewer::new(&changed, parser, warn);
    if reviewer.wants_context() {
        reviewer.look_at(&project);
    }
    Ok(reviewer)
}

fn in_git<'a>(arguments: &Diff, parser: &'a AnyParser, warn: Warn<'_>) -> Result<Reviewer<'a>> {
    let revisions = Revisions::new(&arguments.inputs, &arguments.paths, arguments.cached)?;
    let mut reviewer = Reviewer::new(&revisions.changed_files()?, parser, warn);
    if reviewer.wants_context() {
        revisions.for_new_files(|files| reviewer.look_at(files))?;
    }
    Ok(reviewer)
}
