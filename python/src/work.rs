//! What every function does first: it reads its flags, and lets go of the interpreter.

use std::ffi::OsString;

use clap::{Args, Command, FromArgMatches};
use pyo3::prelude::*;

use crate::arguments::Threads;
use crate::message::Message;
use crate::parallel;
use crate::problem::Problem;

/// Each call starts its own threads, since a pool would not survive a fork. More than so many would
/// slow down the small calls, and gain little in the large ones.
const MOST_BY_DEFAULT: usize = 4;

#[derive(Args)]
struct WithThreads<T: Args> {
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    others: T,
}

/// The arguments of one of the command's subcommands, or a group of them, and the threads that they ask for.
pub fn arguments<T: Args>(py: Python<'_>, flags: Vec<OsString>) -> Result<(T, Workers<'_>), Problem> {
    let command = WithThreads::<T>::augment_args(Command::new("rdf-unparse").no_binary_name(true));
    let parsed =
        command.try_get_matches_from(flags).and_then(|matches| WithThreads::from_arg_matches(&matches));
    let WithThreads { threads, others } = parsed.map_err(|error| {
        // The paragraphs after the first are about the command line.
        let text = error.to_string();
        let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Problem::in_options(Message::error(first.split_whitespace().collect::<Vec<_>>().join(" ")))
    })?;
    let count = threads.count.map_or_else(|| parallel::cores().min(MOST_BY_DEFAULT), usize::from);
    Ok((others, Workers { py, count }))
}

#[derive(Clone, Copy)]
pub struct Workers<'py> {
    py: Python<'py>,
    count: usize,
}

impl Workers<'_> {
    /// Does the work as the command would, while other Python threads run.
    pub fn run<T: Send>(self, work: impl FnOnce() -> T + Send) -> T {
        let count = self.count;
        let result = self.py.detach(|| parallel::with_threads(count, work));
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
