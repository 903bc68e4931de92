//! Showing what differs: to a person in colour and harmless to the terminal, to a program byte for byte.

use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::iter::Peekable;
use std::ops::Range;
use std::path::Path;

use memchr::{memchr, memchr_iter};

use super::terminal::{StandardOutput, unless_pipe_is_closed};
use crate::api::Result;
use crate::compare::sequences;
use crate::{Edits, Structure};

/// How many unchanged lines are shown around a change.
const CONTEXT: usize = 3;
const BUFFER: usize = 64 << 10;

fn has_colour() -> bool {
    anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
}

fn is_for_person() -> bool {
    io::stdout().is_terminal() || has_colour()
}

/// Prints lines, with those after `-` in red and those after `+` in green on a terminal.
pub fn print_changes(changes: &[u8]) -> Result<()> {
    print_with(|out| out.write_all(changes))
}

/// As [`print_changes`], for the lines that `write` gives.
fn print_with(write: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>) -> Result<()> {
    let write_to = |sink: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(BUFFER, sink);
        write(&mut out)?;
        out.flush()
    };
    let out = &mut StandardOutput::new();
    let result = if is_for_person() {
        write_to(&mut ForPerson { out, has_colour: has_colour(), unfinished: Vec::new() })
    } else {
        write_to(out)
    };
    unless_pipe_is_closed(result.and_then(|()| out.flush()).map_err(Into::into))
}

/// Passes lines on as [`for_person`] shows them.
struct ForPerson<'a> {
    out: &'a mut dyn Write,
    has_colour: bool,
    unfinished: Vec<u8>,
}

impl Write for ForPerson<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(last) = memchr::memrchr(b'\n', bytes) else { return self.unfinished.write(bytes) };
        self.unfinished.extend_from_slice(&bytes[..=last]);
        self.flush()?;
        Ok(last + 1)
    }

    fn flush(&mut self) -> io::Result<()> {
        let shown = for_person(&String::from_utf8_lossy(&self.unfinished), self.has_colour);
        self.unfinished.clear();
        self.out.write_all(shown.as_bytes())
    }
}

/// The marks around changed words. A text that has such characters has them escaped.
const WORD_MARKS: [(&str, &str); 4] =
    [("[-", "\x1b[31m[-"), ("-]", "-]\x1b[0m"), ("{+", "\x1b[32m{+"), ("+}", "+}\x1b[0m")];

fn for_person(changes: &str, has_colour: bool) -> String {
    let mut shown = String::new();
    for line in changes.split_terminator('\n') {
        let (start, end) = match line.as_bytes().first() {
            Some(b'-') if has_colour => ("\x1b[31m", "\x1b[0m\n"),
            Some(b'+') if has_colour => ("\x1b[32m", "\x1b[0m\n"),
            _ => ("", "\n"),
        };
        let mut text: String = line.chars().map(visible).collect();
        if has_colour && line.starts_with('!') {
            for (mark, coloured) in WORD_MARKS {
                text = text.replace(mark, coloured);
            }
        }
        shown.extend([start, &text]);
        shown.push_str(end);
    }
    shown
}

/// A control character becomes its picture, such as ␍, so that a change in it still shows.
fn visible(c: char) -> char {
    const PICTURES: u32 = 0x2400;
    match c {
        '\t' => c,
        ..' ' => char::from_u32(PICTURES + u32::from(c)).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// The unified diff between two contents of a file, for [`print_changes`].
pub fn patch(path: &Path, old: &[u8], new: &[u8]) -> Vec<u8> {
    let name = path.as_os_str().as_encoded_bytes();
    if is_for_person() {
        let (old, _, _) = encoding_rs::UTF_8.decode(old);
        let (new, _, _) = encoding_rs::UTF_8.decode(new);
        unified_diff(name, old.as_bytes(), new.as_bytes())
    } else {
        unified_diff(name, old, new)
    }
}

/// What `fmt --check` has to show for a file.
pub enum Patch {
    Text(Vec<u8>),
    /// The diff of a layout can be twice the size of the file, so a long one is made only as it is printed.
    Layout {
        header: String,
        old: Vec<u8>,
        edits: Box<Edits>,
    },
}

impl Patch {
    pub fn new(path: &Path, old: Vec<u8>, edits: Edits) -> Result<Self> {
        /// About the size of the hunk for one edit.
        const HUNK: usize = 512;
        let has_mark = encoding_rs::Encoding::for_bom(&old).is_some();
        if edits.structure() != Structure::Keep || (has_mark && is_for_person()) {
            let mut new = Vec::new();
            edits.apply(&old)?.read_to_end(&mut new)?;
            return Ok(Self::Text(patch(path, &old, &new)));
        }
        let header = header(path.as_os_str().as_encoded_bytes());
        if edits.len() > old.len() / HUNK {
            return Ok(Self::Layout { header, old, edits: Box::new(edits) });
        }
        let mut text = header.into_bytes();
        write_hunks(&old, edits.iter(), &mut text)?;
        Ok(Self::Text(text))
    }

    pub fn print(&self) -> Result<()> {
        match self {
            Self::Text(text) => print_changes(text),
            Self::Layout { header, old, edits } => print_with(|out| {
                out.write_all(header.as_bytes())?;
                write_hunks(old, edits.iter(), out)
            }),
        }
    }
}

fn unified_diff(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let [old_lines, new_lines] = [old, new].map(lines);
    let [old_starts, new_starts] = [&old_lines, &new_lines].map(|lines| {
        let ends = lines.iter().scan(0, |end, line| {
            *end += line.len();
            Some(*end)
        });
        [0].into_iter().chain(ends).collect::<Vec<usize>>()
    });
    let hunks = sequences::hunks(&old_lines, &new_lines);
    let edits = hunks.iter().map(|hunk| {
        (
            old_starts[hunk.old.start]..old_starts[hunk.old.end],
            &new[new_starts[hunk.new.start]..new_starts[hunk.new.end]],
        )
    });
    let mut patch = header(name).into_bytes();
    write_hunks(old, edits, &mut patch).expect("a vector takes all bytes");
    patch
}

fn write_line(sign: u8, line: &[u8], out: &mut impl Write) -> io::Result<()> {
    out.write_all(&[sign])?;
    out.write_all(line)?;
    if !line.ends_with(b"\n") {
        out.write_all(b"\n\\ No newline at end of file\n")?;
    }
    Ok(())
}

fn header(name: &[u8]) -> String {
    let name = header_name(name);
    format!("--- {name}\n+++ {name}\n")
}

/// To `patch`, only a line feed ends a line.
fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

/// The name as `patch` and `git apply` read it: an awkward one is quoted as in C.
fn header_name(name: &[u8]) -> String {
    let is_awkward = |c: char| c.is_control() || c == '"' || c == ' ';
    if let Ok(name) = str::from_utf8(name)
        && !name.contains(is_awkward)
    {
        return name.to_owned();
    }
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", name.iter().map(escape).collect::<String>())
}

type Edit<'a> = (Range<usize>, &'a [u8]);

/// A run of whole lines that all change.
struct Block {
    old: Range<usize>,
    /// How many edits it has.
    edits: usize,
    /// How many line feeds they take out, and how many they put in.
    removed: usize,
    added: usize,
    /// If it reaches the end of the text, whether the new text ends without a line feed.
    ends_open: Option<bool>,
}

/// The edits say where the lines differ, so there is nothing to search for, and the new text is never held whole.
fn write_hunks<'a>(
    old: &[u8],
    edits: impl Iterator<Item = Edit<'a>> + Clone,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut edits = edits.peekable();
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
            hunk.ends_open = block.ends_open;
            blocks += 1;
        }
        let start = lines_before(old, hunk.old.start, CONTEXT);
        let end = lines_after(old, hunk.old.end, CONTEXT);
        let skipped = line_feeds(&old[done..start]);
        let (feeds, ends_open) =
            (line_feeds(&old[start..end]), old[..end].last().is_some_and(|&last| last != b'\n'));
        let old_count = feeds + usize::from(ends_open);
        let new_count = feeds + hunk.added - hunk.removed + usize::from(hunk.ends_open.unwrap_or(ends_open));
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
    let start = lines_before(old, edits.peek()?.0.start, 0);
    let mut block = Block { old: start..start, edits: 0, removed: 0, added: 0, ends_open: None };
    let is_next = |end: usize, at: usize| at <= end || !old[end..at].contains(&b'\n');
    while let Some((range, new)) = edits.next_if(|(range, _)| is_next(block.old.end, range.start)) {
        let begins_line = |at: usize| at == 0 || old[at - 1] == b'\n';
        let ends_line = new.last().map_or_else(|| begins_line(range.start), |&last| last == b'\n');
        if ends_line && begins_line(range.end) {
            block.old.end = range.end;
        } else if range.end >= block.old.end {
            block.old.end = lines_after(old, range.end, 1);
        }
        block.ends_open = (range.end == old.len()).then_some(!ends_line);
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

/// Where the line begins that is so many lines before the one at this offset.
fn lines_before(text: &[u8], at: usize, count: usize) -> usize {
    memchr_iter(b'\n', &text[..at]).nth_back(count).map_or(0, |end| end + 1)
}

/// The offset after the next `count` line feeds, or the end of the text.
fn lines_after(text: &[u8], at: usize, count: usize) -> usize {
    memchr_iter(b'\n', &text[at..]).nth(count - 1).map_or(text.len(), |end| at + end + 1)
}
