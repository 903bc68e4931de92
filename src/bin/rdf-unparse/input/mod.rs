//! Inputs of any format, behind one reader.

mod sniff;
mod source;

use std::path::{Path, PathBuf};

use rdf_unparse::oxrdf::TripleRef;
use rdf_unparse::{AnyParser, AnyTriples, Document, Limits, Parser, Provenance};

use crate::arguments::{Format, Reading, Tolerance, Verbosity};
use crate::message::{Message, Result};
pub use sniff::{Content, extension, named_format};
pub use source::{Source, is_standard_input, total_size};

/// The inputs that these arguments name. None means standard input.
pub fn or_standard_input(files: &[PathBuf]) -> Vec<&Path> {
    if files.is_empty() { vec![Path::new("-")] } else { files.iter().map(PathBuf::as_path).collect() }
}

impl Tolerance {
    fn limits(&self) -> Limits {
        if self.no_limits { Limits::none() } else { Limits::new() }
    }

    pub fn parser(&self) -> Parser {
        let parser = Parser::new().with_limits(self.limits());
        if self.strict { parser.strict() } else { parser }
    }
}

/// How a command wants its inputs read.
#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub reading: &'a Reading,
    pub is_lossy: bool,
    pub verbosity: Verbosity,
    /// Whether the output cannot hold relative references, so that a file's own location is its base.
    pub needs_base: bool,
}

impl<'a> Options<'a> {
    pub fn new(reading: &'a Reading, is_lossy: bool, verbosity: Verbosity) -> Self {
        Self { reading, is_lossy, verbosity, needs_base: false }
    }

    /// Merges files into one document, and prints their warnings.
    pub fn document(self, files: &[&Path]) -> Result<Document> {
        let mut document = Document::new().with_threads(has_second_core());
        for file in files {
            Reader::open(file, self)?.read_into(&mut document)?;
        }
        Ok(document)
    }

    /// The parser for this input, whose first bytes may have to show its format.
    pub fn parser(self, path: &Path, source: &Source) -> Result<AnyParser> {
        let (reading, content, extension) = (self.reading, Content::of(source.head()), extension(path));
        let format = reading.from.map_or_else(|| content.format(&extension), Ok)?;
        if reading.bag_all && !matches!(format, Format::RdfXml | Format::RdfXml1999) {
            return Err(Message::error("--bag-all needs RDF/XML input, because only that has descriptions"));
        }
        let mut parser = AnyParser::new(format.into()).with_limits(reading.tolerance.limits());
        if let Some(base) =
            reading.base.clone().or_else(|| source::file_iri(path).filter(|_| self.needs_base))
        {
            parser = parser.with_base_iri(base)?;
        }
        if let Some(host) = content.host_language(&extension) {
            parser = parser.with_host_language(host);
        }
        parser = match reading.graph.as_deref() {
            Some("default") => parser.with_default_graph(),
            Some(name) => parser.with_named_graph(name.trim_matches(['<', '>'])),
            None => parser,
        };
        for (iri, file) in &reading.context {
            parser = parser.with_context(iri, Source::open(file)?.into_bytes()?);
        }
        if reading.tolerance.strict {
            parser = parser.strict();
        }
        if self.is_lossy {
            parser = parser.lossy();
        }
        Ok(if reading.bag_all { parser.bag_all() } else { parser })
    }
}

pub fn has_second_core() -> bool {
    std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

/// One input while it is read. Its messages have its name.
pub struct Reader {
    name: String,
    verbosity: Verbosity,
    triples: AnyTriples<Source>,
}

impl Reader {
    pub fn open(path: &Path, options: Options<'_>) -> Result<Self> {
        let source = Source::open(path)?;
        let name = source.name.clone();
        let parser = options.parser(path, &source).map_err(|message| message.in_file(&name))?;
        Ok(Self { name, verbosity: options.verbosity, triples: parser.for_reader(source) })
    }

    /// Lends the next triple to `visit`. After an error, reading may go on.
    #[inline]
    pub fn next_with<T>(&mut self, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<Result<T>> {
        Some(self.triples.next_with(visit)?.map_err(|error| Message::from(error).in_file(&self.name)))
    }

    /// Reads the rest, and prints the warnings.
    pub fn read_into(&mut self, document: &mut Document) -> Result<()> {
        self.triples.read_into(document).map_err(|error| Message::from(error).in_file(&self.name))?;
        self.print_warnings();
        Ok(())
    }

    /// Where the latest triple came from, if the input is a page.
    pub fn provenance(&self) -> Option<&Provenance> {
        self.triples.provenance()
    }

    pub fn print_warnings(&self) {
        self.verbosity.warn_about(&self.name, self.triples.warnings());
    }
}

impl From<Format> for rdf_unparse::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::RdfXml => Self::RdfXml,
            Format::RdfXml1999 => Self::RdfXml1999,
            Format::Turtle => Self::Turtle,
            Format::NTriples => Self::NTriples,
            Format::NQuads => Self::NQuads,
            Format::TriG => Self::TriG,
            Format::JsonLd => Self::JsonLd,
            Format::Rdfa => Self::Rdfa,
            Format::Rdfa2004 => Self::Rdfa2004,
        }
    }
}
