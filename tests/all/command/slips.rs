//! What `check` warns of in a valid graph, and what JSON-LD drops.

use super::Folder;
use crate::support::{assert_has, rdf};

const HEAD: &str = "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix : <urn:e:> .\n";

/// The warnings about a file, which do not fail the check.
fn warnings(name: &str, text: &str) -> String {
    let run = Folder::with(&[(name, text)]).run(&format!("check {name}"));
    assert_eq!(run.status, 0, "{}", run.err);
    run.err
}

#[test]
fn each_slip_is_named_once_at_its_place() {
    for (statements, warning) in [
        (
            ":a rdfs:lable 1, 2 .",
            "a.ttl:2:15: warning: RDFS has no name rdfs:lable; the nearest is rdfs:label\n",
        ),
        (
            ":a a owl:Datatype .",
            "a.ttl:2:6: warning: OWL has no name owl:Datatype; the nearest is rdfs:Datatype\n",
        ),
        (
            ":a :p\n '1.5'^^xsd:int .",
            "a.ttl:3:2: warning: \"1.5\" is no value of xsd:int; correct it, or its datatype\n",
        ),
        (
            ":a rdfs:label 'a'@en, 'a'@EN, 'b'@de . :b rdfs:label 'b'@en; a owl:Class . [] rdfs:label 'a' .",
            "",
        ),
    ] {
        assert_eq!(warnings("a.ttl", &format!("{HEAD}{statements}")), warning);
    }
    let xml = |property: &str| warnings("a.rdf", &rdf(&format!("<ex:T xml:lang='en'>{property}</ex:T>")));
    assert_has(
        &xml("<ex:p ex:resource='#a'/>"),
        "is read as a property with the text \"#a\"; write rdf:resource",
    );
    assert_has(&xml("<ex:p rdf:datatype='urn:d' xml:lang='de'>a</ex:p>"), "the language \"de\" is lost");
    assert_eq!(xml("<ex:p rdf:datatype='urn:d'>a</ex:p><ex:about>mills</ex:about>"), "");
}

#[test]
fn a_rival_far_into_a_file_has_its_line() {
    let label = "xmlns='http://www.w3.org/2000/01/rdf-schema#'";
    let node = |number: usize| {
        format!("<ex:T rdf:about='urn:{}'><label {label}>{number:0>300}</label></ex:T>\n", number % 2999)
    };
    let xml = warnings("a.rdf", &rdf(&(0..3000).map(node).collect::<String>()));
    assert!(xml.starts_with("a.rdf:3001:25: warning: <urn:0> has a further rdfs:label"), "{xml}");
    let statement = |number: usize| format!(":n{} rdfs:label '{number:0>300}' .\n", number % 2999);
    assert!(
        warnings("a.ttl", &(HEAD.to_owned() + &(0..3000).map(statement).collect::<String>()))
            .starts_with("a.ttl:3001:16:")
    );
}

#[test]
fn the_settings_say_where_there_is_one_value() {
    let profile = "[merge]\none-value = ['<urn:e:p>']";
    let files = [
        ("a.ttl", &*format!("{HEAD}:a :p 1, 2 .")),
        ("own.toml", profile),
        ("rdf-unparse.toml", "profile = 'own.toml'"),
    ];
    assert_has(&Folder::with(&files).run("check .").err, "has a further <urn:e:p>, \"2\"");
}

#[test]
fn what_json_ld_drops_gets_a_warning() {
    let many = r#"{"@id": "urn:a", "urn:p": 1},"#.repeat(5000);
    let nodes = r#"{"@id": "urn:a", "name": {"urn:p": 2}, "urn:p": {"@value": "a", "@language": "e n"}},
        {"@id": "urn:a b", "urn:p": [1, 2]}, {"@context": {"note": null}, "@id": "urn:c", "note": 1}"#;
    let folder = Folder::with(&[("a.jsonld", format!("[{many}{nodes}]"))]);
    for command in ["check a.jsonld", "a.jsonld --to ntriples"] {
        let run = folder.run(command);
        for part in ["\"name\" is a key that", "\"e n\" is no valid language", "\"urn:a b\" is no valid IRI"]
        {
            assert_has(&run.err, part);
        }
        assert_eq!((run.status, run.err.lines().count()), (0, 3));
        assert!(!run.out.contains("\"2\""));
    }
}
