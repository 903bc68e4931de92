//! The same IRI can be relative on one side and absolute on the other. This spells the new graph's
//! references as the file's own graph has them.

use foldhash::HashMap;

use crate::edit::file::File;
use crate::graph::Document;
use crate::model::iri;

pub(super) fn references(file: &File<'_>, location: Option<&str>, new: &mut Document) {
    let old = &file.graph;
    // A relative reference in the new graph means what it would mean in the file.
    let base = file.tree.blocks().next().map(|block| file.tree.environment(file.tree.root(block)));
    let base = base.map(|environment| &*environment.base).filter(|base| iri::is_absolute(base));

    let mut known: HashMap<String, &str> = HashMap::default();
    if let Some(location) = location {
        let relative = old.iris().map(|node| old.text(node)).filter(|text| !iri::is_absolute(text));
        known.extend(relative.map(|text| (iri::resolve(location, text), text)));
    }
    let location = location.filter(|_| !known.is_empty());
    new.respell_iris(|text| {
        if !iri::is_absolute(text) {
            return base.map(|base| iri::resolve(base, text));
        }
        let location = location?;
        known.get(text).copied().or_else(|| relative_to(location, text)).map(str::to_owned)
    });
}

/// The short form of an IRI that is a fragment of the file, or is in its folder or below.
fn relative_to<'a>(location: &str, text: &'a str) -> Option<&'a str> {
    let mut forms = [location, iri::folder(location)].into_iter().filter_map(|head| text.strip_prefix(head));
    forms.find(|form| !iri::is_absolute(form) && iri::resolve(location, form) == text)
}
