//! The inputs of an operation, with the names that messages give them.

use std::fmt;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::message::{Kind, Mention, Message, Phrase, Result, Warn, warn_about};
use super::threads::has_threads;
use crate::TurtleParser;
use crate::formats::{self, Format};
use crate::{AnyParser, AnyTriples, Compression, Content, Document, Input, ParseError, ProblemKind};

/// A file on disk, standard input, or bytes that stand for a file.
#[derive(Clone, Debug)]
pub struct File {
    pub name: String,
    /// It tells the format, the base and the settings, wherever the content is.
    pub path: Option<PathBuf>,
    place: Place,
    on_read: fn(u64),
}

#[derive(Clone, Debug)]
enum Place {
    Disk,
    StandardInput,
    Memory(SharedBytes),
}

#[derive(Clone)]
struct SharedBytes(Arc<dyn AsRef<[u8]> + Send + Sync>);

impl AsRef<[u8]> for SharedBytes {
    fn as_ref(&self) -> &[u8] {
        (*self.0).as_ref()
    }
}

impl fmt::Debug for SharedBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.as_ref().len())
    }
}

impl File {
    /// The format that its name stands for.
    pub(super) fn format(&self) -> Option<Format> {
        self.path.as_deref().and_then(Format::from_path)
    }

    /// Refuses TriG, N-Quads and Notation3, as the file's name or one of its versions shows them.
    pub(super) fn refuse_relatives_of_turtle(&self, versions: &[&[u8]], done: &str) -> Result<()> {
        let extension = self.path.as_deref().map(formats::extension).unwrap_or_default();
        let is_read_only_by = |parser: TurtleParser, bytes: &[u8]| {
            let reads =
                |parser: TurtleParser| parser.with_all_graphs().for_slice(bytes).all(|own| own.is_ok());
            formats::is_turtle(bytes) == Some(true) && !reads(TurtleParser::new()) && reads(parser)
        };
        let relative = match extension.as_str() {
            "trig" => "TriG",
            "nq" | "nquads" => "N-Quads",
            "n3" => "Notation3",
            _ if versions.iter().any(|bytes| is_read_only_by(TurtleParser::trig(), bytes)) => "TriG",
            _ if versions.iter().any(|bytes| is_read_only_by(TurtleParser::n_quads(), bytes)) => "N-Quads",
            _ => return Ok(()),
        };
        Err(self.message(Message::new(
            Kind::LeftAlone,
            format!("{relative} cannot be {done}, so it was left alone"),
        )))
    }

    pub fn at(path: &Path) -> Self {
        Self {
            name: path.display().to_string(),
            path: Some(path.to_owned()),
            place: Place::Disk,
            on_read: drop,
        }
    }

    pub fn standard_input() -> Self {
        Self { name: "<stdin>".into(), path: None, place: Place::StandardInput, on_read: drop }
    }

    pub fn in_memory(
        name: String,
        path: Option<PathBuf>,
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Self {
        Self { name, path, place: Place::Memory(SharedBytes(Arc::new(bytes))), on_read: drop }
    }

    pub fn named(self, name: String) -> Self {
        Self { name, ..self }
    }

    /// Has `on_read` told how many bytes each read gives.
    pub fn watched(self, on_read: fn(u64)) -> Self {
        Self { on_read, ..self }
    }

    pub fn is_standard_input(&self) -> bool {
        matches!(self.place, Place::StandardInput)
    }

    /// The path, if that is where the content is.
    pub fn on_disk(&self) -> Option<&Path> {
        self.path.as_deref().filter(|_| matches!(self.place, Place::Disk))
    }

    /// Its name in a patch. A path keeps the bytes that are not Unicode, which the name has lost.
    pub fn shown_path(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new(&self.name))
    }

    /// An error or a warning, as one about this file.
    pub fn message(&self, problem: impl Into<Message>) -> Message {
        problem.into().in_file(&self.name)
    }

    pub fn open(&self) -> Result<Source> {
        let input = Input::new(self.reader()?).map_err(|error| self.message(error))?;
        Ok(Source { file: self.clone(), input })
    }

    /// Its bytes as they are, even if they are compressed.
    pub fn packed_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.reader()?.read_to_end(&mut bytes).map_err(|error| self.cannot_read(error))?;
        Ok(bytes)
    }

    fn reader(&self) -> Result<Reader> {
        let inner: Box<dyn Read> = match (&self.place, self.shown_path()) {
            (Place::StandardInput, _) => Box::new(io::stdin()),
            (Place::Memory(bytes), _) => Box::new(Cursor::new(bytes.clone())),
            (Place::Disk, path) if path.is_dir() => {
                return Err(self.cannot_read(io::ErrorKind::IsADirectory.into()));
            }
            (Place::Disk, path) => {
                Box::new(std::fs::File::open(path).map_err(|error| self.cannot_read(error))?)
            }
        };
        Ok(Reader { inner, on_read: self.on_read })
    }

    fn cannot_read(&self, error: io::Error) -> Message {
        let kind = error.kind();
        let error = ParseError::from(error);
        let message = self.message(Message::error(error.message()));
        match kind {
            io::ErrorKind::NotFound if self.name.contains("://") => {
                let help = "nothing is fetched: download the file first; a base IRI goes in {}";
                message.help(Phrase::new(help, [Mention::Name("base")]))
            }
            io::ErrorKind::NotFound => message.with_kind(Kind::Missing).help("check its name and folder"),
            io::ErrorKind::IsADirectory => {
                message.help("name the files in it; only fmt, check and diff walk folders")
            }
            _ => message.help(error.help()),
        }
    }

    /// The parser for this file, whose name may tell its format.
    pub(super) fn parser(&self, parser: &AnyParser) -> AnyParser {
        let parser = parser.clone().with_threads(has_threads());
        match &self.path {
            Some(path) => parser.with_path(path),
            None => parser,
        }
    }

    pub fn triples(&self, parser: &AnyParser) -> Result<AnyTriples<Input<Reader>>> {
        self.parser(parser).for_reader(self.open()?.input).map_err(|error| self.message(error))
    }

    /// Adds its graph to a document.
    pub fn load(&self, parser: &AnyParser, document: &mut Document, warn: Warn<'_>) -> Result<()> {
        document.has_threads = has_threads();
        let mut triples = self.triples(parser)?;
        triples.read_into(document).map_err(|error| self.message(error))?;
        warn_about(&self.name, triples.warnings(), warn);
        Ok(())
    }

    /// As [`load`](Self::load), for a graph that will change a file. An export that has failed leaves no RDF at all,
    /// and that must not pass for the empty graph.
    pub fn load_export(&self, parser: &AnyParser, document: &mut Document, warn: Warn<'_>) -> Result<()> {
        if self.is_null_device() {
            return Ok(());
        }
        let input = self.open()?.input;
        let is_mark = |byte: &&u8| matches!(byte, 0 | 0xBB | 0xBF | 0xEF | 0xFE | 0xFF);
        let head: Vec<u8> = input.head().iter().filter(|byte| !is_mark(byte)).copied().collect();
        let refusal = |why: &str| {
            let message =
                Message::new(Kind::Unreadable, format_args!("this source {why}, so nothing was changed"));
            self.message(message.help(
                "check the export that made it; to mean the empty graph, give /dev/null or an empty rdf:RDF",
            ))
        };
        let Some(&first) = head.trim_ascii().first() else { return Err(refusal("is empty")) };
        let before = document.stated_count();
        document.has_threads = has_threads();
        let mut triples = self.parser(parser).for_reader(input).map_err(|error| self.message(error))?;
        triples.read_into(document).map_err(|error| self.message(error))?;
        let is_other_json =
            matches!(first, b'{' | b'[') && memchr::memmem::find(&head, b"\"@graph\"").is_none();
        let is_amiss = triples.warnings().iter().any(|warning| warning.kind() != ProblemKind::NoTriples);
        if document.stated_count() == before && (is_other_json || is_amiss) {
            return Err(refusal("holds no RDF"));
        }
        warn_about(&self.name, triples.warnings(), warn);
        Ok(())
    }

    /// Whether it is what git names, on any system, for a file that does not exist. Or what Windows has for that.
    pub fn is_null_device(&self) -> bool {
        self.on_disk().is_some_and(|path| {
            path == Path::new("/dev/null")
                || (path.as_os_str().eq_ignore_ascii_case("nul") && !path.is_file())
        })
    }

    /// The merge of their graphs.
    pub fn load_all(files: &[Self], parser: &AnyParser, warn: Warn<'_>) -> Result<Document> {
        let mut document = Document::new();
        files.iter().try_for_each(|file| file.load(parser, &mut document, warn))?;
        Ok(document)
    }
}

/// The bytes of a file, as they come.
pub struct Reader {
    inner: Box<dyn Read>,
    on_read: fn(u64),
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        (self.on_read)(count as u64);
        Ok(count)
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").finish_non_exhaustive()
    }
}

/// A file that is open, and whose first bytes are known.
#[derive(Debug)]
pub struct Source {
    pub(super) file: File,
    pub(super) input: Input<Reader>,
}

impl Source {
    pub fn content(&self) -> Content {
        Content::of(self.input.head())
    }

    /// Refuses a file that is plainly in another syntax. A broken or empty document passes.
    pub fn rdfxml(self) -> Result<Self> {
        if matches!(self.content(), Content::OtherRdf | Content::OtherOwl) {
            return Err(self
                .file
                .message(Message::new(Kind::LeftAlone, "this is not RDF/XML, so it was left alone")));
        }
        Ok(self)
    }

    /// Whether it is Turtle or one of its relatives.
    pub fn is_turtle(&self) -> bool {
        is_turtle(&self.file, self.input.head())
    }

    /// As [`Self::rdfxml`], but Turtle and N-Triples pass too. `done` is what is to be done with it.
    pub fn editable(self, done: &str) -> Result<Self> {
        if !self.is_turtle() {
            return self.rdfxml();
        }
        self.file.refuse_relatives_of_turtle(&[], done)?;
        Ok(self)
    }

    /// All of it, unpacked.
    pub fn into_bytes(self) -> Result<Vec<u8>> {
        Ok(self.into_original()?.content)
    }

    pub fn into_original(self) -> Result<Original> {
        /// In one go, `read_to_end` would touch all of the vector's spare room, up to the file's size again.
        const STEP: u64 = 256 << 10;
        let Self { file, mut input } = self;
        let mut content = Vec::new();
        loop {
            let count = input.by_ref().take(STEP).read_to_end(&mut content);
            if count.map_err(|error| file.cannot_read(error))? < STEP as usize {
                return Ok(Original { file, compression: input.compression(), content });
            }
        }
    }
}

/// A file that is to be changed, as it was when it was read.
#[derive(Debug)]
pub struct Original {
    pub file: File,
    pub compression: Option<Compression>,
    /// Its bytes, unpacked.
    pub content: Vec<u8>,
}

/// The name decides if the content does not, as when the file is empty or begins with a conflict.
pub(super) fn is_turtle(file: &File, head: &[u8]) -> bool {
    let is_named_so = matches!(file.format(), Some(Format::Turtle | Format::NTriples));
    formats::is_turtle(head).unwrap_or(is_named_so)
}
