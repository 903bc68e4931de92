//! The elements inside `rdf:RDF`.

use super::printer::Printer;
use super::survey::Piece;
use super::tag::StartTag;
use crate::graph::TermId;
use crate::rules::Step;
use crate::xml::escape;

/// How far the printing of a piece has come.
struct Cursor {
    /// The next step.
    at: usize,
    /// How many elements are open inside `rdf:RDF`.
    depth: usize,
}

impl Printer<'_> {
    /// Writes a piece, one line in each round.
    pub(super) fn piece(&self, piece: &Piece, out: &mut String) {
        let steps = &self.derivation.steps;
        let mut tag = StartTag::default();
        let mut cursor = Cursor { at: piece.steps.start, depth: piece.depth };
        while cursor.at < piece.steps.end {
            let step = steps[cursor.at];
            cursor.at += 1;
            match step {
                Step::Open(name) => {
                    self.start_tag(name, &mut cursor, &mut tag, out);
                    self.inline_content(name, &mut cursor, out);
                }
                Step::Close(name) => {
                    self.indent(cursor.depth, out);
                    self.end_tag(name, out);
                    cursor.depth -= 1;
                }
                Step::Note(index) => {
                    self.indent(cursor.depth + 1, out);
                    out.push_str(self.mark_text(index));
                }
                // Attributes and text are read with their start tag.
                _ => continue,
            }
            while let Some(&Step::Remark(index)) = steps.get(cursor.at) {
                out.extend([" ", self.mark_text(index)]);
                cursor.at += 1;
            }
            out.push('\n');
            let has_gap = match step {
                Step::Note(index) if self.is_set_off(index) => true,
                // A comment stays with the node that follows it.
                Step::Note(_) if cursor.at < steps.len() => false,
                _ => cursor.depth == 0 && self.analysis.context.profile.has_blank_lines,
            };
            if has_gap {
                out.push('\n');
            }
        }
    }

    /// Writes the start tag of the element that was just opened, and moves past its attributes.
    #[inline]
    fn start_tag(&self, name: TermId, cursor: &mut Cursor, tag: &mut StartTag, out: &mut String) {
        let (steps, profile) = (&self.derivation.steps, self.analysis.context.profile);
        let opening = cursor.at - 1;
        tag.begin(out);
        self.indent(cursor.depth + 1, out);
        out.push('<');
        self.element_name(name, out);
        while self.attribute(steps[cursor.at], tag, out) {
            cursor.at += 1;
        }
        if cursor.depth == 0 {
            if self.namespaces.has_any_on_nodes() {
                self.declare(&self.namespaces.on_node(self.analysis, steps, opening), tag, out);
            }
            self.announce_late(&steps[opening..], tag, out);
        }
        let is_empty = matches!(steps[cursor.at], Step::Close(_));
        out.push_str(if is_empty { "/>" } else { ">" });
        tag.fit(profile.width, out, |out| self.indent(cursor.depth + 3, out));
    }

    /// Ends the element on the line of its start tag, unless it has children.
    #[inline]
    fn inline_content(&self, name: TermId, cursor: &mut Cursor, out: &mut String) {
        match self.derivation.steps[cursor.at] {
            Step::Close(_) => cursor.at += 1,
            Step::Text(literal) => {
                self.literal(literal, escape::text, out);
                self.end_tag(name, out);
                cursor.at += 2;
            }
            Step::Markup(literal) => {
                out.push_str(self.analysis.context.graph.text(literal));
                self.end_tag(name, out);
                cursor.at += 2;
            }
            Step::Written(index) => {
                out.push_str(self.mark_text(index));
                self.end_tag(name, out);
                cursor.at += 2;
            }
            _ => cursor.depth += 1,
        }
    }

    #[inline]
    fn element_name(&self, name: TermId, out: &mut String) {
        if let Some((namespace, local)) = self.analysis.names.get(name) {
            if !namespace.is_default {
                out.push_str(&namespace.prefix);
                out.push(':');
            }
            out.push_str(local);
        }
    }

    #[inline]
    fn end_tag(&self, name: TermId, out: &mut String) {
        out.push_str("</");
        self.element_name(name, out);
        out.push('>');
    }
}
