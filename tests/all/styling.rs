//! New text of an update looks as the author would have written it.

use rdf_unparse::{ProblemKind, SourceTree};

use crate::support::{assert_graph, assert_has, document, parse, parser, rdf};

fn update(xml: &str, graph: &str) -> (String, Vec<ProblemKind>) {
    let (bytes, report) =
        SourceTree::parse(parser(), xml.as_bytes()).unwrap().update(document(graph)).unwrap();
    assert_graph(&parse(parser(), &bytes).unwrap(), graph);
    (String::from_utf8(bytes).unwrap(), report.warnings().iter().map(|warning| warning.kind()).collect())
}

/// The text is a file in which `«…»` marks what the author adds, and `‹…›` what that replaces.
#[track_caller]
fn assert_adds(text: &str) {
    let without = |open: char, close: char| {
        let kept: String =
            text.split(open).map(|part| part.split_once(close).map_or(part, |(_, after)| after)).collect();
        kept.replace(['«', '»', '‹', '›'], "")
    };
    let (old, new) = (without('«', '»'), without('‹', '›'));
    let graph = parse(parser(), &new).unwrap().into_iter().collect();
    let (updated, _) = SourceTree::parse(parser(), old.as_bytes()).unwrap().update(graph).unwrap();
    assert_eq!(String::from_utf8(updated).unwrap(), new);
}

#[test]
fn the_same_property_on_the_same_node_is_the_nearest_evidence() {
    let other = |name: &str| {
        format!(
            "\n<ex:T rdf:about='#{name}'><ex:p><rdf:Description><ex:q>1</ex:q></rdf:Description></ex:p></ex:T>"
        )
    };
    assert_adds(&rdf(&format!(
        "{}{}
<ex:T rdf:about='#c'>
  <ex:p rdf:parseType='Resource'>
    <ex:q>1</ex:q>
  </ex:p>«
  <ex:p rdf:parseType='Resource'>
    <ex:q>2</ex:q>
  </ex:p>»
</ex:T>",
        other("a"),
        other("b")
    )));
}

#[test]
fn nodes_of_the_same_type_come_before_the_file() {
    assert_adds(&rdf("
<ex:T rdf:about='#a' ex:p='1'/>
<ex:T rdf:about='#b' ex:p='2'/>
<ex:U rdf:about='#c'>
  <ex:p>3</ex:p>
</ex:U>«
<ex:U rdf:about='#d'>
  <ex:p>4</ex:p>
</ex:U>»"));
}

#[test]
fn one_stray_neighbour_does_not_set_the_indent() {
    assert_adds(&rdf("
<ex:T rdf:about='#a'>
  <ex:p>1</ex:p>
  <ex:q>1</ex:q>
         <ex:r>1</ex:r>«
  <ex:s>1</ex:s>»
</ex:T>"));
}

#[test]
fn of_two_prefixes_the_one_in_use_is_taken() {
    assert_adds(&rdf(
        "<ex:T rdf:about='#a' xmlns='http://example.org/ns#'><ex:p>1</ex:p>«<ex:q>1</ex:q>»</ex:T>",
    ));
}

#[test]
fn text_is_spelt_as_its_like_is() {
    assert_adds(&rdf("
<ex:T rdf:about='#a'>
  <ex:body><![CDATA[<b>1</b>]]></ex:body>«
  <ex:body><![CDATA[<b>2</b>]]></ex:body>»
  <ex:title>a &amp; b&#39;s > c</ex:title>«
  <ex:title>d &amp; e&#39;s > f</ex:title>
  <ex:title>g]]&gt;</ex:title>»
</ex:T>"));
}

#[test]
fn a_reference_repeats_its_type_where_others_do() {
    assert_adds(&rdf("
<ex:T rdf:about='#a'>
  <ex:p><ex:T rdf:about='#b'/></ex:p>«
  <ex:p><ex:T rdf:about='#c'/></ex:p>»
</ex:T>
<ex:T rdf:about='#b'>
  <ex:p><ex:T rdf:about='#a'/></ex:p>
</ex:T>
<ex:T rdf:about='#c'>
  <ex:p><ex:T rdf:about='#a'/></ex:p>
</ex:T>"));
}

#[test]
fn a_node_gets_the_title_and_the_blank_lines_of_its_kind() {
    let node = |name: &str| {
        format!(
            "\n\n\n<!-- == {name} == -->\n<ex:T rdf:about='#{name}'>\n  <ex:p>1</ex:p>\n\n  <ex:q>1</ex:q>\n</ex:T>"
        )
    };
    let supplement =
        |name: &str| format!("\n<rdf:Description rdf:about='#{name}'><ex:r>1</ex:r></rdf:Description>");
    let supplements = ["a", "b", "c", "a"].map(supplement).concat();
    assert_adds(&rdf(&format!("{}{}{}«{}»{supplements}", node("a"), node("b"), node("c"), node("d"))));
}

const DATASET: &str = "
<ex:Dataset rdf:about='#d'>
  <ex:part>
    <ex:Part rdf:about='#a'>
      <ex:size>1</ex:size>
    </ex:Part>
  </ex:part>
  ‹<ex:part rdf:resource='#b'/>›«<ex:part>
    <ex:Part rdf:about='#b'>
      <ex:size>2</ex:size>
    </ex:Part>
  </ex:part>»
</ex:Dataset>";

#[test]
fn a_new_node_nests_where_its_peers_do() {
    assert_adds(&rdf(DATASET));
}

#[test]
fn a_nested_node_that_goes_leaves_a_reference_and_no_comment() {
    let reversed = DATASET.replace("<ex:size>2", "<!-- weighed --><ex:size>2");
    let swap = |c| match c {
        '«' => '‹',
        '»' => '›',
        '‹' => '«',
        '›' => '»',
        c => c,
    };
    assert_adds(&rdf(&reversed.chars().map(swap).collect::<String>()));
}

#[test]
fn a_node_is_not_moved_to_the_top_level_to_repeat_its_type() {
    assert_adds(&rdf(
        "‹<ex:T rdf:about='#a'><ex:p><ex:U rdf:about='#b'/></ex:p></ex:T>›<ex:U rdf:about='#b' ex:q='1'/>",
    ));
}

#[test]
fn a_plain_string_under_a_language_gets_a_datatype() {
    let (updated, _) = update(
        &rdf("<ex:T rdf:about='#a' xml:lang='en'><ex:p>1</ex:p></ex:T>"),
        "<#a> a ex:T; ex:p '1'@en, '2' .",
    );
    assert_has(&updated, "XMLSchema#string'>2<");
}

fn block(name: &str, margin: &str) -> String {
    let xml = rdf(&format!(
        "\n  <rdf:Description rdf:about='#{name}'>\n    <ex:is>{name}</ex:is>\n  </rdf:Description>\n"
    ));
    let xml = format!("\n{}", xml.trim().replace(">\n\n", ">\n").replace("\n\n<", "\n<"));
    xml.replace('\n', &format!("\n{margin}"))
}

#[test]
fn an_element_of_a_host_gets_a_block_as_the_others_have_theirs() {
    let host = |more: &str| {
        format!(
            "<list>\n  <item metaid='a'>\n    <annotation>{}\n    </annotation>\n  </item>{more}\n</list>",
            block("a", "      ")
        )
    };
    let graph = "<#a> ex:is 'a' . <#b> ex:is 'b' .";
    for (element, before, after) in [
        (
            "<item metaid='b'/>",
            "<item metaid='b'>\n    <annotation>\n      <rdf:RDF",
            "</rdf:RDF>\n    </annotation>\n  </item>\n</list>",
        ),
        (
            "<item metaid='b'><notes/><other/></item>",
            "<notes/>\n    <annotation>",
            "</annotation><other/></item>\n</list>",
        ),
        (
            "<item metaid='b'><annotation><x/></annotation></item>",
            "<annotation><rdf:RDF",
            "<x/></annotation></item>\n</list>",
        ),
    ] {
        let (updated, warnings) = update(&host(&format!("\n  {element}")), graph);
        let new = &updated[updated.find("<item metaid='b'").unwrap()..];
        [before, "rdf:about='#b'"].iter().for_each(|part| assert_has(new, part));
        assert!(new.ends_with(after) && warnings.is_empty(), "{updated}");
    }
    // What moves to another element is not renamed in the old one's block.
    let (moved, _) = update(&host("\n  <item metaid='b'/>"), "<#b> ex:is 'a' .");
    assert!(moved.find("rdf:about='#b'") > moved.find("metaid='b'"), "{moved}");
    assert_eq!(update(&host(""), graph).1, [ProblemKind::Misplaced]);
}
