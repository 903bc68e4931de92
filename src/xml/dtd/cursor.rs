//! The small pieces of a DTD: names, literals and white space.

use crate::diagnostics::Fault;
use crate::xml::chars;

/// A position in the DOCTYPE, or in a parameter entity.
///
/// It reads whatever has one clear meaning. Where the grammar asks for more, it notes a flaw.
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub rest: &'a str,
    /// The text from the beginning of the current declaration on.
    declaration: &'a str,
    end: u64,
    /// How many parameter entities are open. Inside one, `end` is the place of the reference.
    pub depth: usize,
    /// The first flaw of the current declaration.
    pub flaw: Option<Flaw>,
}

pub(super) struct Flaw {
    pub at: u64,
    /// What the grammar asks for there.
    pub needed: &'static str,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, end: u64, depth: usize) -> Self {
        Self { text, rest: text, declaration: text, end, depth, flaw: None }
    }

    pub fn at(&self) -> u64 {
        if self.depth == 0 { self.end - self.rest.len() as u64 } else { self.end }
    }

    pub fn expected(&self, what: &str) -> Fault {
        Fault::ill_formed(self.at(), needs(what), HELP)
    }

    /// Notes a flaw unless `is_met`.
    pub fn require(&mut self, is_met: bool, what: &'static str) {
        if !is_met && self.flaw.is_none() {
            self.flaw = Some(Flaw { at: self.at(), needed: what });
        }
    }

    pub fn begin_declaration(&mut self) {
        self.declaration = self.rest;
    }

    /// Goes to the declaration after the current one, if there is one. A missing quote may have
    /// carried the cursor past it.
    pub fn skip_declaration(&mut self) -> bool {
        let Some((next, _)) = self.declaration.match_indices("<!").find(|&(at, _)| at > 0) else {
            return false;
        };
        self.rest = &self.declaration[next..];
        self.flaw = None;
        true
    }

    pub fn skip_space(&mut self) {
        self.rest = self.rest.trim_start_matches(chars::is_space);
    }

    fn is_after_space(&self) -> bool {
        self.text[..self.text.len() - self.rest.len()].ends_with(chars::is_space)
    }

    /// `S`
    pub fn space(&mut self) {
        self.skip_space();
        self.require(self.is_after_space(), "white space");
    }

    /// Skips white space, then `token` if it is there.
    pub fn eat(&mut self, token: &str) -> bool {
        self.skip_space();
        let Some(rest) = self.rest.strip_prefix(token) else { return false };
        self.rest = rest;
        true
    }

    /// Like [`Self::eat`], for a word that needs white space before it.
    pub fn keyword(&mut self, word: &str) -> bool {
        self.skip_space();
        if self.rest.starts_with(word) {
            self.space();
        }
        self.eat(word)
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("\"{token}\""))) }
    }

    /// All up to `token`.
    pub fn through(&mut self, token: &str) -> Result<&'a str, Fault> {
        let (inside, rest) =
            self.rest.split_once(token).ok_or_else(|| self.expected(&format!("a closing {token}")))?;
        self.rest = rest;
        Ok(inside)
    }

    /// `Name`
    pub fn name(&mut self) -> Result<&'a str, Fault> {
        self.skip_space();
        let (name, rest) = chars::split_name(self.rest);
        if !chars::is_name(name) {
            return Err(self.expected("a name"));
        }
        self.rest = rest;
        Ok(name)
    }

    /// `S QName`: the name of an element or attribute.
    pub fn qualified_name(&mut self) -> Result<&'a str, Fault> {
        self.space();
        let name = self.name()?;
        self.require(chars::is_qualified_name(name), "a name with one colon at most, between two names,");
        Ok(name)
    }

    /// `S NCName`: the name of an entity or notation.
    pub fn plain_name(&mut self) -> Result<&'a str, Fault> {
        self.space();
        let name = self.name()?;
        self.require(!name.contains(':'), "a name without a colon");
        Ok(name)
    }

    /// `S`, and text between quotes.
    pub fn literal(&mut self) -> Result<&'a str, Fault> {
        self.space();
        for quote in ["\"", "'"] {
            if self.eat(quote) {
                return self.through(quote);
            }
        }
        Err(self.expected("a value in quotes"))
    }

    /// `S PubidLiteral`
    pub fn public_id(&mut self) -> Result<(), Fault> {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || " \n-'()+,./:=?;!*#@$_%".contains(c);
        let id = self.literal()?;
        self.require(
            id.chars().all(is_allowed),
            "a public identifier of ASCII letters, digits and plain punctuation",
        );
        Ok(())
    }

    /// `S ExternalID`, if there is one.
    pub fn external_id(&mut self) -> Result<bool, Fault> {
        if self.keyword("PUBLIC") {
            self.public_id()?;
        } else if !self.keyword("SYSTEM") {
            return Ok(false);
        }
        self.literal()?;
        Ok(true)
    }
}

pub(super) const HELP: &str = "correct this declaration";

pub(super) fn needs(what: &str) -> String {
    format!("the DOCTYPE needs {what} here")
}
