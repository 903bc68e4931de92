//! The graph: interned terms, and triples sorted by subject, all in canonical order.
//!
//! A [`Document`] collects triples, whose terms the [`interner`] turns into numbers. Then [`order`]
//! numbers the terms anew, which makes a [`Graph`]. [`Labels`] and [`Shortener`] name its terms for
//! a reader.

mod arena;
mod distinct;
mod document;
mod interner;
mod labels;
mod members;
mod order;
mod short;
mod sorted;
mod terms;
mod triple;

pub use document::Document;
pub(crate) use labels::Labels;
pub(crate) use short::Shortener;
pub(crate) use sorted::Graph;
pub(crate) use triple::{TagId, TermId, Triple, TripleId};
