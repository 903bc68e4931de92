//! Fixtures that are written as RDF/XML, and the tests that read it back.

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{Document, Parser, SourceTree, Syntax, Unparser};

use super::problems::list_warnings;
use super::reports::list_triples;
use super::{Fixture, Outcome, round_trips};
use crate::grammar::{grammar, interpreter};
use crate::support::{BASE, is_same, parse};

/// A document that was written, and the graph that it has to hold.
pub struct RoundTrip {
    fixture: String,
    triples: Vec<Triple>,
    pub xml: String,
    /// What the same options make of `xml`.
    second_pass: String,
    /// The base under which to read it, if it states none.
    base: String,
    syntax: Syntax,
    /// The marks of the grammar's file that apply to it, such as `1.1`.
    pub versions: Vec<&'static str>,
    pub productions: Vec<&'static str>,
}

fn reader(syntax: Syntax, base: &str) -> Parser {
    Parser::new().with_syntax(syntax).with_base_iri(base).unwrap()
}

fn versions(fixture: &Fixture, xml: &str) -> Vec<&'static str> {
    if fixture.syntax() == Syntax::Rdf1999 {
        vec!["1999"]
    } else if xml.contains("rdf:version") {
        vec!["1.2"]
    } else if xml.contains("daml:collection") {
        vec!["1.1", "daml"]
    } else {
        vec!["1.1"]
    }
}

/// Writes a document, which has to hold `triples`. For a repaired one, give `None`: then the readers have
/// only to agree with each other.
pub fn write(
    fixture: &Fixture,
    unparser: &Unparser,
    document: Document,
    triples: Option<Vec<Triple>>,
) -> Outcome {
    let base = document.base_iri().unwrap_or(BASE).to_owned();
    let productions = used_productions(unparser, document.clone());
    let mut xml = Vec::new();
    let report = unparser.write_document(document.clone(), &mut xml).unwrap();
    let xml = String::from_utf8(xml).unwrap();

    let (mut again, mut second_pass) = (Document::new(), Vec::new());
    reader(fixture.syntax(), &base).for_slice(&xml).read_into(&mut again).unwrap();
    if document.base_iri().is_some() {
        again.set_base_iri(&base).unwrap();
    }
    unparser.write_document(again, &mut second_pass).unwrap();

    let snapshot = list_warnings(report.warnings()) + &xml;
    let round_trip = RoundTrip {
        fixture: fixture.to_string(),
        triples: triples.unwrap_or_else(|| parse(reader(fixture.syntax(), &base), &xml).unwrap()),
        second_pass: String::from_utf8(second_pass).unwrap(),
        syntax: fixture.syntax(),
        versions: versions(fixture, &xml),
        xml,
        base,
        productions,
    };
    Outcome { snapshot, round_trip: Some(round_trip) }
}

fn used_productions(unparser: &Unparser, document: Document) -> Vec<&'static str> {
    let explanation = unparser.explain(document).unwrap();
    explanation.productions().filter(|&(_, uses)| uses > 0).map(|(name, _)| name).collect()
}

pub fn convert(fixture: &Fixture) -> Outcome {
    write(fixture, &fixture.unparser(), fixture.document(), Some(fixture.triples()))
}

/// For a fixture that is about reading too, the snapshot begins with the triples.
pub fn list_and_convert(fixture: &Fixture) -> Outcome {
    let mut outcome = convert(fixture);
    outcome.snapshot = format!("{}\n{}", list_triples(fixture.document()), outcome.snapshot);
    outcome
}

/// The fixture is a sample. The snapshot is its profile, and the graph of its companion in its shape.
pub fn like(fixture: &Fixture) -> Outcome {
    let (sample, graph) =
        (SourceTree::parse(Parser::new(), fixture.text.as_bytes()).unwrap(), fixture.companion("new.ttl"));
    let unparser = Unparser::new().with_profile(sample.profile());
    let mut outcome = write(fixture, &unparser, graph.document(), Some(graph.triples()));
    outcome.snapshot = format!("{}\n{}", sample.profile_toml(), outcome.snapshot);
    outcome
}

/// The fixture is a file before `fmt`, and the snapshot is that file afterwards.
pub fn format(fixture: &Fixture) -> Outcome {
    let unparser = fixture.unparser().with_structure(fixture.structure());
    edit(fixture, fixture.triples(), |xml| unparser.format(Parser::new(), xml.as_bytes()).unwrap().0)
}

/// The fixture is a file before `update`, and its companion is the new graph. The snapshot is the diff.
pub fn update(fixture: &Fixture) -> Outcome {
    let source = fixture.companion("new.ttl");
    let update = |xml: &str| {
        SourceTree::parse(fixture.parser(), xml.as_bytes()).unwrap().update(source.document()).unwrap()
    };
    let mut outcome = edit(fixture, source.triples(), |xml| update(xml).0);
    outcome.snapshot = as_diff(&fixture.text, &outcome.snapshot);
    outcome.snapshot.insert_str(0, &list_warnings(update(&fixture.text).1.warnings()));
    outcome
}

/// Applies a change to an RDF/XML fixture. The result has to hold `triples`, and to stay as it is
/// when the change is applied again.
fn edit(fixture: &Fixture, triples: Vec<Triple>, change: impl Fn(&str) -> Vec<u8>) -> Outcome {
    let xml = String::from_utf8(change(&fixture.text)).unwrap();
    let round_trip = RoundTrip {
        fixture: fixture.to_string(),
        triples,
        second_pass: String::from_utf8(change(&xml)).unwrap(),
        base: fixture.option("base").unwrap_or(BASE).to_owned(),
        syntax: fixture.syntax(),
        versions: versions(fixture, &xml),
        productions: used_productions(&fixture.unparser(), fixture.document()),
        xml: xml.clone(),
    };
    Outcome { snapshot: xml, round_trip: Some(round_trip) }
}

impl RoundTrip {
    #[track_caller]
    fn assert_holds(&self, triples: Option<Vec<Triple>>) {
        let triples = triples.unwrap_or_else(|| panic!("the output for {} is refused", self.fixture));
        assert!(is_same(&self.triples, &triples), "the output for {} holds another graph", self.fixture);
    }

    /// The grammar knows one `rdf:RDF` in a document, and so does oxrdfxml.
    pub fn has_several_blocks(&self) -> bool {
        self.xml.matches("<rdf:RDF").count() > 1
    }

    /// The document as oxrdfxml needs it, or `None` if that reader is known to misread it.
    fn for_oxrdfxml(&self) -> Option<&str> {
        let is_from_1999 = self.xml.contains("rdf:bagID") || self.xml.contains("rdf:aboutEach");
        // Under any other parseType it finds an XML literal, and adds namespace declarations to it.
        let is_read_well =
            |rest: &str| ["Resource", "Collection", "Triple"].iter().any(|name| rest.starts_with(name));
        let has_markup = !self.xml.split("rdf:parseType=\"").skip(1).all(is_read_well);
        let has_single_quoted_entity =
            self.xml.lines().any(|line| line.contains("<!ENTITY") && line.ends_with("'>"));
        if is_from_1999 || has_markup || has_single_quoted_entity || self.has_several_blocks() {
            return None;
        }
        match self.xml.split_once("</x:xmpmeta>") {
            Some((wrapped, _)) => Some(&wrapped[wrapped.find("<rdf:RDF").unwrap()..]),
            None => Some(&self.xml),
        }
    }
}

#[test]
fn each_output_holds_its_graph_for_our_parser() {
    for trip in round_trips() {
        trip.assert_holds(parse(reader(trip.syntax, &trip.base), &trip.xml).ok());
    }
}

#[test]
fn each_output_holds_its_graph_for_the_grammar() {
    let grammar = grammar();
    for trip in round_trips().filter(|trip| !trip.has_several_blocks()) {
        trip.assert_holds(interpreter::run(&grammar, &trip.versions, &trip.xml, &trip.base));
    }
}

#[test]
fn each_output_holds_its_graph_for_oxrdfxml() {
    let mut skipped = Vec::new();
    for trip in round_trips() {
        let Some(xml) = trip.for_oxrdfxml() else {
            skipped.push(trip.fixture);
            continue;
        };
        let parser = oxrdfxml::RdfXmlParser::new().with_base_iri(&trip.base).unwrap();
        trip.assert_holds(parser.for_slice(xml).collect::<Result<_, _>>().ok());
    }
    assert!(skipped.len() * 4 < round_trips().count(), "too many are skipped: {skipped:#?}");
}

#[test]
fn a_second_pass_changes_nothing() {
    for trip in round_trips() {
        assert_eq!(trip.xml, trip.second_pass, "{}", trip.fixture);
    }
}

#[cfg(feature = "formats")]
pub fn update_turtle(fixture: &Fixture) -> String {
    let source = fixture.companion("new.ttl");
    let tree = SourceTree::parse(fixture.parser(), fixture.text.as_bytes()).unwrap();
    let updated = tree.update(source.document()).unwrap().0;
    assert!(rdf_unparse::diff(crate::turtle_laws::graph(&updated), source.triples()).unwrap().is_empty());
    as_diff(&fixture.text, str::from_utf8(&updated).unwrap())
}

fn as_diff(old: &str, new: &str) -> String {
    similar::TextDiff::from_lines(old, new)
        .iter_all_changes()
        .map(|line| format!("{}{line}", line.tag()))
        .collect()
}
