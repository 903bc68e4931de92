//! Finds the namespaces that have moved as a whole. Changing where the file declares one changes all
//! its names at once, as an author would do it.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::edit::file::File;
use crate::graph::Graph;
use crate::model::iri;
use crate::profile::well_known_prefixes;
use crate::source::{Doctype, Edit, tag};
use crate::util::IndexMap;

/// With fewer names, it is those that were renamed.
const FEWEST_NAMES: usize = 3;
/// A local name that more namespaces share tells nothing.
const MOST_OWNERS: usize = 8;

/// The edits to the declarations, in the order of the text. What they get wrong is mended afterwards.
pub(super) fn edits(file: &File<'_>, new: &Graph) -> Vec<Edit> {
    let places = declarations(file);
    let declared = places.iter().map(|place| &file.text[place.clone()]).collect();
    let moves = find(&file.graph, new, &declared);
    let moved = |place: Range<usize>| {
        let old = &file.text[place.clone()];
        // A base is a namespace without its `#`.
        let new =
            moves.get(old).copied().or_else(|| moves.get(format!("{old}#").as_str())?.strip_suffix('#'))?;
        Some(Edit::replace(place, new))
    };
    let mut edits: Vec<Edit> = places.into_iter().filter_map(moved).collect();
    Edit::sort(&mut edits);
    edits
}

/// Where the values of prefixes, bases and entities stand, unless other XML than the RDF may use them.
fn declarations(file: &File<'_>) -> Vec<Range<usize>> {
    let (text, tree) = (&file.text, &file.tree);
    let owners =
        tree.declarations.iter().filter(|own| !own.namespaces.is_empty()).filter_map(|own| own.owner);
    let mut places = Vec::new();
    for item in owners.map(|owner| &tree.items[owner]) {
        let attributes = tag::attributes(text, item.start_tag());
        places.extend(
            attributes
                .filter(|own| own.is_declaration() || own.name == "xml:base")
                .map(|own| own.value_span()),
        );
    }
    if let Some(doctype) = Doctype::find(text).filter(|_| file.graph.origin.wrapper.is_none()) {
        places.extend(doctype.entities.into_iter().map(|entity| entity.value));
    }
    places
}

/// For each declared namespace that has gone, the new one that has most of its local names.
fn find<'a>(old: &'a Graph, new: &'a Graph, declared: &HashSet<&str>) -> HashMap<&'a str, &'a str> {
    let mut gone = declared.clone();
    // An ontology may keep the old namespace as its own IRI.
    for (stem, _) in parts(new).filter(|(_, local)| !local.is_empty()) {
        gone.remove(stem);
    }
    let mut owners: HashMap<&str, Vec<&str>> = HashMap::default();
    let mut sizes: HashMap<&str, usize> = HashMap::default();
    for (stem, local) in parts(old).take_while(|_| !gone.is_empty()).filter(|(stem, _)| gone.contains(stem)) {
        owners.entry(local).or_default().push(stem);
        *sizes.entry(stem).or_default() += 1;
    }
    if owners.is_empty() {
        return HashMap::default();
    }
    let old_stems: HashSet<&str> = parts(old).map(|(stem, _)| stem).collect();
    let mut shared: IndexMap<(&str, &str), usize> = IndexMap::default();
    for (stem, local) in parts(new).filter(|(stem, _)| !old_stems.contains(stem) && !declared.contains(stem))
    {
        for &owner in owners.get(local).filter(|owners| owners.len() <= MOST_OWNERS).into_iter().flatten() {
            *shared.entry((owner, stem)).or_default() += 1;
        }
    }
    let is_move = |&((from, to), count): &((&str, &str), usize)| {
        count >= FEWEST_NAMES && 2 * count > sizes[from] && can_rebind(from, to)
    };
    shared.into_iter().filter(is_move).map(|(pair, _)| pair).collect()
}

/// Each IRI as its namespace and its local name.
fn parts(graph: &Graph) -> impl Iterator<Item = (&str, &str)> {
    graph.iris().map(|iri| graph.text(iri)).map(|text| text.split_at(iri::stem(text).len()))
}

/// A well-known prefix keeps its meaning, and the new namespace has to need no escapes in any place.
fn can_rebind(from: &str, to: &str) -> bool {
    let is_plain = to.bytes().all(|byte| byte.is_ascii_graphic() && !b"&<>%\"'".contains(&byte));
    is_plain && iri::is_absolute(to) && !well_known_prefixes().any(|(_, known)| known == from || known == to)
}
