//! `cargo bench --bench formatting -- [TRIPLES] [SHAPE | FILE]…`: whole runs of `fmt`, in turns with
//! `xmllint --format` on the same file. It needs xmllint, and GNU time for the memory.

#[expect(dead_code, reason = "the page is for another benchmark")]
#[path = "stages/workloads.rs"]
mod workloads;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const OURS: &str = env!("CARGO_BIN_EXE_rdf-unparse");
const PAIRS: usize = 5;
const DEFAULT_SIZE: usize = 1_000_000;
const DEFAULT_SHAPES: [&str; 2] = ["ontology", "catalog"];

/// Each column's name, whether its input is formatted already, and the flags of `fmt`.
const COLUMNS: [(&str, bool, &[&str]); 4] = [
    ("formatted", true, &["--structure", "keep", "--check"]),
    ("--quiet", false, &["--structure", "keep", "--check", "--quiet"]),
    ("with a diff", false, &["--structure", "keep", "--check"]),
    ("in place", false, &["--structure", "keep"]),
];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let size = arguments.iter().find_map(|argument| argument.parse().ok()).unwrap_or(DEFAULT_SIZE);
    let mut names: Vec<&str> = arguments.iter().map(String::as_str).collect();
    names.retain(|name| name.parse::<usize>().is_err());
    if names.is_empty() {
        names.extend(DEFAULT_SHAPES);
    }

    println!(
        "\nTimes as long as xmllint, the median of {PAIRS} pairs of runs / peak memory over the file's size\n"
    );
    println!("{:>6}{}", "MB", COLUMNS.map(|(name, ..)| format!("{name:>14}")).concat());
    for name in names {
        let content = match workloads::SHAPES.into_iter().find(|&(shape, _)| shape == name) {
            Some((_, shape)) => rdf_unparse::to_string(workloads::graph(shape, size))?.into_bytes(),
            None => fs::read(name).map_err(|error| format!("{name} is no shape or file: {error}"))?,
        };
        println!("{:6.1}{}  {name}", content.len() as f64 / 1e6, measure(&content)?);
    }
    Ok(())
}

/// The file that is not formatted has another indentation, so that nearly every line changes.
fn measure(content: &[u8]) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("input.rdf");
    let mut cells = String::new();
    for (_, is_formatted, flags) in COLUMNS {
        fs::write(&file, content)?;
        let indent = if is_formatted { "2" } else { "3" };
        seconds(Command::new(OURS).args(["fmt", "--structure", "keep", "--indent", indent]), &file)?;
        let input = fs::read(&file)?;

        let mut ratios = Vec::new();
        for _ in 0..PAIRS {
            let theirs = seconds(Command::new("xmllint").args(["--huge", "--format"]), &file)?;
            ratios.push(seconds(Command::new(OURS).arg("fmt").args(flags), &file)? / theirs);
            fs::write(&file, &input)?;
        }
        ratios.sort_by(f64::total_cmp);
        let memory = peak_bytes(flags, &file).map(|peak| format!("{:.1}", peak / input.len() as f64));
        cells +=
            &format!("{:>14}", format!("{:.2} / {}", ratios[PAIRS / 2], memory.as_deref().unwrap_or("?")));
    }
    Ok(cells)
}

/// Status 1 is the answer of `--check` that a file would change, but a failure of xmllint.
fn seconds(command: &mut Command, file: &Path) -> Result<f64> {
    let start = Instant::now();
    let status = command.arg(file).stdout(Stdio::null()).stderr(Stdio::null()).status();
    let time = start.elapsed().as_secs_f64();
    let status = status.map_err(|error| format!("{command:?} cannot be run: {error}"))?;
    let is_answer = status.code() == Some(1) && command.get_program() == OURS;
    if status.success() || is_answer { Ok(time) } else { Err(format!("{command:?} failed").into()) }
}

fn peak_bytes(flags: &[&str], file: &Path) -> Option<f64> {
    let mut time = Command::new("time");
    let output =
        time.args(["-f", "%M", OURS, "fmt"]).args(flags).arg(file).stdout(Stdio::null()).output().ok()?;
    let kilobytes: f64 = String::from_utf8_lossy(&output.stderr).lines().last()?.parse().ok()?;
    Some(kilobytes * 1024.0)
}
