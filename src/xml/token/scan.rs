//! The parts of a tag, found in its bytes. The reader spends most of its time here.
//!
//! The text has no control characters but white space, so any byte up to the space is white space.

use crate::util::Span;
use crate::util::bytes::ASCII_NAME;

/// The extent of a name, up to the first byte that cannot follow one in a tag.
#[derive(Clone, Copy, Debug)]
pub struct NameExtent {
    pub length: usize,
    /// Where the local part begins.
    pub local: usize,
    /// Whether it is known to be a qualified name. If not, it may still be one outside ASCII.
    pub is_checked: bool,
}

#[inline(always)]
pub fn scan_name(bytes: &[u8]) -> NameExtent {
    let mut local = 0;
    let mut length = skip_ascii_name(bytes, 0);
    if bytes.get(length) == Some(&b':') {
        local = length + 1;
        length = skip_ascii_name(bytes, local);
    }
    if bytes.get(length).is_some_and(|&b| !ends_name(b)) {
        return scan_unusual_name(bytes);
    }
    let begins_name = |at: usize| bytes.get(at).is_some_and(|&b| b.is_ascii_alphabetic() || b == b'_');
    NameExtent { length, local, is_checked: begins_name(0) && begins_name(local) }
}

/// A name that has a character outside ASCII, or is malformed.
#[cold]
fn scan_unusual_name(bytes: &[u8]) -> NameExtent {
    let length = bytes.iter().position(|&b| ends_name(b)).unwrap_or(bytes.len());
    let colon = bytes[..length].iter().position(|&b| b == b':');
    NameExtent { length, local: colon.map_or(0, |colon| colon + 1), is_checked: false }
}

#[inline(always)]
fn skip_ascii_name(bytes: &[u8], from: usize) -> usize {
    from + bytes[from..].iter().take_while(|&&b| ASCII_NAME[usize::from(b)]).count()
}

#[inline(always)]
fn ends_name(byte: u8) -> bool {
    byte <= b' ' || matches!(byte, b'>' | b'/' | b'=' | b'<')
}

/// The offset of the first byte from `from` on that is no white space.
#[inline]
pub fn skip_space(bytes: &[u8], from: usize) -> usize {
    from + bytes[from..].iter().take_while(|&&b| b <= b' ').count()
}

/// The value of the attribute whose name ends at `name_end`. The error is how far it was searched for.
#[inline(always)]
pub fn attribute_value(bytes: &[u8], name_end: usize) -> Result<Span, usize> {
    let equals = skip_space(bytes, name_end);
    if bytes.get(equals) != Some(&b'=') {
        return Err(equals);
    }
    let quote = skip_space(bytes, equals + 1);
    let [mark @ (b'"' | b'\''), rest @ ..] = &bytes[quote..] else { return Err(quote) };
    let length = memchr::memchr(*mark, rest).ok_or(bytes.len())?;
    Ok(Span { start: quote + 1, end: quote + 1 + length })
}

/// The length of the white space before a tag, if the text begins with just that.
#[inline]
pub fn indentation(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&b| b > b' ').filter(|&length| bytes[length] == b'<')
}

/// The offset of the `>` that ends a tag, if that comes before any `<`.
#[inline(always)]
pub fn tag_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += bytes[at..].iter().position(|b| matches!(b, b'>' | b'"' | b'\'' | b'<'))?;
        let mark = bytes[at];
        if mark == b'>' {
            return Some(at);
        }
        at += 1 + memchr::memchr2(mark, b'<', &bytes[at + 1..])?;
        if bytes[at] == b'<' {
            return None;
        }
        at += 1;
    }
}
