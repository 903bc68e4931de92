//! `fmt`: formats files in place, several at a time. One that fails leaves the others to be done.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::arguments::Fmt;
use super::patch::Patch;
use super::progress;
use super::terminal::{Status, printable, rewrite, say, tell};
use super::walk::{self, AMBIGUOUS_EXTENSIONS, Found, has_extension};
use crate::api::disk::{self, Settings};
use crate::api::options::Formatting;
use crate::api::{self, Message, Result, Source, counted, threads};

/// In a folder, a file with one of these extensions is taken for RDF/XML.
const RDFXML_EXTENSIONS: [&str; 5] = ["rdf", "owl", "rdfs", "xmp", "daml"];

const TURTLE_EXTENSIONS: [&str; 2] = ["ttl", "turtle"];

/// One file to format.
struct Job {
    found: Found,
    /// Its absolute path, or that of the file which standard input stands for.
    absolute_path: PathBuf,
    settings_file: Option<PathBuf>,
}

type Taken<T> = Result<std::result::Result<T, Passed>>;

/// Why a file was passed over.
enum Passed {
    /// It is Turtle that nobody has asked for.
    Turtle,
    Other,
}

/// What became of a file that was neither passed over nor refused.
struct Formatted {
    is_changed: bool,
    /// The change that `--check` did not make, or with `--quiet` the name of the file.
    patch: Option<Patch>,
    warnings: Vec<Message>,
}

pub fn run(arguments: &Fmt) -> Result<Status> {
    let (files, mut failures) = walk::files(&arguments.paths, arguments.selection, is_candidate);
    let jobs: Vec<Job> = files.into_iter().map(|found| Job::new(found, arguments)).collect();
    let options = arguments.options();
    let settings = load_settings(&jobs, &options)?;
    let warnings = settings.values().flat_map(|settings| settings.warnings.clone());
    options.writing.warnings().chain(warnings).for_each(|warning| arguments.verbosity.warn(warning));

    progress::start(arguments.verbosity.quiet, jobs.iter().map(|job| &job.found.file));
    progress::stage("formatting");
    let results = threads::map(&jobs, |_, job| job.run(&settings[&job.settings_file], &options, arguments));
    progress::finish();

    let (mut changed, mut unchanged, mut turtle) = (0, 0, 0);
    for result in results {
        match result {
            Ok(Ok(formatted)) => {
                formatted.warnings.into_iter().for_each(|warning| arguments.verbosity.warn(warning));
                if let Some(patch) = &formatted.patch {
                    patch.print()?;
                }
                if formatted.is_changed {
                    changed += 1;
                } else {
                    unchanged += 1;
                }
            }
            Ok(Err(Passed::Turtle)) => turtle += 1,
            Ok(Err(Passed::Other)) => {}
            Err(message) if message.is_closed_pipe() => return Err(message),
            Err(message) => failures.push(message.without_lossy_help()),
        }
    }
    failures.iter().for_each(tell);
    if !arguments.verbosity.quiet && !jobs.iter().any(|job| job.found.file.is_standard_input()) {
        print_summary(changed, unchanged, arguments);
        if turtle > 0 && !arguments.selection.skip_other_syntaxes {
            say(&format!("note: {} passed over; --turtle takes Turtle too", counted(turtle, "Turtle file")));
        }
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
    [&RDFXML_EXTENSIONS[..], &AMBIGUOUS_EXTENSIONS, &TURTLE_EXTENSIONS]
        .iter()
        .any(|known| has_extension(path, known))
}

/// Reads each settings file once.
fn load_settings(jobs: &[Job], options: &Formatting) -> Result<BTreeMap<Option<PathBuf>, Settings>> {
    let mut by_file = BTreeMap::new();
    for Job { settings_file, .. } in jobs {
        if !by_file.contains_key(settings_file) {
            let settings = Settings::load(settings_file.as_deref(), options)?;
            by_file.insert(settings_file.clone(), settings);
        }
    }
    Ok(by_file)
}

/// It says nothing if there were files, and all were in order.
fn print_summary(changed: usize, unchanged: usize, arguments: &Fmt) {
    if changed > 0 || unchanged == 0 {
        let verb = if arguments.check { "would be reformatted" } else { "reformatted" };
        say(&format!("{} {verb}, {unchanged} unchanged", counted(changed, "file")));
    }
}

impl Job {
    fn new(found: Found, arguments: &Fmt) -> Self {
        let path = found.file.on_disk().or(arguments.stdin_path.as_deref()).unwrap_or(Path::new("-"));
        let absolute_path = disk::absolute(path);
        Self { found, settings_file: Settings::find(&absolute_path), absolute_path }
    }

    /// Formats the file, or passes over it.
    fn run(&self, settings: &Settings, options: &Formatting, arguments: &Fmt) -> Taken<Formatted> {
        let file = &self.found.file;
        // Standard input is handed on even if it is excluded, because an editor waits for it.
        let is_excluded = settings.excludes(&self.absolute_path);
        if is_excluded && !file.is_standard_input() {
            return Ok(Err(Passed::Other));
        }
        let original = match self.open(arguments.turtle || settings.takes_turtle)? {
            Ok(source) => source.into_original()?,
            Err(reason) => return Ok(Err(reason)),
        };
        let mut formatted = Formatted { is_changed: false, patch: None, warnings: Vec::new() };
        if is_excluded {
            if !arguments.check {
                rewrite(&original, original.content.as_slice())?;
            }
            return Ok(Ok(formatted));
        }

        let warn = &mut |warning| formatted.warnings.push(warning);
        let edits = api::format(&original, &settings.unparser, options.tolerance, warn)?;
        formatted.is_changed = !edits.is_empty();
        if arguments.check && formatted.is_changed {
            formatted.patch = Some(if arguments.verbosity.quiet {
                Patch::Text(format!("{}\n", printable(&file.name)).into_bytes())
            } else {
                Patch::new(file.shown_path(), original.content, edits).map_err(|error| file.message(error))?
            });
        } else if !arguments.check && (formatted.is_changed || file.is_standard_input()) {
            rewrite(&original, edits.apply(&original.content).map_err(|error| file.message(error))?)?;
        }
        Ok(Ok(formatted))
    }

    /// A file in another syntax is passed over in a folder, and is an error if the user named it.
    fn open(&self, takes_turtle: bool) -> Taken<Source> {
        let Found { file, is_optional } = &self.found;
        let skips_turtle = *is_optional && !takes_turtle;
        match file.on_disk().filter(|_| *is_optional) {
            Some(path) if skips_turtle && has_extension(path, &TURTLE_EXTENSIONS) => {
                return Ok(Err(Passed::Turtle));
            }
            Some(path)
                if has_extension(path, &AMBIGUOUS_EXTENSIONS)
                    && !walk::is_rdfxml_document(&super::arguments::input(path))? =>
            {
                return Ok(Err(Passed::Other));
            }
            _ => {}
        }
        match file.open()?.editable("formatted") {
            Ok(source) if skips_turtle && source.is_turtle() => Ok(Err(Passed::Turtle)),
            Ok(source) => Ok(Ok(source)),
            Err(_) if *is_optional => Ok(Err(Passed::Other)),
            Err(refusal) => Err(refusal.help("to convert it, run rdf-unparse FILE -o OUT.rdf")),
        }
    }
}
