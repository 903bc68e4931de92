//! N-Triples and Turtle. Their grammars are narrower than what RDF/XML readers tolerate.

use std::io::Write;

use oxrdfio::{RdfFormat, RdfSerializer};
use rdf_unparse::oxrdf::{
    BlankNode, Literal, NamedNode, NamedOrBlankNode, NamedOrBlankNodeRef, Term, TermRef, Triple, TripleRef,
};

use crate::input::{has_only_iri_bytes, is_iri_byte};
use crate::message::{Message, Result};

/// Respells the terms that these syntaxes cannot hold: `%20` for a space in an IRI, `en-US` for `en_US`.
#[derive(Debug, Default)]
pub struct Legaliser {
    pub allows_relative: bool,
    /// What keeps the blank nodes of this input apart from those of others.
    pub label_prefix: String,
    respelt: Option<(String, u64)>,
}

fn is_language(tag: &str) -> bool {
    tag.starts_with(|c: char| c.is_ascii_alphabetic())
        && tag.split('-').all(|part| !part.is_empty() && part.bytes().all(|b| b.is_ascii_alphanumeric()))
}

fn is_absolute(iri: &str) -> bool {
    oxiri::IriRef::parse_unchecked(iri).is_absolute()
}

impl Legaliser {
    pub fn warning(&self) -> Option<Message> {
        self.respelt.as_ref().map(|(first, count)| Message::warning(first).times(*count))
    }

    /// Lends the triple to `write`, as it is or respelt.
    #[inline]
    pub fn with<T>(
        &mut self,
        triple: TripleRef<'_>,
        write: impl FnOnce(TripleRef<'_>) -> Result<T>,
    ) -> Result<T> {
        let is_iri = |iri: &str| has_only_iri_bytes(iri) && (self.allows_relative || is_absolute(iri));
        let is_fine = |term: TermRef<'_>| match term {
            TermRef::NamedNode(node) => is_iri(node.as_str()),
            TermRef::BlankNode(_) => self.label_prefix.is_empty(),
            TermRef::Literal(literal) => {
                literal.language().map_or_else(|| is_iri(literal.datatype().as_str()), is_language)
            }
            TermRef::Triple(_) => false,
        };
        if [triple.subject.into(), triple.predicate.into(), triple.object].into_iter().all(is_fine) {
            write(triple)
        } else {
            write(self.triple(triple)?.as_ref())
        }
    }

    fn triple(&mut self, triple: TripleRef<'_>) -> Result<Triple> {
        let subject: NamedOrBlankNode = match triple.subject {
            NamedOrBlankNodeRef::BlankNode(node) => self.blank_node(node.as_str()).into(),
            NamedOrBlankNodeRef::NamedNode(node) => self.iri(node.as_str())?.into(),
        };
        let object: Term = match triple.object {
            TermRef::NamedNode(node) => self.iri(node.as_str())?.into(),
            TermRef::BlankNode(node) => self.blank_node(node.as_str()).into(),
            TermRef::Triple(inner) => self.triple(inner.as_ref())?.into(),
            TermRef::Literal(literal) => match (literal.language(), literal.direction()) {
                (None, _) => {
                    Literal::new_typed_literal(literal.value(), self.iri(literal.datatype().as_str())?)
                }
                (Some(tag), None) => {
                    Literal::new_language_tagged_literal_unchecked(literal.value(), self.language(tag)?)
                }
                (Some(tag), Some(direction)) => Literal::new_directional_language_tagged_literal_unchecked(
                    literal.value(),
                    self.language(tag)?,
                    direction,
                ),
            }
            .into(),
        };
        Ok(Triple::new(subject, self.iri(triple.predicate.as_str())?, object))
    }

    fn blank_node(&self, label: &str) -> BlankNode {
        BlankNode::new_unchecked([&self.label_prefix, label].concat())
    }

    fn iri(&mut self, iri: &str) -> Result<NamedNode> {
        if !self.allows_relative && !is_absolute(iri) {
            return Err(Message::error(format_args!(
                "the IRI <{iri}> is relative, and this format needs absolute ones"
            ))
            .help("give the input a base with --base"));
        }
        let escape = |c: char| {
            if c.is_ascii() && !is_iri_byte(c as u8) { format!("%{:02X}", c as u8) } else { c.to_string() }
        };
        Ok(NamedNode::new_unchecked(self.note(iri, iri.chars().map(escape).collect())))
    }

    fn language(&mut self, tag: &str) -> Result<String> {
        match tag.trim().replace('_', "-") {
            legal if is_language(&legal) => Ok(self.note(tag, legal)),
            _ => Err(Message::error(format_args!("this format cannot hold the language tag {tag:?}"))
                .help("correct it in the input")),
        }
    }

    fn note(&mut self, old: &str, new: String) -> String {
        if old != new {
            self.respelt
                .get_or_insert_with(|| {
                    (format!("{old:?} was written as {new:?}, because this format cannot hold it"), 0)
                })
                .1 += 1;
        }
        new
    }
}

/// Of two prefixes with one name or one namespace, the earlier wins.
pub fn write_turtle(
    triples: impl Iterator<Item = Triple>,
    prefixes: &[(String, String)],
    legaliser: &mut Legaliser,
    out: &mut dyn Write,
) -> Result<()> {
    let (mut serializer, mut taken) =
        (RdfSerializer::from_format(RdfFormat::Turtle), std::collections::HashSet::new());
    let is_usable = |(name, iri): &&(String, String)| {
        !name.starts_with('_') && !name.ends_with('.') && oxiri::Iri::parse(iri.as_str()).is_ok()
    };
    for (name, iri) in
        prefixes.iter().filter(is_usable).filter(|(name, iri)| taken.insert(name) && taken.insert(iri))
    {
        serializer = serializer.with_prefix(name, iri).map_err(Message::error)?;
    }
    let mut writer = serializer.for_writer(out);
    for triple in triples {
        legaliser.with(triple.as_ref(), |triple| Ok(writer.serialize_triple(triple)?))?;
    }
    Ok(writer.finish().map(drop)?)
}
