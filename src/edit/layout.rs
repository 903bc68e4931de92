//! Lays a file out. It changes the white space between elements and inside tags, and nothing else.
//!
//! The rules are the printer's, so nothing changes in a file that the printer wrote.

use std::ops::Range;

use super::comments::ends_line;
use crate::model::vocab::rdf;
use crate::profile::Profile;
use crate::source::tag::{self, Attribute};
use crate::source::{Edit, ItemId, Kind, Text, Tree};
use crate::xml::chars;

/// Deeper elements get no further indentation, so that the result stays linear in the input.
/// The printer never goes this deep.
const DEEPEST: usize = 640;

/// The edits that lay out each block, in the order of the text.
pub(super) fn edits(text: &Text<'_>, tree: &Tree, profile: &Profile) -> Vec<Edit> {
    let mut layout = Layout {
        text,
        tree,
        unit: profile.indent_unit(),
        width: profile.width,
        margin: "",
        edits: Vec::new(),
        line: String::new(),
    };
    let mut previous_end = 0;
    for block in tree.blocks() {
        let span = tree.items[block].span();
        if span.is_empty() {
            continue;
        }
        // A block that begins on the last line of another has that one's margin.
        if previous_end == 0 || text[previous_end..span.start].contains('\n') {
            layout.margin = margin(text, span.start);
        }
        layout.block(block);
        previous_end = span.end;
    }
    layout.edits
}

/// The indentation of the line that this offset is on.
pub(super) fn margin(text: &str, at: usize) -> &str {
    let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..at];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The printer measures a tag before the file's encoding turns some characters into references. So a
/// reference counts as one character, unless it is one that the printer writes itself.
fn value_width(value: &str) -> usize {
    let mut width = value.chars().count();
    for name in tag::references(value) {
        if name.starts_with('#') && !matches!(name, "#x9" | "#xA" | "#xD") {
            width -= name.chars().count() + "&;".len() - 1;
        }
    }
    width
}

struct Layout<'a> {
    text: &'a Text<'a>,
    tree: &'a Tree,
    /// One level of indentation.
    unit: &'a str,
    width: usize,
    margin: &'a str,
    edits: Vec<Edit>,
    /// A buffer for the white space that one place should have.
    line: String,
}

/// An element whose children are being laid out.
struct Open {
    item: ItemId,
    /// Where its latest child ends, or its start tag.
    done: usize,
    /// Whether that child is a comment on a line of its own.
    is_after_comment_line: bool,
}

impl Layout<'_> {
    fn block(&mut self, block: ItemId) {
        let items = &self.tree.items;
        let root = self.tree.root(block);
        let (mut open, mut next): (Vec<Open>, _) = (Vec::new(), root);
        loop {
            let item = &items[next];
            if item.kind.is_element() {
                self.start_tag(next, open.len());
            }
            if item.kind.holds_elements() && !item.is_empty_tag() && !self.preserves_space(next) {
                open.push(Open { item: next, done: item.content().start, is_after_comment_line: false });
                next += 1;
            } else {
                self.end_tag(next);
                next = item.after as usize;
            }
            while let Some(parent) = open.pop_if(|parent| items[parent.item].after as usize == next) {
                self.close(&parent, open.len());
            }
            let depth = open.len();
            let Some(parent) = open.last_mut() else { return };
            self.begin_child(parent, next, depth);
        }
    }

    fn preserves_space(&self, item: ItemId) -> bool {
        let span = self.tree.items[item].start_tag();
        self.text[span.clone()].contains("xml:space")
            && tag::attributes(self.text, span).any(|own| own.name == "xml:space" && own.value == "preserve")
    }

    /// A child begins a line, unless it is a comment that ends one.
    fn begin_child(&mut self, parent: &mut Open, child: ItemId, depth: usize) {
        let (own, item) = (&self.tree.items[parent.item], &self.tree.items[child]);
        let gap = parent.done..item.span().start;
        let is_comment = item.kind == Kind::Comment;
        let is_trailing =
            is_comment && !parent.is_after_comment_line && ends_line(self.text, self.tree, child);
        if is_trailing {
            self.set(gap, " ");
        } else {
            let is_first = gap.start == own.content().start;
            self.break_line(gap, depth, own.kind == Kind::Rdf || !is_first);
        }
        (parent.done, parent.is_after_comment_line) = (item.span().end, is_comment && !is_trailing);
    }

    fn close(&mut self, open: &Open, depth: usize) {
        let item = &self.tree.items[open.item];
        if !item.content().is_empty() {
            self.break_line(open.done..item.content().end, depth, item.kind == Kind::Rdf);
        }
        self.end_tag(open.item);
    }

    /// Of the blank lines in the gap, one may stay.
    fn break_line(&mut self, gap: Range<usize>, depth: usize, keeps_blank_line: bool) {
        let has_blank_line = keeps_blank_line && self.text[gap.clone()].matches('\n').nth(1).is_some();
        let mut line = std::mem::take(&mut self.line);
        line.clear();
        line.extend([if has_blank_line { "\n\n" } else { "\n" }, self.margin]);
        line.extend(std::iter::repeat_n(self.unit, depth.min(DEEPEST)));
        self.set(gap, &line);
        self.line = line;
    }

    /// On one line if it fits, else one attribute a line. `rdf:RDF` always has one a line.
    fn start_tag(&mut self, item: ItemId, depth: usize) {
        let (text, span) = (self.text, self.tree.items[item].start_tag());
        let is_rdf = self.tree.items[item].kind == Kind::Rdf;
        let has_several = tag::attributes(text, span.clone()).nth(1).is_some();
        let is_broken = has_several && (is_rdf || self.width_on_one_line(item, depth) > self.width);
        for (index, attribute) in tag::attributes(text, span.clone()).enumerate() {
            if is_broken && !(index == 0 && !is_rdf && self.is_identifier(item, &attribute)) {
                self.break_line(attribute.gap.clone(), depth + 2, false);
            } else {
                self.set(attribute.gap.clone(), " ");
            }
            self.set_exactly(attribute.equals(), "=");
        }
        self.set(tag::closing_gap(text, span), "");
    }

    fn width_on_one_line(&self, item: ItemId, depth: usize) -> usize {
        let (text, item) = (self.text, &self.tree.items[item]);
        let indentation = self.margin.len() + depth.min(DEEPEST) * self.unit.len();
        let name = text[tag::name(text, item.start_tag())].chars().count();
        let width = |own: Attribute<'_>| own.name.chars().count() + value_width(own.value) + " =\"\"".len();
        let attributes: usize = tag::attributes(text, item.start_tag()).map(width).sum();
        indentation + name + attributes + if item.is_empty_tag() { "</>".len() } else { "<>".len() }
    }

    /// Such an attribute stays beside the element's name, if it comes first.
    fn is_identifier(&self, item: ItemId, attribute: &Attribute<'_>) -> bool {
        let (prefix, local) = attribute.parts();
        let names_node = matches!(
            local,
            "about"
                | "ID"
                | "nodeID"
                | "resource"
                | "bagID"
                | "aboutEach"
                | "annotation"
                | "annotationNodeID"
        );
        names_node && (prefix.is_empty() || self.tree.namespace(item, prefix) == Some(rdf::NS))
    }

    fn end_tag(&mut self, item: ItemId) {
        let span = self.tree.items[item].end_tag();
        if !span.is_empty() {
            self.set(tag::closing_gap(self.text, span), "");
        }
    }

    /// Between elements, a reference or a CDATA section can stand for white space. Then all stays.
    fn set(&mut self, gap: Range<usize>, space: &str) {
        if chars::is_blank(&self.text[gap.clone()]) {
            self.set_exactly(gap, space);
        }
    }

    fn set_exactly(&mut self, range: Range<usize>, text: &str) {
        if self.text[range.clone()] != *text {
            self.edits.push(Edit::replace(range, text));
        }
    }
}
