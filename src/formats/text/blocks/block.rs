//! Some whole lines of an input, parsed on their own.

use std::io::Read;

use memchr::memmem;

use crate::diagnostics::Faults;
use crate::formats::Format;
use crate::formats::text::context::Context;
use crate::formats::text::feed::{Feed, Gauge};
use crate::formats::text::nesting::TripleTermGuard;
use crate::formats::text::tape::Position;
use crate::formats::text::{TextParser, TextTriples};
use crate::model::term::Batch;

/// The parser gives an anonymous node a random label of 32 hexadecimal digits, less any leading zeros.
const RANDOM_DIGITS: usize = 24;

/// A block with deeper triple terms is left to the parser that knows the caller's stack.
const MOST_TRIPLE_TERMS: usize = 32;

#[derive(Debug)]
pub(super) struct Block {
    pub start: Position,
    pub bytes: Vec<u8>,
}

/// What becomes of a block's triples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats::text) enum Purpose {
    /// They are handed on, with the labels that the parser gave them.
    Iterate,
    /// They go into a document, where an anonymous node needs no label.
    Collect,
    /// The same, but into a stream. That needs the last bytes as a block too, to know their anonymous nodes.
    Stream,
    /// They are counted, and each warning stands alone.
    Check,
}

/// All that parsing a block depends on, apart from its bytes.
#[derive(Debug)]
pub(super) struct Setting {
    pub format: Format,
    pub parser: TextParser,
    pub purpose: Purpose,
    pub directives: String,
}

/// A block that held whole statements and no error.
pub(super) struct Parsed {
    pub batch: Batch,
    pub count: u64,
    pub faults: Faults,
    /// As it is after the block.
    pub context: Context,
}

impl Block {
    /// Takes up to `size` bytes that seem to end between two statements. It takes nothing from the last
    /// bytes of the input, unless for a stream, or if they have no line end.
    pub fn cut(feed: &mut Feed<impl Read>, start: Position, size: usize, purpose: Purpose) -> Option<Self> {
        let mut bytes = Vec::new();
        feed.take(size, &mut bytes);
        if purpose == Purpose::Stream && (1..size).contains(&bytes.len()) && feed.broken.is_none() {
            return Some(Self { start, bytes });
        }
        let line_ends = || memchr::memrchr_iter(b'\n', &bytes).map(|at| at + 1);
        let is_after_dot = |&end: &usize| {
            bytes[..end].iter().rev().take(8).find(|byte| !byte.is_ascii_whitespace()) == Some(&b'.')
        };
        let end =
            line_ends().find(is_after_dot).or_else(|| line_ends().next()).filter(|_| bytes.len() == size);
        feed.give_back(&bytes[end.unwrap_or(0)..]);
        bytes.truncate(end?);
        Some(Self { start, bytes })
    }

    pub fn joined(&self, next: &Self) -> Self {
        Self { start: self.start, bytes: [self.bytes.as_slice(), &next.bytes].concat() }
    }

    /// Gives `None` at the first error. A block that ends within a statement always has one.
    pub fn parse(&self, setting: &Setting, mut batch: Batch) -> Option<Parsed> {
        let feed = Feed::new(self.bytes.as_slice(), Gauge::TripleTerms(TripleTermGuard::default()));
        let mut triples = TextTriples::from_feed(setting.format, setting.parser.clone(), feed.continuing());
        triples.tape.lock().begin_at(self.start);
        triples.begin_at(self.start.offset, setting.directives.clone());
        // Whether the input has none is not for a block to say.
        triples.has_triples = true;
        if setting.purpose == Purpose::Check {
            triples.faults.itemise();
        }

        let mut count = 0;
        while !triples.is_done {
            let triple = triples.advance();
            if triples.progress.has_failed() || triples.faults.has_error() {
                return None;
            }
            let Some(triple) = triple else { continue };
            count += 1;
            if setting.purpose != Purpose::Check {
                let quoted = batch.quoted.len();
                if !batch.push_triple(triple.as_ref()) || batch.quoted.len() > quoted + MOST_TRIPLE_TERMS {
                    return None;
                }
            }
        }
        if matches!(setting.purpose, Purpose::Collect | Purpose::Stream)
            && !self.has_label_that_looks_random()
        {
            batch.unlabel(|label| looks_random(label.as_bytes()));
        }
        Some(Parsed { batch, count, context: Context::of(&triples.quads), faults: triples.faults })
    }

    fn has_label_that_looks_random(&self) -> bool {
        memmem::find_iter(&self.bytes, "_:").any(|at| looks_random(&self.bytes[at + 2..]))
    }
}

/// It takes no branch for each digit, since those could not be predicted.
fn looks_random(label: &[u8]) -> bool {
    label
        .get(..RANDOM_DIGITS)
        .is_some_and(|digits| digits.iter().fold(true, |all, byte| all & byte.is_ascii_hexdigit()))
}
