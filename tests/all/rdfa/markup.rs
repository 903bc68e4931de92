//! The markup under RDFa: charsets, literals of HTML and XML, and the limits on attributes.

use rdf_unparse::oxrdf::{Term, Triple};
use rdf_unparse::{HostLanguage, Limits, ProblemKind};

use super::{parser, triples, warning_kinds};
use crate::support::{assert_graph, assert_has};

#[test]
fn only_a_real_declaration_sets_the_charset() {
    let padding = format!("<!--{}-->", " ".repeat(100_000));
    let (cyrillic, undeclared) = ("ж", "Ö");
    for (head, expected) in [
        ("<META/Charset = 'KOI8-R'>", cyrillic),
        ("<meta title='a>b' charset=koi8-r charset=utf-8>", cyrillic),
        ("<meta content='charset x; charset=\"koi8-r\"' http-equiv=Content-Type>", cyrillic),
        ("<meta charset=unknown><meta charset=koi8-r>", cyrillic),
        ("<!--><meta charset=koi8-r>", cyrillic),
        ("<?xml version='1.0' encoding='koi8-r'?>", cyrillic),
        ("<title><meta charset=koi8-r></title>", cyrillic),
        ("<script>'<meta charset=utf-8>'</script><meta charset=koi8-r>", cyrillic),
        (&format!("{padding}<meta charset=koi8-r>"), cyrillic),
        (&format!("{padding}<script>'<meta charset=koi8-r>'</script>"), undeclared),
        ("<meta http-equiv=refresh content='1; url=?charset=koi8-r'>", undeclared),
        ("<meta content='text/html; charset=koi8-r'>", undeclared),
        ("<meta data-charset=koi8-r><metadata charset=koi8-r>", undeclared),
        ("<link title='<meta charset=koi8-r>'><!-- > <meta charset=koi8-r> -->", undeclared),
        ("<meta charset=x-user-defined>", undeclared),
    ] {
        let page = [head.as_bytes(), b"<p property=rdfs:label>\xD6"].concat();
        let parser = parser().with_host_language(HostLanguage::Html);
        assert_graph(&triples(parser, page), &format!("<> rdfs:label '{expected}' ."));
    }
    for head in ["\u{FEFF}<meta charset=koi8-r>", "<meta charset=utf-16>"] {
        assert_graph(&triples(parser(), format!("{head}<p property=rdfs:label>ж")), "<> rdfs:label 'ж' .");
    }
}

#[test]
fn a_zero_width_no_break_space_is_kept_wherever_it_stands() {
    let text = "\u{FEFF}".repeat(5000);
    assert_graph(
        &triples(parser(), format!("<p property=rdfs:label>{text}")),
        &format!("<> rdfs:label '{text}' ."),
    );
}

/// The text of a page's one literal.
fn literal(page: &str) -> String {
    match &triples(parser(), page)[..] {
        [Triple { object: Term::Literal(literal), .. }] => literal.value().to_owned(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_html_literal_is_the_elements_inner_html() {
    let inner = |name: &str, content: &str| {
        literal(&format!("<!DOCTYPE html><{name} property=rdf:value datatype=rdf:HTML>{content}</{name}>"))
    };
    for unchanged in [
        "<template>a<template><b>b</b></template>c</template>d",
        "<xmp><&</xmp><iframe><&</iframe><noembed><&</noembed><noframes><&</noframes><style><&</style>",
        "<textarea>&lt;</textarea><noscript>&lt;</noscript><!--a--b-->",
        "<param><keygen><basefont><bgsound><wbr>",
        "<svg><style>&lt;</style><link></link><use xlink:href=\"#a\"></use></svg>",
        "<b title=\"&quot;&amp;&nbsp;&lt;&gt;'\n\t\">\"&amp;&nbsp;&lt;&gt;</b>",
    ] {
        assert_eq!(inner("div", unchanged), unchanged);
    }
    assert_eq!(inner("template", "<i>a</i>"), "<i>a</i>");
    assert_eq!(inner("script", "a<b"), "a<b");
}

/// The expanded names in a page's XML literal, as an independent reader finds them.
fn names_in_literal(page: &str) -> String {
    let text = format!("<root>{}</root>", literal(page));
    let document = roxmltree::Document::parse(&text).unwrap_or_else(|error| panic!("{error} in {text}"));
    let mut names = Vec::new();
    for element in document.root_element().descendants().skip(1).filter(roxmltree::Node::is_element) {
        let name = element.tag_name();
        names.push(format!("{{{}}}{}", name.namespace().unwrap_or(""), name.name()));
        names.extend(
            element.attributes().map(|own| format!("@{}{}", own.namespace().unwrap_or(""), own.name())),
        );
    }
    names.join(" ").replace("http://www.w3.org/", "")
}

#[test]
fn an_xml_literal_keeps_its_namespaces_and_instructions() {
    let page = |attributes: &str, content: &str| {
        format!(
            "<?xml version='1.0'?><r xmlns:q='urn:xml:'><p {attributes} property='rdf:value' datatype='rdf:XMLLiteral'>{content}</p></r>"
        )
    };
    for (attributes, content, names) in [
        ("prefix='q: urn:curie:'", "<q:a q:b=''/>", "{urn:xml:}a @urn:xml:b"),
        (
            "xmlns:Q='urn:upper:' xmlns:_='urn:low:'",
            "<Q:a q:b='' _:c=''/>",
            "{urn:upper:}a @urn:xml:b @urn:low:c",
        ),
        ("xmlns='urn:d:'", "<q:a><b/><c xmlns=''/></q:a>", "{urn:xml:}a {urn:d:}b {}c"),
        ("prefix='xml: urn:a xmlns: urn:b'", "<q:a xmlns:q='urn:own:'/><q:b/>", "{urn:own:}a {urn:xml:}b"),
    ] {
        assert_eq!(names_in_literal(&page(attributes, content)), names);
    }
    assert_eq!(literal(&page("", "<?a b?>c<!--d--><?e?>")), "<?a b?>c<!--d--><?e?>");
}

#[test]
fn an_xml_literal_from_html_is_well_formed() {
    let page = |content: &str| {
        format!("<!DOCTYPE html><div property=rdf:value datatype=rdf:XMLLiteral>{content}</div>")
    };
    for (content, names, is_changed) in [
        ("<svg><use xlink:href=a /></svg>", "{2000/svg}svg {2000/svg}use @1999/xlinkhref", false),
        ("<svg xmlns:xlink=urn:x xlink:href=a></svg>", "{2000/svg}svg @1999/xlinkhref", false),
        ("<b xmlns=urn:x xmlns:a='' xmlns:xml=urn:x></b>", "{1999/xhtml}b", false),
        ("<template><b></b></template>", "{1999/xhtml}template {1999/xhtml}b", false),
        ("<a:b xmlns:a=urn:a:><i></i></a:b>", "{urn:a:}b {1999/xhtml}i", false),
        ("<a:b @c 1></a:b>", "{1999/xhtml}aU00003Ab @U000040c @U000031", true),
        ("<b xmlns:a=urn: xmlns:b=urn: a:c b:c></b>", "{1999/xhtml}b @urn:c @bU00003Ac", true),
        ("<!--a---b--->", "", true),
        ("<b title='\u{1}'>\u{C}\u{FFFF}</b>", "{1999/xhtml}b @title", true),
    ] {
        assert_eq!(names_in_literal(&page(content)), names);
        assert_eq!(warning_kinds(parser(), &page(content)) == [ProblemKind::IllegalCharacter], is_changed);
    }
}

fn numbered_attributes(count: usize) -> String {
    (0..count).map(|number| format!(" a{number}")).collect()
}

#[test]
fn the_attributes_of_an_html_tag_are_limited() {
    let (most, too_many) = (numbered_attributes(1999), numbered_attributes(2001));
    let statement = "<p property=rdfs:label>";
    assert_eq!(triples(parser(), format!("<p{most} property=rdfs:label>")).len(), 1);
    for markup in [
        format!("<b{too_many}>"),
        format!("</b{too_many}>"),
        format!("</><b{too_many}>"),
        format!("&amp<b title='><i>' <{too_many}>"),
        format!("<script></script{too_many}>"),
    ] {
        let page = format!("{statement}\n{markup}");
        let error = parser().for_slice(&page).next().unwrap().unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().line()), (ProblemKind::Limit, 2));
        assert_has(error.message(), "attributes");
        assert_eq!(triples(parser().with_limits(Limits::none()), page).len(), 1);
    }
    for no_tag in [
        format!("<!-- <b{too_many}> -->"),
        format!("<script>a<b{too_many}</script>"),
        format!("<i title='<b{too_many}'>"),
        format!("<svg><![CDATA[<b{too_many}]]></svg>"),
    ] {
        assert_eq!(triples(parser(), format!("{statement}{no_tag}")).len(), 1);
    }
}

#[test]
fn repeated_body_tags_add_only_new_attributes() {
    let tags: String = (0..100).map(|number| format!("<body a{number}>")).collect();
    let page =
        format!("<body content=first>{tags}<body content=last property=rdfs:label><body property=rdf:value>");
    assert_graph(&triples(parser(), page), "<> rdfs:label 'first' .");
}

#[test]
fn copies_of_a_formatting_elements_attributes_are_limited() {
    let page = format!("<p><b{}>{}", numbered_attributes(1000), "<p>x".repeat(1000));
    assert_eq!(parser().for_slice(&page).next().unwrap().unwrap_err().kind(), ProblemKind::Limit);
}
