//! The table of encodings, `grammar/encodings.txt`: their labels, and how each differs from the
//! browsers' encoding that encoding_rs has in its place.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use encoding_rs::{ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

static CHARSETS: LazyLock<Vec<Charset>> = LazyLock::new(|| {
    let table = include_str!("../../../grammar/encodings.txt");
    table.split("\nencoding ").skip(1).filter_map(Charset::parse).collect()
});

#[derive(Debug)]
pub(super) struct Charset {
    pub name: &'static str,
    pub base: Base,
    labels: Vec<&'static str>,
    pub corrections: Vec<Correction>,
    /// The codes that readers disagree about.
    avoided: Vec<RangeInclusive<u32>>,
    /// They also disagree about a code of two bytes whose second is less than this.
    least_trail_byte: u8,
}

/// Browsers read the labels of ASCII and Latin-1 as windows-1252. XML means them literally.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Ascii,
    Latin1,
    Browser(&'static encoding_rs::Encoding),
}

/// A code that browsers read as another character than XML readers do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Correction {
    /// The bytes of the code. A code of one byte has zero for the first.
    pub code: [u8; 2],
    pub in_base: char,
    pub correct: char,
}

impl Charset {
    /// Nearly every document is in UTF-8, and does not need the table.
    pub fn utf_8() -> &'static Self {
        static CHARSET: Charset = Charset::new("UTF-8", Base::Browser(UTF_8));
        &CHARSET
    }

    pub fn for_label(label: &str) -> Option<&'static Self> {
        let label = label.trim_ascii();
        if label.eq_ignore_ascii_case("UTF-8") {
            return Some(Self::utf_8());
        }
        let has_label = |charset: &Self, is_same: fn(&str, &str) -> bool| {
            is_same(charset.name, label) || charset.labels.iter().any(|known| is_same(known, label))
        };
        // The exact spelling comes first, because x-MacCyrillic and x-mac-cyrillic differ.
        let exact = CHARSETS.iter().find(|charset| has_label(charset, str::eq_ignore_ascii_case));
        exact.or_else(|| CHARSETS.iter().find(|charset| has_label(charset, is_spelt_alike)))
    }

    pub fn is_utf_16(&self) -> bool {
        self.base == Base::Browser(UTF_16LE) || self.base == Base::Browser(UTF_16BE)
    }

    pub fn is_unicode(&self) -> bool {
        self.base == Base::Browser(UTF_8) || self.is_utf_16()
    }

    /// Whether a byte's meaning depends on an escape sequence before it.
    pub fn has_modes(&self) -> bool {
        self.base == Base::Browser(ISO_2022_JP)
    }

    /// Whether readers disagree about the character with these bytes.
    pub fn avoids(&self, bytes: &[u8]) -> bool {
        // In ISO-2022-JP, a code stands between two escape sequences.
        let bytes = match bytes {
            [0x1B, _, _, code @ .., 0x1B, _, _] => code,
            _ => bytes,
        };
        let code = bytes.iter().fold(0, |code, &byte| (code << 8) | u32::from(byte));
        let has_low_trail = matches!(bytes, [_, trail] if *trail < self.least_trail_byte);
        has_low_trail || self.avoided.iter().any(|range| range.contains(&code))
    }

    const fn new(name: &'static str, base: Base) -> Self {
        Self {
            name,
            base,
            labels: Vec::new(),
            corrections: Vec::new(),
            avoided: Vec::new(),
            least_trail_byte: 0,
        }
    }

    fn parse(entry: &'static str) -> Option<Self> {
        let mut lines = entry.lines();
        let (name, base) = lines.next()?.split_once(' ')?;
        let base = match base {
            "US-ASCII" => Base::Ascii,
            "ISO-8859-1" => Base::Latin1,
            _ => Base::Browser(encoding_rs::Encoding::for_label(base.as_bytes())?),
        };
        let mut charset = Self::new(name, base);
        for (keyword, words) in lines.filter_map(|line| line.split_once(' ')) {
            for word in words.split(' ') {
                charset.add(keyword, word)?;
            }
        }
        Some(charset)
    }

    fn add(&mut self, keyword: &str, word: &'static str) -> Option<()> {
        let number = |digits: &str| u32::from_str_radix(digits, 16).ok();
        match keyword {
            "labels" => self.labels.push(word),
            "read" => {
                let (code, characters) = word.split_once(':')?;
                let (in_base, correct) = characters.split_once('>')?;
                self.corrections.push(Correction {
                    code: u16::try_from(number(code)?).ok()?.to_be_bytes(),
                    in_base: char::from_u32(number(in_base)?)?,
                    correct: char::from_u32(number(correct)?)?,
                });
            }
            "avoid" => {
                let (first, last) = word.split_once('-').unwrap_or((word, word));
                self.avoided.push(number(first)?..=number(last)?);
            }
            "trail" => self.least_trail_byte = number(word)?.try_into().ok()?,
            _ => return None,
        }
        Some(())
    }
}

/// Whether two labels differ only in case, hyphens and underscores.
fn is_spelt_alike(a: &str, b: &str) -> bool {
    fn letters(label: &str) -> impl Iterator<Item = u8> {
        label.bytes().filter(|byte| !b"-_".contains(byte)).map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_is_read_and_owns_its_labels() {
        let entries = include_str!("../../../grammar/encodings.txt").matches("\nencoding ").count();
        assert_eq!(CHARSETS.len(), entries);
        for charset in CHARSETS.iter() {
            for label in charset.labels.iter().chain([&charset.name]) {
                assert_eq!(Charset::for_label(label).map(|found| found.name), Some(charset.name));
            }
        }
    }
}
