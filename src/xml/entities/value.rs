//! The normalised value of an attribute (XML 1.0, section 3.3.3).

use std::sync::Arc;

use super::{Entities, EntityId, Reference, bare_ampersand, reference_at};
use crate::diagnostics::{Fault, Faults};
use crate::xml::chars;

/// An entity whose text is being copied into a value.
struct OpenEntity {
    text: Arc<str>,
    done: usize,
}

/// Whether normalisation has anything to do at this byte of an attribute's value.
#[inline]
pub fn is_special_in_value(byte: u8) -> bool {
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
        let mut open: Vec<OpenEntity> = Vec::new();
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
    fn enter(&self, id: EntityId, open: &mut Vec<OpenEntity>, out: &mut String) {
        let entity = self.get(id);
        if let Some(plain) = &entity.plain {
            out.extend(plain.chars().map(|c| if chars::is_space(c) { ' ' } else { c }));
        } else if let Some(text) = &entity.text {
            open.push(OpenEntity { text: Arc::clone(text), done: 0 });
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
