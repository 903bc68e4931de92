//! Runs the grammar on a document, by plain backtracking. It knows the notation and its primitives,
//! and nothing of RDF/XML's productions. The XML comes from roxmltree.

use std::collections::BTreeMap;

use rdf_unparse::oxrdf::{BaseDirection, BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use roxmltree::Node;

use super::canonical;
use super::notation::{Expression, Grammar, NAMESPACES, Set, expand};

#[derive(Clone, Debug, PartialEq)]
enum Value {
    None,
    Text(String),
    /// An element's or attribute's name, as the grammar would spell it.
    Name(String),
    Term(Term),
    EachMember(Term),
    EachWithPrefix(String),
}

type Variables = BTreeMap<String, Value>;

/// What is left of the current element, and what it has set or inherited.
#[derive(Clone, Default)]
struct Cursor<'a> {
    attributes: Vec<roxmltree::Attribute<'a, 'a>>,
    children: &'a [Node<'a, 'a>],
    settings: BTreeMap<String, String>,
}

impl Cursor<'_> {
    fn remaining(&self) -> usize {
        self.attributes.len() + self.children.len()
    }
}

/// A triple whose subject may still stand for many.
struct Statement {
    subject: Value,
    predicate: Value,
    object: Value,
}

struct Interpreter<'a> {
    grammar: &'a Grammar,
    versions: &'a [&'a str],
    children: &'a [Vec<Node<'a, 'a>>],
    cursor: Cursor<'a>,
    /// These three only grow, so backtracking is truncation.
    triples: Vec<Statement>,
    ids: Vec<String>,
    counts: Vec<Value>,
    fresh: usize,
}

/// The document's triples, or `None` if the grammar does not accept it.
pub fn run(grammar: &Grammar, versions: &[&str], xml: &str, base: &str) -> Option<Vec<Triple>> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(xml, options).ok()?;
    let children: Vec<Vec<Node>> = document.descendants().map(|node| node.children().collect()).collect();
    let cursor = Cursor {
        attributes: Vec::new(),
        children: &[document.root_element()],
        settings: BTreeMap::from([("base".into(), base.into())]),
    };
    let mut interpreter = Interpreter {
        grammar,
        versions,
        children: &children,
        cursor,
        triples: Vec::new(),
        ids: Vec::new(),
        counts: Vec::new(),
        fresh: 0,
    };
    interpreter.call("doc", Vec::new())?;
    Some(distribute(&interpreter.triples))
}

fn spelling(namespace: Option<&str>, local: &str) -> String {
    match NAMESPACES.iter().find(|&&(_, known)| Some(known) == namespace) {
        Some((prefix, _)) => format!("{prefix}:{local}"),
        None => [namespace.unwrap_or(""), local].concat(),
    }
}

fn has_name(set: &Set, name: &str) -> bool {
    set.has(name, name.contains(':'))
}

fn is_xml_name(name: &str) -> bool {
    !name.contains([':', ' ']) && roxmltree::Document::parse(&format!("<{name}/>")).is_ok()
}

impl Value {
    fn term(&self) -> Option<Term> {
        match self {
            Self::Term(term) => Some(term.clone()),
            Self::Name(name) => Some(NamedNode::new(expand(name)).ok()?.into()),
            _ => None,
        }
    }

    fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Term(Term::NamedNode(iri)) => Some(iri.as_str()),
            _ => None,
        }
    }
}

fn triple(subject: &Value, predicate: &Value, object: &Value) -> Option<Triple> {
    let subject = NamedOrBlankNode::try_from(subject.term()?).ok()?;
    Some(Triple::new(subject, NamedNode::try_from(predicate.term()?).ok()?, object.term()?))
}

impl Statement {
    fn triple(&self) -> Option<Triple> {
        triple(&self.subject, &self.predicate, &self.object)
    }
}

fn members(container: &Term, triples: &[Triple]) -> Vec<Term> {
    let is_membership = |triple: &&Triple| {
        Term::from(triple.subject.clone()) == *container
            && triple.predicate.as_str().starts_with(&expand("rdf:_"))
    };
    triples.iter().filter(is_membership).map(|triple| triple.object.clone()).collect()
}

fn resources_with_prefix(prefix: &str, statements: &[Statement]) -> Vec<Term> {
    let nodes = statements.iter().flat_map(|statement| [&statement.subject, &statement.object]);
    let has_prefix = |term: &Term| matches!(term, Term::NamedNode(iri) if iri.as_str().starts_with(prefix));
    nodes.filter_map(Value::term).filter(has_prefix).collect()
}

/// Gives a triple whose subject stands for many to each of them.
fn distribute(statements: &[Statement]) -> Vec<Triple> {
    let stated: Vec<Triple> = statements.iter().filter_map(Statement::triple).collect();
    let mut triples = stated.clone();
    for statement in statements {
        let subjects = match &statement.subject {
            Value::EachMember(container) => members(container, &stated),
            Value::EachWithPrefix(prefix) => resources_with_prefix(prefix, statements),
            _ => continue,
        };
        for subject in subjects {
            if let Some(triple) = triple(&Value::Term(subject), &statement.predicate, &statement.object) {
                triples.push(triple);
            }
        }
    }
    triples
}

impl<'a> Interpreter<'a> {
    fn attempt(&mut self, expression: &Expression, variables: &mut Variables) -> Option<Value> {
        let cursor = self.cursor.clone();
        let (triples, ids, counts) = (self.triples.len(), self.ids.len(), self.counts.len());
        let value = self.evaluate(expression, variables);
        if value.is_none() {
            self.cursor = cursor;
            self.triples.truncate(triples);
            self.ids.truncate(ids);
            self.counts.truncate(counts);
        }
        value
    }

    fn evaluate(&mut self, expression: &Expression, variables: &mut Variables) -> Option<Value> {
        match expression {
            Expression::Sequence(items) => {
                items.iter().try_fold(Value::None, |_, item| self.evaluate(item, variables))
            }
            Expression::Choice(alternatives) => {
                alternatives.iter().find_map(|alternative| self.attempt(alternative, variables))
            }
            Expression::Optional(inner) => self.attempt(inner, variables).or(Some(Value::None)),
            Expression::Repeated(inner) => {
                // An expression that matches nothing would match for ever.
                loop {
                    let before = self.cursor.remaining();
                    if self.attempt(inner, variables).is_none() || self.cursor.remaining() == before {
                        return Some(Value::None);
                    }
                }
            }
            Expression::Bind(name, inner) => {
                let value = self.evaluate(inner, variables)?;
                variables.insert(name.clone(), value.clone());
                Some(value)
            }
            Expression::Versions(versions) => versions
                .iter()
                .any(|version| self.versions.contains(&version.as_str()))
                .then_some(Value::None),
            Expression::Element(names, content) => self.element(names, content, variables),
            Expression::Attribute(names, values) => self.attribute(names, values.as_ref(), variables),
            Expression::Named(names) => variables
                .get("name")
                .filter(|name| matches!(name, Value::Name(name) if has_name(names, name)))
                .cloned(),
            Expression::Text(text) => Some(Value::Text(text.clone())),
            Expression::Word(word) => self.word(word, variables),
            Expression::Call(name, arguments) if name == "capture" => {
                let before = self.triples.len();
                self.evaluate(arguments.first()?, variables)?;
                let [only] = &self.triples.split_off(before)[..] else { return None };
                Some(Value::Term(only.triple()?.into()))
            }
            Expression::Call(name, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.evaluate(argument, variables))
                    .collect::<Option<_>>()?;
                self.call(name, arguments)
            }
        }
    }

    /// Passes over the children for which `skips` holds, and over comments and instructions.
    fn skip(&mut self, skips: impl Fn(&Node) -> bool) -> &'a [Node<'a, 'a>] {
        let count = self
            .cursor
            .children
            .iter()
            .take_while(|node| node.is_comment() || node.is_pi() || skips(node))
            .count();
        self.cursor.children.split_off(..count).unwrap()
    }

    fn word(&mut self, word: &str, variables: &Variables) -> Option<Value> {
        Some(match word {
            "ws" => {
                self.skip(|node| node.is_text() && node.text().unwrap().trim_ascii().is_empty());
                Value::None
            }
            "text" => Value::Text(
                self.skip(|node| node.is_text())
                    .iter()
                    .filter(|node| node.is_text())
                    .filter_map(Node::text)
                    .collect(),
            ),
            "xml" => Value::Text(canonical::form(self.skip(|_| true))),
            "end" => {
                self.skip(|_| false);
                if self.cursor.remaining() > 0 {
                    return None;
                }
                Value::None
            }
            "none" => Value::None,
            "top" => Value::Text(word.to_owned()),
            _ if word.contains(':') => Value::Name(word.to_owned()),
            _ => variables.get(word)?.clone(),
        })
    }

    fn element(&mut self, names: &Set, content: &Expression, variables: &mut Variables) -> Option<Value> {
        self.skip(|_| false);
        let element = self.cursor.children.split_off_first().filter(|node| node.is_element())?;
        let name = spelling(element.tag_name().namespace(), element.tag_name().name());
        if !has_name(names, &name) {
            return None;
        }
        variables.insert("name".into(), Value::Name(name));
        let inner = Cursor {
            attributes: element.attributes().collect(),
            children: &self.children[element.id().get_usize()],
            settings: self.cursor.settings.clone(),
        };
        let outer = std::mem::replace(&mut self.cursor, inner);
        let value = self.evaluate(content, variables).filter(|_| self.word("end", variables).is_some());
        self.cursor = outer;
        value
    }

    fn attribute(&mut self, names: &Set, values: Option<&Set>, variables: &mut Variables) -> Option<Value> {
        let name = |attribute: &roxmltree::Attribute| spelling(attribute.namespace(), attribute.name());
        let index = self.cursor.attributes.iter().position(|attribute| {
            let is_reserved = name(attribute).to_lowercase().starts_with("xml")
                && !["xml:base", "xml:lang"].contains(&name(attribute).as_str());
            let is_named =
                if is_reserved { names.has("reserved", false) } else { has_name(names, &name(attribute)) };
            is_named && values.is_none_or(|values| values.has(attribute.value(), true))
        })?;
        let attribute = self.cursor.attributes.remove(index);
        variables.insert("name".into(), Value::Name(name(&attribute)));
        Some(Value::Text(attribute.value().to_owned()))
    }

    fn setting(&self, name: &str) -> Option<&str> {
        self.cursor.settings.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    fn resolve(&self, reference: &str) -> Option<Value> {
        let iri = oxiri::Iri::parse(self.setting("base")?)
            .ok()?
            .resolve(&oxiri::IriRef::parse(reference).ok()?)
            .ok()?;
        Some(Value::Term(NamedNode::new_unchecked(iri.into_inner()).into()))
    }

    fn literal(&self, text: &str, datatype: &Value) -> Option<Literal> {
        let direction = self
            .setting("version")
            .and(self.setting("direction"))
            .map(|name| if name == "ltr" { BaseDirection::Ltr } else { BaseDirection::Rtl });
        match (datatype.term(), self.setting("language"), direction) {
            (Some(datatype), ..) => {
                Some(Literal::new_typed_literal(text, NamedNode::try_from(datatype).ok()?))
            }
            (None, None, _) => Some(Literal::new_simple_literal(text)),
            (None, Some(language), None) => {
                Some(Literal::new_language_tagged_literal_unchecked(text, language))
            }
            (None, Some(language), Some(direction)) => {
                Some(Literal::new_directional_language_tagged_literal_unchecked(text, language, direction))
            }
        }
    }

    fn call(&mut self, name: &str, arguments: Vec<Value>) -> Option<Value> {
        let Some(definition) = self.grammar.definitions.get(name) else {
            return self.primitive(name, &arguments);
        };
        let mut variables = definition.parameters.iter().cloned().zip(arguments).collect();
        self.evaluate(&definition.body, &mut variables)
    }

    /// The functions that the grammar uses without defining them. Its header lists them.
    fn primitive(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        let blank = |label: String| Value::Term(BlankNode::new_unchecked(label).into());
        Some(match (name, arguments) {
            ("emit" | "triple" | "next" | "if", _) if arguments.contains(&Value::None) => Value::None,
            ("emit", [subject, predicate, object]) => {
                self.triples.push(Statement {
                    subject: subject.clone(),
                    predicate: predicate.clone(),
                    object: object.clone(),
                });
                Value::None
            }
            ("triple", [subject, predicate, object]) => {
                triple(subject, predicate, object).map_or(Value::None, |triple| Value::Term(triple.into()))
            }
            ("next", [counter]) => {
                self.counts.push(counter.clone());
                Value::Name(format!(
                    "rdf:_{}",
                    self.counts.iter().filter(|&earlier| earlier == counter).count()
                ))
            }
            ("fresh", []) => {
                self.fresh += 1;
                blank(format!("fresh{}", self.fresh))
            }
            ("label", [Value::Text(label)]) if is_xml_name(label) => blank(format!("user{label}")),
            ("id", [Value::Text(id)]) if is_xml_name(id) => {
                let iri = self.resolve(&format!("#{id}"))?;
                let text = iri.text()?.to_owned();
                if self.ids.contains(&text) {
                    return None;
                }
                self.ids.push(text);
                iri
            }
            ("resolve", [reference]) => self.resolve(reference.text()?)?,
            ("literal", [text, datatype]) => Value::Term(self.literal(text.text()?, datatype)?.into()),
            ("eachMember", [container]) => Value::EachMember(container.term()?),
            ("eachWithPrefix", [prefix]) => Value::EachWithPrefix(prefix.text()?.to_owned()),
            ("set", [setting, value]) => {
                self.cursor.settings.insert(setting.text()?.to_owned(), value.text()?.to_owned());
                Value::None
            }
            ("get", [setting]) => {
                self.setting(setting.text()?).map_or(Value::None, |value| Value::Text(value.to_owned()))
            }
            ("same", [a, b]) if a == b => a.clone(),
            ("same", [_, _]) => Value::None,
            ("if", [_, value]) | ("either", [Value::None, value] | [value, _]) => value.clone(),
            ("some", [value]) if *value != Value::None => Value::None,
            ("no", [Value::None]) | ("single", [Value::Term(_)]) => Value::None,
            _ => return None,
        })
    }
}
