//! Every format behind one parser and one writer.
//!
//! On the way in, [`input`] unpacks the bytes, [`sniff`] finds their format, and [`parser`] hands
//! them to our own parser for RDF/XML, RDFa or Turtle, or to Oxigraph's in [`jsonld`]. On the way out,
//! [`mod@write`] has the formats beside RDF/XML.

mod compression;
mod format;
mod input;
mod jsonld;
mod parser;
mod sniff;
mod triples;
mod write;

pub use compression::Compression;
#[cfg(feature = "_api")]
pub(crate) use compression::extension;
pub use format::{Format, OutputFormat};
pub use input::Input;
pub use parser::AnyParser;
pub use sniff::Content;
pub(crate) use sniff::is_turtle;
pub use triples::AnyTriples;
pub use write::TripleWriter;
pub(crate) use write::{for_writer_as, write_document_as};
