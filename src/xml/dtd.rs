//! The DOCTYPE declaration: the entities and attribute defaults of its internal subset.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::entities::{self, Entities};
use super::{
    chars,
    faults::{Fault, Faults},
};

/// How deep parameter entities may nest. This bounds the recursion, and ends circles.
const PARAMETER_DEPTH: usize = 32;

/// What `<!ATTLIST>` says about the attributes of one element.
#[derive(Debug, Default)]
pub(super) struct AttributeList {
    /// Names with their default values, not yet normalised.
    pub defaults: Vec<(String, String)>,
    /// The names whose type is not `CDATA`, so that their spaces collapse.
    pub tokenised: HashSet<String>,
    declared: HashSet<String>,
}

pub(super) type AttributeLists = HashMap<String, AttributeList>;

pub(super) struct Dtd<'a> {
    pub entities: &'a mut Entities,
    pub attributes: &'a mut AttributeLists,
    pub faults: &'a mut Faults,
    pub parameters: HashMap<String, Option<Arc<str>>>,
}

/// The text still to read, and how to find its place in the input.
struct Cursor<'a> {
    rest: &'a str,
    end: u64,
    /// How many parameter entities are open. Inside one, `end` is the place of the reference.
    depth: usize,
}

impl<'a> Cursor<'a> {
    fn at(&self) -> u64 {
        self.end - if self.depth == 0 { self.rest.len() as u64 } else { 0 }
    }

    fn expected(&self, what: &str) -> Fault {
        Fault::ill_formed(self.at(), format!("the DOCTYPE needs {what} here"), "correct this declaration")
    }

    /// Skips white space, then `token` if it is there.
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start_matches(chars::is_space);
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("\"{token}\""))) }
    }

    fn through(&mut self, token: &str) -> Result<&'a str, Fault> {
        let (inside, rest) =
            self.rest.split_once(token).ok_or_else(|| self.expected(&format!("a closing {token}")))?;
        self.rest = rest;
        Ok(inside)
    }

    fn name(&mut self) -> Result<&'a str, Fault> {
        self.eat("");
        let rest = self.rest.trim_start_matches(|c| c == ':' || chars::is_name_char(c));
        let name = &self.rest[..self.rest.len() - rest.len()];
        if !chars::is_name(name) {
            return Err(self.expected("a name"));
        }
        self.rest = rest;
        Ok(name)
    }

    fn literal(&mut self) -> Result<&'a str, Fault> {
        let quote = ["\"", "'"].into_iter().find(|quote| self.eat(quote));
        self.through(quote.ok_or_else(|| self.expected("a value in quotes"))?)
    }

    /// `ExternalID`, if there is one.
    fn external_id(&mut self) -> Result<bool, Fault> {
        let literals = if self.eat("PUBLIC") { 2 } else { usize::from(self.eat("SYSTEM")) };
        (0..literals).try_for_each(|_| self.literal().map(drop))?;
        Ok(literals > 0)
    }
}

impl Dtd<'_> {
    /// Reads `<!DOCTYPE … >`, which ends at the offset `end`.
    pub fn doctype(&mut self, markup: &str, end: u64) -> Result<(), Fault> {
        let cursor = &mut Cursor { rest: markup.get("<!DOCTYPE".len()..).unwrap_or(""), end, depth: 0 };
        cursor.name()?;
        self.entities.are_incomplete |= cursor.external_id()?;
        if cursor.eat("[") {
            self.declarations(cursor)?;
            cursor.expect("]")?;
        }
        cursor.expect(">")
    }

    fn declarations(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        loop {
            if cursor.eat("<!--") {
                cursor.through("-->")?;
            } else if cursor.eat("<?") {
                cursor.through("?>")?;
            } else if cursor.eat("<!ENTITY") {
                self.entity(cursor)?;
            } else if cursor.eat("<!ATTLIST") {
                self.attribute_list(cursor)?;
            } else if cursor.eat("<!ELEMENT") {
                cursor.through(">")?;
            } else if cursor.eat("<!NOTATION") {
                cursor.name()?;
                cursor.name()?;
                while !cursor.eat(">") {
                    cursor.literal()?;
                }
            } else if cursor.eat("%") {
                self.parameter_reference(cursor)?;
            } else if cursor.rest.is_empty() || (cursor.depth == 0 && cursor.rest.starts_with(']')) {
                return Ok(());
            } else {
                return Err(cursor.expected("a declaration, such as <!ENTITY name \"text\">,"));
            }
        }
    }

    fn parameter_reference(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let (name, at) = (cursor.name()?, cursor.at());
        cursor.expect(";")?;
        let Some(Some(text)) = self.parameters.get(name).cloned() else {
            self.entities.are_incomplete = true;
            return Ok(());
        };
        if cursor.depth == PARAMETER_DEPTH {
            return Err(Fault::ill_formed(at, "parameter entities nest without end", "break the circle"));
        }
        self.entities.charge(text.len() as u64, at)?;
        self.declarations(&mut Cursor { rest: &text, end: at, depth: cursor.depth + 1 })
    }

    fn entity(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let is_parameter = cursor.eat("%");
        let name = cursor.name()?;
        let text = if cursor.external_id()? {
            if cursor.eat("NDATA") {
                cursor.name()?;
            }
            None
        } else {
            let at = cursor.at();
            Some(self.replacement_text(cursor.literal()?, at)?)
        };
        if is_parameter {
            self.parameters.entry(name.to_owned()).or_insert(text);
        } else {
            self.entities.declare(name, text);
        }
        cursor.expect(">")
    }

    /// Character references expand now, and entity references at each use (XML 1.0, section 4.5).
    fn replacement_text(&mut self, literal: &str, at: u64) -> Result<Arc<str>, Fault> {
        let (mut text, mut rest) = (String::new(), literal);
        while let Some(special) = rest.find(['&', '%']) {
            text.push_str(&rest[..special]);
            rest = &rest[special..];
            let name = entities::reference_at(rest).unwrap_or("");
            if let Some(c) = entities::character(name, at, self.faults) {
                text.push(c);
                rest = &rest[name.len() + 2..];
                continue;
            }
            let after_name = rest[1..].trim_start_matches(chars::is_name_char);
            if rest.starts_with('%')
                && rest[1..].starts_with(chars::is_name_start)
                && after_name.starts_with(';')
            {
                let message =
                    "a parameter entity stands inside a declaration, which only an external DTD allows";
                return Err(Fault::ill_formed(
                    at,
                    message,
                    "use a general entity, &name;, or write the \"%\" as &#37;",
                ));
            }
            text.push_str(&rest[..1]);
            rest = &rest[1..];
        }
        Ok((text + rest).into())
    }

    fn attribute_list(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let list = self.attributes.entry(cursor.name()?.to_owned()).or_default();
        while !cursor.eat(">") {
            let name = cursor.name()?;
            let is_text = cursor.eat("CDATA");
            if !is_text && (cursor.eat("(") || (cursor.name()? == "NOTATION" && cursor.eat("("))) {
                cursor.through(")")?;
            }
            let default = if cursor.eat("#REQUIRED") || cursor.eat("#IMPLIED") {
                None
            } else {
                cursor.eat("#FIXED");
                Some(cursor.literal()?)
            };
            if list.declared.insert(name.to_owned()) {
                list.defaults.extend(default.map(|value| (name.to_owned(), value.to_owned())));
                list.tokenised.extend((!is_text).then(|| name.to_owned()));
            }
        }
        Ok(())
    }
}
