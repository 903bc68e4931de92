//! The content model of an `<!ELEMENT>`. Nothing is validated against it, so only its form is checked.

use crate::xml::chars;

/// `contentspec = 'EMPTY' | 'ANY' | Mixed | children`
pub(super) fn is_content_spec(text: &str) -> bool {
    let text = trim(text);
    let Some(group) = text.strip_prefix('(') else { return matches!(text, "EMPTY" | "ANY") };
    match trim(group).strip_prefix("#PCDATA") {
        Some(rest) => is_rest_of_mixed(rest),
        None => is_children(text),
    }
}

/// Whether the text is a list such as `a | b`.
pub(super) fn is_choice(text: &str, is_member: fn(&str) -> bool) -> bool {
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
