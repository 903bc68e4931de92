//! The W3C's RDF/XML suites, for the parser and for the grammar. They are not part of the project:
//! these tests look for them in `../shared/suites`, each with an `index.tsv` of input, base and result.

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{Parser, Syntax, Unparser};

use crate::grammar::{grammar, interpreter};
use crate::support::{is_same, parse, read, turtle};

fn run(suite: &str, count: usize, version: &str, syntax: Syntax) {
    let file = |name: &str| read(format!("../shared/suites/{suite}/{name}"));
    let index = file("index.tsv");
    assert_eq!(index.lines().skip(1).count(), count);
    for row in index.lines().skip(1) {
        let [name, base, results] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let expected: Vec<Vec<Triple>> = results
            .split(' ')
            .filter(|&result| result != "error")
            .map(|result| turtle(&file(result)))
            .collect();
        let is_right = |got: Option<Vec<Triple>>| {
            got.map_or(expected.is_empty(), |got| expected.iter().any(|graph| is_same(graph, &got)))
        };
        let parser = Parser::new().with_syntax(syntax).with_base_iri(base).unwrap();
        assert!(is_right(parse(parser.clone().strict(), file(name)).ok()), "{name}: the strict parser");
        assert!(
            expected.is_empty() || is_right(parse(parser.clone(), file(name)).ok()),
            "{name}: the tolerant parser"
        );
        assert!(is_right(interpreter::run(&grammar(), &[version], &file(name), base)), "{name}: the grammar");
        for graph in &expected {
            let xml =
                Unparser::new().with_syntax(syntax).with_base_iri(base).unwrap().to_string(graph).unwrap();
            assert!(is_same(graph, &parse(parser.clone().strict(), &xml).unwrap()), "{name}: the unparser");
            assert!(syntax != Syntax::Rdf1999 || xml.contains("rdf:bagID"), "{name}: {xml}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn rdfxml_1999() {
    run("rdfxml-1999", 14, "1999", Syntax::Rdf1999);
}

#[test]
#[ignore = "needs ../shared"]
fn rdfxml_1_1() {
    run("rdfxml-1.1", 166, "1.1", Syntax::Rdf11);
}

#[test]
#[ignore = "needs ../shared"]
fn rdfxml_1_2() {
    run("rdfxml-1.2", 31, "1.2", Syntax::Rdf12);
}
