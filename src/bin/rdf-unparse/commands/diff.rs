//! `diff`: whether two files hold the same graph, and if not, how they differ.

use std::path::Path;

use rdf_unparse::{Difference, Document};

use crate::arguments::{Diff, DiffFormat};
use crate::input;
use crate::message::{Message, Result};
use crate::{Status, output, progress};

pub fn run(arguments: &Diff) -> Result<Status> {
    let files = [arguments.a.as_path(), arguments.b.as_path()];
    if files.into_iter().all(input::is_standard_input) {
        return Err(Message::error("only one of the two can be standard input"));
    }
    progress::start(arguments.verbosity, input::total_size(files));
    let parser = arguments.reading.parser(arguments.loss.lossy)?;
    let read = |file: &Path| {
        // This is what git names for the side on which a file does not exist, on every system.
        let is_absent = file == Path::new("/dev/null");
        if is_absent { Ok(Document::new()) } else { input::document(&[file], &parser, arguments.verbosity) }
    };
    let (old, new) = (read(&arguments.a)?, read(&arguments.b)?);
    progress::stage("comparing");
    let difference = compare(old, new)?;
    match arguments.format {
        DiffFormat::Text => output::print_changes(difference.to_string().as_bytes())?,
        DiffFormat::Markdown => output::unless_pipe_is_closed(output::print(&difference.to_markdown()))?,
        DiffFormat::Json => output::unless_pipe_is_closed(output::print(&difference.to_json()))?,
    }
    Ok(if difference.is_empty() { Status::Done } else { Status::No })
}

/// It is an error if there is no telling whether the graphs differ.
pub fn compare(old: Document, new: Document) -> Result<Difference> {
    let difference = Difference::between(old, new)?;
    if difference.is_uncertain() {
        let message = Message::error(
            "the graphs differ at most in how their blank nodes are linked, and those are too symmetric to match within the work budget",
        );
        return Err(message.help("give some of those nodes IRIs or values that tell them apart"));
    }
    Ok(difference)
}
