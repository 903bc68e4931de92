//! Blocks of a few lines against one parser for the whole input.

use oxrdf::Triple;
use proptest::prelude::*;

use crate::formats::Format;
use crate::formats::text::{Graphs, TextParser, TextTriples};
use crate::{Document, Unparser, Warning};

/// Most of these are valid, and have something that a cut could get wrong.
const TURTLE: &[&str] = &[
    "ex:a ex:p ex:b .\n",
    "ex:a ex:p 1, 2.5 ;\n  ex:q 3.\r\n",
    "_:x ex:p _:y, [ ex:q ( 1 [] ) ] .\n",
    "_:genid1 ex:p _:abcdef0123456789abcdef0123456789, [] .\n",
    "ex:a ex:p \"\"\"One.\nex:b ex:p ex:c .\n@prefix ex: <urn:wrong:> .\n\"\"\" .\n",
    "ex:a ex:p '''.\n''' .\nex:b ex:p '''.\n''' .\n",
    "ex:a ex:p # A sentence.\n  ex:c .\n",
    "ex:a ex:p ex:b {| ex:q <<( [] ex:p _:x )>> |} .\n",
    "@prefix ex: <http://example.org/other#> .\n",
    "PREFIX late: <late/>\nlate:a late:p <#b> .\n",
    "@prefix odd: <urn:a\\u003Eb/../c> . ex:a ex:p odd:b .\n",
    "@base <../up/> .\n",
    "BASE <http://example.org/a/b>\n",
    "<a> ex:p <../b>, <a b>, 'x'@en-1-a .\n",
    "\n# Nothing.\n",
];
const NQUADS: &[&str] = &[
    "<urn:a> <urn:p> <urn:b> .\n",
    "_:x <urn:p> \"é.\"@en .\r\n",
    "_:abcdef0123456789abcdef0123456789 <urn:p> _:x . # Done\n",
    "<urn:a> <urn:p> <relative> .\n",
    "<urn:a> <urn:p> <urn:b> <urn:g> .\n",
];
const BROKEN: &[&str] =
    &["ex:a ex:p .\n", "no:a no:p 1 .\n", "<urn:a> <urn:p> \"open .\n", "\u{FEFF}", "\"\"\"\n"];

#[derive(Clone, Debug)]
struct Case {
    format: Format,
    parser: TextParser,
    text: String,
}

fn cases() -> impl Strategy<Value = Case> {
    let formats = prop::sample::select(
        &[Format::Turtle, Format::Turtle, Format::TriG, Format::NTriples, Format::NQuads][..],
    );
    formats.prop_flat_map(|format| {
        let is_terse = matches!(format, Format::Turtle | Format::TriG);
        let valid = prop::sample::select(if is_terse { TURTLE } else { NQUADS });
        let piece = prop_oneof![50 => valid, 1 => prop::sample::select(BROKEN)];
        (prop::collection::vec(piece, 0..40), 0..4).prop_map(move |(pieces, mode)| {
            let mut parser = TextParser::default();
            match mode {
                0 => {}
                1 => parser.options.is_lossy = true,
                2 => parser.options.is_strict = true,
                _ => {
                    parser.options.base = "http://example.org/x/y/z".into();
                    parser.graphs = Graphs::Default;
                }
            }
            let head = if is_terse { "@prefix ex: <http://example.org/ns#> .\n" } else { "" };
            Case { format, parser, text: head.to_owned() + &pieces.concat() }
        })
    })
}

/// All that a caller can see, in the three ways of reading.
#[derive(Debug, PartialEq)]
struct Outcome {
    triples: Vec<Triple>,
    errors: Vec<String>,
    output: String,
    count: u64,
    warnings: Vec<Vec<Warning>>,
}

fn read(case: &Case, block_size: Option<usize>, has_threads: bool) -> Outcome {
    let open = || TextTriples {
        block_size,
        ..TextTriples::new(
            case.format,
            TextParser { has_threads, ..case.parser.clone() },
            case.text.as_bytes(),
        )
    };
    let (mut iterated, mut collected, mut checked) = (open(), open(), open());
    let (mut errors, mut itemised) = (Vec::new(), Vec::new());

    let triples =
        iterated.by_ref().filter_map(|result| result.map_err(|error| errors.push(error.to_string())).ok());
    let triples = Document::from_iter(triples).into_triples().unwrap().collect();

    let (mut document, mut output) = (Document::new(), Vec::new());
    errors.extend(collected.read_into(&mut document).err().map(|error| error.to_string()));
    Unparser::new().lossy().write_document(document, &mut output).unwrap();

    let count = checked.check_all(|faults| {
        itemised.extend(faults.warnings.take());
        errors.extend(faults.errors.drain(..).map(|error| error.to_string()));
    });
    let warnings = vec![iterated.warnings().to_vec(), collected.warnings().to_vec(), itemised];
    Outcome { triples, errors, output: String::from_utf8(output).unwrap(), count, warnings }
}

proptest! {
    #![proptest_config(crate::util::seeded(300))]

    #[test]
    fn blocks_and_threads_change_nothing(case in cases(), size in 30..300usize, threads in 2..5usize) {
        let in_blocks = read(&case, Some(size), false);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        prop_assert_eq!(&pool.install(|| read(&case, Some(size), true)), &in_blocks);

        // The place of a faulty term is sought in the text at hand, so a block may know it better.
        let kinds = |outcome: &Outcome| outcome.warnings[0].iter().map(Warning::kind).collect::<Vec<_>>();
        let whole = read(&case, None, false);
        prop_assert_eq!(kinds(&whole), kinds(&in_blocks));
        prop_assert_eq!(Outcome { warnings: Vec::new(), ..whole }, Outcome { warnings: Vec::new(), ..in_blocks });
    }
}

#[test]
fn a_long_string_and_a_late_prefix_do_not_end_the_blocks() {
    let string = format!("<urn:a> <urn:p> '''{}''' .\n", "A sentence.\n".repeat(20));
    let text = [&string, "@prefix ex: <urn:> .\n", &"ex:a ex:p 1 .\n".repeat(100)].concat();
    let mut triples = TextTriples {
        block_size: Some(100),
        ..TextTriples::new(Format::Turtle, TextParser::default(), text.as_bytes())
    };
    assert!(triples.by_ref().take(90).all(|triple| triple.is_ok()));
    assert!(triples.blocks.is_some());
    assert_eq!(triples.prefixes(), [("ex".to_owned(), "urn:".to_owned())]);
    assert_eq!(triples.count(), 11);
}
