//! Writing RDF/XML as the triples come, in flat memory.
//!
//! The [`gatherer`] collects triples from a [`Source`] or from the caller. When they are too many, [`cut`]
//! finds a place between subjects, and what lies before it is a [`window`]. That is written as a graph of
//! its own, by the same pre-pass and rules as any other. Only its blank nodes need care: one that another
//! window may have is given a label from [`labels`], which the rules then have to write.

mod cut;
mod gatherer;
mod labels;
mod serializer;
mod window;

use std::borrow::Cow;

use crate::diagnostics::ParseError;
use crate::model::Origin;
use crate::model::term::Batch;
pub use serializer::Serializer;
pub(crate) use serializer::check_streaming;
pub(crate) use serializer::for_writer;

/// A parser, as a stream sees it.
///
/// It gives a blank node a number, as [`Term::Fresh`](crate::model::term::Term::Fresh), only if it can tell
/// when that node has been mentioned for the last time.
pub(crate) trait Source {
    /// Fills the empty batch, and stops near `wanted` triples if it can. Says whether more may come.
    /// After an error, the batch has the triples before that.
    fn fill(&mut self, batch: &mut Batch, wanted: usize) -> Result<bool, ParseError>;

    /// The numbered blank nodes that a later batch may mention again.
    fn open_nodes(&self) -> Vec<usize>;

    /// What the input has said so far beside its triples.
    fn origin(&self) -> Cow<'_, Origin>;

    /// Frees the memory of all but the first prefixes, as far as they are kept only for the output.
    fn forget_prefixes_past(&mut self, _count: usize) {}
}
