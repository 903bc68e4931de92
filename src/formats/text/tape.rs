//! The bytes that a parser reads, with the latest kept: to show a source line, and to begin again.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::feed::Feed;
use crate::diagnostics::Location;

const CHUNK: usize = 64 << 10;

/// A window of the input, in UTF-8. Offsets count from the input's beginning.
pub(super) struct Tape<R> {
    pub feed: Feed<R>,
    bytes: Vec<u8>,
    /// Where `bytes` begins.
    start: Position,
    /// The place last asked for. Problems come mostly in order, so counting goes on from here.
    latest: Position,
    /// How much of `bytes` the parser has had.
    served: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    pub offset: u64,
    /// How many lines come before it.
    lines: u64,
    /// How many characters come before it on its line.
    characters: u64,
}

impl Position {
    /// The position after these bytes, which begin here.
    pub fn after(mut self, bytes: &[u8]) -> Self {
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

        self.feed.take(wanted, &mut self.bytes);
    }

    /// Says where the feed's next byte is, if the bytes before it were taken from there and not from here.
    pub fn begin_at(&mut self, position: Position) {
        (self.start, self.latest) = (position, position);
    }
}

/// A handle on the tape. The parser reads through one, and its caller looks back through another.
pub(super) struct SharedTape<R>(Arc<Mutex<Tape<R>>>);

impl<R: Read> SharedTape<R> {
    pub fn new(feed: Feed<R>) -> Self {
        let start = Position::default();
        Self(Arc::new(Mutex::new(Tape { feed, bytes: Vec::new(), start, latest: start, served: 0 })))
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
        if tape.served == tape.bytes.len() {
            // The parser scans a long token anew after each read, so it gets all that it has room for.
            tape.refill(buffer.len().max(CHUNK));
        }
        if tape.served == tape.bytes.len() && tape.feed.broken.is_some() {
            return Err(io::ErrorKind::Other.into());
        }
        let count = (&tape.bytes[tape.served..]).read(buffer)?;
        tape.served += count;
        Ok(count)
    }
}
