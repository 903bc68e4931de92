//! The form of the XML declaration, and of the comments and instructions that a DTD may hold too.

use super::chars;
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};

/// How a comment and an instruction begin and end.
pub(super) const SECTIONS: [(&str, &str); 2] = [("<!--", "-->"), ("<?", "?>")];

/// Where the XML declaration begins. White space, comments and instructions are tolerated before it.
pub(crate) fn declaration_start(text: &str) -> Option<usize> {
    let mut rest = text.trim_start();
    while !rest.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(char::is_whitespace)) {
        let (opening, closing) = SECTIONS.into_iter().find(|(opening, _)| rest.starts_with(opening))?;
        rest = rest[opening.len()..].split_once(closing)?.1.trim_start();
    }
    Some(text.len() - rest.len())
}

/// Checks `XMLDecl`, given all between `<?xml` and `?>`. Says whether the document stands alone.
pub(super) fn declaration(mut rest: &str, at: u64, faults: &mut Faults) -> bool {
    let version = pseudo_attribute(&mut rest, "version");
    let encoding = pseudo_attribute(&mut rest, "encoding");
    let standalone = pseudo_attribute(&mut rest, "standalone");
    let flaw = if version.is_none() {
        Some("does not begin with a version".to_owned())
    } else if let Some(version) = version.filter(|version| !is_version(version)) {
        Some(format!("has the unknown version {}", quoted(version)))
    } else if let Some(encoding) = encoding.filter(|encoding| !is_encoding_name(encoding)) {
        Some(format!("has the malformed encoding name {}", quoted(encoding)))
    } else if let Some(standalone) = standalone.filter(|value| !matches!(*value, "yes" | "no")) {
        Some(format!("has {} for standalone, not \"yes\" or \"no\"", quoted(standalone)))
    } else if !chars::is_blank(rest) {
        Some(format!("has no place for {}", quoted(rest.trim())))
    } else {
        None
    };
    if let Some(flaw) = flaw {
        let help = "write it as <?xml version=\"1.0\" encoding=\"UTF-8\"?>, with the file's own encoding";
        faults.tolerate(ProblemKind::NotWellFormed, at, help, || format!("the XML declaration {flaw}"));
    }
    standalone == Some("yes")
}

/// Takes ` name="value"` from the beginning of `rest`, if it is there.
fn pseudo_attribute<'a>(rest: &mut &'a str, name: &str) -> Option<&'a str> {
    let skip_space = |text: &'a str| text.trim_start_matches(chars::is_space);
    let after_name = skip_space(rest.strip_prefix(chars::is_space)?).strip_prefix(name)?;
    let literal = skip_space(skip_space(after_name).strip_prefix('=')?);
    let quote = literal.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let (value, after) = literal[1..].split_once(quote)?;
    *rest = after;
    Some(value)
}

/// `VersionNum`
fn is_version(text: &str) -> bool {
    text.strip_prefix("1.")
        .is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|b| b.is_ascii_digit()))
}

/// `EncName`
fn is_encoding_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|b| b.is_ascii_alphanumeric() || b"._-".contains(&b))
}

/// Checks `Comment`, given its content.
pub(super) fn comment(text: &str, at: u64, faults: &mut Faults) {
    if text.contains("--") || text.ends_with('-') {
        let kind = ProblemKind::NotWellFormed;
        let help = "put a space between the hyphens";
        faults.tolerate(kind, at, help, || "a comment holds \"--\", which XML forbids".into());
    }
}

/// Checks `PI`, given all between `<?` and `?>`.
pub(super) fn instruction(text: &str, at: u64, faults: &mut Faults) -> Result<(), Fault> {
    let target = text.split(chars::is_space).next().unwrap_or(text);
    if !chars::is_name(target) || target.eq_ignore_ascii_case("xml") {
        let message = format!("{} cannot name a processing instruction", quoted(target));
        return Err(Fault::ill_formed(at, message, "the XML declaration begins with <?xml in lower case"));
    }
    if target.contains(':') {
        faults.tolerate(ProblemKind::NotWellFormed, at, "use a hyphen in its place", || {
            format!("the name of the processing instruction {} has a colon", quoted(target))
        });
    }
    Ok(())
}
