//! Turtle, N-Triples, N-Quads, TriG and JSON-LD, through Oxigraph's parsers.
//!
//! Unless strict, they run in their lenient mode, and the terms are checked here instead.
//! JSON-LD is the exception: lenient, it makes triples of keys that mean nothing.

mod context;
mod feed;
mod json;
mod nesting;
mod quads;
mod reader;
mod recovery;
mod stack;
mod stand_in;
mod tape;
mod terms;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use memchr::memmem;
use oxrdf::{GraphName, Triple, TripleRef};

use super::Format;
use crate::diagnostics::{Fault, Faults, ParseError, ProblemKind, Warning};
use crate::graph::Document;
use crate::model::term::{Batch, Exporter};
use crate::model::{Origin, iri};
use crate::parse::Source;
use crate::util::task::Task;
use crate::util::threads;
use context::Declared;
use feed::{Feed, Gauge};
use nesting::TripleTermGuard;
pub(super) use reader::{Graphs, TextParser};
use reader::{NOWHERE, TextReader};
use tape::Position;

pub(super) struct TextTriples<R: Read> {
    reader: TextReader<R>,
    /// What has been read of JSON-LD, and not yet handed on.
    ahead: VecDeque<Result<Triple, ParseError>>,
    /// `None` once the input is no longer read in blocks.
    block_size: Option<usize>,
    blocks: Option<Blocks>,
    /// The triples of the latest block, and how many of them the caller has had.
    batch: Batch,
    served: usize,
    exporter: Exporter,
}

impl<R: Read> TextTriples<R> {
    pub fn new(format: Format, parser: TextParser, input: R) -> Self {
        let (gauge, block_size) = match format {
            Format::JsonLd => (Gauge::Json(json::DepthGuard::new(parser.options.limits.json_depth)), None),
            _ => (Gauge::TripleTerms(nesting::TripleTermGuard::default()), Some(BLOCK_SIZE)),
        };
        Self {
            reader: TextReader::new(format, parser, Feed::new(input, gauge)),
            ahead: VecDeque::new(),
            block_size,
            blocks: None,
            batch: Batch::default(),
            served: 0,
            exporter: Exporter::verbatim(),
        }
    }

    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        self.reader.parser.has_threads |= document.has_threads;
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
        if self.reader.format == Format::JsonLd {
            stack::with_room_for_json(|| read(self))
        } else {
            read(self)
        }
    }

    pub fn prefixes(&self) -> Vec<(String, String)> {
        let resolved = |(name, namespace): &(String, String)| (name.clone(), self.reader.resolve(namespace));
        self.with_context(|context| context.prefixes.iter().map(resolved).collect())
    }

    fn with_context<T>(&self, visit: impl FnOnce(&Declared) -> T) -> T {
        match &self.blocks {
            Some(blocks) => visit(&blocks.context),
            None => visit(&Declared::of(&self.reader.quads)),
        }
    }

    fn offer_prefixes(&self, document: &mut Document) {
        for (name, namespace) in self.prefixes() {
            // A prefix that XML cannot use is only a lost suggestion.
            let _ = document.add_prefix(name, namespace);
        }
    }

    fn offer_base(&self, document: &mut Document) {
        let Some(base) = self.reader.quads.base_iri() else { return };
        let base = self.reader.resolve(base);
        let is_stated = base != iri::without_fragment(&self.reader.parser.options.base);
        if is_stated && document.base_iri().is_none() {
            // Under a base that is relative or not valid, all IRIs are written in full.
            let _ = document.set_base_iri(base);
        }
    }

    /// Reads to the end, and counts the triples. After each, `report` takes the problems.
    pub fn check_all(&mut self, mut report: impl FnMut(&mut Faults)) -> u64 {
        self.reader.faults.itemise();
        let mut count = 0;
        while let Some(in_block) = self.read_block(Purpose::Check) {
            count += in_block;
            report(&mut self.reader.faults);
        }
        self.with_enough_stack(|triples| {
            while !triples.reader.is_done {
                count += u64::from(triples.reader.advance().is_some());
                report(&mut triples.reader.faults);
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
        self.reader.faults.warnings.as_slice()
    }

    /// Reads enough triples to pay for a new stack, but not past an error, at which the caller may stop.
    fn read_ahead(&mut self) {
        const TRIPLES: usize = 256;
        while self.ahead.len() < TRIPLES && !matches!(self.ahead.back(), Some(Err(_))) {
            let Some(result) = self.reader.read_next() else { return };
            self.ahead.push_back(result);
        }
    }
}

impl<R: Read> TextReader<R> {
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
}

impl<R: Read> Iterator for TextTriples<R> {
    type Item = Result<Triple, ParseError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.has_triple_of_block() {
            self.served += 1;
            return self.exporter.lend_owned(&self.batch, &self.batch.triples[self.served - 1]).map(Ok);
        }
        if self.reader.format != Format::JsonLd {
            return self.reader.read_next();
        }
        if self.ahead.is_empty() {
            self.with_enough_stack(Self::read_ahead);
        }
        self.ahead.pop_front()
    }
}

// As the source of a stream: a block holds whole statements, so its anonymous nodes cannot come again. Nothing
// tells that of the triples that come from one parser, after the blocks have failed or in JSON-LD, so their
// nodes all keep labels.

impl<R: Read> Source for TextTriples<R> {
    fn fill(&mut self, batch: &mut Batch, wanted: usize) -> Result<bool, ParseError> {
        // What the caller has left of the current block goes first.
        self.batch.triples.drain(..std::mem::take(&mut self.served));
        if !self.batch.triples.is_empty() || self.read_block(Purpose::Stream).is_some() {
            std::mem::swap(batch, &mut self.batch);
            return Ok(true);
        }
        for triple in self {
            let is_added = batch.push_triple(triple?.as_ref());
            debug_assert!(is_added, "the feature `formats` brings `rdf-12`");
            if batch.is_full() || batch.triples.len() >= wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn open_nodes(&self) -> Vec<usize> {
        Vec::new()
    }

    fn origin(&self) -> Cow<'_, Origin> {
        let mut document = Document::new();
        self.offer_prefixes(&mut document);
        self.offer_base(&mut document);
        Cow::Owned(document.origin)
    }
}

// Parsing an input in blocks, side by side.
//
// A cut between two blocks is only a guess, and so are the prefixes that a later block is parsed with.
// Both are checked when the block's turn comes:
//
// - A block that begins between two statements and parses without an error also ends between two.
// - One that fails, perhaps because it ends in a long string, is joined with the next and parsed again.
// - After one that declares a prefix or a base, the blocks that were begun without it are begun again.
//
// If joining does not help, the input's own parser takes over from that block on. It also reads the
// last bytes, and so every error is found and reported by it. Where the cuts are depends on the bytes
// alone, so the result is the same for any number of threads.

/// Small enough for a block and its triples to stay in the processor's cache.
const BLOCK_SIZE: usize = 128 << 10;

/// How many further blocks may be joined to one that fails.
const MOST_JOINS: usize = 7;

/// Each block reads the directives first. With more bytes of them than this, that would cost more than it gains.
const MOST_DIRECTIVES: usize = BLOCK_SIZE / 2;

struct Blocks {
    size: usize,
    has_threads: bool,
    setting: Arc<Setting>,
    /// As it is after the blocks that have been handed on.
    pub context: Declared,
    /// Where the next cut block will begin.
    next: Position,
    ahead: VecDeque<(Arc<Block>, Task<Option<Parsed>>)>,
    spare_batches: Vec<Batch>,
}

impl Blocks {
    fn new(setting: Setting, size: usize, has_threads: bool) -> Self {
        Self {
            size,
            has_threads,
            setting: Arc::new(setting),
            context: Declared::default(),
            next: Position::default(),
            ahead: VecDeque::new(),
            spare_batches: Vec::new(),
        }
    }

    /// The next block, or else where the feed has to be read on from.
    fn next(&mut self, feed: &mut Feed<impl Read>) -> Result<Parsed, Position> {
        let Some((mut block, task)) = self.pop(feed) else { return Err(self.next) };
        let mut parsed = task.finish();
        for _ in 0..MOST_JOINS {
            if parsed.is_some() {
                break;
            }
            let Some((next, _)) = self.pop(feed) else { break };
            block = Arc::new(block.joined(&next));
            parsed = block.parse(&self.setting, Batch::default());
        }
        if let Some(mut parsed) = parsed
            && self.go_on_with(std::mem::take(&mut parsed.context))
        {
            return Ok(parsed);
        }
        for (later, _) in self.ahead.iter().rev() {
            feed.give_back(&later.bytes);
        }
        feed.give_back(&block.bytes);
        Err(block.start)
    }

    /// Takes the earliest block, and keeps the threads busy with those after it.
    fn pop(&mut self, feed: &mut Feed<impl Read>) -> Option<(Arc<Block>, Task<Option<Parsed>>)> {
        /// One thread takes all the triples, and cannot keep up with more blocks than this.
        const MOST_AHEAD: usize = 32;
        /// A stream's memory must not grow with the number of cores.
        const MOST_AHEAD_OF_STREAM: usize = 5;
        let most = if self.setting.purpose == Purpose::Stream { MOST_AHEAD_OF_STREAM } else { MOST_AHEAD };
        // The first block has the prefixes, without which the others would be parsed in vain.
        let is_first = self.next.offset == 0;
        let wanted = if is_first { 1 } else { (4 * threads::count(self.has_threads) - 3).min(most) };
        while self.ahead.len() < wanted
            && let Some(block) = Block::cut(feed, self.next, self.size, self.setting.purpose)
        {
            self.next = self.next.after(&block.bytes);
            self.begin(Arc::new(block));
        }
        self.ahead.pop_front()
    }

    fn begin(&mut self, block: Arc<Block>) {
        let (own, setting) = (Arc::clone(&block), Arc::clone(&self.setting));
        let batch = self.spare_batches.pop().unwrap_or_default();
        self.ahead.push_back((block, Task::new(self.has_threads, move || own.parse(&setting, batch))));
    }

    /// Takes the context that a block ended with. Returns false if later blocks cannot be given it.
    fn go_on_with(&mut self, context: Declared) -> bool {
        if context == self.context {
            return true;
        }
        let Setting { format, ref parser, purpose, .. } = *self.setting;
        let setting = Setting { format, parser: parser.clone(), purpose, directives: context.directives() };
        let is_restored = || {
            let empty = Block { start: self.next, bytes: Vec::new() };
            empty.parse(&setting, Batch::default()).is_some_and(|parsed| parsed.context == context)
        };
        if setting.directives.len() > MOST_DIRECTIVES || !is_restored() {
            return false;
        }
        (self.setting, self.context) = (Arc::new(setting), context);
        for (block, _) in std::mem::take(&mut self.ahead) {
            self.begin(block);
        }
        true
    }
}

impl<R: Read> TextTriples<R> {
    /// Puts the next block's triples into `self.batch`, and gives their number. Gives `None` once the
    /// parser has taken over. The first call's `purpose` holds for all.
    fn read_block(&mut self, purpose: Purpose) -> Option<u64> {
        let size = self.block_size?;
        let blocks = self.blocks.get_or_insert_with(|| {
            let setting = Setting {
                format: self.reader.format,
                parser: self.reader.parser.clone(),
                purpose,
                directives: String::new(),
            };
            // The triples of terse Turtle take thirty times the room of their text.
            let size = if purpose == Purpose::Stream { size / 2 } else { size };
            Blocks::new(setting, size, self.reader.parser.has_threads)
        });
        self.served = 0;
        self.batch.clear();
        blocks.spare_batches.push(std::mem::take(&mut self.batch));

        let next = blocks.next(&mut self.reader.tape.lock().feed);
        match next {
            Ok(parsed) => {
                self.reader.has_triples |= parsed.count > 0;
                self.reader.faults.absorb(parsed.faults);
                self.batch = parsed.batch;
                Some(parsed.count)
            }
            Err(position) => {
                let directives = blocks.setting.directives.clone();
                (self.blocks, self.block_size) = (None, None);
                self.reader.tape.lock().begin_at(position);
                self.reader.begin_at(position.offset, directives);
                None
            }
        }
    }
}

/// The parser gives an anonymous node a random label of 32 hexadecimal digits, less any leading zeros.
const RANDOM_DIGITS: usize = 24;

/// A block with deeper triple terms is left to the parser that knows the caller's stack.
const MOST_TRIPLE_TERMS: usize = 32;

#[derive(Debug)]
struct Block {
    pub start: Position,
    pub bytes: Vec<u8>,
}

/// What becomes of a block's reader.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Purpose {
    /// They are handed on, with the labels that the parser gave them.
    Iterate,
    /// They go into a document, where an anonymous node needs no label.
    Collect,
    /// The same, but into a stream. That needs the last bytes as a block too, to know their anonymous nodes.
    Stream,
    /// They are counted, and each warning stands alone.
    Check,
}

/// All that parsing a block depends on, apart from its bytes.
#[derive(Debug)]
struct Setting {
    pub format: Format,
    pub parser: TextParser,
    pub purpose: Purpose,
    pub directives: String,
}

/// A block that held whole statements and no error.
struct Parsed {
    pub batch: Batch,
    pub count: u64,
    pub faults: Faults,
    /// As it is after the block.
    pub context: Declared,
}

impl Block {
    /// Takes up to `size` bytes that seem to end between two statements. It takes nothing from the last
    /// bytes of the input, unless for a stream, or if they have no line end.
    pub fn cut(feed: &mut Feed<impl Read>, start: Position, size: usize, purpose: Purpose) -> Option<Self> {
        let mut bytes = Vec::new();
        feed.take(size, &mut bytes);
        if purpose == Purpose::Stream && (1..size).contains(&bytes.len()) && feed.broken.is_none() {
            return Some(Self { start, bytes });
        }
        let line_ends = || memchr::memrchr_iter(b'\n', &bytes).map(|at| at + 1);
        let is_after_dot = |&end: &usize| {
            bytes[..end].iter().rev().take(8).find(|byte| !byte.is_ascii_whitespace()) == Some(&b'.')
        };
        let end =
            line_ends().find(is_after_dot).or_else(|| line_ends().next()).filter(|_| bytes.len() == size);
        feed.give_back(&bytes[end.unwrap_or(0)..]);
        bytes.truncate(end?);
        Some(Self { start, bytes })
    }

    pub fn joined(&self, next: &Self) -> Self {
        Self { start: self.start, bytes: [self.bytes.as_slice(), &next.bytes].concat() }
    }

    /// Gives `None` at the first error. A block that ends within a statement always has one.
    pub fn parse(&self, setting: &Setting, mut batch: Batch) -> Option<Parsed> {
        let feed = Feed::new(self.bytes.as_slice(), Gauge::TripleTerms(TripleTermGuard::default()));
        let mut reader = TextReader::new(setting.format, setting.parser.clone(), feed.continuing());
        reader.tape.lock().begin_at(self.start);
        reader.begin_at(self.start.offset, setting.directives.clone());
        // Whether the input has none is not for a block to say.
        reader.has_triples = true;
        if setting.purpose == Purpose::Check {
            reader.faults.itemise();
        }

        let mut count = 0;
        while !reader.is_done {
            let triple = reader.advance();
            if reader.progress.has_failed() || reader.faults.has_error() {
                return None;
            }
            let Some(triple) = triple else { continue };
            count += 1;
            if setting.purpose != Purpose::Check {
                let quoted = batch.quoted.len();
                if !batch.push_triple(triple.as_ref()) || batch.quoted.len() > quoted + MOST_TRIPLE_TERMS {
                    return None;
                }
            }
        }
        if matches!(setting.purpose, Purpose::Collect | Purpose::Stream)
            && !self.has_label_that_looks_random()
        {
            batch.unlabel(|label| looks_random(label.as_bytes()));
        }
        Some(Parsed { batch, count, context: Declared::of(&reader.quads), faults: reader.faults })
    }

    fn has_label_that_looks_random(&self) -> bool {
        memmem::find_iter(&self.bytes, "_:").any(|at| looks_random(&self.bytes[at + 2..]))
    }
}

/// It takes no branch for each digit, since those could not be predicted.
fn looks_random(label: &[u8]) -> bool {
    label
        .get(..RANDOM_DIGITS)
        .is_some_and(|digits| digits.iter().fold(true, |all, byte| all & byte.is_ascii_hexdigit()))
}
