//! `diff`: whether two files hold the same graph, and if not, how they differ.

use rdf_unparse::Difference;

use super::counted;
use crate::arguments::Diff;
use crate::input;
use crate::message::{Message, Result, escaped};
use crate::{Status, output, progress};

pub fn run(arguments: &Diff) -> Result<Status> {
    let files = [arguments.a.as_path(), arguments.b.as_path()];
    if files.into_iter().all(input::is_standard_input) {
        return Err(Message::error("only one of the two can be standard input"));
    }
    progress::start(arguments.verbosity, input::total_size(files));
    let parser = arguments.reading.parser(arguments.loss.lossy)?;
    let old = input::document(&[&arguments.a], &parser, arguments.verbosity)?;
    let new = input::document(&[&arguments.b], &parser, arguments.verbosity)?;
    progress::stage("comparing");
    let difference = Difference::between(old, new)?;
    if difference.is_empty() {
        return Ok(Status::Done);
    }
    if difference.is_uncertain() {
        let message = Message::error(
            "the graphs differ at most in how their blank nodes are linked, and those are too symmetric to match within the work budget",
        );
        return Err(message.help("give some of those nodes IRIs or values that tell them apart"));
    }
    let (removed, added) = (difference.removed().len(), difference.added().len());
    let report = format!("{difference}\n{} removed, {added} added\n", counted(removed, "triple"));
    output::print_changes(escaped(&report).as_bytes())?;
    Ok(Status::No)
}
