//! Walks the old tree from the top, and makes each element state a triple of the new graph if it can.
//!
//! An element keeps its bytes if its triple is still there. If not, it takes on a new triple that is
//! like it, and only then is it cut. The items are in document order, so a parent has always decided
//! which node a child is about before that child's turn, and nothing recurses.

mod members;

use std::collections::VecDeque;

use foldhash::HashMap;

use super::file::File;
use super::plan::{AdditionForm, Fate, Plan, Restatement};
use crate::analysis::{ListKind, can_be_attribute, can_name_element};
use crate::compare::Alignment;
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::model::term::Term;
use crate::source::{ItemId, Kind, Part, Tree};
use crate::xml::chars;

pub(super) fn plan<'a>(file: &'a File<'a>, alignment: &'a Alignment<'a>, leader: Option<TermId>) -> Plan<'a> {
    let tree = &file.tree;
    let new = alignment.new.graph;
    let mut planner = Planner {
        file,
        tree,
        old: &file.graph,
        new,
        alignment,
        leader,
        plan: Plan::new(tree.items.len(), new.triples.len()),
        is_taken: vec![false; new.term_count()],
        is_reserved: vec![false; new.triples.len()],
        unsettled: HashMap::default(),
        lists: HashMap::default(),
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
    /// For each collection whose turn is still to come, the `rdf:first` triples of its new list.
    lists: HashMap<ItemId, Vec<TripleId>>,
}

impl<'a> Planner<'a> {
    /// A node with a name or a label can have several elements, so its triples are set aside for them.
    fn reserve(&mut self) {
        for node in self.old.nodes().filter(|&node| !self.file.is_anonymous(node)) {
            let Some(successor) = self.alignment.successor(node) else { continue };
            self.is_taken[successor.index()] = true;
            self.set_aside(successor, self.old.triples[self.old.about(node)].iter().copied());
        }
    }

    fn set_aside(&mut self, node: TermId, old_triples: impl Iterator<Item = Triple>) {
        for id in old_triples.filter_map(|triple| self.alignment.find(node, triple)) {
            self.is_reserved[id] = true;
        }
    }

    fn top_level(&mut self, top: ItemId) {
        if self.is_opaque(top) {
            return self.opaque(top);
        }
        let Some(node) = self.file.node(top) else { return };
        match self.alignment.successor(node).filter(|&new| self.can_be_subject(top, node, new)) {
            Some(successor) if self.file.is_anonymous(node) => {
                let is_taken = self.take(successor);
                self.plan.nodes[top] = is_taken.then_some(successor);
            }
            Some(successor) => self.identify(top, node, successor),
            None => {}
        }
        if self.plan.nodes[top].is_none() && !self.tree.items[top].triples.is_empty() {
            self.plan.fates[top] = Fate::Cut;
        }
        let mut item = top;
        let end = self.tree.descendants(top).end;
        while item < end {
            if item != top && self.plan.fates[self.tree.parent(item)] == Fate::Cut {
                self.inside_cut(item, self.tree.parent(top));
            }
            if let Some(node) = self.plan.nodes[item] {
                self.describe(item, node);
            } else if let Some(members) = self.lists.remove(&item) {
                self.line_up_members(item, &members);
            } else if self.tree.items[item].kind == Kind::Annotation {
                self.plan.fates[item] = Fate::Cut;
            }
            // The elements in a triple term assert nothing.
            let is_term = self.tree.items[item].kind == Kind::TripleTerm;
            item = if is_term { self.tree.descendants(item).end } else { item + 1 };
        }
    }

    /// Whether a top-level element can be about the new node. If so, what its subject implies is settled.
    fn can_be_subject(&mut self, top: ItemId, old: TermId, new: TermId) -> bool {
        let is_free = || {
            let can_be_named = self.file.notation.can_label_in_place() || self.alignment.new.is_root(new);
            can_be_named && !self.is_taken[new.index()] && self.has_same_leader(old, new)
        };
        if self.file.is_anonymous(old) && !is_free() {
            return false;
        }
        let implied = self.file.implied_triples(top);
        // A collection is no statement by itself.
        let says_more =
            || self.new.about(new).len() > 2 || self.old.values(old, self.old.vocabulary.first).is_empty();
        implied.clone().next().is_none()
            || (self.alignment.partner(old) == Some(new)
                && says_more()
                && self.keep_whole(implied, Some(old)))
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
            self.plan.restatements.push((item, Restatement::Identifier(new)));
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
            // Turtle's `[ … ]` as a subject has its turn after the rest of the statement.
            if self.tree.items[child].kind == Kind::Node {
                self.plan.nodes[child] = Some(node);
                self.set_aside(node, self.file.own_triples(child));
            }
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
        self.plan.restatements.push((item, Restatement::Name(class)));
    }

    /// Whether the item has to stay or go as a whole. That is so too if it makes a node that a reification or
    /// annotation refers to, and that cannot be given a label.
    fn is_opaque(&self, top: ItemId) -> bool {
        let has_shared_node = |item: ItemId| {
            let node = match self.tree.items[item].kind {
                Kind::Node if self.file.notation.can_label_in_place() => None,
                Kind::Node | Kind::Annotation => self.file.node(item),
                Kind::ParseTypeResource | Kind::Collection | Kind::DamlCollection | Kind::Reified => {
                    self.file.triple(item).map(|triple| triple.object)
                }
                _ => None,
            };
            node.is_some_and(|node| self.file.is_anonymous(node) && self.alignment.old.is_shared(node))
        };
        let item = &self.tree.items[top];
        item.is_opaque || item.kind == Kind::Entity || (top..item.after as usize).any(has_shared_node)
    }

    fn opaque(&mut self, top: ItemId) {
        let file = self.file;
        if !self.keep_whole(self.tree.items[top].triples.clone().map(|number| file.stated(number)), None) {
            self.plan.fates[top] = Fate::Cut;
        }
    }

    /// Text that cannot change stays if all its triples do, and nothing new has to mention a node that has no
    /// label, other than `subject`.
    fn keep_whole(&mut self, triples: impl Iterator<Item = Triple> + Clone, subject: Option<TermId>) -> bool {
        let old = self.old;
        let terms = || {
            let inner = triples.clone().flat_map(|triple| old.unfold(triple));
            inner.flat_map(|inner| [inner.subject, inner.object]).filter(|&term| Some(term) != subject)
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
        let kept: Option<Vec<TripleId>> =
            triples.clone().map(|triple| self.alignment.find_whole(triple)).collect();
        let Some(kept) = kept.filter(|_| terms().filter(|&term| holds_anonymous(term)).all(is_unchanged))
        else {
            return false;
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
        true
    }
}

/// Whether an old element can stand for a new value, and what has to change in it for that.
impl Planner<'_> {
    /// Lets a property element state this triple, if it can. Its name is the caller's concern.
    fn adopt(&mut self, item: ItemId, id: TripleId) -> bool {
        let Some(Triple { object: old, .. }) = self.file.triple(item) else { return false };
        let new = self.new.triples[id].object;
        let is_adopted = match self.tree.items[item].kind {
            Kind::Literal => self.adopt_text(item, old, new),
            Kind::Markup => self.alignment.partner(old) == Some(new),
            Kind::TripleTerm => self.adopt_triple_term(old, new),
            Kind::Reified => {
                self.alignment.partner(old) == Some(new)
                    && self.keep_whole(self.file.implied_triples(item), None)
            }
            Kind::Empty | Kind::ParseTypeResource => self.adopt_node(item, new),
            Kind::Resource => self.tree.elements(item).next().is_some_and(|node| self.adopt_node(node, new)),
            Kind::Collection | Kind::DamlCollection => self.adopt_list(item, new),
            _ => false,
        };
        if is_adopted {
            self.plan.set_triple(item, id);
            self.annotations(item, id);
        }
        is_adopted
    }

    fn adopt_text(&mut self, item: ItemId, old: TermId, new: TermId) -> bool {
        if self.alignment.partner(old) == Some(new) {
            return true;
        }
        let (Term::Literal(_, old_tag), Term::Literal(text, tag)) =
            (self.old.terms.get(old), self.new.terms.get(new))
        else {
            return false;
        };
        // What cannot be written is left to the rules, which say so.
        let can_change = old_tag == tag && chars::is_text(text);
        if can_change {
            self.plan.restatements.push((item, Restatement::Text(new)));
        }
        can_change
    }

    fn adopt_triple_term(&mut self, old: TermId, new: TermId) -> bool {
        let Some(term) = self.old.quoted(old) else { return false };
        let parts: Vec<TermId> =
            self.old.unfold(term).flat_map(|inner| [inner.subject, inner.object]).collect();
        let is_own = |&part: &TermId| {
            // A node without a label stands in this one place, and has to go on doing so.
            let is_lone = |new: TermId| {
                self.alignment.new.reference_count(new) == 1
                    && self.new.about(new).is_empty()
                    && !self.is_taken[new.index()]
            };
            !self.file.is_anonymous(part) || self.alignment.partner(part).is_some_and(is_lone)
        };
        let is_unshared = self.alignment.new.sole_referrer(new).is_some()
            || !parts.iter().any(|&part| self.file.is_anonymous(part));
        if !self.alignment.is_same_term(term, new) || !parts.iter().all(is_own) || !is_unshared {
            return false;
        }
        for part in parts {
            self.keep_label(part);
            if let Some(new) = self.alignment.partner(part) {
                self.is_taken[new.index()] = true;
            }
        }
        true
    }

    /// Lets an element that names or describes a node stand for this one.
    fn adopt_node(&mut self, item: ItemId, new: TermId) -> bool {
        let Some(old) = self.file.node(item) else { return false };
        if self.file.is_anonymous(old) {
            let can_hold = match self.tree.items[item].kind {
                Kind::ParseTypeResource => {
                    let is_cell = |graph: &Graph, node: TermId| ListKind::Rdf.cell(graph, node).is_some();
                    let becomes_list = is_cell(self.new, new) && !is_cell(self.old, old);
                    self.alignment.new.sole_referrer(new).is_some() && !becomes_list
                }
                Kind::Empty => self.fits_in_attributes(item, new),
                _ => true,
            };
            let is_adopted = can_hold && self.take(new);
            self.plan.nodes[item] = is_adopted.then_some(new);
            return is_adopted;
        }
        let is_only_reference = || self.file.own_triples(item).next().is_none();
        let can_rename = || {
            self.old.is_iri(old)
                && self.is_writable_iri(new)
                && (self.alignment.renamed(old) == Some(new) || is_only_reference())
        };
        let is_adopted = self.alignment.partner(old) == Some(new) || can_rename();
        if is_adopted {
            self.identify(item, old, new);
        }
        is_adopted
    }

    fn is_writable_iri(&self, term: TermId) -> bool {
        let text = self.new.text(term);
        self.new.is_iri(term) && chars::is_text(text) && text.trim_matches(chars::is_space) == text
    }

    /// Whether all that is said of a new node can be property attributes of this element. Without
    /// any, the element would be an empty string.
    fn fits_in_attributes(&self, item: ItemId, node: TermId) -> bool {
        let is_there = |predicate: TermId| {
            self.file.own_triples(item).any(|own| self.alignment.partner(own.predicate) == Some(predicate))
        };
        let fits = |id: TripleId| {
            let Triple { predicate, .. } = self.new.triples[id];
            self.new.is_only_value(id)
                && self.is_attribute_value(item, id)
                && (can_be_attribute(self.new.text(predicate)) || is_there(predicate))
        };
        self.new.is_node(node) && !self.new.about(node).is_empty() && self.new.about(node).all(fits)
    }

    /// Whether the triple's object can be the value of a property attribute of this element.
    fn is_attribute_value(&self, item: ItemId, id: TripleId) -> bool {
        let Triple { predicate, object, .. } = self.new.triples[id];
        match self.new.terms.get(object) {
            _ if predicate == self.new.vocabulary.type_ => self.is_writable_iri(object),
            Term::Literal(text, tag) => chars::is_text(text) && self.tree.environment(item).implies(tag),
            _ => false,
        }
    }

    /// A reification or annotation stays on the element if the new graph has it for the element's triple.
    fn annotations(&mut self, item: ItemId, id: TripleId) {
        for extra in self.tree.extras(item) {
            let reifier = self.file.stated(extra.triple).subject;
            let implied = match (extra.part, self.alignment.partner(reifier)) {
                (Part::Attribute(_) | Part::Implied, _) => continue,
                (Part::Reification, Some(node)) => self.quad(node, self.new.triples[id]),
                (Part::Annotation, Some(node)) => self.annotation(node, self.new.triples[id]),
                (_, None) => None,
            };
            match implied {
                Some(triples) => {
                    for triple in triples {
                        self.plan.is_settled[triple] = true;
                    }
                    self.keep_label(reifier);
                }
                None => self.plan.restatements.push((item, Restatement::Drop(extra.part))),
            }
        }
        let tree = self.tree;
        let later = std::iter::successors(tree.next_sibling(item), |&next| tree.next_sibling(next));
        for next in later.take_while(|&next| !tree.items[next].kind.is_property()) {
            if tree.items[next].kind == Kind::Annotation {
                self.adopt_annotation(next, self.new.triples[id]);
            }
        }
    }

    /// Turtle's annotation stays if its reifier does, and it has something to say just if it had before.
    fn adopt_annotation(&mut self, item: ItemId, triple: Triple) {
        let Some((old, new)) = self.file.node(item).and_then(|old| Some((old, self.alignment.partner(old)?)))
        else {
            return;
        };
        let Some(reifying) = self.annotation(new, triple) else { return };
        let has_block = self.file.describes(item);
        let can_stay = if self.file.is_anonymous(old) {
            has_block == (self.new.about(new).len() > 1) && self.alignment.new.is_root(new) && self.take(new)
        } else {
            !has_block || self.file.own_triples(item).any(|own| self.alignment.find(new, own).is_some())
        };
        if can_stay {
            self.plan.is_settled[reifying[0]] = true;
            self.plan.nodes[item] = Some(new);
            self.keep_label(old);
        }
    }

    fn quad(&self, node: TermId, triple: Triple) -> Option<Vec<TripleId>> {
        let words = self.new.vocabulary;
        let parts = [
            (words.type_, words.statement),
            (words.subject, triple.subject),
            (words.predicate, triple.predicate),
            (words.object, triple.object),
        ];
        parts
            .into_iter()
            .map(|(predicate, object)| self.new.find(Triple { subject: node, predicate, object }))
            .collect()
    }

    fn annotation(&self, node: TermId, triple: Triple) -> Option<Vec<TripleId>> {
        /// One reifier of very many triples would make the search quadratic. It is then written longhand.
        const MOST: usize = 1024;
        let mut reified = self.new.values(node, self.new.vocabulary.reifies).take(MOST);
        reified.find(|&id| self.new.quoted(self.new.triples[id].object) == Some(triple)).map(|id| vec![id])
    }
}

/// An element chooses among so many new values of its property.
const FEW: usize = 48;

/// A property element, or a property attribute of the item, with its old triple.
#[derive(Clone, Copy, Debug)]
struct Leftover {
    pub item: ItemId,
    pub attribute: Option<usize>,
    pub triple: Triple,
}

/// The properties whose triple has gone. Each takes on a new triple that is like it, or is cut.
impl Planner<'_> {
    fn settle_leftovers(&mut self, node: TermId, mut leftovers: Vec<Leftover>) {
        leftovers.retain(|leftover| !self.change_property(node, leftover));
        leftovers.sort_by_key(|leftover| leftover.triple.predicate);
        for same_property in leftovers.chunk_by(|a, b| a.triple.predicate == b.triple.predicate) {
            let predicate = self.alignment.partner(same_property[0].triple.predicate);
            let candidates = predicate.map_or_else(Vec::new, |predicate| {
                self.take_unsettled(node, predicate, same_property.len().max(FEW))
            });
            for (leftover, candidate) in same_property.iter().zip(self.pairs(same_property, &candidates)) {
                self.change_value(leftover, candidate);
            }
            self.put_back(candidates);
        }
    }

    /// A value of many lines that has gone over to another property keeps all but its tags.
    fn change_property(&mut self, node: TermId, leftover: &Leftover) -> bool {
        let value = self.alignment.partner(leftover.triple.object);
        let Some(id) = value.and_then(|value| self.alignment.new.sole_referrer(value)) else { return false };
        let Triple { subject, predicate, .. } = self.new.triples[id];
        let is_changed = subject == node
            && leftover.attribute.is_none()
            && self.is_open(id)
            && self.file.text[self.tree.items[leftover.item].span()].contains('\n')
            && can_name_element(self.new.text(predicate))
            && self.adopt(leftover.item, id);
        if is_changed {
            self.plan.restatements.push((leftover.item, Restatement::Name(Some(predicate))));
        }
        is_changed
    }

    fn change_value(&mut self, leftover: &Leftover, candidate: Option<TripleId>) {
        let item = leftover.item;
        match (leftover.attribute, candidate) {
            (None, None) => self.plan.fates[item] = Fate::Cut,
            (None, Some(id)) => {
                if !self.adopt(item, id) {
                    self.plan.replace(self.tree, item, id, AdditionForm::Element);
                }
            }
            (Some(at), Some(id)) if self.is_attribute_value(item, id) => {
                self.plan.is_settled[id] = true;
                self.plan.restatements.push((item, Restatement::Attribute(at, self.new.triples[id].object)));
            }
            (Some(at), _) => self.plan.restatements.push((item, Restatement::Drop(Part::Attribute(at)))),
        }
    }

    /// For each leftover, the candidate that it takes on.
    fn pairs(&self, same_property: &[Leftover], candidates: &[TripleId]) -> Vec<Option<TripleId>> {
        let old: Vec<TermId> = same_property.iter().map(|leftover| leftover.triple.object).collect();
        let new: Vec<TermId> = candidates.iter().map(|&id| self.new.triples[id].object).collect();
        let replacements = self.alignment.replacements(&old, &new);
        replacements.into_iter().map(|replacement| Some(candidates[replacement?.index])).collect()
    }

    /// Settles a new type of the node that can name its element, if it has one.
    fn new_type(&mut self, node: TermId) -> Option<TermId> {
        let candidates = self.take_unsettled(node, self.new.vocabulary.type_, FEW);
        let class = |id: TripleId| self.new.triples[id].object;
        let found = candidates
            .iter()
            .copied()
            .find(|&id| self.new.is_iri(class(id)) && can_name_element(self.new.text(class(id))));
        let class = found.map(class);
        if let Some(id) = found {
            self.plan.is_settled[id] = true;
        }
        self.put_back(candidates);
        class
    }

    fn is_open(&self, id: TripleId) -> bool {
        !self.plan.is_settled[id] && !self.is_reserved[id]
    }

    /// Up to `most` new values of a property that no element has. A node can have very many
    /// elements, so the values are sought once, and handed out from a queue.
    fn take_unsettled(&mut self, subject: TermId, predicate: TermId, most: usize) -> Vec<TripleId> {
        let all = self.new.values(subject, predicate);
        if all.len() <= FEW {
            return all.filter(|&id| self.is_open(id)).collect();
        }
        let mut queue: VecDeque<TripleId> =
            self.unsettled.remove(&(subject, predicate)).unwrap_or_else(|| all.collect());
        let candidates =
            std::iter::from_fn(|| queue.pop_front()).filter(|&id| self.is_open(id)).take(most).collect();
        self.unsettled.insert((subject, predicate), queue);
        candidates
    }

    fn put_back(&mut self, candidates: Vec<TripleId>) {
        for id in candidates.into_iter().rev().filter(|&id| !self.plan.is_settled[id]) {
            let Triple { subject, predicate, .. } = self.new.triples[id];
            if let Some(queue) = self.unsettled.get_mut(&(subject, predicate)) {
                queue.push_front(id);
            }
        }
    }
}
