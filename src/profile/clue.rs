//! What shows the type of a node that does not state it.

use super::mistake::mistake;
use super::pattern::Pattern;
use crate::diagnostics::ProfileError;

/// A type, and the clues of which any one is enough to infer it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct InferredType {
    pub class: String,
    pub clues: Vec<Clue>,
}

/// A triple that a node is part of.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Clue {
    /// `rdfs:range`, or `rdfs:range xsd:*`: the node has the property, with a value of that name or type.
    Subject { property: Pattern, other: Option<Pattern> },
    /// `^rdfs:range`, or `^rdfs:range owl:ObjectProperty`: it is the value, for a subject of that name or type.
    Object { property: Pattern, other: Option<Pattern> },
    /// `predicate`: it is used as a property.
    Predicate,
}

impl InferredType {
    pub(super) fn parse(
        class: &str,
        clues: impl IntoIterator<Item: AsRef<str>>,
        prefixes: &[(String, String)],
    ) -> Result<Self, ProfileError> {
        let Pattern::Iri(class) = Pattern::parse(class, prefixes)? else {
            return Err(mistake(format!("{class:?} stands for many types; name one, like \"owl:Class\"")));
        };
        let clues = clues.into_iter().map(|clue| Clue::parse(clue.as_ref(), prefixes));
        Ok(Self { class, clues: clues.collect::<Result<_, _>>()? })
    }
}

impl Clue {
    pub(super) fn parse(text: &str, prefixes: &[(String, String)]) -> Result<Self, ProfileError> {
        let (property, other) = match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["predicate"] => return Ok(Self::Predicate),
            [property] => (property, None),
            [property, other] => (property, Some(Pattern::parse(other, prefixes)?)),
            _ => {
                return Err(mistake(format!(
                    "{text:?} is no clue; write a property, and at most one name after it, like \"rdfs:range xsd:*\""
                )));
            }
        };
        Ok(match property.strip_prefix('^') {
            Some(property) => Self::Object { property: Pattern::parse(property, prefixes)?, other },
            None => Self::Subject { property: Pattern::parse(property, prefixes)?, other },
        })
    }

    pub fn property(&self) -> Option<&Pattern> {
        match self {
            Self::Subject { property, .. } | Self::Object { property, .. } => Some(property),
            Self::Predicate => None,
        }
    }
}
