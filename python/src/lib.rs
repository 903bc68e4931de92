//! `rdf_unparse._native`: the command, and its parts as functions.
//!
//! The Python side turns keywords into the command's flags, so an option means the same in both. A
//! function raises its error, and returns its warnings beside its result.

#[path = "../../src/bin/rdf-unparse/main.rs"]
#[expect(dead_code, reason = "Python starts the command, so its `main` is not called")]
mod command;

mod checking;
mod converting;
mod editing;
mod parsing;
mod problem;
mod rdflib;
mod source;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

// The command's source finds its modules at the root of the crate.
use command::{
    Status, arguments, commands, config, git, input, message, output, parallel, progress, turns, walk,
    writing,
};

/// Runs the command, and returns its exit status.
#[pyfunction]
fn run(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| command::run(words) as u8)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        checking::{Difference, check, diff},
        converting::convert,
        editing::{format, merge, update},
        parsing::parse,
        run,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
