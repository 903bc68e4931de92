//! RDF's basics, which every stage uses: IRIs, names, terms, the vocabulary of the syntax and its versions.

pub(crate) mod chars;
pub(crate) mod iri;
mod origin;
mod syntax;
pub(crate) mod term;
pub(crate) mod vocab;

#[cfg(feature = "formats")]
pub(crate) use iri::file_iri;
pub(crate) use origin::{Origin, Setting, instruction_target};
pub use syntax::Syntax;
