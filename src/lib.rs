#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

// What every stage may use.
mod bytes;
mod error;
mod iri;
mod limits;
mod origin;
mod problem;
pub mod profile;
mod span;
mod syntax;
mod term;
mod threads;
mod vocab;
mod xml;

// The stages. Each uses only those above it.
mod graph;

#[cfg(feature = "cli")]
mod formats;
mod parse;
#[cfg(feature = "rdfa")]
mod rdfa;

mod analysis;

mod rules;

mod print;

// What is built from them.
mod compare;
mod explain;
mod reformat;
mod repair;
mod stages;
mod unparser;
mod verify;

pub use oxrdf;

pub use compare::{Difference, diff};
pub use error::{Obstacle, OptionError, ProfileError, WriteError};
pub use explain::{Explanation, Refusal};
#[cfg(feature = "cli")]
pub use formats::{AnyParser, AnyTriples, Format};
pub use graph::Document;
pub use limits::Limits;
pub use parse::{Parser, Triples};
pub use problem::{Location, ParseError, ProblemKind, Warning};
#[doc(no_inline)]
pub use profile::{Profile, Rule};
#[cfg(feature = "rdfa")]
pub use rdfa::{HostLanguage, Provenance, RdfaParser, RdfaTriples};
pub use reformat::FormatError;
pub use syntax::Syntax;
pub use term::AsTriple;
pub use unparser::{Report, Unparser};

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
