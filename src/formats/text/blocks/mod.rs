//! Parsing an input in blocks, side by side.
//!
//! A cut between two blocks is only a guess, and so are the prefixes that a later block is parsed with.
//! Both are checked when the block's turn comes:
//!
//! - A block that begins between two statements and parses without an error also ends between two.
//! - One that fails, perhaps because it ends in a long string, is joined with the next and parsed again.
//! - After one that declares a prefix or a base, the blocks that were begun without it are begun again.
//!
//! If joining does not help, the input's own parser takes over from that block on. It also reads the
//! last bytes, and so every error is found and reported by it. Where the cuts are depends on the bytes
//! alone, so the result is the same for any number of threads.

mod block;

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use super::TextTriples;
use super::context::Context;
use super::feed::Feed;
use super::tape::Position;
use crate::model::term::Batch;
use crate::util::task::Task;
use crate::util::threads;
pub(super) use block::Purpose;
use block::{Block, Parsed, Setting};

/// Small enough for a block and its triples to stay in the processor's cache.
pub(super) const BLOCK_SIZE: usize = 128 << 10;

/// How many further blocks may be joined to one that fails.
const MOST_JOINS: usize = 7;

/// Each block reads the directives first. With more bytes of them than this, that would cost more than it gains.
const MOST_DIRECTIVES: usize = BLOCK_SIZE / 2;

pub(super) struct Blocks {
    size: usize,
    has_threads: bool,
    setting: Arc<Setting>,
    /// As it is after the blocks that have been handed on.
    pub context: Context,
    /// Where the next cut block will begin.
    next: Position,
    ahead: VecDeque<(Arc<Block>, Task<Option<Parsed>>)>,
    spare_batches: Vec<Batch>,
}

impl Blocks {
    fn new(setting: Setting, size: usize, has_threads: bool) -> Self {
        Self {
            size,
            has_threads,
            setting: Arc::new(setting),
            context: Context::default(),
            next: Position::default(),
            ahead: VecDeque::new(),
            spare_batches: Vec::new(),
        }
    }

    /// The next block, or else where the feed has to be read on from.
    fn next(&mut self, feed: &mut Feed<impl Read>) -> Result<Parsed, Position> {
        let Some((mut block, task)) = self.pop(feed) else { return Err(self.next) };
        let mut parsed = task.finish();
        for _ in 0..MOST_JOINS {
            if parsed.is_some() {
                break;
            }
            let Some((next, _)) = self.pop(feed) else { break };
            block = Arc::new(block.joined(&next));
            parsed = block.parse(&self.setting, Batch::default());
        }
        if let Some(mut parsed) = parsed
            && self.go_on_with(std::mem::take(&mut parsed.context))
        {
            return Ok(parsed);
        }
        for (later, _) in self.ahead.iter().rev() {
            feed.give_back(&later.bytes);
        }
        feed.give_back(&block.bytes);
        Err(block.start)
    }

    /// Takes the earliest block, and keeps the threads busy with those after it.
    fn pop(&mut self, feed: &mut Feed<impl Read>) -> Option<(Arc<Block>, Task<Option<Parsed>>)> {
        /// One thread takes all the triples, and cannot keep up with more blocks than this.
        const MOST_AHEAD: usize = 32;
        /// A stream's memory must not grow with the number of cores.
        const MOST_AHEAD_OF_STREAM: usize = 5;
        let most = if self.setting.purpose == Purpose::Stream { MOST_AHEAD_OF_STREAM } else { MOST_AHEAD };
        // The first block has the prefixes, without which the others would be parsed in vain.
        let is_first = self.next.offset == 0;
        let wanted = if is_first { 1 } else { (4 * threads::count(self.has_threads) - 3).min(most) };
        while self.ahead.len() < wanted
            && let Some(block) = Block::cut(feed, self.next, self.size, self.setting.purpose)
        {
            self.next = self.next.after(&block.bytes);
            self.begin(Arc::new(block));
        }
        self.ahead.pop_front()
    }

    fn begin(&mut self, block: Arc<Block>) {
        let (own, setting) = (Arc::clone(&block), Arc::clone(&self.setting));
        let batch = self.spare_batches.pop().unwrap_or_default();
        self.ahead.push_back((block, Task::new(self.has_threads, move || own.parse(&setting, batch))));
    }

    /// Takes the context that a block ended with. Returns false if later blocks cannot be given it.
    fn go_on_with(&mut self, context: Context) -> bool {
        if context == self.context {
            return true;
        }
        let Setting { format, ref parser, purpose, .. } = *self.setting;
        let setting = Setting { format, parser: parser.clone(), purpose, directives: context.directives() };
        let is_restored = || {
            let empty = Block { start: self.next, bytes: Vec::new() };
            empty.parse(&setting, Batch::default()).is_some_and(|parsed| parsed.context == context)
        };
        if setting.directives.len() > MOST_DIRECTIVES || !is_restored() {
            return false;
        }
        (self.setting, self.context) = (Arc::new(setting), context);
        for (block, _) in std::mem::take(&mut self.ahead) {
            self.begin(block);
        }
        true
    }
}

impl<R: Read> TextTriples<R> {
    /// Puts the next block's triples into `self.batch`, and gives their number. Gives `None` once the
    /// parser has taken over. The first call's `purpose` holds for all.
    pub(super) fn read_block(&mut self, purpose: Purpose) -> Option<u64> {
        let size = self.block_size?;
        let blocks = self.blocks.get_or_insert_with(|| {
            let setting = Setting {
                format: self.format,
                parser: self.parser.clone(),
                purpose,
                directives: String::new(),
            };
            // The triples of terse Turtle take thirty times the room of their text.
            let size = if purpose == Purpose::Stream { size / 2 } else { size };
            Blocks::new(setting, size, self.parser.has_threads)
        });
        self.served = 0;
        self.batch.clear();
        blocks.spare_batches.push(std::mem::take(&mut self.batch));

        let next = blocks.next(&mut self.tape.lock().feed);
        match next {
            Ok(parsed) => {
                self.has_triples |= parsed.count > 0;
                self.faults.absorb(parsed.faults);
                self.batch = parsed.batch;
                Some(parsed.count)
            }
            Err(position) => {
                let directives = blocks.setting.directives.clone();
                (self.blocks, self.block_size) = (None, None);
                self.tape.lock().begin_at(position);
                self.begin_at(position.offset, directives);
                None
            }
        }
    }
}

#[cfg(test)]
mod tests;
