//! Warnings about a page as a whole, where its author meant more than its RDFa 1.1 says.

use super::harvest::Harvest;
use super::tree::{Element, Tree};
use crate::diagnostics::{ProblemKind, Warning};

/// What stands between `<!DOCTYPE` and the next `>`, if the page begins with a DOCTYPE.
pub(super) fn doctype(text: &str) -> Option<&str> {
    let mut rest = text.trim_start_matches('\u{FEFF}').trim_start();
    while rest.starts_with("<!--") || rest.starts_with("<?") {
        let end = if rest.starts_with("<?") { ">" } else { "-->" };
        rest = rest.split_once(end)?.1.trim_start();
    }
    let (keyword, declaration) = rest.split_at_checked("<!DOCTYPE".len())?;
    declaration.split('>').next().filter(|_| keyword.eq_ignore_ascii_case("<!DOCTYPE"))
}

/// Warns if the page declares RDFa 1.0. An RDFa `@version` on the root overrules the DOCTYPE.
pub(super) fn older_version(tree: &Tree, text: &str, harvest: &mut Harvest<'_>) {
    let Some(root) = tree.elements().next() else { return };
    let version = root.attribute("version").filter(|version| version.to_ascii_lowercase().contains("rdfa"));
    let Some(label) = version.or_else(|| doctype(text)) else { return };
    let lower_case = label.to_ascii_lowercase();
    let Some(at) = lower_case.find("rdfa 1.0").or_else(|| lower_case.find("rdfa-1.dtd")) else { return };
    harvest.line = match version {
        Some(_) => root.line,
        None => 1 + text[..text.find(label).unwrap_or(0) + at].matches('\n').count() as u64,
    };
    harvest.warn(ProblemKind::OlderRdfa, &label[at..at + "RDFa".len()], || {
        "the page declares RDFa 1.0, and was read as RDFa 1.1; \
         check where @property stands beside @href, @src or @typeof, or around markup"
            .to_owned()
    });
}

/// Warns about each script element that holds JSON-LD.
pub(super) fn json_ld(tree: &Tree, harvest: &mut Harvest<'_>) {
    for script in tree.elements().filter(|element| is_json_ld(element)) {
        harvest.line = script.line;
        harvest.warn(ProblemKind::UnreadJsonLd, "<script", || {
            "the JSON-LD in this script element was not read; save it as a file of its own".to_owned()
        });
    }
}

fn is_json_ld(element: &Element) -> bool {
    let media_type = || element.attribute("type").and_then(|value| value.split(';').next()).unwrap_or("");
    &*element.name.local == "script" && media_type().trim().eq_ignore_ascii_case("application/ld+json")
}

/// The warning for a page without triples, with what the page has in their place.
pub(super) fn no_rdfa(tree: &Tree) -> Warning {
    let has_json_ld = tree.elements().any(is_json_ld);
    let has_microdata = tree.elements().any(|element| element.attribute("itemscope").is_some());
    let other = match (has_json_ld, has_microdata) {
        (true, true) => "; it has JSON-LD and microdata, which are not read from pages",
        (true, false) => "; it has JSON-LD instead",
        (false, true) => "; it has microdata, which is not read",
        (false, false) => "",
    };
    Warning::new(ProblemKind::NoRdfa, format!("the page has no RDFa, so its graph is empty{other}"))
}
