//! The names of Turtle's grammar: prefixes, local names and blank node labels.

/// `PN_CHARS_BASE`
#[inline]
pub(super) fn is_letter(c: char) -> bool {
    matches!(c,
        'a'..='z' | 'A'..='Z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

/// `PN_CHARS_U | [0-9]`
#[inline]
pub(super) fn is_first(c: char) -> bool {
    is_letter(c) || c == '_' || c.is_ascii_digit()
}

/// `PN_CHARS`
fn is_later(c: char) -> bool {
    is_first(c) || matches!(c, '-' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Where `(PN_CHARS | '.')*` ends.
#[cfg(feature = "turtle")]
#[inline(always)]
pub(super) fn end_of_run(text: &str, from: usize) -> usize {
    let is_ascii_name = |&&byte: &&u8| crate::util::bytes::ASCII_NAME[usize::from(byte)];
    let end = from + text.as_bytes()[from..].iter().take_while(is_ascii_name).count();
    match text.as_bytes().get(end) {
        Some(0x80..) => text[end..].find(|c| !is_later(c) && c != '.').map_or(text.len(), |more| end + more),
        _ => end,
    }
}

/// `BLANK_NODE_LABEL`, without its `_:`.
#[inline]
pub(crate) fn is_label(name: &str) -> bool {
    name.starts_with(is_first) && !name.ends_with('.') && name.chars().all(|c| is_later(c) || c == '.')
}

/// `PN_PREFIX?`
pub(crate) fn is_prefix(name: &str) -> bool {
    name.is_empty() || (name.starts_with(is_letter) && is_label(name))
}

/// `PN_LOCAL`, without the escapes by backslash: an IRI that needs them reads better in full.
pub(crate) fn is_local(name: &str) -> bool {
    let fits = |(at, c): (usize, char)| {
        let is_name_character = if at == 0 { is_first(c) } else { is_later(c) || c == '.' };
        is_name_character || c == ':' || is_percent(&name.as_bytes()[at..])
    };
    !name.is_empty() && !name.ends_with('.') && name.char_indices().all(fits)
}

/// `PN_LOCAL` with the escapes that it needs, if it can be one.
#[cfg(feature = "formats")]
pub(crate) fn escaped_local(name: &str) -> Option<String> {
    let mut local = String::new();
    for (at, c) in name.char_indices() {
        let is_inner = at > 0 && (is_later(c) || (c == '.' && at + 1 < name.len()));
        if !(is_inner || is_first(c) || c == ':' || is_percent(&name.as_bytes()[at..])) {
            "~.-!$&'()*+,;=/?#@%".contains(c).then(|| local.push('\\'))?;
        }
        local.push(c);
    }
    Some(local)
}

/// Whether it begins with `PERCENT`.
fn is_percent(text: &[u8]) -> bool {
    matches!(text, [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit())
}
