//! A graph while it is being collected.

use std::fmt;

use super::interner::Interner;
use super::labels::Labels;
use super::order;
use super::sorted::Graph;
use super::triple::{TermId, Triple};
use super::vocabulary::Vocabulary;
use crate::diagnostics::{Obstacle, OptionError, WriteError, checked_base, checked_prefix};
use crate::model::Origin;
use crate::model::term::{AsTriple, Batch, Mark, Tag, Term};
use crate::util::{Span, threads};

/// The most terms, and the most edges, that ordering can number. It has other uses for a few numbers
/// above the last id.
const MAX_SIZE: usize = u32::MAX as usize - 256;

/// A graph, with what its sources said beside their triples: prefixes, a base, and which nodes
/// they introduced with `rdf:ID`.
///
/// Use it to merge several inputs, or to carry an input's prefixes over to the output. It holds
/// each distinct term once, and 12 bytes for each triple.
///
/// ```
/// use rdf_unparse::{Document, Parser, Unparser};
///
/// let xml = r#"<shop:Book xmlns:shop="http://example.org/ns#" shop:title="River Atlas"/>"#;
/// let mut document = Document::new();
/// Parser::new().for_slice(xml).read_into(&mut document)?;
///
/// let mut output = Vec::new();
/// Unparser::new().write_document(document, &mut output)?;
/// assert!(String::from_utf8(output)?.contains(r#"<shop:Book shop:title="River Atlas"/>"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Document {
    interner: Interner,
    triples: Vec<Triple>,
    pub(crate) marks: Vec<Mark<TermId>>,
    pub(crate) origin: Origin,
    pub(crate) has_threads: bool,
    /// Whether a triple came that needs the feature `rdf-12`, and which.
    unsupported: Option<String>,
}

impl Document {
    /// An empty document.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets a second thread share the work on this document, from reading to writing. It never
    /// changes the result. By default there is none.
    #[must_use]
    pub fn with_threads(mut self, enabled: bool) -> Self {
        self.has_threads = enabled;
        self
    }

    /// Merges a graph into the document. Its blank nodes stay apart from those already there,
    /// even where their labels are the same.
    pub fn add_graph(&mut self, triples: impl IntoIterator<Item: AsTriple>) {
        self.interner.begin_input();
        self.add_triples(triples.into_iter());
    }

    /// Offers a prefix for the output; the empty name is the default namespace. Of two for one
    /// name or namespace, the earlier wins.
    ///
    /// # Errors
    /// If XML does not allow the name, or the namespace is not an absolute IRI.
    pub fn add_prefix(
        &mut self,
        name: impl Into<String>,
        namespace: impl Into<String>,
    ) -> Result<(), OptionError> {
        self.origin.prefixes.push(checked_prefix(name.into(), namespace.into())?);
        Ok(())
    }

    /// States the document's own base. It wins over that of an [`Unparser`](crate::Unparser).
    ///
    /// # Errors
    /// If it is not an absolute IRI.
    pub fn set_base_iri(&mut self, base_iri: impl Into<String>) -> Result<(), OptionError> {
        self.origin.base = Some(checked_base(base_iri.into())?);
        Ok(())
    }

    /// The base that a source stated, or that was set.
    pub fn base_iri(&self) -> Option<&str> {
        self.origin.base.as_deref()
    }

    /// The prefixes on offer, each with its namespace, earlier ones first.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.origin.prefixes.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()))
    }

    /// Says that this document defines the resource, as `rdf:ID` in an input does. A profile that
    /// keeps that choice, such as `cim`, then writes `rdf:ID` for just the defined resources.
    pub fn mark_defined(&mut self, resource: oxrdf::NamedNodeRef<'_>) {
        let node = self.intern(Term::Iri(resource.as_str()));
        self.marks.push(Mark::Defined(node));
    }

    /// The triples in canonical order, without repeats, and with blank node labels that come from
    /// the nodes' content. Isomorphic graphs give equal sequences.
    ///
    /// # Errors
    /// If the graph is [too large](WriteError::TooLarge), or needs the feature `rdf-12` without it.
    pub fn into_triples(self) -> Result<impl Iterator<Item = oxrdf::Triple>, WriteError> {
        let graph = self.into_graph()?;
        let labels = Labels::new(&graph, graph.blank_nodes().collect());
        let ids = 0..graph.triples.len();
        Ok(ids.filter_map(move |id| graph.export(graph.triples[id], |node| labels.get(node))))
    }

    /// Adds one input. `fill` is given an empty batch until it says that there is no more.
    pub(crate) fn add_batches(&mut self, fill: impl FnMut(&mut Batch) -> bool) {
        self.interner.begin_input();
        self.take_batches(fill);
    }

    fn add_triples(&mut self, mut triples: impl Iterator<Item: AsTriple>) {
        let mut unsupported = None;
        self.take_batches(|batch| {
            for triple in triples.by_ref() {
                let is_supported = batch.push_triple(triple.as_triple());
                if !is_supported && unsupported.is_none() {
                    unsupported = Some(triple.as_triple().to_string());
                }
                if batch.is_full() {
                    return true;
                }
            }
            false
        });
        self.unsupported = self.unsupported.take().or(unsupported);
    }

    fn take_batches(&mut self, fill: impl FnMut(&mut Batch) -> bool) {
        threads::pipe(self.has_threads, fill, |batch: &mut Batch| {
            self.add_batch(batch);
            batch.clear();
        });
    }

    fn add_batch(&mut self, batch: &mut Batch) {
        let mut quoted = Vec::with_capacity(batch.quoted.len());
        for row in &batch.quoted {
            let triple = batch.read(row).map(|term| self.interner.intern(term, &quoted));
            quoted.push(self.interner.quote(triple.into()));
        }

        let mut intern = |term: &Term<Span>| self.interner.intern(term.of(&batch.text), &quoted);
        // A run of triples with one subject needs one look-up for it.
        let mut previous = None;
        for [subject, predicate, object] in &batch.triples {
            let subject_id = match previous {
                Some((term, id)) if term == subject => id,
                _ => intern(subject),
            };
            previous = Some((subject, subject_id));
            self.triples.push(Triple {
                subject: subject_id,
                predicate: intern(predicate),
                object: intern(object),
            });
        }
        for mark in batch.marks.drain(..) {
            self.marks.push(mark.map(|term| intern(&term)));
        }
    }

    /// Interns any term but a triple term.
    pub(crate) fn intern(&mut self, term: Term<&str>) -> TermId {
        self.interner.intern(term, &[])
    }

    /// Copies a term from another graph. `convert` makes the copy of each term that is no triple
    /// term, also of those inside one.
    pub(crate) fn import(
        &mut self,
        graph: &Graph,
        term: TermId,
        convert: &impl Fn(TermId, &mut Self) -> TermId,
    ) -> TermId {
        let Some(outermost) = graph.quoted(term) else { return convert(term, self) };
        // Triple terms nest in the object only, so they are rebuilt from the innermost one out.
        let levels: Vec<Triple> = graph.unfold(outermost).collect();
        let innermost = levels.last().unwrap_or(&outermost);
        let mut object = convert(innermost.object, self);
        for level in levels.iter().rev() {
            let subject = convert(level.subject, self);
            let predicate = convert(level.predicate, self);
            object = self.interner.quote(Triple { subject, predicate, object });
        }
        object
    }

    /// The triples of a graph, with each term as `convert` makes it.
    pub(crate) fn copy_of(graph: &Graph, convert: impl Fn(TermId, &mut Self) -> TermId) -> Self {
        let mut document = Self { origin: graph.origin.clone(), ..Self::default() };
        for triple in &graph.triples {
            let copy = triple.map(|term| document.import(graph, term, &convert));
            document.push(copy);
        }
        document
    }

    pub(crate) fn push(&mut self, triple: Triple) {
        self.triples.push(triple);
    }

    /// Puts the document into canonical order.
    pub(crate) fn into_graph(mut self) -> Result<Graph, WriteError> {
        if let Some(triple) = self.unsupported {
            return Err(WriteError::Unwritable { triple, obstacle: Obstacle::TripleTerm });
        }
        for setting in &self.origin.settings {
            self.interner.intern_tag(Tag::Language(&setting.language, None));
        }
        let vocabulary = Vocabulary::new(|iri| self.intern(Term::Iri(iri)));
        let terms = self.interner.finish().ok_or(WriteError::TooLarge)?;
        let edge_count = self.triples.len() + 3 * terms.quoted_triples().len();
        if terms.len() > MAX_SIZE || edge_count > MAX_SIZE {
            return Err(WriteError::TooLarge);
        }
        Ok(order::canonical(terms, self.triples, vocabulary, self.marks, self.origin, self.has_threads))
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("triples", &self.triples.len())
            .field("base", &self.origin.base)
            .finish_non_exhaustive()
    }
}
