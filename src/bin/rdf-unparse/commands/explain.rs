//! `explain`: the rules behind the output, and for a page also those behind each triple.

use std::fmt::Write;
use std::path::Path;

use rdf_unparse::oxrdf::{NamedOrBlankNode, Triple};
use rdf_unparse::{Document, Explanation, Provenance, Refusal};
use serde_json::json;

use super::counted;
use crate::arguments::Explain;
use crate::input::{Options, Reader};
use crate::message::{Result, escaped};
use crate::{Status, output};

pub fn run(arguments: &Explain) -> Result<Status> {
    let unparser = super::unparser(&arguments.reading, &arguments.writing, arguments.loss.lossy)?;
    arguments.verbosity.warn(arguments.writing.warnings());
    let options = Options::new(&arguments.reading, arguments.loss.lossy, arguments.verbosity);
    let mut reader = Reader::open(arguments.file.as_deref().unwrap_or(Path::new("-")), options)?;

    let (mut document, mut found) = (Document::new(), Vec::new());
    while reader.provenance().is_some()
        && let Some(triple) = reader.next_with(|triple| triple.into_owned())
    {
        found.push((triple?, reader.provenance().cloned().unwrap_or_default()));
    }
    document.add_graph(found.iter().map(|(triple, _)| triple));
    reader.read_into(&mut document)?;

    let subject = arguments.subject.as_deref().map(|name| expand(name, &document));
    let is_wanted = |node: Option<&str>| subject.is_none() || subject.as_deref() == node;
    found.retain(|(triple, _)| {
        is_wanted(if let NamedOrBlankNode::NamedNode(node) = &triple.subject {
            Some(node.as_str())
        } else {
            None
        })
    });
    if !arguments.json {
        // A page's triples are worth seeing even if RDF/XML cannot hold one of them.
        output::print(&escaped(&triples_text(&found)))?;
    }
    let explanation = unparser.explain(document)?;
    let refusals: Vec<&Refusal> = explanation
        .refusals()
        .iter()
        .filter(|refusal| is_wanted(Some(refusal.subject())) || is_wanted(refusal.within()))
        .collect();
    let report = if arguments.json {
        as_json(&explanation, &refusals, &found)
    } else {
        as_text(&explanation, &refusals)
    };
    output::print(&escaped(&report))?;
    Ok(Status::Done)
}

/// The IRI of a name that may have one of the document's prefixes, or be a fragment of its base.
fn expand(name: &str, document: &Document) -> String {
    let name = name.trim_matches(['<', '>']);
    let prefixed = name.split_once(':').and_then(|(prefix, local)| {
        document.prefixes().find(|&(known, _)| known == prefix).map(|(_, iri)| [iri, local].concat())
    });
    let fragment = || {
        document
            .base_iri()
            .filter(|_| name.starts_with('#'))
            .map(|base| [base.trim_end_matches('#'), name].concat())
    };
    prefixed.or_else(fragment).unwrap_or_else(|| name.to_owned())
}

// Writing to a string cannot fail, so these two drop the result of `writeln!`.

fn triples_text(found: &[(Triple, Provenance)]) -> String {
    let mut text = String::new();
    for (triple, provenance) in found {
        let rules: Vec<String> = provenance.rules().map(|(name, step)| format!("{name} ({step})")).collect();
        let _ = writeln!(text, "line {}: {triple} .\n    {}", provenance.line(), rules.join(", "));
    }
    if text.is_empty() { text } else { text + "\n" }
}

fn as_text(explanation: &Explanation, refusals: &[&Refusal]) -> String {
    let mut text =
        explanation.recognised_profile().map(|name| format!("profile: {name}\n\n")).unwrap_or_default();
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

fn as_json(explanation: &Explanation, refusals: &[&Refusal], found: &[(Triple, Provenance)]) -> String {
    let refusal = |refusal: &&Refusal| {
        json!({
            "rule": rule_name(refusal),
            "subject": refusal.subject(),
            "within": refusal.within(),
            "predicate": refusal.predicate(),
            "reason": refusal.reason(),
        })
    };
    let triple = |(triple, provenance): &(Triple, Provenance)| {
        let rules: Vec<_> =
            provenance.rules().map(|(name, step)| json!({ "name": name, "step": step })).collect();
        json!({ "triple": triple.to_string(), "line": provenance.line(), "rules": rules })
    };
    let report = json!({
        "profile": explanation.recognised_profile(),
        "productions": explanation.productions().map(|(name, uses)| (name.to_owned(), uses.into())).collect::<serde_json::Map<_, _>>(),
        "refusals": refusals.iter().map(refusal).collect::<Vec<_>>(),
        "triples": found.iter().map(triple).collect::<Vec<_>>(),
    });
    format!("{report:#}\n")
}
