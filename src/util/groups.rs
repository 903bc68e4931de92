//! Many lists in one allocation.

use std::ops::Range;

/// A list of items for each number below a count. It holds fewer than 2³² items in all.
#[derive(Debug)]
pub(crate) struct Groups<T> {
    /// For each group, where it begins in `items`; and one more entry for the end.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Puts each item into the group that it comes with, by a counting sort. Within a group, the
    /// items keep their order.
    pub fn new(count: usize, members: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // While the items are dealt out, entry `group + 1` is where the group's next item goes. So
        // it begins as the start of that group, and ends as the start of the following one.
        let mut starts = vec![0_u32; count + 1];
        for (group, _) in members.clone() {
            starts[group + 1] += 1;
        }
        let mut total = 0;
        for entry in &mut starts[1..] {
            let size = std::mem::replace(entry, total);
            total += size;
        }

        let mut items = vec![T::default(); total as usize];
        for (group, item) in members {
            let next = &mut starts[group + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Self { starts, items }
    }

    /// Sorts each group, and drops the repeats within it.
    pub fn sort_and_dedup(&mut self)
    where
        T: Ord,
    {
        let mut old_start = 0;
        let mut kept = 0;
        for end in &mut self.starts[1..] {
            let old_end = *end as usize;
            let new_start = kept;
            self.items[old_start..old_end].sort_unstable();
            for index in old_start..old_end {
                let item = self.items[index];
                let is_repeat = kept > new_start && self.items[kept - 1] == item;
                if !is_repeat {
                    self.items[kept] = item;
                    kept += 1;
                }
            }
            *end = kept as u32;
            old_start = old_end;
        }
        self.items.truncate(kept);
    }

    /// The number of groups.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn get(&self, group: usize) -> &[T] {
        &self.items[self.range(group)]
    }

    pub fn get_mut(&mut self, group: usize) -> &mut [T] {
        let range = self.range(group);
        &mut self.items[range]
    }

    #[inline]
    fn range(&self, group: usize) -> Range<usize> {
        self.starts[group] as usize..self.starts[group + 1] as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lists(groups: &Groups<char>) -> Vec<String> {
        (0..groups.count()).map(|group| groups.get(group).iter().collect()).collect()
    }

    #[test]
    fn items_keep_their_order_until_they_are_sorted() {
        let members = [(3, 'c'), (1, 'c'), (1, 'a'), (3, 'd'), (1, 'c')];
        let mut groups = Groups::new(5, members.into_iter());
        assert_eq!(lists(&groups), ["", "cac", "", "cd", ""]);
        groups.sort_and_dedup();
        assert_eq!(lists(&groups), ["", "ac", "", "cd", ""]);
    }
}
