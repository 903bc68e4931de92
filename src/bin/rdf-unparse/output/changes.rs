//! Showing what differs: to a person in colour and harmless to the terminal, to a program byte for byte.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::{Duration, Instant};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag};

use crate::message::Result;

fn has_colour() -> bool {
    anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
}

fn is_for_person() -> bool {
    io::stdout().is_terminal() || has_colour()
}

/// Prints lines, with those after `-` in red and those after `+` in green on a terminal.
pub fn print_changes(changes: &[u8]) -> Result<()> {
    let result = if is_for_person() {
        super::print(&for_person(&String::from_utf8_lossy(changes), has_colour()))
    } else {
        super::to(None, None, |out| Ok(out.write_all(changes)?))
    };
    super::unless_pipe_is_closed(result)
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

fn unified_diff(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    /// A file that is reordered throughout would take minutes. Past this, the diff is only coarser.
    const PATIENCE: Duration = Duration::from_secs(2);
    const CONTEXT: usize = 3;
    let (old, new) = (lines(old), lines(new));
    let deadline = Some(Instant::now() + PATIENCE);
    let operations = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);

    let name = header_name(name);
    let mut patch = format!("--- {name}\n+++ {name}\n").into_bytes();
    for hunk in similar::group_diff_ops(operations, CONTEXT) {
        patch.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            patch.push(match change.tag() {
                ChangeTag::Equal => b' ',
                ChangeTag::Delete => b'-',
                ChangeTag::Insert => b'+',
            });
            patch.extend(change.value());
            if !patch.ends_with(b"\n") {
                patch.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    patch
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
