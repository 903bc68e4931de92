//! Fixtures whose snapshot is a report: from `explain`, from `diff`, or on a page with RDFa.

use rdf_unparse::{Difference, Document};

use super::{Fixture, Outcome, round_trip};
use crate::graphs::as_ntriples;

/// N-Triples in canonical order, with the document's prefixes to keep the lines short.
pub fn list_triples(document: Document) -> String {
    let prefixes = owned_prefixes(&document);
    let triples: Vec<_> = document.into_triples().unwrap().collect();
    abbreviate(as_ntriples(&triples), &prefixes)
}

fn owned_prefixes(document: &Document) -> Vec<(String, String)> {
    let mut prefixes = vec![("rdf".to_owned(), crate::support::RDF.to_owned())];
    prefixes.extend(document.prefixes().map(|(name, namespace)| (name.to_owned(), namespace.to_owned())));
    prefixes
}

fn abbreviate(mut text: String, prefixes: &[(String, String)]) -> String {
    for (name, namespace) in prefixes {
        let opening = format!("<{namespace}");
        while let Some((before, rest)) = text.split_once(&opening) {
            let (local, after) = rest.split_once('>').unwrap();
            text = format!("{before}{name}:{local}{after}");
        }
    }
    text
}

/// The output, and then why it is not shorter.
pub fn explain(fixture: &Fixture) -> Outcome {
    let explanation = fixture.unparser().explain(fixture.document()).unwrap();
    let mut outcome = round_trip::convert(fixture);
    let text = &mut outcome.snapshot;
    if let Some(profile) = explanation.recognised_profile() {
        *text += &format!("\nRecognised profile: {profile}\n");
    }
    *text += "\nProductions:\n";
    for (production, uses) in explanation.productions().filter(|&(_, uses)| uses > 0) {
        *text += &format!("{uses:4} {production}\n");
    }
    *text += "\nRefusals:\n";
    for refusal in explanation.refusals() {
        *text += &format!("  {refusal}\n");
    }
    outcome
}

/// Compares `NAME.ttl` or `NAME.rdf` with `NAME.new.ttl`.
pub fn diff(fixture: &Fixture) -> String {
    let difference =
        Difference::between(fixture.document(), fixture.companion("new.ttl").document()).unwrap();
    match fixture.option("format") {
        None => difference.to_string(),
        Some("markdown") => difference.to_markdown(),
        Some("json") => difference.to_json(),
        Some(other) => panic!("{fixture} asks for the unknown format {other}"),
    }
}

/// A parser's labels differ from run to run, so the snapshot has `_:1`, `_:2` and so on.
#[cfg(feature = "rdfa")]
fn number_blank_nodes(listing: &str) -> String {
    let mut labels = indexmap::IndexSet::new();
    let mut numbered = String::new();
    for word in listing.split_inclusive([' ', '\n']) {
        if word.starts_with("_:") {
            let (index, _) = labels.insert_full(word);
            numbered += &format!("_:{} ", index + 1);
        } else {
            numbered += word;
        }
    }
    numbered
}

/// Each triple with the line and the table rows that gave it, and then the graph as RDF/XML.
#[cfg(feature = "rdfa")]
pub fn rdfa(fixture: &Fixture) -> Outcome {
    use rdf_unparse::{HostLanguage, RdfaParser};

    let mut parser = RdfaParser::new().with_base_iri(crate::support::BASE).unwrap();
    parser = match (fixture.folder.as_str(), fixture.extension()) {
        ("rdfa-2004", _) => parser.draft_2004(),
        (_, "html") => parser.with_host_language(HostLanguage::Html),
        (_, "xhtml") => parser.with_host_language(HostLanguage::Xhtml),
        _ => parser.with_host_language(HostLanguage::Xml),
    };
    let mut document = Document::new();
    parser.clone().for_slice(&fixture.text).read_into(&mut document).unwrap();
    document.set_base_iri(crate::support::BASE).unwrap();

    let (mut triples, mut listing) = (Vec::new(), String::new());
    let mut page = parser.for_slice(&fixture.text);
    while let Some(triple) = page.next() {
        let triple = triple.unwrap();
        let provenance = page.provenance();
        let rules: Vec<String> = provenance.rules().map(|(name, step)| format!("{name} ({step})")).collect();
        listing += &format!("{triple} .\n    line {}: {}\n", provenance.line(), rules.join(", "));
        triples.push(triple);
    }
    let listing = abbreviate(number_blank_nodes(&listing), &owned_prefixes(&document));
    let warnings = super::problems::list_warnings(page.warnings());

    let mut outcome = round_trip::write(fixture, &fixture.unparser(), document, Some(triples));
    outcome.snapshot = format!("{warnings}{listing}\n{}", outcome.snapshot);
    outcome
}
