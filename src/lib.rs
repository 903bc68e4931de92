#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

// What every stage may use.
mod diagnostics;
mod model;
pub mod profile;
mod util;
mod xml;

// Reading: from bytes to a graph.
#[cfg(feature = "formats")]
mod formats;
mod graph;
mod parse;
#[cfg(feature = "rdfa")]
mod rdfa;
mod source;

// Writing: the pre-pass, the rules and the printers.
mod analysis;
mod print;
mod rules;
mod turtle;

// What is built from the stages.
mod compare;
mod edit;
mod stream;
mod unparser;

// The fronts.
#[doc(hidden)]
pub mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use oxrdf;

#[cfg(feature = "merge")]
pub use compare::merge::{Conflict, ConflictKind};
pub use compare::{Difference, diff};
pub use diagnostics::{
    Limits, Location, Obstacle, OptionError, ParseError, ProblemKind, ProfileError, StreamError, Warning,
    WriteError,
};
#[cfg(feature = "merge")]
pub use edit::{ConflictStyle, Merge, Merger};
pub use edit::{Edits, FormatError, SourceTree};
#[cfg(feature = "formats")]
pub use formats::{AnyParser, AnyTriples, Compression, Content, Format, Input, OutputFormat, TripleWriter};
pub use graph::Document;
pub use model::Syntax;
pub use model::term::AsTriple;
pub use parse::{Parser, Triples};
#[doc(no_inline)]
pub use profile::{Profile, Rule};
#[cfg(feature = "rdfa")]
pub use rdfa::{HostLanguage, Provenance, RdfaParser, RdfaTriples};
pub use stream::Serializer;
#[cfg(feature = "turtle")]
pub use turtle::read::{TurtleParser, TurtleTriples};
pub use unparser::{Explanation, Redundancy, Refusal, Report, Structure, Unparser};

/// Writes a graph as RDF/XML, with the default options of [`Unparser`].
///
/// It takes an `&oxrdf::Graph`, a slice, or any iterator of triples.
///
/// ```
/// use rdf_unparse::oxrdf::{Graph, NamedNodeRef, TripleRef, vocab::{rdf, rdfs}};
///
/// let mut graph = Graph::new();
/// graph.insert(TripleRef::new(NamedNodeRef::new("http://example.org/Book")?, rdf::TYPE, rdfs::CLASS));
/// let xml = rdf_unparse::to_string(&graph)?;
/// assert!(xml.contains(r#"<rdfs:Class rdf:about="http://example.org/Book"/>"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If RDF/XML cannot hold one of the triples.
pub fn to_string(triples: impl IntoIterator<Item: AsTriple>) -> Result<String, WriteError> {
    Unparser::new().to_string(triples)
}
