//! The W3C's test suites. They are not part of the project: these tests look for them in
//! `../shared/suites`, each in a folder with an `index.tsv`.
//!
//! After its heading, each row of that file has an input, its base IRI, and what is expected: `error`,
//! `valid`, N-Triples files of which any one may match, or an ASK query that is true (false after a `!`).

use std::path::PathBuf;

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{Parser, Syntax, Unparser};

use crate::grammar::{grammar, interpreter, version_of};
use crate::support::{is_same, parse, project, read, turtle};

struct Case {
    folder: PathBuf,
    input: String,
    base: String,
    expected: String,
}

fn cases(suite: &str, count: usize) -> Vec<Case> {
    let folder = project("../shared/suites").join(suite);
    let mut cases = Vec::new();
    for row in read(folder.join("index.tsv")).lines().skip(1) {
        let [input, base, expected] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        cases.push(Case {
            folder: folder.clone(),
            input: input.into(),
            base: base.into(),
            expected: expected.into(),
        });
    }
    assert_eq!(cases.len(), count);
    cases
}

/// Holds the parser and the grammar to the case, and has the unparser write the expected graph.
fn check_rdfxml(case: &Case, syntax: Syntax) {
    let Case { folder, input, base, expected } = case;
    let xml = read(folder.join(input));
    let files = expected.split(' ').filter(|&name| name != "error");
    let graphs: Vec<Vec<Triple>> = files.map(|name| turtle(&read(folder.join(name)))).collect();
    let is_valid = !graphs.is_empty();
    let is_right = |result: Option<Vec<Triple>>| match result {
        Some(triples) => graphs.iter().any(|graph| is_same(graph, &triples)),
        None => !is_valid,
    };

    let tolerant = Parser::new().with_syntax(syntax).with_base_iri(base).unwrap();
    let strict = tolerant.clone().strict();
    assert!(is_right(parse(strict.clone(), &xml).ok()), "{input}: the strict parser");
    assert!(!is_valid || is_right(parse(tolerant, &xml).ok()), "{input}: the tolerant parser");
    assert!(
        is_right(interpreter::run(&grammar(), &[version_of(syntax)], &xml, base)),
        "{input}: the grammar"
    );

    let unparser = Unparser::new().with_syntax(syntax).with_base_iri(base).unwrap();
    for graph in &graphs {
        let written = unparser.to_string(graph).unwrap();
        assert!(is_same(graph, &parse(strict.clone(), &written).unwrap()), "{input}: the unparser");
        // Each case of 1999 is about rdf:bagID, so the unparser has to find it again.
        assert!(syntax != Syntax::Rdf1999 || written.contains("rdf:bagID"), "{input}: {written}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn rdfxml_1999() {
    for case in cases("rdfxml-1999", 14) {
        check_rdfxml(&case, Syntax::Rdf1999);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn rdfxml_1_1() {
    for case in cases("rdfxml-1.1", 166) {
        check_rdfxml(&case, Syntax::Rdf11);
    }
}

#[test]
#[cfg(feature = "rdf-12")]
#[ignore = "needs ../shared"]
fn rdfxml_1_2() {
    for case in cases("rdfxml-1.2", 31) {
        check_rdfxml(&case, Syntax::Rdf12);
    }
}

#[test]
#[cfg(all(feature = "turtle", feature = "rdf-12"))]
#[ignore = "needs ../shared"]
fn turtle_family() {
    use rdf_unparse::TurtleParser;
    use rdf_unparse::oxrdf::{GraphName, Quad};

    for Case { folder, input, base, expected } in cases("turtle-family", 1045) {
        let parser = match input.rsplit('.').next().unwrap() {
            "ttl" => TurtleParser::new(),
            "trig" => TurtleParser::trig(),
            "nt" => TurtleParser::n_triples(),
            _ => TurtleParser::n_quads(),
        };
        let (parser, bytes) =
            (parser.with_base_iri(base).unwrap(), std::fs::read(folder.join(&input)).unwrap());
        let triples = |parser: TurtleParser| parser.for_slice(&bytes).collect::<Result<Vec<Triple>, _>>();
        let outcome = triples(parser.clone().strict().with_default_graph());
        assert_eq!(outcome.is_err(), expected == "error", "{input}: {outcome:?}");
        if matches!(expected.as_str(), "error" | "valid") {
            continue;
        }
        let text = read(folder.join(expected));
        let quads: Vec<Quad> = oxttl::NQuadsParser::new().for_slice(&text).map(Result::unwrap).collect();
        let graph = |name: &GraphName| -> Vec<Triple> {
            quads.iter().filter(|quad| quad.graph_name == *name).cloned().map(Triple::from).collect()
        };
        let is_same = |a: Vec<Triple>, b: Vec<Triple>| rdf_unparse::diff(a, b).unwrap().is_empty();
        assert!(is_same(outcome.unwrap(), graph(&GraphName::DefaultGraph)), "{input}");
        for name in quads.iter().map(|quad| &quad.graph_name) {
            if let GraphName::NamedNode(iri) = name {
                let ours = triples(parser.clone().with_named_graph(iri.as_str())).unwrap();
                assert!(is_same(ours, graph(name)), "{input}: {iri}");
            }
        }
        // Lossy reading merges all graphs, those with blank names too.
        assert!(
            is_same(triples(parser.lossy()).unwrap(), quads.into_iter().map(Triple::from).collect()),
            "{input}"
        );
    }
}

#[cfg(feature = "rdfa")]
mod rdfa {
    use std::process::{Command, Stdio};

    use rdf_unparse::{HostLanguage, RdfaParser};

    use super::{Case, Triple, cases, project};
    use crate::graphs::as_ntriples;

    fn triples(case: &Case) -> Vec<Triple> {
        let path = case.folder.join(&case.input);
        let host = match path.extension().unwrap().to_str().unwrap() {
            "html" => HostLanguage::Html,
            "xhtml" => HostLanguage::Xhtml,
            _ => HostLanguage::Xml,
        };
        let parser = RdfaParser::new().with_host_language(host).with_base_iri(&case.base).unwrap();
        let triples = parser.for_slice(&std::fs::read(path).unwrap());
        triples.map(|triple| triple.unwrap_or_else(|error| panic!("{}: {error}", case.input))).collect()
    }

    /// Oxigraph's answer to each case's query, on the triples that we find in its page.
    fn answers(cases: &[Case]) -> Vec<bool> {
        let graphs = tempfile::tempdir().unwrap();
        let mut ask = Command::new(project("target/venv/bin/python"));
        ask.arg(project(".ci/ask.py")).stderr(Stdio::inherit());
        for (number, case) in cases.iter().enumerate() {
            let graph = graphs.path().join(format!("{number}.nt"));
            std::fs::write(&graph, as_ntriples(&triples(case))).unwrap();
            ask.arg(case.folder.join(case.expected.trim_start_matches('!'))).arg(graph);
        }
        let output = ask.output().expect("target/venv should exist; .ci/run makes it");
        assert!(output.status.success(), ".ci/ask.py failed");
        String::from_utf8(output.stdout).unwrap().lines().map(|line| line.parse().unwrap()).collect()
    }

    #[test]
    #[ignore = "needs ../shared, and pyoxigraph in target/venv"]
    fn rdfa_1_1() {
        let cases = cases("rdfa-1.1", 508);
        let answers = answers(&cases);
        assert_eq!(answers.len(), cases.len());
        let mut failed = Vec::new();
        for (case, answer) in cases.iter().zip(answers) {
            let should_hold = !case.expected.starts_with('!');
            if answer != should_hold {
                failed.push(&case.input);
            }
        }
        assert!(failed.is_empty(), "{failed:#?}");
    }
}
