//! Cuts text into tokens. This is the path that well-formed XML takes, and `damage` has the other.
//!
//! quick-xml reads comments, CDATA sections and processing instructions. Its event reader would check
//! each tag and text for UTF-8 a second time, which is a fifth of a whole parse, so the commonest
//! tokens do not go through it.

pub(super) mod conflict;
mod damage;
mod doctype;

use quick_xml::events::Event;

use super::entities;
use crate::util::Span;
use crate::util::bytes::ASCII_NAME;
pub(super) use damage::Damage;

#[derive(Debug)]
pub(super) enum Token<'a> {
    StartTag(StartTag<'a>),
    /// The end tag of the innermost open element, with its name.
    ExpectedEndTag(&'a str),
    EndTag(&'a str),
    Text,
    /// What stands between `&` and `;`.
    Reference(&'a str),
    /// A comment, CDATA section, instruction or XML declaration.
    Section(Box<Event<'a>>),
    Doctype,
    Damaged(Box<Damage<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct StartTag<'a> {
    /// All between `<` and `>` or `/>`.
    pub content: &'a str,
    pub scan: Scan,
    pub is_empty: bool,
}

impl<'a> StartTag<'a> {
    #[inline]
    pub fn new(inside: &'a str, scan: Scan) -> Self {
        let content = inside.strip_suffix('/').unwrap_or(inside);
        Self { content, scan, is_empty: content.len() < inside.len() }
    }

    #[inline]
    pub fn name(&self) -> &'a str {
        &self.content[..self.scan.length]
    }

    #[inline]
    pub fn attributes(&self) -> &'a str {
        &self.content[self.scan.length..]
    }
}

/// The text is used up, or ends inside this markup.
#[derive(Debug)]
pub(super) struct Starved(pub Option<Construct>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Construct {
    Tag,
    Instruction,
    Comment,
    CData,
    Doctype,
}

impl Construct {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Tag => "this tag",
            Self::Instruction => "this processing instruction",
            Self::Comment => "this comment",
            Self::CData => "this CDATA section",
            Self::Doctype => "the DOCTYPE",
        }
    }
}

/// What is known of the end of a text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ending<'a> {
    /// Whether no more text follows.
    pub is_whole: bool,
    /// The constructs whose closing delimiter never comes, so that it is not searched for again.
    pub never_closed: &'a [Construct],
}

impl Ending<'_> {
    pub const WHOLE: Self = Self { is_whole: true, never_closed: &[] };
}

/// A token and its length.
type Cut<'a> = Result<(Token<'a>, usize), Starved>;

/// The extent of a name, up to the first byte that cannot follow one in a tag.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scan {
    pub length: usize,
    /// Where the local part begins.
    pub local: usize,
    /// Whether it is known to be a qualified name. If not, it may still be one outside ASCII.
    pub is_checked: bool,
}

#[inline]
pub(super) fn scan_name(bytes: &[u8]) -> Scan {
    let part = |from: usize| from + bytes[from..].iter().take_while(|&&b| ASCII_NAME[usize::from(b)]).count();
    let begins_name = |at: usize| bytes.get(at).is_some_and(|&b| b.is_ascii_alphabetic() || b == b'_');
    let ends_name = |b: &u8| *b <= b' ' || matches!(b, b'>' | b'/' | b'=' | b'<');
    let (mut length, mut local) = (part(0), 0);
    if bytes.get(length) == Some(&b':') {
        (length, local) = (part(length + 1), length + 1);
    }
    if bytes.get(length).is_none_or(ends_name) {
        return Scan { length, local, is_checked: begins_name(0) && begins_name(local) };
    }
    let length = bytes.iter().position(ends_name).unwrap_or(bytes.len());
    Scan {
        length,
        local: bytes[..length].iter().position(|&b| b == b':').map_or(0, |colon| colon + 1),
        is_checked: false,
    }
}

/// The offset of the first byte from `from` on that is no white space.
#[inline]
pub(super) fn skip_space(bytes: &[u8], from: usize) -> usize {
    from + bytes[from..].iter().take_while(|&&b| b <= b' ').count()
}

/// The value of the attribute whose name ends at `name_end`. The error is how far it was searched for.
#[inline(always)]
pub(super) fn attribute_value(bytes: &[u8], name_end: usize) -> Result<Span, usize> {
    let equals = skip_space(bytes, name_end);
    if bytes.get(equals) != Some(&b'=') {
        return Err(equals);
    }
    let quote = skip_space(bytes, equals + 1);
    let [mark @ (b'"' | b'\''), rest @ ..] = &bytes[quote..] else { return Err(quote) };
    let length = memchr::memchr(*mark, rest).ok_or(bytes.len())?;
    Ok(Span { start: quote + 1, end: quote + 1 + length })
}

/// The length of the white space before a tag, if the text begins with just that.
#[inline]
pub(super) fn indentation(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&b| b > b' ').filter(|&length| bytes[length] == b'<')
}

/// The first token of `text`. `open` gives the name of the innermost open element.
#[inline(always)]
pub(super) fn next<'a, 'o>(text: &'a str, open: impl FnOnce() -> &'o str, ending: Ending<'_>) -> Cut<'a> {
    let bytes = text.as_bytes();
    match bytes {
        [] => Err(Starved(None)),
        [b'<', b'/', rest @ ..] => {
            let open = open().as_bytes();
            if rest.get(open.len()) == Some(&b'>') && rest.starts_with(open) && !open.is_empty() {
                return Ok((Token::ExpectedEndTag(&text[2..2 + open.len()]), open.len() + 3));
            }
            let length = scan_name(rest).length;
            let end = skip_space(rest, length);
            match rest.get(end) {
                Some(b'>') => Ok((Token::EndTag(&text[2..2 + length]), end + 3)),
                _ => damage::end_tag(text, ending),
            }
        }
        [b'<', b'!' | b'?', ..] => section(text, ending),
        [b'<', rest @ ..] => {
            let scan = scan_name(rest);
            match tag_end(rest, scan.length) {
                Some(end) if scan.length > 0 => {
                    Ok((Token::StartTag(StartTag::new(&text[1..=end], scan)), end + 2))
                }
                _ => damage::start_tag(text, scan, ending),
            }
        }
        [b'&', ..] => match entities::reference_at(text) {
            Some(name) => Ok((Token::Reference(name), name.len() + 2)),
            None if ending.is_whole || text.contains('<') => Damage::BareAmpersand.of_length(1),
            None => Err(Starved(None)),
        },
        _ => match memchr::memchr2(b'<', b'&', bytes) {
            None if !ending.is_whole => Err(Starved(None)),
            length => Ok((Token::Text, length.unwrap_or(bytes.len()))),
        },
    }
}

/// The offset of the `>` that ends a tag, if that comes before any `<`.
#[inline(always)]
fn tag_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += bytes[at..].iter().position(|b| matches!(b, b'>' | b'"' | b'\'' | b'<'))?;
        let mark = bytes[at];
        if mark == b'>' {
            return Some(at);
        }
        at += 1 + memchr::memchr2(mark, b'<', &bytes[at + 1..])?;
        if bytes[at] == b'<' {
            return None;
        }
        at += 1;
    }
}

/// Markup that begins with `<!` or `<?`.
#[cold]
fn section<'a>(text: &'a str, ending: Ending<'_>) -> Cut<'a> {
    let begins_as = |opening: &str| text.bytes().zip(opening.bytes()).all(|(a, b)| a == b);
    let construct = if text.starts_with("<?") {
        Construct::Instruction
    } else if begins_as("<!--") {
        Construct::Comment
    } else if begins_as("<![CDATA[") {
        Construct::CData
    } else if text.bytes().zip(*b"<!DOCTYPE").all(|(a, b)| a.to_ascii_uppercase() == b) {
        return doctype::token(text, ending);
    } else {
        return damage::section(text, ending);
    };
    if ending.never_closed.contains(&construct) {
        return damage::section(text, ending);
    }
    let mut reader = quick_xml::Reader::from_str(text);
    match reader.read_event() {
        Ok(event) => Ok((Token::Section(Box::new(event)), reader.buffer_position() as usize)),
        // quick-xml takes the "?>" of this for the end.
        Err(_) if text.starts_with("<?>") => damage::section(text, ending),
        Err(_) => Err(Starved(Some(construct))),
    }
}
