//! From new XML text to bytes that every reader of the document's encoding takes for that text.

use std::cell::OnceCell;

use encoding_rs::{UTF_16BE, UTF_16LE};
use foldhash::{HashMap, HashSet};

use super::Encoding;
use super::charset::Base;

/// A character that needs a reference, in a place where XML has none.
#[derive(Debug)]
pub(crate) struct Unwritable(pub char);

impl Encoding {
    /// Whether `c` may be written as bytes: every reader gets `c` back from them.
    pub fn holds(self, c: char) -> bool {
        if self.is_special_in_version(c) {
            return false;
        }
        // Vendors disagree about private use.
        let is_private = matches!(c, '\u{E000}'..='\u{F8FF}');
        self.charset.is_unicode()
            || (!is_private && self.code(c).is_some_and(|bytes| !self.charset.avoids(&bytes)))
    }

    /// The bytes of `xml`, which begins and ends between two pieces of markup. They have no byte order
    /// mark, and leave the encoding in its first mode, so they can stand between other bytes.
    ///
    /// What the encoding does not [hold](Self::holds) becomes a reference. Names, comments, CDATA
    /// sections and instructions have no references, so there such a character stays as it is, if
    /// the `original` document has it too.
    pub fn encode(self, xml: &str, original: &str) -> Result<Vec<u8>, Unwritable> {
        if self.charset.is_unicode() && !self.is_xml_1_1 {
            return Ok(self.encode_as_base(xml));
        }
        let mut held: HashMap<char, Option<char>> = HashMap::default();
        let mut kept = HashSet::default();
        let in_original: OnceCell<HashSet<char>> = OnceCell::new();
        let mut enclosure = Enclosure::Text;
        let mut text = String::with_capacity(xml.len());
        for (at, c) in xml.char_indices() {
            enclosure = enclosure.advance(&xml[..at], &xml[at..]);
            let is_held_everywhere = c.is_ascii() && !matches!(c, '\\' | '~' | '\u{7F}');
            if is_held_everywhere {
                text.push(c);
                continue;
            }
            let held_as = *held.entry(c).or_insert_with(|| self.holds(c).then(|| self.in_base(c)));
            if let Some(in_base) = held_as {
                text.push(in_base);
            } else if enclosure.has_references() {
                text.push_str(&self.reference(c));
            } else {
                let is_new = kept.insert(c);
                let is_original = in_original.get_or_init(|| original.chars().collect()).contains(&c);
                if is_new && (!is_original || self.code(c).is_none()) {
                    return Err(Unwritable(c));
                }
                text.push(self.in_base(c));
            }
        }
        Ok(self.encode_as_base(&text))
    }

    /// XML 1.1 reads U+0085 and U+2028 as line ends, and refuses the other controls.
    fn is_special_in_version(self, c: char) -> bool {
        self.is_xml_1_1 && matches!(c, '\u{7F}'..='\u{9F}' | '\u{2028}')
    }

    fn reference(self, c: char) -> String {
        let code = u32::from(c);
        if self.is_special_in_version(c) { format!("&#x{code:X};") } else { format!("&#{code};") }
    }

    /// The bytes that this crate reads as `c`.
    fn code(self, c: char) -> Option<Vec<u8>> {
        let bytes = self.encode_as_base(&self.in_base(c).to_string());
        let mut text = String::new();
        let is_valid = self.decoder().decode(&bytes, true, &mut text).is_none();
        (is_valid && text.chars().eq([c])).then_some(bytes)
    }

    /// The character that has the code of `c` in the base encoding.
    fn in_base(self, c: char) -> char {
        let correction = self.charset.corrections.iter().find(|correction| correction.correct == c);
        correction.map_or(c, |correction| correction.in_base)
    }

    /// A character that the base lacks comes out as another, which [`Self::code`] notices.
    pub fn encode_as_base(self, text: &str) -> Vec<u8> {
        match self.charset.base {
            Base::Browser(base) if base == UTF_16LE => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Base::Browser(base) if base == UTF_16BE => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Base::Browser(base) => base.encode(text).0.into_owned(),
            Base::Ascii | Base::Latin1 => text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect(),
        }
    }
}

/// What a character of well-formed XML is part of.
#[derive(Clone, Copy, Debug)]
enum Enclosure {
    Text,
    Tag,
    /// The value of an attribute, between two of this quote.
    Value(char),
    /// An entity's name, in a value with this quote or else in text.
    EntityName(Option<char>),
    /// A comment, CDATA section or instruction whose content begins at `start`.
    Section {
        start: usize,
        closing: &'static str,
    },
}

impl Enclosure {
    fn has_references(self) -> bool {
        matches!(self, Self::Text | Self::Value(_))
    }

    /// The enclosure of the first character of `rest`, if the last one of `before` was in this one.
    fn advance(self, before: &str, rest: &str) -> Self {
        match (self, rest.chars().next().unwrap_or_default()) {
            (Self::Text, '<') => {
                let sections = [("<!--", "--"), ("<![CDATA[", "]]"), ("<?", "?")];
                match sections.into_iter().find(|(opening, _)| rest.starts_with(opening)) {
                    Some((opening, closing)) => {
                        Self::Section { start: before.len() + opening.len(), closing }
                    }
                    None => Self::Tag,
                }
            }
            (Self::Text, '&') => Self::EntityName(None),
            (Self::Tag, '>') => Self::Text,
            (Self::Tag, quote @ ('"' | '\'')) => Self::Value(quote),
            (Self::Value(quote), '&') => Self::EntityName(Some(quote)),
            (Self::Value(quote), c) if c == quote => Self::Tag,
            (Self::EntityName(quote), ';') => quote.map_or(Self::Text, Self::Value),
            (Self::Section { start, closing }, '>')
                if before.get(start..).is_some_and(|content| content.ends_with(closing)) =>
            {
                Self::Text
            }
            _ => self,
        }
    }
}
