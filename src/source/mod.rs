//! The source tree: what the parser read, where it stands in the text, and which triples it gave.
//!
//! The parser builds it only when asked to. It holds no text of its own, only offsets. Work that goes
//! through a file once needs no tree, and takes a stream of [`Piece`]s with a [`Passage`] of the text.

mod cursor;
#[cfg(feature = "turtle")]
pub(crate) mod feed;
mod passage;
mod piece;
pub(crate) mod tag;
mod text;
mod tree;

pub(crate) use crate::xml::{Doctype, EntityDeclaration as Entity};
pub(crate) use passage::{Locator, Passage};
pub(crate) use piece::{Piece, PieceKind};
pub(crate) use text::{Edit, Text, margin, outermost};
#[cfg(feature = "formats")]
pub(crate) use tree::Directive;
pub(crate) use tree::{Declarations, Environment, Extra, Item, ItemId, Kind, Part, Tree, check_size};
