//! Walking folders, and replacing files.

use std::io::Read;

use super::{Folder, MESSY, TRIPLE, gzip};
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
    assert_has(&check.out, "\n+  <ex:T rdf:about='a'/>");

    folder.run("fmt . --structure rewrite").fails(&["lossy.rdf:2:7", "left alone", "2 files reformatted"]);
    assert_has(&folder.read("a.OWL"), "\n  <ex:T rdf:about=\"a\"/>");
    assert_has(&folder.read("deep/er/b.xml"), "\n    <ex:T");
    others.iter().for_each(|(name, text)| assert_eq!(folder.read(name), *text));
    assert_eq!(folder.run("fmt --check a.OWL deep").status, 0);
    assert_eq!(
        folder.pipe(&messy, "fmt - --structure rewrite --stdin-path deep/c.rdf").out,
        folder.read("deep/er/b.xml")
    );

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

#[test]
fn each_packing_is_written_read_and_kept_by_fmt() {
    let folder = Folder::with(&[("a.nt", TRIPLE)]);
    for (extension, magic) in [("gz", &b"\x1F\x8B"[..]), ("bz2", b"BZh"), ("XZ", b"\xFD7zXZ")] {
        let name = format!("a.rdf.{extension}");
        assert_eq!(folder.run(&format!("a.nt -o {name} --indent 7")).status, 0);
        assert_has(&folder.run(&format!("fmt {name}")).err, "1 file reformatted");
        assert!(std::fs::read(folder.path(&name)).unwrap().starts_with(magic));
        folder.run(&name).gives(TRIPLE);
    }
}

#[test]
fn an_archive_is_named_as_what_it_is() {
    let tar = format!("{:\0<257}ustar  \0{:\0<247}{TRIPLE}", "a.nt", "");
    for (content, words) in [
        (b"PK\x03\x04\x14\0".to_vec(), ["a zip archive", "unzip"]),
        (b"\x28\xB5\x2F\xFD\x04".to_vec(), ["with zstd", "zstd -dc"]),
        (gzip(&tar), ["a tar archive", "tar -x"]),
    ] {
        Folder::with(&[("a.rdf", content)]).run("a.rdf").fails(&words);
    }
}

#[test]
fn a_cut_off_file_is_called_so_and_fmt_leaves_it_alone() {
    let whole = gzip(&rdf(MESSY));
    let cut = &whole[..whole.len() - 4];
    let folder = Folder::with(&[("a.rdf.gz", cut)]);
    folder.run("a.rdf.gz").fails(&["the compressed file is cut off"]);
    folder.run("fmt a.rdf.gz").fails(&["the compressed file is cut off"]);
    assert_eq!(std::fs::read(folder.path("a.rdf.gz")).unwrap(), cut);
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let folder = Folder::with(&[("a.nt", TRIPLE)]);
    for name in ["b.jsonld", "b.NQ", "b.trig.gz", "b.n3", "b.html", "b.rdf.zip", "b.tar.gz", "b.ttl.zst"] {
        folder.run(&format!("a.nt -o {name}")).fails(&[name, "promises"]);
        assert!(!folder.path(name).exists());
    }
    for (name, flags) in [("b.nq", "--to ntriples"), ("b.ntriples", ""), ("b.turtle", "")] {
        assert_eq!(folder.run(&format!("a.nt -o {name} {flags}")).status, 0);
        let expected = if name == "b.turtle" { TRIPLE.replacen(' ', "\n  ", 1) } else { TRIPLE.to_owned() };
        assert_eq!(folder.read(name), expected);
    }
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = Folder::with(&[("a.nt", TRIPLE), ("b.rdf", &rdf(MESSY))]);
    let mut permissions = folder.path("b.rdf").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("b.rdf"), permissions).unwrap();
    folder.run("a.nt -o b.rdf").fails(&["b.rdf", "read-only"]);
    folder.run("fmt b.rdf").fails(&["b.rdf", "read-only"]);
    assert_eq!(folder.read("b.rdf"), rdf(MESSY));
}

/// A shell that runs the script in the folder, with the command as `$0`.
#[cfg(unix)]
fn shell(folder: &Folder, script: &str) -> std::process::Command {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_rdf-unparse")]).current_dir(folder.path(""));
    shell
}

#[test]
#[cfg(unix)]
fn an_open_descriptor_is_written_where_it_stands() {
    let folder = Folder::with(&[("a.nt", TRIPLE)]);
    std::os::unix::fs::symlink("/dev/stdout", folder.path("link")).unwrap();
    for (name, number) in [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/7", 7), ("link", 1)] {
        for (redirection, kept) in [(">>", "old\n"), (">", "")] {
            folder.write("log", "old\n");
            let script = format!(
                r#"{{ echo a >&{number}; "$0" a.nt --to ntriples -o {name}; echo z >&{number}; }} {number}{redirection}log"#
            );
            assert!(shell(&folder, &script).status().unwrap().success());
            assert_eq!(folder.read("log"), format!("{kept}a\n{TRIPLE}z\n"), "{script}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_leaves_no_temporary_file_and_an_ignored_one_stays_ignored() {
    use std::os::unix::process::ExitStatusExt;
    // SIGINT and SIGHUP may be ignored by whatever runs the tests, so SIGTERM stands for all three.
    for (trap, expected) in [("", Some(15)), ("trap '' TERM;", None)] {
        let folder = Folder::with(&[("out.nt", "old")]);
        let count = || folder.path("").read_dir().unwrap().count();
        let script = format!(r#"{trap} exec "$0" --from ntriples -o out.nt"#);
        let mut child = shell(&folder, &script).stdin(std::process::Stdio::piped()).spawn().unwrap();
        let input = child.stdin.take();
        while count() < 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        assert!(shell(&folder, &format!("kill -TERM {}", child.id())).status().unwrap().success());
        // The run that outlives the signal needs the end of its input.
        let _open_input = input.filter(|_| expected.is_some());
        assert_eq!(child.wait().unwrap().signal(), expected);
        assert_eq!((count(), folder.read("out.nt") == "old"), (1, expected.is_some()));
    }
}

#[test]
fn a_toml_file_is_utf8_or_marked_utf16() {
    let utf16 = |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    for (name, key, command) in [
        ("rdf-unparse.toml", "indent", "fmt --check a.rdf"),
        ("p.toml", "layout.indent", "fmt --check a.rdf --profile p.toml"),
    ] {
        let run = |content: Vec<u8>| {
            Folder::with(&[(name, content), ("a.rdf", rdf(MESSY).into_bytes())]).run(command)
        };
        assert_has(&run(utf16(&format!("\u{FEFF}# é\n{key} = 5"))).out, "\n+     <ex:T");
        run(b"\n# caf\xE9\n".to_vec()).fails(&[&format!("{name}:2:6"), "not in UTF-8"]);
        run(utf16("# no mark")).fails(&[&format!("{name}:1:2"), "not in UTF-8"]);
    }
}

#[test]
fn a_number_out_of_range_gets_a_warning_with_the_value_used() {
    let folder = Folder::with(&[("a.rdf", rdf(MESSY)), ("rdf-unparse.toml", "\nmax-depth = 500".into())]);
    let run = folder.run("a.rdf --indent 99 --max-depth 0");
    assert_has(&run.err, "--indent goes from 0 to 16, so 99 counts as 16");
    assert_has(&run.err, "--max-depth goes from 1 to 200, so 0 counts as 1");
    assert_has(&run.out, &format!("\n{:16}<ex:T", ""));
    assert_eq!(folder.run("a.rdf --indent 16 --max-depth 200").err, "");
    assert_has(&folder.run("fmt a.rdf").err, "rdf-unparse.toml:2:13: warning: max-depth goes from 1 to 200");
}

#[test]
fn tabs_can_be_the_indent() {
    let xml = rdf("<ex:T><ex:p rdf:resource='a'/></ex:T>");
    let folder =
        Folder::with(&[("rdf-unparse.toml", "indent = 'tab'"), ("tabs.toml", "layout.indent = 'tab'")]);
    for arguments in ["fmt -", "fmt - --structure rewrite", "--indent tab", "--profile tabs.toml"] {
        assert_has(&folder.pipe(&xml, arguments).out, "\n\t<ex:T>\n\t\t<ex:p ");
    }
    assert_has(&folder.pipe(&xml, "fmt - --indent 3").out, "\n   <ex:T>");
}

#[test]
fn a_quiet_check_lists_only_names() {
    let folder = Folder::with(&[("a.rdf", rdf(MESSY)), ("b.rdf", rdf(MESSY))]);
    assert_eq!(folder.run("fmt b.rdf").status, 0);
    let run = folder.run("fmt --check --quiet a.rdf b.rdf");
    assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (1, "a.rdf\n", ""));
}

#[test]
fn explain_follows_the_settings_when_asked_to() {
    let folder =
        Folder::with(&[("a.rdf", rdf(MESSY)), ("rdf-unparse.toml", "disable = ['typed-node']".into())]);
    let has_typed_node = |flags: &str| {
        !folder.run(&format!("explain a.rdf --json {flags}")).out.contains("\"rule\": \"typed-node\"")
    };
    assert_eq!(["", "--settings", "--settings --enable typed-node"].map(has_typed_node), [true, false, true]);
}

#[test]
fn the_messages_about_a_folder_come_in_one_order_for_any_number_of_threads() {
    // The earlier files are the slower ones, so that they do not simply finish first.
    let file = |number: usize| {
        rdf(&format!("{}<ex:T rdf:ID='{number}'/><rdf:li/>", "<ex:T/>".repeat(4000 >> number)))
    };
    let files: Vec<(String, String)> = (0..8).map(|number| (format!("{number}.rdf"), file(number))).collect();
    let folder = Folder::with(&files.iter().map(|(name, text)| (name.as_str(), text)).collect::<Vec<_>>());
    for command in ["check", "fmt --check"] {
        let [one, many] = [1, 5].map(|threads| folder.run(&format!("{command} . --threads {threads}")));
        assert!(one.err.find("0.rdf").unwrap() < one.err.find("7.rdf").unwrap());
        assert_eq!((one.status, one.out, one.err), (many.status, many.out, many.err));
    }
    folder.run("0.rdf --threads 0").fails(&["--threads"]);
}

#[test]
fn turtle_is_formatted_if_it_is_named_or_asked_for() {
    let (messy, neat) = ("<urn:a> <urn:p> 1,2.", "<urn:a> <urn:p> 1, 2 .\n");
    let folder = Folder::with(&["a.ttl", "b.owl", "c.ttl", "d.trig", "e.n3"].map(|name| (name, messy)));
    let passed_over = folder.run("fmt --check .");
    assert_eq!((passed_over.status, folder.run("fmt --check --skip-other-syntaxes b.owl").status), (0, 0));
    assert_has(&passed_over.err, "3 Turtle files passed over");
    assert_eq!(folder.run("fmt --check --turtle .").status, 1);
    assert_eq!((folder.run("fmt a.ttl").status, folder.read("a.ttl")), (0, neat.into()));

    folder.write("rdf-unparse.toml", "turtle = true");
    assert_eq!(folder.run("fmt .").status, 0);
    folder.run("fmt d.trig e.n3").fails(&["TriG cannot", "Notation3 cannot"]);
    assert_eq!(["b.owl", "c.ttl", "d.trig"].map(|name| folder.read(name)), [neat, neat, messy]);
}
