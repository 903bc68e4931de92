//! Profiles: the file format, each kind of customisation, requirements, and recognition.

use rdf_unparse::{Document, Obstacle, Profile, Unparser};

use crate::support::{assert_has, document, parser, rdf, turtle, unparser};
use crate::writing::assert_repair;

fn custom(toml: &str) -> Unparser {
    unparser()
        .with_profile(Profile::from_toml(&format!("prefixes.ex = 'http://example.org/ns#'\n{toml}")).unwrap())
        .verified()
}

fn named(name: &str) -> Unparser {
    unparser().with_profile(Profile::named(name).unwrap())
}

#[track_caller]
fn assert_in_order(toml: &str, graph: &str, parts: &[&str]) {
    let xml = custom(toml).to_string(turtle(graph)).unwrap();
    let mut rest = xml.as_str();
    for part in parts {
        let Some((_, after)) = rest.split_once(part) else { panic!("{part:?} is out of order in:\n{xml}") };
        rest = after;
    }
}

#[test]
fn a_built_in_profile_is_just_its_file() {
    assert_eq!(Profile::builtin_names().count(), crate::support::files("grammar/profiles").len());
    for name in Profile::builtin_names() {
        assert_eq!(
            Profile::from_toml(Profile::builtin_toml(name).unwrap()).unwrap(),
            Profile::named(name).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn the_rules_know_no_dialect_but_for_damls_collection() {
    let rules = crate::support::source_text("src/rules").to_lowercase();
    for word in ["owl", "skos", "rss", "xmp", "cim", "edm", "ccpp", "prism"] {
        assert!(!rules.split(|c: char| !c.is_alphabetic()).any(|known| known == word), "{word}");
    }
}

#[test]
fn a_mistake_names_its_line_and_the_nearest_name() {
    for (toml, words) in [
        ("[rules]\ncolection = false", "nearest is \"collection\""),
        ("[layout]\nindnet = 4", "nearest is \"indent\""),
        ("\n[layuot]", "nearest is \"layout\""),
        ("\nextends = 'olw'", "nearest is \"owl\""),
        ("[nodes]\nnest = 'blanks'", "nearest is \"blank\""),
        ("roots.order = ['owl:Class',\n'skso:Concept']", "nearest is \"skos\""),
        ("[layout]\nindent = -1", "whole number"),
        ("[wrapper]\nelement = = 1", "not valid TOML"),
        ("\nwrapper = { element = 'w:all', namespace = 'urn:22-rdf-syntax' }", "cannot name a wrapper"),
        ("\nwrapper = { element = 'rdf:RDF', namespace = 'urn:w:' }", "cannot name a wrapper"),
        ("\nwrapper = { open = 'a ?><b/>', close = 'a' }", "not a processing instruction"),
    ] {
        let error = Profile::from_toml(toml).unwrap_err();
        assert_has(error.message(), words);
        assert_eq!(error.location().unwrap().line(), 2, "{toml}");
    }
}

#[test]
fn a_file_can_extend_another_but_not_itself() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("a.toml", "extends = 'b.toml'\nlayout.width = 7"),
        ("b.toml", "extends = 'owl'"),
        ("c.toml", "extends = 'c.toml'"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    assert_eq!(
        Profile::from_file(folder.path().join("a.toml")).unwrap(),
        Profile::named("owl").unwrap().with_width(7)
    );
    assert_has(Profile::from_file(folder.path().join("c.toml")).unwrap_err().message(), "circle");
}

#[test]
fn rules_switch_by_place_and_by_type() {
    let graph = "<a> a ex:A ; ex:n 'x' ; ex:p [ a ex:B ; ex:n 'y' ] .";
    assert_in_order("rules.typed-node = { top-level = false }", graph, &["<rdf:Description", "<ex:B"]);
    assert_in_order("rules.propertyAttr = { off-for = ['ex:B'] }", graph, &["ex:n=\"x\"", "<ex:n>y"]);
    assert_in_order(
        "rules.property-attribute = { on = false, on-for = ['ex:B'] }",
        graph,
        &["<ex:n>x", "ex:n=\"y\""],
    );
}

#[test]
fn roots_and_properties_are_ordered_by_type() {
    let graph = "<a> a ex:A ; ex:p 1 ; ex:q 1 . <b> a ex:B ; ex:p 1 ; ex:q 1 . <c> a ex:C .";
    assert_in_order(
        "roots.order = ['ex:B', '*', 'ex:A']\nproperties.order-for.'ex:A' = ['ex:q']",
        graph,
        &["<ex:B", "<ex:p", "<ex:q", "<ex:C", "<ex:A", "<ex:q", "<ex:p"],
    );
    assert_in_order(
        "roots.follow = ['ex:of']",
        "<a> a ex:A . <b> a ex:B . [] a ex:Note ; ex:of <a> .",
        &["<ex:A", "<ex:Note", "<ex:B"],
    );
    assert_in_order(
        "roots.listed-by = ['ex:in']",
        "<a> a ex:A . <b> a ex:B . <c> ex:in [ rdf:_1 <b> ; rdf:_2 <a> ] .",
        &["<ex:B", "<ex:A"],
    );
}

#[test]
fn nesting_names_and_attributes_can_be_chosen() {
    let graph =
        "<#a> a ex:A ; ex:p <#b> ; ex:q [ a ex:C ] ; ex:text 'two\\nlines' . <#b> a ex:B, ex:Z ; ex:n 'x' .";
    assert_in_order(
        "nodes.nest-under = ['ex:p']\nnodes.type-rank = ['ex:Z']",
        graph,
        &["<ex:p>", "<ex:Z", "</ex:A>"],
    );
    assert_in_order("roots.top-level = ['ex:C']", graph, &["<ex:C rdf:nodeID", "<ex:A"]);
    assert_in_order(
        "nodes = { nest = 'none', identify = 'about' }",
        graph,
        &["<ex:A rdf:about=\"#a\"", "<ex:q rdf:nodeID"],
    );
    assert_in_order(
        "attributes = { always = ['ex:text'], never = ['ex:n'] }",
        graph,
        &["ex:text=\"two&#xA;lines\"", "<ex:n>x"],
    );
    assert_in_order(
        "names.default-namespace = 'http://example.org/ns#'\nlayout.indent = 3",
        graph,
        &["xmlns=\"", "\n   <A "],
    );
    assert_in_order(
        "wrapper = { element = 'w:all', namespace = 'urn:w:' }",
        graph,
        &["<w:all xmlns:w=\"urn:w:\">\n  <rdf:RDF", "</w:all>"],
    );
}

#[test]
fn a_graph_that_does_not_fit_is_refused_or_repaired() {
    assert_repair(
        named("xmp"),
        "<> ex:p _:a . _:a ex:p _:a . <b> ex:p 'x' .",
        Obstacle::NotOneTree,
        "<> ex:p [] .",
    );
    assert_repair(
        named("xmp"),
        "<> ex:p 'a', 'b' .",
        Obstacle::RepeatedProperty,
        "<> ex:p [ a rdf:Bag ; rdf:_1 'a' ; rdf:_2 'b' ] .",
    );
    assert_repair(
        named("xmp"),
        "<> ex:p [ a rdf:Bag ; rdf:_2 'a' ; rdf:_10 'b' ] .",
        Obstacle::MemberGap,
        "<> ex:p [ a rdf:Bag ; rdf:_1 'a' ; rdf:_2 'b' ] .",
    );
    assert_repair(named("cim"), "<#a> a ex:T ; ex:p 1 .", Obstacle::Datatype, "<#a> a ex:T ; ex:p '1' .");
    assert_repair(named("cim"), "<#a> a ex:T . <#b> ex:p 'x' .", Obstacle::Untyped, "<#a> a ex:T .");
    assert_repair(named("cim"), "[] a ex:T .", Obstacle::BlankNode, "<#genid> a ex:T .");
    assert_repair(
        named("rss"),
        "[] a <http://purl.org/rss/1.0/item> .",
        Obstacle::BlankNode,
        "<#genid> a <http://purl.org/rss/1.0/item> .",
    );
    let place = "<a> a <http://www.europeana.eu/schemas/edm/Place>";
    assert_repair(named("edm"), &format!("{place} ; ex:p 'x' ."), Obstacle::Unlisted, &format!("{place} ."));
    assert_repair(
        custom("attributes.always = ['ex:p']"),
        "<a> ex:p 1, 2 .",
        Obstacle::NotAnAttribute,
        "<a> ex:p '1' .",
    );
}

#[test]
fn cim_keeps_the_choice_between_id_and_about() {
    let write = |document: Document| {
        let mut xml = Vec::new();
        named("cim").write_document(document, &mut xml).unwrap();
        let xml = String::from_utf8(xml).unwrap();
        ["a", "b"].map(|name| xml.contains(&format!("rdf:ID=\"{name}\"")))
    };
    let mut read = Document::new();
    parser().for_slice(&rdf("<ex:T rdf:ID='a'/><ex:T rdf:about='#b'/>")).read_into(&mut read).unwrap();
    assert_eq!(write(read), [true, false]);
    let mut bare = document("<#a> a ex:T . <#b> a ex:T .");
    assert_eq!(write(bare.clone()), [true, true]);
    bare.mark_defined(crate::graphs::iri("#b").as_ref());
    assert_eq!(write(bare), [false, true]);
}

#[test]
fn each_dialect_is_recognised() {
    for (graph, expected) in [
        ("<a> a ex:T .", "default"),
        ("<a> a owl:Ontology . <b> a rdfs:Class .", "owl"),
        ("<a> a rdfs:Class .", "rdfs"),
        ("<a> a <http://www.w3.org/2004/02/skos/core#Concept> .", "skos"),
        ("<a> a daml:Class .", "daml"),
        (
            "<a> a <http://purl.org/rss/1.0/channel> ; <http://prismstandard.org/namespaces/basic/2.0/issn> '1' .",
            "rss",
        ),
        ("<a> <http://prismstandard.org/namespaces/basic/2.0/issn> '1' .", "prism"),
        ("<a> <http://www.wapforum.org/profiles/UAPROF/ccppschema-20010430#component> <b> .", "ccpp"),
        ("<> <http://ns.adobe.com/tiff/1.0/Make> 'x' .", "xmp"),
        ("<a> a <http://iec.ch/TC57/61970-552/ModelDescription/1#FullModel> .", "cim"),
        ("<a> a <http://www.europeana.eu/schemas/edm/ProvidedCHO> .", "edm"),
    ] {
        assert_eq!(
            unparser()
                .with_auto_profile()
                .write(turtle(graph), std::io::sink())
                .unwrap()
                .recognised_profile(),
            Some(expected)
        );
    }
}

#[test]
fn a_top_level_node_declares_only_the_namespaces_that_it_uses() {
    let on_nodes = custom("layout.namespaces = 'node'\nlayout.width = 999");
    let input = rdf(
        "<ex:T rdf:about='a' xmlns:u='urn:unused:' xmlns:d='urn:deep:'><ex:p><ex:T d:q='1'/></ex:p></ex:T>
         <o:T rdf:about='b' xmlns:o='urn:other:'/>",
    );
    let (formatted, _) = on_nodes.reformat(parser(), input.as_bytes()).unwrap();
    let xml = str::from_utf8(&formatted).unwrap();
    assert_has(xml, r#"xmlns:d="urn:deep:" xmlns:ex="http://example.org/ns#" xmlns:u="urn:unused:">"#);
    assert_has(xml, r#"b" xmlns:o="urn:other:"/>"#);
    assert_eq!(xml.matches("xmlns:").count(), 5, "{xml}");
    assert_eq!(on_nodes.reformat(parser(), &formatted).unwrap().0, formatted);
}

#[test]
fn text_for_people_is_an_element_in_any_namespace() {
    for property in [
        "rdfs:label",
        "rdfs:comment",
        "rdf:value",
        "ex:title",
        "ex:name",
        "ex:givenName",
        "ex:altLabel",
        "ex:synonym",
    ] {
        let graph = format!("ex:north {property} 'North' ; ex:built '1738' .");
        assert_in_order("", &graph, &[r#"ex:built="1738""#, &format!("<{property}>North<")]);
        let attribute = format!(r#"{property}="North""#);
        for toml in [&format!("attributes.always = ['{property}']"), "attributes.never = []"] {
            assert_in_order(toml, &graph, &[&attribute]);
        }
    }
    assert_in_order("extends = 'compact'", "ex:north rdfs:label 'North' .", &[r#"rdfs:label="North""#]);
}

#[test]
fn a_name_or_title_comes_first_in_any_namespace() {
    for property in ["ex:label", "ex:title", "ex:name", "ex:Title", "ex:fn"] {
        let graph = format!("ex:north ex:Age 7 ; ex:drains ex:meadow ; {property} 'North' .");
        assert_in_order("", &graph, &[property, "ex:Age", "ex:drains"]);
    }
}

#[test]
fn an_ending_is_the_loosest_pattern() {
    let order = "properties.order = ['*:*Name', '*', '*:lastName']";
    assert_in_order(
        order,
        "ex:a ex:age 1 ; ex:lastName 2 ; ex:pondName 3 .",
        &["pondName", "age", "lastName"],
    );
}

#[test]
fn no_prefix_is_made_up_for_the_type_of_one_node() {
    let one = "ex:north a <urn:kinds:Mill>, <urn:kinds:Museum> .";
    assert_in_order("", one, &["<rdf:Description", r#"<rdf:type rdf:resource="urn:kinds:Mill"/>"#]);
    assert!(!custom("").to_string(turtle(one)).unwrap().contains("xmlns:kinds"));
    assert_in_order("", "ex:north a <urn:kinds:Mill>, owl:Thing .", &["<owl:Thing"]);
    for more in ["ex:south a <urn:kinds:Pump> .", "ex:south <urn:kinds:sails> 4 ."] {
        assert_in_order("", &format!("{one} {more}"), &["<kinds:Mill "]);
    }
    for toml in [
        "names.prefix-for-one-type = true",
        "prefixes.kinds = 'urn:kinds:'",
        "names.default-namespace = 'urn:kinds:'",
        "require.typed-nodes = true",
        "roots.top-level = ['*:Mill']",
        "nodes.type-rank = ['*:Mill']",
        "rules.typed-node = { on = false, on-for = ['*:Mill'] }",
    ] {
        assert_in_order(toml, one, &["Mill rdf:about"]);
    }
}

/// Takes each `rdf:type` triple away in turn. Every subject has to have another triple.
#[track_caller]
fn assert_no_node_moves_without_a_type(profile: &str, graph: &str) {
    let triples = turtle(&format!("@prefix skos: <http://www.w3.org/2004/02/skos/core#> . {graph}"));
    let roots = |triples: Vec<_>| -> Vec<String> {
        let xml = named(profile).to_string(triples).unwrap();
        xml.split("rdf:about=").skip(1).map(|rest| rest.split('"').nth(1).unwrap().to_owned()).collect()
    };
    let expected = roots(triples.clone());
    for lost in triples.iter().filter(|triple| triple.predicate.as_str().ends_with("#type")) {
        let others = triples.iter().filter(|&triple| triple != lost).cloned().collect();
        assert_eq!(roots(others), expected, "without {lost}");
    }
}

#[test]
fn a_node_of_a_thesaurus_keeps_its_place_without_its_type() {
    assert_no_node_moves_without_a_type(
        "skos",
        "ex:z a skos:ConceptScheme ; skos:prefLabel 'Waters' .
         ex:m a skos:Concept, ex:Term ; skos:prefLabel 'ditch' .
         ex:n a skos:Concept ; rdfs:label 'canal' .
         ex:o a skos:Concept ; skos:broader ex:n ; skos:inScheme ex:z .
         ex:b a skos:Collection ; skos:prefLabel 'Dug' ; skos:member ex:m .
         ex:a a ex:Board ; rdfs:label 'Water board' .",
    );
}

#[test]
fn an_entity_keeps_its_place_without_its_declaration() {
    assert_no_node_moves_without_a_type(
        "owl",
        "ex:z a owl:Ontology ; owl:imports ex:other ; ex:y1 'draft' .
         ex:y1 a owl:AnnotationProperty ; rdfs:label 'state' .
         ex:y2 a owl:AnnotationProperty ; rdfs:subPropertyOf ex:y1 .
         ex:x a rdfs:Datatype ; rdfs:label 'year' .
         ex:w1 a owl:ObjectProperty, owl:TransitiveProperty .
         ex:w2 a owl:ObjectProperty ; rdfs:range ex:u1 .
         ex:v1 a owl:DatatypeProperty ; rdfs:range xsd:integer .
         ex:v2 a owl:DatatypeProperty ; rdfs:range ex:x .
         ex:u1 a owl:Class ; rdfs:label 'Mill' .
         ex:u2 a owl:Class ; rdfs:subClassOf ex:u1 .
         ex:a a owl:NamedIndividual, ex:u1 .
         ex:b a owl:NamedIndividual ; rdfs:label 'South Mill' .
         ex:c a ex:u2 ; rdfs:label 'North Mill' .",
    );
}

#[test]
fn a_term_of_a_vocabulary_keeps_its_place_without_its_type() {
    assert_no_node_moves_without_a_type(
        "rdfs",
        "ex:y a rdfs:Class ; rdfs:label 'Mill' . ex:z a rdfs:Class ; rdfs:subClassOf ex:y .
         ex:a a rdf:Property ; rdfs:domain ex:y . ex:b a rdf:Property ; rdfs:subPropertyOf ex:a .",
    );
}

#[test]
fn a_blank_node_keeps_its_node_element_without_its_type() {
    for graph in ["ex:a ex:p [ owl:onProperty ex:q ] .", "ex:a ex:p [ rdf:_1 ex:b ] ."] {
        assert_in_order("", graph, &["<ex:p>", "<rdf:Description>"]);
        for toml in ["nodes.inferred-types = []", "rules.typed-node = false"] {
            assert_in_order(toml, graph, &[r#"<ex:p rdf:parseType="Resource">"#]);
        }
    }
}

#[test]
fn a_main_node_keeps_its_place_without_its_type() {
    let dcat = "@prefix dcat: <http://www.w3.org/ns/dcat#> .";
    let graph =
        "ex:a ex:p 1 . ex:b dcat:accessURL ex:url . ex:c dcat:distribution ex:d . ex:e dcat:dataset ex:f .";
    assert_in_order("", &format!("{dcat} {graph}"), &["#e\"", "#c\"", "#b\"", "#a\""]);
}

#[test]
fn a_property_of_rdf_can_be_an_attribute_although_that_is_the_default_namespace() {
    let toml = "names.default-namespace = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#'";
    assert_in_order(toml, "ex:a rdf:code 'x' .", &["<Description", "rdf:code=\"x\""]);
}

#[test]
fn a_prefix_that_one_attribute_needs_serves_the_others() {
    let toml = "names.default-namespace = 'http://example.org/ns#'\nattributes.prefer = ['*:q']";
    assert_in_order(toml, "ex:a ex:p 'x' . ex:b ex:q 'y' .", &[":p=\"x\"", ":q=\"y\""]);
}

#[test]
fn a_feed_has_no_attributes_even_without_a_title() {
    let graph = "@prefix rss: <http://purl.org/rss/1.0/> . ex:a a rss:item ; rss:link 'urn:a' .";
    assert_in_order("", graph, &[">urn:a<"]);
}

#[test]
fn a_mistake_in_an_inferred_type_says_what_to_write() {
    for (entry, words) in [
        ("{ type = 'owl:Class' }", "needs both"),
        ("{ type = 'owl:*', from = [] }", "name one"),
        ("{ type = 'owl:Class', from = ['rdf:type owl:Class owl:Thing'] }", "is no clue"),
        ("{ type = 'owl:Class', from = ['^rdsf:range'] }", r#"nearest is "rdf"#),
        ("{ type = 'owl:Class', form = [] }", r#"nearest is "from""#),
    ] {
        let error = Profile::from_toml(&format!("nodes.inferred-types = [{entry}]")).unwrap_err();
        assert_has(&error.to_string(), words);
    }
}

#[test]
fn blank_values_are_sorted_by_their_names_whatever_their_types() {
    let graph = "ex:north ex:part [ a ex:Sail ; ex:code 1 ; ex:name 'c' ], [ ex:code 2 ; ex:name 'b' ],
        [ a ex:Stone ; ex:code 3 ; ex:name 'a' ], [ a ex:Cap ; ex:code 4 ], [ a ex:Axle ], ex:tail .";
    assert_in_order("", graph, &["#tail", ">a<", ">b<", ">c<", "<ex:Cap", "<ex:Axle"]);
    assert_in_order("properties.sort-values-by = ['ex:code']", graph, &[">c<", ">b<", ">a<", "<ex:Cap"]);
    assert_in_order("properties.sort-values-by = []", graph, &["<ex:Axle", "<ex:Cap", ">c<", ">a<", ">b<"]);
}

#[test]
fn an_untyped_blank_value_is_written_like_its_typed_peers() {
    let graph = "ex:north ex:part [ ex:name 'a' ], [ a ex:Sail ; ex:name 'b' ]";
    let resource = [r#"<ex:part rdf:parseType="Resource">"#, ">a<"];
    assert_in_order("", &format!("{graph} ."), &["<rdf:Description>", ">a<", "<ex:Sail>"]);
    assert_in_order("", &format!("{graph}, [ ex:name 'c' ] ."), &resource);
    for toml in ["nodes.like-typed-peers = false", "rules.typed-node = false"] {
        assert_in_order(toml, &format!("{graph} ."), &resource);
    }
}
