//! The end of an XMP packet. One that was cut out of an image often has more of that file after it.

use crate::xml::chars;

/// Where the bytes that are no XML begin, in the text after a packet's closing instruction. Comments
/// and instructions are XML, and so is a second packet, whose data must not be passed over.
pub(super) fn trailer(text: &str, is_whole: bool) -> Option<usize> {
    const SECTIONS: [(&str, &str); 2] = [("<!--", "-->"), ("<?", "?>")];
    const ROOTS: [&str; 3] = ["<x:xmpmeta", "<x:xapmeta", "<rdf:RDF"];
    let rest = text.trim_start_matches(chars::is_space);
    let may_begin_as = |opening: &str| rest.starts_with(opening) || (!is_whole && opening.starts_with(rest));
    let is_section = |(opening, closing): (&str, &str)| {
        // The reader has U+FFFD for whatever is no character.
        let is_text = |text: &str| !text.contains(char::REPLACEMENT_CHARACTER);
        may_begin_as(opening)
            && rest
                .split_once(closing)
                .map_or_else(|| !is_whole && is_text(rest), |(inside, _)| is_text(inside))
    };
    let is_xml =
        rest.is_empty() || SECTIONS.into_iter().any(is_section) || ROOTS.into_iter().any(may_begin_as);
    (!is_xml).then_some(text.len() - rest.len())
}
