//! The DOCTYPE declaration: the entities and attribute defaults of its internal subset.

mod content;
mod cursor;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::entities::{self, Entities};
use super::{chars, prolog};
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use cursor::{Cursor, Flaw};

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
        let cursor = &mut Cursor::new(markup, end, 0);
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
    fn whole(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let has_subset = self.head(cursor)?;
        if has_subset {
            self.declarations(cursor)?;
            cursor.expect("]")?;
        }
        cursor.expect(">")
    }

    /// Reads up to the internal subset, and says whether there is one.
    fn head(&mut self, cursor: &mut Cursor<'_>) -> Result<bool, Fault> {
        const OPENING: &str = "<!DOCTYPE";
        cursor.require(cursor.rest.starts_with(OPENING), "its keyword in upper case");
        cursor.rest = cursor.rest.get(OPENING.len()..).unwrap_or("");
        cursor.qualified_name()?;
        self.entities.are_incomplete |= cursor.external_id()?;
        self.report_flaw(cursor);
        Ok(cursor.eat("["))
    }

    fn report_flaw(&mut self, cursor: &mut Cursor<'_>) {
        if let Some(Flaw { at, needed }) = cursor.flaw.take() {
            self.faults.tolerate(ProblemKind::NotWellFormed, at, cursor::HELP, || cursor::needs(needed));
        }
    }

    fn declarations(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        loop {
            cursor.skip_space();
            if cursor.rest.is_empty() || (cursor.depth == 0 && cursor.rest.starts_with(']')) {
                return Ok(());
            }
            cursor.begin_declaration();
            self.declaration(cursor)?;
            self.report_flaw(cursor);
        }
    }

    /// `markupdecl | PEReference`
    fn declaration(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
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
    fn parameter_reference(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let is_tight = chars::split_name(cursor.rest).1.starts_with(';');
        cursor.require(is_tight, "a reference without white space");
        let (name, at) = (cursor.name()?, cursor.at());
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
        self.declarations(&mut Cursor::new(&text, at, cursor.depth + 1))
    }

    /// `EntityDecl`
    fn entity(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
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
    fn entity_value(&mut self, cursor: &mut Cursor<'_>) -> Result<Arc<str>, Fault> {
        let at = cursor.at();
        let mut rest = cursor.literal()?;
        let mut text = String::new();
        while let Some(special) = rest.find(['&', '%']) {
            text.push_str(&rest[..special]);
            rest = &rest[special..];
            let name = entities::reference_at(rest).unwrap_or("");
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
    fn attribute_list(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let element = cursor.qualified_name()?;
        while !cursor.eat(">") {
            let (at, name) = (cursor.at(), cursor.qualified_name()?);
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
    fn default_value<'t>(&self, cursor: &mut Cursor<'t>) -> Result<Option<&'t str>, Fault> {
        if cursor.keyword("#REQUIRED") || cursor.keyword("#IMPLIED") {
            return Ok(None);
        }
        cursor.keyword("#FIXED");
        let value = cursor.literal()?;
        let mut references = value.match_indices('&').map(|(at, _)| entities::reference_at(&value[at..]));
        let is_well_formed = !value.contains('<')
            && references.all(|name| name.is_some_and(|name| self.entities.may_stand_in_default(name)));
        cursor
            .require(is_well_formed, "no \"<\", and only entities declared before, in the default that ends");
        Ok(Some(value))
    }
}

/// `S AttType`. Says whether it is `CDATA`.
fn attribute_type(cursor: &mut Cursor<'_>) -> Result<bool, Fault> {
    const TOKENISED: [&str; 7] = ["ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS"];
    if cursor.keyword("CDATA") {
        return Ok(true);
    }
    let is_notation = cursor.keyword("NOTATION");
    if cursor.keyword("(") {
        let is_member = if is_notation { chars::is_ncname } else { chars::is_name_token };
        let members = cursor.through(")")?;
        cursor.require(
            content::is_choice(members, is_member),
            "names with \"|\" between them in the list that ends",
        );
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
fn element(cursor: &mut Cursor<'_>) -> Result<(), Fault> {
    let is_named = cursor.qualified_name().is_ok();
    cursor.require(is_named, "a name");
    cursor.space();
    let model = cursor.through(">")?;
    cursor.require(
        content::is_content_spec(model),
        "EMPTY, ANY or a model such as (a, b*) in the declaration that ends",
    );
    Ok(())
}

/// `NotationDecl`
fn notation(cursor: &mut Cursor<'_>) -> Result<(), Fault> {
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
