//! Comparing two graphs: whether they are the same, and if not, what was removed and added.
//!
//! [`isomorphism`] answers the first question. For the second, [`matching`] pairs the blank nodes,
//! [`comparison`] finds the triples that are then left over, and [`listing`] shows them.

mod comparison;
mod difference;
mod ground;
mod hashed;
mod isomorphism;
mod listing;
mod matching;
mod sides;

pub use difference::{Difference, diff};
pub(crate) use isomorphism::are_isomorphic;
pub(crate) use matching::Matched;
