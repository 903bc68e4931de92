//! Files on disk. One is replaced so that a full disk or a kill leaves the old one whole, and not if
//! somebody else has changed it meanwhile.

mod settings;
mod temporary;

use std::fs::{self, File, Metadata};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

pub use settings::{Settings, absolute};
pub use temporary::clean_up_on_signals;

use super::convert::{compressed, compression_by_name};
use super::input::Original;
use super::message::{Message, Result};
use crate::{Compression, Input};
use temporary::Temporary;

const BUFFER: usize = 64 << 10;

/// Runs `fill` on the file, which is replaced only if all went well.
pub fn write<T>(
    path: &Path,
    compression: Option<Compression>,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    #[cfg(unix)]
    if let Some(sink) = descriptor::open(path) {
        let mut sink = sink.map_err(|error| Message::from(error).in_file(path.display()))?;
        return compressed(&mut sink, compression, fill);
    }
    replace(path, |sink| compressed(sink, compression, fill), || Ok(()))
}

/// Writes a file in the compression that its name asks for.
pub fn write_named(path: &Path, content: &[u8]) -> Result<()> {
    write(path, compression_by_name(path)?, |out| Ok(out.write_all(content)?))
}

/// Stores the new content of a file: in `output` if there is one, and else in the file, if that is on
/// disk and has changed.
pub fn store(original: &Original, new: &[u8], output: Option<&Path>) -> Result<()> {
    match output {
        Some(output) => write_named(output, new),
        None if new == original.content => Ok(()),
        None => rewrite(original, new),
    }
}

/// Gives a file that is on disk new content, in its own compression.
pub fn rewrite(original: &Original, content: impl Read) -> Result<()> {
    let Some(path) = original.file.on_disk() else { return Ok(()) };
    let mut content = BufReader::with_capacity(BUFFER, content);
    let fill = |out: &mut dyn Write| Ok(io::copy(&mut content, out).map(drop)?);
    let confirm = || {
        if is_current(path, original).unwrap_or(false) {
            return Ok(());
        }
        let message = Message::error("the file has changed since it was read, so it was left alone");
        Err(message.help("that change is kept; run the command again"))
    };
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
            assert!(store(&original, b"new", None).unwrap_err().to_string().contains("has changed"));
            assert_eq!(fs::read_to_string(&path).ok().as_deref(), edit);
            assert_eq!(folder.path().read_dir().unwrap().count(), usize::from(edit.is_some()));
        }
    }
}
