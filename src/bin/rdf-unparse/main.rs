//! The `rdf-unparse` command. It uses only the library's public interface.
//!
//! The Python package compiles this folder too. So it has the whole command, and its functions share
//! the command's options, messages and care for files.

pub(crate) mod arguments;
pub(crate) mod commands;
pub(crate) mod config;
pub(crate) mod git;
pub(crate) mod input;
pub(crate) mod message;
pub(crate) mod output;
pub(crate) mod parallel;
pub(crate) mod progress;
pub(crate) mod turns;
pub(crate) mod walk;
pub(crate) mod writing;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

/// How a run ends. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done = 0,
    /// The answer to the question that the command asks is no.
    No = 1,
    Failed = 2,
}

fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()) as u8)
}

/// Runs the command as the whole of this process. The first of the words is the program's name.
pub(crate) fn run(words: Vec<OsString>) -> Status {
    output::clean_up_on_signals();
    let arguments = Arguments::parse_from(words);
    let threads = arguments.threads.count.map_or_else(parallel::cores, usize::from);
    parallel::with_threads(threads, || dispatch(arguments)).unwrap_or(Status::Failed)
}

fn dispatch(arguments: Arguments) -> Status {
    let result = match arguments.command {
        None => commands::convert::run(&arguments.convert),
        Some(Command::Fmt(arguments)) => commands::fmt::run(&arguments),
        Some(Command::Update(arguments)) => commands::update::run(&arguments),
        Some(Command::Merge(arguments)) => commands::merge::run(&arguments),
        Some(Command::SetupGit(arguments)) => commands::setup_git::run(&arguments),
        Some(Command::Check(arguments)) => commands::check::run(&arguments),
        Some(Command::Diff(arguments)) => commands::diff::run(&arguments),
        Some(Command::Textconv { file }) => commands::textconv::run(&file),
        Some(Command::Explain(arguments)) => commands::explain::run(&arguments),
        Some(Command::Profiles { like: Some(sample), .. }) => commands::about::profile_like(&sample),
        Some(Command::Profiles { name, .. }) => commands::about::profiles(name.as_deref()),
        Some(Command::Rdfa2004Rules) => commands::about::rdfa_2004_rules(),
        Some(Command::Completions { shell }) => commands::about::completions(shell),
        Some(Command::Man) => commands::about::man(),
    };
    progress::finish();
    match result {
        Ok(status) => status,
        Err(message) if message.is_closed_pipe() => Status::Done,
        Err(message) => {
            message.print();
            Status::Failed
        }
    }
}
