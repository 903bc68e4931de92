//! The graph: interned terms, and triples sorted by subject, all in canonical order.

mod document;
mod labels;
mod order;
mod sets;
mod short;
mod terms;

use std::ops::Range;

pub use document::Document;
pub(crate) use labels::Labels;
pub(crate) use order::mix;
pub(crate) use sets::Sets;
pub(crate) use short::Shortener;
pub(crate) use terms::{TagId, TermId, Terms};

use crate::model::Origin;
use crate::model::term::{Mark, Term};
use crate::model::vocab::rdf;

pub(crate) type TripleId = usize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Triple {
    pub subject: TermId,
    pub predicate: TermId,
    pub object: TermId,
}

impl From<[TermId; 3]> for Triple {
    fn from([subject, predicate, object]: [TermId; 3]) -> Self {
        Self { subject, predicate, object }
    }
}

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
    starts: Vec<u32>,
    first_literal: TermId,
    first_blank: TermId,
    first_quoted: TermId,
    pub vocabulary: Vocabulary,
    pub marks: Vec<Mark<TermId>>,
    pub origin: Origin,
    /// False if the search for the canonical order ran out of its budget.
    pub is_canonical: bool,
}

macro_rules! vocabulary {
    ($($field:ident = $iri:expr),* $(,)?) => {
        /// The terms that the grammar mentions. Every graph has them, used or not.
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Vocabulary {
            $(pub $field: TermId),*
        }

        impl Vocabulary {
            fn new(mut id: impl FnMut(&str) -> TermId) -> Self {
                Self { $($field: id($iri)),* }
            }

            fn map(self, id: impl Fn(TermId) -> TermId) -> Self {
                Self { $($field: id(self.$field)),* }
            }
        }
    };
}

vocabulary! {
    description = rdf::DESCRIPTION, li = rdf::LI, type_ = rdf::TYPE, bag = rdf::BAG,
    first = rdf::FIRST, rest = rdf::REST, nil = rdf::NIL,
    statement = rdf::STATEMENT, subject = rdf::SUBJECT, predicate = rdf::PREDICATE, object = rdf::OBJECT,
    reifies = rdf::REIFIES,
    daml_first = crate::model::vocab::daml::FIRST, daml_rest = crate::model::vocab::daml::REST,
    daml_nil = crate::model::vocab::daml::NIL, daml_list = crate::model::vocab::daml::LIST,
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

    #[inline]
    pub fn is_blank(&self, term: TermId) -> bool {
        (self.first_blank..self.first_quoted).contains(&term)
    }

    #[inline]
    pub fn is_node(&self, term: TermId) -> bool {
        self.is_iri(term) || self.is_blank(term)
    }

    /// The triple inside a triple term.
    #[inline]
    pub fn quoted(&self, term: TermId) -> Option<Triple> {
        (term >= self.first_quoted).then(|| self.terms.quoted(term))?
    }

    /// A triple, then the triple terms inside it, outermost first.
    pub fn unfold(&self, triple: Triple) -> impl Iterator<Item = Triple> {
        std::iter::successors(Some(triple), |outer| self.quoted(outer.object))
    }

    /// An IRI, or a literal's lexical form.
    #[inline]
    pub fn text(&self, term: TermId) -> &str {
        self.terms.text(term)
    }

    /// A literal's tag. Other terms have none.
    #[inline]
    pub fn tag(&self, term: TermId) -> Option<TagId> {
        self.is_literal(term).then(|| self.terms.tag_of(term))?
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
        let before = triples.partition_point(|triple| triple.predicate < predicate);
        all.start + before..all.start + triples.partition_point(|triple| triple.predicate <= predicate)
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

    /// A term for another document. Labels are not unique among merged inputs, so a blank node
    /// goes by its number.
    pub fn copyable(&self, term: TermId) -> Term<&str> {
        if self.is_blank(term) { Term::Fresh(term.index()) } else { self.terms.get(term) }
    }

    /// The triple for `oxrdf`. It is `None` only for what needs the feature `rdf-12` without it.
    pub fn export(&self, triple: Triple, label: impl Fn(TermId) -> String) -> Option<oxrdf::Triple> {
        let mut ids = Vec::with_capacity(3);
        for inner in self.unfold(triple) {
            ids.pop();
            ids.extend([inner.subject, inner.predicate, inner.object]);
        }
        let labels: Vec<String> =
            ids.iter().map(|&id| if self.is_blank(id) { label(id) } else { String::new() }).collect();
        let term = |(&id, label)| {
            if self.is_blank(id) { Term::Labelled(String::as_str(label)) } else { self.terms.get(id) }
        };
        crate::model::term::owned_triple(&ids.iter().zip(&labels).map(term).collect::<Vec<_>>())
    }
}
