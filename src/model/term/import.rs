//! From `oxrdf`'s triples to ours.

use oxrdf::{LiteralRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};

use super::batch::Batch;
use super::rdf12;
use super::value::{Tag, Term};
use crate::model::vocab;

/// A triple, owned or borrowed: the items of a slice, an iterator or an [`oxrdf::Graph`].
///
/// This trait is sealed.
pub trait AsTriple: sealed::Sealed {
    /// Borrows the triple.
    fn as_triple(&self) -> TripleRef<'_>;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for oxrdf::Triple {}
    impl Sealed for oxrdf::TripleRef<'_> {}
    impl<T: Sealed> Sealed for &T {}
}

impl AsTriple for Triple {
    fn as_triple(&self) -> TripleRef<'_> {
        self.as_ref()
    }
}

impl AsTriple for TripleRef<'_> {
    fn as_triple(&self) -> TripleRef<'_> {
        *self
    }
}

impl<T: AsTriple> AsTriple for &T {
    fn as_triple(&self) -> TripleRef<'_> {
        (**self).as_triple()
    }
}

impl Batch {
    /// Adds a triple. Returns false, with nothing added, if it needs the feature `rdf-12` without it.
    #[must_use]
    pub fn push_triple(&mut self, triple: TripleRef<'_>) -> bool {
        // Triple terms nest in the object only, so a loop unwinds them.
        let mut enclosing = Vec::new();
        let mut current = triple;
        while let Some(inner) = rdf12::quoted_triple(current.object) {
            enclosing.push(current);
            current = inner;
        }
        let Some(mut object) = simple_term(current.object) else { return false };
        while let Some(outer) = enclosing.pop() {
            object = self.quote(with_object(current, object));
            current = outer;
        }
        self.push(with_object(current, object));
        true
    }
}

fn with_object<'a>(triple: TripleRef<'a>, object: Term<&'a str>) -> [Term<&'a str>; 3] {
    let subject = match triple.subject {
        NamedOrBlankNodeRef::NamedNode(node) => Term::Iri(node.as_str()),
        NamedOrBlankNodeRef::BlankNode(node) => Term::Labelled(node.as_str()),
    };
    [subject, Term::Iri(triple.predicate.as_str()), object]
}

/// Any term but a triple term.
fn simple_term(term: TermRef<'_>) -> Option<Term<&str>> {
    Some(match term {
        TermRef::NamedNode(node) => Term::Iri(node.as_str()),
        TermRef::BlankNode(node) => Term::Labelled(node.as_str()),
        TermRef::Literal(literal) => Term::Literal(literal.value(), tag(literal)?),
        #[allow(unreachable_patterns)]
        _ => return None,
    })
}

fn tag(literal: LiteralRef<'_>) -> Option<Tag<&str>> {
    if let Some(language) = literal.language() {
        return rdf12::language_tag(literal, language);
    }
    match literal.datatype().as_str() {
        vocab::XSD_STRING => Some(Tag::Plain),
        datatype => Some(Tag::Datatype(datatype)),
    }
}
