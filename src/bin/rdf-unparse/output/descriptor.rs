//! Names such as `/dev/stdout`, which stand for a file that is already open.
//!
//! To replace that file, or to open it anew, would destroy what `>>` has promised to keep.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::RawFd;
use std::path::Path;

use filedescriptor::FileDescriptor;

use super::file;

/// Where a process finds its own descriptors.
const OWN_FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

/// The open descriptor that the path names, directly or through links, if it names one.
pub fn open(path: &Path) -> Option<io::Result<Box<dyn Write>>> {
    file::links(path).find_map(|link| open_link(&link))
}

fn open_link(link: &Path) -> Option<io::Result<Box<dyn Write>>> {
    let number: RawFd = link.file_name()?.to_str()?.parse().ok()?;
    let folder = file::folder(link).canonicalize().ok()?;
    let is_folder = |own: &&str| Path::new(own).canonicalize().is_ok_and(|own| own == folder);
    if OWN_FOLDERS.iter().any(is_folder) {
        let copy = FileDescriptor::dup(&number).map_err(|_| io::Error::other("that descriptor is not open"));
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
