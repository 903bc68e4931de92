//! The spelling of IRIs and literals, and the prefixes that shorten it.
//!
//! Different terms are always spelt differently, even invalid ones, and no spelling holds a character
//! that could act on a terminal.

use std::fmt::Write;

use foldhash::HashSet;
use oxrdf::NamedNodeRef;
use oxrdf::vocab::xsd;

use super::names;
use crate::model::term::Direction;
use crate::profile::well_known_prefixes;

/// Whether a character moves, breaks or reorders the text around it, or is no character at all.
pub(crate) fn is_disruptive(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Appends the text, with `UCHAR` in place of each character that is disruptive or that `is_special`.
pub(crate) fn push_escaped(text: &str, is_special: impl Fn(char) -> bool, out: &mut String) {
    let mut written = 0;
    for (at, c) in text.char_indices().filter(|&(_, c)| is_disruptive(c) || is_special(c)) {
        out.push_str(&text[written..at]);
        // Writing to a string cannot fail.
        let _ = match u32::from(c) {
            code @ ..=0xFFFF => write!(out, "\\u{code:04X}"),
            code => write!(out, "\\U{code:08X}"),
        };
        written = at + c.len_utf8();
    }
    out.push_str(&text[written..]);
}

/// `PrefixedName` if there is a prefix, and else `IRIREF`.
pub(crate) fn push_iri(iri: &str, prefix: Option<&Prefix<'_>>, out: &mut String) {
    if let Some(Prefix { name, namespace }) = prefix {
        out.extend([name, ":", &iri[namespace.len()..]]);
    } else {
        out.push('<');
        push_escaped(iri, |c| matches!(c, ' ' | '<' | '>' | '"' | '{' | '}' | '|' | '^' | '`' | '\\'), out);
        out.push('>');
    }
}

/// `STRING_LITERAL_QUOTE`, which is JSON's string too.
pub(crate) fn push_string(text: &str, out: &mut String) {
    out.push('"');
    push_content(text, "\"", out);
    out.push('"');
}

/// `STRING_LITERAL_LONG_QUOTE`
pub(super) fn push_long_string(text: &str, out: &mut String) {
    out.push_str("\"\"\"");
    push_content(text, "\"\"\"", out);
    out.push_str("\"\"\"");
}

/// What stands between these quotes.
pub(crate) fn push_content(text: &str, quotes: &str, out: &mut String) {
    let (is_long, is_single) = (quotes.len() > 1, quotes.starts_with('\''));
    let quote = if is_single { b'\'' } else { b'"' };
    let is_escaped = |c| is_disruptive(c) && !matches!(c, '\n' | '\t');
    let mut rest = text;
    while let Some(at) =
        rest.bytes().position(|byte| byte == quote || matches!(byte, b'\\' | b'\n' | b'\r' | b'\t'))
    {
        push_escaped(&rest[..at], |_| false, out);
        let special = rest.as_bytes()[at];
        rest = &rest[at + 1..];
        out.push_str(match special {
            // A quote can help to end a long string only if another one follows. serd 0.30 misreads an escape after it.
            b'"' | b'\''
                if is_long && rest.starts_with(|c| c != char::from(quote) && c != '\\' && !is_escaped(c)) =>
            {
                &quotes[..1]
            }
            b'\'' => "\\'",
            b'"' => "\\\"",
            b'\n' if is_long => "\n",
            b'\n' => "\\n",
            b'\t' if is_long => "\t",
            b'\t' => "\\t",
            b'\r' => "\\r",
            _ => "\\\\",
        });
    }
    push_escaped(rest, |_| false, out);
}

/// `LANG_DIR`
pub(crate) fn push_language(language: &str, direction: Option<Direction>, out: &mut String) {
    // No valid tag has two hyphens in a row, and they would look like the start of a direction.
    let allows_hyphen = !language.contains("--");
    out.push('@');
    push_escaped(language, |c| !(c.is_ascii_alphanumeric() || (c == '-' && allows_hyphen)), out);
    if let Some(direction) = direction {
        out.extend(["--", direction.as_str()]);
    }
}

/// Whether the bare text reads back as this literal: `BooleanLiteral`, `INTEGER`, `DECIMAL` or `DOUBLE`.
pub(crate) fn needs_no_quotes(text: &str, datatype: &str) -> bool {
    fn unsigned(number: &str) -> &str {
        number.strip_prefix(['+', '-']).unwrap_or(number)
    }
    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_whole = |text: &str| !text.is_empty() && are_digits(text);
    let number = unsigned(text);
    match NamedNodeRef::new_unchecked(datatype) {
        xsd::BOOLEAN => matches!(text, "true" | "false"),
        xsd::INTEGER => is_whole(number),
        xsd::DECIMAL => {
            number.split_once('.').is_some_and(|(whole, part)| are_digits(whole) && is_whole(part))
        }
        xsd::DOUBLE => number.split_once(['e', 'E']).is_some_and(|(mantissa, exponent)| {
            is_whole(&mantissa.replacen('.', "", 1)) && is_whole(unsigned(exponent))
        }),
        _ => false,
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Prefix<'a> {
    pub name: &'a str,
    pub namespace: &'a str,
}

/// Sorted by namespace. Trying each prefix on each IRI would be quadratic in a file with many.
pub(crate) struct Prefixes<'a>(Vec<Prefix<'a>>);

impl<'a> Prefixes<'a> {
    /// Of two offers with one name or one namespace, the earlier wins, and the well-known prefixes
    /// come last. One that Turtle cannot declare is left out.
    pub fn new(offers: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let (mut taken_names, mut named) = (HashSet::default(), HashSet::default());
        let mut prefixes = Vec::new();
        for (name, namespace) in offers.into_iter().chain(well_known_prefixes()) {
            let is_free = !taken_names.contains(name) && !named.contains(namespace);
            if is_free && names::is_prefix(name) && oxiri::Iri::parse(namespace).is_ok() {
                taken_names.insert(name);
                named.insert(namespace);
                prefixes.push(Prefix { name, namespace });
            }
        }
        prefixes.sort_unstable_by_key(|prefix| prefix.namespace);
        Self(prefixes)
    }

    /// The prefix of the longest namespace that the IRI begins with, if that leaves a local name.
    pub fn find(&self, iri: &str) -> Option<&Prefix<'a>> {
        let mut start = iri.as_bytes();
        loop {
            // If the nearest namespace in sorted order does not fit, any that does is a beginning of both.
            let up_to_start = self.0.partition_point(|prefix| prefix.namespace.as_bytes() <= start);
            let prefix = self.0[..up_to_start].last()?;
            let namespace = prefix.namespace.as_bytes();
            if start.starts_with(namespace) {
                return names::is_local(&iri[namespace.len()..]).then_some(prefix);
            }
            let shared = start.iter().zip(namespace).take_while(|(a, b)| a == b).count();
            start = &start[..shared];
        }
    }

    /// Appends the IRI in its shortest form.
    pub fn push_iri(&self, iri: &str, out: &mut String) {
        push_iri(iri, self.find(iri), out);
    }
}
