//! How steps become elements, in a whole document and in new text for a file that exists.

use std::ops::Range;

use super::tag::{Breaking, StartTag, is_identifier};
use crate::graph::TermId;
use crate::rules::Step;

/// The place that elements are written for. It spells what depends on the prefixes, entities and
/// language that hold there, and on the habits of the text around it.
///
/// Each `depth` says how many of the printed elements are open around the one in question, and each `at` is
/// the index of its step.
pub(crate) trait Destination {
    /// A line on which a start tag goes on is some `levels` deeper than that tag.
    fn begin_line(&self, at: usize, depth: usize, levels: usize, out: &mut String);

    /// `step` began the line, `next` is the index of the step after it, and `depth` is that one's.
    fn end_line(&self, step: Step, next: usize, depth: usize, out: &mut String);

    fn name(&mut self, name: TermId, at: usize, out: &mut String);

    /// Writes the attributes of the element that the step at `opening` opens. Returns the index of the
    /// first step that is no attribute.
    fn attributes(&mut self, opening: usize, depth: usize, tag: &mut StartTag, out: &mut String) -> usize;

    /// Writes the text of a literal or a comment.
    fn text(&mut self, step: Step, out: &mut String);

    fn empty_tag_end(&self) -> &'static str;

    /// For a tag with these attributes.
    fn breaking(&self, attributes: &[Step]) -> Breaking;
}

/// Writes a range of the steps, one line in each round. It begins with an element or a comment.
pub(crate) fn print_elements(
    place: &mut impl Destination,
    steps: &[Step],
    range: Range<usize>,
    mut depth: usize,
    out: &mut String,
) {
    let mut tag = StartTag::default();
    let mut at = range.start;
    while at < range.end {
        let step = steps[at];
        at += 1;
        match step {
            Step::Open(name) => {
                at = start_tag(place, steps, at - 1, name, depth, &mut tag, out);
                // An element without children ends on the line of its start tag.
                match steps[at] {
                    Step::Close(_) => at += 1,
                    literal @ (Step::Text(_) | Step::Markup(_) | Step::Written(_)) => {
                        place.text(literal, out);
                        end_tag(place, name, at + 1, out);
                        at += 2;
                    }
                    _ => depth += 1,
                }
            }
            Step::Close(name) => {
                depth -= 1;
                place.begin_line(at - 1, depth, 0, out);
                end_tag(place, name, at - 1, out);
            }
            Step::Note(_) => {
                place.begin_line(at - 1, depth, 0, out);
                place.text(step, out);
            }
            // Attributes and literals are read with their start tag.
            _ => continue,
        }
        while let Some(&comment @ Step::Remark(_)) = steps.get(at) {
            out.push(' ');
            place.text(comment, out);
            at += 1;
        }
        place.end_line(step, at, depth, out);
    }
}

/// Returns the index of the step after the attributes.
#[inline]
fn start_tag(
    place: &mut impl Destination,
    steps: &[Step],
    opening: usize,
    name: TermId,
    depth: usize,
    tag: &mut StartTag,
    out: &mut String,
) -> usize {
    tag.begin(out);
    place.begin_line(opening, depth, 0, out);
    out.push('<');
    place.name(name, opening, out);
    let content = place.attributes(opening, depth, tag, out);
    out.push_str(if matches!(steps[content], Step::Close(_)) { place.empty_tag_end() } else { ">" });

    let is_identified = || match steps[opening + 1] {
        Step::Iri(key, ..) | Step::Fragment(key, _) | Step::Label(key, _) => is_identifier(key.name()),
        _ => false,
    };
    let breaking = place.breaking(&steps[opening + 1..content]);
    tag.fit(breaking, is_identified, out, |levels, out| place.begin_line(opening, depth, levels, out));
    content
}

#[inline]
fn end_tag(place: &mut impl Destination, name: TermId, at: usize, out: &mut String) {
    out.push_str("</");
    place.name(name, at, out);
    out.push('>');
}
