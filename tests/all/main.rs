//! All integration tests, in one program, so that they link once. They need the default features.
#![cfg(feature = "cli")]

mod bases;
mod command;
mod comparing;
mod docs;
mod formats;
mod formatting;
mod grammar;
mod graphs;
mod interface;
mod ordering;
mod profiles;
mod properties;
mod rdfa;
mod reading;
mod snapshots;
mod strategies;
mod suites;
mod support;
mod writing;
mod xml;
