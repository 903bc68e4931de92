//! A base that stands in for the real one, and the way back from it.
//!
//! Oxigraph's parser needs an absolute base, and there may be none. So it gets this one. Each IRI
//! that it resolves against it shows which reference it came from, and [`iri::resolve`] does the rest.

use std::sync::LazyLock;

use crate::model::iri;

const SCHEME: &str = "x-no-base:";
/// The name of the host, of each folder and of the document: a character that Unicode has not assigned.
const NAME: &str = "\u{2FFFD}";
/// The folders are there for `../` to climb. A reference that climbs them all reaches the root, as it
/// would under any real base.
const FOLDERS: usize = 64;

pub(super) static BASE: LazyLock<String> =
    LazyLock::new(|| format!("{SCHEME}//{NAME}{}", format!("/{NAME}").repeat(FOLDERS + 1)));

#[inline]
pub(super) fn is_under(iri: &str) -> bool {
    iri.starts_with(SCHEME)
}

/// Whether the IRI was made by appending a name to the base, as with `"@vocab": ""`. No relative
/// reference can say that.
pub(super) fn is_appended(iri: &str) -> bool {
    iri.strip_prefix(&*BASE).is_some_and(|rest| !rest.is_empty() && !rest.starts_with(['#', '?']))
}

/// What an IRI under the stand-in is under `base`, which is empty if there is none.
pub(super) fn resolve(base: &str, resolved: &str) -> String {
    if let Some(rest) = resolved.strip_prefix(&*BASE) {
        let is_query = rest.starts_with('?');
        return if is_query {
            iri::resolve(base, rest)
        } else {
            [iri::without_fragment(base), rest].concat()
        };
    }
    let Some(reference) = resolved.strip_prefix(SCHEME) else { return resolved.to_owned() };
    let Some(mut rest) = reference.strip_prefix("//").and_then(after_name) else {
        return iri::resolve(base, reference);
    };
    // Each folder that is missing from the path was climbed by one `../`.
    let mut climbed = FOLDERS;
    while climbed > 0
        && let Some(inner) = after_name(rest)
    {
        rest = inner;
        climbed -= 1;
    }
    let is_plain_name = !rest.is_empty() && !rest.starts_with(['/', '?', '#']) && !has_colon_first(rest);
    let folder = match climbed {
        0 if base.is_empty() && is_plain_name => String::new(),
        0 => "./".to_owned(),
        FOLDERS if base.is_empty() && rest.starts_with('/') => "/./".to_owned(),
        FOLDERS => "/".to_owned(),
        _ => "../".repeat(climbed),
    };
    iri::resolve(base, &folder) + rest
}

/// A message of the parser's, without the stand-in in its IRIs.
pub(super) fn hidden(message: &str) -> String {
    message.replace(&*BASE, "").replace(iri::folder(&BASE), "")
}

fn after_name(path: &str) -> Option<&str> {
    path.strip_prefix(NAME)?.strip_prefix('/')
}

/// Whether the first segment would be taken for a scheme.
fn has_colon_first(path: &str) -> bool {
    path.split(['/', '?', '#']).next().is_some_and(|segment| segment.contains(':'))
}
