//! A file as text, and the way from changes in that text back to its bytes.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use super::cursor::Cursor;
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

    /// The lines in the file's own encoding, each with its line end.
    #[cfg(feature = "merge")]
    pub fn byte_lines(&self) -> Vec<&'a [u8]> {
        let line_ends = self.encoding.delimiters(self.bytes).filter(|delimiter| delimiter.line_end.is_some());
        let mut lines = Vec::new();
        let mut start = 0;
        for end in line_ends.map(|delimiter| delimiter.bytes.end).chain([self.bytes.len()]) {
            if start < end {
                lines.push(&self.bytes[start..end]);
            }
            start = end;
        }
        lines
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
        let mut cursor = Cursor::new(self.bytes, self.encoding, matches!(self.text, Cow::Borrowed(_)));
        let mut out = Vec::with_capacity(self.bytes.len());
        let mut done = 0;
        let mut copied = 0;
        for edit in outermost(edits) {
            let start = cursor.pass(&self.text[done..edit.range.start]);
            out.extend_from_slice(&self.bytes[copied..start.max(copied)]);
            out.extend(self.encoding.encode(&cursor.with_line_ends(&edit.text), &self.text)?);
            (done, copied) = (edit.range.end, cursor.pass(&self.text[edit.range.clone()]));
        }
        out.extend_from_slice(&self.bytes[copied..]);
        Ok(out)
    }
}

/// The indentation of the line that this offset is on.
pub(crate) fn margin(text: &str, at: usize) -> &str {
    let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..at];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}
