//! All integration tests, in one program, so that they link once.

#[cfg(feature = "formats")]
mod bases;
mod cim;
#[cfg(feature = "cli")]
mod command;
mod comparing;
#[cfg(feature = "cli")]
mod docs;
#[cfg(feature = "formats")]
mod formats;
mod formatting;
mod grammar;
mod graphs;
#[cfg(feature = "cli")]
mod interface;
mod keeping;
mod learning;
#[cfg(feature = "merge")]
mod merge_laws;
#[cfg(feature = "merge")]
mod merging;
mod ordering;
mod profiles;
mod properties;
#[cfg(feature = "rdfa")]
mod rdfa;
mod reading;
#[cfg(feature = "cli")]
mod reviewing;
mod snapshots;
mod strategies;
mod streaming;
mod styling;
mod suites;
mod support;
#[cfg(feature = "turtle")]
mod turtle;
#[cfg(feature = "formats")]
mod turtle_laws;
mod updating;
mod writing;
mod xml;
mod xmp;
