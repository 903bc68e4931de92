//! From the keywords of a call to the options of `api`, and the threads that it runs on.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::str::FromStr;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rdf_unparse::api::options::{
    Choices, Converting, Formatting, Merging, ProfileSource, Reading, Tolerance, Writing, choose,
};
use rdf_unparse::api::{Kind, Message, disk, threads};

use crate::problem::raised;
use crate::source::File;

/// Each call starts its own threads, since a pool would not survive a fork. More than so many would
/// slow down the small calls, and gain little in the large ones.
const MOST_THREADS_BY_DEFAULT: usize = 4;

/// What `rdf_unparse._options.settled` has made of the keywords: switches, texts, lists of those, and files.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    fn get<T: FromPyObjectOwned<'py>>(&self, keyword: &str) -> PyResult<Option<T>> {
        self.0.get_item(keyword)?.map(|value| value.extract().map_err(Into::into)).transpose()
    }

    fn or_default<T: FromPyObjectOwned<'py> + Default>(&self, keyword: &str) -> PyResult<T> {
        Ok(self.get(keyword)?.unwrap_or_default())
    }

    fn parsed<T: FromStr<Err: Display>>(&self, keyword: &str) -> PyResult<Option<T>> {
        let text: Option<String> = self.get(keyword)?;
        text.map(|text| text.parse().map_err(|error| wrong(keyword, error))).transpose()
    }

    fn choice<T: Choices>(&self, keyword: &str) -> PyResult<Option<T>> {
        let name: Option<String> = self.get(keyword)?;
        name.map(|name| choose(&name.to_lowercase()).map_err(|error| wrong(keyword, error))).transpose()
    }

    /// As on the command line, an item may be several names with commas between them.
    fn list<T, E: Display>(&self, keyword: &str, read: impl Fn(&str) -> Result<T, E>) -> PyResult<Vec<T>> {
        let items: Vec<String> = self.or_default(keyword)?;
        let names = items.iter().flat_map(|item| item.split(','));
        names.map(|name| read(name).map_err(|error| wrong(keyword, error))).collect()
    }

    fn profile(&self) -> PyResult<Option<ProfileSource>> {
        let named = self.get("profile")?.map(ProfileSource::Named);
        Ok(named.or(self.get("profile_toml")?.map(ProfileSource::Toml)))
    }

    fn tolerance(&self) -> PyResult<Tolerance> {
        Ok(Tolerance { strict: self.or_default("strict")?, no_limits: self.or_default("no_limits")? })
    }

    pub fn reading(&self) -> PyResult<Reading> {
        let contexts: Vec<(String, File)> = self.or_default("contexts")?;
        Ok(Reading {
            from: self.choice("from_format")?,
            base: self.get("base")?,
            graph: self.get("graph")?,
            contexts: contexts.into_iter().map(|(iri, file)| (iri, file.into())).collect(),
            bag_all: self.or_default("bag_all")?,
            lossy: self.or_default("lossy")?,
            tolerance: self.tolerance()?,
        })
    }

    fn writing(&self) -> PyResult<Writing> {
        Ok(Writing {
            profile: self.profile()?,
            like: disk::samples(self.or_default::<Vec<File>>("like")?.into_iter().map(Into::into)),
            prefixes: self.or_default("prefixes")?,
            enable: self.list("enable", str::parse)?,
            disable: self.list("disable", str::parse)?,
            syntax: self.choice("syntax")?,
            indent: self.parsed("indent")?,
            width: self.parsed("width")?,
            max_depth: self.parsed("max_depth")?,
        })
    }

    pub fn converting(&self) -> PyResult<Converting> {
        Ok(Converting {
            reading: self.reading()?,
            writing: self.writing()?,
            to: self.choice("to")?,
            verify: self.or_default("verify")?,
            stream: self.or_default("stream")?,
        })
    }

    pub fn formatting(&self) -> PyResult<Formatting> {
        Ok(Formatting {
            tolerance: self.tolerance()?,
            writing: self.writing()?,
            structure: self.choice("structure")?,
            drop: self.list("drop", choose)?,
        })
    }

    pub fn merging(&self) -> PyResult<Merging> {
        Ok(Merging {
            tolerance: self.tolerance()?,
            profile: self.profile()?,
            marker_size: self.parsed("marker_size")?,
            ours_label: self.get("ours_label")?,
            theirs_label: self.get("theirs_label")?,
            conflicts: self.choice("conflicts")?,
        })
    }

    pub fn workers(&self) -> PyResult<Workers<'py>> {
        let wanted: Option<NonZeroUsize> = self.parsed("threads")?;
        let count = wanted.map_or_else(|| threads::cores().min(MOST_THREADS_BY_DEFAULT), usize::from);
        Ok(Workers { py: self.0.py(), count })
    }
}

fn wrong(keyword: &str, error: impl Display) -> PyErr {
    raised(Message::new(Kind::Options, format_args!("{keyword} has a wrong value: {error}")))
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
