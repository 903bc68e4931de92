//! From our triples to `oxrdf`'s. Each function gives `None` for what needs the feature `rdf-12`
//! without it, and for what is no RDF, such as a literal as a subject.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};

use super::batch::{Batch, Row};
use super::rdf12;
use super::value::{Tag, Term};
use crate::model::chars;
use crate::util::bytes::{push_decimal, push_hex};

/// Every label that is made up here begins with this.
const RESERVED: &str = "genid";

/// Hands the triples of one input to `oxrdf`, with a label for each blank node.
///
/// Made-up labels carry a number that no other reader in this process has, so a program can pour
/// two documents into one graph without merging their anonymous nodes.
#[derive(Debug)]
pub(crate) struct Exporter {
    naming: Naming,
    /// Room for the made-up labels of the triple that is on loan.
    subject_label: String,
    object_label: String,
}

#[derive(Debug)]
struct Naming {
    /// The beginning of each label for a node that had none.
    stem: Cow<'static, str>,
    /// The numbers that those nodes of the current batch get.
    numbers: Range<usize>,
    kept: Kept,
}

/// Which of an input's own labels stay.
#[derive(Clone, Copy, Debug)]
enum Kept {
    Usable,
    #[cfg(feature = "turtle")]
    Unmistakable,
    #[cfg(feature = "turtle")]
    All,
}

impl Naming {
    /// If a label cannot stay, the beginning of its new one. No label that stays begins so.
    #[inline]
    fn escape_of(&self, label: &str) -> Option<&str> {
        match self.kept {
            Kept::Usable => (!is_usable(label)).then_some(RESERVED),
            #[cfg(feature = "turtle")]
            Kept::Unmistakable => label.starts_with(&*self.stem).then_some(&self.stem),
            #[cfg(feature = "turtle")]
            Kept::All => None,
        }
    }
}

impl Exporter {
    pub fn new() -> Self {
        Self::keeping(Kept::Usable)
    }

    /// For a notation whose labels are valid in N-Triples. Only one that could be taken for a made-up one changes.
    #[cfg(feature = "turtle")]
    pub fn for_turtle() -> Self {
        Self::keeping(Kept::Unmistakable)
    }

    /// For a notation in which each blank node has such a label.
    #[cfg(feature = "turtle")]
    pub fn verbatim() -> Self {
        Self::keeping(Kept::All)
    }

    fn keeping(kept: Kept) -> Self {
        static READERS: AtomicU64 = AtomicU64::new(0);
        let stem = format!("{RESERVED}{}n", READERS.fetch_add(1, Ordering::Relaxed));
        let naming = Naming { stem: stem.into(), numbers: 0..0, kept };
        Self { naming, subject_label: String::new(), object_label: String::new() }
    }

    /// The next batch numbers its unlabelled nodes below `count`, and anew if they are its own.
    #[cfg(feature = "turtle")]
    pub fn begin_batch(&mut self, has_own_nodes: bool, count: usize) {
        let Range { start, end } = self.naming.numbers;
        let start = if has_own_nodes { end } else { start };
        self.naming.numbers = start..start + count;
    }

    /// Lends one triple of a batch to `visit`.
    #[inline]
    pub fn lend<T>(&mut self, batch: &Batch, row: &Row, visit: impl FnOnce(TripleRef<'_>) -> T) -> Option<T> {
        let [subject, Term::Iri(predicate), object] = batch.read(row) else { return None };
        let quoted;
        let object = if let Term::Quoted(index) = object {
            quoted = self.lend_owned(batch, &batch.quoted[index])?;
            rdf12::triple_term(&quoted)?
        } else {
            term_ref(object, &self.naming, &mut self.object_label)?
        };
        let subject = subject_ref(subject, &self.naming, &mut self.subject_label)?;
        Some(visit(TripleRef::new(subject, NamedNodeRef::new_unchecked(predicate), object)))
    }

    /// The reader bounds how deep triple terms nest, and so this recursion.
    pub fn lend_owned(&mut self, batch: &Batch, row: &Row) -> Option<Triple> {
        self.lend(batch, row, |triple| triple.into_owned())
    }
}

/// Builds a triple from its terms; with more than three, the rest are the nested triple terms
/// of its object, as in `s p s p o`.
pub(crate) fn owned_triple(terms: &[Term<&str>]) -> Option<Triple> {
    let (&innermost, levels) = terms.split_last()?;
    let naming = Naming { stem: RESERVED.into(), numbers: 0..0, kept: Kept::Usable };
    let mut label = String::new();
    let mut triple = None;
    for level in levels.rchunks(2) {
        let &[subject, Term::Iri(predicate)] = level else { return None };
        let object = match triple {
            Some(inner) => rdf12::owned_triple_term(inner)?,
            None => term_ref(innermost, &naming, &mut label)?.into_owned(),
        };
        let subject = subject_ref(subject, &naming, &mut label)?;
        triple = Some(Triple::new(subject, NamedNodeRef::new_unchecked(predicate), object));
    }
    triple
}

#[inline]
fn subject_ref<'a>(
    term: Term<&'a str>,
    naming: &Naming,
    buffer: &'a mut String,
) -> Option<NamedOrBlankNodeRef<'a>> {
    match term_ref(term, naming, buffer)? {
        TermRef::NamedNode(node) => Some(node.into()),
        TermRef::BlankNode(node) => Some(node.into()),
        _ => None,
    }
}

/// Any term but a triple term. A label that has to be made up is written to `buffer`.
#[inline]
fn term_ref<'a>(term: Term<&'a str>, naming: &Naming, buffer: &'a mut String) -> Option<TermRef<'a>> {
    buffer.clear();
    Some(match term {
        Term::Iri(iri) => NamedNodeRef::new_unchecked(iri).into(),
        Term::Labelled(label) => {
            let Some(escape) = naming.escape_of(label) else {
                return Some(BlankNodeRef::new_unchecked(label).into());
            };
            buffer.extend([escape, "x"]);
            for byte in label.bytes() {
                push_hex(buffer, byte.into(), 2);
            }
            BlankNodeRef::new_unchecked(buffer).into()
        }
        Term::Fresh(number) => {
            buffer.push_str(&naming.stem);
            push_decimal(buffer, (naming.numbers.start + number) as u64);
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
            rdf12::directed_literal(text, language, direction)?.into()
        }
        Term::Quoted(_) => return None,
    })
}

/// Whether an input's own label is valid in N-Triples, and cannot be taken for a made-up one.
fn is_usable(label: &str) -> bool {
    chars::is_ncname(label) && !label.ends_with('.') && !label.starts_with(RESERVED)
}
