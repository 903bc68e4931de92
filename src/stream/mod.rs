//! Writing RDF/XML as the triples come, in flat memory.
//!
//! The [`gatherer`] collects triples from a [`Source`] or from the caller. When they are too many, [`cut`]
//! finds a place between subjects, and what lies before it is a [`window`]. That is written as a graph of
//! its own, by the same pre-pass and rules as any other. Only its blank nodes need care: one that another
//! window may have is given a label from [`labels`], which the rules then have to write.

mod cut;
mod gatherer;
mod labels;
mod parsed;
mod serializer;
mod window;

use crate::parse::Source;
pub use serializer::Serializer;
pub(crate) use serializer::{check_streaming, for_writer};
