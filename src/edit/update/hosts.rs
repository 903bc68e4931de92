//! Where the new triples of a node go, if the file has an element for that node: beside their kin.

use foldhash::{HashMap, HashSet};

use super::plan::{Addition, Change, Fate, Form, Plan, Spot};
use crate::compare::Alignment;
use crate::edit::file::File;
use crate::edit::learn::{Habits, Sorting};
use crate::graph::{Graph, TermId, TripleId};
use crate::model::vocab::rdf;
use crate::source::{ItemId, Kind, Part};
use crate::util::IndexMap;

/// Gives each new triple of a node that has an element its place there.
pub(super) fn place_additions<'a>(
    file: &'a File<'a>,
    alignment: &Alignment<'a>,
    habits: &'a Habits<'a>,
    plan: &mut Plan<'_>,
) {
    let new = alignment.new.graph;
    let mut is_wanted = vec![false; new.term_count()];
    for (triple, _) in new.triples.iter().zip(&plan.is_settled).filter(|&(_, &is_settled)| !is_settled) {
        is_wanted[triple.subject.index()] = true;
    }
    let mut hosts: IndexMap<TermId, Vec<ItemId>> = IndexMap::default();
    for (item, node) in plan.nodes.iter().enumerate() {
        if let Some(node) = node.filter(|node| is_wanted[node.index()] && can_host(file, item)) {
            hosts.entry(node).or_default().push(item);
        }
    }
    for (node, hosts) in hosts {
        let triples: Vec<TripleId> = new.about(node).filter(|&id| !plan.is_settled[id]).collect();
        let mut neighbours = Neighbours::new(file, new, habits, &hosts);
        for kin in triples.chunk_by(|&a, &b| new.triples[a].predicate == new.triples[b].predicate) {
            neighbours.place(kin, plan);
        }
        neighbours.finish(plan);
    }
}

/// An element that only refers to a node is no place to describe it, unless that is the only place.
fn can_host(file: &File<'_>, item: ItemId) -> bool {
    let is_anonymous = file.node(item).is_some_and(|node| file.is_anonymous(node));
    let is_description = file.tree.items[item].kind == Kind::Node
        && (file.tree.is_top_level(item) || file.own_triples(item).next().is_some());
    is_anonymous || is_description
}

/// The property elements that one node has.
struct Neighbours<'a> {
    file: &'a File<'a>,
    new: &'a Graph,
    habits: &'a Habits<'a>,
    /// The element that says the most about the node.
    host: ItemId,
    by_predicate: IndexMap<&'a str, Vec<ItemId>>,
    last_member: Option<ItemId>,
    /// What has been placed, each with its rank among the new properties that share a spot.
    placed: Vec<(usize, Addition)>,
}

impl<'a> Neighbours<'a> {
    fn new(file: &'a File<'a>, new: &'a Graph, habits: &'a Habits<'a>, hosts: &[ItemId]) -> Self {
        let tree = &file.tree;
        let merit = |&&host: &&ItemId| (tree.elements(host).count(), tree.is_top_level(host));
        let host = hosts.iter().rev().max_by_key(merit).copied().unwrap_or_default();
        let (mut by_predicate, mut last_member): (IndexMap<&str, Vec<ItemId>>, _) = Default::default();
        for child in hosts.iter().flat_map(|&host| tree.children(host)) {
            let Some(triple) = file.triple(child) else { continue };
            let predicate = file.graph.text(triple.predicate);
            if rdf::member_number(predicate).is_some() {
                last_member = Some(child);
            } else {
                by_predicate.entry(predicate).or_default().push(child);
            }
        }
        Self { file, new, habits, host, by_predicate, last_member, placed: Vec::new() }
    }

    /// Places the new values of one property.
    fn place(&mut self, triples: &[TripleId], plan: &mut Plan<'_>) {
        let predicate = self.new.text(self.new.triples[triples[0]].predicate);
        if self.file.tree.items[self.host].kind == Kind::Empty {
            self.push(triples, Spot::at_end(self.host), Form::Attribute, 0);
        } else if let Some(number) = rdf::member_number(predicate) {
            let spot = self.last_member.map_or(Spot::at_end(self.host), |last| Spot::after(self.file, last));
            let count = plan.list_items.entry(spot.parent).or_insert(Some(0));
            let is_next = count.is_some_and(|count| {
                number == count + 1 && (count > 0 || self.habits.shape.has_list_items())
            });
            if is_next {
                *count = Some(number);
            }
            self.push(&triples[..1], spot, if is_next { Form::ListItem } else { Form::Element }, usize::MAX);
            self.push(&triples[1..], spot, Form::Element, usize::MAX);
        } else if let Some(kin) = self.by_predicate.get(predicate).cloned() {
            self.beside_kin(triples, &kin);
        } else {
            let (spot, rank) = self.by_order(predicate);
            self.push(triples, spot, Form::Free, rank);
        }
    }

    /// If the old values are sorted, each new one goes to its place among them. If not, it goes last.
    fn beside_kin(&mut self, triples: &[TripleId], kin: &[ItemId]) {
        let (file, new) = (self.file, self.new);
        let is_ground =
            |&item: &ItemId| file.triple(item).is_some_and(|triple| !file.graph.is_blank(triple.object));
        let ground: Vec<ItemId> = kin.iter().copied().filter(is_ground).collect();
        let values: Vec<&str> =
            ground.iter().filter_map(|&item| Some(file.graph.text(file.triple(item)?.object))).collect();
        let sorting = if values.len() > 2 { Sorting::of(&values) } else { self.habits.value_sorting };
        let keys: Vec<_> =
            sorting.iter().flat_map(|sorting| values.iter().map(|value| sorting.key(value))).collect();
        for &id in triples {
            let object = new.triples[id].object;
            let spot = match sorting.filter(|_| !new.is_blank(object) && !ground.is_empty()) {
                Some(sorting) => match keys.partition_point(|key| *key <= sorting.key(new.text(object))) {
                    0 => Spot::before(file, ground[0]),
                    count => Spot::after(file, ground[count - 1]),
                },
                None => Spot::after(file, kin[kin.len() - 1]),
            };
            self.push(&[id], spot, Form::Element, 0);
        }
    }

    /// After the last property that the file's other nodes have before this one.
    fn by_order(&self, predicate: &str) -> (Spot, usize) {
        let file = self.file;
        let Some(order) = self.habits.order.with(file.class(self.host), predicate) else {
            // A type goes first wherever it is written.
            let first = file.tree.elements(self.host).next().filter(|_| predicate == rdf::TYPE);
            return (first.map_or(Spot::at_end(self.host), |first| Spot::before(file, first)), usize::MAX);
        };
        let rank = order.get_index_of(predicate).unwrap_or(usize::MAX);
        let (mut last_earlier, mut first_later) = (None, None);
        for (index, other) in order.iter().enumerate() {
            let kin = self.by_predicate.get(other).map_or(&[][..], Vec::as_slice);
            if index < rank {
                last_earlier = last_earlier.max(kin.last().copied());
            } else if let Some(&first) = kin.first() {
                first_later = Some(first_later.map_or(first, |known: ItemId| known.min(first)));
            }
        }
        let spot = match (last_earlier, first_later) {
            (Some(last), _) => Spot::after(file, last),
            (None, Some(first)) => Spot::before(file, first),
            (None, None) => Spot::at_end(self.host),
        };
        (spot, rank)
    }

    fn push(&mut self, triples: &[TripleId], spot: Spot, form: Form, rank: usize) {
        self.placed.extend(triples.iter().map(|&triple| (rank, Addition { triple, spot, form })));
    }

    fn finish(mut self, plan: &mut Plan<'_>) {
        self.placed.sort_by_key(|&(rank, _)| rank);
        for (_, addition) in self.placed {
            plan.is_settled[addition.triple] = true;
            plan.additions.push(addition);
        }
    }
}

/// Cuts each top-level element that had something to say, and has nothing left.
pub(super) fn cut_emptied(file: &File<'_>, plan: &mut Plan<'_>) {
    let tree = &file.tree;
    let mut losses: HashMap<ItemId, usize> = HashMap::default();
    for &(item, change) in &plan.changes {
        if matches!(change, Change::Name(None) | Change::Drop(Part::Attribute(_))) {
            *losses.entry(item).or_default() += 1;
        }
    }
    let gainers: HashSet<ItemId> = plan.additions.iter().map(|addition| addition.spot.parent).collect();
    for top in tree.blocks().flat_map(|block| tree.elements(block)) {
        let cut = tree.children(top).filter(|&child| plan.fates[child] == Fate::Cut).count();
        let lost = cut + losses.get(&top).unwrap_or(&0);
        let has_ignored = || tree.children(top).any(|child| tree.items[child].kind == Kind::Ignored);
        if lost > 0 && lost == file.own_triples(top).count() && !gainers.contains(&top) && !has_ignored() {
            (plan.fates[top], plan.nodes[top]) = (Fate::Cut, None);
        }
    }
}
