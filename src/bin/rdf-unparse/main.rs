//! The `rdf-unparse` command. It uses only the library's public interface.

mod arguments;
mod commands;
mod config;
mod input;
mod message;
mod output;
mod parallel;
mod progress;
mod walk;
mod writing;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

/// How a run ends. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// The answer to the question that the command asks is no.
    No = 1,
    Failed = 2,
}

/// The readers of the other syntaxes recurse on deeply nested input. Untouched stack costs nothing.
const STACK: usize = 1 << 30;

fn main() -> ExitCode {
    let status = match std::thread::Builder::new().stack_size(STACK).spawn(run) {
        Ok(thread) => thread.join().unwrap_or(Status::Failed),
        // A system that grants no such stack still reads all but the deepest input.
        Err(_) => run(),
    };
    ExitCode::from(status as u8)
}

fn run() -> Status {
    let arguments = Arguments::parse();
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
