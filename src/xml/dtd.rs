//! The DOCTYPE declaration: the entities and attribute defaults of its internal subset.
//!
//! Where it ends is for `token` to say. All here is given just its text.

use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::entities::{self, Entities};
use super::{chars, prolog, token};
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind, quoted};

const OPENING: &str = "<!DOCTYPE";
/// How deep parameter entities may nest. This bounds the recursion, and ends circles.
const PARAMETER_DEPTH: usize = 32;
/// After this many faults the rest of a DOCTYPE is left out, because each may cost a pass over it.
const MOST_FAULTS: usize = 100;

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
    entities: &'a mut Entities,
    attributes: &'a mut AttributeLists,
    faults: &'a mut Faults,
    /// The text of each parameter entity. An external one has none.
    parameters: HashMap<String, Option<Arc<str>>>,
    is_standalone: bool,
    /// Whether a parameter entity that was not read may overrule the declarations from here on
    /// (XML 1.0, section 5.1).
    may_be_overruled: bool,
}

impl<'a> Dtd<'a> {
    pub fn new(
        entities: &'a mut Entities,
        attributes: &'a mut AttributeLists,
        is_standalone: bool,
        faults: &'a mut Faults,
    ) -> Self {
        Self {
            entities,
            attributes,
            faults,
            parameters: HashMap::default(),
            is_standalone,
            may_be_overruled: false,
        }
    }

    /// Reads `<!DOCTYPE … >`, which ends at the offset `end`. Returns the faults that it went past.
    pub fn doctype(mut self, markup: &str, end: u64) -> Result<Vec<Fault>, Fault> {
        let cursor = &mut DtdCursor::new(markup, end, 0);
        let mut passed = Vec::new();
        let mut result = self.whole(cursor);
        while let Err(fault) = result {
            if fault.error.kind() != ProblemKind::NotWellFormed {
                return Err(fault);
            }
            passed.push(fault);
            if passed.len() == MOST_FAULTS || !cursor.skip_declaration() {
                break;
            }
            result = self.declarations(cursor);
        }
        Ok(passed)
    }

    /// `doctypedecl`, up to its first fault.
    fn whole(&mut self, cursor: &mut DtdCursor<'_>) -> Result<(), Fault> {
        let has_subset = self.head(cursor)?;
        if has_subset {
            self.declarations(cursor)?;
            cursor.expect("]")?;
        }
        cursor.expect(">")
    }

    /// Reads up to the internal subset, and says whether there is one.
    fn head(&mut self, cursor: &mut DtdCursor<'_>) -> Result<bool, Fault> {
        cursor.require(cursor.rest.starts_with(OPENING), "its keyword in upper case");
        cursor.rest = cursor.rest.get(OPENING.len()..).unwrap_or("");
        cursor.qualified_name()?;
        self.entities.are_incomplete |= cursor.external_id()?;
        self.report_flaw(cursor);
        Ok(cursor.eat("["))
    }

    fn report_flaw(&mut self, cursor: &mut DtdCursor<'_>) {
        if let Some(Flaw { at, needed }) = cursor.flaw.take() {
            self.faults.tolerate(ProblemKind::NotWellFormed, at, HELP, || needs(needed));
        }
    }

    fn declarations(&mut self, cursor: &mut DtdCursor<'_>) -> Result<(), Fault> {
        while cursor.begin_declaration() {
            self.declaration(cursor)?;
            self.report_flaw(cursor);
        }
        Ok(())
    }

    /// `markupdecl | PEReference`
    fn declaration(&mut self, cursor: &mut DtdCursor<'_>) -> Result<(), Fault> {
        let at = cursor.at();
        if cursor.eat("<!--") {
            prolog::comment(cursor.through("-->")?, at, self.faults);
            Ok(())
        } else if cursor.eat("<?") {
            let is_named = prolog::instruction(cursor.through("?>")?, at, self.faults).is_ok();
            cursor.require(is_named, "another name for the processing instruction that ends");
            Ok(())
        } else if cursor.eat("<!ENTITY") {
            self.entity(cursor)
        } else if cursor.eat("<!ATTLIST") {
            self.attribute_list(cursor)
        } else if cursor.eat("<!ELEMENT") {
            element(cursor)
        } else if cursor.eat("<!NOTATION") {
            notation(cursor)
        } else if cursor.eat("%") {
            self.parameter_reference(cursor)
        } else {
            Err(cursor.expected("a declaration, such as <!ENTITY name \"text\">,"))
        }
    }

    /// `PEReference`
    fn parameter_reference(&mut self, cursor: &mut DtdCursor<'_>) -> Result<(), Fault> {
        let is_tight = chars::split_name(cursor.rest).1.starts_with(';');
        cursor.require(is_tight, "a reference without white space");
        let name = cursor.name()?;
        let at = cursor.at();
        cursor.expect(";")?;
        let declared = self.parameters.get(name).cloned();
        cursor.require(declared.is_some() || !self.is_standalone, "a parameter entity that is declared");
        let Some(Some(text)) = declared else {
            self.entities.are_incomplete = true;
            self.may_be_overruled = !self.is_standalone;
            return Ok(());
        };
        if cursor.depth == PARAMETER_DEPTH {
            return Err(Fault::ill_formed(at, "parameter entities nest without end", "break the circle"));
        }
        self.entities.charge(text.len() as u64, at)?;
        self.declarations(&mut DtdCursor::new(&text, at, cursor.depth + 1))
    }

    /// `EntityDecl`
    fn entity(&mut self, cursor: &mut DtdCursor<'_>) -> Result<(), Fault> {
        let is_parameter = cursor.keyword("%");
        let name = cursor.plain_name()?;
        let text = if cursor.external_id()? {
            if cursor.keyword("NDATA") {
                cursor.require(!is_parameter, "a parameter entity without NDATA");
                cursor.plain_name()?;
            }
            None
        } else {
            Some(self.entity_value(cursor)?)
        };
        cursor.expect(">")?;
        if is_parameter {
            self.parameters.entry(name.to_owned()).or_insert(text);
        } else {
            self.entities.declare(name, text, self.may_be_overruled);
        }
        Ok(())
    }

    /// `EntityValue`. Character references expand now, and entity references at each use (XML 1.0,
    /// section 4.5).
    fn entity_value(&mut self, cursor: &mut DtdCursor<'_>) -> Result<Arc<str>, Fault> {
        let at = cursor.at();
        let mut rest = cursor.literal()?;
        let mut text = String::new();
        while let Some(special) = rest.find(['&', '%']) {
            text.push_str(&rest[..special]);
            rest = &rest[special..];
            let name = token::reference_at(rest).unwrap_or("");
            if let Some(c) = entities::character(name, at, self.faults) {
                text.push(c);
                rest = &rest[name.len() + 2..];
                continue;
            }
            let (parameter, after) = chars::split_name(&rest[1..]);
            let is_parameter_reference =
                rest.starts_with('%') && chars::is_ncname(parameter) && after.starts_with(';');
            if is_parameter_reference {
                let message =
                    "a parameter entity stands inside a declaration, which only an external DTD allows";
                let help = "use a general entity, &name;, or write the \"%\" as &#37;";
                return Err(Fault::ill_formed(at, message, help));
            }
            cursor.require(
                chars::is_name(name),
                "&amp; for \"&\", and &#37; for \"%\", in the value that ends",
            );
            text.push_str(&rest[..1]);
            rest = &rest[1..];
        }
        Ok((text + rest).into())
    }

    /// `AttlistDecl`
    fn attribute_list(&mut self, cursor: &mut DtdCursor<'_>) -> Result<(), Fault> {
        let element = cursor.qualified_name()?;
        while !cursor.eat(">") {
            let at = cursor.at();
            let name = cursor.qualified_name()?;
            let is_text = attribute_type(cursor)?;
            let default = self.default_value(cursor)?;
            if !self.may_be_overruled {
                self.declare_attribute(element, name, is_text, default);
            } else if default.is_some() {
                self.faults.note(ProblemKind::External, at, || {
                    format!(
                        "the default of {} does not apply, because it follows a parameter entity \
                         that is never fetched",
                        quoted(name)
                    )
                });
            }
        }
        Ok(())
    }

    /// The first declaration of an attribute is the one that counts.
    fn declare_attribute(&mut self, element: &str, name: &str, is_text: bool, default: Option<&str>) {
        // One declaration can have many attributes, so the element's name is copied only once.
        if !self.attributes.contains_key(element) {
            self.attributes.insert(element.to_owned(), AttributeList::default());
        }
        let Some(list) = self.attributes.get_mut(element) else { return };
        if !list.declared.insert(name.to_owned()) {
            return;
        }
        if let Some(value) = default {
            list.defaults.push((name.to_owned(), value.to_owned()));
        }
        if !is_text {
            list.tokenised.insert(name.to_owned());
        }
    }

    /// `S DefaultDecl`
    fn default_value<'t>(&self, cursor: &mut DtdCursor<'t>) -> Result<Option<&'t str>, Fault> {
        if cursor.keyword("#REQUIRED") || cursor.keyword("#IMPLIED") {
            return Ok(None);
        }
        cursor.keyword("#FIXED");
        let value = cursor.literal()?;
        let mut references = value.match_indices('&').map(|(at, _)| token::reference_at(&value[at..]));
        let is_well_formed = !value.contains('<')
            && references.all(|name| name.is_some_and(|name| self.entities.may_stand_in_default(name)));
        cursor
            .require(is_well_formed, "no \"<\", and only entities declared before, in the default that ends");
        Ok(Some(value))
    }
}

/// Where the DOCTYPE and its entities stand in a file that is to be changed.
#[derive(Debug)]
pub(crate) struct Doctype<'a> {
    pub span: Range<usize>,
    /// The internal general entities.
    pub entities: Vec<EntityDeclaration<'a>>,
    /// Whether it has anything else: another declaration, a comment, or an external DTD.
    pub has_more: bool,
}

#[derive(Debug)]
pub(crate) struct EntityDeclaration<'a> {
    pub name: &'a str,
    pub span: Range<usize>,
    /// Its text as written, without the quotes.
    pub value: Range<usize>,
}

impl<'a> Doctype<'a> {
    /// Only a DOCTYPE with an internal subset counts. Its faults are left for the parser to report.
    pub fn find(text: &'a str) -> Option<Self> {
        let span = token::find_doctype(text).filter(|span| text[span.start..].starts_with(OPENING))?;
        let cursor = &mut DtdCursor::new(&text[span.clone()], span.end as u64, 0);
        let mut entities = Entities::new(Limits::default());
        let mut attributes = AttributeLists::default();
        let mut unreported = Faults::default();
        let mut dtd = Dtd::new(&mut entities, &mut attributes, false, &mut unreported);
        if !dtd.head(cursor).ok()? {
            return None;
        }
        let mut doctype = Self { span, entities: Vec::new(), has_more: dtd.entities.are_incomplete };
        while cursor.begin_declaration() {
            let start = cursor.rest;
            if let Some(entity) = cursor.internal_general_entity() {
                doctype.entities.push(entity);
                continue;
            }
            doctype.has_more = true;
            cursor.rest = start;
            // No parameter entity is kept, so none is expanded: its declarations have no place in the text.
            dtd.parameters.clear();
            if dtd.declaration(cursor).is_err() && !cursor.skip_declaration() {
                break;
            }
        }
        Some(doctype)
    }
}

/// `S AttType`. Says whether it is `CDATA`.
fn attribute_type(cursor: &mut DtdCursor<'_>) -> Result<bool, Fault> {
    const TOKENISED: [&str; 7] = ["ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS"];
    if cursor.keyword("CDATA") {
        return Ok(true);
    }
    let is_notation = cursor.keyword("NOTATION");
    if cursor.keyword("(") {
        let is_member = if is_notation { chars::is_ncname } else { chars::is_name_token };
        let members = cursor.through(")")?;
        cursor.require(is_choice(members, is_member), "names with \"|\" between them in the list that ends");
    } else if is_notation {
        cursor.require(false, "a list of notations");
    } else {
        cursor.space();
        let is_known = TOKENISED.contains(&chars::split_name(cursor.rest).0);
        cursor.require(is_known, "an attribute type, such as CDATA,");
        cursor.name()?;
    }
    Ok(false)
}

/// `elementdecl`
fn element(cursor: &mut DtdCursor<'_>) -> Result<(), Fault> {
    let is_named = cursor.qualified_name().is_ok();
    cursor.require(is_named, "a name");
    cursor.space();
    let model = cursor.through(">")?;
    cursor.require(
        is_content_spec(model),
        "EMPTY, ANY or a model such as (a, b*) in the declaration that ends",
    );
    Ok(())
}

/// `NotationDecl`
fn notation(cursor: &mut DtdCursor<'_>) -> Result<(), Fault> {
    cursor.plain_name()?;
    cursor.space();
    let keyword = cursor.name()?;
    let mut literals = 0;
    while !cursor.eat(">") {
        if keyword == "PUBLIC" && literals == 0 {
            cursor.public_id()?;
        } else {
            cursor.literal()?;
        }
        literals += 1;
    }
    let is_identified = matches!((keyword, literals), ("SYSTEM", 1) | ("PUBLIC", 1 | 2));
    cursor.require(is_identified, "a SYSTEM or PUBLIC identifier in the notation that ends");
    Ok(())
}

/// A position in the DOCTYPE, or in a parameter entity.
///
/// It reads whatever has one clear meaning. Where the grammar asks for more, it notes a flaw.
struct DtdCursor<'a> {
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

struct Flaw {
    pub at: u64,
    /// What the grammar asks for there.
    pub needed: &'static str,
}

impl<'a> DtdCursor<'a> {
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

    /// Goes to the next declaration, and says whether there is one.
    pub fn begin_declaration(&mut self) -> bool {
        self.skip_space();
        let is_at_end = self.rest.is_empty() || (self.depth == 0 && self.rest.starts_with(']'));
        if !is_at_end {
            self.declaration = self.rest;
        }
        !is_at_end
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

    /// `'<!ENTITY' S Name S EntityValue S? '>'`, with its places. After `None`, the cursor is anywhere in it.
    fn internal_general_entity(&mut self) -> Option<EntityDeclaration<'a>> {
        let start = self.at() as usize;
        self.rest = self.rest.strip_prefix("<!ENTITY")?;
        let name = self.plain_name().ok()?;
        let length = self.literal().ok()?.len();
        let closing_quote = self.at() as usize - 1;
        let value = closing_quote - length..closing_quote;
        self.eat(">").then(|| EntityDeclaration { name, span: start..self.at() as usize, value })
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

const HELP: &str = "correct this declaration";

fn needs(what: &str) -> String {
    format!("the DOCTYPE needs {what} here")
}

// The content model of an `<!ELEMENT>`. Nothing is validated against it, so only its form is checked.

/// `contentspec = 'EMPTY' | 'ANY' | Mixed | children`
fn is_content_spec(text: &str) -> bool {
    let text = trim(text);
    let Some(group) = text.strip_prefix('(') else { return matches!(text, "EMPTY" | "ANY") };
    match trim(group).strip_prefix("#PCDATA") {
        Some(rest) => is_rest_of_mixed(rest),
        None => is_children(text),
    }
}

/// Whether the text is a list such as `a | b`.
fn is_choice(text: &str, is_member: fn(&str) -> bool) -> bool {
    text.split('|').map(trim).all(is_member)
}

/// `Mixed`, after its `#PCDATA`.
fn is_rest_of_mixed(text: &str) -> bool {
    let text = trim(text);
    let names = text.strip_prefix('|').and_then(|rest| rest.strip_suffix(")*"));
    matches!(text, ")" | ")*") || names.is_some_and(|names| is_choice(names, chars::is_qualified_name))
}

/// `children`: nested choices and sequences.
fn is_children(mut rest: &str) -> bool {
    // The separator of each open group, once it has one.
    let mut groups: Vec<Option<char>> = Vec::new();
    loop {
        while let Some(inside) = rest.strip_prefix('(') {
            groups.push(None);
            rest = trim(inside);
        }
        let (name, after) = chars::split_name(rest);
        if !chars::is_qualified_name(name) {
            return false;
        }
        rest = after_repetition(after);
        while let Some(after) = rest.strip_prefix(')') {
            groups.pop();
            rest = after_repetition(after);
            if groups.is_empty() {
                return rest.is_empty();
            }
        }
        let Some(separator @ ('|' | ',')) = rest.chars().next() else { return false };
        let Some(group) = groups.last_mut() else { return false };
        if *group.get_or_insert(separator) != separator {
            return false;
        }
        rest = trim(&rest[1..]);
    }
}

fn after_repetition(text: &str) -> &str {
    trim(text.strip_prefix(['?', '*', '+']).unwrap_or(text))
}

fn trim(text: &str) -> &str {
    text.trim_matches(chars::is_space)
}
