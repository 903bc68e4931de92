//! Which encoding a document is in (XML 1.0, appendix F), and where its text stands in its bytes.

mod charset;
mod decoder;
mod delimiters;
mod encoder;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use charset::{Base, Charset};
pub(super) use decoder::Decoder;
pub(crate) use delimiters::{Delimiters, is_delimiter};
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
        let (evident, mark_length) = evident_encoding(head)?;
        let start = &head[mark_length..head.len().min(1024)];
        let (start, _) = evident.unwrap_or(WINDOWS_1252).decode_without_bom_handling(start);
        let evident = evident.and_then(|evident| Charset::for_label(evident.name()));
        let charset = match declared_value(&start, "encoding") {
            Some(label) => reconcile(evident, label, faults)?,
            None => evident.unwrap_or(Charset::utf_8()),
        };
        let is_xml_1_1 = declared_value(&start, "version") == Some("1.1");
        Ok((Self { charset, is_xml_1_1 }, mark_length))
    }

    pub(super) fn decoder(self) -> Decoder {
        Decoder::new(self.charset)
    }

    pub fn name(self) -> &'static str {
        self.charset.name
    }

    /// The encoding that these bytes are probably in, if it is not this one although they are valid in it.
    pub fn doubt(self, bytes: &[u8]) -> Option<&'static str> {
        let is_single_byte = match self.charset.base {
            Base::Browser(encoding) => encoding.is_single_byte(),
            Base::Latin1 => true,
            Base::Ascii => false,
        };
        if !is_single_byte || bytes.is_ascii() {
            return None;
        }
        // The chunk may end in the middle of a character.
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

    /// Whether the bytes of a text are those of its UTF-8.
    pub fn is_utf_8(self) -> bool {
        self.charset.base == Base::Browser(UTF_8)
    }
}

/// The encoding that the first bytes prove, if any, and the length of the byte order mark.
fn evident_encoding(head: &[u8]) -> Result<(Option<&'static encoding_rs::Encoding>, usize), Fault> {
    match head {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
            Err(unsupported("UTF-32"))
        }
        [0xEF, 0xBB, 0xBF, ..] => Ok((Some(UTF_8), 3)),
        [0xFF, 0xFE, ..] => Ok((Some(UTF_16LE), 2)),
        [0xFE, 0xFF, ..] => Ok((Some(UTF_16BE), 2)),
        [1..0x80, 0, _, 0, ..] => Ok((Some(UTF_16LE), 0)),
        [0, 1..0x80, 0, _, ..] => Ok((Some(UTF_16BE), 0)),
        _ => Ok((None, 0)),
    }
}

/// The charset of a document that declares `label`. What its bytes prove comes first.
fn reconcile(
    evident: Option<&'static Charset>,
    label: &str,
    faults: &mut Faults,
) -> Result<&'static Charset, Fault> {
    let declared = Charset::for_label(label);
    let charset = match (evident, declared) {
        (Some(evident), _) => evident,
        (None, None) => return Err(unsupported(label)),
        // Bytes that spell the label in ASCII are not UTF-16.
        (None, Some(declared)) if declared.is_utf_16() => Charset::utf_8(),
        (None, Some(declared)) => declared,
    };
    let agrees = declared.is_some_and(|declared| {
        declared.name == charset.name || (declared.is_utf_16() && charset.is_utf_16())
    });
    if !agrees {
        faults.tolerate(ProblemKind::EncodingMismatch, 0, "correct the XML declaration", || {
            format!("the declared encoding is {}, but the bytes are {}", quoted(label), charset.name)
        });
    }
    Ok(charset)
}

fn unsupported(label: &str) -> Fault {
    let message = format!("the encoding {} is not supported", quoted(label));
    Fault::new(ProblemKind::Encoding, 0, message, "convert the file to UTF-8, and declare that")
}

/// A value in the XML declaration.
fn declared_value<'a>(start: &'a str, name: &str) -> Option<&'a str> {
    let declaration = start[super::prolog::declaration_start(start)?..].split('>').next()?;
    let (_, after_name) = declaration.split_once(name)?;
    let value = after_name.trim_start().strip_prefix('=')?;
    value.split(['"', '\'']).nth(1)
}
