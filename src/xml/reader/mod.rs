//! The streaming loop: tokens from a window of the input, and from entities with markup.

mod packet;
mod window;

use std::io::Read;
use std::sync::Arc;

use super::Handler;
use super::markup::{self, Markup, Next, Scout, Source, recover};
use super::token::{self, Construct, Ending, Starved, Token, conflict};
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind};
use window::Window;
pub(crate) use window::decode;

/// How far the reader looks ahead for an end tag, or for the end of a git conflict.
const REACH: u64 = 16 << 20;

pub(crate) struct XmlReader<R> {
    window: Window<R>,
    /// How much of the decoded input has been read.
    done: u64,
    /// The entities being read, innermost last.
    entities: Vec<OpenEntity>,
    markup: Markup,
    value_size: usize,
    never_closed: Vec<Construct>,
}

struct OpenEntity {
    text: Arc<str>,
    done: usize,
    depth: usize,
}

/// Why reading stopped in the middle of a text.
enum Stop {
    /// The text is used up, or ends inside the markup that is named.
    Starved(Option<Construct>),
    Paused,
    Entity(Arc<str>),
    Scout,
    /// A git conflict begins at this offset, in the next token or at its end.
    Conflict(u64),
    /// The bytes from this offset on follow an XMP packet, and are no XML.
    Trailer(u64),
}

impl<R: Read> XmlReader<R> {
    pub fn new(input: R, limits: Limits) -> Self {
        let (window, markup) = (Window::new(input), Markup::new(limits));
        Self {
            window,
            done: 0,
            entities: Vec::new(),
            markup,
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

    /// Whether `found` holds for ever more of the first `most` bytes, before any is read.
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
        faults.errors.range_mut(known..).for_each(conflict::diagnose);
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
                Stop::Starved(_) if in_entity => self.leave_entity(handler, faults)?,
                Stop::Starved(Some(inside)) if self.window.is_complete => self.give_up_on(inside)?,
                Stop::Starved(None) if self.window.is_complete => {
                    return self.markup.finish(self.done).map(|()| false);
                }
                Stop::Starved(_) => self.refill(faults)?,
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

    /// The input ends inside a construct. If the document's last tag is there, then the input is not
    /// cut off, and it is only the construct that lacks its end.
    fn give_up_on(&mut self, construct: Construct) -> Result<(), Fault> {
        let rest = self.window.text_from(self.done);
        let is_cut_off =
            !rest.trim_end().ends_with('>') || !rest.contains(&format!("</{}", self.markup.name_at(0)));
        if is_cut_off || self.never_closed.contains(&construct) {
            return Err(markup::truncated(self.done, construct.in_words()));
        }
        self.never_closed.push(construct);
        Ok(())
    }

    fn send_scout(&mut self, faults: &mut Faults) -> Result<(), Fault> {
        loop {
            let ending = Ending { is_whole: self.window.is_complete, never_closed: &self.never_closed };
            let is_open = |name: &str| self.markup.depth_of(name).is_some();
            self.markup.scout = Scout::explore(self.window.text_from(self.done), self.done, ending, is_open);
            if self.markup.scout.is_done() || !self.read_ahead(faults)? {
                return Ok(());
            }
        }
    }

    /// Reports the git conflict at `at`, and blanks all of it but its first side. That side fits the
    /// text around it, so the conflict causes no further faults.
    fn keep_first_side(&mut self, at: u64, handler: &impl Handler, faults: &mut Faults) -> Result<(), Fault> {
        /// The token around a conflict is read again. In a long one, that must not happen for each.
        const LONG: u64 = 4096;
        let (mut next, before) = (Some(at), at - self.done);
        while let Some(start) = next {
            recover(conflict::fault(start), "only its first side was read", handler, faults)?;
            self.place(faults);
            while conflict::other_sides(self.window.text_from(start)).is_none() && self.read_ahead(faults)? {}
            let text = self.window.text_from(start);
            for part in [0..conflict::first_line(text), conflict::other_sides(text).unwrap_or(0..0)] {
                self.window.blank(start + part.start as u64..start + part.end as u64);
            }
            let within = if before > LONG { (at + before).saturating_sub(start) } else { 0 };
            next = conflict::find(self.window.text_from(start), 0..=within as usize)
                .map(|found| start + found as u64);
        }
        self.markup.mark_incomplete();
        Ok(())
    }

    /// Doubles the unread text, unless that is beyond reach. Says whether there is more.
    fn read_ahead(&mut self, faults: &mut Faults) -> Result<bool, Fault> {
        /// What has this many bad characters is no text.
        const MOST_ERRORS: usize = 1000;
        self.window.release_faults(u64::MAX, faults);
        self.place(faults);
        let (end, unread) = (self.window.end(), self.window.end() - self.done);
        if self.window.is_complete || unread >= REACH || faults.errors.len() > MOST_ERRORS {
            return Ok(false);
        }
        self.window.advance(self.done);
        loop {
            self.window.extend(faults)?;
            self.place(faults);
            let is_text = faults.errors.len() <= MOST_ERRORS && !self.window.holds_faults();
            if self.window.end() >= end + unread || self.window.is_complete || !is_text {
                return Ok(true);
            }
        }
    }

    fn may_read_on(&self, faults: &Faults) -> bool {
        !self.window.is_complete && !self.window.holds_faults() && !faults.has_error()
    }

    /// Reads the whole input, for a caller that does not stream.
    pub fn read_all(&mut self, handler: &mut impl Handler, faults: &mut Faults) {
        let mut result = Ok(true);
        while let Ok(true) = result {
            result = self.pump(handler, faults);
        }
        if let Err(fault) = result {
            faults.end_with(fault);
        }
        self.place(faults);
    }

    /// At least doubles the unread text, so that a long token is scanned a few times only.
    fn refill(&mut self, faults: &mut Faults) -> Result<(), Fault> {
        self.window.release_faults(u64::MAX, faults);
        self.place(faults);
        self.window.advance(self.done);
        let (unread, limit) = (self.window.end() - self.done, self.value_size as u64);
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
        let run = Run {
            text: &self.window.text,
            start: self.window.offset(),
            entity_floor: None,
            ending: Ending { is_whole: self.window.is_complete, never_closed: &self.never_closed },
            value_size: self.value_size,
        };
        let (done, stop) = run.read((self.done - run.start) as usize, &mut self.markup, handler, faults)?;
        self.done = run.start + done as u64;
        Ok(stop)
    }

    fn read_entity(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<Stop, Fault> {
        let Some(entity) = self.entities.last_mut() else { return Ok(Stop::Paused) };
        let run = Run {
            text: &entity.text,
            start: self.done,
            entity_floor: Some(entity.depth),
            ending: Ending::WHOLE,
            value_size: self.value_size,
        };
        let (done, stop) = run.read(entity.done, &mut self.markup, handler, faults)?;
        entity.done = done;
        Ok(stop)
    }
}

/// The text of the window, or of an entity.
struct Run<'a> {
    text: &'a str,
    start: u64,
    entity_floor: Option<usize>,
    ending: Ending<'a>,
    value_size: usize,
}

impl<'a> Run<'a> {
    #[inline]
    fn offset(&self, at: usize) -> u64 {
        self.start + if self.entity_floor.is_none() { at as u64 } else { 0 }
    }

    /// Reads on from `done`, which lies between two tokens. Returns how far it got, and why no further.
    fn read(
        &self,
        mut done: usize,
        markup: &mut Markup,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(usize, Stop), Fault> {
        loop {
            if markup.depth() == 0 {
                if markup.is_after_packet
                    && let Some(at) = packet::trailer(&self.text[done..], self.ending.is_whole)
                {
                    return Ok((done, Stop::Trailer(self.offset(done + at))));
                }
            } else if !handler.wants_space() {
                done += token::indentation(&self.text.as_bytes()[done..]).unwrap_or(0);
            }
            let (token, length) = match token::next(&self.text[done..], || markup.open_name(), self.ending) {
                Ok(next) => next,
                Err(Starved(inside)) => return Ok((done, Stop::Starved(inside))),
            };
            let end = done + length;
            if length > self.value_size {
                return Err(Fault::too_large(self.offset(done), self.value_size));
            }
            if matches!(token, Token::Damaged(_))
                && self.entity_floor.is_none()
                && let Some(at) = conflict::find(self.text, done..=end)
            {
                return Ok((done, Stop::Conflict(self.offset(at))));
            }
            let span = self.offset(done)..self.offset(end);
            let source = Source { text: &self.text[done..end], span, entity_floor: self.entity_floor };
            match markup.token(token, source, handler, faults)? {
                Next::Continue => done = end,
                Next::AfterLessThan => done += 1,
                Next::Entity(text) => return Ok((end, Stop::Entity(text))),
                Next::Scout => return Ok((done, Stop::Scout)),
            }
            if handler.wants_pause(faults) {
                return Ok((done, Stop::Paused));
            }
        }
    }
}
