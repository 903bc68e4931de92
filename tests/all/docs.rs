//! Runs the `console` blocks of the README and the docs. With `UPDATE_DOCS=1`, it rewrites their output.
//!
//! `$ cat NAME` shows a file, and makes it if it is not there. `$ rdf-unparse …` shows what the
//! command prints. Each page has a folder of its own, with the project's `examples/` in it.

use std::path::PathBuf;

use crate::command::Folder;
use crate::support::{files, project, read};

/// What one command of a `console` block prints. `shown` is what the page has below it.
fn output_of(command: &str, shown: &str, folder: &Folder) -> String {
    match command.split_once(' ') {
        Some(("cat", name)) => {
            if !folder.path(name).exists() {
                folder.write(name, format!("{}\n", shown.trim_end()));
            }
            folder.read(name)
        }
        Some(("rdf-unparse", arguments)) => {
            let run = folder.run(arguments);
            run.err + &run.out
        }
        _ => panic!("{command} cannot be run"),
    }
}

/// The page with today's output in its `console` blocks.
fn rerun(page: &str) -> String {
    let folder = Folder::with(&[("examples/mill.ttl", read("examples/mill.ttl"))]);
    let mut pieces = page.split("```console\n");
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (block, prose) = piece.split_once("```\n").unwrap();
        text += "```console\n";
        for exchange in format!("\n{block}").split("\n$ ").skip(1) {
            let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            text += &format!("$ {command}\n{}", output_of(command, shown, &folder));
        }
        text += &format!("```\n{prose}");
    }
    text
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files("docs");
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.extend(["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(project));
    pages
}

/// As GitHub makes it from a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
}

#[test]
fn each_link_leads_somewhere() {
    for path in pages() {
        for link in read(&path).split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0) {
            let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading =
                || read(&target).lines().any(|line| line.starts_with('#') && anchor(line) == fragment);
            let is_found = target.exists() && (fragment.is_empty() || has_heading());
            assert!(is_found || link.starts_with("https:"), "{} has a dead link: {link}", path.display());
        }
    }
}

#[test]
fn the_examples_show_what_the_command_prints() {
    for path in pages() {
        let page = read(&path);
        let expected = rerun(&page);
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, expected).unwrap();
        } else if page != expected {
            let changes = similar::TextDiff::from_lines(&page, &expected).unified_diff().to_string();
            panic!(
                "{} is out of date; `UPDATE_DOCS=1 cargo test docs` rewrites it:\n{changes}",
                path.display()
            );
        }
    }
}

#[test]
fn each_profile_has_an_example() {
    let examples = read("docs/dialects.md");
    for name in rdf_unparse::Profile::builtin_names() {
        assert!(examples.contains(&format!("--profile {name}")), "docs/dialects.md has no example of {name}");
    }
}

#[test]
fn each_rule_has_a_row() {
    let reference = read("docs/profiles.md");
    for rule in rdf_unparse::Rule::ALL {
        assert!(reference.contains(&format!("| `{rule}` |")), "docs/profiles.md has no row for {rule}");
    }
}
