//! The options of reading. Each public parser has one set, and hands it to the parsers that it calls on.

use crate::diagnostics::{Faults, Limits};
use crate::model::Syntax;

#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    /// Empty if there is none.
    pub base: String,
    pub limits: Limits,
    pub is_strict: bool,
    pub is_lossy: bool,
    /// Whether each warning stands alone, and not for all of its kind.
    pub is_itemised: bool,

    // The rest matter only where RDF/XML is read.
    pub syntax: Syntax,
    pub bags_all: bool,
    /// Whether the file is to be changed in place, so that what RDF ignores in it is not lost.
    pub is_faithful: bool,
}

impl ReadOptions {
    /// An empty collection of faults, which judges them by these options.
    pub fn faults(&self) -> Faults {
        let mut faults = Faults::new(self.is_strict, self.is_lossy);
        if self.is_itemised {
            faults.itemise();
        }
        faults
    }
}
