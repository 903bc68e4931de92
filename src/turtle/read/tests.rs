//! Blocks of a few lines against one block for the whole input.

use oxrdf::Triple;
use proptest::prelude::*;

use super::TurtleParser;
use crate::{Document, Unparser, Warning};

/// Most of these are valid, and have something that a cut could get wrong.
const TURTLE: &[&str] = &[
    "ex:a ex:p ex:b .\n",
    "ex:a ex:p 1, 2.5 ;\n  ex:q 3.\r\n",
    "_:x ex:p _:y, [ ex:q ( 1 [ ] ) ] .\n",
    "ex:a ex:p \"\"\"One.\nex:b ex:p ex:c .\n@prefix ex: <urn:wrong:> .\n\"\"\" .\n",
    "ex:a ex:p '''.\n''' @en .\nex:b ex:p '''.\n''' ^^ ex:c\\,d .\n",
    "ex:a ex:p # A sentence.\n  ex:c .\r",
    "ex:a ex:p ex:b ~ ex:r {| ex:q <<( [] ex:p _:x )>> |} .\n",
    "@prefix ex: <http://example.org/other#> .\n",
    "PREFIX late: <late/>\nlate:a late:p <#b> .\n",
    "@base <../up/> .\n",
    "<a> ex:p <../b>, <a b>, 'x'@en-1-a .\n",
    "ex:g { ex:a ex:p [] .\nex:b ex:p 2 .\n}\n",
    "\n# Nothing.\n",
];
const NQUADS: &[&str] = &[
    "<urn:a> <urn:p> <urn:b> .\n",
    "_:x <urn:p> \"é.\"@en .\r\n",
    "_:y <urn:p> _:x . # Done\n",
    "<urn:a> <urn:p> <relative> .\n",
    "<urn:a> <urn:p> <urn:b> <urn:g> .\n",
];
const BROKEN: &[&str] = &[
    "ex:a ex:p .\n",
    "no:a no:p 1 .\n",
    "<urn:a> <urn:p> \"open .\n",
    "\u{FEFF}",
    "ex:a ex:p 1\n",
    "<<<<<<< a\n",
];

fn cases() -> impl Strategy<Value = (TurtleParser, String)> {
    let parsers =
        [TurtleParser::new(), TurtleParser::trig(), TurtleParser::n_triples(), TurtleParser::n_quads()];
    prop::sample::select(parsers.to_vec()).prop_flat_map(|parser| {
        let is_terse = !parser.settings.notation.is_line_based();
        let valid = prop::sample::select(if is_terse { TURTLE } else { NQUADS });
        let piece = prop_oneof![20 => valid, 1 => prop::sample::select(BROKEN)];
        (prop::collection::vec(piece, 0..40), 0..4).prop_map(move |(pieces, mode)| {
            let parser = match (mode, parser.clone()) {
                (0, parser) => parser,
                (1, parser) => parser.lossy(),
                (2, parser) => parser.strict(),
                (_, parser) => parser.with_base_iri("http://example.org/x/y/z").unwrap().with_default_graph(),
            };
            let head = if is_terse { "@prefix ex: <http://example.org/ns#> .\n" } else { "" };
            (parser, head.to_owned() + &pieces.concat())
        })
    })
}

/// All that a caller can see, in both ways of reading.
#[derive(Debug, PartialEq)]
struct Outcome {
    triples: Vec<Triple>,
    errors: Vec<String>,
    warnings: Vec<Warning>,
    output: String,
}

fn read(parser: TurtleParser, text: &str, block_size: usize) -> Outcome {
    let [mut iterated, mut collected] = [(); 2].map(|()| parser.clone().for_slice(text));
    iterated.reader.blocks.size = block_size;
    collected.reader.blocks.size = block_size;

    let mut errors = Vec::new();
    let triples =
        iterated.by_ref().filter_map(|read| read.map_err(|error| errors.push(error.to_string())).ok());
    let triples = Document::from_iter(triples).into_triples().unwrap().collect();

    let (mut document, mut output) = (Document::new(), Vec::new());
    errors.extend(collected.read_into(&mut document).err().map(|error| error.to_string()));
    Unparser::new().lossy().write_document(document, &mut output).unwrap();
    Outcome {
        triples,
        errors,
        warnings: iterated.warnings().to_vec(),
        output: String::from_utf8(output).unwrap(),
    }
}

proptest! {
    #![proptest_config(crate::util::seeded(300))]

    #[test]
    fn blocks_and_threads_change_nothing((parser, text) in cases(), size in 8..300usize, threads in 2..5usize) {
        let in_blocks = read(parser.clone(), &text, size);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        prop_assert_eq!(&pool.install(|| read(parser.clone().with_threads(true), &text, size)), &in_blocks);

        // A window may end before the line that a warning shows.
        let told = |outcome: &Outcome| outcome.warnings.iter().map(Warning::to_string).collect::<Vec<_>>();
        let whole = read(parser, &text, 1 << 20);
        prop_assert_eq!(told(&whole), told(&in_blocks));
        prop_assert_eq!(Outcome { warnings: Vec::new(), ..whole }, Outcome { warnings: Vec::new(), ..in_blocks });
    }
}
