//! Runs the `console` blocks of the README and the docs. With `UPDATE_DOCS=1`, it rewrites their output.
//!
//! `$ cat NAME` shows a file, and makes it if it is not there. `$ rdf-unparse …` shows what the
//! command prints. Each page has a folder of its own, with the project's `examples/` in it.

use crate::command::Folder;
use crate::support::{files, project, read};

fn rerun(page: &str) -> String {
    let folder = Folder::with(&[("examples/mill.ttl", read("examples/mill.ttl"))]);
    let mut pieces = page.split("```console\n");
    let mut text = pieces.next().unwrap().to_owned();
    for (block, after) in pieces.map(|piece| piece.split_once("```\n").unwrap()) {
        text += "```console\n";
        for step in format!("\n{block}").split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let output = match command.split_once(' ').unwrap() {
                ("cat", name) if folder.path(name).exists() => folder.read(name),
                ("cat", name) => {
                    folder.write(name, format!("{}\n", shown.trim_end()));
                    folder.read(name)
                }
                ("rdf-unparse", arguments) => {
                    let run = folder.run(arguments);
                    run.err + &run.out
                }
                _ => panic!("{command} cannot be run"),
            };
            text += &format!("$ {command}\n{output}");
        }
        text += &format!("```\n{after}");
    }
    text
}

#[test]
fn the_examples_show_what_the_command_prints() {
    for path in files("docs")
        .into_iter()
        .chain([project("README.md")])
        .filter(|path| path.extension().unwrap() == "md")
    {
        let (page, expected) = (read(&path), rerun(&read(&path)));
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, expected).unwrap();
        } else {
            assert!(
                page == expected,
                "{}:\n{}",
                path.display(),
                similar::TextDiff::from_lines(&page, &expected).unified_diff()
            );
        }
    }
}

#[test]
fn each_profile_has_an_example_and_each_rule_a_row() {
    let (examples, reference) = (read("docs/dialects.md"), read("docs/profiles.md"));
    rdf_unparse::Profile::builtin_names()
        .for_each(|name| assert!(examples.contains(&format!("--profile {name}")), "{name}"));
    rdf_unparse::Rule::ALL
        .iter()
        .for_each(|rule| assert!(reference.contains(&format!("| `{rule}` |")), "{rule}"));
}
