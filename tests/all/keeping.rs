//! Laying a file out while its structure is kept.

use std::io::Read;

use proptest::prelude::*;
use rdf_unparse::{Parser, Profile, Rule, Structure, Unparser};

use crate::grammar::readable_documents;
use crate::strategies::{self, for_all};
use crate::support::{assert_has, rdf};

fn keep_with(unparser: &Unparser, bytes: &[u8]) -> Vec<u8> {
    let unparser = unparser.clone().with_structure(Structure::Keep);
    let once = unparser.format(Parser::new(), bytes).unwrap().0;
    assert_eq!(once, unparser.format(Parser::new(), &once).unwrap().0, "{}", once.escape_ascii());
    once
}

fn keep(xml: &str) -> String {
    String::from_utf8(keep_with(&Unparser::new(), xml.as_bytes())).unwrap()
}

fn without_space(text: &str) -> String {
    text.split_ascii_whitespace().collect()
}

#[test]
fn values_keep_their_spelling() {
    let values = [
        "<ex:a> two\n  lines &#233; &amp; </ex:a>",
        "<ex:b><![CDATA[<i>]]> <!-- inside --></ex:b>",
        "<ex:c rdf:parseType='Literal'> <b  class = 'x'><br /></b>\n</ex:c>",
        "<ex:d></ex:d>",
        "<ex:e>\n</ex:e>",
        "<ex:f rdf:resource='a&#x20;b'></ex:f>",
    ];
    let formatted = keep(&rdf(&format!("<ex:T>{}</ex:T>", values.concat())));
    assert_has(&formatted, &format!("  <ex:T>\n    {}\n  </ex:T>", values.join("\n    ")));
}

#[test]
fn a_comment_stays_on_its_line_and_one_blank_line_stays() {
    let formatted = keep(&rdf("<ex:T><ex:a/>   <!-- after -->\n\n\n\n<!-- before -->\n<ex:b/></ex:T>"));
    assert_has(&formatted, "    <ex:a/> <!-- after -->\n\n    <!-- before -->\n    <ex:b/>\n");
}

#[test]
fn what_cannot_be_rewritten_is_laid_out() {
    for xml in [
        rdf("<ex:T lang='en'><ex:p/></ex:T>"),
        rdf("<ex:T><ex:p rdf:parseType='Triple'><ex:U/></ex:p></ex:T>"),
        format!("<a>{} <b/>{}</a>", rdf("<ex:T><ex:p/></ex:T>"), rdf("<ex:U/>")),
        format!("<!DOCTYPE x [<!ENTITY e '<ex:p/>'>]>{}", rdf("<ex:T>&e;<ex:q/></ex:T>")),
        format!("<!DOCTYPE x [<!ATTLIST ex:T ex:p CDATA 'v'>]>{}", rdf("<ex:T><ex:q/></ex:T>")),
    ] {
        let formatted = keep(&xml);
        assert_has(&formatted, "\n  </ex:T>\n");
        assert_eq!(without_space(&formatted), without_space(&xml));
    }
}

#[test]
fn space_that_the_author_preserves_is_not_touched() {
    let node = "<ex:T xml:space='preserve'> <ex:p/>   <ex:q/></ex:T>";
    assert_has(&keep(&rdf(node)), node);
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let xml = rdf("<ex:T><ex:p>表 ソ\n</ex:p></ex:T>");
    let with_label = |xml: &str| format!("<?xml version='1.0' encoding='Shift_JIS'?>{xml}");
    type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let saves: [Save; 4] = [
        &|xml| xml.replace('\n', "\r\n").into_bytes(),
        &|xml| xml.replace('\n', "\r").into_bytes(),
        &|xml| format!("\u{FEFF}{xml}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        &|xml| encoding_rs::SHIFT_JIS.encode(&with_label(xml)).0.into_owned(),
    ];
    for save in saves {
        assert_eq!(keep_with(&Unparser::new(), &save(&xml)), save(&keep(&xml)));
    }
}

#[test]
fn only_white_space_changes_in_a_derived_document() {
    for_all(300, readable_documents(), |xml| {
        prop_assert_eq!(without_space(&keep(&xml)), without_space(&xml));
        Ok(())
    });
}

#[test]
fn nothing_changes_in_what_was_rewritten() {
    for_all(300, (strategies::graphs(), 0..5_usize, 20..120_usize), |(graph, indent, width)| {
        let unparser = Unparser::new().with_indent(indent).with_width(width).lossy();
        let written = unparser.to_string(&graph.0).unwrap();
        let rewritten = unparser.reformat(Parser::new(), written.as_bytes()).unwrap().0;
        prop_assert_eq!(String::from_utf8(keep_with(&unparser, &rewritten)), String::from_utf8(rewritten));
        Ok(())
    });
}

#[test]
fn nor_where_the_encoding_made_references_of_characters() {
    let xml = format!(
        "<?xml version='1.0' encoding='US-ASCII'?>{}",
        rdf("<ex:T ex:p='&#8364;&#8364;' ex:q='&#8364;'/>")
    );
    for width in 20..60 {
        let unparser = Unparser::new().with_width(width);
        let rewritten = unparser.reformat(Parser::new(), xml.as_bytes()).unwrap().0;
        assert_eq!(String::from_utf8(keep_with(&unparser, &rewritten)), String::from_utf8(rewritten));
    }
}

#[test]
fn by_default_only_what_is_read_as_rdf_is_rewritten() {
    let is_rewritten = |unparser: Unparser, xml: &str| {
        unparser.format(Parser::new(), xml.as_bytes()).unwrap().0 != keep(xml).as_bytes()
    };
    let class = "<Class xmlns='http://www.w3.org/2000/01/rdf-schema#' rdf:about='urn:c'/>";
    let things = "<ex:T rdf:about='urn:z'/><ex:T rdf:about='urn:a'/>";
    for (xml, expected) in [
        (rdf(things), false),
        (rdf(&format!("{class}{things}")), true),
        (rdf(&format!("{things}{class}")), false),
        (rdf(&format!("{class}<ex:T lang='en'/>")), false),
        (format!("<drawing>{}</drawing>", rdf(class)), false),
    ] {
        assert_eq!(is_rewritten(Unparser::new(), &xml), expected, "{xml}");
    }
    assert!(is_rewritten(Unparser::new().with_profile(Profile::default()), &rdf(things)));
    assert!(is_rewritten(Unparser::new().with_rule(Rule::Id, false), &rdf(things)));
}

#[test]
fn no_attribute_of_rdf_rdf_counts_as_an_identifier() {
    assert_has(&keep(&rdf("").replace("<rdf:RDF", "<rdf:RDF rdf:ID='a'")), "<rdf:RDF\n    rdf:ID='a'\n");
}

/// The file is read in stretches. Each node has an odd number of pieces, so a stretch ends at each of them.
#[test]
fn a_long_file_is_laid_out_like_a_short_one() {
    let messy = "<ex:T  ex:a = 'é'><!-- a --><ex:p><!-- b --><ex:U/></ex:p ><!-- c --><!-- d -->\n\n\n\
                 <ex:q><!-- e --> </ex:q></ex:T>\n";
    let tidy = "\n  <ex:T ex:a='é'>\n    <!-- a -->\n    <ex:p>\n      <!-- b -->\n      <ex:U/>\n    \
                </ex:p> <!-- c --> <!-- d -->\n\n    <ex:q><!-- e --> </ex:q>\n  </ex:T>";
    let empty = keep(&rdf("<!---->"));
    let input = rdf(messy.repeat(1500).trim_end());
    let expected = empty.replace("\n  <!---->", &tidy.repeat(1500));
    let saves: [fn(&str) -> Vec<u8>; 3] = [
        |xml| xml.into(),
        |xml| format!("\u{FEFF}{}", xml.replace('\n', "\r\n")).into_bytes(),
        |xml| format!("\u{FEFF}{xml}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for (save, has_threads) in saves.into_iter().zip([true, false, true]) {
        let input = save(&input);
        let (edits, _) = Unparser::new().format_edits(Parser::new(), &input, has_threads).unwrap();
        let mut output = Vec::new();
        edits.apply(&input).unwrap().read_to_end(&mut output).unwrap();
        assert!(output == save(&expected), "{}", output[..1000].escape_ascii());
    }
}

#[test]
fn edits_are_for_their_own_input_only() {
    let xml = rdf("<ex:T><ex:p>value</ex:p></ex:T>");
    let (edits, _) = Unparser::new().format_edits(Parser::new(), xml.as_bytes(), false).unwrap();
    assert!(edits.structure() == Structure::Keep && edits.len() == edits.iter().count());
    for structure in [Structure::Keep, Structure::Rewrite] {
        let unparser = Unparser::new().with_structure(structure);
        let (edits, _) = unparser.format_edits(Parser::new(), xml.as_bytes(), false).unwrap();
        assert!(edits.apply(xml.as_bytes()).is_ok());
        assert!(edits.apply(b"").is_err());
        assert!(edits.apply(xml.replace("value", "other").as_bytes()).is_err());
    }
}

#[test]
fn white_space_that_sets_a_mode_of_the_encoding_is_not_replaced() {
    let xml = format!(
        "<?xml version='1.0' encoding='ISO-2022-JP'?>{}",
        rdf("<ex:T>\t\x1B(J\t<ex:p>\\</ex:p>\x1B(B</ex:T>")
    );
    let error = Unparser::new().format(Parser::new(), xml.as_bytes()).unwrap_err();
    assert_has(&error.to_string(), "depends on a mode of ISO-2022-JP");
}

#[test]
fn the_end_of_a_long_file_counts_for_its_dialect() {
    let things: String = (0..600).map(|number| format!("<ex:T rdf:about='urn:t{number}'/>")).collect();
    let typed = |node: &str, class: &str| format!("<rdf:Description rdf:about='{node}' rdf:type='{class}'/>");
    let concept = "http://www.w3.org/2004/02/skos/core#Concept";
    let channel = typed("urn:feed", "http://purl.org/rss/1.0/channel");
    for (content, profile, structure) in [
        (things.clone(), "default", Structure::Keep),
        (format!("{things}{}", typed("urn:t1", concept)), "skos", Structure::Keep),
        (format!("{things}{}", typed("urn:t0", concept)), "skos", Structure::Rewrite),
        (format!("{things}{}", typed("urn:c", concept).repeat(599)), "skos", Structure::Keep),
        (format!("{things}{}", typed("urn:c", concept).repeat(600)), "skos", Structure::Rewrite),
        (format!("{}{things}{channel}", typed("urn:c", concept)), "rss", Structure::Keep),
    ] {
        let (edits, report) =
            Unparser::new().format_edits(Parser::new(), rdf(&content).as_bytes(), false).unwrap();
        assert_eq!((report.recognised_profile(), edits.structure()), (Some(profile), structure));
    }
}
