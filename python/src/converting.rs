//! Writing a graph.

use std::ffi::OsString;

use pyo3::prelude::*;

use crate::arguments::Convert;
use crate::commands::convert::Plan;
use crate::input::Reader;
use crate::message::Message;
use crate::problem::{Problem, Warnings};
use crate::source::{Loading, Source, shared};
use crate::work::{Workers, arguments};
use crate::{output, parallel};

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
    if arguments.stream {
        let bytes = stream(workers, &plan, sources, &mut warnings)?;
        return Ok((bytes, warnings));
    }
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

/// Writes while the files are read.
fn stream(
    workers: Workers<'_>,
    plan: &Plan<'_>,
    sources: Vec<Source<'_>>,
    warnings: &mut Warnings,
) -> PyResult<Vec<u8>> {
    let mut files = Vec::new();
    for source in sources {
        let Source::File(file) = source else {
            let message = Message::error("only files can be streamed, and this graph is in memory already");
            return Err(Problem::in_options(message.help("leave out --stream")).into());
        };
        files.push(file);
    }
    let mut bytes = Vec::new();
    let report = workers.run(|| {
        let parser = plan.parser.clone().with_threads(parallel::has_threads());
        let readers = files.into_iter().map(|mut file| Reader::new(file.open()?, file.parser(&parser)));
        let keep_warnings = |reader: &Reader| {
            let (name, own) = reader.warnings();
            warnings.add_about(name, own);
        };
        let write = |out: &mut dyn std::io::Write| plan.stream(readers, out, keep_warnings);
        if plan.path.is_some() { output::to(plan.path, plan.compression, write) } else { write(&mut bytes) }
    })?;
    warnings.add(report.warnings());
    Ok(bytes)
}
