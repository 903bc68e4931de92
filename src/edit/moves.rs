//! Rebinds the namespaces that have moved as a whole. Changing where the file declares one changes all
//! its names at once, as an author would do it.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::edits::apply;
use super::file::File;
use crate::compare::Alignment;
use crate::model::iri;
use crate::profile::well_known_prefixes;
use crate::source::Edit;

/// The edits to the declarations, and the file after them. What they get wrong is mended afterwards.
pub(super) fn rebound(file: &File<'_>, alignment: &Alignment<'_>) -> Option<(Vec<Edit>, Vec<u8>)> {
    // For the namespace of each name that has moved with the others, the one that it has now.
    let mut moves = HashMap::default();
    for rename in alignment.renames.certain.iter().filter(|rename| rename.namespace.is_some()) {
        let names_left = rename.exceptions.iter().filter(|name| iri::stem(name) != *name);
        let in_use: HashSet<&str> = names_left.map(|name| iri::stem(name)).collect();
        for (old, new) in rename.pairs() {
            let (from, name) = old.split_at(iri::stem(old).len());
            moves.extend(new.strip_suffix(name).filter(|_| !in_use.contains(from)).map(|to| (from, to)));
        }
    }
    if moves.is_empty() {
        return None;
    }
    let places = file.notation.namespaces(file);
    let declared: HashSet<&str> = places.iter().map(|place| &file.text[place.clone()]).collect();
    moves.retain(|from, to| !declared.contains(to) && can_rebind(from, to));
    let moved = |place: Range<usize>| {
        let old = &file.text[place.clone()];
        // A base is a namespace without its `#`.
        let new =
            moves.get(old).copied().or_else(|| moves.get(format!("{old}#").as_str())?.strip_suffix('#'))?;
        Some(Edit::replace(place, new))
    };
    let mut edits: Vec<Edit> = places.into_iter().filter_map(moved).collect();
    Edit::sort(&mut edits);
    let bytes = apply(&file.text, &edits).ok().filter(|_| !edits.is_empty())?;
    Some((edits, bytes))
}

/// A well-known prefix keeps its meaning, and the new namespace has to need no escapes in any place.
fn can_rebind(from: &str, to: &str) -> bool {
    let is_plain = to.bytes().all(|byte| byte.is_ascii_graphic() && !b"&<>%\"'{}|^`\\".contains(&byte));
    is_plain && iri::is_absolute(to) && !well_known_prefixes().any(|(_, known)| known == from || known == to)
}
