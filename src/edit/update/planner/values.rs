//! Whether an old element can stand for a new value, and what has to change in it for that.

use super::Planner;
use crate::analysis::can_be_attribute;
use crate::edit::update::plan::{Addition, Change, Fate, Form, Spot};
use crate::graph::{TermId, Triple, TripleId};
use crate::model::term::Term;
use crate::source::{ItemId, Kind, Part};
use crate::xml::chars;

impl Planner<'_> {
    /// Lets a property element state this triple, if it can. Its name is the caller's concern.
    pub(super) fn adopt(&mut self, item: ItemId, id: TripleId) -> bool {
        let Some(Triple { object: old, .. }) = self.file.triple(item) else { return false };
        let new = self.new.triples[id].object;
        let is_adopted = match self.tree.items[item].kind {
            Kind::Literal => self.adopt_text(item, old, new),
            Kind::Markup => self.alignment.partner(old) == Some(new),
            Kind::TripleTerm => self.adopt_triple_term(old, new),
            Kind::Empty | Kind::ParseTypeResource => self.adopt_node(item, new),
            Kind::Resource => self.tree.elements(item).next().is_some_and(|node| self.adopt_node(node, new)),
            Kind::Collection | Kind::DamlCollection => self.adopt_list(item, new),
            _ => false,
        };
        if is_adopted {
            self.plan.is_settled[id] = true;
            self.riders(item, id);
        }
        is_adopted
    }

    /// Cuts the element, and has the triple written in its place.
    pub(super) fn replace(&mut self, item: ItemId, triple: TripleId, form: Form) {
        self.plan.fates[item] = Fate::Cut;
        let spot =
            Spot { parent: self.tree.parent(item), next: self.tree.next_sibling(item), joins_next: false };
        self.add(triple, spot, form);
    }

    pub(super) fn add(&mut self, triple: TripleId, spot: Spot, form: Form) {
        self.plan.is_settled[triple] = true;
        self.plan.additions.push(Addition { triple, spot, form });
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
            self.plan.changes.push((item, Change::Text(new)));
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
    pub(super) fn adopt_node(&mut self, item: ItemId, new: TermId) -> bool {
        let Some(old) = self.file.node(item) else { return false };
        if self.file.is_anonymous(old) {
            let can_hold = match self.tree.items[item].kind {
                Kind::ParseTypeResource => self.alignment.new.sole_referrer(new).is_some(),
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

    pub(super) fn is_writable_iri(&self, term: TermId) -> bool {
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
    pub(super) fn is_attribute_value(&self, item: ItemId, id: TripleId) -> bool {
        let Triple { predicate, object, .. } = self.new.triples[id];
        match self.new.terms.get(object) {
            _ if predicate == self.new.vocabulary.type_ => self.is_writable_iri(object),
            Term::Literal(text, tag) => chars::is_text(text) && self.tree.environment(item).implies(tag),
            _ => false,
        }
    }

    /// A reification or annotation stays on the element if the new graph has it for the element's triple.
    fn riders(&mut self, item: ItemId, id: TripleId) {
        for extra in self.tree.extras(item) {
            let reifier = self.file.stated(extra.triple).subject;
            let implied = match (extra.part, self.alignment.partner(reifier)) {
                (Part::Attribute(_), _) => continue,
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
                None => self.plan.changes.push((item, Change::Drop(extra.part))),
            }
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
