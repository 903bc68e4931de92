//! From a place in a file's text to the same place in its bytes.

use std::borrow::Cow;
use std::iter::Peekable;

use crate::xml::encoding::{Delimiters, Encoding, is_delimiter};

/// Walks the text and the bytes side by side.
pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    stride: Stride<'a>,
    /// How many bytes have been passed.
    passed: usize,
    /// The latest line end that was passed, or else the file's first.
    line_end: &'static str,
}

enum Stride<'a> {
    /// The text is the bytes.
    Same,
    /// The text is the bytes, but for the line ends.
    Lines,
    /// Whatever the encoding, both have the same delimiters in the same order.
    Delimiters { rest: Peekable<Delimiters<'a>>, is_after_one: bool },
}

impl<'a> Cursor<'a> {
    /// `is_utf_8` says that the bytes are valid UTF-8, as far as the cursor will go.
    pub fn new(bytes: &'a [u8], encoding: Encoding, is_utf_8: bool) -> Self {
        const MARK: &[u8] = "\u{FEFF}".as_bytes();
        let passed = if is_utf_8 && bytes.starts_with(MARK) { MARK.len() } else { 0 };
        if is_utf_8 && memchr::memchr(b'\r', bytes).is_none() {
            return Self { bytes, stride: Stride::Same, passed, line_end: "\n" };
        }
        let stride = if is_utf_8 {
            Stride::Lines
        } else {
            Stride::Delimiters { rest: encoding.delimiters(bytes).peekable(), is_after_one: false }
        };
        let line_end = encoding.delimiters(bytes).find_map(|delimiter| delimiter.line_end).unwrap_or("\n");
        Self { bytes, stride, passed, line_end }
    }

    /// Passes the next stretch of the text, and returns the offset in the bytes at which it ends.
    #[inline]
    pub fn pass(&mut self, text: &str) -> usize {
        match &mut self.stride {
            Stride::Same => self.passed += text.len(),
            Stride::Lines => {
                for at in memchr::memchr_iter(b'\n', text.as_bytes()) {
                    self.line_end = match self.bytes.get(self.passed + at..) {
                        Some([b'\r', b'\n', ..]) => "\r\n",
                        Some([b'\r', ..]) => "\r",
                        _ => "\n",
                    };
                    self.passed += self.line_end.len() - 1;
                }
                self.passed += text.len();
            }
            Stride::Delimiters { rest, is_after_one } => {
                let count = text.bytes().filter(|&byte| is_delimiter(byte)).count();
                for delimiter in rest.by_ref().take(count) {
                    self.passed = delimiter.bytes.end;
                    self.line_end = delimiter.line_end.unwrap_or(self.line_end);
                }
                *is_after_one = text.bytes().next_back().map_or(*is_after_one, is_delimiter);
                if !*is_after_one {
                    return rest.peek().map_or(self.bytes.len(), |next| next.bytes.start);
                }
            }
        }
        self.passed.min(self.bytes.len())
    }

    /// New text for this place. Its lines end as the line before them does.
    #[inline]
    pub fn with_line_ends<'t>(&self, text: &'t str) -> Cow<'t, str> {
        match self.line_end {
            "\n" => Cow::Borrowed(text),
            line_end => Cow::Owned(text.replace('\n', line_end)),
        }
    }
}
