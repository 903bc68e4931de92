//! XML as people really have it, and its limits.

use rdf_unparse::{Limits, ProblemKind};

use crate::support::{RDF, assert_graph, assert_has, parse, parser, rdf};

fn with_text(prolog: &str, text: &str) -> String {
    prolog.to_owned() + &rdf(&format!("<rdf:Description rdf:about='a'><ex:p>{text}</ex:p></rdf:Description>"))
}

fn declared(encoding: &str, text: &str) -> String {
    with_text(&format!("<?xml version='1.0' encoding='{encoding}'?>"), text)
}

#[track_caller]
fn assert_text(bytes: impl AsRef<[u8]>, expected: &str) {
    assert_graph(&parse(parser(), bytes).unwrap(), &format!("<a> ex:p '{expected}' ."));
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, kind: ProblemKind, words: &str) {
    let error = parse(parser(), bytes).unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.location().is_some());
    assert_has(&error.to_string(), words);
}

#[test]
fn encodings_are_detected_or_taken_as_declared() {
    let units = |text: String| text.encode_utf16().collect::<Vec<_>>().into_iter();
    assert_text(with_text("\u{FEFF}", "é"), "é");
    assert_text(units(with_text("\u{FEFF}", "é😀")).flat_map(u16::to_le_bytes).collect::<Vec<_>>(), "é😀");
    assert_text(units(declared("UTF-16", "é")).flat_map(u16::to_be_bytes).collect::<Vec<_>>(), "é");
    for (label, text) in [
        ("ISO-8859-1", "é"),
        ("windows-1252", "€"),
        ("windows-1251", "ж"),
        ("Shift_JIS", "語"),
        ("Big5", "語"),
    ] {
        assert_text(
            encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&declared(label, text)).0,
            text,
        );
    }
}

#[test]
fn an_encoding_is_read_as_xml_readers_do_and_not_as_browsers_do() {
    let cases: [(&str, &[u8], &str); 11] = [
        ("EUC-JP", b"\xA1\xC1\x8F\xA2\xB7\xC1\xA1", "〜～繊"),
        ("Shift_JIS", b"\x81\x60`\x81\x7C\x87\x40", "〜`−①"),
        ("ms932", b"\x81\x60\x81\x7C", "～－"),
        ("ISO-2022-JP", b"\x1B$B!A\x1B(BA", "〜A"),
        ("GB2312", b"\xA1\xA4", "・"),
        ("cp936", b"\xA1\xA4", "·"),
        ("ISO-8859-9", b"\x80\xF0", "\u{80}ğ"),
        ("KOI8-U", b"\xAE", "╝"),
        ("MacCyrillic", b"\x80\xFF", "А¤"),
        ("x-mac-cyrillic", b"\x80\xFF", "А€"),
        ("ISO8859_15_FDIS", b"\xA4", "€"),
    ];
    for (label, bytes, text) in cases {
        let xml = declared(label, "@");
        let (before, after) = xml.split_once('@').unwrap();
        // The edge of the first chunk falls on each byte in turn.
        for shift in 0..=bytes.len() {
            let padding = " ".repeat((64 << 10) - before.len() - shift);
            let before = before.replacen("?>", &format!("?>{padding}"), 1);
            assert_text([before.as_bytes(), bytes, after.as_bytes()].concat(), text);
        }
    }
}

#[test]
fn a_doubtful_declaration_gets_a_warning() {
    for (xml, text) in [
        (declared("UTF-16", "é"), "é"),
        (declared("ISO-8859-1", "é"), "Ã©"),
        ("\u{FEFF}".to_owned() + &declared("latin1", "é"), "é"),
    ] {
        let mut triples = parser().for_slice(&xml);
        assert_graph(&[triples.next().unwrap().unwrap()], &format!("<a> ex:p '{text}' ."));
        assert_eq!(triples.warnings()[0].kind(), ProblemKind::EncodingMismatch);
    }
}

#[test]
fn bytes_outside_the_encoding_are_an_error() {
    let bytes = encoding_rs::WINDOWS_1252.encode(&with_text("", "é")).0.into_owned();
    assert_refused(&bytes, ProblemKind::Encoding, "line 2, column 38: these bytes are not UTF-8");
    assert_graph(&parse(parser().lossy(), bytes).unwrap(), r"<a> ex:p '\uFFFD' .");
    assert_refused(declared("US-ASCII", "é"), ProblemKind::Encoding, "US-ASCII");
    assert_refused(declared("EBCDIC", ""), ProblemKind::Encoding, "not supported");
}

#[test]
fn line_ends_and_attribute_values_are_normalised() {
    assert_text(with_text("", "a\r\nb\rc&#13;\u{FEFF}"), r"a\nb\nc\r\uFEFF");
    assert_text(rdf("<rdf:Description rdf:about='a' ex:p='a\r\nb\tc&#10;d'/>"), r"a b c\nd");
}

#[test]
fn cdata_comments_and_instructions_may_stand_anywhere() {
    assert_text(
        with_text("\n\n<?xml version='1.0'?><!--c--><?p?>", "a<!--c--><![CDATA[<&]]><?p i?>b") + "<!--c-->",
        "a<&b",
    );
}

#[test]
fn entities_nest_in_any_order_and_may_hold_markup() {
    let dtd = r#"<!DOCTYPE rdf:RDF SYSTEM "never.dtd" [ <!-- > --> <!ENTITY a '&b;"&#38;#60;'> <!ENTITY b "&amp;"> <!ENTITY b "second">
        <!ENTITY % p "<!ENTITY c 'c'>"> %p; <!ELEMENT x ANY> <!ENTITY m "<ex:p>&a;&c;</ex:p>"> ]>"#;
    assert_text(
        dtd.to_owned() + &rdf("<rdf:Description rdf:about='a' ex:p='&a;&c;'>&m;</rdf:Description>"),
        "&\"<c",
    );
}

#[test]
fn attribute_defaults_apply() {
    let dtd = format!(
        "<!DOCTYPE x [<!ATTLIST rdf:Description xmlns:rdf CDATA #FIXED '{RDF}' ex:p NMTOKENS ' x  y ' rdf:about CDATA 'b' ex:q (a|b) #IMPLIED>]>"
    );
    assert_text(dtd + "<rdf:Description xmlns:ex='http://example.org/ns#' rdf:about='a'/>", "x y");
}

#[test]
fn hundreds_of_namespaces_may_be_in_scope() {
    let declarations: String =
        (0..500).map(|number| format!(" xmlns:p{number}='http://example.org/ns#'")).collect();
    assert_text(
        rdf(&format!(
            "<rdf:Description rdf:about='a'{declarations}><p499:p xmlns:p0='urn:x'>v</p499:p></rdf:Description>"
        )),
        "v",
    );
}

#[test]
fn a_token_may_straddle_the_edge_of_the_window() {
    let tail = with_text("<!DOCTYPE x [<!ENTITY e 'é'>]>", "&e;]]&gt;語\r\n<![CDATA[x]]><!--c-->");
    for shift in 0..tail.len() {
        assert_text(" ".repeat((64 << 10) - shift) + &tail, r"é]]>語\nx");
    }
}

#[test]
fn ill_formed_xml_is_refused() {
    for (content, words) in [
        ("<ex:a></ex:b>", "\"ex:a\" is still open"),
        ("<ex:a ex:p='1' ex:p='2'/>", "twice"),
        ("<ex:a ex:p='1' o:p='2' xmlns:o='http://example.org/ns#'/>", "twice"),
        ("<ex:a ex:p='1'ex:q='2'/>", "malformed"),
        ("<ex:a ex:p=1/>", "malformed"),
        ("<ex:a ex:p='<'/>", "&lt;"),
        ("<ex:a ex:p='a & b'/>", "&amp;"),
        ("<ex:a><ex:p>a & b</ex:p></ex:a>", "&amp;"),
        ("<ex:1a/>", "not an XML name"),
        ("<no:a/>", "not declared"),
        ("<ex:a xmlns:xml='urn:x'/>", "reserves"),
        ("<!x>", "malformed"),
        ("<?xml version='1.0'?>", "declaration"),
        ("</rdf:RDF><rdf:RDF>", "goes on after"),
    ] {
        assert_refused(rdf(content), ProblemKind::NotWellFormed, words);
    }
    assert_refused(with_text("", "\u{1}"), ProblemKind::IllegalCharacter, "U+0001");
    assert_refused(with_text("", "&#xFFFF;"), ProblemKind::IllegalCharacter, "U+FFFF");
    assert_refused(with_text("", "&nbsp;"), ProblemKind::Entity, "entities of HTML");
    assert_refused(
        with_text("<!DOCTYPE x [<!ENTITY a '&b;'><!ENTITY b '&a;'>]>", "&a;"),
        ProblemKind::Entity,
        "itself",
    );
    assert_refused(
        with_text("<!DOCTYPE x [<!ENTITY a '<ex:b>'>]>", "&a;"),
        ProblemKind::NotWellFormed,
        "entity",
    );
}

#[test]
fn nothing_external_is_read() {
    assert_refused(
        with_text("<!DOCTYPE x [<!ENTITY a SYSTEM 'Cargo.toml'>]>", "&a;"),
        ProblemKind::External,
        "never fetched",
    );
    assert_refused(
        with_text("<!DOCTYPE x SYSTEM 'other.dtd'>", "&a;"),
        ProblemKind::External,
        "never fetched",
    );
}

#[test]
fn entity_expansion_is_limited_by_ratio_and_not_by_count() {
    for leaf in ["lol", ""] {
        let levels: String = (1..40)
            .map(|level| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10)))
            .collect();
        assert_refused(
            with_text(&format!("<!DOCTYPE x [<!ENTITY e0 '{leaf}'>{levels}]>"), "&e39;"),
            ProblemKind::Limit,
            "20 times",
        );
    }
    let dtd = format!("<!DOCTYPE x [<!ENTITY e '{}'>]>", "x".repeat(50_000));
    assert_refused(with_text(&dtd, &"&e;".repeat(500)), ProblemKind::Limit, "20 times");
    assert!(
        parse(
            parser().with_limits(Limits::new().with_entity_ratio(1000)),
            with_text(&dtd, &"&e;".repeat(500))
        )
        .is_ok()
    );
    assert_text(with_text("<!DOCTYPE x [<!ENTITY e ''>]>", &"&e;".repeat(200_000)), "");
}

#[test]
fn depth_and_value_size_are_limited() {
    let nested = |depth: usize| {
        rdf(&format!(
            "<ex:a>{}{}</ex:a>",
            "<ex:p rdf:parseType='Resource'>".repeat(depth),
            "</ex:p>".repeat(depth)
        ))
    };
    assert_eq!(parser().for_slice(&nested(50_000)).check().0, 50_001);
    let limited = |limits: Limits, xml: String| parse(parser().with_limits(limits), xml).unwrap_err().kind();
    assert_eq!(limited(Limits::new().with_depth(10), nested(9)), ProblemKind::Limit);
    for text in ["x".repeat(2000), "x&amp;".repeat(600), format!("<!--{}-->", "x".repeat(200_000))] {
        assert_eq!(limited(Limits::new().with_value_size(1000), with_text("", &text)), ProblemKind::Limit);
    }
}
