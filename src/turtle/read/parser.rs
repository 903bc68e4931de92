//! The parser as its caller sees it: an iterator, a visitor, or a source for a [`Document`].

use std::borrow::Cow;
use std::fmt;
use std::io::Read;

use oxrdf::{Triple, TripleRef};

use super::reader::Reader;
use super::state::{Notation, Settings};
use crate::diagnostics::{Limits, OptionError, ParseError, Warning, checked_base};
use crate::graph::Document;
use crate::model::Origin;
use crate::model::term::{Batch, Exporter};
use crate::parse::{Graphs, Source, stated_origin};

/// A streaming parser for Turtle, TriG, N-Triples or N-Quads.
///
/// By default it reads whatever has one clear meaning, with a [`Warning`] for what is against the
/// specification. Without a base, relative references stay relative. What RDF 1.2 has added needs the
/// feature `rdf-12`.
///
/// ```
/// use rdf_unparse::{Document, TurtleParser, Unparser};
///
/// let turtle = "@prefix ex: <http://example.org/ns#> . ex:north a ex:Mill .";
/// let mut document = Document::new();
/// TurtleParser::new().for_slice(turtle).read_into(&mut document)?;
///
/// let mut output = Vec::new();
/// Unparser::new().write_document(document, &mut output)?;
/// assert!(String::from_utf8(output)?.contains(r#"<ex:Mill rdf:about="http://example.org/ns#north"/>"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TurtleParser {
    pub(crate) settings: Settings,
    pub(crate) has_threads: bool,
}

impl TurtleParser {
    /// A tolerant parser for Turtle, with no base.
    pub fn new() -> Self {
        Self::default()
    }

    /// As [`TurtleParser::new`], for TriG.
    pub fn trig() -> Self {
        Self::of(Notation::TriG)
    }

    /// As [`TurtleParser::new`], for N-Triples.
    pub fn n_triples() -> Self {
        Self::of(Notation::NTriples)
    }

    /// As [`TurtleParser::new`], for N-Quads.
    pub fn n_quads() -> Self {
        Self::of(Notation::NQuads)
    }

    fn of(notation: Notation) -> Self {
        Self { settings: Settings { notation, ..Settings::default() }, has_threads: false }
    }

    /// Resolves relative references against this IRI, where the input states no base.
    ///
    /// # Errors
    /// If it is not an absolute IRI.
    pub fn with_base_iri(mut self, base_iri: impl Into<String>) -> Result<Self, OptionError> {
        self.settings.options.base = checked_base(base_iri.into())?;
        Ok(self)
    }

    /// Of a dataset, reads only the graph with this IRI. Unless a graph is chosen, a named one is an error.
    pub fn with_named_graph(mut self, iri: impl Into<String>) -> Self {
        self.settings.graphs = Graphs::Named(iri.into());
        self
    }

    /// Of a dataset, reads only the default graph.
    pub fn with_default_graph(mut self) -> Self {
        self.settings.graphs = Graphs::Default;
        self
    }

    #[cfg(feature = "formats")]
    pub(crate) fn with_all_graphs(mut self) -> Self {
        self.settings.graphs = Graphs::All;
        self
    }

    /// Sets the bounds on an input.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.settings.options.limits = limits;
        self
    }

    /// Lets other threads parse parts of the input, as they do for [a document](Document::with_threads)
    /// that has threads. The triples, their order and all problems are the same.
    pub fn with_threads(mut self, enabled: bool) -> Self {
        self.has_threads = enabled;
        self
    }

    /// Follows the specification to the letter: what is tolerated by default is an error.
    pub fn strict(mut self) -> Self {
        self.settings.options.is_strict = true;
        self
    }

    /// Leaves out each broken statement, with a warning in place of its error. The graphs of a dataset are
    /// merged, unless one is chosen.
    pub fn lossy(mut self) -> Self {
        self.settings.options.is_lossy = true;
        self
    }

    /// Parses a stream. It needs no buffer of its own.
    pub fn for_reader<R: Read>(mut self, reader: R) -> TurtleTriples<R> {
        let notation = self.settings.notation;
        if matches!(notation, Notation::Turtle | Notation::NTriples) {
            // These have no graphs to choose from.
            self.settings.graphs = Graphs::All;
        }
        let exporter = if notation.is_line_based() { Exporter::verbatim() } else { Exporter::for_turtle() };
        TurtleTriples { reader: Reader::new(self.settings, reader, self.has_threads), served: 0, exporter }
    }

    /// Parses bytes or a string.
    pub fn for_slice(self, slice: &(impl AsRef<[u8]> + ?Sized)) -> TurtleTriples<&[u8]> {
        self.for_reader(slice.as_ref())
    }

    /// Adds the triples of a file to a document, and gives its source tree.
    #[cfg(feature = "formats")]
    pub(crate) fn read_tree(
        self,
        text: &crate::source::Text<'_>,
        document: &mut Document,
    ) -> Result<(crate::source::Tree, Vec<Warning>), ParseError> {
        let bytes = text.bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text.bytes);
        crate::source::check_size(bytes.len() as u64)?;
        let mut recorder = super::recorder::Recorder::new(text, bytes);
        let mut triples = self.for_reader(std::io::empty());
        let reader = &mut triples.reader;
        reader.set_text(bytes);
        document.add_batches(|batch| {
            reader.read_batch(&mut recorder);
            std::mem::swap(batch, &mut reader.batch);
            !reader.is_done && reader.faults.errors.is_empty()
        });
        if let Some(error) = reader.faults.errors.pop_front() {
            return Err(error);
        }
        let tree = recorder.finish(&reader.state.settings.options.base);
        document.origin.absorb(triples.origin().into_owned());
        Ok((tree, triples.warnings().to_vec()))
    }
}

/// The triples of one input, from [`TurtleParser::for_reader`].
///
/// A broken statement gives a [recoverable](ParseError::is_recoverable) error in place of its triples, and
/// iteration goes on with the next. A blank node without a label gets one that begins with `genid`.
#[must_use]
pub struct TurtleTriples<R> {
    pub(super) reader: Reader<R>,
    /// How many triples of the reader's batch the caller has had.
    served: usize,
    exporter: Exporter,
}

impl<R: Read> TurtleTriples<R> {
    /// As [`Triples::next_with`](crate::Triples::next_with).
    #[inline]
    pub fn next_with<T>(&mut self, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<Result<T, ParseError>> {
        if self.served == self.reader.batch.triples.len() {
            match self.has_batch() {
                Ok(true) => {}
                other => return other.err().map(Err),
            }
        }
        let batch = &self.reader.batch;
        self.served += 1;
        self.exporter.lend(batch, &batch.triples[self.served - 1], visit).map(Ok)
    }

    /// Reads on until the batch has triples that the caller has not had, and says whether it has.
    fn has_batch(&mut self) -> Result<bool, ParseError> {
        while self.served == self.reader.batch.triples.len() {
            if let Some(error) = self.reader.faults.errors.pop_front() {
                return Err(error);
            }
            if self.reader.is_done {
                return Ok(false);
            }
            self.read_batch();
        }
        Ok(true)
    }

    fn read_batch(&mut self) {
        let fresh_nodes = self.reader.read_batch(&mut ());
        self.exporter.begin_batch(self.reader.batch.has_own_nodes, fresh_nodes);
        self.served = 0;
    }

    /// The triples of the batch that the caller has not had. They count as served from now on.
    fn rest_of_batch(&mut self) -> &mut Batch {
        self.reader.batch.triples.drain(..self.served);
        self.served = self.reader.batch.triples.len();
        &mut self.reader.batch
    }

    /// As [`Triples::read_into`](crate::Triples::read_into).
    ///
    /// # Errors
    /// The first error of the input. The statements before it have been added.
    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        self.reader.blocks.has_threads |= document.has_threads;
        document.begin_input();
        let outcome = loop {
            match self.has_batch() {
                Ok(true) => document.add_batch(self.rest_of_batch()),
                other => break other.map(drop),
            }
        };
        document.origin.absorb(self.origin().into_owned());
        outcome
    }

    /// Reads to the end, and counts the triples. After each stretch, `report` takes its problems.
    #[cfg(feature = "formats")]
    pub(crate) fn check_all(
        &mut self,
        mut inspector: Option<crate::parse::inspection::Inspector<'_>>,
        mut report: impl FnMut(&mut crate::diagnostics::Faults),
    ) -> u64 {
        let mut count = 0;
        while !self.reader.is_done {
            self.read_batch();
            count += self.reader.batch.triples.len() as u64;
            inspector.iter_mut().for_each(|inspector| self.reader.inspect(inspector));
            report(&mut self.reader.faults);
        }
        count
    }
}

impl<R> TurtleTriples<R> {
    /// The warnings so far, one for each kind.
    pub fn warnings(&self) -> &[Warning] {
        self.reader.faults.warnings.as_slice()
    }

    /// The prefixes read so far, each with its namespace, in the order of their names.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        let prefixes = &self.reader.state.context.declared.prefixes;
        let mut pairs: Vec<_> =
            prefixes.iter().map(|(name, own)| (name.as_str(), own.iri.as_str())).collect();
        pairs.sort_unstable();
        pairs.into_iter()
    }
}

impl<R: Read> Source for TurtleTriples<R> {
    fn fill(&mut self, batch: &mut Batch, _wanted: usize) -> Result<bool, ParseError> {
        self.reader.blocks.save_memory();
        let has_batch = self.has_batch()?;
        if has_batch {
            std::mem::swap(batch, self.rest_of_batch());
            self.served = 0;
        }
        Ok(has_batch && !(self.reader.is_done && self.reader.faults.errors.is_empty()))
    }

    fn open_nodes(&self) -> Vec<usize> {
        self.reader.state.open_nodes()
    }

    fn origin(&self) -> Cow<'_, Origin> {
        let state = &self.reader.state;
        Cow::Owned(stated_origin(self.prefixes(), &state.context.declared.base, &state.settings.options))
    }
}

impl<R: Read> Iterator for TurtleTriples<R> {
    type Item = Result<Triple, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(|triple| triple.into_owned())
    }
}

impl<R> fmt::Debug for TurtleTriples<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TurtleTriples").finish_non_exhaustive()
    }
}
