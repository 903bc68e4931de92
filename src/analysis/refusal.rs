//! Why a guard said no, or a triple cannot be written at all. `explain` reports these very values, so it
//! needs no logic of its own.

use std::fmt;

use crate::diagnostics::Obstacle;
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::profile::Rule;

/// A guard's answer: what its rule needs, or the reason against.
pub(crate) type Guard<T = ()> = Result<T, Refusal>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// Nobody would expect this abbreviation here. It is not reported.
    Inapplicable,
    SwitchedOff,
    NoXmlName,
    PrefixForOneType,
    /// The triple is reified, annotated or commented on.
    NeedsElement,
    HasLanguage,
    HasDatatype,
    OtherLanguage,
    SeveralValues,
    TooLong,
    HasLayout,
    Forbidden,
    ForbiddenForType,
    BuriesTitle,
    NoPrefix,
    HasType,
    HasInferredType,
    HasTypedPeers,
    HasTypeAttribute,
    NameIsShorter,
    LoneType,
    RelativeType,
    HasAttributes,
    HasElements,
    HasComment,
    HasBag,
    BesideTypedCell,
    NotCanonical,
    OutOfTurn,
    NotAFragment,
    IdNotAName,
    IdTaken,
    IdOnEmptyElement,
    ReadAsAbout,
    References(u32),
    InTripleTerm,
    IsReifier,
    BreaksLoop,
    TooDeep,
    TopLevelType,
    NestingOff,
    NotWhole,
    NotAsserted,
    AlreadyCarries,
    /// The triples are already part of another abbreviation.
    Claimed,
    /// A flaw of a list, at the member with this number.
    List(ListFlaw, u32),
    NotStatements,
    SeveralSubjects,
    SubjectSplit,
    LiteralMember,
    NothingShared,
    PlainLiteralBelow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListFlaw {
    LiteralMember,
    TripleTermMember,
    NamedCell,
    LabelledCell,
    IrregularCell,
    ClaimedCell,
    NoEnd,
}

impl ListFlaw {
    fn describe(self, number: u32, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LiteralMember => write!(f, "member {number} is a literal"),
            Self::TripleTermMember => write!(f, "member {number} is a triple term"),
            Self::NamedCell => write!(f, "cell {number} has an IRI"),
            Self::LabelledCell => write!(f, "cell {number} needs a label"),
            Self::IrregularCell => write!(f, "cell {number} does not have just one first and one rest"),
            Self::ClaimedCell => write!(f, "a triple of cell {number} needs an element of its own"),
            Self::NoEnd => write!(f, "it does not end in nil after member {number}"),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::Inapplicable => "it does not apply",
            Self::SwitchedOff => "the rule is switched off here",
            Self::NoXmlName => "it has no XML name that this place allows",
            Self::PrefixForOneType => "a prefix would have to be made up for this one node",
            Self::NeedsElement => "the triple needs an element, for its reification, annotation or comment",
            Self::HasLanguage => "the value has a language",
            Self::HasDatatype => "the value has a datatype",
            Self::OtherLanguage => "the element has another language than the value",
            Self::SeveralValues => "the property has several values",
            Self::TooLong => "the value is too long",
            Self::HasLayout => "the value has line breaks, tabs or extra spaces",
            Self::Forbidden => "the profile forbids it for this property",
            Self::ForbiddenForType => "the profile forbids it on a node of this type",
            Self::BuriesTitle => "with the node's other attributes, it would bury the title",
            Self::NoPrefix => "its namespace is the default one, and an attribute needs a prefix",
            Self::HasType => "a type names the node's element",
            Self::HasInferredType => "the profile infers a type for it, and such nodes have a node element",
            Self::HasTypedPeers => "other values of the property have a type, and so a node element",
            Self::HasTypeAttribute => "another type is the element's one rdf:type attribute",
            Self::NameIsShorter => "a node element with its name is just as short",
            Self::LoneType => "some readers drop an rdf:type that is a property element's only attribute",
            Self::RelativeType => "some readers do not resolve a relative rdf:type on a property element",
            Self::HasAttributes => "the node has property attributes",
            Self::HasElements => "not all of the node's properties can be attributes",
            Self::HasComment => "a comment belongs to the node",
            Self::HasBag => "the node has an rdf:bagID",
            Self::BesideTypedCell => "the list has typed cells, and all are written alike",
            Self::NotCanonical => "it is not canonical XML in this document, so it would read back changed",
            Self::OutOfTurn => "its number is not the counter's next",
            Self::NotAFragment => "its IRI is not a fragment of the base",
            Self::IdNotAName => "its fragment is not an XML name",
            Self::IdTaken => "its ID already names a statement or a bag",
            Self::IdOnEmptyElement => "in the syntax of 1999, an empty property element cannot carry rdf:ID",
            Self::ReadAsAbout => "the input did not define it with rdf:ID",
            Self::References(count) => return write!(f, "{count} references"),
            Self::InTripleTerm => "a triple term mentions it",
            Self::IsReifier => "an annotation names it",
            Self::BreaksLoop => "it breaks a loop",
            Self::TooDeep => "it is past the depth limit",
            Self::TopLevelType => "the profile keeps its type at the top level",
            Self::NestingOff => "the profile does not nest it",
            Self::NotWhole => "it lacks the type, or one rdf:subject, rdf:predicate and rdf:object",
            Self::NotAsserted => "the graph does not assert that triple",
            Self::AlreadyCarries => "that triple's element already carries another",
            Self::Claimed => "one of its triples is needed elsewhere",
            Self::List(flaw, number) => return flaw.describe(number, f),
            Self::NotStatements => "its members are not just the reified statements 1, 2, 3 and so on",
            Self::SeveralSubjects => "its statements have several subjects",
            Self::SubjectSplit => "their subject is blank, and has triples outside the bag",
            Self::LiteralMember => "a member is a literal",
            Self::NothingShared => "its members share no triple",
            Self::PlainLiteralBelow => "a literal without a language would inherit it",
        })
    }
}

/// What was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Rule(Rule),
    Nesting,
}

/// What a decision is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Node(TermId),
    Triple(TripleId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LogEntry {
    pub choice: Choice,
    pub place: Place,
    pub refusal: Refusal,
}

/// The refusals of one run, if anybody wants them.
#[derive(Debug, Default)]
pub(crate) struct Log {
    pub is_wanted: bool,
    pub entries: Vec<LogEntry>,
}

impl Log {
    #[inline]
    pub fn refuse(&mut self, choice: Choice, place: Place, refusal: Refusal) {
        if self.is_wanted && refusal != Refusal::Inapplicable {
            self.entries.push(LogEntry { choice, place, refusal });
        }
    }

    /// Whether a rule fires: the profile has to allow it, and its guard has to hold.
    #[inline]
    pub fn decide<T>(
        &mut self,
        rule: Rule,
        place: Place,
        is_allowed: bool,
        guard: impl FnOnce() -> Guard<T>,
    ) -> Option<T> {
        if !is_allowed && !self.is_wanted {
            return None;
        }
        match guard() {
            Ok(witness) if is_allowed => return Some(witness),
            Ok(_) => self.refuse(Choice::Rule(rule), place, Refusal::SwitchedOff),
            Err(refusal) if is_allowed => self.refuse(Choice::Rule(rule), place, refusal),
            Err(_) => {}
        }
        None
    }
}

/// Lets a guard read as a list of conditions.
#[inline]
pub(crate) fn require<E>(condition: bool, otherwise: E) -> Result<(), E> {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// A triple that cannot be written as it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Violation {
    pub triple: TripleId,
    pub obstacle: Obstacle,
    /// The node at fault: the triple's subject or object.
    pub node: TermId,
}

/// The triples for which `obstacle` names one. The node at fault is the subject.
pub(super) fn each_triple(
    graph: &Graph,
    mut obstacle: impl FnMut(TripleId, Triple) -> Option<Obstacle>,
) -> Vec<Violation> {
    let mut violations = Vec::new();
    for (id, &triple) in graph.triples.iter().enumerate() {
        if let Some(obstacle) = obstacle(id, triple) {
            violations.push(Violation { triple: id, obstacle, node: triple.subject });
        }
    }
    violations
}
