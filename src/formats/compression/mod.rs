//! Compressed files: telling them by name or content, reading them and writing them.

mod archive;
mod decompress;

use std::io::{self, Write};
use std::path::Path;

use super::format::extension;
use crate::diagnostics::OptionError;
pub(super) use archive::refuse_archive;
pub(super) use decompress::Decompressor;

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
        if archive::EXTENSIONS.contains(&inner.as_str()) {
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
