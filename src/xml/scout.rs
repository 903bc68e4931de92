//! Looks ahead of the reader, to tell whether an element has an end tag.
//!
//! A missing end tag shows only at the end of the parent, and by then all that lies between has been read
//! in the wrong place. So when something is amiss, the scout goes first. Its findings hold for all
//! that it passed, and the reader does not send it over the same text again.

use std::ops::Range;

use foldhash::HashMap;

use crate::xml::token::{self, Damage, Ending, Token};

/// How many open elements, from the innermost on, an end tag is compared with.
pub(super) const NEAREST: usize = 256;

/// Whether an element has an end tag.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Fate {
    Closed,
    /// The end tag of an element around it comes first.
    Unclosed,
    /// The input ends first. It may only be cut off.
    OpenAtEnd,
    /// It is still open as far ahead as the scout can see.
    #[default]
    Unknown,
}

#[derive(Debug, Default)]
pub(super) struct Scout {
    /// The text that it has read.
    passed: Range<u64>,
    /// The elements that begin in that text and are not closed in it, by their offsets.
    inner: HashMap<u64, Fate>,
    /// The end tag that it stopped at, which closes an element that began before.
    last_end_tag: Option<String>,
    /// The fate of the other elements that began before.
    outer: Fate,
}

impl Scout {
    /// Reads `text`, which begins at the offset `start`, up to an end tag for which `is_open` holds.
    pub fn explore(text: &str, start: u64, ending: Ending<'_>, is_open: impl Fn(&str) -> bool) -> Self {
        let mut scout = Self::default();
        // The name and the offset of each element that is open.
        let mut open: Vec<(&str, u64)> = Vec::new();
        let mut done = 0;
        while let Ok((token, length)) = token::next(&text[done..], || "", ending) {
            match Nesting::of(token) {
                Nesting::Opens(name) => open.push((name, start + done as u64)),
                Nesting::Closes(name) => {
                    let inside = open.iter().rev().take(NEAREST).position(|&(own, _)| own == name);
                    if let Some(inside) = inside {
                        let unclosed = open.drain(open.len() - inside..);
                        scout.inner.extend(unclosed.map(|(_, at)| (at, Fate::Unclosed)));
                        open.pop();
                    } else if is_open(name) {
                        scout.last_end_tag = Some(name.to_owned());
                        break;
                    }
                }
                Nesting::Unchanged => {}
            }
            done += length;
        }
        if scout.last_end_tag.is_some() {
            scout.outer = Fate::Unclosed;
        } else if ending.is_whole {
            scout.outer = Fate::OpenAtEnd;
        }
        scout.inner.extend(open.iter().map(|&(_, at)| (at, scout.outer)));
        // At the end of the input there is nothing more to find, even if its last token is cut off.
        let length = if scout.outer == Fate::OpenAtEnd { text.len() } else { done };
        scout.passed = start..start + length.max(1) as u64;
        scout
    }

    /// Whether more text would change nothing.
    pub fn is_done(&self) -> bool {
        self.outer != Fate::Unknown
    }

    /// The fate of the element that begins at `start`, and is the innermost one at `now`. It is `None` if
    /// the scout has not been there.
    pub fn fate(&self, name: &str, start: u64, now: u64) -> Option<Fate> {
        if !self.passed.contains(&now) {
            None
        } else if start >= self.passed.start {
            Some(self.inner.get(&start).copied().unwrap_or(Fate::Closed))
        } else if self.last_end_tag.as_deref() == Some(name) {
            Some(Fate::Closed)
        } else {
            Some(self.outer)
        }
    }
}

/// What a token does to the depth.
enum Nesting<'a> {
    Opens(&'a str),
    Closes(&'a str),
    Unchanged,
}

impl<'a> Nesting<'a> {
    fn of(token: Token<'a>) -> Self {
        let tag = match token {
            Token::StartTag(tag) => tag,
            Token::EndTag(name) => return Self::Closes(name),
            Token::Damaged(damage) => match *damage {
                Damage::StartTag(tag) | Damage::UnendedStartTag(tag) => tag,
                Damage::EndTag(name) => return Self::Closes(name),
                _ => return Self::Unchanged,
            },
            _ => return Self::Unchanged,
        };
        if tag.is_empty { Self::Unchanged } else { Self::Opens(tag.name()) }
    }
}
