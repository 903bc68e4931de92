//! Which encoding a document is in (XML 1.0, appendix F), and where its text stands in its bytes.

mod charset;
mod decoder;
mod encoder;

use std::ops::Range;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use charset::{Base, Charset};
pub(super) use decoder::Decoder;
pub(crate) use encoder::Unwritable;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoding {
    charset: &'static Charset,
    /// The version also decides which characters may stand as bytes.
    is_xml_1_1: bool,
}

impl Encoding {
    pub fn utf_8() -> Self {
        Self { charset: Charset::utf_8(), is_xml_1_1: false }
    }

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
        let label = declared_value(&start, "encoding");
        let declared = label.and_then(Charset::for_label);
        let charset = match (evident.and_then(|evident| Charset::for_label(evident.name())), label, declared)
        {
            (Some(evident), ..) => evident,
            (None, Some(label), None) => return Err(unsupported(label)),
            (None, _, Some(declared)) if !declared.is_utf_16() => declared,
            (None, ..) => Charset::utf_8(),
        };
        let agrees = declared.is_some_and(|declared| {
            declared.name == charset.name || (declared.is_utf_16() && charset.is_utf_16())
        });
        if let Some(label) = label.filter(|_| !agrees) {
            faults.tolerate(ProblemKind::EncodingMismatch, 0, "correct the XML declaration", || {
                format!("the declared encoding is {}, but the bytes are {}", quoted(label), charset.name)
            });
        }
        Ok((Self { charset, is_xml_1_1: declared_value(&start, "version") == Some("1.1") }, mark))
    }

    pub(super) fn decoder(self) -> Decoder {
        Decoder::new(self.charset)
    }

    pub fn name(self) -> &'static str {
        self.charset.name
    }

    /// Why these bytes, although valid, are probably in another encoding than this one.
    pub fn doubt(self, bytes: &[u8]) -> Option<&'static str> {
        let is_single_byte = match self.charset.base {
            Base::Browser(encoding) => encoding.is_single_byte(),
            base => base == Base::Latin1,
        };
        if !is_single_byte || bytes.is_ascii() {
            return None;
        }
        let is_utf_8 = match str::from_utf8(bytes) {
            Ok(_) => true,
            Err(error) => error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii(),
        };
        if is_utf_8 {
            return Some("UTF-8");
        }
        let windows_superset = match self.name() {
            "ISO-8859-1" => "windows-1252",
            "ISO-8859-9" => "windows-1254",
            "ISO-8859-11" => "windows-874",
            _ => return None,
        };
        bytes.iter().any(|byte| (0x80..0xA0).contains(byte)).then_some(windows_superset)
    }

    /// The offset of the first character that is a line end to readers of XML 1.1 only.
    pub fn disputed_line_end(self, text: &str) -> Option<usize> {
        if self.is_xml_1_1 { text.find(['\u{85}', '\u{2028}']) } else { None }
    }

    /// Whether bytes can change their meaning when those before them are replaced.
    pub fn has_modes(self) -> bool {
        self.charset.has_modes()
    }

    /// Where `span` of the decoded `text` stands in `bytes`. It has to begin with `<` and end with `>`.
    pub fn locate_markup(self, bytes: &[u8], text: &str, span: Range<usize>) -> Option<Range<usize>> {
        let markup =
            text.get(span.clone()).filter(|markup| markup.starts_with('<') && markup.ends_with('>'))?;
        let count = |text: &str| memchr::memchr2_iter(b'<', b'>', text.as_bytes()).count();
        let mut brackets = self.brackets(bytes);
        let first = brackets.nth(count(&text[..span.start]))?;
        let last = brackets.nth(count(markup) - 2)?;
        Some(first..last + if self.charset.is_utf_16() { 2 } else { 1 })
    }

    /// The offset of each `<` and `>`. Only UTF-16 and ISO-2022-JP use their bytes in other characters.
    fn brackets(self, bytes: &[u8]) -> impl Iterator<Item = usize> {
        let mut is_in_ascii = true;
        let is_bracket = move |at: usize| match self.charset.base {
            Base::Browser(base) if base == UTF_16LE => {
                (at.is_multiple_of(2) && bytes.get(at + 1) == Some(&0)).then_some(at)
            }
            Base::Browser(base) if base == UTF_16BE => (at % 2 == 1 && bytes[at - 1] == 0).then(|| at - 1),
            _ => Some(at),
        };
        memchr::memchr3_iter(b'<', b'>', 0x1B, bytes).filter_map(move |at| {
            if bytes[at] != 0x1B {
                return is_bracket(at).filter(|_| is_in_ascii);
            }
            is_in_ascii = !self.has_modes() || matches!(bytes[at..], [_, b'(', b'B' | b'J', ..]);
            None
        })
    }
}

fn unsupported(label: &str) -> Fault {
    let message = format!("the encoding {} is not supported", quoted(label));
    Fault::new(ProblemKind::Encoding, 0, message, "convert the file to UTF-8, and declare that")
}

/// A value in the XML declaration, which may stand after blank lines and comments.
fn declared_value<'a>(start: &'a str, name: &str) -> Option<&'a str> {
    let mut rest = start.trim_start();
    while let Some(comment) = rest.strip_prefix("<!--") {
        rest = comment.split_once("-->")?.1.trim_start();
    }
    let declaration = rest.strip_prefix("<?xml")?.strip_prefix(char::is_whitespace)?.split('>').next()?;
    let value = declaration.split_once(name)?.1.trim_start().strip_prefix('=')?;
    value.split(['"', '\'']).nth(1)
}
