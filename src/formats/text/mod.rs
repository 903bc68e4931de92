//! Turtle, N-Triples, N-Quads, TriG and JSON-LD, through Oxigraph's parsers.
//!
//! Unless strict, they run in their lenient mode, and the terms are checked here instead.
//! JSON-LD is the exception: lenient, it makes triples of keys that mean nothing.

mod json;
mod nesting;
mod quads;
mod recovery;
mod stack;
mod stand_in;
mod tape;
mod terms;

use std::collections::VecDeque;
use std::io::{Chain, Cursor, Read};

use oxrdf::{GraphName, Triple};

use super::Format;
use super::parser::{AnyParser, Graphs};
use crate::diagnostics::{Fault, Faults, ParseError, ProblemKind, Warning};
use crate::graph::Document;
use crate::model::iri;
use json::Contexts;
use quads::QuadParser;
use tape::{Gauge, SharedTape};

/// The offset of a problem whose place the parser does not tell.
const NOWHERE: u64 = u64::MAX;

pub(super) struct TextTriples<R: Read> {
    options: AnyParser,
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
    has_triples: bool,
    is_done: bool,
}

impl<R: Read> TextTriples<R> {
    pub fn new(format: Format, mut options: AnyParser, input: R) -> Self {
        if matches!(format, Format::Turtle | Format::NTriples) {
            // These have no graphs to choose from.
            options.graphs = Graphs::All;
        }
        // What a strict parser would refuse, lossy reading keeps.
        options.is_strict &= !options.is_lossy;
        let gauge = match format {
            Format::JsonLd => Gauge::Json(json::DepthGuard::new(options.limits.json_depth)),
            _ => Gauge::TripleTerms(nesting::TripleTermGuard::default()),
        };
        let tape = SharedTape::new(input, gauge);
        let contexts = Contexts::new(&options);
        let bytes = Cursor::new(String::new()).chain(tape.share());
        Self {
            quads: QuadParser::new(format, options.is_strict, contexts.clone(), bytes),
            faults: Faults::new(options.is_strict, options.is_lossy),
            options,
            format,
            contexts,
            tape,
            progress: recovery::Progress::default(),
            search: terms::TermSearch::default(),
            ahead: VecDeque::new(),
            has_triples: false,
            is_done: false,
        }
    }

    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        let mut outcome = Ok(());
        document.add_graph(self.by_ref().map_while(|result| match result {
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
        let resolved = |(name, namespace): (&str, &str)| (name.to_owned(), self.resolve(namespace));
        // The parser's prefixes come in no order, and of two for one namespace the first wins.
        let mut prefixes: Vec<_> = self.quads.prefixes().map(resolved).collect();
        prefixes.sort_unstable();
        prefixes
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
        let is_stated = base != iri::without_fragment(&self.options.base);
        if is_stated && document.base_iri().is_none() {
            // Under a base that is relative or not valid, all IRIs are written in full.
            let _ = document.set_base_iri(base);
        }
    }

    /// What an IRI from the parser is under the real base.
    fn resolve(&self, parsed: &str) -> String {
        stand_in::resolve(&self.options.base, parsed)
    }

    /// Reads to the end, and counts the triples. After each, `report` takes the problems.
    pub fn check_all(&mut self, mut report: impl FnMut(&mut Faults)) -> u64 {
        self.faults.itemise();
        let mut count = 0;
        self.with_enough_stack(|triples| {
            while !triples.is_done {
                count += u64::from(triples.advance().is_some());
                report(&mut triples.faults);
            }
        });
        count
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
        match (&self.options.graphs, graph) {
            (Graphs::All, _) | (Graphs::Sole | Graphs::Default, GraphName::DefaultGraph) => true,
            (Graphs::Named(wanted), GraphName::NamedNode(name)) => self.resolve(name.as_str()) == *wanted,
            (Graphs::Default | Graphs::Named(_), _) => false,
            (Graphs::Sole, _) => {
                self.report_named_graph(graph);
                self.options.is_lossy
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
        if let Graphs::Named(name) = &self.options.graphs {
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
        if self.format != Format::JsonLd {
            return self.read_next();
        }
        if self.ahead.is_empty() {
            self.with_enough_stack(Self::read_ahead);
        }
        self.ahead.pop_front()
    }
}
