//! The finished graph, and the questions that later stages ask of it.

use std::ops::Range;

use super::terms::Terms;
use super::triple::{TagId, TermId, Triple, TripleId};
use crate::model::Origin;
use crate::model::term::{self, Mark, Tag, Term};
use crate::model::vocab::{daml, rdf};

/// A graph whose term numbers are its canonical order: IRIs by value, then literals by value, then
/// blank nodes by content, then triple terms.
///
/// Isomorphic graphs give equal `Graph`s, so whatever is a function of one is stable.
#[derive(Debug)]
pub(crate) struct Graph {
    pub terms: Terms,
    /// Sorted, and without repeats.
    pub triples: Vec<Triple>,
    /// For each term, where its triples begin; and one more entry for the end.
    pub(super) starts: Vec<u32>,
    pub(super) first_literal: TermId,
    pub(super) first_blank: TermId,
    pub(super) first_quoted: TermId,
    pub vocabulary: Vocabulary,
    pub marks: Vec<Mark<TermId>>,
    pub origin: Origin,
    /// False if the search for the canonical order ran out of its budget.
    pub is_canonical: bool,
}

impl Graph {
    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub fn iri_count(&self) -> usize {
        self.first_literal.index()
    }

    pub fn iris(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        (0..self.first_literal.0).map(TermId)
    }

    pub fn blank_nodes(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        (self.first_blank.0..self.first_quoted.0).map(TermId)
    }

    /// The blank nodes and the triple terms: all terms but the [ground](Self::is_ground) ones.
    pub fn anonymous_terms(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        (self.first_blank.0..self.term_count() as u32).map(TermId)
    }

    /// The terms that can be subjects.
    pub fn nodes(&self) -> impl Iterator<Item = TermId> + use<> {
        self.iris().chain(self.blank_nodes())
    }

    #[inline]
    pub fn is_iri(&self, term: TermId) -> bool {
        term < self.first_literal
    }

    #[inline]
    pub fn is_literal(&self, term: TermId) -> bool {
        (self.first_literal..self.first_blank).contains(&term)
    }

    /// Whether the term is an IRI or a literal, and so means the same in every graph.
    #[inline]
    pub fn is_ground(&self, term: TermId) -> bool {
        term < self.first_blank
    }

    #[inline]
    pub fn is_blank(&self, term: TermId) -> bool {
        (self.first_blank..self.first_quoted).contains(&term)
    }

    #[inline]
    pub fn is_node(&self, term: TermId) -> bool {
        self.is_iri(term) || self.is_blank(term)
    }

    /// Whether the term is a blank node that another window of a stream may have. Its text is its label.
    #[inline]
    pub fn keeps_label(&self, term: TermId) -> bool {
        self.origin.is_window && self.is_blank(term) && !self.text(term).is_empty()
    }

    /// The triple inside a triple term.
    #[inline]
    pub fn quoted(&self, term: TermId) -> Option<Triple> {
        if term >= self.first_quoted { self.terms.quoted(term) } else { None }
    }

    /// A triple, then the triple terms inside it, outermost first.
    pub fn unfold(&self, triple: Triple) -> impl Iterator<Item = Triple> {
        std::iter::successors(Some(triple), |outer| self.quoted(outer.object))
    }

    /// A triple's terms in a row, with its triple terms opened up: `s p o`, or `s p s p o`, and so on.
    pub fn flatten(&self, triple: Triple) -> impl Iterator<Item = TermId> {
        let innermost = self.unfold(triple).last().unwrap_or(triple);
        self.unfold(triple).flat_map(|level| [level.subject, level.predicate]).chain([innermost.object])
    }

    /// An IRI, or a literal's lexical form.
    #[inline]
    pub fn text(&self, term: TermId) -> &str {
        self.terms.text(term)
    }

    /// A literal's tag. Other terms have none.
    #[inline]
    pub fn tag(&self, term: TermId) -> Option<TagId> {
        if self.is_literal(term) { self.terms.tag_of(term) } else { None }
    }

    /// The triples of one subject.
    #[inline]
    pub fn about(&self, subject: TermId) -> Range<TripleId> {
        self.starts[subject.index()] as usize..self.starts[subject.index() + 1] as usize
    }

    /// The triples of one subject and predicate.
    #[inline]
    pub fn values(&self, subject: TermId, predicate: TermId) -> Range<TripleId> {
        let all = self.about(subject);
        let triples = &self.triples[all.clone()];
        let start = triples.partition_point(|triple| triple.predicate < predicate);
        let end = triples.partition_point(|triple| triple.predicate <= predicate);
        all.start + start..all.start + end
    }

    /// The triple of this subject and predicate, if there is exactly one.
    pub fn only_value(&self, subject: TermId, predicate: TermId) -> Option<TripleId> {
        let values = self.values(subject, predicate);
        (values.len() == 1).then_some(values.start)
    }

    /// Whether no other triple has this one's subject and predicate.
    #[inline]
    pub fn is_only_value(&self, id: TripleId) -> bool {
        let key = |id: TripleId| self.triples.get(id).map(|triple| (triple.subject, triple.predicate));
        key(id) != key(id + 1) && key(id) != key(id.wrapping_sub(1))
    }

    pub fn find(&self, triple: Triple) -> Option<TripleId> {
        let all = self.about(triple.subject);
        self.triples[all.clone()].binary_search(&triple).ok().map(|index| all.start + index)
    }

    /// The IRIs among a node's types.
    pub fn types(&self, node: TermId) -> impl Iterator<Item = TermId> {
        let types = self.triples[self.values(node, self.vocabulary.type_)].iter();
        types.map(|triple| triple.object).filter(|&class| self.is_iri(class))
    }

    /// For each term, whether it is the object of a triple.
    pub fn objects(&self) -> Vec<bool> {
        let mut is_object = vec![false; self.term_count()];
        for triple in &self.triples {
            is_object[triple.object.index()] = true;
        }
        is_object
    }

    /// The predicates and the types, each once.
    pub fn names(&self) -> impl Iterator<Item = TermId> {
        let mut is_name = vec![false; self.iri_count()];
        for triple in &self.triples {
            is_name[triple.predicate.index()] = true;
            if triple.predicate == self.vocabulary.type_ && self.is_iri(triple.object) {
                is_name[triple.object.index()] = true;
            }
        }
        self.iris().filter(move |iri| is_name[iri.index()])
    }

    /// The datatypes that the literals name.
    pub fn datatypes(&self) -> impl Iterator<Item = &str> {
        self.terms
            .tags
            .iter()
            .filter_map(|tag| if let Tag::Datatype(iri) = tag { Some(iri.as_str()) } else { None })
    }

    /// A term for another document. Labels are not unique among merged inputs, so a blank node
    /// goes by its number.
    pub fn copyable(&self, term: TermId) -> Term<&str> {
        let goes_by_number = self.is_blank(term) && !self.keeps_label(term);
        if goes_by_number { Term::Fresh(term.index()) } else { self.terms.get(term) }
    }

    /// The triple for `oxrdf`. It is `None` only for what needs the feature `rdf-12` without it.
    pub fn export(&self, triple: Triple, label: impl Fn(TermId) -> String) -> Option<oxrdf::Triple> {
        let mut ids = Vec::with_capacity(3);
        ids.extend(self.flatten(triple));
        let labels: Vec<Option<String>> =
            ids.iter().map(|&id| self.is_blank(id).then(|| label(id))).collect();
        let mut terms = Vec::with_capacity(ids.len());
        for (&id, label) in ids.iter().zip(&labels) {
            terms.push(match label {
                Some(label) => Term::Labelled(label.as_str()),
                None => self.terms.get(id),
            });
        }
        term::owned_triple(&terms)
    }
}

macro_rules! vocabulary {
    ($($field:ident = $iri:expr),* $(,)?) => {
        /// The terms that the grammar mentions. Every graph has them, used or not.
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Vocabulary {
            $(pub $field: TermId),*
        }

        impl Vocabulary {
            pub(super) fn new(mut id: impl FnMut(&str) -> TermId) -> Self {
                Self { $($field: id($iri)),* }
            }

            pub(super) fn map(self, id: impl Fn(TermId) -> TermId) -> Self {
                Self { $($field: id(self.$field)),* }
            }
        }
    };
}

vocabulary! {
    description = rdf::DESCRIPTION, li = rdf::LI, type_ = rdf::TYPE, bag = rdf::BAG,
    first = rdf::FIRST, rest = rdf::REST, nil = rdf::NIL,
    statement = rdf::STATEMENT, subject = rdf::SUBJECT, predicate = rdf::PREDICATE, object = rdf::OBJECT,
    reifies = rdf::REIFIES, value = rdf::VALUE,
    daml_first = daml::FIRST, daml_rest = daml::REST,
    daml_nil = daml::NIL, daml_list = daml::LIST,
}
