//! Writing the windows of a stream, one after another, as one document.

use super::builder::Unparser;
use super::repair::Repairs;
use super::run;
use super::run::Report;
use super::run::{Purpose, fold_relative_base, run_rounds};
use super::write::base_is_implied;
use crate::analysis::{Analysis, Options};
use crate::diagnostics::{Warning, WriteError};
use crate::graph::{Document, Graph, Triple};
use crate::model::term::Mark;
use crate::print::Printer;
use crate::rules::{Derivation, Step};

/// Runs the pre-pass, the rules and the printer on each window, and keeps what the next has to know.
#[derive(Debug, Default)]
pub(crate) struct WindowWriter {
    /// `None` before the first window.
    options: Option<Options>,
    repairs: Repairs,
    /// The warnings that the first window gives for the whole output.
    warnings: Vec<Warning>,
    /// The text that ends the output.
    tail: String,
}

impl WindowWriter {
    /// Adds the text of the next window to `out`.
    pub fn write(
        &mut self,
        unparser: &Unparser,
        window: Document,
        out: &mut String,
    ) -> Result<(), WriteError> {
        let (mut graph, as_given) = window.into_graph_and_triples()?;
        keep_order(&mut graph, &as_given);
        fold_relative_base(&mut graph, false);
        let options = self.options.get_or_insert_with(|| Options {
            window: Some(Default::default()),
            ..unparser.options(&graph, false).1
        });
        run::imply_parse_types(&mut graph, &options.profile);

        let mut new_head = None;
        let ids = run_rounds(
            unparser,
            graph,
            options,
            Purpose::Write,
            &mut self.repairs,
            |analysis, outcome, _, _| {
                let printer = Printer::new(analysis, &outcome.derivation, "");
                if analysis.context.head().is_none() {
                    new_head = Some(printer.begin_stream(out));
                    self.tail = printer.tail();
                    self.warnings = options.profile.warnings.sorted();
                    self.warnings.extend(printer.implies_base().then(|| base_is_implied(analysis.iris.base)));
                }
                printer.nodes(out);
                Ok::<_, WriteError>(ids(analysis, &outcome.derivation))
            },
        )?;

        let window = options.window.get_or_insert_default();
        window.number += 1;
        window.head = window.head.take().or(new_head);
        for id in ids {
            window.spent_ids.insert(&id);
        }
        Ok(())
    }

    /// Adds the text after the last window to `out`.
    pub fn finish(self, out: &mut String) -> Report {
        out.push_str(&self.tail);
        Report { warnings: [self.repairs.warnings(), self.warnings].concat(), ..Report::default() }
    }
}

/// Keeps the subjects in the order in which they came, by giving each a section of its own.
fn keep_order(graph: &mut Graph, as_given: &[Triple]) {
    let runs = as_given.chunk_by(|a, b| a.subject == b.subject);
    graph.marks.extend(runs.zip(0..).map(|(run, section)| Mark::Section(run[0].subject, section)));
}

/// The values of `rdf:ID` that the derivation has.
fn ids(analysis: &Analysis<'_>, derivation: &Derivation) -> Vec<String> {
    let id =
        |step: &Step| if let Step::Fragment(_, iri) = *step { analysis.iris.fragment(iri) } else { None };
    derivation.steps.iter().filter_map(id).map(str::to_owned).collect()
}
