//! The parser for Turtle, TriG, N-Triples and N-Quads, after `grammar/turtle.grammar`.
//!
//! Each production is a method of the same name on [`machine::Machine`], in `statements`, `triples` or `terms`.
//! Open brackets are kept on an explicit stack, so the input's depth causes no recursion. A statement's triples
//! count only once it has ended. `reader` leads the machine through the `blocks` of an input.

mod blocks;
mod lexer;
mod machine;
mod parser;
mod problems;
mod reader;
#[cfg(feature = "formats")]
mod recorder;
mod recovery;
mod state;
mod statements;
mod terms;
#[cfg(test)]
mod tests;
mod triples;
mod window;

pub use parser::{TurtleParser, TurtleTriples};
#[cfg(feature = "formats")]
pub(crate) use {
    lexer::{Bracket, Kind, Lexer, Token},
    state::{Notation, Settings},
};
