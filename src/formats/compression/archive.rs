//! Archives, and the compressions that are not unpacked. They are recognised so that an error can name them.

use std::ops::Range;

use super::Compression;
use crate::diagnostics::{ParseError, ProblemKind};

/// The extensions that promise one, in lower case.
pub(super) const EXTENSIONS: [&str; 20] = [
    "7z", "br", "bz", "bzip2", "cab", "gzip", "lz", "lz4", "lzma", "lzo", "rar", "tar", "tbz", "tbz2", "tgz",
    "txz", "z", "zip", "zst", "zstd",
];

const TAR_MAGIC: Range<usize> = 257..265;

/// Gives an error if the first bytes of an input, once unpacked, show that it is still packed.
pub(crate) fn refuse_archive(head: &[u8]) -> Result<(), ParseError> {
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
