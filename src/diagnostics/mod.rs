//! What can go wrong, and how it is told: errors, warnings, their places, and the limits on an input.

mod error;
mod faults;
mod limits;
mod problem;
mod warnings;

pub use error::{Obstacle, OptionError, ProfileError, StreamError, WriteError};
pub(crate) use error::{checked_base, checked_iri, checked_prefix};
pub(crate) use faults::{Fault, Faults};
pub use limits::Limits;
pub(crate) use limits::{GROWTH, TRIPLE_TERM_DEPTH, copy_weight};
pub(crate) use problem::quoted;
pub use problem::{Location, ParseError, ProblemKind, Warning};
pub(crate) use warnings::Warnings;
