//! `cargo bench --bench stages -- [TRIPLES] [SHAPE]…`: the time of each stage and of the whole, beside
//! oxrdfxml and a bare quick-xml scan of the same RDF/XML, with peak memory. The shape `page` is RDFa.
//!
//! The stages run on one thread. Each whole conversion runs in a process of its own, so that its
//! memory can be told from the others'; ours has two threads there, as in the command.

mod bare_html;
mod workloads;

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::{BufReader, BufWriter, sink};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use oxrdfxml::{RdfXmlParser, RdfXmlSerializer};
use rdf_unparse::{Document, Parser, RdfaParser, Unparser};

use workloads::Shape;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 3;
const DEFAULT_SIZE: usize = 200_000;
const PAGE_BYTES: usize = 10 << 20;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, converter, file] = &arguments[..]
        && flag == "--convert"
    {
        return convert(converter, file);
    }
    let size = arguments.iter().find_map(|argument| argument.parse().ok()).unwrap_or(DEFAULT_SIZE);
    let names: Vec<&String> =
        arguments.iter().filter(|argument| argument.parse::<usize>().is_err()).collect();
    let is_wanted = |name: &str| names.is_empty() || names.iter().any(|wanted| *wanted == name);

    println!("{size} triples; milliseconds, the least of {RUNS} runs\n");
    let columns = [
        "scan", "parse", "intern", "order", "analyse", "rules", "print", "whole", "oxrdfxml", "ratio", "MB",
        "ox MB",
    ];
    println!("{:9}{}", "", columns.map(|column| format!("{column:>9}")).concat());
    for (name, shape) in workloads::SHAPES {
        if is_wanted(name) {
            measure_graph(name, shape, size)?;
        }
    }
    if is_wanted("page") {
        measure_page();
    }
    Ok(())
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

/// The least time of a few runs. Dropping the result is not counted.
fn least<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut least = f64::INFINITY;
    for _ in 0..RUNS {
        let start = Instant::now();
        let _result = black_box(work());
        least = least.min(milliseconds(start));
    }
    least
}

/// Prints one row of the table.
fn measure_graph(name: &str, shape: Shape, size: usize) -> Result<()> {
    let unparser = Unparser::new().with_base_iri(workloads::BASE)?;
    let xml = unparser.to_string(workloads::graph(shape, size))?;
    let scan = least(|| {
        let mut reader = quick_xml::Reader::from_str(&xml);
        while !matches!(reader.read_event(), Ok(quick_xml::events::Event::Eof) | Err(_)) {}
    });
    let parse = least(|| {
        let mut triples = Parser::new().for_slice(&xml);
        while triples.next_with(|triple| black_box(triple.predicate.as_str().len())).is_some() {}
    });
    let mut document = Document::new();
    let read = least(|| {
        document = Document::new();
        Parser::new().for_slice(&xml).read_into(&mut document)
    });
    let intern = (read - parse).max(0.0);
    let [order, analyse, rules, print] = writing_stages(&unparser, &document)?;

    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, &xml)?;
    let ours = in_own_process("ours", file.path())?;
    let peer = in_own_process("oxrdfxml", file.path())?;

    print!("{name:9}");
    for time in [scan, parse, intern, order, analyse, rules, print, ours.time, peer.time] {
        print!("{time:9.0}");
    }
    println!("{:9.2}{:>9}{:>9}", ours.time / peer.time, ours.megabytes, peer.megabytes);
    Ok(())
}

/// The least time of each stage from a document to its text.
fn writing_stages(unparser: &Unparser, document: &Document) -> Result<[f64; 4]> {
    let mut times = [f64::INFINITY; 4];
    for _ in 0..RUNS {
        let copy = document.clone();
        let mut stage = 0;
        let mut start = Instant::now();
        let mut lap = |_| {
            times[stage] = times[stage].min(milliseconds(start));
            stage += 1;
            start = Instant::now();
        };
        unparser.__run_stages(copy, &mut lap).ok_or("the workload cannot be written")?;
    }
    Ok(times)
}

fn measure_page() {
    let page = workloads::page(PAGE_BYTES);
    let alone = least(|| bare_html::parse(&page));
    let ours = least(|| RdfaParser::new().for_slice(&page).read_into(&mut Document::new()));
    let ratio = ours / alone;
    println!(
        "\na 10 MB page: html5ever alone {alone:.0}, with RDFa into a document {ours:.0}, ratio {ratio:.2}"
    );
}

/// What a whole conversion took.
struct Cost {
    time: f64,
    /// The peak memory, or `?` where the system does not tell.
    megabytes: String,
}

fn in_own_process(converter: &str, file: &Path) -> Result<Cost> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("--convert").arg(converter).arg(file);
    let mut output = None;
    let time = least(|| output = command.output().ok().filter(|output| output.status.success()));
    let output = output.ok_or("a conversion failed")?;
    Ok(Cost { time, megabytes: String::from_utf8(output.stdout)? })
}

/// The other end of [`in_own_process`]. It prints its peak memory.
fn convert(converter: &str, file: &str) -> Result<()> {
    if converter == "ours" {
        let mut document = Document::new().with_threads(true);
        Parser::new().for_reader(File::open(file)?).read_into(&mut document)?;
        Unparser::new().write_document(document, sink())?;
    } else {
        let mut writer = RdfXmlSerializer::new().for_writer(BufWriter::new(sink()));
        for triple in RdfXmlParser::new().for_reader(BufReader::new(File::open(file)?)) {
            writer.serialize_triple(&triple?)?;
        }
        writer.finish()?;
    }
    match peak_kilobytes() {
        Some(kilobytes) => print!("{}", kilobytes / 1024),
        None => print!("?"),
    }
    Ok(())
}

fn peak_kilobytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    peak.trim_end_matches("kB").trim().parse().ok()
}
