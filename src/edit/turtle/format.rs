//! Formatting a file, and keeping it laid out when it is edited.

use super::layout::Layout;
use super::rewrite::rewrite;
use super::{require_utf_8, turtle_parser};
use crate::edit::edits::{Edits, apply};
use crate::edit::error::FormatError;
use crate::edit::file::File;
use crate::parse::Parser;
use crate::profile::Profile;
use crate::source::feed::{evident_encoding, with_substitutes};
use crate::source::{Edit, Kind, outermost};
use crate::turtle::read::Lexer;
use crate::unparser::{Report, Structure, Unparser};

/// Of `parser`, the limits and strictness apply.
pub(crate) fn format_edits(
    unparser: &Unparser,
    parser: Parser,
    input: &[u8],
    has_threads: bool,
) -> Result<(Edits, Report), FormatError> {
    if unparser.structure == Structure::Rewrite {
        let (output, report) = rewrite(unparser, parser, input)?;
        return Ok((Edits::of_rewriting(input, output), report));
    }
    require_utf_8(input)?;
    let mut triples = turtle_parser(parser).with_threads(has_threads).for_slice(input);
    while let Some(result) = triples.next_with(|_| ()) {
        result?;
    }
    let edits = lay_out(input, &unparser.layout_profile());
    Ok((edits, Report { warnings: triples.warnings().to_vec(), ..Report::default() }))
}

pub(super) fn lay_out(input: &[u8], profile: &Profile) -> Edits {
    let mark = evident_encoding(input).1;
    let mut edits = Edits::of_turtle_layout(input);
    Layout::new(&text_of(&input[mark..]), profile.indent_unit(), profile.width).run(|gap, new| {
        edits.replace(input, mark + gap.start..mark + gap.end, new.as_bytes());
        true
    });
    edits
}

/// It reads only as far as the first difference.
fn is_laid_out(text: &str, profile: &Profile) -> bool {
    Layout::new(text, profile.indent_unit(), profile.width).run(|gap, new| &text[gap] == new)
}

pub(super) fn apply_keeping_layout(
    file: &File<'_>,
    edits: &[Edit],
    unparser: &Unparser,
) -> Result<Vec<u8>, FormatError> {
    let (edited, profile) = (apply(&file.text, edits)?, unparser.layout_profile());
    // Most edits leave the layout right, and an excerpt shows that without a pass over the whole file.
    if is_laid_out(&excerpt(file, edits), &profile) || !is_laid_out(&file.text, &profile) {
        return Ok(edited);
    }
    lay_out(&edited, &profile).output_bytes(&edited)
}

/// The edited text, from the last statement before the edits to the first one after them.
fn excerpt(file: &File<'_>, edits: &[Edit]) -> String {
    let File { text, tree, .. } = file;
    let Some((first, last)) = edits.first().zip(outermost(edits).last()) else { return String::new() };
    let statements = || {
        tree.children(0)
            .map(|top| &tree.items[top])
            .filter(|top| top.kind == Kind::Node)
            .map(|top| top.span())
    };
    let mut done =
        statements().take_while(|top| top.end < first.range.start).last().map_or(0, |top| top.start);
    let end = statements().find(|top| top.start > last.range.end).map(|top| top.end);
    let mut excerpt = String::new();
    for edit in outermost(edits) {
        excerpt.extend([&text[done..edit.range.start], &edit.text]);
        done = edit.range.end;
    }
    excerpt + &end.map_or(text[done..].to_owned(), |end| format!("{}\n", &text[done..end]))
}

/// Whether two files have the same tokens and comments, and so say the same.
pub(in crate::edit) fn has_same_tokens(old: &[u8], new: &[u8]) -> bool {
    fn tokens(text: &str) -> impl Iterator<Item = &str> {
        let text = text.trim_start_matches('\u{FEFF}');
        Lexer::new(text, 0).map(|token| &text[token.span()])
    }
    tokens(&text_of(old)).eq(tokens(&text_of(new)))
}

/// It has the offsets of the bytes, even if a comment is not UTF-8.
fn text_of(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| with_substitutes(bytes, |_| ()).into(), Into::into)
}
