//! `--stream`.

use super::{Folder, TRIPLE, empty};
use crate::support::{assert_has, parser};

/// More triples than one window holds.
fn many() -> String {
    (0..12_000).map(|number| format!("<urn:n{}> <urn:x:p> _:b{number} .\n", number / 5)).collect()
}

#[test]
fn a_small_input_is_written_as_without_it() {
    let folder = Folder::with(&[
        ("a.ttl", "@prefix u: <urn:> . u:b u:p _:x . _:x u:q 1 ."),
        ("b.nt", "_:x <urn:q> <urn:a> ."),
    ]);
    let streamed = folder.run("a.ttl b.nt --stream --profile owl");
    assert_eq!((streamed.status, streamed.out), (0, folder.run("a.ttl b.nt --profile owl").out));
    assert_eq!(folder.pipe(TRIPLE, "--stream --to ntriples").out, TRIPLE);
}

#[test]
fn a_large_input_is_the_same_with_any_threads() {
    let folder = Folder::with(&[("a.nt", many())]);
    let run = folder.run("a.nt --stream --threads 1");
    assert_eq!(parser().strict().for_slice(&run.out).check().0, 12_000);
    assert!(run.status == 0 && run.out == folder.run("a.nt --stream --threads 3").out);
}

#[test]
fn a_late_error_leaves_the_old_file_whole_and_standard_output_unfinished() {
    for (last, words) in [("<urn:a> <urn:4711> <urn:b> .", "XML name"), ("<urn:a> <urn:p> .", "a.nt:12001")] {
        let folder = Folder::with(&[("a.nt", many() + last), ("out.rdf", "old".to_owned())]);
        folder.run("a.nt --stream -o out.rdf").fails(&[words]);
        assert_eq!(folder.read("out.rdf"), "old");
        assert_eq!(folder.path("").read_dir().unwrap().count(), 2);

        let run = folder.run("a.nt --stream");
        assert_has(&run.out, "<rdf:RDF");
        assert!(run.status == 2 && !run.out.contains("</rdf:RDF>"));
    }
}

#[test]
fn what_needs_the_whole_graph_is_refused_before_the_input_is_opened() {
    for (flags, words) in [
        ("--verify", "--verify needs the whole graph"),
        ("--profile xmp", "require.no-node-labels"),
        ("--profile auto", "recognise"),
        ("--syntax 1999", "1999"),
        ("--to turtle", "--to ntriples"),
    ] {
        empty().run(&format!("missing.ttl --stream {flags}")).fails(&[words, "leave out"]);
    }
}
