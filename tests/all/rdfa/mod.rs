//! The RDFa reader: each row of each table, the host languages, and bad pages.

mod markup;

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{HostLanguage, ProblemKind, RdfaParser};

#[cfg(feature = "cli")]
use crate::command::Folder;
use crate::support::{BASE, assert_graph, assert_has, read};

const XHTML2: &str = "http://www.w3.org/2002/06/xhtml2";

fn parser() -> RdfaParser {
    RdfaParser::new().with_base_iri(BASE).unwrap()
}

fn triples(parser: RdfaParser, page: impl AsRef<[u8]>) -> Vec<Triple> {
    parser.for_slice(&page).map(Result::unwrap).collect()
}

const PREFIX: &str = "prefix='ex: http://example.org/ns#'";

/// For each row of `core-1.1.tables`: an element inside `<div about="#p">`, and its triples.
const ROWS: [(&str, &str, &str); 35] = [
    ("mode-linking", "<i rel='ex:r' property='ex:p' resource='#o'>t</i>", "<#p> ex:r <#o> ; ex:p 't' ."),
    ("mode-valuing", "<i property='ex:p' resource='#o'></i>", "<#p> ex:p <#o> ."),
    ("mode-chaining", "<i property='ex:p' content='c' resource='#o'></i>", "<#o> ex:p 'c' ."),
    ("subject-about", "<i about='#s' resource='#o' property='ex:p' content='c'></i>", "<#s> ex:p 'c' ."),
    ("subject-resource", "<a resource='#s' href='h' property='ex:p' content='c'></a>", "<#s> ex:p 'c' ."),
    ("subject-href", "<a href='h' src='s' property='ex:p' content='c'></a>", "<h> ex:p 'c' ."),
    ("subject-src", "<img src='s' property='ex:p' content='c'>", "<s> ex:p 'c' ."),
    ("subject-root", "<html property='ex:p' content='c'>", "<> ex:p 'c' ."),
    ("subject-frame", "<body typeof='ex:T'>", "<> a ex:T ."),
    ("subject-typed", "<i typeof='ex:T'></i>", "[] a ex:T ."),
    ("subject-skipped", "<i rel='ex:r'><b lang='en'><i about='#o'></i></b></i>", "<#p> ex:r <#o> ."),
    ("subject-inherited", "<i property='ex:p' content='c'></i>", "<#p> ex:p 'c' ."),
    ("object-resource", "<a rel='ex:r' resource='#o' href='h'></a>", "<#p> ex:r <#o> ."),
    ("object-href", "<a rev='ex:r' href='h' src='s'></a>", "<h> ex:r <#p> ."),
    ("object-src", "<img rel='ex:r' src='s'>", "<#p> ex:r <s> ."),
    ("object-typed", "<i rel='ex:r' typeof='ex:T'></i>", "<#p> ex:r [ a ex:T ] ."),
    (
        "value-node-resource",
        "<i property='ex:p' typeof='ex:T' resource='#o'></i>",
        "<#p> ex:p <#o> . <#o> a ex:T .",
    ),
    ("value-node-href", "<a property='ex:p' typeof='ex:T' href='h'></a>", "<#p> ex:p <h> . <h> a ex:T ."),
    ("value-node-src", "<img property='ex:p' typeof='ex:T' src='s'>", "<#p> ex:p <s> . <s> a ex:T ."),
    (
        "value-node-blank",
        "<i property='ex:p' typeof='ex:T'><b property='ex:q'>t</b></i>",
        "<#p> ex:p [ a ex:T ; ex:q 't' ] .",
    ),
    ("type-named", "<i about='#s' typeof='ex:T' rel='ex:r' resource='#o'></i>", "<#s> a ex:T ; ex:r <#o> ."),
    ("type-chained", "<i resource='#s' typeof='ex:T'></i>", "<#s> a ex:T ."),
    ("type-object", "<i rel='ex:r' resource='#o' typeof='ex:T'></i>", "<#p> ex:r <#o> . <#o> a ex:T ."),
    (
        "value-xml",
        "<i property='ex:p' datatype='rdf:XMLLiteral'>&amp;<br></i>",
        "<#p> ex:p '&amp;<br xmlns=\"http://www.w3.org/1999/xhtml\" xmlns:ex=\"http://example.org/ns#\"></br>'^^rdf:XMLLiteral .",
    ),
    ("value-html", "<i property='ex:p' datatype='rdf:HTML'>a<br></i>", "<#p> ex:p 'a<br>'^^rdf:HTML ."),
    (
        "value-content",
        "<time property='ex:p' content='c' datetime='2020' lang='en'>t</time>",
        "<#p> ex:p 'c'@en .",
    ),
    (
        "value-typed-time",
        "<time property='ex:p' datatype='ex:d' datetime='2020'>t</time>",
        "<#p> ex:p '2020'^^ex:d .",
    ),
    ("value-typed-text", "<time property='ex:p' datatype=''>20<b>20</b></time>", "<#p> ex:p '2020' ."),
    (
        "value-datetime",
        "<time property='ex:p' datetime='2020-01-02T03:04:05Z'>t</time>",
        "<#p> ex:p '2020-01-02T03:04:05Z'^^xsd:dateTime .",
    ),
    ("value-resource", "<a property='ex:p' resource='[_:o]' href='h'></a>", "<#p> ex:p [] ."),
    ("value-href", "<a property='ex:p' resource='[]' href='h' src='s'></a>", "<#p> ex:p <h> ."),
    ("value-src", "<img property='ex:p' src='s'>", "<#p> ex:p <s> ."),
    ("value-typed-node", "<i property='ex:p' typeof=''>t</i>", "<#p> ex:p [] ."),
    ("value-time", "<time property='ex:p'>PT1.5S</time>", "<#p> ex:p 'PT1.5S'^^xsd:duration ."),
    ("value-text", "<i property='ex:p'>a<b>b</b></i>", "<#p> ex:p 'ab' ."),
];

fn row_names(file: &str) -> Vec<String> {
    read(file)
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| Some(line.split_once('|')?.0.trim().to_owned()))
        .collect()
}

#[test]
fn each_row_of_the_core_tables_has_its_effect() {
    assert_eq!(row_names("grammar/rdfa/core-1.1.tables"), ROWS.map(|(name, ..)| name));
    for (_, element, expected) in ROWS {
        assert_graph(&triples(parser(), format!("<html {PREFIX}><div about='#p'>{element}</div>")), expected);
    }
}

#[test]
fn each_row_of_the_2004_draft_has_its_effect() {
    let mut page = parser().draft_2004().for_slice(&read("tests/pages/draft-2004.xhtml"));
    let (mut all, mut cited) = (Vec::new(), Vec::new());
    while let Some(triple) = page.next() {
        all.push(triple.unwrap());
        cited.extend(page.provenance().rules().map(|(name, _)| name));
    }
    assert_graph(
        &all,
        "<#a> ex:content 'c'@en . _:n ex:text 'tu'^^ex:type . <#i> ex:rel <other> . <other> ex:rev _:n . <#child> ex:each _:n .
         [] ex:each _:n . <#b> ex:p 'of about' . <#c> ex:p 'of id' . [] ex:p 'one', 'two' .",
    );
    for row in row_names("grammar/rdfa/draft-2004.tables") {
        assert!(cited.contains(&row.as_str()), "{row}");
    }
}

/// The subject of its paragraph is `<#a>` by the rules of 2004, and the page itself by RDFa 1.1.
fn page_in(namespace: &str) -> String {
    format!(
        "<html xmlns='{namespace}' xmlns:ex='http://example.org/ns#'><p id='a' rel='ex:p' href='b'></p></html>"
    )
}

#[test]
fn a_root_in_xhtml_2_selects_the_rules_of_2004() {
    let (by_2004, by_1_1) = ("<#a> ex:p <b> .", "<> ex:p <b> .");
    for namespace in [XHTML2.to_owned(), format!("{XHTML2}/")] {
        let page = format!("<!-- <old> -->{}", page_in(&namespace));
        assert_graph(&triples(parser(), &page), by_2004);
        for host in [HostLanguage::Html, HostLanguage::Xhtml, HostLanguage::Xml] {
            assert_graph(&triples(parser().with_host_language(host), &page), by_2004);
        }
    }
    assert_graph(&triples(parser(), page_in("http://www.w3.org/1999/xhtml")), by_1_1);
    assert_graph(&triples(parser(), format!("<outer xmlns='urn:x'>{}</outer>", page_in(XHTML2))), by_1_1);
    let tag_soup = page_in(XHTML2).replace("</p>", "<br>");
    assert_graph(&triples(parser(), tag_soup), by_1_1);
}

#[test]
#[cfg(feature = "cli")]
fn the_command_knows_xhtml_2_under_any_name() {
    for name in ["page.xhtml", "page.html", "page.xml", "page"] {
        let output = Folder::with(&[(name, page_in(XHTML2))]).run(&format!("{name} --to ntriples")).out;
        assert_has(&output, "#a> <http://example.org/ns#p> <");
    }
}

#[test]
fn the_combined_rules_of_2004_are_printed() {
    let text = RdfaParser::draft_2004_rules();
    let listing = roxmltree::Document::parse(&text).unwrap();
    let rules = listing.descendants().filter(|node| node.has_tag_name("match"));
    // Seven subjects, each with two literal objects, and with three resources in both directions.
    assert_eq!(rules.count(), 7 * (2 + 3 + 3));
    // A reversed predicate swaps the ends, so the children are the subjects here.
    let reversed = r#"
  <match select="xhtml2:*[not(@about)][not(@id)][not(@nodeID)][../@nodeID][@rev][not(@href)]">
    <subject x:para="4.4.3" rdf:about="resolve-uri(@about)" x:foreach="*[@about]"/>
    <predicate x:para="4.3.3" name="@rev"/>
    <object x:para="4.2.4.1" rdf:nodeID="concat('u.',../@nodeID)"/>
  </match>"#;
    assert_has(&text, reversed);
    #[cfg(feature = "cli")]
    assert_eq!(Folder::with::<&str>(&[]).run("rdfa-2004-rules").out, text);
}

#[test]
fn vocabularies_lists_and_copying_work_together() {
    let page = "<base href='http://example.com/'><body vocab='http://example.org/ns#' resource='a' lang=en>
        <p property=list inlist>1<p><a rel=list inlist href=b></a><i rel=none inlist></i><a rel='license dc:source' href=c></a>
        <link property=rdfa:copy resource=#p><p resource=#p typeof=rdfa:Pattern><link property=rdfa:copy resource=#p><i property=copied>x</i>";
    assert_graph(
        &triples(parser(), page),
        "@base <http://example.com/> . <> <http://www.w3.org/ns/rdfa#usesVocabulary> ex: .
         <a> ex:list ( '1'@en <b> ) ; ex:none () ; ex:license <c> ; <http://purl.org/dc/terms/source> <c> ; ex:copied 'x'@en .",
    );
}

#[test]
fn a_triple_knows_its_line_and_rules() {
    let mut page = parser().for_slice(&read("tests/pages/every-row.html"));
    page.by_ref()
        .find(|triple| triple.as_ref().unwrap().predicate.as_str().ends_with("title"))
        .unwrap()
        .unwrap();
    assert_eq!(page.provenance().line(), 3);
    assert_eq!(
        page.provenance().rules().collect::<Vec<_>>(),
        [("subject-inherited", "5, 6"), ("property", "11"), ("value-text", "11")]
    );
}

#[test]
fn charsets_and_broken_markup_are_read_as_in_a_browser() {
    let page = format!(
        "<meta http-equiv=content-type content='text/html; charset=koi8-r'><table {PREFIX}><tr><td property=ex:p>ж<b>&nbsp;<td>x"
    );
    assert_graph(&triples(parser(), encoding_rs::KOI8_R.encode(&page).0), r"<> ex:p 'ж\u00A0' .");
    assert_graph(
        &triples(parser(), b"<p property=rdfs:label>\x80<template><i property=rdfs:label>no</i></template>"),
        "<> rdfs:label '€' .",
    );
}

#[test]
fn xhtml_has_its_terms_and_entities() {
    let page = "<?xml version='1.0'?><!DOCTYPE html PUBLIC '-//W3C//DTD XHTML+RDFa 1.1//EN' 'never.dtd'>
        <html xmlns='http://www.w3.org/1999/xhtml'><link rel='NEXT' href='b'/><p property='rdfs:label'>&eacute;</p></html>";
    assert_graph(
        &triples(parser(), page),
        "<> <http://www.w3.org/1999/xhtml/vocab#next> <b> ; rdfs:label 'é' .",
    );
    let broken =
        parser().with_host_language(HostLanguage::Xhtml).for_slice("<html><br></html>").next().unwrap();
    assert_eq!(broken.unwrap_err().kind(), ProblemKind::NotWellFormed);
}

#[test]
fn a_drawings_rdfxml_is_read_along_with_its_rdfa() {
    assert_graph(
        &triples(parser(), read("tests/pages/drawing.svg")),
        "<> ex:maker [] . [] ex:title 'A mill'@en .",
    );
}

#[test]
fn what_is_not_understood_gets_a_warning() {
    for (page, kind, line, words) in [
        ("<p>\n<b property='fb:id'>", ProblemKind::UnknownPrefix, Some(2), "fb:id"),
        ("<link rel=stylesheet href=a>\n\n<b property=name>", ProblemKind::UnknownTerm, Some(3), "name"),
        ("<script type='application/ld+json'>{}</script>", ProblemKind::NoRdfa, None, "JSON-LD"),
        ("<p itemscope>", ProblemKind::NoRdfa, None, "microdata"),
    ] {
        let page = parser().for_slice(page);
        let warning = &page.warnings()[0];
        assert_eq!((warning.kind(), warning.location().map(|location| location.line())), (kind, line));
        assert_has(warning.message(), words);
    }
}

#[test]
fn depth_repetition_and_copying_are_limited() {
    let pattern =
        format!("<p resource=#p typeof=rdfa:Pattern>{}</p>", "<i property=rdfs:label>x</i>".repeat(1000));
    for page in [
        "<div>".repeat(100_000),
        "<div property=rdfs:label>".repeat(1000) + &"x".repeat(100_000),
        pattern + &"<link typeof='' content='' property=a:b><i typeof=''><link property=rdfa:copy resource=#p></i>".repeat(1000),
    ] {
        assert_eq!(parser().for_slice(&page).next().unwrap().unwrap_err().kind(), ProblemKind::Limit);
    }
}

fn warning_kinds(parser: RdfaParser, page: &str) -> Vec<ProblemKind> {
    parser.for_slice(page).warnings().iter().map(|warning| warning.kind()).collect()
}

#[test]
fn strict_reading_refuses_what_is_otherwise_tolerated() {
    let drawing = |attributes: &str| {
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>
             <r:RDF><r:Description r:value='v' {attributes}/></r:RDF></svg>"
        )
    };
    assert_eq!(triples(parser().strict(), drawing("r:ID='a'")).len(), 1);
    for (page, kind) in [
        ("<p about='a b' property=rdfs:label>", ProblemKind::InvalidIri),
        ("<p datatype='xsd:a|b' property=rdfs:label>", ProblemKind::InvalidIri),
        ("<p lang=en_GB property=rdfs:label>", ProblemKind::InvalidLanguage),
        (" <?xml version='1.0'?><svg property='rdfs:label'/>", ProblemKind::MisplacedDeclaration),
        (&drawing("r:ID='1'"), ProblemKind::InvalidId),
    ] {
        assert_eq!(warning_kinds(parser(), page), [kind]);
        assert_eq!(warning_kinds(parser().strict().lossy(), page), [kind]);
        assert_eq!(parser().strict().for_slice(page).next().unwrap().unwrap_err().kind(), kind);
    }
}

#[test]
fn strict_reading_reports_each_fault_on_its_line() {
    let page: String = (0..300).map(|n| format!("<a property=rdfs:seeAlso href='a {n}'></a>\n")).collect();
    let errors = parser().strict().for_slice(&page).map(Result::unwrap_err);
    assert!(errors.map(|error| error.location().unwrap().line()).eq(1..=300));
}

#[test]
fn a_page_that_declares_rdfa_1_0_gets_a_warning() {
    let doctype = "<!-- old -->\n<!doctype html PUBLIC '-//W3C//DTD XHTML+RDFa 1.0//EN' 'never.dtd'>\n";
    for (start, line) in [
        (format!("{doctype}<html>"), Some(2)),
        ("<html version='XHTML+RDFa 1.0'>".to_owned(), Some(1)),
        (format!("{doctype}<html version='XHTML+RDFa 1.1'>"), None),
        ("<html version='1.0'><!-- <!DOCTYPE RDFa 1.0> -->".to_owned(), None),
    ] {
        let page = parser().for_slice(&format!("{start}<p property=rdfs:label>"));
        assert_eq!(page.warnings().first().map(|warning| warning.location().unwrap().line()), line);
        for warning in page.warnings() {
            assert_eq!(warning.kind(), ProblemKind::OlderRdfa);
            assert_has(warning.message(), "1.0");
        }
    }
}

#[test]
fn json_ld_in_a_page_gets_a_warning_with_or_without_rdfa() {
    let script = "<script type='Application/LD+JSON; charset=utf-8'>{}</script>";
    assert_eq!(warning_kinds(parser(), script), [ProblemKind::NoRdfa, ProblemKind::UnreadJsonLd]);
    let page = parser().for_slice(&format!("<p property=rdfs:label></p>{script}{script}"));
    let [warning] = page.warnings() else { panic!("{:?}", page.warnings()) };
    assert_eq!((warning.kind(), warning.count()), (ProblemKind::UnreadJsonLd, 2));
    assert_has(warning.message(), "JSON-LD");
}

#[test]
fn list_members_join_the_list_of_their_own_subject() {
    let items = "<i property=ex:l inlist>1</i><b><a rel=ex:l inlist href=two></a></b>";
    for (attributes, expected) in [
        ("rel=ex:k resource=#o", "ex:l ('a' 'z') ; ex:k <#o> . <#o> ex:l ('1' <two>) ."),
        ("rev=ex:k resource=#o", "ex:l ('a' 'z') . <#o> ex:k <#s> ; ex:l ('1' <two>) ."),
        ("rel=ex:k", "ex:l ('a' 'z') ; ex:k [ ex:l ('1' <two>) ] ."),
        ("property=ex:k typeof", "ex:l ('a' 'z') ; ex:k [ ex:l ('1' <two>) ] ."),
        ("property=ex:l inlist typeof", "ex:l ('a' [ ex:l ('1' <two>) ] 'z') ."),
        ("rel=ex:k resource=#s", "ex:l ('a' '1' <two> 'z') ; ex:k <#s> ."),
        ("about=#s", "ex:l ('a' '1' <two> 'z') ."),
        ("about=#o", "ex:l ('a' 'z') . <#o> ex:l ('1' <two>) ."),
    ] {
        let page = format!(
            "<div {PREFIX} about=#s><p property=ex:l inlist>a<div {attributes}>{items}</div><p property=ex:l inlist>z"
        );
        assert_graph(&triples(parser(), page), &format!("<#s> {expected}"));
    }
}

#[test]
fn html_entities_work_in_and_beside_embedded_rdfxml() {
    let page = "<?xml version='1.0'?><!DOCTYPE html SYSTEM 'never.dtd'><html xmlns='http://www.w3.org/1999/xhtml'>
        <r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><r:Description r:about='a' r:value='&eacute;'/></r:RDF>
        <p property='rdfs:label'>&copy;</p></html>";
    assert_graph(&triples(parser().strict(), page), "<a> rdf:value 'é' . <> rdfs:label '©' .");
}

#[test]
fn a_time_is_typed_only_if_it_is_a_lexical_form() {
    for (datatype, forms) in [
        ("^^xsd:date", "2024-02-29 2000-02-29 -0044-03-15 12024-12-31+14:00"),
        ("^^xsd:time", "23:59:59.5 24:00:00 00:00:00Z 12:00:00-05:00"),
        ("^^xsd:dateTime", "2024-01-31T24:00:00.0 2024-01-31T01:02:03-13:59"),
        ("^^xsd:gYearMonth", "2024-12 2024-01Z"),
        ("^^xsd:gYear", "0001 2024-05:00"),
        ("^^xsd:duration", "P1Y2M3DT4H5M6.7S -P1M PT1M"),
        ("", "2023-02-29 1900-02-29 2024-04-31 2024-00 2024-13 02024 202 +2024 2024-1-01 2024-01-01+14:01"),
        ("", "24:00:01 24:00:00.1 12:60:00 12:00:60 12:00 12:00:00. -12:00:00 +1:00:00 2024-01T12:00:00"),
        ("", "P PT P1YT P1M1Y P1.5D PT.S PT1.2.3S P1W P1H"),
    ] {
        for form in forms.split(' ') {
            let page = format!("<time property=rdf:value>{form}</time>");
            assert_graph(&triples(parser(), page), &format!("<> rdf:value '{form}'{datatype} ."));
        }
    }
}

#[test]
#[cfg_attr(not(feature = "rdf-12"), ignore)]
fn embedded_rdf_may_be_of_version_1_2() {
    let node = "<ex:T rdf:about='#a' rdf:version='1.2'><ex:p rdf:annotation='#r' rdf:nodeID='x'/><ex:q rdf:nodeID='x'/></ex:T>";
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg'><metadata>{}</metadata></svg>",
        crate::support::rdf(node)
    );
    let parser =
        RdfaParser::new().with_host_language(HostLanguage::Xml).with_base_iri(crate::support::BASE).unwrap();
    let triples: Vec<_> = parser.for_reader(svg.as_bytes()).collect::<Result<_, _>>().unwrap();
    crate::support::assert_graph(&triples, "<#a> a ex:T; ex:p _:x ~ <#r>; ex:q _:x .");
}
