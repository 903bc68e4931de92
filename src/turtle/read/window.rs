//! The stretch of an input that is at hand.

use std::ops::Range;

use crate::source::feed::with_substitutes;

#[derive(Debug, Default)]
pub(crate) struct Window {
    pub text: String,
    /// The offset of the text in the input.
    pub start: u64,
    /// Where the text has a substitute, in order. Only a comment may have one.
    invalid: Vec<usize>,
    pub is_last: bool,
}

impl Window {
    pub fn new(bytes: Vec<u8>, start: u64, is_last: bool) -> Self {
        let mut invalid = Vec::new();
        let text = String::from_utf8(bytes)
            .unwrap_or_else(|error| with_substitutes(error.as_bytes(), |at| invalid.push(at)));
        Self { text, start, invalid, is_last }
    }

    /// An offset of the text, as one of the input.
    pub fn offset(&self, at: usize) -> u64 {
        self.start + at as u64
    }

    pub fn first_invalid(&self, span: Range<usize>) -> Option<usize> {
        let first = self.invalid.get(self.invalid.partition_point(|&at| at < span.start));
        first.copied().filter(|at| span.contains(at))
    }

    pub fn append(&mut self, next: &Self) {
        self.invalid.extend(next.invalid.iter().map(|at| self.text.len() + at));
        self.text.push_str(&next.text);
        self.is_last = next.is_last;
    }

    /// How much of the text before this offset is no longer needed, not even to show its line.
    pub fn spent(&self, at: usize) -> usize {
        const SHOWN: usize = 256;
        let from = boundary(&self.text, at.saturating_sub(SHOWN));
        self.text[from..at].rfind('\n').map_or(from, |end| from + end + 1)
    }

    pub fn forget(&mut self, length: usize) {
        self.text.drain(..length);
        self.start += length as u64;
        self.invalid.retain_mut(|at| at.checked_sub(length).map(|moved| *at = moved).is_some());
    }
}

/// The last place between two characters, up to this offset.
pub(super) fn boundary(text: &str, at: usize) -> usize {
    (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
