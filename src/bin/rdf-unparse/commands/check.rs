//! `check`: every problem of each file, in one streaming pass.

use std::path::Path;

use super::counted;
use crate::arguments::Check;
use crate::input::{self, Content, Options, Source};
use crate::message::{self, Message, Result};
use crate::{Status, output, progress, walk};

pub fn run(arguments: &Check) -> Result<Status> {
    let (files, failures) = walk::files(&input::or_standard_input(&arguments.files), is_rdf);
    failures.iter().for_each(Message::print);
    if files.is_empty() && failures.is_empty() {
        arguments.verbosity.warn([Message::warning("no RDF file was found, so nothing was checked")]);
    }
    let paths: Vec<&Path> = files.iter().map(|file| file.path.as_path()).collect();
    progress::start(arguments.verbosity, input::total_size(paths));
    let options = Options::new(&arguments.reading, false, arguments.verbosity);
    let mut worst = if failures.is_empty() { Status::Done } else { Status::Failed };
    for file in &files {
        match check(file, options) {
            Ok(status) => worst = worst.max(status),
            Err(message) => {
                message.print();
                worst = Status::Failed;
            }
        }
    }
    Ok(worst)
}

/// Whether a file in a folder is checked. Under a name such as `a.xml`, its content has to show that it is RDF.
fn is_rdf(path: &Path) -> bool {
    match input::extension(path).as_str() {
        // If it cannot be read, checking it will say so.
        "xml" | "rss" => walk::is_rdfxml_document(path).unwrap_or(true),
        "json" | "html" | "htm" | "xhtml" | "svg" => false,
        extension => input::named_format(extension).is_some(),
    }
}

fn check(file: &walk::File, options: Options<'_>) -> Result<Status> {
    let source = Source::open(&file.path)?;
    let name = source.name.clone();
    if file.is_found && Content::of(source.head()).is_foreign() {
        return Ok(Status::Done);
    }
    let parser = options.parser(&file.path, &source).map_err(|message| message.in_file(&name))?;
    let (mut errors, mut warnings) = (0_u64, 0_u64);
    let triples = parser.check(
        source,
        |error| {
            errors += 1;
            Message::from(error).in_file(&name).without_lossy_help().print();
        },
        |warning| {
            warnings += warning.count();
            options.verbosity.warn([Message::from(&warning).in_file(&name)]);
        },
    );
    let mut summary = format!("{}: {}", message::printable(&name), counted(triples, "triple"));
    for (count, noun) in [(errors, "error"), (warnings, "warning")] {
        if count > 0 {
            summary += &format!(", {}", counted(count, noun));
        }
    }
    if !options.verbosity.quiet
        && let Err(message) = output::print(&(summary + "\n"))
        && !message.is_closed_pipe()
    {
        return Err(message);
    }
    Ok(if errors > 0 { Status::No } else { Status::Done })
}
