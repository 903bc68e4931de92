//! Finding and reading each format.

use super::{Folder, TRIPLE, empty, gzip};
use crate::support::{assert_graph, assert_has, rdf, turtle};

#[test]
fn each_format_is_found_by_name_and_by_content() {
    let turtle = "@prefix ex: <http://example.org/ns#> . <a> ex:p 'é' .";
    let xml = rdf("<rdf:Description rdf:about='a' ex:p='é'/>");
    for (name, content) in [
        ("a.TTL", turtle.as_bytes().to_vec()),
        ("turtle.owl", turtle.into()),
        ("mark.ttl", format!("\u{FEFF}{turtle}").into()),
        ("wide.ttl", format!("\u{FEFF}{turtle}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("a.nt", TRIPLE.into()),
        ("a.nq.gz", gzip(TRIPLE)),
        ("a.trig", format!("{{ {TRIPLE} }}").into()),
        ("a.jsonld", r#"{"@id": "a", "http://example.org/ns#p": "é", "unmapped": 1}"#.into()),
        ("a.Rdf", xml.clone().into()),
        ("a.xml.gz", gzip(&xml)),
        ("a.html", "<!DOCTYPE html><p about=a property='http://example.org/ns#p'>é".into()),
        ("page.xml", "<page about='a' property='http://example.org/ns#p'>é</page>".into()),
    ] {
        let folder = Folder::with(&[(name, &content)]);
        folder.run(name).gives("<a> ex:p 'é' .");
        folder.pipe(&content, "--verify").gives("<a> ex:p 'é' .");
    }
}

#[test]
fn json_ld_without_a_base_keeps_its_references_relative() {
    let references = ["", "#a", "b/c", "../../d", "/e", "//f/g", "./h:i"];
    let values = references.map(|reference| format!(r#"{{"@id": "{reference}"}}"#)).join(",");
    let xml = empty().pipe(format!(r#"{{"urn:x:p": [{values}]}}"#), "").out;
    references.iter().for_each(|reference| assert_has(&xml, &format!("rdf:resource=\"{reference}\"")));
}

#[test]
fn merged_files_keep_their_blank_nodes_apart() {
    let folder = Folder::with(&[
        ("a.ttl", "_:x <http://example.org/ns#p> 1 ."),
        ("b.rdf", &rdf("<ex:T rdf:nodeID='x'/>")),
    ]);
    folder.run("a.ttl b.rdf a.ttl").gives("[] ex:p 1 . [] ex:p 1 . [] a ex:T .");
    for format in ["ntriples", "turtle", "ntriples --verify", "turtle --verify"] {
        assert_graph(
            &turtle(&folder.run(&format!("a.ttl b.rdf --to {format}")).out),
            "[] ex:p 1 . [] a ex:T .",
        );
    }
}

#[test]
fn named_graphs_are_never_merged_in_silence() {
    let folder = Folder::with(&[(
        "a.trig",
        "<a> <http://example.org/ns#p> 1 . <urn:g> { <a> <http://example.org/ns#p> 2 }",
    )]);
    folder.run("a.trig").fails(&["<urn:g>", "--graph", "--lossy"]);
    folder.run("a.trig --graph urn:g").gives("<a> ex:p 2 .");
    folder.run("a.trig --graph default").gives("<a> ex:p 1 .");
    folder.run("a.trig --graph urn:other").fails(&["no graph"]);
    let merged = folder.run("a.trig --lossy");
    merged.gives("<a> ex:p 1, 2 .");
    assert_has(&merged.err, "merged");
}

#[test]
fn a_json_ld_context_comes_from_the_file_that_the_user_names() {
    let folder = Folder::with(&[
        ("a.jsonld", r#"{"@context": "https://example.org/c?v=1", "@id": "a", "p": "x"}"#),
        ("c.json", r#"{"@context": {"p": "http://example.org/ns#p"}}"#),
    ]);
    folder.run("a.jsonld").fails(&["<https://example.org/c?v=1>", "--context IRI=FILE"]);
    folder.run("a.jsonld --context https://example.org/c?v=1=c.json").gives("<a> ex:p 'x' .");
}

#[test]
fn a_long_wrapper_without_attributes_is_no_turtle() {
    let xml = format!("<a><b><c>{}</c></b></a>", rdf(&"<ex:T/>\n".repeat(20_000)));
    assert_eq!(Folder::with(&[("a.rdf", xml)]).run("check a.rdf").out, "a.rdf: 20000 triples\n");
    empty().pipe("<a> <http://example.org/ns#p> '</a>' .\n", "").gives("<a> ex:p '</a>' .");
}

#[test]
fn owls_other_syntaxes_are_named_even_after_comments() {
    for (text, name) in [
        ("# Mills\n\nPrefix: ex: <urn:>", "Manchester"),
        ("# Mills\nPrefix (:=<urn:>)", "functional"),
        ("! Mills\nformat-version: 1.2", "OBO"),
    ] {
        Folder::with(&[("a.owl", text)]).run("a.owl").fails(&[name]);
    }
}

#[test]
fn an_error_names_the_notation_that_the_author_meant() {
    let broken = "@prefix ex: <urn:e:> . ex:a ex:p .";
    let folder = Folder::with(&[("a.trig", broken), ("a.owl", broken)]);
    folder.pipe(broken, "").fails(&["this is not valid Turtle"]);
    folder.run("a.owl").fails(&["this is not valid Turtle"]);
    folder.run("a.trig").fails(&["this is not valid TriG"]);
    folder.pipe(broken, "--from trig").fails(&["this is not valid TriG"]);
}

#[test]
fn a_prefixed_name_in_brackets_gets_one_warning_with_and_without_a_base() {
    for arguments in ["", "--base http://example.org/"] {
        let run = empty().pipe("<urn:a> <urn:p> <:mill> .", &format!("--from turtle {arguments}"));
        assert_has(&run.err, "1:17: warning: \":mill\" is not a valid IRI");
        assert!(!run.err.contains("times"), "{run:?}");
    }
    let run = empty().pipe("@base <urn:b> . @prefix p: <:sub/> . <urn:a> <urn:p> p:a .", "");
    assert_has(&run.err, "warning: \":sub/\" is not a valid IRI");
}
