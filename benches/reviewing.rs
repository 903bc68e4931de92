//! `cargo bench --bench reviewing -- [FILES] [TRIPLES]`: the review of one changed file in a repository of
//! ontologies, in turns with `check` of that repository. It needs git.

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
const PAIRS: usize = 7;

fn main() -> Result<()> {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<usize>().ok());
    let (files, size) = (numbers.next().unwrap_or(500), numbers.next().unwrap_or(2000));
    let shape = workloads::SHAPES.iter().find(|(name, _)| *name == "ontology").ok_or("no such shape")?.1;
    let triples = workloads::graph(shape, size);
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    // Each file has a namespace of its own. The new version of the first has lost its first term.
    let write = |number: usize, text: &str| {
        fs::write(
            folder.join(format!("{number}.owl")),
            text.replace("example.org/", &format!("example.org/{number}/")),
        )
    };
    let text = rdf_unparse::to_string(&triples)?;
    (0..files).try_for_each(|number| write(number, &text))?;
    let git = |words: &str| {
        run(folder, "git", &format!("-c user.name=bench -c user.email=bench@example.org {words}"))
    };
    for words in ["init", "add .", "commit -m Old"] {
        git(words)?;
    }
    write(0, &rdf_unparse::to_string(triples.iter().filter(|own| own.subject != triples[0].subject))?)?;
    for words in ["commit -am New", "gc"] {
        git(words)?;
    }

    println!(
        "\n{files} files of {size} triples; times as long as check, the median of {PAIRS} pairs of runs\n"
    );
    for (name, revisions) in [("work tree", "HEAD~1"), ("two commits", "HEAD~1 HEAD")] {
        let ratio =
            |_| Ok(run(folder, OURS, &format!("diff --git {revisions}"))? / run(folder, OURS, "check .")?);
        let mut ratios = (0..PAIRS).map(ratio).collect::<Result<Vec<f64>>>()?;
        ratios.sort_by(f64::total_cmp);
        println!("{name:12}{:6.2}", ratios[PAIRS / 2]);
    }
    Ok(())
}

/// How many seconds a command takes. The status 1 is an answer.
fn run(folder: &Path, program: &str, words: &str) -> Result<f64> {
    let start = Instant::now();
    let mut command = Command::new(program);
    let status = command
        .args(words.split(' '))
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()?;
    match status.code() {
        Some(0 | 1) => Ok(start.elapsed().as_secs_f64()),
        _ => Err(format!("{program} {words}: {status}").into()),
    }
}
