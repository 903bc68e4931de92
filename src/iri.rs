//! IRI references as plain strings: validity, resolution, and the way back.
//!
//! Where nobody states a base, a relative reference stays relative. So a base is here either an
//! IRI, or a relative reference, or the empty string for "the document, wherever it is".

use oxiri::{Iri, IriRef};

/// Whether the reference begins with a scheme.
pub fn is_absolute(reference: &str) -> bool {
    let mut bytes = reference.bytes();
    bytes.next().is_some_and(|b| b.is_ascii_alphabetic())
        && bytes.find(|&b| !b.is_ascii_alphanumeric() && !matches!(b, b'+' | b'-' | b'.')) == Some(b':')
}

/// Why this is no IRI reference, if it is none.
pub fn defect(reference: &str) -> Option<String> {
    IriRef::parse(reference).err().map(|error| error.to_string())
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
