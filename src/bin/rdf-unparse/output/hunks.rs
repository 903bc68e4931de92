//! The unified diff of a layout. The edits say where the lines differ, so there is nothing to search for,
//! and the new text is never held whole.

use std::io::{self, Write};
use std::iter::Peekable;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};
use rdf_unparse::Edits;

use super::changes::{CONTEXT, write_line};

type Edit<'a> = (Range<usize>, &'a [u8]);

/// A run of whole lines that all change.
struct Block {
    old: Range<usize>,
    /// How many edits it has.
    edits: usize,
    /// How many line feeds they take out, and how many they put in.
    removed: usize,
    added: usize,
}

pub fn write(old: &[u8], edits: &Edits, out: &mut impl Write) -> io::Result<()> {
    let mut edits = edits.iter().peekable();
    // The offset after the latest hunk, and the number of the line there in both texts.
    let (mut done, mut old_line, mut new_line) = (0, 1, 1);
    // A header tells the size of its hunk, so each is walked twice.
    let mut ahead = edits.clone();
    let mut next = next_block(old, &mut ahead);
    while let Some(mut hunk) = next.take() {
        let mut blocks = 1;
        while let Some(block) = next_block(old, &mut ahead) {
            if block.old.start > lines_after(old, hunk.old.end, 2 * CONTEXT) {
                next = Some(block);
                break;
            }
            hunk.old.end = block.old.end;
            hunk.removed += block.removed;
            hunk.added += block.added;
            blocks += 1;
        }
        let start = lines_before(old, hunk.old.start, CONTEXT);
        let end = lines_after(old, hunk.old.end, CONTEXT);
        let skipped = line_feeds(&old[done..start]);
        let old_count = line_feeds(&old[start..end - 1]) + 1;
        let new_count = old_count + hunk.added - hunk.removed;
        let (from, to) = (range(old_line + skipped, old_count), range(new_line + skipped, new_count));
        writeln!(out, "@@ -{from} +{to} @@")?;
        write_hunk(old, start..end, blocks, &mut edits, out)?;
        done = end;
        old_line += skipped + old_count;
        new_line += skipped + new_count;
    }
    Ok(())
}

fn range(first: usize, count: usize) -> String {
    if count == 1 { first.to_string() } else { format!("{first},{count}") }
}

fn next_block<'a>(old: &[u8], edits: &mut Peekable<impl Iterator<Item = Edit<'a>>>) -> Option<Block> {
    let start = line_start(old, edits.peek()?.0.start);
    let mut block = Block { old: start..start, edits: 0, removed: 0, added: 0 };
    let is_next = |end: usize, at: usize| at <= end || !old[end..at].contains(&b'\n');
    while let Some((range, new)) = edits.next_if(|(range, _)| is_next(block.old.end, range.start)) {
        let begins_line = |at: usize| at == 0 || old[at - 1] == b'\n';
        let ends_line = new.last().map_or_else(|| begins_line(range.start), |&last| last == b'\n');
        if ends_line && begins_line(range.end) {
            block.old.end = range.end;
        } else if range.end >= block.old.end {
            block.old.end = lines_after(old, range.end, 1);
        }
        block.edits += 1;
        block.removed += old[range].iter().filter(|&&byte| byte == b'\n').count();
        block.added += new.iter().filter(|&&byte| byte == b'\n').count();
    }
    Some(block)
}

fn write_hunk<'a>(
    old: &[u8],
    hunk: Range<usize>,
    blocks: usize,
    edits: &mut Peekable<impl Iterator<Item = Edit<'a>> + Clone>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut done, mut line) = (hunk.start, Vec::new());
    for _ in 0..blocks {
        let own = edits.clone();
        let Some(block) = next_block(old, edits) else { break };
        write_lines(b' ', &old[done..block.old.start], out)?;
        write_lines(b'-', &old[block.old.clone()], out)?;
        done = block.old.start;
        for (range, new) in own.take(block.edits) {
            add_text(&old[done..range.start], &mut line, out)?;
            add_text(new, &mut line, out)?;
            done = range.end;
        }
        add_text(&old[done..block.old.end], &mut line, out)?;
        write_lines(b'+', &line, out)?;
        line.clear();
        done = block.old.end;
    }
    write_lines(b' ', &old[done..hunk.end], out)
}

/// Writes the new lines that this text completes. `line` has the beginning of the next.
fn add_text(mut text: &[u8], line: &mut Vec<u8>, out: &mut impl Write) -> io::Result<()> {
    while let Some(at) = memchr(b'\n', text) {
        line.extend_from_slice(&text[..=at]);
        write_line(b'+', line, out)?;
        line.clear();
        text = &text[at + 1..];
    }
    line.extend_from_slice(text);
    Ok(())
}

fn write_lines(sign: u8, mut text: &[u8], out: &mut impl Write) -> io::Result<()> {
    while !text.is_empty() {
        let (line, rest) = text.split_at(lines_after(text, 0, 1));
        write_line(sign, line, out)?;
        text = rest;
    }
    Ok(())
}

fn line_feeds(text: &[u8]) -> usize {
    memchr_iter(b'\n', text).count()
}

fn line_start(text: &[u8], at: usize) -> usize {
    memrchr(b'\n', &text[..at]).map_or(0, |end| end + 1)
}

/// Where the line begins that is so many lines before the one at this offset.
fn lines_before(text: &[u8], at: usize, count: usize) -> usize {
    memchr_iter(b'\n', &text[..at]).nth_back(count).map_or(0, |end| end + 1)
}

/// The offset after the next `count` line feeds, or the end of the text.
fn lines_after(text: &[u8], at: usize, count: usize) -> usize {
    memchr_iter(b'\n', &text[at..]).nth(count - 1).map_or(text.len(), |end| at + end + 1)
}
