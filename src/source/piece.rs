//! The markup of a file's RDF as a stream, for work that needs no tree.

use std::ops::Range;

/// A tag, a comment or the like. The inside of a literal and of an entity has no pieces.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub kind: PieceKind,
    /// Offsets in the text.
    pub span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PieceKind {
    Start {
        is_rdf: bool,
        /// Whether its first attribute, leaving declarations aside, is in RDF's namespace.
        has_rdf_attribute_first: bool,
    },
    /// After an empty tag, its span is empty.
    End {
        /// As [`Kind::holds_elements`](super::Kind::holds_elements). It is true of each element that
        /// has a start tag among its pieces.
        holds_elements: bool,
    },
    /// A comment or a processing instruction.
    Comment,
    /// A reference to an entity that holds markup.
    Entity,
}

impl Piece {
    pub fn is_start(&self) -> bool {
        matches!(self.kind, PieceKind::Start { .. })
    }
}
