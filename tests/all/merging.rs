//! Merging: its laws, and what the snapshots cannot show.

use std::cell::Cell;

use proptest::prelude::*;
use rdf_unparse::{ConflictKind, ConflictStyle, Merge, Merger, ProblemKind, Profile};

use crate::grammar::readable_documents;
use crate::graphs::edited;
use crate::merge_laws::{self, graph, resolved, updated};
use crate::strategies::{self, choices, for_all};
use crate::support::{assert_graph, assert_has, parse, parser, rdf, turtle, unparser};

/// Either side of all conflicts, and of each one alone, is valid to an independent parser and to ours.
#[track_caller]
pub fn assert_each_choice_is_valid(text: &str) {
    let count = text.matches("<<<<<<< ours").count();
    for (alone, side) in (0..=count).flat_map(|alone| [(alone, false), (alone, true)]) {
        let xml = resolved(text, |number| if (number == alone) == side { '=' } else { '<' });
        #[cfg(feature = "formats")]
        if merge_laws::is_turtle(&xml) {
            graph(&xml);
            continue;
        }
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

/// What a profile wrote, or a document that is derived from the grammar.
fn bases() -> impl Strategy<Value = String> {
    let written = (strategies::graphs(), strategies::options())
        .prop_map(|(graph, options)| options.unparser.lossy().to_string(&graph.0).unwrap());
    prop_oneof![written, readable_documents()].prop_filter(
        "only the syntax of 1999 reads rdf:aboutEach, and rdf:resource names no new property",
        |xml| parse(parser(), xml).is_ok_and(|graph| unparser().to_string(graph).is_ok()),
    )
}

#[test]
fn the_laws_hold_for_any_document() {
    for_all(250, (bases(), choices(600)), |(base, mut choices)| {
        let pick = &mut |count| choices.pick(count);
        let [Some(ours), Some(theirs)] = [(); 2].map(|()| updated(&base, edited(&graph(&base), pick))) else {
            return Err(TestCaseError::reject("unwritable"));
        };
        assert_each_choice_is_valid(&merge_laws::check([&base, &ours, &theirs], pick));
        Ok(())
    });
}

#[test]
fn the_laws_hold_for_edits_of_an_ontology() {
    let (cases, clean) = (150, Cell::new(0));
    for_all(cases, choices(1500), |mut choices| {
        clean.set(clean.get() + u32::from(merge_laws::check_ontology(&mut |count| choices.pick(count))));
        Ok(())
    });
    assert!((cases / 5..cases * 4 / 5).contains(&clean.get()), "{clean:?} of {cases} merges are clean");
}

/// The versions are in Turtle. Each is written in one line, so that the lines can settle nothing.
fn merge_graphs(versions: [&str; 3]) -> Merge {
    let [base, ours, theirs] =
        versions.map(|text| unparser().with_indent(0).to_string(turtle(text)).unwrap().replace(">\n", ">"));
    merge(&base, &ours, &theirs)
}

#[test]
fn new_names_go_along_with_either_move_of_their_namespace() {
    let classes = |namespace: &str, names: &[&str]| -> String {
        let class = |name: &&str| {
            format!("<http://example.org/{namespace}#{name}> a owl:Class; rdfs:label '{name}' .")
        };
        names.iter().map(class).collect()
    };
    let merge = merge_graphs([
        &classes("base", &["Mill", "Sail"]),
        &classes("ours", &["Mill", "Sail", "Stone", "Wheel"]),
        &classes("theirs", &["Mill", "Sail", "Stone", "Quern"]),
    ]);
    for (sign, side) in [('<', "ours"), ('=', "theirs")] {
        let all = classes(side, &["Mill", "Sail", "Stone", "Wheel", "Quern"]);
        assert_graph(&graph(&resolved(text(&merge), |_| sign)), &all);
    }
}

#[test]
fn another_term_of_shacl_is_no_renaming() {
    let shapes = |numbers: std::ops::Range<u8>, kind: &str| -> String {
        let shape = |number| {
            format!(
                "<#s{number}> <http://www.w3.org/ns/shacl#nodeKind> <http://www.w3.org/ns/shacl#{kind}> ."
            )
        };
        numbers.map(shape).collect()
    };
    let merge = merge_graphs([
        &shapes(0..12, "BlankNodeOrIRI"),
        &shapes(0..12, "IRI"),
        &shapes(0..13, "BlankNodeOrIRI"),
    ]);
    assert_graph(&graph(text(&merge)), &(shapes(0..12, "IRI") + &shapes(12..13, "BlankNodeOrIRI")));
}

#[test]
fn edits_that_do_not_touch_are_merged_however_deep_they_are() {
    let axiom = |target: &str, note: &str| {
        format!(
            "[] owl:annotatedSource <#a>; owl:annotatedProperty ex:p; owl:annotatedTarget {target}; ex:note {note} ."
        )
    };
    let annotated = |value: &str, note: &str| format!("<#a> ex:p {value} . {}", axiom(value, note));
    let shared = |class: &str, note: &str| {
        format!("_:r owl:onProperty ex:q; owl:someValuesFrom {class} . {}", annotated("_:r", note))
    };
    let friends = |a: &str, b: &str| {
        format!(
            "_:a ex:name 'a'; ex:age {a}; ex:knows _:b, _:a . _:b ex:name 'b'; ex:age {b}; ex:knows _:a, _:b ."
        )
    };
    let value = |text: &str| format!("<#a> ex:p {text} .");
    let branches = |a: &str, b: &str| {
        value(&format!("[ ex:name 'n'; ex:q [ ex:name 'q'; ex:v {a} ]; ex:r ( [ ex:name 'r'; ex:v {b} ] ) ]"))
    };
    let members =
        |first: &str, second: &str| value(&format!("( [ ex:name 'a'; {first} ] [ ex:name 'b'; {second} ] )"));
    for [base, ours, theirs, merged] in [
        ["(1 2 3)", "(0 1 2 3)", "(1 2 4)", "(0 1 2 4)"].map(value),
        ["(1 2 3)", "(2 3)", "(1 5 3)", "(5 3)"].map(value),
        ["(1 2 3 4)", "(2 3 1 4)", "(1 2 3 4 5)", "(2 3 1 4 5)"].map(value),
        [
            "[ rdf:_1 1; rdf:_2 2 ]",
            "[ rdf:_1 2 ]",
            "[ rdf:_1 1; rdf:_2 2; rdf:_3 3 ]",
            "[ rdf:_1 2; rdf:_2 3 ]",
        ]
        .map(value),
        [r"'a\nb\nc'", r"'A\nb\nc'", r"'a\nb\nc\nd'", r"'A\nb\nc\nd'"].map(value),
        [
            "[ a rdf:Alt; rdf:_1 'a'@en ]",
            "[ a rdf:Alt; rdf:_1 'b'@en ]",
            "[ a rdf:Alt; rdf:_1 'a'@en; rdf:_2 'c'@fr ]",
            "[ a rdf:Alt; rdf:_1 'b'@en; rdf:_2 'c'@fr ]",
        ]
        .map(value),
        // No value has moved: both replace the 0.
        ["0; ex:q 5", "7; ex:q 0", "7; ex:q 5; ex:r 1", "7; ex:q 0; ex:r 1"].map(value),
        ["[], []", "[]", "[], [], 1", "[], 1"].map(value),
        [branches("1", "1"), branches("2", "1"), branches("1", "3"), branches("2", "3")],
        [
            members("", ""),
            members("ex:v 1", "ex:v 2"),
            members("", "ex:w 3"),
            members("ex:v 1", "ex:v 2; ex:w 3"),
        ],
        [shared("ex:A", "1"), shared("ex:B", "1"), shared("ex:A", "2"), shared("ex:B", "2")],
        [
            annotated("'a mil'", "1"),
            annotated("'a mill'", "1"),
            annotated("'a mil'", "2"),
            annotated("'a mill'", "2"),
        ],
        [
            value("0"),
            shared("ex:A", "1"),
            shared("ex:A", "1") + &value("2"),
            shared("ex:A", "1") + &value("2"),
        ],
        [friends("1", "1"), friends("2", "1"), friends("1", "3"), friends("2", "3")],
    ] {
        let merge = merge_graphs([&base, &ours, &theirs]);
        assert_eq!((merge.conflicts(), merge.warnings()), (&[][..], &[][..]), "{ours}");
        assert_graph(&graph(text(&merge)), &merged);
    }
}

#[test]
fn what_nobody_wrote_is_a_conflict() {
    for [base, ours, theirs] in [
        // Two insertions have no order, and a list needs a member.
        ["(1)", "(1 2)", "(1 3)"],
        ["(1 2)", "(1)", "(2)"],
        // A member would come back, or be there twice.
        ["(1 2 3 4)", "(2 3 4 1)", "(2 3 4)"],
        ["(1 2 3)", "(0 1 2 3)", "(1 2 3 0)"],
        // So it would if the side that moves it edits it too.
        ["(1 2 [ ex:q 3 ])", "(1 2)", "([ ex:q 3; ex:r 4 ] 1 2)"],
        ["(1 2 5 [ ex:q 3 ])", "([ ex:q 3; ex:r 4 ] 1 2 5)", "(1 [ ex:q 3 ] 2 5)"],
        [r"(1 2 'a\nb')", r"('a\nb\nc' 1 2)", "(1 2)"],
        // A property has one container, and that has one text in each language.
        ["0; ex:q 0", "0; ex:r [ a rdf:Seq; rdf:_1 1 ]", "0; ex:r [ a rdf:Seq; rdf:_1 2 ]"],
        ["[ rdf:_1 'a'@en ]", "[ rdf:_1 'a'@en; rdf:_2 'b'@de ]", "[ rdf:_1 'c'@de; rdf:_2 'a'@en ]"],
        // Ours has put another person there, and a restriction is one thought.
        [
            "[ rdfs:label 'Ann'; ex:at 1 ]",
            "[ rdfs:label 'Cy'; ex:at 1 ]",
            "[ rdfs:label 'Ann'; ex:at 1; ex:age 9 ]",
        ],
        ["[ ex:name 'a' ]", "[ ex:name 'b' ]", "[ ex:name 'a'; ex:age 9 ]"],
        [
            "[ owl:onProperty 1; owl:hasValue 1 ]",
            "[ owl:onProperty 2; owl:hasValue 1 ]",
            "[ owl:onProperty 1; owl:hasValue 2 ]",
        ],
        // It is not clear which of the two ours has kept.
        [
            "[ ex:q 0; ex:r 1 ], [ ex:q 0; ex:r 2 ]",
            "[ ex:q 0; ex:r 3 ]",
            "[ ex:q 0; ex:r 1; ex:s 1 ], [ ex:q 0; ex:r 2; ex:s 2 ]",
        ],
        // The lines would merge to ill-formed XML.
        [
            r"'<a>a\nb\nc</a>.\nd\ne'^^rdf:XMLLiteral",
            r"'<a>a\nb\nc\nd\ne</a>'^^rdf:XMLLiteral",
            r"'a\nb\nc\nd\ne'^^rdf:XMLLiteral",
        ],
    ] {
        let versions = [base, ours, theirs].map(|value| format!("<#a> ex:p {value} ."));
        let merge = merge_graphs(versions.each_ref().map(String::as_str));
        assert!(!merge.conflicts().is_empty(), "{ours}");
        for (sign, version) in ['<', '='].into_iter().zip(&versions[1..]).filter(|_| !base.contains(',')) {
            assert_graph(&graph(&resolved(text(&merge), |_| sign)), version);
        }
    }
}

#[test]
fn a_disturbed_move_leaves_the_distant_changes_merged() {
    let list = |members: &str| format!("<#a> ex:p ({members}) .");
    let [base, ours, theirs] = ["1 2 3 4 5 6 7 8", "0 2 3 5 4 6 7 8", "1 2 3 40 50 6 7 9"].map(list);
    let merge = merge_graphs([&base, &ours, &theirs]);
    for (sign, members) in [('<', "0 2 3 5 4 6 7 9"), ('=', "0 2 3 40 50 6 7 9")] {
        assert_graph(&graph(&resolved(text(&merge), |_| sign)), &list(members));
    }
}

#[test]
fn a_doubtful_renaming_undoes_nothing_in_silence() {
    let class = |name: &str, more: &str| format!("<#{name}> rdfs:label '{name}'; ex:q 1, 2 {more} .");
    let (base, renamed) = (class("a", "; ex:r 1"), class("b", "; ex:r 1"));
    let merge = merge_graphs([&base, &renamed, &class("a", "")]);
    assert_eq!(merge.conflicts()[0].kind(), ConflictKind::EditedAndDeleted);

    // It may as well be a sibling, so nothing stands against a deletion of the whole.
    let merge = merge_graphs([&base, &renamed, ""]);
    assert_eq!((merge.conflicts(), merge.warnings()), (&[][..], &[][..]));
}

#[test]
fn an_iri_that_the_base_mentions_has_a_warning_if_the_sides_define_it_differently() {
    let defined = |label: &str| format!("<#a> ex:p <#b> . <#b> rdfs:label '{label}' .");
    let merge = merge_graphs(["<#a> ex:p <#b> .", &defined("cat"), &defined("dog")]);
    assert_eq!(merge.warnings()[0].kind(), ProblemKind::SameNewIri);
}

#[test]
fn a_certain_renaming_takes_the_other_side_along() {
    let class =
        |name: &str, more: &str| format!("{name} rdfs:label 'mill'; ex:q 1 {more} . <#b> ex:p {name} .");
    let merge = merge_graphs([
        &class("<#a>", "; ex:r 1"),
        &class("<#z>", "; ex:r 1"),
        &(class("<#a>", "; ex:s 2") + "<#c> ex:p <#a> ."),
    ]);
    assert_graph(&graph(text(&merge)), &(class("<#z>", "; ex:s 2") + "<#c> ex:p <#z> ."));
    assert_eq!(merge.warnings()[0].kind(), ProblemKind::Renamed);

    // They have the new IRI too, for something else.
    let merge = merge_graphs([
        &class("<#a>", ""),
        &class("<#z>", ""),
        &(class("<#a>", "") + "<#z> rdfs:label 'gate' ."),
    ]);
    assert_eq!(merge.conflicts()[0].kind(), ConflictKind::Rival);

    let under = |namespace: &str, more: &str| {
        format!("@prefix n: <urn:{namespace}:> . n:a ex:p 1 . n:b ex:p 2 . {more}")
    };
    let merge = merge_graphs([
        &under("old", "n:c ex:p 3 ."),
        &under("old", "n:d n:e '4'^^n:f ."),
        &under("new", "n:c ex:p 3 ."),
    ]);
    assert_graph(&graph(text(&merge)), &under("new", "n:d n:e '4'^^n:f ."));
}

#[test]
fn a_new_use_of_a_term_that_is_given_up_has_a_warning() {
    let uses =
        ["<#c> ex:p <#a> .", "<#c> <#a> 1 .", "<#c> ex:p '1'^^<#a> .", "<#c> ex:p [ ex:q ( <#a> ) ] ."];
    let (base, old_use) = ("<#a> ex:q 1 .", "<#b> ex:p <#a> .");
    for ours in ["", old_use, "<#a> ex:q 1; owl:deprecated true .", "<#a> ex:q 1; a owl:DeprecatedClass ."] {
        for new_use in uses {
            let merge = merge_graphs([&[base, old_use].concat(), ours, &[base, old_use, new_use].concat()]);
            let kinds: Vec<ProblemKind> = merge.warnings().iter().map(|warning| warning.kind()).collect();
            assert_eq!(kinds, [ProblemKind::DanglingReference], "{ours} {new_use}");
        }
    }
    let remarked = |remark: &str| format!("<#b> ex:p [ ex:q <#a>; {remark} ] .");
    let [old, new] = ["", "rdfs:comment 'why'"].map(remarked);
    assert_eq!(merge_graphs([&[base, &old].concat(), &old, &[base, &new].concat()]).warnings(), []);
    let standard = "rdfs:comment a owl:AnnotationProperty .";
    assert_eq!(merge_graphs([standard, "", &format!("{standard} <#c> rdfs:comment 'c' .")]).warnings(), []);
}

#[test]
fn a_long_chain_costs_no_stack() {
    let chain = |end: &str| {
        let links =
            (0..5000).map(|number| format!("_:n{number} ex:at {number}; ex:next _:n{} .", number + 1));
        links.collect::<String>() + "_:n5000 ex:at " + end + " ."
    };
    assert_eq!(merge_graphs([&chain("0"), &chain("1"), &chain("2")]).conflicts().len(), 1);
}

#[test]
fn a_base_with_markers_leaves_the_choice_to_both_sides() {
    let value = |value: &str| format!("<ex:p>{value}</ex:p>");
    let base = mill(&format!("<<<<<<<<< one\n{}\n=========\n{}\n>>>>>>>>> other", value("5"), value("6")));
    let agreed = merge(&base, &mill(&(value("7") + "<ex:q/>")), &mill(&(value("7") + "<ex:r/>")));
    assert_graph(&graph(text(&agreed)), "<#a> ex:p '7'; ex:q ''; ex:r '' .");
    for (ours, theirs) in [("5", "6"), ("6", "5"), ("5", "7")] {
        let merge = merge(&base, &mill(&value(ours)), &mill(&value(theirs)));
        assert_eq!(merge.conflicts()[0].kind(), ConflictKind::Replaced);
    }
}

#[test]
fn conflicts_can_show_the_base_or_be_settled() {
    let file =
        |value: &str, more: &str| mill(&format!("<!-- {value} -->\n<ex:p>{value}</ex:p>\n<ex:q/>{more}"));
    let merged = |style| {
        let [base, ours, theirs] =
            [file("a", ""), file("b", ""), file("c", "\n<ex:r/>")].map(String::into_bytes);
        Merger::new().with_conflict_style(style).merge(&base, &ours, &theirs)
    };
    let with_base = merged(ConflictStyle::Diff3);
    assert_eq!(
        resolved(text(&with_base), |_| '|'),
        resolved(text(&merged(ConflictStyle::Ours)), |_| '<').replace("- b", "- a").replace(">b<", ">a<")
    );
    for (style, value) in [(ConflictStyle::Ours, "b"), (ConflictStyle::Theirs, "c")] {
        let merge = merged(style);
        assert_has(text(&merge), &format!("<!-- {value} -->\n<ex:p>{value}</ex:p>\n<ex:q/>\n<ex:r>"));
        assert_eq!((merge.conflicts().len(), merge.warnings().len()), (0, 2));
    }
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
#[cfg(feature = "rdf-12")]
fn the_version_that_a_triple_term_needs_stays() {
    let file =
        |version: &str, content: &str| rdf(content).replacen("<rdf:RDF", &format!("<rdf:RDF {version}"), 1);
    let term = "<ex:T rdf:about='#a'><ex:p rdf:parseType='Triple'><ex:T rdf:about='#b'/></ex:p></ex:T>";
    let full = file("rdf:version='1.2'", term);
    let basic = file("rdf:version='1.2-basic'", "<ex:T rdf:about='#c'/>");
    for base in ["", "rdf:version='1.2'", "rdf:version='1.2-basic'"].map(|version| file(version, "")) {
        for [ours, theirs] in [[&full, &basic], [&basic, &full]] {
            let merged = merge(&base, ours, theirs);
            assert_eq!((merged.conflicts(), merged.warnings()), (&[][..], &[][..]), "{}", text(&merged));
            assert_eq!(graph(text(&merged)).len(), 3, "{}", text(&merged));
        }
    }
}

#[test]
fn a_declaration_that_is_not_first_is_not_doubled() {
    let file =
        |before: &str, properties: &str| format!("{before}<?xml version='1.0'?>\n{}", mill(properties));
    for before in ["\n", "<!-- licence -->\n", "<?style a?> <!-- licence -->"] {
        for [in_ours, in_theirs] in [[before, ""], ["", before]] {
            let [ours, theirs] = [file(in_ours, "<ex:p>1</ex:p>"), file(in_theirs, "<ex:q>2</ex:q>")];
            let merged = merge(&file("", ""), &ours, &theirs);
            let text = text(&merged);
            assert_eq!(merged.conflicts(), []);
            assert!(merged.warnings().iter().all(|own| own.kind() != ProblemKind::LineMerge), "{text}");
            assert!(text.starts_with(before) && text.matches("<?xml").count() == 1, "{text}");
            assert!(text.contains("<ex:p>1</ex:p>") && text.contains("<ex:q>2</ex:q>"), "{text}");
        }
    }
}

#[test]
fn a_new_prolog_keeps_its_order() {
    let (declaration, doctype) = ("<?xml version='1.0'?>", "<!DOCTYPE rdf:RDF [<!ENTITY e 'urn:e:'>]>");
    for prolog in [
        format!("{doctype}\n<!-- after -->\n"),
        format!("<!-- first -->{declaration}<!-- before -->{doctype}<!-- after -->"),
    ] {
        let theirs = format!("{prolog}{}", mill("<ex:q>2</ex:q>"));
        let merged = merge(&mill(""), &mill("<ex:p>1</ex:p>"), &theirs);
        assert!(text(&merged).starts_with(&prolog.replace(declaration, "")), "{}", text(&merged));
    }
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
    assert_graph(&graph(&resolved(text(&disputed), |_| '<')), "<#a> ex:p '2' .");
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
fn a_new_block_of_rdf_needs_no_place_if_the_other_side_has_only_changed_the_graph() {
    let file = |value: &str, more: &str| format!("<model>{}{more}</model>", mill(value).replace('\n', ""));
    let (edited, extended) = (file("<ex:p>1</ex:p>", ""), file("", &rdf("<ex:T/>")));
    for merge in [merge(&file("", ""), &edited, &extended), merge(&file("", ""), &extended, &edited)] {
        assert_eq!((text(&merge), merge.warnings()), (&*file("<ex:p>1</ex:p>", &rdf("<ex:T/>")), &[][..]));
    }
}

#[test]
fn a_binary_file_gets_no_markers() {
    let merge = merge("a\0\nb\n\nc", "A\0\nb\n\nc", "a\0\nb\n\nC");
    assert_eq!((text(&merge), merge.conflicts().len()), ("A\0\nb\n\nc", 1));
}

#[test]
fn a_block_of_rdf_stays_in_its_element_when_the_other_side_moves_that() {
    let part = |name: &str, more: &str| {
        let block = rdf(&format!("<ex:T rdf:about='#{name}'>{more}</ex:T>")).replace('\n', "");
        format!("<part id='{name}'>{block}</part>")
    };
    let file = |parts: [String; 2]| format!("<model>{}</model>", parts.concat());
    let base = file([part("a", "<ex:p>1</ex:p>"), part("b", "<ex:p>2</ex:p>")]);
    let edited = file([part("a", "<ex:p>3</ex:p>"), part("b", "<ex:p>2</ex:p>")]);
    let moved =
        |value: &str| file([part("b", "<ex:p>2</ex:p>"), part("a", &format!("<ex:p>{value}</ex:p>"))]);
    for merge in [merge(&base, &edited, &moved("1")), merge(&base, &moved("1"), &edited)] {
        assert_eq!(text(&merge), moved("3"));
    }
}

#[test]
fn a_conflict_about_a_wrapper_has_both_its_tags() {
    let wrapped = |note: &str| format!("<meta>\n{note}\n{}\n</meta>\n", mill(""));
    let (base, noted, bare) = (wrapped("<a/>"), wrapped("<b/>"), mill("<ex:p>1</ex:p>"));
    for merge in [merge(&base, &noted, &bare), merge(&base, &bare, &noted)] {
        assert!(merge.conflicts().iter().all(|conflict| conflict.kind() == ConflictKind::Text));
        for sign in ['<', '='] {
            let xml = resolved(text(&merge), |_| sign);
            assert!(roxmltree::Document::parse(&xml).is_ok(), "{xml}");
            assert_graph(&graph(&xml), "<#a> ex:p '1' .");
        }
    }
}

#[test]
fn a_conflict_about_a_block_that_one_side_deletes_has_the_element_around_that() {
    let part = |name: &str, value: u8| {
        let block = rdf(&format!("<ex:T rdf:about='#{name}'><ex:p>{value}</ex:p></ex:T>"));
        format!("<part id='{name}'>\n{block}\n</part>\n")
    };
    let file = |second: &str| format!("<model>\n{}<hr/>\n{second}</model>\n", part("a", 1));
    let (base, edited, shortened) = (file(&part("b", 2)), file(&part("b", 3)), file(""));
    for (ours, theirs) in [(&edited, &shortened), (&shortened, &edited)] {
        let merge = merge(&base, ours, theirs);
        assert_eq!(['<', '='].map(|side| resolved(text(&merge), |_| side)), [ours.clone(), theirs.clone()]);
    }
}

#[test]
fn comments_stand_on_the_side_of_a_conflict_that_has_their_element() {
    let node = |value: &str| {
        format!(
            "<!-- over -->\n<ex:T rdf:about='#b'>\n<!-- in -->\n<ex:p>{value}</ex:p> <!-- after -->\n</ex:T>\n"
        )
    };
    let file = |more: &str| rdf(&format!("\n<!-- first -->\n<ex:T rdf:about='#a'/>\n{more}"));
    let comments = |text: &str| -> Vec<String> {
        text.split("<!--").skip(1).map(|rest| rest[..rest.find("-->").unwrap()].to_owned()).collect()
    };
    let with_sibling = |text: &str| text.replace("</ex:T>", "<ex:p rdf:resource='#c'/>\n</ex:T>");
    let of_node = [file(&node("old text")), file(&node("new text")), file("")];
    let of_value = [&of_node[0], &of_node[1], &file("<!-- over -->\n<ex:T rdf:about='#b'>\n</ex:T>\n")]
        .map(|text| with_sibling(text));
    for [base, ours, theirs] in
        [&of_node, &of_value].into_iter().flat_map(|[base, a, b]| [[base, a, b], [base, b, a]])
    {
        let merge = merge(base, ours, theirs);
        assert_each_choice_is_valid(text(&merge));
        let sides = ['<', '='].map(|side| comments(&resolved(text(&merge), |_| side)));
        assert_eq!(sides, [comments(ours), comments(theirs)], "{}", text(&merge));
    }
}

#[test]
fn a_member_that_one_side_moves_and_the_other_edits_has_one_pair_of_markers() {
    let list = |members: [&str; 2]| mill(&members.map(|text| format!("<rdf:li>{text}</rdf:li>")).join("\n"));
    let merged = merge(&list(["a\nb", "x\ny\nz"]), &list(["a\nb\nc", "x\ny\nz"]), &list(["x\ny\nz", "a\nb"]));
    assert_eq!(text(&merged).matches("<<<<<<< ours").count(), 1, "{}", text(&merged));
}

#[test]
fn a_member_that_one_side_deletes_before_an_edited_one_has_one_pair_of_markers() {
    let list = |members: &[[u8; 2]]| {
        let item = |[q, r]: &[u8; 2]| {
            format!("<rdf:li rdf:parseType='Resource'>\n<ex:q>{q}</ex:q>\n<ex:r>{r}</ex:r>\n</rdf:li>")
        };
        mill(&members.iter().map(item).collect::<Vec<_>>().join("\n"))
    };
    let merged = merge(&list(&[[1, 2], [3, 4]]), &list(&[[3, 4]]), &list(&[[5, 2], [6, 4]]));
    assert_eq!(text(&merged).matches("<<<<<<< ours").count(), 1, "{}", text(&merged));
}

#[test]
fn a_conflict_about_a_list_in_longhand_has_one_pair_of_markers() {
    let cells = |members: &str| {
        let cell = |rest: String, member: char| {
            format!(
                "\n<rdf:first>{member}</rdf:first>\n<rdf:rest rdf:parseType='Resource'>{rest}</rdf:rest>\n"
            )
        };
        let nil = "\n<rdf:first>z</rdf:first>\n<rdf:rest rdf:resource='http://www.w3.org/1999/02/22-rdf-syntax-ns#nil'/>\n";
        members.chars().rev().fold(nil.to_owned(), cell)
    };
    let numbers = |members: &str| {
        members.chars().zip(1..).map(|(member, n)| format!("\n<rdf:_{n}>{member}</rdf:_{n}>\n")).collect()
    };
    for list in [&cells as &dyn Fn(&str) -> String, &numbers] {
        let [base, ours, theirs] = ["abc", "abcd", "cba"]
            .map(|members| mill(&format!("<ex:p rdf:parseType='Resource'>{}</ex:p>", list(members))));
        let merged = merge(&base, &ours, &theirs);
        assert_eq!(text(&merged).matches("<<<<<<< ours").count(), 1, "{}", text(&merged));
    }
}

#[test]
fn a_conflict_of_the_base_about_its_text_is_not_settled_in_silence() {
    let around_rdf = |lines: &str| format!("<svg>\n{lines}\n{}</svg>", mill(""));
    for file in [&mill as &dyn Fn(&str) -> String, &around_rdf] {
        let base = file("<<<<<<<<< one\n<!-- A -->\n=========\n<!-- B -->\n>>>>>>>>> other");
        let [a, b] = ["<!-- A -->", "<!-- B -->"].map(file);
        assert_eq!([merge(&base, &a, &b), merge(&base, &b, &a)].map(|own| own.conflicts().len()), [1, 1]);
    }
}
