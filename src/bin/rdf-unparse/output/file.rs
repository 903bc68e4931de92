//! Replacing a file so that a full disk or a kill leaves the old one whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::message::{Message, Result};

/// Writes a new file beside the old one, then renames it. A symbolic link keeps pointing at it, and
/// it keeps the old one's permissions and, where allowed, its owner.
pub fn replace<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let fail = |error: io::Error| Message::from(error).in_file(path.display());
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe cannot be replaced, and has no content to lose.
        return fill(&mut File::create(path).map_err(fail)?);
    }
    let target = follow_links(path);
    let folder = target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    builder.prefix(".rdf-unparse-").suffix(".tmp");
    #[cfg(unix)]
    if old.is_none() {
        // As for any new file, the umask decides.
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let mut new = builder.tempfile_in(folder).map_err(|error| {
        fail(error.kind().into()).help("check that its folder exists, and that you may write there")
    })?;
    let result = fill(new.as_file_mut())?;
    if let Some(old) = &old {
        inherit(new.as_file(), old).and_then(|()| new.as_file().sync_all()).map_err(fail)?;
    }
    new.persist(&target).map_err(|error| fail(error.error))?;
    Ok(result)
}

fn follow_links(path: &Path) -> PathBuf {
    const MOST: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST).last().unwrap_or_default()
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
