//! General entities and character references, within a budget for what they expand to.

use std::sync::Arc;

use foldhash::HashMap;

use super::chars;
use super::token::{self, Ending, Token};
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind, quoted};

/// What markup in an entity is charged for each byte: it turns into much more than text does.
const MARKUP_WEIGHT: u64 = 8;

#[derive(Debug)]
pub(super) struct Entity {
    pub name: String,
    /// The replacement text. An external entity has none.
    pub text: Option<Arc<str>>,
    /// What the entity stands for, if that is plain text and is known.
    pub plain: Option<Arc<str>>,
    cost: Cost,
    /// Whether it is declared after a parameter entity that was not read, and may declare it too.
    may_be_overruled: bool,
}

/// The bytes that one use of an entity expands to, with all that it refers to.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Cost {
    Unknown,
    /// It is being worked out, so meeting it again is a circle.
    Open,
    Circular,
    Known(u64),
}

/// What stands between `&` and `;`.
pub(super) enum Reference {
    Char(char),
    Entity(usize),
    /// It is at fault, which is reported. Lossy reading keeps it as text.
    Broken,
}

#[derive(Debug)]
pub(super) struct Entities {
    pub all: Vec<Entity>,
    by_name: HashMap<String, usize>,
    /// Whether the DTD has parts that are not in the document.
    pub are_incomplete: bool,
    /// What those parts are known to declare.
    pub external: fn(&str) -> Option<String>,
    limits: Limits,
    spent: u64,
}

impl Entities {
    pub fn new(limits: Limits) -> Self {
        Self {
            all: Vec::new(),
            by_name: HashMap::default(),
            are_incomplete: false,
            external: |_| None,
            limits,
            spent: 0,
        }
    }

    /// The first declaration of a name is the one that counts.
    pub fn declare(&mut self, name: &str, text: Option<Arc<str>>, may_be_overruled: bool) {
        if predefined(name).is_none() && !self.by_name.contains_key(name) {
            self.by_name.insert(name.to_owned(), self.all.len());
            let plain = text.clone().filter(|text| !text.contains(['&', '<']));
            self.all.push(Entity {
                name: name.to_owned(),
                text,
                plain,
                cost: Cost::Unknown,
                may_be_overruled,
            });
        }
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
        match self.by_name.get(name) {
            Some(&index) => self.all[index].text.as_ref().is_some_and(|text| !text.contains('<')),
            None => predefined(name).is_some() || (self.are_incomplete && chars::is_name(name)),
        }
    }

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
        if self.are_incomplete
            && !self.by_name.contains_key(name)
            && let Some(text) = (self.external)(name)
        {
            self.declare(name, Some(text.into()), false);
        }
        let fault = match self.by_name.get(name) {
            _ if name.starts_with('#') => match character(name, at, faults) {
                Some(c) => return Ok(Reference::Char(c)),
                None => bare_ampersand(at),
            },
            Some(&index) if self.all[index].text.is_some() => match self.cost(index) {
                Some(cost) => {
                    self.charge(if is_outermost { cost } else { 0 }, at)?;
                    self.learn_plain_text(index);
                    if self.all[index].may_be_overruled {
                        tolerate_overruled(name, at, faults);
                    }
                    return Ok(Reference::Entity(index));
                }
                None => {
                    let message = format!("the entity {} is defined by way of itself", quoted(name));
                    Fault::new(ProblemKind::Entity, at, message, "break the circle in the DOCTYPE")
                }
            },
            None if !chars::is_name(name) => bare_ampersand(at),
            None if !self.are_incomplete => {
                let help = "XML knows only &amp; &lt; &gt; &quot; and &apos;, not the entities of HTML: write the character itself, or declare the entity in the DOCTYPE";
                Fault::new(
                    ProblemKind::Entity,
                    at,
                    format!("the entity {} is not declared", quoted(name)),
                    help,
                )
            }
            _ => {
                let message = format!(
                    "the entity {} needs an external file, and those are never fetched",
                    quoted(name)
                );
                Fault::new(
                    ProblemKind::External,
                    at,
                    message,
                    "declare it with its text in this document's DOCTYPE",
                )
            }
        };
        faults.recover(fault, "it was kept as text");
        Ok(Reference::Broken)
    }

    /// Sums an entity's size over all that it refers to, without recursion.
    fn cost(&mut self, root: usize) -> Option<u64> {
        let mut path: Vec<(usize, Vec<usize>, u64)> = Vec::new();
        let mut next = root;
        loop {
            match self.all[next].cost {
                Cost::Unknown => {
                    let text = self.all[next].text.as_deref().unwrap_or("");
                    let weight = if text.contains('<') { MARKUP_WEIGHT } else { 1 };
                    let inner =
                        references(text).into_iter().filter_map(|name| self.by_name.get(name).copied());
                    path.push((next, inner.collect(), text.len() as u64 * weight));
                    self.all[next].cost = Cost::Open;
                }
                Cost::Known(cost) => match path.last_mut() {
                    Some((.., sum)) => *sum = sum.saturating_add(cost),
                    None => return Some(cost),
                },
                Cost::Open | Cost::Circular => {
                    path.iter().for_each(|&(open, ..)| self.all[open].cost = Cost::Circular);
                    return None;
                }
            }
            let (entity, inner, sum) = path.last_mut()?;
            if let Some(inner) = inner.pop() {
                next = inner;
            } else {
                next = *entity;
                self.all[next].cost = Cost::Known(*sum);
                path.pop();
            }
        }
    }

    /// Remembers the text of a short entity that is built from plain ones, as namespaces often are.
    fn learn_plain_text(&mut self, index: usize) {
        const SHORT: u64 = 1024;
        if let Entity { text: Some(text), plain: None, cost: Cost::Known(..=SHORT), .. } = &self.all[index] {
            self.all[index].plain = self.plain_text(text).map(Arc::from);
        }
    }

    /// The recursion is shallow, because each level adds to a cost that is known to be small.
    fn plain_text(&self, text: &str) -> Option<String> {
        let mut pieces = (!text.contains(['<', '\t', '\n', '\r'])).then(|| text.split('&'))?;
        let mut plain = pieces.next()?.to_owned();
        for piece in pieces {
            let (name, after) = piece.split_once(';')?;
            match predefined(name) {
                Some(c) => plain.push(c),
                None => plain += &self.plain_text(self.all[*self.by_name.get(name)?].text.as_ref()?)?,
            }
            plain += after;
        }
        Some(plain)
    }

    /// Appends an attribute's normalised value (XML 1.0, section 3.3.3). The entities that stand
    /// in it are passed to `used`.
    pub fn normalise(
        &mut self,
        raw: &str,
        at: u64,
        out: &mut String,
        mut used: impl FnMut(usize),
        faults: &mut Faults,
    ) -> Result<(), Fault> {
        let mut open: Vec<(Arc<str>, usize)> = Vec::new();
        let mut raw_done = 0;
        loop {
            let is_outermost = open.is_empty();
            let at = at + raw_done as u64;
            let (rest, done) = match open.last_mut() {
                Some((text, done)) => (&text[*done..], done),
                None => (&raw[raw_done..], &mut raw_done),
            };
            let plain = rest.bytes().position(is_special_in_value).unwrap_or(rest.len());
            out.push_str(&rest[..plain]);
            if out.len() > self.limits.value_size {
                return Err(Fault::too_large(at, self.limits.value_size));
            }
            let at = at + if is_outermost { plain as u64 } else { 0 };
            *done += plain + 1;
            match (rest.as_bytes().get(plain), reference_at(&rest[plain..])) {
                (None, _) if is_outermost => return Ok(()),
                (None, _) => drop(open.pop()),
                (_, Some(name)) => {
                    *done += name.len() + 1;
                    match self.resolve(name, is_outermost, at, faults)? {
                        Reference::Char(c) => out.push(c),
                        Reference::Broken => out.extend(["&", name, ";"]),
                        Reference::Entity(index) => {
                            is_outermost.then(|| used(index));
                            match &self.all[index] {
                                Entity { plain: Some(plain), .. } => out
                                    .extend(plain.chars().map(|c| if chars::is_space(c) { ' ' } else { c })),
                                Entity { text, .. } => open.extend(text.clone().map(|text| (text, 0))),
                            }
                        }
                    }
                }
                (Some(b'&'), None) => {
                    faults.recover(bare_ampersand(at), "it was kept as text");
                    out.push('&');
                }
                (Some(b'<'), None) if is_outermost => {
                    faults.recover(less_than_in_value(at), "it was kept as text");
                    out.push('<');
                }
                // What follows may look like a comment, whose references have not been paid for.
                (Some(b'<'), None) => return Err(less_than_in_value(at)),
                _ => out.push(' '),
            }
        }
    }
}

/// Whether normalisation has anything to do at this byte of an attribute's value.
#[inline]
pub(super) fn is_special_in_value(byte: u8) -> bool {
    (byte == b'&') | (byte == b'<') | (byte < b' ')
}

/// The name in the reference that `text` begins with.
pub(super) fn reference_at(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('&')?;
    let (name, after) = rest.split_at(rest.find(|c| !chars::is_name_char(c) && c != '#' && c != ':')?);
    after.starts_with(';').then_some(name)
}

/// The names that reading `text` would expand. The tokens decide, because the budget and the search
/// for circles hold only if this finds every reference that the reader does.
fn references(mut text: &str) -> Vec<&str> {
    fn anywhere_in(text: &str) -> impl Iterator<Item = &str> {
        text.match_indices('&').filter_map(|(at, _)| reference_at(&text[at..]))
    }
    let mut names = Vec::new();
    while let Ok((token, length)) = token::next(text, || "", Ending::WHOLE) {
        if !matches!(token, Token::Section(_)) {
            names.extend(anywhere_in(&text[..length]));
        }
        text = &text[length..];
    }
    names.extend(anywhere_in(text));
    names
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

fn predefined(name: &str) -> Option<char> {
    Some(match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        _ => return None,
    })
}

/// The number in `#65` or `#x41`.
fn character_code(name: &str) -> Option<u32> {
    let (digits, radix) = name.strip_prefix("#x").map_or((name.strip_prefix('#')?, 10), |hex| (hex, 16));
    u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
}

/// The character of `#65` or `#x41`, or `None` if that is no number.
pub(super) fn character(name: &str, at: u64, faults: &mut Faults) -> Option<char> {
    let code = character_code(name)?;
    Some(char::from_u32(code).filter(|&c| chars::is_char(c)).unwrap_or_else(|| {
        faults.recover(illegal_character(code, at), "U+FFFD stands in its place");
        char::REPLACEMENT_CHARACTER
    }))
}

fn less_than_in_value(at: u64) -> Fault {
    let help = "write it as &lt;, or add the closing quote that is missing before it";
    Fault::ill_formed(at, "an attribute's value holds a \"<\"", help)
}

pub(super) fn bare_ampersand(at: u64) -> Fault {
    Fault::ill_formed(at, "this \"&\" begins no entity or character reference", "write it as &amp;")
}

pub(super) fn illegal_character(code: u32, at: u64) -> Fault {
    let message = format!("XML 1.0 does not allow the character U+{code:04X}");
    let help = "it is probably a stray control character, or the file is not text: remove it";
    Fault::new(ProblemKind::IllegalCharacter, at, message, help)
}
