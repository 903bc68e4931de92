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
    folder.write("a.jsonld", r#"{"@id": "urn:a", "urn:p": 1}"#);
    folder.run("update a.jsonld a.rdf").fails(&["a.jsonld", "not RDF/XML"]);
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

#[test]
fn a_failed_export_wipes_nothing() {
    let folder = folder();
    let page = "<!DOCTYPE html>\n<title>Not found</title>";
    for (name, content) in
        [("a.ttl", ""), ("b.ttl", "\u{FEFF} \n"), ("c.html", page), ("d.json", "{\"error\": 1}"), ("e", "[]")]
    {
        folder.write(name, content);
        folder.run(&format!("update a.rdf new.ttl {name}")).fails(&[
            name,
            "nothing was changed",
            "/dev/null",
        ]);
    }
    folder.write("f.ttl", "Bad Gateway");
    folder.run("update a.rdf f.ttl --lossy").fails(&["holds no RDF"]);
    assert_eq!(folder.read("a.rdf"), file("old"));

    folder.write("a.ttl", "@prefix ex: <http://example.org/> .");
    folder.write("b.rdf", rdf(""));
    folder.write("c.jsonld", "{\"@graph\": []}");
    for name in ["a.ttl", "b.rdf", "c.jsonld", "/dev/null"] {
        let run = folder.run(&format!("update a.rdf {name} -o -"));
        assert!(run.status == 0 && !run.out.contains("old"), "{name}: {run:?}");
        assert_has(&run.err, "a.rdf: 0 triples added, 1 removed");
    }
}

#[test]
fn a_statement_is_known_by_value_wherever_its_literal_stands() {
    let folder = folder();
    let others = "<urn:a> <urn:q> 1, [ <urn:p> 1 ; <urn:k> 3 ], 001 .\n";
    let values = [
        "01",
        "<<( <urn:s> <urn:p> 01 )>>",
        "<<( <urn:s> <urn:p> <<( <urn:s> <urn:p> 01 )>> )>>",
        "[ <urn:p> 01 ; <urn:k> 2 ]",
        "( 2 01 )",
    ];
    for value in values {
        let statement = format!("<urn:b> <urn:p> {value} .\n");
        folder.write("b.ttl", format!("{others}{statement}"));
        folder.write("part.ttl", statement.replace("01", "1"));
        assert_eq!(folder.run("update b.ttl --add part.ttl --check").status, 1, "{value}");
        assert_eq!(folder.run("update b.ttl --add part.ttl --by-value --check").status, 0, "{value}");
        folder.run("update b.ttl --remove part.ttl --by-value");
        assert_eq!(folder.read("b.ttl"), others, "{value}");
    }
}

#[test]
fn a_value_that_is_taken_out_and_put_in_again_keeps_its_spelling() {
    let folder = folder();
    let part = |number: &str, name: &str| {
        format!("<urn:a> <urn:p> {number}, [ <urn:p> {number} ; <urn:name> \"{name}\" ] .\n")
    };
    let other = "<urn:b> <urn:p> 01 .\n";
    folder.write("b.ttl", part("01", "North") + other);
    folder.write("old.ttl", part("1", "North"));
    folder.write("new.ttl", part("1", "South"));
    folder.run("update b.ttl --remove old.ttl --add new.ttl --by-value");
    assert_eq!(folder.read("b.ttl"), part("01", "South") + other);
}

#[test]
fn statements_are_added_and_removed_without_the_whole_graph() {
    let folder = folder();
    let statement = "<#a> <http://example.org/ns#q> [ <http://example.org/ns#p> 01 ] .";
    folder.write("tree.ttl", statement);
    folder.write("respelt.ttl", statement.replace("01", "1"));
    folder.write("old.ttl", folder.read("new.ttl").replace("new", "old"));
    assert_eq!(
        folder.run("update a.rdf --add tree.ttl --add new.ttl").err,
        "a.rdf: 3 triples added, 0 removed\n"
    );
    assert_eq!(folder.run("update a.rdf --add tree.ttl --check").status, 0);
    assert_has(&folder.run("update a.rdf --remove respelt.ttl").err, "no such statement to remove");
    let run = folder.run("update a.rdf --remove respelt.ttl --remove old.ttl --by-value");
    assert_eq!(
        (run.err.as_str(), folder.read("a.rdf")),
        ("a.rdf: 0 triples added, 3 removed\n", file("new"))
    );
}

#[test]
#[cfg(unix)]
fn the_files_own_iri_is_known_in_any_spelling() {
    let folder = Folder::with(&[("c++/a.rdf", file("old"))]);
    std::os::unix::fs::symlink("c++", folder.path("link")).unwrap();
    let root = folder.path("").display().to_string();
    for (start, place) in [("file://", "link"), ("file:", "c%2B%2B"), ("file://localhost", "link/../c++")] {
        let iri = format!("{start}{root}{place}");
        folder.write("new.nt", format!("<{iri}/a.rdf#a> <http://example.org/ns#p> <{iri}/b.png> ."));
        for name in ["link/a.rdf", "c++/a.rdf"] {
            let run = folder.run(&format!("update {name} new.nt -o -"));
            assert_has(&run.out, "rdf:about='#a'><ex:p rdf:resource='b.png'/>");
        }
    }
}

#[test]
fn several_samples_vote_and_what_none_shows_is_named() {
    let sample = |form: &str| rdf(&format!("<ex:T rdf:about='urn:a'{form}</ex:T>"));
    let (element, attribute) = (sample("><ex:p>1</ex:p>"), sample(" ex:p='1'>"));
    let graph =
        "@prefix ex: <http://example.org/ns#> . <urn:b> a ex:T; ex:p '2'; ex:q [ a ex:U ] .".to_owned();
    let folder = Folder::with(&[
        ("s/1.rdf", element),
        ("s/2.xml", attribute.clone()),
        ("s/3.rdf", attribute),
        ("s/a.ttl", graph),
    ]);
    for samples in ["--like s", "--like s/1.rdf --like s/2.xml --like s/3.rdf"] {
        let run = folder.run(&format!("s/a.ttl {samples}"));
        assert_has(&run.out, "ex:p=\"2\"");
        assert_has(&run.err, "ex:U as a nested element, ex:q as an element with its value nested");
    }
}

#[test]
fn an_empty_file_is_of_the_notation_that_its_name_has() {
    let folder = Folder::with(&[("a.ttl", ""), ("a.nt", ""), ("new.ttl", "PREFIX e: <urn:e:> e:a a e:T .")]);
    for (name, text) in [
        ("a.ttl", "@prefix e: <urn:e:> .\n\ne:a a e:T .\n"),
        ("a.nt", "<urn:e:a> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:e:T> .\n"),
    ] {
        assert_eq!(folder.run(&format!("update {name} new.ttl")).status, 0);
        assert_eq!(folder.read(name), text);
    }
}

#[test]
fn the_relatives_of_turtle_are_neither_updated_nor_merged() {
    let quad = |value: u8| format!("<urn:a> <urn:p> \"{value}\" <urn:g> .\n");
    let graph = |value: u8| format!("<urn:g> {{ <urn:a> <urn:p> {value} }}\n");
    let triple = |value: u8| format!("<urn:a> <urn:p> {value} .\n");
    let [quad, graph, triple] = [quad as fn(u8) -> String, graph, triple];
    let cases = [
        ("a.trig", triple, "TriG"),
        ("a.owl", graph, "TriG"),
        ("a.nq", quad, "N-Quads"),
        ("a.nt", quad, "N-Quads"),
        ("a.n3", triple, "Notation3"),
    ];
    for (name, text, notation) in cases {
        let folder =
            Folder::with(&[(name, text(1)), ("base", text(0)), ("theirs", text(2)), ("new.ttl", triple(3))]);
        folder
            .run(&format!("update {name} new.ttl"))
            .fails(&[name, &format!("{notation} cannot be updated")]);
        folder
            .run(&format!("merge base {name} theirs"))
            .fails(&[name, &format!("{notation} cannot be merged")]);
        assert_eq!(folder.read(name), text(1));
    }
}
