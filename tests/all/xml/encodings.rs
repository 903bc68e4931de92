//! How the bytes of XML become text.

use rdf_unparse::ProblemKind;

use super::{assert_refused, assert_text, with_text};
use crate::support::{assert_graph, parse, parser};

fn declared(encoding: &str, text: &str) -> String {
    with_text(&format!("<?xml version='1.0' encoding='{encoding}'?>"), text)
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
fn a_declaration_that_is_not_first_still_names_the_encoding() {
    for before in ["\n", "<!-- licence -->", "<?xml-stylesheet href='a'?>\n<!-- licence -->\n"] {
        let xml = format!("{before}{}", declared("ISO-8859-1", "é"));
        assert_graph(&parse(parser(), encoding_rs::WINDOWS_1252.encode(&xml).0).unwrap(), "<a> ex:p 'é' .");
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
