//! RDF terms on their way between stages, without an allocation for each.

mod batch;
mod export;
mod import;
mod mark;
mod rdf12;
mod value;

pub(crate) use crate::util::Span;
pub(crate) use batch::{Batch, Row};
pub(crate) use export::{Exporter, owned_triple};
pub use import::AsTriple;
pub(crate) use mark::{Anchor, Mark, Written};
pub(crate) use value::{Direction, Tag, Term};
