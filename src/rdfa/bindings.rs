//! Names that elements bind for their content, with look-ups in constant time.

use foldhash::HashMap;

#[derive(Debug)]
pub(super) struct Bindings<V> {
    /// Each name, its value, and the index of the binding that it hides.
    stack: Vec<(String, V, Option<usize>)>,
    innermost: HashMap<String, usize>,
}

impl<V> Default for Bindings<V> {
    fn default() -> Self {
        Self { stack: Vec::new(), innermost: HashMap::default() }
    }
}

impl<V> Bindings<V> {
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn bind(&mut self, name: &str, value: V) {
        let hidden = self.innermost.insert(name.to_owned(), self.stack.len());
        self.stack.push((name.to_owned(), value, hidden));
    }

    /// Undoes all but the first `count` bindings.
    pub fn truncate(&mut self, count: usize) {
        for (name, _, hidden) in self.stack.drain(count..).rev() {
            match hidden {
                Some(hidden) => self.innermost.insert(name, hidden),
                None => self.innermost.remove(&name),
            };
        }
    }

    pub fn get(&self, name: &str) -> Option<&V> {
        self.innermost.get(name).map(|&index| &self.stack[index].1)
    }

    /// The bindings that are not hidden. It takes time in [`Self::len`].
    pub fn visible(&self) -> impl Iterator<Item = (&str, &V)> {
        let bindings = self.stack.iter().enumerate();
        bindings
            .filter(|(index, (name, ..))| self.innermost.get(name) == Some(index))
            .map(|(_, (name, value, _))| (name.as_str(), value))
    }
}
