//! Changes to a file in place. Each reads the file, works out edits to the
//! text, and reads the result back. All bytes outside the edits stay as they are.
//!
//! [`rdfxml`] and `turtle` have what only one [`notation`] needs. The rest plans, places and merges by the source tree.

mod children;
mod comments;
mod edits;
mod error;
mod file;
mod fragments;
mod habits;
#[cfg(feature = "merge")]
mod lines;
mod location;
#[cfg(feature = "merge")]
mod merge;
mod moves;
mod notation;
mod placing;
mod plan;
mod planner;
mod precedents;
mod pruning;
mod rdfxml;
mod task;
#[cfg(feature = "merge")]
mod ties;
#[cfg(feature = "formats")]
mod turtle;
mod update;

pub use edits::Edits;
pub use error::FormatError;
#[cfg(feature = "merge")]
pub use merge::Merger;
#[cfg(feature = "merge")]
pub use merge::markers::ConflictStyle;
#[cfg(feature = "merge")]
pub use merge::text::Merge;
pub(crate) use rdfxml::format::format_edits;
pub(crate) use rdfxml::rewrite::reformat;
#[cfg(feature = "formats")]
pub(crate) use turtle::format::format_edits as format_turtle;
#[cfg(feature = "_api")]
pub use update::Change;
pub use update::SourceTree;
