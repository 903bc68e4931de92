//! The three-way merge of lines, as git does it: changes that overlap or touch are rivals.

use std::hash::Hash;
use std::iter::Peekable;

use super::sides::Three;
use crate::compare::sequences::{self, Hunk};
use crate::source::Text;

/// A stretch of the result.
#[derive(Debug)]
pub(super) enum Chunk<'a, Line> {
    Agreed(&'a [Line]),
    Rival(Three<&'a [Line]>),
}

/// The lines of a file in its own encoding, each with its line end.
pub(super) fn of_file<'a>(text: &Text<'a>) -> Vec<&'a [u8]> {
    let line_ends = text.encoding.delimiters(text.bytes).filter(|delimiter| delimiter.line_end.is_some());
    let (mut lines, mut start) = (Vec::new(), 0);
    for end in line_ends.map(|delimiter| delimiter.bytes.end).chain([text.bytes.len()]) {
        if start < end {
            lines.push(&text.bytes[start..end]);
        }
        start = end;
    }
    lines
}

pub(super) fn of_text(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}

pub(super) fn merge<Line: Eq + Hash>(lines: Three<&[Line]>) -> Vec<Chunk<'_, Line>> {
    let (mut ours, mut theirs) =
        (Changes::new(lines.base, lines.ours), Changes::new(lines.base, lines.theirs));
    let (mut chunks, mut done) = (Vec::new(), 0);
    while let Some(start) = [ours.next_start(), theirs.next_start()].into_iter().flatten().min() {
        let starts = (ours.position(start), theirs.position(start));
        let mut end = start;
        while let Some(later_end) = ours.pass_one_up_to(end).or_else(|| theirs.pass_one_up_to(end)) {
            end = end.max(later_end);
        }
        let versions = Three {
            base: &lines.base[start..end],
            ours: &lines.ours[starts.0..ours.position(end)],
            theirs: &lines.theirs[starts.1..theirs.position(end)],
        };
        chunks.push(Chunk::Agreed(&lines.base[done..start]));
        chunks.push(versions.winner().map_or(Chunk::Rival(versions), |side| Chunk::Agreed(versions[side])));
        done = end;
    }
    chunks.push(Chunk::Agreed(&lines.base[done..]));
    chunks
}

/// The merged lines, if there are no rivals among the chunks.
pub(super) fn agreed<Line: Copy>(chunks: &[Chunk<'_, Line>]) -> Option<Vec<Line>> {
    let mut lines = Vec::new();
    for chunk in chunks {
        let Chunk::Agreed(own) = chunk else { return None };
        lines.extend_from_slice(own);
    }
    Some(lines)
}

/// What one side has changed, as a walk through the base passes it.
struct Changes {
    hunks: Peekable<std::vec::IntoIter<Hunk>>,
    /// Where the last hunk that was passed ends, in the base and in the side.
    passed: (usize, usize),
}

impl Changes {
    fn new<Line: Eq + Hash>(base: &[Line], side: &[Line]) -> Self {
        Self { hunks: sequences::hunks(base, side).into_iter().peekable(), passed: (0, 0) }
    }

    fn next_start(&mut self) -> Option<usize> {
        self.hunks.peek().map(|hunk| hunk.old.start)
    }

    /// Passes the next hunk if it begins no later than this line of the base. Returns its end there.
    fn pass_one_up_to(&mut self, line: usize) -> Option<usize> {
        let hunk = self.hunks.next_if(|hunk| hunk.old.start <= line)?;
        self.passed = (hunk.old.end, hunk.new.end);
        Some(self.passed.0)
    }

    /// Where the side has a line of the base that comes after all the hunks that were passed.
    fn position(&self, line: usize) -> usize {
        self.passed.1 + (line - self.passed.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter is a line.
    fn merged(base: &str, ours: &str, theirs: &str) -> String {
        let shown = |lines: &[u8]| String::from_utf8_lossy(lines).into_owned();
        let chunks = merge(Three { base, ours, theirs }.map(str::as_bytes));
        let chunk = |chunk| match chunk {
            Chunk::Agreed(lines) => shown(lines),
            Chunk::Rival(lines) => format!("[{}|{}]", shown(lines.ours), shown(lines.theirs)),
        };
        chunks.into_iter().map(chunk).collect()
    }

    #[test]
    fn changes_apart_are_merged_and_those_that_touch_are_rivals() {
        assert_eq!(merged("abcde", "Xabde", "abcdYZ"), "XabdYZ");
        assert_eq!(merged("abc", "aXc", "aXcY"), "aXcY");
        assert_eq!(merged("abcd", "aXcd", "abYd"), "a[Xc|bY]d");
        assert_eq!(merged("ab", "aXb", "aYb"), "a[X|Y]b");
        assert_eq!(merged("abcdefg", "aXcYeZg", "ag"), "a[XcYeZ|]g");
        assert_eq!(merged("", "X", ""), "X");
    }
}
