//! General entities and character references, within a budget for what they expand to.

mod cost;
mod reference;
mod value;

use std::sync::Arc;

use super::chars;
use crate::diagnostics::{Fault, Faults, Limits, ProblemKind, quoted};
use crate::util::IndexMap;
pub(super) use reference::{bare_ampersand, character, illegal_character, reference_at};
use reference::{character_code, predefined};
pub(super) use value::is_special_in_value;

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
        let cost = Some(cost::of_text(text.as_deref().unwrap_or("")));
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
