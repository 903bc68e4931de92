//! Tools that know nothing of RDF or XML.

pub(crate) mod bytes;
mod span;
pub(crate) mod threads;

pub(crate) use span::Span;
