//! `diff`: changed words, several files, and Markdown that fits.

use super::Folder;
use crate::support::assert_has;

const HEAD: &str = "@prefix : <urn:e:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

fn folder(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with::<&str>(&[]);
    for (name, statements) in files {
        std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        folder.write(name, format!("{HEAD}{statements}"));
    }
    folder
}

#[test]
fn a_text_shows_the_words_that_changed() {
    let words =
        |range: std::ops::Range<u8>| range.map(|number| format!("w{number}")).collect::<Vec<_>>().join(" ");
    let text = words(0..40);
    for (new, lines) in [
        (
            text.replace("w20", "[-x-]"),
            r#"!   :p "… w15 w16 w17 w18 w19 [-w20-]{+\u005B-x-\u005D+} w21 w22 w23 w24 w25 …""#,
        ),
        (words(1..41), "!   :p \"[-w0-] w1 w2 w3 w4 w5 …\n!     … w35 w36 w37 w38 w39 {+w40+}\""),
        (text.replace(' ', "\\n  "), r#"!   :p "w0 w1 w2 w3 w4 …" changes only in white space"#),
        (format!("{text}'@en . :a :p '{text}"), &format!("+   :p \"{text}\"@en")),
        ("other".to_owned(), &format!("-   :p \"{text}\"\n+   :p \"other\"")),
    ] {
        let folder =
            folder(&[("a.ttl", &format!(":a :p '{text}' .")), ("b.ttl", &format!(":a :p '{new}' ."))]);
        assert_has(&folder.run("diff a.ttl b.ttl").out, &format!("changed :a\n{lines}\n\n"));
    }
    let [old, new] =
        ["水車", "風車"].map(|kind| format!(":a :p [ :q '{}{kind}{0}' ] .", "これは".repeat(20)));
    let folder = folder(&[("a.ttl", &old), ("b.ttl", &new)]);
    assert_has(&folder.run("diff a.ttl b.ttl").out, "!     :q \"…れはこれは[-水-]{+風+}車これはこ …\"");
    assert_has(&folder.run("diff a.ttl b.ttl --format json").out, &"これは".repeat(20));
}

#[test]
fn a_moved_term_hides_no_change_and_one_that_is_still_used_gets_a_warning() {
    let folder = folder(&[
        ("old/a.ttl", ":m a :T; :p [ :q 1 ] . :old rdfs:label 'x'; :p 1 . :stub a :T ."),
        ("new/a.ttl", ":new rdfs:label 'x'; :p 1 ."),
        ("new/b.ttl", ":m a :T; :p [ :q 2 ] ."),
        ("old/c.ttl", ":c :p :old, :m . :stub a :T; rdfs:label 'defined here' ."),
        ("new/c.ttl", ":c :p :old, :m . :stub a :T; rdfs:label 'defined here' ."),
        ("new/broken.ttl", ":a"),
    ]);
    let run = folder.run("diff old new");
    assert_eq!(run.status, 1);
    assert_has(&run.out, "=== b.ttl (new)\n\nchanged :m\n    :p [\n-     :q 1\n+     :q 2\n");
    assert_has(&run.out, "=== broken.ttl (new): not compared: line 2");
    assert_has(
        &run.out,
        "\nmoved :m from a.ttl to b.ttl\n\nwarning: :old «x» is renamed in a.ttl, and still used in c.ttl\n\n",
    );
    let json = folder.run("diff old new --format json").out.replace([' ', '\n'], "");
    assert_has(&json, r#""moves":[{"iri":"urn:e:m","old":"a.ttl","new":"b.ttl"}]"#);
    assert_eq!(folder.run("diff old old").status, 0);
    folder.run("diff old new/a.ttl").fails(&["this is no folder"]);
}

#[test]
fn labels_come_from_the_files_that_are_named() {
    let folder = folder(&[("a.ttl", ":a :P_1 1 ."), ("imports/b.ttl", ":P_1 rdfs:label 'sails' .")]);
    assert_has(&folder.run("diff /dev/null a.ttl --labels imports").out, ":P_1 «sails» 1");
    folder.run("diff /dev/null a.ttl --labels nowhere").fails(&["nowhere"]);
}

#[test]
fn markdown_fits_into_a_comment_and_keeps_what_matters_most() {
    let added: String = (0..3000).map(|number| format!(":C{number} a :T .")).collect();
    let long = format!(":long :p '{}' .", "é".repeat(100_000));
    let folder =
        folder(&[("old/`a`.ttl", ":z :p 1 ."), ("new/`a`.ttl", &format!(":z :p 2 . {long} {added}"))]);
    for words in ["old new", "old/`a`.ttl new/`a`.ttl"] {
        let markdown = folder.run(&format!("diff {words} --format markdown")).out;
        assert!((60_000..=65_536).contains(&markdown.len()), "{}", markdown.len());
        assert_has(&markdown, "#### changed `:z`");
        assert_has(&markdown, " of 3001 added terms</summary>");
        assert_has(&markdown, "Left out to fit into a comment: 1");
        let whole = folder.run(&format!("diff {words} --format markdown --full")).out;
        assert!(whole.matches("#### added").count() == 3001 && !whole.contains("left out"));
    }
    assert_has(&folder.run("diff old new --format markdown").out, "### `` `a`.ttl ``");
}
