//! What the command and the bindings share: the options as data, and each operation as a function that
//! returns its result. A front only fills in the options, and spells each [`Message`] in its own way.
//!
//! This module is hidden, and no promise covers it.

#[cfg(feature = "_api")]
mod convert;
#[cfg(feature = "cli")]
pub mod disk;
#[cfg(feature = "_api")]
mod explain;
#[cfg(feature = "_api")]
mod input;
#[cfg(feature = "_api")]
mod keywords;
#[cfg(feature = "_api")]
mod message;
#[cfg(feature = "_api")]
mod operations;
#[cfg(feature = "_api")]
pub mod options;
mod profile;
#[cfg(feature = "_api")]
mod review;
#[cfg(feature = "_api")]
mod slips;
#[cfg(feature = "_api")]
pub mod threads;
mod unparser;
#[cfg(feature = "_api")]
pub mod values;

#[cfg(feature = "_api")]
pub use {
    crate::compare::files::Review,
    crate::edit::Change,
    crate::util::counted,
    convert::{Conversion, compressed},
    explain::Inquiry,
    input::{File, Original, Source},
    keywords::Keywords,
    message::{Kind, Mention, Message, Phrase, Result, Warn},
    operations::{Counts, Updated, ValueOf, check, format, formatted, formatter, merge, textconv, update},
    review::{Reviewer, Versions, diff},
};
