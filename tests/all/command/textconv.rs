//! `textconv`: Turtle for what can be read, and the same bytes for all else.

use super::{Folder, TRIPLE, empty, gzip};
use crate::support::rdf;

#[test]
fn the_output_depends_on_the_content_alone() {
    let ontology = rdf("<Class xmlns='http://www.w3.org/2002/07/owl#' rdf:about='#a'/>
        <ObjectProperty xmlns='http://www.w3.org/2002/07/owl#' rdf:about='#z'/>
        <Ontology xmlns='http://www.w3.org/2002/07/owl#' rdf:about=''/>");
    let folder = Folder::with(&[("a.owl", &ontology), ("git-blob/Xy12_a.ttl", &ontology), ("a", &ontology)]);
    folder.write("a.gz", gzip(&ontology));
    let turtle = folder.pipe(&ontology, "textconv -").out;
    // The profile for ontologies puts properties before classes.
    let subjects: Vec<&str> = turtle.lines().filter_map(|line| Some(line.split_once(" a ")?.0)).collect();
    assert_eq!(subjects, ["<>", "<#z>", "<#a>"], "{turtle}");
    for name in ["a.owl", "git-blob/Xy12_a.ttl", "a", "a.gz"] {
        let run = folder.run(&format!("textconv {name}"));
        assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (0, turtle.as_str(), ""));
    }
}

#[test]
fn what_cannot_be_read_passes_through() {
    let conflict = |ours: &str| format!("\n<<<<<<< ours\n{ours}\n=======\n>>>>>>> theirs\n");
    let contents: [Vec<u8>; 11] = [
        "".into(),
        "# only a comment\n".into(),
        "Prefix(:=<urn:x:>)\nOntology(<urn:a>\nDeclaration(Class(:A)))\n".into(),
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#' ontologyIRI='urn:a'><Declaration/></Ontology>"
            .into(),
        rdf(&conflict("<ex:T/>")).into(),
        rdf(&format!("<ex:T/><!--{}-->", conflict("a note"))).into(),
        rdf("<ex:T><ex:p xml:lang='en1'>v</ex:p></ex:T>").into(),
        format!("{TRIPLE}<urn:a> <urn:p> .").into(),
        b"\x89PNG\r\n\x1a\n\0\xff\xfe".into(),
        b"PK\x03\x04".into(),
        gzip(TRIPLE)[..20].into(),
    ];
    for content in contents {
        let folder = Folder::with(&[("a.owl", &content)]);
        let output = folder.command("textconv a.owl").output().unwrap();
        assert!(
            output.status.success() && output.stdout == content && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}

#[test]
fn a_missing_file_is_an_error() {
    empty().run("textconv a.owl").fails(&["a.owl", "check its name"]);
}
