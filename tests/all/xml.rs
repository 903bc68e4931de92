//! XML as people really have it, and its limits.

use rdf_unparse::{Limits, ProblemKind, Warning};

use crate::support::{RDF, assert_graph, assert_has, is_same, parse, parser, rdf, turtle};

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

/// It is read with one warning, and refused when strict.
#[track_caller]
fn assert_tolerated(xml: &(impl AsRef<[u8]> + ?Sized), kind: ProblemKind, text: &str) {
    let shown = String::from_utf8_lossy(xml.as_ref());
    let mut triples = parser().for_slice(xml);
    let graph: Vec<_> = triples.by_ref().map(|triple| triple.expect(&shown)).collect();
    assert_graph(&graph, &format!("<a> ex:p '{text}' ."));
    assert_eq!(triples.warnings().iter().map(Warning::kind).collect::<Vec<_>>(), [kind], "{shown}");
    assert_eq!(parse(parser().strict(), xml).expect_err(&shown).kind(), kind, "{shown}");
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
    let cases: [(&str, &[u8], &str); 12] = [
        ("Big5", b"\xC6\xD3\xFC\xD3", "は无"),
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
fn a_line_with_an_illegal_character_keeps_its_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        let graph = parse(parser().lossy(), with_text("", &format!("a\u{1}{line_end}b"))).unwrap();
        assert_graph(&graph, r"<a> ex:p 'a\uFFFD\nb' .");
    }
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
fn declarations_after_an_unread_parameter_entity_count_only_in_a_standalone_document() {
    let dtd = "<!DOCTYPE x [<!ENTITY a 'a'><!ENTITY % far SYSTEM 'far.dtd'>%far;
        <!ATTLIST ex:p xml:lang CDATA 'en'><!ENTITY b 'b'>]>";
    assert_graph(&parse(parser().strict(), with_text(dtd, "&a;")).unwrap(), "<a> ex:p 'a' .");
    assert_tolerated(&with_text(dtd, "&b;"), ProblemKind::External, "b");
    let alone = with_text(&format!("<?xml version='1.0' standalone='yes'?>{dtd}"), "&b;");
    assert_graph(&parse(parser().strict(), alone).unwrap(), "<a> ex:p 'b'@en .");
}

#[test]
fn an_entity_may_name_itself_where_that_is_no_reference() {
    assert_text(with_text("<!DOCTYPE x [<!ENTITY a '<![CDATA[&a;]]><!--&a;--><?p &a;?>'>]>", "&a;"), "&a;");
    for value in ["<!--&a;-->&a;", "<ex:b ex:c=\"<!--\"/>&a;<!---->"] {
        let xml = with_text(&format!("<!DOCTYPE x [<!ENTITY a '{value}'>]>"), "&a;");
        assert_refused(xml, ProblemKind::Entity, "itself");
    }
}

#[test]
fn a_flawed_prolog_is_an_error_only_when_strict() {
    let prologs = [
        "<?xml encoding='UTF-8'?>",
        "<?xml version='2.0'?>",
        "<?xml version='1.'?>",
        "<?xml version='1.0'encoding='UTF-8'?>",
        "<?xml version='1.0' encoding='ISO_8859-1:1987'?>",
        "<?xml version='1.0' standalone='true'?>",
        "<?xml version='1.0' standalone='no' encoding='UTF-8'?>",
        "<?xml version='1.0' by='me'?>",
        "<?xml version='1.0' standalone='yes'?><!DOCTYPE x [%p;]>",
        "<?p:i?>",
        "<!DocType x>",
        "<!DOCTYPEx>",
        "<!DOCTYPE x:y:z>",
        "<!DOCTYPE x SYSTEM'a'>",
        "<!DOCTYPE x PUBLIC 'a''b'>",
        "<!DOCTYPE x PUBLIC '{' 'b'>",
    ];
    let declarations = [
        "<!-- -- -->",
        "<?xml version='1.0'?>",
        "<?p:i?>",
        "<!ENTITYa 'a'>",
        "<!ENTITY a'a'>",
        "<!ENTITY a:b 'a'>",
        "<!ENTITY a 'R & D'>",
        "<!ENTITY a '5%'>",
        "<!ENTITY a '&#x;'>",
        "<!ENTITY %p 'a'>",
        "<!ENTITY % p ''>% p;",
        "<!ENTITY % p SYSTEM 'a' NDATA n>",
        "<!ENTITY a SYSTEM 'a'NDATA n>",
        "<!ATTLIST a b TEXT #IMPLIED>",
        "<!ATTLIST a b NOTATION #IMPLIED>",
        "<!ATTLIST a b (c,d) #IMPLIED>",
        "<!ATTLIST a b(c) #IMPLIED>",
        "<!ATTLIST a b CDATA#IMPLIED>",
        "<!ATTLIST a b CDATA 'c'd CDATA 'e'>",
        "<!ATTLIST a b CDATA '<'>",
        "<!ATTLIST a b CDATA '&#0;'>",
        "<!ATTLIST a b CDATA '&c;'><!ENTITY c 'c'>",
        "<!ELEMENT>",
        "<!ELEMENT a any>",
        "<!ELEMENT a(b)>",
        "<!ELEMENT a ()>",
        "<!ELEMENT a (b,c|d)>",
        "<!ELEMENT a (b *)>",
        "<!ELEMENT a ((b)>",
        "<!ELEMENT a (b),(c)>",
        "<!ELEMENT a (#PCDATA|b)>",
        "<!NOTATION n LOCAL 'a'>",
        "<!NOTATION n SYSTEM>",
    ];
    let doctypes = declarations.map(|declaration| format!("<!DOCTYPE x [{declaration}]>"));
    for prolog in prologs.into_iter().chain(doctypes.iter().map(String::as_str)) {
        assert_tolerated(&with_text(prolog, "v"), ProblemKind::NotWellFormed, "v");
    }
    assert_tolerated(
        &with_text("<!DOCTYPE x [<!ENTITY a ']]>'>]>", "&a;"),
        ProblemKind::NotWellFormed,
        "]]>",
    );
}

#[test]
fn every_form_of_a_well_formed_prolog_is_read_strictly() {
    let prolog = r#"<?xml version = "1.0" encoding='utf-8' standalone='no' ?><?xml-model a?>
        <!DOCTYPE rdf:RDF PUBLIC "-//It's//EN" 'a]>.dtd'[<?p?><!----><!ENTITY c '&#37;&later;' >
        <!ENTITY % p '<!ELEMENT a EMPTY>'>%p;<!ENTITY i SYSTEM "i" NDATA n><!NOTATION n PUBLIC 'n'>
        <!ELEMENT b ( #PCDATA )><!ELEMENT c (#PCDATA | a|b )* ><!ELEMENT d (a?, ( b+ | (ex:c) )*, d)+>
        <!ATTLIST a><!ATTLIST b c ( 1 | x:y ) '1' d NOTATION (n) #IMPLIED e IDREFS #FIXED "&lt;&#65;" >] >"#;
    let xml = with_text(prolog, "v");
    let mut triples = parser().strict().for_slice(&xml);
    assert_graph(&triples.by_ref().collect::<Result<Vec<_>, _>>().unwrap(), "<a> ex:p 'v' .");
    assert_eq!(triples.warnings(), []);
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

/// The input has one error, with these words, and lossy reading gives this graph.
#[track_caller]
fn assert_repaired(xml: &str, words: &str, graph: &str) {
    let errors: Vec<_> = parser().for_slice(xml).filter_map(Result::err).collect();
    let shown: Vec<String> = errors.iter().map(ToString::to_string).collect();
    assert!(errors.len() == 1 && errors[0].is_recoverable(), "{xml}\n{shown:#?}");
    assert_has(&shown[0], words);
    let mut triples = parser().lossy().for_slice(xml);
    let read: Vec<_> = triples.by_ref().map(|triple| triple.expect(xml)).collect();
    assert!(!triples.warnings().is_empty() && is_same(&read, &turtle(graph)), "{xml}\n{read:#?}");
}

/// Like [`assert_repaired`], for properties of `<a>` that have sound neighbours.
#[track_caller]
fn assert_properties_repaired(properties: &str, words: &str, graph: &str) {
    let xml = rdf(&format!(
        "<rdf:Description rdf:about='a'>\n{properties}\n<ex:next>1</ex:next>\n</rdf:Description>\n<ex:T rdf:about='z'/>"
    ));
    assert_repaired(&xml, words, &format!("<a> ex:next '1' ; {graph} . <z> a ex:T ."));
}

#[test]
fn an_element_without_a_name_is_left_out_and_leaves_no_false_value() {
    for (properties, words, graph) in [
        ("<no:p><ex:T rdf:about='b'/></no:p>", "not declared", ""),
        ("<ex:1p>v</ex:1p>", "not an XML name", ""),
        ("<1p/>", "not an XML name", ""),
        ("<no:p xmlns:no=''>v</no:p>", "bound to no namespace", ""),
        ("<ex:p>\n<no:T/>\n</ex:p>", "not declared", ""),
        ("<ex:p rdf:parseType='Collection'><no:T/></ex:p>", "not declared", "ex:p ([])"),
        (
            "<ex:p rdf:parseType='Collection'><rdf:Description rdf:about='b'/><no:T/><rdf:Description rdf:about='c'/></ex:p>",
            "not declared",
            "ex:p (<b> [] <c>)",
        ),
        ("<rfd:li>x</rfd:li><rdf:li>y</rdf:li>", "not declared", "rdf:_2 'y'"),
        (
            "<ex:p rdf:parseType='Literal'><b>x<no:i>y</no:i></b></ex:p>",
            "not declared",
            "ex:p '<b>x</b>'^^rdf:XMLLiteral",
        ),
    ] {
        assert_properties_repaired(properties, words, graph);
    }
    assert_repaired(&format!("<x:meta>{}</x:meta>", with_text("", "v")), "not declared", "<a> ex:p 'v' .");
}

#[test]
fn a_bad_attribute_costs_only_itself() {
    for (attributes, words, graph) in [
        ("no:q='1'", "not declared", ""),
        ("ex:r='3'", "twice", ""),
        ("ex:q=1", "malformed", ""),
        ("ex:q", "malformed", ""),
        ("ex:q='it's'", "malformed", ""),
        ("ex:q='say 'hi' now'", "malformed", ""),
        ("ex:q='1", "malformed", ""),
        ("ex:1='1'", "not an XML name", ""),
        ("xmlns:xml='urn:x'", "reserves", ""),
        ("xmlns:o=urn:x o:a='1' o:b='2'", "malformed", ""),
        ("ex:q='1'ex:t='2'", "touch", "ex:q '1' ; ex:t '2'"),
        ("ex:q='a <b> c'", "&lt;", "ex:q 'a <b> c'"),
    ] {
        let property = format!("<ex:p><ex:T ex:r='2' {attributes} rdf:about='b'/></ex:p>");
        assert_properties_repaired(&property, words, &format!("ex:p <b> . <b> a ex:T ; ex:r '2' ; {graph}"));
    }
    assert_properties_repaired("<ex:p xml:lang='en>v</ex:p>", "malformed", "ex:p 'v'");
    assert_properties_repaired("<ex:p rdf:resource='b/>", "malformed", "");
    assert_properties_repaired("<ex:p rfd:resource='b'/>", "not declared", "");
}

#[test]
fn a_less_than_sign_that_begins_no_element_is_text() {
    for text in [
        "a < b",
        "a <b",
        "x<5 and y>3",
        "if a<b and c>d",
        "<me@example.org>",
        "<http://example.org/>",
        "a <! b",
    ] {
        assert_properties_repaired(&format!("<ex:p>{text}</ex:p>"), "&lt;", &format!("ex:p '{text}'"));
    }
}

#[test]
fn a_bad_tag_or_section_costs_one_element_at_most() {
    for (properties, words, graph) in [
        ("<ex:p>v</ex:q>", "still open", "ex:p 'v'"),
        ("<ex:p>v</ex:p></ex:p>", "still open", "ex:p 'v'"),
        ("<ex:p>v</b>w</ex:p>", "still open", "ex:p 'vw'"),
        ("<ex:p>v</ex:p", "malformed", "ex:p 'v'"),
        ("<ex:p>v<ex:p>", "lacks its slash", "ex:p 'v'"),
        ("<ex:p>v", "still open", ""),
        ("<ex:p rdf:resource='b'>", "still open", "ex:p <b>"),
        ("<ex:p rdf:resource='b'", "has no \">\"", "ex:p <b>"),
        ("<ex:p v</ex:p>", "has no \">\"", ""),
        ("<ex:p><ex:T rdf:about='b'></ex:p>", "still open", "ex:p <b> . <b> a ex:T"),
        ("<ex:p><ex:T rdf:about='b'/>", "still open", "ex:p <b> . <b> a ex:T"),
        ("<!- why ->", "malformed", ""),
        ("<!-- why ->", "never closed", ""),
        ("<?p why>", "never closed", ""),
        ("<?XML?>", "cannot name", ""),
        ("<ex:p><![CDAT[v]]></ex:p>", "malformed", ""),
        ("<ex:p><![CDATA[v</ex:p>", "never closed", ""),
        ("<?xml version='1.0'?>", "inside the document", ""),
        ("<!DOCTYPE x>", "cannot stand here", ""),
    ] {
        assert_properties_repaired(properties, words, graph);
    }
}

#[test]
fn a_node_without_an_end_tag_does_not_swallow_those_after_it() {
    // The proof, the end tag of rdf:RDF, lies beyond the first window.
    let rest = format!("<ex:T rdf:ID='b'><ex:p>w</ex:p></ex:T>{}<ex:T rdf:about='c'/>", " ".repeat(200_000));
    let xml = rdf(&format!("<ex:T rdf:about='a'><ex:p>v</ex:p>{rest}"));
    assert_repaired(&xml, "still open", "<a> a ex:T ; ex:p 'v' . <#b> a ex:T ; ex:p 'w' . <c> a ex:T .");

    let many = rdf(&"<ex:T rdf:about='a'><ex:p>v</ex:p>".repeat(5000));
    assert_eq!(parse(parser().lossy(), many).unwrap().len(), 10_000);
}

#[test]
fn a_cut_off_file_is_not_taken_for_one_with_missing_end_tags() {
    let whole = rdf("<ex:T rdf:about='a'><ex:p rdf:ID='s'>v</ex:p><!-- <ex:p>old</ex:p> --></ex:T>");
    for end in ["<!--", "</ex:p> -->", " -->"] {
        let cut = &whole[..whole.rfind(end).unwrap()];
        let errors: Vec<_> =
            parser().for_slice(cut).filter_map(|triple| Some(triple.err()?.kind())).collect();
        assert_eq!(errors, [ProblemKind::Truncated]);
        assert_eq!(parse(parser().lossy(), cut).unwrap().len(), 6);
    }
}

#[test]
fn a_faulty_declaration_or_entity_costs_only_itself() {
    for (dtd, words) in [
        ("<!DOCTYPE x [<!ENTITY a 'a><!ENTITY e 'v'>]>", "DOCTYPE needs"),
        ("<!DOCTYPE x [<!ENTITY a 'a' <!ENTITY e 'v'>]>", "DOCTYPE needs"),
        ("<!DOCTYPE x PUBLIC 'x' [<!ENTITY e 'v'>]>", "DOCTYPE needs"),
        ("<!DOCTYPE x [<!ENTITY e 'v'>", "DOCTYPE needs"),
        ("<!DOCTYPE x [<!ENTITY e 'v'>]> stray", "before the outermost"),
    ] {
        assert_repaired(&with_text(dtd, "&e;"), words, "<a> ex:p 'v' .");
    }
    let with_entity =
        |value: &str, content: &str| format!("<!DOCTYPE x [<!ENTITY e '{value}'>]>{}", rdf(content));
    assert_repaired(&with_entity("<ex:T>", "&e;<ex:U/>"), "entity", "[] a ex:T . [] a ex:U .");
    assert_repaired(&with_entity("<!--&e;-->", "<ex:T ex:p='&e;'/>"), "&lt;", "[] a ex:T .");
}

#[test]
fn joined_documents_are_each_read_with_their_own_declarations() {
    let document =
        |text: &str| with_text(&format!("<?xml version='1.0'?><!DOCTYPE x [<!ENTITY e '{text}'>]>"), "&e;");
    assert_repaired(&(document("v") + &document("w")), "goes on after", "<a> ex:p 'v', 'w' .");
    assert_repaired(&(with_text("", "v") + "the end"), "goes on after", "<a> ex:p 'v' .");
    assert_repaired(&(rdf("") + "<ex:T rdf:about='b'/>"), "goes on after", "<b> a ex:T .");
}

#[test]
fn a_git_conflict_is_named_wherever_it_falls() {
    let conflict = |ours: &str, theirs: &str| {
        format!("\n<<<<<<< HEAD\n{ours}\n||||||| base\n{theirs}\n=======\n{theirs}\n>>>>>>> it's theirs\n")
    };
    for xml in [
        rdf(&format!("{}</ex:T>", conflict("<ex:T rdf:about='a'>", "<ex:T rdf:about='b'>"))),
        rdf(&format!("<ex:T{}/>", conflict("rdf:about='a'", "rdf:about='b'"))),
        format!(
            "<!DOCTYPE x [{}]>{}",
            conflict("<!ENTITY e 'a'>", "<!ENTITY e 'b'>"),
            rdf("<ex:T rdf:about='&e;'/>")
        ),
        conflict(&rdf("<ex:T rdf:about='a'/>"), &rdf("")).trim_start().to_owned(),
        rdf(&format!("<ex:T rdf:about='a'><ex:p>{}</ex:p></ex:T>", conflict("v", "w"))),
        rdf("<ex:T rdf:about='a'/>\n=======\n"),
        rdf("<ex:T rdf:about='a'/>\n>>>>>>> theirs\n"),
    ] {
        assert_repaired(&xml, "unresolved git conflict", "<a> a ex:T .");
        assert_repaired(&xml.replace('\n', "\r\n"), "unresolved git conflict", "<a> a ex:T .");
    }
    let legal = format!("<!--{0}--><![CDATA[{0}]]>=======\n", conflict("", "").replace('\'', ""));
    let literal = parse(parser().strict(), with_text("", &legal)).unwrap()[0].object.to_string();
    assert_has(&literal, "\\n<<<<<<< HEAD\\n");
}

#[test]
fn bytes_after_an_xmp_packet_are_passed_over() {
    let packet = |text: &str| format!("<?xpacket begin=''?>{}\n<?xpacket end='w'?>", with_text("", text));
    let long = [b"\n\xFF".repeat(100_000), b"<a>".to_vec()].concat();
    for trailer in [&b"\0"[..], b" \n\0\0", b"\xFF\xD9<\x01&", b"<?\xC3", b"<!--c-->padding", &long] {
        assert_tolerated(&[packet("v").as_bytes(), trailer].concat(), ProblemKind::NotWellFormed, "v");
    }
    assert!(parse(parser().strict(), packet("v") + "\n<!--c--> ").is_ok());
    assert_refused(packet("\0") + "\0", ProblemKind::IllegalCharacter, "line 2");
    assert_refused(format!("<svg>{}\0</svg>", packet("v")), ProblemKind::IllegalCharacter, "U+0000");
    assert_repaired(&(packet("v") + &packet("w")), "goes on after", "<a> ex:p 'v', 'w' .");
}
