//! Names that elements bind for their content, with look-ups in constant time.

use crate::util::IndexMap;

#[derive(Debug)]
pub(crate) struct Bindings<V> {
    /// The innermost value of each name.
    visible: IndexMap<String, V>,
    /// How to undo each binding, innermost last.
    undo: Vec<Undo<V>>,
}

#[derive(Debug)]
enum Undo<V> {
    /// The name was new. By the time that it is undone, it is the last of the visible ones again.
    RemoveLast,
    Restore {
        index: usize,
        hidden: V,
    },
}

impl<V> Default for Bindings<V> {
    fn default() -> Self {
        Self { visible: IndexMap::default(), undo: Vec::new() }
    }
}

impl<V> Bindings<V> {
    /// The number of bindings, hidden ones too.
    pub fn len(&self) -> usize {
        self.undo.len()
    }

    pub fn bind(&mut self, name: &str, value: V) {
        let undo = match self.visible.insert_full(name.to_owned(), value) {
            (index, Some(hidden)) => Undo::Restore { index, hidden },
            (_, None) => Undo::RemoveLast,
        };
        self.undo.push(undo);
    }

    /// Undoes all but the first `count` bindings.
    pub fn truncate(&mut self, count: usize) {
        for undo in self.undo.drain(count..).rev() {
            match undo {
                Undo::RemoveLast => {
                    self.visible.pop();
                }
                Undo::Restore { index, hidden } => self.visible[index] = hidden,
            }
        }
    }

    pub fn get(&self, name: &str) -> Option<&V> {
        self.visible.get(name)
    }

    /// The bindings that are not hidden.
    #[cfg(feature = "rdfa")]
    pub fn visible(&self) -> impl Iterator<Item = (&str, &V)> {
        self.visible.iter().map(|(name, value)| (name.as_str(), value))
    }
}
