//! Where ill-formed markup ends. It takes as little of the text as it can: with few exceptions, it
//! stops before the next `<`.

use super::{Construct, EndOfText, Ending, Lexed, NameExtent, StartTag, Token, conflict};
use crate::xml::{chars, token};

const ENDS_IN_TAG: EndOfText = EndOfText(Some(Construct::Tag));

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
    pub(super) fn of_length(self, length: usize) -> Lexed<'a> {
        Ok((Token::Damaged(Box::new(self)), length))
    }
}

/// The offset of the second `<`, once there is enough text to see whether it begins a conflict marker.
fn next_markup(text: &str, ending: Ending<'_>) -> Option<usize> {
    let at = 1 + text[1..].find('<')?;
    (ending.is_whole || text.len() > at + conflict::MARKER_LENGTH).then_some(at)
}

#[cold]
pub(super) fn start_tag<'a>(text: &'a str, name: NameExtent, ending: Ending<'_>) -> Lexed<'a> {
    let stop = next_markup(text, ending).ok_or(ENDS_IN_TAG)?;
    if name.length == 0 {
        return Damage::BareLessThan.of_length(1);
    }
    if let Some(end) = start_tag_end(text, name, stop, ending)? {
        return Damage::StartTag(StartTag::new(&text[1..end], name)).of_length(end + 1);
    }
    let tag = StartTag::new(text[1..stop].trim_end_matches(chars::is_space), name);
    let is_meant_as_tag =
        tag.content.contains('=') || (name.local > 0 && chars::is_qualified_name(tag.name()));
    if is_meant_as_tag {
        Damage::UnendedStartTag(tag).of_length(stop)
    } else {
        Damage::BareLessThan.of_length(1)
    }
}

/// The offset of the `>` of a damaged start tag, if it has one. The next `<` is at `stop`.
fn start_tag_end(
    text: &str,
    name: NameExtent,
    stop: usize,
    ending: Ending<'_>,
) -> Result<Option<usize>, EndOfText> {
    let bytes = text.as_bytes();
    let mut done = 1 + name.length;
    let mut sound_until = done;
    // If all else is in order, the "<" belongs to a value.
    loop {
        let start = token::skip_space(bytes, done);
        match bytes[start..] {
            [b'>', ..] => return Ok(Some(start)),
            [b'/', b'>', ..] => return Ok(Some(start + 1)),
            [] | [b'/'] if !ending.is_whole => return Err(ENDS_IN_TAG),
            _ => {}
        }
        let follows_space = start > done;
        if !follows_space {
            break;
        }
        if done <= stop {
            sound_until = done;
        }
        let name_end = start + token::scan_name(&bytes[start..]).length;
        match token::attribute_value(bytes, name_end) {
            Ok(value) => done = value.end + 1,
            Err(searched) if searched == bytes.len() && !ending.is_whole => return Err(ENDS_IN_TAG),
            Err(_) => break,
        }
    }
    // Otherwise the quotes are not to be trusted after the last sound attribute.
    Ok(text[sound_until..stop].find('>').map(|length| sound_until + length))
}

#[cold]
pub(super) fn end_tag<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    let length = match next_markup(text, ending) {
        Some(stop) => text[..stop].find('>').map_or(stop, |end| end + 1),
        None if ending.is_whole => text.find('>').ok_or(ENDS_IN_TAG)? + 1,
        None => return Err(ENDS_IN_TAG),
    };
    let inside = text[2..length].trim_start_matches(chars::is_space);
    let name = &inside[..token::scan_name(inside.as_bytes()).length];
    Damage::EndTag(name).of_length(length)
}

#[cold]
pub(super) fn section<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    let stop = match next_markup(text, ending) {
        Some(stop) => stop,
        None if ending.is_whole => text.len(),
        None => return Err(EndOfText(None)),
    };
    match text[..stop].find('>') {
        Some(end) => Damage::Section.of_length(end + 1),
        None if text[2..].starts_with(chars::is_space) => Damage::BareLessThan.of_length(1),
        None => Damage::Section.of_length(stop),
    }
}
