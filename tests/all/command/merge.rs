//! `merge`: its files, its flags and its exit status.

use super::Folder;
use crate::support::{assert_has, rdf};

fn file(properties: &str) -> String {
    rdf(&format!("<rdf:Description rdf:about='#a'>\n{properties}\n</rdf:Description>"))
}

fn folder() -> Folder {
    Folder::with(&[("base", file("")), ("ours", file("<ex:p>1</ex:p>")), ("theirs", file("<ex:p>2</ex:p>"))])
}

#[test]
fn the_result_goes_into_ours_or_elsewhere() {
    let (folder, merged) = (folder(), file("<ex:p>1</ex:p>\n<ex:p>2</ex:p>"));
    assert_eq!(folder.run("merge base ours theirs -o -").out, merged);
    assert_eq!(folder.read("ours"), file("<ex:p>1</ex:p>"));
    assert_eq!((folder.run("merge base ours theirs").status, folder.read("ours")), (0, merged));
    folder.run("merge base ours missing").fails(&["missing"]);
}

#[test]
fn the_settings_of_the_path_name_the_profile() {
    let folder = folder();
    folder.write("mills/rdf-unparse.toml", "profile = 'one.toml'");
    folder.write("mills/one.toml", "merge.one-value = ['*:p']");
    let run = folder.run(
        "merge base ours theirs -o - --path mills/a.rdf --marker-size 2 --ours-label %X --theirs-label b",
    );
    assert_eq!((run.status, run.out), (1, file("<< ours\n<ex:p>1</ex:p>\n==\n<ex:p>2</ex:p>\n>> b")));
    assert_has(&run.err, "mills/a.rdf: conflict: <#a>, ex:p: there can be only one");
}

#[test]
fn settings_that_are_in_conflict_themselves_stop_no_merge() {
    let folder = folder();
    folder.write("rdf-unparse.toml", "<<<<<<< HEAD");
    let run = folder.run("merge base ours theirs");
    assert_eq!(run.status, 0);
    assert_has(&run.err, "the merge goes on without the settings");
}
