//! Walks the old tree from the top, and makes each element state a triple of the new graph if it can.
//!
//! An element keeps its bytes if its triple is still there. If not, it takes on a new triple that is
//! like it, and only then is it cut. The items are in document order, so a parent has always decided
//! which node a child is about before that child's turn, and nothing recurses.

mod leftovers;
mod sequences;
mod values;

use std::collections::VecDeque;

use foldhash::HashMap;

use super::plan::{Change, Fate, Plan};
use crate::compare::Alignment;
use crate::edit::file::File;
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::source::{ItemId, Kind, Part, Tree};
use leftovers::Leftover;

pub(super) fn plan<'a>(file: &'a File<'a>, alignment: &'a Alignment<'a>, leader: Option<TermId>) -> Plan<'a> {
    let (tree, new) = (&file.tree, alignment.new.graph);
    let plan = Plan {
        fates: vec![Fate::Kept; tree.items.len()],
        nodes: vec![None; tree.items.len()],
        is_settled: vec![false; new.triples.len()],
        changes: Vec::new(),
        additions: Vec::new(),
        labels: HashMap::default(),
        reordered: Vec::new(),
        list_items: HashMap::default(),
    };
    let mut planner = Planner {
        file,
        tree,
        old: &file.graph,
        new,
        alignment,
        leader,
        plan,
        is_taken: vec![false; new.term_count()],
        is_reserved: vec![false; new.triples.len()],
        unsettled: HashMap::default(),
    };
    planner.reserve();
    for block in tree.blocks() {
        for top in tree.children(block) {
            planner.top_level(top);
        }
    }
    planner.plan
}

struct Planner<'a> {
    file: &'a File<'a>,
    tree: &'a Tree,
    old: &'a Graph,
    new: &'a Graph,
    alignment: &'a Alignment<'a>,
    /// The old property by which a blank top-level node names the node that it stands after.
    leader: Option<TermId>,
    plan: Plan<'a>,
    /// For each new blank node, whether an old one has become it.
    is_taken: Vec<bool>,
    /// For each new triple, whether some element has it already, which may be still to come.
    is_reserved: Vec<bool>,
    /// For a subject and predicate, the new triples that no element has had.
    unsettled: HashMap<(TermId, TermId), VecDeque<TripleId>>,
}

impl<'a> Planner<'a> {
    /// A node with a name or a label can have several elements, so its triples are set aside for them.
    fn reserve(&mut self) {
        for node in self.old.nodes().filter(|&node| !self.file.is_anonymous(node)) {
            let Some(successor) = self.alignment.successor(node) else { continue };
            self.is_taken[successor.index()] = true;
            for &triple in &self.old.triples[self.old.about(node)] {
                if let Some(id) = self.alignment.find(successor, triple) {
                    self.is_reserved[id] = true;
                }
            }
        }
    }

    fn top_level(&mut self, top: ItemId) {
        if self.is_opaque(top) {
            return self.opaque(top);
        }
        let Some(node) = self.file.node(top) else { return };
        match self.alignment.successor(node) {
            Some(successor) if self.file.is_anonymous(node) => {
                let is_taken = self.has_same_leader(node, successor) && self.take(successor);
                self.plan.nodes[top] = is_taken.then_some(successor);
            }
            Some(successor) => self.identify(top, node, successor),
            None => {}
        }
        if self.plan.nodes[top].is_none() && !self.tree.items[top].triples.is_empty() {
            self.plan.fates[top] = Fate::Cut;
        }
        let (mut item, end) = (top, self.tree.descendants(top).end);
        while item < end {
            if item != top && self.plan.fates[self.tree.parent(item)] == Fate::Cut {
                self.inside_cut(item, self.tree.parent(top));
            }
            if let Some(node) = self.plan.nodes[item] {
                self.describe(item, node);
            }
            // The elements in a triple term assert nothing.
            let is_term = self.tree.items[item].kind == Kind::TripleTerm;
            item = if is_term { self.tree.descendants(item).end } else { item + 1 };
        }
    }

    /// An axiom about one term does not turn into one about another, for it would be out of its place.
    fn has_same_leader(&self, old: TermId, new: TermId) -> bool {
        let Some(id) = self.leader.and_then(|leader| self.old.only_value(old, leader)) else { return true };
        let Triple { predicate, object, .. } = self.old.triples[id];
        let same = self.alignment.partner(predicate).zip(self.alignment.successor(object));
        !self.old.is_iri(object)
            || same.is_some_and(|(predicate, object)| {
                self.new.find(Triple { subject: new, predicate, object }).is_some()
            })
    }

    /// Takes a new blank node for an anonymous element, unless another has it.
    fn take(&mut self, node: TermId) -> bool {
        self.new.is_blank(node) && !std::mem::replace(&mut self.is_taken[node.index()], true)
    }

    /// The element of a node with an IRI or a label is about `new` from now on.
    fn identify(&mut self, item: ItemId, old: TermId, new: TermId) {
        self.plan.nodes[item] = Some(new);
        if self.old.is_blank(old) {
            self.keep_label(old);
        } else if self.alignment.partner(old) != Some(new) {
            self.plan.changes.push((item, Change::Identifier(new)));
        }
    }

    /// Text that stays mentions this old term.
    fn keep_label(&mut self, old: TermId) {
        if self.old.is_blank(old)
            && !self.file.is_anonymous(old)
            && let Some(new) = self.alignment.partner(old)
        {
            self.plan.labels.insert(new, self.old.text(old));
        }
    }

    /// A node that is still described moves to the top level, if its text means the same there.
    fn inside_cut(&mut self, item: ItemId, block: ItemId) {
        let items = &self.tree.items;
        if items[item].kind != Kind::Comment {
            self.plan.fates[item] = Fate::Cut;
        }
        let can_move = items[item].kind == Kind::Node
            && items[self.tree.parent(item)].environment == items[block].environment;
        let Some(old) = self.file.node(item).filter(|&node| can_move && !self.file.is_anonymous(node)) else {
            return;
        };
        let Some(new) = self.alignment.successor(old) else { return };
        if self.file.own_triples(item).any(|triple| self.alignment.find(new, triple).is_some()) {
            self.plan.fates[item] = Fate::Lifted;
            self.identify(item, old, new);
        }
    }

    /// Goes through the name, attributes and children of an element that is about this new node.
    fn describe(&mut self, item: ItemId, node: TermId) {
        let mut leftovers = Vec::new();
        for extra in self.tree.extras(item) {
            if let Part::Attribute(at) = extra.part {
                let triple = self.file.stated(extra.triple);
                match self.alignment.find(node, triple) {
                    Some(id) => self.plan.is_settled[id] = true,
                    None => leftovers.push(Leftover { item, attribute: Some(at), triple }),
                }
            }
        }
        let mut list_items = Vec::new();
        for child in self.tree.children(item) {
            let Some(triple) = self.file.triple(child) else { continue };
            if self.file.is_list_item(child) {
                list_items.push(child);
            } else if !self.alignment.find(node, triple).is_some_and(|id| self.adopt(child, id)) {
                leftovers.push(Leftover { item: child, attribute: None, triple });
            }
        }
        self.list_items(item, node, &list_items);
        if self.tree.items[item].kind == Kind::Node
            && let Some(triple) = self.file.triple(item)
        {
            self.typed_name(item, node, triple);
        }
        self.settle_leftovers(node, leftovers);
    }

    fn typed_name(&mut self, item: ItemId, node: TermId, triple: Triple) {
        if let Some(id) = self.alignment.find(node, triple) {
            self.plan.is_settled[id] = true;
            return;
        }
        let class = self.new_type(node);
        self.plan.changes.push((item, Change::Name(class)));
    }

    /// Whether the item has to stay or go as a whole. That is so too if `rdf:parseType` makes a node
    /// that a reification or annotation refers to, for such a node cannot be given a label.
    fn is_opaque(&self, top: ItemId) -> bool {
        let has_shared_node = |item: ItemId| {
            let kind = self.tree.items[item].kind;
            let makes_node =
                matches!(kind, Kind::ParseTypeResource | Kind::Collection | Kind::DamlCollection);
            let is_shared = |triple: Triple| {
                self.old.is_blank(triple.object) && self.alignment.old.is_shared(triple.object)
            };
            makes_node && self.file.triple(item).is_some_and(is_shared)
        };
        let item = &self.tree.items[top];
        item.is_opaque || item.kind == Kind::Entity || self.tree.descendants(top).any(has_shared_node)
    }

    /// It stays if all its triples do, and nothing new has to mention a node that has no label.
    fn opaque(&mut self, top: ItemId) {
        let old = self.old;
        let triples = || self.tree.items[top].triples.clone().map(|number| self.file.stated(number));
        let terms = || {
            triples().flat_map(|triple| old.unfold(triple)).flat_map(|inner| [inner.subject, inner.object])
        };
        let is_unchanged = |node: TermId| {
            self.alignment.partner(node).is_some_and(|new| {
                !self.is_taken[new.index()]
                    && self.alignment.new.reference_count(new) == self.alignment.old.reference_count(node)
                    && self.alignment.new.is_in_triple_term(new) == self.alignment.old.is_in_triple_term(node)
                    && self.new.about(new).len() == old.about(node).len()
            })
        };
        let holds_anonymous = |term: TermId| match old.quoted(term) {
            Some(inner) => old.flatten(inner).any(|part| self.file.is_anonymous(part)),
            None => self.file.is_anonymous(term),
        };
        let kept: Option<Vec<TripleId>> = triples().map(|triple| self.alignment.find_whole(triple)).collect();
        let Some(kept) = kept.filter(|_| terms().filter(|&term| holds_anonymous(term)).all(is_unchanged))
        else {
            self.plan.fates[top] = Fate::Cut;
            return;
        };
        for id in kept {
            self.plan.is_settled[id] = true;
        }
        for term in terms().collect::<Vec<_>>() {
            self.keep_label(term);
            if let Some(new) = self.alignment.partner(term) {
                self.is_taken[new.index()] = true;
            }
        }
    }
}
