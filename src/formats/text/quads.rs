//! Oxigraph's five parsers behind one type.

use std::io::{self, Read};

use oxjsonld::{JsonLdParseError, JsonLdParser, JsonLdSyntaxError, ReaderJsonLdParser};
use oxrdf::{GraphName, Quad, Triple};
use oxttl::nquads::{NQuadsParser, ReaderNQuadsParser};
use oxttl::ntriples::{NTriplesParser, ReaderNTriplesParser};
use oxttl::trig::{ReaderTriGParser, TriGParser};
use oxttl::turtle::{ReaderTurtleParser, TurtleParser};
use oxttl::{TurtleParseError, TurtleSyntaxError};

use super::json::Contexts;
use super::stand_in;
use crate::formats::Format;

pub(super) enum QuadParser<R: Read> {
    Turtle(ReaderTurtleParser<R>),
    TriG(ReaderTriGParser<R>),
    NTriples(ReaderNTriplesParser<R>),
    NQuads(ReaderNQuadsParser<R>),
    JsonLd(ReaderJsonLdParser<R>),
}

pub(super) enum QuadError {
    Io(io::Error),
    /// In Turtle or one of its relatives.
    Turtle(TurtleSyntaxError),
    JsonLd(JsonLdSyntaxError),
}

impl<R: Read> QuadParser<R> {
    /// The parsers that know a base get the stand-in, which is a valid IRI.
    pub fn new(format: Format, is_strict: bool, contexts: Contexts, input: R) -> Self {
        let base = stand_in::BASE.as_str();
        match format {
            Format::NTriples if is_strict => Self::NTriples(NTriplesParser::new().for_reader(input)),
            Format::NTriples => Self::NTriples(NTriplesParser::new().lenient().for_reader(input)),
            Format::NQuads if is_strict => Self::NQuads(NQuadsParser::new().for_reader(input)),
            Format::NQuads => Self::NQuads(NQuadsParser::new().lenient().for_reader(input)),
            Format::JsonLd => {
                let parser = JsonLdParser::new().with_base_iri(base).unwrap_or_default();
                Self::JsonLd(
                    parser.for_reader(input).with_load_document_callback(move |iri, _| contexts.load(iri)),
                )
            }
            Format::TriG => {
                let parser = TriGParser::new().with_base_iri(base).unwrap_or_default();
                let parser = if is_strict { parser } else { parser.lenient() };
                Self::TriG(parser.for_reader(input))
            }
            _ => {
                let parser = TurtleParser::new().with_base_iri(base).unwrap_or_default();
                let parser = if is_strict { parser } else { parser.lenient() };
                Self::Turtle(parser.for_reader(input))
            }
        }
    }

    /// The prefixes declared so far, in no order.
    pub fn prefixes(&self) -> Box<dyn Iterator<Item = (&str, &str)> + '_> {
        match self {
            Self::Turtle(parser) => Box::new(parser.prefixes()),
            Self::TriG(parser) => Box::new(parser.prefixes()),
            Self::JsonLd(parser) => Box::new(parser.prefixes()),
            Self::NTriples(_) | Self::NQuads(_) => Box::new(std::iter::empty()),
        }
    }

    pub fn base_iri(&self) -> Option<&str> {
        match self {
            Self::Turtle(parser) => parser.base_iri(),
            Self::TriG(parser) => parser.base_iri(),
            Self::JsonLd(parser) => parser.base_iri(),
            Self::NTriples(_) | Self::NQuads(_) => None,
        }
    }
}

impl<R: Read> Iterator for QuadParser<R> {
    type Item = Result<Quad, QuadError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let in_default_graph = |triple: Triple| triple.in_graph(GraphName::DefaultGraph);
        Some(match self {
            Self::Turtle(parser) => parser.next()?.map(in_default_graph).map_err(QuadError::from),
            Self::NTriples(parser) => parser.next()?.map(in_default_graph).map_err(QuadError::from),
            Self::TriG(parser) => parser.next()?.map_err(QuadError::from),
            Self::NQuads(parser) => parser.next()?.map_err(QuadError::from),
            Self::JsonLd(parser) => parser.next()?.map_err(QuadError::from),
        })
    }
}

impl From<TurtleParseError> for QuadError {
    fn from(error: TurtleParseError) -> Self {
        match error {
            TurtleParseError::Io(error) => Self::Io(error),
            TurtleParseError::Syntax(error) => Self::Turtle(error),
        }
    }
}

impl From<JsonLdParseError> for QuadError {
    fn from(error: JsonLdParseError) -> Self {
        match error {
            JsonLdParseError::Io(error) => Self::Io(error),
            JsonLdParseError::Syntax(error) => Self::JsonLd(error),
        }
    }
}
