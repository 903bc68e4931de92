//! The streaming loop: tokens from a window of the input, and from entities with markup.

use std::io::Read;
use std::sync::Arc;

use super::markup::{self, Markup, Next, TokenText, recover};
use super::prolog::SECTIONS;
use super::scout::Scout;
use super::token::{self, Construct, EndOfText, Ending, Token};
use super::window::TextWindow;
use super::{Handler, chars, conflict};
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind};

pub(crate) struct XmlReader<R> {
    window: TextWindow<R>,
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
            window: TextWindow::new(input),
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
                Stop::EndOfText(_) if handler.holds_offsets() => break,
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
        if self.markup.is_after_packet {
            self.window.remember_packet();
        }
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

// The repairs of ill-formed XML for which the reader has to look ahead.

/// How far the reader looks ahead for an end tag, or for the end of a git conflict.
const REACH: u64 = 16 << 20;

impl<R: Read> XmlReader<R> {
    /// The input ends inside a construct. If the document's last tag is there, then the input is not
    /// cut off, and it is only the construct that lacks its end.
    fn give_up_on(&mut self, construct: Construct) -> Result<(), Fault> {
        let rest = self.window.text_from(self.done);
        let last_tag = format!("</{}", self.markup.name_at(0));
        let is_cut_off = !rest.trim_end().ends_with('>') || !rest.contains(&last_tag);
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
        let read_again = at - self.done;
        let mut next = Some(at);
        while let Some(start) = next {
            recover(conflict::fault(start), "only its first side was read", handler, faults)?;
            self.place(faults);
            self.blank_other_sides(start, faults)?;
            let reach = if read_again > LONG { (at + read_again).saturating_sub(start) } else { 0 };
            let found = conflict::find(self.window.text_from(start), 0..=reach as usize);
            next = found.map(|found| start + found as u64);
        }
        self.markup.mark_incomplete();
        Ok(())
    }

    /// Blanks the markers and the later sides of the conflict that begins at `start`.
    fn blank_other_sides(&mut self, start: u64, faults: &mut Faults) -> Result<(), Fault> {
        let mut others = conflict::other_sides(self.window.text_from(start));
        while others.is_none() && self.read_ahead(faults)? {
            others = conflict::other_sides(self.window.text_from(start));
        }
        let marker = conflict::first_line(self.window.text_from(start));
        self.window.blank(start..start + marker as u64);
        if let Some(others) = others {
            self.window.blank(start + others.start as u64..start + others.end as u64);
        }
        Ok(())
    }

    /// Doubles the unread text, unless that is beyond reach. Says whether there is more.
    fn read_ahead(&mut self, faults: &mut Faults) -> Result<bool, Fault> {
        /// What has this many bad characters is no text.
        const MOST_ERRORS: usize = 1000;
        self.window.release_faults(u64::MAX, faults);
        self.place(faults);
        let unread = self.window.end() - self.done;
        let wanted = self.window.end() + unread;
        if self.window.is_complete || unread >= REACH || faults.errors.len() > MOST_ERRORS {
            return Ok(false);
        }
        self.window.advance(self.done);
        loop {
            self.window.extend(faults)?;
            self.place(faults);
            let is_text = faults.errors.len() <= MOST_ERRORS && !self.window.has_deferred_faults();
            if self.window.end() >= wanted || self.window.is_complete || !is_text {
                return Ok(true);
            }
        }
    }
}

// The innermost loop: tokens from one stretch of text that is in memory.

/// Why reading stopped in the middle of a text.
enum Stop {
    /// The text is used up, or ends inside the markup that is named.
    EndOfText(Option<Construct>),
    /// The handler asks for a pause.
    Paused,
    /// This entity's text comes next.
    Entity(Arc<str>),
    /// The next token cannot be judged until the scout has looked ahead.
    Scout,
    /// A git conflict begins at this offset, in the next token or at its end.
    Conflict(u64),
    /// The bytes from this offset on follow an XMP packet, and are no XML.
    Trailer(u64),
}

/// The text of the window, or of an entity.
struct Segment<'a> {
    pub text: &'a str,
    /// The offset of the text in the input. For an entity, it is the place of the reference.
    pub start: u64,
    /// For an entity: how many elements were open at its start.
    pub entity_floor: Option<usize>,
    pub ending: Ending<'a>,
    pub value_size: usize,
}

impl Segment<'_> {
    #[inline]
    fn offset(&self, at: usize) -> u64 {
        if self.entity_floor.is_some() { self.start } else { self.start + at as u64 }
    }

    /// Reads on from `done`, which lies between two tokens. Returns how far it got, and why no further.
    pub fn read(
        &self,
        mut done: usize,
        markup: &mut Markup,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(usize, Stop), Fault> {
        loop {
            if markup.depth() == 0 {
                if markup.is_after_packet
                    && let Some(at) = trailer(&self.text[done..], self.ending.is_whole)
                {
                    return Ok((done, Stop::Trailer(self.offset(done + at))));
                }
            } else if !handler.wants_space() {
                done += token::indentation(&self.text.as_bytes()[done..]).unwrap_or(0);
            }
            let (token, length) = match token::next(&self.text[done..], || markup.open_name(), self.ending) {
                Ok(next) => next,
                Err(EndOfText(inside)) => return Ok((done, Stop::EndOfText(inside))),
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
            let source = TokenText { text: &self.text[done..end], span, entity_floor: self.entity_floor };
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

// The end of an XMP packet. One that was cut out of an image often has more of that file after it.

const ROOTS: [&str; 3] = ["<x:xmpmeta", "<x:xapmeta", "<rdf:RDF"];

/// Where the bytes that are no XML begin, in the text after a packet's closing instruction. Comments
/// and instructions are XML, and so is a second packet, whose data must not be passed over.
fn trailer(text: &str, is_whole: bool) -> Option<usize> {
    let rest = text.trim_start_matches(chars::is_space);
    let is_xml = rest.is_empty()
        || may_begin_with_section(rest, is_whole)
        || ROOTS.iter().any(|root| may_begin_with(root, rest, is_whole));
    (!is_xml).then_some(text.len() - rest.len())
}

fn may_begin_with_section(text: &str, is_whole: bool) -> bool {
    // The reader has U+FFFD for whatever is no character.
    let is_text = |text: &str| !text.contains(char::REPLACEMENT_CHARACTER);
    let is_sound = |closing: &str| match text.split_once(closing) {
        Some((inside, _)) => is_text(inside),
        None => !is_whole && is_text(text),
    };
    SECTIONS.iter().any(|(opening, closing)| may_begin_with(opening, text, is_whole) && is_sound(closing))
}

fn may_begin_with(opening: &str, text: &str, is_whole: bool) -> bool {
    text.starts_with(opening) || (!is_whole && opening.starts_with(text))
}
