//! What XMP's readers see in a packet beside its graph, and what the profile demands of arrays.

use rdf_unparse::{
    Document, FormatError, Obstacle, Parser, ProblemKind, Profile, SourceTree, Unparser, WriteError,
};

use crate::support::{assert_graph, assert_has, document, parse, parser, rdf, turtle, unparser};
use crate::writing::assert_repair;

const TITLE: &str = "<http://purl.org/dc/elements/1.1/title>";
const CREATOR: &str = "<http://purl.org/dc/elements/1.1/creator>";

fn xmp() -> Unparser {
    unparser().with_profile(Profile::named("xmp").unwrap()).verified()
}

fn packet(descriptions: &str) -> String {
    let namespaces = "xmlns:x='adobe:ns:meta/' xmlns:dc='http://purl.org/dc/elements/1.1/'";
    format!("<x:xmpmeta {namespaces}>{}</x:xmpmeta>", rdf(descriptions))
}

fn packet_with(properties: &str) -> String {
    packet(&format!("<rdf:Description rdf:about=''>{properties}</rdf:Description>"))
}

/// The output, and the kinds of its warnings but for the one about the base.
fn convert(unparser: Unparser, input: &str) -> Result<(String, Vec<ProblemKind>), WriteError> {
    let (mut document, mut xml) = (Document::new(), Vec::new());
    parser().for_slice(input).read_into(&mut document).unwrap();
    let report = unparser.write_document(document, &mut xml)?;
    let kinds = report.warnings().iter().map(|warning| warning.kind());
    Ok((String::from_utf8(xml).unwrap(), kinds.filter(|&kind| kind != ProblemKind::ImpliedBase).collect()))
}

/// The packet as converted and as rewritten in place, under the named and the recognised profile.
fn all_outputs(input: &str) -> Vec<String> {
    let mut outputs = Vec::new();
    for unparser in [xmp(), xmp().with_auto_profile()] {
        let (formatted, _) = unparser.reformat(Parser::new(), input.as_bytes()).unwrap();
        assert_eq!(unparser.reformat(Parser::new(), &formatted).unwrap().0, formatted);
        outputs.extend([String::from_utf8(formatted).unwrap(), convert(unparser, input).unwrap().0]);
    }
    outputs
}

#[track_caller]
fn assert_refused(input: &str, expected: Obstacle) {
    match convert(xmp(), input) {
        Err(WriteError::Unwritable { obstacle, .. }) => assert_eq!(obstacle, expected),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_description_without_a_subject_is_about_the_document() {
    for (first, subject) in [("", "<>"), ("rdf:about=''", "<>"), ("rdf:about='uuid:1'", "<uuid:1>")] {
        let input = packet(&format!("<rdf:Description {first} ex:p='a'/><rdf:Description ex:q='b'/>"));
        let (xml, warnings) = convert(xmp(), &input).unwrap();
        assert_graph(&parse(parser(), xml).unwrap(), &format!("{subject} ex:p 'a' ; ex:q 'b' ."));
        assert_eq!(warnings, [ProblemKind::Repaired]);
        for xml in all_outputs(&input) {
            assert_has(&xml, "<ex:q>b<");
        }
    }
}

#[test]
fn the_empty_reference_yields_to_a_name_only_in_a_packet() {
    let descriptions =
        "<rdf:Description rdf:about='' ex:p='a'/><rdf:Description rdf:about='uuid:1' ex:q='b'/>";
    let (xml, _) = convert(xmp(), &packet(descriptions)).unwrap();
    assert_graph(&parse(parser(), xml).unwrap(), "<uuid:1> ex:p 'a' ; ex:q 'b' .");
    assert_refused(&rdf(descriptions), Obstacle::NotOneTree);
    assert_refused(&packet(&descriptions.replace("''", "'uuid:2'")), Obstacle::NotOneTree);
}

#[test]
fn formatting_and_recognition_imply_no_subject() {
    let input = packet("<rdf:Description rdf:about='' ex:p='a'/><rdf:Description ex:q='b'/>");
    let formatted = String::from_utf8(xmp().reformat(Parser::new(), input.as_bytes()).unwrap().0).unwrap();
    for xml in [formatted, convert(xmp().with_auto_profile(), &input).unwrap().0] {
        assert_graph(&parse(parser(), xml).unwrap(), "<> ex:p 'a' . [] ex:q 'b' .");
    }
}

#[test]
fn a_name_keeps_its_namespace() {
    let input = packet_with(
        "<a:Title xmlns:a='http://example.org/photo/'>1</a:Title><b:Title xmlns:b='http://example.org/photo/v2'>2</b:Title>",
    );
    for xml in all_outputs(&input) {
        assert_has(&xml, "<a:Title>1<");
        assert_has(&xml, "<b:Title>2<");
    }
    let (mut graph, mut xml) = (document("<> ex:v2Title '2' ; ex:Title '1' ."), Vec::new());
    graph.add_prefix("b", "http://example.org/ns#v2").unwrap();
    xmp().write_document(graph, &mut xml).unwrap();
    assert_has(&String::from_utf8(xml).unwrap(), "<b:Title>2<");

    let learnt = SourceTree::parse(parser(), input.as_bytes()).unwrap().profile();
    let xml = unparser().with_profile(learnt).to_string(parse(parser(), &input).unwrap()).unwrap();
    assert_has(&xml, "<b:Title>2<");
}

#[test]
fn qualifiers_stay_on_their_value() {
    let input = packet_with(
        "<ex:a rdf:resource='urn:plan'/><ex:b rdf:resource='urn:plan' ex:q='1' xml:lang='en'/>
         <ex:c><ex:Sail><ex:span>28</ex:span></ex:Sail></ex:c>
         <ex:d rdf:parseType='Resource'><rdf:type rdf:resource='urn:Sail'/></ex:d>",
    );
    for xml in all_outputs(&input) {
        assert_has(&xml, r#"<ex:a rdf:resource="urn:plan"/>"#);
        assert_has(&xml, r#"<ex:b rdf:resource="urn:plan" xml:lang="en" ex:q="1"/>"#);
        assert_has(&xml, "<ex:Sail>");
        assert_has(&xml, r#"<rdf:type rdf:resource="urn:Sail"/>"#);
    }
}

#[test]
fn a_type_stays_a_qualifier_in_a_packet_without_a_wrapper() {
    let description =
        "<rdf:Description rdf:about=''><ex:c><Sail xmlns='urn:parts:'/></ex:c></rdf:Description>";
    for xml in all_outputs(&format!("<?xpacket begin=''?>{}<?xpacket end='w'?>", rdf(description))) {
        assert_has(&xml, "Sail/>");
    }
}

#[test]
fn qualifiers_that_a_graph_cannot_tell_apart_are_refused() {
    let input =
        packet_with("<ex:a rdf:resource='urn:plan' ex:p='1'/><ex:b rdf:resource='urn:plan' ex:q='2'/>");
    assert_refused(&input, Obstacle::NotOneTree);
    let rewritten = xmp().with_auto_profile().reformat(Parser::new(), input.as_bytes());
    assert!(matches!(rewritten, Err(FormatError::WouldLose(_))), "{rewritten:?}");
    assert_refused(
        &packet_with("<ex:a><rdf:Description rdf:about='urn:plan' ex:p='1'/></ex:a>"),
        Obstacle::NotOneTree,
    );
}

#[test]
fn a_lax_packet_is_kept_with_a_warning_unless_writing_is_lossy() {
    let properties = "<dc:creator xmlns:dc='http://purl.org/dc/elements/1.1/'>Polder Board</dc:creator>";
    let input = packet_with(properties);
    assert_eq!(convert(xmp(), &input).unwrap().1, [ProblemKind::Nonconforming]);
    for xml in all_outputs(&input) {
        assert_has(&xml, "<dc:creator>Polder Board<");
    }
    assert_has(&convert(xmp().lossy(), &input).unwrap().0, "<rdf:Seq>");
    assert_refused(
        &rdf(&format!("<rdf:Description rdf:about=''>{properties}</rdf:Description>")),
        Obstacle::NotASeq,
    );
}

#[test]
fn repairs_of_arrays_build_on_each_other() {
    assert_repair(
        xmp(),
        &format!("<> {TITLE} 'Molen'@nl, 'The mill' ."),
        Obstacle::NotAnAlt,
        &format!("<> {TITLE} [ a rdf:Alt ; rdf:_1 'The mill'@x-default ; rdf:_2 'Molen'@nl ] ."),
    );
    assert_repair(
        xmp(),
        &format!("<> {CREATOR} [ a rdf:Bag, rdf:Seq, ex:Team ; rdf:_1 'a' ] ."),
        Obstacle::MixedContainer,
        &format!("<> {CREATOR} [ a ex:Team ; rdf:value [ a rdf:Seq ; rdf:_1 'a' ] ] ."),
    );
}

#[test]
fn dublin_core_is_free_inside_a_structure() {
    let mut xml = Vec::new();
    xmp().write_document(document(&format!("<> ex:p [ {TITLE} 'Mill' ] .")), &mut xml).unwrap();
    assert_has(&String::from_utf8(xml).unwrap(), "<dc:title>Mill<");
}

#[test]
fn pdf_a_gets_the_prefixes_that_it_prescribes() {
    let graph = turtle(
        "<> <http://www.aiim.org/pdfa/ns/id/part> '2' ;
           <http://www.aiim.org/pdfa/ns/extension/schemas> [ a rdf:Bag ;
             rdf:_1 [ <http://www.aiim.org/pdfa/ns/schema#prefix> 'ex' ] ] .",
    );
    let xml = xmp().to_string(graph).unwrap();
    for name in ["<pdfaid:part>", "<pdfaExtension:schemas>", "<pdfaSchema:prefix>"] {
        assert_has(&xml, name);
    }
    assert!(!xml.contains("pdfaField"), "{xml}");
}
