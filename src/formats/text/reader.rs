//! The options and the state of one parser, which reads a block or all that the blocks leave.

use std::collections::BTreeMap;
use std::io::{Chain, Cursor, Read};
use std::sync::Arc;

use oxrdf::NamedNode;

use super::feed::Feed;
use super::json::Contexts;
use super::quads::QuadParser;
use super::stand_in;
use super::tape::SharedTape;
use crate::diagnostics::Faults;
use crate::formats::Format;
use crate::parse::ReadOptions;

/// The offset of a problem whose place the parser does not tell.
pub(super) const NOWHERE: u64 = u64::MAX;

#[derive(Clone, Debug, Default)]
pub(in crate::formats) struct TextParser {
    pub options: ReadOptions,
    pub graphs: Graphs,
    /// The JSON-LD contexts that the caller supplied, by their IRIs.
    pub contexts: BTreeMap<String, Arc<[u8]>>,
    pub has_threads: bool,
}

/// Which graphs of a dataset are read.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::formats) enum Graphs {
    /// The default graph, and any other is an error.
    #[default]
    Sole,
    Default,
    Named(String),
    All,
}

pub(super) struct TextReader<R: Read> {
    pub parser: TextParser,
    pub format: Format,
    /// The parser reads some directives of ours first, when it begins again in the middle of the input.
    pub quads: QuadParser<Chain<Cursor<String>, SharedTape<R>>>,
    pub contexts: Contexts,
    pub tape: SharedTape<R>,
    pub faults: Faults,
    pub progress: Progress,
    pub search: TermSearch,
    pub has_triples: bool,
    pub is_done: bool,
}

/// How far reading has come, across all the parsers that were begun.
#[derive(Debug, Default)]
pub(super) struct Progress {
    /// Where in the input the parser began.
    pub start: u64,
    /// How many bytes of our own directives it read before that.
    pub directives: u64,
    /// How many such bytes all the parsers have read together.
    pub all_directives: u64,
    /// The offset of the end of the line that had the last error.
    pub faulty_until: Option<u64>,
}

impl Progress {
    pub fn has_failed(&self) -> bool {
        self.faulty_until.is_some()
    }
}

/// The parser tells no term's place, so a faulty one is looked for in the text.
#[derive(Debug, Default)]
pub(super) struct TermSearch {
    /// The offset after the term that was found last.
    pub from: u64,
    /// The latest unusual subject, as it was read and as it is. It is examined once for all its triples.
    pub subject: Option<(NamedNode, NamedNode)>,
}

impl<R: Read> TextReader<R> {
    pub fn new(format: Format, mut parser: TextParser, feed: Feed<R>) -> Self {
        if matches!(format, Format::Turtle | Format::NTriples) {
            // These have no graphs to choose from.
            parser.graphs = Graphs::All;
        }
        // What a strict parser would refuse, lossy reading keeps.
        parser.options.is_strict &= !parser.options.is_lossy;
        let tape = SharedTape::new(feed);
        let contexts = Contexts::new(parser.contexts.clone(), &parser.options);
        let bytes = Cursor::new(String::new()).chain(tape.share());
        Self {
            quads: QuadParser::new(format, parser.options.is_strict, contexts.clone(), bytes),
            faults: Faults::new(parser.options.is_strict, parser.options.is_lossy),
            parser,
            format,
            contexts,
            tape,
            progress: Progress::default(),
            search: TermSearch::default(),
            has_triples: false,
            is_done: false,
        }
    }

    /// What an IRI from the parser is under the real base.
    pub fn resolve(&self, parsed: &str) -> String {
        stand_in::resolve(&self.parser.options.base, parsed)
    }
}
