//! The way through: a graph, its analysis, the rules, and the printer.

mod builder;
mod explain;
mod mender;
mod near_misses;
mod prepare;
mod repair;
mod report;
mod run;
mod unwritable;
mod windows;
mod write;

pub use builder::{Redundancy, Structure, Unparser};
pub(crate) use explain::explain;
pub use explain::{Explanation, Refusal};
pub use report::Report;
pub(crate) use run::{Purpose, Run, run};
pub(crate) use unwritable::unwritable;
pub(crate) use windows::WindowWriter;
pub(crate) use write::{read_back, write_document};
