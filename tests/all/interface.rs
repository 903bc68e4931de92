//! Listings of the public interface, so that a change to it shows in review. A line may be added to
//! them. One that changes or goes breaks somebody's program.

use crate::command::Folder;
use crate::support::{files, project, read};

fn assert_listing(name: &str, listing: &str) {
    insta::with_settings!({ snapshot_path => project("tests/interface"), prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, listing);
    });
}

#[test]
fn the_help_is_as_listed() {
    let folder = Folder::with::<&str>(&[]);
    let help = |command: &str| {
        format!("$ rdf-unparse {command}--help\n{}\n", folder.run(&format!("{command}--help")).out)
    };
    assert_listing(
        "help",
        &["", "fmt ", "check ", "diff ", "explain ", "profiles ", "completions ", "man "].map(help).concat(),
    );
}

/// The top-level items of a formatted source file, without comments and the wording of errors.
fn items(source: &str) -> Vec<String> {
    let is_prose = |line: &str| line.is_empty() || line.starts_with("//") || line.starts_with("#[error");
    let code: Vec<&str> = source.lines().filter(|line| !is_prose(line.trim_start())).collect();
    let ends_item = |line: &&str| !line.starts_with(' ') && line.ends_with(['}', ';']);
    code.split_inclusive(ends_item).map(|lines| lines.join("\n")).collect()
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(", )", ")")
}

/// What an item adds to the interface, given the names that the crate exports.
fn public_part(item: &str, exported: &[&str]) -> Option<String> {
    let head = item.lines().find(|line| !line.starts_with(['#', ' ', ')']))?;
    let words: Vec<&str> =
        head.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
    let is_exported = |word: Option<&&str>| word.is_some_and(|word| exported.contains(word));
    match words[..] {
        ["pub", "use" | "mod", ..] if item.contains("pub use") || item.contains("pub mod") => None,
        ["pub", "fn", ..] if is_exported(words.get(2)) => Some(one_line(item.split(" {\n").next()?)),
        ["pub", "struct", ..] if is_exported(words.get(2)) => {
            Some(one_line(item.split([';', '{']).next()?.split("(pub(crate)").next()?))
        }
        ["pub", "enum" | "trait", ..] if is_exported(words.get(2)) => Some(item.to_owned()),
        ["rules" | "choices", ..] => Some(item.to_owned()),
        ["impl", ..] if head.contains(" for ") => {
            is_exported(words.iter().skip_while(|&&word| word != "for").nth(1))
                .then(|| head.trim_end_matches(" {").to_owned())
        }
        ["impl", ..] if words.iter().any(|word| exported.contains(word)) => {
            let methods = item
                .split("\n    pub ")
                .skip(1)
                .map(|method| format!("    pub {}\n", one_line(method.split(" {\n").next().unwrap())));
            let generated = item
                .lines()
                .filter(|line| line.starts_with("        with_"))
                .map(|line| format!("    pub fn {}\n", line.trim().split(" =>").next().unwrap()));
            Some(methods.chain(generated).collect::<String>())
                .filter(|methods| !methods.is_empty())
                .map(|methods| format!("{head}\n{methods}}}"))
        }
        _ => None,
    }
}

#[test]
fn the_library_is_as_listed() {
    let exports: Vec<String> = ["src/lib.rs", "src/profile/mod.rs"]
        .into_iter()
        .flat_map(|file| items(&read(file)))
        .filter(|item| item.contains("pub use") || item.contains("pub mod"))
        .collect();
    let exported: Vec<&str> = exports
        .iter()
        .flat_map(|item| item.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .chain(["to_string"])
        .collect();
    let sources = files("src").into_iter().filter(|path| {
        !path.starts_with(project("src/bin"))
            && !path.starts_with(project("src/analysis"))
            && !path.ends_with("stages.rs")
    });
    let mut listing: Vec<String> = sources
        .flat_map(|path| items(&read(path)))
        .filter_map(|item| public_part(&item, &exported))
        .collect();
    listing.sort();
    let features = read("Cargo.toml")
        .split("[features]")
        .nth(1)
        .unwrap()
        .split("\n\n")
        .next()
        .unwrap()
        .lines()
        .filter_map(|line| Some(format!("feature {}", line.split_once(" = ")?.0)))
        .collect();
    assert_listing(
        "library",
        &[features, exports.iter().map(|item| one_line(item)).collect(), listing].concat().join("\n"),
    );
}
