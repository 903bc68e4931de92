//! What the command says about bad input and bad flags.

use super::{Folder, TRIPLE};
use crate::support::{assert_has, rdf};

#[test]
fn errors_show_the_place_and_name_the_flag() {
    let folder = Folder::with(&[
        ("two.rdf", rdf("<ex:T><ex:p><ex:A/><ex:B/></ex:p></ex:T>")),
        ("each.rdf", rdf("<ex:T rdf:aboutEach='#a'/>")),
        ("page.rdf", "<!DOCTYPE html><title>Sign in".into()),
        ("quote.ttl", format!("<a> <b> \"open .\n{TRIPLE}")),
        ("remote.jsonld", r#"{"@context": "http://localhost/context", "name": 1}"#.into()),
        ("numbered.nt", "<urn:a> <http://example.org/1> <urn:b> .".into()),
    ]);
    folder.run("two.rdf").fails(&[
        "two.rdf:2:20: error",
        "\n2 | <ex:T><ex:p><ex:A/><ex:B/>",
        &format!("\n  | {}^\n", " ".repeat(19)),
        "--lossy",
    ]);
    folder.run("each.rdf").fails(&["--from rdfxml-1999"]);
    folder.run("page.rdf").fails(&["HTML page"]);
    folder.run("quote.ttl").fails(&["quote.ttl:1:"]);
    folder.run("remote.jsonld").fails(&["never fetched"]);
    folder.run("numbered.nt").fails(&["<http://example.org/1>", "--lossy"]);
    folder.run("missing.ttl").fails(&["missing.ttl"]);
    folder.run("chekc two.rdf").fails(&["rdf-unparse check"]);
    folder.run("numbered.nt --disable colection").fails(&["\"collection\""]);
    folder.run("numbered.nt --profile olw").fails(&["\"owl\""]);
}

#[test]
fn the_caret_stands_under_its_place_after_tabs_and_wide_characters() {
    // On a screen the tab takes four columns, each ideograph two, and the combining accent none.
    let folder =
        Folder::with(&[("a.ttl", "\t<urn:a> <urn:p> '風車e\u{301}' ?x .\n"), ("end.ttl", "<urn:a> <urn:p>")]);
    folder
        .run("a.ttl")
        .fails(&["a.ttl:1:25: error: ", &format!("\n  | {}^\n  help: ", " ".repeat(4 + 16 + 8))]);
    folder.run("end.ttl").fails(&[&format!("\n  | {}^\n", " ".repeat(15))]);
}

#[test]
fn a_source_line_shows_no_control_character() {
    let run = Folder::with(&[("a.ttl", "<urn:a> <urn:p> '\x1b[2J\u{9b}' ?x .\r\n")]).run("a.ttl");
    run.fails(&["[2J"]);
    assert!(!run.err.contains(|c: char| c.is_control() && c != '\n'), "{run:?}");
}

#[test]
fn only_a_command_that_has_lossy_offers_it() {
    let folder = Folder::with(&[("a.rdf", rdf("<rdf:li/>"))]);
    assert_has(&folder.run("a.rdf").err, "help: --lossy");
    for command in ["check a.rdf", "fmt a.rdf"] {
        let run = folder.run(command);
        assert!(run.err.contains("a.rdf:2:1: error: ") && !run.err.contains("--lossy"), "{run:?}");
    }
}

#[test]
fn rapper_habits_get_a_hint_and_no_file() {
    let folder = Folder::with(&[("a.nt", TRIPLE)]);
    folder.run("-i turtle -o rdfxml-abbrev a.nt").fails(&["looks like a format", "--from"]);
    folder.run("-i turtle a.nt").fails(&["--from"]);
    assert!(!folder.path("rdfxml-abbrev").exists());
}

#[test]
fn check_reports_every_problem_and_the_count() {
    let folder = Folder::with(&[
        ("bad.rdf", rdf("<rdf:li/>\n<ex:T about='a'/>\n<rdf:li/>")),
        ("good.nt", TRIPLE.into()),
    ]);
    let run = folder.run("check bad.rdf good.nt");
    assert_eq!(
        (run.status, run.out.as_str()),
        (1, "bad.rdf: 1 triple, 2 errors, 1 warning\ngood.nt: 1 triple\n")
    );
    ["bad.rdf:2:1: error", "bad.rdf:4:1: error", "bad.rdf:3:7: warning"]
        .iter()
        .for_each(|place| assert_has(&run.err, place));
    assert_eq!((folder.run("check good.nt").status, folder.run("check missing").status), (0, 2));
}

#[test]
fn check_walks_folders() {
    let folder = Folder::with(&[
        ("a/good.nt", TRIPLE),
        ("a/b/bad.ttl", "<a> <b>"),
        ("a/pom.xml", "<project/>"),
        ("a/functional.owl", "Ontology()"),
        ("a/package.json", "{}"),
    ]);
    let run = folder.run("check a");
    assert_eq!((run.status, run.out.as_str()), (1, "a/b/bad.ttl: 0 triples, 1 error\na/good.nt: 1 triple\n"));
    folder.write("empty/notes.txt", "");
    assert_has(&folder.run("check empty").err, "nothing was checked");
}

#[test]
#[cfg(unix)]
fn no_control_character_gets_into_a_report() {
    let page = "<p about='urn:\x1b[2J\u{9b}' property='urn:p'>\u{9b}</p>";
    let folder = Folder::with(&[("\x1b.html", page), ("a.nt", TRIPLE)]);
    for arguments in [
        "check \x1b.html",
        "explain --lossy \x1b.html",
        "explain --lossy --json \x1b.html",
        "diff a.nt \x1b.html",
    ] {
        let run = folder.run(arguments);
        assert!(!run.out.is_empty() && !(run.out + &run.err).contains(['\x1b', '\u{9b}']), "{arguments:?}");
    }
}

#[test]
fn a_number_out_of_range_in_a_profile_gets_a_warning() {
    let folder = Folder::with(&[("a.nt", TRIPLE), ("wide.toml", "layout.indent = 99")]);
    assert_has(&folder.run("a.nt --profile wide.toml").err, "16");
    assert_has(&folder.run("explain a.nt --max-depth 0").err, "warning");
}
