//! A table of optional numbers that takes memory only where it has some.

use std::num::NonZeroU32;

const PAGE: usize = 1024;

/// The terms of a graph are sorted, so those that have an entry in some table mostly stand together.
#[derive(Debug, Default)]
pub(crate) struct Sparse(Vec<Option<Box<[Option<NonZeroU32>; PAGE]>>>);

impl Sparse {
    #[inline]
    pub fn get(&self, index: usize) -> Option<u32> {
        let page = self.0.get(index / PAGE)?.as_ref()?;
        page[index % PAGE].map(|stored| stored.get() - 1)
    }

    /// The number has to be below `u32::MAX`.
    #[inline]
    pub fn set(&mut self, index: usize, number: Option<u32>) {
        if self.0.len() <= index / PAGE {
            self.0.resize(index / PAGE + 1, None);
        }
        let page = self.0[index / PAGE].get_or_insert_with(|| Box::new([None; PAGE]));
        page[index % PAGE] = number.and_then(|number| NonZeroU32::new(number + 1));
    }
}
