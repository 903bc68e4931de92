//! From RDFLib's terms to a document.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyString;
use rdf_unparse::Document;
use rdf_unparse::api::options::Reading;
use rdf_unparse::api::{Kind, Mention, Message, Phrase};
use rdf_unparse::oxrdf::vocab::xsd;
use rdf_unparse::oxrdf::{BlankNode, Literal, NamedNode, NamedNodeRef, NamedOrBlankNode, Term, Triple};

use crate::problem::{Problems, raised};

type Object<'py> = Bound<'py, PyAny>;

/// After so many triples, Ctrl-C and other threads get their turn.
const RUN: usize = 4096;

const NO_RDF: &str = "RDF has no such triple, or its text is not Unicode";

/// Adds the triples. RDFLib also holds some that are no RDF, and only lossy reading goes past those.
pub fn import(
    triples: &Object<'_>,
    document: &mut Document,
    reading: &Reading,
    warnings: &mut Problems,
) -> PyResult<()> {
    let py = triples.py();
    let is_lossy = reading.lossy;
    let classes = Classes::new(py)?;
    let mut run = Vec::with_capacity(RUN);
    let mut left_out = Vec::new();
    for item in triples.try_iter()? {
        let item = item?;
        let (subject, predicate, object) = item.extract()?;
        let Some(triple) = classes.triple(&subject, &predicate, &object)? else {
            left_out.push(item.repr()?.to_string_lossy().into_owned());
            if is_lossy {
                continue;
            }
            break;
        };
        if let Some(message) = reading.tolerance.strict.then(|| irregularity(&triple)).flatten() {
            if !is_lossy {
                return Err(raised(message));
            }
            warnings.add(message.with_kind(Kind::Warning));
            continue;
        }
        if is_plain_string(&triple.object) && !object.getattr(intern!(py, "datatype"))?.is_none() {
            document.mark_typed_string(&triple);
        }
        run.push(triple);
        if run.len() == RUN {
            py.check_signals()?;
            py.detach(|| document.extend(run.drain(..)));
        }
    }
    document.extend(run);

    let Some(first) = left_out.first() else { return Ok(()) };
    let mut message = if is_lossy {
        Message::warning(format_args!("{} left out, such as {first}: {NO_RDF}", left_out.len()))
    } else {
        Message::new(Kind::Unwritable, format_args!("cannot write {first}: {NO_RDF}"))
            .lossy_help("{} leaves out such triples, and reports it")
    };
    message.0.triple = Some(first.clone());
    if !is_lossy {
        return Err(raised(message));
    }
    warnings.add(message);
    Ok(())
}

/// The first IRI or language tag that strict reading would refuse in a file.
fn irregularity(triple: &Triple) -> Option<Message> {
    let subject =
        if let NamedOrBlankNode::NamedNode(node) = &triple.subject { Some(node.as_ref()) } else { None };
    let (object, language) = match &triple.object {
        Term::NamedNode(node) => (Some(node.as_ref()), None),
        Term::Literal(literal) => (Some(literal.datatype()), literal.language()),
        _ => (None, None),
    };
    let mut iris = [subject, Some(triple.predicate.as_ref()), object].into_iter().flatten();
    let bad_iri = iris.find_map(|iri| {
        NamedNodeRef::new(iri.as_str()).err().map(|error| format!("{iri} is no valid IRI: {error}"))
    });
    let bad_tag = || {
        let error = Literal::new_language_tagged_literal("", language?).err()?;
        Some(format!("{:?} is no valid language tag: {error}", language?))
    };
    let help = Phrase::new("correct it in the graph, or leave out {}", [Mention::Switch("strict")]);
    let mut message = Message::new(Kind::Unreadable, bad_iri.or_else(bad_tag)?).help(help);
    message.0.triple = Some(triple.to_string());
    Some(message)
}

fn is_plain_string(term: &Term) -> bool {
    matches!(term, Term::Literal(literal) if literal.datatype() == xsd::STRING)
}

struct Classes<'py> {
    iri: Object<'py>,
    blank_node: Object<'py>,
    literal: Object<'py>,
}

impl<'py> Classes<'py> {
    fn new(py: Python<'py>) -> PyResult<Self> {
        let terms = py.import("rdflib.term")?;
        Ok(Self {
            iri: terms.getattr("URIRef")?,
            blank_node: terms.getattr("BNode")?,
            literal: terms.getattr("Literal")?,
        })
    }

    fn triple(
        &self,
        subject: &Object<'_>,
        predicate: &Object<'_>,
        object: &Object<'_>,
    ) -> PyResult<Option<Triple>> {
        let subject = self.term(subject)?.and_then(|term| NamedOrBlankNode::try_from(term).ok());
        Ok(match (subject, self.term(predicate)?, self.term(object)?) {
            (Some(subject), Some(Term::NamedNode(predicate)), Some(object)) => {
                Some(Triple::new(subject, predicate, object))
            }
            _ => None,
        })
    }

    fn term(&self, term: &Object<'_>) -> PyResult<Option<Term>> {
        let Some(text) = text(term) else { return Ok(None) };
        // RDFLib's classes are abstract base classes, for which Python's own test of an instance is slow.
        let class = term.get_type();
        let is = |other: &Object<'_>| class.is(other) || class.mro().iter().any(|base| base.is(other));
        Ok(if is(&self.iri) {
            Some(NamedNode::new_unchecked(text).into())
        } else if is(&self.literal) {
            literal(term, text)?.map(Term::from)
        } else if is(&self.blank_node) {
            Some(BlankNode::new_unchecked(text).into())
        } else {
            None
        })
    }
}

fn literal(term: &Object<'_>, value: &str) -> PyResult<Option<Literal>> {
    let datatype = term.getattr(intern!(term.py(), "datatype"))?;
    if !datatype.is_none() {
        return Ok(
            text(&datatype).map(|iri| Literal::new_typed_literal(value, NamedNode::new_unchecked(iri)))
        );
    }
    let language = term.getattr(intern!(term.py(), "language"))?;
    Ok(Some(match text(&language) {
        Some(language) => Literal::new_language_tagged_literal_unchecked(value, language),
        None => Literal::new_simple_literal(value),
    }))
}

/// The text of a string, unless it has half of a surrogate pair.
fn text<'a>(object: &'a Object<'_>) -> Option<&'a str> {
    object.cast::<PyString>().ok()?.to_str().ok()
}
