//! The formats beside RDF/XML, and standard output.

use super::{Folder, MESSY, TRIPLE, empty};
use crate::support::{BASE, assert_has, rdf};

#[test]
fn a_users_path_gets_into_no_rdfxml() {
    let folder = Folder::with(&[("a.rdf", rdf(MESSY))]);
    assert!(!folder.run("a.rdf").out.contains("file:"));
    assert_has(&folder.run("a.rdf --to ntriples").out, "<file:///");
    folder.pipe(rdf(MESSY), "--to ntriples").fails(&["--base"]);
}

#[test]
fn flat_formats_respell_what_they_cannot_hold() {
    let run = empty()
        .pipe(rdf("<rdf:Description rdf:about='urn:a b' xml:lang='en_US' ex:p='v'/>"), "--to ntriples");
    assert_eq!(run.out, "<urn:a%20b> <http://example.org/ns#p> \"v\"@en-US .\n");
    assert_has(&run.err, "was written as");
}

#[test]
fn statements_are_listed_one_element_each() {
    let run = empty().pipe(
        rdf("<rdf:Description rdf:about='a' ex:p='&lt;'/>"),
        &format!("--to statements --bag-all --base {BASE}"),
    );
    assert_has(
        &run.out,
        r#"<statement subjURI="http://example.org/a" ns="http://example.org/ns#" localname="p">&lt;</statement>"#,
    );
    assert_eq!(
        roxmltree::Document::parse(&run.out)
            .unwrap()
            .root_element()
            .children()
            .filter(|node| node.is_element())
            .count(),
        7
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[(
        "a.nt",
        (0..20_000).map(|number| TRIPLE.replace('é', &number.to_string())).collect::<String>(),
    )]);
    let mut child = folder.command("a.nt").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
