//! The way through: a graph, its analysis, the rules, and the printer.

mod builder;
mod explain;
mod reformat;
mod repair;
mod report;
mod run;
mod stages;
mod unwritable;
mod verify;
mod write;

pub use builder::Unparser;
pub use explain::{Explanation, Refusal};
pub use reformat::FormatError;
pub use report::Report;
use run::{Purpose, Run};
