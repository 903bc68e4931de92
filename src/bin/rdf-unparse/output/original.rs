//! Changing a file in place: it is read, and later replaced unless somebody else has changed it.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use rdf_unparse::{Compression, Input};

use super::{compressed, file, to};
use crate::input::{Source, is_standard_input};
use crate::message::{Message, Result};

const BUFFER: usize = 64 << 10;

/// A file as it was when it was read.
#[derive(Debug)]
pub struct Original {
    path: PathBuf,
    compression: Option<Compression>,
    content: Vec<u8>,
}

impl Original {
    /// Reads all of `source`, which was opened from `path`.
    pub fn read(path: &Path, source: Source) -> Result<Self> {
        let compression = source.input.compression();
        Ok(Self { path: path.to_owned(), compression, content: source.into_bytes()? })
    }

    /// Its bytes, unpacked.
    pub fn content(&self) -> &[u8] {
        &self.content
    }

    pub fn into_content(self) -> Vec<u8> {
        self.content
    }

    /// Gives the file this content, in its own compression. What came from standard input goes to
    /// standard output.
    pub fn replace(&self, content: &[u8]) -> Result<()> {
        self.replace_from(content)
    }

    /// As [`replace`](Self::replace), for content that is made as it is read.
    pub fn replace_from(&self, content: impl Read) -> Result<()> {
        let mut content = BufReader::with_capacity(BUFFER, content);
        let write = |out: &mut dyn Write| Ok(io::copy(&mut content, out).map(drop)?);
        if is_standard_input(&self.path) {
            return to(None, self.compression, write);
        }
        let confirm = || {
            if self.is_current().unwrap_or(false) {
                return Ok(());
            }
            let message = Message::error("the file has changed since it was read, so it was left alone");
            Err(message.in_file(self.path.display()).help("that change is kept; run the command again"))
        };
        file::replace(&self.path, |sink| compressed(sink, self.compression, write), confirm)
    }

    /// The content decides, since a quick edit can leave both the size and the time as they were.
    fn is_current(&self) -> io::Result<bool> {
        let mut now = Input::new(File::open(&self.path)?).map_err(io::Error::other)?;
        if now.compression() != self.compression {
            return Ok(false);
        }
        let mut buffer = vec![0; BUFFER];
        for expected in self.content.chunks(buffer.len()) {
            let found = &mut buffer[..expected.len()];
            now.read_exact(found)?;
            if found != expected {
                return Ok(false);
            }
        }
        Ok(now.read(&mut buffer)? == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_since_the_file_was_read_is_kept_and_reported() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.rdf");
        for edit in [Some("odd"), Some("older"), Some("o"), None] {
            std::fs::write(&path, "old").unwrap();
            let original = Original::read(&path, Source::open(&path).unwrap()).unwrap();
            match edit {
                Some(text) => std::fs::write(&path, text).unwrap(),
                None => std::fs::remove_file(&path).unwrap(),
            }
            assert!(original.replace(b"new").unwrap_err().to_string().contains("has changed"));
            assert_eq!(std::fs::read_to_string(&path).ok().as_deref(), edit);
            assert_eq!(folder.path().read_dir().unwrap().count(), usize::from(edit.is_some()));
        }
    }
}
