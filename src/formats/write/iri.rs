//! IRI references by RFC 3987: whether a text is one, and the nearest text that is.

use oxiri::IriRef;

use crate::model::iri::{has_plain_bytes, push_percent_encoded, scheme_length};

#[inline]
pub(super) fn is_valid(reference: &str, may_be_relative: bool) -> bool {
    is_plainly_valid(reference)
        || IriRef::parse(reference).is_ok_and(|iri| may_be_relative || iri.is_absolute())
}

/// A quick yes for the usual IRI: absolute, in ASCII, with nothing escaped, and with a plain host or none.
#[inline]
fn is_plainly_valid(iri: &str) -> bool {
    let scheme = match iri.as_bytes() {
        [b'h', b't', b't', b'p', b':', ..] => "http:".len(),
        [b'h', b't', b't', b'p', b's', b':', ..] => "https:".len(),
        _ => scheme_length(iri),
    };
    let has_plain_host =
        |rest: &[u8]| memchr::memchr3(b'/', b':', b'@', rest).is_none_or(|at| rest[at] == b'/');
    scheme > 0
        && iri.as_bytes()[scheme..].strip_prefix(b"//").is_none_or(has_plain_host)
        && has_plain_bytes(iri)
}

/// A valid reference, made by percent-encoding each character that may not stand where it does.
pub(super) struct Respelt {
    pub reference: String,
    /// Whether a bad port or address had to become part of a host's name, which changes the meaning.
    pub has_new_host: bool,
}

pub(super) fn respell(reference: &str) -> Respelt {
    let (rest, fragment) = split(reference, '#');
    let (rest, query) = split(rest, '?');
    let (scheme, rest) = rest.split_at(scheme_length(rest));
    let mut out = scheme.to_owned();
    let mut has_new_host = false;
    let path = if let Some(rest) = rest.strip_prefix("//") {
        let (authority, path) = split_before_slash(rest);
        out.push_str("//");
        has_new_host = push_authority(authority, &mut out);
        path
    } else if scheme.is_empty() {
        // A colon in the first segment would end a scheme.
        let (first, path) = split_before_slash(rest);
        push_encoded(first, |c| c == '@', &mut out);
        path
    } else {
        rest
    };
    push_encoded(path, |c| ":@/".contains(c), &mut out);
    if let Some(query) = query {
        out.push('?');
        push_encoded(query, |c| ":@/?".contains(c) || is_private(c), &mut out);
    }
    if let Some(fragment) = fragment {
        out.push('#');
        push_encoded(fragment, |c| ":@/?".contains(c), &mut out);
    }
    Respelt { reference: out, has_new_host }
}

fn split(text: &str, separator: char) -> (&str, Option<&str>) {
    text.split_once(separator).map_or((text, None), |(before, after)| (before, Some(after)))
}

fn split_before_slash(text: &str) -> (&str, &str) {
    text.split_at(text.find('/').unwrap_or(text.len()))
}

/// Says whether the host and port were past mending.
fn push_authority(authority: &str, out: &mut String) -> bool {
    let mut host_and_port = authority;
    if let Some((user, rest)) = authority.rsplit_once('@') {
        push_encoded(user, |c| c == ':', out);
        out.push('@');
        host_and_port = rest;
    }
    let mut kept = String::from("//");
    push_encoded(host_and_port, |c| ":[]".contains(c), &mut kept);
    let is_sound = IriRef::parse(kept.as_str()).is_ok();
    push_encoded(host_and_port, |c| is_sound && ":[]".contains(c), out);
    !is_sound
}

/// Appends a component. `is_allowed` names what it may hold beyond what every component may.
fn push_encoded(text: &str, is_allowed: impl Fn(char) -> bool, out: &mut String) {
    for (at, c) in text.char_indices() {
        let is_escape = begins_with_escape(&text[at..]);
        if is_escape || is_unreserved(c) || "!$&'()*+,;=".contains(c) || is_allowed(c) {
            out.push(c);
        } else {
            push_percent_encoded(c.encode_utf8(&mut [0; 4]).as_bytes(), out);
        }
    }
}

/// `pct-encoded`
fn begins_with_escape(text: &str) -> bool {
    matches!(text.as_bytes(), [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit())
}

/// `iunreserved`
fn is_unreserved(c: char) -> bool {
    match c {
        '-' | '.' | '_' | '~' | '\u{A0}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFEF}' => {
            true
        }
        '\u{10000}'..='\u{DFFFF}' | '\u{E1000}'..='\u{EFFFF}' => u32::from(c) & 0xFFFF <= 0xFFFD,
        _ => c.is_ascii_alphanumeric(),
    }
}

/// `iprivate`
fn is_private(c: char) -> bool {
    matches!(c, '\u{E000}'..='\u{F8FF}' | '\u{F0000}'..='\u{FFFFD}' | '\u{100000}'..='\u{10FFFD}')
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;

    fn awkward_text() -> impl Strategy<Value = String> {
        let starts = &["", "//", "http://", "urn:", "https://example.org/some/path"];
        let parts: Vec<&str> =
            "a|1|:|/|//|?|#|@|%|%4|[|]|[::1]| |.|~|^|`|<|\\|é|\u{85}|\u{E000}|\u{FFFD}|\u{1FFFE}|\u{E0001}"
                .split('|')
                .collect();
        (select(starts), prop::collection::vec(select(parts), 0..7))
            .prop_map(|(start, parts)| start.to_owned() + &parts.concat())
    }

    proptest! {
        #![proptest_config(crate::util::seeded(50_000))]

        #[test]
        fn any_text_becomes_valid_and_a_valid_one_stays_as_it_is(text in awkward_text()) {
            let was_valid = IriRef::parse(text.as_str()).is_ok();
            let Respelt { reference, has_new_host } = respell(&text);
            assert_eq!(is_valid(&text, true), was_valid, "{text:?}");
            assert!(IriRef::parse(reference.as_str()).is_ok(), "{text:?} {reference:?}");
            assert_eq!(reference == text && !has_new_host, was_valid, "{text:?} {reference:?}");
        }
    }
}
