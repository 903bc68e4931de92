//! What can be wrong with an input, and where.

use std::{error::Error, fmt, io};

/// The kind of a [`ParseError`] or a [`Warning`].
///
/// One kind can be either: strict reading turns tolerated kinds into errors, and lossy reading
/// turns errors into warnings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProblemKind {
    /// The input could not be read.
    Io,
    /// Bytes are not in the document's encoding, or that encoding is unknown.
    Encoding,
    /// The declared encoding is not what the bytes suggest.
    EncodingMismatch,
    /// A character that XML 1.0 cannot hold.
    IllegalCharacter,
    /// The input is not well-formed XML.
    NotWellFormed,
    /// White space or comments stand before the XML declaration.
    MisplacedDeclaration,
    /// The input ends too early.
    Truncated,
    /// An entity is undefined, or defined by itself.
    Entity,
    /// The input needs an external entity or DTD. Those are never fetched.
    External,
    /// The input goes past one of the [`Limits`](crate::Limits).
    Limit,
    /// The input is empty, or some other kind of document.
    NotRdf,
    /// A name has no namespace, a relative one, or a misspelt RDF namespace.
    Namespace,
    /// The XML does not follow the RDF/XML grammar.
    Grammar,
    /// `rdf:aboutEach` or `rdf:aboutEachPrefix`, outside the syntax of 1999.
    AboutEach,
    /// `rdf:aboutEachPrefix` was applied to the resources that the document names.
    AboutEachPrefix,
    /// RDF 1.2, where the chosen syntax or the crate's features do not have it.
    NeedsRdf12,
    /// Syntax from after 1999, in a document that is read as the syntax of 1999.
    NewerSyntax,
    /// `about`, `ID`, `resource`, `parseType` or `type` without the RDF namespace.
    UnqualifiedName,
    /// An attribute that has no meaning in RDF/XML was ignored.
    IgnoredAttribute,
    /// White space stands in a property element that has to be empty, or around an IRI.
    StrayWhitespace,
    /// An `rdf:ID` or `rdf:nodeID` is no XML name.
    InvalidId,
    /// The same `rdf:ID` stands twice.
    RepeatedId,
    /// An IRI is not valid. It is kept as written.
    InvalidIri,
    /// A language tag is not valid. It is kept as written.
    InvalidLanguage,
    /// `rdf:parseType="daml:collection"` was read as a DAML+OIL list.
    DamlCollection,
    /// `rdf:bagID` was read as in 1999.
    BagId,
    /// A name in the RDF namespace that no specification defines.
    UnknownRdfName,
    /// An unknown `rdf:parseType` was read as `Literal`.
    UnknownParseType,
    /// RDF 1.2 data was dropped, because no `rdf:version` announces it.
    MissingVersion,
    /// RDFa uses a prefix that is not declared.
    UnknownPrefix,
    /// RDFa uses a term that no vocabulary in scope defines.
    UnknownTerm,
    /// A page has no RDFa.
    NoRdfa,
    /// Lossy writing changed or left out triples, or the profile implied their subject.
    Repaired,
    /// The graph is too symmetric for the work budget, so the order of the output may vary.
    UnstableOrder,
    /// The output has relative IRIs, and the profile does not let it state their base.
    ImpliedBase,
    /// A page declares RDFa 1.0. It was read as RDFa 1.1, in which some markup means something else.
    OlderRdfa,
    /// A page holds JSON-LD in a `script` element, which was not read.
    UnreadJsonLd,
    /// One `rdf:nodeID` stands in several `rdf:RDF` elements, which makes it one node.
    SharedNodeId,
    /// An IRI looks like a prefixed name, such as `xsd:string`. It is not expanded.
    PrefixedName,
    /// Markup under the datatype `rdf:XMLLiteral` was read as under `rdf:parseType="Literal"`.
    UnescapedMarkup,
    /// An `rdf:resource` element, which Zotero writes for an attachment, was read as a property.
    ResourceElement,
    /// The input is not valid in its format, which is not XML.
    Syntax,
    /// A literal has a datatype that only one with a language can have.
    InvalidLiteral,
    /// The input has a named graph, and one graph was asked for.
    NamedGraph,
    /// The input lacks the graph that was asked for.
    MissingGraph,
    /// The input has no triples.
    NoTriples,
    /// The input needs a JSON-LD context that was not supplied. Those are never fetched.
    MissingContext,
    /// A name was made by appending to the document's own IRI, and that is not known.
    MissingBase,
    /// The output was read back, and is too symmetric to tell whether it is the same graph.
    Unverified,
    /// The input is an archive, or is compressed in a way that is not unpacked.
    Archive,
    /// A bag for each description was asked for, and only RDF/XML has descriptions.
    NoDescriptions,
    /// The output's format cannot hold a term as it is spelt, so it has the nearest valid spelling.
    Respelt,
    /// Files could not be merged as graphs, so they were merged by lines.
    LineMerge,
    /// A property has several values, where the profile allows one. Only the command's `check` looks for that.
    RivalValues,
    /// One side of a merge begins to use a term that the other has deleted or deprecated.
    DanglingReference,
    /// A merge lacks a change of theirs to something that is no part of the graph.
    NotMerged,
    /// The input breaks a convention of its own dialect, and the output does so too.
    Nonconforming,
    /// One side of a merge has renamed an IRI or moved a namespace, and the other's changes went along.
    Renamed,
    /// Both sides of a merge add the same IRI, and nothing shows whether they mean the same by it.
    SameNewIri,
    /// A conflict of a merge was settled for one side, as was asked.
    SettledConflict,
    /// New text stands in a block of RDF that is about another element of its host document.
    Misplaced,
    /// A statement that was to be removed from a file is not there.
    NothingToRemove,
    /// A short string of Turtle or its relatives has a line break.
    LineBreak,
    /// An escape that Turtle does not allow, but that has one clear meaning.
    InvalidEscape,
    /// The graph has a type or property that no sample shows, so its form was guessed.
    NotInSample,
}

/// A place in an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub(crate) line: u64,
    pub(crate) column: u64,
    pub(crate) before: String,
    pub(crate) after: String,
}

impl Location {
    /// The line, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u64 {
        self.column
    }

    /// The source line, cut in two at this place. A long line is shortened at both ends.
    pub fn source_line(&self) -> (&str, &str) {
        (&self.before, &self.after)
    }

    /// The place at byte `at` of `text`, which is known to be at this line and column.
    pub(crate) fn within(text: &str, at: usize, line: u64, column: u64) -> Self {
        const SIDE: usize = 60;
        let (head, tail) = text.split_at_checked(at).unwrap_or((text, ""));
        let before: Vec<char> = head.chars().rev().take_while(|&c| c != '\n').take(SIDE).collect();
        let before = before.into_iter().rev().collect();
        let after = tail.chars().take_while(|&c| c != '\n').take(SIDE).collect();
        Self { line, column, before, after }
    }

    /// The place at byte `at` of a whole text.
    pub fn of(text: &str, at: usize) -> Self {
        let head = text.get(..at).unwrap_or(text);
        let line_start = head.rfind('\n').map_or(0, |at| at + 1);
        let line = head.matches('\n').count() as u64 + 1;
        Self::within(text, at, line, head[line_start..].chars().count() as u64 + 1)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// An input that cannot be read: where, what, and what to do about it.
///
/// ```
/// use rdf_unparse::{Parser, ProblemKind};
///
/// let error = Parser::new().for_slice(b"").next().unwrap().unwrap_err();
/// assert_eq!(error.kind(), ProblemKind::NotRdf);
/// assert_eq!(error.location().unwrap().line(), 1);
/// ```
#[derive(Debug)]
pub struct ParseError(pub(crate) Box<Details>);

#[derive(Debug)]
pub(crate) struct Details {
    pub kind: ProblemKind,
    pub message: String,
    pub help: &'static str,
    pub location: Option<Location>,
    pub recoverable: bool,
    pub is_adjustable_limit: bool,
    pub source: Option<io::Error>,
}

impl ParseError {
    pub(crate) fn new(kind: ProblemKind, message: String, help: &'static str) -> Self {
        let location = None;
        let source = None;
        Self(Box::new(Details {
            kind,
            message,
            help,
            location,
            recoverable: false,
            is_adjustable_limit: false,
            source,
        }))
    }

    #[cfg(feature = "rdfa")]
    pub(crate) fn at(mut self, location: Location) -> Self {
        self.0.location = Some(location);
        self
    }

    /// What kind of problem this is.
    pub fn kind(&self) -> ProblemKind {
        self.0.kind
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The likely cause, and what to do.
    pub fn help(&self) -> &str {
        self.0.help
    }

    /// Where it is. Only a failure of the reader itself has no place.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// Whether lossy reading would make this a warning, and keep the triples that it can.
    pub fn is_recoverable(&self) -> bool {
        self.0.recoverable
    }

    /// Whether the input went past a limit that other [`Limits`](crate::Limits) would lift. A few are fixed.
    pub fn is_adjustable_limit(&self) -> bool {
        self.0.is_adjustable_limit
    }

    /// Whether the reader failed because its data is cut off or corrupt, so that trying again is no use.
    pub(crate) fn is_damage(&self) -> bool {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        self.0
            .source
            .as_ref()
            .is_some_and(|error| matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        write!(f, "{}; {}", self.message(), self.help())
    }
}

impl Error for ParseError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source.as_ref().map(|error| error as _)
    }
}

impl From<io::Error> for ParseError {
    fn from(source: io::Error) -> Self {
        let message = format!("the input cannot be read: {source}");
        let mut error = Self::new(ProblemKind::Io, message, "check that the file is whole and readable");
        error.0.source = Some(source);
        error
    }
}

/// Something that was tolerated, repaired or left out. One warning stands for all of its kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) kind: ProblemKind,
    pub(crate) message: String,
    pub(crate) count: u64,
    pub(crate) location: Option<Location>,
}

impl Warning {
    pub(crate) fn new(kind: ProblemKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), count: 1, location: None }
    }

    /// What kind of problem this is.
    pub fn kind(&self) -> ProblemKind {
        self.kind
    }

    /// What happened the first time.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How often it happened.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Where it first happened, if that was in an input.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        f.write_str(&self.message)?;
        match self.count {
            1 => Ok(()),
            count => write!(f, " ({count} times)"),
        }
    }
}

/// Text from an input, made short and printable for a message.
pub(crate) fn quoted(text: &str) -> String {
    const MOST: usize = 100;
    let mut shown = String::from('"');
    for c in text.chars().take(MOST) {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.extend(text.chars().nth(MOST).map(|_| '…'));
    shown + "\""
}
