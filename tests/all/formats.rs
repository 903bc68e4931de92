//! Turtle, its relatives and JSON-LD: bad input, limits, and going on past both.

use std::io::{self, Read};

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{AnyParser, Format, ParseError, ProblemKind};

use crate::support::{assert_graph, assert_has};

fn first_error(parser: AnyParser, input: impl Read) -> ParseError {
    parser.for_reader(input).find_map(Result::err).unwrap()
}

fn kept(format: Format, input: impl Read) -> Vec<Triple> {
    let mut triples = AnyParser::new(format).lossy().for_reader(input);
    let kept = triples.by_ref().map(Result::unwrap).collect();
    assert!(!triples.warnings().is_empty());
    kept
}

/// The kind and line of each error and warning that a check finds.
fn problems(format: Format, text: &str) -> Vec<(u64, ProblemKind)> {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    AnyParser::new(format).check(
        text.as_bytes(),
        |error| errors.push((error.location().unwrap().line(), error.kind())),
        |warning| warnings.push((warning.location().unwrap().line(), warning.kind())),
    );
    errors.append(&mut warnings);
    errors.sort_by_key(|&(line, _)| line);
    errors
}

/// A stream that fails for ever, as a cut-off archive does.
struct CutOff;

impl Read for CutOff {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(io::ErrorKind::UnexpectedEof, "it is cut off"))
    }
}

#[test]
fn a_stream_that_breaks_off_is_one_error_and_what_came_before_is_kept() {
    for format in [Format::NTriples, Format::Turtle] {
        let input = || &b"<urn:a> <urn:p> \"1\" .\n<urn:b> <urn:p> \"2\"@e"[..];
        assert_eq!(
            AnyParser::new(format).for_reader(input().chain(CutOff)).filter(Result::is_err).count(),
            1
        );
        assert_has(first_error(AnyParser::new(format), input().chain(CutOff)).message(), "cut off");
        assert_graph(&kept(format, input().chain(CutOff)), "<urn:a> <urn:p> '1' .");
    }
}

#[test]
fn an_over_long_token_ends_the_reading() {
    let input = || b"<urn:a> <urn:p> \"1\" .\n<urn:b> <urn:p> \"".chain(io::repeat(b'x'));
    let error = first_error(AnyParser::new(Format::NTriples), input());
    assert_eq!((error.kind(), error.location().unwrap().line()), (ProblemKind::Limit, 2));
    assert_graph(&kept(Format::Turtle, input()), "<urn:a> <urn:p> '1' .");
}

#[test]
fn an_unclosed_string_costs_one_statement() {
    let lines = [
        "<urn:a> <urn:p> \"1\" .",
        "<urn:b> <urn:p> \"open .",
        "<urn:c> <urn:p> \"three\" .",
        "<urn:d> <urn:p> \"open .",
        "<urn:e> <urn:p> <urn:f> .",
        "",
    ];
    let text = lines.join("\n");
    let turtle = format!("PREFIX u: <urn:> {}", text.replace("<urn:p>", "u:p"));
    for (format, text) in [(Format::NTriples, &text), (Format::Turtle, &turtle)] {
        assert_eq!(problems(format, text), [(2, ProblemKind::Syntax), (4, ProblemKind::Syntax)]);
        assert_graph(
            &kept(format, text.as_bytes()),
            "<urn:a> <urn:p> '1' . <urn:c> <urn:p> 'three' . <urn:e> <urn:p> <urn:f> .",
        );
    }
}

#[test]
fn each_doubtful_term_is_placed() {
    use ProblemKind::*;
    let text = "PREFIX ex: <http://example.org/>
        <urn:a> ex:p <urn:100%>,
            <urn:100%>,
            'a'@abcdefghijkl,
            'b'^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>,
            <ex:c>,
            < urn:d >.";
    let expected = [
        (2, InvalidIri),
        (3, InvalidIri),
        (4, InvalidLanguage),
        (5, InvalidLiteral),
        (6, PrefixedName),
        (7, StrayWhitespace),
    ];
    assert_eq!(problems(Format::Turtle, text), expected);
    let last = AnyParser::new(Format::Turtle).for_reader(text.as_bytes()).last().unwrap().unwrap();
    assert_eq!(last.object.to_string(), "<urn:d>");
    let xml = crate::support::rdf("<ex:T rdf:about='a b'/>\n<ex:T rdf:about='a b'/>");
    assert_eq!(problems(Format::RdfXml, &xml), [(2, InvalidIri), (3, InvalidIri)]);
    let page = "<p about='a b' property='urn:p'>1</p>\n<p about='c d' property='urn:p'>2</p>";
    assert_eq!(problems(Format::Rdfa, page), [(1, InvalidIri), (2, InvalidIri)]);
}

#[test]
fn strict_turtle_needs_no_base() {
    let mut triples = AnyParser::new(Format::Turtle).strict().for_reader(&b"<#a> <urn:p> <../b> ."[..]);
    assert_eq!(triples.next().unwrap().unwrap().to_string(), "<#a> <urn:p> <../b>");
}

#[test]
fn a_git_conflict_is_named() {
    for (format, text) in [
        (Format::Turtle, "<urn:a> <urn:p> 1 .\n<<<<<<< HEAD\n"),
        (Format::JsonLd, "{\"urn:p\": 1,\n<<<<<<< HEAD\n"),
    ] {
        assert_has(first_error(AnyParser::new(format), text.as_bytes()).message(), "git conflict");
    }
}

#[test]
fn json_has_a_depth_limit_that_brackets_in_strings_do_not_count_towards() {
    let nested = |depth: usize| format!("{}1{}", r#"{"urn:p":"#.repeat(depth), "}".repeat(depth));
    let error = first_error(AnyParser::new(Format::JsonLd), nested(100_000).as_bytes());
    assert!(error.kind() == ProblemKind::Limit && error.location().is_some());
    let heavy = nested(400).replace('1', &format!("[{}1]", "1,".repeat(100_000)));
    assert_eq!(first_error(AnyParser::new(Format::JsonLd), heavy.as_bytes()).kind(), ProblemKind::Limit);
    let text = format!(r#"{{"urn:p": "\"{}"}}"#, "[".repeat(5000));
    assert!(AnyParser::new(Format::JsonLd).for_reader(text.as_bytes()).all(|triple| triple.is_ok()));
}

#[test]
fn a_context_is_used_only_if_it_is_supplied() {
    let text = r#"{"@context": "Cargo.toml", "@id": "urn:a", "name": "Mill"}"#;
    let parser = AnyParser::new(Format::JsonLd).lossy();
    let error = first_error(parser.clone(), text.as_bytes());
    assert_eq!(error.kind(), ProblemKind::MissingContext);
    assert_has(error.message(), "<Cargo.toml>");
    let parser = parser.with_context("Cargo.toml", r#"{"@context": {"name": "urn:name"}}"#);
    let triples: Vec<Triple> = parser.for_reader(text.as_bytes()).map(Result::unwrap).collect();
    assert_graph(&triples, "<urn:a> <urn:name> 'Mill' .");
}

#[test]
fn lossy_json_ld_goes_on_past_a_bad_value() {
    let text =
        r#"[{"@id": "urn:a", "urn:p": {"@value": "x", "@language": 1}}, {"@id": "urn:b", "urn:p": "y"}]"#;
    assert!(
        kept(Format::JsonLd, text.as_bytes()).iter().any(|triple| triple.subject.to_string() == "<urn:b>")
    );
}

#[test]
fn xml_that_breaks_off_keeps_what_came_before_too() {
    let xml = crate::support::rdf("<ex:T rdf:about='urn:a'/><ex:T rdf:about='urn:b'/>");
    for length in [xml.len() - 15, xml.len()] {
        let input = || xml.as_bytes()[..length].chain(CutOff);
        assert_has(first_error(AnyParser::new(Format::RdfXml), input()).message(), "it is cut off");
        assert_eq!(kept(Format::RdfXml, input()).len(), if length < xml.len() { 1 } else { 2 });
    }
}

#[test]
fn a_page_that_breaks_off_keeps_what_came_before_too() {
    let input = || b"<p about='urn:a' property='urn:p'>1</p><p".chain(CutOff);
    assert_has(first_error(AnyParser::new(Format::Rdfa), input()).message(), "it is cut off");
    assert_graph(&kept(Format::Rdfa, input()), "<urn:a> <urn:p> '1' .");
}
