//! From the files and folders that the user names to a list of files.

use std::collections::HashSet;
use std::path::Path;

use ignore::{DirEntry, Walk, WalkBuilder};

use super::arguments::{Selection, input};
use crate::api::{File, Message, Result};
use crate::{Compression, Content, Format};

/// A file with one of these extensions counts only if its content shows that it is RDF/XML.
pub const AMBIGUOUS_EXTENSIONS: [&str; 2] = ["xml", "rss"];

#[derive(Debug)]
pub struct Found {
    pub file: File,
    /// Whether it is passed over if it is in another syntax, as one that was found in a folder is.
    pub is_optional: bool,
}

/// Each file that `paths` names, and each in their folders that `is_wanted`, once and in order.
/// Beside them come the errors of the folders that cannot be read.
pub fn files(
    paths: &[impl AsRef<Path>],
    selection: Selection,
    is_wanted: impl Fn(&Path) -> bool,
) -> (Vec<Found>, Vec<Message>) {
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    for path in paths.iter().map(AsRef::as_ref) {
        let file = input(path);
        if !file.on_disk().is_some_and(Path::is_dir) {
            // An editor that gives standard input waits for an answer.
            files.push(Found {
                is_optional: selection.skip_other_syntaxes && !file.is_standard_input(),
                file,
            });
            continue;
        }
        for entry in entries(path) {
            match entry.map(DirEntry::into_path) {
                Ok(path) if path.is_file() && is_wanted(&path) => {
                    files.push(Found { file: input(&path), is_optional: true })
                }
                Ok(_) => {}
                Err(error) => failures.push(Message::error(error)),
            }
        }
    }
    let mut seen = HashSet::new();
    let real_path = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    files.retain(|found| seen.insert(found.file.on_disk().map(real_path)));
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

/// Whether a file in a folder is read as RDF.
pub fn is_rdf(path: &Path) -> bool {
    // If it cannot be opened, reading it will say so.
    is_named_rdf(path).unwrap_or_else(|| is_rdfxml_document(&input(path)).unwrap_or(true))
}

/// `None` under a name such as `a.xml`, where the content has to show it.
pub fn is_named_rdf(path: &Path) -> Option<bool> {
    let is_compressed = matches!(Compression::from_path(path), Ok(Some(_)));
    let unpacked = if is_compressed { path.with_extension("") } else { path.to_owned() };
    // Most pages and most JSON files hold no RDF.
    let is_rdf =
        !matches!(Format::from_path(path), None | Some(Format::Rdfa)) && !has_extension(&unpacked, &["json"]);
    (!has_extension(&unpacked, &AMBIGUOUS_EXTENSIONS)).then_some(is_rdf)
}

/// Whether its name is that of an ontology in a syntax which is no RDF.
pub fn is_other_ontology(path: &Path) -> bool {
    has_extension(path, &["obo", "ofn", "omn", "owx", "shex", "shaclc"])
}

/// Whether a file whose name leaves it open, such as `a.xml`, is XML whose purpose is its RDF.
pub fn is_rdfxml_document(file: &File) -> Result<bool> {
    let source = file.open()?;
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
