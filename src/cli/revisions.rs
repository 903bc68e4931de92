//! The RDF files of two revisions, as the installed git finds them for `git diff`.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::{git, walk};
use crate::api::{File, Message, Result, Versions};

/// So many files are in memory at a time.
const CHUNK: usize = 128;

pub struct Revisions<'a> {
    /// Revisions, and maybe paths after them. Git tells them apart.
    words: &'a [OsString],
    paths: &'a [OsString],
    is_cached: bool,
    top: PathBuf,
}

/// One version of a file.
struct Entry {
    /// From the top of the work tree.
    path: PathBuf,
    /// Its object. Without one, it is in the work tree.
    object: Option<String>,
}

impl Entry {
    /// `None` for what is no plain file, or is plainly no ontology and no RDF.
    fn new(mode: &str, object: &str, path: &[u8]) -> Option<Self> {
        let path = git::path(path);
        let may_be_rdf = walk::is_named_rdf(&path) != Some(false) || walk::is_other_ontology(&path);
        let object = Some(object.to_owned()).filter(|object| object.contains(|c| c != '0'));
        (mode.starts_with("100") && may_be_rdf).then_some(Self { path, object })
    }
}

impl<'a> Revisions<'a> {
    pub fn new(words: &'a [OsString], paths: &'a [OsString], is_cached: bool) -> Result<Self> {
        let top = PathBuf::from(git::run(&["rev-parse", "--show-cdup"])?);
        Ok(Self { words, paths, is_cached, top })
    }

    pub fn changed_files(&self) -> Result<Vec<Versions>> {
        let options =
            "-c diff.relative=false diff --raw -z --no-abbrev --find-renames --no-ext-diff --no-textconv";
        let options = options.split(' ').chain(self.is_cached.then_some("--cached")).map(OsStr::new);
        let paths = [OsStr::new("--")].into_iter().filter(|_| !self.paths.is_empty());
        let words = self
            .words
            .iter()
            .map(OsString::as_os_str)
            .chain(paths)
            .chain(self.paths.iter().map(OsString::as_os_str));
        let help = "name the revisions as for git diff; in CI, fetch the whole history";
        let listing = git::output(options.chain(words), &[]).map_err(|error| error.help(help))?;

        // Each change is ":MODE MODE OBJECT OBJECT STATUS" and a path, or two if the file was renamed or copied.
        let mut fields = listing.split(|&byte| byte == 0);
        let mut pairs: Vec<[Option<Entry>; 2]> = Vec::new();
        while let Some(head) = fields.next().filter(|head| !head.is_empty()) {
            let head = String::from_utf8_lossy(head);
            let [old_mode, new_mode, old, new, status] =
                head.trim_start_matches(':').split(' ').collect::<Vec<_>>()[..]
            else {
                let message = Message::error("git compares more than two versions here");
                return Err(message.help("name two revisions, or one to compare with the work tree"));
            };
            let old_path = fields.next().unwrap_or_default();
            let new_path =
                if status.starts_with(['R', 'C']) { fields.next().unwrap_or_default() } else { old_path };
            if status != "U" {
                pairs.push([Entry::new(old_mode, old, old_path), Entry::new(new_mode, new, new_path)]);
            }
        }
        let mut files = self.files(&pairs.iter().flatten().flatten().collect::<Vec<_>>())?.into_iter();
        let versions = pairs
            .iter()
            .map(|pair| pair.each_ref().map(|entry| entry.as_ref().and_then(|_| files.next()?)));
        Ok(versions
            .filter(|[old, new]| old.is_some() || new.is_some())
            .map(|[old, new]| Versions { old, new })
            .collect())
    }

    /// Visits all files of the new side, whatever the paths, some at a time.
    pub fn for_new_files(&self, mut visit: impl FnMut(&[File])) -> Result<()> {
        let words = self.words.iter().map(OsString::as_os_str);
        let revisions =
            git::output(["rev-parse", "--revs-only"].map(OsStr::new).into_iter().chain(words), &[])?;
        let revisions = String::from_utf8_lossy(&revisions);
        // Of a range, git gives the end first, and the beginning with a caret.
        let revision = match revisions.lines().collect::<Vec<_>>()[..] {
            [] | [_] => None,
            [first, .., last] => Some(if last.starts_with('^') { first } else { last }),
        };
        let command = match revision {
            Some(revision) => vec!["ls-tree", "-r", "-z", "--full-tree", revision],
            None => vec!["ls-files", "-z", "--stage", "--full-name", "--", ":/"],
        };
        // Two blobs have no tree around them.
        let listing = git::output(command.into_iter().map(OsStr::new), &[]).unwrap_or_default();
        let entry = |line: &[u8]| {
            let tab = line.iter().position(|&byte| byte == b'\t')?;
            let fields: Vec<&str> = str::from_utf8(&line[..tab]).ok()?.split(' ').collect();
            let object = match (revision, self.is_cached) {
                (Some(_), _) => fields.get(2)?,
                (None, true) => fields.get(1)?,
                (None, false) => "",
            };
            Entry::new(fields[0], object, &line[tab + 1..])
        };
        let mut entries: Vec<Entry> = listing.split(|&byte| byte == 0).filter_map(entry).collect();
        // A file in conflict is listed once for each side.
        entries.dedup_by(|a, b| a.path == b.path);
        for entries in entries.chunks(CHUNK) {
            visit(
                &self.files(&entries.iter().collect::<Vec<_>>())?.into_iter().flatten().collect::<Vec<_>>(),
            );
        }
        Ok(())
    }

    /// For each entry its file, unless its content shows that it is other XML.
    fn files(&self, entries: &[&Entry]) -> Result<Vec<Option<File>>> {
        let objects: Vec<&str> = entries.iter().filter_map(|entry| entry.object.as_deref()).collect();
        let mut blobs = git::blobs(&objects)?.into_iter();
        let file = |entry: &&Entry| {
            let (name, path): (String, &Path) =
                (entry.path.display().to_string(), &self.top.join(&entry.path));
            let file = match entry.object {
                Some(_) => File::in_memory(name, Some(path.to_owned()), blobs.next().unwrap_or_default()),
                None => File::at(path).named(name),
            };
            let is_rdf =
                walk::is_named_rdf(path).is_some() || walk::is_rdfxml_document(&file).unwrap_or(true);
            is_rdf.then_some(file)
        };
        Ok(entries.iter().map(file).collect())
    }
}
