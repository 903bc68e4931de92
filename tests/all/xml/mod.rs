//! XML as people really have it, and its limits.

mod encodings;
mod repairs;

use rdf_unparse::{Limits, ProblemKind, Warning};

use crate::support::{RDF, assert_graph, assert_has, parse, parser, rdf};

fn with_text(prolog: &str, text: &str) -> String {
    prolog.to_owned() + &rdf(&format!("<rdf:Description rdf:about='a'><ex:p>{text}</ex:p></rdf:Description>"))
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
