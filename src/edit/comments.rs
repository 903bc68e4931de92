//! What a comment is about, as far as its place and its text show.

use crate::source::{ItemId, Kind, Tree};

/// A longer row of comments is no remark on an element.
pub(super) const MOST_ON_A_LINE: usize = 8;

/// Whether a comment ends the line of what stands before it: no line break comes before it, and no
/// element follows on its line.
pub(super) fn ends_line(text: &str, tree: &Tree, comment: ItemId) -> bool {
    let before = &text[..tree.items[comment].span().start];
    if before.trim_end_matches([' ', '\t']).ends_with('\n') {
        return false;
    }
    let mut last = comment;
    for _ in 0..MOST_ON_A_LINE {
        let Some(next) = tree.next_sibling(last) else { return true };
        if text[tree.items[last].span().end..tree.items[next].span().start].contains('\n') {
            return true;
        }
        if tree.items[next].kind != Kind::Comment {
            return false;
        }
        last = next;
    }
    false
}

/// The text of a comment, without its delimiters and the white space at its ends.
pub(super) fn words<'a>(text: &'a str, tree: &Tree, comment: ItemId) -> &'a str {
    words_of(&text[tree.items[comment].span()])
}

fn words_of(markup: &str) -> &str {
    markup.strip_prefix("<!--").and_then(|rest| rest.strip_suffix("-->")).unwrap_or(markup).trim()
}

/// Whether it is a heading such as Protégé puts over each section, drawn with slashes.
pub(super) fn is_banner(text: &str, tree: &Tree, comment: ItemId) -> bool {
    looks_like_banner(&text[tree.items[comment].span()])
}

/// As [`is_banner`], for a comment with its delimiters.
pub(super) fn looks_like_banner(markup: &str) -> bool {
    words_of(markup).starts_with("//")
}
