//! An input in blocks, which other threads may parse ahead of time.
//!
//! A thread has to guess: that its block begins between two statements, and that no directive has come since
//! the block that is being read. The reader takes its work only if both prove true, and else does it again. Where
//! the blocks are cut depends on the bytes alone, so the result is the same for any number of threads.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use super::machine::Pause;
use super::state::{ContextKey, State};
use super::window::Window;
use crate::model::term::Batch;
use crate::source::feed::{Break, Feed};
use crate::util::task::Task;
use crate::util::threads;

/// Small enough for a block and its triples to stay in the processor's cache.
const SIZE: usize = 128 << 10;

/// One thread takes all the triples, and cannot keep up with more blocks than this.
const MOST_AHEAD: usize = 32;

pub(super) struct Block {
    pub window: Window,
    pub guess: Option<Guess>,
}

/// A block, parsed up to its first pause.
pub(super) struct Guess {
    pub context: ContextKey,
    pub state: State,
    pub pause: Pause,
}

pub(super) struct Blocks<R> {
    pub feed: Feed<R>,
    pub size: usize,
    most_ahead: usize,
    pub has_threads: bool,
    /// What has been read past the latest cut, and where that is.
    rest: Vec<u8>,
    offset: u64,
    is_over: bool,
    ahead: VecDeque<Task<Block>>,
    /// That in which the latest block was asked for.
    context: Option<ContextKey>,
    pub spare_batches: Vec<Batch>,
}

impl<R: Read> Blocks<R> {
    pub fn new(input: R, has_threads: bool) -> Self {
        Self {
            feed: Feed::new(input),
            size: SIZE,
            most_ahead: MOST_AHEAD,
            has_threads,
            rest: Vec::new(),
            offset: 0,
            is_over: false,
            ahead: VecDeque::new(),
            context: None,
            spare_batches: Vec::new(),
        }
    }

    /// For a stream, whose memory must not grow with the number of cores. The triples of terse Turtle take
    /// thirty times the room of their text.
    pub fn save_memory(&mut self) {
        (self.size, self.most_ahead) = (self.size.min(SIZE / 2), 5);
    }

    /// The block after those that the state has read. It is `None` if the feed has broken off.
    pub fn next(&mut self, state: &State) -> Option<Block> {
        let (context, limit) = (state.context.key(), state.settings.options.limits.value_size);
        // While each block has directives, a guess would be in vain.
        let is_steady = self.context.replace(context.clone()).as_ref() == Some(&context);
        let threads = threads::count(self.has_threads && is_steady);
        let wanted = (4 * (threads - 1) + usize::from(threads > 1)).min(self.most_ahead);
        while self.ahead.len() < wanted
            && let Some((bytes, start, is_last)) = self.cut(limit)
        {
            let (context, batch) = (context.clone(), self.spare_batches.pop().unwrap_or_default());
            let mut state = State::new(Arc::clone(&state.settings), state.context.clone(), batch);
            self.ahead.push_back(Task::new(true, move || {
                let window = Window::new(bytes, start, is_last);
                let pause = state.run(&window, &mut ());
                Block { window, guess: Some(Guess { context, state, pause }) }
            }));
        }
        if let Some(task) = self.ahead.pop_front() {
            return Some(task.finish());
        }
        let (bytes, start, is_last) = self.cut(limit)?;
        Some(Block { window: Window::new(bytes, start, is_last), guess: None })
    }

    /// The bytes of the next block, their offset, and whether they are the last.
    fn cut(&mut self, value_size: usize) -> Option<(Vec<u8>, u64, bool)> {
        if self.is_over {
            return None;
        }
        let mut bytes = Vec::with_capacity(self.rest.len() + self.size);
        bytes.append(&mut self.rest);
        let mut wanted = self.size;
        let end = loop {
            self.feed.read(wanted, &mut bytes);
            if self.feed.is_at_end() {
                break bytes.len();
            }
            let is_broken = self.feed.broken.is_some();
            match end_of_statement(&bytes).filter(|_| !is_broken).or_else(|| end_of_token(&bytes)) {
                Some(end) => break end,
                None if is_broken => break 0,
                None if bytes.len() > value_size => {
                    self.feed.broken = Some(Break::TooLarge(value_size));
                    break 0;
                }
                None => wanted = bytes.len(),
            }
        };
        self.is_over = self.feed.is_at_end() || self.feed.broken.is_some();
        self.rest.extend_from_slice(&bytes[end..]);
        bytes.truncate(end);
        self.offset += end as u64;
        Some((bytes, self.offset - end as u64, self.feed.is_at_end()))
    }
}

/// After the last line that ends with a dot.
fn end_of_statement(bytes: &[u8]) -> Option<usize> {
    let is_after_dot = |&end: &usize| {
        bytes[..end].iter().rev().take(8).find(|byte| !byte.is_ascii_whitespace()) == Some(&b'.')
    };
    memchr::memrchr_iter(b'\n', bytes).map(|at| at + 1).find(is_after_dot)
}

/// The last place that can be inside no token but a string, an IRI or a comment, and in no escape or line end.
fn end_of_token(bytes: &[u8]) -> Option<usize> {
    (1..=bytes.len()).rfind(|&end| {
        let is_apart = match bytes[end - 1..] {
            [b' ' | b'\t' | b'\n' | b',' | b';', ..] | [b'.', b'<', ..] => true,
            [b'\r', next, ..] => next != b'\n',
            _ => false,
        };
        is_apart && !bytes[..end - 1].ends_with(b"\\")
    })
}
