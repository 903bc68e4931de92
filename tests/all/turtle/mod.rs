//! Turtle and its relatives: the parser, and the printer.

#[cfg(feature = "formats")]
mod derived;
#[cfg(feature = "formats")]
mod formatting;
#[cfg(feature = "formats")]
pub mod printing;
mod reading;
