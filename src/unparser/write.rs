//! Writing a graph as a whole document.

use std::io::Write;

use super::builder::Unparser;
use super::report::Report;
use super::run::{Purpose, Run, run};
use super::verify;
use crate::diagnostics::{Limits, ProblemKind, Warning, WriteError, quoted};
use crate::graph::Document;
use crate::parse::Parser;
use crate::print::Printer;

pub(crate) fn write_document(
    unparser: &Unparser,
    document: Document,
    mut writer: impl Write,
) -> Result<Report, WriteError> {
    let has_threads = document.has_threads;
    run(unparser, document.into_graph()?, Purpose::Write, |run| {
        print(unparser, run, has_threads, &mut writer)
    })
}

fn print(
    unparser: &Unparser,
    run: Run<'_>,
    has_threads: bool,
    writer: &mut impl Write,
) -> Result<Report, WriteError> {
    let Run { analysis, outcome, mut report, .. } = run;
    let printer = Printer::new(analysis, &outcome.derivation, "");
    let mut implied_base = "";
    if printer.implies_base() {
        implied_base = analysis.iris.base;
        report.warnings.push(base_is_implied(implied_base));
    }
    if !unparser.verifies {
        printer.print(has_threads, writer)?;
        return Ok(report);
    }
    let mut bytes = Vec::new();
    printer.print(has_threads, &mut bytes)?;
    let parser = Parser::new()
        .with_limits(Limits::none())
        .with_unchecked_base(implied_base)
        .with_syntax(unparser.syntax());
    verify::read_back(parser, &bytes, analysis.context.graph, &outcome.derivation, &mut report)?;
    writer.write_all(&bytes)?;
    writer.flush()?;
    Ok(report)
}

pub(super) fn base_is_implied(base: &str) -> Warning {
    let message = format!(
        "the profile leaves out xml:base, so the output means the same graph only with the base {}",
        quoted(base)
    );
    Warning::new(ProblemKind::ImpliedBase, message)
}
