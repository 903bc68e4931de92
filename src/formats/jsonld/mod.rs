//! JSON-LD, through Oxigraph's parser.

mod dropped;
mod guards;
mod stack;
mod stand_in;
mod tape;
mod terms;

use std::borrow::Cow;
use std::collections::{BTreeMap, VecDeque};
use std::io::{ErrorKind, Read};
use std::sync::Arc;

use oxjsonld::{JsonLdParseError, JsonLdParser, JsonLdSyntaxError, ReaderJsonLdParser};
use oxrdf::{GraphName, Triple, TripleRef};

use crate::diagnostics::{Fault, Faults, ParseError, ProblemKind, Warning};
use crate::graph::Document;
use crate::model::Origin;
use crate::model::term::{Batch, Term};
use crate::parse::{GraphChoice, Graphs, NOWHERE, ReadOptions, Source, stated_origin};
use crate::source::feed::{NOT_UTF8, report_ending};
use crate::xml::conflict;
use dropped::Shadow;
use guards::{Contexts, DepthGuard, Excess};
use tape::SharedTape;

pub(super) struct JsonTriples<R: Read> {
    quads: ReaderJsonLdParser<SharedTape<R>>,
    tape: SharedTape<R>,
    shadow: Option<Shadow<R>>,
    options: ReadOptions,
    graphs: Graphs,
    contexts: Contexts,
    faults: Faults,
    /// What has been read, and not yet handed on.
    ahead: VecDeque<Result<Triple, ParseError>>,
    /// The offset after the term that was found last.
    searched: u64,
    has_triples: bool,
    has_failed: bool,
    is_done: bool,
}

impl<R: Read> JsonTriples<R> {
    /// `contexts` are those that the caller supplied, by their IRIs.
    pub fn new(
        options: ReadOptions,
        graphs: Graphs,
        contexts: BTreeMap<String, Arc<[u8]>>,
        input: R,
    ) -> Self {
        let tape = SharedTape::new(input, DepthGuard::new(options.limits.json_depth));
        let contexts = Contexts::new(contexts, &options);
        let loader = contexts.clone();
        // Its lenient mode would make triples of keys that mean nothing.
        let parser = JsonLdParser::new().with_base_iri(stand_in::BASE.as_str()).unwrap_or_default();
        Self {
            quads: parser
                .for_reader(tape.share())
                .with_load_document_callback(move |iri, _| loader.load(iri)),
            shadow: Some(Shadow::new(tape.share(), contexts.clone())),
            tape,
            faults: options.faults(),
            options,
            graphs,
            contexts,
            ahead: VecDeque::new(),
            searched: 0,
            has_triples: false,
            has_failed: false,
            is_done: false,
        }
    }

    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        let mut outcome = Ok(());
        document
            .add_graph(self.by_ref().map_while(|result| result.map_err(|error| outcome = Err(error)).ok()));
        document.origin.absorb(self.origin().into_owned());
        outcome
    }

    /// In the order of their names.
    pub fn prefixes(&self) -> Vec<(String, String)> {
        let mut prefixes: Vec<_> = self
            .quads
            .prefixes()
            .map(|(name, namespace)| (name.to_owned(), self.resolve(namespace)))
            .collect();
        prefixes.sort_unstable();
        prefixes
    }

    pub fn warnings(&self) -> &[Warning] {
        self.faults.warnings.as_slice()
    }

    /// Reads to the end, and counts the triples. After each, `report` takes the problems.
    pub fn check_all(
        &mut self,
        mut visit: impl FnMut(TripleRef<'_>),
        mut report: impl FnMut(&mut Faults),
    ) -> u64 {
        let mut count = 0;
        stack::with_room(|| {
            while !self.is_done {
                count += u64::from(self.advance().map(|triple| visit(triple.as_ref())).is_some());
                report(&mut self.faults);
            }
        });
        count
    }

    /// What an IRI from the parser is under the real base.
    fn resolve(&self, parsed: &str) -> String {
        stand_in::resolve(&self.options.base, parsed)
    }

    /// Reads enough triples to pay for a new stack, but not past an error, at which the caller may stop.
    fn read_ahead(&mut self) {
        const TRIPLES: usize = 256;
        while self.ahead.len() < TRIPLES && !self.is_done && self.faults.errors.is_empty() {
            let triple = self.advance();
            self.ahead.extend(triple.map(Ok));
        }
        self.ahead.extend(self.faults.errors.drain(..).map(Err));
    }

    /// Takes the parser's next answer, which may give a triple, and may give problems.
    fn advance(&mut self) -> Option<Triple> {
        let mut triple = None;
        match self.quads.next() {
            Some(Ok(quad)) if self.is_wanted(&quad.graph_name) => {
                self.has_triples = true;
                self.settle_terms(triple.insert(quad.into()));
            }
            Some(Ok(_)) => {}
            Some(Err(JsonLdParseError::Syntax(error))) => self.recover(&error),
            Some(Err(JsonLdParseError::Io(error))) => self.break_off(error.kind() == ErrorKind::OutOfMemory),
            None => {
                self.is_done = true;
                if !self.has_triples {
                    self.graphs.report_absence(self.has_failed, &mut self.faults);
                }
            }
        }
        self.note_dropped();
        if self.faults.has_unplaced() {
            let mut tape = self.tape.lock();
            self.faults.place(|offset| tape.locate(offset));
        }
        triple
    }

    fn is_wanted(&mut self, graph: &GraphName) -> bool {
        let choice = match graph {
            GraphName::DefaultGraph => self.graphs.choice(None),
            GraphName::NamedNode(name) => self.graphs.choice(Some(Term::Iri(&self.resolve(name.as_str())))),
            GraphName::BlankNode(node) => self.graphs.choice(Some(Term::Labelled(node.as_str()))),
        };
        if let GraphChoice::Unexpected(name) = &choice {
            Graphs::report_unexpected(name, NOWHERE, &mut self.faults);
            return self.options.is_lossy;
        }
        choice == GraphChoice::Wanted
    }

    /// The parser would repeat this error for ever, so it is the last.
    fn break_off(&mut self, is_token_too_long: bool) {
        self.is_done = true;
        let mut tape = self.tape.lock();
        let (at, depth) = (tape.range().end, self.options.limits.json_depth);
        let fault = match tape.excess {
            _ if is_token_too_long => {
                let message = "a string that reaches this place is longer than the limit of 16 MiB";
                let help = "a closing quote is probably missing; a value that is really so long can be read from another format";
                Fault::new(ProblemKind::Limit, at, message, help)
            }
            Some(Excess::Limit) => Fault::limit(
                at,
                format!(
                    "the JSON nests deeper than the limit of {depth} levels, or holds much of its content at great depth"
                ),
            ),
            Some(Excess::Stack) => {
                let message = "the JSON nests too deep, or its context has too many terms, for the stack of this thread";
                let help = "if you trust this input, read it on a thread with a stack of 1 GiB";
                Fault::new(ProblemKind::Limit, at, message, help)
            }
            None => tape.feed.fault(at),
        };
        report_ending(fault, &mut self.faults);
    }

    fn recover(&mut self, error: &JsonLdSyntaxError) {
        let text = error.to_string();
        self.has_failed = true;
        if error.code().is_some_and(|code| self.contexts.is_cause_of(code)) {
            // Without its context, the document would seem to say nearly nothing.
            let fault = match self.contexts.missing() {
                Some(iri) => missing_context(iri),
                None => self.syntax_fault(&text, NOWHERE),
            };
            self.faults.end_with(fault);
            self.is_done = true;
        } else if let Some(range) = error.location() {
            // Broken JSON has no place at which to begin again. Its error puts the place before the cause.
            let cause = text.split_once(": ").map_or(text.as_str(), |(_, cause)| cause);
            self.faults.give_up(self.syntax_fault(cause, range.start.offset));
            self.is_done = true;
        } else {
            self.faults.recover(self.syntax_fault(&text, NOWHERE), "that part was left out");
        }
    }

    fn syntax_fault(&self, cause: &str, at: u64) -> Fault {
        let tape = self.tape.lock();
        let line = if at == NOWHERE { &[] } else { tape.line(at) };
        let help = match str::from_utf8(line) {
            Ok(line) if conflict::marker(line).is_some() => {
                return Fault::new(ProblemKind::Syntax, at, conflict::MESSAGE, conflict::HELP);
            }
            // A character that the window cuts in two is no sign.
            Err(error) if error.error_len().is_some() => NOT_UTF8,
            _ => "correct it, or name the right format",
        };
        Fault::new(
            ProblemKind::Syntax,
            at,
            format!("this is not valid JSON-LD: {}", stand_in::hidden(cause)),
            help,
        )
    }
}

fn missing_context(iri: &str) -> Fault {
    let message = format!("the document needs the JSON-LD context <{iri}>, and those are never fetched");
    Fault::new(ProblemKind::MissingContext, NOWHERE, message, "download the context, and supply it")
}

impl<R: Read> Iterator for JsonTriples<R> {
    type Item = Result<Triple, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ahead.is_empty() {
            stack::with_room(|| self.read_ahead());
        }
        self.ahead.pop_front()
    }
}

/// Nothing tells when a blank node has come for the last time, so all keep labels.
impl<R: Read> Source for JsonTriples<R> {
    fn fill(&mut self, batch: &mut Batch, wanted: usize) -> Result<bool, ParseError> {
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
        let (prefixes, base) = (self.prefixes(), self.resolve(self.quads.base_iri().unwrap_or("")));
        let prefixes = prefixes.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()));
        Cow::Owned(stated_origin(prefixes, &base, &self.options))
    }
}
