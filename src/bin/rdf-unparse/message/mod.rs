//! Errors and warnings for a person: where, what, and what to do.

mod advice;
mod render;

use std::fmt::Display;
use std::io::{self, Write};

use rdf_unparse::{Location, Warning};

use crate::arguments::Verbosity;
pub use render::{escaped, printable};

pub type Result<T> = std::result::Result<T, Message>;

/// It is boxed to keep each `Result` small.
#[derive(Clone, Debug)]
pub struct Message(pub Box<Parts>);

#[derive(Clone, Debug)]
pub struct Parts {
    pub kind: Kind,
    pub file: Option<String>,
    pub location: Option<Location>,
    pub text: String,
    pub help: Vec<String>,
    /// What `--lossy` would do about it. This is the last line of help.
    pub lossy_help: Option<&'static str>,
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
    /// Any other error, such as one in the options or of the file system.
    Error,
    /// Whoever was reading the output has stopped, as `head` does.
    ClosedPipe,
}

impl Message {
    pub fn new(kind: Kind, text: impl Display) -> Self {
        let text = text.to_string();
        Self(Box::new(Parts {
            kind,
            file: None,
            location: None,
            text,
            help: Vec::new(),
            lossy_help: None,
            triple: None,
        }))
    }

    pub fn error(text: impl Display) -> Self {
        Self::new(Kind::Error, text)
    }

    pub fn warning(text: impl Display) -> Self {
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

    pub fn help(mut self, help: impl Display) -> Self {
        self.0.help.push(help.to_string());
        self
    }

    fn lossy_help(mut self, help: &'static str) -> Self {
        self.0.lossy_help = Some(help);
        self
    }

    /// For a command that has no `--lossy`.
    pub fn without_lossy_help(mut self) -> Self {
        self.0.lossy_help = None;
        self
    }

    /// For an error that the command can do without.
    pub fn into_warning(mut self) -> Self {
        self.0.kind = Kind::Warning;
        self
    }

    pub fn is_closed_pipe(&self) -> bool {
        self.0.kind == Kind::ClosedPipe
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

impl Verbosity {
    /// Prints warnings, unless the user wants quiet.
    pub fn warn(self, warnings: impl IntoIterator<Item: Into<Message>>) {
        if self.quiet {
            return;
        }
        for warning in warnings {
            warning.into().print();
        }
    }

    /// Prints the library's warnings about one file.
    pub fn warn_about(self, file: &str, warnings: &[Warning]) {
        self.warn(warnings.iter().map(|warning| Message::from(warning).in_file(file)));
    }
}
