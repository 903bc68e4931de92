//! A moving window of clean text over the input's bytes: decoded, with line ends normalised and
//! with legal characters only. It knows the line and column of every place that it holds.

use std::borrow::Cow;
use std::io::{self, Read};
use std::ops::Range;

use super::encoding::{Decoder, Encoding};
use super::{chars, entities};
use crate::diagnostics::{Fault, Faults, Location, ProblemKind};

const CHUNK: u64 = 64 << 10;
/// How much text stays before the window, for the source line in a message.
const MARGIN: usize = 256;
const REPLACED: &str = "U+FFFD stands in its place";

pub(super) struct TextWindow<R> {
    input: R,
    decoder: Option<Decoder>,
    bytes: Vec<u8>,
    decoded: String,
    after_carriage_return: bool,
    pub encoding: Encoding,
    pub is_complete: bool,
    /// The reader's error, if that is why no more comes. It waits until the text before it is read.
    pub failure: Option<io::Error>,
    pub text: String,
    /// Where `text` begins.
    start: Position,
    /// The position last asked for. Faults come mostly in order, so counting goes on from here.
    latest: Position,
    /// The offset up to which the text has been searched for an XMP packet, or `None` once one is found.
    searched_for_packet: Option<u64>,
    /// The faults of the latest chunk, in a packet. Those after its end are none, so they wait until
    /// the reader has been there.
    deferred: Vec<Fault>,
}

#[derive(Clone, Copy, Debug)]
struct Position {
    offset: u64,
    line: u64,
    column: u64,
}

impl Position {
    /// The position after `text`, which begins at this one.
    fn after(self, text: &[u8]) -> Self {
        let (column, last_line) = match memchr::memrchr(b'\n', text) {
            Some(line_end) => (1, &text[line_end + 1..]),
            None => (self.column, text),
        };
        let begins_character = |byte: u8| byte & 0xC0 != 0x80;
        let characters = last_line.iter().filter(|&&byte| begins_character(byte)).count();
        Self {
            offset: self.offset + text.len() as u64,
            line: self.line + memchr::memchr_iter(b'\n', text).count() as u64,
            column: column + characters as u64,
        }
    }
}

impl<R: Read> TextWindow<R> {
    pub fn new(input: R) -> Self {
        let start = Position { offset: 0, line: 1, column: 1 };
        Self {
            input,
            decoder: None,
            bytes: Vec::new(),
            decoded: String::new(),
            after_carriage_return: false,
            encoding: Encoding::utf_8(),
            is_complete: false,
            failure: None,
            text: String::new(),
            start,
            latest: start,
            searched_for_packet: Some(0),
            deferred: Vec::new(),
        }
    }

    /// The offset of `text` in the decoded input.
    pub fn offset(&self) -> u64 {
        self.start.offset
    }

    pub fn end(&self) -> u64 {
        self.offset() + self.text.len() as u64
    }

    /// Where an offset of the input is in `text`.
    fn index(&self, offset: u64) -> usize {
        (offset - self.offset()) as usize
    }

    /// Forgets the text before `offset`.
    pub fn advance(&mut self, offset: u64) {
        let mut cut = self.index(offset).saturating_sub(MARGIN);
        while !self.text.is_char_boundary(cut) {
            cut -= 1;
        }
        self.start = self.start.after(&self.text.as_bytes()[..cut]);
        self.text.drain(..cut);
    }

    pub fn locate(&mut self, offset: u64) -> Location {
        let offset = offset.clamp(self.offset(), self.end());
        if !(self.offset()..=offset).contains(&self.latest.offset) {
            self.latest = self.start;
        }
        let from = self.index(self.latest.offset);
        let to = self.index(offset);
        self.latest = self.latest.after(&self.text.as_bytes()[from..to]);
        Location::within(&self.text, to, self.latest.line, self.latest.column)
    }

    /// The text from `offset` on.
    pub fn text_from(&self, offset: u64) -> &str {
        &self.text[self.index(offset)..]
    }

    /// Puts spaces in the place of this text. Its lines stay.
    pub fn blank(&mut self, range: Range<u64>) {
        let range = self.index(range.start)..self.index(range.end);
        let spaces: String =
            self.text[range.clone()].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }).collect();
        self.text.replace_range(range, &spaces);
    }

    pub fn has_deferred_faults(&self) -> bool {
        !self.deferred.is_empty()
    }

    /// Reports the deferred faults that lie before `end`, and forgets the others.
    pub fn release_faults(&mut self, end: u64, faults: &mut Faults) {
        for fault in self.deferred.drain(..).filter(|fault| fault.at < end) {
            faults.recover(fault, REPLACED);
        }
    }

    /// Appends one more chunk of the input.
    pub fn extend(&mut self, faults: &mut Faults) -> Result<(), Fault> {
        self.release_faults(u64::MAX, faults);
        let mut bytes = std::mem::take(&mut self.bytes);
        bytes.clear();
        self.failure = self.input.by_ref().take(CHUNK).read_to_end(&mut bytes).err();
        self.is_complete = bytes.len() < CHUNK as usize || self.failure.is_some();
        let (mut decoder, mark_length) = match self.decoder.take() {
            Some(decoder) => (decoder, 0),
            None => {
                let (encoding, mark_length) = Encoding::detect(&bytes, faults)?;
                self.encoding = encoding;
                (encoding.decoder(), mark_length)
            }
        };
        self.warn_of_other_encoding(&bytes[mark_length..], faults);
        self.append_bytes(&bytes[mark_length..], &mut decoder, faults);
        self.decoder = Some(decoder);
        self.bytes = bytes;
        Ok(())
    }

    fn warn_of_other_encoding(&self, bytes: &[u8], faults: &mut Faults) {
        let Some(likely) = self.encoding.doubt(bytes) else { return };
        let declared = self.encoding.name();
        faults.note(ProblemKind::EncodingMismatch, self.end(), || {
            format!(
                "the text was read as {declared}, as declared, but it looks like {likely}; \
                 if letters are garbled, correct the XML declaration"
            )
        });
    }

    fn append_bytes(&mut self, mut bytes: &[u8], decoder: &mut Decoder, faults: &mut Faults) {
        let is_last = self.is_complete && self.failure.is_none();
        loop {
            let after_fault = decoder.decode(bytes, is_last, &mut self.decoded);
            self.append_decoded(faults);
            let Some(after_fault) = after_fault else { return };
            let message = format!("these bytes are not {}", self.encoding.name());
            let help = "the file was probably saved in another encoding, such as windows-1252: \
                        name that one in the XML declaration, or convert the file";
            self.replace(Fault::new(ProblemKind::Encoding, self.end(), message, help), faults);
            bytes = after_fault;
            if bytes.is_empty() && self.is_complete {
                return;
            }
        }
    }

    /// Moves `decoded` to the end of `text`.
    fn append_decoded(&mut self, faults: &mut Faults) {
        let start = self.end();
        let mut decoded = std::mem::take(&mut self.decoded);
        let mut rest = decoded.as_str();
        while !rest.is_empty() {
            let length = memchr::memchr(b'\r', rest.as_bytes()).map_or(rest.len(), |at| at + 1);
            self.append_piece(&rest[..length], faults);
            rest = &rest[length..];
        }
        decoded.clear();
        self.decoded = decoded;

        if let Some(at) = self.encoding.disputed_line_end(self.text_from(start)) {
            let message = "this U+0085 or U+2028 was read as a character, \
                           but a reader of XML 1.1 takes it for a line end";
            faults.note(ProblemKind::EncodingMismatch, start + at as u64, || message.into());
        }
    }

    /// Appends text that has no carriage return but at its end. CR and CR LF both become LF.
    fn append_piece(&mut self, piece: &str, faults: &mut Faults) {
        let ends_crlf = self.after_carriage_return && piece.starts_with('\n');
        let piece = if ends_crlf { &piece[1..] } else { piece };
        self.append_checked(piece.trim_end_matches('\r'), faults);
        self.after_carriage_return = piece.ends_with('\r');
        if self.after_carriage_return {
            self.text.push('\n');
        }
    }

    fn append_checked(&mut self, text: &str, faults: &mut Faults) {
        if chars::is_text(text) {
            self.text.push_str(text);
            return;
        }
        for c in text.chars() {
            if chars::is_char(c) {
                self.text.push(c);
            } else {
                self.replace(entities::illegal_character(c.into(), self.end()), faults);
            }
        }
    }

    /// Puts U+FFFD for what cannot be read.
    fn replace(&mut self, fault: Fault, faults: &mut Faults) {
        self.search_for_packet();
        if self.searched_for_packet.is_none() {
            self.deferred.push(fault);
        } else {
            faults.recover(fault, REPLACED);
        }
        self.text.push(char::REPLACEMENT_CHARACTER);
        self.after_carriage_return = false;
    }

    /// Notes that there is an XMP packet, before the text in which a search would find it is forgotten.
    pub fn remember_packet(&mut self) {
        self.searched_for_packet = None;
    }

    fn search_for_packet(&mut self) {
        let Some(searched) = self.searched_for_packet else { return };
        let text = self.text_from(searched.max(self.offset()));
        self.searched_for_packet = if text.contains("<?xpacket") { None } else { Some(self.end()) };
    }
}

/// A whole document as the reader sees it, so that its offsets apply, and its encoding. The text is
/// borrowed if it is just the end of the bytes. Faults are left for the reader to report.
pub(crate) fn decode(bytes: &[u8]) -> (Cow<'_, str>, Encoding) {
    let mut unreported = Faults::new(false, true);
    if let Ok((encoding, mark_length)) = Encoding::detect(bytes, &mut unreported)
        && encoding.is_utf_8()
        && let Ok(text) = str::from_utf8(&bytes[mark_length..])
        && !text.contains('\r')
        && chars::is_text(text)
    {
        return (Cow::Borrowed(text), encoding);
    }
    let mut window = TextWindow::new(bytes);
    while !window.is_complete {
        if window.extend(&mut unreported).is_err() {
            break;
        }
    }
    (Cow::Owned(window.text), window.encoding)
}

/// As [`decode`], a stretch at a time.
pub(crate) struct Decoded<'a> {
    window: TextWindow<&'a [u8]>,
    unreported: Faults,
}

impl<'a> Decoded<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut decoded = Self { window: TextWindow::new(bytes), unreported: Faults::new(false, true) };
        decoded.cover(0..1);
        decoded
    }

    pub fn encoding(&self) -> Encoding {
        self.window.encoding
    }

    /// Decodes up to the end of the range. The text before its start may be forgotten.
    pub fn cover(&mut self, range: Range<usize>) {
        let Self { window, unreported } = self;
        if window.end() >= range.end as u64 {
            return;
        }
        window.advance(range.start as u64);
        while window.end() < range.end as u64 && !window.is_complete {
            if window.extend(unreported).is_err() {
                break;
            }
        }
    }

    /// A part of what is covered.
    #[inline]
    pub fn get(&self, range: Range<usize>) -> &str {
        let offset = self.window.offset() as usize;
        &self.window.text[range.start - offset..range.end - offset]
    }
}
