//! The executable specification, and the tests that hold the code to it.

mod canonical;
mod generator;
pub mod interpreter;
#[cfg(feature = "rdf-12")]
mod mutation;
pub mod notation;

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::strategy::Strategy;
use rdf_unparse::Syntax;
use rdf_unparse::oxrdf::Triple;

use crate::snapshots::round_trips;
use crate::strategies::for_all;
use crate::support::{BASE, is_same, parse, parser, source_text};
pub use generator::{Derived, documents};
use notation::Grammar;

const DERIVED_DOCUMENTS: u32 = 3000;

/// How the grammar's file names a version of the syntax.
pub fn version_of(syntax: Syntax) -> &'static str {
    match syntax {
        Syntax::Rdf1999 => "1999",
        Syntax::Rdf11 => "1.1",
        _ => "1.2",
    }
}

pub fn grammar() -> Grammar {
    Grammar::read(notation::TEXT).unwrap()
}

/// The derived documents that the parser reads by default, with or without warnings.
pub fn readable_documents() -> impl Strategy<Value = String> {
    let readable = |Derived { xml, .. }| parse(parser(), &xml).is_ok().then_some(xml);
    documents().prop_filter_map("the document has errors", readable)
}

fn productions() -> BTreeSet<String> {
    let definitions = grammar().definitions.into_iter();
    definitions.filter(|(_, definition)| definition.is_production).map(|(name, _)| name).collect()
}

/// Whether two readers both refuse a document, or both find the same graph in it.
fn agree(one: Option<&[Triple]>, other: Option<&[Triple]>) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => rdf_unparse::diff(one, other).unwrap().is_empty(),
        (None, None) => true,
        _ => false,
    }
}

/// The document's triples, or `None` if it is invalid. The parser and the grammar have to say the same.
fn agreed_triples(grammar: &Grammar, syntax: Syntax, xml: &str) -> Option<Vec<Triple>> {
    let parsed = parse(parser().strict().with_syntax(syntax), xml).ok();
    let interpreted = interpreter::run(grammar, &[version_of(syntax)], xml, BASE);
    assert!(
        agree(parsed.as_deref(), interpreted.as_deref()),
        "{syntax:?}: {xml}\nthe parser gives {parsed:?}\nthe grammar gives {interpreted:?}"
    );
    parsed
}

fn function_name(production: &str) -> String {
    let mut name = String::new();
    for letter in production.replace("RDF", "rdf").chars() {
        if letter.is_ascii_uppercase() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

#[test]
fn each_production_has_a_rule_and_a_parser_function() {
    let (rules, parser) = (source_text("src/rules"), source_text("src/parse"));
    for production in productions() {
        let function = format!("fn {}(", function_name(&production));
        assert!(rules.contains(&function), "{production} has no rule");
        assert!(parser.contains(&function), "{production} has no parser function");
    }
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn each_production_is_used_by_a_snapshot() {
    let used = round_trips().flat_map(|trip| trip.productions);
    assert_eq!(used.map(ToString::to_string).collect::<BTreeSet<_>>(), productions());
}

#[test]
fn the_parser_agrees_with_the_grammar_on_derived_documents() {
    let grammar = grammar();
    let (substantial, refused) = (Cell::new(0), Cell::new(0));
    for_all(DERIVED_DOCUMENTS, documents(), |Derived { syntax, xml }| {
        match agreed_triples(&grammar, syntax, &xml) {
            Some(triples) if triples.len() > 2 => substantial.update(|count| count + 1),
            Some(_) => {}
            None => refused.update(|count| count + 1),
        }
        Ok(())
    });
    // Agreement would mean little if nearly all documents were empty, or if none were invalid.
    let (substantial, refused) = (substantial.get(), refused.get());
    assert!(substantial > 800 && refused > 200, "{substantial} have over two triples, {refused} are refused");
}

#[test]
fn the_parser_agrees_with_the_grammar_of_1999_on_newer_documents() {
    let grammar = grammar();
    for trip in round_trips().filter(|trip| trip.versions == ["1.1"] && !trip.has_several_blocks()) {
        agreed_triples(&grammar, Syntax::Rdf1999, &trip.xml);
    }
}

#[test]
fn the_interpreter_gives_the_triples_of_a_known_document() {
    let xml = r#"<ex:A xmlns:ex="http://example.org/ns#" about="a"><ex:p>v</ex:p></ex:A>"#;
    let triples = interpreter::run(&grammar(), &["1.1"], xml, BASE).unwrap();
    assert!(is_same(&triples, &crate::support::turtle("<a> a ex:A ; ex:p 'v' .")));
}
