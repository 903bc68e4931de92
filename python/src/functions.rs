//! The functions of the package. One that changes a file returns the new bytes, and also stores them if
//! the file is on disk.

use std::io::Write;
use std::path::PathBuf;

use pyo3::prelude::*;
use rdf_unparse::api::disk::{self, Settings};
use rdf_unparse::api::{self, Change, Conversion, Kind, Mention, Message, Phrase, values};
use rdf_unparse::oxrdf::{LiteralRef, Triple};

use crate::options::Keywords;
use crate::problem::{Problems, raised};
use crate::source::{File, Source, document};

/// The new bytes, and whether they differ from the old.
type Edit = (Vec<u8>, bool);

/// The sentence, and the IRIs of the subject and the predicate.
type Conflict = (String, Option<String>, Option<String>);

/// Without an `output`, it returns the bytes.
#[pyfunction]
pub fn convert(
    sources: Vec<Source<'_>>,
    output: Option<PathBuf>,
    keywords: Keywords<'_>,
) -> PyResult<(Vec<u8>, Problems)> {
    let (options, workers) = (keywords.converting()?, keywords.workers()?);
    let mut warnings = Problems::default();
    let conversion = Conversion::new(&options, output.as_deref(), &mut warnings.sink()).map_err(raised)?;
    let target =
        output.as_deref().map(|path| disk::Output::new(path, sources.iter().filter_map(Source::on_disk)));
    let (mut files, mut loaded) = (Vec::new(), None);
    if options.stream {
        files = sources.into_iter().map(streamed_file).collect::<PyResult<_>>()?;
    } else {
        loaded = Some(document(
            workers,
            sources,
            &options.reading,
            &conversion.parser,
            api::File::load,
            &mut warnings,
        )?);
    }
    let mut bytes = Vec::new();
    workers.run(|| {
        let write = |out: &mut dyn Write| match loaded {
            Some(document) => conversion.write(document, out, &mut warnings.sink()),
            None => conversion.stream(&files, out, &mut warnings.sink()),
        };
        match &target {
            Some(target) => target.write(conversion.compression, write),
            None => write(&mut bytes),
        }
    })?;
    Ok((bytes, warnings))
}

fn streamed_file(source: Source<'_>) -> PyResult<api::File> {
    let Source::File(file) = source else {
        let message =
            Message::new(Kind::Options, "only files can be streamed, and this graph is in memory already");
        return Err(raised(message.help(Phrase::new("leave out {}", [Mention::Switch("stream")]))));
    };
    Ok(file.into())
}

#[pyfunction]
pub fn format(file: File, only_checks: bool, keywords: Keywords<'_>) -> PyResult<(Edit, Problems)> {
    let (file, options) = (api::File::from(file), keywords.formatting()?);
    let mut warnings = Problems::default();
    let edit = keywords.workers()?.run(|| {
        let path = file.path.as_deref().map(disk::absolute);
        let settings = Settings::load(path.as_deref().and_then(Settings::find).as_deref(), &options)?;
        options.writing.warnings().chain(settings.warnings.clone()).for_each(warnings.sink());
        if path.is_some_and(|path| settings.excludes(&path)) {
            return Ok((file.open()?.into_bytes()?, false));
        }
        let original = file.open()?.editable("formatted")?.into_original()?;
        let new = api::formatted(&original, &settings.unparser, options.tolerance, &mut warnings.sink())?;
        if !only_checks {
            disk::store(&original, &new, None)?;
        }
        let has_changed = new != original.content;
        Ok((new, has_changed))
    })?;
    Ok((edit, warnings))
}

/// The sources of the whole new graph if it has any, of what is removed, and of what is added.
type Sources<'py> = (Option<Vec<Source<'py>>>, Vec<Source<'py>>, Vec<Source<'py>>);

/// `value` takes the text and the datatype of a literal, and whether it is ill-typed. It gives a string that is the
/// same for all that the source of the graph takes for equal, or `None` to compare as `--by-value` does.
#[pyfunction]
pub fn update(
    file: File,
    sources: Sources<'_>,
    value: Option<Py<PyAny>>,
    output: Option<PathBuf>,
    only_checks: bool,
    keywords: Keywords<'_>,
) -> PyResult<(Edit, Problems)> {
    let (whole, removed, added) = sources;
    let (reading, workers) = (keywords.reading()?, keywords.workers()?);
    let (parser, mut warnings) = (reading.parser().map_err(raised)?, Problems::default());
    let mut load =
        |sources| document(workers, sources, &reading, &parser, api::File::load_export, &mut warnings);
    let change =
        Change { whole: whole.map(&mut load).transpose()?, removed: load(removed)?, added: load(added)? };

    let mut failure = None;
    let (original, new) = workers.run(|| {
        let original = api::File::from(file).open()?.editable("updated")?.into_original()?;
        let mut value_of = value.map(|value| {
            let failure = &mut failure;
            move |literal: LiteralRef<'_>| {
                let is_ill_typed = values::value(literal) == values::Value::IllTyped;
                let arguments = (literal.value(), literal.datatype().as_str(), is_ill_typed);
                let key: PyResult<Option<String>> =
                    Python::attach(|py| value.call1(py, arguments)?.extract(py));
                key.map_err(|error| failure.get_or_insert(error))
                    .ok()
                    .flatten()
                    .unwrap_or_else(|| values::key(literal))
            }
        });
        let value_of = value_of.as_mut().map(|own| own as api::ValueOf<'_>);
        let formatter = Settings::formatter_for(original.file.path.as_deref());
        let updated =
            api::update(&original, || Ok(change), &reading, formatter, value_of, &mut warnings.sink())?;
        Ok((original, updated.bytes))
    })?;
    if let Some(error) = failure {
        return Err(error);
    }
    if !only_checks {
        workers.run(|| disk::store(&original, &new, output.as_deref()))?;
    }
    let is_changed = new != original.content;
    Ok(((new, is_changed), warnings))
}

#[pyfunction]
pub fn merge(
    base: File,
    ours: File,
    theirs: File,
    output: Option<PathBuf>,
    keywords: Keywords<'_>,
) -> PyResult<(Vec<u8>, Vec<Conflict>, Problems)> {
    let [base, ours, theirs] = [base, ours, theirs].map(api::File::from);
    let (mut options, mut warnings) = (keywords.merging()?, Problems::default());
    let merge = keywords.workers()?.run(|| {
        let warn = &mut warnings.sink();
        options.profile =
            options.profile.or_else(|| Settings::profile_for_merging(ours.path.as_deref()?, warn));
        let original = ours.open()?.into_original()?;
        let merge = api::merge(&base, &original, &theirs, &options, warn)?;
        disk::store(&original, merge.bytes(), output.as_deref())?;
        Ok(merge)
    })?;
    let conflicts = merge.conflicts().iter().map(|conflict| {
        (conflict.to_string(), conflict.subject().map(str::to_owned), conflict.predicate().map(str::to_owned))
    });
    Ok((merge.bytes().to_vec(), conflicts.collect(), warnings))
}

/// The number of triples, the errors and the warnings.
#[pyfunction]
pub fn check(file: File, keywords: Keywords<'_>) -> PyResult<(u64, Problems, Problems)> {
    let reading = keywords.reading()?;
    let (mut errors, mut warnings) = (Problems::default(), Problems::default());
    let counts = keywords.workers()?.run(|| {
        api::check(api::File::from(file).open()?, &reading.parser()?, &Default::default(), |message| {
            match message.0.kind {
                Kind::Warning => warnings.add(message),
                _ => errors.add(message),
            }
        })
    })?;
    Ok((counts.triples, errors, warnings))
}

#[pyfunction]
pub fn diff(
    old: Vec<Source<'_>>,
    new: Vec<Source<'_>>,
    keywords: Keywords<'_>,
) -> PyResult<(Difference, Problems)> {
    let (reading, workers) = (keywords.reading()?, keywords.workers()?);
    let (parser, mut warnings) = (reading.parser().map_err(raised)?, Problems::default());
    let old = document(workers, old, &reading, &parser, api::File::load, &mut warnings)?;
    let new = document(workers, new, &reading, &parser, api::File::load, &mut warnings)?;
    Ok((Difference(workers.run(|| api::diff(old, new, &[], &parser, &mut drop))?), warnings))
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
