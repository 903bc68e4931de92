//! The same IRI can be relative in a file and absolute in its new graph, because other tools resolve the file's
//! references against its `file:` IRI. They spell that in their own ways, and some follow links.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::file::File;
use crate::graph::Document;
use crate::model::iri;

/// Spells the new graph's references as the file's own graph has them. `path` is where the file is.
pub(super) fn respell_references(file: &File<'_>, path: Option<&Path>, new: &mut Document) {
    let old = &file.graph;
    // A relative reference in the new graph means what it would mean in the file.
    let base = file.tree.blocks().next().map(|block| file.tree.environment(file.tree.root(block)));
    let base = base.map(|environment| &*environment.base).filter(|base| iri::is_absolute(base));
    let relative = || old.iris().map(|node| old.text(node)).filter(|text| !iri::is_absolute(text));
    let location =
        path.filter(|_| relative().next().is_some()).and_then(|path| Location::new(path, relative));
    new.respell_iris(|text| match iri::is_absolute(text) {
        true => location.as_ref()?.reference(text).map(str::to_owned),
        false => base.map(|base| iri::resolve(base, text)),
    });
}

struct Location<'a> {
    iri: String,
    file: PathBuf,
    /// The real folder of the file, and that of the link to it.
    folders: Vec<PathBuf>,
    /// The file's relative references, by the [plain paths](iri::plain_file_path) that they may resolve to.
    known: HashMap<String, &'a str>,
    /// Where each path that has been looked up really leads.
    real_paths: RefCell<HashMap<String, Option<PathBuf>>>,
}

impl<'a> Location<'a> {
    fn new<I: Iterator<Item = &'a str>>(path: &Path, references: impl Fn() -> I) -> Option<Self> {
        let file = path.canonicalize().ok().filter(|file| file.is_file())?;
        let named = std::path::absolute(path).ok()?;
        let mut known = HashMap::default();
        for own in [&named, &file].map(|path| iri::path_iri(path)) {
            known.extend(
                references()
                    .filter_map(|text| Some((iri::plain_file_path(&iri::resolve(&own, text))?, text))),
            );
        }
        let folders =
            [&file, &named].into_iter().filter_map(|path| path.parent()?.canonicalize().ok()).collect();
        Some(Self { iri: iri::path_iri(&file), file, folders, known, real_paths: RefCell::default() })
    }

    /// The relative reference for an IRI that the file has, or that is a fragment of it, or in its folder or below.
    fn reference<'t>(&'t self, text: &'t str) -> Option<&'t str> {
        let known = |text: &str| self.known.get(&iri::plain_file_path(text)?).copied();
        iri::plain_file_path(text)?;
        known(text).or_else(|| {
            let form = self.relative_form(text)?;
            known(&iri::resolve(&self.iri, form)).or(Some(form))
        })
    }

    fn relative_form<'t>(&self, text: &'t str) -> Option<&'t str> {
        let document = iri::without_fragment(text);
        if self.real_path(document).as_ref() == Some(&self.file) {
            return Some(&text[document.len()..]);
        }
        let mut ends = iri::folder(text).rmatch_indices('/').map(|(at, _)| at + 1);
        let end =
            ends.find(|&end| self.real_path(&text[..end]).is_some_and(|real| self.folders.contains(&real)))?;
        let form = &text[end..];
        let is_path = !form.is_empty() && !form.starts_with(['#', '?']);
        (is_path && iri::resolve(&self.iri, form).strip_prefix(iri::folder(&self.iri)) == Some(form))
            .then_some(form)
    }

    /// A path on another host is never looked up, for that would be a request over the network.
    fn real_path(&self, text: &str) -> Option<PathBuf> {
        let path = iri::plain_file_path(text)?;
        let is_own_share =
            || iri::plain_file_path(iri::folder(&self.iri)).is_some_and(|own| path.starts_with(&own));
        if path.starts_with("//") || path.starts_with("/\\") {
            is_own_share().then_some(())?;
        }
        let look_up = |path: &String| {
            let without_root = path.strip_prefix('/').filter(|rest| cfg!(windows) && !rest.starts_with('/'));
            Path::new(without_root.unwrap_or(path)).canonicalize().ok()
        };
        self.real_paths.borrow_mut().entry(path).or_insert_with_key(look_up).clone()
    }
}
