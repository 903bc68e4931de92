//! The character classes of XML 1.0, fifth edition. RDF takes its labels and prefixes from them too.

use crate::util::bytes::{ASCII_NAME, has_byte};

/// `Char`
pub fn is_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// Whether every character is a `Char`.
pub fn is_text(text: &str) -> bool {
    // U+FFFE and U+FFFF begin with 0xEF.
    let is_suspect = |b: u8| ((b < b' ') & (b != b'\n') & (b != b'\t')) | (b == 0xEF);
    !has_byte(text, is_suspect) || text.chars().all(is_char)
}

/// `S`
pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// Whether the text is white space only.
#[inline]
pub fn is_blank(text: &str) -> bool {
    text.bytes().all(|b| is_space(b.into()))
}

/// `NameStartChar`, without the colon.
pub fn is_name_start(c: char) -> bool {
    matches!(c,
        'a'..='z' | 'A'..='Z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

/// `NameChar`, without the colon.
pub fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// `NCName`
#[inline]
pub fn is_ncname(name: &str) -> bool {
    name.starts_with(is_name_start)
        && (name.bytes().all(|b| ASCII_NAME[usize::from(b)]) || name.chars().all(is_name_char))
}

/// `Name`
pub fn is_name(name: &str) -> bool {
    name.starts_with(|c| c == ':' || is_name_start(c)) && name.chars().all(|c| c == ':' || is_name_char(c))
}

/// `QName`
pub fn is_qualified_name(name: &str) -> bool {
    name.splitn(2, ':').all(is_ncname)
}

/// `Nmtoken`
pub fn is_name_token(text: &str) -> bool {
    !text.is_empty() && split_name(text).1.is_empty()
}

/// Cuts the text before its first character that no name can hold.
pub fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| c != ':' && !is_name_char(c)).unwrap_or(text.len()))
}

/// Whether the name begins with "xml" in any case. RDF/XML readers skip such attributes.
pub fn is_reserved(name: &str) -> bool {
    name.as_bytes().get(..3).is_some_and(|head| head.eq_ignore_ascii_case(b"xml"))
}
