//! Writing a graph as a whole document.

use std::io::Write;

use super::builder::Unparser;
use super::report::Report;
use super::run::{Purpose, Run};
use super::verify;
use crate::diagnostics::{Limits, ProblemKind, Warning, WriteError, quoted};
use crate::graph::Document;
use crate::model::term::AsTriple;
use crate::parse::Parser;
use crate::print::Printer;

impl Unparser {
    /// Writes the triples. The writer needs no buffer of its own.
    ///
    /// # Errors
    /// Before the first byte if a triple cannot be written, and later if the writer fails.
    pub fn write(
        &self,
        triples: impl IntoIterator<Item: AsTriple>,
        writer: impl Write,
    ) -> Result<Report, WriteError> {
        let mut document = Document::new();
        document.add_graph(triples);
        self.write_document(document, writer)
    }

    /// Writes the triples to a string.
    ///
    /// # Errors
    /// If a triple cannot be written.
    pub fn to_string(&self, triples: impl IntoIterator<Item: AsTriple>) -> Result<String, WriteError> {
        let mut bytes = Vec::new();
        self.write(triples, &mut bytes)?;
        String::from_utf8(bytes).map_err(|error| WriteError::Internal(error.to_string()))
    }

    /// Writes a document's triples, with its prefixes and its base.
    ///
    /// # Errors
    /// As [`Unparser::write`].
    pub fn write_document(&self, document: Document, mut writer: impl Write) -> Result<Report, WriteError> {
        let has_threads = document.has_threads;
        self.run(document.into_graph()?, Purpose::Write, |run| self.print(run, has_threads, &mut writer))
    }

    fn print(&self, run: Run<'_>, has_threads: bool, writer: &mut impl Write) -> Result<Report, WriteError> {
        let Run { analysis, outcome, mut report, .. } = run;
        let printer = Printer::new(analysis, &outcome.derivation, "");
        let mut implied_base = "";
        if printer.implies_base() {
            implied_base = analysis.iris.base;
            report.warnings.push(base_is_implied(implied_base));
        }
        if !self.verifies {
            printer.print(has_threads, writer)?;
            return Ok(report);
        }
        let mut bytes = Vec::new();
        printer.print(has_threads, &mut bytes)?;
        let parser = Parser::new()
            .with_limits(Limits::none())
            .with_unchecked_base(implied_base)
            .with_syntax(self.syntax());
        verify::read_back(parser, &bytes, analysis.context.graph, &outcome.derivation, &mut report)?;
        writer.write_all(&bytes)?;
        writer.flush()?;
        Ok(report)
    }
}

pub(super) fn base_is_implied(base: &str) -> Warning {
    let message = format!(
        "the profile leaves out xml:base, so the output means the same graph only with the base {}",
        quoted(base)
    );
    Warning::new(ProblemKind::ImpliedBase, message)
}
