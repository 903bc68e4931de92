//! Replacing a file so that a full disk or a kill leaves the old one whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::temporary::Temporary;
use crate::message::{Message, Result};

/// Writes a new file beside the old one, then renames it. A symbolic link keeps pointing at it, and
/// it keeps the old one's permissions and, where allowed, its owner.
///
/// `confirm` has the last word, just before the rename.
pub fn replace<T>(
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
pub(super) fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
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
