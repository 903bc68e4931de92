//! `cargo bench -- [TRIPLES] [SHAPE]…`: the time of each stage and of the whole, beside oxrdfxml and
//! a bare quick-xml scan of the same RDF/XML, with peak memory. The shape `page` is RDFa.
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

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 3;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, converter, file] = &arguments[..]
        && flag == "--convert"
    {
        return convert(converter, file);
    }
    let size = arguments.iter().find_map(|argument| argument.parse().ok()).unwrap_or(200_000);
    let is_wanted = |shape: &str| {
        arguments.iter().all(|argument| argument.parse::<usize>().is_ok())
            || arguments.iter().any(|argument| argument == shape)
    };
    println!("{size} triples; milliseconds, the least of {RUNS} runs\n");
    let columns = [
        "scan", "parse", "intern", "order", "analyse", "rules", "print", "whole", "oxrdfxml", "ratio", "MB",
        "ox MB",
    ];
    println!("{:9}{}", "", columns.map(|column| format!("{column:>9}")).concat());
    workloads::SHAPES
        .into_iter()
        .filter(|shape| is_wanted(shape))
        .try_for_each(|shape| measure(shape, size))?;
    if is_wanted("page") {
        let page = workloads::page(10 << 20);
        let alone = least(|| bare_html::parse(&page));
        let ours = least(|| RdfaParser::new().for_slice(&page).read_into(&mut Document::new()));
        println!(
            "\na 10 MB page: html5ever alone {alone:.0}, with RDFa into a document {ours:.0}, ratio {:.2}",
            ours / alone
        );
    }
    Ok(())
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

fn least<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut once = || {
        let start = Instant::now();
        let _result = black_box(work());
        milliseconds(start)
    };
    (0..RUNS).map(|_| once()).fold(f64::INFINITY, f64::min)
}

fn measure(shape: &str, size: usize) -> Result<()> {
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
    let mut stages = [f64::INFINITY; 4];
    for _ in 0..RUNS {
        let (copy, mut stage, mut start) = (document.clone(), 0, Instant::now());
        let mut lap = |_| {
            stages[stage] = stages[stage].min(milliseconds(start));
            (stage, start) = (stage + 1, Instant::now());
        };
        unparser.__run_stages(copy, &mut lap).ok_or("the workload cannot be written")?;
    }

    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, &xml)?;
    let ((whole, memory), (peer, peer_memory)) =
        (in_own_process("ours", file.path())?, in_own_process("oxrdfxml", file.path())?);
    let times = [scan, parse, (read - parse).max(0.0)].into_iter().chain(stages).chain([whole, peer]);
    println!(
        "{shape:9}{}{:9.2}{memory:>9}{peer_memory:>9}",
        times.map(|time| format!("{time:9.0}")).collect::<String>(),
        whole / peer
    );
    Ok(())
}

/// The time of a conversion, and its peak memory in MB where the system tells.
fn in_own_process(converter: &str, file: &Path) -> Result<(f64, String)> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("--convert").arg(converter).arg(file);
    let mut output = None;
    let time = least(|| output = command.output().ok().filter(|output| output.status.success()));
    Ok((time, String::from_utf8(output.ok_or("a conversion failed")?.stdout)?))
}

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
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<u64>().ok());
    print!("{}", peak.map_or("?".into(), |kilobytes| (kilobytes / 1024).to_string()));
    Ok(())
}
