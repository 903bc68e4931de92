//! RDF/XML: what is tolerated, what is refused, and the older and newer syntax.

use rdf_unparse::profile::Requirement;
use rdf_unparse::{Document, Limits, Parser, ProblemKind, Profile, Syntax};

use crate::support::{RDF, assert_graph, assert_has, parse, parser, rdf, turtle, unparser};

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn what_has_one_meaning_is_read_with_a_warning() {
    use ProblemKind::*;
    for (content, kind, count, is_strict_error, expected) in [
        (
            "<ex:T about='a' type='#U'><ex:p ID='r' resource='b'/><ex:q parseType='Resource'/></ex:T>",
            UnqualifiedName,
            5,
            false,
            "<a> a ex:T, <#U> ; ex:p <b> ; ex:q [] . <#r> a rdf:Statement ; rdf:subject <a> ; rdf:predicate ex:p ; rdf:object <b> .",
        ),
        ("<ex:T rel='x' href='y'/>", IgnoredAttribute, 2, true, "[] a ex:T ."),
        ("<ex:T rdf:ID='1-a'/>", InvalidId, 1, true, "<#1-a> a ex:T ."),
        ("<ex:T rdf:nodeID='a b'/><ex:U rdf:nodeID='a b'/>", InvalidId, 2, true, "[] a ex:T, ex:U ."),
        ("<ex:T rdf:ID='a'/><ex:U rdf:ID='a'/>", RepeatedId, 1, true, "<#a> a ex:T, ex:U ."),
        ("<ex:T rdf:about='a b'/>", InvalidIri, 1, true, "<http://example.org/a b> a ex:T ."),
        ("<ex:T><ex:p rdf:resource='a'> </ex:p></ex:T>", StrayWhitespace, 1, true, "[] a ex:T ; ex:p <a> ."),
        (
            "<ex:T rdf:about=' urn:a\t'><ex:p rdf:resource='b '/></ex:T>",
            StrayWhitespace,
            2,
            true,
            "<urn:a> a ex:T ; ex:p <b> .",
        ),
        ("<q:T xmlns:q='http://example.org:8'/>", InvalidIri, 1, true, "[] a <http://example.org:8T> ."),
        (&format!("<r:ag xmlns:r='{RDF}B'/>"), Namespace, 1, true, "[] a rdf:Bag ."),
        (
            "<ex:T rdf:about='ex:a'><ex:p rdf:datatype='xsd:int'>1</ex:p><ex:q rdf:resource='geo:1,2'/></ex:T>",
            PrefixedName,
            2,
            false,
            "<ex:a> a ex:T ; ex:p '1'^^<xsd:int> ; ex:q <geo:1,2> .",
        ),
        (
            "<rdf:Description version='1.2' xmlns:its='http://www.w3.org/2005/11/its' its:dir='rtl' xml:lang='ar' ex:p='v'/>",
            UnqualifiedName,
            1,
            false,
            "[] ex:p 'v'@ar--rtl .",
        ),
        (
            "<ex:T><rdf:resource rdf:resource='a'/></ex:T>",
            ResourceElement,
            1,
            true,
            "[] a ex:T ; rdf:resource <a> .",
        ),
        (
            &format!("<ex:T><ex:p rdf:datatype='{RDF}XMLLiteral'>&lt;<!--c--> <b/>d</ex:p></ex:T>"),
            UnescapedMarkup,
            1,
            true,
            "[] a ex:T ; ex:p '&lt;<!--c--> <b></b>d'^^rdf:XMLLiteral .",
        ),
        ("<ex:T rdf:ressource='a'/>", UnknownRdfName, 1, false, "[] a ex:T ; rdf:ressource 'a' ."),
        (
            "<ex:T><ex:p rdf:parseType='Other'><b/></ex:p></ex:T>",
            UnknownParseType,
            1,
            false,
            "[] a ex:T ; ex:p '<b></b>'^^rdf:XMLLiteral .",
        ),
        (
            "<ex:T><ex:p rdf:parseType='daml:collection'><rdf:Description rdf:about='a'/></ex:p></ex:T>",
            DamlCollection,
            1,
            false,
            "[] a ex:T ; ex:p [ a daml:List ; daml:first <a> ; daml:rest daml:nil ] .",
        ),
        (
            "<ex:T rdf:about='a' rdf:bagID='b'/>",
            BagId,
            1,
            true,
            "<a> a ex:T . <#b> a rdf:Bag ; rdf:_1 [ a rdf:Statement ; rdf:subject <a> ; rdf:predicate rdf:type ; rdf:object ex:T ] .",
        ),
        ("<ex:T><ex:p rdf:parseType='Triple'><ex:U/></ex:p></ex:T>", MissingVersion, 1, false, "[] a ex:T ."),
        (
            "<rdf:Description xmlns:its='http://www.w3.org/2005/11/its' its:dir='rtl' xml:lang='ar' ex:p='v'/>",
            MissingVersion,
            1,
            false,
            "[] ex:p 'v'@ar .",
        ),
    ] {
        let xml = rdf(content);
        let mut triples = parser().for_slice(&xml);
        assert_graph(&triples.by_ref().map(Result::unwrap).collect::<Vec<_>>(), expected);
        let warnings: Vec<_> = triples
            .warnings()
            .iter()
            .map(|warning| (warning.kind(), warning.count(), warning.location().unwrap().line()))
            .collect();
        assert_eq!(warnings, [(kind, count, 2)], "{content}");
        assert_eq!(
            parse(parser().strict(), &xml).err().map(|error| error.kind()),
            is_strict_error.then_some(kind),
            "{content}"
        );
    }
}

#[test]
fn a_bad_language_tag_is_kept_as_written() {
    let xml = rdf("<rdf:Description xml:lang='en_US' ex:p='v'/>");
    let mut triples = parser().for_slice(&xml);
    assert_eq!(triples.next().unwrap().unwrap().object.to_string(), "\"v\"@en_US");
    assert_eq!(triples.warnings()[0].kind(), ProblemKind::InvalidLanguage);
    assert!(parse(parser().strict(), &xml).is_err());
}

#[test]
fn what_is_ambiguous_is_an_error_and_lossy_reading_goes_on() {
    for (property, words, kept) in [
        ("<ex:p><ex:A/><ex:B/></ex:p>", "second node element", "<a> ex:p [ a ex:A ] ."),
        (
            "<ex:p>text <b>bold</b></ex:p>",
            "parseType=\"Literal\"",
            "<a> ex:p 'text <b>bold</b>'^^rdf:XMLLiteral .",
        ),
        ("<ex:p><b>bold</b> text</ex:p>", "no namespace", "<a> ex:p '<b>bold</b> text'^^rdf:XMLLiteral ."),
        ("<ex:p rdf:resource='b'>text</ex:p>", "not both", "<a> ex:p <b> ."),
        ("<ex:p ex:unit='m'>&#32;3</ex:p>", "not both", "<a> ex:p ' 3' ."),
        ("<ex:p ex:unit='m' rdf:datatype='urn:d'>3</ex:p>", "cannot stand on", "<a> ex:p '3'^^<urn:d> ."),
        ("<ex:p ex:unit='m'><ex:A/></ex:p>", "already give its value", "<a> ex:p [ a ex:A ] ."),
        (
            "<ex:p rdf:resource='b'><ex:A rdf:about='b'/></ex:p>",
            "already give",
            "<a> ex:p <b> . <b> a ex:A .",
        ),
        ("<ex:p rdf:resource='b'><ex:r>x</ex:r></ex:p>", "already give", "<a> ex:p <b> ."),
        ("<ex:p rdf:resource='b' rdf:datatype='urn:d'/>", "rdf:datatype cannot", "<a> ex:p <b> ."),
        (
            "<ex:p rdf:datatype='urn:d'><ex:A rdf:about='b'/></ex:p>",
            "holds text",
            "<a> ex:p <b> . <b> a ex:A .",
        ),
        ("<ex:p rdf:about='b'/>", "rdf:about cannot stand on", "<a> ex:p <b> ."),
        ("<ex:p rdf:about='b'>text</ex:p>", "rdf:about cannot stand on", "<a> ex:p 'text' ."),
        ("<ex:p rdf:resource='b' rdf:nodeID='n'/>", "exclude each other", "<a> ex:p <b> ."),
        ("<ex:p rdf:li='x'>text</ex:p>", "cannot be an attribute", "<a> ex:p 'text' ."),
        (
            "<ex:p rdf:parseType='Resource' rdf:resource='b' ex:r='1'><ex:s>2</ex:s></ex:p>",
            "with rdf:parseType",
            "<a> ex:p <b> . <b> ex:r '1' ; ex:s '2' .",
        ),
        (
            "<ex:p rdf:parseType='Collection'><ex:A rdf:resource='b'/></ex:p>",
            "on a node",
            "<a> ex:p (<b>) . <b> a ex:A .",
        ),
        (
            "<ex:p><ex:A rdf:ID='c' rdf:about='b'/></ex:p>",
            "exclude each other",
            "<a> ex:p <b> . <b> a ex:A .",
        ),
        ("<ex:p><A rdf:about='b' ex:r='1'/></ex:p>", "no namespace", "<a> ex:p <b> . <b> ex:r '1' ."),
        ("<title>x</title>", "no namespace", ""),
        ("<rdf:Description/>", "cannot name a property", ""),
        ("stray", "has no place here", ""),
    ] {
        let xml =
            rdf(&format!("<rdf:Description rdf:about='a'>{property}<ex:q>after</ex:q></rdf:Description>"));
        let error = parse(parser(), &xml).unwrap_err();
        assert_has(&error.to_string(), words);
        assert!(error.is_recoverable() && error.location().unwrap().line() == 2);
        let mut triples = parser().lossy().for_slice(&xml);
        assert_graph(
            &triples.by_ref().map(Result::unwrap).collect::<Vec<_>>(),
            &format!("<a> ex:q 'after' . {kept}"),
        );
        assert!(triples.warnings().iter().any(|warning| warning.kind() == error.kind()), "{property}");
    }
}

#[test]
fn an_error_knows_its_column_and_source_line() {
    let error = parse(parser(), rdf("<ex:T ex:p='語' rdf:li='x'/>")).unwrap_err();
    let location = error.location().unwrap();
    assert_eq!((location.column(), location.source_line()), (16, ("<ex:T ex:p='語' ", "rdf:li='x'/>")));
    let far = rdf(&("<ex:T/>\n".repeat(30_000) + "<rdf:li/>"));
    assert_eq!(parse(parser(), far).unwrap_err().location().unwrap().line(), 30_002);
}

#[test]
fn one_run_finds_every_problem() {
    let xml = rdf("<rdf:li/>\n<ex:T/>\n<ex:T rdf:resource='a'/>\n<ex:T/>");
    let results: Vec<_> = parser()
        .for_slice(&xml)
        .map(|result| result.err().map(|error| error.location().unwrap().line()))
        .collect();
    assert_eq!(results, [Some(2), None, None, Some(4), None]);
}

#[test]
fn another_kind_of_file_is_named_for_what_it_is() {
    let whole = rdf("<ex:T rdf:about='a'/><ex:T rdf:about='b'/>");
    for (xml, kind, words) in [
        ("", ProblemKind::NotRdf, "empty"),
        ("<!DOCTYPE html><html><body><p>404<br></body></html>", ProblemKind::NotRdf, "HTML page"),
        ("<html><body>Not found</body></html>", ProblemKind::NotRdf, "HTML page"),
        ("@prefix a: <a> .", ProblemKind::NotRdf, "Turtle"),
        ("<project><name/></project>", ProblemKind::NotRdf, "no rdf:RDF"),
        (
            "<Ontology xmlns='http://www.w3.org/2002/07/owl#' ontologyIRI='urn:x'/>",
            ProblemKind::NotRdf,
            "OWL/XML",
        ),
        (&whole.replace("-ns#", "-ns"), ProblemKind::Namespace, "lacks its final \"#\""),
        (&whole[..whole.len() - 16], ProblemKind::Truncated, "cut off"),
        (&whole[..whole.len() - 10], ProblemKind::Truncated, "\"rdf:RDF\""),
    ] {
        let error = parse(parser(), xml).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert_has(&error.to_string(), words);
    }
    assert_graph(&parse(parser().lossy(), &whole[..whole.len() - 16]).unwrap(), "<a> a ex:T .");
    assert_graph(
        &parse(parser().lossy(), whole.replace("-ns#", "-ns")).unwrap(),
        "<a> a ex:T . <b> a ex:T .",
    );
}

#[test]
fn rdf_may_be_wrapped_or_lack_its_outer_element() {
    let inner = rdf("<rdf:Description rdf:about='a' ex:p='v'/>");
    for (xml, expected) in [
        (
            format!(
                "<?xpacket begin=''?><x:xmpmeta xmlns:x='adobe:ns:meta/'>{inner}</x:xmpmeta><?xpacket end='w'?>"
            ),
            "<a> ex:p 'v' .",
        ),
        (
            format!(
                "<svg xmlns='http://www.w3.org/2000/svg' xml:lang='en' xml:base='sub/'>text<g/><metadata>{inner}</metadata></svg>"
            ),
            "<sub/a> ex:p 'v'@en .",
        ),
        (
            format!(
                "<o:envelope xmlns:o='urn:o:'><o:record>{inner}</o:record><o:record>{}</o:record></o:envelope>",
                rdf("<ex:T/>")
            ),
            "<a> ex:p 'v' . [] a ex:T .",
        ),
        ("<ex:T xmlns:ex='http://example.org/ns#'><ex:p>v</ex:p></ex:T>".into(), "[] a ex:T ; ex:p 'v' ."),
    ] {
        assert_graph(&parse(parser(), xml).unwrap(), expected);
    }
    // A node is no wrapper, for its own triples would be lost.
    let node = format!("<o:T xmlns:o='urn:o:' about='n'><o:p>{inner}</o:p></o:T>");
    assert_eq!(parse(parser(), node).unwrap_err().kind(), ProblemKind::Grammar);
}

#[test]
fn xml_literals_are_exclusive_canonical_xml() {
    let xml = rdf(
        "<rdf:Description rdf:about='a'><ex:p rdf:parseType='Literal' xmlns='urn:d'> <ex:b z='&#9;' a='\"' ex:c='1'><i/>&gt;</ex:b></ex:p></rdf:Description>",
    );
    let expected = r#" <ex:b xmlns:ex="http://example.org/ns#" a="&quot;" z="&#x9;" ex:c="1"><i xmlns="urn:d"></i>&gt;</ex:b>"#;
    assert_graph(&parse(parser(), xml).unwrap(), &format!("<a> ex:p '{expected}'^^rdf:XMLLiteral ."));
}

#[test]
fn made_up_labels_collide_with_no_others() {
    let xml = rdf("<ex:T/><ex:T rdf:nodeID='genid0n0'/><ex:T rdf:nodeID='dot.'/>");
    let both = [parse(parser(), &xml).unwrap(), parse(parser(), &xml).unwrap()].concat();
    assert_eq!(
        turtle(&both.iter().map(|triple| format!("{triple} .\n")).collect::<String>())
            .iter()
            .collect::<std::collections::HashSet<_>>()
            .len(),
        4
    );
}

#[test]
fn the_prefixes_and_base_are_reported() {
    let xml = rdf("").replace("<rdf:RDF", "<rdf:RDF xml:base='urn:b'");
    let mut triples = Parser::new().for_slice(&xml);
    assert!(triples.next().is_none());
    assert_eq!((triples.base_iri(), triples.prefixes().next()), (Some("urn:b"), Some(("rdf", RDF))));
}

#[test]
fn about_each_finds_its_container_anywhere() {
    let xml = rdf(
        "<rdf:Description aboutEach='#bag' ex:p='v'/><rdf:Bag ID='bag'><rdf:li resource='a'/><rdf:li><ex:T/></rdf:li></rdf:Bag>",
    );
    let mut triples = parser().with_syntax(Syntax::Rdf1999).for_slice(&xml);
    assert_graph(
        &triples.by_ref().map(Result::unwrap).collect::<Vec<_>>(),
        "<#bag> a rdf:Bag ; rdf:_1 <a> ; rdf:_2 [ a ex:T ; ex:p 'v' ] . <a> ex:p 'v' .",
    );
    assert!(triples.warnings().is_empty());
    assert_eq!(parse(parser(), &xml).unwrap_err().kind(), ProblemKind::AboutEach);
}

#[test]
fn about_each_prefix_covers_the_resources_that_the_document_names() {
    let xml = rdf(
        "<rdf:Description rdf:aboutEachPrefix='http://example.org/in/' ex:p='v'/><rdf:Description rdf:about='out'><ex:q rdf:resource='in/a'/></rdf:Description>",
    );
    let mut triples = parser().with_syntax(Syntax::Rdf1999).for_slice(&xml);
    assert_graph(
        &triples.by_ref().map(Result::unwrap).collect::<Vec<_>>(),
        "<out> ex:q <in/a> . <in/a> ex:p 'v' .",
    );
    assert_eq!(triples.warnings()[0].kind(), ProblemKind::AboutEachPrefix);
}

#[test]
fn the_growth_from_about_each_is_limited() {
    let members: String = (0..700).map(|number| format!("<rdf:li rdf:resource='m{number}'/>")).collect();
    let xml = rdf(&format!(
        "<rdf:Bag rdf:ID='b'>{members}</rdf:Bag><rdf:Description rdf:aboutEach='#b'>{}</rdf:Description>",
        "<ex:p/>".repeat(700)
    ));
    let count =
        |limits: Limits| parser().with_syntax(Syntax::Rdf1999).with_limits(limits).for_slice(&xml).check();
    assert_eq!(count(Limits::new()).1.unwrap().kind(), ProblemKind::Limit);
    assert_eq!(count(Limits::new().with_growth(700)).0, 701 + 700 * 700);
}

#[test]
fn bag_all_gives_each_description_a_bag() {
    let triples = parse(parser().bag_all(), rdf("<rdf:Description rdf:about='a' ex:p='v'/>")).unwrap();
    assert_graph(
        &triples,
        "<a> ex:p 'v' . [] a rdf:Bag ; rdf:_1 [ a rdf:Statement ; rdf:subject <a> ; rdf:predicate ex:p ; rdf:object 'v' ] .",
    );
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn triple_terms_have_a_depth_limit() {
    let nested = |depth: usize| {
        let (open, close) = (
            "<ex:p rdf:parseType='Triple'><rdf:Description>".repeat(depth),
            "</rdf:Description></ex:p>".repeat(depth),
        );
        parse(
            parser(),
            rdf(&format!("<rdf:Description rdf:version='1.2'>{open}<ex:p/>{close}</rdf:Description>")),
        )
    };
    assert!(crate::support::unparser().verified().to_string(nested(100).unwrap()).is_ok());
    assert_eq!(nested(101).unwrap_err().kind(), ProblemKind::Limit);
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn a_triple_term_that_is_left_out_leaves_no_trace() {
    let write = |content: &str| {
        let (mut document, mut output) = (Document::new(), Vec::new());
        let xml = rdf(&format!(
            "<rdf:Description rdf:version='1.2' rdf:about='s'>
               <ex:p rdf:nodeID='a'/><ex:q rdf:nodeID='b'/>{content}
             </rdf:Description>"
        ));
        parser().lossy().for_slice(&xml).read_into(&mut document).unwrap();
        unparser().verified().write_document(document, &mut output).unwrap();
        String::from_utf8(output).unwrap()
    };
    let term = |label: &str, properties: &str| {
        format!(
            "<ex:t rdf:parseType='Triple'><rdf:Description rdf:nodeID='{label}'>{properties}</rdf:Description></ex:t>"
        )
    };
    let sound = term("b", "<ex:r>kept</ex:r>");
    for label in ["a", "b", "c"] {
        for first in ["<r xmlns='urn:other:'/>", "<ex:r rdf:nodeID='a'/>", &sound] {
            let broken = term(label, &format!("{first}<ex:r>one too many</ex:r>"));
            assert_eq!(write(&broken), write(""), "{broken}");
            assert_eq!(write(&format!("{broken}{sound}")), write(&sound), "{broken}");
        }
    }
}

#[test]
fn a_namespace_that_only_mentions_the_syntax_is_no_misspelling() {
    let triples = parse(parser(), "<n:Note xmlns:n='urn:notes/rdf-syntax/'/>").unwrap();
    assert_graph(&triples, "[] a <urn:notes/rdf-syntax/Note> .");
}

#[test]
fn a_label_in_two_records_is_one_node_and_gets_a_warning() {
    let warnings = |labels: [&str; 2]| {
        let records =
            labels.map(|label| rdf(&format!("<ex:T rdf:nodeID='{label}'/><ex:U rdf:nodeID='{label}'/>")));
        let xml = format!("<harvest>{}</harvest>", records.concat());
        let mut triples = parser().for_slice(&xml);
        assert_eq!(triples.check().0, 4);
        triples.warnings().iter().map(|warning| (warning.kind(), warning.count())).collect::<Vec<_>>()
    };
    assert_eq!(warnings(["a", "a"]), [(ProblemKind::SharedNodeId, 1)]);
    assert_eq!(warnings(["a", "b"]), []);
}

#[test]
fn an_rdf_element_in_a_literal_or_a_comment_makes_no_wrapper() {
    let node =
        |content: &str| format!("<ex:T xmlns:ex='http://example.org/ns#' xmlns:rdf='{RDF}'>{content}</ex:T>");
    let padding = " ".repeat(100_000);
    for (content, expected) in [
        (format!("<!--{padding}<rdf:RDF>-->"), "[] a ex:T .".to_owned()),
        ("<ex:p><![CDATA[<rdf:RDF>]]></ex:p>".into(), "[] a ex:T ; ex:p '<rdf:RDF>' .".into()),
        (
            format!("<ex:p rdf:parseType='Literal'><a></a>{padding}<rdf:RDF/></ex:p>"),
            format!(
                "[] a ex:T ; ex:p '<a></a>{padding}<rdf:RDF xmlns:rdf=\"{RDF}\"></rdf:RDF>'^^rdf:XMLLiteral ."
            ),
        ),
        (format!("<ex:p rdf:parseType='Literal'/>{}", rdf("<ex:U/>")), "[] a ex:U .".into()),
    ] {
        assert_graph(&parse(parser(), node(&content)).unwrap(), &expected);
    }
}

#[test]
fn a_spelt_out_xsd_string_can_be_carried_to_the_output() {
    let typed = r#"<ex:q rdf:datatype="http://www.w3.org/2001/XMLSchema#string">a</ex:q>"#;
    let xml = rdf(&format!("<ex:T xml:lang=''><ex:p>a</ex:p>{typed}</ex:T>"));
    let (mut triples, mut document) = (parser().for_slice(&xml), Document::new());
    while let Some(triple) = triples.next() {
        let triple = triple.unwrap();
        assert_eq!(triples.is_typed_string(), triple.predicate.as_str().ends_with('q'));
        if triples.is_typed_string() {
            document.mark_typed_string(&triple);
        }
        document.extend([triple]);
    }
    let write = |profile: Profile| {
        let mut output = Vec::new();
        unparser().with_profile(profile).write_document(document.clone(), &mut output).unwrap();
        String::from_utf8(output).unwrap()
    };
    let output = write(Profile::default());
    assert_has(&output, typed);
    assert_eq!(output.matches("rdf:datatype").count(), 1);
    assert!(!write(Profile::default().with_requirement(Requirement::NoDatatypes, true)).contains("datatype"));
}
