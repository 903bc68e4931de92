//! `diff`: blank nodes are matched by content.

use crate::support::{assert_has, parse, parser, rdf, turtle};

/// How many triples were removed and added.
fn changes(old: &str, new: &str) -> (usize, usize) {
    let difference = rdf_unparse::diff(turtle(old), turtle(new)).unwrap();
    (difference.removed().len(), difference.added().len())
}

#[test]
fn one_changed_restriction_shows_as_just_that() {
    let class = |filler: &str| {
        format!("<A> rdfs:subClassOf [ a owl:Restriction ; owl:onProperty ex:p ; owl:someValuesFrom {filler} ],
            [ a owl:Restriction ; owl:onProperty ex:q ; owl:someValuesFrom <B> ], [ owl:unionOf ( <B> <C> ) ] .")
    };
    assert_eq!(changes(&class("<B>"), &class("<Z>")), (1, 1));
    let text = rdf_unparse::diff(turtle(&class("<B>")), turtle(&class("<Z>"))).unwrap().to_string();
    assert_has(&text, "changed <http://example.org/A>\n    rdfs:subClassOf [ a owl:Restriction ;\n");
    assert_has(
        &text,
        "\n-     owl:someValuesFrom <http://example.org/B>\n+     owl:someValuesFrom <http://example.org/Z>\n",
    );
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn small_edits_stay_small() {
    let axioms = |source: &str| {
        format!(
            "[] a owl:Axiom ; owl:annotatedSource <a> ; ex:source {source} . [] a owl:Axiom ; owl:annotatedSource <b> ; ex:source 5 ."
        )
    };
    assert_eq!(changes(&axioms("1"), &axioms("9")), (1, 1));
    assert_eq!(changes("<a> ex:p ( 1 2 3 4 ) .", "<a> ex:p ( 1 2 9 3 4 ) ."), (1, 3));
    assert_eq!(changes("<a> ex:p ( 1 2 3 ) .", "<a> ex:p ( 0 1 2 3 ) ."), (1, 3));
    assert_eq!(
        changes("_:a ex:p _:b . _:b ex:p _:a . <c> ex:p 1 .", "_:a ex:p _:b . _:b ex:p _:a ."),
        (1, 0)
    );
    assert_eq!(changes("<a> ex:p [] {| ex:q 1 ; ex:r 3 |} .", "<a> ex:p [] {| ex:q 2 ; ex:r 3 |} ."), (1, 1));
}

#[test]
fn graphs_that_look_alike_locally_still_differ() {
    assert_ne!(changes("_:a ex:p _:b . _:b ex:p _:a .", "_:a ex:p _:a . _:b ex:p _:b ."), (0, 0));
}

#[test]
fn the_case_of_a_language_tag_is_no_difference() {
    let read = |tag: &str| parse(parser(), rdf(&format!("<ex:T xml:lang='{tag}' ex:p='v'/>"))).unwrap();
    assert!(rdf_unparse::diff(read("en-US"), read("en-us")).unwrap().is_empty());
}
