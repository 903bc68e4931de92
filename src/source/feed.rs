//! An input in a format that is always Unicode: its bytes as UTF-8, and the lines and columns of its offsets.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::diagnostics::{Fault, Faults, Location, ProblemKind};

/// What stands in a text for a byte that is not UTF-8.
pub(crate) const SUBSTITUTE: u8 = 0x1A;

/// The advice about such a byte.
pub(crate) const NOT_UTF8: &str = "this format is always UTF-8: convert the file, probably from windows-1252";

/// The encoding that the first bytes show, and the length of its byte order mark.
pub(crate) fn evident_encoding(head: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(head).unwrap_or(match head {
        [1..0x80, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, 1..0x80, 0, _, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// Why no more bytes come, other than their end.
#[derive(Debug)]
pub(crate) enum Break {
    Io(io::Error),
    NotUtf16,
    /// A token is larger than this limit.
    TooLarge(usize),
}

pub(crate) struct Feed<R> {
    input: R,
    is_begun: bool,
    is_used_up: bool,
    utf16: Option<Decoder>,
    pub broken: Option<Break>,
}

impl<R: Read> Feed<R> {
    pub fn new(input: R) -> Self {
        Self { input, is_begun: false, is_used_up: false, utf16: None, broken: None }
    }

    /// Whether all the input has been read, and was whole.
    pub fn is_at_end(&self) -> bool {
        self.is_used_up && self.broken.is_none()
    }

    /// Appends the text of so many bytes of the input, or of fewer if those are the last.
    pub fn read(&mut self, wanted: usize, out: &mut Vec<u8>) {
        if self.is_used_up || self.broken.is_some() {
            return;
        }
        let start = out.len();
        out.reserve(wanted);
        match self.input.by_ref().take(wanted as u64).read_to_end(out) {
            Ok(count) => self.is_used_up = count < wanted,
            Err(error) => self.broken = Some(Break::Io(error)),
        }
        if !std::mem::replace(&mut self.is_begun, true) {
            let (encoding, mark) = evident_encoding(&out[start..]);
            out.drain(start..start + mark);
            self.utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        }
        if let Some(decoder) = &mut self.utf16 {
            let new = out.split_off(start);
            let mut text = String::with_capacity(2 * new.len() + 16);
            let (result, _) = decoder.decode_to_string_without_replacement(&new, &mut text, self.is_used_up);
            out.extend_from_slice(text.as_bytes());
            if result != DecoderResult::InputEmpty {
                self.broken = Some(Break::NotUtf16);
            }
        }
    }

    /// Why the input has broken off at this offset.
    pub fn fault(&mut self, at: u64) -> Fault {
        match self.broken.take().unwrap_or(Break::Io(io::ErrorKind::UnexpectedEof.into())) {
            Break::Io(error) => Fault { at, error: error.into() },
            Break::NotUtf16 => Fault::new(
                ProblemKind::Encoding,
                at,
                "these bytes are not UTF-16",
                "save the file again, as UTF-8",
            ),
            Break::TooLarge(limit) => Fault::too_large(at, limit),
        }
    }
}

/// Reports a fault past which nothing can be read. Lossy reading keeps what came before it, unless to try
/// again may help.
pub(crate) fn report_ending(fault: Fault, faults: &mut Faults) {
    if fault.error.kind() == ProblemKind::Io { faults.end_with(fault) } else { faults.give_up(fault) }
}

/// A line ends with LF, CR or both.
pub(crate) fn count_line_ends(bytes: &[u8]) -> usize {
    let is_alone = |&at: &usize| bytes.get(at + 1) != Some(&b'\n');
    memchr::memchr_iter(b'\n', bytes).count() + memchr::memchr_iter(b'\r', bytes).filter(is_alone).count()
}

/// Counts lines and columns, for a window that moves through a text.
#[derive(Debug, Default)]
pub(crate) struct Lines {
    /// Where the window begins.
    start: Position,
    /// The place last asked for. Problems come mostly in order, so counting goes on from here.
    latest: Position,
}

#[derive(Clone, Copy, Debug, Default)]
struct Position {
    offset: u64,
    /// How many lines come before it, and how many characters on its line.
    lines: u64,
    characters: u64,
    is_after_return: bool,
}

impl Position {
    /// The position after these bytes, which begin here.
    fn after(mut self, bytes: &[u8]) -> Self {
        let mut last_line = bytes;
        if let Some(line_end) = memchr::memrchr2(b'\n', b'\r', bytes) {
            let ends = count_line_ends(bytes);
            self.lines += (ends - usize::from(self.is_after_return && bytes[0] == b'\n')) as u64;
            (last_line, self.characters) = (&bytes[line_end + 1..], 0);
        }
        self.characters += last_line.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u64;
        self.offset += bytes.len() as u64;
        self.is_after_return = bytes.last().map_or(self.is_after_return, |&byte| byte == b'\r');
        self
    }
}

impl Lines {
    /// Moves the window's beginning past these bytes.
    pub fn pass(&mut self, bytes: &[u8]) {
        self.start = self.start.after(bytes);
    }

    /// The line and column of an offset of the text, if the window holds it.
    pub fn locate(&mut self, window: &[u8], offset: u64) -> Option<Location> {
        const SIDE: usize = 240;
        let at =
            usize::try_from(offset.checked_sub(self.start.offset)?).ok().filter(|&at| at <= window.len())?;
        let index = |position: Position| (position.offset - self.start.offset) as usize;
        let from =
            if (self.start.offset..=offset).contains(&self.latest.offset) { self.latest } else { self.start };
        self.latest = from.after(&window[index(from)..at]);
        let [before, after] = [at.saturating_sub(SIDE)..at, at..window.len().min(at + SIDE)].map(|side| {
            String::from_utf8_lossy(&window[side])
                .replace('\r', "\n")
                .replace(char::from(SUBSTITUTE), "\u{FFFD}")
        });
        let (line, column) = (self.latest.lines + 1, self.latest.characters + 1);
        Some(Location::within(&[before.as_str(), &after].concat(), before.len(), line, column))
    }
}

/// The bytes as text, with a substitute for each that is not UTF-8. `found` takes the offsets of those.
pub(crate) fn with_substitutes(bytes: &[u8], mut found: impl FnMut(usize)) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for _ in chunk.invalid() {
            found(text.len());
            text.push(SUBSTITUTE.into());
        }
    }
    text
}
