//! Errors and warnings for a person: where, what, and what to do. The library's own know nothing of
//! options, so here they get the advice that names one.

use std::fmt::Display;
use std::io;

use crate::{
    FormatError, Location, Obstacle, OptionError, ParseError, ProblemKind, ProfileError, Warning, WriteError,
};
use Mention::{Name, Pair, Placeholder, Switch, Value};

pub type Result<T> = std::result::Result<T, Message>;

/// Takes each warning as it comes.
pub type Warn<'a> = &'a mut (dyn FnMut(Message) + Send);

/// An option in a sentence, by the name of its flag. Each front spells it as its users would write it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mention {
    /// One that takes a value, without any.
    Name(&'static str),
    /// One that is on or off.
    Switch(&'static str),
    Value(&'static str, &'static str),
    /// With a word such as `IRI` in the place of its value.
    Placeholder(&'static str, &'static str),
    /// With such words for a key and its value.
    Pair(&'static str, &'static str, &'static str),
}

/// A sentence, in which each `{}` stands for the next option that it mentions.
#[derive(Clone, Debug)]
pub struct Phrase {
    text: String,
    mentions: Vec<Mention>,
}

impl Phrase {
    pub fn new(text: impl Into<String>, mentions: impl Into<Vec<Mention>>) -> Self {
        Self { text: text.into(), mentions: mentions.into() }
    }

    /// With more plain text at its end.
    pub fn then(self, text: &str) -> Self {
        Self { text: self.text + text, ..self }
    }

    pub fn spelt(&self, spell: impl Fn(Mention) -> String) -> String {
        let mut mentions = self.mentions.iter();
        let pieces = self.text.splitn(self.mentions.len() + 1, "{}");
        pieces
            .map(|piece| piece.to_owned() + &mentions.next().map_or_else(String::new, |&own| spell(own)))
            .collect()
    }
}

impl<T: Display> From<T> for Phrase {
    fn from(text: T) -> Self {
        Self::new(text.to_string(), [])
    }
}

/// It is boxed to keep each `Result` small.
#[derive(Clone, Debug)]
pub struct Message(pub Box<Parts>);

#[derive(Clone, Debug)]
pub struct Parts {
    pub kind: Kind,
    /// What the library found in an input.
    pub problem: Option<ProblemKind>,
    pub file: Option<String>,
    pub location: Option<Location>,
    pub text: Phrase,
    pub help: Vec<Phrase>,
    /// What lossy work would do about it.
    lossy_help: Option<&'static str>,
    /// The triple that cannot be written, which the text names too.
    pub triple: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Warning,
    /// An input is not valid RDF.
    Unreadable,
    /// The output cannot hold the graph.
    Unwritable,
    /// A file cannot be changed without harm.
    LeftAlone,
    /// An option is wrong, or a file that it names: a profile, a sample or the settings.
    Options,
    /// There is no file of this name.
    Missing,
    /// Any other error, such as one of the file system.
    Error,
    /// Whoever was reading the output has stopped, as `head` does.
    ClosedPipe,
}

impl Message {
    pub fn new(kind: Kind, text: impl Into<Phrase>) -> Self {
        let text = text.into();
        Self(Box::new(Parts {
            kind,
            problem: None,
            file: None,
            location: None,
            text,
            help: Vec::new(),
            lossy_help: None,
            triple: None,
        }))
    }

    pub fn error(text: impl Into<Phrase>) -> Self {
        Self::new(Kind::Error, text)
    }

    pub fn warning(text: impl Into<Phrase>) -> Self {
        Self::new(Kind::Warning, text)
    }

    /// Names the file, unless the message has one already.
    pub fn in_file(mut self, file: impl Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub fn at(mut self, location: impl Into<Option<Location>>) -> Self {
        self.0.location = location.into();
        self
    }

    pub fn help(mut self, help: impl Into<Phrase>) -> Self {
        self.0.help.push(help.into());
        self
    }

    /// `{}` stands for the option.
    pub fn lossy_help(mut self, help: &'static str) -> Self {
        self.0.lossy_help = Some(help);
        self
    }

    /// For an operation that cannot be lossy.
    pub fn without_lossy_help(mut self) -> Self {
        self.0.lossy_help = None;
        self
    }

    pub fn with_kind(mut self, kind: Kind) -> Self {
        self.0.kind = kind;
        self
    }

    /// For an error that came of applying the options.
    pub fn in_options(self) -> Self {
        self.with_kind(Kind::Options)
    }

    pub fn is_closed_pipe(&self) -> bool {
        self.0.kind == Kind::ClosedPipe
    }

    /// Each line of help. What lossy work would do comes last.
    pub fn advice(&self) -> impl Iterator<Item = Phrase> {
        let lossy = self.0.lossy_help.map(|text| Phrase::new(text, [Switch("lossy")]));
        self.0.help.iter().cloned().chain(lossy)
    }
}

/// Passes on the library's warnings about one file.
pub(super) fn warn_about(file: &str, warnings: &[Warning], warn: Warn<'_>) {
    warnings.iter().for_each(|warning| warn(Message::from(warning).in_file(file)));
}

impl From<&Warning> for Message {
    fn from(warning: &Warning) -> Self {
        let mut message = match warning.count() {
            1 => Self::warning(warning.message()),
            count => Self::warning(format_args!("{} ({count} times)", warning.message())),
        };
        message.0.problem = Some(warning.kind());
        message.at(warning.location().cloned())
    }
}

impl From<ParseError> for Message {
    fn from(error: ParseError) -> Self {
        let help = match error.kind() {
            ProblemKind::AboutEach => Phrase::new("read the file with {}", [Value("from", "rdfxml-1999")]),
            ProblemKind::NeedsRdf12 => Phrase::new(
                "read it as RDF 1.2, without {} or {}",
                [Value("from", "rdfxml-1999"), Name("syntax")],
            ),
            ProblemKind::NamedGraph => Phrase::new(
                "choose one with {} or {}",
                [Placeholder("graph", "IRI"), Value("graph", "default")],
            ),
            ProblemKind::MissingGraph => {
                Phrase::new("without {}, the error names one that it has", [Name("graph")])
            }
            ProblemKind::MissingContext => {
                Phrase::new("download it, and name your copy with {}", [Pair("context", "IRI", "FILE")])
            }
            ProblemKind::NoDescriptions => Phrase::new("leave out {}", [Switch("bag-all")]),
            _ if error.is_adjustable_limit() => {
                Phrase::new("{} lifts the limit, if you trust this input", [Switch("no-limits")])
            }
            _ => error.help().into(),
        };
        let mut message =
            Self::new(Kind::Unreadable, error.message()).at(error.location().cloned()).help(help);
        message.0.problem = Some(error.kind());
        if error.is_recoverable() {
            message.lossy_help("{} goes on, and reports what it leaves out")
        } else {
            message
        }
    }
}

impl From<WriteError> for Message {
    fn from(error: WriteError) -> Self {
        let mut message = Self::new(Kind::Unwritable, &error);
        match error {
            WriteError::Io(error) => error.into(),
            WriteError::Unwritable { obstacle, triple, oxrdf_triple, .. } => {
                message.0.triple = Some(oxrdf_triple.map_or(triple, |whole| whole.to_string()));
                message
                    .help(way_around(obstacle))
                    .lossy_help("{} repairs or leaves out such triples, and reports it")
            }
            WriteError::Respelt(_) => {
                message.help(Phrase::new("correct that in the input, or leave out {}", [Switch("verify")]))
            }
            _ => message,
        }
    }
}

fn way_around(obstacle: Obstacle) -> Phrase {
    match obstacle {
        Obstacle::NoLocalName | Obstacle::ReservedName => {
            Phrase::new("rename the predicate, or use another format, such as {}", [Value("to", "turtle")])
        }
        Obstacle::RelativePredicate | Obstacle::RelativeIri | Obstacle::RelativeAfterBase => {
            Phrase::new("give the input a base with {}", [Name("base")])
        }
        Obstacle::IllegalCharacter | Obstacle::DeepTripleTerm => {
            Phrase::new("change the triple, or use another format, such as {}", [Value("to", "turtle")])
        }
        Obstacle::InvalidHost | Obstacle::InvalidLanguage | Obstacle::MissingLanguage => {
            "correct it in the input".into()
        }
        _ => Phrase::new("change the graph, or choose another {} or {}", [Name("profile"), Name("syntax")]),
    }
}

impl From<FormatError> for Message {
    fn from(error: FormatError) -> Self {
        match error {
            FormatError::Parse(error) => error.into(),
            FormatError::Write(error) => error.into(),
            FormatError::WouldLose(loss) => {
                let text = format!("left alone, because formatting would lose something: {}", loss.message());
                Self::new(Kind::LeftAlone, text).at(loss.location().cloned()).help(Phrase::new(
                    "use {}, or list the file under `exclude` in rdf-unparse.toml",
                    [Value("structure", "keep")],
                ))
            }
        }
    }
}

impl From<ProfileError> for Message {
    fn from(error: ProfileError) -> Self {
        Self::new(Kind::Options, error.message()).at(error.location().cloned())
    }
}

impl From<OptionError> for Message {
    fn from(error: OptionError) -> Self {
        Self::new(Kind::Options, error)
    }
}

/// An error of the output. Those of an input are put into words where it is opened.
impl From<io::Error> for Message {
    fn from(error: io::Error) -> Self {
        let kind = if error.kind() == io::ErrorKind::BrokenPipe { Kind::ClosedPipe } else { Kind::Error };
        Self::new(kind, format_args!("the output cannot be written: {error}"))
    }
}
