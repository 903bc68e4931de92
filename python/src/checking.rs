//! Checking a file, and comparing graphs.

use std::ffi::OsString;

use pyo3::prelude::*;
use rdf_unparse::oxrdf::Triple;

use crate::commands::diff::compare;
use crate::message::Message;
use crate::problem::{Problem, Warnings};
use crate::source::{File, Loading, Source, shared};
use crate::work::arguments;

/// The number of triples, the errors and the warnings.
#[pyfunction]
pub fn check(
    py: Python<'_>,
    mut file: File,
    flags: Vec<OsString>,
) -> PyResult<(u64, Vec<Problem>, Warnings)> {
    let (loading, workers) = arguments::<Loading>(py, flags)?;
    let parser = file.parser(&loading.parser()?);
    let (mut errors, mut warnings) = (Vec::new(), Warnings::default());
    let count = workers.run(|| {
        let source = file.open()?;
        let told = |error| Message::from(error).in_file(&source.name).without_lossy_help();
        let on_error = |error| errors.push(told(error).into());
        parser
            .check(source.input, on_error, |warning| warnings.add_about(&source.name, &[warning]))
            .map_err(told)
    })?;
    Ok((count, errors, warnings))
}

#[pyfunction]
pub fn diff(
    py: Python<'_>,
    old: Vec<Source<'_>>,
    new: Vec<Source<'_>>,
    flags: Vec<OsString>,
) -> PyResult<(Difference, Warnings)> {
    let (loading, workers) = arguments::<Loading>(py, flags)?;
    let (parser, mut warnings) = (loading.parser()?, Warnings::default());
    let old = loading.document(workers, old, &parser, &mut warnings)?;
    let new = loading.document(workers, new, &parser, &mut warnings)?;
    Ok((Difference(workers.run(|| compare(shared(old), shared(new)))?), warnings))
}

/// How two graphs differ. It is true if they do, and `str` gives the text for a reviewer.
#[pyclass(frozen, module = "rdf_unparse")]
pub struct Difference(rdf_unparse::Difference);

#[pymethods]
impl Difference {
    /// The triples that only the new graph has, each as a line of N-Triples.
    #[getter]
    fn added(&self) -> Vec<String> {
        lines(self.0.added())
    }

    /// The triples that only the old graph has, each as a line of N-Triples.
    #[getter]
    fn removed(&self) -> Vec<String> {
        lines(self.0.removed())
    }

    /// The changes as Markdown, for a pull request.
    fn to_markdown(&self) -> String {
        self.0.to_markdown()
    }

    /// The changes as JSON, for a program.
    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn __bool__(&self) -> bool {
        !self.0.is_empty()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Difference: {} added, {} removed>", self.0.added().len(), self.0.removed().len())
    }
}

fn lines(triples: &[Triple]) -> Vec<String> {
    triples.iter().map(|triple| format!("{triple} .")).collect()
}
