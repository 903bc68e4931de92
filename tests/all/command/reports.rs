//! The subcommands that only print.

use super::{Folder, TRIPLE, empty};
use crate::support::{assert_has, rdf};

#[test]
fn diff_answers_by_its_status() {
    let folder = Folder::with(&[
        ("a.nt", TRIPLE.to_owned()),
        ("a.rdf", rdf("<rdf:Description rdf:about='http://example.org/a' ex:p='é'/>")),
        ("b.nt", String::new()),
    ]);
    assert_eq!(
        ["diff a.nt a.rdf", "diff a.rdf b.nt", "diff a.nt c"].map(|arguments| folder.run(arguments).status),
        [0, 1, 2]
    );
    assert_has(&folder.run("diff a.rdf b.nt").out, "-   ex:p \"é\"");
}

#[test]
fn diff_has_three_formats_and_takes_dev_null_for_the_empty_graph() {
    let folder = Folder::with(&[("a.rdf", rdf("<ex:T rdf:about='urn:a'/>"))]);
    for (arguments, status, part) in [
        ("/dev/null a.rdf --from rdfxml", 1, "added <urn:a>\n+   a ex:T\n"),
        ("a.rdf /dev/null --format markdown", 1, "#### removed `<urn:a>`\n"),
        ("a.rdf /dev/null --format json", 1, "\"terms_removed\": 1"),
        ("a.rdf a.rdf --format markdown", 0, "The graphs are the same."),
        ("/dev/null /dev/null --format json", 0, "\"same\": true"),
    ] {
        let run = folder.run(&format!("diff {arguments}"));
        assert_eq!(run.status, status, "{run:?}");
        assert_has(&run.out, part);
    }
    assert_eq!(folder.run("diff a.rdf a.rdf").out, "");
}

#[test]
fn explain_serves_programs_too() {
    let run =
        empty().pipe("<urn:a> <urn:p> ('x') . <urn:b> <urn:p> ('y') .", "explain --json --subject urn:b");
    let report: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(report["productions"]["nodeElement"], 2);
    let refusals = report["refusals"].as_array().unwrap();
    assert!(refusals.iter().all(|refusal| refusal["subject"] == "urn:b" || refusal["within"] == "urn:b"));
    assert_eq!(refusals[0]["reason"], "list is written longhand: member 1 is a literal");
}

#[test]
fn the_command_generates_its_completions_and_man_page() {
    assert_has(&empty().run("completions bash").out, "--max-depth");
    [".TH rdf-unparse 1", "RDF-UNPARSE FMT", "stdin"]
        .iter()
        .for_each(|part| assert_has(&empty().run("man").out, part));
}
