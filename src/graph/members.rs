//! `rdf:_1`, `rdf:_2` and so on, by their numbers.
//!
//! A container has a predicate for each of its members, and their text would be most of its size. Writing
//! needs only the numbers, so the text is made when somebody asks for it.

use std::sync::OnceLock;

use super::triple::TermId;
use crate::model::vocab::rdf;

/// The IRIs of so many neighbouring numbers are made at once.
const RUN: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Members {
    /// For each number, the id that its term got on arrival.
    ids: Vec<Option<TermId>>,
    texts: Vec<OnceLock<Vec<String>>>,
}

impl Members {
    #[inline]
    pub fn id(&self, number: usize) -> Option<TermId> {
        *self.ids.get(number)?
    }

    pub fn insert(&mut self, number: usize, id: TermId) {
        if number >= self.ids.len() {
            self.ids.resize(number + 1, None);
            self.texts.resize(number / RUN + 1, OnceLock::new());
        }
        self.ids[number] = Some(id);
    }

    /// Their ids of arrival, in the order of their numbers. No member can be looked up or added afterwards.
    pub fn take_ids(&mut self) -> Vec<TermId> {
        std::mem::take(&mut self.ids).into_iter().flatten().collect()
    }

    #[cold]
    pub fn text(&self, number: usize) -> &str {
        let first = number - number % RUN;
        let spell = || (first..first + RUN).map(|number| rdf::member(number as u64)).collect();
        &self.texts[number / RUN].get_or_init(spell)[number % RUN]
    }

    #[cfg(test)]
    pub fn spelt_count(&self) -> usize {
        RUN * self.texts.iter().filter_map(OnceLock::get).count()
    }
}
