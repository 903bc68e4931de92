//! Derives random documents from the grammar. It ignores actions and their conditions, and makes a
//! mistake now and then, so some documents are invalid: on those too the parsers have to agree.

use std::collections::BTreeMap;
use std::{fmt, mem};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rdf_unparse::Syntax;

use super::notation::{Expression, Grammar, NAMESPACES, Set};
use super::{grammar, version_of};
use crate::strategies::{Choices, choices};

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

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mood {
    Careful,
    /// It misplaces names and text.
    Careless,
    /// It borrows from other versions of the syntax.
    Eclectic,
}

/// A document that was derived from the grammar of one version of the syntax.
#[derive(Clone)]
pub struct Derived {
    pub syntax: Syntax,
    pub xml: String,
}

impl fmt::Debug for Derived {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.syntax, self.xml)
    }
}

/// Documents of which most are valid. They shrink by losing elements, and then attributes.
pub fn documents() -> impl Strategy<Value = Derived> {
    let mut syntaxes = vec![Syntax::Rdf11, Syntax::Rdf1999];
    if cfg!(feature = "rdf-12") {
        syntaxes.push(Syntax::Rdf12);
    }
    let moods = vec![Mood::Careful, Mood::Careful, Mood::Careless, Mood::Eclectic];
    let grammar = grammar();
    let parts = (select(syntaxes), select(moods), choices(8), vec(choices(64), 2..9));
    parts.prop_map(move |(syntax, mood, choices, unused)| {
        let version = version_of(syntax);
        let generator = Generator { grammar: &grammar, version, mood, choices, unused, is_inside_rdf: false };
        Derived { syntax, xml: generator.document() }
    })
}

struct Generator<'a> {
    grammar: &'a Grammar,
    version: &'a str,
    mood: Mood,
    /// The choices of the current element. Each has its own, so that it can shrink without changing the rest.
    choices: Choices,
    /// The choices for the elements to come. When they run out, so does the document.
    unused: Vec<Choices>,
    is_inside_rdf: bool,
}

impl Generator<'_> {
    fn document(mut self) -> String {
        let mut document = Element::default();
        self.derive(&self.grammar.definitions["doc"].body, &mut document);
        let declarations: String = NAMESPACES
            .iter()
            .filter(|(prefix, _)| *prefix != "xml")
            .map(|(prefix, namespace)| format!(" xmlns:{prefix}=\"{namespace}\""))
            .collect();
        let end_of_first_name = document.content.find([' ', '>']).unwrap();
        document.content.insert_str(end_of_first_name, &declarations);
        document.content
    }

    fn pick<'t>(&mut self, items: impl IntoIterator<Item = &'t str>) -> String {
        let items: Vec<&str> = items.into_iter().collect();
        items[self.choices.pick(items.len())].to_owned()
    }

    /// True in `times` cases out of `count`. It shrinks to false.
    fn chance(&mut self, times: usize, count: usize) -> bool {
        self.choices.pick(count) >= count - times
    }

    fn member(&mut self, set: &Set, others: &[&str]) -> String {
        let listed = set.listed.iter().map(String::as_str);
        let unlisted = others.iter().copied().filter(|other| set.has(other, true));
        self.pick(listed.chain(unlisted))
    }

    fn errs(&mut self) -> bool {
        self.mood == Mood::Careless && self.chance(1, 8)
    }

    fn value(&mut self, name: &str) -> String {
        match name.trim_start_matches("rdf:") {
            "ID" | "bagID" => format!("i{}", self.choices.pick(30)),
            "nodeID" | "annotationNodeID" => self.pick(["n", "m"]),
            "xml:lang" => self.pick(["en", "de", ""]),
            "xml:base" => self.pick(["http://example.com/x/y", "sub/"]),
            "aboutEachPrefix" => "http://example.org/".into(),
            _ => self.pick(["#a", "#a", "", "../b"]),
        }
    }

    /// Adds what the expression stands for to the element. It fails if the expression is not in this
    /// version, or needs an element for which there is no room.
    fn derive(&mut self, expression: &Expression, element: &mut Element) -> bool {
        match expression {
            Expression::Sequence(items) => items.iter().all(|item| self.derive(item, element)),
            Expression::Choice(alternatives) => {
                let (earlier, later) = alternatives.split_at(self.choices.pick(alternatives.len()));
                later.iter().chain(earlier).any(|alternative| self.derive(alternative, element))
            }
            Expression::Optional(inner) => {
                if self.chance(1, 3) {
                    self.derive(inner, element);
                }
                true
            }
            Expression::Repeated(inner) => {
                while self.chance(3, 5) && self.derive(inner, element) {}
                true
            }
            Expression::Bind(_, inner) => self.derive(inner, element),
            Expression::Versions(versions) => {
                let is_in_version = versions.iter().any(|version| version == self.version);
                is_in_version || (self.mood == Mood::Eclectic && self.chance(1, 2))
            }
            Expression::Element(names, content) => {
                let Some(own_choices) = self.unused.pop() else { return false };
                let outer_choices = mem::replace(&mut self.choices, own_choices);
                element.content += &self.element(names, content);
                self.choices = outer_choices;
                true
            }
            Expression::Attribute(names, values) => {
                self.attribute(names, values.as_ref(), element);
                true
            }
            Expression::Call(name, arguments) => {
                let body = self.grammar.definitions.get(name).map(|definition| &definition.body);
                arguments.iter().chain(body).all(|part| self.derive(part, element))
            }
            Expression::Word(word) => {
                element.content += &self.text(word);
                true
            }
            Expression::Named(_) | Expression::Text(_) => true,
        }
    }

    fn text(&mut self, word: &str) -> String {
        match word {
            "ws" => self.pick(["", "\n ", " <!--c--> "]),
            "text" => self.pick(["", " ", "t<!--c-->u", CONTENT[1]]),
            "xml" => self.pick(CONTENT),
            _ => String::new(),
        }
    }

    fn attribute(&mut self, names: &Set, values: Option<&Set>, element: &mut Element) {
        let name = self.member(names, &ATTRIBUTES).replace("reserved", "xml:space");
        let value = match values {
            Some(values) => self.member(values, &PARSE_TYPES),
            None => self.value(&name),
        };
        // To an older grammar these are properties, but the parser knows better.
        let is_rdf12 = name == "rdf:version" || name.starts_with("its:");
        if self.version == "1.2" || !is_rdf12 {
            element.add(name, value);
        }
    }

    fn element(&mut self, names: &Set, content: &Expression) -> String {
        let is_wrapper = names.listed == ["x:xmpmeta"];
        let name = self.element_name(names);
        let mut element = Element::default();
        if self.version == "1.2" && !is_wrapper && self.chance(1, 3) {
            element.add("rdf:version".into(), "1.2".into());
        }
        self.derive(content, &mut element);
        if !is_wrapper && self.errs() {
            self.add_mistake(&mut element);
        }

        let mut attributes = Vec::new();
        for (name, value) in &element.attributes {
            let place = self.choices.pick(attributes.len() + 1);
            attributes.insert(place, format!(" {name}=\"{value}\""));
        }
        format!("<{name}{}>{}</{name}>", attributes.concat(), element.content)
    }

    fn element_name(&mut self, names: &Set) -> String {
        let has_fixed_name = names.all_but.is_none();
        self.is_inside_rdf |= has_fixed_name;
        if has_fixed_name || !self.errs() {
            return self.member(names, &ELEMENTS);
        }
        // An unknown element around an rdf:RDF is a wrapper, of which the grammar shows only one.
        let may_nest_rdf = self.is_inside_rdf;
        self.pick(MISTAKES.into_iter().filter(|&name| may_nest_rdf || name != "rdf:RDF"))
    }

    fn add_mistake(&mut self, element: &mut Element) {
        if self.chance(1, 5) {
            element.content += "stray";
        } else {
            let name = self.pick(MISTAKES);
            let value = self.value(&name);
            element.add(name, value);
        }
    }
}

impl Element {
    /// A name stands once, with or without its prefix.
    fn add(&mut self, name: String, value: String) {
        let local = name.trim_start_matches("rdf:");
        let is_taken = self.attributes.keys().any(|known| known.trim_start_matches("rdf:") == local);
        if !is_taken {
            self.attributes.insert(name, value);
        }
    }
}
