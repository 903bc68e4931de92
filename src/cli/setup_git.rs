//! `setup-git`: names the merge driver and the diff driver in a repository's configuration and attributes.

use std::io;
use std::path::{Path, PathBuf};

use super::arguments::SetupGit;
use super::git;
use super::terminal::{self, Status, printable};
use crate::api::{Message, Result, disk};

/// Git takes any failure of a driver for a conflict, and leaves our file as it is, without markers. So if
/// the command is missing or cannot do its work, git's own merge of the lines takes over.
const DRIVER: &str = "rdf-unparse merge %O %A %B --path=%P --marker-size=%L --ours-label=%X --theirs-label=%Y; \
    status=$?; test $status -le 1 && exit $status; \
    echo rdf-unparse failed, so git merges the lines of %P >&2; \
    git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B";
const TEXTCONV: (&str, &str) = ("diff.rdf-unparse.textconv", "rdf-unparse textconv --");
/// The header of a hunk is the latest tag that names a node.
const HUNK_HEADER: (&str, &str) =
    ("diff.rdf-unparse.xfuncname", "^[[:space:]]*(.*[[:space:]]rdf:(about|ID)[[:space:]]*=.*)$");
const ATTRIBUTES: [&str; 2] = ["merge=rdf-unparse", "diff=rdf-unparse"];
const PATTERNS: [&str; 5] = ["*.rdf", "*.owl", "*.rdfs", "*.daml", "*.ttl"];

const COST_OF_TEXTCONV: &str = "\
Git now shows the RDF/XML files as Turtle. That also holds for blame, which then names the wrong commits, for
patches, which no longer apply, and for diff --exit-code, which misses changes outside the graph.
To have merging alone, run: rdf-unparse setup-git --no-textconv
";

pub fn run(arguments: &SetupGit) -> Result<Status> {
    let top = work_tree()?;
    let patterns: Vec<String> = match &arguments.patterns[..] {
        [] => PATTERNS.map(str::to_owned).to_vec(),
        given => given.iter().map(|pattern| mended(pattern, &top)).collect::<Result<_>>()?,
    };
    let (wanted, unwanted) =
        if arguments.no_textconv { (HUNK_HEADER, TEXTCONV) } else { (TEXTCONV, HUNK_HEADER) };
    let mut report = String::new();
    let get = |key: &str| git::run(&["config", "--local", "--get", key]).ok();
    for (key, value) in [
        ("merge.rdf-unparse.name", "RDF/XML, by its statements"),
        ("merge.rdf-unparse.driver", DRIVER),
        wanted,
    ] {
        if get(key).as_deref() != Some(value) {
            git::run(&["config", "--local", "--replace-all", key, value])?;
            report += &format!("set {key} = {value}\n");
        }
    }
    if get(unwanted.0).is_some_and(|value| arguments.no_textconv || value == unwanted.1) {
        git::run(&["config", "--local", "--unset-all", unwanted.0])?;
        report += &format!("unset {}\n", unwanted.0);
    }

    let changes = if arguments.private {
        let path = git::run(&["rev-parse", "--git-path", "info/attributes"])?;
        add_attributes(Path::new(&path), &patterns, shared_rules(&top, &patterns)?)?
    } else {
        add_attributes(&top.join(".gitattributes"), &patterns, Vec::new())?
    };
    report += &changes;
    if report.is_empty() {
        return terminal::print("this repository is set up already\n").map(|()| Status::Done);
    }
    if !changes.is_empty() && !arguments.private {
        report +=
            "Commit .gitattributes. Git does not share its configuration, so run this once in each clone.\n";
    }
    if !arguments.no_textconv {
        report += COST_OF_TEXTCONV;
    }
    terminal::print(&report)?;
    Ok(Status::Done)
}

/// The path from the current folder to the top of the work tree.
fn work_tree() -> Result<PathBuf> {
    if git::run(&["rev-parse", "--is-inside-work-tree"])? != "true" {
        return Err(Message::error("this folder is not in the work tree of a repository")
            .help("run the command in one"));
    }
    git::run(&["rev-parse", "--show-cdup"]).map(PathBuf::from)
}

/// Git reads a pattern from the top of the work tree, and finds no file with one that is a shell's path.
fn mended(pattern: &str, top: &Path) -> Result<String> {
    let refusal = |help: &str| {
        Message::error(format_args!("{pattern:?} cannot stand in a file of attributes")).help(help.to_owned())
    };
    let absolute_top = git::run(&["rev-parse", "--show-toplevel"])? + "/";
    let path = match pattern.strip_prefix(&absolute_top) {
        Some(path) => Some(path.to_owned()),
        None if pattern.split('/').any(|step| step == "." || step == "..") || pattern.contains("//") => {
            Some(git::run(&["rev-parse", "--show-prefix"])? + pattern)
        }
        None => None,
    };
    let mut result = pattern.to_owned();
    if let Some(path) = path {
        let mut steps = Vec::new();
        for step in path.split('/').filter(|&step| !step.is_empty() && step != ".") {
            if step == ".." {
                steps.pop().ok_or_else(|| refusal("it leads out of the work tree"))?;
            } else {
                steps.push(step);
            }
        }
        result = format!("/{}", steps.join("/"));
    }
    let from_top = top.join(result.trim_start_matches('/'));
    if result.is_empty()
        || result.starts_with(['#', '!', '"'])
        || result.contains(|c: char| c.is_whitespace() || c.is_control())
    {
        Err(refusal("a pattern is one word that does not begin with #, ! or a quote; write ? for a space"))
    } else if result.ends_with('/') || from_top.is_dir() {
        Err(refusal("the attributes of a folder do not apply to its files; write FOLDER/**/*.rdf"))
    } else if result.contains('{') && result.contains(',') && !from_top.exists() {
        Err(refusal("git does not expand braces; give each pattern by itself"))
    } else if Path::new(&result).is_absolute() && Path::new(&result).exists() && !from_top.exists() {
        Err(refusal("it leads out of the work tree"))
    } else {
        Ok(result)
    }
}

/// A line of a file of attributes that says how some files are merged or compared, and not by us.
struct Rule<'a> {
    /// Its number among the lines.
    line: usize,
    pattern: &'a str,
    /// Those of its attributes that bear on that.
    attributes: Vec<&'a str>,
}

/// The rules that may be for the same files as one of the patterns. `macros` gains those that the text defines.
fn rival_rules<'a>(text: &'a str, patterns: &[String], macros: &mut Vec<String>) -> Vec<Rule<'a>> {
    let mut rules = Vec::new();
    for (line, words) in text.lines().map(str::trim).enumerate().filter(|(_, words)| !words.starts_with('#'))
    {
        let end = match words.strip_prefix('"') {
            Some(quoted) => quoted.find("\" ").map(|at| at + 2),
            None => words.find(char::is_whitespace),
        };
        let (pattern, attributes) = words.split_at(end.unwrap_or(words.len()));
        let is_rival = |word: &&str| {
            let name = word.trim_start_matches(['-', '!']).split('=').next().unwrap_or(word);
            !ATTRIBUTES.contains(word)
                && (["merge", "diff", "binary"].contains(&name) || macros.iter().any(|own| own == name))
        };
        let attributes: Vec<&str> = attributes.split_whitespace().filter(is_rival).collect();
        match pattern.strip_prefix("[attr]") {
            _ if attributes.is_empty() => {}
            Some(name) => macros.push(name.to_owned()),
            None if patterns.iter().any(|own| may_overlap(own, pattern)) => {
                rules.push(Rule { line, pattern, attributes })
            }
            None => {}
        }
    }
    rules
}

/// Two patterns match no file in common if they end differently.
fn may_overlap(a: &str, b: &str) -> bool {
    let [a, b] =
        [a, b].map(|pattern| pattern.trim_end_matches('"').rsplit(['*', '?', ']', '/']).next().unwrap_or(""));
    a.ends_with(b) || b.ends_with(a)
}

/// The private file overrides all others, so it has to repeat their rules. These are those, as lines for it.
fn shared_rules(top: &Path, patterns: &[String]) -> Result<Vec<String>> {
    let listing = git::run(&[
        "ls-files",
        "-z",
        "--full-name",
        "--cached",
        "--others",
        "--",
        ":/.gitattributes",
        ":/*/.gitattributes",
    ])?;
    let mut folders: Vec<&str> =
        listing.split('\0').filter_map(|path| path.strip_suffix(".gitattributes")).collect();
    folders.sort_unstable();
    let (mut lines, mut macros) = (Vec::new(), Vec::new());
    for folder in folders {
        let content = read(&top.join(folder).join(".gitattributes"))?;
        for Rule { pattern, attributes, .. } in
            rival_rules(&String::from_utf8_lossy(split_mark(&content).1), patterns, &mut macros)
        {
            let (quote, pattern) = pattern.split_at(usize::from(pattern.starts_with('"')));
            let depth = if folder.is_empty() || pattern.contains('/') { "" } else { "**/" };
            let pattern = if folder.is_empty() { pattern } else { pattern.trim_start_matches('/') };
            lines.push(format!(
                "{quote}{}{depth}{pattern} {}",
                folder.replace(char::is_whitespace, "?"),
                attributes.join(" ")
            ));
        }
    }
    Ok(lines)
}

/// Gives each pattern a line with our attributes, and adds the `last` lines. A later line overrides an
/// earlier one, so ours go before any rule of the repository's own. Returns what it did, in words.
fn add_attributes(path: &Path, patterns: &[String], last: Vec<String>) -> Result<String> {
    let content = read(path)?;
    let (mark, content) = split_mark(&content);
    let text = String::from_utf8_lossy(content);
    let mut lines: Vec<&[u8]> = content.split_inclusive(|&byte| byte == b'\n').collect();
    let has_our_attributes =
        |line: &str| ATTRIBUTES.iter().any(|own| line.split_whitespace().any(|word| word == *own));
    let full_line = |pattern: &str| format!("{pattern} {}", ATTRIBUTES.join(" "));
    // Turtle reads well in git's own diff.
    let is_turtle = |pattern: &str| pattern.ends_with(".ttl") || pattern.ends_with(".nt");
    let line_for = |pattern: &str| {
        if is_turtle(pattern) { format!("{pattern} {}", ATTRIBUTES[0]) } else { full_line(pattern) }
    };

    // An older set-up has its lines at the end.
    let is_as_written = |line: &&str| {
        [line_for(first_word(line)), full_line(first_word(line))].iter().any(|own| own == line.trim_end())
    };
    let written: Vec<(usize, &str)> =
        text.lines().enumerate().filter(|(_, line)| is_as_written(line)).collect();
    let all_patterns: Vec<String> =
        written.iter().map(|(_, line)| first_word(line).to_owned()).chain(patterns.iter().cloned()).collect();
    let first_rival =
        rival_rules(&text, &all_patterns, &mut Vec::new()).first().map_or(lines.len(), |rule| rule.line);
    let mut ours: Vec<(&str, String)> = Vec::new();
    for &(number, line) in written.iter().rev().take_while(|&&(number, _)| number > first_rival) {
        lines.remove(number);
        ours.insert(0, ("moved up in", line.trim_end().to_owned()));
    }
    for pattern in patterns {
        // One of the attributes is enough: a team may have taken the other out.
        let is_there = text.lines().any(|line| first_word(line) == pattern && has_our_attributes(line));
        if !is_there && !ours.iter().any(|(_, line)| *line == line_for(pattern)) {
            ours.push(("added to", line_for(pattern)));
        }
    }
    let is_new = |line: &String| !text.lines().any(|own| own.trim_end() == line);
    let last: Vec<(&str, String)> =
        last.into_iter().filter(is_new).map(|line| ("repeated in", line)).collect();
    if ours.is_empty() && last.is_empty() {
        return Ok(String::new());
    }

    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut result = Vec::new();
    for (old, new) in [(&lines[..first_rival], &ours), (&lines[first_rival..], &last)] {
        result.extend(old.concat());
        if !new.is_empty() && result.last().is_some_and(|&byte| byte != b'\n') {
            result.extend(line_end.as_bytes());
        }
        result.extend(new.iter().flat_map(|(_, line)| line.bytes().chain(line_end.bytes())));
    }
    std::fs::create_dir_all(disk::folder(path))
        .map_err(|error| Message::from(error).in_file(path.display()))?;
    disk::Output::new(path, std::iter::empty())
        .write(None, |out| Ok(out.write_all(&[mark, &result].concat())?))?;
    let name = path.display().to_string();
    Ok(ours
        .iter()
        .chain(&last)
        .map(|(action, line)| printable(&format!("{action} {name}: {line}")).to_string() + "\n")
        .collect())
}

/// The byte order mark, if there is one, and the rest. Git skips it only at the very beginning.
fn split_mark(content: &[u8]) -> (&[u8], &[u8]) {
    content.split_at(if content.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 })
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or("")
}

/// A file that is not there is empty.
fn read(path: &Path) -> Result<Vec<u8>> {
    match std::fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        result => result.map_err(|error| Message::from(error).in_file(path.display())),
    }
}
