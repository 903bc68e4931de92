//! Walking folders, and replacing files.

use std::io::Read;

use super::{Folder, MESSY, TRIPLE};
use crate::support::{assert_graph, assert_has, parse, parser, rdf};

#[test]
fn an_output_file_is_replaced_only_when_whole() {
    let folder =
        Folder::with(&[("good.nt", TRIPLE), ("bad.nt", &format!("{TRIPLE}broken")), ("out.nt", "old")]);
    folder.run("bad.nt -o out.nt").fails(&["bad.nt:2:"]);
    assert_eq!((folder.read("out.nt"), folder.path("").read_dir().unwrap().count()), ("old".into(), 3));
    assert_eq!((folder.run("good.nt -o out.nt").status, folder.read("out.nt")), (0, TRIPLE.into()));
    assert_eq!(folder.run("good.nt -o out.rdf.gz").status, 0);
    let mut xml = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(folder.path("out.rdf.gz")).unwrap())
        .read_to_string(&mut xml)
        .unwrap();
    assert_graph(&parse(parser(), xml).unwrap(), TRIPLE);
}

#[test]
fn fmt_walks_a_repository_and_leaves_alone_what_is_not_its_own() {
    let messy = rdf(MESSY);
    let others = [
        ("ignored.rdf", messy.as_str()),
        ("vendor/a.rdf", &messy),
        ("pom.xml", "<project/>"),
        ("turtle.owl", "@prefix a: <a> ."),
        ("lossy.rdf", &rdf("<ex:T x='1'/>")),
    ];
    let folder = Folder::with(&others);
    for (name, text) in [
        (".gitignore", "ignored.rdf"),
        ("rdf-unparse.toml", "exclude = ['vendor']"),
        ("deep/rdf-unparse.toml", "indent = 4"),
        ("a.OWL", &messy),
        ("deep/er/b.xml", &messy),
    ] {
        folder.write(name, text);
    }
    let check = folder.run("fmt --check a.OWL");
    assert!(check.status == 1 && folder.read("a.OWL") == messy);
    assert_has(&check.out, "\n+  <ex:T rdf:about=\"a\"/>");

    folder.run("fmt .").fails(&["lossy.rdf:2:7", "left alone", "2 files reformatted"]);
    assert_has(&folder.read("a.OWL"), "\n  <ex:T rdf:about=\"a\"/>");
    assert_has(&folder.read("deep/er/b.xml"), "\n    <ex:T");
    others.iter().for_each(|(name, text)| assert_eq!(folder.read(name), *text));
    assert_eq!(folder.run("fmt --check a.OWL deep").status, 0);
    assert_eq!(folder.pipe(&messy, "fmt - --stdin-path deep/c.rdf").out, folder.read("deep/er/b.xml"));

    folder.write("rdf-unparse.toml", "\nindnet = 4");
    folder.run("fmt a.OWL").fails(&["rdf-unparse.toml:2:1", "indent"]);
}

#[test]
#[cfg(unix)]
fn fmt_keeps_links_and_permissions_and_does_not_touch_a_formatted_file() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    let folder = Folder::with(&[("real/a.rdf", rdf(MESSY))]);
    let file = || folder.path("real/a.rdf").metadata().unwrap();
    std::fs::set_permissions(folder.path("real/a.rdf"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real/a.rdf", folder.path("link.rdf")).unwrap();
    assert_eq!(folder.run("fmt link.rdf").status, 0);
    assert!(
        folder.path("link.rdf").is_symlink()
            && file().mode() & 0o777 == 0o640
            && folder.read("real/a.rdf") != rdf(MESSY)
    );
    let before = file().ino();
    assert_eq!((folder.run("fmt .").status, file().ino()), (0, before));
}

#[test]
fn a_gitignore_above_the_repository_or_the_walked_folder_does_not_count() {
    let messy = rdf(MESSY);
    let folder = Folder::with(&[
        (".gitignore", "*.rdf"),
        (".ignore", "*.rdf"),
        ("repository/.git/HEAD", ""),
        ("repository/.gitignore", "built.rdf"),
        ("repository/inner/a.rdf", &messy),
        ("repository/inner/built.rdf", &messy),
        ("loose/.gitignore", "built.rdf"),
        ("loose/a.rdf", &messy),
        ("loose/built.rdf", &messy),
    ]);
    for walked in ["repository", "repository/inner", "loose"] {
        let run = folder.run(&format!("fmt --check {walked}"));
        assert!(run.status == 1 && run.out.contains("a.rdf") && !run.out.contains("built"), "{run:?}");
    }
}

#[test]
fn a_walk_finds_rdf_that_begins_late() {
    let licence = format!("<!--{}-->\n", "licence ".repeat(10_000));
    let folder = Folder::with(&[
        ("late.rss", format!("{licence}{}", rdf(MESSY))),
        ("wrapped.xml", format!("<x:xmpmeta xmlns:x='adobe:ns:meta/'>{licence}{}</x:xmpmeta>", rdf(MESSY))),
        ("other.xml", format!("{licence}<project/>")),
    ]);
    assert_has(&folder.run("fmt --check .").err, "2 files would be reformatted, 0 unchanged");
}
