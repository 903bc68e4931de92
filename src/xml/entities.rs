//! General entities and character references, within a budget for what they expand to.

use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use quick_xml::Error;
use quick_xml::escape::{EscapeError, ParseCharRefError, resolve_xml_entity};
use quick_xml::events::BytesRef;

use super::chars;
use super::token::{self, Ending, Token, reference_at};
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind, quoted};
use crate::util::IndexMap;

/// An entity, by the order of its declaration.
#[derive(Clone, Copy, Debug)]
pub(super) struct EntityId(usize);

#[derive(Debug)]
pub(super) struct Entity {
    /// The replacement text. An external entity has none.
    pub text: Option<Arc<str>>,
    /// What the entity stands for, if that is plain text and is known.
    pub plain: Option<Arc<str>>,
    /// The bytes that one use expands to, with all that it refers to. `None` if that leads into a circle.
    cost: Option<u64>,
    /// Whether it is declared after a parameter entity that was not read, and may declare it too.
    may_be_overruled: bool,
}

/// What stands between `&` and `;`.
pub(super) enum Reference {
    Char(char),
    Entity(EntityId),
    /// It is at fault, which is reported. Lossy reading keeps it as text.
    Broken,
}

#[derive(Debug)]
pub(super) struct Entities {
    declared: IndexMap<String, Entity>,
    /// Whether the DTD has parts that are not in the document.
    pub are_incomplete: bool,
    /// What those parts are known to declare.
    pub external: fn(&str) -> Option<String>,
    limits: Limits,
    spent: u64,
}

impl Entities {
    pub fn new(limits: Limits) -> Self {
        Self { declared: IndexMap::default(), are_incomplete: false, external: |_| None, limits, spent: 0 }
    }

    pub fn get(&self, id: EntityId) -> &Entity {
        &self.declared[id.0]
    }

    pub fn name(&self, id: EntityId) -> &str {
        self.declared.get_index(id.0).map_or("", |(name, _)| name)
    }

    /// The first declaration of a name is the one that counts. [`Self::sum_costs`] has to follow
    /// the last entity that refers to others.
    pub fn declare(&mut self, name: &str, text: Option<Arc<str>>, may_be_overruled: bool) {
        if predefined(name).is_some() || self.declared.contains_key(name) {
            return;
        }
        let plain = text.clone().filter(|text| !text.contains(['&', '<']));
        let cost = Some(own_cost(text.as_deref().unwrap_or("")));
        self.declared.insert(name.to_owned(), Entity { text, plain, cost, may_be_overruled });
    }

    /// Begins another document. The budget is for the whole input, so what is spent stays spent.
    pub fn forget_declarations(&mut self) {
        *self = Self { external: self.external, spent: self.spent, ..Self::new(self.limits) };
    }

    /// Whether a reference may stand in an attribute's default, at this point of the DTD.
    pub fn may_stand_in_default(&self, name: &str) -> bool {
        if let Some(code) = character_code(name) {
            return char::from_u32(code).is_some_and(chars::is_char);
        }
        match self.declared.get(name) {
            Some(entity) => entity.text.as_ref().is_some_and(|text| !text.contains('<')),
            None => predefined(name).is_some() || (self.are_incomplete && chars::is_name(name)),
        }
    }

    /// Takes `bytes` from the budget, which grows with the input that has been read up to `at`.
    pub fn charge(&mut self, bytes: u64, at: u64) -> Result<(), Fault> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent > self.limits.expansion_allowed(at) {
            let ratio = self.limits.entity_ratio;
            return Err(Fault::limit(
                at,
                format!("entities expand to more than {ratio} times the size of the input"),
            ));
        }
        Ok(())
    }

    /// Resolves a reference. One in the document itself, `is_outermost`, pays at once for all that
    /// it expands to, so a bomb is refused before any of it is made.
    pub fn resolve(
        &mut self,
        name: &str,
        is_outermost: bool,
        at: u64,
        faults: &mut Faults,
    ) -> Result<Reference, Fault> {
        if let Some(c) = predefined(name) {
            return Ok(Reference::Char(c));
        }
        if name.starts_with('#') {
            return Ok(match character(name, at, faults) {
                Some(c) => Reference::Char(c),
                None => keep_as_text(bare_ampersand(at), faults),
            });
        }
        let Some(id) = self.find(name) else {
            return Ok(keep_as_text(self.undeclared(name, at), faults));
        };
        let entity = &self.declared[id.0];
        if entity.text.is_none() {
            return Ok(keep_as_text(needs_external_file(name, at), faults));
        }
        let Some(cost) = entity.cost else {
            return Ok(keep_as_text(circular(name, at), faults));
        };
        self.charge(if is_outermost { cost } else { 0 }, at)?;
        self.learn_plain_text(id, cost);
        if self.declared[id.0].may_be_overruled {
            tolerate_overruled(name, at, faults);
        }
        Ok(Reference::Entity(id))
    }

    /// The entity with this name. One that the external DTD is known to have is declared on first use.
    fn find(&mut self, name: &str) -> Option<EntityId> {
        if self.are_incomplete
            && !self.declared.contains_key(name)
            && let Some(text) = (self.external)(name)
        {
            self.declare(name, Some(text.into()), false);
        }
        self.declared.get_index_of(name).map(EntityId)
    }

    fn undeclared(&self, name: &str, at: u64) -> Fault {
        if !chars::is_name(name) {
            return bare_ampersand(at);
        }
        if self.are_incomplete {
            return needs_external_file(name, at);
        }
        let message = format!("the entity {} is not declared", quoted(name));
        let help = "XML knows only &amp; &lt; &gt; &quot; and &apos;, not the entities of HTML: \
                    write the character itself, or declare the entity in the DOCTYPE";
        Fault::new(ProblemKind::Entity, at, message, help)
    }

    /// Remembers the text of a short entity that is built from plain ones, as namespaces often are.
    fn learn_plain_text(&mut self, id: EntityId, cost: u64) {
        const SHORT: u64 = 1024;
        let entity = &self.declared[id.0];
        if entity.plain.is_none()
            && cost <= SHORT
            && let Some(text) = &entity.text
        {
            self.declared[id.0].plain = self.plain_text(text).map(Arc::from);
        }
    }

    /// The recursion is shallow, because each level adds to a cost that is known to be small.
    fn plain_text(&self, text: &str) -> Option<String> {
        if text.contains(['<', '\t', '\n', '\r']) {
            return None;
        }
        let mut pieces = text.split('&');
        let mut plain = pieces.next()?.to_owned();
        for piece in pieces {
            let (name, after) = piece.split_once(';')?;
            if let Some(c) = predefined(name) {
                plain.push(c);
            } else {
                let inner = self.declared.get(name)?.text.as_ref()?;
                plain.push_str(&self.plain_text(inner)?);
            }
            plain.push_str(after);
        }
        Some(plain)
    }
}

fn keep_as_text(fault: Fault, faults: &mut Faults) -> Reference {
    faults.recover(fault, "it was kept as text");
    Reference::Broken
}

fn circular(name: &str, at: u64) -> Fault {
    let message = format!("the entity {} is defined by way of itself", quoted(name));
    Fault::new(ProblemKind::Entity, at, message, "break the circle in the DOCTYPE")
}

fn needs_external_file(name: &str, at: u64) -> Fault {
    let message = format!("the entity {} needs an external file, and those are never fetched", quoted(name));
    Fault::new(ProblemKind::External, at, message, "declare it with its text in this document's DOCTYPE")
}

#[cold]
fn tolerate_overruled(name: &str, at: u64, faults: &mut Faults) {
    let help = "declare it before that reference, or add standalone=\"yes\" to the XML declaration";
    faults.tolerate(ProblemKind::External, at, help, || {
        format!(
            "the entity {} is declared after a parameter entity that is never fetched, and may overrule it",
            quoted(name)
        )
    });
}

// The form of a reference, and those references that need no declaration.

fn predefined(name: &str) -> Option<char> {
    resolve_xml_entity(name)?.chars().next()
}

/// The number in `#65` or `#x41`, also if no character has it.
fn character_code(name: &str) -> Option<u32> {
    use ParseCharRefError::{IllegalCharacter, InvalidCodepoint};

    match BytesRef::new(name).resolve_char_ref() {
        Ok(c) => c.map(u32::from),
        Err(Error::Escape(EscapeError::InvalidCharRef(IllegalCharacter(code) | InvalidCodepoint(code)))) => {
            Some(code)
        }
        Err(_) => None,
    }
}

/// The character of `#65` or `#x41`, or `None` if that is no number.
pub(super) fn character(name: &str, at: u64, faults: &mut Faults) -> Option<char> {
    let code = character_code(name)?;
    match char::from_u32(code) {
        Some(c) if chars::is_char(c) => Some(c),
        _ => {
            faults.recover(illegal_character(code, at), "U+FFFD stands in its place");
            Some(char::REPLACEMENT_CHARACTER)
        }
    }
}

pub(super) fn bare_ampersand(at: u64) -> Fault {
    Fault::ill_formed(at, "this \"&\" begins no entity or character reference", "write it as &amp;")
}

pub(super) fn illegal_character(code: u32, at: u64) -> Fault {
    let message = format!("XML 1.0 does not allow the character U+{code:04X}");
    let help = "it is probably a stray control character, or the file is not text: remove it";
    Fault::new(ProblemKind::IllegalCharacter, at, message, help)
}

// The normalised value of an attribute (XML 1.0, section 3.3.3).

/// An entity whose text is being copied into a value.
struct Expansion {
    text: Arc<str>,
    done: usize,
}

/// Whether normalisation has anything to do at this byte of an attribute's value.
#[inline]
pub(super) fn is_special_in_value(byte: u8) -> bool {
    (byte == b'&') | (byte == b'<') | (byte < b' ')
}

impl Entities {
    /// Appends the normalised form of `raw`, which begins at the offset `start`. The entities that
    /// stand in `raw` itself are passed to `used`.
    pub fn normalise(
        &mut self,
        raw: &str,
        start: u64,
        out: &mut String,
        mut used: impl FnMut(EntityId),
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let mut open: Vec<Expansion> = Vec::new();
        let mut raw_done = 0;
        loop {
            let is_outermost = open.is_empty();
            let mut at = start + raw_done as u64;
            let (rest, done) = match open.last_mut() {
                Some(entity) => (&entity.text[entity.done..], &mut entity.done),
                None => (&raw[raw_done..], &mut raw_done),
            };

            let length = rest.bytes().position(is_special_in_value).unwrap_or(rest.len());
            let (plain, special) = rest.split_at(length);
            out.push_str(plain);
            if out.len() > self.limits.value_size {
                return Err(Fault::too_large(at, self.limits.value_size));
            }
            *done += length;
            if is_outermost {
                at += length as u64;
            }

            if special.is_empty() {
                if open.pop().is_none() {
                    return Ok(());
                }
            } else if let Some(name) = reference_at(special) {
                *done += "&".len() + name.len() + ";".len();
                match self.resolve(name, is_outermost, at, faults)? {
                    Reference::Char(c) => out.push(c),
                    Reference::Broken => out.extend(["&", name, ";"]),
                    Reference::Entity(id) => {
                        if is_outermost {
                            used(id);
                        }
                        self.enter(id, &mut open, out);
                    }
                }
            } else {
                *done += 1;
                out.push(special_character(special, is_outermost, at, faults)?);
            }
        }
    }

    /// Appends an entity that is plain text, and opens any other.
    fn enter(&self, id: EntityId, open: &mut Vec<Expansion>, out: &mut String) {
        let entity = self.get(id);
        if let Some(plain) = &entity.plain {
            out.extend(plain.chars().map(|c| if chars::is_space(c) { ' ' } else { c }));
        } else if let Some(text) = &entity.text {
            open.push(Expansion { text: Arc::clone(text), done: 0 });
        }
    }
}

/// What stands for the `&`, `<` or white space that `text` begins with.
fn special_character(text: &str, is_outermost: bool, at: u64, faults: &mut Faults) -> Result<char, Fault> {
    if text.starts_with('&') {
        faults.recover(bare_ampersand(at), "it was kept as text");
        Ok('&')
    } else if !text.starts_with('<') {
        Ok(' ')
    } else if is_outermost {
        faults.recover(less_than_in_value(at), "it was kept as text");
        Ok('<')
    } else {
        // What follows may look like a comment, whose references have not been paid for.
        Err(less_than_in_value(at))
    }
}

fn less_than_in_value(at: u64) -> Fault {
    let help = "write it as &lt;, or add the closing quote that is missing before it";
    Fault::ill_formed(at, "an attribute's value holds a \"<\"", help)
}

// How much each entity expands to, worked out without expanding any.

/// What markup in an entity is charged for each byte: it turns into much more than text does.
const MARKUP_WEIGHT: u64 = 8;

/// The cost of a replacement text, without the entities that it refers to.
fn own_cost(text: &str) -> u64 {
    let weight = if text.contains('<') { MARKUP_WEIGHT } else { 1 };
    text.len() as u64 * weight
}

impl Entities {
    /// Gives each entity the cost of its own text and of all that it refers to.
    pub fn sum_costs(&mut self) {
        let graph = self.reference_graph();
        let mut totals: Vec<Option<u64>> = vec![None; self.declared.len()];
        // An entity comes after those that it refers to. Only in a circle does it meet one that has no
        // total, and then it gets none itself.
        for node in kosaraju_scc(&graph).into_iter().flatten() {
            let mut inner = graph.neighbors(node).map(|inner| totals[inner.index()]);
            totals[node.index()] = inner.try_fold(graph[node], |sum, cost| Some(sum.saturating_add(cost?)));
        }
        for (entity, total) in self.declared.values_mut().zip(totals) {
            entity.cost = total;
        }
    }

    /// A node for each entity, with the cost of its own text, and an edge for each reference.
    fn reference_graph(&self) -> DiGraph<u64, (), usize> {
        let texts = self.declared.values().map(|entity| entity.text.as_deref().unwrap_or(""));
        let mut graph = DiGraph::default();
        for text in texts.clone() {
            graph.add_node(own_cost(text));
        }
        for (outer, text) in texts.enumerate() {
            for name in expanded_references(text) {
                if let Some(inner) = self.declared.get_index_of(name) {
                    graph.add_edge(NodeIndex::new(outer), NodeIndex::new(inner), ());
                }
            }
        }
        graph
    }
}

/// The names that reading `text` would expand. The tokens decide, because the budget and the search
/// for circles hold only if this finds every reference that the reader does.
fn expanded_references(mut text: &str) -> Vec<&str> {
    let mut names = Vec::new();
    while let Ok((token, length)) = token::next(text, || "", Ending::WHOLE) {
        if !matches!(token, Token::Section(_)) {
            names.extend(all_references(&text[..length]));
        }
        text = &text[length..];
    }
    names.extend(all_references(text));
    names
}

fn all_references(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('&').filter_map(|(at, _)| reference_at(&text[at..]))
}
