//! The properties whose triple has gone. Each takes on a new triple that is like it, or is cut.

use std::collections::VecDeque;

use super::Planner;
use crate::analysis::can_name_element;
use crate::edit::update::plan::{Change, Fate, Form};
use crate::graph::{TermId, Triple, TripleId};
use crate::source::{ItemId, Part};

/// An element chooses among so many new values of its property.
const FEW: usize = 48;

/// A property element, or a property attribute of the item, with its old triple.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leftover {
    pub item: ItemId,
    pub attribute: Option<usize>,
    pub triple: Triple,
}

impl Planner<'_> {
    pub(super) fn settle_leftovers(&mut self, node: TermId, mut leftovers: Vec<Leftover>) {
        leftovers.retain(|leftover| !self.change_property(node, leftover));
        leftovers.sort_by_key(|leftover| leftover.triple.predicate);
        for kin in leftovers.chunk_by(|a, b| a.triple.predicate == b.triple.predicate) {
            let predicate = self.alignment.partner(kin[0].triple.predicate);
            let offers = predicate
                .map_or_else(Vec::new, |predicate| self.take_unsettled(node, predicate, kin.len().max(FEW)));
            for (leftover, offer) in kin.iter().zip(self.pairs(kin, &offers)) {
                self.change_value(leftover, offer);
            }
            self.put_back(offers);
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
            self.plan.changes.push((leftover.item, Change::Name(Some(predicate))));
        }
        is_changed
    }

    fn change_value(&mut self, leftover: &Leftover, offer: Option<TripleId>) {
        let item = leftover.item;
        match (leftover.attribute, offer) {
            (None, None) => self.plan.fates[item] = Fate::Cut,
            (None, Some(id)) => {
                if !self.adopt(item, id) {
                    self.replace(item, id, Form::Element);
                }
            }
            (Some(at), Some(id)) if self.is_attribute_value(item, id) => {
                self.plan.is_settled[id] = true;
                self.plan.changes.push((item, Change::Attribute(at, self.new.triples[id].object)));
            }
            (Some(at), _) => self.plan.changes.push((item, Change::Drop(Part::Attribute(at)))),
        }
    }

    /// For each leftover, the offer that it takes on.
    fn pairs(&self, kin: &[Leftover], offers: &[TripleId]) -> Vec<Option<TripleId>> {
        let old: Vec<TermId> = kin.iter().map(|leftover| leftover.triple.object).collect();
        let new: Vec<TermId> = offers.iter().map(|&id| self.new.triples[id].object).collect();
        let replacements = self.alignment.replacements(&old, &new);
        replacements.into_iter().map(|replacement| Some(offers[replacement?.index])).collect()
    }

    /// Settles a new type of the node that can name its element, if it has one.
    pub(super) fn new_type(&mut self, node: TermId) -> Option<TermId> {
        let offers = self.take_unsettled(node, self.new.vocabulary.type_, FEW);
        let class = |id: TripleId| self.new.triples[id].object;
        let found = offers
            .iter()
            .copied()
            .find(|&id| self.new.is_iri(class(id)) && can_name_element(self.new.text(class(id))));
        let class = found.map(class);
        if let Some(id) = found {
            self.plan.is_settled[id] = true;
        }
        self.put_back(offers);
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
        let offers =
            std::iter::from_fn(|| queue.pop_front()).filter(|&id| self.is_open(id)).take(most).collect();
        self.unsettled.insert((subject, predicate), queue);
        offers
    }

    fn put_back(&mut self, offers: Vec<TripleId>) {
        for id in offers.into_iter().rev().filter(|&id| !self.plan.is_settled[id]) {
            let Triple { subject, predicate, .. } = self.new.triples[id];
            if let Some(queue) = self.unsettled.get_mut(&(subject, predicate)) {
                queue.push_front(id);
            }
        }
    }
}
