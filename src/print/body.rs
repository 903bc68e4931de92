//! The inside of `rdf:RDF` in a document of our own, as the place that elements are written for.

use super::elements::{Destination, print_elements};
use super::printer::Printer;
use super::survey::Portion;
use super::tag::{Breaking, StartTag};
use crate::graph::TermId;
use crate::rules::Step;
use crate::xml::escape;

impl Printer<'_> {
    pub(super) fn portion(&self, portion: &Portion, out: &mut String) {
        print_elements(&mut &*self, &self.derivation.steps, portion.steps.clone(), portion.depth, out);
    }
}

/// Portions are printed side by side, so they share the printer.
impl Destination for &Printer<'_> {
    #[inline]
    fn begin_line(&self, _: usize, depth: usize, levels: usize, out: &mut String) {
        self.indent(depth + levels + 1, out);
    }

    #[inline]
    fn end_line(&self, step: Step, next: usize, depth: usize, out: &mut String) {
        out.push('\n');
        let has_gap = match step {
            Step::Note(index) if self.is_set_off(index) => true,
            // A comment stays with the node that follows it.
            Step::Note(_) if next < self.derivation.steps.len() => false,
            _ => depth == 0 && self.analysis.context.profile.has_blank_lines,
        };
        if has_gap {
            out.push('\n');
        }
    }

    #[inline]
    fn name(&mut self, name: TermId, _: usize, out: &mut String) {
        if let Some((namespace, local)) = self.analysis.names.get(name) {
            if !namespace.is_default {
                out.push_str(&namespace.prefix);
                out.push(':');
            }
            out.push_str(local);
        }
    }

    #[inline]
    fn attributes(&mut self, opening: usize, depth: usize, tag: &mut StartTag, out: &mut String) -> usize {
        let steps = &self.derivation.steps;
        let mut at = opening + 1;
        while self.attribute(steps[at], tag, out) {
            at += 1;
        }
        if depth == 0 {
            if self.namespaces.has_any_on_nodes() {
                self.declare(&self.namespaces.on_node(self.analysis, steps, opening), tag, out);
            }
            self.announce_late(&steps[opening..], tag, out);
        }
        at
    }

    #[inline]
    fn text(&mut self, step: Step, out: &mut String) {
        match step {
            Step::Text(literal) => self.literal(literal, escape::text, out),
            Step::Markup(literal) => out.push_str(self.analysis.context.graph.text(literal)),
            Step::Written(index) | Step::Note(index) | Step::Remark(index) => {
                out.push_str(self.mark_text(index))
            }
            _ => {}
        }
    }

    #[inline]
    fn empty_tag_end(&self) -> &'static str {
        "/>"
    }

    #[inline]
    fn breaking(&self, _: &[Step]) -> Breaking {
        Breaking::Beyond(self.analysis.context.profile.width)
    }
}
