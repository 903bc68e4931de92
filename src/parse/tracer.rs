//! The observer that lists the [`Piece`]s of a file's RDF. It keeps nothing of what it has handed on, so
//! a file of any size takes little memory.

use std::ops::Range;

use super::observer::Observer;
use super::open::OpenElements;
use crate::model::vocab::rdf;
use crate::source::{ItemId, Kind, Piece, PieceKind};
use crate::xml::Element;

#[derive(Debug, Default)]
pub(super) struct Tracer {
    pub pieces: Vec<Piece>,
    /// How many elements of the RDF are open, and how many more inside those that stand in an entity.
    depth: usize,
    in_entity: usize,
    /// The latest start tag.
    tag: Range<usize>,
    /// Whether the outermost open element is `rdf:RDF`.
    is_in_rdf_element: bool,
    /// Whether the element that is about to end holds elements.
    holds_elements: bool,
}

/// The offsets fit, because the whole input is in memory.
fn narrow(span: Range<u64>) -> Range<usize> {
    span.start as usize..span.end as usize
}

impl Tracer {
    #[inline]
    fn open(&mut self, element: &Element<'_>, is_rdf: bool) {
        // In an entity, an element has no text of its own.
        if self.tag.is_empty() {
            self.in_entity += 1;
            return;
        }
        self.depth += 1;
        let has_rdf_attribute_first =
            element.attributes().next().is_some_and(|first| first.name.namespace == rdf::NS);
        let kind = PieceKind::Start { is_rdf, has_rdf_attribute_first };
        self.pieces.push(Piece { kind, span: self.tag.clone() });
    }
}

impl Observer for Tracer {
    fn start_tag(&mut self, element: &Element<'_>, tag: Range<u64>, _: u32) {
        self.tag = narrow(tag);
        if self.depth + self.in_entity > 0 {
            self.open(element, false);
        }
    }

    fn block(&mut self, kind: Kind, element: &Element<'_>, _: &OpenElements, _: &str) {
        self.is_in_rdf_element = kind == Kind::Rdf;
        self.open(element, self.is_in_rdf_element);
    }

    /// Only the nodes at the top level are marked. There is no tree, so all count as the first item.
    #[inline]
    fn node_element(&mut self) -> Option<ItemId> {
        let is_at_top = self.in_entity == 0 && self.depth == 1 + usize::from(self.is_in_rdf_element);
        is_at_top.then_some(0)
    }

    #[inline]
    fn production(&mut self, kind: Kind) {
        self.holds_elements = kind.holds_elements();
    }

    fn end_tag(&mut self, tag: Range<u64>, _: u32) {
        let kind = PieceKind::End { holds_elements: std::mem::take(&mut self.holds_elements) };
        if self.in_entity > 0 {
            self.in_entity -= 1;
        } else if self.depth > 0 {
            self.depth -= 1;
            let Range { start, end } = narrow(tag);
            self.pieces.push(Piece { kind, span: start.max(self.tag.end)..end });
        }
    }

    fn leaf(&mut self, kind: Kind, span: Range<u64>, _: u32) {
        if !span.is_empty() && self.depth > 0 {
            let kind = if kind == Kind::Comment { PieceKind::Comment } else { PieceKind::Entity };
            self.pieces.push(Piece { kind, span: narrow(span) });
        }
    }

    #[inline]
    fn is_full(&self) -> bool {
        /// Few enough to stay in the processor's cache.
        const MOST_PIECES: usize = 512;
        self.pieces.len() >= MOST_PIECES
    }
}
