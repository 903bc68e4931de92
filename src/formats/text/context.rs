//! What a statement of Turtle needs to know of the text before it.

use std::fmt::Write;
use std::io::Read;

use super::quads::QuadParser;

/// The base and the prefixes, as the parser has them.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Declared {
    pub base: Option<String>,
    /// Sorted, since the parser's come in no order.
    pub prefixes: Vec<(String, String)>,
}

impl Declared {
    pub fn of(parser: &QuadParser<impl Read>) -> Self {
        let mut prefixes: Vec<_> =
            parser.prefixes().map(|(name, iri)| (name.to_owned(), iri.to_owned())).collect();
        prefixes.sort_unstable();
        Self { base: parser.base_iri().map(str::to_owned), prefixes }
    }

    /// The text that brings a new parser to this state.
    pub fn directives(&self) -> String {
        let mut text = String::new();
        if let Some(base) = &self.base {
            text.push_str("BASE ");
            push_iri(base, &mut text);
        }
        for (name, namespace) in &self.prefixes {
            text.extend(["PREFIX ", name, ":"]);
            push_iri(namespace, &mut text);
        }
        text
    }
}

fn push_iri(iri: &str, text: &mut String) {
    text.push('<');
    for c in iri.chars() {
        if c <= ' ' || matches!(c, '<' | '>' | '\\') {
            let _ = write!(text, "\\u{:04X}", u32::from(c));
        } else {
            text.push(c);
        }
    }
    text.push('>');
}
