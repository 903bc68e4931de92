//! Lays a file out. It changes the white space between elements and inside tags, and nothing else.
//!
//! The rules are the printer's, so nothing changes in a file that the printer wrote.

use std::ops::Range;

use crate::edit::comments;
use crate::edit::edits::Edits;
use crate::edit::file::File;
use crate::print::{self, Breaking};
use crate::profile::{Profile, WIDEST_INDENT};
use crate::source::tag::{self, Attribute};
use crate::source::{Kind, Locator, Passage, Piece, PieceKind, margin};
use crate::util::bytes::is_same;
use crate::xml::chars;

/// Deeper elements get no further indentation, so that the result stays linear in the input.
/// The printer never goes this deep.
const DEEPEST: usize = 640;

/// All that a layout depends on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style<'a> {
    /// One level of indentation.
    unit: &'a str,
    pub width: usize,
}

impl<'a> Style<'a> {
    pub fn of_profile(profile: &Profile) -> Self {
        Self { unit: profile.indent_unit(), width: profile.width }
    }

    /// The style that a file was laid out in, if it was. What it does not show is as `usual`.
    pub fn shown_by(file: &'a File<'_>, usual: Self) -> Self {
        let unit = shown_unit(file).filter(|unit| unit.len() <= WIDEST_INDENT);
        Self { unit: unit.unwrap_or(usual.unit), width: shown_width(file, usual.width) }
    }
}

/// The first child shows it, or else the last attribute of an `rdf:RDF` that has none.
fn shown_unit<'a>(file: &'a File<'_>) -> Option<&'a str> {
    let File { text, tree, .. } = file;
    let root = tree.root(tree.blocks().next()?);
    let outer = margin(text, tree.items[root].span().start);
    let inset = |at: usize| text.indentation(at)?.strip_prefix(outer);
    tree.children(root).find_map(|child| inset(tree.items[child].span().start)).or_else(|| {
        let levels = inset(tag::attributes(text, tree.items[root].start_tag()).last()?.name_start())?;
        Some(&levels[..levels.len() / Breaking::Root.levels()])
    })
}

/// It lies between the widest tag that is whole and the narrowest that is broken.
fn shown_width(file: &File<'_>, usual: usize) -> usize {
    /// People choose widths such as 80 and 120.
    const ROUND: usize = 20;
    let (mut least, mut most) = (0, usize::MAX);
    for item in file.tree.items.iter().filter(|item| item.kind == Kind::Node || item.kind.is_property()) {
        let tag = &file.text[item.start_tag()];
        let indentation = file.text.indentation(item.span().start).map_or(0, str::len);
        if indentation + tag.len() <= least && !tag.contains('\n') {
            continue;
        }
        let Some(second) = tag::attributes(tag, 0..tag.len()).nth(1) else { continue };
        let width = indentation + width_on_one_line(tag);
        if tag[second.gap].contains('\n') {
            most = most.min(width - 1);
        } else {
            least = least.max(width);
        }
    }
    if (least..=most).contains(&usual) || most < least {
        usual
    } else if most == usize::MAX {
        // A file that has only wide tags may be one whose author never breaks any.
        most
    } else {
        least.next_multiple_of(ROUND).min(most)
    }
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

fn width_on_one_line(tag: &str) -> usize {
    let name = tag[tag::name(tag, 0..tag.len())].chars().count();
    let width = |own: Attribute<'_>| own.name.chars().count() + value_width(own.value) + " =\"\"".len();
    let attributes: usize = tag::attributes(tag, 0..tag.len()).map(width).sum();
    let brackets = if tag.ends_with("/>") { "</>".len() } else { "<>".len() };
    name + attributes + brackets
}

/// Takes the pieces of a file as they are read, and keeps only the edits.
pub(super) struct Layout<'a> {
    text: Passage<'a>,
    /// The pieces from the latest start tag on. What follows them may have a bearing on their layout.
    waiting: Vec<Piece>,
    spacer: Spacer<'a>,
}

impl<'a> Layout<'a> {
    pub fn new(input: &'a [u8], style: Style<'a>, edits: Edits) -> Self {
        let (text, locator) = Passage::new(input);
        let spacer = Spacer {
            input,
            locator,
            edits,
            style,
            margin: String::new(),
            line: String::new(),
            done: 0,
            previous: Previous::Other,
            depth: 0,
            untouched_depth: 0,
            is_in_rdf_element: false,
        };
        Self { text, waiting: Vec::new(), spacer }
    }

    pub fn add(&mut self, pieces: &[Piece]) {
        let ready = pieces.iter().rposition(Piece::is_start).map(|last| self.waiting.len() + last);
        self.waiting.extend_from_slice(pieces);
        self.lay_out(ready.unwrap_or(0));
    }

    pub fn has_edits(&self) -> bool {
        !self.spacer.edits.is_empty()
    }

    pub fn finish(mut self) -> Edits {
        self.lay_out(self.waiting.len());
        self.spacer.edits
    }

    /// Lays out the first of the waiting pieces.
    fn lay_out(&mut self, count: usize) {
        let Some(last) = self.waiting.last() else { return };
        self.text.cover(self.spacer.done..last.span.end, &mut self.spacer.locator);
        for (index, piece) in self.waiting[..count].iter().enumerate() {
            self.spacer.piece(&self.text, piece, &self.waiting[index + 1..]);
        }
        self.waiting.drain(..count);
    }
}

/// Sets the white space before each piece, and inside it.
struct Spacer<'a> {
    input: &'a [u8],
    locator: Locator<'a>,
    edits: Edits,
    style: Style<'a>,
    /// The indentation of the line on which the RDF begins.
    margin: String,
    /// A line end after a blank line, the margin, and the indentation of the deepest level so far.
    line: String,
    /// Where the latest piece ends.
    done: usize,
    previous: Previous,
    /// How many elements are open whose children are laid out.
    depth: usize,
    /// How many more are open inside those, with content that stays as it is.
    untouched_depth: usize,
    /// Whether the outermost open element is `rdf:RDF`.
    is_in_rdf_element: bool,
}

/// What the latest piece is to the next.
#[derive(Clone, Copy, PartialEq)]
enum Previous {
    /// The start tag of its parent.
    Parent,
    /// A comment on a line of its own.
    CommentLine,
    Other,
}

impl Spacer<'_> {
    /// `later` are the pieces that follow, at least up to the next start tag.
    fn piece(&mut self, text: &Passage<'_>, piece: &Piece, later: &[Piece]) {
        let gap = self.done..piece.span.start;
        self.previous = match piece.kind {
            _ if self.untouched_depth > 0 => self.untouched(text, piece),
            PieceKind::Start { is_rdf, has_rdf_attribute_first } => {
                if self.depth == 0 {
                    self.begin_block(text, gap, is_rdf);
                } else {
                    self.begin_line(text, gap);
                }
                self.start_tag(text, piece.span.clone(), is_rdf, has_rdf_attribute_first);
                if holds_elements(later) && !preserves_space(&text[piece.span.clone()]) {
                    self.depth += 1;
                } else {
                    self.untouched_depth = 1;
                }
                Previous::Parent
            }
            PieceKind::End { .. } => {
                self.close(text, gap);
                self.end_tag(text, piece.span.clone());
                Previous::Other
            }
            PieceKind::Comment
                if self.previous != Previous::CommentLine && ends_line(text, gap.clone(), piece, later) =>
            {
                self.set(text, gap, " ");
                Previous::Other
            }
            PieceKind::Comment => {
                self.begin_line(text, gap);
                Previous::CommentLine
            }
            PieceKind::Entity => {
                self.begin_line(text, gap);
                Previous::Other
            }
        };
        self.done = piece.span.end;
    }

    /// A piece of content that stays as it is, or the end tag after that.
    fn untouched(&mut self, text: &Passage<'_>, piece: &Piece) -> Previous {
        match piece.kind {
            PieceKind::Start { .. } => self.untouched_depth += 1,
            PieceKind::End { .. } => self.untouched_depth -= 1,
            PieceKind::Comment | PieceKind::Entity => {}
        }
        if self.untouched_depth == 0 {
            self.end_tag(text, piece.span.clone());
        }
        Previous::Other
    }

    /// A block that begins on the last line of another has that one's margin.
    fn begin_block(&mut self, text: &Passage<'_>, gap: Range<usize>, is_rdf: bool) {
        let before = &text[gap.clone()];
        if gap.start == 0 || before.contains('\n') {
            margin(before, before.len()).clone_into(&mut self.margin);
            self.line = format!("\n\n{}", self.margin);
        }
        self.is_in_rdf_element = is_rdf;
    }

    fn is_at_top_level(&self) -> bool {
        self.is_in_rdf_element && self.depth == 1
    }

    /// Before a child.
    fn begin_line(&mut self, text: &Passage<'_>, gap: Range<usize>) {
        self.break_line(text, gap, self.depth, self.is_at_top_level() || self.previous != Previous::Parent);
    }

    /// Before an end tag.
    fn close(&mut self, text: &Passage<'_>, gap: Range<usize>) {
        let keeps_blank_line = self.is_at_top_level();
        self.depth -= 1;
        if self.previous != Previous::Parent || !gap.is_empty() {
            self.break_line(text, gap, self.depth, keeps_blank_line);
        }
    }

    /// Of the blank lines in the gap, one may stay.
    fn break_line(&mut self, text: &Passage<'_>, gap: Range<usize>, depth: usize, keeps_blank_line: bool) {
        let end = "\n\n".len() + self.indentation(depth);
        while self.line.len() < end {
            self.line.push_str(self.style.unit);
        }
        let old = &text[gap.clone()];
        if *old == self.line[1..end] {
            return;
        }
        let has_blank_line = keeps_blank_line && old.bytes().filter(|&byte| byte == b'\n').nth(1).is_some();
        let line = std::mem::take(&mut self.line);
        self.set(text, gap, &line[usize::from(!has_blank_line)..end]);
        self.line = line;
    }

    fn indentation(&self, depth: usize) -> usize {
        self.margin.len() + depth.min(DEEPEST) * self.style.unit.len()
    }

    fn start_tag(&mut self, text: &Passage<'_>, span: Range<usize>, is_rdf: bool, has_rdf_first: bool) {
        let tag = &text[span.clone()];
        let in_text = |range: Range<usize>| span.start + range.start..span.start + range.end;
        let mut attributes = tag::attributes(tag, 0..tag.len());
        if let Some(first) = attributes.next() {
            let second = attributes.next();
            let breaking = if is_rdf { Breaking::Root } else { Breaking::Beyond(self.style.width) };
            let first_break = breaking.first_break(
                second.is_some(),
                |width| self.indentation(self.depth) + width_on_one_line(tag) > width,
                || is_identifier(&first, has_rdf_first),
            );
            for (number, attribute) in std::iter::once(first).chain(second).chain(attributes).enumerate() {
                let gap = in_text(attribute.gap.clone());
                if first_break.is_some_and(|first| number >= first) {
                    self.break_line(text, gap, self.depth + breaking.levels(), false);
                } else {
                    self.set(text, gap, " ");
                }
                self.set_exactly(text, in_text(attribute.equals()), "=");
            }
        }
        self.set(text, in_text(tag::closing_gap(tag, 0..tag.len())), "");
    }

    fn end_tag(&mut self, text: &Passage<'_>, span: Range<usize>) {
        let tag = &text[span.clone()];
        if !tag.is_empty() {
            let gap = tag::closing_gap(tag, 0..tag.len());
            self.set(text, span.start + gap.start..span.start + gap.end, "");
        }
    }

    /// Between elements, a reference or a CDATA section can stand for white space. Then all stays.
    #[inline]
    fn set(&mut self, text: &Passage<'_>, gap: Range<usize>, space: &str) {
        let old = &text[gap.clone()];
        if !is_same(old, space) && chars::is_blank(old) {
            self.replace(text, gap, space);
        }
    }

    #[inline]
    fn set_exactly(&mut self, text: &Passage<'_>, range: Range<usize>, new: &str) {
        if !is_same(&text[range.clone()], new) {
            self.replace(text, range, new);
        }
    }

    fn replace(&mut self, text: &Passage<'_>, range: Range<usize>, new: &str) {
        let (range, bytes) = self.locator.locate(text, range, new);
        self.edits.replace(self.input, range, &bytes);
    }
}

/// Whether the element whose start tag these pieces follow holds elements.
fn holds_elements(later: &[Piece]) -> bool {
    let tells = |piece: &Piece| match piece.kind {
        PieceKind::Start { .. } => Some(true),
        PieceKind::End { holds_elements } => Some(holds_elements),
        PieceKind::Comment | PieceKind::Entity => None,
    };
    later.iter().find_map(tells).unwrap_or(false)
}

fn preserves_space(tag: &str) -> bool {
    tag.contains("xml:space")
        && tag::attributes(tag, 0..tag.len()).any(|own| own.name == "xml:space" && own.value == "preserve")
}

/// For a comment after this gap.
fn ends_line(text: &Passage<'_>, gap: Range<usize>, comment: &Piece, later: &[Piece]) -> bool {
    let siblings = later.iter().take_while(|next| !matches!(next.kind, PieceKind::End { .. }));
    let pairs = std::iter::once(comment).chain(later).zip(siblings);
    let later =
        pairs.map(|(last, next)| (&text[last.span.end..next.span.start], next.kind == PieceKind::Comment));
    comments::ends_line_between(&text[gap], later)
}

fn is_identifier(attribute: &Attribute<'_>, is_in_rdf_namespace: bool) -> bool {
    let (prefix, local) = attribute.parts();
    print::is_identifier(local) && !attribute.is_declaration() && (prefix.is_empty() || is_in_rdf_namespace)
}
