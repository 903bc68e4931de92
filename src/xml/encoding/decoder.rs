//! From bytes to characters, a chunk at a time.

use encoding_rs::DecoderResult;

use super::charset::{Base, Charset, Correction};

pub(in crate::xml) struct Decoder {
    base: Base,
    inner: Option<encoding_rs::Decoder>,
    /// For each byte, the corrections whose code ends in it. It is empty if there are none at all.
    corrections: Vec<Vec<Correction>>,
    previous_byte: u8,
}

impl Decoder {
    pub(super) fn new(charset: &Charset) -> Self {
        let inner = match charset.base {
            Base::Browser(encoding) => Some(encoding.new_decoder_without_bom_handling()),
            Base::Ascii | Base::Latin1 => None,
        };
        let mut corrections = if charset.corrections.is_empty() { Vec::new() } else { vec![Vec::new(); 256] };
        for &correction in &charset.corrections {
            corrections[usize::from(correction.code[1])].push(correction);
        }
        Self { base: charset.base, inner, corrections, previous_byte: 0 }
    }

    /// Appends the text of `bytes` up to the first malformed sequence. Returns the bytes after
    /// that sequence, if there is one.
    pub fn decode<'a>(&mut self, bytes: &'a [u8], is_last: bool, out: &mut String) -> Option<&'a [u8]> {
        let mut done = 0;
        loop {
            let end = done + self.piece_length(&bytes[done..]);
            let (piece, start) = (&bytes[done..end], out.len());
            if let Some(unread) = self.decode_as_base(piece, is_last && end == bytes.len(), out) {
                return Some(&bytes[end - unread.len()..]);
            }
            if let [byte] = piece {
                self.correct(*byte, start, out);
            }
            if let Some(&last) = piece.last() {
                self.previous_byte = last;
            }
            if end == bytes.len() {
                return None;
            }
            done = end;
        }
    }

    /// How many bytes to decode at once. One that may end a corrected code goes alone, so that its
    /// character can be told from the others.
    fn piece_length(&self, bytes: &[u8]) -> usize {
        if self.corrections.is_empty() {
            return bytes.len();
        }
        let next = bytes.iter().position(|&byte| !self.corrections[usize::from(byte)].is_empty());
        next.map_or(bytes.len(), |at| at.max(1))
    }

    /// Corrects the character at `start`, which `byte` has just completed.
    fn correct(&self, byte: u8, start: usize, out: &mut String) {
        let Some(corrections) = self.corrections.get(usize::from(byte)) else { return };
        let Some(c) = out[start..].chars().next() else { return };
        let applies = |correction: &&Correction| {
            let lead = correction.code[0];
            correction.in_base == c && (lead == 0 || lead == self.previous_byte)
        };
        if let Some(correction) = corrections.iter().find(applies) {
            out.truncate(start);
            out.push(correction.correct);
        }
    }

    fn decode_as_base<'a>(
        &mut self,
        mut bytes: &'a [u8],
        is_last: bool,
        out: &mut String,
    ) -> Option<&'a [u8]> {
        let Some(decoder) = &mut self.inner else {
            let valid = match self.base {
                Base::Ascii => encoding_rs::Encoding::ascii_valid_up_to(bytes),
                _ => bytes.len(),
            };
            out.push_str(&encoding_rs::mem::decode_latin1(&bytes[..valid]));
            return bytes.get(valid + 1..);
        };
        loop {
            // encoding_rs touches all the spare room of its string, which is too slow for small pieces.
            let (result, read) = if bytes.len() < 1024 {
                let mut buffer = [0; 256];
                let (result, read, written) =
                    decoder.decode_to_utf8_without_replacement(bytes, &mut buffer, is_last);
                out.push_str(&String::from_utf8_lossy(&buffer[..written]));
                (result, read)
            } else {
                out.reserve(bytes.len() + 16);
                decoder.decode_to_string_without_replacement(bytes, out, is_last)
            };
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return None,
                DecoderResult::Malformed(..) => return Some(bytes),
                DecoderResult::OutputFull => {}
            }
        }
    }
}
