//! Strings as pieces of one shared buffer.

/// A piece of a string buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// Appends `text` to `buffer`, and says where it went.
    #[inline(always)]
    pub fn push(buffer: &mut String, text: &str) -> Self {
        let start = buffer.len();
        buffer.push_str(text);
        Self::since(start, buffer)
    }

    /// From `start` to the present end of `buffer`.
    #[inline(always)]
    pub fn since(start: usize, buffer: &str) -> Self {
        Self { start, end: buffer.len() }
    }

    /// The text, from the buffer that it was pushed to.
    #[inline(always)]
    pub fn of(self, buffer: &str) -> &str {
        &buffer[self.start..self.end]
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}
