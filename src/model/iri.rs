//! IRI references as plain strings: validity, resolution, and the way back.
//!
//! Where nobody states a base, a relative reference stays relative. So a base is here either an
//! IRI, or a relative reference, or the empty string for "the document, wherever it is".

use std::path::Path;

use oxiri::IriRef;

use crate::util::bytes::{ASCII_NAME, has_byte};

/// Whether the reference begins with a scheme.
#[inline]
pub fn is_absolute(reference: &str) -> bool {
    scheme_length(reference) > 0
}

/// With its colon, or 0 if there is no scheme.
#[inline]
pub fn scheme_length(reference: &str) -> usize {
    let is_in_scheme = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    let bytes = reference.as_bytes();
    match bytes.iter().position(|&byte| !is_in_scheme(byte)) {
        Some(end) if bytes[end] == b':' && bytes[0].is_ascii_alphabetic() => end + 1,
        _ => 0,
    }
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
pub fn is_plainly_valid(reference: &str) -> bool {
    let Some(rest) = reference.strip_prefix("http://").or_else(|| reference.strip_prefix("https://")) else {
        return false;
    };
    let after_host = rest.bytes().find(|&byte| !ASCII_NAME[usize::from(byte)]);
    let has_plain_host = matches!(after_host, None | Some(b'/' | b'#'));
    has_plain_host && has_plain_bytes(reference)
}

/// Whether no byte needs a closer look, and at most one is a `#`.
#[inline(always)]
pub fn has_plain_bytes(reference: &str) -> bool {
    !has_byte(reference, is_unusual) && !has_two_fragments(reference)
}

/// Whether a byte needs a closer look than the quick yes gives. It has no branches, for [`has_byte`].
#[inline(always)]
fn is_unusual(byte: u8) -> bool {
    let is_within = |low: u8, high: u8| byte.wrapping_sub(low) <= high - low;
    let is_in_usual_range = is_within(b'&', b'z') | (byte == b'#');
    let is_exception = (byte == b'<') | (byte == b'>') | is_within(b'[', b'^') | (byte == b'`');
    !is_in_usual_range | is_exception
}

#[inline]
fn has_two_fragments(reference: &str) -> bool {
    // Most references have none, which the first test finds faster.
    has_byte(reference, |byte| byte == b'#')
        && memchr::memchr_iter(b'#', reference.as_bytes()).nth(1).is_some()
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

/// The last part of an IRI, with a `/` or `#` that ends it.
pub fn local_name(reference: &str) -> &str {
    &reference[stem(reference.trim_end_matches(['/', '#'])).len()..]
}

/// The scheme and authority, or nothing if the reference has no authority.
pub fn origin(reference: &str) -> &str {
    match Parts::of(reference) {
        Parts { authority: "", .. } => "",
        Parts { scheme, authority, .. } => &reference[..scheme.len() + authority.len()],
    }
}

/// The components of a reference (RFC 3986, section 3), each with its delimiter. An absent one is
/// empty. Any text has them, valid or not.
#[derive(Clone, Copy, Debug)]
struct Parts<'a> {
    scheme: &'a str,
    authority: &'a str,
    path: &'a str,
    query: &'a str,
    fragment: &'a str,
}

impl<'a> Parts<'a> {
    fn of(reference: &'a str) -> Self {
        let (rest, fragment) = reference.split_at(without_fragment(reference).len());
        let (rest, query) = rest.split_at(rest.find('?').unwrap_or(rest.len()));
        let (scheme, rest) = rest.split_at(scheme_length(rest));
        let authority_length = match rest.strip_prefix("//") {
            Some(host) => 2 + host.find('/').unwrap_or(host.len()),
            None => 0,
        };
        let (authority, path) = rest.split_at(authority_length);
        Self { scheme, authority, path, query, fragment }
    }

    fn ends_in_dots(&self) -> bool {
        matches!(self.path.rsplit('/').next(), Some("." | ".."))
    }

    /// A relative path appended to this one's folder (RFC 3986, section 5.2.3).
    fn merge(&self, path: &str) -> String {
        if self.ends_in_dots() || (self.path.is_empty() && !self.authority.is_empty()) {
            [self.path, "/", path].concat()
        } else {
            [folder(self.path), path].concat()
        }
    }
}

/// Appends what `reference` means under `base` (RFC 3986, section 5.2.2). Neither has to be valid.
///
/// An absolute reference is never normalised: RDF compares IRIs as strings. Under a relative base
/// the result is relative too, and keeps its dot segments for whoever resolves it later. So it makes
/// no difference whether the outermost base is known now or only then.
pub fn resolve_into(base: &str, reference: &str, out: &mut String) {
    if base.is_empty() || is_absolute(reference) {
        out.push_str(reference);
        return;
    }
    if reference.is_empty() || reference.starts_with('#') {
        out.extend([without_fragment(base), reference]);
        return;
    }
    let base = Parts::of(base);
    let own = Parts::of(reference);
    if own.authority.is_empty() && own.path.is_empty() {
        out.extend([base.scheme, base.authority, base.path, own.query, own.fragment]);
        return;
    }
    let authority = if own.authority.is_empty() { base.authority } else { own.authority };
    let is_rooted = !own.authority.is_empty() || own.path.starts_with('/');
    let mut path = if is_rooted { own.path.to_owned() } else { base.merge(own.path) };
    if !base.scheme.is_empty() {
        path = without_dot_segments(path);
    }
    // Two slashes would be taken for the start of an authority.
    let guard = if authority.is_empty() && path.starts_with("//") { "/." } else { "" };
    out.extend([base.scheme, authority, guard, &path, own.query, own.fragment]);
}

/// RFC 3986, section 5.2.4.
fn without_dot_segments(path: String) -> String {
    if !path.starts_with('.') && !path.contains("/.") {
        return path;
    }
    let root = if path.starts_with('/') { "/" } else { "" };
    let rest = &path[root.len()..];
    let mut kept = Vec::new();
    for segment in rest.split('/') {
        match segment {
            "." => {}
            ".." => {
                kept.pop();
            }
            name => kept.push(name),
        }
    }
    if matches!(rest.rsplit('/').next(), Some("." | "..")) {
        kept.push("");
    }
    [root, &kept.join("/")].concat()
}

/// A relative base such as `..` with the slash that it implies, so that its folder is a beginning of it.
pub fn as_base(mut reference: String) -> String {
    let parts = Parts::of(&reference);
    if parts.scheme.is_empty() && parts.ends_in_dots() {
        reference.insert(parts.authority.len() + parts.path.len(), '/');
    }
    reference
}

/// The prefix of a text such as `xsd:string`, which is a valid IRI, but was hardly meant as one.
pub fn apparent_prefix(text: &str) -> Option<&str> {
    /// The schemes that are in use without `//`.
    const SCHEMES: [&str; 16] = [
        "about", "ark", "data", "did", "doi", "file", "geo", "hdl", "info", "isbn", "mailto", "news", "tag",
        "tel", "urn", "uuid",
    ];
    let (prefix, local) = text.split_once(':')?;
    let is_meant_as_iri = local.starts_with('/') || SCHEMES.contains(&prefix);
    (is_absolute(text) && !is_meant_as_iri).then_some(prefix)
}

/// What `reference` means under `base`.
pub fn resolve(base: &str, reference: &str) -> String {
    let mut iri = String::new();
    resolve_into(base, reference, &mut iri);
    iri
}

/// The `file:` IRI of a regular file.
#[cfg(feature = "formats")]
pub(crate) fn file_iri(path: &Path) -> Option<String> {
    path.canonicalize().ok().filter(|path| path.is_file()).map(|path| path_iri(&path))
}

/// The `file:` IRI of an absolute path.
pub(crate) fn path_iri(path: &Path) -> String {
    spelt_as_iri(path.as_os_str().as_encoded_bytes(), cfg!(windows))
}

fn spelt_as_iri(path: &[u8], is_windows: bool) -> String {
    let (start, rest) = if is_windows {
        // `canonicalize` gives the verbatim form of a drive or a share.
        let share = path.strip_prefix(br"\\?\UNC\");
        let plain = path.strip_prefix(br"\\?\").unwrap_or(path);
        share.or(plain.strip_prefix(br"\\")).map_or(("file:///", plain), |share| ("file://", share))
    } else {
        ("file://", path)
    };
    let mut iri = String::from(start);
    for &byte in rest {
        match byte {
            b'\\' if is_windows => iri.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"/-._~+:".contains(&byte) => iri.push(byte.into()),
            _ => push_percent_encoded(&[byte], &mut iri),
        }
    }
    iri
}

pub fn push_percent_encoded(bytes: &[u8], out: &mut String) {
    out.extend(bytes.iter().map(|byte| format!("%{byte:02X}")));
}

/// One spelling for all of a `file:` IRI: without the scheme, a local host and escapes, and with a capital for a drive.
pub(crate) fn plain_file_path(iri: &str) -> Option<String> {
    let Parts { scheme, authority, path, query, fragment } = Parts::of(iri);
    if !scheme.eq_ignore_ascii_case("file:") {
        return None;
    }
    let host = if matches!(authority, "//" | "//localhost") { "" } else { authority };
    let mut pieces = path.split('%');
    let mut bytes = [host, pieces.next()?].concat().into_bytes();
    for piece in pieces {
        match piece
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([&[byte], rest.as_bytes()].concat()),
            None => bytes.extend(["%", piece].concat().bytes()),
        }
    }
    if let [b'/', drive, b':', ..] = &mut bytes[..] {
        drive.make_ascii_uppercase();
    }
    Some([&String::from_utf8_lossy(&bytes), query, fragment].concat())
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
            ("..", "x", "../x"),
            ("a/.", "x", "a/./x"),
            ("//host", "x", "//host/x"),
            ("http://a/b c/d/e", "x/../..", "http://a/b c/"),
            ("http://a/b c/d/e", ".?q", "http://a/b c/d/?q"),
            ("urn:a", "./b", "urn:b"),
            ("a:/b", ".//c", "a:/.//c"),
        ] {
            assert_eq!(resolve(base, reference), expected, "{base} + {reference}");
        }
    }

    #[test]
    fn the_paths_of_windows_have_the_iris_that_other_tools_give_them() {
        for (path, expected) in [
            (r"\\?\C:\My mills\a.rdf", "file:///C:/My%20mills/a.rdf"),
            (r"C:\c++\a.rdf", "file:///C:/c++/a.rdf"),
            (r"\\?\UNC\server\share\a.rdf", "file://server/share/a.rdf"),
            (r"\\server\share\a.rdf", "file://server/share/a.rdf"),
        ] {
            assert_eq!(spelt_as_iri(path.as_bytes(), true), expected);
        }
    }

    #[test]
    fn the_spellings_of_one_file_have_one_path() {
        for iri in ["file:///C:/c++/é#a", "file:/c:/c%2B%2b/%C3%A9#a", "FILE://localhost/c%3A/c++/é#a"] {
            assert_eq!(plain_file_path(iri).unwrap(), "/C:/c++/é#a");
        }
        assert_eq!(plain_file_path("http://a/b"), None);
    }

    /// Every reference of up to three of these pieces.
    fn references() -> Vec<String> {
        let pieces = ["", "a", "/", ".", "..", "../", "//h", "?q", "#f"];
        let pairs = pieces.iter().flat_map(|first| pieces.map(|second| [first, second].concat()));
        let mut all: Vec<String> = pairs.flat_map(|pair| pieces.map(|third| pair.clone() + third)).collect();
        all.sort();
        all.dedup();
        all
    }

    #[test]
    fn a_base_that_comes_late_gives_the_same_iri() {
        let outer = "http://o/1/2/3?4";
        let references = references();
        for inner in &references {
            let base = resolve(outer, inner);
            for reference in &references {
                let late = resolve(outer, &resolve(&as_base(inner.clone()), reference));
                assert_eq!(late, resolve(&base, reference), "{inner} + {reference}");
            }
        }
    }

    #[test]
    fn valid_references_resolve_as_in_oxiri() {
        for base in ["http://o", "http://o/1/2/3?4#5", "file:///1/"] {
            for reference in references().iter().filter(|reference| !reference.starts_with("//")) {
                let Ok(parsed) = IriRef::parse(reference.as_str()) else { continue };
                let expected = oxiri::Iri::parse(base).unwrap().resolve_unchecked(&parsed);
                assert_eq!(resolve(base, reference), expected.as_str(), "{base} + {reference}");
            }
        }
    }
}
