//! The fixtures in `snapshots/`. A `.ttl` file is converted, and a `.rdf` file is formatted.

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{Document, Parser, Profile, Syntax, Unparser};

use crate::grammar::{grammar, interpreter};
use crate::support::{BASE, files, is_same, parse, parser, project, read};

pub struct Fixture {
    name: String,
    text: String,
    is_turtle: bool,
}

pub fn fixtures() -> Vec<Fixture> {
    let inputs = files("snapshots")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|kind| kind == "ttl" || kind == "rdf"));
    let fixture = |path: std::path::PathBuf| Fixture {
        name: path.file_stem().unwrap().to_str().unwrap().to_owned(),
        text: read(&path),
        is_turtle: path.extension().unwrap() == "ttl",
    };
    inputs.map(fixture).collect()
}

impl Fixture {
    /// From a line such as `# options: profile=owl syntax=1999 max-depth=2`.
    fn option(&self, name: &str) -> Option<&str> {
        let line = self.text.lines().find_map(|line| line.strip_prefix("# options:"))?;
        line.split_whitespace().find_map(|option| option.strip_prefix(name)?.strip_prefix('='))
    }

    fn syntax(&self) -> Syntax {
        if self.option("syntax") == Some("1999") { Syntax::Rdf1999 } else { Syntax::Rdf12 }
    }

    pub fn versions(&self) -> Vec<&'static str> {
        let version = if self.syntax() == Syntax::Rdf1999 {
            "1999"
        } else if self.output().contains("rdf:version") {
            "1.2"
        } else {
            "1.1"
        };
        [version].into_iter().chain((self.option("profile") == Some("daml")).then_some("daml")).collect()
    }

    fn unparser(&self) -> Unparser {
        if !self.is_turtle {
            return Unparser::new().with_auto_profile();
        }
        let unparser = Unparser::new()
            .with_profile(Profile::named(self.option("profile").unwrap_or("default")).unwrap());
        let unparser = unparser.with_syntax(self.syntax()).with_base_iri(BASE).unwrap();
        self.option("max-depth")
            .into_iter()
            .fold(unparser, |unparser, depth| unparser.with_max_depth(depth.parse().unwrap()))
    }

    pub fn triples(&self) -> Vec<Triple> {
        if self.is_turtle { crate::support::turtle(&self.text) } else { parse(parser(), &self.text).unwrap() }
    }

    fn document(&self) -> Document {
        let mut document = Document::new();
        if self.is_turtle {
            let mut triples = oxttl::TurtleParser::new().for_slice(&self.text);
            document.add_graph(triples.by_ref().map(Result::unwrap));
            triples.prefixes().for_each(|(name, iri)| document.add_prefix(name, iri).unwrap());
        } else {
            parser().for_slice(&self.text).read_into(&mut document).unwrap();
        }
        document
    }

    fn write(&self, document: Document, text: &str) -> String {
        let mut bytes = Vec::new();
        if self.is_turtle {
            self.unparser().write_document(document, &mut bytes).unwrap();
        } else {
            bytes = self.unparser().reformat(Parser::new(), text.as_bytes()).unwrap().0;
        }
        String::from_utf8(bytes).unwrap()
    }

    pub fn output(&self) -> String {
        self.write(self.document(), &self.text)
    }

    pub fn productions(&self) -> Vec<&'static str> {
        let explanation = self.unparser().explain(self.document()).unwrap();
        explanation.productions().filter(|&(_, uses)| uses > 0).map(|(name, _)| name).collect()
    }
}

#[test]
fn each_output_matches_its_snapshot() {
    for fixture in fixtures() {
        insta::with_settings!({ snapshot_path => project("snapshots"), prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(fixture.name.clone(), fixture.output());
        });
    }
}

#[test]
fn each_output_holds_its_graph_for_three_readers() {
    for fixture in fixtures() {
        let (name, xml, triples) = (&fixture.name, fixture.output(), fixture.triples());
        assert!(
            is_same(&triples, &parse(parser().with_syntax(fixture.syntax()), &xml).unwrap()),
            "{name}: our parser"
        );
        assert!(
            is_same(&triples, &interpreter::run(&grammar(), &fixture.versions(), &xml, BASE).expect(name)),
            "{name}: the grammar"
        );
        // oxrdfxml reads no older syntax or wrapper, and adds namespaces to XML literals.
        if fixture.is_turtle
            && !["rdf:bagID", "rdf:aboutEach", "daml:collection", "xmpmeta", "\"Literal\""]
                .iter()
                .any(|word| xml.contains(word))
        {
            let other = oxrdfxml::RdfXmlParser::new()
                .with_base_iri(BASE)
                .unwrap()
                .for_slice(&xml)
                .collect::<Result<Vec<_>, _>>();
            assert!(is_same(&triples, &other.expect(name)), "{name}: oxrdfxml");
        }
    }
}

#[test]
fn a_second_pass_changes_nothing() {
    for fixture in fixtures() {
        let (xml, mut document) = (fixture.output(), Document::new());
        parser().with_syntax(fixture.syntax()).for_slice(&xml).read_into(&mut document).unwrap();
        assert_eq!(xml, fixture.write(document, &xml), "{}", fixture.name);
    }
}
