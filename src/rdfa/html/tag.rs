//! A tag's attributes, found in raw bytes: the HTML standard's "get an attribute".

/// An attribute as written.
pub(super) struct Attribute<'a> {
    pub name: &'a [u8],
    pub value: &'a [u8],
}

/// The attributes up to the end of the tag or of the input.
pub(super) struct Attributes<'a> {
    /// What is not yet read. It begins after the tag's name.
    pub rest: &'a [u8],
}

/// Whether a start or end tag begins here, right after a `<`.
pub(super) fn begins(bytes: &[u8]) -> bool {
    bytes.strip_prefix(b"/").unwrap_or(bytes).first().is_some_and(u8::is_ascii_alphabetic)
}

impl<'a> Attributes<'a> {
    /// The attributes of the tag that [`begins`] here.
    pub fn of(tag: &'a [u8]) -> Self {
        let mut attributes = Self { rest: tag };
        attributes.advance(1, ends_name);
        attributes
    }

    /// Takes `least` bytes, and then all up to one that is the end.
    fn advance(&mut self, least: usize, is_end: impl Fn(u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().skip(least).position(|&byte| is_end(byte));
        let (taken, rest) = self.rest.split_at(length.map_or(self.rest.len(), |length| least + length));
        self.rest = rest;
        taken
    }

    fn value(&mut self) -> &'a [u8] {
        let Some(rest) = self.rest.trim_ascii_start().strip_prefix(b"=") else { return b"" };
        self.rest = rest.trim_ascii_start();
        let [quote @ (b'"' | b'\''), inside @ ..] = self.rest else {
            return self.advance(0, |byte| byte.is_ascii_whitespace() || byte == b'>');
        };
        self.rest = inside;
        let value = self.advance(0, |byte| byte == *quote);
        self.rest = self.rest.get(1..).unwrap_or_default();
        value
    }
}

fn ends_name(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'/' | b'>')
}

impl<'a> Iterator for Attributes<'a> {
    type Item = Attribute<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance(0, |byte| !byte.is_ascii_whitespace() && byte != b'/');
        if matches!(self.rest, [] | [b'>', ..]) {
            return None;
        }
        let name = self.advance(1, |byte| ends_name(byte) || byte == b'=');
        Some(Attribute { name, value: self.value() })
    }
}
