//! An input of any format, as its caller sees it.

use std::cell::RefCell;
use std::fmt;
use std::io::{Read, Write};

use oxrdf::{Triple, TripleRef};

use super::Input;
use super::jsonld::JsonTriples;
use crate::diagnostics::{Faults, ParseError, StreamError, Warning};
use crate::graph::Document;
use crate::model::term::Batch;
use crate::parse::Triples;
use crate::parse::inspection::{Inspector, inspect};
use crate::rdfa::{Provenance, RdfaTriples};
use crate::stream::Serializer;
use crate::turtle::read::TurtleTriples;

/// The triples of one input, from [`AnyParser::for_reader`](crate::AnyParser::for_reader). After a
/// [recoverable](ParseError::is_recoverable) error, iteration goes on.
#[must_use]
pub struct AnyTriples<R: Read>(pub(super) Inner<Input<R>>);

pub(super) enum Inner<R: Read> {
    RdfXml(Box<Triples<R>>),
    Page(Box<RdfaTriples>),
    Turtle(Box<TurtleTriples<R>>),
    Json(Box<JsonTriples<R>>),
}

impl<R: Read> AnyTriples<R> {
    /// As [`Triples::next_with`].
    #[inline]
    pub fn next_with<T>(&mut self, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<Result<T, ParseError>> {
        match &mut self.0 {
            Inner::RdfXml(triples) => triples.next_with(visit),
            Inner::Page(triples) => triples.next_with(visit),
            Inner::Turtle(triples) => triples.next_with(visit),
            Inner::Json(triples) => Some(triples.next()?.map(|triple| visit(triple.as_ref()))),
        }
    }

    /// As [`Triples::read_into`].
    ///
    /// # Errors
    /// The first error of the input. The triples before it have been added.
    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        match &mut self.0 {
            Inner::RdfXml(triples) => triples.read_into(document),
            Inner::Page(triples) => triples.read_into(document),
            Inner::Turtle(triples) => triples.read_into(document),
            Inner::Json(triples) => triples.read_into(document),
        }
    }

    /// As [`Triples::write_into`]. Of JSON-LD, all blank nodes keep labels.
    ///
    /// # Errors
    /// As [`Triples::write_into`].
    pub fn write_into(&mut self, serializer: &mut Serializer<impl Write>) -> Result<(), StreamError> {
        match &mut self.0 {
            Inner::RdfXml(triples) => triples.write_into(serializer),
            Inner::Page(triples) => serializer.serialize_source(&mut **triples),
            Inner::Turtle(triples) => serializer.serialize_source(&mut **triples),
            Inner::Json(triples) => serializer.serialize_source(&mut **triples),
        }
    }

    /// The warnings so far, one for each kind.
    pub fn warnings(&self) -> &[Warning] {
        match &self.0 {
            Inner::RdfXml(triples) => triples.warnings(),
            Inner::Page(triples) => triples.warnings(),
            Inner::Turtle(triples) => triples.warnings(),
            Inner::Json(triples) => triples.warnings(),
        }
    }

    /// The prefixes read so far, each with its namespace. The default namespace has the empty one.
    pub fn prefixes(&self) -> Vec<(String, String)> {
        let owned = |(name, namespace): (&str, &str)| (name.to_owned(), namespace.to_owned());
        match &self.0 {
            Inner::RdfXml(triples) => triples.prefixes().map(owned).collect(),
            Inner::Page(triples) => triples.prefixes().map(owned).collect(),
            Inner::Turtle(triples) => triples.prefixes().map(owned).collect(),
            Inner::Json(triples) => triples.prefixes(),
        }
    }

    /// As [`Triples::is_typed_string`]. Only the parser of RDF/XML tells.
    pub fn is_typed_string(&self) -> bool {
        matches!(&self.0, Inner::RdfXml(triples) if triples.is_typed_string())
    }

    /// Where the latest triple came from, if the input is a page with RDFa.
    pub fn provenance(&self) -> Option<&Provenance> {
        match &self.0 {
            Inner::Page(triples) => Some(triples.provenance()),
            _ => None,
        }
    }

    /// Reads to the end, hands over each problem, and counts the triples.
    pub(super) fn check(
        self,
        mut inspector: Option<Inspector<'_>>,
        mut on_error: impl FnMut(ParseError),
        on_warning: impl FnMut(Warning),
    ) -> u64 {
        let on_warning = RefCell::new(on_warning);
        let mut report = |faults: &mut Faults| {
            faults.warnings.take().for_each(&mut *on_warning.borrow_mut());
            faults.errors.drain(..).for_each(&mut on_error);
        };
        // These parsers tell no triple's place.
        let (mut batch, mut findings) = (Batch::default(), Faults::default());
        findings.itemise();
        let mut visit = |inspector: &mut Option<Inspector<'_>>, triple: TripleRef<'_>| {
            let Some(inspector) = inspector else { return };
            batch.clear();
            if batch.push_triple(triple) {
                inspect(&batch, 0, inspector, &mut findings);
            }
            findings.place(|_| None);
            findings.warnings.take().for_each(&mut *on_warning.borrow_mut());
        };
        match self.0 {
            Inner::RdfXml(mut triples) => triples.check_all(inspector, report),
            Inner::Turtle(mut triples) => triples.check_all(inspector, report),
            Inner::Json(mut triples) => {
                triples.check_all(|triple| visit(&mut inspector, triple), &mut report)
            }
            Inner::Page(mut triples) => {
                // A page has been read whole by now.
                triples.warnings().iter().cloned().for_each(&mut *on_warning.borrow_mut());
                let mut count = 0;
                while let Some(result) = triples.next_with(|triple| visit(&mut inspector, triple)) {
                    match result {
                        Ok(()) => count += 1,
                        Err(error) => on_error(error),
                    }
                }
                count
            }
        }
    }
}

impl<R: Read> Iterator for AnyTriples<R> {
    type Item = Result<Triple, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Inner::Json(triples) => triples.next(),
            _ => self.next_with(|triple| triple.into_owned()),
        }
    }
}

impl<R: Read> fmt::Debug for AnyTriples<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyTriples").finish_non_exhaustive()
    }
}
