//! The table in which one warning stands for all that are like it.

use std::hash::Hash;
use std::sync::OnceLock;

use super::Warning;
use crate::util::IndexMap;

/// Warnings in the order in which they first came. Those with equal keys are counted as one.
#[derive(Clone, Debug)]
pub(crate) struct Warnings<K> {
    table: IndexMap<K, Warning>,
    /// The table's values in a row, made when a caller asks for them.
    list: OnceLock<Vec<Warning>>,
}

impl<K> Default for Warnings<K> {
    fn default() -> Self {
        Self { table: IndexMap::default(), list: OnceLock::new() }
    }
}

impl<K: Hash + Eq> PartialEq for Warnings<K> {
    fn eq(&self, other: &Self) -> bool {
        self.table == other.table
    }
}

impl<K: Hash + Eq> Warnings<K> {
    /// Counts one more with this key. Only the first is put into words, and then this gives its index.
    pub fn add(&mut self, key: K, warning: impl FnOnce() -> Warning) -> Option<usize> {
        self.list.take();
        if let Some(known) = self.table.get_mut(&key) {
            known.count += 1;
            return None;
        }
        Some(self.table.insert_full(key, warning()).0)
    }

    pub fn get_mut(&mut self, index: usize) -> &mut Warning {
        self.list.take();
        &mut self.table[index]
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Warning> {
        self.table.values()
    }

    pub fn as_slice(&self) -> &[Warning] {
        self.list.get_or_init(|| self.iter().cloned().collect())
    }

    /// The warnings in the order of their keys.
    pub fn sorted(&self) -> Vec<Warning>
    where
        K: Ord,
    {
        let mut table: Vec<(&K, &Warning)> = self.table.iter().collect();
        table.sort_by_key(|&(key, _)| key);
        table.into_iter().map(|(_, warning)| warning.clone()).collect()
    }

    /// Withdraws the warning with this key, if there is one.
    pub fn remove(&mut self, key: &K) {
        self.list.take();
        self.table.shift_remove(key);
    }

    /// Empties the table.
    #[cfg(feature = "rdfa")]
    pub fn take(&mut self) -> impl Iterator<Item = Warning> + use<K> {
        std::mem::take(self).table.into_values()
    }
}
