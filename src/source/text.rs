//! A file as text, and the way from changes in that text back to its bytes.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use crate::xml::encoding::{Encoding, Unwritable};
use crate::xml::{self, chars};

/// New text for a stretch of the old. Each end of the stretch is next to a delimiter of XML.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(at..at, text)
    }

    pub fn delete(range: Range<usize>) -> Self {
        Self::replace(range, "")
    }

    /// Puts edits into the order of the text. Insertions at one place stay in their own order.
    pub fn sort(edits: &mut [Self]) {
        edits.sort_by_key(|edit| (edit.range.start, !edit.range.is_empty(), Reverse(edit.range.end)));
    }
}

/// Of sorted edits, those that do not lie inside another.
pub(crate) fn outermost(edits: &[Edit]) -> impl Iterator<Item = &Edit> {
    let mut rest = edits;
    std::iter::from_fn(move || {
        let (edit, later) = rest.split_first()?;
        let is_inside = |other: &Edit| other.range.start < edit.range.end;
        rest = if later.first().is_some_and(is_inside) {
            &later[later.partition_point(is_inside)..]
        } else {
            later
        };
        Some(edit)
    })
}

/// The characters of a file, as the parser sees them: decoded, and with line feeds for all line ends.
#[derive(Debug)]
pub(crate) struct Text<'a> {
    pub bytes: &'a [u8],
    text: Cow<'a, str>,
    pub encoding: Encoding,
}

impl std::ops::Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let (text, encoding) = xml::decode(bytes);
        Self { bytes, text, encoding }
    }

    /// The white space between the beginning of a line and this offset, if there is nothing else.
    pub fn indentation(&self, at: usize) -> Option<&str> {
        let before = self.text[..at].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with('\n')).then(|| &self.text[before.len()..at])
    }

    /// The white space just before this offset.
    pub fn gap_before(&self, at: usize) -> &str {
        &self.text[self.text[..at].trim_end_matches(chars::is_space).len()..at]
    }

    /// The file after these sorted edits. All other bytes stay as they are. New lines end as the
    /// line before them does.
    pub fn apply(&self, edits: &[Edit]) -> Result<Vec<u8>, Unwritable> {
        let mut cursor = Cursor::new(self);
        let (mut out, mut copied) = (Vec::with_capacity(self.bytes.len()), 0);
        for edit in outermost(edits) {
            out.extend_from_slice(&self.bytes[copied..cursor.byte_at(edit.range.start).max(copied)]);
            let text = match cursor.line_end {
                "\n" => Cow::Borrowed(&edit.text),
                line_end => Cow::Owned(edit.text.replace('\n', line_end)),
            };
            out.extend(self.encoding.encode(&text, &self.text)?);
            copied = cursor.byte_at(edit.range.end);
        }
        out.extend_from_slice(&self.bytes[copied..]);
        Ok(out)
    }
}

/// Walks the text and the bytes side by side. Whatever the encoding, both have the same delimiters
/// in the same order, so it goes from one of those to the next.
struct Cursor<'a> {
    text: &'a [u8],
    bytes_length: usize,
    /// `None` if the text is just the end of the bytes.
    delimiters: Option<std::iter::Peekable<xml::encoding::Delimiters<'a>>>,
    /// The offsets after the last delimiter that was passed.
    in_text: usize,
    in_bytes: usize,
    /// The latest line end that was passed, or else the file's first.
    line_end: &'static str,
}

impl<'a> Cursor<'a> {
    fn new(file: &'a Text<'a>) -> Self {
        let is_borrowed = matches!(file.text, Cow::Borrowed(_));
        let mut line_ends = file.encoding.delimiters(file.bytes).filter_map(|delimiter| delimiter.line_end);
        Self {
            text: file.text.as_bytes(),
            bytes_length: file.bytes.len(),
            delimiters: (!is_borrowed).then(|| file.encoding.delimiters(file.bytes).peekable()),
            in_text: 0,
            in_bytes: 0,
            line_end: if is_borrowed { "\n" } else { line_ends.next().unwrap_or("\n") },
        }
    }

    /// The offset in the bytes of an offset in the text, which is no less than the one before.
    fn byte_at(&mut self, offset: usize) -> usize {
        let Some(delimiters) = &mut self.delimiters else {
            return self.bytes_length - self.text.len() + offset;
        };
        while let Some(skip) =
            self.text[self.in_text..offset].iter().position(|&b| xml::encoding::is_delimiter(b))
        {
            let Some(delimiter) = delimiters.next() else { break };
            (self.in_text, self.in_bytes) = (self.in_text + skip + 1, delimiter.bytes.end);
            self.line_end = delimiter.line_end.unwrap_or(self.line_end);
        }
        if self.in_text == offset && offset > 0 {
            return self.in_bytes;
        }
        delimiters.peek().map_or(self.bytes_length, |next| next.bytes.start)
    }
}
