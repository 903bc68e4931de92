//! Reads `grammar/rdfxml.grammar`.

use std::collections::BTreeMap;

pub const TEXT: &str = include_str!("../../../grammar/rdfxml.grammar");

pub const NAMESPACES: [(&str, &str); 6] = [
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("its", "http://www.w3.org/2005/11/its"),
    ("daml", "http://www.daml.org/2001/03/daml+oil#"),
    ("ex", "http://example.org/ns#"),
    ("x", "adobe:ns:meta/"),
    ("xml", "http://www.w3.org/XML/1998/namespace"),
];

/// A set of names as the file spells them, or of attribute values.
#[derive(Clone, Debug, Default)]
pub struct Set {
    pub listed: Vec<String>,
    /// If present, the set also has everything with a namespace that is not in here.
    pub all_but: Option<Vec<String>>,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Optional(Box<Expression>),
    Repeated(Box<Expression>),
    Bind(String, Box<Expression>),
    Versions(Vec<String>),
    Element(Set, Box<Expression>),
    Attribute(Set, Option<Set>),
    Named(Set),
    Call(String, Vec<Expression>),
    /// A variable, a prefixed name, or one of `ws`, `text`, `xml`, `end`, `none` and `top`.
    Word(String),
    Text(String),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub is_production: bool,
    pub parameters: Vec<String>,
    pub body: Expression,
}

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    sets: BTreeMap<String, Set>,
    pub definitions: BTreeMap<String, Definition>,
}

impl Set {
    /// `is_open` says whether the word is of the kind that `all_but` lets in.
    pub fn has(&self, word: &str, is_open: bool) -> bool {
        let is_in = |words: &Vec<String>| words.iter().any(|known| known == word);
        is_in(&self.listed) || (is_open && self.all_but.as_ref().is_some_and(|excluded| !is_in(excluded)))
    }
}

/// The IRI of a name as the file spells it.
pub fn expand(name: &str) -> String {
    if let Some((prefix, local)) = name.split_once(':')
        && let Some((_, namespace)) = NAMESPACES.iter().find(|&&(known, _)| known == prefix)
    {
        return format!("{namespace}{local}");
    }
    name.to_owned()
}

impl Grammar {
    /// `None` if the text is not in the notation.
    pub fn read(text: &str) -> Option<Self> {
        let mut spaced = text.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");
        for mark in "(){}[]|?*=,".chars() {
            spaced = spaced.replace(mark, &format!(" {mark} "));
        }
        let mut reader =
            Reader { tokens: spaced.split_whitespace().rev().collect(), grammar: Self::default() };
        while let Some(keyword) = reader.tokens.pop() {
            let name = reader.tokens.pop()?.to_owned();
            if keyword == "names" {
                reader.expect("=")?;
                let set = reader.set();
                reader.grammar.sets.insert(name, set);
            } else {
                reader.expect("(")?;
                let parameters = reader.words_until(")")?;
                let definition =
                    Definition { is_production: keyword == "production", parameters, body: reader.choice()? };
                reader.grammar.definitions.insert(name, definition);
            }
        }
        Some(reader.grammar)
    }
}

struct Reader<'a> {
    /// The next one is last.
    tokens: Vec<&'a str>,
    grammar: Grammar,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    fn is_at_end(&self) -> bool {
        self.tokens
            .last()
            .is_none_or(|next| [")", "}", "|", ",", "names", "production", "action"].contains(next))
    }

    fn words_until(&mut self, close: &str) -> Option<Vec<String>> {
        let mut words = Vec::new();
        while !self.eat(close) {
            words.push(self.tokens.pop()?.to_owned());
            self.eat(",");
        }
        Some(words)
    }

    fn set(&mut self) -> Set {
        let (is_negated, mut set) = (self.eat("not"), Set::default());
        while !self.is_at_end() {
            let word = self.tokens.pop().unwrap();
            if let Some(part) = self.grammar.sets.get(word).cloned() {
                set.listed.extend(part.listed);
                set.all_but = set.all_but.or(part.all_but);
            } else {
                set.listed.push(word.trim_matches('"').to_owned());
            }
        }
        if is_negated { Set { listed: Vec::new(), all_but: Some(set.listed) } } else { set }
    }

    fn choice(&mut self) -> Option<Expression> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("|") {
            let mut items = Vec::new();
            while !self.is_at_end() {
                items.push(self.item()?);
            }
            alternatives.push(Expression::Sequence(items));
        }
        if alternatives.len() == 1 { alternatives.pop() } else { Some(Expression::Choice(alternatives)) }
    }

    fn choice_until(&mut self, close: &str) -> Option<Expression> {
        let choice = self.choice()?;
        self.expect(close)?;
        Some(choice)
    }

    fn item(&mut self) -> Option<Expression> {
        let token = self.tokens.pop()?;
        if self.eat("=") {
            return Some(Expression::Bind(token.to_owned(), Box::new(self.item()?)));
        }
        let is_word = ["ws", "text", "xml", "end"].contains(&token);
        let item = match token {
            "[" => Expression::Versions(self.words_until("]")?),
            "(" => self.choice_until(")")?,
            _ if token.starts_with('"') => Expression::Text(token.trim_matches('"').to_owned()),
            _ if !is_word && self.eat("(") => self.call(token)?,
            _ => Expression::Word(token.to_owned()),
        };
        Some(if self.eat("?") {
            Expression::Optional(Box::new(item))
        } else if self.eat("*") {
            Expression::Repeated(Box::new(item))
        } else {
            item
        })
    }

    fn call(&mut self, name: &str) -> Option<Expression> {
        let call = match name {
            "element" => {
                let names = self.set();
                self.expect(")")?;
                self.expect("{")?;
                return Some(Expression::Element(names, Box::new(self.choice_until("}")?)));
            }
            "attribute" => Expression::Attribute(self.set(), self.eat(",").then(|| self.set())),
            "named" => Expression::Named(self.set()),
            _ => {
                let mut arguments = Vec::new();
                while !self.is_at_end() {
                    arguments.push(self.item()?);
                    self.eat(",");
                }
                Expression::Call(name.to_owned(), arguments)
            }
        };
        self.expect(")")?;
        Some(call)
    }
}
