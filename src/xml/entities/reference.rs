//! The form of a reference, and those references that need no declaration.

use crate::diagnostics::{Fault, Faults, ProblemKind};
use crate::util::bytes::ASCII_NAME;
use crate::xml::chars;

/// The name in the reference that `text` begins with.
#[inline]
pub fn reference_at(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('&')?;
    // Most names are ASCII, and bytes are faster to test than characters.
    let mut length = rest.bytes().position(|b| !ASCII_NAME[usize::from(b)])?;
    if rest.as_bytes()[length] != b';' {
        length = rest.find(|c| !chars::is_name_char(c) && c != '#' && c != ':')?;
    }
    let (name, after) = rest.split_at(length);
    after.starts_with(';').then_some(name)
}

pub(super) fn predefined(name: &str) -> Option<char> {
    match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => None,
    }
}

/// The number in `#65` or `#x41`.
pub(super) fn character_code(name: &str) -> Option<u32> {
    let number = name.strip_prefix('#')?;
    let (digits, radix) = match number.strip_prefix('x') {
        Some(digits) => (digits, 16),
        None => (number, 10),
    };
    // Rust accepts a sign here, and XML does not.
    if digits.starts_with('+') {
        return None;
    }
    u32::from_str_radix(digits, radix).ok()
}

/// The character of `#65` or `#x41`, or `None` if that is no number.
pub fn character(name: &str, at: u64, faults: &mut Faults) -> Option<char> {
    let code = character_code(name)?;
    match char::from_u32(code) {
        Some(c) if chars::is_char(c) => Some(c),
        _ => {
            faults.recover(illegal_character(code, at), "U+FFFD stands in its place");
            Some(char::REPLACEMENT_CHARACTER)
        }
    }
}

pub fn bare_ampersand(at: u64) -> Fault {
    Fault::ill_formed(at, "this \"&\" begins no entity or character reference", "write it as &amp;")
}

pub fn illegal_character(code: u32, at: u64) -> Fault {
    let message = format!("XML 1.0 does not allow the character U+{code:04X}");
    let help = "it is probably a stray control character, or the file is not text: remove it";
    Fault::new(ProblemKind::IllegalCharacter, at, message, help)
}
