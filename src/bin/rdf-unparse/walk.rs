//! From the files and folders that the user names to a list of files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, Walk, WalkBuilder};
use rdf_unparse::Content;

use crate::arguments::Selection;
use crate::input::{self, Source};
use crate::message::{Message, Result};

/// A file with one of these extensions counts only if its content shows that it is RDF/XML.
pub const AMBIGUOUS_EXTENSIONS: [&str; 2] = ["xml", "rss"];

#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    /// Whether it is passed over if it is in another syntax, as one that was found in a folder is.
    pub is_optional: bool,
}

/// Each file that `paths` names, and each in their folders that `is_wanted`, once and in order.
/// Beside them come the errors of the folders that cannot be read.
pub fn files(
    paths: &[impl AsRef<Path>],
    selection: Selection,
    is_wanted: impl Fn(&Path) -> bool,
) -> (Vec<File>, Vec<Message>) {
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    for path in paths.iter().map(AsRef::as_ref) {
        if !path.is_dir() || input::is_standard_input(path) {
            // An editor that gives standard input waits for an answer.
            let is_optional = selection.skip_other_syntaxes && !input::is_standard_input(path);
            files.push(File { path: path.to_owned(), is_optional });
            continue;
        }
        for entry in entries(path) {
            match entry.map(DirEntry::into_path) {
                Ok(path) if path.is_file() && is_wanted(&path) => {
                    files.push(File { path, is_optional: true })
                }
                Ok(_) => {}
                Err(error) => failures.push(Message::error(error)),
            }
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.path.canonicalize().unwrap_or_else(|_| file.path.clone())));
    (files, failures)
}

/// All in a folder that is neither hidden nor ignored. In a repository git's own rules hold, and
/// they end at its root. Elsewhere only a `.gitignore` in the folder or below it counts.
fn entries(folder: &Path) -> Walk {
    let is_in_repository = folder
        .canonicalize()
        .is_ok_and(|folder| folder.ancestors().any(|ancestor| ancestor.join(".git").exists()));
    WalkBuilder::new(folder)
        .ignore(false)
        .require_git(is_in_repository)
        .parents(is_in_repository)
        .git_global(is_in_repository)
        .sort_by_file_name(Ord::cmp)
        .build()
}

/// Whether a file whose name leaves it open, such as `a.xml`, is XML whose purpose is its RDF.
pub fn is_rdfxml_document(path: &Path) -> Result<bool> {
    let source = Source::open(path)?;
    let content = match source.content() {
        // A long licence, DOCTYPE or wrapper can keep the RDF out of the first bytes.
        Content::Unknown => Content::of(&source.into_bytes()?),
        settled => settled,
    };
    Ok(content == Content::RdfXml)
}

/// Whether the name ends in one of these, in any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
