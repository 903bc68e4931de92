//! `update`: its files, its flags and its exit status.

use super::{Folder, gzip};
use crate::support::{assert_has, rdf};

fn file(value: &str) -> String {
    rdf(&format!("<rdf:Description  rdf:about='#a'><ex:p>{value}</ex:p></rdf:Description>"))
}

fn folder() -> Folder {
    Folder::with(&[("a.rdf", file("old").as_str()), ("new.ttl", "<#a> <http://example.org/ns#p> 'new' .")])
}

#[test]
fn check_prints_the_diff_and_changes_nothing() {
    let folder = folder();
    let run = folder.run("update a.rdf new.ttl --check");
    assert_eq!((run.status, folder.read("a.rdf")), (1, file("old")));
    assert_has(&run.out, "\n+<rdf:Description  rdf:about='#a'><ex:p>new<");

    assert_eq!((folder.run("update a.rdf new.ttl").status, folder.read("a.rdf")), (0, file("new")));
    let run = folder.run("update a.rdf new.ttl --check");
    assert_eq!((run.status, run.out.as_str()), (0, ""));
}

#[test]
fn the_result_can_go_elsewhere() {
    let folder = folder();
    assert_eq!(folder.pipe(file("old"), "update - new.ttl").out, file("new"));
    assert_eq!(folder.pipe(folder.read("new.ttl"), "update a.rdf - -o b.rdf").status, 0);
    assert_eq!((folder.read("a.rdf"), folder.read("b.rdf")), (file("old"), file("new")));
}

#[test]
fn a_compressed_file_stays_compressed() {
    let folder = folder();
    folder.write("a.rdf.gz", gzip(&file("old")));
    assert_eq!(folder.run("update a.rdf.gz new.ttl").status, 0);
    assert!(std::fs::read(folder.path("a.rdf.gz")).unwrap().starts_with(&[0x1F, 0x8B]));
    assert_eq!(folder.run("update a.rdf.gz new.ttl -o -").out, file("new"));
}

#[test]
fn iris_that_were_resolved_against_the_file_are_its_relative_references() {
    let folder = folder();
    for flags in ["", "--base http://example.org/doc"] {
        folder.write("new.nt", folder.run(&format!("a.rdf --to ntriples {flags}")).out.replace("old", "new"));
        assert_eq!(folder.run(&format!("update a.rdf new.nt -o - {flags}")).out, file("new"));
    }
}

#[test]
fn after_an_error_the_file_is_whole() {
    let folder = folder();
    folder.write("unwritable.ttl", "<#a> <http://example.org/4711> 1 .");
    folder.write("broken.ttl", "<#a> <#b>");
    folder.run("update a.rdf unwritable.ttl").fails(&["a.rdf", "<http://example.org/4711>"]);
    folder.run("update a.rdf broken.ttl").fails(&["broken.ttl"]);
    folder.run("update new.ttl a.rdf").fails(&["new.ttl", "not RDF/XML"]);
    assert_eq!(folder.read("a.rdf"), file("old"));
}

#[test]
fn a_file_stays_formatted_under_its_settings() {
    let folder = folder();
    folder.write("rdf-unparse.toml", "profile = 'compact'\nindent = 3\nwidth = 30");
    folder.write(
        "new.ttl",
        "<#z> <http://example.org/ns#p> 'z' . <#a> <http://example.org/b#q> <#z>, 'long enough' .",
    );
    for command in ["fmt a.rdf", "update a.rdf new.ttl", "fmt --check a.rdf", "diff a.rdf new.ttl"] {
        assert_eq!(folder.run(command).status, 0, "{command}");
    }
}
