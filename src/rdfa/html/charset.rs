//! The encoding of a page, by the HTML standard's section 13.2.3, "The input byte stream".

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, X_USER_DEFINED};
use memchr::memmem;

use super::tag::{self, Attribute, Attributes};
use crate::rdfa::tree::{Element, Tree};

/// How many bytes the prescan looks at.
const PRESCAN: usize = 1024;

/// The encoding that the first bytes prove. No declaration changes it.
pub(super) fn certain(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [b'<', 0, b'?', 0, b'x', 0, ..] => Some(UTF_16LE),
        [0, b'<', 0, b'?', 0, b'x', ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(bytes).map(|(encoding, _)| encoding),
    }
}

/// The encoding to begin parsing in.
pub(super) fn tentative(bytes: &[u8]) -> &'static Encoding {
    let head = bytes[..bytes.len().min(PRESCAN)].to_ascii_lowercase();
    let undeclared = || if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    prescan(&head).or_else(|| in_xml_declaration(&head)).unwrap_or_else(undeclared)
}

/// The encoding that the first `meta` element to name one has, however late it comes.
pub(super) fn in_tree(tree: &Tree) -> Option<&'static Encoding> {
    let in_element = |meta: &Element| {
        let value = |name| meta.attribute(name).map(str::as_bytes);
        let stated = value("charset").and_then(for_label);
        stated.or_else(|| in_pragma(value("http-equiv")?, value("content")?))
    };
    let as_written = (0..tree.nodes.len()).filter_map(|node| tree.element(node));
    as_written.filter(|element| element.local_name() == "meta").find_map(in_element)
}

/// "Prescan a byte stream to determine its encoding", on bytes in lower case.
fn prescan(mut rest: &[u8]) -> Option<&'static Encoding> {
    loop {
        rest = after(rest, "<")?;
        if rest.starts_with(b"!--") {
            rest = after(rest, "-->")?;
        } else if tag::begins(rest) {
            let is_meta =
                matches!(rest.strip_prefix(b"meta"), Some([b'\t' | b'\n' | 0xC | b'\r' | b' ' | b'/', ..]));
            let mut scanner = Attributes::of(rest);
            let attributes: Vec<_> = scanner.by_ref().collect();
            rest = scanner.rest.strip_prefix(b">")?;
            if is_meta && let Some(encoding) = in_meta_tag(&attributes) {
                return Some(encoding);
            }
        } else if matches!(rest, [b'!' | b'/' | b'?', ..]) {
            rest = after(rest, ">")?;
        }
    }
}

fn in_meta_tag(attributes: &[Attribute<'_>]) -> Option<&'static Encoding> {
    let value = |name: &str| {
        let attribute = attributes.iter().find(|attribute| attribute.name == name.as_bytes())?;
        Some(attribute.value)
    };
    match value("charset") {
        Some(label) => for_label(label),
        None => in_pragma(value("http-equiv")?, value("content")?),
    }
}

/// "Extracting a character encoding from a meta element".
fn in_pragma(http_equiv: &[u8], content: &[u8]) -> Option<&'static Encoding> {
    if !http_equiv.eq_ignore_ascii_case(b"content-type") {
        return None;
    }
    let content = content.to_ascii_lowercase();
    let value =
        memmem::find_iter(&content, "charset").find_map(|at| assigned(&content[at + "charset".len()..]))?;
    let unquoted = || value.split(|&byte| byte.is_ascii_whitespace() || byte == b';').next();
    for_label(between_quotes(value).or_else(unquoted)?)
}

fn in_xml_declaration(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = assigned(after(declaration, "encoding")?)?;
    for_label(between_quotes(value)?)
}

fn for_label(label: &[u8]) -> Option<&'static Encoding> {
    let encoding = Encoding::for_label(label)?;
    // Bytes that spell a label in ASCII are not UTF-16, whatever they say.
    if encoding == UTF_16LE || encoding == UTF_16BE {
        return Some(UTF_8);
    }
    Some(if encoding == X_USER_DEFINED { WINDOWS_1252 } else { encoding })
}

fn after<'a>(bytes: &'a [u8], mark: &str) -> Option<&'a [u8]> {
    memmem::find(bytes, mark.as_bytes()).map(|at| &bytes[at + mark.len()..])
}

/// What follows an equals sign at the start.
fn assigned(bytes: &[u8]) -> Option<&[u8]> {
    bytes.trim_ascii_start().strip_prefix(b"=").map(<[u8]>::trim_ascii_start)
}

fn between_quotes(bytes: &[u8]) -> Option<&[u8]> {
    let [quote @ (b'"' | b'\''), inside @ ..] = bytes else { return None };
    memchr::memchr(*quote, inside).map(|end| &inside[..end])
}
