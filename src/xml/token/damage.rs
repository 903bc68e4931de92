//! Where ill-formed markup ends. It takes as little of the text as it can: with few exceptions, it
//! stops before the next `<`.

use super::{Construct, Cut, Ending, Scan, StartTag, Starved, Token, conflict};
use crate::xml::{chars, token};

#[derive(Debug)]
pub(in crate::xml) enum Damage<'a> {
    BareAmpersand,
    BareLessThan,
    /// A start tag with a `<` in a value, or with a quote too many or too few.
    StartTag(StartTag<'a>),
    /// A start tag without its `>`.
    UnendedStartTag(StartTag<'a>),
    /// An end tag with more than a name in it, or without its `>`.
    EndTag(&'a str),
    /// Markup that begins with `<!` or `<?`, and is of no known kind or is never closed.
    Section,
    UnendedDoctype,
}

impl<'a> Damage<'a> {
    #[cold]
    pub(super) fn of_length(self, length: usize) -> Cut<'a> {
        Ok((Token::Damaged(Box::new(self)), length))
    }
}

/// The offset of the second `<`, once there is enough text to see whether it begins a conflict marker.
fn next_markup(text: &str, ending: Ending<'_>) -> Option<usize> {
    let at = 1 + text[1..].find('<')?;
    (ending.is_whole || text.len() > at + conflict::MARKER_LENGTH).then_some(at)
}

#[cold]
pub(super) fn start_tag<'a>(text: &'a str, scan: Scan, ending: Ending<'_>) -> Cut<'a> {
    let stop = next_markup(text, ending).ok_or(Starved(Some(Construct::Tag)))?;
    if scan.length == 0 {
        return Damage::BareLessThan.of_length(1);
    }
    let ending_at = |end: usize| Damage::StartTag(StartTag::new(&text[1..end], scan)).of_length(end + 1);

    // If all else is in order, the "<" belongs to a value.
    let bytes = text.as_bytes();
    let (mut done, mut sound) = (1 + scan.length, 1 + scan.length);
    loop {
        let start = token::skip_space(bytes, done);
        match bytes[start..] {
            [b'>', ..] => return ending_at(start),
            [b'/', b'>', ..] => return ending_at(start + 1),
            [] | [b'/'] if !ending.is_whole => return Err(Starved(Some(Construct::Tag))),
            _ if start == done => break,
            _ => {}
        }
        if done <= stop {
            sound = done;
        }
        match token::attribute_value(bytes, start + token::scan_name(&bytes[start..]).length) {
            Ok(value) => done = value.end + 1,
            Err(searched) if searched == bytes.len() && !ending.is_whole => {
                return Err(Starved(Some(Construct::Tag)));
            }
            Err(_) => break,
        }
    }

    // Otherwise the quotes are not to be trusted after the last sound attribute.
    if let Some(length) = text[sound..stop].find('>') {
        return ending_at(sound + length);
    }
    let tag = StartTag::new(text[1..stop].trim_end_matches(chars::is_space), scan);
    let is_meant_as_tag =
        tag.content.contains('=') || (scan.local > 0 && chars::is_qualified_name(tag.name()));
    if is_meant_as_tag {
        Damage::UnendedStartTag(tag).of_length(stop)
    } else {
        Damage::BareLessThan.of_length(1)
    }
}

#[cold]
pub(super) fn end_tag<'a>(text: &'a str, ending: Ending<'_>) -> Cut<'a> {
    let stop = next_markup(text, ending);
    let closed = text[..stop.unwrap_or(text.len())].find('>').filter(|_| stop.is_some() || ending.is_whole);
    let length = closed.map(|at| at + 1).or(stop).ok_or(Starved(Some(Construct::Tag)))?;
    let inside = text[2..length].trim_start_matches(chars::is_space);
    Damage::EndTag(&inside[..token::scan_name(inside.as_bytes()).length]).of_length(length)
}

#[cold]
pub(super) fn section<'a>(text: &'a str, ending: Ending<'_>) -> Cut<'a> {
    let stop = next_markup(text, ending).or(ending.is_whole.then_some(text.len())).ok_or(Starved(None))?;
    match text[..stop].find('>') {
        Some(end) => Damage::Section.of_length(end + 1),
        None if text[2..].starts_with(chars::is_space) => Damage::BareLessThan.of_length(1),
        None => Damage::Section.of_length(stop),
    }
}
