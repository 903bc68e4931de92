//! Whether an `rdf:RDF` is to come, which makes an unknown outermost element a wrapper and no node.

use quick_xml::events::{BytesStart, Event};

/// How far to search.
pub(super) const BYTES: usize = 8 << 20;

/// The search, in a text that grows. Comments, CDATA sections and XML literals do not count.
#[derive(Debug, Default)]
pub(super) struct Search {
    /// How much of the text has been searched.
    done: usize,
    /// How many elements of an XML literal are open there, with the property that holds it.
    literal_depth: usize,
}

impl Search {
    pub fn finds_rdf_element(&mut self, text: &str) -> bool {
        while let Some(start) = text[self.done..].find('<').map(|at| self.done + at) {
            let mut reader = quick_xml::Reader::from_str(&text[start..]);
            reader.config_mut().allow_unmatched_ends = true;
            match reader.read_event() {
                Ok(Event::Start(tag) | Event::Empty(tag))
                    if self.literal_depth == 0 && tag.local_name().as_ref() == "RDF" =>
                {
                    return true;
                }
                Ok(Event::Start(tag)) if self.literal_depth > 0 || holds_literal(&tag) => {
                    self.literal_depth += 1
                }
                Ok(Event::End(_)) => self.literal_depth = self.literal_depth.saturating_sub(1),
                Ok(_) => {}
                // The rest of this markup may be in the text that is still to come.
                Err(_) => return false,
            }
            self.done = start + reader.buffer_position() as usize;
        }
        self.done = text.len();
        false
    }
}

fn holds_literal(tag: &BytesStart<'_>) -> bool {
    tag.attributes().with_checks(false).flatten().any(|attribute| match attribute.key.local_name().as_ref() {
        "parseType" => !matches!(&*attribute.value, "Resource" | "Collection" | "Triple" | "daml:collection"),
        "datatype" => attribute.value.ends_with("XMLLiteral"),
        _ => false,
    })
}
