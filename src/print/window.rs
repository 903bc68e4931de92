//! One window of a stream. The first writes the head of the output, and the others make do with that.

use super::printer::Printer;
use super::survey;
use super::tag::StartTag;
use crate::analysis::{Head, Rdf12Use, Window};
use crate::graph::TermId;
use crate::rules::Step;
use crate::util::bytes::push_decimal;

impl Printer<'_> {
    #[inline]
    pub(super) fn window(&self) -> Option<&Window> {
        self.analysis.context.options.window.as_ref()
    }

    /// Begins the output with the first window's head, and says what that declares.
    pub fn begin_stream(&self, out: &mut String) -> Head {
        out.push_str(&self.head());
        let owned = |name: &str, text: &str| (name.to_owned(), text.to_owned());
        Head {
            base: if self.survey.uses_base { self.analysis.iris.base.to_owned() } else { String::new() },
            prefixes: self.namespaces.on_root.iter().map(|(prefix, iri)| owned(prefix, iri)).collect(),
            entities: self.analysis.entities.names.iter().map(|(text, name)| owned(name, text)).collect(),
            rdf12: self.survey.rdf12,
        }
    }

    /// Writes the content of `rdf:RDF`.
    pub fn nodes(&self, out: &mut String) {
        for portion in &self.survey.portions {
            self.portion(portion, out);
        }
    }

    /// A node that other windows may have brings its label. Any other gets one that has the window's number.
    pub(super) fn label_in_stream(&self, window: &Window, node: TermId, out: &mut String) {
        let graph = self.analysis.context.graph;
        if graph.keeps_label(node) {
            return out.push_str(graph.text(node));
        }
        out.push_str("_w");
        push_decimal(out, window.number);
        out.push('-');
        push_decimal(out, node.index() as u64);
    }

    /// Lets the top-level node that begins these steps announce RDF 1.2, where the head has not.
    #[inline]
    pub(super) fn announce_late(&self, steps: &[Step], tag: &mut StartTag, out: &mut String) {
        let Some(head) = self.analysis.context.head() else { return };
        if self.survey.rdf12.or(head.rdf12) == head.rdf12 {
            return;
        }
        let mut used = Rdf12Use::default();
        for &step in survey::element(steps) {
            survey::note_rdf12(step, &mut used);
        }
        self.announce(used, head.rdf12, tag, out);
    }
}
