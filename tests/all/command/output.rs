//! The formats beside RDF/XML, and standard output.

use super::{Folder, MESSY, TRIPLE, empty};
use crate::support::{BASE, RDF, assert_has, rdf};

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
#[cfg(unix)]
fn a_diff_is_exact_for_a_program_and_harmless_for_a_person() {
    let name = "a\x1b[2J.rdf";
    let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?>\n{}", rdf("<ex:T   ex:p='~'/>"));
    let latin: Vec<u8> = text.bytes().map(|byte| if byte == b'~' { 0xE9 } else { byte }).collect();
    let folder = Folder::with(&[(name, latin), ("b.rdf", rdf("<ex:T   ex:p='\u{9B}2J'/>\r").into_bytes())]);

    let patch = folder.command("fmt --check .").output().unwrap().stdout;
    let has = |part: &[u8]| patch.windows(part.len()).any(|window| window == part);
    assert!(has(b"--- \"./a\\033[2J.rdf\"\n") && has(b"\n-<ex:T   ex:p='\xE9'/>\n"));
    assert!(has("\n-<ex:T   ex:p='\u{9B}2J'/>\r\n".as_bytes()) && has(b"\n\\ No newline at end of file\n"));

    let shown = folder.command("fmt --check .").env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1").output();
    let shown = String::from_utf8(shown.unwrap().stdout).unwrap();
    let plain = shown.replace("\x1b[31m", "").replace("\x1b[32m", "").replace("\x1b[0m", "");
    assert!(plain.contains("2J'/>␍") && !plain.contains(|c: char| c.is_control() && c != '\n'), "{plain:?}");
}

/// What an independent, strict parser makes of both flat formats, as N-Triples.
#[track_caller]
fn flat(input: &str, flags: &str) -> String {
    let [ntriples, turtle] = ["ntriples", "turtle"].map(|format| {
        let run = empty().pipe(input, &format!("--to {format} {flags}"));
        assert_eq!(run.status, 0, "{run:?}");
        let triples = oxttl::TurtleParser::new().for_slice(&run.out);
        triples.map(|triple| triple.unwrap().to_string()).collect::<Vec<_>>().join("\n")
    });
    assert_eq!(ntriples, turtle);
    ntriples
}

#[test]
fn an_iri_is_percent_encoded_where_it_has_to_be() {
    for (written, legal) in [
        ("urn:x:100%", "urn:x:100%25"),
        ("urn:x:%41%4", "urn:x:%41%254"),
        ("urn:x:a#b#c", "urn:x:a#b%23c"),
        ("http://[::1]:80/?a[1]", "http://[::1]:80/?a%5B1%5D"),
        ("http://a@b@c/", "http://a%40b@c/"),
        ("urn:x:\u{E000}?\u{E000}\u{FFFD}", "urn:x:%EE%80%80?\u{E000}%EF%BF%BD"),
    ] {
        let input = rdf(&format!("<rdf:Description rdf:about='{written}' ex:p='v'/>"));
        assert_eq!(flat(&input, ""), format!("<{legal}> <http://example.org/ns#p> \"v\""));
        empty().pipe(&input, "--to turtle --verify").fails(&["another graph", "was written as"]);
    }
}

#[test]
fn what_has_no_obvious_respelling_is_refused_or_repaired() {
    for (property, reason, repaired) in [
        ("<ex:p xml:lang='en1'>v</ex:p>".to_owned(), "language tag", "\"v\""),
        (format!("<ex:p rdf:datatype='{RDF}langString'>v</ex:p>"), "needs a language tag", "\"v\""),
        ("<ex:p rdf:resource='http://a:b/'/>".to_owned(), "host or port", "<http://a%3Ab/>"),
        ("<ex:p rdf:resource='http://[a]/'/>".to_owned(), "host or port", "<http://%5Ba%5D/>"),
    ] {
        let input = rdf(&format!("<rdf:Description rdf:about='urn:s'>{property}</rdf:Description>"));
        for format in ["--to ntriples", "--to turtle"] {
            empty().pipe(&input, format).fails(&["cannot write <urn:s> <http://example.org/ns#p>", reason]);
            assert_has(&empty().pipe(&input, &format!("{format} --lossy")).err, reason);
        }
        for flags in ["--lossy", "--lossy --verify"] {
            assert_eq!(flat(&input, flags), format!("<urn:s> <http://example.org/ns#p> {repaired}"));
        }
    }
    let run = empty().pipe(rdf(MESSY), "--to ntriples --lossy");
    assert!(run.out.starts_with("<file:///a> ") && run.err.contains("is relative"), "{run:?}");
}

#[test]
fn turtle_has_the_longest_valid_prefix_and_bare_numbers() {
    let xsd = "http://www.w3.org/2001/XMLSchema#";
    let input = format!(
        "@prefix a: <urn:x:> . @prefix b: <urn:x:b/> . @prefix c: <urn:x:b/c/> . @prefix xsd: <{xsd}> .
         <urn:x:b/d.> a <urn:x:c> ; a:p 1, -.5, 1.e3, true, '1.'^^xsd:decimal, 'e1'^^xsd:double, 'v'@en-GB ;
             a:q <urn:x:b/c/>, <urn:x:-a×>, <<( <urn:x:b/c/-d> a:p [] )>> ."
    );
    let run = empty().pipe(&input, "--to turtle --verify --prefix _u=urn:x:c");
    for part in [
        "<urn:x:b/d.> a a:c ;",
        " -.5",
        " 1.e3",
        "\"1.\"^^xsd:decimal",
        " <urn:x:b/c/> ",
        "<urn:x:-a×>",
        "<<( <urn:x:b/c/-d> a:p _:",
    ] {
        assert_has(&run.out, part);
    }
    assert_eq!(flat(&input, "--verify --prefix _u=urn:x:c").lines().count(), 11);
}

#[test]
fn verify_is_certain_of_a_graph_that_is_too_symmetric_to_order() {
    let mut targets: Vec<usize> = (0..200).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut targets);
    let links =
        |(from, to)| format!("_:n{from} <urn:p> _:n{} .\n_:n{from} <urn:q> _:n{to} .\n", (from + 1) % 200);
    let input: String = targets.into_iter().enumerate().map(links).collect();
    let run = empty().pipe(input, "--to ntriples --verify");
    assert_eq!((run.status, run.out.lines().count()), (0, 400), "{}", run.err);
}

#[test]
fn a_printed_profile_gives_what_its_sample_does() {
    let sample = crate::support::read("snapshots/like/owners.rdf");
    let graph = crate::support::read("snapshots/like/owners.new.ttl");
    let folder = super::Folder::with(&[("sample.rdf", sample), ("a.ttl", graph)]);
    folder.write("learnt.toml", folder.run("profiles --like sample.rdf").out);
    let like = folder.run("a.ttl --like sample.rdf").out;
    assert_eq!(like, folder.run("a.ttl --profile learnt.toml").out);
    assert_ne!(like, folder.run("a.ttl").out);
    folder.run("a.ttl --like a.ttl").fails(&["a.ttl", "no shape to follow"]);
}

#[test]
fn an_output_called_owl_gets_the_owl_profile_unless_one_is_named() {
    let folder = Folder::with(&[("a.ttl", "<urn:a> a <urn:x:Mill> ; <urn:x:built> '1738' .")]);
    let with = |arguments: &str| folder.run(&format!("a.ttl {arguments}")).out;
    assert_ne!(with("--profile owl"), with(""));
    for (arguments, name, same_as) in [
        ("", "b.owl", "--profile owl"),
        ("", "c.OWL", "--profile owl"),
        ("--indent 4", "d.owl", "--profile owl --indent 4"),
        ("--profile default", "e.owl", ""),
        ("--profile auto", "auto.owl", ""),
        ("--to turtle", "f.owl", "--to turtle"),
        ("", "g.owl.rdf", ""),
    ] {
        with(&format!("{arguments} -o {name}"));
        assert_eq!(folder.read(name), with(same_as), "{name}");
    }
    with("-o h.Owl.GZ");
    let mut unpacked = String::new();
    let file = std::fs::File::open(folder.path("h.Owl.GZ")).unwrap();
    std::io::Read::read_to_string(&mut flate2::read::GzDecoder::new(file), &mut unpacked).unwrap();
    assert_eq!(unpacked, with("--profile owl"));
}
