//! Containers and collections. A member's triples depend on its place, so the members are lined up
//! as sequences, and one that is put in or taken out moves no other.

use foldhash::HashSet;

use super::Planner;
use crate::analysis::ListKind;
use crate::compare::sequences;
use crate::edit::plan::{AdditionForm, Fate, Restatement, Spot};
use crate::graph::{TermId, TripleId};
use crate::model::vocab::rdf;
use crate::source::{ItemId, Kind};

impl Planner<'_> {
    /// The `rdf:li` elements of one element, which is about this new node.
    pub(super) fn list_items(&mut self, parent: ItemId, node: TermId, items: &[ItemId]) {
        let is_ignored_item = |child: ItemId| {
            self.tree.items[child].kind == Kind::Ignored
                && self.file.notation.is_numbered_by_place(self.file, child)
        };
        if self.tree.children(parent).any(is_ignored_item) {
            return self.items_with_gaps(parent, node, items);
        }
        if items.is_empty() {
            return;
        }
        let same: Vec<Option<TripleId>> =
            items.iter().map(|&item| self.alignment.find(node, self.file.triple(item)?)).collect();
        let members = match same.iter().copied().collect::<Option<Vec<TripleId>>>() {
            Some(all) => all,
            None => self.gapless_members(parent, node, &same),
        };
        self.plan.list_items.insert(parent, Some(members.len() as u64));
        let values: Vec<_> =
            items.iter().map(|&item| self.alignment.successor(self.file.triple(item)?.object)).collect();
        let unplaced = self.line_up(parent, items, &values, &members, AdditionForm::ListItem);
        // Past a gap, a member that stays has to show its number.
        for index in unplaced {
            match same[index].filter(|_| index >= members.len()) {
                Some(id) if self.adopt(items[index], id) => self.show_number(items[index], id),
                _ => self.plan.fates[items[index]] = Fate::Cut,
            }
        }
    }

    fn show_number(&mut self, item: ItemId, id: TripleId) {
        self.plan.numbered.insert(item);
        self.plan.restatements.push((item, Restatement::Name(Some(self.new.triples[id].predicate))));
    }

    /// An `rdf:li` that the parser ignores takes a number too. So none is added beside one, and if
    /// one goes, the others show their numbers.
    fn items_with_gaps(&mut self, parent: ItemId, node: TermId, items: &[ItemId]) {
        self.plan.list_items.insert(parent, None);
        let mut has_lost_one = false;
        for &item in items {
            let same = self.file.triple(item).and_then(|triple| self.alignment.find(node, triple));
            match same.filter(|&id| self.adopt(item, id)) {
                Some(id) if has_lost_one => self.show_number(item, id),
                Some(_) => {}
                None => {
                    self.plan.fates[item] = Fate::Cut;
                    has_lost_one = true;
                }
            }
        }
    }

    /// The new triples `rdf:_1`, `rdf:_2` and so on, for as long as `rdf:li` can stand for them.
    fn gapless_members(&self, parent: ItemId, node: TermId, same: &[Option<TripleId>]) -> Vec<TripleId> {
        let numbered = self.tree.children(parent).filter(|&child| !self.file.is_list_item(child));
        let spelt_out: HashSet<u64> = numbered
            .filter_map(|child| rdf::member_number(self.old.text(self.file.triple(child)?.predicate)))
            .collect();
        let mut members = Vec::new();
        for id in self.new.about(node) {
            let Some(number) = rdf::member_number(self.new.text(self.new.triples[id].predicate)) else {
                continue;
            };
            let next = members.len() as u64 + 1;
            if number > next || spelt_out.contains(&number) || (number == next && self.plan.is_settled[id]) {
                break;
            }
            if number == next {
                // Of several values for one number, the one that is there stays.
                members.push(same.get(members.len()).copied().flatten().unwrap_or(id));
            }
        }
        members
    }

    /// Lets a collection stand for the new list with this head, if that is a plain list of what it can hold.
    pub(super) fn adopt_list(&mut self, item: ItemId, head: TermId) -> bool {
        let kind =
            if self.tree.items[item].kind == Kind::Collection { ListKind::Rdf } else { ListKind::Daml };
        let Some(members) = self.list(kind, head) else { return false };
        for &first in &members {
            let cell = self.new.triples[first].subject;
            self.is_taken[cell.index()] = true;
            self.plan.is_settled[self.new.about(cell)].fill(true);
        }
        self.lists.insert(item, members);
        true
    }

    pub(super) fn line_up_members(&mut self, list: ItemId, members: &[TripleId]) {
        let items: Vec<ItemId> = self.tree.elements(list).collect();
        let value =
            |&member: &ItemId| self.file.node(member).or(self.file.triple(member).map(|own| own.object));
        let values: Vec<_> = items.iter().map(|member| self.alignment.successor(value(member)?)).collect();
        for index in self.line_up(list, &items, &values, members, AdditionForm::Member) {
            self.plan.fates[items[index]] = Fate::Cut;
        }
    }

    /// The `rdf:first` triple of each cell. Each cell has one reference, so the walk meets no loop.
    fn list(&self, kind: ListKind, mut cell: TermId) -> Option<Vec<TripleId>> {
        let mut members = Vec::new();
        while cell != kind.terms(self.new).nil {
            let is_free = self.new.is_blank(cell)
                && self.alignment.new.sole_referrer(cell).is_some()
                && !self.is_taken[cell.index()];
            let triples = kind.cell(self.new, cell).filter(|_| is_free)?;
            let can_hold = self.file.notation.has_any_members()
                || self.new.is_node(self.new.triples[triples.first].object);
            if !can_hold || members.len() == self.new.triples.len() {
                return None;
            }
            members.push(triples.first);
            cell = self.new.triples[triples.rest].object;
        }
        Some(members)
    }

    /// Makes the items state the objects of `members` in turn, with new ones between them. `values`
    /// are what the items are now. Returns the indices of the items that have no place.
    fn line_up(
        &mut self,
        parent: ItemId,
        items: &[ItemId],
        values: &[Option<TermId>],
        members: &[TripleId],
        form: AdditionForm,
    ) -> Vec<usize> {
        let objects: Vec<_> = members.iter().map(|&id| Some(self.new.triples[id].object)).collect();
        let mut spot = items.first().map_or(Spot::at_end(parent), |&first| Spot::before(self.file, first));
        let mut unplaced = Vec::new();
        let mut done = 0;
        if values != objects {
            self.plan.changed_lists.push(parent);
        }
        for (index, place) in sequences::line_up(values, &objects).into_iter().enumerate() {
            let Some(place) = place else {
                unplaced.push(index);
                continue;
            };
            for &member in &members[done..place] {
                self.plan.add(member, spot, form);
            }
            let item = items[index];
            let is_adopted = if self.tree.items[item].kind == Kind::Node {
                self.adopt_node(item, self.new.triples[members[place]].object)
            } else {
                self.adopt(item, members[place])
            };
            if is_adopted {
                self.plan.set_triple(item, members[place]);
            } else {
                self.plan.replace(self.tree, item, members[place], form);
            }
            (spot, done) = (Spot::after(self.file, item), place + 1);
        }
        for &member in &members[done..] {
            self.plan.add(member, spot, form);
        }
        unplaced
    }
}
