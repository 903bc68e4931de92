//! Cuts text into tokens. This is the path that well-formed XML takes, and [`Damage`] is the other.
//!
//! quick-xml finds and reads comments, CDATA sections and processing instructions. Its event reader would
//! check each tag and text for UTF-8 a second time, which is a fifth of a whole parse, so the commonest
//! tokens do not go through it.

use std::ops::Range;

use quick_xml::events::Event;
use quick_xml::parser::{CommentParser, Parser, PiParser};

use super::{chars, conflict};
use crate::util::Span;
use crate::util::bytes::ASCII_NAME;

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
        _ => damaged_start_tag(text, name, ending),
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
        _ => damaged_end_tag(text, ending),
    }
}

#[inline(always)]
fn reference<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    match reference_at(text) {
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
        return doctype(text, ending);
    } else {
        return damaged_section(text, ending);
    };
    if ending.never_closed.contains(&construct) {
        return damaged_section(text, ending);
    }
    let mut reader = quick_xml::Reader::from_str(text);
    match reader.read_event() {
        Ok(event) => Ok((Token::Section(Box::new(event)), reader.buffer_position() as usize)),
        // quick-xml takes the "?>" of this for the end.
        Err(_) if text.starts_with("<?>") => damaged_section(text, ending),
        Err(_) => Err(EndOfText(Some(construct))),
    }
}

// The parts of a tag, found in its bytes. The reader spends most of its time here. The text has no control
// characters but white space, so any byte up to the space is white space.

/// The extent of a name, up to the first byte that cannot follow one in a tag.
#[derive(Clone, Copy, Debug)]
pub(super) struct NameExtent {
    pub length: usize,
    /// Where the local part begins.
    pub local: usize,
    /// Whether it is known to be a qualified name. If not, it may still be one outside ASCII.
    pub is_checked: bool,
}

#[inline(always)]
pub(super) fn scan_name(bytes: &[u8]) -> NameExtent {
    let mut local = 0;
    let mut length = skip_ascii_name(bytes, 0);
    if bytes.get(length) == Some(&b':') {
        local = length + 1;
        length = skip_ascii_name(bytes, local);
    }
    if bytes.get(length).is_some_and(|&b| !ends_name(b)) {
        return scan_unusual_name(bytes);
    }
    let begins_name = |at: usize| bytes.get(at).is_some_and(|&b| b.is_ascii_alphabetic() || b == b'_');
    NameExtent { length, local, is_checked: begins_name(0) && begins_name(local) }
}

/// A name that has a character outside ASCII, or is malformed.
#[cold]
fn scan_unusual_name(bytes: &[u8]) -> NameExtent {
    let length = bytes.iter().position(|&b| ends_name(b)).unwrap_or(bytes.len());
    let colon = bytes[..length].iter().position(|&b| b == b':');
    NameExtent { length, local: colon.map_or(0, |colon| colon + 1), is_checked: false }
}

#[inline(always)]
fn skip_ascii_name(bytes: &[u8], from: usize) -> usize {
    from + bytes[from..].iter().take_while(|&&b| ASCII_NAME[usize::from(b)]).count()
}

#[inline(always)]
fn ends_name(byte: u8) -> bool {
    byte <= b' ' || matches!(byte, b'>' | b'/' | b'=' | b'<')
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

/// The offset of the `>` that ends a tag, if that comes before any `<`. quick-xml's `ElementParser` knows
/// no such bound, so it would need a second pass over each tag.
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

/// The name in the reference that `text` begins with.
#[inline]
pub(super) fn reference_at(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('&')?;
    // Most names are ASCII, and bytes are faster to test than characters.
    let mut length = rest.bytes().position(|b| !ASCII_NAME[usize::from(b)])?;
    if rest.as_bytes()[length] != b';' {
        length = rest.find(|c| !chars::is_name_char(c) && c != '#' && c != ':')?;
    }
    let (name, after) = rest.split_at(length);
    after.starts_with(';').then_some(name)
}

const ENDS_IN_DOCTYPE: EndOfText = EndOfText(Some(Construct::Doctype));

/// Where the DOCTYPE stands in a whole document, if it has one that ends.
pub(super) fn find_doctype(text: &str) -> Option<Range<usize>> {
    let mut at = 0;
    loop {
        match next(&text[at..], || "", Ending::WHOLE).ok()? {
            (Token::Doctype, length) => return Some(at..at + length),
            (Token::Text | Token::Section(_), length) => at += length,
            _ => return None,
        }
    }
}

/// The DOCTYPE that `text` begins with. If it lacks its end, it stops before the first element.
fn doctype<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    // If the end was missed once, then a comment, an instruction or a literal hid it.
    let may_skip = !ending.never_closed.contains(&Construct::Doctype);
    let mut is_in_subset = false;
    let mut at = 1;
    loop {
        at += text[at..].find(['"', '\'', '[', ']', '<', '>']).ok_or(ENDS_IN_DOCTYPE)?;
        let rest = &text[at..];
        let may_be_cut_marker = rest.len() <= conflict::MARKER_LENGTH && !ending.is_whole;
        at += match rest.as_bytes() {
            [b'>', ..] if !is_in_subset => return Ok((Token::Doctype, at + 1)),
            [b'<', ..] if may_be_cut_marker => return Err(ENDS_IN_DOCTYPE),
            [b'<', b'!', b'-', b'-', inside @ ..] if may_skip => {
                "<!--".len() + CommentParser::default().feed(inside).ok_or(ENDS_IN_DOCTYPE)?
            }
            [b'<', b'?', inside @ ..] if may_skip => {
                "<?".len() + PiParser::default().feed(inside).ok_or(ENDS_IN_DOCTYPE)? + ">".len()
            }
            [b'<', ..] if begins_content(rest) => return Damage::UnendedDoctype.of_length(at),
            [b'"' | b'\'', ..] if may_skip => literal_length(rest)?,
            [bracket @ (b'[' | b']'), ..] => {
                is_in_subset = *bracket == b'[';
                1
            }
            _ => 1,
        };
    }
}

/// The length of the literal that `text` begins with, or 1 if its quote lacks its partner.
fn literal_length(text: &str) -> Result<usize, EndOfText> {
    let quote = &text[..1];
    let length = text[1..].find(quote).ok_or(ENDS_IN_DOCTYPE)? + 2;
    let (literal, after) = text.split_at(length);
    let next = after.chars().next().ok_or(ENDS_IN_DOCTYPE)?;
    let second_quote_closes = chars::is_space(next) || matches!(next, '>' | '[');
    let second_quote_opens = literal[..length - 1].ends_with('=') || matches!(next, '&' | '#');
    let lacks_partner = !second_quote_closes && (second_quote_opens || literal.contains("<!"));
    Ok(if lacks_partner { 1 } else { length })
}

/// Whether this `<` begins an element, a conflict marker or a second DOCTYPE.
fn begins_content(markup: &str) -> bool {
    markup[1..].starts_with(chars::is_name_start)
        || conflict::is_opening(markup)
        || markup.get(..9).is_some_and(|opening| opening.eq_ignore_ascii_case("<!DOCTYPE"))
}

// Where ill-formed markup ends. It takes as little of the text as it can: with few exceptions, it
// stops before the next `<`.

const ENDS_IN_TAG: EndOfText = EndOfText(Some(Construct::Tag));

#[derive(Debug)]
pub(super) enum Damage<'a> {
    BareAmpersand,
    BareLessThan,
    /// A start tag with a `<` in a value, or with a quote too many or too few.
    StartTag(StartTag<'a>),
    /// A start tag without its `>`.
    UnendedStartTag(StartTag<'a>),
    /// An end tag with more than a name in it, or without its `>`.
    EndTag(&'a str),
    /// Markup that begins with `<!` or `<?`, and is of no known kind or is never closed.
    Section,
    UnendedDoctype,
}

impl<'a> Damage<'a> {
    #[cold]
    fn of_length(self, length: usize) -> Lexed<'a> {
        Ok((Token::Damaged(Box::new(self)), length))
    }
}

/// The offset of the second `<`, once there is enough text to see whether it begins a conflict marker.
fn next_markup(text: &str, ending: Ending<'_>) -> Option<usize> {
    let at = 1 + text[1..].find('<')?;
    (ending.is_whole || text.len() > at + conflict::MARKER_LENGTH).then_some(at)
}

#[cold]
fn damaged_start_tag<'a>(text: &'a str, name: NameExtent, ending: Ending<'_>) -> Lexed<'a> {
    let stop = next_markup(text, ending).ok_or(ENDS_IN_TAG)?;
    if name.length == 0 {
        return Damage::BareLessThan.of_length(1);
    }
    if let Some(end) = start_tag_end(text, name, stop, ending)? {
        return Damage::StartTag(StartTag::new(&text[1..end], name)).of_length(end + 1);
    }
    let tag = StartTag::new(text[1..stop].trim_end_matches(chars::is_space), name);
    let is_meant_as_tag =
        tag.content.contains('=') || (name.local > 0 && chars::is_qualified_name(tag.name()));
    if is_meant_as_tag {
        Damage::UnendedStartTag(tag).of_length(stop)
    } else {
        Damage::BareLessThan.of_length(1)
    }
}

/// The offset of the `>` of a damaged start tag, if it has one. The next `<` is at `stop`.
fn start_tag_end(
    text: &str,
    name: NameExtent,
    stop: usize,
    ending: Ending<'_>,
) -> Result<Option<usize>, EndOfText> {
    let bytes = text.as_bytes();
    let mut done = 1 + name.length;
    let mut sound_until = done;
    // If all else is in order, the "<" belongs to a value.
    loop {
        let start = skip_space(bytes, done);
        match bytes[start..] {
            [b'>', ..] => return Ok(Some(start)),
            [b'/', b'>', ..] => return Ok(Some(start + 1)),
            [] | [b'/'] if !ending.is_whole => return Err(ENDS_IN_TAG),
            _ => {}
        }
        let follows_space = start > done;
        if !follows_space {
            break;
        }
        if done <= stop {
            sound_until = done;
        }
        let name_end = start + scan_name(&bytes[start..]).length;
        match attribute_value(bytes, name_end) {
            Ok(value) => done = value.end + 1,
            Err(searched) if searched == bytes.len() && !ending.is_whole => return Err(ENDS_IN_TAG),
            Err(_) => break,
        }
    }
    // Otherwise the quotes are not to be trusted after the last sound attribute.
    Ok(text[sound_until..stop].find('>').map(|length| sound_until + length))
}

#[cold]
fn damaged_end_tag<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    let length = match next_markup(text, ending) {
        Some(stop) => text[..stop].find('>').map_or(stop, |end| end + 1),
        None if ending.is_whole => text.find('>').ok_or(ENDS_IN_TAG)? + 1,
        None => return Err(ENDS_IN_TAG),
    };
    let inside = text[2..length].trim_start_matches(chars::is_space);
    let name = &inside[..scan_name(inside.as_bytes()).length];
    Damage::EndTag(name).of_length(length)
}

#[cold]
fn damaged_section<'a>(text: &'a str, ending: Ending<'_>) -> Lexed<'a> {
    let stop = match next_markup(text, ending) {
        Some(stop) => stop,
        None if ending.is_whole => text.len(),
        None => return Err(EndOfText(None)),
    };
    match text[..stop].find('>') {
        Some(end) => Damage::Section.of_length(end + 1),
        None if text[2..].starts_with(chars::is_space) => Damage::BareLessThan.of_length(1),
        None => Damage::Section.of_length(stop),
    }
}
