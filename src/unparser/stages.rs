//! The stages one by one, for this project's benchmark. No promise covers this.

use super::builder::Unparser;
use crate::analysis::{Analysis, Log};
use crate::graph::Document;
use crate::print::Printer;
use crate::rules;

impl Unparser {
    /// Writes the document to nowhere, and calls `lap` with each stage's name as it ends.
    #[doc(hidden)]
    pub fn __run_stages(&self, document: Document, lap: &mut dyn FnMut(&'static str)) -> Option<()> {
        let has_threads = document.has_threads;
        let graph = document.into_graph().ok()?;
        lap("order");
        let (_, options) = self.options(&graph, false);
        let mut log = Log::default();
        let analysis = Analysis::new(&graph, &options, &mut log).ok()?;
        lap("analyse");
        let outcome = rules::derive(&analysis, &mut log);
        lap("rules");
        Printer::new(&analysis, &outcome.derivation, "").print(has_threads, &mut std::io::sink()).ok()?;
        lap("print");
        Some(())
    }
}
