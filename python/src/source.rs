//! The sources of `rdf_unparse._sources`, and the document that they make.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rdf_unparse::api::options::Reading;
use rdf_unparse::{AnyParser, Document, Format, api};

use crate::options::Workers;
use crate::problem::Problems;
use crate::rdflib;

/// A file, or bytes that stand for one.
#[derive(FromPyObject)]
pub struct File {
    name: String,
    path: Option<PathBuf>,
    content: Option<PyBackedBytes>,
}

#[derive(FromPyObject)]
pub enum Source<'py> {
    File(File),
    /// What pyoxigraph wrote as N-Quads.
    Quads {
        quads: File,
        prefixes: Vec<(String, String)>,
    },
    /// Tuples of RDFLib's terms.
    Triples {
        triples: Bound<'py, PyAny>,
        prefixes: Vec<(String, String)>,
    },
}

impl From<File> for api::File {
    fn from(File { name, path, content }: File) -> Self {
        match content {
            Some(content) => Self::in_memory(name, path, content),
            None => Self::at(&path.unwrap_or_default()).named(name),
        }
    }
}

impl Source<'_> {
    pub fn on_disk(&self) -> Option<&Path> {
        if let Self::File(File { path, content: None, .. }) = self { path.as_deref() } else { None }
    }
}

/// Merges the sources. `parser` and `load` are for those that are files.
pub fn document(
    workers: Workers<'_>,
    sources: Vec<Source<'_>>,
    reading: &Reading,
    parser: &AnyParser,
    load: fn(&api::File, &AnyParser, &mut Document, api::Warn<'_>) -> api::Result<()>,
    warnings: &mut Problems,
) -> PyResult<Document> {
    let mut document = Document::new();
    for source in sources {
        match source {
            Source::File(file) => {
                workers.run(|| load(&file.into(), parser, &mut document, &mut warnings.sink()))?
            }
            Source::Quads { quads, prefixes } => {
                let reading = Reading { from: Some(Format::NQuads), ..reading.clone() };
                workers.run(|| {
                    api::File::from(quads).load(&reading.parser()?, &mut document, &mut warnings.sink())
                })?;
                offer(prefixes, &mut document);
            }
            Source::Triples { triples, prefixes } => {
                // This runs in no pool of ours.
                document = document.with_threads(false);
                rdflib::import(&triples, &mut document, reading, warnings)?;
                offer(prefixes, &mut document);
            }
        }
    }
    Ok(document)
}

fn offer(prefixes: Vec<(String, String)>, document: &mut Document) {
    for (name, namespace) in prefixes {
        // A prefix that XML cannot use is only a lost suggestion.
        let _ = document.add_prefix(name, namespace);
    }
}
