//! RDF/XML that is written a window at a time.

use std::io::{self, Write};

use proptest::prelude::*;
use rdf_unparse::oxrdf::{BlankNode, Literal, NamedNode, Triple};
use rdf_unparse::profile::Requirement;
use rdf_unparse::{
    Document, Obstacle, Parser, Profile, Serializer, StreamError, Syntax, Unparser, WriteError,
};

use crate::grammar::readable_documents;
use crate::graphs::{BASE, Options, check_stream, disguised, iri, stream_rdfxml};
use crate::strategies::{Graph, choices, for_all, graphs, options};
use crate::support::{assert_graph, assert_has, is_same, parse, parser, rdf, turtle, unparser};

fn one_by_one(triples: &[Triple], serializer: &mut Serializer<impl Write>) -> Result<(), WriteError> {
    triples.iter().try_for_each(|triple| serializer.serialize_triple(triple))
}

fn text_of(serializer: Serializer<Vec<u8>>) -> String {
    String::from_utf8(serializer.finish().unwrap()).unwrap()
}

/// The stream's text, which has been read back.
#[track_caller]
fn streamed(unparser: &Unparser, window: usize, triples: &[Triple]) -> String {
    let mut serializer = unparser.for_writer(Vec::new()).with_window(window);
    one_by_one(triples, &mut serializer).unwrap();
    let xml = text_of(serializer);
    assert!(is_same(triples, &parse(parser().strict(), &xml).unwrap()), "{xml}");
    assert_oxrdfxml_finds(triples, &xml);
    xml
}

/// That reader adds namespace declarations to XML literals, and knows no DAML lists.
#[track_caller]
fn assert_oxrdfxml_finds(triples: &[Triple], xml: &str) {
    roxmltree::Document::parse_with_options(
        xml,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
    .unwrap();
    let is_read_well =
        |rest: &str| ["Resource", "Collection", "Triple"].iter().any(|name| rest.starts_with(name));
    if xml.split(":parseType=\"").skip(1).all(is_read_well) {
        let reader = oxrdfxml::RdfXmlParser::new().with_base_iri(BASE).unwrap();
        let read: Vec<Triple> = reader
            .for_slice(xml)
            .map(|triple| triple.unwrap_or_else(|error| panic!("{error}:\n{xml}")))
            .collect();
        assert!(is_same(triples, &read), "oxrdfxml finds another graph in:\n{xml}");
    }
}

fn streamable_options() -> impl Strategy<Value = Options> {
    options().prop_filter("it needs the whole graph", |options| options.unparser.check_streaming().is_ok())
}

/// The same graph for large inputs, on which oxrdf's comparison is too slow.
fn is_same_large(a: &[Triple], b: &[Triple]) -> bool {
    rdf_unparse::diff(a, b).unwrap().is_empty()
}

#[test]
fn any_triples_are_lossless_in_any_order_with_repeats_and_tiny_windows() {
    let cases = (graphs(), streamable_options(), 1..9_usize, choices(32));
    for_all(500, cases, |(Graph(mut triples), options, window, mut choices)| {
        if choices.pick(2) == 1 {
            triples.extend_from_within(..choices.pick(triples.len() + 1));
        }
        if choices.pick(3) == 2 {
            triples = disguised(&triples, &mut |count| choices.pick(count));
        }
        let feed = |serializer: &mut _| one_by_one(&triples, serializer);
        if let Some(xml) = check_stream(&triples, &options, window, feed, is_same) {
            assert_oxrdfxml_finds(&triples, &xml);
        }
        Ok(())
    });
}

#[test]
fn any_abbreviation_of_rdfxml_survives_a_cut_through_it() {
    for_all(
        300,
        (graphs(), options(), streamable_options(), 1..9_usize),
        |(Graph(triples), first, second, window)| {
            let xml = first.unparser.lossy().to_string(&triples)?;
            let parser = parser().with_syntax(first.syntax);
            let triples = parse(parser.clone(), &xml)?;
            let feed = |serializer: &mut _| stream_rdfxml(&parser, xml.as_bytes(), serializer);
            check_stream(&triples, &second, window, feed, is_same);
            Ok(())
        },
    );
}

#[test]
fn any_document_of_the_grammar_is_lossless() {
    for_all(300, (readable_documents(), streamable_options(), 1..6_usize), |(xml, options, window)| {
        let feed = |serializer: &mut _| stream_rdfxml(&parser(), xml.as_bytes(), serializer);
        check_stream(&parse(parser(), &xml)?, &options, window, feed, is_same_large);
        Ok(())
    });
}

#[test]
fn one_window_gives_the_bytes_of_the_whole_graph() {
    for_all(200, (readable_documents(), streamable_options()), |(xml, Options { unparser, .. })| {
        let unparser = unparser.lossy();
        let (mut document, mut whole) = (Document::new(), Vec::new());
        let mut serializer = unparser.for_writer(Vec::new());
        for _ in 0..2 {
            parser().for_slice(&xml).read_into(&mut document)?;
            parser().for_slice(&xml).write_into(&mut serializer)?;
        }
        let report = unparser.write_document(document, &mut whole)?;
        prop_assert_eq!(serializer.finish_with_report()?, (whole, report));
        Ok(())
    });
}

#[test]
fn grouped_rdfxml_is_cut_between_subjects_and_needs_no_labels() {
    let node = |number| {
        format!(
            "<ex:T rdf:about='n{number:03}'><ex:p><ex:U ex:q='{number}'/></ex:p>\
             <ex:list rdf:parseType='Collection'><ex:U/><ex:V/></ex:list></ex:T>"
        )
    };
    let xml = rdf(&(0..200).map(node).collect::<String>());
    let whole = unparser().to_string(parse(parser(), &xml).unwrap()).unwrap();
    for (window, has_threads) in [(100, false), (137, true), (500, true)] {
        let mut serializer = unparser().for_writer(Vec::new()).with_window(window).with_threads(has_threads);
        parser().for_slice(&xml).write_into(&mut serializer).unwrap();
        assert_eq!(text_of(serializer), whole);
    }
}

#[test]
fn a_node_that_may_come_again_nests_with_its_label() {
    let triples = turtle(
        "ex:b ex:p _:x . _:x a ex:T ; ex:q _:y . _:y ex:r 'one' . ex:a ex:p 1, 2, 3, 4 . _:x ex:r 5 .",
    );
    let xml = streamed(&unparser(), 7, &triples);
    assert_has(&xml, "<ex:p>\n      <ex:T rdf:nodeID=\"x\">\n        <ex:q rdf:nodeID=\"y\" ex:r=\"one\"/>");
    assert!(xml.find("ns#b") < xml.find("ns#a"), "the order is not the input's:\n{xml}");
}

#[test]
fn labels_of_any_spelling_and_of_several_inputs_stay_apart() {
    let labels = ["a", "1", "_0_1", "a.b", "a_2eb", "é", "a b", "_n0", "_w0-0", "_1_a"];
    let value = |label: &str| Triple::new(BlankNode::new_unchecked(label), iri("ex:p"), Literal::from("v"));
    let xml = rdf("<rdf:Description rdf:nodeID='a' ex:p='v'/><rdf:Description ex:p='v' ex:q='w'/>");
    let mut serializer = unparser().for_writer(Vec::new()).with_window(1);
    for _ in 0..2 {
        one_by_one(&labels.map(value), &mut serializer).unwrap();
        parser().for_slice(&xml).write_into(&mut serializer).unwrap();
    }
    let expected = "[] ex:p 'v' . ".repeat(labels.len() + 2) + &"[] ex:p 'v' ; ex:q 'w' . ".repeat(2);
    assert!(is_same_large(&parse(parser().strict(), text_of(serializer)).unwrap(), &turtle(&expected)));
}

#[test]
fn an_id_is_used_once_and_members_keep_their_numbers() {
    let quad =
        "<#a> ex:p <#b> . <#r> a rdf:Statement ; rdf:subject <#a> ; rdf:predicate ex:p ; rdf:object <#b> .";
    let members: String = (1..=12).map(|number| format!("<#s> rdf:_{number} {number} . ")).collect();
    let xml = streamed(&unparser(), 8, &turtle(&format!("{quad} {members} {quad} {members}")));
    for id in ["a", "r", "s"] {
        assert_eq!(xml.matches(&format!("rdf:ID=\"{id}\"")).count(), 1, "{xml}");
    }
    for part in ["<ex:p rdf:ID=\"r\"", "<rdf:Statement rdf:about=\"#r\">", "<rdf:li ", "<rdf:_12 "] {
        assert_has(&xml, part);
    }
}

#[test]
fn a_late_namespace_is_declared_by_the_node_that_uses_it() {
    let unparser = unparser().with_prefix("offered", "urn:offered:").unwrap();
    let xml =
        streamed(&unparser, 2, &turtle("ex:a ex:p 1, 2 . ex:b owl:sameAs ex:c . ex:d <urn:offered:p> 3 ."));
    assert_has(&xml, "\n    xmlns:offered=\"urn:offered:\"");
    assert_has(&xml, "ns#b\" xmlns:owl=\"http://www.w3.org/2002/07/owl#\">");
    assert_has(&xml, "ns#d\">\n    <offered:p ");
}

#[test]
fn the_root_declares_only_so_many_namespaces() {
    let triple = |number| {
        Triple::new(
            iri(&format!("#n{number}")),
            NamedNode::new_unchecked(format!("urn:n{number}:p")),
            iri("#o"),
        )
    };
    let xml = streamed(&unparser(), 400, &(0..900).map(triple).collect::<Vec<_>>());
    let (head, _) = xml.split_once("<rdf:Description").unwrap();
    assert_eq!(head.matches("xmlns:").count(), 200);
}

#[test]
fn an_input_may_declare_a_prefix_on_each_element() {
    let node = |number| {
        format!("<ex:T rdf:about='#n{number}'><a{number}:p xmlns:a{number}='urn:v{number}:'/></ex:T>")
    };
    let input = rdf(&(0..1500).map(node).collect::<String>());
    let mut serializer = unparser().for_writer(Vec::new()).with_window(500);
    parser().for_slice(&input).write_into(&mut serializer).unwrap();
    let xml = text_of(serializer);
    assert_has(&xml, "a1000:p=\"\" xmlns:a1000=\"urn:v1000:\"/>");
    assert_eq!(xml.matches("xmlns:ex=").count(), 1, "the busiest prefix belongs on the root");
    assert!(is_same_large(&parse(parser(), &input).unwrap(), &parse(parser().strict(), &xml).unwrap()));
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore = "needs the feature rdf-12")]
fn late_rdf_12_is_announced_by_the_node_that_uses_it() {
    let text = "ex:a ex:p 1, 2 . ex:b ex:p 'x'@ar--rtl . ex:c ex:p <<( ex:a ex:p 1 )>> . ex:d ex:p 3 .";
    let xml = streamed(&unparser(), 2, &turtle(text));
    let (early, late) = xml.split_once("ns#b\"").unwrap();
    assert!(!early.contains("rdf:version"), "{xml}");
    for part in [
        "xmlns:its=",
        "rdf:version=\"1.2-basic\"",
        "its:version=\"2.0\"",
        "ns#c\" rdf:version=\"1.2\">",
        "ns#d\">",
    ] {
        assert_has(late, part);
    }
}

#[test]
fn the_first_window_chooses_the_base_the_default_namespace_and_the_entities() {
    let node = |number| {
        format!(
            "<#n{number}> a ex:T ; ex:p <#n0>, <http://example.com/a/long/name/v{number}> ; ex:q 'a'@en, 'b'@en ."
        )
    };
    let text = (0..12).map(node).collect::<String>() + "<urn:x:a> a owl:Class ; ex:q 'plain' .";
    let xml = streamed(&Unparser::new().with_profile(Profile::named("compact").unwrap()), 30, &turtle(&text));
    let (head, body) = xml.split_once("rdf:ID=\"n0\"").unwrap();
    assert!(head.contains("<!ENTITY") && head.contains("xmlns=\"http://example.org/ns#\""), "{xml}");
    assert!(
        body.contains("<T rdf:ID=\"n11\"") && body.contains(";v11\"") && !body.contains("xml:lang=\"\""),
        "{xml}"
    );
}

#[test]
fn a_relative_iri_is_never_put_under_a_base() {
    let mut triples = turtle("<#a> ex:p 1 . <#b> ex:p 2 . <#c> ex:p 3 .");
    triples.push(Triple::new(NamedNode::new_unchecked("relative"), iri("ex:p"), iri("#a")));
    let mut serializer = unparser().for_writer(Vec::new()).with_window(2);
    let error = one_by_one(&triples, &mut serializer).and_then(|()| serializer.finish()).unwrap_err();
    assert!(matches!(error, WriteError::Unwritable { obstacle: Obstacle::RelativeAfterBase, .. }), "{error}");
}

#[test]
fn repairs_keep_the_labels_and_are_counted_over_all_windows() {
    let triples = turtle(&"_:x <urn:4711> 1 ; ex:p _:y . _:y ex:q 2 . ".repeat(5));
    let mut serializer = unparser().lossy().for_writer(Vec::new()).with_window(3);
    one_by_one(&triples, &mut serializer).unwrap();
    let (xml, report) = serializer.finish_with_report().unwrap();
    assert_graph(&parse(parser(), xml).unwrap(), "_:x ex:p _:y . _:y ex:q 2 .");
    assert_eq!(report.warnings().iter().map(|warning| warning.count()).collect::<Vec<_>>(), [5]);
}

#[test]
fn a_stream_that_lost_a_window_cannot_be_finished() {
    let mut output = Vec::new();
    let mut serializer = unparser().for_writer(&mut output).with_window(2);
    let error =
        one_by_one(&turtle("ex:a ex:p 1, 2 ; <urn:4711> 3 ; ex:p 4, 5, 6 ."), &mut serializer).unwrap_err();
    assert!(matches!(error, WriteError::Unwritable { obstacle: Obstacle::NoLocalName, .. }));
    assert!(serializer.finish().is_err());
    assert!(!output.is_empty() && parse(parser(), output).is_err());
}

#[test]
fn a_failing_writer_is_an_error_wherever_it_fails() {
    let xml = rdf(&"<ex:T ex:p='a'/>".repeat(20));
    let write = |room: &mut [u8]| -> Result<(), StreamError> {
        let mut serializer = unparser().for_writer(room).with_window(6);
        parser().for_slice(&xml).write_into(&mut serializer)?;
        serializer.finish()?;
        Ok(())
    };
    let enough = (0..).step_by(37).find(|&room| match write(&mut vec![0; room]) {
        Err(StreamError::Write(WriteError::Io(error))) if error.kind() == io::ErrorKind::WriteZero => false,
        other => other.map(|()| true).unwrap(),
    });
    assert!(enough > Some(500));
}

#[test]
fn after_an_error_of_the_input_the_stream_has_the_triples_before_it() {
    let xml = rdf(
        "<ex:T rdf:about='#a'/><ex:T rdf:about='#b'/><ex:T rdf:about='#c'/><ex:T rdf:about='#d'/><rdf:li/>",
    );
    let (mut triples, mut serializer) =
        (parser().for_slice(&xml), unparser().for_writer(Vec::new()).with_window(2));
    triples.next().unwrap().unwrap();
    assert!(matches!(triples.write_into(&mut serializer), Err(StreamError::Parse(_))));
    assert_graph(&parse(parser(), text_of(serializer)).unwrap(), "<#b> a ex:T . <#c> a ex:T . <#d> a ex:T .");
}

#[test]
fn options_that_need_the_whole_graph_are_refused() {
    let refused =
        |name: &&str| unparser().with_profile(Profile::named(name).unwrap()).check_streaming().is_err();
    let mut names: Vec<&str> = Profile::builtin_names().filter(refused).collect();
    names.sort_unstable();
    assert_eq!(names, ["cim", "edm", "rss", "xmp"]);

    let single_values = Profile::default().with_requirement(Requirement::SingleValues, true);
    for (unparser, reason) in [
        (unparser().verified(), "verified"),
        (unparser().with_auto_profile(), "recognise"),
        (unparser().with_syntax(Syntax::Rdf1999), "1999"),
        (unparser().with_profile(single_values), "require.single-values"),
    ] {
        let mut output = Vec::new();
        let error =
            Parser::new().for_slice(&rdf("")).write_into(&mut unparser.for_writer(&mut output)).unwrap_err();
        assert_has(&error.to_string(), reason);
        assert!(unparser.for_writer(&mut output).finish().is_err() && output.is_empty());
    }
}

#[cfg(feature = "formats")]
mod from_other_formats {
    use rdf_unparse::{AnyParser, Format};

    use super::*;

    const PREFIX: &str = "@prefix ex: <http://example.org/ns#> .\n";

    fn stream(parser: AnyParser, text: &str, window: usize, has_threads: bool) -> String {
        let mut serializer = unparser().for_writer(Vec::new()).with_window(window).with_threads(has_threads);
        parser
            .with_threads(has_threads)
            .for_reader(text.as_bytes())
            .unwrap()
            .write_into(&mut serializer)
            .unwrap();
        text_of(serializer)
    }

    fn from_turtle() -> AnyParser {
        AnyParser::from_format(Format::Turtle)
    }

    #[test]
    fn any_nesting_of_turtle_survives_a_cut_through_it() {
        let simple =
            ["ex:o", "'x'", "[]", "()", "_:a", "_:abcdef0123456789abcdef0123456789", "<<( [] ex:p _:a )>>"];
        let object =
            prop::sample::select(simple.to_vec()).prop_map(String::from).prop_recursive(4, 16, 2, |inner| {
                (inner.clone(), inner, 0..4).prop_map(|(a, b, form)| match form {
                    0 => format!("[ ex:p {a} ; ex:q {b} ]"),
                    1 => format!("( {a} {b} )"),
                    2 => format!("[ ex:p {a} {{| ex:q {b} |}} ; ex:r 1 ]"),
                    _ => format!("[ ex:p {a} ~ ex:r {{| ex:q {b} |}} ]"),
                })
            });
        let statement = (prop::sample::select(vec!["ex:s", "[]", "_:a", "( 1 )"]), object)
            .prop_map(|(subject, object)| format!("{subject} ex:p {object} .\n"));
        for_all(100, (prop::collection::vec(statement, 1..4), 1..12_usize), |(statements, window)| {
            let text = PREFIX.to_owned() + &statements.concat();
            let xml = stream(from_turtle(), &text, window, false);
            prop_assert!(is_same_large(&turtle(&text), &parse(parser().strict(), &xml)?), "{xml}");
            Ok(())
        });
    }

    /// Enough text for several of the parser's blocks.
    fn records() -> String {
        let padding = "-".repeat(400);
        let record = |number| {
            format!("ex:n{number:03} ex:p [ a ex:T ; ex:q ( [ ex:r '{padding}' ] ex:o ) ] ; ex:s 1 .\n")
        };
        (0..700).map(record).collect()
    }

    #[test]
    fn grouped_turtle_is_cut_between_subjects_and_needs_no_labels() {
        let text = PREFIX.to_owned() + &records();
        let whole = unparser().to_string(turtle(&text)).unwrap();
        for has_threads in [false, true] {
            assert!(stream(from_turtle(), &text, 500, has_threads) == whole);
        }
    }

    #[test]
    fn after_a_broken_statement_the_nodes_still_nest() {
        let xml =
            stream(from_turtle().lossy(), &format!("{PREFIX}ex:a ex:p no:b .\n{}", records()), 500, false);
        assert!(!xml.contains("rdf:nodeID"));
        assert!(is_same_large(&turtle(&records()), &parse(parser().strict(), xml).unwrap()));
    }

    #[test]
    fn the_blank_nodes_of_a_page_and_of_json_ld_survive_a_cut() {
        let page = "<html><body vocab='http://example.org/ns#' typeof='T'>\
                    <p property='p' typeof='U'><b property='q'>a</b></p><b property='q'>b</b></body></html>";
        let json = r#"{"@context": {"@vocab": "http://example.org/ns#"}, "@type": "T", "p": {"@type": "U", "q": "a"}, "q": "b"}"#;
        for (format, text) in [(Format::Rdfa, page), (Format::JsonLd, json)] {
            let reader = AnyParser::from_format(format).with_base_iri(BASE).unwrap();
            let triples: Vec<Triple> =
                reader.clone().for_reader(text.as_bytes()).unwrap().map(Result::unwrap).collect();
            for window in 1..5 {
                let xml = stream(reader.clone(), text, window, false);
                assert!(triples.len() >= 5 && is_same(&triples, &parse(parser(), &xml).unwrap()), "{xml}");
            }
        }
    }
}
