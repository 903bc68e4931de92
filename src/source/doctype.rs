//! Where the entity declarations stand in a prolog that the parser has found to be well-formed.

use std::ops::Range;

use crate::xml::chars;

#[derive(Debug, Default)]
pub(crate) struct Doctype<'a> {
    pub span: Range<usize>,
    /// The internal general entities.
    pub entities: Vec<Entity<'a>>,
    /// Whether it has anything else: another declaration, a comment, or an external DTD.
    pub has_more: bool,
}

#[derive(Debug)]
pub(crate) struct Entity<'a> {
    pub name: &'a str,
    pub span: Range<usize>,
    /// Its text as written, without the quotes.
    pub value: Range<usize>,
}

impl<'a> Doctype<'a> {
    /// Only a DOCTYPE with an internal subset counts.
    pub fn find(text: &'a str) -> Option<Self> {
        let mut span = next_markup(text, 0)?;
        while text[span.clone()].starts_with("<?") || text[span.clone()].starts_with("<!--") {
            span = next_markup(text, span.end)?;
        }
        let opening = text[span.clone()].strip_prefix("<!DOCTYPE")?.strip_suffix('[')?;
        let mut doctype = Self { has_more: opening.contains(['"', '\'']), ..Self::default() };
        let mut done = span.end;
        loop {
            let at = done + text[done..].find(['<', ']'])?;
            doctype.has_more |= !chars::is_blank(&text[done..at]);
            if text[at..].starts_with(']') {
                doctype.span = span.start..at + text[at..].find('>')? + 1;
                return Some(doctype);
            }
            let declaration = next_markup(text, at)?;
            done = declaration.end;
            match entity(text, declaration) {
                Some(entity) => doctype.entities.push(entity),
                None => doctype.has_more = true,
            }
        }
    }
}

/// The next comment, instruction or declaration. The start of a DOCTYPE ends at its `[`.
fn next_markup(text: &str, from: usize) -> Option<Range<usize>> {
    let start = from + text[from..].find('<')?;
    for (opening, closing) in [("<!--", "-->"), ("<?", "?>")] {
        if let Some(rest) = text[start..].strip_prefix(opening) {
            return Some(start..start + opening.len() + rest.find(closing)? + closing.len());
        }
    }
    let mut at = start;
    loop {
        at += text[at..].find(['"', '\'', '>', '['])? + 1;
        match &text[at - 1..at] {
            ">" | "[" => return Some(start..at),
            quote => at += text[at..].find(quote)? + 1,
        }
    }
}

fn entity(text: &str, span: Range<usize>) -> Option<Entity<'_>> {
    let declaration =
        text[span.clone()].strip_prefix("<!ENTITY")?.strip_suffix('>')?.trim_end_matches(chars::is_space);
    let quote = declaration.find(['"', '\''])?;
    let (name, start) = (declaration[..quote].trim_matches(chars::is_space), span.start + "<!ENTITY".len());
    let is_internal_and_general = !name.contains(chars::is_space) && quote + 1 < declaration.len();
    is_internal_and_general.then(|| Entity {
        name,
        span,
        value: start + quote + 1..start + declaration.len() - 1,
    })
}
