//! Builds a small graph, and prints it as RDF/XML.

use rdf_unparse::Unparser;
use rdf_unparse::oxrdf::vocab::{rdf, rdfs};
use rdf_unparse::oxrdf::{BlankNode, Literal, NamedNode, Triple};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ex = |name: &str| NamedNode::new(format!("http://example.org/ns#{name}"));
    let (mill, sails) = (NamedNode::new("http://example.org/mills#north")?, BlankNode::default());
    let graph = [
        Triple::new(mill.clone(), rdf::TYPE, ex("Windmill")?),
        Triple::new(mill.clone(), rdfs::LABEL, Literal::new_language_tagged_literal("North Mill", "en")?),
        Triple::new(mill, ex("sails")?, sails.clone()),
        Triple::new(sails, ex("span")?, Literal::from("28 m")),
    ];

    Unparser::new()
        .with_prefix("ex", "http://example.org/ns#")?
        .with_base_iri("http://example.org/mills")?
        .write(&graph, std::io::stdout())?;
    Ok(())
}
