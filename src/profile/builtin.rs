//! The profiles of `grammar/profiles/`, built into the library.

use std::sync::OnceLock;

use foldhash::HashSet;

use super::Profile;
use super::format;
use super::mistake::unknown;
use crate::diagnostics::ProfileError;

macro_rules! sources {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../grammar/profiles/", $name, ".toml")))),*]
    };
}

const SOURCES: [(&str, &str); 13] = sources![
    "default", "basic", "compact", "rdfs", "owl", "skos", "daml", "rss", "ccpp", "prism", "xmp", "cim", "edm"
];

/// The dialects that can be recognised. Those with the most demanding readers come first.
const RECOGNISABLE: [&str; 10] = ["xmp", "cim", "rss", "edm", "ccpp", "daml", "owl", "skos", "rdfs", "prism"];

pub(crate) fn recognisable() -> impl Iterator<Item = (&'static str, &'static Profile)> {
    RECOGNISABLE.into_iter().filter_map(|name| Some((name, loaded(name).ok()?)))
}

/// Each built-in profile is read once, when it is first asked for.
fn loaded(name: &str) -> Result<&'static Profile, ProfileError> {
    static LOADED: [OnceLock<Result<Profile, ProfileError>>; SOURCES.len()] =
        [const { OnceLock::new() }; SOURCES.len()];
    let index = SOURCES
        .iter()
        .position(|&(known, _)| known == name)
        .ok_or_else(|| unknown("profile", name, Profile::builtin_names()))?;
    let parent = |parent: Option<&str>| parent.map_or_else(|| Ok(Profile::blank()), Profile::named);
    LOADED[index].get_or_init(|| format::read(SOURCES[index].1, parent)).as_ref().map_err(Clone::clone)
}

impl Profile {
    /// A built-in profile.
    ///
    /// # Errors
    /// If there is none of that name.
    pub fn named(name: &str) -> Result<Self, ProfileError> {
        loaded(name).cloned()
    }

    /// The names of the built-in profiles.
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        SOURCES.iter().map(|&(name, _)| name)
    }

    /// The built-in profile that this one has the most names in common with, and the fewest others.
    pub(crate) fn nearest_builtin(&self) -> Self {
        let own: HashSet<&str> = self.iris().collect();
        let likeness =
            |profile: &&Self| profile.iris().map(|iri| if own.contains(iri) { 1 } else { -1 }).sum::<i64>();
        Self::builtin_names()
            .filter_map(|name| loaded(name).ok())
            .max_by_key(likeness)
            .cloned()
            .unwrap_or_default()
    }

    /// The TOML text of a built-in profile, to start from.
    pub fn builtin_toml(name: &str) -> Option<&'static str> {
        SOURCES.iter().find(|&&(known, _)| known == name).map(|&(_, source)| source)
    }
}

impl Default for Profile {
    /// The profile named `default`.
    fn default() -> Self {
        // A test loads every built-in profile.
        Self::named("default").unwrap_or_else(|_| Self::blank())
    }
}
