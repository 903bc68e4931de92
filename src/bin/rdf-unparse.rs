//! The `rdf-unparse` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(rdf_unparse::cli::run(std::env::args_os().collect()))
}
