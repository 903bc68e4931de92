//! Names for the elements of a file that hold in its other versions too, so that a comment finds its place there.

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::compare::GraphIndex;
use crate::compare::merge::Images;
use crate::edit::file::File;
use crate::graph::TermId;
use crate::source::{ItemId, Kind};
use crate::util::mix;

/// What an element is known by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint {
    /// A hash of what it says, and of the named node in whose element it stands.
    pub exact: u64,
    /// The same but for a property's value, or for where a node is described.
    pub loose: u64,
}

#[derive(PartialEq, PartialOrd)]
pub(super) enum Likeness {
    None,
    Loose,
    Exact,
}

/// Those of one file.
pub(super) struct Fingerprints {
    by_item: Vec<Fingerprint>,
    /// For each hash, the first element that has it.
    elements: HashMap<u64, ItemId>,
}

impl Fingerprints {
    /// `images` are the names that renamed IRIs have in the result.
    pub fn new(file: &File<'_>, images: &Images) -> Self {
        let tree = &file.tree;
        let index = GraphIndex::new(&file.graph);
        let content = |term: TermId| {
            let text = file.graph.text(term);
            if file.graph.is_iri(term) {
                xxh3_64(images.get(text).map_or(text, String::as_str).as_bytes())
            } else {
                index.content(term)
            }
        };
        let mut fingerprints =
            Self { by_item: Vec::with_capacity(tree.items.len()), elements: HashMap::default() };
        // For each item, the hash of the nearest named node around its children.
        let mut owners: Vec<u64> = Vec::with_capacity(tree.items.len());
        let mut blocks = 0;
        for (id, item) in tree.items.iter().enumerate() {
            let owner = if item.kind.is_block() { 0 } else { owners[tree.parent(id)] };
            let node = file.node(id).filter(|_| item.kind == Kind::Node);
            let fingerprint = match (node, file.triple(id)) {
                _ if item.kind.is_block() => {
                    blocks += 1;
                    Fingerprint { exact: blocks, loose: blocks }
                }
                (Some(node), _) if tree.items[tree.parent(id)].kind == Kind::Document => {
                    // Many statements may have one subject.
                    let first = file
                        .own_triples(id)
                        .next()
                        .map(|own| mix(content(own.predicate), content(own.object)));
                    Fingerprint { exact: mix(content(node), first.unwrap_or(0)), loose: content(node) }
                }
                (Some(node), _) => {
                    let exact = mix(owner, content(node));
                    let describes = file.graph.is_iri(node) && file.own_triples(id).next().is_some();
                    Fingerprint { exact, loose: if describes { content(node) } else { exact } }
                }
                (None, Some(triple)) => {
                    // A member's number changes when another comes before it.
                    let loose = mix(owner, if file.is_list_item(id) { 0 } else { content(triple.predicate) });
                    Fingerprint { exact: mix(loose, content(triple.object)), loose }
                }
                (None, None) if item.kind == Kind::Directive => {
                    let name = file.text[item.start_tag()].split_whitespace().nth(1).unwrap_or("");
                    Fingerprint { exact: xxh3_64(name.as_bytes()), loose: xxh3_64(name.as_bytes()) }
                }
                (None, None) => fingerprints.by_item[tree.parent(id)],
            };
            let is_owner = |&node: &_| file.graph.is_iri(node) || tree.is_top_level(id);
            owners.push(node.filter(is_owner).map_or(owner, content));
            fingerprints.by_item.push(fingerprint);
            fingerprints.elements.entry(fingerprint.exact).or_insert(id);
            fingerprints.elements.entry(fingerprint.loose).or_insert(id);
        }
        fingerprints
    }

    pub fn of(&self, item: ItemId) -> Fingerprint {
        self.by_item[item]
    }

    /// That of the element which [`find`](Self::find) gives.
    pub fn likeness(&self, Fingerprint { exact, loose }: Fingerprint) -> Likeness {
        match [exact, loose].map(|hash| self.elements.contains_key(&hash)) {
            [true, _] => Likeness::Exact,
            [_, true] => Likeness::Loose,
            _ => Likeness::None,
        }
    }

    /// The element that is most like the one with this fingerprint.
    pub fn find(&self, fingerprint: Fingerprint) -> Option<ItemId> {
        self.elements.get(&fingerprint.exact).or_else(|| self.elements.get(&fingerprint.loose)).copied()
    }
}
