//! Files on disk. One is replaced so that a full disk or a kill leaves the old one whole, and not if
//! somebody else has changed it meanwhile.

mod settings;
mod temporary;

use std::fs::{self, File, Metadata};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use xxhash_rust::xxh3::Xxh3;

pub use settings::{Settings, absolute};
pub use temporary::clean_up_on_signals;

use super::convert::{compressed, compression_by_name};
use super::input::{self as api, Original};
use super::message::{Message, Result};
use crate::{Compression, Content, Input};
use temporary::Temporary;

const BUFFER: usize = 64 << 10;

/// A file that is to be written.
#[derive(Debug)]
pub struct Output<'a> {
    path: &'a Path,
    /// If it is an input too, a hash of its bytes before they were read.
    hash: Option<u64>,
}

impl<'a> Output<'a> {
    /// Call it before the inputs are read.
    pub fn new<'i>(path: &'a Path, mut inputs: impl Iterator<Item = &'i Path>) -> Self {
        Self {
            path,
            hash: inputs.any(|input| is_same_file(input, path)).then(|| hash_of(path).ok()).flatten(),
        }
    }

    /// Runs `fill` on the file, which is replaced only if all went well.
    pub fn write<T>(
        &self,
        compression: Option<Compression>,
        fill: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        let path = self.path;
        #[cfg(unix)]
        if let Some(sink) = descriptor::open(path) {
            let mut sink = sink.map_err(|error| Message::from(error).in_file(path.display()))?;
            return compressed(&mut sink, compression, fill);
        }
        let confirm = || {
            require_unchanged(self.hash.is_none() || hash_of(path).ok() == self.hash)
                .map_err(|error| error.in_file(path.display()))
        };
        replace(path, |sink| compressed(sink, compression, fill), confirm)
    }
}

fn hash_of(path: &Path) -> io::Result<u64> {
    let (mut file, mut hasher, mut buffer) = (File::open(path)?, Xxh3::new(), vec![0; BUFFER]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hasher.digest()),
            count => hasher.update(&buffer[..count]),
        }
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    if descriptor::open(b).is_some() {
        return false;
    }
    a.is_file() && a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

fn require_unchanged(is_unchanged: bool) -> Result<()> {
    let message = Message::error("the file has changed since it was read, so it was left alone");
    if is_unchanged { Ok(()) } else { Err(message.help("that change is kept; run the command again")) }
}

/// The samples that a user has named. A folder stands for the RDF/XML files in it, if it has any.
pub fn samples(named: impl IntoIterator<Item = api::File>) -> Vec<api::File> {
    let is_sample = |file: &api::File| {
        file.open().is_ok_and(|source| match source.content() {
            Content::RdfXml => true,
            Content::OtherXml => {
                source.into_bytes().is_ok_and(|bytes| memchr::memmem::find(&bytes, b":RDF").is_some())
            }
            _ => false,
        })
    };
    let expand = |file: api::File| {
        let folder = file.on_disk().filter(|path| path.is_dir());
        let entries = folder
            .into_iter()
            .flat_map(|folder| WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build());
        let files =
            entries.flatten().filter(|entry| entry.path().is_file()).map(|entry| api::File::at(entry.path()));
        let found: Vec<api::File> = files.filter(is_sample).collect();
        if found.is_empty() { vec![file] } else { found }
    };
    named.into_iter().flat_map(expand).collect()
}

/// Stores the new content of a file: in `output` if there is one, and else in the file, if that is on
/// disk and has changed.
pub fn store(original: &Original, new: &[u8], output: Option<&Path>) -> Result<()> {
    match output.filter(|output| !original.file.on_disk().is_some_and(|own| is_same_file(own, output))) {
        Some(path) => {
            Output { path, hash: None }.write(compression_by_name(path)?, |out| Ok(out.write_all(new)?))
        }
        None if new == original.content => Ok(()),
        None => rewrite(original, new),
    }
}

/// Gives a file that is on disk new content, in its own compression.
pub fn rewrite(original: &Original, content: impl Read) -> Result<()> {
    let Some(path) = original.file.on_disk() else { return Ok(()) };
    let mut content = BufReader::with_capacity(BUFFER, content);
    let fill = |out: &mut dyn Write| Ok(io::copy(&mut content, out).map(drop)?);
    let confirm = || require_unchanged(is_current(path, original).unwrap_or(false));
    replace(path, |sink| compressed(sink, original.compression, fill), confirm)
        .map_err(|error| original.file.message(error))
}

/// The content decides, since a quick edit can leave both the size and the time as they were.
fn is_current(path: &Path, original: &Original) -> io::Result<bool> {
    let mut now = Input::new(File::open(path)?).map_err(io::Error::other)?;
    if now.compression() != original.compression {
        return Ok(false);
    }
    let mut buffer = vec![0; BUFFER];
    for expected in original.content.chunks(buffer.len()) {
        let found = &mut buffer[..expected.len()];
        now.read_exact(found)?;
        if found != expected {
            return Ok(false);
        }
    }
    Ok(now.read(&mut buffer)? == 0)
}

/// Writes a new file beside the old one, then renames it. A symbolic link keeps pointing at it, and
/// it keeps the old one's permissions and, where allowed, its owner.
///
/// `confirm` has the last word, just before the rename.
fn replace<T>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
    confirm: impl FnOnce() -> Result<()>,
) -> Result<T> {
    let fail = |error: io::Error| Message::from(error).in_file(path.display());
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe cannot be replaced, and has no content to lose.
        return fill(&mut File::create(path).map_err(fail)?);
    }
    if old.as_ref().is_some_and(|old| is_read_only(path, old)) {
        let message = Message::error("the file is read-only, so it was left alone").in_file(path.display());
        return Err(message.help("make it writable, if it is meant to change"));
    }
    let target = links(path).last().unwrap_or_default();
    let mut new = Temporary::new(folder(&target), old.is_some()).map_err(|error| {
        fail(error.kind().into()).help("check that its folder exists, and that you may write there")
    })?;
    let result = fill(&mut new.file)?;
    if let Some(old) = &old {
        inherit(&new.file, old).map_err(fail)?;
        new.file.sync_all().map_err(fail)?;
    }
    confirm()?;
    new.rename(&target).map_err(fail)?;
    Ok(result)
}

/// A rename asks only the folder's permission, so the file's own is asked here. Root may open any
/// file, and is held to its mode.
fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    metadata.permissions().readonly() || File::options().write(true).open(path).is_err_and(is_denied)
}

/// The path, and each that symbolic links lead to from there.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MOST: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST)
}

/// The folder that a file is in. For a bare name that is the current one.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

fn inherit(new: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and anybody else keeps at least the group if they can.
        let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    new.set_permissions(old.permissions())
}

/// Names such as `/dev/stdout`, which stand for a file that is already open. To replace that file, or to
/// open it anew, would destroy what `>>` has promised to keep.
#[cfg(unix)]
mod descriptor {
    use std::fs::File;
    use std::io::{self, Write};
    use std::os::fd::RawFd;
    use std::path::Path;

    use filedescriptor::FileDescriptor;

    /// Where a process finds its own descriptors.
    const OWN_FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

    /// The open descriptor that the path names, directly or through links, if it names one.
    pub fn open(path: &Path) -> Option<io::Result<Box<dyn Write>>> {
        super::links(path).find_map(|link| open_link(&link))
    }

    fn open_link(link: &Path) -> Option<io::Result<Box<dyn Write>>> {
        let number: RawFd = link.file_name()?.to_str()?.parse().ok()?;
        let folder = super::folder(link).canonicalize().ok()?;
        let is_folder = |own: &&str| Path::new(own).canonicalize().is_ok_and(|own| own == folder);
        if OWN_FOLDERS.iter().any(is_folder) {
            let copy =
                FileDescriptor::dup(&number).map_err(|_| io::Error::other("that descriptor is not open"));
            Some(copy.map(boxed))
        } else if folder.starts_with("/proc") && folder.ends_with("fd") {
            // Another process's descriptor cannot be shared.
            Some(File::options().append(true).open(link).map(boxed))
        } else {
            None
        }
    }

    fn boxed(sink: impl Write + 'static) -> Box<dyn Write> {
        Box::new(sink)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_output_that_is_an_input_is_checked_too() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.rdf");
        fs::write(&path, "old").unwrap();
        let output = Output::new(&path, [&*folder.path().join("./a.rdf")].into_iter());
        fs::write(&path, "odd").unwrap();
        assert!(output.write(None, |_| Ok(())).unwrap_err().to_string().contains("has changed"));
        assert_eq!(fs::read(&path).unwrap(), b"odd");
    }

    #[test]
    fn a_change_since_the_file_was_read_is_kept_and_reported() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.rdf");
        for edit in [Some("odd"), Some("older"), Some("o"), None] {
            fs::write(&path, "old").unwrap();
            let original = crate::api::File::at(&path).open().unwrap().into_original().unwrap();
            match edit {
                Some(text) => fs::write(&path, text).unwrap(),
                None => fs::remove_file(&path).unwrap(),
            }
            assert!(
                store(&original, b"new", edit.map(|_| &*path))
                    .unwrap_err()
                    .to_string()
                    .contains("has changed")
            );
            assert_eq!(fs::read_to_string(&path).ok().as_deref(), edit);
            assert_eq!(folder.path().read_dir().unwrap().count(), usize::from(edit.is_some()));
        }
    }
}
