//! Writes both sides of each conflict between git's markers.

use std::ops::Range;

use super::lines::{self, Chunk};
use super::sides::Three;
use crate::edit::file::File;
use crate::edit::{FormatError, apply};
use crate::source::{Edit, Kind, Text, outermost};

#[derive(Clone, Debug)]
pub(super) struct Markers {
    pub size: usize,
    pub ours: String,
    pub theirs: String,
}

impl Markers {
    /// The chunks as a file, with markers in the encoding and with the line ends of `like`.
    pub fn write(&self, chunks: &[Chunk<'_, &[u8]>], like: &Text<'_>) -> Vec<u8> {
        let encoding = like.encoding;
        let line_end =
            encoding.delimiters(like.bytes).find_map(|delimiter| delimiter.line_end).unwrap_or("\n");
        let encoded = |text: &str| {
            let is_plain = |c: char| encoding.holds(c) && !c.is_control();
            let line: String = text.trim_end().chars().map(|c| if is_plain(c) { c } else { '?' }).collect();
            encoding.encode(&(line + line_end), "").unwrap_or_default()
        };
        let marker = |sign: &str, label: &str| encoded(&format!("{} {label}", sign.repeat(self.size)));
        let (opening, middle, closing) =
            (marker("<", &self.ours), marker("=", ""), marker(">", &self.theirs));
        let ends_line = |line: &[u8]| {
            encoding
                .delimiters(line)
                .last()
                .is_some_and(|last| last.line_end.is_some() && last.bytes.end == line.len())
        };

        let mut out = Vec::with_capacity(like.bytes.len());
        for chunk in chunks {
            let (ours, theirs) = match *chunk {
                Chunk::Rival(Three { ours, theirs, .. }) if ours != theirs => (ours, theirs),
                Chunk::Agreed(lines) | Chunk::Rival(Three { ours: lines, .. }) => {
                    out.extend(lines.concat());
                    continue;
                }
            };
            let head = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
            let tail = ours[head..]
                .iter()
                .rev()
                .zip(theirs[head..].iter().rev())
                .take_while(|(a, b)| a == b)
                .count();
            out.extend(ours[..head].concat());
            for (marker, side) in [(&opening, ours), (&middle, theirs)] {
                let lines = &side[head..side.len() - tail];
                out.extend(marker);
                out.extend(lines.concat());
                if lines.last().is_some_and(|last| !ends_line(last)) {
                    out.extend(encoded(""));
                }
            }
            out.extend(&closing);
            out.extend(ours[ours.len() - tail..].concat());
        }
        out
    }

    /// The file is our side of each conflict, and the sorted edits make it theirs. Returns the file with
    /// markers, and the file after the edits.
    pub fn around_edits(&self, file: &File<'_>, edits: &[Edit]) -> Result<(Vec<u8>, Vec<u8>), FormatError> {
        let edited = apply(&file.text, edits)?;
        let (ours, theirs) = (lines::of_file(&file.text), lines::of_file(&Text::new(&edited)));
        let (mut chunks, mut done, mut done_in_theirs) = (Vec::new(), 0, 0);
        for hunk in hunks(file, edits) {
            // The last line may be empty, and is then none.
            let clamped = |lines: Range<usize>, count: usize| lines.start.min(count)..lines.end.min(count);
            let start = done_in_theirs + (hunk.lines.start - done);
            let end = start + hunk.lines.len().saturating_add_signed(hunk.growth);
            chunks.push(Chunk::Agreed(&ours[clamped(done..hunk.lines.start, ours.len())]));
            (done, done_in_theirs) = (hunk.lines.end, end);
            chunks.push(Chunk::Rival(Three {
                base: &[],
                ours: &ours[clamped(hunk.lines, ours.len())],
                theirs: &theirs[clamped(start..end, theirs.len())],
            }));
        }
        chunks.push(Chunk::Agreed(&ours[done.min(ours.len())..]));
        let marked = self.write(&chunks, &file.text);
        Ok((marked, edited))
    }
}

/// Lines that are valid with all their edits or with none, whatever is chosen for the other hunks.
struct Hunk {
    lines: Range<usize>,
    /// How many more lines the edits give it.
    growth: isize,
}

fn hunks(file: &File<'_>, edits: &[Edit]) -> Vec<Hunk> {
    let line_ends: Vec<usize> = memchr::memchr_iter(b'\n', file.text.as_bytes()).collect();
    let line = |at: usize| line_ends.partition_point(|&end| end < at);
    let ties = ties(file);
    let mut hunks: Vec<Hunk> = Vec::new();
    for Edit { range, text } in outermost(edits) {
        let tie = ties[..ties.partition_point(|(tag, _)| tag.start < range.start)].last();
        let first = tie.filter(|(tag, _)| range.start < tag.end).map_or(range.start, |&(_, start)| start);
        let mut hunk = Hunk {
            lines: line(first)..line(range.end) + 1,
            growth: text.matches('\n').count() as isize - (line(range.end) - line(range.start)) as isize,
        };
        while let Some(earlier) = hunks.pop_if(|earlier| hunk.lines.start < earlier.lines.end) {
            hunk.lines.start = hunk.lines.start.min(earlier.lines.start);
            hunk.growth += earlier.growth;
        }
        hunks.push(hunk);
    }
    hunks
}

/// The tags, in the order of the text, each with the start of its element. An edit in a tag may depend on
/// another from there on: an end tag is renamed with its start tag.
fn ties(file: &File<'_>) -> Vec<(Range<usize>, usize)> {
    if file.tree.blocks().any(|block| file.tree.items[block].kind == Kind::Bare) {
        // A node element that stands alone may get an `rdf:RDF` around it.
        return vec![(0..usize::MAX, 0)];
    }
    let elements = file.tree.items.iter().filter(|item| item.kind.is_element());
    let tags =
        elements.flat_map(|item| [item.start_tag(), item.end_tag()].map(|tag| (tag, item.span().start)));
    let mut ties: Vec<_> = tags.filter(|(tag, _)| !tag.is_empty()).collect();
    ties.sort_unstable_by_key(|(tag, _)| tag.start);
    ties
}
