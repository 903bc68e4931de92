//! CIM's compounds and difference models.

use rdf_unparse::{Document, Obstacle, Profile, SourceTree, Syntax, Unparser, WriteError};

use crate::support::{assert_has, parse, parser, rdf, turtle, unparser};
use crate::writing::assert_repair;

fn named(name: &str) -> Unparser {
    unparser().with_profile(Profile::named(name).unwrap()).verified()
}

fn convert(profile: &str, input: &str) -> String {
    let (mut document, mut xml) = (Document::new(), Vec::new());
    parser().for_slice(input).read_into(&mut document).unwrap();
    named(profile).write_document(document, &mut xml).unwrap();
    String::from_utf8(xml).unwrap()
}

fn model(property: &str, parse_type: &str) -> String {
    rdf(&format!(
        "<dm:DifferenceModel rdf:about='urn:uuid:1' xmlns:dm='http://iec.ch/TC57/61970-552/DifferenceModel/1#'>
           <{property} rdf:parseType='{parse_type}'><ex:Line rdf:ID='_l'/></{property}>
         </dm:DifferenceModel>"
    ))
}

#[test]
fn a_blank_node_that_cannot_nest_needs_an_iri() {
    assert_repair(
        named("cim"),
        "<#a> a ex:T ; ex:p _:shared ; ex:q _:shared ; ex:r [ a ex:C ] . _:shared a ex:C .",
        Obstacle::BlankNode,
        "<#a> a ex:T ; ex:p <#genid> ; ex:q <#genid> ; ex:r [ a ex:C ] . <#genid> a ex:C .",
    );
}

#[test]
fn no_blank_nodes_alone_forbids_compounds_too() {
    let profile = Profile::from_toml("require.no-blank-nodes = true").unwrap();
    let xml = unparser().with_profile(profile).to_string(turtle("<#a> ex:p [ a ex:C ] ."));
    assert!(matches!(xml, Err(WriteError::Unwritable { obstacle: Obstacle::BlankNode, .. })), "{xml:?}");
}

#[test]
fn an_untyped_compound_has_no_element() {
    let xml = named("cim").to_string(turtle("<#a> a ex:T ; ex:p [ ex:q 'x' ] .")).unwrap();
    assert_has(&xml, r#"<ex:p rdf:parseType="Resource">"#);
}

#[test]
fn every_profile_keeps_statements() {
    for profile in Profile::builtin_names().filter(|name| !["edm", "xmp"].contains(name)) {
        for property in ["dm:forwardDifferences", "ex:changes"] {
            assert_has(&convert(profile, &model(property, "Statements")), r#"parseType="Statements""#);
        }
    }
    assert_has(&convert("default", &model("ex:changes", "Other")), r#"parseType="Literal""#);
}

#[test]
fn differences_are_statements_again_after_another_format() {
    let triples = parse(parser(), model("dm:reverseDifferences", "Statements")).unwrap();
    assert_has(&named("cim").to_string(&triples).unwrap(), r#"parseType="Statements""#);
    let packet = named("xmp").to_string(&triples);
    assert!(matches!(packet, Err(WriteError::Unwritable { obstacle: Obstacle::Datatype, .. })), "{packet:?}");
}

#[test]
fn an_update_writes_statements() {
    let update = |old: &str, new: &str| {
        let mut graph = Document::new();
        graph.add_graph(parse(parser(), new).unwrap());
        let (updated, _) = SourceTree::parse(parser(), old.as_bytes()).unwrap().update(graph).unwrap();
        String::from_utf8(updated).unwrap()
    };
    let (own, forward) = (model("ex:changes", "Statements"), model("dm:forwardDifferences", "Statements"));
    assert_has(&update(&own, &own.replace("_l", "_m")), "<ex:changes rdf:parseType='Statements'>");
    assert_has(&update(&own, &forward), "<dm:forwardDifferences rdf:parseType='Statements'>");
}

#[test]
fn a_profile_names_parse_types_of_its_own() {
    let profile = Profile::from_toml("properties.parse-types.Patch = ['<http://example.org/ns#p>']").unwrap();
    let xml = unparser().with_profile(profile).to_string(turtle("<#a> ex:p '<b></b>'^^rdf:XMLLiteral ."));
    assert_has(&xml.unwrap(), r#"<ex:p rdf:parseType="Patch"><b></b></ex:p>"#);
    let error = Profile::from_toml("properties.parse-types.Resource = ['rdf:value']").unwrap_err();
    assert_has(&error.to_string(), "cannot be a parse type of its own");
}

#[test]
fn the_header_of_a_difference_model_comes_before_its_statements() {
    let input = model("dm:forwardDifferences", "Statements")
        .replace("</dm:DifferenceModel>", "<ex:version>2</ex:version></dm:DifferenceModel>");
    assert_has(&convert("cim", &input), "</ex:version>\n    <dm:forwardDifferences");
}

#[test]
fn a_literal_loses_a_parse_type_that_other_readers_give_a_meaning() {
    let profile = Profile::from_toml("nodes.identify = 'as-read'").unwrap();
    let readers = [("Triple", parser().with_syntax(Syntax::Rdf11)), ("daml:collection", parser().strict())];
    for (name, reader) in readers {
        let (mut document, mut xml) = (Document::new(), Vec::new());
        reader.for_slice(&model("ex:changes", name)).read_into(&mut document).unwrap();
        unparser().with_profile(profile.clone()).write_document(document, &mut xml).unwrap();
        assert_has(str::from_utf8(&xml).unwrap(), r#"<ex:changes rdf:parseType="Literal">"#);
    }
}

#[test]
fn an_identifier_that_a_reader_would_not_know_gets_a_warning() {
    let cim = Unparser::new().with_profile(Profile::named("cim").unwrap());
    let based = cim.clone().with_base_iri(crate::support::BASE).unwrap();
    for (node, warning) in [
        ("#_a", ""),
        ("urn:uuid:1", ""),
        ("#_a+b", "cannot be an rdf:ID"),
        ("file:///a.xml#_a", "place of a file"),
    ] {
        let report =
            based.write(crate::support::turtle(&format!("<{node}> a ex:T .")), std::io::sink()).unwrap();
        let said: String = report.warnings().iter().map(ToString::to_string).collect();
        assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{node}: {said}");
    }
}
