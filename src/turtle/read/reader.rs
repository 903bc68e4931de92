//! Leads the machine through one input, a batch of triples at a time.

use std::io::Read;
use std::sync::Arc;

use super::blocks::{Block, Blocks};
use super::machine::{Machine, Observer, Pause};
use super::state::{Settings, State};
use super::window::Window;
use crate::diagnostics::{Fault, Faults};
use crate::model::term::Batch;
use crate::source::feed::{Lines, report_ending};

pub(super) struct Reader<R> {
    pub blocks: Blocks<R>,
    window: Window,
    lines: Lines,
    pub state: State,
    needs_text: bool,
    /// The furthest offset that a slip has had.
    blamed: Option<u64>,
    /// The triples before the problems that are in `faults`.
    pub batch: Batch,
    pub faults: Faults,
    has_triples: bool,
    pub is_done: bool,
}

impl<R: Read> Reader<R> {
    pub fn new(settings: Settings, input: R, has_threads: bool) -> Self {
        Self {
            blocks: Blocks::new(input, has_threads),
            window: Window::default(),
            lines: Lines::default(),
            faults: settings.options.faults(),
            state: State::first(Arc::new(settings)),
            needs_text: true,
            blamed: None,
            batch: Batch::default(),
            has_triples: false,
            is_done: false,
        }
    }

    /// Gives it the whole text at once, in place of its input.
    #[cfg(feature = "formats")]
    pub fn set_text(&mut self, bytes: &[u8]) {
        (self.window, self.needs_text) = (Window::new(bytes.to_vec(), 0, true), false);
    }

    /// Reads on to the end of a block's last statement, or to an error. Gives the number of unlabelled nodes.
    pub fn read_batch(&mut self, observer: &mut impl Observer) -> usize {
        let pause = loop {
            match self.advance(observer) {
                Pause::NeedsText if self.state.is_in_statement() && !self.state.is_statement_long() => {}
                pause => break pause,
            }
        };
        let Self { state, window, faults, .. } = self;
        let (mut slip, mut ending) = (None, None);
        match pause {
            Pause::NeedsText if state.is_in_statement() => Machine::on(state, window, observer).settle(),
            Pause::NeedsText | Pause::Full => {}
            Pause::Slip(own) => {
                state.doubts.truncate(state.statement.doubts);
                slip = Some(*own);
            }
            Pause::Fatal(fault) => {
                state.abandon();
                ending = Some(*fault);
            }
            Pause::End => self.is_done = true,
        }
        for doubt in state.doubts.drain(..) {
            doubt.report(window.offset(doubt.at), &state.batch.text, faults);
        }
        if let Some(slip) = slip {
            state.recover(slip, window, &mut self.blamed, faults);
        }
        let fresh_nodes = state.fresh_nodes;
        self.batch = state.hand_on(std::mem::take(&mut self.batch));
        self.has_triples |= !self.batch.triples.is_empty();
        if let Some(fault) = ending {
            report_ending(fault, faults);
            self.is_done = true;
        } else if self.is_done && !self.has_triples {
            state.settings.graphs.report_absence(self.blamed.is_some(), faults);
        }
        faults.place(|offset| self.lines.locate(window.text.as_bytes(), offset));
        fresh_nodes
    }

    /// Has the latest batch inspected, while its text is still at hand.
    #[cfg(feature = "formats")]
    pub fn inspect(&mut self, inspector: crate::parse::inspection::Inspector<'_>) {
        crate::parse::inspection::inspect(&self.batch, self.window.start, inspector, &mut self.faults);
        self.faults.place(|offset| self.lines.locate(self.window.text.as_bytes(), offset));
    }

    fn advance(&mut self, observer: &mut impl Observer) -> Pause {
        let guessed = if self.needs_text { self.read_text() } else { Ok(None) };
        let pause = match guessed {
            Ok(guessed) => guessed.unwrap_or_else(|| self.state.run(&self.window, observer)),
            Err(fault) => Pause::Fatal(Box::new(fault)),
        };
        self.needs_text = matches!(pause, Pause::NeedsText);
        pause
    }

    /// Moves the window on. If another thread has already parsed the new text, this gives its pause.
    fn read_text(&mut self) -> Result<Option<Pause>, Fault> {
        let state = &mut self.state;
        // What an open statement has read must stay where it is, in case that is broken.
        if state.statement.at == state.at && state.doubts.is_empty() {
            let spent = self.window.spent(state.at);
            self.lines.pass(&self.window.text.as_bytes()[..spent]);
            self.window.forget(spent);
            state.at -= spent;
            state.statement.at = state.at;
        }
        if self.window.text.is_empty() && state.is_at_rest() {
            let Block { window, guess } = self.next_block()?;
            self.window = window;
            let Some(guess) = guess.filter(|guess| guess.context == self.state.context.key()) else {
                return Ok(None);
            };
            let old = std::mem::replace(&mut self.state, guess.state);
            self.blocks.spare_batches.push(old.batch);
            return Ok(Some(guess.pause));
        }
        state.wants_pause = state.is_in_statement();
        // A long token is read anew each time, so its text has to double.
        let enough = 2 * self.window.text.len() - state.at;
        let block = self.next_block()?;
        self.window.append(&block.window);
        while self.window.text.len() < enough
            && let Some(block) = self.blocks.next(&self.state)
        {
            self.window.append(&block.window);
        }
        Ok(None)
    }

    fn next_block(&mut self) -> Result<Block, Fault> {
        let end = self.window.offset(self.window.text.len());
        self.blocks.next(&self.state).ok_or_else(|| self.blocks.feed.fault(end))
    }
}
