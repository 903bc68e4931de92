//! HTML, read as a browser reads it: its encoding, and html5ever's tree.

mod builder;
mod charset;
mod feed;
mod tag;

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::tree::Tree;
use crate::diagnostics::Limits;

pub(super) struct Parsed<'a> {
    pub text: Cow<'a, str>,
    /// The encoding, if some of the bytes are not in it.
    pub garbled: Option<&'static str>,
    pub tree: Result<Tree, feed::Excess>,
}

/// Decodes and parses a page. Like a browser, it starts again if it learns of another encoding late.
pub(super) fn read(bytes: &[u8], limits: Limits) -> Parsed<'_> {
    let read_as = |encoding: &'static Encoding| {
        let (text, _, has_errors) = encoding.decode(bytes);
        Parsed { tree: feed::parse(&text, limits), text, garbled: has_errors.then(|| encoding.name()) }
    };
    if let Some(encoding) = charset::certain(bytes) {
        return read_as(encoding);
    }
    let tentative = charset::tentative(bytes);
    let parsed = read_as(tentative);
    let Some(declared) = parsed.tree.as_ref().ok().and_then(charset::in_tree) else { return parsed };
    let reads_the_same = declared == tentative || declared.decode(bytes).0 == parsed.text;
    if reads_the_same {
        return parsed;
    }
    drop(parsed);
    read_as(declared)
}
