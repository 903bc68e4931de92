//! The innermost loop: tokens from one stretch of text that is in memory.

use std::sync::Arc;

use super::packet;
use crate::diagnostics::{Fault, Faults};
use crate::xml::Handler;
use crate::xml::markup::{Markup, Next, Source};
use crate::xml::token::{self, Construct, EndOfText, Ending, Token, conflict};

/// Why reading stopped in the middle of a text.
pub(super) enum Stop {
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
pub(super) struct Segment<'a> {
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
                    && let Some(at) = packet::trailer(&self.text[done..], self.ending.is_whole)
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
