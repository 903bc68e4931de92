//! The markers that git leaves in a file when a merge has a conflict.
//!
//! They are searched for only where the XML is at fault already, so those that are legal text stay text.

use std::ops::{Range, RangeInclusive};

use crate::diagnostics::{Fault, ParseError};

/// The least length of a marker.
pub const MARKER_LENGTH: usize = 7;

pub const MESSAGE: &str = "this line marks an unresolved git conflict";
pub const HELP: &str =
    "finish the merge: between <<<<<<< and >>>>>>>, keep the lines that belong, and remove the markers";

pub fn fault(at: u64) -> Fault {
    Fault::ill_formed(at, MESSAGE, HELP)
}

/// The character and the length of the marker that `line` begins with. A repository can ask for longer
/// ones, and git makes them longer in the base of a criss-cross merge.
pub fn marker(line: &str) -> Option<(char, usize)> {
    let c = line.chars().next().filter(|c| matches!(c, '<' | '|' | '=' | '>'))?;
    let rest = line.trim_start_matches(c);
    let length = line.len() - rest.len();
    let stands_apart = rest.is_empty() || rest.starts_with([' ', '\n']);
    (stands_apart && length >= MARKER_LENGTH).then_some((c, length))
}

pub fn is_opening(line: &str) -> bool {
    matches!(marker(line), Some(('<', _)))
}

/// The first of these offsets at which a line begins with `<<<<<<<`.
pub fn find(text: &str, offsets: RangeInclusive<usize>) -> Option<usize> {
    let bytes = text.as_bytes();
    let begins_line = |at: usize| at == 0 || bytes[at - 1] == b'\n';
    offsets.into_iter().find(|&at| bytes.get(at) == Some(&b'<') && begins_line(at) && is_opening(&text[at..]))
}

/// The length of the line that `text` begins with.
pub fn first_line(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// In the conflict that `text` begins with, all from the end of the first side to the end of the last
/// marker. It is empty if another conflict begins first, and `None` if the text ends first.
pub fn other_sides(text: &str) -> Option<Range<usize>> {
    let mut start = None;
    for line in memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1) {
        match marker(&text[line..]).map(|(c, _)| c) {
            Some('<') => return Some(0..0),
            Some('>') => {
                let end = line + text[line..].find('\n')?;
                return Some(start.unwrap_or(line)..end);
            }
            Some(_) => start = start.or(Some(line)),
            None => {}
        }
    }
    None
}

/// Names the cause of an error on a marker's line. Without their `<<<<<<<`, the other markers are
/// well-formed text, and show only as the errors that they lead to.
pub fn diagnose(error: &mut ParseError) {
    let Some(location) = error.location() else { return };
    let (before, after) = location.source_line();
    let is_whole_line = before.chars().count() as u64 + 1 == location.column();
    if is_whole_line && marker(&[before, after].concat()).is_some() {
        error.0.message = MESSAGE.into();
        error.0.help = HELP;
    }
}
