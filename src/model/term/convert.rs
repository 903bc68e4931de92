//! To and from `oxrdf`'s types. This is the only file in which the feature `rdf-12` changes code.
//!
//! Any crate in a build can turn on `oxrdf/rdf-12` without ours, so the matches on its types have
//! to compile either way.

use std::fmt::Write;
use std::sync::atomic::{AtomicU64, Ordering};

use oxrdf::{
    BlankNodeRef, LiteralRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, TermRef, Triple, TripleRef,
};

use super::{Batch, Direction, Row, Tag, Term};
use crate::model::vocab;
use crate::util::bytes::push_decimal;
use crate::xml::chars;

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
    /// Adds a triple, or says that it needs the feature `rdf-12`.
    #[must_use]
    pub fn push_triple(&mut self, triple: TripleRef<'_>) -> bool {
        // Triple terms nest in the object only, so a loop unwinds them.
        let (mut outer, mut inner) = (Vec::new(), triple);
        while let Some(next) = quoted_triple(inner.object) {
            outer.push(std::mem::replace(&mut inner, next));
        }
        let Some(mut object) = simple_term(inner.object) else { return false };
        while let Some(next) = outer.pop() {
            object = self.quote(with_object(std::mem::replace(&mut inner, next), object));
        }
        self.push(with_object(inner, object));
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
    Some(match (literal.language(), literal.datatype().as_str()) {
        (Some(language), _) => Tag::Language(language, direction(literal)?),
        (None, vocab::XSD_STRING) => Tag::Plain,
        (None, datatype) => Tag::Datatype(datatype),
    })
}

/// How the blank nodes of one input are labelled for `oxrdf`.
///
/// Made-up labels carry a number that no other reader in this process has, so a program can pour
/// two documents into one graph without merging their anonymous nodes.
#[derive(Debug)]
pub(crate) struct Exporter {
    stem: String,
    buffers: [String; 2],
}

impl Exporter {
    const RESERVED: &str = "genid";

    pub fn new() -> Self {
        static READERS: AtomicU64 = AtomicU64::new(0);
        let stem = format!("{}{}n", Self::RESERVED, READERS.fetch_add(1, Ordering::Relaxed));
        Self { stem, buffers: Default::default() }
    }

    /// Lends one triple of a batch to `visit`.
    #[inline]
    pub fn lend<T>(&mut self, batch: &Batch, row: &Row, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<T> {
        let [subject, Term::Iri(predicate), object] = batch.read(row) else { return None };
        let quoted;
        let object = match object {
            Term::Quoted(index) => {
                quoted = self.lend_owned(batch, &batch.quoted[index])?;
                Err(triple_term(&quoted)?)
            }
            simple => Ok(simple),
        };
        let [first, second] = &mut self.buffers;
        let subject = match term_ref(subject, &self.stem, first)? {
            TermRef::NamedNode(node) => NamedOrBlankNodeRef::from(node),
            TermRef::BlankNode(node) => node.into(),
            _ => return None,
        };
        let object = object.map_or_else(Some, |simple| term_ref(simple, &self.stem, second))?;
        Some(visit(TripleRef::new(subject, NamedNodeRef::new_unchecked(predicate), object)))
    }

    /// The reader bounds how deep triple terms nest, and so this recursion.
    pub fn lend_owned(&mut self, batch: &Batch, row: &Row) -> Option<Triple> {
        self.lend(batch, row, own)
    }
}

fn own(triple: TripleRef<'_>) -> Triple {
    triple.into_owned()
}

/// Builds a triple from its terms; with more than three, the rest are the nested triple terms
/// of its object, as in `s p s p o`.
pub(crate) fn owned_triple(terms: &[Term<&str>]) -> Option<Triple> {
    let owned = |term: Term<&str>| Some(term_ref(term, "", &mut String::new())?.into_owned());
    let (last, pairs) = terms.split_last()?;
    let mut triple: Option<Triple> = None;
    for pair in pairs.rchunks(2) {
        let &[subject, Term::Iri(predicate)] = pair else { return None };
        let subject = NamedOrBlankNode::try_from(owned(subject)?).ok()?;
        let object = match triple {
            Some(inner) => owned_triple_term(inner)?,
            None => owned(*last)?,
        };
        triple = Some(Triple::new(subject, NamedNodeRef::new_unchecked(predicate), object));
    }
    triple
}

#[inline]
fn term_ref<'a>(term: Term<&'a str>, stem: &str, buffer: &'a mut String) -> Option<TermRef<'a>> {
    buffer.clear();
    Some(match term {
        Term::Iri(iri) => NamedNodeRef::new_unchecked(iri).into(),
        Term::Labelled(label) if is_usable(label) => BlankNodeRef::new_unchecked(label).into(),
        Term::Labelled(label) => {
            buffer.extend([Exporter::RESERVED, "x"]);
            label.bytes().try_for_each(|byte| write!(buffer, "{byte:02x}")).ok()?;
            BlankNodeRef::new_unchecked(buffer).into()
        }
        Term::Fresh(number) => {
            buffer.push_str(stem);
            push_decimal(buffer, number as u64);
            BlankNodeRef::new_unchecked(buffer).into()
        }
        Term::Literal(text, Tag::Plain) => LiteralRef::new_simple_literal(text).into(),
        Term::Literal(text, Tag::Datatype(datatype)) => {
            LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype)).into()
        }
        Term::Literal(text, Tag::Language(language, None)) => {
            LiteralRef::new_language_tagged_literal_unchecked(text, language).into()
        }
        Term::Literal(text, Tag::Language(language, Some(direction))) => {
            directed_literal(text, language, direction)?.into()
        }
        Term::Quoted(_) => return None,
    })
}

/// Whether an input's own label is valid in N-Triples, and cannot be taken for a made-up one.
fn is_usable(label: &str) -> bool {
    chars::is_ncname(label) && !label.ends_with('.') && !label.starts_with(Exporter::RESERVED)
}

use rdf12::{directed_literal, direction, owned_triple_term, quoted_triple, triple_term};

#[cfg(feature = "rdf-12")]
mod rdf12 {
    use super::{Direction, LiteralRef, TermRef, Triple, TripleRef};
    use oxrdf::BaseDirection;

    pub fn quoted_triple(term: TermRef<'_>) -> Option<TripleRef<'_>> {
        if let TermRef::Triple(triple) = term { Some(triple.as_ref()) } else { None }
    }

    pub fn triple_term(triple: &Triple) -> Option<TermRef<'_>> {
        Some(TermRef::Triple(triple))
    }

    pub fn owned_triple_term(triple: Triple) -> Option<oxrdf::Term> {
        Some(triple.into())
    }

    pub fn direction(literal: LiteralRef<'_>) -> Option<Option<Direction>> {
        Some(literal.direction().map(|direction| match direction {
            BaseDirection::Ltr => Direction::Ltr,
            BaseDirection::Rtl => Direction::Rtl,
        }))
    }

    pub fn directed_literal<'a>(
        text: &'a str,
        language: &'a str,
        direction: Direction,
    ) -> Option<LiteralRef<'a>> {
        let direction = match direction {
            Direction::Ltr => BaseDirection::Ltr,
            Direction::Rtl => BaseDirection::Rtl,
        };
        Some(LiteralRef::new_directional_language_tagged_literal_unchecked(text, language, direction))
    }
}

/// Without the feature, each of these answers `None`: it cannot be done.
#[cfg(not(feature = "rdf-12"))]
mod rdf12 {
    use super::{Direction, LiteralRef, TermRef, Triple, TripleRef};

    pub fn quoted_triple(_: TermRef<'_>) -> Option<TripleRef<'_>> {
        None
    }

    pub fn triple_term(_: &Triple) -> Option<TermRef<'_>> {
        None
    }

    pub fn owned_triple_term(_: Triple) -> Option<oxrdf::Term> {
        None
    }

    pub fn direction(literal: LiteralRef<'_>) -> Option<Option<Direction>> {
        (literal.datatype() == oxrdf::vocab::rdf::LANG_STRING).then_some(None)
    }

    pub fn directed_literal<'a>(_: &'a str, _: &'a str, _: Direction) -> Option<LiteralRef<'a>> {
        None
    }
}
