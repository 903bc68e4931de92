//! The bytes of an input, unpacked if they are compressed, with the first of them at hand.

use std::fmt;
use std::io::{self, BufReader, Cursor, Read};

use super::compression::{Compression, Decompressor, refuse_archive};
use crate::diagnostics::ParseError;

/// How many bytes are read ahead.
pub(super) const HEAD: usize = 64 << 10;

/// A stream that is unpacked as it is read, if its first bytes show a [`Compression`].
///
/// [`AnyParser`](crate::AnyParser) does this by itself. Use an `Input` when you need the bytes, as
/// for [`Unparser::reformat`](crate::Unparser::reformat).
///
/// A stream that is cut off or corrupt gives all the bytes before the damage, then one error, and
/// then the end.
///
/// ```
/// use std::io::read_to_string;
/// use rdf_unparse::{Compression, Input};
///
/// let mut file = Vec::new();
/// Compression::Xz.compress(&mut file, |out| out.write_all(b"<urn:a> <urn:p> 1 ."))?;
///
/// let input = Input::new(file.as_slice())?;
/// assert_eq!(input.compression(), Some(Compression::Xz));
/// assert_eq!(read_to_string(input)?, "<urn:a> <urn:p> 1 .");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Input<R>(Stream<R>);

enum Stream<R> {
    Plain(Peeked<R>),
    Compressed(Compression, Box<Peeked<Decompressor<BufReader<Peeked<R>>>>>),
}

impl<R: Read> Input<R> {
    /// Reads the beginning of the stream.
    ///
    /// # Errors
    /// If not a byte of it can be read, or if it is an archive or has a compression that is not unpacked.
    pub fn new(reader: R) -> Result<Self, ParseError> {
        let raw = Peeked::new(reader)?;
        let input = match Compression::from_content(raw.head()) {
            None => Self(Stream::Plain(raw)),
            Some(compression) => {
                let decompressor = Decompressor::new(compression, BufReader::with_capacity(HEAD, raw));
                Self(Stream::Compressed(compression, Box::new(Peeked::new(decompressor)?)))
            }
        };
        refuse_archive(input.head())?;
        Ok(input)
    }

    /// How the stream is compressed, if it is.
    pub fn compression(&self) -> Option<Compression> {
        match self.0 {
            Stream::Plain(_) => None,
            Stream::Compressed(compression, _) => Some(compression),
        }
    }

    /// The first unpacked bytes, for [`Content::of`](crate::Content::of). Reading begins with them too.
    pub fn head(&self) -> &[u8] {
        match &self.0 {
            Stream::Plain(stream) => stream.head(),
            Stream::Compressed(_, stream) => stream.head(),
        }
    }
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            Stream::Plain(stream) => stream.read(buffer),
            Stream::Compressed(_, stream) => stream.read(buffer),
        }
    }
}

impl<R: Read> fmt::Debug for Input<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("compression", &self.compression()).finish_non_exhaustive()
    }
}

/// A reader whose first bytes have been read ahead.
struct Peeked<R> {
    head: Cursor<Vec<u8>>,
    /// An error that came while reading ahead. It waits until the bytes before it have been read.
    error: Option<io::Error>,
    /// `None` if nothing comes after the head. A terminal must not be asked again after its end.
    rest: Option<R>,
}

impl<R: Read> Peeked<R> {
    fn new(mut reader: R) -> io::Result<Self> {
        let mut head = Vec::new();
        let error = match reader.by_ref().take(HEAD as u64).read_to_end(&mut head) {
            Err(error) if head.is_empty() => return Err(error),
            result => result.err(),
        };
        let rest = (head.len() == HEAD).then_some(reader);
        Ok(Self { head: Cursor::new(head), error, rest })
    }

    fn head(&self) -> &[u8] {
        self.head.get_ref()
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.head.read(buffer)?;
        if count > 0 || buffer.is_empty() {
            return Ok(count);
        }
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        match &mut self.rest {
            Some(reader) => reader.read(buffer),
            None => Ok(0),
        }
    }
}
