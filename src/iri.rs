//! IRI references as plain strings: validity, resolution, and the way back.
//!
//! Where nobody states a base, a relative reference stays relative. So a base is here either an
//! IRI, or a relative reference, or the empty string for "the document, wherever it is".

use oxiri::{Iri, IriRef};

use crate::bytes::{ASCII_NAME, has_byte};

/// Whether the reference begins with a scheme.
pub fn is_absolute(reference: &str) -> bool {
    let mut bytes = reference.bytes();
    bytes.next().is_some_and(|b| b.is_ascii_alphabetic())
        && bytes.find(|&b| !b.is_ascii_alphanumeric() && !matches!(b, b'+' | b'-' | b'.')) == Some(b':')
}

/// Why this is no IRI reference, if it is none.
#[inline]
pub fn defect(reference: &str) -> Option<String> {
    if is_plainly_valid(reference) {
        None
    } else {
        IriRef::parse(reference).err().map(|error| error.to_string())
    }
}

/// A quick yes for the usual IRI: a web address with a plain host, in ASCII, with nothing escaped.
#[inline]
fn is_plainly_valid(reference: &str) -> bool {
    let Some(rest) = reference.strip_prefix("http://").or_else(|| reference.strip_prefix("https://")) else {
        return false;
    };
    let after_host = rest.bytes().find(|&b| !ASCII_NAME[usize::from(b)]);
    let is_unusual = |b: u8| {
        let is_within = |low: u8, high: u8| b.wrapping_sub(low) <= high - low;
        !is_within(b'&', b'z') & (b != b'#') | (b == b'<') | (b == b'>') | is_within(b'[', b'^') | (b == b'`')
    };
    matches!(after_host, None | Some(b'/' | b'#'))
        && !has_byte(reference, is_unusual)
        && !(has_byte(reference, |b| b == b'#')
            && memchr::memchr_iter(b'#', rest.as_bytes()).nth(1).is_some())
}

/// The reference up to its `#`.
pub fn without_fragment(reference: &str) -> &str {
    memchr::memchr(b'#', reference.as_bytes()).map_or(reference, |at| &reference[..at])
}

fn without_query(reference: &str) -> &str {
    reference.split(['?', '#']).next().unwrap_or(reference)
}

/// The reference up to and with the last `/` of its path.
pub fn folder(reference: &str) -> &str {
    let path = without_query(reference);
    &path[..path.rfind('/').map_or(0, |at| at + 1)]
}

/// The reference up to and with its last `#`, `/` or `:`. Its siblings usually share that.
pub fn stem(reference: &str) -> &str {
    &reference[..reference.rfind(['#', '/', ':']).map_or(0, |at| at + 1)]
}

/// The scheme and authority, or nothing if the reference has no authority.
pub fn origin(reference: &str) -> &str {
    let reference = without_query(reference);
    match reference.split_once("//") {
        Some((scheme, rest))
            if scheme.is_empty()
                || (is_absolute(scheme) && scheme.ends_with(':') && !scheme.contains('/')) =>
        {
            &reference[..scheme.len() + 2 + rest.find('/').unwrap_or(rest.len())]
        }
        _ => "",
    }
}

/// Appends what `reference` means under `base`. An absolute reference is never normalised: RDF
/// compares IRIs as strings.
pub fn resolve_into(base: &str, reference: &str, out: &mut String) {
    if base.is_empty() || is_absolute(reference) {
        out.push_str(reference);
    } else if reference.is_empty() || reference.starts_with('#') {
        out.extend([without_fragment(base), reference]);
    } else if let (Ok(base), Ok(reference)) = (Iri::parse(base), IriRef::parse(reference)) {
        out.push_str(base.resolve_unchecked(&reference).as_str());
    } else {
        merge(base, reference, out);
    }
}

/// Joins two references that a resolver would refuse: the base is relative, or one of them is
/// not valid. Dot segments go only where the base is absolute and they have a place to end.
fn merge(base: &str, reference: &str, out: &mut String) {
    let origin = origin(base);
    let (mut head, mut tail) = match reference.as_bytes() {
        [b'/', b'/', ..] if is_absolute(base) => (base.split_inclusive(':').next().unwrap_or(""), reference),
        [b'/', b'/', ..] => ("", reference),
        [b'/', ..] => (origin, reference),
        [b'?', ..] => (without_query(base), reference),
        _ if folder(base).len() <= origin.len() && !origin.is_empty() => {
            return merge(&format!("{origin}/"), reference, out);
        }
        _ => (folder(base), reference),
    };
    while is_absolute(base) && !origin.is_empty() {
        if let Some(rest) = tail.strip_prefix("./") {
            tail = rest;
        } else if let Some(rest) = tail.strip_prefix("../") {
            tail = rest;
            if head.len() > origin.len() + 1 {
                head = folder(&head[..head.len() - 1]);
            }
        } else {
            break;
        }
    }
    out.extend([head, tail]);
}

/// What `reference` means under `base`.
pub fn resolve(base: &str, reference: &str) -> String {
    let mut iri = String::new();
    resolve_into(base, reference, &mut iri);
    iri
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_yes_is_never_wrong() {
        for template in ["http://a?b/c", "http://ab/c?d#e", "https://ab/some/longer/path#?", "http://ab?"] {
            for c in (0..=255).map(char::from) {
                let text = template.replace('?', &c.to_string());
                assert_eq!(defect(&text).is_none(), IriRef::parse(text.as_str()).is_ok(), "{text:?}");
            }
        }
    }

    #[test]
    fn references_resolve_under_every_kind_of_base() {
        for (base, reference, expected) in [
            ("http://a/b/c?q#f", "", "http://a/b/c?q"),
            ("http://a/b/c", "../d", "http://a/d"),
            ("http://a/b/c", "http://x/../y", "http://x/../y"),
            ("http://a/b/c", "../../d e", "http://a/d e"),
            ("http://a", "d e", "http://a/d e"),
            ("http://a/b/c", "//x/d e", "http://x/d e"),
            ("", "../d", "../d"),
            ("../sub/doc", "../d", "../sub/../d"),
            ("sub/doc", "#x", "sub/doc#x"),
            ("sub/doc", "/x", "/x"),
        ] {
            assert_eq!(resolve(base, reference), expected, "{base} + {reference}");
        }
    }
}
