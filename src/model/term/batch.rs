//! A run of triples in one reusable buffer: what a reader hands on, to this thread or another.

use super::mark::Mark;
use super::value::Term;
use crate::util::Span;

/// A subject, a predicate and an object, with their text in a batch.
pub(crate) type Row = [Term<Span>; 3];

#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub text: String,
    pub triples: Vec<Row>,
    /// The triple terms, inner ones first.
    pub quoted: Vec<Row>,
    pub marks: Vec<Mark<Term<Span>>>,
    /// For each triple, where it stands in the input, if the parser was asked for that.
    pub offsets: Vec<u64>,
    /// Whether its unlabelled blank nodes are numbered apart from those of all other batches.
    pub has_own_nodes: bool,
}

impl Batch {
    /// Small enough to stay in the processor's cache.
    const TRIPLES: usize = 1024;
    const BYTES: usize = 256 << 10;

    #[inline]
    pub fn is_full(&self) -> bool {
        self.triples.len() >= Self::TRIPLES || self.text.len() >= Self::BYTES
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.triples.clear();
        self.quoted.clear();
        self.marks.clear();
        self.offsets.clear();
        self.has_own_nodes = false;
    }

    #[inline]
    pub fn store(&mut self, term: Term<&str>) -> Term<Span> {
        term.map(|text| Span::push(&mut self.text, text))
    }

    /// Adds a triple. A run of one subject shares its text, so that the next stage sees the
    /// repeat without comparing strings.
    #[inline]
    pub fn push(&mut self, [subject, predicate, object]: [Term<&str>; 3]) {
        let subject = match self.triples.last() {
            Some(&[last, ..]) if last.of(&self.text) == subject => last,
            _ => self.store(subject),
        };
        let row = [subject, self.store(predicate), self.store(object)];
        self.triples.push(row);
    }

    /// Adds a triple term.
    pub fn quote(&mut self, triple: [Term<&str>; 3]) -> Term<&'static str> {
        let row = triple.map(|term| self.store(term));
        self.quoted.push(row);
        Term::Quoted(self.quoted.len() - 1)
    }

    pub fn mark(&mut self, mark: Mark<Term<&str>>) {
        let mark = mark.map(|term| self.store(term));
        self.marks.push(mark);
    }

    #[inline]
    pub fn read(&self, [subject, predicate, object]: &Row) -> [Term<&str>; 3] {
        [subject.of(&self.text), predicate.of(&self.text), object.of(&self.text)]
    }
}
