//! Writing a graph as a whole document.

use std::io::Write;

use super::builder::Unparser;
use super::run::{Purpose, Report, Run, run};
use crate::compare::{unreadable, verify};
use crate::diagnostics::{Limits, ProblemKind, Warning, WriteError, quoted};
use crate::graph::{Document, Graph, Labels, TermId};
use crate::parse::Parser;
use crate::print::Printer;
use crate::rules::{Derivation, Step};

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
    read_back(parser, &bytes, analysis.context.graph, &outcome.derivation, &mut report)?;
    writer.write_all(&bytes)?;
    writer.flush()?;
    Ok(report)
}

/// The graph of `bytes`, which were printed from `derivation`. It is [verified](verify) to be `graph`.
pub(crate) fn read_back(
    parser: Parser,
    bytes: &[u8],
    graph: &Graph,
    derivation: &Derivation,
    report: &mut Report,
) -> Result<Graph, WriteError> {
    let mut document = Document::new();
    parser.for_slice(bytes).read_into(&mut document).map_err(unreadable)?;
    let again = document.into_graph()?;
    let labels = || {
        let node = |step: &Step| if let Step::Label(_, node) = *step { Some(node) } else { None };
        let mut labelled: Vec<TermId> = derivation.steps.iter().filter_map(node).collect();
        labelled.sort_unstable();
        labelled.dedup();
        let labels = Labels::new(graph, labelled.clone());
        move |node| labelled.binary_search(&node).is_ok().then(|| labels.get(node))
    };
    report.warnings.extend(verify(graph, &again, labels)?);
    Ok(again)
}

pub(super) fn base_is_implied(base: &str) -> Warning {
    let message = format!(
        "the profile leaves out xml:base, so the output means the same graph only with the base {}",
        quoted(base)
    );
    Warning::new(ProblemKind::ImpliedBase, message)
}
