//! Ill-formed tags. Each is reported once, and read so that the least is lost and the events still nest.

use super::state::{Markup, Next, Phase, TokenText, recover};
use crate::diagnostics::{Fault, Faults, quoted};
use crate::xml::scout::{Fate, NEAREST};
use crate::xml::token::StartTag;
use crate::xml::{Event, Fit, Handler, chars, element};

const END_TAG_HELP: &str = "an end tag is missing or misspelt, or a \"/>\" lacks its slash";
const CLOSED_HERE: &str = "that element was closed here, without any text that it held";

impl Markup {
    /// Decides what a doubtful start tag is. `None` means that it does begin an element.
    #[cold]
    pub(super) fn classify_doubtful_tag(
        &mut self,
        tag: &mut StartTag<'_>,
        is_ended: bool,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Option<Next>, Fault> {
        let at = source.span.start;
        let has_name = chars::is_qualified_name(tag.name());
        if !has_name && self.phase < Phase::Root {
            // This is hardly XML. It may be an IRI in Turtle.
            return Err(element::bad_name(tag.name(), at));
        }
        // "a <b and c> d" in text looks like a tag, but has no sound attribute.
        let is_odd = !has_name || (tag.name_extent.local == 0 && self.tag.has_flaws());
        let may_be_text = is_odd && !self.tag.has_attributes();
        if is_ended && !may_be_text {
            return Ok(None);
        }
        let fate = if tag.is_empty || source.is_in_entity() {
            Some(Fate::Closed)
        } else {
            self.scout.fate(tag.name(), at, at)
        };
        let Some(fate) = fate else { return Ok(Some(self.wait_for_scout())) };
        let is_iri = !has_name && tag.attributes().starts_with('/') && !source.is_in_entity();
        if may_be_text && (is_iri || fate == Fate::Unclosed) && !self.open.is_empty() {
            bare_less_than(source, handler, faults)?;
            return Ok(Some(Next::AfterLessThan));
        }
        if !is_ended {
            tag.is_empty |= fate == Fate::Unclosed && !self.open.is_empty();
            self.tag.blame_missing_end(at);
        }
        Ok(None)
    }

    /// Closes the elements that have no end tag, and that `tag` has no place in. `None` means that the
    /// tag's element is still to begin.
    #[cold]
    pub(super) fn close_unclosed_parents(
        &mut self,
        tag: StartTag<'_>,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Option<Next>, Fault> {
        let at = source.span.start;
        while !self.open.is_empty() && !source.is_in_entity() {
            let Some(fate) = self.fate_of_innermost(at) else { return Ok(Some(self.wait_for_scout())) };
            let fit = handler.fit(self.tag.unresolved(tag));
            let is_unclosed = match fate {
                Fate::Closed => false,
                Fate::Unclosed => true,
                Fate::OpenAtEnd => fit == Fit::Impossible,
                Fate::Unknown => fit == Fit::Impossible && self.open.len() > 1,
            };
            // If neither the parent nor this namesake of it is ever closed, then the one ends the other.
            let lacks_slash = is_unclosed
                && tag.content == self.open_name()
                && self.scout.fate(tag.name(), at, at) == Some(Fate::Unclosed);
            if lacks_slash {
                let message = format!("the end tag of {} lacks its slash", quoted(tag.name()));
                let fault = Fault::ill_formed(at, message, "begin it with \"</\"");
                recover(fault, "it was read as if it had one", handler, faults)?;
                self.close(tag.name(), source.span.clone(), handler, faults)?;
                return Ok(Some(Next::Continue));
            }
            if !is_unclosed || fit == Fit::Good {
                break;
            }
            let message = format!(
                "this tag begins {}, but {} is still open",
                quoted(tag.name()),
                quoted(self.open_name())
            );
            recover(Fault::ill_formed(at, message, END_TAG_HELP), CLOSED_HERE, handler, faults)?;
            self.close_down_to(self.open.len() - 1, at, handler, faults)?;
        }
        Ok(None)
    }

    /// Begins an element whose start tag has flaws, or whose name cannot be resolved.
    #[cold]
    pub(super) fn start_with_flaws(
        &mut self,
        tag: StartTag<'_>,
        inherited_bindings: usize,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let at = source.span.start;
        let span = source.span.clone();
        let flaws = self.tag.take_flaws();
        let element = self.tag.element(tag, at, &self.namespaces, inherited_bindings);
        if element.is_none()
            && let Some(fault) = self.tag.name_fault(tag.name(), at)
        {
            recover(fault, "the element was left out", handler, faults)?;
        } else {
            for (fault, outcome) in flaws.faults {
                recover(fault, outcome, handler, faults)?;
            }
        }
        let Some(element) = element else {
            if self.open.len() == 1 {
                self.tag.lose_prefix_of(tag.name());
            }
            return handler.event(Event::LeftOut(tag.name()), span, faults);
        };
        handler.event(Event::Start(&element), span.clone(), faults)?;
        for name in &flaws.left_out {
            handler.event(Event::LeftOutAttribute(name), span.clone(), faults)?;
        }
        Ok(())
    }

    /// An end tag that may not be the expected one.
    #[cold]
    pub(super) fn end(
        &mut self,
        name: &str,
        source: &TokenText<'_>,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<Next, Fault> {
        let at = source.span.start;
        let span = source.span.clone();
        let depth = self.depth_of(name).filter(|&depth| depth >= source.entity_floor.unwrap_or(0));
        if depth.is_some_and(|depth| depth + 1 == self.open.len()) {
            self.close(name, span, handler, faults)?;
            return Ok(Next::Continue);
        }
        let open_name = self.open_name().to_owned();
        let state = if self.may_close(source) {
            format!("{} is still open", quoted(&open_name))
        } else {
            "no element is open".into()
        };
        let fault =
            Fault::ill_formed(at, format!("this tag ends {}, but {state}", quoted(name)), END_TAG_HELP);
        if let Some(depth) = depth {
            recover(fault, CLOSED_HERE, handler, faults)?;
            self.close_down_to(depth + 1, at, handler, faults)?;
            self.close(name, span, handler, faults)?;
            return Ok(Next::Continue);
        }
        let fate = if source.is_in_entity() { Some(Fate::Closed) } else { self.fate_of_innermost(at) };
        let is_misspelt = match fate {
            None => return Ok(Next::Scout),
            Some(Fate::Unknown) => self.open.len() > 1,
            Some(fate) => fate != Fate::Closed,
        };
        if is_misspelt {
            recover(fault, "it was read as that element's end tag", handler, faults)?;
            self.close(&open_name, span, handler, faults)?;
        } else {
            recover(fault, "the tag was left out", handler, faults)?;
        }
        Ok(Next::Continue)
    }

    /// The depth of the innermost open element with this name. Only the nearest ones and the outermost
    /// are searched, or stray end tags in a deep document would take quadratic time.
    pub fn depth_of(&self, name: &str) -> Option<usize> {
        if self.open.is_empty() {
            return None;
        }
        let nearest = (0..self.open.len()).rev().take(NEAREST);
        nearest.chain([0]).find(|&depth| self.name_at(depth) == name)
    }

    /// Ends the elements that have no end tags, until `depth` are open.
    pub fn close_down_to(
        &mut self,
        depth: usize,
        at: u64,
        handler: &mut impl Handler,
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        while self.open.len() > depth {
            self.mark_incomplete();
            let name = self.open_name().to_owned();
            self.close(&name, at..at, handler, faults)?;
        }
        Ok(())
    }

    /// Notes that some of the innermost element's content is lost.
    pub fn mark_incomplete(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.is_incomplete = true;
        }
    }

    pub(super) fn may_close(&self, source: &TokenText<'_>) -> bool {
        self.open.len() > source.entity_floor.unwrap_or(0)
    }

    fn fate_of_innermost(&self, now: u64) -> Option<Fate> {
        match self.open.last() {
            Some(open) => self.scout.fate(self.open_name(), open.at, now),
            None => Some(Fate::Closed),
        }
    }

    fn wait_for_scout(&mut self) -> Next {
        self.is_tag_read = true;
        Next::Scout
    }
}

pub(super) fn bare_less_than(
    source: &TokenText<'_>,
    handler: &mut impl Handler,
    faults: &mut Faults,
) -> Result<(), Fault> {
    let at = source.span.start;
    let fault = Fault::ill_formed(at, "this \"<\" begins no tag", "write it as &lt;");
    if !handler.wants_space() {
        return recover(fault, "it was left out", handler, faults);
    }
    recover(fault, "it was kept as text", handler, faults)?;
    handler.event(Event::Text("<"), at..source.span.end.min(at + 1), faults)
}
