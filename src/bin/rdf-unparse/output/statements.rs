//! Brian McBride's listing of a graph: one XML element for each triple.
//!
//! `xml:lang`, `datatype`, `dir` and a nested `statement` for a triple term go beyond his draft.

use std::io::Write;

use rdf_unparse::oxrdf::{TermRef, TripleRef, vocab::xsd};

use crate::message::{Message, Result};

#[derive(Debug, Default)]
pub struct Statements {
    pub is_lossy: bool,
    replaced: u64,
}

impl Statements {
    pub const HEAD: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<model>\n";
    pub const TAIL: &str = "</model>\n";

    pub fn warning(&self) -> Option<Message> {
        (self.replaced > 0).then(|| {
            Message::counted_warning(
                "a character that XML 1.0 cannot hold was replaced by U+FFFD",
                self.replaced,
            )
        })
    }

    pub fn write(&mut self, triple: TripleRef<'_>, out: &mut dyn Write) -> Result<()> {
        let mut line = String::from("  ");
        statement(triple, &mut line);
        let is_illegal = |c: char| c < ' ' || matches!(c, '\u{FFFE}' | '\u{FFFF}');
        if line.contains(is_illegal) {
            if !self.is_lossy {
                return Err(Message::error(format_args!(
                    "cannot write {triple}: it has a character that XML 1.0 cannot hold"
                ))
                .help("--lossy replaces it, and reports it"));
            }
            self.replaced += line.matches(is_illegal).count() as u64;
            line = line.replace(is_illegal, "\u{FFFD}");
        }
        Ok(writeln!(out, "{line}")?)
    }
}

fn statement(triple: TripleRef<'_>, out: &mut String) {
    let predicate = triple.predicate.as_str();
    let (namespace, local) = predicate.split_at(predicate.rfind(['#', '/', ':']).map_or(0, |at| at + 1));
    out.push_str("<statement");
    node("subj", triple.subject.into(), out);
    attribute("ns", namespace, out);
    attribute("localname", local, out);
    match triple.object {
        TermRef::Literal(literal) => {
            match literal.language() {
                Some(language) => attribute("xml:lang", language, out),
                None if literal.datatype() == xsd::STRING => {}
                None => attribute("datatype", literal.datatype().as_str(), out),
            }
            literal.direction().inspect(|direction| attribute("dir", &direction.to_string(), out));
            out.extend([">", &escape(literal.value()), "</statement>"]);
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

/// Tabs and line ends too, so that each statement is one line.
fn escape(text: &str) -> String {
    quick_xml::escape::escape(text).replace('\t', "&#x9;").replace('\n', "&#xA;").replace('\r', "&#xD;")
}
