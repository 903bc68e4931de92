//! `explain`: the rules behind the output, and for a page also those behind each triple.

use std::fmt::Write;

use oxrdf::{NamedOrBlankNode, Triple};
use serde_json::json;

use super::input::File;
use super::message::{Result, Warn, warn_about};
use super::options::Reading;
use crate::util::counted;
use crate::{Document, Explanation, Provenance, Refusal, Unparser};

/// A triple of a page, with the line and the rules that gave it.
#[derive(Debug)]
struct PageTriple {
    triple: Triple,
    provenance: Provenance,
}

/// An input that has been read, to be explained.
#[derive(Debug)]
pub struct Inquiry {
    document: Document,
    page_triples: Vec<PageTriple>,
    subject: Option<String>,
}

impl Inquiry {
    /// With a `subject`, it is only about that node, and the blank nodes under it.
    pub fn read(file: &File, reading: &Reading, subject: Option<&str>, warn: Warn<'_>) -> Result<Self> {
        let mut triples = file.triples(&reading.parser()?)?;
        let mut page_triples = Vec::new();
        while triples.provenance().is_some()
            && let Some(triple) = triples.next()
        {
            let triple = triple.map_err(|error| file.message(error))?;
            page_triples
                .push(PageTriple { triple, provenance: triples.provenance().cloned().unwrap_or_default() });
        }
        let mut document = Document::new();
        document.add_graph(page_triples.iter().map(|found| &found.triple));
        // Of a page, only the prefixes and the base are left by now.
        triples.read_into(&mut document).map_err(|error| file.message(error))?;
        warn_about(&file.name, triples.warnings(), warn);

        let subject = subject.map(|name| expand(name, &document));
        if let Some(subject) = &subject {
            page_triples.retain(|found| matches!(&found.triple.subject, NamedOrBlankNode::NamedNode(node) if node.as_str() == subject));
        }
        Ok(Self { document, page_triples, subject })
    }

    /// A page's triples with their rules. They are worth seeing even if RDF/XML cannot hold one of them.
    pub fn page_text(&self) -> String {
        triples_text(&self.page_triples)
    }

    /// Which rules fire, and why others do not. The JSON has the page's triples too.
    pub fn answer(self, unparser: &Unparser, is_json: bool) -> Result<String> {
        let explanation = unparser.explain(self.document)?;
        let mut refusals: Vec<&Refusal> = explanation.refusals().iter().collect();
        if let Some(subject) = self.subject.as_deref() {
            refusals.retain(|refusal| refusal.subject() == subject || refusal.within() == Some(subject));
        }
        Ok(if is_json {
            as_json(&explanation, &refusals, &self.page_triples)
        } else {
            as_text(&explanation, &refusals)
        })
    }
}

/// The IRI of a name that may have one of the document's prefixes, or be a fragment of its base.
fn expand(name: &str, document: &Document) -> String {
    let name = name.trim_matches(['<', '>']);
    if let Some((prefix, local)) = name.split_once(':')
        && let Some((_, namespace)) = document.prefixes().find(|&(known, _)| known == prefix)
    {
        return [namespace, local].concat();
    }
    match document.base_iri() {
        Some(base) if name.starts_with('#') => [base.trim_end_matches('#'), name].concat(),
        _ => name.to_owned(),
    }
}

// Writing to a string cannot fail, so these two drop the result of `writeln!`.

fn triples_text(found: &[PageTriple]) -> String {
    let mut text = String::new();
    for PageTriple { triple, provenance } in found {
        let rules: Vec<String> = provenance.rules().map(|(name, step)| format!("{name} ({step})")).collect();
        let _ = writeln!(text, "line {}: {triple} .\n    {}", provenance.line(), rules.join(", "));
    }
    if text.is_empty() { text } else { text + "\n" }
}

fn as_text(explanation: &Explanation, refusals: &[&Refusal]) -> String {
    let mut text = String::new();
    if let Some(name) = explanation.recognised_profile() {
        let _ = writeln!(text, "profile: {name}\n");
    }
    for note in explanation.notes() {
        let _ = writeln!(text, "note: {note}\n");
    }
    let _ = writeln!(text, "{:32}{:>8}", "production", "uses");
    for (production, uses) in explanation.productions() {
        let _ = writeln!(text, "{production:32}{uses:>8}");
    }
    let _ = writeln!(text, "\n{} refused", counted(refusals.len(), "abbreviation"));
    for refusal in refusals {
        let _ = writeln!(text, "  {:20} {refusal}", rule_name(refusal));
    }
    text
}

fn rule_name(refusal: &Refusal) -> &'static str {
    refusal.rule().map_or("nesting", |rule| rule.name())
}

fn as_json(explanation: &Explanation, refusals: &[&Refusal], found: &[PageTriple]) -> String {
    let refusal = |refusal: &&Refusal| {
        json!({
            "rule": rule_name(refusal),
            "subject": refusal.subject(),
            "within": refusal.within(),
            "predicate": refusal.predicate(),
            "reason": refusal.reason(),
        })
    };
    let triple = |PageTriple { triple, provenance }: &PageTriple| {
        let rules: Vec<_> =
            provenance.rules().map(|(name, step)| json!({ "name": name, "step": step })).collect();
        json!({ "triple": triple.to_string(), "line": provenance.line(), "rules": rules })
    };
    let productions: serde_json::Map<_, _> =
        explanation.productions().map(|(name, uses)| (name.to_owned(), uses.into())).collect();
    let report = json!({
        "profile": explanation.recognised_profile(),
        "notes": explanation.notes(),
        "productions": productions,
        "refusals": refusals.iter().map(refusal).collect::<Vec<_>>(),
        "triples": found.iter().map(triple).collect::<Vec<_>>(),
    });
    format!("{report:#}\n")
}
