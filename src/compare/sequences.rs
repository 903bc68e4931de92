//! How two sequences differ, be they lines or the members of a list.

use std::hash::Hash;
use std::ops::Range;

use foldhash::HashMap;
use imara_diff::{Algorithm, Diff, InternedInput};

use super::sides::{Both, Side};

/// The search for the shortest difference is not linear. So it gets stretches of at most this many
/// items, and longer ones are first cut at the items that both have. Such cuts are poor where much
/// has moved, so a file of a few thousand lines gets none. Unit tests have to reach them quickly.
const BUDGET: usize = if cfg!(test) { 2048 } else { 8192 };

/// A stretch of the old sequence, and what stands there in the new one.
pub(crate) type Hunk = Both<Range<usize>>;

/// The stretches that differ, in order. No two of them touch. It takes O(n log n).
pub(crate) fn hunks<T: Hash + Eq>(old: &[T], new: &[T]) -> Vec<Hunk> {
    let mut search = Search { items: Both { old, new }, hunks: Vec::new() };
    search.divide(Hunk { old: 0..old.len(), new: 0..new.len() }, Some(Cut::AtUnique));
    search.hunks
}

/// For each old place, the new place that it becomes. Those ascend. Equal items are lined up first,
/// and between them the others stand in for each other, one for one.
pub(crate) fn line_up<T: Hash + Eq>(old: &[T], new: &[T]) -> Vec<Option<usize>> {
    let end = Hunk { old: old.len()..old.len(), new: new.len()..new.len() };
    let mut places = Vec::with_capacity(old.len());
    let mut next = 0;
    for hunk in hunks(old, new).into_iter().chain([end]) {
        places.extend((next..hunk.new.end).map(Some));
        places.resize(hunk.old.end, None);
        next = hunk.new.end;
    }
    places
}

/// Where a stretch is cut that is over the budget.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    /// At the items that each side has just once.
    AtUnique,
    /// At any items: the first of a kind goes with the first, the second with the second.
    AtAny,
}

struct Search<'a, T> {
    items: Both<&'a [T]>,
    hunks: Vec<Hunk>,
}

impl<T: Hash + Eq> Search<'_, T> {
    fn divide(&mut self, stretch: Hunk, cut: Option<Cut>) {
        let stretch = self.without_equal_ends(stretch);
        if stretch.old.is_empty() || stretch.new.is_empty() {
            self.push(stretch);
        } else if stretch.old.len() + stretch.new.len() <= BUDGET {
            self.shortest(&stretch);
        } else if let Some(cut) = cut {
            let next_cut = (cut == Cut::AtUnique).then_some(Cut::AtAny);
            let mut start = Both::from_fn(|side| stretch[side].start);
            let end = Both::from_fn(|side| stretch[side].end);
            for anchor in longest_ascending(&self.equal_items(&stretch, cut)).into_iter().chain([end]) {
                self.divide(Both::from_fn(|side| start[side]..anchor[side]), next_cut);
                start = Both::from_fn(|side| anchor[side] + 1);
            }
        } else {
            self.push(stretch);
        }
    }

    fn without_equal_ends(&self, stretch: Hunk) -> Hunk {
        let Both { old, new } = Both::from_fn(|side| &self.items[side][stretch[side].clone()]);
        let is_equal = |(old, new): &(&T, &T)| old == new;
        let head = old.iter().zip(new).take_while(is_equal).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(is_equal).count();
        Both::from_fn(|side| stretch[side].start + head..stretch[side].end - tail)
    }

    fn shortest(&mut self, stretch: &Hunk) {
        let mut input = InternedInput::default();
        input.update_before(self.items.old[stretch.old.clone()].iter().map(Some));
        input.update_after(self.items.new[stretch.new.clone()].iter().map(Some));
        let mut diff = Diff::compute(Algorithm::Myers, &input);
        diff.postprocess_no_heuristic(&input);
        let shifted = |range: Range<u32>, by: usize| by + range.start as usize..by + range.end as usize;
        for hunk in diff.hunks() {
            self.push(Hunk {
                old: shifted(hunk.before, stretch.old.start),
                new: shifted(hunk.after, stretch.new.start),
            });
        }
    }

    /// The places of equal items, in the old order.
    fn equal_items(&self, stretch: &Hunk, cut: Cut) -> Vec<Both<usize>> {
        let mut places: HashMap<&T, Both<Vec<usize>>> = HashMap::default();
        for side in Side::BOTH {
            for place in stretch[side].clone() {
                places.entry(&self.items[side][place]).or_default()[side].push(place);
            }
        }
        let mut pairs = Vec::new();
        for Both { old, new } in places.into_values() {
            if cut == Cut::AtAny || (old.len() == 1 && new.len() == 1) {
                pairs.extend(old.into_iter().zip(new).map(|(old, new)| Both { old, new }));
            }
        }
        pairs.sort_unstable();
        pairs
    }

    fn push(&mut self, hunk: Hunk) {
        if !hunk.old.is_empty() || !hunk.new.is_empty() {
            self.hunks.push(hunk);
        }
    }
}

/// The longest subsequence whose new places ascend, by patience sorting.
fn longest_ascending(pairs: &[Both<usize>]) -> Vec<Both<usize>> {
    // For each length, the pair that ends the best subsequence of that length so far.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].new < pair.new);
        previous.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let backwards = std::iter::successors(ends.last().copied(), |&index| previous[index]);
    let mut longest: Vec<_> = backwards.map(|index| pairs[index]).collect();
    longest.reverse();
    longest
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn lined_up(old: &str, new: &str) -> String {
        let places = line_up(old.as_bytes(), new.as_bytes());
        places.into_iter().map(|place| place.map_or("-", |place| &new[place..=place])).collect()
    }

    #[test]
    fn equal_items_stay_and_the_others_stand_in_for_each_other() {
        assert_eq!(lined_up("abcd", "acd"), "a-cd");
        assert_eq!(lined_up("abcd", "xabycd"), "abcd");
        assert_eq!(lined_up("abcd", "axyd"), "axyd");
        assert_eq!(lined_up("abcd", "bcda"), "-bcd");
        assert_eq!(lined_up("aaa", "aa"), "aa-");
        assert_eq!(lined_up("ab", ""), "--");
    }

    #[test]
    fn a_long_sequence_keeps_its_small_hunks() {
        let old: Vec<usize> = (0..5 * BUDGET).map(|place| if place % 3 == 0 { place } else { 0 }).collect();
        let new = [&[7], &old[..5000], &old[5001..], &[7]].concat();
        let sizes: Vec<_> = hunks(&old, &new).iter().map(|hunk| (hunk.old.len(), hunk.new.len())).collect();
        assert_eq!(sizes, [(0, 1), (1, 0), (0, 1)]);
    }

    fn sequences() -> impl Strategy<Value = Vec<u16>> {
        let lengths = prop_oneof![4 => Just(8), 1 => Just(2 * BUDGET)];
        (lengths, prop_oneof![Just(3_u16), Just(3000)])
            .prop_flat_map(|(length, kinds)| prop::collection::vec(0..kinds, 0..length))
    }

    proptest! {
        #![proptest_config(crate::util::seeded(100))]

        #[test]
        fn the_hunks_turn_the_one_into_the_other(old in sequences(), new in sequences()) {
            let hunks = hunks(&old, &new);
            assert!(hunks.windows(2).all(|pair| pair[0].old.end < pair[1].old.start));
            let mut patched = old.clone();
            for hunk in hunks.into_iter().rev() {
                patched.splice(hunk.old, new[hunk.new].iter().copied());
            }
            assert_eq!(patched, new);
        }
    }
}
