//! What the parser tells of the markup, beside the triples that it makes of it.

use std::ops::Range;

use super::open::OpenElements;
use crate::source::{ItemId, Kind, Part};
use crate::xml::{Attribute, Element};

/// Watches the productions at work. Each method does nothing by default, and the parser is compiled for
/// each observer, so a conversion, whose observer is `()`, pays for none of the calls.
///
/// Spans are offsets in the decoded input, and are empty inside an entity. `triples` is how many have been read.
#[allow(unused_variables)]
pub(super) trait Observer {
    /// An element begins, inside the RDF or not.
    fn start_tag(&mut self, element: &Element<'_>, tag: Range<u64>, triples: u32) {}

    /// The RDF begins at the latest start tag, whose attributes are still to be read.
    fn block(&mut self, kind: Kind, element: &Element<'_>, open: &OpenElements, arena: &str) {}

    /// A production has taken the innermost element, and read its attributes.
    fn scope(&mut self, element: &Element<'_>, open: &OpenElements, arena: &str) {}

    /// The innermost element is a node element. Gives the item under which its node is to be marked, if any.
    fn node_element(&mut self) -> Option<ItemId> {
        None
    }

    /// The innermost element is about to end. Only now is it sure which property element it is.
    fn production(&mut self, kind: Kind) {}

    /// The innermost element ends with this tag, which may be its start tag.
    fn end_tag(&mut self, tag: Range<u64>, triples: u32) {}

    /// A comment, a processing instruction, or a reference to an entity with markup.
    fn leaf(&mut self, kind: Kind, span: Range<u64>, triples: u32) {}

    /// An entity is used. It has a text if that is plain.
    fn entity(&mut self, name: &str, text: Option<&str>) {}

    /// An attribute of `rdf:RDF` that means nothing to RDF.
    fn rdf_attribute(&mut self, attribute: &Attribute<'_>) {}

    /// The triple with this number is the innermost element's own, or that of one of its attributes.
    fn element_triple(&mut self, part: Option<Part>, triple: u32) {}

    /// As [`Self::element_triple`], for the innermost property element.
    fn property_triple(&mut self, part: Option<Part>, triple: u32) {}

    /// The open top-level element says more than its text shows.
    fn hidden_triples(&mut self) {}

    /// The innermost element's item, if there is a source tree and the element stands in no entity.
    fn current_item(&self) -> Option<ItemId> {
        None
    }

    /// Whether the parser should return to its caller, who then takes what has been observed.
    fn is_full(&self) -> bool {
        false
    }
}

impl Observer for () {}
