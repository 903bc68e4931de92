//! Derives random documents from the grammar. It ignores actions and their conditions, and makes a
//! mistake now and then, so some documents are invalid: on those too the parsers have to agree.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::notation::{Expression, Grammar, NAMESPACES, Set};

/// What stands in for "any other" name, and for any value.
const ELEMENTS: [&str; 7] =
    ["ex:a", "ex:b", "rdf:Description", "rdf:Description", "rdf:li", "rdf:li", "rdf:type"];
const ATTRIBUTES: [&str; 4] = ["ex:a", "ex:b", "rdf:type", "rdf:_1"];
const PARSE_TYPES: [&str; 3] = ["Other", "Triple", "daml:collection"];
const CONTENT: [&str; 3] =
    ["", "x &amp; <![CDATA[<y>]]>", "<ex:b z='1' ex:a=\"&#9;\"><!--c--><i/></ex:b>&#13;"];
const MISTAKES: [&str; 16] = [
    "rdf:RDF",
    "rdf:ID",
    "rdf:about",
    "rdf:nodeID",
    "rdf:resource",
    "rdf:datatype",
    "rdf:parseType",
    "rdf:bagID",
    "rdf:aboutEach",
    "rdf:aboutEachPrefix",
    "rdf:li",
    "rdf:Description",
    "rdf:ID",
    "rdf:bagID",
    "ex:c",
    "plain",
];

#[derive(Default)]
struct Element {
    attributes: BTreeMap<String, String>,
    content: String,
}

struct Generator<'a> {
    grammar: &'a Grammar,
    version: &'a str,
    rng: &'a mut Rng,
    /// How many more elements there may be.
    room: usize,
    /// Whether it misplaces names and text.
    is_careless: bool,
    /// Whether it borrows from other versions of the syntax.
    is_eclectic: bool,
    is_inside_rdf: bool,
}

pub fn document(grammar: &Grammar, version: &str, rng: &mut Rng) -> String {
    let (room, mood, mut document) = (rng.usize(2..9), rng.usize(..4), Element::default());
    let (is_careless, is_eclectic) = (mood == 0, mood == 1);
    let mut generator =
        Generator { grammar, version, rng, room, is_careless, is_eclectic, is_inside_rdf: false };
    while document.content.is_empty() {
        generator.derive(&grammar.definitions["doc"].body, &mut document);
    }
    let declarations: String = NAMESPACES[..5]
        .iter()
        .map(|(prefix, namespace)| format!(" xmlns:{prefix}=\"{namespace}\""))
        .collect();
    document.content.insert_str(document.content.find([' ', '>']).unwrap(), &declarations);
    document.content
}

impl Generator<'_> {
    fn pick<'t>(&mut self, items: impl IntoIterator<Item = &'t str>) -> String {
        let items: Vec<&str> = items.into_iter().collect();
        items[self.rng.usize(..items.len())].to_owned()
    }

    fn member(&mut self, set: &Set, others: &[&str]) -> String {
        self.pick(
            set.listed
                .iter()
                .map(String::as_str)
                .chain(others.iter().copied().filter(|other| set.has(other, true))),
        )
    }

    fn errs(&mut self) -> bool {
        self.is_careless && self.rng.usize(..8) == 0
    }

    fn value(&mut self, name: &str) -> String {
        match name.trim_start_matches("rdf:") {
            "ID" | "bagID" => format!("i{}", self.rng.usize(..30)),
            "nodeID" | "annotationNodeID" => self.pick(["n", "m"]),
            "xml:lang" => self.pick(["en", "de", ""]),
            "xml:base" => self.pick(["http://example.com/x/y", "sub/"]),
            "aboutEachPrefix" => "http://example.org/".into(),
            _ => self.pick(["#a", "#a", "", "../b"]),
        }
    }

    /// Whether the expression is in this version at all.
    fn derive(&mut self, expression: &Expression, element: &mut Element) -> bool {
        match expression {
            Expression::Sequence(items) => return items.iter().all(|item| self.derive(item, element)),
            Expression::Choice(alternatives) => {
                let first = self.rng.usize(..alternatives.len());
                return (0..alternatives.len())
                    .any(|step| self.derive(&alternatives[(first + step) % alternatives.len()], element));
            }
            Expression::Optional(inner) => drop(self.rng.usize(..3) == 0 && self.derive(inner, element)),
            Expression::Repeated(inner) => while self.rng.usize(..5) < 3 && self.derive(inner, element) {},
            Expression::Bind(_, inner) => return self.derive(inner, element),
            Expression::Versions(versions) => {
                return versions.iter().any(|version| version == self.version)
                    || (self.is_eclectic && self.rng.bool());
            }
            Expression::Element(..) if self.room == 0 => return false,
            Expression::Element(names, content) => self.element(names, content, element),
            Expression::Attribute(names, values) => {
                let name = self.member(names, &ATTRIBUTES).replace("reserved", "xml:space");
                let value = values
                    .as_ref()
                    .map(|values| self.member(values, &PARSE_TYPES))
                    .unwrap_or_else(|| self.value(&name));
                // To an older grammar these two are properties, but the parser knows better.
                if self.version == "1.2" || !(name == "rdf:version" || name.starts_with("its:")) {
                    element.add(name, value);
                }
            }
            Expression::Call(name, arguments) => {
                let body = self.grammar.definitions.get(name).map(|definition| &definition.body);
                return arguments.iter().chain(body).all(|part| self.derive(part, element));
            }
            Expression::Word(word) => match word.as_str() {
                "ws" => element.content += &self.pick(["", "\n ", " <!--c--> "]),
                "text" => element.content += &self.pick(["", " ", "t<!--c-->u", CONTENT[1]]),
                "xml" => element.content += &self.pick(CONTENT),
                _ => {}
            },
            Expression::Named(_) | Expression::Text(_) => {}
        }
        true
    }

    fn element(&mut self, names: &Set, content: &Expression, parent: &mut Element) {
        self.room -= 1;
        self.is_inside_rdf |= names.all_but.is_none();
        // An unknown element around an rdf:RDF is a wrapper, of which the grammar shows only one.
        let may_nest_rdf = self.is_inside_rdf;
        let mistakes = MISTAKES.into_iter().filter(|&name| may_nest_rdf || name != "rdf:RDF");
        let is_misnamed = names.all_but.is_some() && self.errs();
        let name = if is_misnamed { self.pick(mistakes) } else { self.member(names, &ELEMENTS) };
        let mut own = Element::default();
        if self.version == "1.2" && names.listed != ["x:xmpmeta"] && self.rng.usize(..3) == 0 {
            own.add("rdf:version".into(), "1.2".into());
        }
        self.derive(content, &mut own);
        if names.listed != ["x:xmpmeta"] && self.errs() {
            let name = self.pick(MISTAKES);
            let value = self.value(&name);
            if self.rng.usize(..5) == 0 { own.content += "stray" } else { own.add(name, value) }
        }
        let mut attributes: Vec<String> =
            own.attributes.iter().map(|(name, value)| format!(" {name}=\"{value}\"")).collect();
        self.rng.shuffle(&mut attributes);
        parent.content += &format!("<{name}{}>{}</{name}>", attributes.concat(), own.content);
    }
}

impl Element {
    /// A name stands once, with or without its prefix.
    fn add(&mut self, name: String, value: String) {
        if !self
            .attributes
            .keys()
            .any(|known| known.trim_start_matches("rdf:") == name.trim_start_matches("rdf:"))
        {
            self.attributes.insert(name, value);
        }
    }
}
