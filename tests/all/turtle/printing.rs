//! Writing Turtle: it reads back through oxttl, and depends on the graph alone.

use proptest::prelude::*;
use rdf_unparse::oxrdf::{BlankNode, Literal, NamedNode, Triple, vocab::rdf};
use rdf_unparse::{Document, OutputFormat, Profile, Unparser};

use crate::graphs::disguised;
use crate::strategies::{Graph, choices, for_all, graphs, options};
use crate::support::{assert_has, is_same, turtle, unparser};

fn write(unparser: &Unparser, document: Document) -> String {
    let mut text = Vec::new();
    unparser.write_document_as(OutputFormat::Turtle, document, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn read(text: &str) -> Vec<Triple> {
    let triples: Result<_, _> = oxttl::TurtleParser::new().for_slice(text).collect();
    triples.unwrap_or_else(|error| panic!("{error} in:\n{text}"))
}

/// The document as Turtle, which has to hold just these triples, and use each prefix that it declares.
pub fn checked(unparser: &Unparser, document: Document, triples: &[Triple]) -> String {
    let text = write(unparser, document);
    assert!(is_same(triples, &read(&text)), "{text}");
    for declaration in text.lines().take_while(|line| line.starts_with("@prefix")) {
        let without = text.replacen(declaration, "", 1);
        let is_needed = oxttl::TurtleParser::new().for_slice(&without).any(|triple| triple.is_err());
        assert!(is_needed, "{declaration} is not used in:\n{text}");
    }
    text
}

#[test]
fn any_graph_reads_back_and_has_one_text() {
    for_all(400, (graphs(), options(), choices(200)), |(Graph(triples), options, mut choices)| {
        let text = checked(&options.unparser, triples.iter().collect(), &triples);
        let same_graph = disguised(&triples, &mut |count| choices.pick(count));
        prop_assert_eq!(text, write(&options.unparser.verified(), same_graph.iter().collect()));
        Ok(())
    });
}

#[test]
fn any_string_and_any_local_name_reads_back() {
    let text = |parts: &'static [&'static str]| {
        prop::collection::vec(prop::sample::select(parts), 0..7).prop_map(|parts| parts.concat())
    };
    let strings =
        text(&["\"", "'", "\\", "\n", "\r", "\t", "u", "\0", "\u{85}", "\u{202E}", "\u{FFFF}", "😀"]);
    let names = text(&["a", "1", ".", "-", "_", ":", "%41", "/", "·", "×", "~"]);
    for_all(1000, (strings, names), |(string, name)| {
        let iri = NamedNode::new(format!("http://example.org/ns#{name}"))?;
        let triples = [Triple::new(iri.clone(), iri, Literal::from(string))];
        let text = checked(&unparser(), triples.iter().collect(), &triples);
        prop_assert!(!text.contains(|c: char| c.is_control() && c != '\n' && c != '\t'));
        Ok(())
    });
}

#[test]
fn depth_costs_neither_stack_nor_indentation() {
    const LENGTH: usize = 5000;
    let node = |number: usize| BlankNode::new_unchecked(format!("n{number}"));
    let chain = |number| vec![Triple::new(node(number), rdf::VALUE, node(number + 1))];
    let list_in_list = |number| {
        vec![
            Triple::new(node(number), rdf::FIRST, node(number + 1)),
            Triple::new(node(number), rdf::REST, rdf::NIL),
        ]
    };
    for triples in
        [(0..LENGTH).flat_map(chain).collect::<Vec<_>>(), (0..LENGTH).flat_map(list_in_list).collect()]
    {
        let count = triples.len();
        let small_stack = std::thread::Builder::new().stack_size(256 << 10);
        let writing = small_stack.spawn(|| write(&unparser().verified(), triples.into_iter().collect()));
        let text = writing.unwrap().join().unwrap();
        assert_eq!(read(&text).len(), count);
        assert!(text.lines().all(|line| line.len() < 80));
    }
}

#[test]
fn the_options_choose_prefixes_indent_and_nesting() {
    let triples = turtle("ex:north ex:sails [ ex:count 4 ] .");
    let with = |unparser: Unparser| checked(&unparser, triples.iter().collect(), &triples);
    let renamed = unparser().with_prefix("mill", "http://example.org/ns#").unwrap().with_tabs();
    assert_has(&with(renamed), "mill:north\n\tmill:sails [\n\t\tmill:count 4\n\t] .\n");
    assert_has(&with(unparser().with_profile(Profile::named("basic").unwrap())), "ex:sails _:b");
    assert_has(&with(unparser().with_max_depth(1)), "ex:sails _:b");
}

#[test]
fn a_base_is_stated_where_it_shortens_the_file() {
    let based = Unparser::new().with_base_iri("http://example.org/mills/index").unwrap();
    let written = |text: &str| {
        let triples = read(&format!("BASE <http://example.org/mills/index> {text}"));
        checked(&based, Document::from_iter(&triples), &triples)
    };
    let text = written("<#north> <urn:p> <south>, <>, <../x> .");
    for part in
        ["@base <http://example.org/mills/index> .\n\n<#north>", "<south>", "<>", "<http://example.org/x>"]
    {
        assert_has(&text, part);
    }
    assert!(!written("<#north> <urn:p> 1 .").contains("@base"));
}

#[test]
fn no_escape_follows_a_bare_quote() {
    let triples = turtle(r#"ex:a ex:p "\n\"\\d \"\r \"x" ."#);
    assert_has(&checked(&Unparser::new(), Document::from_iter(&triples), &triples), r#"\"\\d \"\r "x"#);
}
