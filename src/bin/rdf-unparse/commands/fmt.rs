//! `fmt`: formats files in place, several at a time. One that fails leaves the others to be done.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rdf_unparse::Report;

use super::counted;
use crate::arguments::Fmt;
use crate::config::{self, Settings};
use crate::input::{self, Source};
use crate::message::{self, Message, Result};
use crate::output::{Original, Patch};
use crate::walk::{AMBIGUOUS_EXTENSIONS, has_extension};
use crate::{Status, parallel, progress, walk};

/// In a folder, a file with one of these extensions is taken for RDF/XML.
const RDFXML_EXTENSIONS: [&str; 5] = ["rdf", "owl", "rdfs", "xmp", "daml"];

/// One file to format.
struct Job {
    file: walk::File,
    /// Its absolute path, or that of the file which standard input stands for.
    absolute_path: PathBuf,
    settings_file: Option<PathBuf>,
}

/// What became of a file that was neither passed over nor refused.
struct Formatted {
    name: String,
    is_changed: bool,
    /// The change that `--check` did not make, or with `--quiet` the name of the file.
    patch: Option<Patch>,
    report: Report,
}

pub fn run(arguments: &Fmt) -> Result<Status> {
    let (files, mut failures) = walk::files(&arguments.paths, arguments.selection, is_candidate);
    let size = input::total_size(files.iter().map(|file| file.path.as_path()));
    let jobs: Vec<Job> = files.into_iter().map(|file| Job::new(file, arguments)).collect();
    let settings = load_settings(&jobs, arguments)?;

    progress::start(arguments.verbosity, size);
    progress::stage("formatting");
    let results = parallel::map(&jobs, |_, job| job.run(&settings[&job.settings_file], arguments));
    progress::finish();

    let (mut changed, mut unchanged) = (0, 0);
    for result in results {
        match result {
            Ok(Some(formatted)) => {
                arguments.verbosity.warn_about(&formatted.name, formatted.report.warnings());
                if let Some(patch) = &formatted.patch {
                    patch.print()?;
                }
                if formatted.is_changed {
                    changed += 1;
                } else {
                    unchanged += 1;
                }
            }
            Ok(None) => {}
            Err(message) if message.is_closed_pipe() => return Err(message),
            Err(message) => failures.push(message.without_lossy_help()),
        }
    }
    for failure in &failures {
        failure.print();
    }
    if !arguments.verbosity.quiet && !jobs.iter().any(Job::is_standard_input) {
        print_summary(changed, unchanged, arguments);
    }

    if !failures.is_empty() {
        Ok(Status::Failed)
    } else if arguments.check && changed > 0 {
        Ok(Status::No)
    } else {
        Ok(Status::Done)
    }
}

fn is_candidate(path: &Path) -> bool {
    has_extension(path, &RDFXML_EXTENSIONS) || has_extension(path, &AMBIGUOUS_EXTENSIONS)
}

/// Reads each settings file once, and prints the warnings about them and about the flags.
fn load_settings(jobs: &[Job], arguments: &Fmt) -> Result<BTreeMap<Option<PathBuf>, Settings>> {
    let mut by_file = BTreeMap::new();
    for Job { settings_file, .. } in jobs {
        if !by_file.contains_key(settings_file) {
            let settings = Settings::load(settings_file.as_deref(), arguments)?;
            by_file.insert(settings_file.clone(), settings);
        }
    }
    arguments.verbosity.warn(arguments.writing.warnings());
    for settings in by_file.values() {
        arguments.verbosity.warn(settings.warnings.clone());
    }
    Ok(by_file)
}

/// It says nothing if there were files, and all were in order.
fn print_summary(changed: usize, unchanged: usize, arguments: &Fmt) {
    if changed > 0 || unchanged == 0 {
        let verb = if arguments.check { "would be reformatted" } else { "reformatted" };
        message::say(&format!("{} {verb}, {unchanged} unchanged", counted(changed, "file")));
    }
}

impl Job {
    fn new(file: walk::File, arguments: &Fmt) -> Self {
        let path = match &arguments.stdin_path {
            Some(path) if input::is_standard_input(&file.path) => path,
            _ => &file.path,
        };
        let absolute_path = config::absolute(path);
        Self { file, settings_file: Settings::find(&absolute_path), absolute_path }
    }

    fn is_standard_input(&self) -> bool {
        input::is_standard_input(&self.file.path)
    }

    /// Formats the file, or passes over it.
    fn run(&self, settings: &Settings, arguments: &Fmt) -> Result<Option<Formatted>> {
        // Standard input is handed on even if it is excluded, because an editor waits for it.
        let is_excluded = settings.excludes(&self.absolute_path);
        if is_excluded && !self.is_standard_input() {
            return Ok(None);
        }
        let Some(source) = self.open()? else { return Ok(None) };
        let name = source.name.clone();
        let original = Original::read(&self.file.path, source)?;
        let old = original.content();
        let in_file = |message: Message| message.in_file(&name);
        if is_excluded {
            if !arguments.check {
                original.replace(old).map_err(in_file)?;
            }
            return Ok(Some(Formatted { name, is_changed: false, patch: None, report: Report::default() }));
        }

        let result =
            settings.unparser.format_edits(arguments.tolerance.parser(), old, parallel::has_threads());
        let (edits, report) = result.map_err(|error| in_file(error.into()))?;
        let is_changed = !edits.is_empty();
        let mut patch = None;
        if arguments.check {
            if is_changed {
                // The path keeps the bytes that are not Unicode, which the name has lost.
                let path = if self.is_standard_input() { Path::new(&name) } else { &self.file.path };
                patch = Some(if arguments.verbosity.quiet {
                    Patch::Text(format!("{}\n", message::printable(&name)).into_bytes())
                } else {
                    Patch::new(path, original.into_content(), edits).map_err(in_file)?
                });
            }
        } else if is_changed || self.is_standard_input() {
            let new = edits.apply(old).map_err(|error| in_file(error.into()))?;
            original.replace_from(new).map_err(in_file)?;
        }
        Ok(Some(Formatted { name, is_changed, patch, report }))
    }

    /// A file that is not RDF/XML is passed over in a folder, and is an error if the user named it.
    fn open(&self) -> Result<Option<Source>> {
        let walk::File { path, is_optional } = &self.file;
        if *is_optional && has_extension(path, &AMBIGUOUS_EXTENSIONS) && !walk::is_rdfxml_document(path)? {
            return Ok(None);
        }
        let source = Source::open(path)?;
        if !source.is_other_syntax() {
            return Ok(Some(source));
        }
        if *is_optional {
            return Ok(None);
        }
        Err(source.refusal().help("to convert it, run rdf-unparse FILE -o OUT.rdf"))
    }
}
