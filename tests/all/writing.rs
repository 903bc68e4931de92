//! The unparser's options, its errors, and its repairs.

use std::io::{self, Write};

use rdf_unparse::oxrdf::{Graph, NamedNode, Triple};
use rdf_unparse::profile::Base;
use rdf_unparse::{Document, Obstacle, Parser, Profile, Rule, Syntax, Unparser, WriteError};

use crate::support::{RDF, assert_graph, assert_has, document, parse, parser, rdf, turtle, unparser};

/// Checks the refusal, and the graph that lossy writing makes of it.
#[track_caller]
pub fn assert_repair(unparser: Unparser, input: &str, expected: Obstacle, repaired: &str) {
    let mut xml = Vec::new();
    match unparser.write(turtle(input), &mut xml) {
        Err(WriteError::Unwritable { obstacle, triple, .. }) => {
            assert!(obstacle == expected && triple.contains(" <") && xml.is_empty(), "{obstacle:?}")
        }
        other => panic!("{other:?}"),
    }
    let report = unparser.lossy().verified().write(turtle(input), &mut xml).unwrap();
    assert!(
        report.warnings().iter().any(|warning| warning.message().contains(&expected.to_string())),
        "{report:?}"
    );
    // Generated IRIs end in a hash.
    let text = parse(parser(), xml).unwrap().iter().map(|triple| format!("{triple} .\n")).collect::<String>();
    let mut pieces = text.split("genid-");
    let mut without_hashes = pieces.next().unwrap().to_owned();
    for piece in pieces {
        without_hashes.extend(["genid", piece.trim_start_matches(|c| c != '>')]);
    }
    assert_graph(&turtle(&without_hashes), repaired);
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn what_rdfxml_cannot_hold_is_refused_or_repaired() {
    assert_repair(
        unparser(),
        "<a> <http://example.org/42> 1 ; ex:p 2 .",
        Obstacle::NoLocalName,
        "<a> ex:p 2 .",
    );
    assert_repair(unparser(), "<a> rdf:li 1 ; rdf:about 2 .", Obstacle::ReservedName, "");
    assert_repair(
        unparser(),
        r"<a\u0001> ex:p 'a\u000Cb\uFFFE' .",
        Obstacle::IllegalCharacter,
        r"<a%01> ex:p 'a\uFFFDb\uFFFD' .",
    );
    assert_repair(unparser(), "<a> ex:p <<( <a> rdf:li 1 )>> .", Obstacle::ReservedName, "");
    let deep = format!("<a> ex:p {}1{} .", "<<( <a> ex:p ".repeat(101), " )>>".repeat(101));
    assert_repair(unparser(), &deep, Obstacle::DeepTripleTerm, "");
    let relative = Triple::new(
        NamedNode::new_unchecked("a"),
        NamedNode::new_unchecked("#p"),
        NamedNode::new_unchecked("b"),
    );
    assert!(matches!(
        rdf_unparse::to_string([relative]),
        Err(WriteError::Unwritable { obstacle: Obstacle::RelativePredicate, .. })
    ));
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn what_an_older_syntax_lacks_is_refused_or_repaired() {
    let old = || unparser().with_syntax(Syntax::Rdf1999);
    let current = || unparser().with_syntax(Syntax::Rdf11);
    assert_repair(current(), "<a> ex:p 1 {| ex:q 2 |} .", Obstacle::TripleTerm, "<a> ex:p 1 . [] ex:q 2 .");
    assert_repair(current(), "<a> ex:p 'x'@en--rtl .", Obstacle::Direction, "<a> ex:p 'x'@en .");
    assert_repair(old(), "<a> ex:p 1 .", Obstacle::Datatype, "<a> ex:p '1' .");
    assert_repair(
        old(),
        "<a> ex:p _:x ; ex:q _:x, [] .",
        Obstacle::NodeLabel,
        "<a> ex:p <#genid> ; ex:q <#genid>, [] .",
    );
}

#[test]
fn lossy_writing_counts_each_kind() {
    let report =
        unparser().lossy().write(turtle(r"<a> rdf:li 1, 2, 3 ; ex:p '\u0000' ."), io::sink()).unwrap();
    assert_eq!(report.warnings().iter().map(|warning| warning.count()).collect::<Vec<_>>(), [3, 1]);
}

#[test]
fn a_writer_that_fails_at_any_point_gives_its_error() {
    struct Full(usize);
    impl Write for Full {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let text: String = (0..12_000).map(|number| format!("<s{number}> ex:p <o> .")).collect();
    let (size, document) =
        (unparser().to_string(turtle(&text)).unwrap().len(), document(&text).with_threads(true));
    for room in [0, 500, size / 2, size - 1] {
        assert!(matches!(unparser().write_document(document.clone(), Full(room)), Err(WriteError::Io(_))));
    }
}

#[test]
fn the_deepest_nesting_fits_a_small_stack() {
    let chain = turtle(&format!("<a> ex:p {}1{} .", "[ ex:p ( [ ex:p ".repeat(150), " ] ) ]".repeat(150)));
    let xml = unparser().with_max_depth(usize::MAX).verified().to_string(chain).unwrap();
    assert_eq!(xml.matches("rdf:nodeID").count(), 2);
}

#[test]
fn a_described_nil_is_not_nested_under_an_empty_collection() {
    let compact = unparser().with_profile(Profile::named("compact").unwrap());
    let text = "<a> ex:p () . rdf:nil a rdf:List .";
    assert_graph(&parse(parser(), compact.to_string(turtle(text)).unwrap()).unwrap(), text);
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn each_rule_can_be_switched_off() {
    let triples = turtle(
        "<#a> a ex:T ; ex:s 'v' ; ex:c [ ex:s 'w' ] ; ex:r [ ex:p <#b> ] ; ex:x '<b></b>'^^rdf:XMLLiteral ; ex:l ( <#b> ) ; rdf:_1 1 {| ex:p 2 |} .
         <#b> ex:p <#a> . <#r> a rdf:Statement ; rdf:subject <#b> ; rdf:predicate ex:p ; rdf:object <#a> .",
    );
    for (rule, sign) in [
        (Rule::TypedNode, "<ex:T "),
        (Rule::PropertyAttribute, "ex:s=\"v\""),
        (Rule::CompactProperty, "<ex:c ex:s"),
        (Rule::ParseTypeResource, "\"Resource\""),
        (Rule::ParseTypeLiteral, "\"Literal\""),
        (Rule::Collection, "\"Collection\""),
        (Rule::ListItem, "<rdf:li "),
        (Rule::Id, "rdf:ID=\"a\""),
        (Rule::Reification, "<ex:p rdf:ID=\"r\""),
        (Rule::RelativeIri, "\"#b\""),
        (Rule::Annotation, "rdf:annotation"),
    ] {
        assert_has(&unparser().to_string(&triples).unwrap(), sign);
        assert!(
            !unparser().with_rule(rule, false).verified().to_string(&triples).unwrap().contains(sign),
            "{rule}"
        );
    }
}

#[test]
fn any_kind_of_collection_of_triples_will_do() {
    let triples = turtle("<a> ex:p [ ex:q 1 ] .");
    let expected = rdf_unparse::to_string(&triples[..]).unwrap();
    assert_eq!(rdf_unparse::to_string(&triples.iter().collect::<Graph>()).unwrap(), expected);
    assert_eq!(rdf_unparse::to_string(triples.iter().chain(&triples).map(Triple::as_ref)).unwrap(), expected);
    assert_eq!(rdf_unparse::to_string(triples).unwrap(), expected);
}

fn rewritten(unparser: &Unparser, xml: &str) -> String {
    let (mut document, mut bytes) = (Document::new(), Vec::new());
    Parser::new().for_slice(xml).read_into(&mut document).unwrap();
    unparser.clone().verified().write_document(document, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_relative_form_is_used_only_if_it_resolves_back() {
    let xml = unparser().to_string(turtle("<a> ex:p <http://example.org/x:y>, <http://example.org/b/../c>, <http://example.org//d>, <http://example.org/>, <e/f> .")).unwrap();
    for value in [
        "\"http://example.org/x:y\"",
        "\"http://example.org/b/../c\"",
        "\"http://example.org//d\"",
        "\"http://example.org/\"",
        "\"e/f\"",
    ] {
        assert_has(&xml, value);
    }
}

#[test]
fn without_a_base_references_stay_as_they_were() {
    for unparser in [Unparser::new(), unparser()] {
        let xml = rewritten(
            &unparser,
            &rdf(
                "<ex:T rdf:ID='a'><ex:p rdf:resource='../b'/><ex:p rdf:resource='http://example.org/c'/></ex:T>",
            ),
        );
        for value in ["rdf:ID=\"a\"", "\"../b\"", "\"http://example.org/c\""] {
            assert_has(&xml, value);
        }
        assert!(!xml.contains("xml:base"));
    }
}

#[test]
fn the_inputs_base_prefixes_and_tags_are_kept() {
    let input = "<my:T xmlns:my='http://example.org/my' xmlns:idle='urn:idle:' xml:base='http://example.com/x' about='#a' my:p='v' xml:lang='en-US'/>";
    let xml = rewritten(&unparser(), input);
    for part in ["xml:base=\"http://example.com/x\"", "<my:T rdf:ID=\"a\">", "<my:p xml:lang=\"en-US\">"] {
        assert_has(&xml, part);
    }
    assert!(!xml.contains("idle"));
}

#[test]
fn bad_options_are_errors() {
    assert!(
        ["1x", "a:b", "xmlish"]
            .iter()
            .all(|name| Unparser::new().with_prefix(*name, "http://example.org/").is_err())
    );
    assert!(["relative", "http://a b/"].iter().all(|iri| Unparser::new().with_base_iri(*iri).is_err()));
}

#[test]
fn about_each_distributes_just_what_all_members_share() {
    let members: String = (1..=1000)
        .map(|n| format!("<#bag> rdf:_{n} <m{n}> . <m{n}> ex:a 'x' ; ex:b <o> ; ex:c 'z'@en ."))
        .collect();
    let whole = turtle(&format!("<#bag> a rdf:Bag . {members}"));
    let unparser = unparser().with_syntax(Syntax::Rdf1999).verified();
    let counts = |triples: &[Triple]| {
        let xml = unparser.to_string(triples).unwrap();
        ["rdf:aboutEach", "<ex:a", "<ex:b", "<ex:c"].map(|word| xml.matches(word).count())
    };
    assert_eq!(counts(&whole), [1, 1, 1, 1]);
    assert_eq!(counts(&whole[..whole.len() - 1]), [1, 1, 1, 999]);
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn explain_gives_the_guards_own_reasons() {
    let text =
        "<#a> ex:l ( <b> 'x' ) ; ex:p _:s ; ex:q _:s ; ex:r _:s ; rdf:_2 1 ; ex:two 'a', 'b' . _:l ex:p _:l .
        <r> a rdf:Statement ; rdf:subject <#a> . <#t> rdf:reifies <<( <a> ex:p 1 )>> .";
    let explanation = unparser().with_rule(Rule::Id, false).explain(document(text)).unwrap();
    let reasons: Vec<&str> = explanation.refusals().iter().map(|refusal| refusal.reason()).collect();
    for reason in [
        "list is written longhand: member 2 is a literal",
        "blank node needs a label: 3 references",
        "blank node needs a label: it breaks a loop",
        "member keeps its number: its number is not the counter's next",
        "property is not an attribute: the property has several values",
        "reification is written longhand: its IRI is not a fragment of the base",
        "reifier is written longhand: the graph does not assert that triple",
        "node has rdf:about, not rdf:ID: the rule is switched off here",
    ] {
        assert!(reasons.contains(&reason), "{reason} is not in {reasons:#?}");
    }
}

#[test]
fn no_namespace_extends_that_of_rdf() {
    assert_repair(unparser(), "<a> rdf:1a 1 ; ex:p 2 .", Obstacle::ReservedName, "<a> ex:p 2 .");
    let xml = unparser().verified().to_string(turtle("<a> a rdf:1a .")).unwrap();
    assert_has(&xml, "<rdf:type rdf:resource=");
    let offer = unparser().with_prefix("sub", "http://www.w3.org/1999/02/22-rdf-syntax-ns#sub").unwrap();
    assert_has(&offer.to_string(turtle("<a> rdf:subject 1 .")).unwrap(), "<rdf:subject ");
}

#[test]
fn names_keep_to_the_fourth_edition_of_xml_where_they_can() {
    let xml = unparser().verified().to_string(turtle("<a> ex:cost€gross 1 ; ex:größe 2 ; ex:€ 3 .")).unwrap();
    for part in ["ns#cost€\"", ":gross ", "<ex:größe ", "<ex:€ "] {
        assert_has(&xml, part);
    }
    let xml = rewritten(&Unparser::new(), &rdf("<€:Coin xmlns:€='urn:money:'/>"));
    assert!(xml.contains(":Coin") && !xml.contains('€'), "{xml}");
}

#[test]
fn a_literal_keeps_thousands_of_entities() {
    let declarations: String = (0..5000).map(|number| format!("<!ENTITY e{number} 'v{number}'>")).collect();
    let text: String = (0..5000).map(|number| format!("&e{number}; &lt; ")).collect();
    let file =
        format!("<!DOCTYPE rdf:RDF [{declarations}]>{}", rdf(&format!("<ex:T><ex:p>{text}</ex:p></ex:T>")));
    let (formatted, _) = Unparser::new().reformat(Parser::new(), file.as_bytes()).unwrap();
    assert!(String::from_utf8(formatted).unwrap().contains(&text));
}

#[test]
fn an_iri_with_white_space_around_it_is_refused_or_trimmed() {
    use rdf_unparse::oxrdf::vocab::rdfs;
    let graph = [Triple::new(NamedNode::new_unchecked("urn:a "), rdfs::SEE_ALSO, rdfs::CLASS)];
    let error = Unparser::new().to_string(&graph).unwrap_err();
    assert!(matches!(error, WriteError::Unwritable { obstacle: Obstacle::PaddedIri, .. }));
    assert_has(&Unparser::new().lossy().verified().to_string(&graph).unwrap(), "rdf:about=\"urn:a\"");
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn the_unwritable_triple_can_be_found_in_the_callers_graph() {
    let refused = |triples: &[Triple]| match unparser().to_string(triples) {
        Err(WriteError::Unwritable { oxrdf_triple, .. }) => oxrdf_triple,
        other => panic!("{other:?}"),
    };
    let long = format!("<a> rdf:li '{}'@en .", "long ".repeat(100));
    for text in ["[] rdf:li _:7 .", "_:a ex:p <<( _:1 rdf:li [] )>> .", &long] {
        let triples = turtle(&format!("{text} <b> ex:p 1 ."));
        assert_eq!(refused(&triples).as_deref(), Some(&triples[0]));
    }
    let deep = format!("<a> rdf:li {}1{} .", "<<( <a> ex:p ".repeat(101), " )>>".repeat(101));
    assert_eq!(refused(&turtle(&deep)), None);
}

/// The triple `<#a> ex:p OBJECT`, with `<#r>` for its statement.
fn reified(object: &str) -> String {
    format!(
        "<#a> ex:p {object} . <#r> a rdf:Statement ; rdf:subject <#a> ; rdf:predicate ex:p ; rdf:object {object} ."
    )
}

/// For each `ex:p` element with an `rdf:ID`, whether it has content.
fn contents_under_ids(xml: &str) -> Vec<bool> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let with_id =
        document.descendants().filter(|node| node.has_tag_name("p") && node.has_attribute((RDF, "ID")));
    with_id.map(|node| node.has_children()).collect()
}

#[test]
fn in_1999_no_empty_property_element_has_an_id() {
    let compact = Profile::named("compact").unwrap().with_base(Base::Stated);
    let compact = compact.with_rule(Rule::DamlCollection, true).with_rule(Rule::Entities, false);
    let current = unparser().with_profile(compact).verified();
    let old = current.clone().with_syntax(Syntax::Rdf1999);
    let bag = "<#bag> a rdf:Bag ; rdf:_1 <#r> .";
    for (object, more, keeps_id) in [
        ("<b>", "", true),
        ("<b>", "<b> ex:name 'x' .", true),
        ("_:b", "", true),
        ("_:b", "_:b ex:name 'x' .", true),
        ("_:b", "_:b a <urn:T> ; ex:name 'x' .", true),
        ("daml:nil", "", true),
        ("''", "", false),
        ("''@en", "", false),
        ("''^^rdf:XMLLiteral", "", false),
    ] {
        let text = reified(object) + more;
        let expected: &[bool] = if keeps_id { &[true] } else { &[] };
        for text in [text.clone(), text + bag] {
            let xml = old.to_string(turtle(&text)).unwrap();
            assert_eq!(contents_under_ids(&xml), expected, "{xml}");
        }
        assert_eq!(contents_under_ids(&current.to_string(turtle(&reified(object))).unwrap()), [false]);
    }
    let explanation = old.explain(document(&reified("''"))).unwrap();
    assert!(explanation.refusals().iter().any(|refusal| refusal.reason().ends_with("cannot carry rdf:ID")));
}

#[test]
fn in_1999_a_bag_about_a_blank_node_keeps_the_id_of_an_empty_literal() {
    let text = reified("''").replace("<#a>", "_:a") + "<x> ex:q _:a . <#bag> a rdf:Bag ; rdf:_1 <#r> .";
    let xml = unparser().with_syntax(Syntax::Rdf1999).verified().to_string(turtle(&text)).unwrap();
    assert_has(&xml, "rdf:bagID=\"bag\"");
    assert_has(&xml, "<ex:p rdf:ID=\"r\"></ex:p>");
}

#[test]
fn a_type_is_an_attribute_only_where_the_rule_and_its_guard_allow() {
    let any_type_names = Profile::default().with_prefix_for_one_type(true);
    let on = unparser().with_profile(any_type_names).with_rule(Rule::TypeAttribute, true);
    let on = on.with_width(999).verified();
    let far = "<http://example.com/a/vocabulary/far/away#T>";
    let longer = format!("<a> ex:p [ a {far} ; ex:q 'v' ] .");
    let reified_type = "<a> a ex:A, ex:B . <#r> a rdf:Statement ; rdf:subject <a> ; rdf:predicate rdf:type ; rdf:object ex:B .";
    for (text, part, reason) in [
        ("<a> a <#A>, <#B> .", "rdf:about=\"a\" rdf:type=\"#B\"/>", ""),
        ("<a> a <urn:x:1> .", "<rdf:Description rdf:about=\"a\" rdf:type=\"urn:x:1\"/>", ""),
        ("<a> ex:p [ a <urn:T> ; ex:q 'v' ] .", "<ex:p rdf:type=\"urn:T\" ex:q=\"v\"/>", ""),
        ("<a> ex:p [ a <1> ; ex:q 'v' ] .", "<ex:p rdf:type=\"http://example.org/1\" ex:q=\"v\"/>", ""),
        ("<a> ex:p [ a <urn:T> ; ex:q 1 ] .", "<ex:p>", ""),
        ("<a> ex:p [ a <urn:T> ] .", ":T/>", "some readers drop"),
        ("<a> ex:p [ a <1> ] .", "<rdf:Description rdf:type=\"1\"/>", ""),
        ("<a> a 'A' .", "<rdf:type>A<", ""),
        ("<a> a <#A>, <#B>, <#C> .", "<rdf:type rdf:resource=\"#C\"/>", "another type"),
        ("<a> ex:p [ a <#A>, <#B> ] .", ":A rdf:type=\"#B\"/>", "another type"),
        (&longer, ":T ex:q", "a node element with its name"),
        (reified_type, "<rdf:type rdf:ID=\"r\"", "the triple needs an element"),
    ] {
        assert_has(&on.to_string(turtle(text)).unwrap(), part);
        assert!(!unparser().to_string(turtle(text)).unwrap().contains("rdf:type="), "{text}");
        let explanation = on.explain(document(text)).unwrap();
        let refusal =
            explanation.refusals().iter().find(|refusal| refusal.rule() == Some(Rule::TypeAttribute));
        assert_eq!(refusal.is_some(), !reason.is_empty(), "{text}");
        if let Some(refusal) = refusal {
            assert_has(refusal.reason(), &format!("type is not an attribute: {reason}"));
        }
    }
    let forbidding = on.with_profile(Profile::default().with_forbidden_attributes(["rdf:type"]).unwrap());
    assert_has(&forbidding.to_string(turtle("<a> a <#A>, <#B> .")).unwrap(), "<rdf:type ");
}

#[test]
fn a_type_that_has_to_be_relative_stays_off_property_elements() {
    let input = rdf("<ex:T><ex:p rdf:type='#1' ex:q='v'/></ex:T>");
    let xml = rewritten(&Unparser::new().with_rule(Rule::TypeAttribute, true), &input);
    assert_has(&xml, "<rdf:Description rdf:type=\"#1\" ex:q=\"v\"/>");
}

#[test]
fn a_type_attribute_takes_an_entity() {
    let text: String = (0..9).map(|number| format!("<s{number}> a rdfs:Class, owl:Thing .")).collect();
    let unparser = unparser().with_rule(Rule::TypeAttribute, true).with_rule(Rule::Entities, true);
    let xml = unparser.verified().to_string(turtle(&text)).unwrap();
    assert_has(&xml, "rdf:type=\"&owl;Thing\"");
}

#[test]
fn a_property_that_looks_like_one_of_xmls_attributes_is_an_element() {
    let graph = turtle("[] <http://www.w3.org/XML/1998/namespacelang> 'a' ; <xmlrpc:name> 'b' ; ex:p 'c' .");
    let xml = unparser().with_profile(Profile::named("compact").unwrap()).to_string(graph).unwrap();
    for part in [">a</", ">b</", "ex:p=\"c\""] {
        assert_has(&xml, part);
    }
}
