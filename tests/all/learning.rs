//! Learning a profile from a sample: its laws, and what the snapshots cannot show.

use proptest::prelude::*;
use rdf_unparse::{Parser, Profile, SourceTree, Unparser};

use crate::grammar::readable_documents;
use crate::graphs::{check, options_like};
use crate::strategies::{self, choices, for_all};
use crate::support::{BASE, assert_has, document, is_same, parse, parser, rdf, turtle};

/// What a profile wrote, or a document that is derived from the grammar.
fn samples() -> impl Strategy<Value = String> {
    let written = (strategies::graphs(), strategies::options())
        .prop_map(|(graph, options)| options.unparser.lossy().to_string(&graph.0).unwrap());
    prop_oneof![written, readable_documents()]
}

#[test]
fn a_learnt_profile_writes_any_graph_losslessly_and_stably() {
    for_all(1000, (samples(), strategies::graphs(), choices(100)), |(sample, graph, mut choices)| {
        let Some(options) = options_like(sample.as_bytes()) else {
            return Err(TestCaseError::reject("unreadable"));
        };
        check(&graph.0, &options, &mut |count| choices.pick(count), is_same);
        Ok(())
    });
}

fn like(sample: &str) -> Unparser {
    Unparser::new().with_profile(SourceTree::parse(Parser::new(), sample.as_bytes()).unwrap().profile())
}

#[test]
fn only_the_callers_own_base_is_left_out() {
    let (unparser, graph) = (like(&rdf("<ex:T rdf:about='#sample'/>")), turtle("<#a> a ex:T ."));
    let stated = unparser.to_string(&graph).unwrap();
    assert_has(&stated, "rdf:about=\"#a\"");
    assert_eq!(parse(Parser::new(), &stated).unwrap(), graph);

    let implied = unparser.with_base_iri(BASE).unwrap().to_string(&graph).unwrap();
    assert!(!implied.contains("xml:base"), "{implied}");
    assert_eq!(parse(parser(), &implied).unwrap(), graph);
}

#[test]
fn a_wrapper_and_its_packet_are_learnt() {
    let sample =
        format!("<?packet begin?><w:box xmlns:w='urn:box:'>{}</w:box><?packet end?>", rdf("<ex:T/>"));
    let xml = like(&sample).to_string(turtle("[] a ex:T .")).unwrap();
    assert!(xml.starts_with("<?packet begin?>\n<w:box xmlns:w=\"urn:box:\">\n"), "{xml}");
    assert!(xml.ends_with("</w:box>\n<?packet end?>\n"), "{xml}");
}

#[test]
fn a_wrappers_default_namespace_stays_out_of_markup() {
    let sample = format!("<metadata xmlns='urn:drawing'>{}</metadata>", rdf("<ex:T/>"));
    let graph = turtle("<#a> ex:p '<b></b>'^^rdf:XMLLiteral .");
    let xml = like(&sample).to_string(&graph).unwrap();
    assert_has(&xml, "<metadata xmlns=\"urn:drawing\">");
    assert_eq!(parse(parser(), &xml).unwrap(), graph);
}

#[test]
fn update_nests_a_new_node_under_its_owner() {
    let file = rdf("<ex:Whole rdf:about='#a'>
  <ex:part><ex:Part rdf:about='#b'/></ex:part>
  <ex:note><ex:Note rdf:about='#c'><ex:part rdf:resource='#b'/></ex:Note></ex:note>
</ex:Whole>");
    let graph = "<#a> a ex:Whole; ex:part <#b>, <#d>; ex:note <#c> . <#b> a ex:Part . <#d> a ex:Part .
        <#c> a ex:Note; ex:part <#b> .";
    let updated = SourceTree::parse(parser(), file.as_bytes()).unwrap().update(document(graph)).unwrap().0;
    assert_has(&String::from_utf8(updated).unwrap(), "<ex:part><ex:Part rdf:about='#d'/></ex:part>");
}

#[test]
fn explain_notes_a_name_that_nearly_matches() {
    let notes = |toml: &str| {
        let profile = Profile::from_toml(&format!("{toml}\nprefixes.ex = 'http://example.org/ns#'")).unwrap();
        let graph = document("<#a> a ex:Windmill; ex:sails 4; ex:label 'a'; rdfs:seeAlso <#b> .");
        Unparser::new().with_profile(profile).explain(graph).unwrap().notes().to_vec()
    };
    assert_eq!(
        notes("roots.order = ['ex:WindMill', 'ex:Quern']\nnodes.nest-under = ['ex:sail', 'ex:seeAlso']"),
        [
            "the profile names ex:WindMill, which the graph lacks; it has ex:Windmill",
            "the profile names ex:sail, which the graph lacks; it has ex:sails",
            "the profile names ex:seeAlso, which the graph lacks; it has rdfs:seeAlso",
        ]
    );
    assert_eq!(
        notes("nodes.inferred-types = [{ type = 'ex:Windmill', from = ['ex:sail'] }]"),
        ["the profile names ex:sail, which the graph lacks; it has ex:sails"]
    );
    for quiet in ["", "extends = 'skos'", "properties.order = ['ex:sail', 'ex:sails']"] {
        assert_eq!(notes(quiet), [""; 0], "{quiet}");
    }
}

#[test]
fn one_stray_item_overturns_no_habit() {
    let items = |names: &str| {
        names
            .chars()
            .map(|name| format!("<ex:I rdf:about='http://example.org/i/{name}' ex:p='1'/>"))
            .collect::<String>()
    };
    let members: String =
        "edcba".chars().map(|name| format!("<rdf:li rdf:resource='http://example.org/i/{name}'/>")).collect();
    let feed = format!(
        "<ex:F rdf:about='urn:f'><ex:logo rdf:resource='a.png'/><ex:items><rdf:Seq>{members}</rdf:Seq></ex:items></ex:F>"
    );
    let sample = rdf(&(feed + &items("edcab")));
    let xml = like(&sample).to_string(parse(parser(), &sample).unwrap()).unwrap();
    let places = ["e", "d", "c", "b", "a"]
        .map(|name| xml.find(&format!("rdf:about=\"http://example.org/i/{name}\"")).unwrap());
    assert!(places.is_sorted(), "{xml}");
}

#[test]
fn a_learnt_bound_is_a_round_number() {
    let sample = rdf(&format!("<ex:T ex:p='{}'/>", "x".repeat(4117)));
    assert_has(
        &SourceTree::parse(parser(), sample.as_bytes()).unwrap().profile_toml(),
        "max-length = 10000\n",
    );
}
