//! Cuts text into tokens. This is the path that well-formed XML takes, and `damage` has the other.
//!
//! quick-xml reads comments, CDATA sections and processing instructions. Its event reader would check
//! each tag and text for UTF-8 a second time, which is a fifth of a whole parse, so the commonest
//! tokens do not go through it.

pub(crate) mod conflict;
mod damage;
mod doctype;
mod scan;

use quick_xml::events::Event;

use super::entities;
pub(super) use damage::Damage;
use scan::{NameExtent, tag_end};
pub(super) use scan::{attribute_value, indentation, scan_name, skip_space};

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
    pub name_extent: NameExtent,
    pub is_empty: bool,
}

impl<'a> StartTag<'a> {
    #[inline]
    pub fn new(inside: &'a str, name_extent: NameExtent) -> Self {
        let content = inside.strip_suffix('/').unwrap_or(inside);
        Self { content, name_extent, is_empty: content.len() < inside.len() }
    }

    #[inline]
    pub fn name(&self) -> &'a str {
        &self.content[..self.name_extent.length]
    }

    #[inline]
    pub fn attributes(&self) -> &'a str {
        &self.content[self.name_extent.length..]
    }
}

/// The text is used up. It may end inside markup of this kind.
#[derive(Debug)]
pub(super) struct EndOfText(pub Option<Construct>);

/// The kinds of markup that have a closing delimiter.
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
type Lexed<'a> = Result<(Token<'a>, usize), EndOfText>;

/// The first token of `text`. `open` gives the name of the innermost open element.
#[inline(always)]
pub(super) fn next<'a, 'o>(text: &'a str, open: impl FnOnce() -> &'o str, ending: Ending<'_>) -> Lexed<'a> {
    match text.as_bytes() {
        [] => Err(EndOfText(None)),
        [b'<', b'/', ..] => end_tag(text, open(), ending),
        [b'<', b'!' | b'?', ..] => section(text, ending),
        [b'<', ..] => start_tag(text, ending),
        [b'&', ..] => reference(text, ending),
        _ => character_data(text, ending),
    }
}

#[inline(always)]
fn start_tag<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    let rest = &text.as_bytes()["<".len()..];
    let name = scan_name(rest);
    match tag_end(rest, name.length) {
        Some(end) if name.length > 0 => {
            let tag = StartTag::new(&text[1..1 + end], name);
            Ok((Token::StartTag(tag), end + "<>".len()))
        }
        _ => damage::start_tag(text, name, ending),
    }
}

#[inline(always)]
fn end_tag<'a>(text: &'a str, open: &str, ending: Ending<'_>) -> Lexed<'a> {
    let rest = &text.as_bytes()["</".len()..];
    let is_expected =
        !open.is_empty() && rest.get(open.len()) == Some(&b'>') && rest.starts_with(open.as_bytes());
    if is_expected {
        return Ok((Token::ExpectedEndTag(&text[2..2 + open.len()]), open.len() + "</>".len()));
    }
    let length = scan_name(rest).length;
    let end = skip_space(rest, length);
    match rest.get(end) {
        Some(b'>') => Ok((Token::EndTag(&text[2..2 + length]), end + "</>".len())),
        _ => damage::end_tag(text, ending),
    }
}

#[inline(always)]
fn reference<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    match entities::reference_at(text) {
        Some(name) => Ok((Token::Reference(name), name.len() + "&;".len())),
        None if ending.is_whole || text.contains('<') => Damage::BareAmpersand.of_length(1),
        None => Err(EndOfText(None)),
    }
}

#[inline(always)]
fn character_data<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    match memchr::memchr2(b'<', b'&', text.as_bytes()) {
        Some(length) => Ok((Token::Text, length)),
        None if ending.is_whole => Ok((Token::Text, text.len())),
        None => Err(EndOfText(None)),
    }
}

/// Markup that begins with `<!` or `<?`.
#[cold]
fn section<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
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
        Err(_) => Err(EndOfText(Some(construct))),
    }
}
