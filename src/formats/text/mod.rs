//! Turtle, N-Triples, N-Quads, TriG and JSON-LD, through Oxigraph's parsers.
//!
//! Unless strict, they run in their lenient mode, and the terms are checked here instead.
//! JSON-LD is the exception: lenient, it makes triples of keys that mean nothing.

mod blocks;
mod context;
mod feed;
mod json;
mod nesting;
mod quads;
mod recovery;
mod source;
mod stack;
mod stand_in;
mod tape;
mod terms;

use std::collections::{BTreeMap, VecDeque};
use std::io::{Chain, Cursor, Read};
use std::sync::Arc;

use oxrdf::{GraphName, Triple, TripleRef};

use super::Format;
use crate::diagnostics::{Fault, Faults, ParseError, ProblemKind, Warning};
use crate::graph::Document;
use crate::model::iri;
use crate::model::term::{Batch, Exporter};
use crate::parse::ReadOptions;
use blocks::{BLOCK_SIZE, Blocks, Purpose};
use context::Context;
use feed::{Feed, Gauge};
use json::Contexts;
use quads::QuadParser;
use tape::SharedTape;

/// The offset of a problem whose place the parser does not tell.
const NOWHERE: u64 = u64::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct TextParser {
    pub options: ReadOptions,
    pub graphs: Graphs,
    /// The JSON-LD contexts that the caller supplied, by their IRIs.
    pub contexts: BTreeMap<String, Arc<[u8]>>,
    pub has_threads: bool,
}

/// Which graphs of a dataset are read.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Graphs {
    /// The default graph, and any other is an error.
    #[default]
    Sole,
    Default,
    Named(String),
    All,
}

pub(super) struct TextTriples<R: Read> {
    parser: TextParser,
    format: Format,
    /// The parser reads some directives of ours first, when it begins again in the middle of the input.
    quads: QuadParser<Chain<Cursor<String>, SharedTape<R>>>,
    contexts: Contexts,
    tape: SharedTape<R>,
    faults: Faults,
    progress: recovery::Progress,
    search: terms::TermSearch,
    /// What has been read of JSON-LD, and not yet handed on.
    ahead: VecDeque<Result<Triple, ParseError>>,
    /// `None` once the input is no longer read in blocks.
    block_size: Option<usize>,
    blocks: Option<Blocks>,
    /// The triples of the latest block, and how many of them the caller has had.
    batch: Batch,
    served: usize,
    exporter: Exporter,
    has_triples: bool,
    is_done: bool,
}

impl<R: Read> TextTriples<R> {
    pub fn new(format: Format, parser: TextParser, input: R) -> Self {
        let (gauge, block_size) = match format {
            Format::JsonLd => (Gauge::Json(json::DepthGuard::new(parser.options.limits.json_depth)), None),
            _ => (Gauge::TripleTerms(nesting::TripleTermGuard::default()), Some(BLOCK_SIZE)),
        };
        Self { block_size, ..Self::from_feed(format, parser, Feed::new(input, gauge)) }
    }

    /// Reads all with one parser.
    fn from_feed(format: Format, mut parser: TextParser, feed: Feed<R>) -> Self {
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
            progress: recovery::Progress::default(),
            search: terms::TermSearch::default(),
            ahead: VecDeque::new(),
            block_size: None,
            blocks: None,
            batch: Batch::default(),
            served: 0,
            exporter: Exporter::verbatim(),
            has_triples: false,
            is_done: false,
        }
    }

    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        self.parser.has_threads |= document.has_threads;
        document.begin_input();
        self.batch.triples.drain(..self.served);
        document.add_batch(&mut self.batch);
        while self.read_block(Purpose::Collect).is_some() {
            document.add_batch(&mut self.batch);
        }
        self.batch.clear();
        self.served = 0;
        let mut outcome = Ok(());
        document.add_triples(self.by_ref().map_while(|result| match result {
            Ok(triple) => Some(triple),
            Err(error) => {
                outcome = Err(error);
                None
            }
        }));
        self.offer_prefixes(document);
        self.offer_base(document);
        outcome
    }

    /// Each loop that calls the parser runs within this.
    fn with_enough_stack(&mut self, read: impl FnOnce(&mut Self)) {
        if self.format == Format::JsonLd { stack::with_room_for_json(|| read(self)) } else { read(self) }
    }

    pub fn prefixes(&self) -> Vec<(String, String)> {
        let resolved = |(name, namespace): &(String, String)| (name.clone(), self.resolve(namespace));
        self.with_context(|context| context.prefixes.iter().map(resolved).collect())
    }

    fn with_context<T>(&self, visit: impl FnOnce(&Context) -> T) -> T {
        match &self.blocks {
            Some(blocks) => visit(&blocks.context),
            None => visit(&Context::of(&self.quads)),
        }
    }

    fn offer_prefixes(&self, document: &mut Document) {
        for (name, namespace) in self.prefixes() {
            // A prefix that XML cannot use is only a lost suggestion.
            let _ = document.add_prefix(name, namespace);
        }
    }

    fn offer_base(&self, document: &mut Document) {
        let Some(base) = self.quads.base_iri() else { return };
        let base = self.resolve(base);
        let is_stated = base != iri::without_fragment(&self.parser.options.base);
        if is_stated && document.base_iri().is_none() {
            // Under a base that is relative or not valid, all IRIs are written in full.
            let _ = document.set_base_iri(base);
        }
    }

    /// What an IRI from the parser is under the real base.
    fn resolve(&self, parsed: &str) -> String {
        stand_in::resolve(&self.parser.options.base, parsed)
    }

    /// Reads to the end, and counts the triples. After each, `report` takes the problems.
    pub fn check_all(&mut self, mut report: impl FnMut(&mut Faults)) -> u64 {
        self.faults.itemise();
        let mut count = 0;
        while let Some(in_block) = self.read_block(Purpose::Check) {
            count += in_block;
            report(&mut self.faults);
        }
        self.with_enough_stack(|triples| {
            while !triples.is_done {
                count += u64::from(triples.advance().is_some());
                report(&mut triples.faults);
            }
        });
        count
    }

    /// Lends the next triple, which saves its allocations if it is from a block.
    #[inline]
    pub fn next_with<T>(&mut self, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<Result<T, ParseError>> {
        if !self.has_triple_of_block() {
            return Some(self.next()?.map(|triple| visit(triple.as_ref())));
        }
        self.served += 1;
        self.exporter.lend(&self.batch, &self.batch.triples[self.served - 1], visit).map(Ok)
    }

    #[inline]
    fn has_triple_of_block(&mut self) -> bool {
        while self.served == self.batch.triples.len() {
            if self.read_block(Purpose::Iterate).is_none() {
                return false;
            }
        }
        true
    }

    pub fn warnings(&self) -> &[Warning] {
        self.faults.warnings.as_slice()
    }

    /// Takes the parser's next answer, which may give a triple, and may give problems.
    #[inline]
    fn advance(&mut self) -> Option<Triple> {
        let triple = match self.quads.next() {
            Some(Ok(quad)) if self.is_wanted(&quad.graph_name) => {
                self.has_triples = true;
                let mut triple = Triple::from(quad);
                self.settle_terms(&mut triple).then_some(triple)
            }
            Some(Ok(_)) => None,
            Some(Err(error)) => {
                self.recover(error);
                None
            }
            None => {
                self.finish();
                None
            }
        };
        if self.faults.has_unplaced() {
            let mut tape = self.tape.lock();
            self.faults.place(|offset| tape.locate(offset));
        }
        triple
    }

    /// Whether a quad of this graph belongs to the result.
    #[inline]
    fn is_wanted(&mut self, graph: &GraphName) -> bool {
        match (&self.parser.graphs, graph) {
            (Graphs::All, _) | (Graphs::Sole | Graphs::Default, GraphName::DefaultGraph) => true,
            (Graphs::Named(wanted), GraphName::NamedNode(name)) => self.resolve(name.as_str()) == *wanted,
            (Graphs::Default | Graphs::Named(_), _) => false,
            (Graphs::Sole, _) => {
                self.report_named_graph(graph);
                self.parser.options.is_lossy
            }
        }
    }

    fn report_named_graph(&mut self, graph: &GraphName) {
        let name = match graph {
            GraphName::NamedNode(name) => format!("<{}>", self.resolve(name.as_str())),
            blank => blank.to_string(),
        };
        let message = format!("the input has the named graph {name}, and the output holds just one graph");
        let fault = Fault::new(ProblemKind::NamedGraph, NOWHERE, message, "choose one graph");
        self.faults.recover(fault, "its triples were merged into that");
    }

    fn finish(&mut self) {
        self.is_done = true;
        if self.has_triples {
            return;
        }
        if let Graphs::Named(name) = &self.parser.graphs {
            let message = format!("the input has no graph <{name}>");
            self.faults.end_with(Fault::new(
                ProblemKind::MissingGraph,
                NOWHERE,
                message,
                "check the graph's name",
            ));
        } else if !self.progress.has_failed() {
            self.faults.note(ProblemKind::NoTriples, NOWHERE, || "the input has no triples".into());
        }
    }

    #[inline]
    fn read_next(&mut self) -> Option<Result<Triple, ParseError>> {
        loop {
            if let Some(error) = self.faults.errors.pop_front() {
                return Some(Err(error));
            }
            if self.is_done {
                return None;
            }
            if let Some(triple) = self.advance() {
                return Some(Ok(triple));
            }
        }
    }

    /// Reads enough triples to pay for a new stack, but not past an error, at which the caller may stop.
    fn read_ahead(&mut self) {
        const TRIPLES: usize = 256;
        while self.ahead.len() < TRIPLES && !matches!(self.ahead.back(), Some(Err(_))) {
            let Some(result) = self.read_next() else { return };
            self.ahead.push_back(result);
        }
    }
}

impl<R: Read> Iterator for TextTriples<R> {
    type Item = Result<Triple, ParseError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.has_triple_of_block() {
            self.served += 1;
            return self.exporter.lend_owned(&self.batch, &self.batch.triples[self.served - 1]).map(Ok);
        }
        if self.format != Format::JsonLd {
            return self.read_next();
        }
        if self.ahead.is_empty() {
            self.with_enough_stack(Self::read_ahead);
        }
        self.ahead.pop_front()
    }
}
