//! Making each triple one that N-Triples and Turtle can hold.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use rdf_unparse::oxrdf::vocab::{rdf, xsd};
use rdf_unparse::oxrdf::{
    BlankNode, Literal, LiteralRef, NamedNode, NamedOrBlankNode, NamedOrBlankNodeRef, Term, TermRef, Triple,
    TripleRef,
};

use super::{iri, names};

/// What lossy writing resolves a relative reference against, when the input has no base.
const LAST_RESORT_BASE: &str = "file:///";
/// The beginning of each label that was respelt.
const ESCAPED_LABEL: &str = "esc__";

/// A fault that has no obvious respelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    RelativeIri,
    Host,
    Language,
    MissingLanguage,
}

/// A triple that only lossy writing can change into a valid one.
#[derive(Debug)]
pub struct Unwritable {
    triple: String,
    term: String,
    pub obstacle: Obstacle,
}

impl fmt::Display for Unwritable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write {}: {}", self.triple, self.obstacle.describe(&self.term))
    }
}

impl Obstacle {
    fn describe(self, term: &str) -> String {
        match self {
            Self::RelativeIri => format!("the IRI <{term}> is relative, and this format needs absolute ones"),
            Self::Host => format!("the host or port of <{term}> is not valid"),
            Self::Language => format!("this format cannot hold the language tag {term:?}"),
            Self::MissingLanguage => format!("the datatype <{term}> needs a language tag"),
        }
    }

    fn remedy(self) -> String {
        match self {
            Self::RelativeIri => format!("it was resolved against <{LAST_RESORT_BASE}>"),
            Self::Host => "it was percent-encoded".into(),
            Self::Language | Self::MissingLanguage => "the text was written as a plain string".into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    RespeltIri,
    RespeltLanguage,
    Repaired(Obstacle),
}

/// Respells the terms that these syntaxes cannot hold: `%20` for a space in an IRI, `en-US` for `en_US`.
#[derive(Debug, Default)]
pub struct Legaliser {
    pub allows_relative: bool,
    /// Whether to repair what has no obvious respelling, and not refuse it.
    pub is_lossy: bool,
    /// What keeps the blank nodes of this input apart from those of others.
    pub label_prefix: String,
    /// For each kind of change, the words for the first one, and the count.
    changes: BTreeMap<Change, (String, u64)>,
}

/// An obstacle, and the text of the term that has it.
type Fault = (Obstacle, String);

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
    /// Each kind of change that was made: the words for the first one, and how many there were.
    pub fn changes(&self) -> impl Iterator<Item = &(String, u64)> {
        self.changes.values()
    }

    /// Lends the triple to `write`, as it is or respelt.
    #[inline]
    pub fn with<T, E: From<Unwritable>>(
        &mut self,
        triple: TripleRef<'_>,
        write: impl FnOnce(TripleRef<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        if self.is_fine(triple.subject.into())
            && self.is_fine(triple.predicate.into())
            && self.is_fine(triple.object)
        {
            return write(triple);
        }
        let legal = self.triple(triple).map_err(|(obstacle, term)| Unwritable {
            triple: describe(triple),
            term,
            obstacle,
        })?;
        write(legal.as_ref())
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

    fn triple(&mut self, triple: TripleRef<'_>) -> Result<Triple, Fault> {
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
                // Writing to a string cannot fail.
                let _ = write!(legal, "{byte:02x}");
            }
        }
        BlankNode::new_unchecked(legal)
    }

    fn iri(&mut self, old: &str) -> Result<NamedNode, Fault> {
        if iri::is_valid(old, self.allows_relative) {
            return Ok(NamedNode::new_unchecked(old));
        }
        let iri::Respelt { reference: mut new, has_new_host } = iri::respell(old);
        if has_new_host {
            self.repair(Obstacle::Host, old)?;
        } else if new != old {
            self.note_respelling(Change::RespeltIri, old, &new);
        }
        if !self.allows_relative && !iri::is_absolute(&new) {
            self.repair(Obstacle::RelativeIri, old)?;
            let base = oxiri::Iri::parse_unchecked(LAST_RESORT_BASE);
            new = base.resolve_unchecked(&oxiri::IriRef::parse_unchecked(new.as_str())).into_inner();
        }
        Ok(NamedNode::new_unchecked(new))
    }

    fn literal(&mut self, literal: LiteralRef<'_>) -> Result<Literal, Fault> {
        let (text, datatype) = (literal.value(), literal.datatype().as_str());
        if lacks_language(literal) {
            self.repair(Obstacle::MissingLanguage, datatype)?;
            return Ok(Literal::new_simple_literal(text));
        }
        let Some(old) = literal.language() else {
            return Ok(Literal::new_typed_literal(text, self.iri(datatype)?));
        };
        let new = old.trim().replace('_', "-");
        if !is_language(&new) {
            self.repair(Obstacle::Language, old)?;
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
    fn repair(&mut self, obstacle: Obstacle, term: &str) -> Result<(), Fault> {
        if !self.is_lossy {
            return Err((obstacle, shortened(term)));
        }
        self.note(Change::Repaired(obstacle), || {
            format!("{}, so {}", obstacle.describe(&shortened(term)), obstacle.remedy())
        });
        Ok(())
    }

    fn note_respelling(&mut self, change: Change, old: &str, new: &str) {
        self.note(change, || {
            format!(
                "{:?} was written as {:?}, because this format cannot hold it",
                shortened(old),
                shortened(new)
            )
        });
    }

    fn note(&mut self, change: Change, words: impl FnOnce() -> String) {
        let (_, count) = self.changes.entry(change).or_insert_with(|| (words(), 0));
        *count += 1;
    }
}

fn describe(triple: TripleRef<'_>) -> String {
    let terms: [TermRef<'_>; 3] = [triple.subject.into(), triple.predicate.into(), triple.object];
    terms.map(|term| shortened(&term.to_string())).join(" ")
}

fn shortened(text: &str) -> String {
    const MOST: usize = 200;
    match text.char_indices().nth(MOST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_label_becomes_a_valid_one_of_its_own() {
        let labels = ["a", "1.é", "a.", "a:b", "a b", "-a", "", "esc__612e"];
        let line = |label| format!("{} <urn:p> <urn:o> .\n", Legaliser::default().blank_node(label));
        let text = labels.map(line).concat();
        let subjects: std::collections::HashSet<_> =
            oxttl::TurtleParser::new().for_slice(&text).map(|triple| triple.unwrap().subject).collect();
        assert!(subjects.len() == labels.len() && text.contains("_:1.é "), "{text}");
    }
}
