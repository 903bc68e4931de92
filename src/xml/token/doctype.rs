//! Where a DOCTYPE ends.

use super::{Construct, Damage, EndOfText, Ending, Lexed, Token, conflict};
use crate::xml::chars;

const ENDS_IN_DOCTYPE: EndOfText = EndOfText(Some(Construct::Doctype));

/// The DOCTYPE that `text` begins with. If it lacks its end, it stops before the first element.
pub(super) fn token<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    // If the end was missed once, then a comment, an instruction or a literal hid it.
    let may_skip = !ending.never_closed.contains(&Construct::Doctype);
    let mut is_in_subset = false;
    let mut at = 1;
    loop {
        at += text[at..].find(['"', '\'', '[', ']', '<', '>']).ok_or(ENDS_IN_DOCTYPE)?;
        let rest = &text[at..];
        let may_be_cut_marker = rest.len() <= conflict::MARKER_LENGTH && !ending.is_whole;
        at += match rest.as_bytes() {
            [b'>', ..] if !is_in_subset => return Ok((Token::Doctype, at + 1)),
            [b'<', ..] if may_be_cut_marker => return Err(ENDS_IN_DOCTYPE),
            [b'<', b'!', b'-', b'-', ..] if may_skip => delimited_length(rest, "<!--", "-->")?,
            [b'<', b'?', ..] if may_skip => delimited_length(rest, "<?", "?>")?,
            [b'<', ..] if begins_content(rest) => return Damage::UnendedDoctype.of_length(at),
            [b'"' | b'\'', ..] if may_skip => literal_length(rest)?,
            [bracket @ (b'[' | b']'), ..] => {
                is_in_subset = *bracket == b'[';
                1
            }
            _ => 1,
        };
    }
}

/// The length of `text` from its `opening` to the end of the first `closing`.
fn delimited_length(text: &str, opening: &str, closing: &str) -> Result<usize, EndOfText> {
    let inside = text[opening.len()..].find(closing).ok_or(ENDS_IN_DOCTYPE)?;
    Ok(opening.len() + inside + closing.len())
}

/// The length of the literal that `text` begins with, or 1 if its quote lacks its partner.
fn literal_length(text: &str) -> Result<usize, EndOfText> {
    let quote = &text[..1];
    let length = delimited_length(text, quote, quote)?;
    let (literal, after) = text.split_at(length);
    let next = after.chars().next().ok_or(ENDS_IN_DOCTYPE)?;
    let second_quote_closes = chars::is_space(next) || matches!(next, '>' | '[');
    let second_quote_opens = literal[..length - 1].ends_with('=') || matches!(next, '&' | '#');
    let lacks_partner = !second_quote_closes && (second_quote_opens || literal.contains("<!"));
    Ok(if lacks_partner { 1 } else { length })
}

/// Whether this `<` begins an element, a conflict marker or a second DOCTYPE.
fn begins_content(markup: &str) -> bool {
    markup[1..].starts_with(chars::is_name_start)
        || conflict::is_opening(markup)
        || markup.get(..9).is_some_and(|opening| opening.eq_ignore_ascii_case("<!DOCTYPE"))
}
