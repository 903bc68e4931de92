//! Compressed files: telling them by name or content, reading them and writing them.

use std::io::{self, BufRead, Read, Write};
use std::ops::Range;
use std::path::Path;

use lzma_rust2::{Action, XzStream};

use crate::diagnostics::{OptionError, ParseError, ProblemKind};

/// A compression that is both read and written. [`Input`](crate::Input) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// gzip, with the extension `.gz`.
    Gzip,
    /// bzip2, with the extension `.bz2`.
    Bzip2,
    /// xz, with the extension `.xz`.
    Xz,
}

impl Compression {
    /// The compression that a file's name asks for, in any letter case.
    ///
    /// # Errors
    /// If the name promises an archive or another compression, as `.zip`, `.tar.gz` and `.zst` do.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Option<Self>, OptionError> {
        let path = path.as_ref();
        let inner = extension(path);
        if ARCHIVE_EXTENSIONS.contains(&inner.as_str()) {
            let message = format!("the name promises a .{inner} file, which rdf-unparse does not write");
            return Err(OptionError(message));
        }
        let outer = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(Self::from_extension(&outer))
    }

    /// The extension has to be in lower case.
    pub(super) fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "gz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            _ => None,
        }
    }

    /// The compression that a file's first bytes show.
    pub(super) fn from_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            _ => None,
        }
    }

    /// Compresses what `fill` writes into `writer`, ends the stream, and gives the result of `fill`.
    ///
    /// # Errors
    /// If `fill` or the writer fails. What has been written by then is not to be used.
    pub fn compress<T, E: From<io::Error>>(
        self,
        mut writer: impl Write,
        fill: impl FnOnce(&mut dyn Write) -> Result<T, E>,
    ) -> Result<T, E> {
        let result;
        match self {
            Self::Gzip => {
                let mut encoder = flate2::write::GzEncoder::new(&mut writer, flate2::Compression::default());
                result = fill(&mut encoder)?;
                encoder.finish()?;
            }
            Self::Bzip2 => {
                let mut encoder = bzip2::write::BzEncoder::new(&mut writer, bzip2::Compression::best());
                result = fill(&mut encoder)?;
                encoder.finish()?;
            }
            Self::Xz => {
                let mut encoder = lzma_rust2::XzWriter::new(&mut writer, lzma_rust2::XzOptions::default())?;
                result = fill(&mut encoder)?;
                encoder.finish()?;
            }
        }
        writer.flush()?;
        Ok(result)
    }
}

/// A name's extension in lower case, under that of any compression. It is empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut rest = name.as_str();
    while let Some((stem, extension)) = rest.rsplit_once('.') {
        if Compression::from_extension(extension).is_none() {
            return extension.to_owned();
        }
        rest = stem;
    }
    String::new()
}

// Archives, and the compressions that are not unpacked. They are recognised so that an error can name them.

/// The extensions that promise one, in lower case.
const ARCHIVE_EXTENSIONS: [&str; 20] = [
    "7z", "br", "bz", "bzip2", "cab", "gzip", "lz", "lz4", "lzma", "lzo", "rar", "tar", "tbz", "tbz2", "tgz",
    "txz", "z", "zip", "zst", "zstd",
];

const TAR_MAGIC: Range<usize> = 257..265;

/// Gives an error if the first bytes of an input, once unpacked, show that it is still packed.
pub(super) fn refuse_archive(head: &[u8]) -> Result<(), ParseError> {
    let (name, command) = match head {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => {
            ("a zip archive", "unzip -p FILE MEMBER")
        }
        [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => ("a 7z archive", "7z e -so FILE MEMBER"),
        [b'R', b'a', b'r', b'!', 0x1A, 7, ..] => ("a rar archive", "unrar p -inul FILE MEMBER"),
        [b'M', b'S', b'C', b'F', 0, 0, ..] => ("a cabinet archive", "cabextract -p -F MEMBER FILE"),
        // The second form is a frame to skip, with which pzstd begins.
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            ("compressed with zstd", "zstd -dc FILE")
        }
        [0x04, 0x22, 0x4D, 0x18, ..] => ("compressed with lz4", "lz4 -dc FILE"),
        [b'L', b'Z', b'I', b'P', 0 | 1, ..] => ("compressed with lzip", "lzip -dc FILE"),
        [0x89, b'L', b'Z', b'O', ..] => ("compressed with lzop", "lzop -dc FILE"),
        [0x5D, 0, 0, ..] => ("compressed with lzma", "xz -dc FILE"),
        [0x1F, 0x9D, ..] => ("compressed with Unix compress", "gzip -dc FILE"),
        _ if matches!(head.get(TAR_MAGIC), Some(b"ustar\x0000" | b"ustar  \0")) => {
            ("a tar archive", "tar -xOf FILE MEMBER")
        }
        _ if Compression::from_content(head).is_some() => {
            let message = "this file is compressed twice".to_owned();
            return Err(ParseError::new(ProblemKind::Archive, message, "unpack it once first"));
        }
        _ => return Ok(()),
    };
    let message = format!("this is {name}, which needs `{command}`; only gzip, bzip2 and xz are unpacked");
    Err(ParseError::new(ProblemKind::Archive, message, "unpack it first, or pipe that command's output in"))
}

// Decompression that loses nothing before a fault.
//
// The crates' own readers drop what they have decoded in the call that meets the damage, so their
// decoders are driven directly.

/// Reads one compressed stream, or several in a row, with any zero bytes between and after them.
///
/// Damaged input gives all the bytes before the damage, then one error, and then the end.
pub(super) struct Decompressor<R> {
    input: R,
    compression: Compression,
    state: State,
}

enum State {
    Inside(Decoder),
    BetweenStreams,
    /// The error waits until the bytes before it have been delivered.
    Failed(io::Error),
    Ended,
}

impl<R: BufRead> Decompressor<R> {
    pub fn new(compression: Compression, input: R) -> Self {
        Self { input, compression, state: State::BetweenStreams }
    }

    /// Skips padding, up to the next stream or the end.
    fn find_stream(&mut self) -> io::Result<State> {
        let input = self.input.fill_buf()?;
        if input.is_empty() {
            return Ok(State::Ended);
        }
        let zeros = input.iter().take_while(|&&byte| byte == 0).count();
        self.input.consume(zeros);
        Ok(if zeros > 0 { State::BetweenStreams } else { State::Inside(Decoder::new(self.compression)) })
    }
}

impl<R: BufRead> Read for Decompressor<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        while !output.is_empty() {
            match &mut self.state {
                State::Inside(decoder) => {
                    let input = self.input.fill_buf()?;
                    let is_input_over = input.is_empty();
                    let Decoded { consumed, produced, is_end } = decoder.decode(input, output);
                    self.input.consume(consumed);
                    let is_stuck = consumed == 0 && produced == 0;
                    match is_end {
                        Some(true) => self.state = State::BetweenStreams,
                        Some(false) if !is_stuck => {}
                        _ if is_input_over => self.state = State::Failed(cut_off()),
                        _ => self.state = State::Failed(corrupt()),
                    }
                    if produced > 0 {
                        return Ok(produced);
                    }
                }
                State::BetweenStreams => self.state = self.find_stream()?,
                State::Failed(_) | State::Ended => {
                    return match std::mem::replace(&mut self.state, State::Ended) {
                        State::Failed(error) => Err(error),
                        _ => Ok(0),
                    };
                }
            }
        }
        Ok(0)
    }
}

fn cut_off() -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, "the compressed file is cut off")
}

fn corrupt() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the compressed file is corrupt")
}

enum Decoder {
    Gzip(Box<flate2::Decompress>),
    Bzip2(bzip2::Decompress),
    Xz(Box<XzStream>),
}

/// What one call of a decoder did.
struct Decoded {
    consumed: usize,
    produced: usize,
    /// Whether the stream has ended, or `None` at a fault.
    is_end: Option<bool>,
}

impl Decoder {
    fn new(compression: Compression) -> Self {
        const WINDOW_BITS: u8 = 15;
        match compression {
            Compression::Gzip => Self::Gzip(Box::new(flate2::Decompress::new_gzip(WINDOW_BITS))),
            Compression::Bzip2 => Self::Bzip2(bzip2::Decompress::new(false)),
            Compression::Xz => Self::Xz(Box::new(XzStream::new(false))),
        }
    }

    /// Empty `input` means that no more will come.
    fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Decoded {
        let (read_before, written_before) = self.totals();
        let is_end = match self {
            Self::Gzip(decoder) => {
                let status = decoder.decompress(input, output, flate2::FlushDecompress::None);
                status.ok().map(|status| status == flate2::Status::StreamEnd)
            }
            Self::Bzip2(decoder) => {
                decoder.decompress(input, output).ok().map(|status| status == bzip2::Status::StreamEnd)
            }
            Self::Xz(decoder) => {
                let action = if input.is_empty() { Action::Finish } else { Action::Run };
                let result = decoder.process(input, output, action);
                result.ok().map(|result| result.status == lzma_rust2::Status::StreamEnd)
            }
        };
        let (read, written) = self.totals();
        Decoded {
            consumed: (read - read_before) as usize,
            produced: (written - written_before) as usize,
            is_end,
        }
    }

    /// The bytes read and written so far. Unlike a call's result, they count up to a fault.
    fn totals(&self) -> (u64, u64) {
        match self {
            Self::Gzip(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Bzip2(decoder) => (decoder.total_in(), decoder.total_out()),
            Self::Xz(decoder) => (decoder.total_in(), decoder.total_out()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Compression; 3] = [Compression::Gzip, Compression::Bzip2, Compression::Xz];

    fn text() -> Vec<u8> {
        (0..300).flat_map(|number| format!("line {}\n", number * number).into_bytes()).collect()
    }

    fn packed(compression: Compression) -> Vec<u8> {
        let mut bytes = Vec::new();
        compression.compress(&mut bytes, |out| out.write_all(&text())).unwrap();
        bytes
    }

    fn unpacked(compression: Compression, bytes: &[u8]) -> (Vec<u8>, Option<io::ErrorKind>) {
        let (mut decompressor, mut text) = (Decompressor::new(compression, bytes), Vec::new());
        let error = decompressor.read_to_end(&mut text).err();
        assert_eq!(decompressor.read(&mut [0]).unwrap(), 0);
        (text, error.map(|error| error.kind()))
    }

    #[test]
    fn streams_follow_each_other_with_any_padding() {
        for compression in ALL {
            let bytes = [packed(compression), vec![0; 3], packed(compression), vec![0; 1000]].concat();
            assert_eq!(unpacked(compression, &bytes), (text().repeat(2), None));
        }
    }

    #[test]
    fn a_cut_anywhere_gives_what_came_before_and_one_error() {
        for compression in ALL {
            let (bytes, text, mut longest) = (packed(compression), text(), 0);
            for end in 1..bytes.len() {
                let (start, error) = unpacked(compression, &bytes[..end]);
                assert_eq!(error, Some(io::ErrorKind::UnexpectedEof), "{compression:?} {end}");
                assert!(text.starts_with(&start) && start.len() >= longest, "{compression:?} {end}");
                // A block of bzip2 can only be decoded whole.
                assert!(compression == Compression::Bzip2 || end < bytes.len() / 2 || !start.is_empty());
                longest = start.len();
            }
            assert_eq!(longest, text.len());
        }
    }

    #[test]
    fn a_wrong_checksum_or_stray_bytes_come_after_the_whole_text() {
        for compression in ALL {
            let mut wrong = packed(compression);
            let in_trailer = wrong.len() - 3;
            wrong[in_trailer] ^= 0xFF;
            for bytes in [wrong, [&packed(compression)[..], b"these bytes are no stream"].concat()] {
                assert_eq!(unpacked(compression, &bytes), (text(), Some(io::ErrorKind::InvalidData)));
            }
        }
    }
}
