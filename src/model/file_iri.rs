//! The `file:` IRI of a path.

use std::path::{Component, Path};

/// The `file:` IRI of a regular file.
pub(crate) fn file_iri(path: &Path) -> Option<String> {
    let path = path.canonicalize().ok().filter(|path| path.is_file())?;
    let mut iri = String::from("file://");
    for part in path.components().filter(|part| *part != Component::RootDir) {
        iri.push('/');
        for &byte in part.as_os_str().as_encoded_bytes() {
            if byte.is_ascii_alphanumeric() || b"-._~+:".contains(&byte) {
                iri.push(byte.into());
            } else {
                iri += &format!("%{byte:02X}");
            }
        }
    }
    Some(iri)
}
