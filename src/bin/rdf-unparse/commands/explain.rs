//! `explain`: the rules behind the output, and for a page also those behind each triple.

use std::fmt::Write;
use std::path::Path;

use rdf_unparse::oxrdf::{NamedOrBlankNode, Triple};
use rdf_unparse::{Document, Explanation, Provenance, Refusal, Unparser};
use serde_json::json;

use super::counted;
use crate::arguments::Explain;
use crate::config::Settings;
use crate::input::Reader;
use crate::message::{Result, escaped};
use crate::{Status, output};

/// A triple of a page, with the line and the rules that gave it.
struct PageTriple {
    triple: Triple,
    provenance: Provenance,
}

pub fn run(arguments: &Explain) -> Result<Status> {
    let mut unparser = Unparser::new();
    if arguments.settings {
        let settings = Settings::governing(arguments.file.as_deref().unwrap_or(Path::new("-")))?;
        arguments.verbosity.warn(settings.warnings);
        unparser = settings.unparser;
    }
    let unparser = super::with_flags(unparser, &arguments.reading, &arguments.writing, arguments.loss)?;
    arguments.verbosity.warn(arguments.writing.warnings());
    let (document, mut found) = read(arguments)?;

    let subject = arguments.subject.as_deref().map(|name| expand(name, &document));
    if let Some(subject) = &subject {
        found.retain(|found| matches!(&found.triple.subject, NamedOrBlankNode::NamedNode(node) if node.as_str() == subject));
    }
    if !arguments.json {
        // A page's triples are worth seeing even if RDF/XML cannot hold one of them.
        output::print(&escaped(&triples_text(&found)))?;
    }

    let explanation = unparser.explain(document)?;
    let mut refusals: Vec<&Refusal> = explanation.refusals().iter().collect();
    if let Some(subject) = subject.as_deref() {
        refusals.retain(|refusal| refusal.subject() == subject || refusal.within() == Some(subject));
    }
    let report = if arguments.json {
        as_json(&explanation, &refusals, &found)
    } else {
        as_text(&explanation, &refusals)
    };
    output::print(&escaped(&report))?;
    Ok(Status::Done)
}

/// The input's graph, and each of its triples with its provenance if it is a page.
fn read(arguments: &Explain) -> Result<(Document, Vec<PageTriple>)> {
    let parser = arguments.reading.parser(arguments.loss.lossy)?;
    let mut reader = Reader::open(arguments.file.as_deref().unwrap_or(Path::new("-")), &parser)?;
    let mut found = Vec::new();
    let is_page = reader.provenance().is_some();
    if is_page {
        while let Some(triple) = reader.next_with(|triple| triple.into_owned()) {
            found.push(PageTriple {
                triple: triple?,
                provenance: reader.provenance().cloned().unwrap_or_default(),
            });
        }
    }
    let mut document = Document::new();
    document.add_graph(found.iter().map(|found| &found.triple));
    // Of a page, only the prefixes and the base are left by now.
    reader.read_into(&mut document)?;
    reader.print_warnings(arguments.verbosity);
    Ok((document, found))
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
