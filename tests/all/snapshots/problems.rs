//! Fixtures that cannot be read or written as they are. A snapshot has the error, and then what
//! lossy mode makes of the same input.

use std::io::{self, Read};

use rdf_unparse::{Document, Limits, Location, ParseError, Unparser, Warning, WriteError};

use super::reports::list_triples;
use super::{Fixture, Outcome, round_trip};

fn place(location: Option<&Location>) -> String {
    let Some(location) = location else { return String::new() };
    let (before, after) = location.source_line();
    format!("  | {before}{after}\n  | {}^\n", " ".repeat(before.chars().count()))
}

pub fn list_warnings(warnings: &[Warning]) -> String {
    let describe = |warning: &Warning| {
        format!("warning ProblemKind::{:?}\n  {warning}\n{}", warning.kind(), place(warning.location()))
    };
    warnings.iter().map(describe).collect()
}

fn describe_unwritable(error: &WriteError) -> String {
    let WriteError::Unwritable { obstacle, .. } = error else { panic!("{error}") };
    format!("error Obstacle::{obstacle:?}\n  {error}\n\n== lossy\n")
}

pub fn write(fixture: &Fixture) -> Outcome {
    let mut output = Vec::new();
    let error = fixture.unparser().write_document(fixture.document(), &mut output).unwrap_err();
    assert!(output.is_empty(), "the error came after the first byte");

    let mut outcome = round_trip::write(fixture, &fixture.unparser().lossy(), fixture.document(), None);
    outcome.snapshot.insert_str(0, &describe_unwritable(&error));
    outcome
}

/// A stream cannot take back what its first window has chosen.
pub fn stream(fixture: &Fixture) -> String {
    let window = fixture.option("window").unwrap().parse().unwrap();
    let unparser = fixture.unparser().with_base_iri(fixture.option("base").unwrap()).unwrap();
    let write = |unparser: &Unparser| {
        let mut serializer = unparser.for_writer(Vec::new()).with_window(window);
        fixture.triples().iter().try_for_each(|triple| serializer.serialize_triple(triple))?;
        serializer.finish_with_report()
    };
    let error = write(&unparser).unwrap_err();
    let (output, report) = write(&unparser.lossy()).unwrap();
    describe_unwritable(&error) + &list_warnings(report.warnings()) + str::from_utf8(&output).unwrap()
}

/// RDF/XML can hold some terms that are not valid, and N-Triples cannot.
#[cfg(feature = "formats")]
pub fn write_ntriples(fixture: &Fixture) -> String {
    let format = rdf_unparse::OutputFormat::NTriples;
    let error = fixture.unparser().write_document_as(format, fixture.document(), io::sink()).unwrap_err();

    let mut output = Vec::new();
    let report =
        fixture.unparser().lossy().write_document_as(format, fixture.document(), &mut output).unwrap();
    for triple in oxttl::NTriplesParser::new().for_slice(&output) {
        triple.expect("the repaired output should be valid");
    }
    describe_unwritable(&error) + &list_warnings(report.warnings()) + str::from_utf8(&output).unwrap()
}

#[derive(Clone, Copy)]
enum Mode {
    Strict,
    Default,
    Lossy,
}

/// What one mode makes of a fixture.
struct Reading {
    document: Result<Document, ParseError>,
    warnings: Vec<Warning>,
}

/// Reads the fixture in each mode. Modes with the same result share a heading.
pub fn read(fixture: &Fixture) -> Outcome {
    let mut snapshot = String::new();
    let mut previous = String::new();
    let mut headings = Vec::new();
    for (name, mode) in [("strict", Mode::Strict), ("default", Mode::Default), ("lossy", Mode::Lossy)] {
        let reading = read_in(mode, fixture);
        if let Mode::Default = mode {
            let is_tolerated = fixture.folder == "tolerated";
            assert_eq!(reading.document.is_ok(), is_tolerated, "{fixture} is in the wrong folder");
        }
        let result = describe(reading);
        if result != previous && !headings.is_empty() {
            snapshot += &format!("== {}\n{previous}\n", headings.join(", "));
            headings.clear();
        }
        headings.push(name);
        previous = result;
    }
    (snapshot + &format!("== {}\n{previous}", headings.join(", "))).into()
}

fn describe(reading: Reading) -> String {
    match reading.document {
        Ok(document) => list_warnings(&reading.warnings) + &list_triples(document),
        Err(error) => {
            format!("error ProblemKind::{:?}\n  {error}\n{}", error.kind(), place(error.location()))
        }
    }
}

fn read_in(mode: Mode, fixture: &Fixture) -> Reading {
    #[cfg(feature = "formats")]
    if fixture.extension() != "rdf" {
        return read_other_format(mode, fixture);
    }
    let mut parser = fixture.parser();
    if let Some(depth) = fixture.option("depth-limit") {
        parser = parser.with_limits(Limits::new().with_depth(depth.parse().unwrap()));
    }
    parser = match mode {
        Mode::Strict => parser.strict(),
        Mode::Default => parser,
        Mode::Lossy => parser.lossy(),
    };
    let (mut triples, mut document) = (parser.for_reader(input(fixture)), Document::new());
    let result = triples.read_into(&mut document);
    Reading { document: result.map(|()| document), warnings: triples.warnings().to_vec() }
}

#[cfg(feature = "formats")]
fn read_other_format(mode: Mode, fixture: &Fixture) -> Reading {
    use rdf_unparse::{AnyParser, Format};

    let mut parser = AnyParser::from_format(match fixture.extension() {
        "ttl" => Format::Turtle,
        "trig" => Format::TriG,
        "jsonld" => Format::JsonLd,
        other => panic!("no format has the extension {other}"),
    });
    if let Some(graph) = fixture.option("graph") {
        parser = parser.with_named_graph(graph);
    }
    if fixture.option("bag-all").is_some() {
        parser = parser.bag_all();
    }
    parser = match mode {
        Mode::Strict => parser.strict(),
        Mode::Default => parser,
        Mode::Lossy => parser.lossy(),
    };
    let mut triples = match parser.for_reader(input(fixture)) {
        Ok(triples) => triples,
        Err(error) => return Reading { document: Err(error), warnings: Vec::new() },
    };
    let mut document = Document::new();
    let result = triples.read_into(&mut document);
    Reading { document: result.map(|()| document), warnings: triples.warnings().to_vec() }
}

/// The fixture's bytes, with the damage that its options ask for.
fn input(fixture: &Fixture) -> Box<dyn Read + '_> {
    let bytes = fixture.text.as_bytes();
    if let Some(count) = fixture.option("break-after") {
        Box::new(bytes.take(count.parse().unwrap()).chain(Broken))
    } else if fixture.option("zip-signature").is_some() {
        Box::new(b"PK\x03\x04".chain(bytes))
    } else {
        Box::new(bytes)
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("the disk was unplugged"))
    }
}
