//! Updating a file: its two laws, and what the snapshots cannot show.

use proptest::prelude::*;
use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{FormatError, Obstacle, SourceTree, Structure, Unparser, WriteError};

use crate::grammar::{grammar, interpreter, readable_documents};
use crate::graphs::{check_update, edited};
use crate::strategies::{self, choices, for_all};
use crate::support::{BASE, assert_graph, assert_has, document, parse, parser, rdf};

/// Language tags are equal whatever their case, and `diff` knows that.
fn is_same(a: &[Triple], b: &[Triple]) -> bool {
    rdf_unparse::diff(a, b).unwrap().is_empty()
}

#[test]
fn the_laws_hold_for_derived_documents() {
    let grammar = grammar();
    let version = if cfg!(feature = "rdf-12") { "1.2" } else { "1.1" };
    let is_valid = |xml: &str| {
        let interpreted = interpreter::run(&grammar, &[version], xml, BASE);
        interpreted.is_some_and(|triples| is_same(&triples, &parse(parser(), xml).unwrap()))
    };
    for_all(1500, (readable_documents(), choices(200)), |(xml, mut choices)| {
        let updated = check_update(xml.as_bytes(), &mut |count| choices.pick(count), is_same);
        prop_assume!(updated.is_ok());
        // A valid document stays valid, and the grammar finds in it what the parser does.
        let updated = String::from_utf8(updated.unwrap()).unwrap();
        prop_assert!(!is_valid(&xml) || is_valid(&updated), "{updated}");
        Ok(())
    });
}

#[test]
fn the_laws_hold_for_what_any_profile_wrote() {
    let inputs = (strategies::graphs(), strategies::options(), choices(200));
    for_all(1500, inputs, |(graph, options, mut choices)| {
        let xml = options.unparser.lossy().to_string(&graph.0).unwrap();
        // Only the syntax of 1999 reads rdf:aboutEach.
        prop_assume!(parse(parser(), &xml).is_ok());
        prop_assume!(check_update(xml.as_bytes(), &mut |count| choices.pick(count), is_same).is_ok());
        Ok(())
    });
}

/// The file after `fmt`, if that takes it.
fn formatted(unparser: &Unparser, file: &[u8]) -> Option<String> {
    String::from_utf8(unparser.format(parser(), file).ok()?.0).ok()
}

/// Edits the graph of a formatted file. The updated file has the new graph, and is formatted too.
fn stays_formatted(
    formatter: &Unparser,
    old: &str,
    choices: &mut strategies::Choices,
) -> proptest::test_runner::TestCaseResult {
    let old_graph = parse(parser(), old).unwrap();
    let new_graph = edited(&old_graph, &mut |count| choices.pick(count));
    let updated =
        SourceTree::parse(parser(), old.as_bytes()).unwrap().update(new_graph.iter().cloned().collect());
    prop_assume!(updated.is_ok());
    let new = String::from_utf8(updated.unwrap().0).unwrap();
    prop_assert_eq!(&formatted(formatter, new.as_bytes()).unwrap(), &new, "from:\n{}", old);

    let report = |new: &[Triple]| rdf_unparse::diff(&old_graph, new).unwrap().to_string();
    prop_assert_eq!(report(&parse(parser(), &new).unwrap()), report(&new_graph));
    Ok(())
}

#[test]
fn a_formatted_file_stays_laid_out_and_differs_as_its_graphs_do() {
    let written = (strategies::graphs(), strategies::options())
        .prop_map(|(graph, options)| options.unparser.lossy().to_string(&graph.0).unwrap());
    for_all(1000, (prop_oneof![written, readable_documents()], choices(200)), |(xml, mut choices)| {
        prop_assume!(parse(parser(), &xml).is_ok());
        let keep = Unparser::new().with_structure(Structure::Keep);
        let rewritten = (choices.pick(2) == 1)
            .then(|| formatted(&Unparser::new().with_structure(Structure::Rewrite), xml.as_bytes()));
        let old = rewritten.flatten().or_else(|| formatted(&keep, xml.as_bytes())).unwrap();

        stays_formatted(&keep, &old, &mut choices)
    });
}

#[test]
fn an_ontology_that_fmt_rewrote_stays_as_fmt_has_it() {
    let header = "<http://example.org/a> a <http://www.w3.org/2002/07/owl#Ontology> .";
    let header: Vec<Triple> = document(header).iter().collect();
    let plain = Unparser::new();
    let is_rewritten = |xml: &str| {
        plain.format_edits(parser(), xml.as_bytes(), false).unwrap().0.structure() == Structure::Rewrite
    };
    for_all(400, (strategies::graphs(), choices(200)), |(graph, mut choices)| {
        let xml = plain.clone().lossy().to_string(header.iter().chain(&graph.0)).unwrap();
        let old = formatted(&plain, xml.as_bytes()).unwrap();
        prop_assume!(is_rewritten(&old));

        stays_formatted(&plain, &old, &mut choices)
    });
}

#[test]
fn a_member_that_is_written_anew_stays_before_a_new_one() {
    let (a, b) = ("<ex:T rdf:about='#a'/>", "<rdf:Description rdf:about='#b'/>");
    let full = "<rdf:Description rdf:about='#b'><ex:q>1</ex:q></rdf:Description>";
    let collection = |member: &str| format!("<ex:p rdf:parseType='Collection'>{a}{member}</ex:p>");
    let items = |last: &str| format!("<rdf:li>{a}</rdf:li>{last}");
    for (old, new) in [
        // It loses its description.
        (collection(full), "<#s> ex:p (<#a> <#b> <#c>) ."),
        (items(&format!("<rdf:li>{full}</rdf:li>")), "<#s> rdf:_1 <#a>; rdf:_2 <#b>; rdf:_3 <#c> ."),
        // It gains one.
        (collection(b), "<#s> ex:p (<#a> <#b> <#c>) . <#b> a ex:T ."),
        (items("<rdf:li rdf:resource='#b'/>"), "<#s> rdf:_1 <#a>; rdf:_2 <#b>; rdf:_3 <#c> . <#b> a ex:T ."),
    ] {
        let xml = rdf(&format!("<rdf:Description rdf:about='#s'>{old}</rdf:Description>"));
        let new = format!("{new} <#a> a ex:T .");
        let (updated, _) =
            SourceTree::parse(parser(), xml.as_bytes()).unwrap().update(document(&new)).unwrap();
        assert_graph(&parse(parser(), updated).unwrap(), &new);
    }
}

#[test]
fn a_tag_breaks_and_joins_at_the_width_that_the_file_shows() {
    let node =
        |name: &str, length: usize| format!("<ex:T rdf:about='#{name}' ex:p='{}'/>", "x".repeat(length));
    let graph = |name: &str, length: usize| format!("<#{name}> a ex:T; ex:p '{}' .", "x".repeat(length));
    for unparser in
        [Unparser::new(), Unparser::new().with_width(80).with_indent(4), Unparser::new().with_tabs()]
    {
        let keep = unparser.with_structure(Structure::Keep);
        let file = |lengths: &[usize]| {
            let nodes: String =
                lengths.iter().zip(0..).map(|(&length, n)| node(&format!("n{n}"), length)).collect();
            formatted(&keep, rdf(&nodes).as_bytes()).unwrap()
        };
        let old = [1, 35, 1, 1, 65, 1, 1, 90];
        for new in
            [&[1, 35, 1, 90, 65, 1, 1, 90][..], &[1, 35, 1, 1, 65, 1, 1, 1], &[1, 35, 1, 1, 65, 1, 1, 90, 75]]
        {
            let wanted: String =
                new.iter().zip(0..).map(|(&length, n)| graph(&format!("n{n}"), length)).collect();
            assert_eq!(update(&file(&old), &wanted), file(new));
        }
    }
}

#[test]
fn a_file_that_is_laid_out_by_hand_keeps_its_wide_tags() {
    let xml = |value: &str| rdf(&format!("\n  <ex:T rdf:about='#a'  ex:p='{value}'/>\n"));
    let long = "x".repeat(120);
    assert_eq!(update(&xml("x"), &format!("<#a> a ex:T; ex:p '{long}' .")), xml(&long));
}

fn try_update(file: &[u8], graph: &str) -> Result<Vec<u8>, FormatError> {
    Ok(SourceTree::parse(parser(), file)?.update(document(graph))?.0)
}

fn update(xml: &str, graph: &str) -> String {
    let updated = String::from_utf8(try_update(xml.as_bytes(), graph).unwrap()).unwrap();
    assert_graph(&parse(parser(), &updated).unwrap(), graph);
    updated
}

#[test]
fn another_spelling_of_a_term_is_no_change() {
    let xml = rdf("<rdf:Description rdf:about='#a'><ex:p xml:lang='en-US'>a</ex:p>
        <ex:q rdf:datatype='http://www.w3.org/2001/XMLSchema#string'>b</ex:q><ex:r>c</ex:r></rdf:Description>");
    let updated =
        try_update(xml.as_bytes(), "<#a> ex:p 'a'@EN-us; ex:q 'b'; ex:r 'd'^^xsd:string .").unwrap();
    assert_eq!(String::from_utf8(updated).unwrap(), xml.replace(">c<", ">d<"));
}

#[test]
fn a_literal_that_was_only_normalised_keeps_its_text() {
    let number =
        |text: &str| format!("<ex:p rdf:datatype='http://www.w3.org/2001/XMLSchema#integer'>{text}</ex:p>");
    let xml = |last: &str| {
        let (padded, plain) = (number("01"), number("1"));
        rdf(&format!(
            "<ex:T>{padded}</ex:T><ex:U>{plain}</ex:U><ex:V>{}{}</ex:V>",
            number("+2"),
            number(last)
        ))
    };
    let (file, graph) =
        (xml("03"), document("[] a ex:T; ex:p 1 . [] a ex:U; ex:p 1 . [] a ex:V; ex:p 2, 4 ."));
    let tree = SourceTree::parse(parser(), file.as_bytes()).unwrap();
    let (updated, _) = tree.update_by_value(graph, |literal| literal.value().parse::<u8>().unwrap()).unwrap();
    assert_eq!(String::from_utf8(updated).unwrap(), xml("4"));
}

#[test]
fn new_text_has_the_encoding_and_the_line_ends_of_the_file() {
    let save = |content: &str| {
        let xml = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{}", rdf(content));
        encoding_rs::WINDOWS_1252.encode(&xml.replace('\n', "\r\n")).0.into_owned()
    };
    let updated = try_update(&save("<ex:T>\n\t<ex:p>é</ex:p>\n</ex:T>"), "[] a ex:T; ex:p 'é', 'ü\\n€' .");
    assert_eq!(updated.unwrap(), save("<ex:T>\n\t<ex:p>é</ex:p>\n\t<ex:p>ü\n&#8364;</ex:p>\n</ex:T>"));
}

#[test]
fn each_of_several_blocks_keeps_its_own_nodes() {
    let block =
        |name: &str, more: &str| rdf(&format!("<ex:T rdf:about='#{name}'><ex:p>1</ex:p>{more}</ex:T>"));
    let xml = |more: &str| format!("<a>{}<b/>{}</a>", block("x", more), block("y", ""));
    let graph = "<#x> a ex:T; ex:p '1', '2' . <#y> a ex:T; ex:p '1' .";
    assert_eq!(update(&xml(""), graph), xml("<ex:p>2</ex:p>"));
}

#[test]
fn a_row_of_comments_stays_with_the_element_under_it() {
    let xml = |new: &str| {
        rdf(&format!("<ex:T>\n  {new}<!--a--> <!--b-->\n  <ex:p>2</ex:p>\n  <ex:p>3</ex:p>\n</ex:T>"))
    };
    assert_eq!(update(&xml(""), "[] a ex:T; ex:p '1', '2', '3' ."), xml("<ex:p>1</ex:p>\n  "));
}

#[test]
fn a_node_that_stood_alone_gets_a_neighbour() {
    let updated = update("<T xmlns='http://example.org/ns#'/>", "[] a ex:T . <#b> a ex:T .");
    assert_has(&updated, "<T xmlns='http://example.org/ns#'/>");
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore)]
fn a_triple_term_with_an_anonymous_node_can_gain_a_reference() {
    let file = rdf(
        "<ex:T rdf:about='#a' rdf:version='1.2'><ex:p rdf:parseType='Resource' rdf:annotation='#r'/></ex:T>",
    );
    let wanted = "<#a> a ex:T; ex:p _:n ~ <#r> ~ <#s> .";
    let (bytes, _) = SourceTree::parse(parser(), file.as_bytes()).unwrap().update(document(wanted)).unwrap();
    assert_graph(&parse(parser(), bytes).unwrap(), wanted);
}

#[test]
fn what_an_entity_says_stays_or_goes_as_a_whole() {
    let xml =
        format!("<!DOCTYPE x [<!ENTITY e '<ex:p>1</ex:p>'>]>{}", rdf("<ex:T rdf:about='#a'>&e;</ex:T>"));
    assert_has(&update(&xml, "<#a> a ex:T; ex:p '1' . <#b> a ex:T ."), "&e;");
    assert!(!update(&xml, "<#a> a ex:T; ex:p '2' .").contains("&e;"));
}

#[test]
fn a_triple_that_cannot_be_written_is_named() {
    for graph in ["<#a> a ex:T; <http://example.org/4711> 'x' .", "[] <http://example.org/4711> 'x' ."] {
        match try_update(rdf("<ex:T rdf:about='#a'/>").as_bytes(), graph) {
            Err(FormatError::Write(WriteError::Unwritable {
                triple,
                obstacle: Obstacle::NoLocalName,
                ..
            })) => {
                assert_has(&triple, "<http://example.org/4711> \"x\"");
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_block_has_the_prefixes_of_its_own_wrappers_only() {
    let node = |name: &str| rdf(&format!("<ex:T rdf:about='#{name}'></ex:T>"));
    let xml = format!(
        "<a xmlns:a='urn:a:'><b xmlns:b='urn:b:'>{}</b><c xmlns:c='urn:c:'>{}</c></a>",
        node("x"),
        node("y")
    );
    let updated = update(&xml, "<#x> a ex:T . <#y> a ex:T; <urn:a:p> '1'; <urn:b:p> '2'; <urn:c:p> '3' .");
    let counts = ["urn:a:", "urn:b:", "urn:c:"].map(|namespace| updated.matches(namespace).count());
    assert_eq!(counts, [1, 2, 1], "{updated}");
}

#[test]
fn an_item_that_is_ignored_still_takes_its_number() {
    let ignored = "<rdf:li rdf:parseType='Triple'/>";
    let xml = rdf(&format!(
        "<rdf:Description rdf:about='#a'><rdf:li>1</rdf:li>{ignored}<rdf:li>3</rdf:li></rdf:Description>"
    ));
    for graph in ["<#a> rdf:_3 '3' .", "<#a> rdf:_1 '1'; rdf:_2 '2'; rdf:_3 '3'; rdf:_4 '4' ."] {
        assert_has(&update(&xml, graph), ignored);
    }
}

#[test]
fn a_file_that_uses_entities_uses_its_idle_ones_for_new_text() {
    let doctype = "<!DOCTYPE x [<!ENTITY a 'http://example.org/a#'><!ENTITY b 'http://example.org/b#'>]>";
    let xml = format!("{doctype}{}", rdf("<ex:T rdf:about='&a;x'/>"));
    assert_has(&update(&xml, "<http://example.org/a#x> a ex:T; ex:p <http://example.org/b#y> ."), "'&b;y'");
}
