//! The end of an XMP packet. One that was cut out of an image often has more of that file after it.

use crate::xml::chars;

const SECTIONS: [(&str, &str); 2] = [("<!--", "-->"), ("<?", "?>")];
const ROOTS: [&str; 3] = ["<x:xmpmeta", "<x:xapmeta", "<rdf:RDF"];

/// Where the bytes that are no XML begin, in the text after a packet's closing instruction. Comments
/// and instructions are XML, and so is a second packet, whose data must not be passed over.
pub(super) fn trailer(text: &str, is_whole: bool) -> Option<usize> {
    let rest = text.trim_start_matches(chars::is_space);
    let is_xml = rest.is_empty()
        || may_begin_with_section(rest, is_whole)
        || ROOTS.iter().any(|root| may_begin_with(root, rest, is_whole));
    (!is_xml).then_some(text.len() - rest.len())
}

fn may_begin_with_section(text: &str, is_whole: bool) -> bool {
    // The reader has U+FFFD for whatever is no character.
    let is_text = |text: &str| !text.contains(char::REPLACEMENT_CHARACTER);
    let is_sound = |closing: &str| match text.split_once(closing) {
        Some((inside, _)) => is_text(inside),
        None => !is_whole && is_text(text),
    };
    SECTIONS.iter().any(|(opening, closing)| may_begin_with(opening, text, is_whole) && is_sound(closing))
}

fn may_begin_with(opening: &str, text: &str, is_whole: bool) -> bool {
    text.starts_with(opening) || (!is_whole && opening.starts_with(text))
}
