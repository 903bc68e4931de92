//! What the productions find amiss, and the words for it.

use super::lexer::{Bracket, Kind, Token, line_end};
use super::machine::{Machine, Observer, Pause, Reading};
use super::state::{Next, Notation};
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use crate::model::iri;
use crate::model::term::Span;
use crate::parse::{Graphs, needs_rdf12};
use crate::profile::well_known_prefixes;
use crate::source::feed::NOT_UTF8;

/// What breaks a statement.
#[derive(Debug)]
pub(super) struct Slip {
    pub kind: ProblemKind,
    /// An offset in the window.
    pub at: usize,
    pub message: String,
    pub help: &'static str,
    /// Whether all that is known is that a token does not fit.
    pub is_unexpected: bool,
    /// Where the next statement begins, if that is known.
    pub resumption: Option<usize>,
}

impl From<Slip> for Pause {
    fn from(slip: Slip) -> Self {
        Self::Slip(Box::new(slip))
    }
}

impl Slip {
    #[cold]
    pub fn new(at: usize, message: impl Into<String>, help: &'static str) -> Self {
        Self {
            kind: ProblemKind::Syntax,
            at,
            message: message.into(),
            help,
            is_unexpected: false,
            resumption: None,
        }
    }

    pub fn resuming_at(self, at: usize) -> Self {
        Self { resumption: Some(at), ..self }
    }

    pub fn unclosed_iri(at: usize) -> Self {
        Self::new(at, "an IRI is not closed", "add its \">\"")
    }

    pub fn unclosed_string(at: usize) -> Self {
        let help = "add its closing quote, or write a quote inside it as \\\" and a line break as \\n";
        Self::new(at, "a string is not closed on its line", help)
    }

    pub fn unclosed_long_string(at: usize) -> Self {
        Self::new(at, "a long string is not closed", "end it with three quotes, as it begins")
    }

    pub fn not_utf8(at: usize) -> Self {
        Self::new(at, "these bytes are not UTF-8", NOT_UTF8)
    }

    /// `rest` is the text after the name.
    #[cold]
    pub fn undeclared(at: usize, prefix: &str, rest: &str) -> Self {
        let message = format!("the prefix {} is not declared", quoted(&format!("{prefix}:")));
        match well_known_prefixes().find(|&(known, _)| known == prefix) {
            _ if rest.starts_with('/') => Self::new(at, message, "write an IRI between \"<\" and \">\""),
            Some((_, namespace)) => {
                let message = format!("{message}; it is usually <{namespace}>");
                Self::new(at, message, "declare it with @prefix, above its first use")
            }
            None => Self::new(at, message, "declare it with @prefix, above its first use, or correct it"),
        }
    }

    /// `rest` begins with the backslash.
    #[cold]
    pub fn bad_escape(at: usize, rest: &str, token: Kind) -> Self {
        let (length, help) = match rest.as_bytes().get(1) {
            Some(b'u') => (6, "give it four hexadecimal digits, which are no half of a surrogate pair"),
            Some(b'U') => (10, "give it eight hexadecimal digits, up to 0010FFFF"),
            _ if token == Kind::IriRef => (2, "write a backslash in an IRI as %5C"),
            _ => (2, "write a backslash as \\\\"),
        };
        let escape: String = rest.chars().take(length).collect();
        Self::new(at, format!("{} is no valid escape", quoted(&escape)), help)
    }
}

/// What is amiss in a statement that still has one clear meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flaw {
    InvalidIri,
    StrayWhitespace,
    InvalidLanguage,
    MissingLanguage,
    LineBreak,
    SurrogatePair,
    NeedlessEscape,
    // These three are valid.
    PrefixedName,
    MissingBase,
    NamedGraph,
}

/// A flaw at an offset of the window, in some text of the batch. Most are only counted, so its words come later.
#[derive(Clone, Copy, Debug)]
pub(super) struct Doubt {
    flaw: Flaw,
    pub at: usize,
    text: Span,
}

impl Flaw {
    pub fn at(self, at: usize, text: Span) -> Doubt {
        Doubt { flaw: self, at, text }
    }

    fn is_invalid(self) -> bool {
        !matches!(self, Self::PrefixedName | Self::MissingBase | Self::NamedGraph)
    }

    fn kind_and_help(self) -> (ProblemKind, &'static str) {
        match self {
            Self::InvalidIri => {
                (ProblemKind::InvalidIri, "write it in full, and percent-encode what an IRI cannot hold")
            }
            Self::StrayWhitespace => (ProblemKind::StrayWhitespace, "remove that white space"),
            Self::InvalidLanguage => (ProblemKind::InvalidLanguage, "write it like en or en-US"),
            Self::MissingLanguage => {
                (ProblemKind::InvalidLiteral, "give it a language tag in place of the datatype")
            }
            Self::LineBreak => {
                (ProblemKind::LineBreak, "write it as \\n, or add a closing quote if one is missing")
            }
            Self::SurrogatePair => {
                (ProblemKind::InvalidEscape, "write the character itself, or one \\U escape")
            }
            Self::NeedlessEscape => {
                (ProblemKind::InvalidEscape, "remove the backslash, or write the IRI in full")
            }
            Self::PrefixedName => (ProblemKind::PrefixedName, "declare the prefix, and use no <>"),
            Self::MissingBase => (ProblemKind::MissingBase, "give the input a base"),
            Self::NamedGraph => (ProblemKind::NamedGraph, "choose one graph"),
        }
    }

    fn message(self, text: &str) -> String {
        let cause = match self {
            Self::InvalidIri => {
                &format!("is not a valid IRI ({})", iri::defect(text).as_deref().unwrap_or("it is relative"))
            }
            Self::StrayWhitespace => "has white space around it, which is no part of an IRI",
            Self::InvalidLanguage => "is not a valid language tag",
            Self::MissingLanguage => "has the datatype of strings with a language, and no language",
            Self::LineBreak => "has a line break, which only a long string may have",
            Self::SurrogatePair => "is escaped as a pair of surrogates",
            Self::NeedlessEscape => "cannot be escaped in a prefixed name",
            Self::PrefixedName => "was read as an IRI, although it looks like a prefixed name",
            Self::MissingBase => {
                "is appended to the document's own IRI, which is not known, so it was read as a relative reference"
            }
            Self::NamedGraph => "is a named graph",
        };
        format!("{} {cause}", quoted(text))
    }
}

impl Doubt {
    pub fn report(self, at: u64, batch: &str, faults: &mut Faults) {
        let ((kind, help), text) = (self.flaw.kind_and_help(), self.text.of(batch));
        match self.flaw {
            Flaw::NamedGraph => Graphs::report_unexpected(text, at, faults),
            flaw => faults.note(kind, at, || format!("{}; {help}", flaw.message(text))),
        }
    }
}

impl<O: Observer> Machine<'_, O> {
    /// What a strict parser would refuse, lossy reading keeps.
    pub(super) fn is_strict(&self) -> bool {
        self.state.settings.options.is_strict && !self.state.settings.options.is_lossy
    }

    #[cold]
    pub(super) fn doubt(&mut self, flaw: Flaw, at: usize, text: Span) -> Reading {
        if flaw.is_invalid() && self.is_strict() {
            return Err(
                Slip::new(at, flaw.message(text.of(&self.state.batch.text)), flaw.kind_and_help().1).into()
            );
        }
        self.state.doubts.push(flaw.at(at, text));
        Ok(())
    }

    pub(super) fn check_rdf12(&self, token: Token) -> Reading {
        if cfg!(feature = "rdf-12") {
            return Ok(());
        }
        let Fault { error, .. } = needs_rdf12(0, &quoted(self.text(token)));
        Err(Slip { kind: error.kind(), ..Slip::new(token.start, error.message(), error.0.help) }.into())
    }

    /// Whether a short string or an IRI has a line break.
    pub(super) fn runs_past_its_line(&self, token: Token) -> bool {
        matches!(token.kind, Kind::String | Kind::IriRef | Kind::Unclosed)
            && !is_long_string(self.text(token))
            && line_end(&self.lexer.text[..token.end], token.start) < token.end
    }

    /// The token is none of those that can come here.
    #[cold]
    pub(super) fn unexpected(&self, token: Token, expected: &str) -> Pause {
        let (text, at) = (self.text(token), token.start);
        let found = match token.kind {
            Kind::Stray if self.window.first_invalid(token.span()).is_some() => {
                return Slip::not_utf8(at).into();
            }
            Kind::End => "the end of the input".to_owned(),
            Kind::Unclosed if is_long_string(text) => return Slip::unclosed_long_string(at).into(),
            Kind::String | Kind::LongString if !self.runs_past_its_line(token) => "a string".to_owned(),
            Kind::IriRef if !self.runs_past_its_line(token) => quoted(text),
            Kind::Unclosed | Kind::IriRef if text.starts_with('<') => return Slip::unclosed_iri(at).into(),
            Kind::Unclosed | Kind::String => return Slip::unclosed_string(at).into(),
            Kind::Stray if !text.is_ascii() => {
                format!("{} (U+{:04X})", quoted(text), text.chars().next().map_or(0, u32::from))
            }
            _ => quoted(text),
        };
        let message = format!("expected {expected}, and found {found}");
        Slip { is_unexpected: true, ..Slip::new(at, message, self.advice(token)) }.into()
    }

    /// A `predicateObjectList` neither goes on nor ends.
    #[cold]
    pub(super) fn unended(&self, token: Token, others: &str) -> Pause {
        let end = match self.state.frame.bracket {
            None => ".",
            Some(Bracket::Annotation) => "|}",
            Some(_) => "]",
        };
        self.unexpected(token, &format!("{others} or \"{end}\""))
    }

    fn advice(&self, token: Token) -> &'static str {
        let (notation, frame, text) = (self.state.settings.notation, self.state.frame, self.text(token));
        let follows_name =
            self.lexer.text[..token.start].ends_with(|c: char| c.is_alphanumeric() || c == ':');
        match token.kind {
            Kind::End => "finish the statement, or get the rest of the file",
            Kind::IriRef if notation == Notation::NTriples => "correct it; a fourth term needs N-Quads",
            _ if notation.is_line_based() => "correct it, or name the right format, which may be Turtle",
            Kind::Open(Bracket::Graph) if notation == Notation::Turtle => "a graph in braces needs TriG",
            Kind::Stray if matches!(text, "“" | "”" | "‘" | "’" | "„") => {
                "write a plain quote, as \""
            }
            Kind::Stray if text.trim().is_empty() => "write a plain space",
            Kind::Stray if follows_name => "escape it with a backslash, or write the IRI in full",
            Kind::Stray if matches!(text, "=" | "?" | "!") => {
                "correct it; Notation3 is read only as far as it is Turtle"
            }
            Kind::Dot if frame.next == Next::Statement => "remove it; PREFIX and BASE have no dot",
            Kind::Dot | Kind::Close(_) if frame.bracket.is_some() => {
                "see that each bracket is closed, and in order"
            }
            Kind::Close(_) => "remove it, or add its opening bracket",
            Kind::Word => "write a name with its prefix, or a string in quotes",
            _ if frame.next == Next::Annotation => {
                "put \",\" between two objects, and \";\" before another predicate"
            }
            _ => "correct it, or name the right format",
        }
    }
}

/// Whether the text of a token begins with three quotes.
pub(super) fn is_long_string(token: &str) -> bool {
    token.starts_with("\"\"\"") || token.starts_with("'''")
}
