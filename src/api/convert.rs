//! The main job: any RDF in, and readable RDF/XML or another format out.

use std::io::Write;
use std::path::Path;

use super::input::File;
use super::message::Mention::{Name, Switch, Value};
use super::message::{Message, Phrase, Result, Warn, warn_about};
use super::options::Converting;
use super::threads::has_threads;
use crate::{AnyParser, Compression, Document, Format, OutputFormat, Profile, Report, StreamError, Unparser};

/// What the options and the name of the output ask for.
#[derive(Debug)]
pub struct Conversion {
    pub parser: AnyParser,
    pub compression: Option<Compression>,
    format: OutputFormat,
    unparser: Unparser,
    streams: bool,
}

impl Conversion {
    pub fn new(options: &Converting, output: Option<&Path>, warn: Warn<'_>) -> Result<Self> {
        let conversion = Self::plan(options, output).map_err(Message::in_options)?;
        options.writing.warnings().for_each(warn);
        Ok(conversion)
    }

    fn plan(options: &Converting, output: Option<&Path>) -> Result<Self> {
        let compression = output.map(compression_by_name).transpose()?.flatten();
        let format = match (options.to, output) {
            (Some(format), _) => format,
            (None, Some(path)) => format_by_name(path)?,
            (None, None) => OutputFormat::RdfXml,
        };
        if options.verify && format == OutputFormat::Statements {
            let text = Phrase::new("{} cannot read a listing of statements back", [Switch("verify")]);
            return Err(Message::error(text).help("leave it out"));
        }

        let mut unparser = Unparser::new();
        if format == OutputFormat::RdfXml && output.is_some_and(is_named_owl) {
            // A profile among the options replaces this one.
            unparser = unparser.with_profile(Profile::named("owl")?);
        }
        unparser = options.reading.apply(options.writing.apply(unparser)?)?;
        if options.verify {
            unparser = unparser.verified();
        }
        if options.stream {
            check_streaming(&unparser, format, options.verify)?;
        }
        let mut parser = options.reading.parser()?;
        if is_line_based(format) {
            parser = parser.with_file_base();
        }
        let streams = options.stream || (is_line_based(format) && !options.verify);
        Ok(Self { parser, compression, format, unparser, streams })
    }

    /// Whether files need not be loaded first.
    pub fn streams(&self) -> bool {
        self.streams
    }

    pub fn write(&self, document: Document, out: &mut dyn Write, warn: Warn<'_>) -> Result<()> {
        let report =
            self.unparser.write_document_as(self.format, document.with_threads(has_threads()), out)?;
        tell(&report, warn);
        Ok(())
    }

    /// Writes while the files are read, so memory stays flat.
    pub fn stream(&self, files: &[File], out: &mut dyn Write, warn: Warn<'_>) -> Result<()> {
        let report = if self.format == OutputFormat::RdfXml {
            let mut serializer = self.unparser.for_writer(out).with_threads(has_threads());
            for file in files {
                let mut triples = file.triples(&self.parser)?;
                triples.write_into(&mut serializer).map_err(|error| match error {
                    StreamError::Parse(error) => file.message(error),
                    StreamError::Write(error) => error.into(),
                })?;
                warn_about(&file.name, triples.warnings(), warn);
            }
            serializer.finish_with_report()?.1
        } else {
            let mut writer = self.unparser.for_writer_as(self.format, out)?;
            for file in files {
                let mut triples = file.triples(&self.parser)?;
                if files.len() > 1 {
                    writer.begin_graph();
                }
                while let Some(read) = triples.next_with(|triple| writer.serialize_triple(triple)) {
                    let written = read.map_err(|error| file.message(error))?;
                    written?;
                }
                warn_about(&file.name, triples.warnings(), warn);
            }
            writer.finish()?
        };
        tell(&report, warn);
        Ok(())
    }
}

fn tell(report: &Report, warn: Warn<'_>) {
    report.warnings().iter().map(Message::from).for_each(warn);
}

fn check_streaming(unparser: &Unparser, format: OutputFormat, verifies: bool) -> Result<()> {
    let stream = Switch("stream");
    match format {
        _ if verifies => {
            let text =
                Phrase::new("{} needs the whole graph, and {} never holds it", [Switch("verify"), stream]);
            Err(Message::error(text).help("leave out one of them"))
        }
        OutputFormat::RdfXml => unparser.check_streaming().map_err(|error| {
            Message::error(error).help(Phrase::new(
                "leave out {}, or choose another {} or {}",
                [stream, Name("profile"), Name("syntax")],
            ))
        }),
        _ if is_line_based(format) => Ok(()),
        _ => Err(Message::error("Turtle needs the whole graph, so it cannot be streamed").help(Phrase::new(
            "leave out {}, or use {}, which is valid Turtle",
            [stream, Value("to", "ntriples")],
        ))),
    }
}

/// These formats are streamed unless they are verified, and cannot hold relative references.
fn is_line_based(format: OutputFormat) -> bool {
    matches!(format, OutputFormat::NTriples | OutputFormat::Statements)
}

fn format_by_name(path: &Path) -> Result<OutputFormat> {
    OutputFormat::from_path(path).map_err(|error| {
        let help =
            Phrase::new("end the name in .rdf, .ttl or .nt, or choose the format with {}", [Name("to")]);
        let message = Message::from(error).in_file(path.display()).help(help);
        let (format, superset) = match Format::from_path(path) {
            Some(Format::NQuads) => ("ntriples", "N-Quads"),
            Some(Format::TriG) => ("turtle", "TriG"),
            // Of the names that are read as Turtle, only `.n3` is not written.
            Some(Format::Turtle) => ("turtle", "Notation3"),
            _ => return message,
        };
        message.help(Phrase::new(format!("what {{}} writes is also valid {superset}"), [Value("to", format)]))
    })
}

/// Whether the name ends in `.owl`, before the extension of any compression.
fn is_named_owl(path: &Path) -> bool {
    let is_compressed = matches!(Compression::from_path(path), Ok(Some(_)));
    let unpacked = if is_compressed { path.with_extension("") } else { path.to_owned() };
    unpacked.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("owl"))
}

pub(super) fn compression_by_name(path: &Path) -> Result<Option<Compression>> {
    let help = "end the name in .gz, .bz2 or .xz alone, or pipe the output into the program that packs it";
    Compression::from_path(path).map_err(|error| Message::from(error).in_file(path.display()).help(help))
}

/// Runs `write` on the sink, through the compression if there is one.
pub fn compressed<T>(
    sink: &mut dyn Write,
    compression: Option<Compression>,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    if let Some(compression) = compression {
        return compression.compress(sink, write);
    }
    let result = write(sink)?;
    sink.flush()?;
    Ok(result)
}
