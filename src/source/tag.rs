//! The parts of a tag that the parser has already found to be well-formed.

use std::ops::Range;

use crate::xml::chars;

/// One attribute or namespace declaration. Offsets are in the whole text.
#[derive(Clone, Debug)]
pub(crate) struct Attribute<'a> {
    /// The white space before it.
    pub gap: Range<usize>,
    pub name: &'a str,
    /// Its value as written, without the quotes.
    pub value: &'a str,
    pub value_start: usize,
}

impl<'a> Attribute<'a> {
    pub fn name_start(&self) -> usize {
        self.gap.end
    }

    /// The offset after its closing quote.
    pub fn end(&self) -> usize {
        self.value_span().end + 1
    }

    pub fn value_span(&self) -> Range<usize> {
        self.value_start..self.value_start + self.value.len()
    }

    /// The `=`, with the white space around it.
    pub fn equals(&self) -> Range<usize> {
        self.name_start() + self.name.len()..self.value_start - 1
    }

    /// Its prefix, which is empty if it has none, and its local name.
    pub fn parts(&self) -> (&'a str, &'a str) {
        self.name.split_once(':').unwrap_or(("", self.name))
    }

    pub fn is_declaration(&self) -> bool {
        self.name == "xmlns" || self.name.starts_with("xmlns:")
    }
}

/// Where the name stands in a start tag or an end tag.
pub(crate) fn name(text: &str, tag: Range<usize>) -> Range<usize> {
    let start = tag.start + if text[tag.clone()].starts_with("</") { 2 } else { 1 };
    let length = text[start..tag.end].bytes().position(|b| b <= b' ' || b == b'/' || b == b'>');
    start..start + length.unwrap_or(0)
}

pub(crate) fn attributes(text: &str, tag: Range<usize>) -> impl Iterator<Item = Attribute<'_>> {
    attributes_from(text, name(text, tag.clone()).end..tag.end)
}

/// The attributes in the rest of a tag, which begins with the white space before one.
pub(crate) fn attributes_from(text: &str, rest: Range<usize>) -> impl Iterator<Item = Attribute<'_>> {
    let mut done = rest.start;
    let bytes = &text.as_bytes()[..rest.end];
    std::iter::from_fn(move || {
        let start = done + bytes[done..].iter().position(|&b| b > b' ')?;
        let quote = start + memchr::memchr2(b'"', b'\'', &bytes[start..])?;
        let length = memchr::memchr(bytes[quote], &bytes[quote + 1..])?;
        let attribute = Attribute {
            gap: done..start,
            name: text[start..quote].trim_end_matches(|c| c == '=' || chars::is_space(c)),
            value: &text[quote + 1..quote + 1 + length],
            value_start: quote + 1,
        };
        done = attribute.end();
        Some(attribute)
    })
}

/// The white space before a tag's closing `>` or `/>`.
pub(crate) fn closing_gap(text: &str, tag: Range<usize>) -> Range<usize> {
    let inside = &text[tag.start..tag.end - 1];
    let inside = inside.strip_suffix('/').unwrap_or(inside);
    tag.start + inside.trim_end_matches(chars::is_space).len()..tag.start + inside.len()
}

/// What stands between `&` and `;`, for each reference in a text.
pub(crate) fn references(text: &str) -> impl Iterator<Item = &str> {
    text.split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0))
}
