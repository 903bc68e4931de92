//! Turtle, N-Triples, N-Quads, TriG and JSON-LD, through `oxrdfio`.
//!
//! Unless strict, its parsers run in their lenient mode, and the terms are checked here instead.
//! JSON-LD is the exception: lenient, it makes triples of keys that mean nothing.

mod json;
mod recovery;
mod stand_in;
mod tape;
mod terms;

use std::io::{Chain, Cursor, Read};

use oxrdf::{GraphName, Triple};
use oxrdfio::{RdfFormat, RdfParser, ReaderQuadParser};

use super::{AnyParser, Format, Graphs};
use crate::diagnostics::{Fault, Faults, ParseError, ProblemKind, Warning};
use crate::graph::Document;
use tape::SharedTape;

/// The parser reads some directives of ours first, when it begins again in the middle of the input.
type Quads<R> = ReaderQuadParser<Chain<Cursor<String>, SharedTape<R>>>;

/// The offset of a problem whose place the parser does not tell.
const NOWHERE: u64 = u64::MAX;

pub(super) struct TextTriples<R: Read> {
    options: AnyParser,
    syntax: RdfFormat,
    quads: Quads<R>,
    tape: SharedTape<R>,
    faults: Faults,
    progress: recovery::Progress,
    search: terms::Search,
    has_triples: bool,
    is_done: bool,
}

fn quads<R: Read>(
    options: &AnyParser,
    syntax: RdfFormat,
    directives: String,
    tape: SharedTape<R>,
) -> Quads<R> {
    let parser = RdfParser::from_format(syntax);
    // The stand-in is a valid IRI.
    let mut parser = parser.clone().with_base_iri(&*stand_in::BASE).unwrap_or(parser);
    if !options.is_strict && syntax != json::FORMAT {
        parser = parser.lenient();
    }
    let contexts = json::Contexts {
        supplied: options.contexts.clone(),
        base: options.base.clone(),
        depth_limit: options.limits.json_depth,
    };
    parser.for_reader(Cursor::new(directives).chain(tape)).with_document_loader(move |iri| contexts.load(iri))
}

impl<R: Read> TextTriples<R> {
    pub fn new(mut options: AnyParser, input: R) -> Self {
        let syntax = match options.format {
            Format::NTriples => RdfFormat::NTriples,
            Format::NQuads => RdfFormat::NQuads,
            Format::TriG => RdfFormat::TriG,
            Format::JsonLd => json::FORMAT,
            _ => RdfFormat::Turtle,
        };
        if !syntax.supports_datasets() {
            options.graph = Graphs::All;
        }
        // What a strict parser would refuse, lossy reading keeps.
        options.is_strict &= !options.is_lossy;
        let tape = SharedTape::new(
            input,
            (syntax == json::FORMAT).then(|| json::Nesting::new(options.limits.json_depth)),
        );
        Self {
            quads: quads(&options, syntax, String::new(), tape.share()),
            faults: Faults::new(options.is_strict, options.is_lossy),
            options,
            syntax,
            tape,
            progress: recovery::Progress::default(),
            search: terms::Search::default(),
            has_triples: false,
            is_done: false,
        }
    }

    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        let mut failure = None;
        document
            .add_graph(self.by_ref().map_while(|triple| triple.map_err(|error| failure = Some(error)).ok()));
        // The parser's prefixes come in no order, and of two for one namespace the first wins.
        let mut prefixes: Vec<(&str, &str)> = self.quads.prefixes().collect();
        prefixes.sort_unstable();
        for (name, namespace) in prefixes {
            // A prefix that XML cannot use is only a lost suggestion.
            let _ = document.add_prefix(name, stand_in::resolve(&self.options.base, namespace));
        }
        if let Some(base) = self.quads.base_iri().map(|base| stand_in::resolve(&self.options.base, base))
            && base != crate::model::iri::without_fragment(&self.options.base)
            && document.base_iri().is_none()
        {
            // Under a base that is relative or not valid, all IRIs are written in full.
            let _ = document.set_base_iri(base);
        }
        failure.map_or(Ok(()), Err)
    }

    /// Reads to the end, and counts the triples. After each, `report` takes the problems.
    pub fn check_all(&mut self, mut report: impl FnMut(&mut Faults)) -> u64 {
        self.faults.itemise();
        let mut count = 0;
        while !self.is_done {
            count += u64::from(self.step().is_some());
            report(&mut self.faults);
        }
        count
    }

    pub fn warnings(&self) -> &[Warning] {
        self.faults.warnings.as_slice()
    }

    /// Takes the parser's next answer, which may give a triple, and may give problems.
    #[inline]
    fn step(&mut self) -> Option<Triple> {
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
        match (&self.options.graph, graph) {
            (Graphs::All, _) | (Graphs::Sole | Graphs::Default, GraphName::DefaultGraph) => true,
            (Graphs::Named(wanted), GraphName::NamedNode(name)) => {
                stand_in::resolve(&self.options.base, name.as_str()) == *wanted
            }
            (Graphs::Default | Graphs::Named(_), _) => false,
            (Graphs::Sole, _) => {
                let name = match graph {
                    GraphName::NamedNode(name) => {
                        format!("<{}>", stand_in::resolve(&self.options.base, name.as_str()))
                    }
                    blank => blank.to_string(),
                };
                let message =
                    format!("the input has the named graph {name}, and the output holds just one graph");
                let fault = Fault::new(ProblemKind::NamedGraph, NOWHERE, message, "choose one graph");
                self.faults.recover(fault, "its triples were merged into that");
                self.options.is_lossy
            }
        }
    }

    fn finish(&mut self) {
        self.is_done = true;
        match &self.options.graph {
            _ if self.has_triples => {}
            Graphs::Named(name) => {
                let (message, help) = (format!("the input has no graph <{name}>"), "check the graph's name");
                self.faults.end_with(Fault::new(ProblemKind::MissingGraph, NOWHERE, message, help));
            }
            _ if self.progress.has_failed() => {}
            _ => self.faults.note(ProblemKind::NoTriples, NOWHERE, || "the input has no triples".into()),
        }
    }
}

impl<R: Read> Iterator for TextTriples<R> {
    type Item = Result<Triple, ParseError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(error) = self.faults.errors.pop_front() {
                return Some(Err(error));
            }
            if self.is_done {
                return None;
            }
            if let Some(triple) = self.step() {
                return Some(Ok(triple));
            }
        }
    }
}
