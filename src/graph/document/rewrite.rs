//! Changing the terms of a document: copies with other terms, other spellings, and dropping unused ones.

use foldhash::HashMap;

use super::Document;
use crate::graph::distinct::DistinctCounter;
use crate::graph::{Graph, TermId, Triple};
use crate::model::term::{Mark, Tag, Term};

impl Document {
    /// Copies a term from another graph. `convert` makes the copy of each term that is no triple
    /// term, also of those inside one.
    pub(crate) fn import(
        &mut self,
        graph: &Graph,
        term: TermId,
        mut convert: impl FnMut(TermId, &mut Self) -> TermId,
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

    /// Writes all language tags in lower case. Returns how each was first spelt.
    pub(crate) fn fold_language_tags(&mut self) -> HashMap<String, String> {
        let mut spellings = HashMap::default();
        for language in self.interner.languages() {
            spellings.entry(language.to_ascii_lowercase()).or_insert_with(|| language.to_owned());
        }
        if self.interner.languages().any(|language| !spellings.contains_key(language)) {
            self.respell(|term| match term {
                Term::Literal(text, Tag::Language(language, direction))
                    if !spellings.contains_key(language) =>
                {
                    Some(Term::Literal(
                        text.to_owned(),
                        Tag::Language(language.to_ascii_lowercase(), direction),
                    ))
                }
                _ => None,
            });
        }
        spellings
    }

    /// Replaces each IRI for which `respelt` has another.
    pub(crate) fn respell_iris(&mut self, respelt: impl Fn(&str) -> Option<String>) {
        self.respell(|term| match term {
            Term::Iri(iri) => respelt(iri).map(Term::Iri),
            _ => None,
        });
    }

    /// Replaces each IRI or literal for which `respelt` has another.
    pub(crate) fn respell(&mut self, respelt: impl Fn(Term<&str>) -> Option<Term<String>>) {
        if let Some(ids) = self.interner.respell(respelt) {
            self.renumber(&ids);
        }
    }

    /// A reader may quote a triple, and then have to leave out what it stood in. Such a triple term
    /// is no part of the graph, so it must not bear on the order, the labels or the namespaces.
    pub(super) fn drop_unused_triple_terms(&mut self) {
        let asserted = self.triples.iter().flat_map(|triple| triple.terms());
        if let Some(ids) = self.interner.prune(asserted.chain(self.marks.iter().flat_map(Mark::terms))) {
            self.renumber(&ids);
        }
    }

    /// `ids` has the new id of each term.
    fn renumber(&mut self, ids: &[TermId]) {
        for triple in &mut self.triples {
            *triple = triple.map(|term| ids[term.index()]);
        }
        self.marks = self.marks.drain(..).map(|mark| mark.map(|term| ids[term.index()])).collect();
        self.distinct = DistinctCounter::default();
    }
}
