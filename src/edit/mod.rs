//! Changes to a file in place. Each reads the file, works out edits to the
//! text, and reads the result back. All bytes outside the edits stay as they are.

mod comments;
mod edits;
mod error;
mod file;
mod format;
mod layout;
mod learn;
#[cfg(feature = "merge")]
mod merge;
mod rewrite;
mod update;

pub use edits::Edits;
pub use error::FormatError;
pub(crate) use format::format_edits;
#[cfg(feature = "merge")]
pub use merge::Merger;
#[cfg(feature = "merge")]
pub use merge::markers::ConflictStyle;
#[cfg(feature = "merge")]
pub use merge::text::Merge;
pub(crate) use rewrite::reformat;
pub use update::SourceTree;
