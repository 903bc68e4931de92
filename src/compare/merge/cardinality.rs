//! Where there can be only one value: the profile says so, or the file declares a property functional.

use foldhash::HashSet;

use crate::graph::Graph;
use crate::model::vocab::owl;
use crate::profile::Profile;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cardinality {
    One,
    OnePerLanguage,
    Any,
}

impl Cardinality {
    /// Values with the same key are rivals.
    pub fn key(self, language: &str) -> Option<&str> {
        match self {
            Self::One => Some(""),
            Self::OnePerLanguage => Some(language),
            Self::Any => None,
        }
    }
}

pub(super) struct Cardinalities<'a> {
    profile: &'a Profile,
    functional: HashSet<&'a str>,
}

impl<'a> Cardinalities<'a> {
    pub fn new(profile: &'a Profile, graphs: [&'a Graph; 2]) -> Self {
        let mut functional = HashSet::default();
        for graph in graphs {
            let is_functional =
                |&node: &_| graph.types(node).any(|class| graph.text(class) == owl::FUNCTIONAL_PROPERTY);
            functional.extend(graph.iris().filter(is_functional).map(|node| graph.text(node)));
        }
        Self { profile, functional }
    }

    pub fn of(&self, predicate: &str) -> Cardinality {
        if self.profile.one_value.contains(predicate) || self.functional.contains(predicate) {
            Cardinality::One
        } else if self.profile.one_value_per_language.contains(predicate) {
            Cardinality::OnePerLanguage
        } else {
            Cardinality::Any
        }
    }
}
