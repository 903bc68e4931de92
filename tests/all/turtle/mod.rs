//! Turtle and its relatives: the parser, the printer, and changes in place.

#[cfg(feature = "formats")]
mod derived;
#[cfg(feature = "formats")]
mod formatting;
#[cfg(feature = "formats")]
pub mod printing;
mod reading;
#[cfg(feature = "formats")]
mod updating;
