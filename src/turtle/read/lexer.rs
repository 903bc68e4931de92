//! The terminals of the grammar. The lexer only finds where each ends, and so it never fails: what is no
//! terminal is a token too, for the productions to refuse.

use std::ops::Range;

use memchr::memchr2;

use crate::turtle::names;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `IRIREF`, with any characters but `<` inside.
    IriRef,
    /// `PNAME_NS` or `PNAME_LN`
    PrefixedName,
    /// `BLANK_NODE_LABEL`
    Label,
    /// `STRING_LITERAL_QUOTE` or `STRING_LITERAL_SINGLE_QUOTE`, even if it has a line break.
    String,
    /// `STRING_LITERAL_LONG_QUOTE` or `STRING_LITERAL_LONG_SINGLE_QUOTE`
    LongString,
    Integer,
    Decimal,
    Double,
    /// A name without a colon, such as `a`, `true` or `PREFIX`.
    Word,
    /// `LANG_DIR`, which `@prefix` is too.
    AtWord,
    /// `^^`
    Carets,
    Dot,
    Semicolon,
    Comma,
    Tilde,
    Open(Bracket),
    Close(Bracket),
    Comment,
    /// An `IRIREF` up to the next `<`, or any string or IRI up to the end of the text.
    Unclosed,
    /// One character that begins no terminal.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    /// `[ ]`
    PropertyList,
    /// `( )`
    Collection,
    /// `<<( )>>`
    TripleTerm,
    /// `<< >>`
    Reified,
    /// `{| |}`
    Annotation,
    /// `{ }`
    Graph,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

/// As an iterator, it gives each token but [`Kind::End`].
#[derive(Clone, Debug)]
pub(crate) struct Lexer<'t> {
    pub text: &'t str,
    pub at: usize,
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        self.skip_space();
        Some(self.token()).filter(|token| token.kind != Kind::End)
    }
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, at: usize) -> Self {
        Self { text, at }
    }

    /// Passes `WS`, and gives the byte after it.
    #[inline(always)]
    pub fn skip_space(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        while let Some(b' ' | b'\n' | b'\t' | b'\r') = bytes.get(self.at) {
            self.at += 1;
        }
        bytes.get(self.at).copied()
    }

    /// As [`Self::token`], but a short string is not followed past its line.
    pub fn token_on_line(&mut self) -> Token {
        let (start, rest) = (self.at, &self.text.as_bytes()[self.at..]);
        if let [quote @ (b'"' | b'\''), inside @ ..] = rest {
            let mut is_escaped = false;
            let end = inside.iter().position(|byte| {
                let ends = matches!(byte, b'\n' | b'\r') || (byte == quote && !is_escaped);
                is_escaped = *byte == b'\\' && !is_escaped;
                ends
            });
            if let Some(end) = end.filter(|&end| inside[end] != *quote) {
                self.at += 1 + end;
                return Token { kind: Kind::Unclosed, start, end: self.at };
            }
        }
        self.token()
    }

    /// Takes the token that begins here.
    #[inline(always)]
    pub fn token(&mut self) -> Token {
        use Bracket::{Annotation, Collection, Graph, PropertyList, Reified, TripleTerm};
        let start = self.at;
        let rest = &self.text.as_bytes()[start..];
        let (kind, length) = match rest {
            [] => (Kind::End, 0),
            [b';', ..] => (Kind::Semicolon, 1),
            [b',', ..] => (Kind::Comma, 1),
            [b'0'..=b'9' | b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => number(rest),
            [b'.', ..] => (Kind::Dot, 1),
            [b'<', b'<', b'(', ..] => (Kind::Open(TripleTerm), 3),
            [b'<', b'<', ..] => (Kind::Open(Reified), 2),
            [b'<', ..] => iri_ref(rest),
            [b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..] => long_string(rest),
            [b'"' | b'\'', ..] => string(rest),
            [b'@', b'a'..=b'z' | b'A'..=b'Z', ..] => (Kind::AtWord, lang_dir(rest)),
            [b'^', b'^', ..] => (Kind::Carets, 2),
            [b'[', ..] => (Kind::Open(PropertyList), 1),
            [b']', ..] => (Kind::Close(PropertyList), 1),
            [b'(', ..] => (Kind::Open(Collection), 1),
            [b')', b'>', b'>', ..] => (Kind::Close(TripleTerm), 3),
            [b')', ..] => (Kind::Close(Collection), 1),
            [b'>', b'>', ..] => (Kind::Close(Reified), 2),
            [b'{', b'|', ..] => (Kind::Open(Annotation), 2),
            [b'|', b'}', ..] => (Kind::Close(Annotation), 2),
            [b'{', ..] => (Kind::Open(Graph), 1),
            [b'}', ..] => (Kind::Close(Graph), 1),
            [b'~', ..] => (Kind::Tilde, 1),
            [b'#', ..] => (Kind::Comment, memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())),
            [b'_', b':', ..] => blank_node_label(&self.text[start + 2..]),
            _ => name(&self.text[start..]),
        };
        self.at += length;
        Token { kind, start, end: self.at }
    }
}

#[inline]
fn iri_ref(text: &[u8]) -> (Kind, usize) {
    match memchr2(b'>', b'<', &text[1..]).map(|at| at + 1) {
        Some(end) if text[end] == b'>' => (Kind::IriRef, end + 1),
        end => (Kind::Unclosed, end.unwrap_or(text.len())),
    }
}

#[inline]
fn string(text: &[u8]) -> (Kind, usize) {
    closing_quote(text, 1).map_or((Kind::Unclosed, text.len()), |at| (Kind::String, at + 1))
}

fn long_string(text: &[u8]) -> (Kind, usize) {
    let mut from = 3;
    while let Some(at) = closing_quote(text, from) {
        if text[at..].starts_with(&text[..3]) {
            return (Kind::LongString, at + 3);
        }
        from = at + 1;
    }
    (Kind::Unclosed, text.len())
}

/// The next quote that is like the text's first byte, and is not escaped.
#[inline]
fn closing_quote(text: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let at = from + memchr2(text[0], b'\\', text.get(from..)?)?;
        if text[at] != b'\\' {
            return Some(at);
        }
        from = at + 2;
    }
}

/// `LANG_DIR = '@' [a-zA-Z]+ ('-' [a-zA-Z0-9]+)* ('--' [a-zA-Z]+)?`
#[inline]
fn lang_dir(text: &[u8]) -> usize {
    let mut end = run(text, 1, u8::is_ascii_alphabetic);
    loop {
        match text[end..] {
            [b'-', next, ..] if next.is_ascii_alphanumeric() => {
                end = run(text, end + 1, u8::is_ascii_alphanumeric);
            }
            [b'-', b'-', next, ..] if next.is_ascii_alphabetic() => {
                return run(text, end + 2, u8::is_ascii_alphabetic);
            }
            _ => return end,
        }
    }
}

/// `INTEGER`, `DECIMAL` or `DOUBLE`, whichever is longest.
fn number(text: &[u8]) -> (Kind, usize) {
    let digits = |from| run(text, from, u8::is_ascii_digit);
    let after_sign = |at: usize| at + usize::from(matches!(text.get(at), Some(b'+' | b'-')));
    let whole = after_sign(0)..digits(after_sign(0));
    let fraction = if text.get(whole.end) == Some(&b'.') {
        whole.end + 1..digits(whole.end + 1)
    } else {
        whole.end..whole.end
    };
    let exponent = matches!(text.get(fraction.end), Some(b'e' | b'E'))
        .then(|| after_sign(fraction.end + 1))
        .filter(|&start| digits(start) > start);
    match exponent {
        _ if whole.is_empty() && fraction.is_empty() => (Kind::Stray, 1),
        Some(start) => (Kind::Double, digits(start)),
        None if fraction.is_empty() => (Kind::Integer, whole.end),
        None => (Kind::Decimal, fraction.end),
    }
}

/// Takes the text after `_:`.
#[inline]
fn blank_node_label(text: &str) -> (Kind, usize) {
    if !text.starts_with(names::is_first) {
        return (Kind::Stray, 1);
    }
    (Kind::Label, 2 + without_dots(text, names::end_of_run(text, 0)))
}

/// A prefixed name, or a word.
#[inline]
fn name(text: &str) -> (Kind, usize) {
    let first = text.chars().next().unwrap_or(' ');
    if first != ':' && !names::is_letter(first) {
        return (Kind::Stray, first.len_utf8());
    }
    let prefix = without_dots(text, names::end_of_run(text, 0));
    if text.as_bytes().get(prefix) == Some(&b':') {
        (Kind::PrefixedName, prefix + 1 + pn_local(&text[prefix + 1..]))
    } else {
        (Kind::Word, prefix)
    }
}

/// `PN_LOCAL?`, in which a backslash may escape any character of ASCII.
#[inline]
fn pn_local(text: &str) -> usize {
    if !text.starts_with(|c| names::is_first(c) || matches!(c, ':' | '%' | '\\')) {
        return 0;
    }
    let mut from = 0;
    loop {
        let end = names::end_of_run(text, from);
        from = match text.as_bytes()[end..] {
            [b':', ..] => end + 1,
            [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => end + 3,
            [b'\\', escaped, ..] if escaped.is_ascii() => end + 2,
            _ => return from + without_dots(&text[from..], end - from),
        };
    }
}

/// A name cannot end with a dot.
#[inline(always)]
fn without_dots(text: &str, mut end: usize) -> usize {
    while end > 0 && text.as_bytes()[end - 1] == b'.' {
        end -= 1;
    }
    end
}

/// Where the bytes of one class end.
#[inline(always)]
fn run(text: &[u8], from: usize, is_of_class: impl Fn(&u8) -> bool) -> usize {
    from + text[from..].iter().take_while(|&byte| is_of_class(byte)).count()
}

/// Where the line of this offset ends, or else the text.
pub(crate) fn line_end(text: &str, at: usize) -> usize {
    at + memchr2(b'\n', b'\r', &text.as_bytes()[at..]).unwrap_or(text.len() - at)
}
