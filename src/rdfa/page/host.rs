//! The host language: which one a page is in, and what it adds to RDFa.

use crate::parse;
use crate::rdfa::HostLanguage;
use crate::rdfa::processor::HostRules;
use crate::rdfa::tree::Tree;

const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// The host language that the beginning of a page suggests.
pub(super) fn guess(bytes: &[u8]) -> HostLanguage {
    const HEAD: usize = 8 << 10;
    let (head, ..) = crate::xml::decode(&bytes[..bytes.len().min(HEAD)]);
    let root = first_tag(&head);
    let has_declaration = head.trim_start().starts_with("<?xml");
    let looks_like_xml = has_declaration || root.starts_with("svg") || root.contains("xmlns=");
    if has_declaration && root.starts_with("html") && root.contains(XHTML) {
        HostLanguage::Xhtml
    } else if looks_like_xml && !parse::is_html(&head) {
        HostLanguage::Xml
    } else {
        HostLanguage::Html
    }
}

/// What stands between the brackets of the first tag.
fn first_tag(text: &str) -> &str {
    let markup = text.split('<').skip(1).find(|markup| !markup.starts_with(['?', '!']));
    markup.and_then(|markup| markup.split('>').next()).unwrap_or("")
}

pub(super) fn rules(host: HostLanguage, tree: &Tree, text: &str) -> HostRules {
    let is_xhtml1 = host == HostLanguage::Xhtml && declares_xhtml1(tree, text);
    HostRules {
        is_html: host != HostLanguage::Xml,
        is_xhtml1,
        has_xml_base: host != HostLanguage::Html && !is_xhtml1,
    }
}

fn declares_xhtml1(tree: &Tree, text: &str) -> bool {
    let version = tree.elements().next().and_then(|root| root.attribute("version"));
    let names_xhtml = |label: &str| label.contains("XHTML");
    doctype(text).is_some_and(names_xhtml) || version.is_some_and(names_xhtml)
}

/// The `@href` of the first `base` element that has one.
pub(super) fn stated_base(tree: &Tree) -> Option<&str> {
    tree.elements().filter(|element| element.is(XHTML, "base")).find_map(|base| base.attribute("href"))
}

/// What stands between `<!DOCTYPE` and the next `>`, if the page begins with a DOCTYPE.
pub(super) fn doctype(text: &str) -> Option<&str> {
    let mut rest = text.trim_start_matches('\u{FEFF}').trim_start();
    while rest.starts_with("<!--") || rest.starts_with("<?") {
        let end = if rest.starts_with("<?") { ">" } else { "-->" };
        rest = rest.split_once(end)?.1.trim_start();
    }
    let (keyword, declaration) = rest.split_at_checked("<!DOCTYPE".len())?;
    if keyword.eq_ignore_ascii_case("<!DOCTYPE") { declaration.split('>').next() } else { None }
}
