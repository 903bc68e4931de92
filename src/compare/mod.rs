//! Comparing graphs. Nothing here knows of the text that they came from.
//!
//! [`isomorphism`] says whether two graphs are the same. If they are not, their [`alignment`] says which
//! terms are: [`matching`] pairs the blank nodes, [`renames`] the IRIs, and [`likeness`] the values that
//! replace each other. `diff`, `update` and `merge` all work from it. For a reviewer, [`review`] groups
//! the differences into statements and terms, and [`report`] shows them.

mod alignment;
mod amendment;
pub(crate) mod captions;
mod difference;
mod index;
mod isomorphism;
mod likeness;
mod matching;
#[cfg(feature = "merge")]
pub(crate) mod merge;
mod owners;
mod renames;
mod report;
mod review;
pub(crate) mod sequences;
mod sides;
mod verify;

pub(crate) use alignment::Alignment;
pub(crate) use amendment::amended;
pub use difference::{Difference, diff};
#[cfg(feature = "merge")]
pub(crate) use index::GraphIndex;
pub(crate) use isomorphism::are_isomorphic;
pub(crate) use verify::{unreadable, verify};
#[cfg(feature = "_api")]
pub(crate) use {report::files, sides::Both};
