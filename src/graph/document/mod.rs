//! A graph while it is being collected.

mod rewrite;

use std::fmt;

use foldhash::HashSet;

use super::distinct::DistinctCounter;
use super::interner::Interner;
use super::labels::Labels;
use super::order;
use super::sorted::Graph;
use super::sorted::Vocabulary;
use super::triple::{TermId, Triple};
use crate::diagnostics::{Obstacle, OptionError, WriteError, checked_base, checked_prefix};
use crate::model::Origin;
use crate::model::term::{self, AsTriple, Batch, Mark, Tag, Term};
use crate::util::threads;

/// The most terms, and the most edges, that ordering can number. It has other uses for a few numbers
/// above the last id.
const MAX_SIZE: usize = u32::MAX as usize - 256;

/// A graph, with what its sources said beside their triples: prefixes, a base, and which nodes
/// they introduced with `rdf:ID`.
///
/// Use it to merge several inputs, or to carry an input's prefixes over to the output. It holds
/// each distinct term once, and 12 bytes for each triple.
///
/// There are two ways to add triples, which differ in what a blank node's label means:
///
/// - [`add_graph`](Self::add_graph) and a parser's `read_into` each add a whole graph. Its blank nodes
///   are its own, whatever their labels.
/// - [`extend`](Self::extend) and [`collect`](Self::from_iter) add triples as to an [`oxrdf::Graph`].
///   One label is one node, over all such calls.
///
/// ```
/// use rdf_unparse::{Document, Parser, Unparser};
///
/// let xml = r#"<shop:Book xmlns:shop="http://example.org/ns#" shop:edition="second"/>"#;
/// let mut document = Document::new();
/// Parser::new().for_slice(xml).read_into(&mut document)?;
///
/// let mut output = Vec::new();
/// Unparser::new().write_document(document, &mut output)?;
/// assert!(String::from_utf8(output)?.contains(r#"<shop:Book shop:edition="second"/>"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Document {
    interner: Interner,
    /// As they came, with their repeats.
    triples: Vec<Triple>,
    distinct: DistinctCounter,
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

    /// Lets other threads share the work on this document, from reading to writing. It never changes
    /// the result. They are those of rayon's current pool, and by default none is used.
    #[must_use]
    pub fn with_threads(mut self, enabled: bool) -> Self {
        self.has_threads = enabled;
        self
    }

    /// Merges a graph into the document. Its blank nodes stay apart from those already there,
    /// even where their labels are the same. To add one graph in several parts, use
    /// [`extend`](Self::extend).
    ///
    /// ```
    /// use rdf_unparse::Document;
    /// use rdf_unparse::oxrdf::{BlankNode, Triple, vocab::{rdf, rdfs}};
    ///
    /// let graph = [Triple::new(BlankNode::new("x")?, rdf::TYPE, rdfs::CLASS)];
    /// let mut document = Document::new();
    /// document.add_graph(&graph);
    /// document.add_graph(&graph);
    /// assert_eq!(document.len(), 2, "each graph has a class of its own");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_graph(&mut self, triples: impl IntoIterator<Item: AsTriple>) {
        self.interner.begin_input();
        self.add_triples(triples.into_iter());
    }

    /// The number of distinct triples. One that was added twice counts once.
    ///
    /// A document does not look for repeats while it is collected. The first call does, and from then
    /// on the document keeps a table of 15 to 30 bytes for each distinct triple, so that a later call
    /// has only the new triples to look at.
    ///
    /// ```
    /// use rdf_unparse::Document;
    /// use rdf_unparse::oxrdf::{TripleRef, vocab::{rdf, rdfs}};
    ///
    /// let class = TripleRef::new(rdfs::CLASS, rdf::TYPE, rdfs::CLASS);
    /// let property = TripleRef::new(rdfs::LABEL, rdf::TYPE, rdf::PROPERTY);
    /// let document = Document::from_iter([class, property, class]);
    /// assert_eq!(document.len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.distinct.count(&self.triples)
    }

    /// Whether the document has no triples. It may still have prefixes and a base. Unlike
    /// [`len`](Self::len), this costs nothing.
    ///
    /// ```
    /// use rdf_unparse::Document;
    /// use rdf_unparse::oxrdf::{TripleRef, vocab::{rdf, rdfs}};
    ///
    /// let mut document = Document::new();
    /// document.add_prefix("shop", "http://example.org/ns#")?;
    /// assert!(document.is_empty());
    /// document.extend([TripleRef::new(rdfs::CLASS, rdf::TYPE, rdfs::CLASS)]);
    /// assert!(!document.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_empty(&self) -> bool {
        self.triples.is_empty()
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

    /// Says that the string of this triple has its datatype `xsd:string` spelt out in RDF/XML, unless the
    /// profile allows no datatypes. That is the same literal, but libraries that follow RDF 1.0 tell
    /// the two apart. A blank node's label means what it does in [`extend`](Self::extend).
    pub fn mark_typed_string(&mut self, triple: impl AsTriple) {
        let mut batch = Batch::default();
        if batch.push_triple(triple.as_triple())
            && let terms @ [.., Term::Literal(_, Tag::Plain)] = batch.read(&batch.triples[0])
        {
            self.interner.resume_loose_triples();
            let triple = terms.map(|term| self.intern(term));
            self.marks.push(Mark::TypedString(triple));
        }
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

    /// The triples in the order in which they were added, without repeats. The document stays as it is.
    ///
    /// Each blank node has a label of its own, `b` and a number. [`into_triples`](Self::into_triples) gives
    /// labels that depend on the graph alone. Without the feature `rdf-12`, what needs it is left out.
    ///
    /// ```
    /// use rdf_unparse::{Document, Parser};
    ///
    /// let xml = r#"<shop:Book xmlns:shop="http://example.org/ns#" shop:edition="second"/>"#;
    /// let mut document = Document::new();
    /// Parser::new().for_slice(xml).read_into(&mut document)?;
    ///
    /// assert_eq!(document.iter().filter(|triple| triple.object.is_literal()).count(), 1);
    /// assert!(rdf_unparse::diff(document.iter(), document.clone().into_triples()?)?.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn iter(&self) -> impl Iterator<Item = oxrdf::Triple> {
        let mut seen = HashSet::default();
        self.triples.iter().filter(move |&&triple| seen.insert(triple)).filter_map(|&triple| {
            let levels: Vec<Triple> =
                std::iter::successors(Some(triple), |outer| self.interner.quoted(outer.object)).collect();
            let ids = levels
                .iter()
                .flat_map(|level| [level.subject, level.predicate])
                .chain([levels.last()?.object]);
            let labels: Vec<(TermId, String)> = ids.map(|id| (id, format!("b{}", id.0))).collect();
            let terms = labels
                .iter()
                .map(|(id, label)| self.interner.ground_term(*id).unwrap_or(Term::Labelled(label)));
            term::owned_triple(&terms.collect::<Vec<_>>())
        })
    }

    /// How many triples have been added, repeats and all.
    #[cfg(feature = "_api")]
    pub(crate) fn stated_count(&self) -> usize {
        self.triples.len()
    }

    /// Adds one input. `fill` is given an empty batch until it says that there is no more.
    pub(crate) fn add_batches(&mut self, fill: impl FnMut(&mut Batch) -> bool) {
        self.interner.begin_input();
        self.take_batches(fill);
    }

    /// Begins an input that comes in parts, through [`Self::add_batch`].
    #[cfg(feature = "turtle")]
    pub(crate) fn begin_input(&mut self) {
        self.interner.begin_input();
    }

    pub(crate) fn add_triples(&mut self, mut triples: impl Iterator<Item: AsTriple>) {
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

    pub(crate) fn add_batch(&mut self, batch: &mut Batch) {
        if batch.has_own_nodes {
            self.interner.forget_unlabelled();
        }
        let mut quoted = Vec::with_capacity(batch.quoted.len());
        for row in &batch.quoted {
            let triple = batch.read(row).map(|term| self.interner.intern(term, &quoted));
            quoted.push(self.interner.quote(triple.into()));
        }

        // A run of triples with one subject needs one look-up for it.
        let runs = || batch.triples.chunk_by(|a, b| a[0] == b[0]);
        let mut terms = Vec::with_capacity(3 * batch.triples.len());
        for run in runs() {
            terms.push(&run[0][0]);
            terms.extend(run.iter().flat_map(|[_, predicate, object]| [predicate, object]));
        }
        let ids = self.interner.intern_all(terms.into_iter().map(|term| term.of(&batch.text)), &quoted);
        let mut start = 0;
        for run in runs() {
            let subject = ids[start];
            let pairs = ids[start + 1..].chunks_exact(2).take(run.len());
            self.triples.extend(pairs.map(|pair| Triple { subject, predicate: pair[0], object: pair[1] }));
            start += 1 + 2 * run.len();
        }
        for mark in batch.marks.drain(..) {
            self.marks.push(mark.map(|term| self.interner.intern(term.of(&batch.text), &quoted)));
        }
    }

    /// Interns any term but a triple term.
    pub(crate) fn intern(&mut self, term: Term<&str>) -> TermId {
        self.interner.intern(term, &[])
    }

    pub(crate) fn push(&mut self, triple: Triple) {
        self.triples.push(triple);
    }

    /// Puts the document into canonical order.
    pub(crate) fn into_graph(mut self) -> Result<Graph, WriteError> {
        self.drop_unused_triple_terms();
        self.into_graph_with(&mut [])
    }

    /// The graph, and its triples as they came, repeats and all.
    pub(crate) fn into_graph_and_triples(mut self) -> Result<(Graph, Vec<Triple>), WriteError> {
        self.drop_unused_triple_terms();
        let mut triples = self.triples.clone();
        Ok((self.into_graph_with(&mut triples)?, triples))
    }

    /// `kept` are triples of the document, which get the graph's ids.
    fn into_graph_with(mut self, kept: &mut [Triple]) -> Result<Graph, WriteError> {
        // Ordering needs the memory.
        self.distinct = DistinctCounter::default();
        if let Some(triple) = self.unsupported {
            return Err(WriteError::Unwritable {
                triple,
                oxrdf_triple: None,
                obstacle: Obstacle::TripleTerm,
            });
        }
        if let Some(setting) = &self.origin.setting {
            self.interner.intern_tag(Tag::Language(&setting.language, None));
        }
        let vocabulary = Vocabulary::new(|iri| self.intern(Term::Iri(iri)));
        let terms = self.interner.finish().ok_or(WriteError::TooLarge)?;
        let edge_count = self.triples.len() + 3 * terms.quoted_triples().len();
        if terms.len() > MAX_SIZE || edge_count > MAX_SIZE {
            return Err(WriteError::TooLarge);
        }
        Ok(order::canonical(terms, self.triples, kept, vocabulary, self.marks, self.origin, self.has_threads))
    }
}

impl<T: AsTriple> Extend<T> for Document {
    /// Adds triples. A blank node's label means the same node in every call, so it makes no difference
    /// how the triples are divided among calls. These nodes stay apart from those of
    /// [`add_graph`](Document::add_graph) and of a parser's `read_into`.
    ///
    /// ```
    /// use rdf_unparse::{Document, Unparser};
    /// use rdf_unparse::oxrdf::{BlankNode, Literal, Triple, vocab::{rdf, rdfs}};
    ///
    /// let node = BlankNode::new("x")?;
    /// let mut document = Document::new();
    /// document.extend([Triple::new(node.clone(), rdf::TYPE, rdfs::CLASS)]);
    /// document.extend([Triple::new(node, rdfs::LABEL, Literal::from("Book"))]);
    ///
    /// let mut output = Vec::new();
    /// Unparser::new().write_document(document, &mut output)?;
    /// assert!(String::from_utf8(output)?.contains("<rdfs:Class>\n    <rdfs:label>Book</rdfs:label>"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn extend<I: IntoIterator<Item = T>>(&mut self, triples: I) {
        self.interner.resume_loose_triples();
        self.add_triples(triples.into_iter());
    }
}

impl<T: AsTriple> FromIterator<T> for Document {
    /// A new document, [extended](Document::extend) by these triples.
    ///
    /// ```
    /// use rdf_unparse::{Document, Parser};
    ///
    /// let xml = r#"<shop:Book xmlns:shop="http://example.org/ns#" shop:title="River Atlas"/>"#;
    /// let document: Document = Parser::new().for_slice(xml).collect::<Result<_, _>>()?;
    /// assert_eq!(document.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn from_iter<I: IntoIterator<Item = T>>(triples: I) -> Self {
        let mut document = Self::new();
        document.extend(triples);
        document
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

#[cfg(test)]
mod tests {
    use std::panic::{RefUnwindSafe, UnwindSafe};

    use oxrdf::vocab::{rdf, xsd};
    use oxrdf::{BlankNode, Literal};
    use proptest::prelude::*;

    use super::*;

    fn value(label: &str, value: impl Into<oxrdf::Term>) -> oxrdf::Triple {
        oxrdf::Triple::new(BlankNode::new_unchecked(label), rdf::VALUE, value)
    }

    #[test]
    fn extending_keeps_its_labels_while_other_graphs_come_between() {
        let triple = value("x", Literal::from("a"));
        let mut document = Document::from_iter([&triple]);
        for graphs in 1..=3 {
            document.add_graph([&triple]);
            document.extend([&triple]);
            assert_eq!(document.len(), 1 + graphs);
        }
        assert_eq!(document.into_triples().unwrap().count(), 4);
    }

    /// One of so few triples that many come twice, some of them in two spellings.
    fn common_triple() -> impl Strategy<Value = oxrdf::Triple> {
        (0..8, 0..4, 0..8).prop_map(|(subject, kind, object)| {
            let text = format!("n{object}");
            let object: oxrdf::Term = match kind {
                0 => BlankNode::new_unchecked(text).into(),
                1 => Literal::from(text).into(),
                2 => Literal::new_typed_literal(text, xsd::STRING).into(),
                _ => Literal::new_language_tagged_literal_unchecked(text, "en").into(),
            };
            value(&format!("n{subject}"), object)
        })
    }

    proptest! {
        #![proptest_config(crate::util::seeded(10))]

        #[test]
        fn a_document_grows_as_an_oxrdf_graph_does(triples in prop::collection::vec(common_triple(), 0..500)) {
            let mut graph = oxrdf::Graph::new();
            let mut document = Document::new();
            for triple in triples {
                graph.insert(&triple);
                document.extend([triple]);
                assert_eq!(document.len(), graph.len());
            }
            assert_eq!(document.clone().len(), graph.len());
            assert_eq!(document.iter().count(), graph.len());
            assert!(crate::diff(document.iter(), &graph).unwrap().is_empty());
            assert!(document.into_triples().unwrap().eq(Document::from_iter(&graph).into_triples().unwrap()));
        }
    }

    #[test]
    fn writing_a_container_spells_few_of_its_predicates() {
        let member = |number| oxrdf::NamedNode::new_unchecked(crate::model::vocab::rdf::member(number));
        let triples = (1..=20_000).map(|number| oxrdf::Triple::new(rdf::NIL, member(number), rdf::NIL));
        let document = Document::from_iter(triples);
        for name in ["default", "compact", "owl"] {
            let unparser = crate::Unparser::new().with_profile(crate::Profile::named(name).unwrap());
            let unparser = unparser.with_base_iri("http://example.org/").unwrap();
            let count = |run: crate::unparser::Run<'_>| {
                Ok(run.analysis.context.graph.terms.arena.members.spelt_count())
            };
            let spelt: Result<_, WriteError> = crate::unparser::run(
                &unparser,
                document.clone().into_graph().unwrap(),
                crate::unparser::Purpose::Write,
                count,
            );
            assert!(spelt.unwrap() < 1000, "{name}");
        }
    }

    #[test]
    fn threads_can_count_one_document_together() {
        fn shared(document: Document) -> impl Send + Sync + UnwindSafe + RefUnwindSafe + AsRef<Document> {
            Box::new(document)
        }
        let document = shared((0..1000).map(|number| value("x", Literal::from(number % 300))).collect());
        std::thread::scope(|scope| {
            for _ in 0..2 {
                scope.spawn(|| assert_eq!(document.as_ref().len(), 300));
            }
        });
    }
}
