//! What each fuzz target checks. `CONTRIBUTING.md` says how to run them.

#[path = "../../tests/all/turtle/derived.rs"]
mod derived;
#[path = "../../tests/all/graphs.rs"]
mod graphs;
#[path = "../../tests/all/merge_laws.rs"]
mod merge_laws;
#[path = "../../tests/all/turtle_laws.rs"]
mod turtle_laws;

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{
    Document, FormatError, HostLanguage, Merger, Parser, ProblemKind, Profile, RdfaParser, Serializer,
    SourceTree, Structure, Syntax, Unparser, Warning, WriteError,
};

fn is_same(a: &[Triple], b: &[Triple]) -> bool {
    rdf_unparse::diff(a, b).unwrap().is_empty()
}

fn picker(bytes: &[u8]) -> impl FnMut(usize) -> usize {
    let mut bytes = bytes.iter();
    move |count| bytes.next().map_or(0, |&byte| usize::from(byte) % count)
}

/// The choices follow from all the bytes, so that each byte can still be part of a document.
fn picker_by_hash(bytes: &[u8]) -> impl FnMut(usize) -> usize + use<> {
    let mut state =
        bytes.iter().fold(1_usize, |state, &byte| state.wrapping_mul(31).wrapping_add(byte.into()));
    move |count| {
        state = state.wrapping_mul(0x2545_F491).wrapping_add(1);
        (state >> 16) % count
    }
}

fn random_graph(pick: graphs::Pick) -> Vec<Triple> {
    let mut builder = graphs::Builder::new(pick(4) == 0);
    for _ in 0..pick(graphs::MOST_GROUPS + 1) {
        builder.add_group(pick);
    }
    builder.triples
}

/// Whatever was read can be written, with repairs, and reads back the same.
fn write_back(unparser: Unparser, document: Document) {
    unparser.lossy().verified().write_document(document, std::io::sink()).unwrap();
}

/// The XML and DTD layer gives the same result wherever the edge of its 64 KiB window falls.
pub fn xml(bytes: &[u8]) {
    let read = |bytes: &[u8]| -> Result<Vec<Triple>, ProblemKind> {
        Parser::new().for_slice(bytes).collect::<Result<_, _>>().map_err(|error| error.kind())
    };
    let whole = read(bytes);
    let is_plain =
        bytes.starts_with(b"<") && !bytes.contains(&0) && !bytes.windows(8).any(|word| word == b"encoding");
    if is_plain {
        let edge = bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() % bytes.len();
        match (whole, read(&[&vec![b' '; (64 << 10) - edge % (64 << 10)], bytes].concat())) {
            (Ok(whole), Ok(cut)) => assert!(is_same(&whole, &cut)),
            (Err(ProblemKind::Limit), _) | (Err(_), Err(_)) => {}
            other => panic!("{other:?}"),
        }
    }
}

/// The RDF/XML parser in each mode.
pub fn parser(bytes: &[u8]) {
    // The length chooses the mode, so that each byte is still part of the document.
    let mut mode = bytes.len();
    let mut choose = |count: usize| {
        let choice = mode % count;
        mode /= count;
        choice
    };
    let mut parser = Parser::new().with_syntax([Syntax::Rdf12, Syntax::Rdf11, Syntax::Rdf1999][choose(3)]);
    parser = match choose(4) {
        0 => parser,
        1 => parser.strict(),
        2 => parser.lossy(),
        _ => parser.bag_all(),
    };
    if choose(2) == 0 {
        parser = parser.with_base_iri(graphs::BASE).unwrap();
    }
    let iterated = parser.clone().for_slice(bytes).take_while(Result::is_ok).count();
    assert_eq!(iterated as u64, parser.clone().for_slice(bytes).check().0);
    for error in parser.clone().for_slice(bytes).filter_map(Result::err) {
        assert!(error.location().is_some());
    }
    let mut document = Document::new();
    if parser.for_slice(bytes).read_into(&mut document).is_ok() {
        let profile = Profile::builtin_names().nth(choose(Profile::builtin_names().count())).unwrap();
        write_back(Unparser::new().with_profile(Profile::named(profile).unwrap()), document);
    }
}

/// The parser for Turtle and its relatives against oxttl: on the input, and on a document that it derives.
pub fn turtle(bytes: &[u8]) {
    let notation = derived::NOTATIONS[bytes.len() % 4];
    derived::compare(notation, bytes);
    let pick = &mut picker_by_hash(bytes);
    let mut text = derived::derive(notation, pick);
    derived::compare(notation, text.as_bytes());
    derived::damage(&mut text, pick);
    derived::compare(notation, text.as_bytes());
}

pub fn rdfa(bytes: &[u8]) {
    let parser = RdfaParser::new();
    let parser = match bytes.len() % 5 {
        0 => parser.with_host_language(HostLanguage::Html),
        1 => parser.with_host_language(HostLanguage::Xhtml).with_base_iri(graphs::BASE).unwrap(),
        2 => parser.with_host_language(HostLanguage::Xml).lossy(),
        3 => parser.draft_2004(),
        _ => parser.with_base_iri(graphs::BASE).unwrap(),
    };
    let mut document = Document::new();
    if parser.for_slice(bytes).read_into(&mut document).is_ok() {
        write_back(Unparser::new(), document);
    }
}

/// The profile loader, and any profile that it accepts.
pub fn profile(bytes: &[u8]) {
    let Ok(Ok(profile)) = str::from_utf8(bytes).map(Profile::from_toml) else { return };
    let mut document = Document::new();
    document.add_graph(random_graph(&mut picker(&bytes[bytes.len() / 2..])));
    write_back(Unparser::new().with_profile(profile).with_base_iri(graphs::BASE).unwrap(), document);
}

/// Formatting keeps the graph and the comments, which it checks itself, and is idempotent.
pub fn fmt(bytes: &[u8]) {
    let keep =
        |bytes: &[u8]| match Unparser::new().with_structure(Structure::Keep).format(Parser::new(), bytes) {
            Ok((kept, _)) => Some(kept),
            Err(FormatError::Parse(_)) => None,
            // Turtle in UTF-16.
            Err(FormatError::WouldLose(loss)) if loss.kind() == ProblemKind::Encoding => None,
            Err(error) => panic!("{error}"),
        };
    if let Some(once) = keep(bytes).filter(|once| !passes_for_utf_16(once)) {
        assert_eq!(keep(&once), Some(once));
    }
    let unparser = Unparser::new().with_auto_profile();
    match unparser.reformat(Parser::new(), bytes) {
        Ok((once, _)) => {
            let twice = unparser.reformat(Parser::new(), &once).unwrap().0;
            assert_eq!(String::from_utf8_lossy(&once), String::from_utf8_lossy(&twice));
        }
        Err(FormatError::Write(WriteError::Internal(why))) => panic!("{why}"),
        Err(FormatError::WouldLose(loss)) if loss.kind() == ProblemKind::Grammar => {
            let has = |word: &str| loss.message().contains(word);
            let has_dtd = has_attribute_defaults(bytes);
            assert!(
                has("several") || has("the base") || has("parseType") || (has("DTD") && has_dtd),
                "{loss}"
            );
        }
        Err(_) => {}
    }
}

/// From a graph to a document and back, under any profile.
pub fn graph(bytes: &[u8]) {
    let pick = &mut picker(bytes);
    let (options, triples) = (graphs::options(pick), random_graph(pick));
    graphs::check(&triples, &options, pick, is_same);
}

/// A stream with tiny windows is lossless: for the input if that is RDF/XML, and else for a random graph.
pub fn stream(bytes: &[u8]) {
    let pick = &mut picker_by_hash(bytes);
    let (options, window) = (graphs::options(pick), 1 + pick(12));
    let parser = Parser::new().with_base_iri(graphs::BASE).unwrap();
    if let Ok(triples) = parser.clone().for_slice(bytes).collect::<Result<Vec<Triple>, _>>() {
        let feed = |serializer: &mut _| graphs::stream_rdfxml(&parser, bytes, serializer);
        graphs::check_stream(&triples, &options, window, feed, is_same);
    } else {
        let triples = random_graph(&mut picker(bytes));
        let feed = |serializer: &mut Serializer<_>| {
            triples.iter().try_for_each(|triple| serializer.serialize_triple(triple))
        };
        graphs::check_stream(&triples, &options, window, feed, is_same);
    }
}

/// The two laws of updating, for any file that can be read and a few edits of its graph.
pub fn update(bytes: &[u8]) {
    if Parser::new().with_base_iri(graphs::BASE).unwrap().for_slice(bytes).check().1.is_some() {
        return;
    }
    let pick = &mut picker_by_hash(bytes);
    if let Err(FormatError::WouldLose(loss)) = graphs::check_update(bytes, pick, is_same) {
        assert!(loss.kind() != ProblemKind::Grammar || has_attribute_defaults(bytes), "{loss}");
    }
}

/// Whatever is learnt from a sample is a valid profile, under which a random graph is written whole.
pub fn like(bytes: &[u8]) {
    let pick = &mut picker_by_hash(bytes);
    if let Some(options) = graphs::options_like(bytes) {
        graphs::check(&random_graph(pick), &options, pick, is_same);
    }
}

/// The laws of merging: for edits of the input's graph, its comments and its lines if it is RDF/XML, and
/// else for edits of a random ontology. Whatever the three files are, a merge gives an answer.
pub fn merge(bytes: &[u8]) {
    let parser = Parser::new().with_base_iri(graphs::BASE).unwrap();
    let is_read = |bytes: &[u8]| parser.clone().for_slice(bytes).check().1.is_none();
    let pick = &mut picker_by_hash(bytes);
    let (ours, theirs) = (branch(bytes, pick), branch(bytes, pick));
    let merge = Merger::new().with_parser(parser.clone()).merge(bytes, &ours, &theirs);
    if !is_read(bytes) {
        merge_laws::check_ontology(&mut picker(bytes));
        return;
    }
    // The laws read the markers back as UTF-8, and write new triples into any of the files.
    let is_plain = |text: &&str| {
        let obstacles = ["\0", "\r", "<<<<<<<", "=======", ">>>>>>>", "|||||||", "<!DOCTYPE", "encoding"];
        is_read(text.as_bytes())
            && text.matches("RDF").count() < 3
            && !obstacles.iter().any(|own| text.contains(own))
    };
    let texts = [bytes, &ours, &theirs].map(|bytes| str::from_utf8(bytes).ok().filter(is_plain));
    let is_unwritable =
        |warning: &Warning| warning.kind() == ProblemKind::LineMerge && !warning.message().contains("a bug");
    if let [Some(base), Some(ours), Some(theirs)] = texts
        && !merge.warnings().iter().any(is_unwritable)
        && texts.iter().flatten().all(|text| rdf_unparse::to_string(merge_laws::graph(text)).is_ok())
    {
        merge_laws::check([base, ours, theirs], pick);
    }
}

fn branch(base: &[u8], pick: graphs::Pick) -> Vec<u8> {
    let mut with_other_graph = || {
        let triples: Vec<Triple> = Parser::new().for_slice(base).collect::<Result<_, _>>().ok()?;
        let wanted = graphs::edited(&triples, pick).into_iter().collect();
        Some(SourceTree::parse(Parser::new(), base).ok()?.update(wanted).ok()?.0)
    };
    let bytes = with_other_graph().unwrap_or_else(|| base.to_vec());
    let mut lines: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
    for _ in 0..pick(3).min(lines.len()) {
        let at = pick(lines.len());
        match pick(4) {
            0 => drop(lines.remove(at)),
            1 => lines.insert(at, b"<!-- one -->"),
            _ => lines.insert(at, b"<!-- another -->\n"),
        }
    }
    lines.concat()
}

/// A comment of Turtle may have zeros. If one like this comes to begin the file, that is UTF-16 without a mark.
fn passes_for_utf_16(text: &[u8]) -> bool {
    matches!(text, [b'#', 0, _, 0, ..])
}

/// In another encoding there is no telling.
fn has_attribute_defaults(bytes: &[u8]) -> bool {
    bytes.windows(7).any(|word| word == b"ATTLIST") || bytes.windows(8).any(|word| word == b"encoding")
}

/// Nothing panics on any Turtle. On a valid file, the laws of updating, rewriting and merging hold.
pub fn edit_turtle(bytes: &[u8]) {
    let pick = &mut picker_by_hash(bytes);
    let derived = derived::derive(derived::Notation::Turtle, &mut picker(bytes));
    for file in [bytes, derived.as_bytes()] {
        let (ours, theirs) = (branch(file, pick), branch(file, pick));
        drop(Merger::new().merge(file, &ours, &theirs));
        if let Ok(text) = str::from_utf8(file)
            && turtle_laws::is_valid(file)
            && !file.windows(4).any(passes_for_utf_16)
        {
            turtle_laws::check_update(file, pick);
            turtle_laws::check_rewriting(file);
            turtle_laws::check_merging(text, pick);
        }
    }
}
