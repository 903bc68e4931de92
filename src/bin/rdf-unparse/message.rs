//! Errors and warnings for a person: where, what, and what to do. The library knows nothing of
//! flags, so they are named here.

use std::fmt::{self, Display};
use std::io::{self, Write};

use rdf_unparse::{
    FormatError, Location, Obstacle, ParseError, ProblemKind, ProfileError, Warning, WriteError,
};

pub type Result<T> = std::result::Result<T, Message>;

#[derive(Clone, Debug)]
pub struct Message(Box<Parts>);

#[derive(Clone, Debug, Default)]
struct Parts {
    is_warning: bool,
    is_closed_pipe: bool,
    file: Option<String>,
    place: Option<Place>,
    text: String,
    help: Vec<String>,
}

/// A line and column, with the source line cut in two there.
#[derive(Clone, Debug)]
pub struct Place {
    pub line: u64,
    pub column: u64,
    pub before: String,
    pub after: String,
}

impl Place {
    /// The place at byte `at` of a text that begins on `first_line`.
    pub fn in_text(text: &[u8], at: usize, first_line: u64) -> Self {
        const SIDE: usize = 60;
        let (head, tail) = text.split_at(at.min(text.len()));
        let line_start = memchr::memrchr(b'\n', head).map_or(0, |end| end + 1);
        let before = String::from_utf8_lossy(&head[line_start..]);
        let column = before.chars().count();
        Self {
            line: first_line + memchr::memchr_iter(b'\n', head).count() as u64,
            column: column as u64 + 1,
            before: before.chars().skip(column.saturating_sub(SIDE)).collect(),
            after: String::from_utf8_lossy(&tail[..tail.len().min(4 * SIDE)])
                .chars()
                .take_while(|&c| c != '\n')
                .take(SIDE)
                .collect(),
        }
    }
}

impl From<&Location> for Place {
    fn from(location: &Location) -> Self {
        let (before, after) = location.source_line();
        Self {
            line: location.line(),
            column: location.column(),
            before: before.to_owned(),
            after: after.to_owned(),
        }
    }
}

impl Message {
    pub fn error(text: impl Display) -> Self {
        Self(Box::new(Parts { text: text.to_string(), ..Parts::default() }))
    }

    pub fn warning(text: impl Display) -> Self {
        Self::error(text).into_warning()
    }

    /// The same problem, passed over. It needs no advice.
    pub fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self.0.help.clear();
        self
    }

    pub fn in_file(mut self, file: impl Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub fn at(mut self, place: Option<impl Into<Place>>) -> Self {
        self.0.place = place.map(Into::into);
        self
    }

    pub fn help(mut self, help: impl Display) -> Self {
        self.0.help.push(help.to_string());
        self
    }

    pub fn and(mut self, more: impl Display) -> Self {
        self.0.text += &more.to_string();
        self
    }

    pub fn times(self, count: u64) -> Self {
        if count > 1 { self.and(format_args!(" ({count} times)")) } else { self }
    }

    /// For a command that has no `--lossy`.
    pub fn without_lossy_hint(mut self) -> Self {
        self.0.help.retain(|help| !help.starts_with("--lossy"));
        self
    }

    pub fn is_closed_pipe(&self) -> bool {
        self.0.is_closed_pipe
    }

    pub fn print(&self) {
        say(self.to_string().trim_end());
    }
}

/// Prints a line to standard error.
pub fn say(line: &str) {
    // If standard error is gone, there is nobody left to tell.
    let _ = crate::progress::suspend(|| io::stderr().write_all(format!("{line}\n").as_bytes()));
}

/// Prints warnings, unless the user wants quiet.
pub fn warn(is_quiet: bool, warnings: impl IntoIterator<Item: Into<Message>>) {
    warnings.into_iter().filter(|_| !is_quiet).for_each(|warning| warning.into().print());
}

/// An input's text must not be able to steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(['\t', '\r', '\n'], " ").replace(char::is_control, "\u{FFFD}")
}

/// Lines of terms, with each control character in the escape that N-Triples and JSON share.
pub fn escaped(report: &str) -> String {
    let mut text = String::with_capacity(report.len());
    for c in report.chars() {
        if c.is_control() && c != '\n' {
            text += &format!("\\u{:04X}", u32::from(c));
        } else {
            text.push(c);
        }
    }
    text
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { is_warning, file, place, text, help, .. } = &*self.0;
        match (file.as_deref().map(printable), place) {
            (Some(file), Some(Place { line, column, .. })) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        writeln!(f, "{}: {}", if *is_warning { "warning" } else { "error" }, printable(text))?;
        if let Some(Place { line, before, after, .. }) =
            place.as_ref().filter(|place| !is_warning && place.before.len() + place.after.len() > 0)
        {
            let (number, before) = (line.to_string(), printable(before));
            writeln!(f, " {number} | {before}{}", printable(after).trim_end())?;
            writeln!(f, " {} | {}^", " ".repeat(number.len()), " ".repeat(before.chars().count()))?;
        }
        help.iter().try_for_each(|help| writeln!(f, "  help: {}", printable(help)))
    }
}

impl From<&Warning> for Message {
    fn from(warning: &Warning) -> Self {
        Self::warning(warning.message()).times(warning.count()).at(warning.location())
    }
}

impl From<ParseError> for Message {
    fn from(error: ParseError) -> Self {
        let message = Self::error(error.message()).at(error.location());
        let message = match error.kind() {
            ProblemKind::AboutEach => message.help("read the file with --from rdfxml-1999"),
            ProblemKind::NeedsRdf12 => {
                message.help("read it as RDF 1.2, without --from rdfxml-1999 or --syntax")
            }
            ProblemKind::NamedGraph => message.help("choose one with --graph IRI or --graph default"),
            ProblemKind::MissingGraph => message.help("without --graph, the error names one that it has"),
            ProblemKind::MissingContext => {
                message.help("download it, and name your copy with --context IRI=FILE")
            }
            _ if error.is_adjustable_limit() => {
                message.help("--no-limits lifts the limit, if you trust this input")
            }
            _ => message.help(error.help()),
        };
        if error.is_recoverable() {
            message.help("--lossy goes on, and reports what it leaves out")
        } else {
            message
        }
    }
}

impl From<WriteError> for Message {
    fn from(error: WriteError) -> Self {
        let help = match error {
            WriteError::Io(error) => return error.into(),
            WriteError::Unwritable { obstacle, .. } => match obstacle {
                Obstacle::NoLocalName | Obstacle::ReservedName => {
                    "rename the predicate, or use another format, such as --to turtle"
                }
                Obstacle::RelativePredicate => "give the input a base with --base",
                Obstacle::IllegalCharacter | Obstacle::DeepTripleTerm => {
                    "change the triple, or use another format, such as --to turtle"
                }
                _ => "change the graph, or choose another --profile or --syntax",
            },
            _ => return Self::error(error),
        };
        Self::error(error).help(help).help("--lossy repairs or leaves out such triples, and reports it")
    }
}

impl From<FormatError> for Message {
    fn from(error: FormatError) -> Self {
        match error {
            FormatError::Parse(error) => error.into(),
            FormatError::Write(error) => error.into(),
            FormatError::WouldLose(loss) => Self::error(format_args!(
                "left alone, because formatting would lose something: {}",
                loss.message()
            ))
            .at(loss.location())
            .help("change that part by hand, or list the file under `exclude` in rdf-unparse.toml"),
            other => Self::error(other),
        }
    }
}

impl From<ProfileError> for Message {
    fn from(error: ProfileError) -> Self {
        Self::error(error.message()).at(error.location())
    }
}

impl From<rdf_unparse::OptionError> for Message {
    fn from(error: rdf_unparse::OptionError) -> Self {
        Self::error(error)
    }
}

/// An error of the output. Those of an input are put into words where it is opened.
impl From<io::Error> for Message {
    fn from(error: io::Error) -> Self {
        let mut message = Self::error(format_args!("the output cannot be written: {error}"));
        message.0.is_closed_pipe = error.kind() == io::ErrorKind::BrokenPipe;
        message
    }
}
