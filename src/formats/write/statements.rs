//! Brian McBride's listing of a graph: one XML element for each triple.
//!
//! `xml:lang`, `datatype`, `dir`, `parseType` and a nested `statement` for a triple term go beyond
//! what his stylesheet writes.

use std::io::{self, Write};

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{LiteralRef, TermRef, TripleRef};

use super::legaliser::unwritable;
use crate::diagnostics::{Obstacle, ProblemKind, Warning, Warnings, WriteError};
use crate::model::{chars, iri};
use crate::xml::canonical;

#[derive(Debug)]
pub(super) struct Listing {
    is_lossy: bool,
    repairs: Warnings<Obstacle>,
}

impl Listing {
    pub fn begin(is_lossy: bool, out: &mut impl Write) -> io::Result<Self> {
        out.write_all(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<model>\n")?;
        Ok(Self { is_lossy, repairs: Warnings::default() })
    }

    pub fn write(&mut self, triple: TripleRef<'_>, out: &mut impl Write) -> Result<(), WriteError> {
        let is_illegal = |c: char| !chars::is_char(c);
        let mut line = String::from("  ");
        statement(triple, &mut line);
        if line.contains(is_illegal) {
            if !self.is_lossy {
                return Err(unwritable(triple, Obstacle::IllegalCharacter));
            }
            for _ in line.matches(is_illegal) {
                self.repairs.add(Obstacle::IllegalCharacter, || {
                    let message = "a character that XML 1.0 cannot hold was replaced by U+FFFD";
                    Warning::new(ProblemKind::Repaired, message)
                });
            }
            line = line.replace(is_illegal, "\u{FFFD}");
        }
        Ok(writeln!(out, "{line}")?)
    }

    pub fn finish(mut self, out: &mut impl Write) -> io::Result<Vec<Warning>> {
        out.write_all(b"</model>\n")?;
        Ok(self.repairs.take().collect())
    }
}

fn statement(triple: TripleRef<'_>, out: &mut String) {
    let predicate = triple.predicate.as_str();
    let (namespace, local) = predicate.split_at(iri::stem(predicate).len());
    out.push_str("<statement");
    node("subj", triple.subject.into(), out);
    attribute("ns", namespace, out);
    attribute("localname", local, out);
    match triple.object {
        TermRef::Literal(value) => {
            literal(value, out);
            out.push_str("</statement>");
        }
        TermRef::Triple(inner) => {
            out.push('>');
            statement(inner.as_ref(), out);
            out.push_str("</statement>");
        }
        object => {
            node("obj", object, out);
            out.push_str("/>");
        }
    }
}

/// The rest of a statement's start tag, and its content.
fn literal(literal: LiteralRef<'_>, out: &mut String) {
    if let Some(language) = literal.language() {
        attribute("xml:lang", language, out);
    } else if literal.datatype() != xsd::STRING {
        attribute("datatype", literal.datatype().as_str(), out);
    }
    if let Some(direction) = literal.direction() {
        attribute("dir", &direction.to_string(), out);
    }
    // A reader turns markup into a literal by canonicalising it, so only canonical markup reads back the same.
    let is_embedded =
        literal.datatype() == rdf::XML_LITERAL && canonical::is_fixed_point(literal.value(), "");
    if is_embedded {
        out.push_str(" parseType=\"Literal\">");
        markup(literal.value(), out);
    } else {
        out.push('>');
        out.push_str(&escape(literal.value()));
    }
}

/// Canonical markup, on one line if it can be. A comment or a processing instruction cannot hold a
/// character reference, so markup with one of those keeps its line ends.
fn markup(markup: &str, out: &mut String) {
    if markup.contains("<!--") || markup.contains("<?") {
        out.push_str(markup);
    } else {
        out.push_str(&on_one_line(markup));
    }
}

fn node(role: &str, term: TermRef<'_>, out: &mut String) {
    match term {
        TermRef::NamedNode(node) => attribute(&format!("{role}URI"), node.as_str(), out),
        TermRef::BlankNode(node) => attribute(&format!("{role}ANON"), node.as_str(), out),
        TermRef::Literal(_) | TermRef::Triple(_) => {}
    }
}

fn attribute(name: &str, value: &str, out: &mut String) {
    out.extend([" ", name, "=\"", &escape(value), "\""]);
}

fn escape(text: &str) -> String {
    on_one_line(&quick_xml::escape::escape(text))
}

/// Tabs and line ends become references, so that each statement is one line.
fn on_one_line(xml: &str) -> String {
    xml.replace('\t', "&#x9;").replace('\n', "&#xA;").replace('\r', "&#xD;")
}
