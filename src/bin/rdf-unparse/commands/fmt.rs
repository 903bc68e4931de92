//! `fmt`: formats files in place, several at a time. One that fails leaves the others to be done.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use rdf_unparse::Unparser;

use super::counted;
use crate::arguments::Fmt;
use crate::config::Settings;
use crate::input::{self, Content, Source};
use crate::message::{self, Message, Result};
use crate::output::{self, Original};
use crate::{Status, progress, walk};

/// In a folder, a file with one of these extensions is taken for RDF/XML.
const EXTENSIONS: [&str; 5] = ["rdf", "owl", "rdfs", "xmp", "daml"];
/// One with one of these is formatted only if it shows that it is.
const SHARED_EXTENSIONS: [&str; 2] = ["xml", "rss"];

struct Job {
    path: PathBuf,
    /// Whether it was found in a folder, and not named by the user.
    is_found: bool,
    /// Its absolute path, which decides its settings.
    place: PathBuf,
}

#[derive(Default)]
struct Outcome {
    is_changed: bool,
    diff: Vec<u8>,
    warnings: Vec<Message>,
}

pub fn run(arguments: &Fmt) -> Result<Status> {
    let (jobs, mut failures) = jobs(arguments);
    let files: Vec<Option<PathBuf>> = jobs.iter().map(|job| Settings::find(&job.place)).collect();
    let mut settings = BTreeMap::new();
    for file in &files {
        if !settings.contains_key(file) {
            settings.insert(file, Settings::load(file.as_deref(), &arguments.writing)?);
        }
    }
    message::warn(arguments.quiet, arguments.writing.warnings());
    message::warn(arguments.quiet, settings.values().flat_map(|settings| settings.warnings.clone()));
    progress::start(
        arguments.quiet,
        input::total_size(&jobs.iter().map(|job| job.path.as_path()).collect::<Vec<_>>()),
    );
    progress::stage("formatting");
    let outcomes = in_parallel(jobs.len(), |index| {
        let (job, settings) = (&jobs[index], &settings[&files[index]]);
        format(job, (!settings.excludes(&job.place)).then_some(&settings.unparser), arguments)
    });
    progress::finish();

    let (mut changed, mut seen) = (0_usize, 0_usize);
    for outcome in outcomes {
        match outcome {
            Ok(None) => {}
            Ok(Some(outcome)) => {
                message::warn(arguments.quiet, outcome.warnings);
                output::print_patch(&outcome.diff)?;
                (changed, seen) = (changed + usize::from(outcome.is_changed), seen + 1);
            }
            Err(message) if message.is_closed_pipe() => return Err(message),
            Err(message) => failures.push(message.without_lossy_hint()),
        }
    }
    failures.iter().for_each(Message::print);
    if !arguments.quiet
        && (changed > 0 || seen == 0)
        && !jobs.iter().any(|job| input::is_standard_input(&job.path))
    {
        let verb = if arguments.check { "would be reformatted" } else { "reformatted" };
        message::say(&format!("{} {verb}, {} unchanged", counted(changed, "file"), seen - changed));
    }
    Ok(match () {
        () if !failures.is_empty() => Status::Failed,
        () if arguments.check && changed > 0 => Status::No,
        () => Status::Done,
    })
}

/// The files that the arguments name, each once, and the errors of the search.
fn jobs(arguments: &Fmt) -> (Vec<Job>, Vec<Message>) {
    let (files, failures) = walk::files(&arguments.paths, is_candidate);
    let job = |walk::File { path, is_found }| {
        let named =
            arguments.stdin_path.as_ref().filter(|_| input::is_standard_input(&path)).unwrap_or(&path);
        let folder = named.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let place = folder
            .canonicalize()
            .unwrap_or_else(|_| folder.to_owned())
            .join(named.file_name().unwrap_or_default());
        Job { path, is_found, place }
    };
    (files.into_iter().map(job).collect(), failures)
}

fn is_candidate(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().chain(&SHARED_EXTENSIONS).any(|known| extension.eq_ignore_ascii_case(known))
}

/// Formats one file, or passes over it. It has no unparser if its settings exclude it.
fn format(job: &Job, unparser: Option<&Unparser>, arguments: &Fmt) -> Result<Option<Outcome>> {
    let is_filter = input::is_standard_input(&job.path);
    if unparser.is_none() && !is_filter {
        return Ok(None);
    }
    let is_shared = SHARED_EXTENSIONS.contains(&input::extension(&job.path).as_str());
    if job.is_found && is_shared && !walk::is_rdfxml_document(&job.path)? {
        return Ok(None);
    }
    let source = Source::open(&job.path)?;
    let (name, content) = (source.name.clone(), Content::of(source.head()));
    if job.is_found && content.is_other_syntax() {
        return Ok(None);
    }
    if content.is_other_syntax() {
        return Err(Message::error("this is not RDF/XML, so it was left alone")
            .in_file(&name)
            .help("to convert it, run rdf-unparse FILE -o OUT.rdf"));
    }
    let original = Original::read(&job.path, source)?;
    let old = original.content();
    let (new, report) = match unparser {
        Some(unparser) => unparser
            .reformat(arguments.tolerance.parser(), old)
            .map_err(|error| Message::from(error).in_file(&name))?,
        None => (old.to_vec(), Default::default()),
    };
    let warnings = report.warnings().iter().map(|warning| Message::from(warning).in_file(&name)).collect();
    let mut outcome = Outcome { is_changed: old != new, warnings, ..Outcome::default() };
    if arguments.check && outcome.is_changed {
        let path = if is_filter { name.as_bytes() } else { job.path.as_os_str().as_encoded_bytes() };
        outcome.diff = output::patch(path, old, &new);
    } else if !arguments.check && (outcome.is_changed || is_filter) {
        original.replace(&new).map_err(|message| message.in_file(&name))?;
    }
    Ok(Some(outcome))
}

/// The results of `work` for `0..count`, in order, from as many threads as there are cores.
fn in_parallel<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let share = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < count);
        indices.map(|index| (index, work(index))).collect::<Vec<_>>()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut results = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..cores.min(count))
            .filter_map(|_| std::thread::Builder::new().stack_size(16 << 20).spawn_scoped(scope, share).ok())
            .collect();
        let mut results = share();
        results.extend(
            helpers
                .into_iter()
                .flat_map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
        );
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
