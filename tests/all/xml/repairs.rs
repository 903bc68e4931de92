//! Ill-formed XML: what one fault costs, and what is still read.

use rdf_unparse::ProblemKind;

use super::{assert_refused, assert_tolerated, with_text};
use crate::support::{assert_has, is_same, parse, parser, rdf, turtle};

/// The input has one error, with these words, and lossy reading gives this graph.
#[track_caller]
fn assert_repaired(xml: &str, words: &str, graph: &str) {
    let errors: Vec<_> = parser().for_slice(xml).filter_map(Result::err).collect();
    let shown: Vec<String> = errors.iter().map(ToString::to_string).collect();
    assert!(errors.len() == 1 && errors[0].is_recoverable(), "{xml}\n{shown:#?}");
    assert_has(&shown[0], words);
    let mut triples = parser().lossy().for_slice(xml);
    let read: Vec<_> = triples.by_ref().map(|triple| triple.expect(xml)).collect();
    assert!(!triples.warnings().is_empty() && is_same(&read, &turtle(graph)), "{xml}\n{read:#?}");
}

/// Like [`assert_repaired`], for properties of `<a>` that have sound neighbours.
#[track_caller]
fn assert_properties_repaired(properties: &str, words: &str, graph: &str) {
    let xml = rdf(&format!(
        "<rdf:Description rdf:about='a'>\n{properties}\n<ex:next>1</ex:next>\n</rdf:Description>\n<ex:T rdf:about='z'/>"
    ));
    assert_repaired(&xml, words, &format!("<a> ex:next '1' ; {graph} . <z> a ex:T ."));
}

#[test]
fn an_element_without_a_name_is_left_out_and_leaves_no_false_value() {
    for (properties, words, graph) in [
        ("<no:p><ex:T rdf:about='b'/></no:p>", "not declared", ""),
        ("<ex:1p>v</ex:1p>", "not an XML name", ""),
        ("<1p/>", "not an XML name", ""),
        ("<no:p xmlns:no=''>v</no:p>", "bound to no namespace", ""),
        ("<ex:p>\n<no:T/>\n</ex:p>", "not declared", ""),
        ("<ex:p rdf:parseType='Collection'><no:T/></ex:p>", "not declared", "ex:p ([])"),
        (
            "<ex:p rdf:parseType='Collection'><rdf:Description rdf:about='b'/><no:T/><rdf:Description rdf:about='c'/></ex:p>",
            "not declared",
            "ex:p (<b> [] <c>)",
        ),
        ("<rfd:li>x</rfd:li><rdf:li>y</rdf:li>", "not declared", "rdf:_2 'y'"),
        (
            "<ex:p rdf:parseType='Literal'><b>x<no:i>y</no:i></b></ex:p>",
            "not declared",
            "ex:p '<b>x</b>'^^rdf:XMLLiteral",
        ),
    ] {
        assert_properties_repaired(properties, words, graph);
    }
    assert_repaired(&format!("<x:meta>{}</x:meta>", with_text("", "v")), "not declared", "<a> ex:p 'v' .");
}

#[test]
fn a_bad_attribute_costs_only_itself() {
    for (attributes, words, graph) in [
        ("no:q='1'", "not declared", ""),
        ("ex:r='3'", "twice", ""),
        ("ex:q=1", "malformed", ""),
        ("ex:q", "malformed", ""),
        ("ex:q='it's'", "malformed", ""),
        ("ex:q='say 'hi' now'", "malformed", ""),
        ("ex:q='1", "malformed", ""),
        ("ex:1='1'", "not an XML name", ""),
        ("xmlns:xml='urn:x'", "reserves", ""),
        ("xmlns:o=urn:x o:a='1' o:b='2'", "malformed", ""),
        ("ex:q='1'ex:t='2'", "touch", "ex:q '1' ; ex:t '2'"),
        ("ex:q='a <b> c'", "&lt;", "ex:q 'a <b> c'"),
    ] {
        let property = format!("<ex:p><ex:T ex:r='2' {attributes} rdf:about='b'/></ex:p>");
        assert_properties_repaired(&property, words, &format!("ex:p <b> . <b> a ex:T ; ex:r '2' ; {graph}"));
    }
    assert_properties_repaired("<ex:p xml:lang='en>v</ex:p>", "malformed", "ex:p 'v'");
    assert_properties_repaired("<ex:p rdf:resource='b/>", "malformed", "");
    assert_properties_repaired("<ex:p rfd:resource='b'/>", "not declared", "");
}

#[test]
fn a_less_than_sign_that_begins_no_element_is_text() {
    for text in [
        "a < b",
        "a <b",
        "x<5 and y>3",
        "if a<b and c>d",
        "<me@example.org>",
        "<http://example.org/>",
        "a <! b",
    ] {
        assert_properties_repaired(&format!("<ex:p>{text}</ex:p>"), "&lt;", &format!("ex:p '{text}'"));
    }
}

#[test]
fn a_bad_tag_or_section_costs_one_element_at_most() {
    for (properties, words, graph) in [
        ("<ex:p>v</ex:q>", "still open", "ex:p 'v'"),
        ("<ex:p>v</ex:p></ex:p>", "still open", "ex:p 'v'"),
        ("<ex:p>v</b>w</ex:p>", "still open", "ex:p 'vw'"),
        ("<ex:p>v</ex:p", "malformed", "ex:p 'v'"),
        ("<ex:p>v<ex:p>", "lacks its slash", "ex:p 'v'"),
        ("<ex:p>v", "still open", ""),
        ("<ex:p rdf:resource='b'>", "still open", "ex:p <b>"),
        ("<ex:p rdf:resource='b'", "has no \">\"", "ex:p <b>"),
        ("<ex:p v</ex:p>", "has no \">\"", ""),
        ("<ex:p><ex:T rdf:about='b'></ex:p>", "still open", "ex:p <b> . <b> a ex:T"),
        ("<ex:p><ex:T rdf:about='b'/>", "still open", "ex:p <b> . <b> a ex:T"),
        ("<!- why ->", "malformed", ""),
        ("<!-- why ->", "never closed", ""),
        ("<?p why>", "never closed", ""),
        ("<?XML?>", "cannot name", ""),
        ("<ex:p><![CDAT[v]]></ex:p>", "malformed", ""),
        ("<ex:p><![CDATA[v</ex:p>", "never closed", ""),
        ("<?xml version='1.0'?>", "inside the document", ""),
        ("<!DOCTYPE x>", "cannot stand here", ""),
    ] {
        assert_properties_repaired(properties, words, graph);
    }
}

#[test]
fn a_node_without_an_end_tag_does_not_swallow_those_after_it() {
    // The proof, the end tag of rdf:RDF, lies beyond the first window.
    let rest = format!("<ex:T rdf:ID='b'><ex:p>w</ex:p></ex:T>{}<ex:T rdf:about='c'/>", " ".repeat(200_000));
    let xml = rdf(&format!("<ex:T rdf:about='a'><ex:p>v</ex:p>{rest}"));
    assert_repaired(&xml, "still open", "<a> a ex:T ; ex:p 'v' . <#b> a ex:T ; ex:p 'w' . <c> a ex:T .");

    let many = rdf(&"<ex:T rdf:about='a'><ex:p>v</ex:p>".repeat(5000));
    assert_eq!(parse(parser().lossy(), many).unwrap().len(), 10_000);
}

#[test]
fn a_cut_off_file_is_not_taken_for_one_with_missing_end_tags() {
    let whole = rdf("<ex:T rdf:about='a'><ex:p rdf:ID='s'>v</ex:p><!-- <ex:p>old</ex:p> --></ex:T>");
    for end in ["<!--", "</ex:p> -->", " -->"] {
        let cut = &whole[..whole.rfind(end).unwrap()];
        let errors: Vec<_> =
            parser().for_slice(cut).filter_map(|triple| Some(triple.err()?.kind())).collect();
        assert_eq!(errors, [ProblemKind::Truncated]);
        assert_eq!(parse(parser().lossy(), cut).unwrap().len(), 6);
    }
}

#[test]
fn a_faulty_declaration_or_entity_costs_only_itself() {
    for (dtd, words) in [
        ("<!DOCTYPE x [<!ENTITY a 'a><!ENTITY e 'v'>]>", "DOCTYPE needs"),
        ("<!DOCTYPE x [<!ENTITY a 'a' <!ENTITY e 'v'>]>", "DOCTYPE needs"),
        ("<!DOCTYPE x PUBLIC 'x' [<!ENTITY e 'v'>]>", "DOCTYPE needs"),
        ("<!DOCTYPE x [<!ENTITY e 'v'>", "DOCTYPE needs"),
        ("<!DOCTYPE x [<!ENTITY e 'v'>]> stray", "before the outermost"),
    ] {
        assert_repaired(&with_text(dtd, "&e;"), words, "<a> ex:p 'v' .");
    }
    let with_entity =
        |value: &str, content: &str| format!("<!DOCTYPE x [<!ENTITY e '{value}'>]>{}", rdf(content));
    assert_repaired(&with_entity("<ex:T>", "&e;<ex:U/>"), "entity", "[] a ex:T . [] a ex:U .");
    assert_repaired(&with_entity("<!--&e;-->", "<ex:T ex:p='&e;'/>"), "&lt;", "[] a ex:T .");
}

#[test]
fn joined_documents_are_each_read_with_their_own_declarations() {
    let document =
        |text: &str| with_text(&format!("<?xml version='1.0'?><!DOCTYPE x [<!ENTITY e '{text}'>]>"), "&e;");
    assert_repaired(&(document("v") + &document("w")), "goes on after", "<a> ex:p 'v', 'w' .");
    assert_repaired(&(with_text("", "v") + "the end"), "goes on after", "<a> ex:p 'v' .");
    assert_repaired(&(rdf("") + "<ex:T rdf:about='b'/>"), "goes on after", "<b> a ex:T .");
}

#[test]
fn a_git_conflict_is_named_wherever_it_falls() {
    let conflict = |ours: &str, theirs: &str| {
        format!("\n<<<<<<< HEAD\n{ours}\n||||||| base\n{theirs}\n=======\n{theirs}\n>>>>>>> it's theirs\n")
    };
    for xml in [
        rdf(&format!("{}</ex:T>", conflict("<ex:T rdf:about='a'>", "<ex:T rdf:about='b'>"))),
        rdf(&format!("<ex:T{}/>", conflict("rdf:about='a'", "rdf:about='b'"))),
        format!(
            "<!DOCTYPE x [{}]>{}",
            conflict("<!ENTITY e 'a'>", "<!ENTITY e 'b'>"),
            rdf("<ex:T rdf:about='&e;'/>")
        ),
        conflict(&rdf("<ex:T rdf:about='a'/>"), &rdf("")).trim_start().to_owned(),
        rdf(&format!("<ex:T rdf:about='a'><ex:p>{}</ex:p></ex:T>", conflict("v", "w"))),
        rdf("<ex:T rdf:about='a'/>\n=======\n"),
        rdf("<ex:T rdf:about='a'/>\n>>>>>>> theirs\n"),
    ] {
        assert_repaired(&xml, "unresolved git conflict", "<a> a ex:T .");
        assert_repaired(&xml.replace('\n', "\r\n"), "unresolved git conflict", "<a> a ex:T .");
    }
    let legal = format!("<!--{0}--><![CDATA[{0}]]>=======\n", conflict("", "").replace('\'', ""));
    let literal = parse(parser().strict(), with_text("", &legal)).unwrap()[0].object.to_string();
    assert_has(&literal, "\\n<<<<<<< HEAD\\n");
}

#[test]
fn bytes_after_an_xmp_packet_are_passed_over() {
    let packet = |text: &str| format!("<?xpacket begin=''?>{}\n<?xpacket end='w'?>", with_text("", text));
    let long = [b"\n\xFF".repeat(100_000), b"<a>".to_vec()].concat();
    let far = [b"<!--c-->".repeat(10_000), b"\xFF\0".to_vec()].concat();
    for trailer in [&b"\0"[..], b" \n\0\0", b"\xFF\xD9<\x01&", b"<?\xC3", b"<!--c-->padding", &long, &far] {
        assert_tolerated(&[packet("v").as_bytes(), trailer].concat(), ProblemKind::NotWellFormed, "v");
    }
    assert!(parse(parser().strict(), packet("v") + "\n<!--c--> ").is_ok());
    assert_refused(packet("\0") + "\0", ProblemKind::IllegalCharacter, "line 2");
    assert_refused(format!("<svg>{}\0</svg>", packet("v")), ProblemKind::IllegalCharacter, "U+0000");
    assert_repaired(&(packet("v") + &packet("w")), "goes on after", "<a> ex:p 'v', 'w' .");
}
