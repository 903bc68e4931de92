//! Finds the fixtures, and reads their graphs and options.

use std::fmt;
use std::path::PathBuf;

use rdf_unparse::oxrdf::Triple;
use rdf_unparse::{Document, Parser, Profile, Structure, Syntax, Unparser};

use crate::support::{files, project, read};

const OPTIONS: [&str; 14] = [
    "bag-all",
    "base",
    "break-after",
    "depth-limit",
    "disable",
    "format",
    "graph",
    "max-depth",
    "needs",
    "profile",
    "structure",
    "syntax",
    "window",
    "zip-signature",
];

/// A file `snapshots/FOLDER/NAME.EXTENSION`. Its first line is a comment that says what it shows. Its
/// second may be a comment such as `options: profile=owl syntax=1999`.
pub struct Fixture {
    pub path: PathBuf,
    pub folder: String,
    pub text: String,
}

/// A file with a further dot in its name, such as `NAME.new.ttl`, is a companion of the fixture `NAME`.
pub fn fixtures() -> Vec<Fixture> {
    let is_fixture = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_str().unwrap();
        name.matches('.').count() == 1
            && !name.starts_with('.')
            && !name.ends_with(".snap")
            && name != "README.md"
    };
    files("snapshots").into_iter().filter(is_fixture).map(Fixture::open).collect()
}

/// The text of a comment in Turtle or XML, or of a JSON key that begins with `#`.
fn comment(line: &str) -> Option<&str> {
    let between = |open: &str, close: &str| Some(line.split_once(open)?.1.split_once(close)?.0);
    line.strip_prefix("# ").or_else(|| between("<!-- ", " -->")).or_else(|| between("\"# ", "\":"))
}

impl Fixture {
    fn open(path: PathBuf) -> Self {
        let folder = path.parent().unwrap().file_name().unwrap().to_str().unwrap().to_owned();
        let fixture = Self { text: read(&path), folder, path };
        for (name, _) in fixture.options() {
            assert!(OPTIONS.contains(&name), "{fixture} has the unknown option {name}");
        }
        fixture
    }

    pub fn name(&self) -> &str {
        self.path.file_stem().unwrap().to_str().unwrap()
    }

    pub fn extension(&self) -> &str {
        self.path.extension().unwrap().to_str().unwrap()
    }

    /// The second input of a pair: `companion("new.ttl")` is `NAME.new.ttl`.
    pub fn companion(&self, ending: &str) -> Self {
        Self::open(self.path.with_extension(ending))
    }

    pub fn purpose(&self) -> &str {
        let purpose = self.text.lines().next().and_then(comment);
        purpose.unwrap_or_else(|| panic!("the first line of {self} has to say what it shows"))
    }

    fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        let line = self.text.lines().nth(1).and_then(comment).and_then(|line| line.strip_prefix("options:"));
        line.unwrap_or("").split_whitespace().map(|option| option.split_once('=').unwrap_or((option, "")))
    }

    pub fn option(&self, name: &str) -> Option<&str> {
        self.options().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    /// Whether the crate was built with the feature that the fixture needs, if it needs one.
    pub fn has_its_features(&self) -> bool {
        match self.option("needs") {
            None if self.folder == "merge" => cfg!(feature = "merge"),
            None => cfg!(feature = "rdfa") || !self.folder.starts_with("rdfa"),
            Some("rdf-12") => cfg!(feature = "rdf-12"),
            Some("formats") => cfg!(feature = "formats"),
            Some(other) => panic!("{self} needs the unknown feature {other}"),
        }
    }

    pub fn syntax(&self) -> Syntax {
        match self.option("syntax") {
            None => Syntax::default(),
            Some("1999") => Syntax::Rdf1999,
            Some("1.1") => Syntax::Rdf11,
            Some(other) => panic!("{self} asks for the unknown syntax {other}"),
        }
    }

    pub fn structure(&self) -> Structure {
        match self.option("structure") {
            None | Some("rewrite") => Structure::Rewrite,
            Some("keep") => Structure::Keep,
            Some("auto") => Structure::Auto,
            Some(other) => panic!("{self} asks for the unknown structure {other}"),
        }
    }

    pub fn parser(&self) -> Parser {
        let mut parser = Parser::new().with_syntax(self.syntax());
        if let Some(base) = self.option("base") {
            parser = parser.with_base_iri(base).unwrap();
        }
        if self.option("bag-all").is_some() {
            parser = parser.bag_all();
        }
        parser
    }

    pub fn unparser(&self) -> Unparser {
        let mut unparser = Unparser::new().with_syntax(self.syntax());
        unparser = match self.option("profile") {
            None => unparser,
            Some("auto") => unparser.with_auto_profile(),
            Some(file) if file.ends_with(".toml") => {
                unparser.with_profile(Profile::from_file(self.path.with_file_name(file)).unwrap())
            }
            Some(name) => unparser.with_profile(Profile::named(name).unwrap()),
        };
        if let Some(rules) = self.option("disable") {
            for rule in rules.split(',') {
                unparser = unparser.with_rule(rule.parse().unwrap(), false);
            }
        }
        if let Some(depth) = self.option("max-depth") {
            unparser = unparser.with_max_depth(depth.parse().unwrap());
        }
        unparser
    }

    /// The graph of a Turtle or RDF/XML fixture, with its prefixes and its base.
    pub fn document(&self) -> Document {
        let mut document = Document::new();
        if self.extension() == "rdf" {
            self.parser().for_slice(&self.text).read_into(&mut document).unwrap();
            return document;
        }
        // Lenient, because some fixtures are about terms that are not valid.
        let mut triples = oxttl::TurtleParser::new().lenient().for_slice(&self.text);
        document.add_graph(triples.by_ref().map(Result::unwrap));
        for (name, namespace) in triples.prefixes() {
            document.add_prefix(name, namespace).unwrap();
        }
        if let Some(base) = triples.base_iri() {
            document.set_base_iri(base).unwrap();
        }
        document
    }

    /// The same graph, straight from the parser, so that it owes nothing to [`Document`].
    pub fn triples(&self) -> Vec<Triple> {
        if self.extension() == "rdf" {
            self.parser().for_slice(&self.text).map(Result::unwrap).collect()
        } else {
            oxttl::TurtleParser::new().lenient().for_slice(&self.text).map(Result::unwrap).collect()
        }
    }
}

impl fmt::Display for Fixture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.strip_prefix(project("")).unwrap().display())
    }
}
