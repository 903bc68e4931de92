//! `rdf_unparse._native`: a thin front on the crate's `api`, and the command.
//!
//! A function takes its keywords as a dictionary. It raises its error, and returns its warnings beside
//! its result.

mod functions;
mod options;
mod parsing;
mod problem;
mod rdflib;
mod source;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command, and returns its exit status.
#[pyfunction]
fn run(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| rdf_unparse::cli::run(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        functions::{Difference, check, convert, diff, format, merge, update},
        parsing::parse,
        run,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
