//! From the keywords of a call to the options of `api`, and the threads that it runs on.

use std::num::NonZeroUsize;

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};
use rdf_unparse::api::options::{Converting, Formatting, Merging, Reading};
use rdf_unparse::api::{self, Message, disk, threads};

use crate::problem::raised;
use crate::source::File;

/// Each call starts its own threads, since a pool would not survive a fork. More than so many would
/// slow down the small calls, and gain little in the large ones.
const MOST_THREADS_BY_DEFAULT: usize = 4;

/// What `rdf_unparse._options.settled` has made of the keywords: switches, texts, lists of those, and files.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    fn read<T>(&self, options: impl FnOnce(api::Keywords) -> api::Result<T>) -> PyResult<T> {
        let mut keywords = api::Keywords::default();
        for (keyword, value) in &self.0 {
            let flag = keyword.extract::<String>()?.replace("from_format", "from").replace('_', "-");
            match flag.as_str() {
                "prefixes" => keywords.prefixes = value.extract()?,
                "like" => keywords.like = value.extract::<Vec<File>>()?.into_iter().map(Into::into).collect(),
                "contexts" => {
                    let contexts: Vec<(String, File)> = value.extract()?;
                    keywords.contexts = contexts.into_iter().map(|(iri, file)| (iri, file.into())).collect();
                }
                _ if value.is_instance_of::<PyBool>() => {
                    keywords.switches.extend(value.is_truthy()?.then_some(flag))
                }
                _ if value.is_instance_of::<PyString>() => keywords.values.push((flag, value.extract()?)),
                _ => {
                    let items: Vec<String> = value.extract()?;
                    keywords.values.extend(items.into_iter().map(|item| (flag.clone(), item)));
                }
            }
        }
        options(keywords).map_err(raised)
    }

    pub fn reading(&self) -> PyResult<Reading> {
        self.read(|keywords| keywords.reading())
    }

    pub fn converting(&self) -> PyResult<Converting> {
        self.read(|keywords| with_samples_of_folders(keywords).converting())
    }

    pub fn formatting(&self) -> PyResult<Formatting> {
        self.read(|keywords| with_samples_of_folders(keywords).formatting())
    }

    pub fn merging(&self) -> PyResult<Merging> {
        self.read(|keywords| keywords.merging())
    }

    pub fn workers(&self) -> PyResult<Workers<'py>> {
        let wanted: Option<NonZeroUsize> = self.read(|keywords| keywords.parsed("threads"))?;
        let count = wanted.map_or_else(|| threads::cores().min(MOST_THREADS_BY_DEFAULT), usize::from);
        Ok(Workers { py: self.0.py(), count })
    }
}

fn with_samples_of_folders(keywords: api::Keywords) -> api::Keywords {
    api::Keywords { like: disk::samples(keywords.like), ..keywords }
}

#[derive(Clone, Copy)]
pub struct Workers<'py> {
    py: Python<'py>,
    count: usize,
}

impl Workers<'_> {
    /// Does the work as the command would, while other Python threads run.
    pub fn run<T: Send>(self, work: impl FnOnce() -> Result<T, Message> + Send) -> PyResult<T> {
        let count = self.count;
        let result = self.py.detach(|| threads::with_threads(count, work));
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(raised)
    }
}
