//! The parser as its caller sees it: an iterator, a visitor, or a source for a [`Document`].

use std::borrow::Cow;
use std::fmt;
use std::hash::Hash;
use std::io::Read;

use oxrdf::{Triple, TripleRef};
use xxhash_rust::xxh3::Xxh3;

use super::driver::{Driver, Stage};
use super::machine::Machine;
use super::tracer::Tracer;
use super::{ReadOptions, document};
#[cfg(feature = "formats")]
use crate::diagnostics::Faults;
use crate::diagnostics::{ParseError, Warning};
use crate::graph::Document;
use crate::model::Origin;
use crate::model::term::{Batch, Exporter, Tag, Term};
use crate::model::vocab::XSD_STRING;
use crate::source::Piece;

/// The triples of one RDF/XML document, from [`Parser::for_reader`](crate::Parser::for_reader).
///
/// After a [recoverable](ParseError::is_recoverable) error, iteration goes on past the element at
/// fault, so one run finds every problem.
///
/// A blank node without a label gets one that begins with `genid`. A label of the document stays as it
/// is, unless it begins so too or is not valid in N-Triples. Then it is `genidx` and its bytes in hexadecimal.
#[must_use]
pub struct Triples<R> {
    driver: Driver<R, ()>,
    exporter: Exporter,
}

impl<R: Read> Triples<R> {
    pub(super) fn new(options: ReadOptions, input: R) -> Self {
        Self { driver: Driver::new(options, input, ()), exporter: Exporter::new() }
    }

    /// Supplies the replacement texts of an external DTD's entities, by name.
    #[cfg(feature = "rdfa")]
    pub(crate) fn with_external_entities(mut self, text: fn(&str) -> Option<String>) -> Self {
        self.driver.reader = self.driver.reader.with_external_entities(text);
        self
    }

    /// Like [`Iterator::next`], but lends the triple to `visit`, which saves its allocations.
    ///
    /// ```
    /// let xml = r#"<ex:Book xmlns:ex="http://example.org/ns#" ex:title="River Atlas"/>"#;
    /// let mut triples = rdf_unparse::Parser::new().for_slice(xml);
    /// let mut titles = 0;
    /// while let Some(is_title) = triples.next_with(|t| t.predicate.as_str().ends_with("title")) {
    ///     titles += u32::from(is_title?);
    /// }
    /// assert_eq!(titles, 1);
    /// # Ok::<(), rdf_unparse::ParseError>(())
    /// ```
    pub fn next_with<T>(&mut self, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<Result<T, ParseError>> {
        while self.driver.served == self.driver.machine.output.batch.triples.len() {
            if let Some(error) = self.driver.faults.errors.pop_front() {
                return Some(Err(error));
            }
            if self.driver.stage == Stage::Done {
                return None;
            }
            self.driver.read_batch();
        }
        let batch = &self.driver.machine.output.batch;
        self.driver.served += 1;
        let visited = self.exporter.lend(batch, &batch.triples[self.driver.served - 1], visit);
        Some(visited.ok_or_else(|| document::needs_rdf12(0, "this triple").error))
    }

    /// Reads on to the next error or to the end, and only counts the triples on the way. That is
    /// faster than iterating. After an error, call it again to go on.
    ///
    /// ```
    /// let xml = r#"<ex:Book xmlns:ex="http://example.org/ns#" ex:title="River Atlas"/>"#;
    /// let (triples, error) = rdf_unparse::Parser::new().for_slice(xml).check();
    /// assert!(triples == 2 && error.is_none());
    /// ```
    pub fn check(&mut self) -> (u64, Option<ParseError>) {
        self.driver.machine.output.begin_counting();
        let mut built = 0;
        loop {
            built += (self.driver.machine.output.batch.triples.len() - self.driver.served) as u64;
            self.driver.served = self.driver.machine.output.batch.triples.len();
            if self.driver.stage == Stage::Done || !self.driver.faults.errors.is_empty() {
                return (
                    built + self.driver.machine.output.end_counting(),
                    self.driver.faults.errors.pop_front(),
                );
            }
            self.driver.read_batch();
        }
    }

    /// Reads to the end, and counts the triples. After each stretch, `report` takes its problems.
    #[cfg(feature = "formats")]
    pub(crate) fn check_all(
        &mut self,
        mut inspector: Option<super::inspection::Inspector<'_>>,
        mut report: impl FnMut(&mut Faults),
    ) -> u64 {
        let driver = &mut self.driver;
        match inspector {
            Some(_) => driver.machine.output.latest_tag = Some(0),
            None => driver.machine.output.begin_counting(),
        }
        let mut built = 0;
        while driver.stage != Stage::Done {
            driver.read_batch();
            built += driver.machine.output.batch.triples.len() as u64;
            if let Some(inspector) = &mut inspector {
                super::inspection::inspect(&driver.machine.output.batch, 0, inspector, &mut driver.faults);
                driver.reader.place(&mut driver.faults);
            }
            report(&mut driver.faults);
        }
        built + self.driver.machine.output.end_counting()
    }

    /// Adds the remaining triples to a document, with the prefixes and the base. Their blank nodes
    /// stay apart from those that are already there.
    ///
    /// # Errors
    /// The first error of the input. The triples before it have been added.
    pub fn read_into(&mut self, document: &mut Document) -> Result<(), ParseError> {
        self.driver.read_into(document)
    }

    /// Reads all, and hashes the triples as they come. Two documents with one digest say the same
    /// things in the same order.
    pub(crate) fn digest(mut self) -> Result<[u64; 2], ParseError> {
        let mut hashers = [Xxh3::new(), Xxh3::new()];
        while self.driver.stage != Stage::Done && self.driver.faults.errors.is_empty() {
            self.driver.read_batch();
            let batch = &self.driver.machine.output.batch;
            for (rows, hasher) in [&batch.triples, &batch.quoted].into_iter().zip(&mut hashers) {
                // A triple term's number depends on where its batch begins.
                let terms = rows.iter().flat_map(|row| batch.read(row));
                terms.filter(|term| !matches!(term, Term::Quoted(_))).for_each(|term| term.hash(hasher));
            }
        }
        self.driver.faults.errors.pop_front().map_or(Ok(hashers.map(|hasher| hasher.digest())), Err)
    }
}

/// The markup of one document, a stretch at a time.
pub(crate) struct Pieces<R>(Driver<R, Tracer>);

/// What a stretch of a document says.
pub(crate) struct Stretch<'a> {
    /// Its triples, and a mark for the node of each element at the top level.
    pub batch: &'a Batch,
    /// That of the whole document so far.
    pub origin: &'a Origin,
    pub is_last: bool,
}

impl<R: Read> Triples<R> {
    /// Lists the markup of a document that is not yet begun. Unless triples are wanted, it gives none.
    pub(crate) fn with_pieces(self, wants_triples: bool) -> Pieces<R> {
        let Driver { reader, machine, faults, stage, served } = self.driver;
        let mut machine = Machine::new(machine.options, Tracer::default());
        if !wants_triples {
            machine.output.begin_counting();
        }
        Pieces(Driver { reader, machine, faults, stage, served })
    }
}

impl<R: Read> Pieces<R> {
    /// Reads on for a short way, and puts the markup of that stretch in the place of `pieces`.
    pub fn read_stretch(&mut self, pieces: &mut Vec<Piece>) -> Result<Stretch<'_>, ParseError> {
        let Self(driver) = self;
        pieces.clear();
        driver.read_batch();
        if let Some(error) = driver.faults.errors.pop_front() {
            return Err(error);
        }
        let Machine { output, details, observer, .. } = &mut driver.machine;
        std::mem::swap(pieces, &mut observer.pieces);
        Ok(Stretch { batch: &output.batch, origin: &details.origin, is_last: driver.stage == Stage::Done })
    }

    pub fn warnings(&self) -> &[Warning] {
        self.0.faults.warnings.as_slice()
    }
}

/// A parser, as a stream sees it.
///
/// It gives a blank node a number, as [`Term::Fresh`], only if it can tell
/// when that node has been mentioned for the last time.
pub(crate) trait Source {
    /// Fills the empty batch, and stops near `wanted` triples if it can. Says whether more may come.
    /// After an error, the batch has the triples before that.
    fn fill(&mut self, batch: &mut Batch, wanted: usize) -> Result<bool, ParseError>;

    /// The numbered blank nodes that a later batch may mention again.
    fn open_nodes(&self) -> Vec<usize>;

    /// What the input has said so far beside its triples.
    fn origin(&self) -> Cow<'_, Origin>;

    /// Frees the memory of all but the first prefixes, as far as they are kept only for the output.
    fn forget_prefixes_past(&mut self, _count: usize) {}
}

impl<R: Read> Source for Triples<R> {
    fn fill(&mut self, batch: &mut Batch, wanted: usize) -> Result<bool, ParseError> {
        self.driver.machine.details.wants_marks = true;
        // What the caller has left of the current batch goes first.
        self.driver.machine.output.batch.triples.drain(..std::mem::take(&mut self.driver.served));
        if self.driver.machine.output.batch.triples.is_empty() && self.driver.faults.errors.is_empty() {
            self.driver.machine.output.wanted = Some(wanted);
            self.driver.read_batch();
            self.driver.machine.output.wanted = None;
        }
        std::mem::swap(batch, &mut self.driver.machine.output.batch);
        self.driver.faults.errors.pop_front().map_or(Ok(self.driver.stage != Stage::Done), Err)
    }

    fn open_nodes(&self) -> Vec<usize> {
        let open = self.driver.machine.open.terms().filter_map(|term| term.fresh_number());
        open.chain(self.driver.machine.output.distributor.terms().filter_map(Term::fresh_number)).collect()
    }

    fn origin(&self) -> Cow<'_, Origin> {
        Cow::Borrowed(&self.driver.machine.details.origin)
    }

    fn forget_prefixes_past(&mut self, count: usize) {
        self.driver.machine.details.forget_prefixes_past(count);
    }
}

impl<R> Triples<R> {
    /// The warnings so far, one for each kind.
    pub fn warnings(&self) -> &[Warning] {
        self.driver.faults.warnings.as_slice()
    }

    /// Whether the latest triple's object is a string whose datatype was spelt out. That is the same
    /// literal as the plain string, but libraries that follow RDF 1.0 tell the two apart.
    pub fn is_typed_string(&self) -> bool {
        let batch = &self.driver.machine.output.batch;
        let latest = self.driver.served.checked_sub(1).and_then(|index| batch.triples.get(index));
        latest.is_some_and(|row| matches!(batch.read(row), [.., Term::Literal(_, Tag::Datatype(XSD_STRING))]))
    }

    /// The prefixes read so far, each with its namespace. The default namespace has the empty one.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.driver
            .machine
            .details
            .origin
            .prefixes
            .iter()
            .map(|(name, namespace)| (name.as_str(), namespace.as_str()))
    }

    /// The base that the document states on or around its outermost RDF element, once that is read.
    pub fn base_iri(&self) -> Option<&str> {
        self.driver.machine.details.origin.base.as_deref()
    }
}

impl<R: Read> Iterator for Triples<R> {
    type Item = Result<Triple, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(|triple| triple.into_owned())
    }
}

impl<R> fmt::Debug for Triples<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Triples").field("stage", &self.driver.stage).finish_non_exhaustive()
    }
}
