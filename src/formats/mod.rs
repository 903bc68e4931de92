//! One way in for every format. RDF/XML and RDFa have their own parsers, and the rest go to Oxigraph's.

mod text;
mod triples;

use std::collections::BTreeMap;
use std::io::Read;
use std::sync::Arc;

use crate::diagnostics::{Limits, OptionError, ParseError, Warning, checked_base};
use crate::model::Syntax;
use crate::parse::Parser;
use crate::rdfa::{HostLanguage, RdfaParser};
use text::TextTriples;
pub use triples::AnyTriples;
use triples::Inner;

/// A format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// RDF/XML 1.1 or 1.2.
    RdfXml,
    /// RDF/XML as of 1999, with `rdf:aboutEach`.
    RdfXml1999,
    /// Turtle.
    Turtle,
    /// N-Triples.
    NTriples,
    /// N-Quads.
    NQuads,
    /// TriG.
    TriG,
    /// JSON-LD.
    JsonLd,
    /// RDFa 1.1, in HTML, XHTML, SVG or XML.
    Rdfa,
    /// The RDF/A draft of October 2004, in XHTML 2.
    Rdfa2004,
}

/// A parser for any [`Format`].
#[derive(Clone, Debug)]
#[must_use]
pub struct AnyParser {
    format: Format,
    host: Option<HostLanguage>,
    base: String,
    graph: Graphs,
    contexts: BTreeMap<String, Arc<[u8]>>,
    limits: Limits,
    is_strict: bool,
    is_lossy: bool,
    bags_all: bool,
    /// Whether each warning stands alone, and not for all of its kind.
    is_itemised: bool,
}

/// Which graphs of a dataset are read.
#[derive(Clone, Debug, Default, PartialEq)]
enum Graphs {
    /// The default graph, and any other is an error.
    #[default]
    Sole,
    Default,
    Named(String),
    All,
}

impl AnyParser {
    /// A tolerant parser with no base.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            host: None,
            base: String::new(),
            graph: Graphs::Sole,
            contexts: BTreeMap::new(),
            limits: Limits::new(),
            is_strict: false,
            is_lossy: false,
            bags_all: false,
            is_itemised: false,
        }
    }

    /// As [`RdfaParser::with_host_language`].
    pub fn with_host_language(mut self, host: HostLanguage) -> Self {
        self.host = Some(host);
        self
    }

    /// Resolves relative references against this IRI, where the input states no base. Without one
    /// they stay relative.
    ///
    /// # Errors
    /// If it is not an absolute IRI.
    pub fn with_base_iri(mut self, base_iri: impl Into<String>) -> Result<Self, OptionError> {
        self.base = checked_base(base_iri.into())?;
        Ok(self)
    }

    /// Of a dataset, reads only the graph with this IRI. Unless a graph is chosen, a named one is an error.
    pub fn with_named_graph(mut self, iri: impl Into<String>) -> Self {
        self.graph = Graphs::Named(iri.into());
        self
    }

    /// Of a dataset, reads only the default graph.
    pub fn with_default_graph(mut self) -> Self {
        self.graph = Graphs::Default;
        self
    }

    /// Supplies the JSON-LD context that a document refers to by this IRI. No context is ever fetched.
    pub fn with_context(mut self, iri: impl Into<String>, json: impl Into<Vec<u8>>) -> Self {
        self.contexts.insert(iri.into(), json.into().into());
        self
    }

    /// Sets the bounds on an input.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// As [`Parser::strict`].
    pub fn strict(mut self) -> Self {
        self.is_strict = true;
        self
    }

    /// As [`Parser::lossy`]. The graphs of a dataset are merged, unless one is chosen.
    pub fn lossy(mut self) -> Self {
        self.is_lossy = true;
        self
    }

    /// As [`Parser::bag_all`]. Only RDF/XML has descriptions, so other formats are read as without it.
    pub fn bag_all(mut self) -> Self {
        self.bags_all = true;
        self
    }

    /// Parses a stream. It needs no buffer of its own.
    pub fn for_reader<R: Read>(self, reader: R) -> AnyTriples<R> {
        AnyTriples(match self.format {
            Format::RdfXml | Format::RdfXml1999 => Inner::RdfXml(Box::new(self.rdfxml().for_reader(reader))),
            Format::Rdfa | Format::Rdfa2004 => Inner::Page(Box::new(self.rdfa().for_reader(reader))),
            _ => Inner::Text(Box::new(TextTriples::new(self, reader))),
        })
    }

    /// Reads a stream to its end, and counts the triples of all its graphs, or of the one chosen.
    /// Every problem is handed over as it is found, each with its own place.
    pub fn check(
        mut self,
        reader: impl Read,
        mut on_error: impl FnMut(ParseError),
        mut on_warning: impl FnMut(Warning),
    ) -> u64 {
        if self.graph == Graphs::Sole {
            self.graph = Graphs::All;
        }
        let report = |faults: &mut crate::diagnostics::Faults| {
            faults.warnings.take().for_each(&mut on_warning);
            faults.errors.drain(..).for_each(&mut on_error);
        };
        self.is_itemised = true;
        match self.for_reader(reader).0 {
            Inner::RdfXml(mut triples) => triples.check_all(report),
            Inner::Text(mut triples) => triples.check_all(report),
            Inner::Page(mut triples) => {
                triples.warnings().iter().cloned().for_each(on_warning);
                let mut count = 0;
                while let Some(result) = triples.next_with(|_| count += 1) {
                    result.unwrap_or_else(&mut on_error);
                }
                count
            }
        }
    }

    fn rdfxml(&self) -> Parser {
        let mut parser = Parser::new().with_unchecked_base(&self.base).with_limits(self.limits);
        if self.format == Format::RdfXml1999 {
            parser = parser.with_syntax(Syntax::Rdf1999);
        }
        if self.is_strict {
            parser = parser.strict();
        }
        if self.is_lossy {
            parser = parser.lossy();
        }
        if self.bags_all {
            parser = parser.bag_all();
        }
        parser
    }

    fn rdfa(&self) -> RdfaParser {
        let parser = RdfaParser::new().with_limits(self.limits);
        // Only the empty base is refused here, and that stands for none.
        let mut parser = parser.clone().with_base_iri(&self.base).unwrap_or(parser);
        parser.is_itemised = self.is_itemised;
        if let Some(host) = self.host {
            parser = parser.with_host_language(host);
        }
        if self.format == Format::Rdfa2004 {
            parser = parser.draft_2004();
        }
        if self.is_strict {
            parser = parser.strict();
        }
        if self.is_lossy {
            parser = parser.lossy();
        }
        parser
    }
}
