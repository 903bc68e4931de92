//! The repairs of ill-formed XML for which the reader has to look ahead.

use std::io::Read;

use super::XmlReader;
use crate::diagnostics::{Fault, Faults};
use crate::xml::Handler;
use crate::xml::markup::{self, Scout, recover};
use crate::xml::token::{Construct, Ending, conflict};

/// How far the reader looks ahead for an end tag, or for the end of a git conflict.
const REACH: u64 = 16 << 20;

impl<R: Read> XmlReader<R> {
    /// The input ends inside a construct. If the document's last tag is there, then the input is not
    /// cut off, and it is only the construct that lacks its end.
    pub(super) fn give_up_on(&mut self, construct: Construct) -> Result<(), Fault> {
        let rest = self.window.text_from(self.done);
        let last_tag = format!("</{}", self.markup.name_at(0));
        let is_cut_off = !rest.trim_end().ends_with('>') || !rest.contains(&last_tag);
        if is_cut_off || self.never_closed.contains(&construct) {
            return Err(markup::truncated(self.done, construct.in_words()));
        }
        self.never_closed.push(construct);
        Ok(())
    }

    pub(super) fn send_scout(&mut self, faults: &mut Faults) -> Result<(), Fault> {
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
    pub(super) fn keep_first_side(
        &mut self,
        at: u64,
        handler: &impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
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
