//! Updating, merging and rewriting Turtle: the laws, and what the snapshots cannot show.

use rdf_unparse::{FormatError, Merger, OutputFormat, Parser, SourceTree, Unparser};

use super::derived::{Notation, derive};
use crate::graphs::{Builder, Pick};
use crate::merge_laws::resolved;
use crate::merging::assert_each_choice_is_valid;
use crate::support::{assert_has, document, parser};
use crate::turtle_laws::{check_merging, check_rewriting, check_update, is_valid};

/// Runs a check on valid files: derived from the grammar, or printed and then given comments.
fn for_files(cases: u64, check: impl Fn(&str, Pick)) {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let mut valid = 0;
    for seed in 0..cases {
        let mut random = fastrand::Rng::with_seed(seed);
        let pick = &mut |count| random.usize(..count);
        let text = match seed % 4 {
            0 | 1 => derive(Notation::Turtle, pick),
            2 => printed(OutputFormat::Turtle, pick),
            _ => printed([OutputFormat::Turtle, OutputFormat::NTriples][pick(2)], pick),
        };
        if is_valid(text.as_bytes()) {
            valid += 1;
            check(&text, pick);
        }
    }
    assert!(valid > cases / 2, "{valid} of {cases} files are valid");
}

fn printed(format: OutputFormat, pick: Pick) -> String {
    let mut builder = Builder::new(pick(4) == 0);
    (0..=pick(4)).for_each(|_| builder.add_group(pick));
    let mut text = Vec::new();
    Unparser::new().write_document_as(format, builder.triples.iter().collect(), &mut text).unwrap();
    let line_end = ["\n", "\n", "\r\n"][pick(3)];
    let commented = |(number, line): (usize, &str)| match pick(8) {
        0 => format!("{line} # after {number}{line_end}"),
        1 => format!("# before {number}{line_end}{line}{line_end}"),
        _ => format!("{line}{line_end}"),
    };
    str::from_utf8(&text).unwrap().lines().enumerate().map(commented).collect()
}

#[test]
fn the_laws_of_updating_hold() {
    for_files(1000, |text, pick| drop(check_update(text.as_bytes(), pick)));
}

#[test]
fn the_laws_of_merging_hold() {
    for_files(200, |base, pick| {
        check_merging(base, pick).iter().for_each(|text| assert_each_choice_is_valid(text))
    });
}

#[test]
fn rewriting_keeps_the_graph_and_the_comments() {
    for_files(400, |text, _| check_rewriting(text.as_bytes()));
}

const HEAD: &str = "@prefix ex: <http://example.org/ns#> .\n";

fn try_update(file: &[u8], graph: &str) -> Result<Vec<u8>, FormatError> {
    Ok(SourceTree::parse(parser(), file)?.update(document(graph))?.0)
}

/// The statements of a file, after it has been updated.
fn update(statements: &str, graph: &str) -> String {
    let updated = try_update(format!("{HEAD}{statements}").as_bytes(), graph).unwrap();
    String::from_utf8(updated).unwrap().replacen(HEAD, "", 1)
}

#[test]
fn punctuation_is_mended_and_each_comment_stays() {
    for (old, graph, new) in [
        ("ex:a ex:p 1 ; # p\n  ex:q 2 . # q\n", "ex:a ex:p 1 .", "ex:a ex:p 1 . # p\n# q\n"),
        (
            "ex:a ex:p 1 ;\n  ex:q 2 . # q\n",
            "ex:a ex:p 1; ex:q 2, 3 .",
            "ex:a ex:p 1 ;\n  ex:q 2 ; # q\n  ex:q 3 .\n",
        ),
        ("ex:a ex:p # p\n  1,\n  2 .\n", "ex:a ex:p 2 .", "ex:a ex:p # p\n  2 .\n"),
        (
            "ex:a ex:p 1\n  ; ex:q 2\n  .\n",
            "ex:a ex:p 1; ex:q 2; ex:r 3 .",
            "ex:a ex:p 1\n  ; ex:q 2\n  ; ex:r 3\n  .\n",
        ),
        ("ex:a ex:p 1, 2, 3 .\n", "ex:a ex:p 1, 3 .", "ex:a ex:p 1, 3 .\n"),
        (
            "ex:a ex:p []; ex:q () .\n",
            "ex:a ex:p [ a ex:T ]; ex:q (1) .",
            "ex:a ex:p [ a ex:T ]; ex:q ( 1 ) .\n",
        ),
        ("ex:a ex:p 1 .\n[ ex:p 1 ; # p\n  ex:q 2 ] .\n", "ex:a ex:p 1 .", "ex:a ex:p 1 .\n# p\n"),
        ("ex:a ex:p 1 # p\n. ex:b ex:p 2 .\n", "ex:b ex:p 2 .", "# p\n ex:b ex:p 2 .\n"),
    ] {
        assert_eq!(update(old, graph), new, "{old}");
    }
}

#[test]
fn a_value_changes_in_place_however_deep_it_is() {
    let nested =
        |value: &str| format!("ex:a ex:p {}{value}{} .", "( [ ex:p (".repeat(2000), ") ] )".repeat(2000));
    assert!(update(&nested("'old'"), &nested("'new'")) == nested("'new'"));
    for file in [
        "[ ex:p 'old' ] ex:q 1 .",
        "(1) ex:p 'old' .",
        "<< ex:a ex:p 1 >> ex:q 'old' .",
        "ex:a ex:p 1 {| ex:q 'old' |} .",
    ] {
        assert_eq!(update(file, &file.replace("old", "new")), file.replace("old", "new"));
    }
}

#[test]
fn a_value_after_a_bracket_takes_over_none_from_inside_it() {
    for new in ["[ ex:k 1 ; ex:p ex:a ] ex:p ex:c .", "[ ex:k 1 ; ex:p [ ex:q 1 ] ] ."] {
        let bracket = &new[..=new.rfind(']').unwrap()];
        assert_eq!(update(&format!("{bracket} ex:p ex:z ."), new), new);
    }
}

#[test]
fn a_name_is_spelt_with_the_prefixes_that_hold_at_its_place() {
    let file = |more: &str| format!("ex:a ex:p 1 .\n@prefix ex: <urn:other:> .\nex:b ex:p {more}2 .\n");
    let updated = update(&file(""), "ex:a ex:p 1 . <urn:other:b> <urn:other:p> 2; ex:q <urn:other:c> .");
    assert_has(&updated, "<http://example.org/ns#q> ex:c");
}

#[test]
fn new_lines_end_as_the_old_do_and_a_literal_keeps_its_own() {
    let file = "\u{FEFF}<urn:a> <urn:p> '''a\r\nb''' ;\r\n\t<urn:q> 1 .\r\n";
    let updated =
        try_update(file.as_bytes(), r"<urn:a> <urn:p> 'a\r\nb\nc\r\nd'; <urn:q> 1; <urn:r> 2 .").unwrap();
    let expected = "\u{FEFF}<urn:a> <urn:p> '''a\r\nb\\nc\r\nd''' ;\r\n\t<urn:q> 1 ;\r\n\t<urn:r> 2 .\r\n";
    assert_eq!(String::from_utf8(updated).unwrap(), expected);
}

#[test]
fn a_comment_that_is_not_utf_8_keeps_its_bytes() {
    let updated = try_update(b"# caf\xE9\n<urn:a> <urn:p> 1 .\n", "<urn:a> <urn:p> 2 .").unwrap();
    assert_eq!(updated, b"# caf\xE9\n<urn:a> <urn:p> 2 .\n");
    let moving = try_update(b"<urn:a> <urn:p> 1 ; # caf\xE9\n <urn:q> 2 .\n", "<urn:a> <urn:q> 2 .");
    assert!(matches!(moving, Err(FormatError::WouldLose(_))));
}

#[test]
fn what_turtle_cannot_hold_is_refused() {
    let relative: rdf_unparse::Document =
        rdf_unparse::TurtleParser::new().for_slice("<a> <urn:p> 1 .").map(Result::unwrap).collect();
    let lines = SourceTree::parse(Parser::new(), b"<urn:a> <urn:p> <urn:b> .\n").unwrap();
    assert_has(&lines.update(relative).unwrap_err().to_string(), "N-Triples has no base");
    assert_has(&try_update(HEAD.as_bytes(), "<urn:a b> ex:p 1 .").unwrap_err().to_string(), "no valid IRI");
}

#[test]
fn a_merge_keeps_our_notation_and_their_comments() {
    let xml = |comment: &str, sails: u8| {
        crate::support::rdf(&format!(
            "<ex:Mill rdf:about='urn:a'>\n{comment}\n<ex:sails>{sails}</ex:sails></ex:Mill>"
        ))
    };
    let turtle =
        |comment: &str, sails: u8| format!("{HEAD}<urn:a> a ex:Mill ;\n{comment}  ex:sails \"{sails}\" .\n");
    let merged = |base: &str, ours: &str, theirs: &str| {
        String::from_utf8(
            Merger::new().merge(base.as_bytes(), ours.as_bytes(), theirs.as_bytes()).into_bytes(),
        )
        .unwrap()
    };
    assert_eq!(
        merged(&xml("", 4), &turtle("", 4), &xml("<!-- Two more. -->", 6)),
        turtle("  # Two more.\n", 6)
    );
    let result = merged(&xml("", 4), &xml("", 4), &turtle("  # Two -- more.\n", 6));
    assert_eq!(result, xml("\n<!-- Two - - more. -->", 6));
}

/// The merged statements, if the merge is clean.
fn merge(base: &str, ours: &str, theirs: &str) -> Option<String> {
    let [base, ours, theirs] =
        [base, ours, theirs].map(|statements| format!("{HEAD}{statements}").into_bytes());
    let merge = Merger::new().merge(&base, &ours, &theirs);
    assert_eq!(merge.warnings(), []);
    merge.conflicts().is_empty().then(|| str::from_utf8(merge.bytes()).unwrap().replacen(HEAD, "", 1))
}

#[test]
fn comments_that_a_side_deletes_with_their_values_go() {
    for (base, merged) in [
        ("  ex:p 1 ; # one\n  ex:q 2 ; # two\n", ""),
        ("  ex:p 1 ; # TODO\n  ex:q 2 ; # TODO\n", ""),
        ("  #\n  # one\n  #\n  ex:p 1 ; #\n  # r\n", "  # r\n"),
    ] {
        let file = |middle: &str, last: u8| format!("ex:a a ex:T ;\n{middle}  ex:r {last} . # TODO\n");
        let (base, editor, deleter) = (file(base, 3), file(base, 4), file(merged, 3));
        assert_eq!(merge(&base, &editor, &deleter), Some(file(merged, 4)), "{base}");
        assert_eq!(merge(&base, &deleter, &editor), Some(file(merged, 4)), "{base}");
    }
}

#[test]
fn a_comment_that_one_side_changes_and_the_other_deletes_with_its_value_is_a_conflict() {
    let file = |line: &str| format!("ex:a a ex:T ;\n{line}  ex:q 2 . # TODO\n");
    let (base, changer, deleter) = (file("  ex:p 1 ; # TODO\n"), file("  ex:p 1 ; # checked\n"), file(""));
    assert_eq!([merge(&base, &changer, &deleter), merge(&base, &deleter, &changer)], [None, None]);
}

#[test]
fn a_new_comment_on_a_deleted_statement_gets_a_line_of_its_own() {
    let file = |rest: &str| format!("ex:a ex:p 1 .\n\n# Parts\n{rest}");
    let merged = merge(&file("\nex:b ex:p 2 .\n"), &file(""), &file("\nex:b ex:p 2 . # checked\n"));
    assert_eq!(merged, Some(file("# checked\n")));
}

/// A merge that the lines cannot settle, since ours is indented by another width.
fn merge_by_graphs([base, ours, theirs]: [&str; 3]) -> String {
    const PREFIX: &str = "@prefix : <urn:x:> .\n\n";
    let file = |text: &str, indent: &str| format!("{PREFIX}{}", text.replace("  ", indent)).into_bytes();
    let merge = Merger::new().merge(&file(base, "\t"), &file(ours, "  "), &file(theirs, "\t"));
    str::from_utf8(merge.bytes()).unwrap().replacen(PREFIX, "", 1)
}

#[test]
fn a_new_comment_is_no_edit_of_one_that_went_with_another_value() {
    let base = ":a :k 1 ;\n  :p [ :q 1 ] ; # old\n  :p :c ;\n  :z 1 .\n";
    let without = base.replace("  :p [ :q 1 ] ; # old\n", "");
    let with_new = |text: &str| text.replace(":c ;", ":c ; # new");

    let merged = merge_by_graphs([base, &base.replace(":q 1", ":q 2"), &with_new(&without)]);
    let [ours, theirs] = ['<', '='].map(|side| resolved(&merged, |_| side));
    assert!(ours.ends_with(&with_new(&base.replace(":q 1", ":q 2"))), "{ours}");
    assert!(theirs.ends_with(&with_new(&without)), "{theirs}");

    // The conflict is about the value that has the new comment.
    let merged =
        merge_by_graphs([base, &with_new(base).replace(":c ", ":cx "), &without.replace(":c ", ":cy ")]);
    let theirs = resolved(&merged, |_| '=');
    assert!(theirs.ends_with(&with_new(&without).replace(":c ", ":cy ")), "{merged}");
}

#[test]
fn what_is_left_of_a_long_list_replaces_that_and_no_short_one() {
    let (short, long) = (":a :p ( :x ) .\n", ":a :p ( 1 2 3 4 5 6 7 8 9 10 11 12 ) .\n");
    let theirs = ":a :p ( 1 :y 2 ) .\n";
    let merged = merge_by_graphs([&[short, long].concat(), long, theirs]);
    assert_eq!(merged, theirs);
}

#[test]
fn comments_that_go_with_the_end_of_a_statement_leave_the_next_one_where_it_is() {
    let base = ":a :k 1 ;\n  # over\n  :p [ :q 1 ; # in\n    :r 2 ] . # after\n\n:b :k 2 .\n";
    let theirs = ":a :k 1 .\n\n:b :k 2 .\n";
    let merged = merge_by_graphs([base, base, theirs]);
    assert_eq!(merged, theirs);
}
