//! `cargo bench --bench editing -- [TRIPLES] [SHAPE]…`: the time of each change in place, as a ratio
//! to converting the same file, in RDF/XML and in Turtle. All run on one thread.

#[expect(dead_code, reason = "the page is for the other benchmark")]
#[path = "stages/workloads.rs"]
mod workloads;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use rdf_unparse::oxrdf::{Literal, NamedNode, Term, Triple};
use rdf_unparse::{AnyParser, Document, OutputFormat, Parser, SourceTree, Structure, Unparser};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 3;
const DEFAULT_SIZE: usize = 200_000;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let size = arguments.iter().find_map(|argument| argument.parse().ok()).unwrap_or(DEFAULT_SIZE);
    let has_names = arguments.iter().any(|argument| argument.parse::<usize>().is_err());

    println!("\n{size} triples; times as long as converting, the least of {RUNS} runs\n");
    println!(
        "{:18}{}",
        "",
        ["keep", "rewrite", "one edit", "all"].map(|column| format!("{column:>9}")).concat()
    );
    for (name, shape) in workloads::SHAPES {
        if !has_names || arguments.iter().any(|argument| argument == name) {
            let triples = workloads::graph(shape, size);
            for (notation, format) in [("RDF/XML", OutputFormat::RdfXml), ("Turtle", OutputFormat::Turtle)] {
                let ratios = measure(&triples, format)?;
                println!("{name:9}{notation:9}{}", ratios.map(|ratio| format!("{ratio:9.1}")).concat());
            }
        }
    }
    Ok(())
}

fn measure(triples: &[Triple], notation: OutputFormat) -> Result<[f64; 4]> {
    let write = |triples: &[Triple]| -> Result<String> {
        let mut text = Vec::new();
        Unparser::new().write_document_as(notation, triples.iter().collect(), &mut text)?;
        Ok(String::from_utf8(text)?)
    };
    let file = write(triples)?;
    let convert = least(|| Ok(Unparser::new().write_document(read(&file)?, std::io::sink())?))?;
    let format = |structure| {
        least(|| Ok(Unparser::new().with_structure(structure).format(Parser::new(), file.as_bytes())?))
    };
    let update = |count: usize| {
        let mut edited = triples.to_vec();
        for triple in edited.iter_mut().skip((triples.len() - count) / 2).take(count) {
            edit(triple);
        }
        let source = write(&edited)?;
        least(|| Ok(SourceTree::parse(Parser::new(), file.as_bytes())?.update(read(&source)?)?))
    };
    let times = [format(Structure::Keep)?, format(Structure::Rewrite)?, update(1)?, update(triples.len())?];
    Ok(times.map(|time| time / convert))
}

/// Changes the triple's value, or its property if the value is a blank node.
fn edit(triple: &mut Triple) {
    match &triple.object {
        Term::NamedNode(iri) => triple.object = Literal::from(iri.as_str()).into(),
        Term::Literal(literal) => triple.object = Literal::from(format!("new {}", literal.value())).into(),
        _ => triple.predicate = NamedNode::new_unchecked("http://example.org/ns#changed"),
    }
}

fn read(text: &str) -> Result<Document> {
    let mut document = Document::new();
    document.load_from_reader(AnyParser::new(), text.as_bytes())?;
    Ok(document)
}

/// The least time of a few runs, in seconds.
fn least<T>(work: impl Fn() -> Result<T>) -> Result<f64> {
    let mut least = f64::INFINITY;
    for _ in 0..RUNS {
        let start = Instant::now();
        black_box(work()?);
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}
