//! The combined rules as XML with XPath expressions, in the notation of Jeremy Carroll's implementation.

use super::XHTML2;
use super::rules::{Fact, RULES, Source};
use crate::model::vocab::rdf;
use crate::rdfa::table::{Conditions, Row, Word};

/// The namespace of the notation's own attributes.
const NOTATION: &str = "urn:rdf-unparse:rdfa-2004";

pub(in crate::rdfa) fn listing() -> String {
    let mut out =
        format!("<rules xmlns:xhtml2=\"{XHTML2}\" xmlns:rdf=\"{}\" xmlns:x=\"{NOTATION}\">\n", rdf::NS);
    for rule in RULES.iter() {
        out += &format!("  <match select=\"{}\">\n", selector(rule.conditions));
        out += &part("subject", rule.subject, "rdf:about");
        out += &part("predicate", rule.predicate, "name");
        out += &part("object", rule.object, "rdf:resource");
        out += "  </match>\n";
    }
    out + "</rules>\n"
}

/// The XPath expression for the elements that meet the conditions.
fn selector(conditions: Conditions) -> String {
    let mut path = String::from("xhtml2:*");
    for &(word, fact) in Fact::ALL {
        let attribute = match word.strip_prefix("parent-") {
            Some(name) => format!("../@{name}"),
            None => format!("@{word}"),
        };
        if conditions.required.contains(fact) {
            path += &format!("[{attribute}]");
        } else if conditions.excluded.contains(fact) {
            path += &format!("[not({attribute})]");
        }
    }
    path
}

/// The line for one part of a triple. `iri` is the attribute that holds an IRI in that part.
fn part(element: &str, row: Row<Source>, iri: &str) -> String {
    // "u." and "g." keep the page's own labels apart from generated ones.
    let (attribute, expression) = match row.source {
        Source::About | Source::ChildAbout => (iri, "resolve-uri(@about)"),
        Source::NodeId | Source::ChildNodeId => ("rdf:nodeID", "concat('u.',@nodeID)"),
        Source::Id => (iri, "resolve-uri(concat('#',@id))"),
        Source::ParentAbout => (iri, "resolve-uri(../@about)"),
        Source::ParentNodeId => ("rdf:nodeID", "concat('u.',../@nodeID)"),
        Source::ParentId => (iri, "resolve-uri(concat('#',../@id))"),
        Source::Parent => ("rdf:nodeID", "concat('g.',generate-id(..))"),
        Source::Property => (iri, "@property"),
        Source::Rel => (iri, "@rel"),
        Source::Rev => (iri, "@rev"),
        Source::Content => ("x:literal", "@content"),
        Source::Text => ("x:literal", "string(.)"),
        Source::Href => (iri, "resolve-uri(@href)"),
    };
    let for_each = match row.source {
        Source::ChildAbout => " x:foreach=\"*[@about]\"",
        Source::ChildNodeId => " x:foreach=\"*[@nodeID]\"",
        _ => "",
    };
    format!("    <{element} x:para=\"{}\" {attribute}=\"{expression}\"{for_each}/>\n", row.citation.step)
}
