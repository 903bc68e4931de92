//! Laying Turtle out: only white space changes, once.

use rdf_unparse::{FormatError, Parser, Unparser};

use super::derived::{Notation, compare, derive};
use crate::support::turtle;

fn formatted(unparser: &Unparser, text: &[u8]) -> Vec<u8> {
    let once = unparser.format(Parser::new(), text).unwrap().0;
    let twice = unparser.format(Parser::new(), &once).unwrap().0;
    let [first, second] = [&once, &twice].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(once == twice, "{}", similar::TextDiff::from_lines(&first, &second).unified_diff());
    once
}

#[test]
fn any_document_keeps_its_graph_and_all_but_its_white_space() {
    let visible =
        |bytes: &[u8]| bytes.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect::<Vec<_>>();
    for seed in 0..std::env::var("PROPTEST_CASES").map_or(600, |cases| cases.parse().unwrap()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let notation = if seed % 5 == 0 { Notation::NTriples } else { Notation::Turtle };
        let text =
            format!("<urn:a> <urn:b> <urn:c> .\n{}", derive(notation, &mut |count| random.usize(..count)));
        if !compare(notation, text.as_bytes()) {
            continue;
        }
        let output = formatted(&Unparser::new().with_width(random.usize(10..100)), text.as_bytes());
        assert_eq!(visible(text.as_bytes()), visible(&output));
        assert!(compare(notation, &output), "{text}");
        if oxttl::TurtleParser::new().lenient().for_slice(&text).all(|triple| triple.is_ok()) {
            let [before, after] = [text.as_str(), str::from_utf8(&output).unwrap()].map(turtle);
            assert!(rdf_unparse::diff(before, after).unwrap().is_empty(), "{text}");
        }
    }
}

#[test]
fn the_mark_the_line_ends_and_the_bytes_of_a_comment_stay() {
    let text = b"\xEF\xBB\xBF# caf\xE9\r\n<urn:a> <urn:p> 1;<urn:q> '''\n'''.";
    let expected = b"\xEF\xBB\xBF# caf\xE9\r\n<urn:a> <urn:p> 1 ;\r\n\t<urn:q> '''\n''' .\r\n";
    assert_eq!(formatted(&Unparser::new().with_tabs(), text), expected);
}

#[test]
fn a_deep_file_stays_linear() {
    let text = format!("<urn:a> <urn:p> {}1{} .", "[ <urn:p> ".repeat(5000), " ]".repeat(5000));
    assert!(formatted(&Unparser::new(), text.as_bytes()).len() < 20 * text.len());
}

#[test]
fn what_cannot_be_laid_out_is_refused() {
    let format =
        |unparser: Unparser, text: &str| unparser.format(Parser::new(), text.as_bytes()).unwrap_err();
    assert!(matches!(format(Unparser::new(), "<urn:a> <urn:p> ."), FormatError::Parse(_)));
    assert!(matches!(format(Unparser::new(), "<urn:g> { <urn:a> <urn:p> 1 }"), FormatError::Parse(_)));
}
