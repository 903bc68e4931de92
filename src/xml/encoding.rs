//! Which encoding a document is in (XML 1.0, appendix F), and the conversions to and from it.

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::faults::{Fault, Faults};
use crate::problem::{ProblemKind, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    scheme: Scheme,
    has_mark: bool,
}

/// Browsers read the labels of ASCII and Latin-1 as windows-1252. XML means them literally.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    Ascii,
    Latin1,
    Other(&'static encoding_rs::Encoding),
}

impl Encoding {
    pub const UTF_8: Self = Self { scheme: Scheme::Other(UTF_8), has_mark: false };

    /// The encoding of a document that begins with `head`, and the length of its byte order mark.
    pub fn detect(head: &[u8], faults: &mut Faults) -> Result<(Self, usize), Fault> {
        let (evident, mark) = match head {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
                return Err(unsupported("UTF-32"));
            }
            [0xEF, 0xBB, 0xBF, ..] => (Some(UTF_8), 3),
            [0xFF, 0xFE, ..] => (Some(UTF_16LE), 2),
            [0xFE, 0xFF, ..] => (Some(UTF_16BE), 2),
            [1..0x80, 0, _, 0, ..] => (Some(UTF_16LE), 0),
            [0, 1..0x80, 0, _, ..] => (Some(UTF_16BE), 0),
            _ => (None, 0),
        };
        let start = &head[mark..head.len().min(1024)];
        let (start, _) = evident.unwrap_or(WINDOWS_1252).decode_without_bom_handling(start);
        let label = declared_label(&start);
        let declared = label.map(|label| Scheme::for_label(label).ok_or(label));
        let scheme = match (evident.map(Scheme::Other), declared) {
            (Some(evident), _) => evident,
            (None, Some(Err(label))) => return Err(unsupported(label)),
            (None, Some(Ok(declared))) if !declared.is_wide() => declared,
            (None, _) => Scheme::Other(UTF_8),
        };
        let agrees = |declared: Scheme| declared == scheme || (declared.is_wide() && scheme.is_wide());
        if let Some(label) = label.filter(|_| !declared.is_some_and(|d| d.is_ok_and(agrees))) {
            faults.tolerate(ProblemKind::EncodingMismatch, 0, "correct the XML declaration", || {
                format!("the declared encoding is {}, but the bytes are {}", quoted(label), scheme.name())
            });
        }
        Ok((Self { scheme, has_mark: mark > 0 }, mark))
    }

    pub fn name(self) -> &'static str {
        self.scheme.name()
    }

    pub fn decoder(self) -> Decoder {
        let inner = match self.scheme {
            Scheme::Other(encoding) => Some(encoding.new_decoder_without_bom_handling()),
            Scheme::Ascii | Scheme::Latin1 => None,
        };
        Decoder { scheme: self.scheme, inner }
    }

    /// Why these bytes, although valid, are probably in another encoding than this one.
    pub fn doubt(self, bytes: &[u8]) -> Option<&'static str> {
        let is_single_byte = match self.scheme {
            Scheme::Other(encoding) => encoding.is_single_byte(),
            scheme => scheme == Scheme::Latin1,
        };
        if !is_single_byte || bytes.is_ascii() {
            None
        } else if str::from_utf8(bytes)
            .err()
            .is_none_or(|e| e.error_len().is_none() && !bytes[..e.valid_up_to()].is_ascii())
        {
            Some("UTF-8")
        } else {
            (self.scheme == Scheme::Latin1 && bytes.iter().any(|b| (0x80..0xA0).contains(b)))
                .then_some("windows-1252")
        }
    }

    /// The text in this encoding. Characters that it lacks become character references.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
        let units = mark.encode_utf16().chain(text.encode_utf16());
        match self.scheme {
            Scheme::Other(encoding) if encoding == UTF_8 => [mark, text].concat().into_bytes(),
            Scheme::Other(encoding) if encoding == UTF_16LE => units.flat_map(u16::to_le_bytes).collect(),
            Scheme::Other(encoding) if encoding == UTF_16BE => units.flat_map(u16::to_be_bytes).collect(),
            Scheme::Other(encoding) => encoding.encode(text).0.into_owned(),
            Scheme::Ascii | Scheme::Latin1 => {
                let mut bytes = Vec::with_capacity(text.len());
                for c in text.chars() {
                    match u8::try_from(c) {
                        Ok(byte) if byte.is_ascii() || self.scheme == Scheme::Latin1 => bytes.push(byte),
                        _ => bytes.extend(format!("&#{};", u32::from(c)).bytes()),
                    }
                }
                bytes
            }
        }
    }
}

impl Scheme {
    fn for_label(label: &str) -> Option<Self> {
        let label = label.to_ascii_lowercase();
        let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).or_else(|| {
            encoding_rs::Encoding::for_label_no_replacement(label.replace(['-', '_'], "").as_bytes())
        })?;
        Some(if encoding != WINDOWS_1252 || label.contains("1252") {
            Self::Other(encoding)
        } else if label.contains("ascii") || label.starts_with("ansi") {
            Self::Ascii
        } else {
            Self::Latin1
        })
    }

    fn is_wide(self) -> bool {
        self == Self::Other(UTF_16LE) || self == Self::Other(UTF_16BE)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Ascii => "US-ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::Other(encoding) => encoding.name(),
        }
    }
}

fn unsupported(label: &str) -> Fault {
    let message = format!("the encoding {} is not supported", quoted(label));
    Fault::new(ProblemKind::Encoding, 0, message, "convert the file to UTF-8, and declare that")
}

/// The value of `encoding` in the XML declaration, which may stand after blank lines and comments.
fn declared_label(start: &str) -> Option<&str> {
    let mut rest = start.trim_start();
    while let Some(comment) = rest.strip_prefix("<!--") {
        rest = comment.split_once("-->")?.1.trim_start();
    }
    let declaration = rest.strip_prefix("<?xml")?.strip_prefix(char::is_whitespace)?.split('>').next()?;
    let value = declaration.split_once("encoding")?.1.trim_start().strip_prefix('=')?;
    value.split(['"', '\'']).nth(1)
}

pub(crate) struct Decoder {
    scheme: Scheme,
    inner: Option<encoding_rs::Decoder>,
}

impl Decoder {
    /// Appends the text of `bytes` up to the first malformed sequence. Returns the bytes after
    /// that sequence, if there is one.
    pub fn decode<'a>(&mut self, mut bytes: &'a [u8], is_last: bool, out: &mut String) -> Option<&'a [u8]> {
        let Some(decoder) = &mut self.inner else {
            let valid = match self.scheme {
                Scheme::Ascii => encoding_rs::Encoding::ascii_valid_up_to(bytes),
                _ => bytes.len(),
            };
            out.push_str(&encoding_rs::mem::decode_latin1(&bytes[..valid]));
            return bytes.get(valid + 1..);
        };
        loop {
            out.reserve(bytes.len() + 16);
            let (result, read) = decoder.decode_to_string_without_replacement(bytes, out, is_last);
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return None,
                DecoderResult::Malformed(..) => return Some(bytes),
                DecoderResult::OutputFull => {}
            }
        }
    }
}
