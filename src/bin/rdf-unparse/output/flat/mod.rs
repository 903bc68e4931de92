//! N-Triples and Turtle. Their grammars are narrower than what RDF/XML readers tolerate.

mod iri;
mod legaliser;
mod names;
mod turtle;

pub use legaliser::{Legaliser, Obstacle, Unwritable};
pub use turtle::TurtleWriter;
