//! From edits to the new bytes of a file. Those of formatting are kept in a few bytes each.

use std::io::{self, Read};
use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::error::{FormatError, loss};
use crate::diagnostics::{ProblemKind, WriteError};
use crate::parse::Parser;
use crate::source::{Edit, Text, outermost};
use crate::unparser::Structure;
use crate::util::{IndexSet, threads};
use crate::xml::encoding::{Encoding, Unwritable};
use crate::xml::{Decoded, chars};

/// What [`Unparser::format_edits`](crate::Unparser::format_edits) would change in a file.
#[derive(Clone, Debug)]
pub struct Edits {
    /// For each edit, three numbers: how many bytes stay before it, how many go, and the index of the new ones.
    numbers: Vec<u8>,
    replacements: IndexSet<Vec<u8>>,
    count: usize,
    /// Where the latest edit ends.
    end: usize,
    /// With the length, which keeps every range inside the input, the hash tells that from any other.
    input_hash: u64,
    input_length: usize,
    /// Only for a layout. A rewritten text has been read back already.
    proof: Option<Proof>,
}

/// How the new text is to be read back.
#[derive(Clone, Debug)]
enum Proof {
    Triples {
        parser: Parser,
        has_threads: bool,
    },
    #[cfg(feature = "formats")]
    Tokens,
}

impl Edits {
    fn new(input: &[u8], proof: Option<Proof>) -> Self {
        Self {
            numbers: Vec::new(),
            replacements: IndexSet::default(),
            count: 0,
            end: 0,
            input_hash: xxh3_64(input),
            input_length: input.len(),
            proof,
        }
    }

    /// No edits yet, for a layout.
    pub(super) fn of_layout(input: &[u8], parser: Parser, has_threads: bool) -> Self {
        Self::new(input, Some(Proof::Triples { parser, has_threads }))
    }

    #[cfg(feature = "formats")]
    pub(super) fn of_turtle_layout(input: &[u8]) -> Self {
        Self::new(input, Some(Proof::Tokens))
    }

    pub(super) fn of_rewriting(input: &[u8], output: Vec<u8>) -> Self {
        let mut edits = Self::new(input, None);
        if input != output {
            edits.replacements.insert(output);
            edits.push(0..input.len(), 0);
        }
        edits
    }

    /// Adds an edit after all others, without the bytes at its ends that it would leave as they are.
    pub(super) fn replace(&mut self, input: &[u8], range: Range<usize>, new: &[u8]) {
        let range = range.start.max(self.end)..range.end.max(self.end);
        let old = &input[range.clone()];
        let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[head..], &new[head..]);
        if old.is_empty() && new.is_empty() {
            return;
        }
        let tail = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        let new = &new[..new.len() - tail];
        let known = self.replacements.get_index_of(new);
        let replacement = known.unwrap_or_else(|| self.replacements.insert_full(new.to_vec()).0);
        self.push(range.start + head..range.end - tail, replacement);
    }

    fn push(&mut self, range: Range<usize>, replacement: usize) {
        for number in [range.start - self.end, range.len(), replacement] {
            push_number(&mut self.numbers, number);
        }
        self.count += 1;
        self.end = range.end;
    }

    /// How many edits there are.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether the file is formatted already.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// [`Structure::Keep`] if the edits change white space, or [`Structure::Rewrite`] if one edit
    /// replaces the whole file.
    pub fn structure(&self) -> Structure {
        if self.proof.is_some() { Structure::Keep } else { Structure::Rewrite }
    }

    /// Each range of the input that changes, in order, with its new bytes. This is for showing the
    /// change: only [`apply`](Self::apply) makes sure that the graph stays the same.
    pub fn iter(&self) -> impl Iterator<Item = (Range<usize>, &[u8])> + Clone {
        let mut numbers = self.numbers.iter();
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end + next_number(&mut numbers)?;
            end = start + next_number(&mut numbers)?;
            Some((start..end, self.replacements[next_number(&mut numbers)?].as_slice()))
        })
    }

    /// The new bytes of the file, as a stream. They have been read back and compared with the input.
    ///
    /// # Errors
    /// If `input` is not the file that the edits were made for.
    pub fn apply<'a>(&'a self, input: &'a [u8]) -> Result<impl Read + 'a, FormatError> {
        if input.len() != self.input_length || xxh3_64(input) != self.input_hash {
            return Err(WriteError::Internal("the edits were made for another input".into()).into());
        }
        let is_proven = match self.proof.as_ref().filter(|_| !self.is_empty()) {
            None => true,
            Some(Proof::Triples { parser, has_threads }) => {
                let old = || parser.clone().for_slice(input).digest().ok();
                let new = || parser.clone().for_reader(self.output(input)).digest().ok();
                let (old, new) = threads::join(*has_threads, old, new);
                old.is_some() && old == new
            }
            #[cfg(feature = "formats")]
            Some(Proof::Tokens) => super::turtle::format::has_same_tokens(input, &self.output_bytes(input)?),
        };
        if !is_proven {
            return Err(WriteError::Internal("the output reads back as other triples".into()).into());
        }
        Ok(self.output(input))
    }

    /// The new bytes, without the proof.
    pub(super) fn output_bytes(&self, input: &[u8]) -> Result<Vec<u8>, FormatError> {
        let mut output = Vec::with_capacity(input.len());
        self.output(input).read_to_end(&mut output).map_err(WriteError::Io)?;
        Ok(output)
    }

    fn output<'a>(&'a self, input: &'a [u8]) -> impl Read + 'a {
        let mut done = 0;
        let edited = self.iter().flat_map(move |(range, new)| {
            let kept = &input[done..range.start];
            done = range.end;
            [kept, new]
        });
        Joined { current: &[], rest: edited.chain([&input[self.end..]]) }
    }
}

/// Seven bits go into each byte, the lowest first. The eighth says that more follow.
fn push_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
fn next_number(bytes: &mut std::slice::Iter<'_, u8>) -> Option<usize> {
    let mut number = 0;
    let mut shift = 0;
    loop {
        let byte = *bytes.next()?;
        number |= usize::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}

/// Reads slices one after the other.
struct Joined<'a, I> {
    current: &'a [u8],
    rest: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> Read for Joined<'a, I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = self.current.read(buffer)?;
        while filled < buffer.len()
            && let Some(next) = self.rest.next()
        {
            self.current = next;
            filled += self.current.read(&mut buffer[filled..])?;
        }
        Ok(filled)
    }
}

/// The edits are in the order of the text.
pub(super) fn apply(text: &Text<'_>, edits: &[Edit]) -> Result<Vec<u8>, FormatError> {
    #[cfg(feature = "formats")]
    if edits.iter().any(|edit| edit.text.contains(char::from(crate::source::feed::SUBSTITUTE)))
        && str::from_utf8(text.bytes).is_err()
    {
        return Err(loss(
            ProblemKind::Encoding,
            "a comment that has to move is not UTF-8; save the file as UTF-8",
        ));
    }
    let encoding = text.encoding.name();
    let bytes = text.apply(edits).map_err(|Unwritable(c)| {
        let code = u32::from(c);
        let message = format!(
            "a name, comment or instruction needs U+{code:04X}, which cannot be written there in {encoding}; convert the file to UTF-8"
        );
        loss(ProblemKind::Encoding, message)
    })?;
    if text.encoding.has_modes() && !keeps_text_between(text, edits, &Text::new(&bytes)) {
        return Err(lost_mode(text.encoding));
    }
    Ok(bytes)
}

/// White space can hold the bytes that set a mode of the encoding. Then a layout changes other text too.
pub(super) fn check_modes(input: &[u8], edits: &Edits) -> Result<(), FormatError> {
    let encoding = Decoded::new(input).encoding();
    if !encoding.has_modes() {
        return Ok(());
    }
    let output = edits.output_bytes(input)?;
    let [old, new] = [input, &output].map(|bytes| Text::new(bytes).replace(chars::is_space, ""));
    if old == new { Ok(()) } else { Err(lost_mode(encoding)) }
}

fn lost_mode(encoding: Encoding) -> FormatError {
    let name = encoding.name();
    let message =
        format!("text that should stay depends on a mode of {name} that is set in the text that changes");
    loss(ProblemKind::Encoding, message)
}

/// Whether all that stands between the edits is still there.
fn keeps_text_between(old: &str, edits: &[Edit], new: &str) -> bool {
    let mut done = 0;
    let mut rest = new;
    for edit in outermost(edits) {
        let kept = &old[done..edit.range.start];
        let Some(at) = rest.find(kept) else { return false };
        (done, rest) = (edit.range.end, &rest[at + kept.len()..]);
    }
    rest.ends_with(&old[done..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_that_changes_the_graph_is_never_applied() {
        let input = br#"<ex:T xmlns:ex="http://example.org/"> <ex:p> </ex:p></ex:T>"#;
        let after = |tag: &str| str::from_utf8(input).unwrap().find(tag).unwrap() + tag.len();
        for has_threads in [false, true] {
            for (at, is_harmless) in [(after("/\">"), true), (after("<ex:p>"), false), (after("<e"), false)] {
                let mut edits = Edits::of_layout(input, Parser::new(), has_threads);
                edits.replace(input, at..at + 1, b"\n  ");
                assert_eq!(edits.apply(input).is_ok(), is_harmless);
            }
        }
    }
}
