//! Where a DOCTYPE ends.

use super::{Construct, Cut, Damage, Ending, Starved, Token, conflict};
use crate::xml::chars;

/// The DOCTYPE that `text` begins with. If it lacks its end, it stops before the first element.
pub(super) fn token<'a>(text: &'a str, ending: Ending<'_>) -> Cut<'a> {
    let starved = || Starved(Some(Construct::Doctype));
    let may_skip = !ending.never_closed.contains(&Construct::Doctype);
    let (mut at, mut is_in_subset) = (1, false);
    loop {
        at += text[at..].find(['"', '\'', '[', ']', '<', '>']).ok_or_else(starved)?;
        let rest = &text[at..];
        let through = |opening: usize, closing: &str| {
            rest[opening..].find(closing).map(|length| opening + length + closing.len()).ok_or_else(starved)
        };
        at += match rest.as_bytes() {
            [b'>', ..] if !is_in_subset => return Ok((Token::Doctype, at + 1)),
            [b'<', ..] if rest.len() <= conflict::MARKER_LENGTH && !ending.is_whole => return Err(starved()),
            [b'<', b'!', b'-', b'-', ..] if may_skip => through(4, "-->")?,
            [b'<', b'?', ..] if may_skip => through(2, "?>")?,
            [b'<', ..] if begins_content(rest) => return Damage::UnendedDoctype.of_length(at),
            [b'"' | b'\'', ..] if may_skip => {
                let length = through(1, &rest[..1])?;
                // An "=" and a quote begin a value. Then this quote lacks its partner.
                let is_opening = rest[..length - 1].ends_with('=') || rest[length..].starts_with(['&', '#']);
                let next = rest[length..].chars().next().ok_or_else(starved)?;
                let is_closing = chars::is_space(next) || matches!(next, '>' | '[');
                if is_closing || !(is_opening || rest[..length].contains("<!")) { length } else { 1 }
            }
            [bracket @ (b'[' | b']'), ..] => {
                is_in_subset = *bracket == b'[';
                1
            }
            _ => 1,
        };
    }
}

/// Whether this `<` begins an element, a conflict marker or a second DOCTYPE.
fn begins_content(markup: &str) -> bool {
    markup[1..].starts_with(chars::is_name_start)
        || conflict::is_opening(markup)
        || markup.get(..9).is_some_and(|opening| opening.eq_ignore_ascii_case("<!DOCTYPE"))
}
