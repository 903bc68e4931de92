//! Writing a graph.

use std::ffi::OsString;

use pyo3::prelude::*;

use crate::arguments::Convert;
use crate::commands::convert::Plan;
use crate::output;
use crate::problem::{Problem, Warnings};
use crate::source::{Loading, Source, shared};
use crate::work::arguments;

/// Writes to the file that the flags name. Without one, it returns the bytes.
#[pyfunction]
pub fn convert(
    py: Python<'_>,
    sources: Vec<Source<'_>>,
    flags: Vec<OsString>,
) -> PyResult<(Vec<u8>, Warnings)> {
    let (arguments, workers) = arguments::<Convert>(py, flags)?;
    let plan = Plan::new(&arguments).map_err(Problem::in_options)?;
    let mut warnings = Warnings::default();
    warnings.add(arguments.writing.warnings());
    let loading = Loading { reading: arguments.reading.clone(), loss: arguments.loss };
    let document = loading.document(workers, sources, &plan.parser, &mut warnings)?;

    let mut bytes = Vec::new();
    let report = workers.run(|| {
        let write = |out: &mut dyn std::io::Write| {
            Ok(plan.unparser.write_document_as(plan.format, shared(document), out)?)
        };
        if plan.path.is_some() { output::to(plan.path, plan.compression, write) } else { write(&mut bytes) }
    })?;
    warnings.add(report.warnings());
    Ok((bytes, warnings))
}
