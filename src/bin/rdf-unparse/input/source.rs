//! A file or standard input, opened, with the name that messages give it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use rdf_unparse::{Content, Input, ParseError};

use crate::arguments::Arguments;
use crate::message::{Kind, Message, Result};

pub struct Source {
    pub name: String,
    pub input: Input<Counted>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        if is_standard_input(path) {
            return Self::new("<stdin>".into(), io::stdin());
        }
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(cannot_read(&name, io::ErrorKind::IsADirectory.into()));
        }
        let file = File::open(path).map_err(|error| cannot_read(&name, error))?;
        Self::new(name, file)
    }

    pub fn new(name: String, reader: impl Read + 'static) -> Result<Self> {
        match Input::new(Counted(Box::new(reader))) {
            Ok(input) => Ok(Self { name, input }),
            Err(error) => Err(Message::from(error).in_file(name)),
        }
    }

    /// What the first bytes show.
    pub fn content(&self) -> Content {
        Content::of(self.input.head())
    }

    /// Whether this is plainly another syntax than RDF/XML, and not a broken or empty document.
    pub fn is_other_syntax(&self) -> bool {
        matches!(self.content(), Content::OtherRdf | Content::OtherOwl)
    }

    /// The error for a file that was to be changed, and is in another syntax.
    pub fn refusal(&self) -> Message {
        Message::new(Kind::LeftAlone, "this is not RDF/XML, so it was left alone").in_file(&self.name)
    }

    /// All of it, unpacked.
    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        /// In one go, `read_to_end` would touch all of the vector's spare room, up to the file's size again.
        const STEP: u64 = 256 << 10;
        let mut bytes = Vec::new();
        loop {
            let count = self.input.by_ref().take(STEP).read_to_end(&mut bytes);
            if count.map_err(|error| cannot_read(&self.name, error))? < STEP as usize {
                return Ok(bytes);
            }
        }
    }
}

/// A reader that moves the progress bar.
pub struct Counted(Box<dyn Read>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        crate::progress::advance(count as u64);
        Ok(count)
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The inputs that these arguments name. None means standard input.
pub fn or_standard_input(files: &[PathBuf]) -> Vec<&Path> {
    if files.is_empty() { vec![Path::new("-")] } else { files.iter().map(PathBuf::as_path).collect() }
}

/// The size of all inputs, if all are files.
pub fn total_size<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Option<u64> {
    let mut total = 0;
    for path in paths {
        let metadata = path.metadata().ok()?;
        if is_standard_input(path) || !metadata.is_file() {
            return None;
        }
        total += metadata.len();
    }
    Some(total)
}

pub fn cannot_read(name: &str, error: io::Error) -> Message {
    let kind = error.kind();
    let error = ParseError::from(error);
    let message = Message::error(error.message()).in_file(name);
    match kind {
        io::ErrorKind::NotFound => message.help(help_for_missing(name)),
        io::ErrorKind::IsADirectory => message.help("name the files in it; only fmt and check walk folders"),
        _ => message.help(error.help()),
    }
}

/// A name that is no file may be a web address, or a misspelt command.
fn help_for_missing(name: &str) -> String {
    if name.contains("://") {
        return "nothing is fetched: download the file first; a base IRI goes in --base".into();
    }
    for command in Arguments::command().get_subcommands().map(clap::Command::get_name) {
        if strsim::damerau_levenshtein(command, name) <= command.len() / 3 {
            return format!("if you mean the command {command}, write: rdf-unparse {command} …");
        }
    }
    "check its name and folder".into()
}
