//! The bytes of a file or of standard input, unpacked if they are compressed, with their head at hand.

use std::fs::File;
use std::io::{self, BufReader, Chain, Cursor, Read};
use std::path::{Component, Path};

use clap::CommandFactory;

use crate::arguments::Arguments;
use crate::message::{Message, Result};
use crate::packing::{Archive, Packing, Unpacker};

const HEAD: u64 = 64 << 10;

type Peeked = Chain<Cursor<Vec<u8>>, Box<dyn Read>>;

pub struct Source {
    pub name: String,
    pub packing: Option<Packing>,
    bytes: Peeked,
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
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

/// The `file:` IRI of a file.
pub fn file_iri(path: &Path) -> Option<String> {
    let mut iri = String::from("file://");
    for part in path
        .canonicalize()
        .ok()
        .filter(|path| path.is_file())?
        .components()
        .filter(|part| *part != Component::RootDir)
    {
        iri.push('/');
        for &byte in part.as_os_str().as_encoded_bytes() {
            if byte.is_ascii_alphanumeric() || b"-._~+:".contains(&byte) {
                iri.push(byte.into())
            } else {
                iri += &format!("%{byte:02X}")
            }
        }
    }
    Some(iri).filter(|_| !is_standard_input(path))
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let name = if is_standard_input(path) { "<stdin>".into() } else { path.display().to_string() };
        let file: Box<dyn Read> = if is_standard_input(path) {
            Box::new(Counted(io::stdin()))
        } else {
            Box::new(Counted(File::open(path).map_err(|error| cannot_open(&name, &error))?))
        };
        let mut source =
            Self { bytes: peek(file).map_err(|error| cannot_open(&name, &error))?, name, packing: None };
        source.packing = Packing::of_content(source.head());
        if let Some(packing) = source.packing {
            let unpacker = Unpacker::new(packing, BufReader::with_capacity(HEAD as usize, source.bytes));
            source.bytes = peek(Box::new(unpacker)).map_err(|error| cannot_open(&source.name, &error))?;
        }
        source.refuse_archive()?;
        Ok(source)
    }

    fn refuse_archive(&self) -> Result<()> {
        let message = if let Some(Archive { name, command }) = Archive::of_content(self.head()) {
            Message::error(format_args!("this is {name}, and only gzip, bzip2 and xz are unpacked"))
                .help(format_args!("unpack it first, or pipe it in: {command} | rdf-unparse"))
        } else if Packing::of_content(self.head()).is_some() {
            Message::error("this file is compressed twice").help("unpack it once first")
        } else {
            return Ok(());
        };
        Err(message.in_file(&self.name))
    }

    /// The first bytes, for as long as none has been read.
    pub fn head(&self) -> &[u8] {
        self.bytes.get_ref().0.get_ref()
    }

    pub fn is_other_syntax(&self) -> bool {
        super::Content::of(self.head()).is_other_syntax()
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read_to_end(&mut bytes).map_err(|error| cannot_open(&self.name, &error))?;
        Ok(bytes)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

/// An error after the first byte waits for its turn, so that what came before it can be read.
fn peek(mut reader: Box<dyn Read>) -> io::Result<Peeked> {
    let mut head = Vec::new();
    let rest: Box<dyn Read> = match reader.by_ref().take(HEAD).read_to_end(&mut head) {
        Err(error) if head.is_empty() => return Err(error),
        Err(error) => Box::new(Failing(Some(error))),
        // A terminal would be asked again after the end of its input.
        Ok(length) if (length as u64) < HEAD => Box::new(io::empty()),
        Ok(_) => reader,
    };
    Ok(Cursor::new(head).chain(rest))
}

/// Gives its error once, and then the end.
struct Failing(Option<io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

fn cannot_open(name: &str, error: &io::Error) -> Message {
    let message = Message::error(format_args!("the input cannot be read: {error}")).in_file(name);
    let commands = Arguments::command();
    let meant = commands
        .get_subcommands()
        .map(clap::Command::get_name)
        .find(|command| strsim::damerau_levenshtein(command, name) <= command.len() / 3);
    match (error.kind(), meant) {
        (io::ErrorKind::NotFound, _) if name.contains("://") => {
            message.help("nothing is fetched: download the file first; a base IRI goes in --base")
        }
        (io::ErrorKind::NotFound, Some(command)) => {
            message.help(format_args!("if you mean the command {command}, write: rdf-unparse {command} …"))
        }
        (io::ErrorKind::NotFound, None) => message.help("check its name and folder"),
        (io::ErrorKind::IsADirectory, _) => message.help("name the files in it; only fmt walks folders"),
        _ => message.help("check that the file is whole and readable"),
    }
}

struct Counted<R>(R);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| crate::progress::advance(count as u64))
    }
}
