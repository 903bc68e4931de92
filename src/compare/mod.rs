//! Comparing two graphs: whether they are the same, and if not, what was removed and added.
//!
//! [`isomorphism`] answers the first question. For the second, [`matching`] pairs the blank nodes,
//! and [`comparison`] finds the triples that are then left over. For a reviewer, [`renames`] takes out
//! what was only renamed, [`review`] groups the rest into statements and terms, and [`report`] shows it.

mod captions;
mod comparison;
mod difference;
mod ground;
mod hashed;
mod isomorphism;
mod matching;
mod renames;
mod report;
mod review;
pub(crate) mod sequences;
mod sides;

pub use difference::{Difference, diff};
#[cfg(feature = "merge")]
pub(crate) use hashed::HashedGraph;
pub(crate) use isomorphism::are_isomorphic;
pub(crate) use matching::Matched;
