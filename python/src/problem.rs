//! Messages as the exceptions and warnings of `rdf_unparse._problems`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rdf_unparse::Location;
use rdf_unparse::api::{Kind, Mention, Message};

#[derive(Debug)]
pub struct Problem(Message);

impl<'py> IntoPyObject<'py> for Problem {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let help: Vec<String> = self.0.advice().map(|line| line.spelt(as_keyword)).collect();
        let parts = *self.0.0;
        let class = match parts.kind {
            Kind::Warning => "RdfWarning",
            Kind::Unreadable => "ParseError",
            Kind::Unwritable => "WriteError",
            Kind::LeftAlone => "FormatError",
            Kind::Options => "OptionError",
            Kind::Missing | Kind::Error | Kind::ClosedPipe => "Error",
        };
        let details = PyDict::new(py);
        details.set_item("file", parts.file)?;
        details.set_item("line", parts.location.as_ref().map(Location::line))?;
        details.set_item("column", parts.location.as_ref().map(Location::column))?;
        details.set_item("triple", parts.triple)?;
        details.set_item("help", help)?;
        py.import("rdf_unparse._problems")?.call_method(
            class,
            (parts.text.spelt(as_keyword),),
            Some(&details),
        )
    }
}

fn as_keyword(mention: Mention) -> String {
    let keyword = |flag: &str| match flag {
        "from" => "from_format".to_owned(),
        "context" => "contexts".to_owned(),
        _ => flag.replace('-', "_"),
    };
    match mention {
        Mention::Name(name) => keyword(name),
        Mention::Switch(name) => format!("{}=True", keyword(name)),
        Mention::Value(name, value) => format!("{}={value:?}", keyword(name)),
        Mention::Placeholder(name, word) => format!("{}={word}", keyword(name)),
        Mention::Pair(name, key, value) => format!("{}={{{key}: {value}}}", keyword(name)),
    }
}

pub fn raised(message: Message) -> PyErr {
    Python::attach(|py| Problem(message).into_pyobject(py).map_or_else(|error| error, PyErr::from_value))
}

/// The warnings of one call, or the errors of a check.
#[derive(Debug, Default, IntoPyObject)]
pub struct Problems(Vec<Problem>);

impl Problems {
    pub fn add(&mut self, message: Message) {
        self.0.push(Problem(message));
    }

    pub fn sink(&mut self) -> impl FnMut(Message) + Send {
        |message| self.add(message)
    }
}
