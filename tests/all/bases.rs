//! Relative references and relative bases, in every format.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{AnyParser, Document, Format, FormatError, Parser, Unparser};

use crate::strategies::for_all;
use crate::support::{assert_graph, is_same, parse, rdf};

const OUTER: &str = "http://example.org/1/2/3/doc?query";

fn reference() -> impl Strategy<Value = String> {
    let pieces = &["", "a", "a/", "-/", "./", "../", "../../", ".", "..", "/", "//host/", "b.rdf", "./c:d"];
    (vec(select(pieces), 0..4), select(&["", "", "?q", "#f"])).prop_map(|(pieces, ending)| {
        let mut path = pieces.concat();
        // Without a host, two slashes are not valid in every format.
        if path.starts_with("//") && !path.starts_with("//host") {
            path.drain(..=path.rfind("//").unwrap());
        }
        path + ending
    })
}

/// The outer base, the inner base, a subject and an object.
fn references() -> impl Strategy<Value = [String; 4]> {
    [reference(), reference(), reference(), reference()]
}

/// One triple under two bases, one inside the other, in each format.
fn documents([outer, inner, subject, object]: &[String; 4]) -> [(Format, String); 4] {
    let description = format!(
        "<rdf:Description xml:base='{inner}' rdf:about='{subject}'><ex:p rdf:resource='{object}'/></rdf:Description>"
    );
    [
        (Format::RdfXml, rdf(&description).replace("<rdf:RDF", &format!("<rdf:RDF xml:base='{outer}'"))),
        (
            Format::Turtle,
            format!("BASE <{outer}> BASE <{inner}> <{subject}> <http://example.org/ns#p> <{object}> ."),
        ),
        (
            Format::JsonLd,
            format!(
                r#"{{"@context": [{{"@base": "{outer}"}}, {{"@base": "{inner}"}}], "@id": "{subject}", "http://example.org/ns#p": {{"@id": "{object}"}}}}"#
            ),
        ),
        (
            Format::Rdfa,
            format!(
                "<?xml version='1.0'?><a xml:base='{outer}'><b xml:base='{inner}' about='{subject}' rel='http://example.org/ns#p' resource='{object}'/></a>"
            ),
        ),
    ]
}

fn under_outer(format: Format, text: &str) -> Vec<Triple> {
    let parser = AnyParser::from_format(format).with_base_iri(OUTER).unwrap();
    parser.for_reader(text.as_bytes()).unwrap().map(Result::unwrap).collect()
}

#[test]
fn converting_without_a_base_and_reading_under_one_equals_reading_under_it() {
    for_all(500, references(), |references| {
        let documents = documents(&references);
        let in_rdfxml = under_outer(Format::RdfXml, &documents[0].1);
        // Oxigraph's parsers leave the dot segments in a base that names its host.
        let has_dotted_base =
            references[..2].iter().any(|base| base.starts_with("//") && base.contains("/."));
        for (format, text) in &documents {
            let expected = under_outer(*format, text);
            assert!(has_dotted_base || expected == in_rdfxml, "{text}\n{expected:?}\n{in_rdfxml:?}");
            let (mut document, mut xml) = (Document::new(), Vec::new());
            document.load_from_reader(AnyParser::from_format(*format), text.as_bytes()).unwrap();
            Unparser::new().write_document(document, &mut xml).unwrap();
            let xml = String::from_utf8(xml).unwrap();
            assert!(!xml.contains("xml:base"), "{xml}");
            assert_eq!(under_outer(Format::RdfXml, &xml), expected, "{text}\n{xml}");
        }
        Ok(())
    });
}

#[test]
fn formatting_without_a_base_keeps_the_graph_under_one() {
    // Formatting refuses many outer bases that name no folder, such as `b.rdf`, so most of these name one.
    let in_a_folder = select(&["a/", "a/b.rdf", "../a/", "/a/", "./a/?q"]).prop_map(String::from);
    let outer_base = prop_oneof![3 => in_a_folder, 1 => reference()];
    for_all(500, (outer_base, references()), |(outer_base, mut references)| {
        references[0] = outer_base;
        let [(_, xml), ..] = documents(&references);
        let result = Unparser::new().reformat(Parser::new(), xml.as_bytes());
        prop_assume!(!matches!(result, Err(FormatError::WouldLose(_))));
        let formatted = String::from_utf8(result?.0)?;
        assert!(
            is_same(&under_outer(Format::RdfXml, &formatted), &under_outer(Format::RdfXml, &xml)),
            "{formatted}"
        );
        Ok(())
    });
}

#[test]
fn dot_segments_go_although_the_base_has_a_space() {
    let xml = rdf("<ex:T xml:base='http://example.org/a b/c/d' rdf:about='e/../..'/>");
    assert_graph(&parse(Parser::new(), xml).unwrap(), "<http://example.org/a b/> a ex:T .");
}

#[test]
fn a_name_that_is_appended_to_the_base_needs_one() {
    let turtle = "PREFIX : <> :a <urn:p> 1 .";
    assert_eq!(under_outer(Format::Turtle, turtle)[0].subject.to_string(), format!("<{OUTER}a>"));
    let mut triples = AnyParser::from_format(Format::Turtle).for_reader(turtle.as_bytes()).unwrap();
    assert_eq!(triples.next().unwrap().unwrap().subject.to_string(), "<a>");
    assert_eq!(triples.warnings()[0].kind(), rdf_unparse::ProblemKind::MissingBase);
}
