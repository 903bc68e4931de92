//! Lists of types or properties, with wildcards.

use super::mistake::{mistake, unknown};
use super::prefixes::well_known_prefixes;
use crate::diagnostics::{ProfileError, checked_iri};
use crate::model::vocab::rdf;
use crate::xml::chars;

/// In a list, all that it does not name.
pub(crate) const REST: &str = "*";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    /// `owl:Class` or `<http://…>`
    Iri(String),
    /// `owl:*` or `<http://…*>`
    Beginning(String),
    /// `*:Class`
    LocalName(String),
    /// `*:*Name`
    Ending(String),
    /// `*`
    Any,
}

/// How a pattern matches an IRI, from the closest way to the loosest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    Whole,
    LocalName,
    Beginning,
    Ending,
    Any,
}

impl Pattern {
    pub fn parse(name: &str, prefixes: &[(String, String)]) -> Result<Self, ProfileError> {
        if name == REST {
            return Ok(Self::Any);
        }
        if let Some(ending) = name.strip_prefix("*:*") {
            return Ok(Self::Ending(ending.to_owned()));
        }
        if let Some(local) = name.strip_prefix("*:") {
            return Ok(Self::LocalName(local.to_owned()));
        }
        let iri = expanded(name, prefixes)?;
        checked_iri("the name", &iri)?;
        match iri.strip_suffix('*') {
            Some(beginning) => Ok(Self::Beginning(beginning.to_owned())),
            None => Ok(Self::Iri(iri)),
        }
    }

    /// The pattern for an IRI or [`REST`], if a profile can name it. The beginning of `rdf:_1` stands for all members.
    pub fn naming(iri: &str) -> Option<Self> {
        match iri {
            REST => Some(Self::Any),
            rdf::MEMBER_PREFIX => Some(Self::Beginning(iri.to_owned())),
            _ if iri.ends_with('*') || checked_iri("", iri).is_err() => None,
            _ => Some(Self::Iri(iri.to_owned())),
        }
    }

    #[inline]
    fn closeness(&self, iri: &str) -> Option<Closeness> {
        match self {
            Self::Iri(own) => (own == iri).then_some(Closeness::Whole),
            Self::LocalName(local) => {
                let namespace = iri.strip_suffix(local.as_str())?;
                (!namespace.ends_with(chars::is_name_start)).then_some(Closeness::LocalName)
            }
            Self::Beginning(start) => iri.starts_with(start.as_str()).then_some(Closeness::Beginning),
            Self::Ending(ending) => iri.ends_with(ending.as_str()).then_some(Closeness::Ending),
            Self::Any => Some(Closeness::Any),
        }
    }

    pub fn matches(&self, iri: &str) -> bool {
        self.closeness(iri).is_some()
    }
}

/// The IRI that a name stands for: one in angle brackets, a bare one, or a prefixed name.
fn expanded(name: &str, prefixes: &[(String, String)]) -> Result<String, ProfileError> {
    if let Some(iri) = name.strip_prefix('<').and_then(|name| name.strip_suffix('>')) {
        return Ok(iri.to_owned());
    }
    let Some((prefix, local)) = name.split_once(':') else {
        return Err(mistake(format!(
            "{name:?} has no prefix; write a name like \"owl:Class\", or an IRI in <>"
        )));
    };
    if local.starts_with("//") {
        return Ok(name.to_owned());
    }
    let known =
        || prefixes.iter().map(|(name, iri)| (name.as_str(), iri.as_str())).chain(well_known_prefixes());
    match known().find(|&(known, _)| known == prefix) {
        Some((_, namespace)) => Ok([namespace, local].concat()),
        None => Err(unknown("prefix", prefix, known().map(|(name, _)| name))),
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Patterns(pub Vec<Pattern>);

impl Patterns {
    /// A list is searched from its beginning, so a learnt one stays short.
    pub const LONGEST: usize = 512;

    /// Those of the IRIs that [a profile can name](Pattern::naming).
    pub fn naming<'a>(iris: impl IntoIterator<Item = &'a str>) -> Self {
        Self(iris.into_iter().filter_map(Pattern::naming).take(Self::LONGEST).collect())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn contains(&self, iri: &str) -> bool {
        self.0.iter().any(|pattern| pattern.matches(iri))
    }

    /// The place of the closest pattern other than `*` that matches.
    pub fn position(&self, iri: &str) -> Option<u32> {
        let named = self.0.iter().zip(0..).filter(|(pattern, _)| **pattern != Pattern::Any);
        named
            .filter_map(|(pattern, place)| Some((pattern.closeness(iri)?, place)))
            .min()
            .map(|(_, place)| place)
    }

    /// The place of what the list does not name: that of `*`, or the end.
    pub fn rest(&self) -> u32 {
        self.0.iter().position(|pattern| *pattern == Pattern::Any).unwrap_or(self.0.len()) as u32
    }

    pub fn rank(&self, iri: &str) -> u32 {
        self.position(iri).unwrap_or_else(|| self.rest())
    }
}
