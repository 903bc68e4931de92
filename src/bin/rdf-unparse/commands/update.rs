//! `update`: makes a file hold the graph of others, and changes as few of its lines as it can.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rdf_unparse::{FormatError, SourceTree};

use crate::arguments::Update;
use crate::input::{self, Source};
use crate::message::{Kind, Message, Result};
use crate::output::{self, Original};
use crate::{Status, parallel, progress};

pub fn run(arguments: &Update) -> Result<Status> {
    let (path, verbosity) = (arguments.file.as_path(), arguments.verbosity);
    let sources: Vec<&Path> = arguments.sources.iter().map(PathBuf::as_path).collect();
    let inputs = || sources.iter().copied().chain([path]);
    if inputs().filter(|path| input::is_standard_input(path)).count() > 1 {
        return Err(Message::error("only one of the files can be standard input"));
    }
    progress::start(verbosity, input::total_size(inputs()));
    let (file_parser, source_parser) =
        (arguments.reading.file_parser()?, arguments.reading.parser(arguments.loss.lossy)?);
    let file = OnceLock::new();
    let read_file = || -> Result<_> {
        let read = read_original(path)?;
        let (name, original) = file.get_or_init(|| read);
        let tree =
            SourceTree::parse_with_threads(file_parser.clone(), original.content(), parallel::has_threads());
        Ok((name, original, tree.map_err(|error| explained(error, name))?.with_path(path)))
    };
    let (read, graph) = parallel::join(read_file, || input::document(&sources, &source_parser, verbosity));
    let (name, original, tree) = read?;
    let old = original.content();

    progress::stage("updating");
    let (new, report) = tree.update(graph?).map_err(|error| explained(error, name))?;
    verbosity.warn_about(name, report.warnings());
    if arguments.check && new != old {
        let shown = if input::is_standard_input(path) { Path::new(name) } else { path };
        output::print_changes(&output::patch(shown, old, &new))?;
        return Ok(Status::No);
    }
    if let Some(out) = &arguments.output {
        output::to_named(out, &new)?;
    } else if !arguments.check && (new != old || input::is_standard_input(path)) {
        original.replace(&new).map_err(|message| message.in_file(name))?;
    }
    Ok(Status::Done)
}

/// The file's name for messages, and its content.
fn read_original(path: &Path) -> Result<(String, Original)> {
    let source = Source::open(path)?;
    let name = source.name.clone();
    if source.is_other_syntax() {
        return Err(source
            .refusal()
            .help("name the file to change first, and then the sources of its new graph"));
    }
    Ok((name, Original::read(path, source)?))
}

/// `--lossy` is for the sources, and neither a profile nor the settings of `fmt` apply.
pub fn explained(error: FormatError, file: &str) -> Message {
    let message = match error {
        FormatError::WouldLose(loss) => {
            Message::new(Kind::LeftAlone, format_args!("left alone, because {}", loss.message()))
                .help("make this change by hand")
        }
        other => Message::from(other).without_lossy_help(),
    };
    message.in_file(file)
}
