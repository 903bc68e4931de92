//! What is to become of each part of the file. Nothing here is text yet.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::comments;
use super::file::File;
use crate::graph::{Graph, TermId, TripleId};
use crate::source::{ItemId, Part, Tree};

/// Terms and triples in here are those of the new graph.
#[derive(Debug)]
pub(super) struct Plan<'a> {
    pub fates: Vec<Fate>,
    /// For each item, the node that it describes from now on.
    pub nodes: Vec<Option<TermId>>,
    /// For each property element and each member of a collection, the triple that it states from now on.
    triples: Vec<Option<u32>>,
    /// For each triple, whether the text has it already, or `additions` has.
    pub is_settled: Vec<bool>,
    pub restatements: Vec<(ItemId, Restatement)>,
    /// Those at one spot are written in this order.
    pub additions: VecDeque<Addition>,
    /// The labels that blank nodes have in the text that stays.
    pub labels: HashMap<TermId, &'a str>,
    /// The collections and containers that get other members, or another order.
    #[cfg_attr(not(feature = "merge"), allow(dead_code))]
    pub changed_lists: Vec<ItemId>,
    /// How many `rdf:li` an element has from now on, if any. `None` means that it can have no more.
    pub list_items: HashMap<ItemId, Option<u64>>,
    /// The `rdf:li` that show their numbers from now on.
    pub numbered: HashSet<ItemId>,
}

impl Plan<'_> {
    /// All items stay, and nothing is settled.
    pub fn new(items: usize, triples: usize) -> Self {
        Self {
            fates: vec![Fate::Kept; items],
            nodes: vec![None; items],
            triples: vec![None; items],
            is_settled: vec![false; triples],
            restatements: Vec::new(),
            additions: VecDeque::new(),
            labels: HashMap::default(),
            changed_lists: Vec::new(),
            list_items: HashMap::default(),
            numbered: HashSet::default(),
        }
    }

    pub fn triple(&self, item: ItemId) -> Option<TripleId> {
        self.triples[item].map(|id| id as TripleId)
    }

    pub fn set_triple(&mut self, item: ItemId, id: TripleId) {
        self.triples[item] = Some(id as u32);
        self.is_settled[id] = true;
    }

    pub fn add(&mut self, triple: TripleId, spot: Spot, form: AdditionForm) {
        self.is_settled[triple] = true;
        self.additions.push_back(Addition { triple, spot, form });
    }

    /// Cuts the element, and has the triple written in its place.
    pub fn replace(&mut self, tree: &Tree, item: ItemId, triple: TripleId, form: AdditionForm) {
        self.fates[item] = Fate::Cut;
        self.add(
            triple,
            Spot { parent: tree.parent(item), next: tree.next_sibling(item), joins_next: false },
            form,
        );
    }

    /// Each node that moves, with the top-level element that it stood in.
    pub fn lifted(&self, tree: &Tree) -> Vec<(ItemId, ItemId)> {
        let tops = tree.blocks().flat_map(|block| tree.children(block));
        let nodes = tops.flat_map(|top| tree.descendants(top).map(move |node| (node, top)));
        nodes.filter(|&(node, _)| self.fates[node] == Fate::Lifted).collect()
    }

    /// Each item whose node is renamed, with the new IRI.
    pub fn renamed<'g>(&self, new: &'g Graph) -> Vec<(ItemId, &'g str)> {
        let identifier = |&(item, restatement): &(ItemId, Restatement)| match restatement {
            Restatement::Identifier(node) => Some((item, new.text(node))),
            _ => None,
        };
        self.restatements.iter().filter_map(identifier).collect()
    }

    /// The new triples that no old element states. Some have their spots, and the others are of new nodes.
    pub fn new_triples(&self) -> impl Iterator<Item = (TripleId, Option<Spot>)> {
        let unsettled = (0..self.is_settled.len()).filter(|&id| !self.is_settled[id]);
        self.additions.iter().map(|own| (own.triple, Some(own.spot))).chain(unsettled.map(|id| (id, None)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    Kept,
    Cut,
    /// A node that stays, in an element that is cut. It moves to the top level.
    Lifted,
}

/// A change inside an element that stays.
#[derive(Clone, Copy, Debug)]
pub(super) enum Restatement {
    /// The element is named for this type or property, or else `rdf:Description`.
    Name(Option<TermId>),
    /// Its `rdf:about`, `rdf:ID` or `rdf:resource` names this IRI.
    Identifier(TermId),
    /// Its text is this literal's.
    Text(TermId),
    /// The property attribute at this offset has this value.
    Attribute(usize, TermId),
    /// This attribute goes.
    Drop(Part),
}

/// A new triple of a node that has an element already.
#[derive(Clone, Copy, Debug)]
pub(super) struct Addition {
    pub triple: TripleId,
    pub spot: Spot,
    pub form: AdditionForm,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum AdditionForm {
    /// Whatever the rules make of it: an element, an attribute, or the name of its node's element.
    Free,
    Element,
    Attribute,
    /// `rdf:li`
    ListItem,
    /// The node element of its object, in a collection.
    Member,
}

/// A place among an element's children.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub parent: ItemId,
    /// The child that follows, if any.
    pub next: Option<ItemId>,
    /// Whether new text there belongs with what follows, and not with what goes before.
    pub joins_next: bool,
}

impl Spot {
    pub fn at_end(parent: ItemId) -> Self {
        Self { parent, next: None, joins_next: false }
    }

    /// After a child, and after the comments that end its line.
    pub fn after(file: &File<'_>, child: ItemId) -> Self {
        Self {
            parent: file.tree.parent(child),
            next: comments::sibling_after(file, child),
            joins_next: false,
        }
    }

    /// Before a child, and before the comments on the lines just above it.
    pub fn before(file: &File<'_>, child: ItemId) -> Self {
        Self {
            parent: file.tree.parent(child),
            next: Some(comments::first_before(file, child)),
            joins_next: true,
        }
    }
}
