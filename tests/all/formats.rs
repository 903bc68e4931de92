//! The formats beside RDF/XML: bad input, limits, going on past both, and writing.

use std::io::{self, Read, Write};

use rdf_unparse::oxrdf::{Literal, Triple, vocab::rdf};
use rdf_unparse::{
    AnyParser, Compression, Document, Format, Limits, Obstacle, OutputFormat, ParseError, ProblemKind,
    Report, Unparser, WriteError,
};

use crate::support::{assert_graph, assert_has, turtle};

fn first_error(parser: AnyParser, input: impl Read) -> ParseError {
    parser.for_reader(input).unwrap().find_map(Result::err).unwrap()
}

fn kept(format: Format, input: impl Read) -> Vec<Triple> {
    let mut triples = AnyParser::from_format(format).lossy().for_reader(input).unwrap();
    let kept = triples.by_ref().map(Result::unwrap).collect();
    assert!(!triples.warnings().is_empty());
    kept
}

/// The kind and line of each error and warning that a check finds.
fn problems(format: Format, text: &str) -> Vec<(u64, ProblemKind)> {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    AnyParser::from_format(format)
        .check(
            text.as_bytes(),
            |error| errors.push((error.location().unwrap().line(), error.kind())),
            |warning| warnings.push((warning.location().unwrap().line(), warning.kind())),
        )
        .unwrap();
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
            AnyParser::from_format(format)
                .for_reader(input().chain(CutOff))
                .unwrap()
                .filter(Result::is_err)
                .count(),
            1
        );
        assert_has(first_error(AnyParser::from_format(format), input().chain(CutOff)).message(), "cut off");
        assert_graph(&kept(format, input().chain(CutOff)), "<urn:a> <urn:p> '1' .");
    }
}

#[test]
fn an_over_long_token_ends_the_reading() {
    let input = || b"<urn:a> <urn:p> \"1\" .\n<urn:b> <urn:p> \"".chain(io::repeat(b'x'));
    let error = first_error(AnyParser::from_format(Format::NTriples), input());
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
    let last =
        AnyParser::from_format(Format::Turtle).for_reader(text.as_bytes()).unwrap().last().unwrap().unwrap();
    assert_eq!(last.object.to_string(), "<urn:d>");
    let xml = crate::support::rdf("<ex:T rdf:about='a b'/>\n<ex:T rdf:about='a b'/>");
    assert_eq!(problems(Format::RdfXml, &xml), [(2, InvalidIri), (3, InvalidIri)]);
    let page = "<p about='a b' property='urn:p'>1</p>\n<p about='c d' property='urn:p'>2</p>";
    assert_eq!(problems(Format::Rdfa, page), [(1, InvalidIri), (2, InvalidIri)]);
}

#[test]
fn strict_turtle_needs_no_base() {
    let mut triples =
        AnyParser::from_format(Format::Turtle).strict().for_reader(&b"<#a> <urn:p> <../b> ."[..]).unwrap();
    assert_eq!(triples.next().unwrap().unwrap().to_string(), "<#a> <urn:p> <../b>");
}

#[test]
fn a_git_conflict_is_named() {
    for (format, text) in [
        (Format::Turtle, "<urn:a> <urn:p> 1 .\n<<<<<<< HEAD\n"),
        (Format::JsonLd, "{\"urn:p\": 1,\n<<<<<<< HEAD\n"),
    ] {
        assert_has(first_error(AnyParser::from_format(format), text.as_bytes()).message(), "git conflict");
    }
}

#[test]
fn json_has_a_depth_limit_that_brackets_in_strings_do_not_count_towards() {
    let nested = |depth: usize| format!("{}1{}", r#"{"urn:p":"#.repeat(depth), "}".repeat(depth));
    let error = first_error(AnyParser::from_format(Format::JsonLd), nested(100_000).as_bytes());
    assert!(error.kind() == ProblemKind::Limit && error.location().is_some());
    let heavy = nested(400).replace('1', &format!("[{}1]", "1,".repeat(100_000)));
    assert_eq!(
        first_error(AnyParser::from_format(Format::JsonLd), heavy.as_bytes()).kind(),
        ProblemKind::Limit
    );
    let text = format!(r#"{{"urn:p": "\"{}"}}"#, "[".repeat(5000));
    assert!(
        AnyParser::from_format(Format::JsonLd)
            .for_reader(text.as_bytes())
            .unwrap()
            .all(|triple| triple.is_ok())
    );
}

/// Runs a test on a stack of the size that a spawned thread has by default.
fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// How many triples the input has, or the kind of its error. Each way of reading must say the same.
fn outcome(parser: &AnyParser, input: &str) -> Result<usize, ProblemKind> {
    let mut document = Document::new();
    let loaded = document.load_from_reader(parser.clone(), input.as_bytes());
    let loaded = loaded.map(|_| document.len()).map_err(|error| error.kind());

    let iterated: Result<Vec<Triple>, _> = parser.clone().for_reader(input.as_bytes()).unwrap().collect();
    assert_eq!(iterated.map(|triples| triples.len()).map_err(|error| error.kind()), loaded);

    let mut found = None;
    parser.clone().check(input.as_bytes(), |error| found = Some(error.kind()), drop).unwrap();
    assert_eq!(found, loaded.err());
    loaded
}

#[test]
fn deep_json_ld_overflows_no_small_stack() {
    on_a_small_stack(|| {
        let parser = AnyParser::from_format(Format::JsonLd);
        let nested = |depth| format!("{}1{}", r#"{"urn:p":"#.repeat(depth), "}".repeat(depth));
        assert_eq!(outcome(&parser, &nested(500)), Ok(500));
        assert_eq!(outcome(&parser.with_limits(Limits::none()), &nested(50_000)), Err(ProblemKind::Limit));
    });
}

#[test]
fn a_long_chain_of_json_ld_terms_overflows_no_small_stack() {
    on_a_small_stack(|| {
        let parser = AnyParser::from_format(Format::JsonLd);
        let chain = |key: &str, length: usize| {
            let terms: String = (0..length).map(|n| format!(r#""t{n}":"t{}","#, n + 1)).collect();
            format!(r#"{{"{key}":{{{terms}"t{length}":"urn:p"}},"t0":1}}"#)
        };
        assert_eq!(outcome(&parser, &chain("@context", 5_000)), Ok(1));
        for key in ["@context", r"\u0040co\u006Etext"] {
            assert_eq!(outcome(&parser, &chain(key, 100_000)), Err(ProblemKind::Limit));
        }
        // Keys outside a context are no terms.
        assert_eq!(outcome(&parser, &chain("unused", 30_000)), Ok(0));
    });
}

fn nested_triple_terms(depth: usize, end: &str) -> String {
    format!("<urn:s> <urn:p> {}<urn:o>{} .\n", "<<( <urn:s> <urn:p> ".repeat(depth), end.repeat(depth))
}

#[test]
fn deep_triple_terms_overflow_no_small_stack() {
    on_a_small_stack(|| {
        for format in [Format::Turtle, Format::TriG, Format::NTriples, Format::NQuads] {
            let parser = AnyParser::from_format(format);
            assert_eq!(outcome(&parser, &nested_triple_terms(300, " )>>")), Ok(1));
            assert_eq!(outcome(&parser, &nested_triple_terms(20_000, ")>>")), Err(ProblemKind::Limit));
        }
        let parser = AnyParser::from_format(Format::Turtle);
        let commented = nested_triple_terms(20_000, ")>> # an end\n");
        assert_eq!(outcome(&parser, &commented), Err(ProblemKind::Limit));
        // Many shallow terms do not add up.
        let shallow = nested_triple_terms(2, ")>> # an end\n").repeat(3_000);
        assert_eq!(parser.for_reader(shallow.as_bytes()).unwrap().map(Result::unwrap).count(), 3_000);
    });
}

#[test]
fn the_deepest_triple_term_that_is_read_can_be_written() {
    on_a_small_stack(|| {
        let is_read = |input: &String| {
            Document::new().load_from_reader(AnyParser::from_format(Format::Turtle), input.as_bytes()).is_ok()
        };
        let inputs = (300..).step_by(50).map(|depth| nested_triple_terms(depth, " )>>"));
        let deepest = inputs.take_while(is_read).last().unwrap();
        for format in [OutputFormat::NTriples, OutputFormat::Turtle] {
            let (text, _) = written(&Unparser::new().verified(), format, &deepest).unwrap();
            assert_eq!(text.matches(")>>").count(), deepest.matches(")>>").count());
        }
        written(&Unparser::new(), OutputFormat::Statements, &deepest).unwrap();
        let refused = written(&Unparser::new(), OutputFormat::RdfXml, &deepest);
        assert!(matches!(refused, Err(WriteError::Unwritable { obstacle: Obstacle::DeepTripleTerm, .. })));
    });
}

#[test]
fn a_refused_triple_comes_with_its_error_unless_it_is_too_deep() {
    for (depth, is_given) in [(0, true), (100, true), (101, false)] {
        let input = nested_triple_terms(depth, " )>>").replace("<urn:o>", "<relative>");
        let error = written(&Unparser::new(), OutputFormat::NTriples, &input).unwrap_err();
        let WriteError::Unwritable { oxrdf_triple, .. } = error else { panic!("{error}") };
        assert_eq!(oxrdf_triple.map(|triple| format!("{triple} .\n")), is_given.then_some(input));
    }
}

#[test]
fn a_context_is_used_only_if_it_is_supplied() {
    let text = r#"{"@context": "Cargo.toml", "@id": "urn:a", "name": "Mill"}"#;
    let parser = AnyParser::from_format(Format::JsonLd).lossy();
    let error = first_error(parser.clone(), text.as_bytes());
    assert_eq!(error.kind(), ProblemKind::MissingContext);
    assert_has(error.message(), "<Cargo.toml>");
    let parser = parser.with_context("Cargo.toml", r#"{"@context": {"name": "urn:name"}}"#);
    let triples: Vec<Triple> = parser.for_reader(text.as_bytes()).unwrap().map(Result::unwrap).collect();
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
        assert_has(first_error(AnyParser::from_format(Format::RdfXml), input()).message(), "it is cut off");
        assert_eq!(kept(Format::RdfXml, input()).len(), if length < xml.len() { 1 } else { 2 });
    }
}

#[test]
fn a_page_that_breaks_off_keeps_what_came_before_too() {
    let input = || b"<p about='urn:a' property='urn:p'>1</p><p".chain(CutOff);
    assert_has(first_error(AnyParser::from_format(Format::Rdfa), input()).message(), "it is cut off");
    assert_graph(&kept(Format::Rdfa, input()), "<urn:a> <urn:p> '1' .");
}

const MILL: &str = "@prefix ex: <http://example.org/ns#> . ex:north ex:sails [ ex:count 4 ] .";

fn load(input: impl AsRef<[u8]>) -> Document {
    let mut document = Document::new();
    document.load_from_reader(AnyParser::new(), input.as_ref()).unwrap();
    document
}

fn written(unparser: &Unparser, format: OutputFormat, input: &str) -> Result<(String, Report), WriteError> {
    let mut document = Document::new();
    document.load_from_reader(AnyParser::from_format(Format::Turtle), input.as_bytes()).unwrap();
    let mut output = Vec::new();
    let report = unparser.write_document_as(format, document, &mut output)?;
    Ok((String::from_utf8(output).unwrap(), report))
}

#[test]
fn one_call_loads_any_format_in_any_compression() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.rdf", "a.TTL.gz", "a.nt.bz2", "a.xz"] {
        let path = folder.path().join(name);
        let (text, _) = written(&Unparser::new(), OutputFormat::from_path(&path).unwrap(), MILL).unwrap();
        let mut file = std::fs::File::create(&path).unwrap();
        match Compression::from_path(&path).unwrap() {
            Some(compression) => compression.compress(file, |out| out.write_all(text.as_bytes())).unwrap(),
            None => file.write_all(text.as_bytes()).unwrap(),
        }
        let mut document = Document::new();
        assert_eq!(document.load_from_path(AnyParser::new(), &path).unwrap(), []);
        for document in [document, load(std::fs::read(&path).unwrap())] {
            assert_graph(&document.into_triples().unwrap().collect::<Vec<_>>(), MILL);
        }
    }
}

#[test]
fn an_input_that_cannot_be_read_at_all_has_its_kind() {
    let kind = |parser: AnyParser, input: &[u8]| parser.for_reader(input).unwrap_err().kind();
    assert_eq!(kind(AnyParser::new(), b"PK\x03\x04"), ProblemKind::Archive);
    assert_eq!(kind(AnyParser::new(), b"Ontology(<urn:a>)"), ProblemKind::NotRdf);
    assert_eq!(kind(AnyParser::new().bag_all(), MILL.as_bytes()), ProblemKind::NoDescriptions);
    let missing = Document::new().load_from_path(AnyParser::new(), "no such file.ttl");
    assert_eq!(missing.unwrap_err().kind(), ProblemKind::Io);
}

#[test]
fn a_term_is_respelt_repaired_or_refused() {
    let (plain, lossy) = (Unparser::new(), Unparser::new().lossy());
    let spaced = "<urn:a b> <urn:p> <urn:c d> .";
    let (text, report) = written(&plain, OutputFormat::NTriples, spaced).unwrap();
    assert_eq!(text, "<urn:a%20b> <urn:p> <urn:c%20d> .\n");
    assert_eq!((report.warnings()[0].kind(), report.warnings()[0].count()), (ProblemKind::Respelt, 2));
    let verified = written(&plain.clone().verified(), OutputFormat::Turtle, spaced);
    assert!(matches!(verified, Err(WriteError::Respelt(_))));

    for (input, format, expected) in [
        ("<a> <urn:p> 1 .", OutputFormat::NTriples, Obstacle::RelativeIri),
        ("<http://a:b/> <urn:p> 1 .", OutputFormat::Turtle, Obstacle::InvalidHost),
        ("<urn:a> <urn:p> 'v'@abcdefghijkl .", OutputFormat::Turtle, Obstacle::InvalidLanguage),
        ("<urn:a> <urn:p> '\\u0001' .", OutputFormat::Statements, Obstacle::IllegalCharacter),
    ] {
        let error = written(&plain, format, input).unwrap_err();
        assert!(matches!(error, WriteError::Unwritable { obstacle, .. } if obstacle == expected), "{error}");
        let (_, report) = written(&lossy, format, input).unwrap();
        assert_eq!(report.warnings()[0].kind(), ProblemKind::Repaired);
    }
}

#[test]
fn a_stream_keeps_graphs_apart_and_goes_on_past_a_refused_triple() {
    let mut output = Vec::new();
    let mut writer = Unparser::new().for_writer_as(OutputFormat::NTriples, &mut output).unwrap();
    for _ in 0..2 {
        writer.begin_graph();
        let triples = AnyParser::new().for_reader(&b"<a> <urn:p> 1 . _:x <urn:p> 2 ."[..]).unwrap();
        let outcomes: Vec<bool> =
            triples.map(|triple| writer.serialize_triple(&triple.unwrap()).is_ok()).collect();
        assert_eq!(outcomes, [false, true]);
    }
    writer.finish().unwrap();
    assert_graph(&turtle(str::from_utf8(&output).unwrap()), "[] <urn:p> 2 . [] <urn:p> 2 .");
}

#[test]
fn what_cannot_be_streamed_or_verified_is_refused() {
    let verified = Unparser::new().verified();
    for error in [
        Unparser::new().for_writer_as(OutputFormat::Turtle, io::sink()).unwrap_err(),
        verified.for_writer_as(OutputFormat::NTriples, io::sink()).unwrap_err(),
        written(&verified, OutputFormat::Statements, MILL).unwrap_err(),
    ] {
        assert!(matches!(error, WriteError::Unsupported(_)), "{error}");
    }
}

#[test]
fn a_writer_that_fails_is_an_error_in_every_format() {
    for format in [OutputFormat::Turtle, OutputFormat::NTriples, OutputFormat::Statements] {
        let too_small: &mut [u8] = &mut [0; 10];
        let result = Unparser::new().write_document_as(format, load(MILL), too_small);
        assert!(matches!(result, Err(WriteError::Io(_))), "{format:?}");
    }
}

#[test]
fn a_listing_embeds_just_the_markup_that_reads_back_the_same() {
    // Each literal, and how many nodes its markup has if it is embedded.
    for (markup, nodes) in [
        ("a <b>bold</b>\n&amp; tall mill", Some(3)),
        ("<h:i xmlns:h=\"urn:h\" a=\"&#x9;\"></h:i>", Some(1)),
        ("<!--two\nlines--><statement></statement>", Some(2)),
        ("<br/>", None),
        ("<a>", None),
        ("<h:i></h:i>", None),
        ("</statement><statement>", None),
    ] {
        let literal = Literal::new_typed_literal(markup, rdf::XML_LITERAL);
        let input = format!("<urn:a> <urn:p> {literal} .");
        let (listing, _) = written(&Unparser::new(), OutputFormat::Statements, &input).unwrap();
        let tree = roxmltree::Document::parse(&listing).unwrap();
        let statement = tree.root_element().first_element_child().unwrap();
        assert_eq!(statement.attribute("datatype"), Some(rdf::XML_LITERAL.as_str()));
        assert_eq!(statement.attribute("parseType"), nodes.map(|_| "Literal"), "{listing}");
        assert_eq!(listing.lines().count(), if markup.contains("<!--") { 5 } else { 4 }, "{listing}");
        if let Some(nodes) = nodes {
            assert_eq!(statement.children().count(), nodes, "{listing}");
            assert_has(&listing.replace("&#xA;", "\n"), &format!(">{markup}</statement>"));
        } else {
            assert_eq!(statement.text(), Some(markup));
        }
    }
}

#[test]
fn a_context_that_fails_ends_even_lossy_reading() {
    let scoped = r#"{"@context": {"p": {"@id": "urn:p", "@context": "urn:c"}}, "p": {"name": "Mill"}}"#;
    let parser = AnyParser::new().lossy();
    assert_eq!(first_error(parser.clone(), scoped.as_bytes()).kind(), ProblemKind::MissingContext);
    for text in [scoped, r#"{"@context": "urn:c", "name": "Mill"}"#] {
        let parser = parser.clone().with_context("urn:c", "{broken");
        assert_eq!(first_error(parser, text.as_bytes()).kind(), ProblemKind::Syntax);
    }
}

#[test]
fn bytes_of_another_encoding_are_named_as_the_cause() {
    for (format, text) in
        [(Format::Turtle, &b"<urn:a> <urn:p> 'caf\xE9' ."[..]), (Format::JsonLd, b"{\"urn:p\": \"caf\xE9\"}")]
    {
        assert_has(first_error(AnyParser::from_format(format), text).help(), "windows-1252");
    }
    assert!(!first_error(AnyParser::new(), "<urn:a> 'café' 1 .".as_bytes()).help().contains("UTF-8"));
}

#[test]
fn each_format_tells_its_prefixes() {
    for text in [
        "@base <http://example.org/> . @prefix ex: <ns#> . ex:a ex:p 1 .",
        r#"{"@context": {"ex": "http://example.org/ns#"}, "ex:p": 1}"#,
        r#"<ex:T xmlns:ex="http://example.org/ns#"/>"#,
        r#"<!DOCTYPE html><html prefix="ex: http://example.org/ns#"><p property="ex:p">1</p></html>"#,
    ] {
        let mut triples = AnyParser::new().for_reader(text.as_bytes()).unwrap();
        triples.next().unwrap().unwrap();
        assert_eq!(triples.prefixes(), [("ex".to_owned(), "http://example.org/ns#".to_owned())], "{text}");
    }
}
