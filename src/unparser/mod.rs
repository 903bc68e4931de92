//! The way through: a graph, its analysis, the rules, and the printer.

mod advice;
mod builder;
mod explain;
mod repair;
mod run;
mod windows;
mod write;

pub use builder::{Redundancy, Structure, Unparser};
pub(crate) use explain::explain;
pub use explain::{Explanation, Refusal};
pub use run::Report;
pub(crate) use run::unwritable;
pub(crate) use run::{Counts, Purpose, Run, run};
pub(crate) use windows::WindowWriter;
pub(crate) use write::{read_back, write_document};
