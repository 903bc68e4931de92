//! What every function does first: it reads its flags, and lets go of the interpreter.

use std::ffi::OsString;

use clap::{Args, Command};
use pyo3::prelude::*;

use crate::message::Message;
use crate::parallel;
use crate::problem::Problem;

/// The arguments of one of the command's subcommands, or a group of them.
pub fn arguments<T: Args>(flags: Vec<OsString>) -> Result<T, Problem> {
    let command = T::augment_args(Command::new("rdf-unparse").no_binary_name(true));
    let parsed = command.try_get_matches_from(flags).and_then(|matches| T::from_arg_matches(&matches));
    parsed.map_err(|error| {
        // The paragraphs after the first are about the command line.
        let text = error.to_string();
        let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Problem::in_options(Message::error(first.split_whitespace().collect::<Vec<_>>().join(" ")))
    })
}

/// Does the work while other Python threads run, with as much stack as the command has.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    py.detach(|| parallel::with_deep_stack(work)).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
