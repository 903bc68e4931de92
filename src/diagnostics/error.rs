//! The errors of configuration and of writing. Those of reading are in `problem`.

use std::{fmt, io};

use super::{Location, ParseError};
use crate::model::{chars, iri, vocab};

/// A base IRI, prefix or name that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OptionError(pub(crate) String);

pub(crate) fn checked_base(base: String) -> Result<String, OptionError> {
    checked_iri("the base", &base).map(|()| base)
}

pub(crate) fn checked_iri(role: &str, text: &str) -> Result<(), OptionError> {
    match iri::defect(text) {
        Some(defect) => Err(OptionError(format!("{role} {text:?} is not an IRI: {defect}"))),
        None if !iri::is_absolute(text) => {
            Err(OptionError(format!("{role} {text:?} is relative; begin it with a scheme, such as https:")))
        }
        None => Ok(()),
    }
}

/// The empty name stands for the default namespace.
pub(crate) fn checked_prefix(name: String, namespace: String) -> Result<(String, String), OptionError> {
    checked_iri("the namespace", &namespace)?;
    let objection = if !name.is_empty() && !chars::is_ncname(&name) {
        "it is not an XML name; begin it with a letter, and use no colon or space"
    } else if chars::is_reserved(&name) {
        "XML reserves names that begin with \"xml\"; choose another"
    } else if namespace == vocab::XML || namespace == vocab::XMLNS {
        "XML reserves that namespace"
    } else {
        return Ok((name, namespace));
    };
    Err(OptionError(format!("{name:?} cannot be the prefix of <{namespace}>: {objection}")))
}

/// A profile that is unknown, or a mistake in one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProfileError {
    pub(crate) message: String,
    pub(crate) location: Option<Location>,
}

impl ProfileError {
    /// What is wrong, with the nearest valid name where there is one.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is in the profile's text.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }
}

impl fmt::Display for ProfileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for ProfileError {}

impl From<OptionError> for ProfileError {
    fn from(error: OptionError) -> Self {
        Self { message: error.0, location: None }
    }
}

/// Why a triple cannot be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// RDF/XML: the predicate does not end in an XML name.
    #[error("the predicate does not end in an XML name, so no element can stand for it")]
    NoLocalName,
    /// RDF/XML: the predicate is a name of the syntax, such as `rdf:li`.
    #[error("RDF/XML reserves the predicate's name for its own syntax")]
    ReservedName,
    /// RDF/XML: the predicate is a relative reference.
    #[error("the predicate is a relative reference, and a namespace has to be absolute")]
    RelativePredicate,
    /// XML: a term has a character that XML 1.0 cannot hold.
    #[error("it has a character that XML 1.0 cannot hold")]
    IllegalCharacter,
    /// Triple terms nest more than 100 deep.
    #[error("its triple terms nest more than 100 deep")]
    DeepTripleTerm,
    /// The syntax version: a triple term.
    #[error("a triple term needs RDF 1.2")]
    TripleTerm,
    /// The syntax version: a base direction.
    #[error("a base direction needs RDF 1.2")]
    Direction,
    /// The profile or the syntax version: a typed literal.
    #[error("a literal may have no datatype here")]
    Datatype,
    /// The profile or the syntax version: a blank node that needs `rdf:nodeID`.
    #[error("its blank node needs a label, and rdf:nodeID is not allowed here")]
    NodeLabel,
    /// The profile: a blank node where an IRI is required.
    #[error("the profile requires an IRI for its blank node")]
    BlankNode,
    /// The profile: a top-level node without a type that can name its element.
    #[error("the profile requires a type that names the element of its subject")]
    Untyped,
    /// The profile: a type or property that it does not list.
    #[error("the profile does not list this type, or this property for its subject's type")]
    Unlisted,
    /// The profile: the graph is not one tree.
    #[error("the profile requires one tree, and this is a second subject, a shared node or a loop")]
    NotOneTree,
    /// The profile: a second value of one property.
    #[error("the profile allows one value for each property")]
    RepeatedProperty,
    /// The profile: container members are not numbered 1, 2, 3 and so on.
    #[error("the profile requires members numbered from 1, without gaps or repeats")]
    MemberGap,
    /// The profile: an obligatory property attribute whose value is not one plain string.
    #[error("the profile requires a property attribute, which holds one plain string")]
    NotAnAttribute,
    /// RDF/XML: an IRI begins or ends with white space.
    #[error("an IRI begins or ends with white space, which a reader takes for layout")]
    PaddedIri,
    /// N-Triples and the listing of statements: an IRI is a relative reference.
    #[error("an IRI is relative, and this format needs absolute ones")]
    RelativeIri,
    /// Any format but RDF/XML: the host or the port of an IRI is not valid.
    #[error("the host or port of an IRI is not valid")]
    InvalidHost,
    /// Any format but RDF/XML: a language tag is not valid.
    #[error("this format cannot hold its language tag")]
    InvalidLanguage,
    /// Any format but RDF/XML: a literal has the datatype `rdf:langString`, and no language.
    #[error("its datatype needs a language tag")]
    MissingLanguage,
    /// The profile: a top-level description that does not name the document as its subject.
    #[error("the profile allows one subject, which is the document unless an IRI names it")]
    UnnamedSubject,
    /// The profile: `rdf:value` or a container member, on a node at the top level.
    #[error("the profile allows rdf:value and container members only on a nested blank node")]
    TopLevelValue,
    /// The profile: a member of a node that is no `rdf:Alt`, `rdf:Bag` or `rdf:Seq`.
    #[error("the profile allows members only in an rdf:Alt, an rdf:Bag or an rdf:Seq")]
    UntypedContainer,
    /// The profile: a container with a property, or with a second type.
    #[error("the profile allows a container only one type and its members")]
    MixedContainer,
    /// The profile: a qualifier that stands both beside an `rdf:value` and inside it.
    #[error("the profile allows a value each qualifier once, and this one is also outside the rdf:value")]
    RepeatedQualifier,
    /// The profile: the value has to be an `rdf:Alt`.
    #[error("the profile requires an rdf:Alt of languages as the value of this property")]
    NotAnAlt,
    /// The profile: the value has to be an `rdf:Seq`.
    #[error("the profile requires an rdf:Seq as the value of this property")]
    NotASeq,
    /// The profile: the value has to be an `rdf:Bag`.
    #[error("the profile requires an rdf:Bag as the value of this property")]
    NotABag,
    /// The profile: a member of a language alternative that is no string with a language.
    #[error("the profile requires a string with a language for each member of this rdf:Alt")]
    NoLanguage,
    /// The profile: a second member in one language, in a language alternative.
    #[error("the profile allows each language once in this rdf:Alt")]
    RepeatedLanguage,
    /// The profile: the member in the default language is not the first of its `rdf:Alt`.
    #[error("the profile requires the default language first in an rdf:Alt")]
    DefaultNotFirst,
    /// A stream: a relative reference, after an earlier window has given the output a base.
    #[error("an IRI is relative, and the stream has already been given a base that would change it")]
    RelativeAfterBase,
}

/// A graph that was not written. In RDF/XML, only [`Io`](Self::Io) can come after the first byte, unless
/// it is [streamed](crate::Serializer).
///
/// ```
/// use rdf_unparse::{Obstacle, WriteError, oxrdf::{NamedNodeRef, TripleRef}};
///
/// let numbered = NamedNodeRef::new("http://example.org/4711")?;
/// let triple = TripleRef::new(numbered, numbered, numbered);
/// let Err(WriteError::Unwritable { obstacle, oxrdf_triple, .. }) = rdf_unparse::to_string([triple]) else {
///     panic!("a predicate has to end in an XML name");
/// };
/// assert_eq!(obstacle, Obstacle::NoLocalName);
/// assert_eq!(oxrdf_triple.as_deref(), Some(&triple.into_owned()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// RDF/XML, the syntax version or the profile cannot hold a triple.
    #[error("cannot write {triple}: {obstacle}")]
    #[non_exhaustive]
    Unwritable {
        /// The first such triple, spelt as in N-Triples, with long literals cut short.
        triple: String,
        /// The same triple, whole, with the labels that its blank nodes came with. It is `None` if its
        /// triple terms nest more than 100 deep, or if it needs the feature `rdf-12` and that is off.
        oxrdf_triple: Option<Box<oxrdf::Triple>>,
        /// What stands in the way.
        obstacle: Obstacle,
    },
    /// The graph has more than 4 billion terms or triples, or a term of 4 GiB.
    #[error("the graph is too large; write it in parts")]
    TooLarge,
    /// The writer failed.
    #[error("the output cannot be written: {0}")]
    Io(#[from] io::Error),
    /// A check on the output failed, so it was withheld. This is a bug in this crate.
    #[error("nothing was written, because {0}; this is a bug in rdf-unparse, please report it")]
    Internal(String),
    /// The output was to be verified, and a term had to be [respelt](crate::ProblemKind::Respelt) in it.
    #[error("nothing was written, because the output reads back as another graph: {}", .0.message())]
    Respelt(Box<crate::Warning>),
    /// The format cannot be written in the way that was asked for, such as streamed or verified.
    #[error("{0}")]
    Unsupported(String),
}

/// An input that was not written to its end, as a [stream](crate::Serializer).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StreamError {
    /// It cannot be read.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// It cannot be written.
    #[error(transparent)]
    Write(#[from] WriteError),
}
