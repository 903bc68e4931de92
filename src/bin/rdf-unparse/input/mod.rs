//! From the flags of reading to the library's parser, and from its problems to messages that name the file.

mod source;

use std::io::Write;
use std::path::Path;

use rdf_unparse::oxrdf::TripleRef;
use rdf_unparse::{
    AnyParser, AnyTriples, Document, Format, Input, Limits, Parser, Provenance, Serializer, StreamError,
    Warning,
};

use crate::arguments::{FromFormat, Reading, Tolerance, Verbosity};
use crate::message::{Message, Result};
use crate::parallel;
use source::Counted;
pub use source::{Source, cannot_read, is_standard_input, or_standard_input, total_size};

impl Tolerance {
    fn limits(&self) -> Limits {
        if self.no_limits { Limits::none() } else { Limits::new() }
    }

    /// The parser for RDF/XML alone.
    pub fn parser(&self) -> Parser {
        let parser = Parser::new().with_limits(self.limits());
        if self.strict { parser.strict() } else { parser }
    }
}

impl Reading {
    /// The parser for a file that is updated. The base applies to it too, so that a relative reference means
    /// the same on both sides.
    pub fn file_parser(&self) -> Result<Parser> {
        let parser = self.tolerance.parser();
        Ok(match &self.base {
            Some(base) => parser.with_base_iri(base)?,
            None => parser,
        })
    }

    /// The parser that these flags ask for.
    pub fn parser(&self, is_lossy: bool) -> Result<AnyParser> {
        let mut parser = match self.from {
            Some(format) => AnyParser::from_format(format.into()),
            None => AnyParser::new(),
        };
        parser = parser.with_limits(self.tolerance.limits()).with_threads(parallel::has_threads());
        if let Some(base) = &self.base {
            parser = parser.with_base_iri(base)?;
        }
        match self.graph.as_deref() {
            Some("default") => parser = parser.with_default_graph(),
            Some(name) => parser = parser.with_named_graph(name.trim_matches(['<', '>'])),
            None => {}
        }
        for (iri, file) in &self.context {
            parser = parser.with_context(iri, Source::open(file)?.into_bytes()?);
        }
        if self.tolerance.strict {
            parser = parser.strict();
        }
        if is_lossy {
            parser = parser.lossy();
        }
        if self.bag_all {
            parser = parser.bag_all();
        }
        Ok(parser)
    }
}

/// The parser for one input, whose name may tell its format.
pub fn parser_for(path: &Path, parser: &AnyParser) -> AnyParser {
    if is_standard_input(path) { parser.clone() } else { parser.clone().with_path(path) }
}

/// Merges files into one document, and prints their warnings.
pub fn document(files: &[&Path], parser: &AnyParser, verbosity: Verbosity) -> Result<Document> {
    let mut document = Document::new().with_threads(parallel::has_threads());
    for file in files {
        let mut reader = Reader::open(file, parser)?;
        reader.read_into(&mut document)?;
        reader.print_warnings(verbosity);
    }
    Ok(document)
}

/// One input while it is read. Its messages have its name.
pub struct Reader {
    name: String,
    triples: AnyTriples<Input<Counted>>,
}

impl Reader {
    pub fn open(path: &Path, parser: &AnyParser) -> Result<Self> {
        Self::new(Source::open(path)?, parser_for(path, parser))
    }

    pub fn new(Source { name, input }: Source, parser: AnyParser) -> Result<Self> {
        match parser.for_reader(input) {
            Ok(triples) => Ok(Self { name, triples }),
            Err(error) => Err(Message::from(error).in_file(name)),
        }
    }

    /// Lends the next triple to `visit`. After an error, reading may go on.
    #[inline]
    pub fn next_with<T>(&mut self, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<Result<T>> {
        let result = self.triples.next_with(visit)?;
        Some(result.map_err(|error| Message::from(error).in_file(&self.name)))
    }

    /// Reads the rest.
    pub fn read_into(&mut self, document: &mut Document) -> Result<()> {
        self.triples.read_into(document).map_err(|error| Message::from(error).in_file(&self.name))
    }

    /// Streams the rest.
    pub fn write_into(&mut self, serializer: &mut Serializer<impl Write>) -> Result<()> {
        self.triples.write_into(serializer).map_err(|error| match error {
            StreamError::Parse(error) => Message::from(error).in_file(&self.name),
            StreamError::Write(error) => error.into(),
            other => Message::error(other),
        })
    }

    /// Where the latest triple came from, if the input is a page.
    pub fn provenance(&self) -> Option<&Provenance> {
        self.triples.provenance()
    }

    /// The input's name, and its warnings so far.
    pub fn warnings(&self) -> (&str, &[Warning]) {
        (&self.name, self.triples.warnings())
    }

    pub fn print_warnings(&self, verbosity: Verbosity) {
        let (name, warnings) = self.warnings();
        verbosity.warn_about(name, warnings);
    }
}

impl From<FromFormat> for Format {
    fn from(format: FromFormat) -> Self {
        match format {
            FromFormat::RdfXml => Self::RdfXml,
            FromFormat::RdfXml1999 => Self::RdfXml1999,
            FromFormat::Turtle => Self::Turtle,
            FromFormat::NTriples => Self::NTriples,
            FromFormat::NQuads => Self::NQuads,
            FromFormat::TriG => Self::TriG,
            FromFormat::JsonLd => Self::JsonLd,
            FromFormat::Rdfa => Self::Rdfa,
            FromFormat::Rdfa2004 => Self::Rdfa2004,
        }
    }
}
