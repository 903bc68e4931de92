//! The command, run as a user would.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::support::{BASE, assert_graph, assert_has, parse, parser, rdf, turtle};

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| folder.write(name, content));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rdf-unparse"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.path(""))
            .env("COLUMNS", "100")
            .env("NO_COLOR", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn pipe(&self, input: impl AsRef<[u8]>, arguments: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        let output = child.wait_with_output().unwrap();
        Run {
            status: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe("", arguments)
    }
}

impl Run {
    #[track_caller]
    fn gives(&self, expected: &str) {
        assert_eq!(self.status, 0, "{self:?}");
        assert_graph(&parse(parser(), &self.out).unwrap(), expected);
    }

    #[track_caller]
    fn fails(&self, words: &[&str]) {
        assert!(self.status == 2 && self.out.is_empty(), "{self:?}");
        words.iter().for_each(|word| assert_has(&self.err, word));
    }
}

const TRIPLE: &str = "<http://example.org/a> <http://example.org/ns#p> \"é\" .\n";
const MESSY: &str = "<ex:T   rdf:about='a'/>";

fn empty() -> Folder {
    Folder::with::<&str>(&[])
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn each_format_is_found_by_name_and_by_content() {
    let turtle = "@prefix ex: <http://example.org/ns#> . <a> ex:p 'é' .";
    let xml = rdf("<rdf:Description rdf:about='a' ex:p='é'/>");
    for (name, content) in [
        ("a.TTL", turtle.as_bytes().to_vec()),
        ("turtle.owl", turtle.into()),
        ("mark.ttl", format!("\u{FEFF}{turtle}").into()),
        ("wide.ttl", format!("\u{FEFF}{turtle}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("a.nt", TRIPLE.into()),
        ("a.nq.gz", gzip(TRIPLE)),
        ("a.trig", format!("{{ {TRIPLE} }}").into()),
        ("a.jsonld", r#"{"@id": "a", "http://example.org/ns#p": "é", "unmapped": 1}"#.into()),
        ("a.Rdf", xml.clone().into()),
        ("a.xml.gz", gzip(&xml)),
        ("a.html", "<!DOCTYPE html><p about=a property='http://example.org/ns#p'>é".into()),
        ("page.xml", "<page about='a' property='http://example.org/ns#p'>é</page>".into()),
    ] {
        let folder = Folder::with(&[(name, &content)]);
        folder.run(name).gives("<a> ex:p 'é' .");
        folder.pipe(&content, "--verify").gives("<a> ex:p 'é' .");
    }
}

#[test]
fn json_ld_without_a_base_keeps_its_references_relative() {
    let references = ["", "#a", "b/c", "../../d", "/e", "//f/g", "./h:i"];
    let values = references.map(|reference| format!(r#"{{"@id": "{reference}"}}"#)).join(",");
    let xml = empty().pipe(format!(r#"{{"urn:x:p": [{values}]}}"#), "").out;
    references.iter().for_each(|reference| assert_has(&xml, &format!("rdf:resource=\"{reference}\"")));
}

#[test]
fn merged_files_keep_their_blank_nodes_apart() {
    let folder = Folder::with(&[
        ("a.ttl", "_:x <http://example.org/ns#p> 1 ."),
        ("b.rdf", &rdf("<ex:T rdf:nodeID='x'/>")),
    ]);
    folder.run("a.ttl b.rdf a.ttl").gives("[] ex:p 1 . [] ex:p 1 . [] a ex:T .");
    for format in ["ntriples", "turtle", "ntriples --verify", "turtle --verify"] {
        assert_graph(
            &turtle(&folder.run(&format!("a.ttl b.rdf --to {format}")).out),
            "[] ex:p 1 . [] a ex:T .",
        );
    }
}

#[test]
fn named_graphs_are_never_merged_in_silence() {
    let folder = Folder::with(&[(
        "a.trig",
        "<a> <http://example.org/ns#p> 1 . <urn:g> { <a> <http://example.org/ns#p> 2 }",
    )]);
    folder.run("a.trig").fails(&["<urn:g>", "--graph", "--lossy"]);
    folder.run("a.trig --graph urn:g").gives("<a> ex:p 2 .");
    folder.run("a.trig --graph default").gives("<a> ex:p 1 .");
    folder.run("a.trig --graph urn:other").fails(&["no graph"]);
    let merged = folder.run("a.trig --lossy");
    merged.gives("<a> ex:p 1, 2 .");
    assert_has(&merged.err, "merged");
}

#[test]
fn errors_show_the_place_and_name_the_flag() {
    let folder = Folder::with(&[
        ("two.rdf", rdf("<ex:T><ex:p><ex:A/><ex:B/></ex:p></ex:T>")),
        ("each.rdf", rdf("<ex:T rdf:aboutEach='#a'/>")),
        ("page.rdf", "<!DOCTYPE html><title>Sign in".into()),
        ("quote.ttl", format!("<a> <b> \"open .\n{TRIPLE}")),
        ("remote.jsonld", r#"{"@context": "http://localhost/context", "name": 1}"#.into()),
        ("numbered.nt", "<urn:a> <http://example.org/1> <urn:b> .".into()),
    ]);
    folder.run("two.rdf").fails(&[
        "two.rdf:2:20: error",
        " 2 | <ex:T><ex:p><ex:A/><ex:B/>",
        &format!("   | {}^\n", " ".repeat(19)),
        "--lossy",
    ]);
    folder.run("each.rdf").fails(&["--from rdfxml-1999"]);
    folder.run("page.rdf").fails(&["HTML page"]);
    folder.run("quote.ttl").fails(&["quote.ttl:1:"]);
    folder.run("remote.jsonld").fails(&["never fetched"]);
    folder.run("numbered.nt").fails(&["<http://example.org/1>", "--lossy"]);
    folder.run("missing.ttl").fails(&["missing.ttl"]);
    folder.run("chekc two.rdf").fails(&["rdf-unparse check"]);
    folder.run("numbered.nt --disable colection").fails(&["\"collection\""]);
    folder.run("numbered.nt --profile olw").fails(&["\"owl\""]);
}

#[test]
fn rapper_habits_get_a_hint_and_no_file() {
    let folder = Folder::with(&[("a.nt", TRIPLE)]);
    folder.run("-i turtle -o rdfxml-abbrev a.nt").fails(&["looks like a format", "--from"]);
    folder.run("-i turtle a.nt").fails(&["--from"]);
    assert!(!folder.path("rdfxml-abbrev").exists());
}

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
fn a_users_path_gets_into_no_rdfxml() {
    let folder = Folder::with(&[("a.rdf", rdf(MESSY))]);
    assert!(!folder.run("a.rdf").out.contains("file:"));
    assert_has(&folder.run("a.rdf --to ntriples").out, "<file:///");
    folder.pipe(rdf(MESSY), "--to ntriples").fails(&["--base"]);
}

#[test]
fn flat_formats_respell_what_they_cannot_hold() {
    let run = empty()
        .pipe(rdf("<rdf:Description rdf:about='urn:a b' xml:lang='en_US' ex:p='v'/>"), "--to ntriples");
    assert_eq!(run.out, "<urn:a%20b> <http://example.org/ns#p> \"v\"@en-US .\n");
    assert_has(&run.err, "was written as");
}

#[test]
fn statements_are_listed_one_element_each() {
    let run = empty().pipe(
        rdf("<rdf:Description rdf:about='a' ex:p='&lt;'/>"),
        &format!("--to statements --bag-all --base {BASE}"),
    );
    assert_has(
        &run.out,
        r#"<statement subjURI="http://example.org/a" ns="http://example.org/ns#" localname="p">&lt;</statement>"#,
    );
    assert_eq!(
        roxmltree::Document::parse(&run.out)
            .unwrap()
            .root_element()
            .children()
            .filter(|node| node.is_element())
            .count(),
        7
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[(
        "a.nt",
        (0..20_000).map(|number| TRIPLE.replace('é', &number.to_string())).collect::<String>(),
    )]);
    let mut child = folder.command("a.nt").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn check_reports_every_problem_and_the_count() {
    let folder = Folder::with(&[
        ("bad.rdf", rdf("<rdf:li/>\n<ex:T about='a'/>\n<rdf:li/>")),
        ("good.nt", TRIPLE.into()),
    ]);
    let run = folder.run("check bad.rdf good.nt");
    assert_eq!(
        (run.status, run.out.as_str()),
        (1, "bad.rdf: 1 triple, 2 errors, 1 warning\ngood.nt: 1 triple\n")
    );
    ["bad.rdf:2:1: error", "bad.rdf:4:1: error", "bad.rdf:3:7: warning"]
        .iter()
        .for_each(|place| assert_has(&run.err, place));
    assert_eq!((folder.run("check good.nt").status, folder.run("check missing").status), (0, 2));
}

#[test]
fn diff_answers_by_its_status() {
    let folder = Folder::with(&[
        ("a.nt", TRIPLE.to_owned()),
        ("a.rdf", rdf("<rdf:Description rdf:about='http://example.org/a' ex:p='é'/>")),
        ("b.nt", String::new()),
    ]);
    assert_eq!(
        ["diff a.nt a.rdf", "diff a.rdf b.nt", "diff a.nt c"].map(|arguments| folder.run(arguments).status),
        [0, 1, 2]
    );
    assert_has(&folder.run("diff a.rdf b.nt").out, "-   ex:p \"é\"");
}

#[test]
fn explain_serves_programs_too() {
    let run =
        empty().pipe("<urn:a> <urn:p> ('x') . <urn:b> <urn:p> ('y') .", "explain --json --subject urn:b");
    let report: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(report["productions"]["nodeElement"], 2);
    let refusals = report["refusals"].as_array().unwrap();
    assert!(refusals.iter().all(|refusal| refusal["subject"] == "urn:b" || refusal["within"] == "urn:b"));
    assert_eq!(refusals[0]["reason"], "list is written longhand: member 1 is a literal");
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
fn the_command_generates_its_completions_and_man_page() {
    assert_has(&empty().run("completions bash").out, "--max-depth");
    [".TH rdf-unparse 1", "RDF-UNPARSE FMT", "stdin"]
        .iter()
        .for_each(|part| assert_has(&empty().run("man").out, part));
}
