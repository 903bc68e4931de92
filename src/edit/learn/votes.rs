//! Counting what a file mostly does.

use std::hash::Hash;

use crate::util::IndexMap;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Votes {
    pub yes: u64,
    pub no: u64,
}

impl Votes {
    pub fn cast(&mut self, is_yes: bool) {
        self.yes += u64::from(is_yes);
        self.no += u64::from(!is_yes);
    }

    /// The majority's answer, or `otherwise` if there is none.
    pub fn or(self, otherwise: bool) -> bool {
        if self.yes == self.no { otherwise } else { self.yes > self.no }
    }
}

/// Votes on one question, for each type or property and for all together.
#[derive(Debug, Default)]
pub(super) struct Poll<'a> {
    pub all: Votes,
    pub each: IndexMap<&'a str, Votes>,
}

impl<'a> Poll<'a> {
    pub fn cast(&mut self, key: &'a str, is_yes: bool) {
        self.all.cast(is_yes);
        self.each.entry(key).or_default().cast(is_yes);
    }

    /// What the file does for most keys. That foretells a new key better than the sum of all votes.
    pub fn general(&self, otherwise: bool) -> bool {
        let [yes, no] = [true, false].map(|answer| self.that_say(answer).count() as u64);
        Votes { yes, no }.or(self.all.or(otherwise))
    }

    /// The keys whose own majority gives this answer.
    pub fn that_say(&self, answer: bool) -> impl Iterator<Item = &'a str> {
        self.each.iter().filter(move |(_, votes)| votes.or(!answer) == answer).map(|(&key, _)| key)
    }

    /// What the file does for this key, or else what it does in general.
    pub fn says(&self, key: &str, otherwise: bool) -> bool {
        self.each.get(key).copied().unwrap_or_default().or(self.all.or(otherwise))
    }
}

/// Counts of alternatives.
#[derive(Debug)]
pub(super) struct Tally<T>(IndexMap<T, u64>);

impl<T> Default for Tally<T> {
    fn default() -> Self {
        Self(IndexMap::default())
    }
}

impl<T: Hash + Eq + Copy> Tally<T> {
    pub fn count(&mut self, alternative: T) {
        *self.0.entry(alternative).or_default() += 1;
    }

    /// The commonest alternative with its count. Of equals, the first.
    pub fn winner(&self) -> Option<(T, u64)> {
        self.0.iter().rev().max_by_key(|&(_, count)| count).map(|(&alternative, &count)| (alternative, count))
    }

    pub fn or(&self, otherwise: T) -> T {
        self.winner().map_or(otherwise, |(alternative, _)| alternative)
    }
}
