//! Making each triple one that N-Triples and Turtle can hold.

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{
    BlankNode, Literal, LiteralRef, NamedNode, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Term,
    TermRef, Triple, TripleRef,
};

use super::iri;
use crate::diagnostics::{Obstacle, ProblemKind, TRIPLE_TERM_DEPTH, Warning, Warnings, WriteError};
use crate::formats::OutputFormat;
use crate::graph::Graph;
use crate::model::iri::is_absolute;
use crate::model::term::Tag;
use crate::turtle::names;
use crate::util::bytes::push_hex;

/// What lossy writing resolves a relative reference against, when the input has no base.
const LAST_RESORT_BASE: &str = "file:///";
/// The beginning of each label that was respelt.
const ESCAPED_LABEL: &str = "esc__";
const AS_PLAIN_STRING: &str = "the text was written as a plain string";

/// The changes of one kind are counted as one warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Change {
    RespeltIri,
    RespeltLanguage,
    /// A fault that has no obvious respelling, so that only lossy writing mends it.
    Repaired(Obstacle),
}

/// Respells the terms that these syntaxes cannot hold: `%20` for a space in an IRI, `en-US` for `en_US`.
#[derive(Debug)]
pub(super) struct Legaliser {
    allows_relative: bool,
    /// Whether to repair what has no obvious respelling, and not refuse it.
    is_lossy: bool,
    /// What keeps the blank nodes of this graph apart from those of others.
    pub label_prefix: String,
    changes: Warnings<Change>,
}

#[inline]
fn is_language(tag: &str) -> bool {
    let is_two_letters = tag.len() == 2 && tag.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_two_letters || oxilangtag::LanguageTag::parse(tag).is_ok()
}

fn lacks_language(literal: LiteralRef<'_>) -> bool {
    literal.language().is_none() && matches!(literal.datatype(), rdf::LANG_STRING | rdf::DIR_LANG_STRING)
}

/// A label that looks respelt is respelt too, so that no two nodes come to share one.
#[inline]
fn is_label_kept(label: &str) -> bool {
    names::is_label(label) && !label.starts_with(ESCAPED_LABEL)
}

impl Legaliser {
    pub fn new(format: OutputFormat, is_lossy: bool) -> Self {
        let allows_relative = format == OutputFormat::Turtle;
        Self { allows_relative, is_lossy, label_prefix: String::new(), changes: Warnings::default() }
    }

    pub fn into_warnings(mut self) -> Vec<Warning> {
        self.changes.take().collect()
    }

    /// Whether all IRIs, languages and datatypes of a graph are fine. This looks at each only once.
    pub fn leaves_alone(&self, graph: &Graph) -> bool {
        let is_fine = |tag: &Tag<String>| match tag {
            Tag::Plain => true,
            Tag::Language(language, _) => is_language(language),
            Tag::Datatype(iri) => {
                self.is_fine(LiteralRef::new_typed_literal("", NamedNodeRef::new_unchecked(iri)).into())
            }
        };
        graph.terms.tags.iter().all(is_fine)
            && graph.iris().all(|id| iri::is_valid(graph.text(id), self.allows_relative))
    }

    /// Lends the triple to `write`, as it is or respelt.
    #[inline]
    pub fn with<T>(
        &mut self,
        triple: TripleRef<'_>,
        write: impl FnOnce(TripleRef<'_>) -> Result<T, WriteError>,
    ) -> Result<T, WriteError> {
        if self.is_fine(triple.subject.into())
            && self.is_fine(triple.predicate.into())
            && self.is_fine(triple.object)
        {
            return write(triple);
        }
        match self.triple(triple) {
            Ok(legal) => write(legal.as_ref()),
            Err(obstacle) => Err(unwritable(triple, obstacle)),
        }
    }

    #[inline]
    fn is_fine(&self, term: TermRef<'_>) -> bool {
        match term {
            TermRef::NamedNode(node) => iri::is_valid(node.as_str(), self.allows_relative),
            TermRef::BlankNode(node) => self.label_prefix.is_empty() && is_label_kept(node.as_str()),
            TermRef::Literal(literal) => match literal.language() {
                Some(tag) => is_language(tag),
                None if literal.datatype() == xsd::STRING => true,
                None => {
                    !lacks_language(literal)
                        && iri::is_valid(literal.datatype().as_str(), self.allows_relative)
                }
            },
            TermRef::Triple(_) => false,
        }
    }

    fn triple(&mut self, triple: TripleRef<'_>) -> Result<Triple, Obstacle> {
        let subject: NamedOrBlankNode = match triple.subject {
            NamedOrBlankNodeRef::BlankNode(node) => self.blank_node(node.as_str()).into(),
            NamedOrBlankNodeRef::NamedNode(node) => self.iri(node.as_str())?.into(),
        };
        let predicate = self.iri(triple.predicate.as_str())?;
        let object: Term = match triple.object {
            TermRef::NamedNode(node) => self.iri(node.as_str())?.into(),
            TermRef::BlankNode(node) => self.blank_node(node.as_str()).into(),
            TermRef::Triple(inner) => self.triple(inner.as_ref())?.into(),
            TermRef::Literal(literal) => self.literal(literal)?.into(),
        };
        Ok(Triple::new(subject, predicate, object))
    }

    /// A label is no part of the graph, so a new one needs no warning.
    fn blank_node(&self, label: &str) -> BlankNode {
        let mut legal = self.label_prefix.clone();
        if is_label_kept(label) {
            legal.push_str(label);
        } else {
            legal.push_str(ESCAPED_LABEL);
            for byte in label.bytes() {
                push_hex(&mut legal, byte.into(), 2);
            }
        }
        BlankNode::new_unchecked(legal)
    }

    fn iri(&mut self, old: &str) -> Result<NamedNode, Obstacle> {
        if iri::is_valid(old, self.allows_relative) {
            return Ok(NamedNode::new_unchecked(old));
        }
        let iri::Respelt { reference: mut new, has_new_host } = iri::respell(old);
        if has_new_host {
            self.repair(Obstacle::InvalidHost, || {
                format!("the host or port of <{}> is not valid, so it was percent-encoded", shortened(old))
            })?;
        } else if new != old {
            self.note_respelling(Change::RespeltIri, old, &new);
        }
        if !self.allows_relative && !is_absolute(&new) {
            self.repair(Obstacle::RelativeIri, || {
                let problem =
                    format!("the IRI <{}> is relative, and this format needs absolute ones", shortened(old));
                format!("{problem}, so it was resolved against <{LAST_RESORT_BASE}>")
            })?;
            let base = oxiri::Iri::parse_unchecked(LAST_RESORT_BASE);
            new = base.resolve_unchecked(&oxiri::IriRef::parse_unchecked(new.as_str())).into_inner();
        }
        Ok(NamedNode::new_unchecked(new))
    }

    fn literal(&mut self, literal: LiteralRef<'_>) -> Result<Literal, Obstacle> {
        let (text, datatype) = (literal.value(), literal.datatype().as_str());
        if lacks_language(literal) {
            self.repair(Obstacle::MissingLanguage, || {
                format!("the datatype <{datatype}> needs a language tag, so {AS_PLAIN_STRING}")
            })?;
            return Ok(Literal::new_simple_literal(text));
        }
        let Some(old) = literal.language() else {
            return Ok(Literal::new_typed_literal(text, self.iri(datatype)?));
        };
        let new = old.trim().replace('_', "-");
        if !is_language(&new) {
            self.repair(Obstacle::InvalidLanguage, || {
                format!("this format cannot hold the language tag {:?}, so {AS_PLAIN_STRING}", shortened(old))
            })?;
            return Ok(Literal::new_simple_literal(text));
        }
        if new != old {
            self.note_respelling(Change::RespeltLanguage, old, &new);
        }
        Ok(match literal.direction() {
            Some(direction) => {
                Literal::new_directional_language_tagged_literal_unchecked(text, new, direction)
            }
            None => Literal::new_language_tagged_literal_unchecked(text, new),
        })
    }

    /// Notes a repair that the caller is about to make, or refuses it.
    fn repair(&mut self, obstacle: Obstacle, words: impl FnOnce() -> String) -> Result<(), Obstacle> {
        if !self.is_lossy {
            return Err(obstacle);
        }
        self.changes.add(Change::Repaired(obstacle), || Warning::new(ProblemKind::Repaired, words()));
        Ok(())
    }

    fn note_respelling(&mut self, change: Change, old: &str, new: &str) {
        self.changes.add(change, || {
            let (old, new) = (shortened(old), shortened(new));
            let message = format!("{old:?} was written as {new:?}, because this format cannot hold it");
            Warning::new(ProblemKind::Respelt, message)
        });
    }
}

pub(super) fn unwritable(triple: TripleRef<'_>, obstacle: Obstacle) -> WriteError {
    let terms: [TermRef<'_>; 3] = [triple.subject.into(), triple.predicate.into(), triple.object];
    WriteError::Unwritable {
        triple: terms.map(|term| shortened(&term.to_string())).join(" "),
        oxrdf_triple: (term_depth(triple) <= TRIPLE_TERM_DEPTH).then(|| Box::new(triple.into_owned())),
        obstacle,
    }
}

/// How deep the triple terms in the object nest.
fn term_depth(mut triple: TripleRef<'_>) -> usize {
    let mut depth = 0;
    while let TermRef::Triple(inner) = triple.object {
        triple = inner.as_ref();
        depth += 1;
    }
    depth
}

/// A long term loses its middle. Its end has the language or the datatype.
fn shortened(text: &str) -> String {
    const SIDE: usize = 100;
    let mut starts = text.char_indices().map(|(at, _)| at);
    match (starts.nth(SIDE), starts.nth_back(SIDE - 1)) {
        (Some(from), Some(to)) => format!("{}…{}", &text[..from], &text[to..]),
        _ => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_label_becomes_a_valid_one_of_its_own() {
        let labels = ["a", "1.é", "a.", "a:b", "a b", "-a", "", "esc__612e"];
        let legaliser = Legaliser::new(OutputFormat::Turtle, false);
        let line = |label| format!("{} <urn:p> <urn:o> .\n", legaliser.blank_node(label));
        let text = labels.map(line).concat();
        let subjects: std::collections::HashSet<_> =
            oxttl::TurtleParser::new().for_slice(&text).map(|triple| triple.unwrap().subject).collect();
        assert!(subjects.len() == labels.len() && text.contains("_:1.é "), "{text}");
    }
}
