//! The library's errors and warnings as messages. It knows nothing of flags, so they are named here.

use std::io;

use rdf_unparse::{
    FormatError, Obstacle, OptionError, ParseError, ProblemKind, ProfileError, Warning, WriteError,
};

use super::{Kind, Message};

impl From<&Warning> for Message {
    fn from(warning: &Warning) -> Self {
        let message = match warning.count() {
            1 => Self::warning(warning.message()),
            count => Self::warning(format_args!("{} ({count} times)", warning.message())),
        };
        message.at(warning.location().cloned())
    }
}

impl From<ParseError> for Message {
    fn from(error: ParseError) -> Self {
        let help = match error.kind() {
            ProblemKind::AboutEach => "read the file with --from rdfxml-1999",
            ProblemKind::NeedsRdf12 => "read it as RDF 1.2, without --from rdfxml-1999 or --syntax",
            ProblemKind::NamedGraph => "choose one with --graph IRI or --graph default",
            ProblemKind::MissingGraph => "without --graph, the error names one that it has",
            ProblemKind::MissingContext => "download it, and name your copy with --context IRI=FILE",
            ProblemKind::NoDescriptions => "leave out --bag-all",
            _ if error.is_adjustable_limit() => "--no-limits lifts the limit, if you trust this input",
            _ => error.help(),
        };
        let message = Self::new(Kind::Unreadable, error.message()).at(error.location().cloned()).help(help);
        if error.is_recoverable() {
            message.lossy_help("--lossy goes on, and reports what it leaves out")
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
                    .lossy_help("--lossy repairs or leaves out such triples, and reports it")
            }
            WriteError::Respelt(_) => message.help("correct that in the input, or leave out --verify"),
            _ => message,
        }
    }
}

fn way_around(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::NoLocalName | Obstacle::ReservedName => {
            "rename the predicate, or use another format, such as --to turtle"
        }
        Obstacle::RelativePredicate | Obstacle::RelativeIri | Obstacle::RelativeAfterBase => {
            "give the input a base with --base"
        }
        Obstacle::IllegalCharacter | Obstacle::DeepTripleTerm => {
            "change the triple, or use another format, such as --to turtle"
        }
        Obstacle::InvalidHost | Obstacle::InvalidLanguage | Obstacle::MissingLanguage => {
            "correct it in the input"
        }
        _ => "change the graph, or choose another --profile or --syntax",
    }
}

impl From<FormatError> for Message {
    fn from(error: FormatError) -> Self {
        match error {
            FormatError::Parse(error) => error.into(),
            FormatError::Write(error) => error.into(),
            FormatError::WouldLose(loss) => {
                let text = format!("left alone, because formatting would lose something: {}", loss.message());
                Self::new(Kind::LeftAlone, text)
                    .at(loss.location().cloned())
                    .help("use --structure keep, or list the file under `exclude` in rdf-unparse.toml")
            }
            other => Self::error(other),
        }
    }
}

impl From<ProfileError> for Message {
    fn from(error: ProfileError) -> Self {
        Self::error(error.message()).at(error.location().cloned())
    }
}

impl From<OptionError> for Message {
    fn from(error: OptionError) -> Self {
        Self::error(error)
    }
}

/// An error of the output. Those of an input are put into words where it is opened.
impl From<io::Error> for Message {
    fn from(error: io::Error) -> Self {
        let kind = if error.kind() == io::ErrorKind::BrokenPipe { Kind::ClosedPipe } else { Kind::Error };
        Self::new(kind, format_args!("the output cannot be written: {error}"))
    }
}
