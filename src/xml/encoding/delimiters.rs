//! The delimiters of XML in a document's bytes. They tie the decoded text to those bytes, since no
//! encoding but UTF-16 and ISO-2022-JP uses their codes inside another character.

use std::ops::Range;

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::Encoding;
use super::charset::Base;

const ESCAPE: u8 = 0x1B;

#[inline]
pub(crate) fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | b'"' | b'\'' | b'<' | b'>' | b'=' | b'/')
}

/// One delimiter. CR LF counts as one, as it does in the decoded text.
pub(crate) struct Delimiter {
    pub bytes: Range<usize>,
    pub line_end: Option<&'static str>,
}

pub(crate) struct Delimiters<'a> {
    encoding: Encoding,
    bytes: &'a [u8],
    at: usize,
    is_in_ascii: bool,
}

impl Encoding {
    pub fn delimiters(self, bytes: &[u8]) -> Delimiters<'_> {
        Delimiters { encoding: self, bytes, at: 0, is_in_ascii: true }
    }
}

impl Delimiters<'_> {
    /// The next code unit, or zero for one that is more than a byte; and the offset after it.
    fn peek(&self) -> Option<(u8, usize)> {
        let (low, high, length) = match (self.encoding.charset.base, &self.bytes[self.at..]) {
            (Base::Browser(base), &[low, high, ..]) if base == UTF_16LE => (low, high, 2),
            (Base::Browser(base), &[high, low, ..]) if base == UTF_16BE => (low, high, 2),
            (_, rest) => (*rest.first()?, 0, 1),
        };
        Some((if high == 0 { low } else { 0 }, self.at + length))
    }
}

impl Iterator for Delimiters<'_> {
    type Item = Delimiter;

    fn next(&mut self) -> Option<Delimiter> {
        loop {
            let (start, (unit, after)) = (self.at, self.peek()?);
            self.at = after;
            if unit == ESCAPE && self.encoding.has_modes() {
                self.is_in_ascii = matches!(self.bytes[after..], [b'(', b'B' | b'J', ..]);
            }
            if !self.is_in_ascii || !is_delimiter(unit) {
                continue;
            }
            let line_end = match (unit, self.peek()) {
                (b'\r', Some((b'\n', after))) => {
                    self.at = after;
                    Some("\r\n")
                }
                (b'\r', _) => Some("\r"),
                (b'\n', _) => Some("\n"),
                _ => None,
            };
            return Some(Delimiter { bytes: start..self.at, line_end });
        }
    }
}
