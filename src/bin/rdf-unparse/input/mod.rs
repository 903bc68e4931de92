//! Inputs of any format, behind one reader.

mod recent;
mod sniff;
mod source;
mod stand_in;
mod text;

use std::path::{Path, PathBuf};

use rdf_unparse::oxrdf::TripleRef;
use rdf_unparse::{Document, Limits, Parser, RdfaParser, RdfaTriples, Syntax, Triples};

use crate::arguments::{Format, Reading, Tolerance};
use crate::message::{self, Message, Result};
pub use sniff::{Content, extension};
pub use source::{Source, is_standard_input, total_size};
use text::TextTriples;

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
    pub is_quiet: bool,
    /// Whether the output cannot hold relative references, so that a file's own location is its base.
    pub needs_base: bool,
    /// Whether the aim is to find problems: every IRI is examined, and all graphs of a dataset count.
    pub is_checking: bool,
}

impl<'a> Options<'a> {
    pub fn new(reading: &'a Reading, is_lossy: bool, is_quiet: bool) -> Self {
        Self { reading, is_lossy, is_quiet, needs_base: false, is_checking: false }
    }

    /// Merges files into one document, and prints their warnings.
    pub fn document(self, files: &[&Path]) -> Result<Document> {
        let mut document = Document::new().with_threads(has_second_core());
        for file in files {
            Reader::open(file, self)?.read_into(&mut document)?;
        }
        Ok(document)
    }
}

pub fn has_second_core() -> bool {
    std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

pub struct Reader {
    pub name: String,
    is_quiet: bool,
    triples: Inner,
}

enum Inner {
    RdfXml(Box<Triples<Source>>),
    Page(Box<RdfaTriples>),
    Text(Box<TextTriples>),
}

impl Reader {
    pub fn open(path: &Path, options: Options<'_>) -> Result<Self> {
        let source = Source::open(path)?;
        let name = source.name.clone();
        let triples = Inner::new(path, source, options).map_err(|message| message.in_file(&name))?;
        Ok(Self { name, is_quiet: options.is_quiet, triples })
    }

    /// Lends the next triple to `visit`. After an error, reading may go on.
    #[inline]
    pub fn next_with<T>(&mut self, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<Result<T>> {
        let next = match &mut self.triples {
            Inner::RdfXml(triples) => triples.next_with(visit)?.map_err(Message::from),
            Inner::Page(triples) => triples.next_with(visit)?.map_err(Message::from),
            Inner::Text(triples) => triples.next()?.map(|triple| visit(triple.as_ref())),
        };
        Some(next.map_err(|message| message.in_file(&self.name)))
    }

    /// Counts the triples up to the next error, or to the end.
    pub fn check(&mut self) -> (u64, Option<Message>) {
        if let Inner::RdfXml(triples) = &mut self.triples {
            let (count, error) = triples.check();
            return (count, error.map(|error| Message::from(error).in_file(&self.name)));
        }
        let mut count = 0;
        let error = std::iter::from_fn(|| self.next_with(|_| count += 1)).find_map(Result::err);
        (count, error)
    }

    /// Reads the rest, and prints the warnings.
    pub fn read_into(&mut self, document: &mut Document) -> Result<()> {
        let result = match &mut self.triples {
            Inner::RdfXml(triples) => triples.read_into(document).map_err(Message::from),
            Inner::Page(triples) => triples.read_into(document).map_err(Message::from),
            Inner::Text(triples) => triples.read_into(document),
        };
        result.map_err(|message| message.in_file(&self.name))?;
        self.print_warnings();
        Ok(())
    }

    /// The reader of a page, which knows where each triple came from.
    pub fn page(&self) -> Option<&RdfaTriples> {
        if let Inner::Page(triples) = &self.triples { Some(triples) } else { None }
    }

    /// Prints the warnings so far, and counts them.
    pub fn print_warnings(&self) -> usize {
        let warnings: Vec<Message> = match &self.triples {
            Inner::RdfXml(triples) => triples.warnings().iter().map(Message::from).collect(),
            Inner::Page(triples) => triples.warnings().iter().map(Message::from).collect(),
            Inner::Text(triples) => triples.warnings(),
        };
        let count = warnings.len();
        message::warn(self.is_quiet, warnings.into_iter().map(|warning| warning.in_file(&self.name)));
        count
    }
}

impl Inner {
    fn new(path: &Path, source: Source, options: Options<'_>) -> Result<Self> {
        let Options { reading, is_lossy, .. } = options;
        let base = reading.base.clone().or_else(|| source::file_iri(path).filter(|_| options.needs_base));
        let content = Content::of(source.head());
        let format = reading.from.map_or_else(|| content.format(&extension(path)), Ok)?;
        Ok(match format {
            Format::RdfXml | Format::RdfXml1999 => {
                let mut parser =
                    base.into_iter().try_fold(reading.tolerance.parser(), Parser::with_base_iri)?;
                parser =
                    if format == Format::RdfXml1999 { parser.with_syntax(Syntax::Rdf1999) } else { parser };
                parser = if is_lossy { parser.lossy() } else { parser };
                parser = if reading.bag_all { parser.bag_all() } else { parser };
                Self::RdfXml(Box::new(parser.for_reader(source)))
            }
            _ if reading.bag_all => {
                return Err(Message::error(
                    "--bag-all needs RDF/XML input, because only that has descriptions",
                ));
            }
            Format::Rdfa | Format::Rdfa2004 => {
                let mut parser = base.into_iter().try_fold(
                    RdfaParser::new().with_limits(reading.tolerance.limits()),
                    RdfaParser::with_base_iri,
                )?;
                parser = content
                    .host_language(&extension(path))
                    .into_iter()
                    .fold(parser, RdfaParser::with_host_language);
                parser = if format == Format::Rdfa2004 { parser.draft_2004() } else { parser };
                Self::Page(Box::new(if is_lossy { parser.lossy() } else { parser }.for_reader(source)))
            }
            _ => Self::Text(Box::new(TextTriples::new(path, source, format, base, options)?)),
        })
    }
}
