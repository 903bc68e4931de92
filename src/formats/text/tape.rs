//! The bytes that a parser reads, with the latest kept: to show a source line, and to begin again.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use encoding_rs::{Decoder, DecoderResult, UTF_8};

use super::json::{DepthGuard, Excess};
use super::nesting::TripleTermGuard;
use super::stack;
use crate::diagnostics::Location;
use crate::formats::sniff::evident_encoding;

const CHUNK: usize = 64 << 10;

/// Why no more bytes come, other than their end.
#[derive(Debug)]
pub(super) enum Break {
    Io(io::Error),
    NotUtf16,
    Json(Excess),
    DeepTripleTerm,
}

/// What measures the nesting of the input, ahead of the parser.
pub(super) enum Gauge {
    Json(DepthGuard),
    TripleTerms(TripleTermGuard),
}

impl Gauge {
    /// The place in the next piece from which the parser must not read, and why.
    fn overflow(&mut self, piece: &[u8]) -> Option<(usize, Break)> {
        let stack = stack::available();
        match self {
            Self::Json(guard) => guard.overflow(piece, stack).map(|(at, excess)| (at, Break::Json(excess))),
            Self::TripleTerms(guard) => guard.overflow(piece, stack).map(|at| (at, Break::DeepTripleTerm)),
        }
    }
}

/// A window of the input, in UTF-8. Offsets count from the input's beginning.
pub(super) struct Tape<R> {
    input: R,
    bytes: Vec<u8>,
    /// Where `bytes` begins.
    start: Position,
    /// The place last asked for. Problems come mostly in order, so counting goes on from here.
    latest: Position,
    /// How much of `bytes` the parser has had.
    served: usize,
    is_begun: bool,
    is_at_end: bool,
    utf16: Option<Decoder>,
    gauge: Gauge,
    /// The parser meets this once it has had all the bytes before it.
    pub broken: Option<Break>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Position {
    offset: u64,
    /// How many lines come before it.
    lines: u64,
    /// How many characters come before it on its line.
    characters: u64,
}

impl Position {
    /// The position after these bytes, which begin here.
    fn after(mut self, bytes: &[u8]) -> Self {
        let mut last_line = bytes;
        if let Some(line_end) = memchr::memrchr(b'\n', bytes) {
            last_line = &bytes[line_end + 1..];
            self.lines += memchr::memchr_iter(b'\n', bytes).count() as u64;
            self.characters = 0;
        }
        self.characters += last_line.iter().filter(|&&byte| begins_character(byte)).count() as u64;
        self.offset += bytes.len() as u64;
        self
    }
}

fn begins_character(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

impl<R: Read> Tape<R> {
    /// The offsets that the window holds.
    pub fn range(&self) -> Range<u64> {
        self.start.offset..self.start.offset + self.bytes.len() as u64
    }

    /// The bytes of the window before and after an offset.
    pub fn split_at(&self, offset: u64) -> (&[u8], &[u8]) {
        self.bytes.split_at(self.index(offset))
    }

    /// The window from the beginning of the line that has this offset, or from its first whole character.
    pub fn line_and_rest(&self, offset: u64) -> &[u8] {
        let (before, _) = self.split_at(offset);
        let start = match memchr::memrchr(b'\n', before) {
            Some(line_end) => line_end + 1,
            None => before.iter().copied().position(begins_character).unwrap_or(0),
        };
        &self.bytes[start..]
    }

    fn index(&self, offset: u64) -> usize {
        (offset.saturating_sub(self.start.offset) as usize).min(self.bytes.len())
    }

    /// Serves the bytes from this offset on again.
    pub fn rewind(&mut self, offset: u64) {
        self.served = self.index(offset);
    }

    /// The line and column of an offset, if the window still holds it.
    pub fn locate(&mut self, offset: u64) -> Option<Location> {
        const SIDE: usize = 240;
        if offset < self.start.offset || offset > self.range().end {
            return None;
        }
        if !(self.start.offset..=offset).contains(&self.latest.offset) {
            self.latest = self.start;
        }
        let at = self.index(offset);
        self.latest = self.latest.after(&self.bytes[self.index(self.latest.offset)..at]);
        let before = String::from_utf8_lossy(&self.bytes[at.saturating_sub(SIDE)..at]);
        let after = String::from_utf8_lossy(&self.bytes[at..self.bytes.len().min(at + SIDE)]);
        let text = [&*before, &*after].concat();
        Some(Location::within(&text, before.len(), self.latest.lines + 1, self.latest.characters + 1))
    }

    /// Forgets all but a chunk, and reads up to `wanted` more bytes.
    fn refill(&mut self, wanted: usize) {
        let old = self.served.saturating_sub(CHUNK);
        self.start = self.start.after(&self.bytes[..old]);
        self.bytes.drain(..old);
        self.served -= old;

        match self.input.by_ref().take(wanted as u64).read_to_end(&mut self.bytes) {
            Ok(count) => self.is_at_end = count < wanted,
            Err(error) => self.broken = Some(Break::Io(error)),
        }
        if !self.is_begun {
            self.is_begun = true;
            let (encoding, mark) = evident_encoding(&self.bytes);
            self.bytes.drain(..mark);
            self.utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        }
        self.decode_new_bytes();
        if let Some((at, cause)) = self.gauge.overflow(&self.bytes[self.served..]) {
            self.bytes.truncate(self.served + at);
            self.broken = Some(cause);
        }
    }

    fn decode_new_bytes(&mut self) {
        let Some(decoder) = &mut self.utf16 else { return };
        let new = self.bytes.split_off(self.served);
        let mut text = String::with_capacity(2 * new.len() + 16);
        let (result, _) = decoder.decode_to_string_without_replacement(&new, &mut text, self.is_at_end);
        self.bytes.extend_from_slice(text.as_bytes());
        if result != DecoderResult::InputEmpty {
            self.broken = Some(Break::NotUtf16);
        }
    }
}

/// A handle on the tape. The parser reads through one, and its caller looks back through another.
pub(super) struct SharedTape<R>(Arc<Mutex<Tape<R>>>);

impl<R: Read> SharedTape<R> {
    /// The input breaks off where the gauge finds that it nests too deep.
    pub fn new(input: R, gauge: Gauge) -> Self {
        Self(Arc::new(Mutex::new(Tape {
            input,
            bytes: Vec::new(),
            start: Position::default(),
            latest: Position::default(),
            served: 0,
            is_begun: false,
            is_at_end: false,
            utf16: None,
            gauge,
            broken: None,
        })))
    }

    pub fn share(&self) -> Self {
        Self(Arc::clone(&self.0))
    }

    pub fn lock(&self) -> MutexGuard<'_, Tape<R>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<R: Read> Read for SharedTape<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut tape = self.lock();
        while tape.served == tape.bytes.len() && !tape.is_at_end && tape.broken.is_none() {
            // The parser scans a long token anew after each read, so it gets all that it has room for.
            tape.refill(buffer.len().max(CHUNK));
        }
        if tape.served == tape.bytes.len() && tape.broken.is_some() {
            return Err(io::ErrorKind::Other.into());
        }
        let count = (&tape.bytes[tape.served..]).read(buffer)?;
        tape.served += count;
        Ok(count)
    }
}
