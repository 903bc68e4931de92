//! The laws of changing Turtle in place, with oxttl as the reader. The fuzzer includes this file.

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{
    FormatError, Parser, ProblemKind, SourceTree, Structure, TurtleParser, Unparser, WriteError,
};

use crate::graphs::{BASE, Pick, as_ntriples, disguised, edited};
use crate::merge_laws;

fn parser() -> Parser {
    Parser::new().with_base_iri(BASE).unwrap()
}

fn is_same(a: &[Triple], b: &[Triple]) -> bool {
    rdf_unparse::diff(a, b).unwrap().is_empty()
}

fn read_by_oxttl(bytes: &[u8]) -> Option<Vec<Triple>> {
    let parser = oxttl::TurtleParser::new().with_base_iri(BASE).unwrap();
    parser.for_slice(bytes).collect::<Result<_, _>>().ok()
}

fn read_strictly(bytes: &[u8]) -> Result<Vec<Triple>, rdf_unparse::ParseError> {
    TurtleParser::new().with_base_iri(BASE).unwrap().strict().for_slice(bytes).collect()
}

/// Whether both readers find one graph in the file, and it shows that it is Turtle.
pub fn is_valid(file: &[u8]) -> bool {
    let is_turtle = rdf_unparse::Content::of(file) == rdf_unparse::Content::OtherRdf;
    let graphs = read_by_oxttl(file).zip(read_strictly(file).ok());
    is_turtle && graphs.is_some_and(|(theirs, ours)| is_same(&theirs, &ours))
}

/// oxttl refuses a few valid forms of RDF 1.2, so there our own strict reading has to do.
#[track_caller]
pub fn graph(file: &[u8]) -> Vec<Triple> {
    let text = String::from_utf8_lossy(file);
    let ours = read_strictly(file).unwrap_or_else(|error| panic!("{error}:\n{text}"));
    let is_rdf12 = ["<<", "~", "{|"].iter().any(|sign| text.contains(sign));
    read_by_oxttl(file).or(is_rdf12.then_some(ours)).unwrap_or_else(|| panic!("oxttl refuses:\n{text}"))
}

fn update(file: &[u8], graph: Vec<Triple>) -> Vec<u8> {
    let shown = || format!("{}\nto hold:\n{}", String::from_utf8_lossy(file), as_ntriples(&graph));
    let updated = SourceTree::parse(parser(), file).unwrap().update(graph.iter().collect());
    let updated = updated.unwrap_or_else(|error| panic!("{error}:\n{}", shown())).0;
    assert!(
        is_same(&self::graph(&updated), &graph),
        "{}\nof\n{}",
        String::from_utf8_lossy(&updated),
        shown()
    );
    updated
}

/// For a valid file: with its own graph it keeps every byte, and with another it holds just that one. Laid
/// out, it stays so. Returns the file with the other graph.
pub fn check_update(file: &[u8], pick: Pick) -> Vec<u8> {
    let own = graph(file);
    assert_eq!(String::from_utf8_lossy(&update(file, disguised(&own, pick))), String::from_utf8_lossy(file));
    let wanted = edited(&own, pick);

    let laid_out = |file: &[u8]| match Unparser::new().format(parser(), file) {
        Ok((bytes, _)) => String::from_utf8(bytes).unwrap(),
        Err(_) => String::new(),
    };
    let updated = update(laid_out(file).as_bytes(), wanted.clone());
    assert_eq!(laid_out(&updated), str::from_utf8(&updated).unwrap(), "from:\n{}", laid_out(file));
    update(file, disguised(&wanted, pick))
}

/// Rewriting keeps the graph, and a second pass changes nothing. It makes sure of the comments itself.
pub fn check_rewriting(file: &[u8]) {
    let rewriting = Unparser::new().with_structure(Structure::Rewrite);
    let shown = String::from_utf8_lossy(file);
    let once = match rewriting.format(parser(), file) {
        // Without its base, a relative namespace may give an invalid IRI.
        Err(FormatError::Write(WriteError::Unwritable { .. })) => return,
        Err(FormatError::WouldLose(loss))
            if [ProblemKind::MissingBase, ProblemKind::Respelt].contains(&loss.kind()) =>
        {
            return;
        }
        result => result.unwrap_or_else(|error| panic!("{error}:\n{shown}")).0,
    };
    let text = String::from_utf8_lossy(&once);
    assert!(is_same(&graph(file), &graph(&once)), "{text}\nof\n{shown}");
    if let Ok((twice, _)) = rewriting.format(parser(), &once) {
        assert_eq!(text, String::from_utf8_lossy(&twice), "of\n{shown}");
    }
}

/// Merges two edits of a valid file, and returns the text.
pub fn check_merging(base: &str, pick: Pick) -> Option<String> {
    let own = graph(base.as_bytes());
    let sides = [(); 2].map(|()| merge_laws::updated(base, edited(&own, pick)).unwrap());
    // A version may be saved anew as RDF/XML, and the markers are read back by lines.
    let is_plain = |text: &str| {
        let has_marker = ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|sign| text.contains(sign));
        rdf_unparse::to_string(graph(text.as_bytes())).is_ok()
            && !has_marker
            && !text.replace("\r\n", "").contains('\r')
    };
    let files = [base, &sides[0], &sides[1]];
    files.into_iter().all(is_plain).then(|| merge_laws::check(files, pick))
}
