//! Changing a file. Each function returns the new bytes, and also stores them if the file is on disk.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use rdf_unparse::oxrdf::LiteralRef;
use rdf_unparse::{Document, FormatError, Report, SourceTree};

use crate::arguments::{Fmt, Merge, Update};
use crate::commands::{merge::merger, update::explained};
use crate::config::{self, Settings};
use crate::message::{self, Message};
use crate::output::{self, Original};
use crate::parallel;
use crate::problem::{Problem, Warnings};
use crate::source::{File, Loading, Source, shared};
use crate::work::arguments;

/// The new bytes, and whether they differ from the old.
type Edit = (Vec<u8>, bool);

/// The sentence, and the IRIs of the subject and the predicate.
type Conflict = (String, Option<String>, Option<String>);

/// The file to change, as it was read.
struct Target {
    name: String,
    path: Option<PathBuf>,
    original: Original,
    is_on_disk: bool,
}

impl Target {
    fn read(mut file: File, must_be_rdfxml: bool) -> message::Result<Self> {
        let on_disk = file.on_disk();
        let source = file.open()?;
        if must_be_rdfxml && source.is_other_syntax() {
            return Err(source.refusal());
        }
        let original = Original::read(on_disk.as_deref().unwrap_or(Path::new("")), source)?;
        Ok(Self { name: file.name, path: file.path, original, is_on_disk: on_disk.is_some() })
    }

    /// Stores the new bytes in `output` if there is one, and else in the file.
    fn finish(&self, new: Vec<u8>, output: Option<&Path>, only_checks: bool) -> message::Result<Edit> {
        let is_changed = new != self.original.content();
        if let Some(output) = output {
            output::to_named(output, &new)?;
        } else if is_changed && self.is_on_disk && !only_checks {
            self.original.replace(&new).map_err(|message| message.in_file(&self.name))?;
        }
        Ok((new, is_changed))
    }
}

#[pyfunction]
pub fn format(py: Python<'_>, file: File, flags: Vec<OsString>) -> PyResult<(Edit, Warnings)> {
    let (arguments, workers) = arguments::<Fmt>(py, flags)?;
    let path = file.path.as_deref().map(config::absolute);
    let settings_file = path.as_deref().and_then(Settings::find);
    let settings = Settings::load(settings_file.as_deref(), &arguments).map_err(Problem::in_options)?;
    let mut warnings = Warnings::default();
    warnings.add(arguments.writing.warnings().chain(settings.warnings.clone()));
    let is_excluded = path.is_some_and(|path| settings.excludes(&path));

    let edit = workers.run(|| {
        let target = Target::read(file, !is_excluded)?;
        let old = target.original.content();
        if is_excluded {
            return Ok((old.to_vec(), false));
        }
        let formatted = settings.unparser.format(arguments.tolerance.parser(), old);
        let (new, report) =
            formatted.map_err(|error| Message::from(error).in_file(&target.name).without_lossy_help())?;
        warnings.add_about(&target.name, report.warnings());
        target.finish(new, None, arguments.check)
    })?;
    Ok((edit, warnings))
}

/// `value` takes the text and the datatype of a literal, and gives a string that is the same for all that
/// the source of the graph takes for equal.
#[pyfunction]
pub fn update(
    py: Python<'_>,
    file: File,
    sources: Vec<Source<'_>>,
    value: Option<Py<PyAny>>,
    flags: Vec<OsString>,
) -> PyResult<(Edit, Warnings)> {
    let (arguments, workers) = arguments::<Update>(py, flags)?;
    let parser = arguments.reading.file_parser().map_err(Problem::in_options)?;
    let mut warnings = Warnings::default();
    let loading = Loading { reading: arguments.reading.clone(), loss: arguments.loss };
    let graph = loading.document(workers, sources, &loading.parser()?, &mut warnings)?;

    let edit = workers.run(|| -> PyResult<Edit> {
        let target = Target::read(file, true)?;
        let tree = SourceTree::parse_with_threads(parser, target.original.content(), parallel::has_threads());
        let mut tree = tree.map_err(|error| explained(error, &target.name))?;
        if let Some(path) = &target.path {
            tree = tree.with_path(path);
        }
        let updated = match value {
            Some(value) => update_by_value(&tree, shared(graph), &value)?,
            None => tree.update(shared(graph)),
        };
        let (new, report) = updated.map_err(|error| explained(error, &target.name))?;
        warnings.add_about(&target.name, report.warnings());
        Ok(target.finish(new, arguments.output.as_deref(), arguments.check)?)
    })?;
    Ok((edit, warnings))
}

/// The outer error is the first that `value` raised.
fn update_by_value(
    tree: &SourceTree<'_>,
    graph: Document,
    value: &Py<PyAny>,
) -> PyResult<Result<(Vec<u8>, Report), FormatError>> {
    let mut raised = None;
    let call = |literal: LiteralRef<'_>| -> PyResult<String> {
        Python::attach(|py| value.call1(py, (literal.value(), literal.datatype().as_str()))?.extract(py))
    };
    let updated = tree.update_by_value(graph, |literal| {
        call(literal).unwrap_or_else(|error| {
            raised.get_or_insert(error);
            literal.to_string()
        })
    });
    raised.map_or(Ok(updated), Err)
}

#[pyfunction]
pub fn merge(
    py: Python<'_>,
    mut base: File,
    ours: File,
    mut theirs: File,
    flags: Vec<OsString>,
) -> PyResult<(Vec<u8>, Vec<Conflict>, Warnings)> {
    let (arguments, workers) = arguments::<Merge>(py, flags)?;
    let mut warnings = Warnings::default();

    let (bytes, conflicts) = workers.run(|| -> Result<_, Problem> {
        let merger = merger(&arguments, ours.path.as_deref(), |warning| warnings.add([warning]));
        let merger = merger.map_err(Problem::in_options)?;
        let (base, theirs) = (base.open()?.into_bytes()?, theirs.open()?.into_bytes()?);
        let target = Target::read(ours, false)?;
        let merge = merger.merge(&base, target.original.content(), &theirs);
        warnings.add_about(&target.name, merge.warnings());
        let (bytes, _) = target.finish(merge.bytes().to_vec(), arguments.output.as_deref(), false)?;
        Ok((bytes, merge.conflicts().iter().map(conflict).collect()))
    })?;
    Ok((bytes, conflicts, warnings))
}

fn conflict(conflict: &rdf_unparse::Conflict) -> Conflict {
    (conflict.to_string(), conflict.subject().map(str::to_owned), conflict.predicate().map(str::to_owned))
}
