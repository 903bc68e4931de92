//! The report of `diff`: it hides no change, and takes for a renaming only what is one.

use proptest::prelude::*;
use rdf_unparse::oxrdf::{NamedNode, Triple};
use rdf_unparse::{Difference, diff};
use serde_json::Value;

use crate::graphs::{as_ntriples, disguised, edited};
use crate::strategies::{Graph, choices, for_all, graphs};
use crate::support::{assert_has, is_same, turtle};

fn between(old: &str, new: &str) -> Difference {
    diff(turtle(old), turtle(new)).unwrap()
}

fn json(difference: &Difference) -> Value {
    serde_json::from_str(&difference.to_json()).unwrap()
}

fn each<'a>(report: &'a Value, list: &str, key: &'a str) -> impl Iterator<Item = &'a Value> {
    report[list].as_array().unwrap().iter().flat_map(move |item| item[key].as_array().unwrap())
}

/// The triples of all statements that were "added", or of those that were "removed".
fn triples(report: &Value, key: &str) -> Vec<Triple> {
    turtle(
        &each(report, "terms", key)
            .map(|statement| statement.as_str().unwrap())
            .collect::<Vec<_>>()
            .join("\n"),
    )
}

/// The triples as lines without their blank nodes' labels, sorted.
fn unlabelled(triples: &[Triple]) -> Vec<String> {
    let line = |triple: &Triple| {
        let text = triple.to_string();
        text.split(' ')
            .map(|word| if word.starts_with("_:") { "_" } else { word })
            .collect::<Vec<_>>()
            .join(" ")
    };
    let distinct: std::collections::HashSet<&Triple> = triples.iter().collect();
    let mut lines: Vec<String> = distinct.into_iter().map(line).collect();
    lines.sort();
    lines
}

#[test]
fn the_statements_of_a_new_graph_are_that_graph() {
    for_all(200, graphs(), |Graph(graph)| {
        let report = json(&diff(&graph[..0], &graph).unwrap());
        prop_assert!(is_same(&triples(&report, "added"), &graph), "{report:#}");
        Ok(())
    });
}

#[test]
fn the_report_leads_from_the_old_graph_to_the_new() {
    for_all(400, (graphs(), choices(300)), |(Graph(old), mut choices)| {
        let mut new = edited(&old, &mut |count| choices.pick(count));
        if let Some(triple) = new.get(choices.pick(2 * new.len()))
            && triple.subject.is_named_node()
        {
            let iri = triple.subject.to_string();
            new = turtle(&as_ntriples(&new).replace(&iri, &NamedNode::new("urn:renamed")?.to_string()));
        }
        let difference = diff(&old, &new)?;
        let report = json(&difference);
        prop_assert_eq!(&report["same"], is_same(&old, &new));
        prop_assert_eq!(difference.to_string().is_empty(), difference.is_empty());

        let mut renamed = as_ntriples(&old);
        for pair in each(&report, "renames", "iris") {
            let [old, new] = ["old", "new"].map(|key| format!("<{}>", pair[key].as_str().unwrap()));
            renamed = renamed.replace(&old, &new);
        }
        let mut with_added = [unlabelled(&turtle(&renamed)), unlabelled(&triples(&report, "added"))].concat();
        let mut with_removed = [unlabelled(&new), unlabelled(&triples(&report, "removed"))].concat();
        with_added.sort();
        with_removed.sort();
        prop_assert_eq!(with_added, with_removed, "{}", difference);

        let [old, new] = [old, new].map(|graph| disguised(&graph, &mut |count| choices.pick(count)));
        prop_assert_eq!(diff(old, new)?.to_string(), difference.to_string());
        Ok(())
    });
}

#[test]
fn a_change_only_in_how_blank_nodes_are_linked_shows() {
    for (old, new) in [
        ("<a> ex:p _:x . <b> ex:p _:x . _:x ex:q 1 .", "<a> ex:p [ ex:q 1 ] . <b> ex:p [ ex:q 1 ] ."),
        ("_:a ex:p _:b . _:b ex:p _:a .", "_:a ex:p _:a . _:b ex:p _:b ."),
        ("<a> ex:p [ ex:q 1 ], [ ex:q 1 ] .", "<a> ex:p [ ex:q 1 ] ."),
        ("<a> ex:p ( 1 2 ) .", "<a> ex:p ( 2 1 ) ."),
        (
            "<a> ex:p [ ex:q 1 ; ex:r 1 ], [ ex:q 2 ; ex:r 2 ] .",
            "<a> ex:p [ ex:q 1 ; ex:r 2 ], [ ex:q 2 ; ex:r 1 ] .",
        ),
    ] {
        let text = between(old, new).to_string();
        assert!(text.contains("\n-  "), "{old}: {text}");
    }
}

#[test]
fn only_a_renaming_is_called_one() {
    let many =
        |object: &str| (0..10).map(|number| format!("<s{number}> ex:p {object} .")).collect::<String>();
    let sibling =
        |name: &str| format!("<{name}> a owl:Class ; rdfs:label '{name}' ; ex:p 1, 2, 3, 4, 5, 6, 7 .");
    let (many_x, many_y, north, south) = (many("<x>"), many("<y>"), sibling("north"), sibling("south"));
    for (old, new, renamed) in [
        ("<x> rdfs:label 'mill' . <a> ex:p <x> .", "<y> rdfs:label 'mill' . <a> ex:p <y> .", 1),
        ("<x> ex:p <w> ; ex:q 1 . <w> ex:q 2 .", "<y> ex:p <v> ; ex:q 1 . <v> ex:q 2 .", 2),
        (&many_x, &many_y, 1),
        // A value that changes, a sibling, a bare declaration, a merger, and a word of OWL.
        ("<a> ex:p <x> . <b> ex:p <x> .", "<a> ex:p <y> . <b> ex:p <y> .", 0),
        (&north, &south, 0),
        ("<x> a owl:Class .", "<y> a owl:Class .", 0),
        ("<x> a owl:Class ; rdfs:subClassOf <w> .", "<y> a owl:Class ; rdfs:subClassOf <w> .", 0),
        (
            &format!("{north} <a> ex:p <north> ; ex:q <north> ."),
            &format!("{south} <a> ex:p <south> ; ex:q <south> ."),
            0,
        ),
        ("<x> ex:q 1 . <y> ex:q 1 . <a> ex:p <x> .", "<y> ex:q 1 . <a> ex:p <y> .", 0),
        (&many("owl:Thing"), &many("owl:Nothing"), 0),
        // Two records whose parts have the same names.
        (
            "<1#a> a ex:T ; ex:p 1 . <1#b> a ex:U ; ex:p 2 ; ex:q 2 .",
            "<2#a> a ex:T ; ex:p 3 . <2#b> a ex:U ; ex:p 4 ; ex:q 4 .",
            0,
        ),
        // Imports that go to a newer version.
        ("<o> owl:imports <v1/a>, <v1/b> .", "<o> owl:imports <v2/a>, <v2/b> .", 0),
        // The old IRI is still there.
        (&many_x, &format!("{many_y} <x> owl:deprecated true ."), 0),
    ] {
        let difference = between(old, new);
        assert_eq!(difference.renamed_iri_count(), renamed, "{old}: {difference}");
    }
}

#[test]
fn a_thousand_terms_move_in_one_line() {
    for (old, new) in [("http://a.example/ns#", "https://b.example/v2/"), ("urn:obo:AB_", "urn:obo:XY_")] {
        let graph = |namespace: &str| {
            let term = |number: usize| {
                format!("n:{number} ex:size '{number}'^^n:unit ; ex:next [ ex:is n:{} ] .", number + 1)
            };
            format!("@prefix n: <{namespace}> . {}", (0..1000).map(term).collect::<String>())
        };
        let text = between(&graph(old), &graph(new)).to_string();
        assert_eq!(text.lines().count(), 3, "{text}");
        assert_has(&text, &format!("renamed the namespace <{old}> to <{new}> (1002 IRIs)\n"));
    }
}

#[test]
fn the_report_grows_with_the_change_and_not_with_the_statement() {
    let list = |middle: usize| {
        let members = (0..2000).map(|number| format!("{} ", if number == 1000 { middle } else { number }));
        format!("<a> ex:p ( {} ) .", members.collect::<String>())
    };
    let text = between(&list(1000), &list(7777)).to_string();
    assert_has(&text, "      999\n-     1000\n+     7777\n      1001\n");
    assert!(text.lines().count() < 60, "{text}");
}

#[test]
fn a_long_chain_costs_neither_stack_nor_indentation() {
    let chain: String = (0..3000).map(|number| format!("_:n{number} ex:p _:n{} .", number + 1)).collect();
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let text = small_stack.spawn(move || between("", &chain).to_string()).unwrap().join().unwrap();
    assert_eq!(text.matches("ns#p").count(), 3000);
    assert!(text.lines().all(|line| line.len() < 160));
}

#[test]
fn text_from_the_files_stays_text() {
    let parts = &[
        "`", "```", "\n", "\r", "\u{1b}", "\u{9b}", "\u{202E}", "«", "»", "\"", "\\", "|", "<b>", "@all",
        "# ",
    ];
    let texts = prop::collection::vec(prop::sample::select(parts), 1..6).prop_map(|parts| parts.concat());
    for_all(200, texts, |text| {
        let (text, term) = (format!("{text}."), NamedNode::new_unchecked(format!("urn:{text}:C_1")));
        let label = rdf_unparse::oxrdf::vocab::rdfs::LABEL;
        let graph = [Triple::new(term.clone(), label, rdf_unparse::oxrdf::Literal::from(text.as_str()))];
        let difference = diff(&graph[..0], &graph)?;
        let (plain, markdown) = (difference.to_string(), difference.to_markdown());
        for rendering in [&plain, &markdown, &difference.to_json()] {
            prop_assert!(!rendering.contains(['\r', '\u{1b}', '\u{9b}', '\u{202E}']), "{rendering}");
        }
        prop_assert_eq!(plain.lines().count(), 4);

        let lines: Vec<&str> = markdown.lines().collect();
        let [_, "", heading, "", opening, statement, fence] = lines[..] else { panic!("{markdown}") };
        assert!(opening == format!("{fence}diff") && !statement.contains(fence));
        let span = heading.strip_prefix("#### added ").unwrap();
        let code = span.trim_matches('`');
        let delimiter = "`".repeat((span.len() - code.len()) / 2);
        assert!(span == format!("{delimiter}{code}{delimiter}") && !code.contains(&delimiter));

        let report = json(&difference);
        prop_assert_eq!(&report["terms"][0]["iri"], term.as_str());
        prop_assert_eq!(&report["terms"][0]["label"], text.trim());
        Ok(())
    });
}
