//! The diff that `fmt --check` prints for a layout.

use super::Folder;
use crate::support::rdf;

/// Applies a unified diff, and checks each of its numbers and old lines on the way.
fn apply(old: &str, diff: &str) -> String {
    let diff = diff.replace("\n\\ No newline at end of file\n", "\0");
    let mut lines =
        diff.split_inclusive(['\n', '\0']).map(|line| line.trim_end_matches('\0')).skip(2).peekable();
    let old: Vec<&str> = old.split_inclusive('\n').collect();
    let (mut done, mut new) = (0, Vec::new());
    while let Some(header) = lines.next() {
        let range = |word: usize| {
            let text = &header.split(' ').nth(word).unwrap()[1..];
            let (first, count) = text.split_once(',').unwrap_or((text, "1"));
            let start = first.parse::<usize>().unwrap() - 1;
            start..start + count.parse::<usize>().unwrap()
        };
        new.extend(&old[done..range(1).start]);
        done = range(1).start;
        assert_eq!(new.len(), range(2).start);
        while let Some(line) = lines.next_if(|line| !line.starts_with('@')) {
            if !line.starts_with('+') {
                assert_eq!(old[done], &line[1..]);
                done += 1;
            }
            if !line.starts_with('-') {
                new.push(&line[1..]);
            }
        }
        assert_eq!((done, new.len()), (range(1).end, range(2).end));
    }
    new.extend(&old[done..]);
    new.concat()
}

fn tidy(nodes: usize) -> String {
    let node = |number: usize| format!("<ex:T rdf:about='urn:{number}'><ex:p>a\nb</ex:p><ex:q/></ex:T>\n\n");
    Folder::with::<&str>(&[]).pipe(rdf(&(0..nodes).map(node).collect::<String>()), "fmt -").out
}

#[test]
fn the_diff_leads_to_the_formatted_file() {
    const SPACES: [&str; 8] = ["", " ", "\n", "\n\t", "\n\n\n", " \n \n  ", "\r\n", "\n\n\n    "];
    let (tidy, mut random) = (tidy(60), fastrand::Rng::with_seed(1));
    for one_in in [1, 2, 3, 5, 10, 20, 50, 100] {
        let mut old = String::new();
        for part in tidy.trim_end().split_inclusive('>') {
            if part.trim_start().starts_with('<') && random.usize(..one_in) == 0 {
                old.extend([SPACES[random.usize(..SPACES.len())], part.trim_start()]);
            } else {
                old.push_str(part);
            }
        }
        let folder = Folder::with(&[("a.rdf", &old)]);
        let diff = folder.run("fmt --check a.rdf").out;
        assert_eq!(folder.run("fmt a.rdf").status, 0);
        assert_eq!(apply(&old, &diff), folder.read("a.rdf"));
    }
}

#[test]
fn a_hunk_has_the_lines_that_change_and_three_around_them() {
    let old = tidy(9).replace("  <ex:T rdf:about='urn:4'>\n    ", "\n<ex:T rdf:about='urn:4'>");
    let hunk = [
        "@@ -25,8 +25,8 @@",
        "     <ex:q/>",
        "   </ex:T>",
        " ",
        "-",
        "-<ex:T rdf:about='urn:4'><ex:p>a",
        "+  <ex:T rdf:about='urn:4'>",
        "+    <ex:p>a",
        " b</ex:p>",
        "     <ex:q/>",
        "   </ex:T>\n",
    ];
    let diff = Folder::with(&[("a.rdf", old)]).run("fmt --check a.rdf").out;
    assert_eq!(diff, format!("--- a.rdf\n+++ a.rdf\n{}", hunk.join("\n")));
}

#[test]
fn a_long_diff_has_the_same_lines_for_a_person() {
    let folder = Folder::with(&[("a.rdf", tidy(1000).replace("  ", "\t"))]);
    let mut command = folder.command("fmt --check a.rdf");
    let shown = command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1").output().unwrap().stdout;
    let colour = |line: &str| match &line[..1] {
        "-" => format!("\x1b[31m{line}\x1b[0m\n"),
        "+" => format!("\x1b[32m{line}\x1b[0m\n"),
        _ => format!("{line}\n"),
    };
    let expected: String = folder.run("fmt --check a.rdf").out.lines().map(colour).collect();
    assert!(shown == expected.as_bytes());
}
