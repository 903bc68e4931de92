//! Formatting in place: what is kept, and when a file is left alone.

use proptest::prelude::*;
use rdf_unparse::{FormatError, Parser, Redundancy, Structure, Syntax, Unparser};

use crate::grammar::readable_documents;
use crate::strategies::{choices, for_all};
use crate::support::{assert_has, rdf};

fn format(bytes: impl AsRef<[u8]>) -> Result<Vec<u8>, FormatError> {
    let unparser = Unparser::new().with_auto_profile();
    let once = unparser.reformat(Parser::new(), bytes.as_ref())?.0;
    assert_eq!(
        String::from_utf8_lossy(&once),
        String::from_utf8_lossy(&unparser.reformat(Parser::new(), &once)?.0)
    );
    Ok(once)
}

fn text(xml: &str) -> String {
    String::from_utf8(format(xml).unwrap()).unwrap()
}

#[test]
fn line_ends_and_the_byte_order_mark_are_kept() {
    let formatted =
        text(&format!("\u{FEFF}{}", rdf("<ex:T><ex:p>a\nb&#13;</ex:p></ex:T>").replace('\n', "\r\n")));
    assert!(formatted.starts_with('\u{FEFF}') && !formatted.replace("\r\n", "").contains(['\r', '\n']));
    assert_has(&formatted, "a\r\nb&#xD;");
}

#[test]
fn the_encoding_is_kept() {
    let xml = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{}", rdf("<ex:T ex:p='é&#x20AC;'/>"));
    let bytes = format(encoding_rs::WINDOWS_1252.encode(&xml).0).unwrap();
    assert_has(&encoding_rs::WINDOWS_1252.decode(&bytes).0, "ex:p=\"é&#8364;\"");
    let wide = format(
        format!("\u{FEFF}{}", rdf("<ex:T ex:p='語'/>"))
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>(),
    )
    .unwrap();
    assert_has(&encoding_rs::UTF_16BE.decode(&wide).0, "  <ex:T ex:p=\"語\"/>");
}

/// A document in an encoding that extends ASCII, with these bytes in a node element.
fn encoded(label: &str, content: &[u8]) -> Vec<u8> {
    let xml = format!("<?xml version='1.0' encoding='{label}'?>{}", rdf("<ex:T>@</ex:T>"));
    let (before, after) = xml.split_once('@').unwrap();
    [before.as_bytes(), content, after.as_bytes()].concat()
}

#[track_caller]
fn assert_has_bytes(bytes: &[u8], part: &[u8]) {
    assert_has(&bytes.escape_ascii().to_string(), &part.escape_ascii().to_string());
}

#[test]
fn only_what_every_reader_of_the_encoding_agrees_on_is_written_as_bytes() {
    let cases: [(&str, &str, &[u8]); 13] = [
        ("Shift_JIS", "あ①〜～~", b"\x82\xA0&#9312;\x81\x60&#65374;&#126;"),
        ("windows-31j", "①〜～~", b"\x87\x40&#12316;\x81\x60~"),
        ("EUC-JP", "−－¥ｱ", b"\xA1\xDD&#65293;&#165;\x8E\xB1"),
        ("ISO-2022-JP", "〜①ｱ", b"\x1B$B!A\x1B(B&#9312;&#65393;"),
        ("GB2312", "中镕·€", b"\xD6\xD0&#38229;&#183;&#8364;"),
        ("GBK", "镕·\u{E000}", b"\xE9\x46\xA1\xA4&#57344;"),
        ("EUC-KR", "가똠", b"\xB0\xA1&#46624;"),
        ("windows-949", "똠", b"\x8C\x63"),
        ("Big5", "中€碁", b"\xA4\xA4&#8364;&#30849;"),
        ("ISO-8859-9", "ğ€", b"\xF0&#8364;"),
        ("TIS-620", "ก…", b"\xA1&#8230;"),
        ("KOI8-U", "єў", b"\xA4&#1118;"),
        ("windows-1258", "a\u{301}\u{81}", b"a&#769;&#129;"),
    ];
    for (label, value, expected) in cases {
        let references: String = value.chars().map(|c| format!("&#x{:X};", u32::from(c))).collect();
        let formatted = format(encoded(label, format!("<ex:p>{references}</ex:p>").as_bytes())).unwrap();
        assert_has_bytes(&formatted, &[b"\"", expected, b"\""].concat());
    }
}

#[test]
fn a_character_that_cannot_be_a_reference_stays_or_is_refused() {
    let kept = b"<!--> \x87\x40 ~ -->";
    let formatted = format(encoded("Shift_JIS", &[kept, &b"<ex:p>\x87\x40</ex:p>"[..]].concat())).unwrap();
    assert_has_bytes(&formatted, kept);
    assert_has_bytes(&formatted, b">&#9312;<");

    let typed = "<ex:p><rdf:Description rdf:type='http://example.org/ns#&#x9555;'/></ex:p>";
    assert_has(&format(encoded("GB2312", typed.as_bytes())).unwrap_err().to_string(), "U+9555");
}

#[test]
fn the_line_ends_and_controls_of_xml_1_1_stay_references() {
    let document = |version: &str, value: &str| {
        format!("<?xml version='{version}'?>{}", rdf(&format!("<ex:T><ex:p>{value}</ex:p></ex:T>")))
    };
    assert_has(&text(&document("1.1", "&#133;&#x2028;&#127;\u{80}é")), "\"&#x85;&#x2028;&#x7F;&#x80;é\"");
    assert_has(&text(&document("1.0", "&#133;")), "\"\u{85}\"");
    assert_has(&format(document("1.1", "\u{85}")).unwrap_err().to_string(), "line end");
}

#[test]
fn the_bytes_around_the_rdf_are_kept() {
    let cases: [(&str, &[u8]); 4] = [
        ("UTF-8", b"a\r\nb\nc\r"),
        ("windows-31j", b"\xED\x40\x87\x90"),
        ("EUC-JP", b"\x8F\xB0\xA1"),
        ("ISO-2022-JP", b"\x1B$@<>\x1B(J"),
    ];
    for (label, outside) in cases {
        let before = [format!("<?xml version='1.0' encoding='{label}'?><a>").as_bytes(), outside].concat();
        let after = [outside, b"</a>"].concat();
        let formatted = format([&before, rdf("<ex:T/>").as_bytes(), &after].concat()).unwrap();
        assert!(formatted.starts_with(&before) && formatted.ends_with(&after), "{label}");
        assert_has_bytes(&formatted, b"  <ex:T/>");
    }
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let before = "\u{FEFF}<!--\u{3C00}\u{4E3C}\u{4E1B}-->";
    let formatted = format(wide(&format!("{before}{}", rdf("")))).unwrap();
    assert!(formatted.starts_with(&wide(&format!("{before}<rdf:RDF\n"))));
}

#[test]
fn the_bytes_after_an_xmp_packet_are_kept() {
    let end = b"\n<?xpacket end='w'?>\0\r\xFF\xD9<>";
    assert!(format([rdf("<ex:T/>").as_bytes(), end].concat()).unwrap().ends_with(end));
}

#[test]
fn the_rest_of_a_drawing_is_kept_and_what_it_hands_down_is_respected() {
    let (before, after) = (
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:dc='urn:dc:' xml:lang='en'  a = 'b'>\n\t",
        "<g/> </svg>",
    );
    let formatted = text(&format!(
        "{before}{}{after}",
        rdf("<ex:T><dc:a>en</dc:a><dc:b xml:lang=''>plain</dc:b></ex:T>")
    ));
    assert!(
        formatted.starts_with(before)
            && formatted.ends_with(&format!("\t</rdf:RDF>{after}"))
            && formatted.matches("xmlns:dc").count() == 1
    );
    assert_has(&formatted, "<dc:b xml:lang=\"\">plain");
}

#[test]
fn attributes_and_bases_of_the_outer_element_are_kept() {
    for attribute in
        ["xml:base=\"http://example.com/unused\"", "xml:base=\"../relative\"", "ex:schemaLocation=\"a b\""]
    {
        assert_has(
            &text(&rdf("<ex:T rdf:about='#a'/>").replace("<rdf:RDF", &format!("<rdf:RDF {attribute}"))),
            attribute,
        );
    }
}

#[test]
fn a_relative_base_is_kept_with_every_kind_of_reference() {
    for base in ["b.rdf", "./b.rdf", "a/b.rdf", "b.rdf#f", "#f", "?q"] {
        for reference in ["", "#c", "c.rdf", "../c", "/c", "//host/c"] {
            let xml = rdf(&format!("<ex:T><ex:p rdf:resource='{reference}'/></ex:T>"));
            let formatted = text(&xml.replace("<rdf:RDF", &format!("<rdf:RDF xml:base='{base}'")));
            assert_has(&formatted, &format!("xml:base=\"{base}\""));
            assert_has(&formatted, &format!("rdf:resource=\"{reference}\""));
        }
    }
}

#[test]
fn a_file_that_would_lose_something_is_refused() {
    for (xml, words) in [
        (rdf("<ex:T lang='en'/>"), "attribute lang"),
        (rdf("<ex:T xml:space='preserve'/>"), "xml:space"),
        (rdf("<ex:T><ex:p rdf:parseType='Triple'><ex:U/></ex:p></ex:T>"), "triple term"),
        (format!("<a>{}{}</a>", rdf(""), rdf("")), "several"),
        (format!("<!DOCTYPE x [<!ENTITY e '<ex:T/>'>]>{}", rdf("&e;")), "entity \"e\""),
        (
            format!(
                "<!DOCTYPE x [<!ATTLIST ex:T ex:p CDATA 'v'>]>{}",
                rdf("<rdf:Description rdf:type='http://example.org/ns#T'/>")
            ),
            "DTD",
        ),
    ] {
        match format(&xml) {
            Err(FormatError::WouldLose(loss)) => assert_has(loss.message(), words),
            other => panic!("{xml}: {other:?}"),
        }
    }
}

#[test]
fn a_dialect_that_breaks_its_own_rules_is_still_formatted() {
    let formatted = text(&format!(
        "<x:xmpmeta xmlns:x='adobe:ns:meta/'>{}</x:xmpmeta>",
        rdf("<rdf:Description><ex:p>a</ex:p><ex:p>b</ex:p></rdf:Description>")
    ));
    assert_eq!(formatted.matches("<ex:p>").count(), 2);
}

#[test]
fn a_comment_stays_with_the_element_whose_line_it_ends() {
    let formatted = text(&rdf("<ex:T rdf:about='z'> <!-- start -->
           <ex:q>1</ex:q> <!-- q --><!-- more -->
           <ex:p> <!-- opens p -->
             <rdf:Description><ex:r>2</ex:r></rdf:Description> <!-- value -->
           </ex:p>
           <ex:list rdf:parseType='Collection'><rdf:Description rdf:about='m'/> <!-- member -->
           </ex:list>
         </ex:T> <!-- end -->
         <ex:T rdf:about='a'/>"));
    assert_has(&formatted, "<ex:T rdf:about=\"z\"> <!-- start -->\n");
    assert_has(&formatted, "<ex:q>1</ex:q> <!-- q --> <!-- more -->\n  </ex:T> <!-- end -->\n");
    assert_has(
        &formatted,
        "<!-- opens p -->\n    <ex:p>\n      <rdf:Description ex:r=\"2\"/> <!-- value -->\n",
    );
    assert_has(&formatted, "<rdf:Description rdf:about=\"m\"/> <!-- member -->\n");
}

#[test]
fn comments_anywhere_are_kept_and_come_to_rest() {
    let documents = readable_documents().prop_filter("it cannot be rewritten", |xml| format(xml).is_ok());
    for_all(400, (documents, choices(100)), |(xml, mut choices)| {
        let mut count = 0;
        let mut commented = String::new();
        for piece in xml.split_inclusive('>') {
            commented += piece;
            let shapes =
                ["", "", "", "<!--@-->", "<!--@-->\n", "\n<!--@-->\n", "\n<!--@-->\n\n", "\n<!--//@-->"];
            let shape = shapes[choices.pick(shapes.len())];
            count += usize::from(!shape.is_empty());
            commented += &shape.replace('@', &format!("note {count}."));
        }
        let formatted = text(&commented);
        prop_assert!((1..=count).all(|number| formatted.contains(&format!("note {number}."))), "{formatted}");
        // Keeping has nothing to add to that.
        let kept =
            Unparser::new().with_structure(Structure::Keep).format(Parser::new(), formatted.as_bytes());
        prop_assert_eq!(String::from_utf8(kept.unwrap().0).unwrap(), formatted);
        Ok(())
    });
}

/// Whether the parts stand in the text in this order.
#[track_caller]
fn assert_order(text: &str, parts: &[&str]) {
    assert!(parts.iter().map(|part| text.find(part).expect(part)).is_sorted(), "{text}");
}

#[test]
fn a_notice_stays_at_the_top_and_a_title_with_its_node() {
    let nodes = "<ex:T rdf:about='urn:z'/><ex:T rdf:about='urn:a'/>";
    let formatted = text(&rdf(&format!("<!-- Licence -->\n\n<!-- urn:z -->\n\n{nodes}")));
    assert_order(&formatted, &["<!-- Licence -->\n\n", "urn:a", "<!-- urn:z -->\n  <ex:T"]);
}

#[test]
fn nodes_are_ordered_under_their_banners() {
    let formatted = text(&rdf("<!-- // Mills -->\n<ex:T rdf:about='z'/><ex:T rdf:about='y'/>
         <!-- // Nothing -->
         <!-- // Pumps -->\n<ex:T rdf:about='b'><ex:p><ex:T rdf:about='a'/></ex:p></ex:T>"));
    assert_order(&formatted, &["Mills", "\"y\"", "\"z\"", "Nothing", "Pumps", "about=\"a\"", "\"b\""]);
}

#[test]
fn a_comment_that_becomes_a_banner_comes_to_rest_at_once() {
    let formatted = text(&rdf("<ex:T rdf:about='a'><ex:p>
           <!-- // Lifted -->
           <ex:T rdf:about='b'/>
         </ex:p></ex:T>
         <ex:T rdf:about='c'/>"));
    assert_has(&formatted, "\n  <!-- // Lifted -->\n\n  <ex:T rdf:about=\"b\"/>");
}

#[test]
fn a_notice_that_becomes_a_title_comes_to_rest_at_once() {
    for notice in ["<!-- urn:a -->", "<!-- == urn:a == -->"] {
        for first in ["<ex:T rdf:about='urn:z'/>", "<rdf:Description/>"] {
            let formatted = text(&rdf(&format!("\n{notice}\n\n{first}<ex:T rdf:about='urn:a'/>")));
            assert_has(&formatted, &format!("{notice}\n  <ex:T rdf:about=\"urn:a\"/>"));
        }
    }
}

#[test]
fn the_first_ontology_stays_first_and_keeps_its_element() {
    let xml = rdf("<ex:Scheme rdf:about='z'><rdf:type rdf:resource='http://www.w3.org/2002/07/owl#Ontology'/></ex:Scheme>
         <Ontology xmlns='http://www.w3.org/2002/07/owl#' rdf:about='a'/>");
    assert_order(&text(&xml), &["<ex:Scheme rdf:about=\"z\">", "<Ontology rdf:about=\"a\"/>"]);
}

#[test]
fn markup_and_cdata_keep_their_spelling() {
    let markup = "<p  class='a'>One<br/>&e;</p><h:b/>";
    let xml = format!(
        "<!DOCTYPE x [<!ENTITY e '<i/>'>]>{}",
        rdf(&format!(
            "<ex:T xmlns='urn:a' xmlns:h='urn:h'><ex:p xml:lang='en' rdf:parseType='Literal'>{markup}</ex:p>
           <ex:q xmlns='urn:b' xmlns:h='urn:i' rdf:parseType='Literal'>{markup}</ex:q>
           <ex:r>a <![CDATA[<b>]]><!-- why --></ex:r></ex:T>"
        ))
    );
    let formatted = text(&xml);
    assert_has(&formatted, &format!("<ex:p rdf:parseType=\"Literal\" xml:lang=\"en\">{markup}</ex:p>"));
    assert_has(&formatted, &format!(" xmlns=\"urn:b\" xmlns:h=\"urn:i\">{markup}</ex:q>"));
    assert_has(&formatted, "<!-- why -->\n    <ex:r>a <![CDATA[<b>]]></ex:r>");
}

#[test]
fn the_text_around_a_comment_does_not_join_to_the_end_of_a_cdata_section() {
    for (text_around, expected) in [("]]<!---->>", "]&#93;>"), ("]<!---->]>", "&#93;]>")] {
        let formatted = text(&rdf(&format!("<ex:T><ex:p><![CDATA[a]]>{text_around}</ex:p></ex:T>")));
        assert_has(&formatted, &format!("<ex:p><![CDATA[a]]>{expected}</ex:p>"));
    }
}

#[test]
#[cfg(feature = "rdf-12")]
fn a_literal_in_a_triple_term_keeps_its_entities() {
    let doctype = "<!DOCTYPE x [<!ENTITY a 'one'><!ENTITY b 'two'>]>";
    let xml = rdf("<ex:T rdf:version='1.2'>
           <ex:p rdf:parseType='Triple'><rdf:Description rdf:about='s' ex:q='1 &a;'/></ex:p>
           <ex:p rdf:parseType='Triple'><rdf:Description rdf:about='s'><ex:q>2 &b;</ex:q></rdf:Description></ex:p>
         </ex:T>");
    assert_order(&text(&format!("{doctype}{xml}")), &["1 &a;", "2 &b;"]);
}

#[test]
fn a_literal_under_about_each_keeps_its_entities() {
    let doctype = "<!DOCTYPE x [<!ENTITY a 'one'><!ENTITY b 'two'>]>";
    let xml = rdf("<rdf:Bag rdf:ID='bag'><rdf:li rdf:resource='urn:m'/></rdf:Bag>
         <rdf:Description rdf:aboutEach='#bag' ex:p='1 &a;'><ex:q>2 &b;</ex:q></rdf:Description>
         <rdf:Description rdf:aboutEachPrefix='urn:none' ex:p='3 &a;'/>");
    let unparser = Unparser::new().with_syntax(Syntax::Rdf1999);
    let formatted = unparser.reformat(Parser::new(), format!("{doctype}{xml}").as_bytes()).unwrap().0;
    assert_order(&String::from_utf8(formatted).unwrap(), &["1 &a;", "2 &b;"]);
}

#[test]
fn without_their_redundancies_two_savers_give_one_form() {
    let unparser = Unparser::new()
        .dropping(Redundancy::XsdString)
        .dropping(Redundancy::UnusedPrefixes)
        .dropping(Redundancy::UnusedEntities);
    let format =
        |xml: &str| String::from_utf8(unparser.reformat(Parser::new(), xml.as_bytes()).unwrap().0).unwrap();
    let wordy = format!(
        "<!DOCTYPE rdf:RDF [\n <!ENTITY xsd 'http://www.w3.org/2001/XMLSchema#'>\n <!ENTITY idle '>'>\n]>\n{}",
        rdf("<ex:T xmlns='urn:a:' xmlns:b='urn:b:'><ex:p rdf:datatype='&xsd;string'>v</ex:p></ex:T>")
    );
    assert_eq!(format(&wordy), format(&rdf("<ex:T ex:p='v'/>")));

    let doctype = "<!DOCTYPE x [\n <!ENTITY a 'urn:a:'>\n <!ENTITY idle 'x'>\n <!ENTITY b '&a;b:'>\n]>";
    let formatted = format(&format!("{doctype}{}", rdf("<ex:T rdf:about='&b;c'/>")));
    assert_has(&formatted, &doctype.replace(" <!ENTITY idle 'x'>\n", ""));
    assert_eq!(format(&formatted), formatted);
}

#[test]
fn an_untyped_entity_keeps_its_place_under_its_banner() {
    let file = rdf(r#"
        <owl:Ontology rdf:about="urn:o" xmlns:owl="http://www.w3.org/2002/07/owl#"/>
        <!-- // Classes -->
        <!-- urn:A -->
        <rdf:Description rdf:about="urn:A" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
          <rdfs:subClassOf rdf:resource="urn:B"/>
        </rdf:Description>
        <!-- urn:B -->
        <owl:Class rdf:about="urn:B" xmlns:owl="http://www.w3.org/2002/07/owl#"/>
    "#);
    let output = format(file).unwrap();
    let output = String::from_utf8(output).unwrap();
    let parts = ["// Classes", "<!-- urn:A", r#""urn:A""#, "<!-- urn:B", "<owl:Class"];
    assert!(parts.map(|part| output.find(part).unwrap()).is_sorted(), "{output}");
}

#[test]
fn an_ontology_keeps_its_structure_where_another_would_mislead() {
    let class = |name: &str| format!("<Class xmlns='http://www.w3.org/2002/07/owl#' rdf:about='#{name}'/>");
    let structure = |between: &str| {
        let xml = rdf(&[&class("z"), between, &class("b"), "\n\n", &class("a")].concat());
        Unparser::new().format_edits(Parser::new(), xml.as_bytes(), false).unwrap().0.structure()
    };
    let language = "<ex:T><ex:p rdf:datatype='urn:d' xml:lang='en'>a</ex:p></ex:T>";
    for between in [
        "\n<!-- These graze on the dyke. -->\n\n",
        "\n<!-- == So do these. == -->\n",
        "\n<!-- Animals -->\n",
        language,
    ] {
        assert_eq!(structure(between), Structure::Keep, "{between}");
    }
    for between in [
        "",
        "\n<!-- This one grazes. -->\n",
        "\n<!-- #b -->\n\n",
        " <!-- Animals -->\n",
        "\n<!-- // Animals -->\n\n",
    ] {
        assert_eq!(structure(between), Structure::Rewrite, "{between}");
    }
}
