//! The streaming loop: tokens from a window of the input, and from entities with markup.

mod decoded;
mod packet;
mod recovery;
mod segment;
mod window;

use std::io::Read;
use std::sync::Arc;

use super::Handler;
use super::markup::{Markup, recover};
use super::token::{Construct, Ending, conflict};
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind};
pub(crate) use decoded::{Decoded, decode};
use segment::{Segment, Stop};
use window::Window;

pub(crate) struct XmlReader<R> {
    window: Window<R>,
    /// How much of the decoded input has been read.
    done: u64,
    /// The entities being read, innermost last.
    entities: Vec<OpenEntity>,
    markup: Markup,
    /// The limit on the size of one token.
    value_size: usize,
    /// The kinds of markup whose closing delimiter is known not to come.
    never_closed: Vec<Construct>,
}

struct OpenEntity {
    text: Arc<str>,
    done: usize,
    /// How many elements were open at its reference.
    depth: usize,
}

impl<R: Read> XmlReader<R> {
    pub fn new(input: R, limits: Limits) -> Self {
        Self {
            window: Window::new(input),
            done: 0,
            entities: Vec::new(),
            markup: Markup::new(limits),
            value_size: limits.value_size,
            never_closed: Vec::new(),
        }
    }

    /// Supplies the replacement texts of an external DTD's entities, by name.
    #[cfg(feature = "rdfa")]
    pub fn with_external_entities(mut self, text: fn(&str) -> Option<String>) -> Self {
        self.markup.entities.external = text;
        self
    }

    /// Offers `found` a growing head of the input, of about `most` bytes at most, and says whether it
    /// accepted one. Nothing is consumed.
    pub fn look_ahead(
        &mut self,
        most: usize,
        faults: &mut Faults,
        mut found: impl FnMut(&str) -> bool,
    ) -> Result<bool, Fault> {
        while self.window.text.len() < most && self.may_read_on(faults) {
            self.window.extend(faults)?;
            if found(&self.window.text) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The offset up to which the input has been read.
    pub fn offset(&self) -> u64 {
        self.done
    }

    /// Gives the faults found so far their lines and columns.
    pub fn place(&mut self, faults: &mut Faults) {
        let known = faults.errors.len();
        faults.place(|at| self.window.locate(at));
        for error in faults.errors.range_mut(known..) {
            conflict::diagnose(error);
        }
    }

    /// Reads until the handler wants a pause. Says whether there is more to read.
    pub fn pump(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<bool, Fault> {
        let result = self.read_until_pause(handler, faults);
        if !matches!(result, Ok(true)) {
            self.window.release_faults(u64::MAX, faults);
            if let Some(error) = self.window.failure.take() {
                return Err(Fault { at: self.done, error: error.into() });
            }
        }
        result
    }

    fn read_until_pause(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<bool, Fault> {
        while !handler.wants_pause(faults) {
            let in_entity = !self.entities.is_empty();
            let stop = if in_entity {
                self.read_entity(handler, faults)?
            } else {
                self.read_window(handler, faults)?
            };
            match stop {
                Stop::Paused => {}
                Stop::Entity(text) => {
                    self.entities.push(OpenEntity { text, done: 0, depth: self.markup.depth() })
                }
                Stop::EndOfText(_) if in_entity => self.leave_entity(handler, faults)?,
                Stop::EndOfText(Some(inside)) if self.window.is_complete => self.give_up_on(inside)?,
                Stop::EndOfText(None) if self.window.is_complete => {
                    self.markup.finish(self.done)?;
                    return Ok(false);
                }
                Stop::EndOfText(_) => self.refill(faults)?,
                Stop::Scout => self.send_scout(faults)?,
                Stop::Conflict(at) => self.keep_first_side(at, handler, faults)?,
                Stop::Trailer(at) => {
                    self.window.release_faults(at, faults);
                    faults.tolerate(ProblemKind::NotWellFormed, at, "remove them", || {
                        "the bytes after the end of the XMP packet are no XML, and were not read".into()
                    });
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn leave_entity(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<(), Fault> {
        let Some(entity) = self.entities.pop() else { return Ok(()) };
        let is_read = entity.done == entity.text.len();
        if is_read && entity.depth == self.markup.depth() {
            return Ok(());
        }
        let help = "an entity has to close each element and tag that it opens";
        let fault = Fault::ill_formed(self.done, "the entity before this place is not well-formed", help);
        recover(fault, "what it leaves open was closed or left out", handler, faults)?;
        self.markup.close_down_to(entity.depth, self.done, handler, faults)?;
        self.markup.mark_incomplete();
        Ok(())
    }

    fn may_read_on(&self, faults: &Faults) -> bool {
        !self.window.is_complete && !self.window.has_deferred_faults() && !faults.has_error()
    }

    /// Reads the whole input, for a caller that does not stream.
    pub fn read_all(&mut self, handler: &mut impl Handler, faults: &mut Faults) {
        loop {
            match self.pump(handler, faults) {
                Ok(true) => {}
                Ok(false) => break,
                Err(fault) => {
                    faults.end_with(fault);
                    break;
                }
            }
        }
        self.place(faults);
    }

    /// At least doubles the unread text, so that a long token is scanned a few times only.
    fn refill(&mut self, faults: &mut Faults) -> Result<(), Fault> {
        self.window.release_faults(u64::MAX, faults);
        self.place(faults);
        self.window.advance(self.done);
        let unread = self.window.end() - self.done;
        let limit = self.value_size as u64;
        if unread > limit {
            return Err(Fault::too_large(self.done, self.value_size));
        }
        let wanted = self.done + (2 * unread).min(limit);
        self.window.extend(faults)?;
        while self.window.end() <= wanted && self.may_read_on(faults) {
            self.window.extend(faults)?;
        }
        Ok(())
    }

    fn read_window(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<Stop, Fault> {
        let segment = Segment {
            text: &self.window.text,
            start: self.window.offset(),
            entity_floor: None,
            ending: Ending { is_whole: self.window.is_complete, never_closed: &self.never_closed },
            value_size: self.value_size,
        };
        let (done, stop) =
            segment.read((self.done - segment.start) as usize, &mut self.markup, handler, faults)?;
        self.done = segment.start + done as u64;
        Ok(stop)
    }

    fn read_entity(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<Stop, Fault> {
        let Some(entity) = self.entities.last_mut() else { return Ok(Stop::Paused) };
        let segment = Segment {
            text: &entity.text,
            start: self.done,
            entity_floor: Some(entity.depth),
            ending: Ending::WHOLE,
            value_size: self.value_size,
        };
        let (done, stop) = segment.read(entity.done, &mut self.markup, handler, faults)?;
        entity.done = done;
        Ok(stop)
    }
}
