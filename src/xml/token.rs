//! Cuts text into tokens.
//!
//! quick-xml finds where tags end, and reads comments, CDATA sections, processing instructions and
//! the DOCTYPE. Its event reader would check each tag and text for UTF-8 a second time, which is a
//! fifth of a whole parse, so the commonest tokens do not go through it.

use quick_xml::events::Event;
use quick_xml::parser::{ElementParser, Parser};

use super::entities;
use crate::bytes::ASCII_NAME;

#[derive(Debug)]
pub(super) enum Token<'a> {
    /// `content` is all between `<` and `>` or `/>`.
    StartTag {
        content: &'a str,
        name: Scan,
        is_empty: bool,
    },
    EndTag(&'a str),
    Text,
    /// What stands between `&` and `;`.
    Reference(&'a str),
    BareAmpersand,
    /// Markup that begins with `<!` or `<?`.
    Other(Box<Event<'a>>),
}

/// Why there is no token.
#[derive(Debug)]
pub(super) enum Halt {
    /// The text is used up, or ends inside the markup that is named.
    Starved(Option<&'static str>),
    Malformed,
}

/// The extent of a name, up to the first byte that cannot follow one in a tag.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scan {
    pub length: usize,
    /// Where the local part begins.
    pub local: usize,
    /// Whether it is known to be a qualified name. If not, it may still be one outside ASCII.
    pub is_checked: bool,
}

#[inline]
pub(super) fn scan_name(bytes: &[u8]) -> Scan {
    let part = |from: usize| from + bytes[from..].iter().take_while(|&&b| ASCII_NAME[usize::from(b)]).count();
    let begins_name = |at: usize| bytes.get(at).is_some_and(|&b| b.is_ascii_alphabetic() || b == b'_');
    let ends_name = |b: &u8| *b <= b' ' || matches!(b, b'>' | b'/' | b'=');
    let (mut length, mut local) = (part(0), 0);
    if bytes.get(length) == Some(&b':') {
        (length, local) = (part(length + 1), length + 1);
    }
    if bytes.get(length).is_none_or(ends_name) {
        return Scan { length, local, is_checked: begins_name(0) && begins_name(local) };
    }
    let length = bytes.iter().position(ends_name).unwrap_or(bytes.len());
    Scan {
        length,
        local: bytes[..length].iter().position(|&b| b == b':').map_or(0, |colon| colon + 1),
        is_checked: false,
    }
}

/// The length of the white space before a tag, if the text begins with just that.
#[inline]
pub(super) fn indentation(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&b| b > b' ').filter(|&length| bytes[length] == b'<')
}

/// The first token of `text`, and its length. `open` gives the length that an end tag's name should have, and
/// `is_whole` says that no more text follows.
#[inline(always)]
pub(super) fn next<'a>(
    text: &'a str,
    open: impl FnOnce() -> usize,
    is_whole: bool,
) -> Result<(Token<'a>, usize), Halt> {
    let bytes = text.as_bytes();
    let in_tag = Halt::Starved(Some("this tag"));
    match bytes {
        [] => Err(Halt::Starved(None)),
        [b'<', b'/', rest @ ..] => {
            let expected = open();
            let length = if rest.get(expected) == Some(&b'>') {
                expected
            } else {
                memchr::memchr(b'>', rest).ok_or(in_tag)?
            };
            Ok((Token::EndTag(&text[2..2 + length]), length + 3))
        }
        [b'<', b'!' | b'?', ..] => other(text),
        [b'<', rest @ ..] => {
            let name = scan_name(rest);
            let attributes = match &rest[name.length..] {
                [b'>', ..] => 0,
                attributes => ElementParser::default().feed(attributes).ok_or(in_tag)?,
            };
            let length = name.length + attributes;
            let is_empty = attributes > 0 && rest[length - 1] == b'/';
            Ok((
                Token::StartTag { content: &text[1..1 + length - usize::from(is_empty)], name, is_empty },
                length + 2,
            ))
        }
        [b'&', ..] => match entities::reference_at(text) {
            Some(name) => Ok((Token::Reference(name), name.len() + 2)),
            None if is_whole || text.contains('<') => Ok((Token::BareAmpersand, 1)),
            None => Err(Halt::Starved(None)),
        },
        _ => match memchr::memchr2(b'<', b'&', bytes) {
            None if !is_whole => Err(Halt::Starved(None)),
            length => Ok((Token::Text, length.unwrap_or(bytes.len()))),
        },
    }
}

#[cold]
fn other(text: &str) -> Result<(Token<'_>, usize), Halt> {
    const KINDS: [(&str, &str); 4] = [
        ("<?", "this processing instruction"),
        ("<!--", "this comment"),
        ("<![CDATA[", "this CDATA section"),
        ("<!DOCTYPE", "the DOCTYPE"),
    ];
    let mut reader = quick_xml::Reader::from_str(text);
    match reader.read_event() {
        Ok(event) => Ok((Token::Other(Box::new(event)), reader.buffer_position() as usize)),
        Err(quick_xml::Error::Syntax(_)) => {
            let is_begun =
                |opening: &str| text.bytes().zip(opening.bytes()).all(|(a, b)| a.eq_ignore_ascii_case(&b));
            Err(KINDS
                .iter()
                .find(|(opening, _)| is_begun(opening))
                .map_or(Halt::Malformed, |&(_, kind)| Halt::Starved(Some(kind))))
        }
        Err(_) => Err(Halt::Malformed),
    }
}
