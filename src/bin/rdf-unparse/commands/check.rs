//! `check`: every problem of each file, in one streaming pass. Several files are checked at a time.

use std::path::Path;

use rdf_unparse::{AnyParser, Compression, Content, Format};

use super::counted;
use crate::arguments::{Check, Verbosity};
use crate::input::{self, Source};
use crate::message::{self, Message, Result};
use crate::turns::{Line, Turns};
use crate::{Status, parallel, progress, walk};

pub fn run(arguments: &Check) -> Result<Status> {
    let verbosity = arguments.verbosity;
    let parser = arguments.reading.parser(false)?;
    let (files, failures) =
        walk::files(&input::or_standard_input(&arguments.files), arguments.selection, is_rdf);
    for failure in &failures {
        failure.print();
    }
    if files.is_empty() && failures.is_empty() {
        verbosity.warn([Message::warning("no RDF file was found, so nothing was checked")]);
    }
    progress::start(verbosity, input::total_size(files.iter().map(|file| file.path.as_path())));
    let turns = Turns::default();
    let statuses = parallel::map(&files, |index, file| {
        let print = |line| turns.print(index, line);
        let status = check(file, &parser, verbosity, print).unwrap_or_else(|message| {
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
    file: &walk::File,
    parser: &AnyParser,
    verbosity: Verbosity,
    print: impl Fn(Line),
) -> Result<Status> {
    let source = Source::open(&file.path)?;
    if file.is_optional && source.content() == Content::OtherOwl {
        return Ok(Status::Done);
    }
    let Source { name, input } = source;
    let (mut errors, mut warnings) = (0, 0);
    let checked = input::parser_for(&file.path, parser).check(
        input,
        |error| {
            errors += 1;
            print(Line::Message(Message::from(error).in_file(&name).without_lossy_help()));
        },
        |warning| {
            warnings += warning.count();
            if !verbosity.quiet {
                print(Line::Message(Message::from(&warning).in_file(&name)));
            }
        },
    );
    let triples = checked.map_err(|error| Message::from(error).in_file(&name))?;

    if !verbosity.quiet {
        let mut summary = format!("{}: {}", message::printable(&name), counted(triples, "triple"));
        for (count, noun) in [(errors, "error"), (warnings, "warning")] {
            if count > 0 {
                summary += &format!(", {}", counted(count, noun));
            }
        }
        print(Line::Answer(summary + "\n"));
    }
    Ok(if errors > 0 { Status::No } else { Status::Done })
}
