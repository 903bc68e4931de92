//! The main job: any RDF in, and readable RDF/XML or another format out.

use std::io::{IsTerminal, Write};
use std::path::Path;

use clap::CommandFactory;
use rdf_unparse::{AnyParser, Compression, Format, OutputFormat, Profile, Report, Unparser};

use crate::arguments::{Arguments, Convert, ToFormat};
use crate::input::{self, Reader};
use crate::message::{self, Message, Result};
use crate::{Status, output, parallel, progress};

/// What the flags and the name of the output ask for.
pub struct Plan<'a> {
    /// `None` for standard output.
    pub path: Option<&'a Path>,
    pub compression: Option<Compression>,
    pub format: OutputFormat,
    pub parser: AnyParser,
    pub unparser: Unparser,
}

impl<'a> Plan<'a> {
    pub fn new(arguments: &'a Convert) -> Result<Self> {
        let path = arguments.output.as_deref().filter(|path| !input::is_standard_input(path));
        let compression = match path {
            Some(path) => output::compression_by_name(path)?,
            None => None,
        };
        let format = match (arguments.to, path) {
            (Some(format), _) => format.into(),
            (None, Some(path)) => format_by_name(path)?,
            (None, None) => OutputFormat::RdfXml,
        };
        if arguments.verify && format == OutputFormat::Statements {
            return Err(
                Message::error("--verify cannot read a listing of statements back").help("leave it out")
            );
        }

        let mut unparser = Unparser::new();
        if format == OutputFormat::RdfXml && path.is_some_and(is_named_owl) {
            // A profile among the flags replaces this one.
            unparser = unparser.with_profile(Profile::named("owl")?);
        }
        unparser = super::with_flags(unparser, &arguments.reading, &arguments.writing, arguments.loss)?;
        if arguments.verify {
            unparser = unparser.verified();
        }
        if arguments.stream {
            check_streaming(&unparser, format, arguments.verify)?;
        }
        let mut parser = arguments.reading.parser(arguments.loss.lossy)?;
        if is_line_based(format) {
            parser = parser.with_file_base();
        }
        Ok(Self { path, compression, format, parser, unparser })
    }

    /// Writes while the inputs are read, so memory stays flat. `on_end` gets each input after its last triple.
    pub fn stream(
        &self,
        readers: impl ExactSizeIterator<Item = Result<Reader>>,
        out: &mut dyn Write,
        mut on_end: impl FnMut(&Reader),
    ) -> Result<Report> {
        if self.format == OutputFormat::RdfXml {
            let mut serializer = self.unparser.for_writer(out).with_threads(parallel::has_threads());
            for reader in readers {
                let mut reader = reader?;
                reader.write_into(&mut serializer)?;
                on_end(&reader);
            }
            let (_, report) = serializer.finish_with_report()?;
            return Ok(report);
        }
        let mut writer = self.unparser.for_writer_as(self.format, out)?;
        let is_merged = readers.len() > 1;
        for reader in readers {
            let mut reader = reader?;
            if is_merged {
                writer.begin_graph();
            }
            while let Some(read) = reader.next_with(|triple| writer.serialize_triple(triple)) {
                let written = read?;
                written?;
            }
            on_end(&reader);
        }
        Ok(writer.finish()?)
    }
}

fn check_streaming(unparser: &Unparser, format: OutputFormat, verifies: bool) -> Result<()> {
    match format {
        _ if verifies => Err(Message::error("--verify needs the whole graph, and --stream never holds it")
            .help("leave out one of them")),
        OutputFormat::RdfXml => unparser.check_streaming().map_err(|error| {
            Message::error(error).help("leave out --stream, or choose another --profile or --syntax")
        }),
        _ if is_line_based(format) => Ok(()),
        _ => Err(Message::error("Turtle needs the whole graph, so it cannot be streamed")
            .help("leave out --stream, or use --to ntriples, which is valid Turtle")),
    }
}

/// These formats are streamed unless they are verified, and cannot hold relative references.
fn is_line_based(format: OutputFormat) -> bool {
    matches!(format, OutputFormat::NTriples | OutputFormat::Statements)
}

pub fn run(arguments: &Convert) -> Result<Status> {
    catch_rapper_habits(arguments)?;
    if arguments.files.is_empty() && std::io::stdin().is_terminal() {
        message::say(&Arguments::command().render_help().to_string());
        return Ok(Status::Failed);
    }
    let plan = Plan::new(arguments)?;
    let Plan { path, compression, format, ref parser, ref unparser } = plan;
    let verbosity = arguments.verbosity;
    verbosity.warn(arguments.writing.warnings());

    let files = input::or_standard_input(&arguments.files);
    progress::start(verbosity, input::total_size(files.iter().copied()));
    let report = if arguments.stream || (is_line_based(format) && !arguments.verify) {
        progress::stage("writing");
        let readers = files.iter().map(|file| Reader::open(file, parser));
        output::to(path, compression, |out| {
            plan.stream(readers, out, |reader| reader.print_warnings(verbosity))
        })?
    } else {
        // The output is opened late, so that a run stopped while it reads leaves no file behind.
        let document = input::document(&files, parser, verbosity)?;
        progress::stage("writing");
        output::to(path, compression, |out| Ok(unparser.write_document_as(format, document, out)?))?
    };
    verbosity.warn(report.warnings());
    Ok(Status::Done)
}

fn format_by_name(path: &Path) -> Result<OutputFormat> {
    OutputFormat::from_path(path).map_err(|error| {
        let message = Message::from(error)
            .in_file(path.display())
            .help("end the name in .rdf, .ttl or .nt, or choose the format with --to");
        match Format::from_path(path) {
            Some(Format::NQuads) => message.help("what --to ntriples writes is also valid N-Quads"),
            Some(Format::TriG) => message.help("what --to turtle writes is also valid TriG"),
            // Of the names that are read as Turtle, only `.n3` is not written.
            Some(Format::Turtle) => message.help("what --to turtle writes is also valid Notation3"),
            _ => message,
        }
    })
}

/// Whether the name ends in `.owl`, before the extension of any compression.
fn is_named_owl(path: &Path) -> bool {
    let is_compressed = matches!(Compression::from_path(path), Ok(Some(_)));
    let unpacked = if is_compressed { path.with_extension("") } else { path.to_owned() };
    unpacked.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("owl"))
}

/// In rapper, `-i` and `-o` name formats.
fn catch_rapper_habits(arguments: &Convert) -> Result<()> {
    const INPUT_HELP: &str =
        "the input's format goes in --from, and is usually found without it; files need no flag";
    let has_input_flag = arguments.rapper_input.is_some();
    let output = arguments.output.as_deref().and_then(Path::to_str).unwrap_or("");
    let output_help = match output {
        "rdfxml-abbrev" | "rdfxml" => "readable RDF/XML is the default, so just leave this out",
        "rdfxml-xmp" => "for XMP, use --profile xmp",
        "rss-1.0" => "for RSS 1.0, use --profile rss",
        "turtle" | "ntriples" | "statements" | "nquads" | "json" | "json-triples" | "dot" | "atom" => {
            "the format goes in --to: rdfxml, turtle, ntriples or statements"
        }
        _ if has_input_flag => return Err(Message::error("there is no option -i").help(INPUT_HELP)),
        _ => return Ok(()),
    };
    let text = format!("-o names the output file, and {output:?} looks like a format");
    let mut message = Message::error(text).help(output_help);
    if has_input_flag {
        message = message.help(INPUT_HELP);
    }
    Err(message.help(format_args!("for a file of that name, write -o ./{output}")))
}

impl From<ToFormat> for OutputFormat {
    fn from(format: ToFormat) -> Self {
        match format {
            ToFormat::RdfXml => Self::RdfXml,
            ToFormat::Turtle => Self::Turtle,
            ToFormat::NTriples => Self::NTriples,
            ToFormat::Statements => Self::Statements,
        }
    }
}
