//! A listing of the command's help, so that a change to it shows in review.
//!
//! `.ci/interface/run` does the same for the library.

use crate::command::Folder;
use crate::support::{files, project, read};

const COMMANDS: [&str; 13] = [
    "",
    "fmt ",
    "update ",
    "merge ",
    "setup-git ",
    "check ",
    "diff ",
    "textconv ",
    "explain ",
    "profiles ",
    "rdfa-2004-rules ",
    "completions ",
    "man ",
];

fn help(command: &str) -> String {
    Folder::with::<&str>(&[]).run(&format!("{command} --help")).out
}

#[test]
fn the_help_is_as_listed() {
    let listing = COMMANDS.map(|command| format!("$ rdf-unparse {command}--help\n{}\n", help(command)));
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(project("tests/interface"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!("help", listing.concat()));
}

#[test]
fn each_released_flag_is_still_offered() {
    let releases =
        files("tests/interface").into_iter().filter(|path| path.to_string_lossy().contains("/flags-"));
    let listings: String = releases.map(read).collect();
    assert!(listings.contains("rdf-unparse merge: "));
    for line in listings.lines() {
        let (command, flags) = line.strip_prefix("rdf-unparse").unwrap().split_once(": ").unwrap();
        let help = help(command);
        let offered: Vec<&str> = help.split([' ', ',', '.', '\n']).collect();
        for flag in flags.split(' ') {
            assert!(offered.contains(&flag), "rdf-unparse{command} has lost {flag}");
        }
    }
}
