//! `setup-git`: names the merge driver and the diff driver in a repository's configuration and attributes.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::arguments::SetupGit;
use crate::message::{Message, Result, printable};
use crate::{Status, output};

const CONFIGURATION: [(&str, &str); 3] = [
    ("merge.rdf-unparse.name", "RDF/XML, by its statements"),
    (
        "merge.rdf-unparse.driver",
        "rdf-unparse merge %O %A %B --path=%P --marker-size=%L --ours-label=%X --theirs-label=%Y",
    ),
    ("diff.rdf-unparse.textconv", "rdf-unparse textconv"),
];
const ATTRIBUTES: [&str; 2] = ["merge=rdf-unparse", "diff=rdf-unparse"];
const PATTERNS: [&str; 4] = ["*.rdf", "*.owl", "*.rdfs", "*.daml"];

pub fn run(arguments: &SetupGit) -> Result<Status> {
    let patterns: Vec<&str> = match &arguments.patterns[..] {
        [] => PATTERNS.to_vec(),
        given => given.iter().map(String::as_str).collect(),
    };
    if let Some(bad) = patterns.iter().find(|pattern| !is_pattern(pattern)) {
        let help = "a pattern is one word that does not begin with #, ! or a quote; write ? for a space";
        return Err(Message::error(format_args!("{bad:?} cannot stand in a file of attributes")).help(help));
    }
    let attributes = attributes_file(arguments.private)?;

    let mut report = String::new();
    for (key, value) in CONFIGURATION {
        if git(&["config", "--local", "--get", key]).ok().as_deref() != Some(value) {
            git(&["config", "--local", "--replace-all", key, value])?;
            report += &format!("set {key} = {value}\n");
        }
    }
    let added = add_attributes(&attributes, &patterns)?;
    for line in &added {
        report += &format!("added to {}: {line}\n", printable(&attributes.display().to_string()));
    }
    if report.is_empty() {
        report += "this repository is set up already\n";
    } else if !added.is_empty() && !arguments.private {
        report +=
            "Commit .gitattributes. Git does not share its configuration, so run this once in each clone.\n";
    }
    output::print(&report)?;
    Ok(Status::Done)
}

fn is_pattern(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with(['#', '!', '"'])
        && !text.contains(|c: char| c.is_whitespace() || c.is_control())
}

/// Its path from the current folder.
fn attributes_file(is_private: bool) -> Result<PathBuf> {
    if git(&["rev-parse", "--is-inside-work-tree"])? != "true" {
        return Err(Message::error("this folder is not in the work tree of a repository")
            .help("run the command in one"));
    }
    if is_private {
        return git(&["rev-parse", "--git-path", "info/attributes"]).map(PathBuf::from);
    }
    Ok(Path::new(&git(&["rev-parse", "--show-cdup"])?).join(".gitattributes"))
}

/// Adds a line for each pattern that has none with our attributes. Returns those lines.
fn add_attributes(path: &Path, patterns: &[&str]) -> Result<Vec<String>> {
    let fail = |error: io::Error| Message::from(error).in_file(path.display());
    let mut content = match std::fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        result => result.map_err(fail)?,
    };
    let old = String::from_utf8_lossy(&content).into_owned();
    let mut added = Vec::new();
    for pattern in patterns {
        let lines = old.lines().map(str::split_whitespace);
        let own: Vec<&str> = lines.filter(|words| words.clone().next() == Some(pattern)).flatten().collect();
        let line = format!("{pattern} {}", ATTRIBUTES.join(" "));
        // One is enough: a team may have taken the other out.
        if !ATTRIBUTES.iter().any(|attribute| own.contains(attribute)) && !added.contains(&line) {
            added.push(line);
        }
    }
    if added.is_empty() {
        return Ok(added);
    }
    let line_end = if old.contains("\r\n") { "\r\n" } else { "\n" };
    if !old.is_empty() && !old.ends_with('\n') {
        content.extend(line_end.as_bytes());
    }
    content.extend((added.join(line_end) + line_end).as_bytes());
    std::fs::create_dir_all(output::folder(path)).map_err(fail)?;
    output::to(Some(path), None, |out| Ok(out.write_all(&content)?))?;
    Ok(added)
}

/// The line that git prints.
fn git(arguments: &[&str]) -> Result<String> {
    let output = Command::new("git").args(arguments).output().map_err(|error| {
        Message::error(format_args!("git cannot be run: {error}")).help("install git, and put it on the PATH")
    })?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end().to_owned();
    if !output.status.success() {
        let message = Message::error(format_args!("git says: {}", text(&output.stderr)));
        return Err(message.help("run the command in a repository that you may change"));
    }
    Ok(text(&output.stdout))
}
