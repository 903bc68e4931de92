//! A moving window of clean text over the input's bytes: decoded, with line ends normalised and
//! with legal characters only. It knows the line and column of every place that it holds.

use std::io::{self, Read};
use std::ops::Range;

use crate::diagnostics::{Fault, Faults, Location, ProblemKind};
use crate::xml::encoding::{Decoder, Encoding};
use crate::xml::{chars, entities};

const CHUNK: u64 = 64 << 10;
/// How much text stays before the window, for the source line in a message.
const MARGIN: usize = 256;
const REPLACED: &str = "U+FFFD stands in its place";

pub(super) struct Window<R> {
    input: R,
    decoder: Option<Decoder>,
    bytes: Vec<u8>,
    decoded: String,
    after_carriage_return: bool,
    pub encoding: Encoding,
    /// Whether the first line ends in CR LF.
    pub has_crlf: Option<bool>,
    pub is_complete: bool,
    /// The reader's error, if that is why no more comes. It waits until the text before it is read.
    pub failure: Option<io::Error>,
    pub text: String,
    start: Place,
    /// The place last asked for. Faults come mostly in order, so counting goes on from here.
    latest: Place,
    /// The offset up to which the text has been searched for an XMP packet, or `None` once one is found.
    searched_for_packet: Option<u64>,
    /// The faults of the latest chunk, in a packet. Those after its end are none, so they wait until
    /// the reader has been there.
    held: Vec<Fault>,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    offset: u64,
    line: u64,
    column: u64,
}

impl Place {
    fn after(self, text: &[u8]) -> Self {
        let line_start = memchr::memrchr(b'\n', text);
        let last_line = &text[line_start.map_or(0, |at| at + 1)..];
        let characters = last_line.iter().filter(|&&b| b & 0xC0 != 0x80).count() as u64;
        Self {
            offset: self.offset + text.len() as u64,
            line: self.line + memchr::memchr_iter(b'\n', text).count() as u64,
            column: characters + if line_start.is_some() { 1 } else { self.column },
        }
    }
}

impl<R: Read> Window<R> {
    pub fn new(input: R) -> Self {
        let start = Place { offset: 0, line: 1, column: 1 };
        Self {
            input,
            decoder: None,
            bytes: Vec::new(),
            decoded: String::new(),
            after_carriage_return: false,
            encoding: Encoding::utf_8(),
            has_crlf: None,
            is_complete: false,
            failure: None,
            text: String::new(),
            start,
            latest: start,
            searched_for_packet: Some(0),
            held: Vec::new(),
        }
    }

    /// The offset of `text` in the decoded input.
    pub fn offset(&self) -> u64 {
        self.start.offset
    }

    pub fn end(&self) -> u64 {
        self.offset() + self.text.len() as u64
    }

    /// Forgets the text before `offset`.
    pub fn advance(&mut self, offset: u64) {
        let mut cut = ((offset - self.offset()) as usize).saturating_sub(MARGIN);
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
        let [from, to] = [self.latest.offset, offset].map(|at| (at - self.offset()) as usize);
        self.latest = self.latest.after(&self.text.as_bytes()[from..to]);
        Location::within(&self.text, to, self.latest.line, self.latest.column)
    }

    /// The text from `offset` on.
    pub fn text_from(&self, offset: u64) -> &str {
        &self.text[(offset - self.offset()) as usize..]
    }

    /// Puts spaces in the place of this text. Its lines stay.
    pub fn blank(&mut self, range: Range<u64>) {
        let range = (range.start - self.offset()) as usize..(range.end - self.offset()) as usize;
        let spaces: String =
            self.text[range.clone()].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }).collect();
        self.text.replace_range(range, &spaces);
    }

    pub fn holds_faults(&self) -> bool {
        !self.held.is_empty()
    }

    /// Reports the held faults that lie before `end`, and forgets the others.
    pub fn release_faults(&mut self, end: u64, faults: &mut Faults) {
        for fault in self.held.drain(..).filter(|fault| fault.at < end) {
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
        let (mut decoder, mut rest) = match self.decoder.take() {
            Some(decoder) => (decoder, &bytes[..]),
            None => {
                let (encoding, mark) = Encoding::detect(&bytes, faults)?;
                self.encoding = encoding;
                (encoding.decoder(), &bytes[mark..])
            }
        };
        if let Some(likely) = self.encoding.doubt(rest) {
            faults.note(ProblemKind::EncodingMismatch, self.end(), || {
                let declared = self.encoding.name();
                format!("the text was read as {declared}, as declared, but it looks like {likely}; if letters are garbled, correct the XML declaration")
            });
        }
        loop {
            let after_fault =
                decoder.decode(rest, self.is_complete && self.failure.is_none(), &mut self.decoded);
            self.append_decoded(faults);
            let Some(after_fault) = after_fault else { break };
            let message = format!("these bytes are not {}", self.encoding.name());
            let help = "the file was probably saved in another encoding, such as windows-1252: name that one in the XML declaration, or convert the file";
            self.replace(Fault::new(ProblemKind::Encoding, self.end(), message, help), faults);
            rest = after_fault;
            if rest.is_empty() && self.is_complete {
                break;
            }
        }
        (self.decoder, self.bytes) = (Some(decoder), bytes);
        Ok(())
    }

    fn append_decoded(&mut self, faults: &mut Faults) {
        let mut decoded = std::mem::take(&mut self.decoded);
        let (mut rest, start) = (decoded.as_str(), self.text.len());
        while !rest.is_empty() {
            let piece;
            (piece, rest) =
                rest.split_at(memchr::memchr(b'\r', rest.as_bytes()).map_or(rest.len(), |at| at + 1));
            let ends_crlf = self.after_carriage_return && piece.starts_with('\n');
            if self.has_crlf.is_none() && (self.after_carriage_return || piece.contains('\n')) {
                self.has_crlf = Some(ends_crlf);
            }
            self.after_carriage_return = piece.ends_with('\r');
            self.append_checked(piece[usize::from(ends_crlf)..].trim_end_matches('\r'), faults);
            if self.after_carriage_return {
                self.text.push('\n');
            }
        }
        if let Some(at) = self.encoding.disputed_line_end(&self.text[start..]) {
            faults.note(ProblemKind::EncodingMismatch, self.offset() + (start + at) as u64, || {
                "this U+0085 or U+2028 was read as a character, but a reader of XML 1.1 takes it for a line end".into()
            });
        }
        decoded.clear();
        self.decoded = decoded;
    }

    fn append_checked(&mut self, text: &str, faults: &mut Faults) {
        if chars::is_text(text) {
            return self.text.push_str(text);
        }
        for c in text.chars() {
            if chars::is_char(c) {
                self.text.push(c)
            } else {
                self.replace(entities::illegal_character(c.into(), self.end()), faults)
            }
        }
    }

    /// Puts U+FFFD for what cannot be read.
    fn replace(&mut self, fault: Fault, faults: &mut Faults) {
        self.search_for_packet();
        if self.searched_for_packet.is_none() {
            self.held.push(fault);
        } else {
            faults.recover(fault, REPLACED);
        }
        self.text.push(char::REPLACEMENT_CHARACTER);
        self.after_carriage_return = false;
    }

    fn search_for_packet(&mut self) {
        let Some(searched) = self.searched_for_packet else { return };
        let text = self.text_from(searched.max(self.offset()));
        self.searched_for_packet = (!text.contains("<?xpacket")).then(|| self.end());
    }
}

/// A whole document as the reader sees it, so that its offsets apply; its encoding; and whether
/// its lines end in CR LF. Faults are left for the reader to report.
pub(crate) fn decode(bytes: &[u8]) -> (String, Encoding, bool) {
    let (mut window, mut faults) = (Window::new(bytes), Faults::new(false, true));
    while !window.is_complete && window.extend(&mut faults).is_ok() {}
    (window.text, window.encoding, window.has_crlf == Some(true))
}
