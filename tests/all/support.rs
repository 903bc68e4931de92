//! Helpers for all tests.

use std::path::{Path, PathBuf};

use rdf_unparse::oxrdf::{Graph, Triple, graph::CanonicalizationAlgorithm};
use rdf_unparse::{Document, ParseError, Parser, Unparser};

use crate::graphs::as_ntriples;
pub use crate::graphs::{BASE, RDF};

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in a folder of the project and below, in order.
pub fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> =
        project("").join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.into_iter().flat_map(|path| if path.is_dir() { files(path) } else { vec![path] }).collect()
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(project("").join(path)).unwrap()
}

pub fn source_text(folder: &str) -> String {
    files(folder).iter().map(read).collect()
}

/// Turtle with the usual prefixes, under the usual base. Bad IRIs and tags pass.
pub fn turtle(text: &str) -> Vec<Triple> {
    let prefixes = [
        ("ex", "http://example.org/ns#"),
        ("rdf", RDF),
        ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
        ("owl", "http://www.w3.org/2002/07/owl#"),
        ("xsd", "http://www.w3.org/2001/XMLSchema#"),
        ("daml", "http://www.daml.org/2001/03/daml+oil#"),
    ];
    let mut parser = oxttl::TurtleParser::new().lenient().with_base_iri(BASE).unwrap();
    for (name, iri) in prefixes {
        parser = parser.with_prefix(name, iri).unwrap();
    }
    parser.for_slice(text).map(Result::unwrap).collect()
}

pub fn document(text: &str) -> Document {
    let mut document = Document::new();
    document.add_graph(turtle(text));
    document
}

/// An RDF/XML document with this content, on its second line.
pub fn rdf(content: &str) -> String {
    format!("<rdf:RDF xmlns:rdf='{RDF}' xmlns:ex='http://example.org/ns#'>\n{content}\n</rdf:RDF>")
}

pub fn parser() -> Parser {
    Parser::new().with_base_iri(BASE).unwrap()
}

pub fn unparser() -> Unparser {
    Unparser::new().with_base_iri(BASE).unwrap().with_prefix("ex", "http://example.org/ns#").unwrap()
}

pub fn parse(parser: Parser, bytes: impl AsRef<[u8]>) -> Result<Vec<Triple>, ParseError> {
    parser.for_slice(&bytes).collect()
}

/// Isomorphism by `oxrdf`, which shares no code with this crate. It suits small graphs only.
pub fn is_same(a: &[Triple], b: &[Triple]) -> bool {
    let canonical = |triples: &[Triple]| {
        let mut graph: Graph = triples.iter().collect();
        graph.canonicalize(CanonicalizationAlgorithm::Unstable);
        graph
    };
    canonical(a) == canonical(b)
}

#[track_caller]
pub fn assert_graph(triples: &[Triple], expected: &str) {
    assert!(is_same(triples, &turtle(expected)), "got:\n{}", as_ntriples(triples));
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
