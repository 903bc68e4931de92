//! What holds at one place of a file: its prefixes, base, language and version.

use std::sync::Arc;

use super::ItemId;
use crate::model::term::{Direction, Tag};
use crate::util::IndexMap;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Environment {
    /// The innermost namespace declarations, as an index in the tree's.
    pub declarations: usize,
    pub base: Arc<str>,
    pub language: Arc<str>,
    /// The `its:dir`, which has an effect only if `has_directions`.
    pub direction: Option<Direction>,
    /// What `rdf:version` allows.
    pub has_directions: bool,
    pub has_triple_terms: bool,
}

impl Environment {
    /// Whether text that states no language or datatype has this tag here.
    pub fn implies(&self, tag: Tag<&str>) -> bool {
        match tag {
            Tag::Plain => self.language.is_empty(),
            Tag::Language(language, direction) => {
                language.eq_ignore_ascii_case(&self.language)
                    && direction == self.direction.filter(|_| self.has_directions)
            }
            Tag::Datatype(_) => false,
        }
    }
}

/// The namespace declarations of one element. A block has an entry even if it declares nothing.
#[derive(Debug, Default)]
pub(crate) struct Declarations {
    /// Its own index in the tree's declarations, and that of the next ones around it.
    pub index: usize,
    pub outer: Option<usize>,
    /// The element that has them, unless that is outside the RDF.
    pub owner: Option<ItemId>,
    /// For each prefix, its namespace.
    pub namespaces: IndexMap<String, String>,
}
