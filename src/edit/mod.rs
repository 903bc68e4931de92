//! Changes to a file in place. Each reads the file, works out edits to the
//! text, and reads the result back. All bytes outside the edits stay as they are.
//!
//! [`rdfxml`] has what only that notation needs. The rest plans, places and merges by the source tree.

mod comments;
mod edits;
mod error;
mod file;
mod habits;
#[cfg(feature = "merge")]
mod lines;
mod location;
#[cfg(feature = "merge")]
mod merge;
mod placing;
mod plan;
mod planner;
mod precedents;
mod pruning;
mod rdfxml;
mod task;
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
#[cfg(feature = "_api")]
pub use update::Change;
pub use update::SourceTree;
