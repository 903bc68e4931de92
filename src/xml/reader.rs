//! The streaming loop: tokens from a window of the input, and from entities with markup.

use std::io::Read;
use std::sync::Arc;

use super::Handler;
use super::faults::{Fault, Faults};
use super::markup::{self, Markup, Source};
use super::token::{self, Halt};
use super::window::Window;
use crate::limits::Limits;

pub(crate) struct XmlReader<R> {
    window: Window<R>,
    /// How much of the decoded input has been read.
    done: u64,
    /// The entities being read, innermost last.
    entities: Vec<OpenEntity>,
    markup: Markup,
    value_size: usize,
}

struct OpenEntity {
    text: Arc<str>,
    done: usize,
    depth: usize,
}

/// Why reading stopped in the middle of a text.
enum Stop {
    /// The text is used up, or ends inside the markup that is named.
    Starved(Option<&'static str>),
    Paused,
    Entity(Arc<str>),
}

impl<R: Read> XmlReader<R> {
    pub fn new(input: R, limits: Limits) -> Self {
        let (window, markup) = (Window::new(input), Markup::new(limits));
        Self { window, done: 0, entities: Vec::new(), markup, value_size: limits.value_size }
    }

    /// Supplies the replacement texts of an external DTD's entities, by name.
    #[cfg(feature = "rdfa")]
    pub fn with_external_entities(mut self, text: fn(&str) -> Option<String>) -> Self {
        self.markup.entities.external = text;
        self
    }

    /// Whether `found` holds for some stretch of the first `most` bytes, before any is read.
    pub fn look_ahead(
        &mut self,
        most: usize,
        faults: &mut Faults,
        mut found: impl FnMut(&str) -> bool,
    ) -> Result<bool, Fault> {
        let mut from = 0;
        while !self.window.is_complete && self.window.text.len() < most && !faults.has_error() {
            self.window.extend(faults)?;
            let text = &self.window.text;
            if found(&text[from..]) {
                return Ok(true);
            }
            from = text[from..].rfind('<').map_or(text.len(), |at| from + at);
        }
        Ok(false)
    }

    /// The offset up to which the input has been read.
    pub fn offset(&self) -> u64 {
        self.done
    }

    /// Gives the faults found so far their lines and columns.
    pub fn place(&mut self, faults: &mut Faults) {
        faults.place(|at| self.window.locate(at));
    }

    /// Reads until the handler wants a pause. Says whether there is more to read.
    pub fn pump(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<bool, Fault> {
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
                Stop::Starved(inside) if in_entity => {
                    if self.entities.pop().is_some_and(|entity| entity.depth != self.markup.depth())
                        || inside.is_some()
                    {
                        let help = "an entity has to close each element and tag that it opens";
                        return Err(Fault::ill_formed(
                            self.done,
                            "the entity before this place is not well-formed",
                            help,
                        ));
                    }
                }
                Stop::Starved(Some(inside)) if self.window.is_complete => {
                    return Err(markup::truncated(self.done, inside));
                }
                Stop::Starved(None) if self.window.is_complete => {
                    return self.markup.finish(self.done).map(|()| false);
                }
                Stop::Starved(_) => self.refill(faults)?,
            }
        }
        Ok(true)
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
        self.place(faults);
        self.window.advance(self.done);
        let (unread, limit) = (self.window.end() - self.done, self.value_size as u64);
        if unread > limit {
            return Err(Fault::too_large(self.done, self.value_size));
        }
        let wanted = self.done + (2 * unread).min(limit);
        self.window.extend(faults)?;
        while self.window.end() <= wanted && !self.window.is_complete && !faults.has_error() {
            self.window.extend(faults)?;
        }
        Ok(())
    }

    fn read_window(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<Stop, Fault> {
        let text = &self.window.text[(self.done - self.window.offset()) as usize..];
        let run = Run {
            text,
            start: self.done,
            entity_floor: None,
            is_whole: self.window.is_complete,
            value_size: self.value_size,
        };
        let (read, stop) = run.read(&mut self.markup, handler, faults)?;
        self.done += read as u64;
        Ok(stop)
    }

    fn read_entity(&mut self, handler: &mut impl Handler, faults: &mut Faults) -> Result<Stop, Fault> {
        let Some(entity) = self.entities.last_mut() else { return Ok(Stop::Paused) };
        let text = &entity.text[entity.done..];
        let run = Run {
            text,
            start: self.done,
            entity_floor: Some(entity.depth),
            is_whole: true,
            value_size: self.value_size,
        };
        let (read, stop) = run.read(&mut self.markup, handler, faults)?;
        entity.done += read;
        Ok(stop)
    }
}

/// A stretch of text that begins between two tokens.
struct Run<'a> {
    text: &'a str,
    start: u64,
    entity_floor: Option<usize>,
    /// Whether no more text follows.
    is_whole: bool,
    value_size: usize,
}

impl<'a> Run<'a> {
    #[inline]
    fn source(&self, from: usize, to: usize) -> Source<'a> {
        let offset = |at: usize| self.start + if self.entity_floor.is_none() { at as u64 } else { 0 };
        let span = offset(from)..offset(to);
        Source { text: &self.text[from..to], span, entity_floor: self.entity_floor }
    }

    /// Returns how many bytes were read, and why no more.
    fn read(
        &self,
        markup: &mut Markup,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(usize, Stop), Fault> {
        let mut done = 0;
        loop {
            if markup.depth() > 0 && !handler.wants_space() {
                done += token::indentation(&self.text.as_bytes()[done..]).unwrap_or(0);
            }
            let (token, length) = match token::next(
                &self.text[done..],
                || markup.open_name().len(),
                self.is_whole,
            ) {
                Ok(next) => next,
                Err(Halt::Starved(inside)) => return Ok((done, Stop::Starved(inside))),
                Err(Halt::Malformed) => {
                    let help = "\"<!\" begins a comment, a CDATA section or a DOCTYPE with a name; in text, write \"<\" as &lt;";
                    return Err(Fault::ill_formed(
                        self.source(done, done).span.start,
                        "this markup is malformed",
                        help,
                    ));
                }
            };
            if length > self.value_size {
                return Err(Fault::too_large(self.source(done, done).span.start, self.value_size));
            }
            let source = self.source(done, done + length);
            done += length;
            if let Some(entity) = markup.token(token, source, handler, faults)? {
                return Ok((done, Stop::Entity(entity)));
            }
            if handler.wants_pause(faults) {
                return Ok((done, Stop::Paused));
            }
        }
    }
}
