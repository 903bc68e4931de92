//! The part of a file's text that is being worked on. Unlike a [`Text`](super::Text), it takes little
//! memory in any encoding.

use std::borrow::Cow;
use std::ops::{Index, Range};

use super::cursor::Cursor;
use crate::xml::Decoded;
use crate::xml::encoding::Encoding;

/// Text that moves forward through a file. Offsets are those of the whole text.
pub(crate) struct Passage<'a> {
    text: Decoded<'a>,
}

impl<'a> Passage<'a> {
    /// The text of a file, and the way back to its bytes.
    pub fn new(bytes: &'a [u8]) -> (Self, Locator<'a>) {
        let text = Decoded::new(bytes);
        let encoding = text.encoding();
        let cursor = Cursor::new(bytes, encoding, encoding.is_utf_8());
        (Self { text }, Locator { cursor, encoding, passed: 0 })
    }

    /// Moves on, so that it has this range.
    pub fn cover(&mut self, range: Range<usize>, locator: &mut Locator<'_>) {
        locator.pass_to(range.start, self);
        self.text.cover(range);
    }
}

impl Index<Range<usize>> for Passage<'_> {
    type Output = str;

    #[inline]
    fn index(&self, range: Range<usize>) -> &str {
        self.text.get(range)
    }
}

/// Turns changes of a passage's white space into changes of the bytes, in the order of the text.
pub(crate) struct Locator<'a> {
    cursor: Cursor<'a>,
    encoding: Encoding,
    /// The offset in the text that the cursor is at.
    passed: usize,
}

impl Locator<'_> {
    #[inline]
    fn pass_to(&mut self, offset: usize, text: &Passage<'_>) -> usize {
        let from = std::mem::replace(&mut self.passed, offset);
        self.cursor.pass(&text[from..offset])
    }

    /// Where a range of the text is in the bytes, and the bytes of its new text, which is all delimiters.
    #[inline]
    pub fn locate<'t>(
        &mut self,
        text: &Passage<'_>,
        range: Range<usize>,
        new: &'t str,
    ) -> (Range<usize>, Cow<'t, [u8]>) {
        let start = self.pass_to(range.start, text);
        let bytes = match self.cursor.with_line_ends(new) {
            Cow::Borrowed(new) if self.encoding.is_utf_8() => Cow::Borrowed(new.as_bytes()),
            new => Cow::Owned(self.encoding.encode_as_base(&new)),
        };
        (start..self.pass_to(range.end, text).max(start), bytes)
    }
}
