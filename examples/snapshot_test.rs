//! Snapshot-tests a graph with insta. RDF/XML suits that, because the same graph always gives the same
//! bytes, whatever the order of its triples and the labels of its blank nodes.
//!
//! Copy `assert_round_trip` and the test into your own project, and put your code in place of `mill`.
//! `cargo test --example snapshot_test` runs it. When the graph changes, the test fails with a small
//! diff, and `cargo insta review` or `INSTA_UPDATE=always cargo test` accepts the new snapshot.

use std::error::Error;

use rdf_unparse::oxrdf::vocab::{rdf, rdfs};
use rdf_unparse::oxrdf::{BlankNode, Graph, Literal, NamedNode, Triple};
use rdf_unparse::{Parser, Unparser};

/// The code under test. Its blank node has a new random label each time.
fn mill() -> Result<Graph, Box<dyn Error>> {
    let ex = |name: &str| NamedNode::new(format!("http://example.org/ns#{name}"));
    let mill = NamedNode::new("http://example.org/mills#north")?;
    let sails = BlankNode::default();
    Ok(Graph::from_iter([
        Triple::new(mill.clone(), rdf::TYPE, ex("Windmill")?),
        Triple::new(mill.clone(), rdfs::LABEL, Literal::new_language_tagged_literal("North Mill", "en")?),
        Triple::new(mill, ex("sails")?, sails.clone()),
        Triple::new(sails, ex("span")?, Literal::from("28 m")),
    ]))
}

/// Writes the graph, checks that the text reads back as the same graph, and returns the text.
fn assert_round_trip(graph: &Graph) -> Result<String, Box<dyn Error>> {
    let xml = Unparser::new().with_prefix("ex", "http://example.org/ns#")?.to_string(graph)?;
    let read_back: Vec<Triple> = Parser::new().for_slice(&xml).collect::<Result<_, _>>()?;
    let difference = rdf_unparse::diff(graph, &read_back)?;
    assert!(difference.is_empty(), "the round trip changed the graph:\n{difference}");
    Ok(xml)
}

#[test]
fn north_mill() -> Result<(), Box<dyn Error>> {
    insta::assert_snapshot!(assert_round_trip(&mill()?)?);
    Ok(())
}

/// Prints what the snapshot holds.
fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", assert_round_trip(&mill()?)?);
    Ok(())
}
