//! The `rdf:parseType` of a new XML literal, where readers look for another name than `Literal`.

use foldhash::HashMap;

use crate::graph::Graph;
use crate::model::term::Mark;
use crate::profile::Profile;

pub(super) struct ParseTypes<'a> {
    /// For each property that has one in the file.
    in_file: HashMap<&'a str, &'a str>,
    profile: &'a Profile,
}

impl<'a> ParseTypes<'a> {
    pub fn new(file: &'a Graph, profile: &'a Profile) -> Self {
        let mut in_file = HashMap::default();
        for mark in &file.marks {
            if let Mark::ParseType([_, predicate, _], name) = mark {
                in_file.insert(file.text(*predicate), name.as_str());
            }
        }
        Self { in_file, profile }
    }

    pub fn of(&self, property: &str) -> Option<&'a str> {
        self.in_file.get(property).copied().or_else(|| self.profile.parse_type_of(property))
    }
}
