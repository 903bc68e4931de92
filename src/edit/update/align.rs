//! Lines an old sequence up with a new one, in O(n log n).

use std::hash::Hash;

use foldhash::HashMap;

/// For each old place, the new place that it becomes. Those ascend. Equal members are lined up
/// first, and between them the others stand in for each other, one for one.
pub(super) fn align<T: Hash + Eq>(old: &[Option<T>], new: &[T]) -> Vec<Option<usize>> {
    let is_same = |(old, new): &(&Option<T>, &T)| old.as_ref() == Some(new);
    let head = old.iter().zip(new).take_while(is_same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(is_same).count();
    let (old_end, new_end) = (old.len() - tail, new.len() - tail);

    let mut places: HashMap<&T, Vec<usize>> = HashMap::default();
    for place in (head..new_end).rev() {
        places.entry(&new[place]).or_default().push(place);
    }
    let equal = (head..old_end).filter_map(|from| Some((from, places.get_mut(old[from].as_ref()?)?.pop()?)));
    let mut anchors: Vec<(usize, usize)> = (0..head).map(|place| (place, place)).collect();
    anchors.extend(longest_ascending(&equal.collect::<Vec<_>>()));
    anchors.extend((old_end..old.len()).zip(new_end..));

    let mut aligned = vec![None; old.len()];
    let (mut next_from, mut next_to) = (0, 0);
    for (from, to) in anchors.into_iter().chain([(old.len(), new.len())]) {
        for (from, to) in (next_from..from).zip(next_to..to) {
            aligned[from] = Some(to);
        }
        if let Some(place) = aligned.get_mut(from) {
            *place = Some(to);
        }
        (next_from, next_to) = (from + 1, to + 1);
    }
    aligned
}

/// The longest subsequence whose second numbers ascend, by patience sorting.
fn longest_ascending(pairs: &[(usize, usize)]) -> Vec<(usize, usize)> {
    // For each length, the pair that ends the best subsequence of that length so far.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(pairs.len());
    for (index, &(_, to)) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].1 < to);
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
    use super::align;

    fn aligned(old: &str, new: &str) -> String {
        let (old, new): (Vec<_>, Vec<_>) = (old.chars().map(Some).collect(), new.chars().collect());
        align(&old, &new).into_iter().map(|place| place.map_or('-', |place| new[place])).collect()
    }

    #[test]
    fn equal_members_stay_and_the_others_stand_in_for_each_other() {
        assert_eq!(aligned("abcd", "acd"), "a-cd");
        assert_eq!(aligned("abcd", "xabycd"), "abcd");
        assert_eq!(aligned("abcd", "axyd"), "axyd");
        assert_eq!(aligned("abcd", "bcda"), "-bcd");
        assert_eq!(aligned("aaa", "aa"), "aa-");
        assert_eq!(aligned("ab", ""), "--");
    }
}
