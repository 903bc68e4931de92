//! Where any of several strings stand in a text, in time that is linear in all of them.
//!
//! This is Aho and Corasick's automaton, run from the text's end. In that direction it gives the
//! longest string that *begins* at each place, so choosing among them needs no second look.

use foldhash::HashMap;

/// The occurrences that a reader from the left would take, always the longest: each one's start,
/// and its index in `strings`. Of equal strings the first counts.
pub(super) fn find(text: &str, strings: &[&str]) -> Vec<(usize, usize)> {
    let automaton = Automaton::new(strings);
    let mut found = Vec::new();
    let mut state = ROOT;
    for (start, byte) in text.bytes().enumerate().rev() {
        state = automaton.next(state, byte);
        found.extend(automaton.states[state].longest.map(|index| (start, index)));
    }
    found.reverse();
    let mut end = 0;
    found.retain(|&(start, index)| {
        let is_free = start >= end;
        if is_free {
            end = start + strings[index].len();
        }
        is_free
    });
    found
}

const ROOT: usize = 0;

struct Automaton {
    states: Vec<State>,
    edges: HashMap<(usize, u8), usize>,
}

/// An ending of one of the strings.
struct State {
    /// The state of its longest proper beginning that has one.
    fallback: usize,
    /// The longest of the strings that it begins with.
    longest: Option<usize>,
}

impl Automaton {
    /// All strings grow by one byte in each round, so a new state's fallback is always complete.
    fn new(strings: &[&str]) -> Self {
        let mut automaton =
            Self { states: vec![State { fallback: ROOT, longest: None }], edges: HashMap::default() };
        // Last to first, so that the first of equal strings has the last word.
        let mut growing: Vec<(usize, &[u8], usize)> = strings
            .iter()
            .enumerate()
            .rev()
            .map(|(index, string)| (index, string.as_bytes(), ROOT))
            .collect();
        while !growing.is_empty() {
            growing.retain_mut(|(index, rest, state)| {
                let Some(&byte) = rest.split_off_last() else { return false };
                *state = automaton.extend(*state, byte);
                if rest.is_empty() {
                    automaton.states[*state].longest = Some(*index);
                }
                true
            });
        }
        automaton
    }

    fn extend(&mut self, parent: usize, byte: u8) -> usize {
        if let Some(&known) = self.edges.get(&(parent, byte)) {
            return known;
        }
        let fallback = if parent == ROOT { ROOT } else { self.next(self.states[parent].fallback, byte) };
        let state = self.states.len();
        self.states.push(State { fallback, longest: self.states[fallback].longest });
        self.edges.insert((parent, byte), state);
        state
    }

    fn next(&self, mut state: usize, byte: u8) -> usize {
        loop {
            match self.edges.get(&(state, byte)) {
                Some(&next) => return next,
                None if state == ROOT => return ROOT,
                None => state = self.states[state].fallback,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use proptest::prelude::*;

    fn word(longest: usize) -> impl Strategy<Value = String> {
        prop::collection::vec(prop::sample::select(&['a', 'b', 'é']), 1..=longest).prop_map(String::from_iter)
    }

    proptest! {
        #![proptest_config(crate::util::seeded(2000))]

        #[test]
        fn it_finds_what_trying_each_string_at_each_place_finds(
            text in word(30),
            strings in [word(2), word(3), word(3), word(6)],
        ) {
            let (mut expected, mut end) = (Vec::new(), 0);
            for (start, _) in text.char_indices() {
                let fitting =
                    (0..4).filter(|&index| start >= end && text[start..].starts_with(&strings[index]));
                if let Some(index) = fitting.min_by_key(|&index| Reverse(strings[index].len())) {
                    expected.push((start, index));
                    end = start + strings[index].len();
                }
            }
            assert_eq!(super::find(&text, &strings.each_ref().map(String::as_str)), expected);
        }
    }
}
