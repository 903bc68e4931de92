//! The productions of `grammar/rdfxml.grammar`, from XML events to triples.
//!
//! Each production is a method of the same name on [`machine::Machine`]. Open elements are kept
//! on explicit stacks, so the input's depth causes no recursion. `driver` runs the XML
//! reader, `events` hands what that finds to the productions, and an `observer` may watch them.

mod about_each;
mod attributes;
#[cfg(feature = "turtle")]
mod dataset;
mod document;
mod driver;
mod events;
mod given;
#[cfg(feature = "formats")]
pub(crate) mod inspection;
mod machine;
mod names;
mod node;
mod observer;
mod open;
mod options;
mod output;
mod property;
mod recorder;
mod source_details;
mod stray;
mod tracer;
mod triples;

use std::io::Read;

use crate::diagnostics::{Limits, OptionError, ParseError, Warning, checked_base};
use crate::graph::Document;
use crate::model::Syntax;
use crate::source::Tree;
use crate::source::check_size;
#[cfg(feature = "formats")]
pub(crate) use dataset::NOWHERE;
#[cfg(feature = "rdfa")]
pub(crate) use document::is_html;
use driver::Driver;
#[cfg(feature = "rdfa")]
pub(crate) use names::{check_iri, check_language};
pub(crate) use options::ReadOptions;
use recorder::Recorder;
pub use triples::Triples;
pub(crate) use triples::{Source, Stretch};
#[cfg(feature = "turtle")]
pub(crate) use {
    dataset::{GraphChoice, Graphs, stated_origin},
    document::needs_rdf12,
};

/// A streaming RDF/XML parser.
///
/// By default it reads whatever has one clear meaning, with a [`Warning`] for
/// what is outdated or against the specification. Without a base, relative references stay
/// relative, so such a `NamedNode` is not a valid IRI.
///
/// ```
/// use rdf_unparse::Parser;
///
/// let xml = r#"<ex:Book xmlns:ex="http://example.org/ns#" ex:title="River Atlas"
///     xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" rdf:about="atlas"/>"#;
/// let parser = Parser::new().with_base_iri("http://example.org/")?;
/// for triple in parser.for_reader(xml.as_bytes()) {
///     assert_eq!(triple?.subject.to_string(), "<http://example.org/atlas>");
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Parser {
    pub(crate) options: ReadOptions,
}

impl Parser {
    /// A tolerant parser with no base.
    pub fn new() -> Self {
        Self::default()
    }

    /// Resolves relative references against this IRI, where the document states no base.
    ///
    /// # Errors
    /// If it is not an absolute IRI.
    pub fn with_base_iri(mut self, base_iri: impl Into<String>) -> Result<Self, OptionError> {
        self.options.base = checked_base(base_iri.into())?;
        Ok(self)
    }

    /// Reads this version of the syntax. Only [`Syntax::Rdf1999`] has `rdf:aboutEach`; it keeps
    /// the document's IRIs and container members in memory until the end.
    pub fn with_syntax(mut self, syntax: Syntax) -> Self {
        self.options.syntax = syntax;
        self
    }

    /// Sets the bounds on an input.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        self
    }

    /// Follows the specification to the letter: what is tolerated by default is an error.
    pub fn strict(mut self) -> Self {
        self.options.is_strict = true;
        self
    }

    /// Goes on where it can: [recoverable](crate::ParseError::is_recoverable) errors become
    /// warnings that say what was left out.
    pub fn lossy(mut self) -> Self {
        self.options.is_lossy = true;
        self
    }

    /// Gives every description an `rdf:Bag` of its reified statements, as `rdf:bagID` does.
    pub fn bag_all(mut self) -> Self {
        self.options.bags_all = true;
        self
    }

    pub(crate) fn with_unchecked_base(mut self, base: &str) -> Self {
        base.clone_into(&mut self.options.base);
        self
    }

    /// The parser for the formatter, which may neither add to the author's text nor lose any.
    pub(crate) fn faithful(mut self) -> Self {
        self.options.is_faithful = true;
        self.options.is_lossy = false;
        self.options.bags_all = false;
        self
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.options.is_strict
    }

    /// Parses a stream. It needs no buffer of its own.
    pub fn for_reader<R: Read>(self, reader: R) -> Triples<R> {
        Triples::new(self.options, reader)
    }

    /// Parses bytes or a string.
    pub fn for_slice(self, slice: &(impl AsRef<[u8]> + ?Sized)) -> Triples<&[u8]> {
        self.for_reader(slice.as_ref())
    }

    /// Reads a file with its source tree, and adds its triples to the document.
    pub(crate) fn read_tree(
        self,
        bytes: &[u8],
        document: &mut Document,
    ) -> Result<(Tree, Vec<Warning>), ParseError> {
        let mut driver = Driver::new(self.options, bytes, Recorder::default());
        driver.read_into(document)?;
        check_size(driver.reader.offset())?;
        Ok((driver.machine.observer.finish(), driver.faults.warnings.as_slice().to_vec()))
    }
}
