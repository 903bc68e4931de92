//! Formatting in place: what is kept, and when a file is left alone.

use rdf_unparse::{FormatError, Parser, Unparser};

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
