//! A file as text, and the way from changes in that text back to its bytes.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use super::cursor::Cursor;
use crate::xml::encoding::{Encoding, Unwritable};
use crate::xml::{self, chars};

/// New text for a stretch of the old. Unless the file is in UTF-8, each end of the stretch is next to a delimiter of XML.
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

    /// Replaces only what differs in a stretch of a text in UTF-8.
    #[cfg(feature = "formats")]
    pub fn narrowed(text: &str, range: Range<usize>, new: &str) -> Option<Self> {
        let length = |same: &mut dyn Iterator<Item = (char, char)>| -> usize {
            same.take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
        };
        let old = &text[range.clone()];
        let head = length(&mut old.chars().zip(new.chars()));
        let tail = length(&mut old[head..].chars().rev().zip(new[head..].chars().rev()));
        (old != new)
            .then(|| Self::replace(range.start + head..range.end - tail, &new[head..new.len() - tail]))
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
    /// How all new lines end, where that can be part of a literal.
    pub line_end: Option<&'static str>,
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
        Self { bytes, text, encoding, line_end: None }
    }

    /// A byte that is not UTF-8 has a substitute in its place.
    #[cfg(feature = "formats")]
    pub fn of_turtle(bytes: &'a [u8]) -> Self {
        let unmarked = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        let mut text = str::from_utf8(unmarked)
            .map_or_else(|_| super::feed::with_substitutes(unmarked, |_| ()).into(), Cow::Borrowed);
        let mut line_end = "\n";
        if text.contains('\r') {
            let [both, feeds, returns] = ["\r\n", "\n", "\r"].map(|end| text.matches(end).count());
            let counts = [("\r", returns - both), ("\r\n", both), ("\n", feeds - both)];
            line_end = counts.into_iter().max_by_key(|&(_, count)| count).map_or(line_end, |(end, _)| end);
            text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        Self { bytes, text, encoding: Encoding::utf_8(), line_end: Some(line_end) }
    }

    /// The lines in the file's own encoding, each with its line end.
    #[cfg(feature = "merge")]
    pub fn byte_lines(&self) -> Vec<&'a [u8]> {
        self.lines_of(self.bytes)
    }

    /// As [`byte_lines`](Self::byte_lines), for other bytes in the same encoding.
    #[cfg(feature = "merge")]
    pub fn lines_of<'b>(&self, bytes: &'b [u8]) -> Vec<&'b [u8]> {
        let line_ends = self.encoding.delimiters(bytes).filter(|delimiter| delimiter.line_end.is_some());
        let mut lines = Vec::new();
        let mut start = 0;
        for end in line_ends.map(|delimiter| delimiter.bytes.end).chain([bytes.len()]) {
            if start < end {
                lines.push(&bytes[start..end]);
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
    /// line before them does, unless the text has a line end of its own.
    pub fn apply(&self, edits: &[Edit]) -> Result<Vec<u8>, Unwritable> {
        let has_same_offsets = matches!(self.text, Cow::Borrowed(_)) || self.line_end.is_some();
        let mut cursor = Cursor::new(self.bytes, self.encoding, has_same_offsets);
        let mut out = Vec::with_capacity(self.bytes.len());
        let mut done = 0;
        let mut copied = 0;
        for edit in outermost(edits) {
            let start = cursor.pass(&self.text[done..edit.range.start]);
            out.extend_from_slice(&self.bytes[copied..start.max(copied)]);
            let new = self.line_end.map(|line_end| edit.text.replace('\n', line_end).into());
            let new = new.unwrap_or_else(|| cursor.with_line_ends(&edit.text));
            out.extend(self.encoding.encode(&new, &self.text)?);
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
