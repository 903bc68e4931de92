//! Printing for jobs that run side by side, as if they ran one after the other.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::message::{self, Message};
use crate::output;

pub enum Line {
    Message(Message),
    /// For standard output, with its line end.
    Answer(String),
}

/// The earliest unfinished job prints at once, and the lines of the later ones wait for their turn.
#[derive(Default)]
pub struct Turns(Mutex<State>);

#[derive(Default)]
struct State {
    current: usize,
    later: HashMap<usize, Waiting>,
    /// The first error of standard output.
    error: Option<Message>,
}

#[derive(Default)]
struct Waiting {
    lines: Vec<Line>,
    is_finished: bool,
}

impl Turns {
    pub fn print(&self, job: usize, line: Line) {
        let mut state = self.lock();
        if job == state.current {
            state.print(line);
        } else {
            state.later.entry(job).or_default().lines.push(line);
        }
    }

    /// Says that a job has no more lines. Jobs are numbered from 0.
    pub fn finish(&self, job: usize) {
        let state = &mut *self.lock();
        state.later.entry(job).or_default().is_finished = true;
        while let Some(Waiting { lines, is_finished }) = state.later.remove(&state.current) {
            for line in lines {
                state.print(line);
            }
            if is_finished {
                state.current += 1;
            }
        }
    }

    /// Whether all could be printed.
    pub fn result(&self) -> message::Result<()> {
        self.lock().error.take().map_or(Ok(()), Err)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn print(&mut self, line: Line) {
        match line {
            Line::Message(message) => message.print(),
            Line::Answer(text) => {
                if let Err(error) = output::unless_pipe_is_closed(output::print(&text)) {
                    self.error.get_or_insert(error);
                }
            }
        }
    }
}
