//! Why a file was left as it is.

use crate::diagnostics::{ParseError, ProblemKind, Warning, WriteError};

/// A document that was not formatted or updated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// It cannot be read.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// The graph cannot be written with these options.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The change would drop something that the author wrote. This says what, and where.
    #[error("formatting would lose something: {0}")]
    WouldLose(Warning),
}

pub(super) fn loss(kind: ProblemKind, message: impl Into<String>) -> FormatError {
    FormatError::WouldLose(Warning::new(kind, message.into()))
}
