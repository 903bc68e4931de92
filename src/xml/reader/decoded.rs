//! The text that the reader's offsets refer to, for a caller that has the bytes.

use std::borrow::Cow;
use std::ops::Range;

use super::window::Window;
use crate::diagnostics::Faults;
use crate::xml::chars;
use crate::xml::encoding::Encoding;

/// A whole document as the reader sees it, so that its offsets apply, and its encoding. The text is
/// borrowed if it is just the end of the bytes. Faults are left for the reader to report.
pub(crate) fn decode(bytes: &[u8]) -> (Cow<'_, str>, Encoding) {
    let mut unreported = Faults::new(false, true);
    if let Ok((encoding, mark_length)) = Encoding::detect(bytes, &mut unreported)
        && encoding.is_utf_8()
        && let Ok(text) = str::from_utf8(&bytes[mark_length..])
        && !text.contains('\r')
        && chars::is_text(text)
    {
        return (Cow::Borrowed(text), encoding);
    }
    let mut window = Window::new(bytes);
    while !window.is_complete {
        if window.extend(&mut unreported).is_err() {
            break;
        }
    }
    (Cow::Owned(window.text), window.encoding)
}

/// As [`decode`], a stretch at a time.
pub(crate) struct Decoded<'a> {
    window: Window<&'a [u8]>,
    unreported: Faults,
}

impl<'a> Decoded<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut decoded = Self { window: Window::new(bytes), unreported: Faults::new(false, true) };
        decoded.cover(0..1);
        decoded
    }

    pub fn encoding(&self) -> Encoding {
        self.window.encoding
    }

    /// Decodes up to the end of the range. The text before its start may be forgotten.
    pub fn cover(&mut self, range: Range<usize>) {
        let Self { window, unreported } = self;
        if window.end() >= range.end as u64 {
            return;
        }
        window.advance(range.start as u64);
        while window.end() < range.end as u64 && !window.is_complete {
            if window.extend(unreported).is_err() {
                break;
            }
        }
    }

    /// A part of what is covered.
    #[inline]
    pub fn get(&self, range: Range<usize>) -> &str {
        let offset = self.window.offset() as usize;
        &self.window.text[range.start - offset..range.end - offset]
    }
}
