//! `cargo bench --bench merging -- [SIZE] [SHAPE]…`: how the time of a merge grows, for shapes in which
//! it could grow fast. Beside it stands the time of converting one version. All run on one thread.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use rdf_unparse::{Document, Merger, Parser, ProblemKind, Unparser};

const RUNS: usize = 7;
const DEFAULT_SIZE: usize = 30_000;

#[derive(Clone, Copy, PartialEq)]
enum Version {
    Base,
    Ours,
    Theirs,
}

/// The content of `rdf:RDF`, for a size and a version.
type Shape = fn(usize, Version) -> String;

const SHAPES: [(&str, Shape); 9] = [
    ("classes", classes),
    ("restrictions", restrictions),
    ("rivals", rivals),
    ("equal-nodes", equal_nodes),
    ("alike-renamed", alike_renamed),
    ("chain-renamed", chain_renamed),
    ("many-elements", many_elements),
    ("list", list),
    ("text", text),
];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let size = arguments.iter().find_map(|argument| argument.parse().ok()).unwrap_or(DEFAULT_SIZE);
    let has_names = arguments.iter().any(|argument| argument.parse::<usize>().is_err());

    println!("\nfrom {} items to {size}; the median of {RUNS} runs\n", size / 10);
    println!("{:14}{:>9}{:>17}{:>11}", "", "growth", "over converting", "conflicts");
    for (name, shape) in SHAPES {
        if has_names && !arguments.iter().any(|argument| argument == name) {
            continue;
        }
        let [small, large] = [size / 10, size].map(|size| {
            [Version::Base, Version::Ours, Version::Theirs].map(|version| file(shape, size, version))
        });
        // Each ratio is of runs that follow each other, since a machine's speed can drift.
        let (mut growths, mut shares, mut conflicts) = (Vec::new(), Vec::new(), 0);
        for _ in 0..RUNS {
            let (small_time, _) = timed(|| merge(&small))?;
            let (large_time, count) = timed(|| merge(&large))?;
            let (converting, ()) = timed(|| convert(&large[0]))?;
            growths.push(large_time / small_time);
            shares.push(large_time / converting);
            conflicts = count;
        }
        println!("{name:14}{:9.1}{:17.1}{conflicts:11}", median(growths), median(shares));
    }
    Ok(())
}

/// Returns the number of conflicts.
fn merge([base, ours, theirs]: &[String; 3]) -> Result<usize, Box<dyn Error>> {
    let merge = Merger::new().merge(base.as_bytes(), ours.as_bytes(), theirs.as_bytes());
    match merge.warnings().iter().find(|warning| warning.kind() == ProblemKind::LineMerge) {
        Some(warning) => Err(warning.message().into()),
        None => Ok(merge.conflicts().len()),
    }
}

fn convert(file: &str) -> Result<(), Box<dyn Error>> {
    let mut document = Document::new();
    Parser::new().for_slice(file).read_into(&mut document)?;
    Unparser::new().write_document(document, std::io::sink())?;
    Ok(())
}

/// The time in seconds, and the result.
fn timed<T>(work: impl FnOnce() -> Result<T, Box<dyn Error>>) -> Result<(f64, T), Box<dyn Error>> {
    let start = Instant::now();
    let result = black_box(work()?);
    Ok((start.elapsed().as_secs_f64(), result))
}

fn median(mut ratios: Vec<f64>) -> f64 {
    ratios.sort_by(f64::total_cmp);
    ratios[ratios.len() / 2]
}

/// Both sides end the file with a node of their own, so that the lines never settle the merge.
fn file(shape: Shape, size: usize, version: Version) -> String {
    let last = pick(version, ["", "<Last rdf:about='#ours'/>\n", "<Other rdf:about='#theirs'/>\n"]);
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://example.org/ns#' \
         xmlns:owl='http://www.w3.org/2002/07/owl#' xml:base='http://example.org/ns'>\n{}{last}</rdf:RDF>\n",
        shape(size, version)
    )
}

fn pick<T: Copy>(version: Version, values: [T; 3]) -> T {
    values[version as usize]
}

/// A mark for the items that this side changes. Ours has the first of each `period`, and theirs the middle one.
fn mark(version: Version, item: usize, period: usize) -> &'static str {
    match version {
        Version::Ours if item.is_multiple_of(period) => "o",
        Version::Theirs if item % period == period / 2 => "t",
        _ => "",
    }
}

fn each(size: usize, item: impl Fn(usize) -> String) -> String {
    (0..size).map(item).collect()
}

fn restriction(property: usize, class: &str) -> String {
    format!(
        "  <subClassOf>\n    <owl:Restriction>\n      <owl:onProperty rdf:resource='#p{property}'/>\n      \
         <owl:someValuesFrom rdf:resource='#{class}'/>\n    </owl:Restriction>\n  </subClassOf>\n"
    )
}

/// The usual case: few edits in many terms.
fn classes(size: usize, version: Version) -> String {
    each(size, |item| {
        let (parent, mark) = (restriction(item % 7, &format!("C{}", item / 2)), mark(version, item, 100));
        format!("<owl:Class rdf:about='#C{item}'>\n  <name>class {item}{mark}</name>\n{parent}</owl:Class>\n")
    })
}

/// One class, of whose restrictions each side changes half.
fn restrictions(size: usize, version: Version) -> String {
    let all = each(size, |item| restriction(item % 7, &format!("C{item}{}", mark(version, item, 2))));
    format!("<owl:Class rdf:about='#C'>\n{all}</owl:Class>\n")
}

/// One class, all of whose restrictions both sides change.
fn rivals(size: usize, version: Version) -> String {
    let all = each(size, |item| restriction(item % 7, &format!("{}{item}", pick(version, ["B", "O", "T"]))));
    format!("<owl:Class rdf:about='#C'>\n{all}</owl:Class>\n")
}

fn equal_nodes(size: usize, version: Version) -> String {
    each(size, |item| format!("<Note>\n  <text>same{}</text>\n</Note>\n", mark(version, item, 10)))
}

/// We rename nodes that nothing tells apart, and they add to them.
fn alike_renamed(size: usize, version: Version) -> String {
    each(size, |item| {
        let (name, more) = (pick(version, ["a", "b", "a"]), pick(version, ["", "", "  <more>1</more>\n"]));
        format!("<Mill rdf:about='#{name}{item}'>\n  <sails>4</sails>\n  <use>corn</use>\n{more}</Mill>\n")
    })
}

/// We rename nodes that each refer to the next, and they edit some.
fn chain_renamed(size: usize, version: Version) -> String {
    each(size, |item| {
        let (name, next) = (pick(version, ["a", "b", "a"]), item + 1);
        let more = if mark(version, item, 10) == "t" { "  <more>1</more>\n" } else { "" };
        format!(
            "<Mill rdf:about='#{name}{item}'>\n  <name>{item}</name>\n  <next rdf:resource='#{name}{next}'/>\n{more}</Mill>\n"
        )
    })
}

/// One node, with an element for each of its values.
fn many_elements(size: usize, version: Version) -> String {
    each(size, |item| {
        let mark = mark(version, item, 4);
        format!("<rdf:Description rdf:about='#one'>\n  <p{mark}>{item}</p{mark}>\n</rdf:Description>\n")
    })
}

fn list(size: usize, version: Version) -> String {
    let all =
        each(size, |item| format!("    <owl:Class rdf:about='#C{item}{}'/>\n", mark(version, item, 10)));
    format!(
        "<owl:Class rdf:about='#C'>\n  <owl:unionOf rdf:parseType='Collection'>\n{all}  </owl:unionOf>\n</owl:Class>\n"
    )
}

/// One literal of very many lines, most of them equal.
fn text(size: usize, version: Version) -> String {
    let line = |item: usize| {
        if item.is_multiple_of(5) { format!("{item}{}\n", mark(version, item, 20)) } else { "-\n".into() }
    };
    format!("<Note>\n  <text>{}</text>\n</Note>\n", each(size, line))
}
