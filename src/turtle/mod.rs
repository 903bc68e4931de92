//! Turtle. The parser in `read` also reads its relatives. The printer writes whole documents, and the
//! statements that `diff` shows.
//!
//! The pre-pass has decided what nests and what comes first, in an [`Outline`](crate::analysis::Outline).
//! [`printer`] lays that out in lines, and [`terms`] spells literals and IRIs.

#[cfg(feature = "formats")]
mod document;
pub(crate) mod names;
mod printer;
#[cfg(feature = "turtle")]
pub(crate) mod read;
pub(crate) mod terms;

#[cfg(feature = "formats")]
pub(crate) use document::TurtleDocument;
pub(crate) use printer::{Naming, Printer};
pub(crate) use terms::Prefixes;
