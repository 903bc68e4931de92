//! Compressed files: telling them by name or content, reading them and writing them.

mod unpack;

use std::io::{self, Write};

pub use unpack::Unpacker;

/// A compression that is both read and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Gzip,
    Bzip2,
    Xz,
}

impl Packing {
    /// The ending of a file's name for each packing.
    pub const EXTENSIONS: [(&str, Self); 3] = [("gz", Self::Gzip), ("bz2", Self::Bzip2), ("xz", Self::Xz)];

    pub fn of_extension(extension: &str) -> Option<Self> {
        let (_, packing) =
            Self::EXTENSIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension))?;
        Some(*packing)
    }

    /// The packing that a file's first bytes show.
    pub fn of_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            _ => None,
        }
    }

    /// Compresses what `fill` writes. If that fails, the stream in `sink` may be left unfinished.
    pub fn pack<T, E: From<io::Error>>(
        self,
        sink: &mut dyn Write,
        fill: impl FnOnce(&mut dyn Write) -> Result<T, E>,
    ) -> Result<T, E> {
        let result;
        let sink = match self {
            Self::Gzip => {
                let mut encoder = flate2::write::GzEncoder::new(sink, flate2::Compression::default());
                result = fill(&mut encoder)?;
                encoder.finish()?
            }
            Self::Bzip2 => {
                let mut encoder = bzip2::write::BzEncoder::new(sink, bzip2::Compression::best());
                result = fill(&mut encoder)?;
                encoder.finish()?
            }
            Self::Xz => {
                let mut encoder = lzma_rust2::XzWriter::new(sink, lzma_rust2::XzOptions::default())?;
                result = fill(&mut encoder)?;
                encoder.finish()?
            }
        };
        sink.flush()?;
        Ok(result)
    }
}

/// An archive, or a compression that is not read.
#[derive(Clone, Copy, Debug)]
pub struct Archive {
    pub name: &'static str,
    /// A command that writes its content to standard output.
    pub command: &'static str,
}

impl Archive {
    /// The kind that a file's first bytes show.
    pub fn of_content(head: &[u8]) -> Option<Self> {
        const TAR_MAGIC: std::ops::Range<usize> = 257..265;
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
            _ => return None,
        };
        Some(Self { name, command })
    }

    /// Whether a name that ends so, in lower case, promises an archive or such a compression.
    pub fn has_extension(extension: &str) -> bool {
        const EXTENSIONS: [&str; 20] = [
            "7z", "br", "bz", "bzip2", "cab", "gzip", "lz", "lz4", "lzma", "lzo", "rar", "tar", "tbz",
            "tbz2", "tgz", "txz", "z", "zip", "zst", "zstd",
        ];
        EXTENSIONS.contains(&extension)
    }
}
