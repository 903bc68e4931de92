//! Lists of types or properties, with wildcards.

use super::{unknown, well_known_prefixes};
use crate::diagnostics::{ProfileError, checked_iri};
use crate::xml::chars;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    /// `owl:Class` or `<http://…>`
    Iri(String),
    /// `owl:*` or `<http://…*>`
    Beginning(String),
    /// `*:Class`
    LocalName(String),
    /// `*`
    Any,
}

impl Pattern {
    pub fn parse(name: &str, prefixes: &[(String, String)]) -> Result<Self, ProfileError> {
        let known =
            || prefixes.iter().map(|(name, iri)| (name.as_str(), iri.as_str())).chain(well_known_prefixes());
        let iri = match (name.strip_prefix('<').and_then(|name| name.strip_suffix('>')), name.split_once(':'))
        {
            _ if name == "*" => return Ok(Self::Any),
            (Some(iri), _) => iri.to_owned(),
            (_, Some(("*", local))) => return Ok(Self::LocalName(local.to_owned())),
            (_, Some((_, rest))) if rest.starts_with("//") => name.to_owned(),
            (_, Some((prefix, local))) => match known().find(|&(known, _)| known == prefix) {
                Some((_, namespace)) => [namespace, local].concat(),
                None => return Err(unknown("prefix", prefix, known().map(|(name, _)| name))),
            },
            (None, None) => {
                let message =
                    format!("{name:?} has no prefix; write a name like \"owl:Class\", or an IRI in <>");
                return Err(ProfileError { message, location: None });
            }
        };
        checked_iri("the name", &iri)?;
        Ok(iri
            .strip_suffix('*')
            .map_or_else(|| Self::Iri(iri.clone()), |start| Self::Beginning(start.to_owned())))
    }

    /// How loosely the pattern matches, if at all.
    #[inline]
    fn distance(&self, iri: &str) -> Option<u8> {
        match self {
            Self::Iri(own) => (own == iri).then_some(0),
            Self::LocalName(local) => iri
                .strip_suffix(local.as_str())
                .filter(|head| !head.ends_with(chars::is_name_start))
                .map(|_| 1),
            Self::Beginning(start) => iri.starts_with(start.as_str()).then_some(2),
            Self::Any => Some(3),
        }
    }

    pub fn matches(&self, iri: &str) -> bool {
        self.distance(iri).is_some()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Patterns(pub Vec<Pattern>);

impl Patterns {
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
            .filter_map(|(pattern, place)| Some((pattern.distance(iri)?, place)))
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
