//! JSON-LD drops in silence what is no valid RDF, and each key that its context does not define.
//!
//! The parser does not tell. Its lenient mode keeps all that, but also what stands below such a key. So a
//! lenient parser follows the real one through the same bytes, only to find what has to be reported.

use std::io::Read;

use oxjsonld::{JsonLdParser, ReaderJsonLdParser};
use oxrdf::{BlankNodeRef, Quad, Term, TermRef};

use super::guards::Contexts;
use super::tape::{Follower, SharedTape};
use super::{JsonTriples, stand_in};
use crate::diagnostics::{ProblemKind, quoted};
use crate::model::iri;

pub(super) struct Shadow<R: Read> {
    quads: ReaderJsonLdParser<Follower<R>>,
    /// What was reported last. A node's identifier comes again with each of its triples.
    latest: String,
}

impl<R: Read> Shadow<R> {
    pub fn new(tape: SharedTape<R>, contexts: Contexts) -> Self {
        let parser = JsonLdParser::new().with_base_iri(stand_in::BASE.as_str()).unwrap_or_default().lenient();
        let quads =
            parser.for_reader(Follower(tape)).with_load_document_callback(move |iri, _| contexts.load(iri));
        Self { quads, latest: String::new() }
    }
}

impl<R: Read> JsonTriples<R> {
    /// Lets the shadow catch up.
    pub(super) fn note_dropped(&mut self) {
        // A reading that has broken off must not go on in the shadow.
        let is_broken_off = self.is_done && (self.has_failed || self.faults.has_error());
        let Some(mut shadow) = self.shadow.take().filter(|_| !is_broken_off) else { return };
        while self.is_done || self.tape.lock().is_shadow_behind() {
            // The real parser reports each error.
            let Some(Ok(quad)) = shadow.quads.next() else {
                return self.tape.lock().followed = None;
            };
            self.note_defect(&quad, &mut shadow.latest);
        }
        self.shadow = Some(shadow);
    }

    fn note_defect(&mut self, quad: &Quad, latest: &mut String) {
        let Some((kind, term, what)) = defect(quad).filter(|&(_, term, _)| term != latest) else { return };
        term.clone_into(latest);
        let written = if stand_in::is_under(term) { stand_in::resolve("", term) } else { term.to_owned() };
        let at = self.find(&written);
        self.faults.note(kind, at, || format!("{} {what}", quoted(&written)));
    }
}

/// The first term for which JSON-LD drops a triple, with what is to be said of it.
fn defect<'q>(quad: &'q Quad) -> Option<(ProblemKind, &'q str, &'static str)> {
    let is_invalid = |text: &&str| oxiri::Iri::parse(*text).is_err();
    let invalid = |text| {
        (ProblemKind::InvalidIri, text, "is no valid IRI, so JSON-LD drops each statement that has it")
    };
    let predicate = quad.predicate.as_str();
    let of_node = |node: TermRef<'q>| match node {
        TermRef::NamedNode(own) => Some(own.as_str()).filter(is_invalid).map(invalid),
        TermRef::BlankNode(own) if BlankNodeRef::new(own.as_str()).is_err() => Some((
            ProblemKind::InvalidId,
            own.as_str(),
            "is no valid label, so JSON-LD drops each statement that has it",
        )),
        _ => None,
    };
    if let Some(defect) = of_node(quad.subject.as_ref().into()) {
        return Some(defect);
    }
    if !iri::is_absolute(predicate) {
        let what = "is a key that the context does not define, so JSON-LD drops its value; define it, or map it to null";
        return Some((ProblemKind::UnknownTerm, predicate, what));
    }
    let object = match &quad.object {
        Term::Literal(literal) => match literal.language() {
            Some(tag) if oxilangtag::LanguageTag::parse(tag).is_err() => {
                return Some((
                    ProblemKind::InvalidLanguage,
                    tag,
                    "is no valid language tag, so JSON-LD drops its text",
                ));
            }
            _ => literal.datatype().into(),
        },
        node => node.as_ref(),
    };
    of_node(quad.predicate.as_ref().into()).or_else(|| of_node(object))
}
