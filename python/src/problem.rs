//! The command's messages as the exceptions and warnings of `rdf_unparse._problems`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rdf_unparse::{Location, Warning};

use crate::message::{Kind, Message};

#[derive(Debug)]
pub struct Problem {
    class: &'static str,
    message: Message,
}

impl Problem {
    /// An error that came of applying the options, such as one in a profile or a sample.
    pub fn in_options(message: Message) -> Self {
        Self { class: "OptionError", message }
    }
}

impl From<Message> for Problem {
    fn from(message: Message) -> Self {
        let class = match message.0.kind {
            Kind::Warning => "RdfWarning",
            Kind::Unreadable => "ParseError",
            Kind::Unwritable => "WriteError",
            Kind::LeftAlone => "FormatError",
            Kind::Error | Kind::ClosedPipe => "Error",
        };
        Self { class, message }
    }
}

impl<'py> IntoPyObject<'py> for Problem {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let parts = *self.message.0;
        let help: Vec<&str> = parts.help.iter().map(String::as_str).chain(parts.lossy_help).collect();
        let details = PyDict::new(py);
        details.set_item("file", parts.file)?;
        details.set_item("line", parts.location.as_ref().map(Location::line))?;
        details.set_item("column", parts.location.as_ref().map(Location::column))?;
        details.set_item("triple", parts.triple)?;
        details.set_item("help", help)?;
        py.import("rdf_unparse._problems")?.call_method(self.class, (parts.text,), Some(&details))
    }
}

impl From<Problem> for PyErr {
    fn from(problem: Problem) -> Self {
        Python::attach(|py| problem.into_pyobject(py).map_or_else(|error| error, PyErr::from_value))
    }
}

impl From<Message> for PyErr {
    fn from(message: Message) -> Self {
        Problem::from(message).into()
    }
}

/// The warnings of one call.
#[derive(Debug, Default, IntoPyObject)]
pub struct Warnings(Vec<Problem>);

impl Warnings {
    pub fn add(&mut self, warnings: impl IntoIterator<Item: Into<Message>>) {
        self.0.extend(warnings.into_iter().map(|warning| Problem::from(warning.into())));
    }

    pub fn add_about(&mut self, file: &str, warnings: &[Warning]) {
        self.add(warnings.iter().map(|warning| Message::from(warning).in_file(file)));
    }
}
