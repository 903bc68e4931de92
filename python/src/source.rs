//! The sources of `rdf_unparse._sources`, and the document that they make.

use std::io::Cursor;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rdf_unparse::{AnyParser, Document};

use crate::arguments::{FromFormat, Loss, Reading};
use crate::message::{self, Message};
use crate::problem::{Problem, Warnings};
use crate::work::Workers;
use crate::{input, parallel, rdflib};

/// The flags by which sources are read.
#[derive(Clone, Debug, clap::Args)]
pub struct Loading {
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub loss: Loss,
}

/// A file, or bytes that stand for one.
#[derive(FromPyObject)]
pub struct File {
    pub name: String,
    pub path: Option<PathBuf>,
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

impl File {
    /// The path, if that is where the content is.
    pub fn on_disk(&self) -> Option<PathBuf> {
        self.path.clone().filter(|_| self.content.is_none())
    }

    pub fn open(&mut self) -> message::Result<input::Source> {
        match self.content.take() {
            Some(content) => input::Source::new(self.name.clone(), Cursor::new(content)),
            None => input::Source::open(&self.path.clone().unwrap_or_default()),
        }
    }

    /// The parser for this file, whose name may tell its format.
    pub fn parser(&self, parser: &AnyParser) -> AnyParser {
        self.path.as_ref().map_or_else(|| parser.clone(), |path| input::parser_for(path, parser))
    }

    fn read_into(
        mut self,
        document: &mut Document,
        parser: &AnyParser,
        warnings: &mut Warnings,
    ) -> message::Result<()> {
        *document = shared(std::mem::take(document));
        let read = document.load_from_reader(self.parser(parser), self.open()?.input);
        warnings.add_about(&self.name, &read.map_err(|error| Message::from(error).in_file(&self.name))?);
        Ok(())
    }
}

impl Loading {
    pub fn parser(&self) -> Result<AnyParser, Problem> {
        self.reading.parser(self.loss.lossy).map_err(Problem::in_options)
    }

    /// Merges the sources. `parser` is for those that are files.
    pub fn document(
        &self,
        workers: Workers<'_>,
        sources: Vec<Source<'_>>,
        parser: &AnyParser,
        warnings: &mut Warnings,
    ) -> PyResult<Document> {
        let mut document = Document::new();
        for source in sources {
            match source {
                Source::File(file) => workers.run(|| file.read_into(&mut document, parser, warnings))?,
                Source::Quads { quads, prefixes } => {
                    let mut loading = self.clone();
                    loading.reading.from = Some(FromFormat::NQuads);
                    let parser = loading.parser()?;
                    workers.run(|| quads.read_into(&mut document, &parser, warnings))?;
                    offer(prefixes, &mut document);
                }
                Source::Triples { triples, prefixes } => {
                    // This runs in no pool of ours.
                    document = document.with_threads(false);
                    rdflib::import(&triples, &mut document, self.loss.lossy, warnings)?;
                    offer(prefixes, &mut document);
                }
            }
        }
        Ok(document)
    }
}

/// The document, ready to share its work with the other threads of the current call.
pub fn shared(document: Document) -> Document {
    document.with_threads(parallel::has_threads())
}

fn offer(prefixes: Vec<(String, String)>, document: &mut Document) {
    for (name, namespace) in prefixes {
        // A prefix that XML cannot use is only a lost suggestion.
        let _ = document.add_prefix(name, namespace);
    }
}
