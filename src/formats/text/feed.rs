//! The bytes of an input in UTF-8, in pieces of the size that is asked for. They can be given back.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8};

use super::json::{DepthGuard, Excess};
use super::nesting::TripleTermGuard;
use super::stack;
use crate::formats::sniff::evident_encoding;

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

pub(super) struct Feed<R> {
    input: R,
    /// What has been read or given back, and not yet taken.
    ready: Vec<u8>,
    is_begun: bool,
    is_at_end: bool,
    utf16: Option<Decoder>,
    gauge: Gauge,
    /// What comes after the last byte.
    pub broken: Option<Break>,
}

impl<R: Read> Feed<R> {
    /// The input breaks off where the gauge finds that it nests too deep.
    pub fn new(input: R, gauge: Gauge) -> Self {
        Self { input, ready: Vec::new(), is_begun: false, is_at_end: false, utf16: None, gauge, broken: None }
    }

    /// For a later part of an input, which is UTF-8 whatever it begins with.
    pub fn continuing(self) -> Self {
        Self { is_begun: true, ..self }
    }

    /// Appends so many bytes, or fewer if those are the last.
    pub fn take(&mut self, count: usize, out: &mut Vec<u8>) {
        /// The encoding is told from the first read.
        const LEAST: usize = 4096;
        while self.ready.len() < count && !self.is_at_end && self.broken.is_none() {
            self.read(LEAST.max(count - self.ready.len()));
        }
        let count = count.min(self.ready.len());
        out.extend_from_slice(&self.ready[..count]);
        self.ready.drain(..count);
    }

    /// Makes these bytes the next ones.
    pub fn give_back(&mut self, bytes: &[u8]) {
        self.ready.splice(..0, bytes.iter().copied());
    }

    fn read(&mut self, wanted: usize) {
        let old = self.ready.len();
        self.ready.reserve(wanted);
        match self.input.by_ref().take(wanted as u64).read_to_end(&mut self.ready) {
            Ok(count) => self.is_at_end = count < wanted,
            Err(error) => self.broken = Some(Break::Io(error)),
        }
        if !self.is_begun {
            self.is_begun = true;
            let (encoding, mark) = evident_encoding(&self.ready);
            self.ready.drain(..mark);
            self.utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        }
        self.decode_from(old);
        if let Some((at, cause)) = self.gauge.overflow(&self.ready[old..]) {
            self.ready.truncate(old + at);
            self.broken = Some(cause);
        }
    }

    fn decode_from(&mut self, start: usize) {
        let Some(decoder) = &mut self.utf16 else { return };
        let new = self.ready.split_off(start);
        let mut text = String::with_capacity(2 * new.len() + 16);
        let (result, _) = decoder.decode_to_string_without_replacement(&new, &mut text, self.is_at_end);
        self.ready.extend_from_slice(text.as_bytes());
        if result != DecoderResult::InputEmpty {
            self.broken = Some(Break::NotUtf16);
        }
    }
}
