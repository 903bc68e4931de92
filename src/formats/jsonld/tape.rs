//! The bytes that the parser reads, with the latest kept, to show a source line.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::guards::{DepthGuard, Excess};
use super::stack;
use crate::diagnostics::Location;
use crate::source::feed::{Feed, Lines};

const CHUNK: usize = 64 << 10;

/// A window of the input, in UTF-8. Offsets count from the input's beginning.
pub(super) struct Tape<R> {
    pub feed: Feed<R>,
    guard: DepthGuard,
    /// Why the guard has broken the input off.
    pub excess: Option<Excess>,
    bytes: Vec<u8>,
    /// Where `bytes` begins.
    start: u64,
    lines: Lines,
    /// How much of `bytes` the parser has had, and its [shadow](super::dropped) while there is one.
    served: usize,
    pub followed: Option<usize>,
}

impl<R: Read> Tape<R> {
    /// The offsets that the window holds.
    pub fn range(&self) -> Range<u64> {
        self.start..self.start + self.bytes.len() as u64
    }

    /// The bytes of the window before and after an offset.
    pub fn split_at(&self, offset: u64) -> (&[u8], &[u8]) {
        self.bytes.split_at((offset.saturating_sub(self.start) as usize).min(self.bytes.len()))
    }

    /// The line that has this offset, from its first whole character that the window holds.
    pub fn line(&self, offset: u64) -> &[u8] {
        let (before, after) = self.split_at(offset);
        let start = match memchr::memrchr(b'\n', before) {
            Some(line_end) => line_end + 1,
            None => before.iter().position(|byte| byte & 0xC0 != 0x80).unwrap_or(0),
        };
        &self.bytes[start..before.len() + memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len())]
    }

    pub fn locate(&mut self, offset: u64) -> Option<Location> {
        self.lines.locate(&self.bytes, offset)
    }

    /// Forgets all but a chunk, and reads up to `wanted` more bytes.
    fn refill(&mut self, wanted: usize) {
        let old = self.served.min(self.followed.unwrap_or(usize::MAX)).saturating_sub(CHUNK);
        self.lines.pass(&self.bytes[..old]);
        self.bytes.drain(..old);
        self.start += old as u64;
        self.served -= old;
        self.followed = self.followed.map(|followed| followed - old);

        let known = self.bytes.len();
        self.feed.read(wanted, &mut self.bytes);
        if let Some((at, excess)) = self.guard.overflow(&self.bytes[known..], stack::available()) {
            self.bytes.truncate(known + at);
            self.excess = Some(excess);
        }
    }

    /// Gives the bytes after those that a parser has `had`.
    fn serve(&mut self, had: impl Fn(&Self) -> usize, buffer: &mut [u8]) -> io::Result<usize> {
        if had(self) == self.bytes.len() && self.excess.is_none() {
            // The parser scans a long token anew after each read, so it gets all that it has room for.
            self.refill(buffer.len().max(CHUNK));
        }
        if had(self) == self.bytes.len() && (self.feed.broken.is_some() || self.excess.is_some()) {
            return Err(io::ErrorKind::Other.into());
        }
        (&self.bytes[had(self)..]).read(buffer)
    }

    pub fn is_shadow_behind(&self) -> bool {
        self.followed.is_some_and(|followed| followed < self.served)
    }
}

/// A handle on the tape. The parser reads through one, and its caller looks back through another.
pub(super) struct SharedTape<R>(Arc<Mutex<Tape<R>>>);

impl<R: Read> SharedTape<R> {
    pub fn new(input: R, guard: DepthGuard) -> Self {
        let (feed, lines) = (Feed::new(input), Lines::default());
        Self(Arc::new(Mutex::new(Tape {
            feed,
            guard,
            excess: None,
            bytes: Vec::new(),
            start: 0,
            lines,
            served: 0,
            followed: Some(0),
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
        let count = tape.serve(|tape| tape.served, buffer)?;
        tape.served += count;
        Ok(count)
    }
}

/// The handle through which the shadow reads.
pub(super) struct Follower<R>(pub SharedTape<R>);

impl<R: Read> Read for Follower<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut tape = self.0.lock();
        let count = tape.serve(|tape| tape.followed.unwrap_or(0), buffer)?;
        tape.followed = tape.followed.map(|followed| followed + count);
        Ok(count)
    }
}
