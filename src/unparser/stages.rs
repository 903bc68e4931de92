//! The stages one by one, for this project's benchmark. No promise covers this.

use crate::analysis::{Analysis, Log};
use crate::graph::Document;
use crate::print::Printer;
use crate::rules;
use crate::unparser::{Purpose, Unparser};

impl Unparser {
    /// Writes the document to nowhere, and calls `lap` with each stage's name as it ends.
    #[doc(hidden)]
    pub fn __run_stages(&self, document: Document, lap: &mut dyn FnMut(&'static str)) -> Option<()> {
        let (has_threads, graph) = (document.has_threads, document.into_graph().ok()?);
        lap("order");
        let ((_, options), mut log) = (self.options(&graph, Purpose::Write), Log::default());
        let analysis = Analysis::new(&graph, &options, &mut log).ok()?;
        lap("analyse");
        let outcome = rules::derive(&analysis, &mut log);
        lap("rules");
        Printer::new(&analysis, &outcome.derivation, "").print(has_threads, &mut std::io::sink()).ok()?;
        lap("print");
        Some(())
    }
}
