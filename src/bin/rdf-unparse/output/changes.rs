//! Showing what differs: to a person in colour and harmless to the terminal, to a program byte for byte.

use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use rdf_unparse::{Edits, Structure};
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag};

use super::hunks;
use crate::message::Result;

/// How many unchanged lines are shown around a change.
pub(super) const CONTEXT: usize = 3;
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
    let result = super::to(None, None, |out| {
        if is_for_person() {
            Ok(write_to(&mut ForPerson { out, has_colour: has_colour(), unfinished: Vec::new() })?)
        } else {
            Ok(write_to(out)?)
        }
    });
    super::unless_pipe_is_closed(result)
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

fn for_person(changes: &str, has_colour: bool) -> String {
    let mut shown = String::new();
    for line in changes.split_terminator('\n') {
        let (start, end) = match line.as_bytes().first() {
            Some(b'-') if has_colour => ("\x1b[31m", "\x1b[0m\n"),
            Some(b'+') if has_colour => ("\x1b[32m", "\x1b[0m\n"),
            _ => ("", "\n"),
        };
        shown.push_str(start);
        shown.extend(line.chars().map(visible));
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
        hunks::write(&old, &edits, &mut text)?;
        Ok(Self::Text(text))
    }

    pub fn print(&self) -> Result<()> {
        match self {
            Self::Text(text) => print_changes(text),
            Self::Layout { header, old, edits } => print_with(|out| {
                out.write_all(header.as_bytes())?;
                hunks::write(old, edits, out)
            }),
        }
    }
}

fn unified_diff(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    /// A file that is reordered throughout would take minutes. Past this, the diff is only coarser.
    const PATIENCE: Duration = Duration::from_secs(2);
    let (old, new) = (lines(old), lines(new));
    let deadline = Some(Instant::now() + PATIENCE);
    let operations = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);

    let mut patch = header(name).into_bytes();
    for hunk in similar::group_diff_ops(operations, CONTEXT) {
        patch.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            let sign = match change.tag() {
                ChangeTag::Equal => b' ',
                ChangeTag::Delete => b'-',
                ChangeTag::Insert => b'+',
            };
            write_line(sign, change.value(), &mut patch).expect("a vector takes all bytes");
        }
    }
    patch
}

pub(super) fn write_line(sign: u8, line: &[u8], out: &mut impl Write) -> io::Result<()> {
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
