//! Merging: its laws, and what the snapshots cannot show.

use proptest::prelude::*;
use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{ConflictKind, Merge, Merger, ProblemKind, Profile, SourceTree};

use crate::grammar::readable_documents;
use crate::graphs::edited;
use crate::strategies::{self, Choices, choices, for_all};
use crate::support::{assert_graph, assert_has, parse, parser, rdf, unparser};

/// The text with each conflict settled. `takes_theirs` is asked with its number.
pub fn resolved(text: &str, mut takes_theirs: impl FnMut(usize) -> bool) -> String {
    let (mut kept, mut count, mut is_kept) = (String::new(), 0, true);
    for line in text.split_inclusive('\n') {
        match line.trim_end() {
            "<<<<<<< ours" => (is_kept, count) = (!takes_theirs(count), count + 1),
            "=======" => is_kept = !is_kept,
            ">>>>>>> theirs" => is_kept = true,
            _ if is_kept => kept += line,
            _ => {}
        }
    }
    kept
}

/// Either side of all conflicts, and of each one alone, is RDF/XML to an independent XML parser and to ours.
#[track_caller]
pub fn assert_each_choice_is_valid(text: &str) {
    let count = text.matches("<<<<<<< ours").count();
    for (alone, side) in (0..=count).flat_map(|alone| [(alone, false), (alone, true)]) {
        let xml = resolved(text, |number| (number == alone) == side);
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        assert!(roxmltree::Document::parse_with_options(&xml, options).is_ok(), "{xml}\nof\n{text}");
        assert!(parse(parser(), &xml).is_ok(), "{xml}\nof\n{text}");
    }
}

fn merge(base: &str, ours: &str, theirs: &str) -> Merge {
    Merger::new().with_parser(parser()).merge(base.as_bytes(), ours.as_bytes(), theirs.as_bytes())
}

fn text(merge: &Merge) -> &str {
    std::str::from_utf8(merge.bytes()).unwrap()
}

fn graph(xml: &str) -> Vec<Triple> {
    parse(parser(), xml).unwrap()
}

fn is_same(a: &str, b: &str) -> bool {
    rdf_unparse::diff(graph(a), graph(b)).unwrap().is_empty()
}

/// The file after a few edits to its graph, if those can be written.
fn branch(base: &str, choices: &mut Choices) -> Option<String> {
    let wanted = edited(&graph(base), &mut |count| choices.pick(count));
    let tree = SourceTree::parse(parser(), base.as_bytes()).unwrap();
    String::from_utf8(tree.update(wanted.into_iter().collect()).ok()?.0).ok()
}

/// What a profile wrote, or a document that is derived from the grammar.
fn bases() -> impl Strategy<Value = String> {
    let written = (strategies::graphs(), strategies::options())
        .prop_map(|(graph, options)| options.unparser.lossy().to_string(&graph.0).unwrap());
    prop_oneof![written, readable_documents()]
        .prop_filter("only the syntax of 1999 reads rdf:aboutEach", |xml| parse(parser(), xml).is_ok())
}

#[test]
fn a_side_with_the_graph_of_the_base_leaves_that_of_the_other() {
    for_all(300, (bases(), choices(200)), |(base, mut choices)| {
        // It is saved anew, and in one line, so that the lines cannot settle it.
        let resaved = unparser().with_indent(0).to_string(graph(&base)).map(|xml| xml.replace(">\n", ">"));
        let (Some(changed), Ok(resaved)) = (branch(&base, &mut choices), resaved) else {
            return Err(TestCaseError::reject("unwritable"));
        };
        prop_assume!(is_same(&resaved, &base) && base.matches("<rdf:RDF").count() <= 1);
        for merge in [merge(&base, &changed, &resaved), merge(&base, &resaved, &changed)] {
            prop_assert!(
                merge.conflicts().iter().all(|conflict| conflict.kind() == ConflictKind::Text),
                "{}\n{:?}",
                text(&merge),
                merge.warnings()
            );
            prop_assert!(is_same(&resolved(text(&merge), |_| false), &changed), "{}", text(&merge));
        }
        Ok(())
    });
}

#[test]
fn swapping_the_sides_gives_the_same_graph_or_conflicts_too() {
    for_all(500, (bases(), choices(400)), |(base, mut choices)| {
        let (Some(ours), Some(theirs)) = (branch(&base, &mut choices), branch(&base, &mut choices)) else {
            return Err(TestCaseError::reject("unwritable"));
        };
        let (forth, back) = (merge(&base, &ours, &theirs), merge(&base, &theirs, &ours));
        let shown = format!("{ours}\n{theirs}\n{}\n{}\n{:?}", text(&forth), text(&back), forth.warnings());
        prop_assert!(
            forth.warnings().iter().all(|warning| warning.kind() != ProblemKind::LineMerge),
            "{shown}"
        );
        prop_assert_eq!(forth.conflicts().is_empty(), back.conflicts().is_empty(), "{}", shown);
        prop_assert_eq!(forth.conflicts().is_empty(), !text(&forth).contains("<<<<<<< ours"), "{}", shown);
        // Our side of the conflicts is their side, seen from over there.
        prop_assert!(
            is_same(&resolved(text(&forth), |_| false), &resolved(text(&back), |_| true)),
            "{shown}"
        );
        assert_each_choice_is_valid(text(&forth));
        Ok(())
    });
}

fn mill(properties: &str) -> String {
    rdf(&format!("<rdf:Description rdf:about='#a'>\n{properties}\n</rdf:Description>"))
}

#[test]
fn a_file_that_both_sides_add_has_an_empty_base() {
    let merge = merge("", &mill("<ex:p>1</ex:p>"), &mill("<ex:q>2</ex:q>"));
    assert_eq!(merge.conflicts(), []);
    assert_graph(&graph(text(&merge)), "<#a> ex:p '1'; ex:q '2' .");
}

#[test]
fn the_profile_and_the_file_say_where_there_is_only_one_value() {
    let [base, ours, theirs] = ["", "<ex:p>1</ex:p>", "<ex:p>2</ex:p>"].map(mill);
    assert_eq!(merge(&base, &ours, &theirs).conflicts(), []);

    let profile = Profile::from_toml("merge.one-value = ['*:p']").unwrap();
    let by_profile =
        Merger::new().with_profile(profile).merge(base.as_bytes(), ours.as_bytes(), theirs.as_bytes());
    let conflict = &by_profile.conflicts()[0];
    assert_eq!(
        (conflict.kind(), conflict.subject(), conflict.predicate()),
        (ConflictKind::Rival, Some("#a"), Some("http://example.org/ns#p"))
    );

    let declaration =
        "<FunctionalProperty xmlns='http://www.w3.org/2002/07/owl#' rdf:about='http://example.org/ns#p'/>";
    let declaring = theirs.replace("</rdf:RDF>", &format!("{declaration}</rdf:RDF>"));
    assert_eq!(merge(&base, &ours, &declaring).conflicts().len(), 1);
}

#[test]
fn markers_have_the_encoding_and_the_line_ends_of_our_side() {
    let utf_16 = |text: &str| -> Vec<u8> {
        format!("\u{FEFF}{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let [base, ours, theirs] = ["a", "é", "ü"].map(|value| mill(&format!("<ex:p>{value}</ex:p>")));
    let merger = Merger::new().with_marker_size(3).with_labels("HEAD", "größe\n");
    let merge = merger.merge(base.as_bytes(), &utf_16(&ours), theirs.as_bytes());
    assert_eq!(merge.bytes(), utf_16(&mill("<<< HEAD\n<ex:p>é</ex:p>\n===\n<ex:p>ü</ex:p>\n>>> größe")));
}

#[test]
fn lines_in_different_encodings_are_not_mixed() {
    let file = |encoding: &str, value: &str| {
        format!("<?xml version='1.0' encoding='{encoding}'?>\n{}", mill(&format!("<ex:p>{value}</ex:p>")))
    };
    let merge = Merger::new().merge(
        file("UTF-8", "a").as_bytes(),
        file("ISO-8859-1", "a").as_bytes(),
        file("UTF-8", "é").as_bytes(),
    );
    assert_graph(&parse(parser(), merge.bytes()).unwrap(), "<#a> ex:p 'é' .");
}

#[test]
fn text_around_the_rdf_is_merged_by_its_lines() {
    let file = |title: &str, value: &str| format!("<svg>\n<title>{title}</title>\n{}</svg>", mill(value));
    let merged = merge(&file("a", ""), &file("a", "<ex:p>1</ex:p>"), &file("b", "<ex:p>2</ex:p>"));
    assert_eq!(text(&merged), file("b", "<ex:p>1</ex:p>\n<ex:p>2</ex:p>"));

    let disputed = merge(&file("a", ""), &file("b", ""), &file("c", "<ex:p>2</ex:p>"));
    assert_has(
        text(&disputed),
        "<<<<<<< ours\n<title>b</title>\n=======\n<title>c</title>\n>>>>>>> theirs\n",
    );
    assert_graph(&graph(&resolved(text(&disputed), |_| false)), "<#a> ex:p '2' .");
}

#[test]
fn a_new_block_of_rdf_needs_its_place_so_the_lines_decide() {
    let file = |more: &str| format!("<model>\n{}\n{more}</model>", mill(""));
    let merge = merge(&file(""), &file("<note/>\n"), &file(&(rdf("<ex:T/>") + "\n")));
    assert_eq!(
        (merge.conflicts()[0].kind(), merge.warnings()[0].kind()),
        (ConflictKind::Lines, ProblemKind::LineMerge)
    );
}

#[test]
fn a_binary_file_gets_no_markers() {
    let merge = merge("a\0\nb\n\nc", "A\0\nb\n\nc", "a\0\nb\n\nC");
    assert_eq!((text(&merge), merge.conflicts().len()), ("A\0\nb\n\nc", 1));
}
