//! Warnings about a page as a whole, where its author meant more than its RDFa 1.1 says.

use super::host::doctype;
use crate::diagnostics::{ProblemKind, Warning};
use crate::rdfa::collector::Collector;
use crate::rdfa::tree::{Element, Tree};

/// Reports bytes that are not in the page's encoding, at the first of them.
pub(super) fn garbled(encoding: &str, collector: &mut Collector<'_>) {
    const REPLACEMENT: &str = "\u{FFFD}";
    let text = collector.text;
    collector.line = line_at(text, text.find(REPLACEMENT).unwrap_or(text.len()));
    let help = "declare the page's true encoding in a meta element";
    collector.tolerate(ProblemKind::Encoding, REPLACEMENT, help, || {
        format!("some bytes are not {encoding}, and read as U+FFFD, as in a browser")
    });
}

fn line_at(text: &str, at: usize) -> u64 {
    1 + text[..at].matches('\n').count() as u64
}

/// Warns if the page declares RDFa 1.0. An RDFa `@version` on the root overrules the DOCTYPE.
pub(super) fn older_version(tree: &Tree, collector: &mut Collector<'_>) {
    let text = collector.text;
    let Some(root) = tree.elements().next() else { return };
    let version = root.attribute("version").filter(|version| version.to_ascii_lowercase().contains("rdfa"));
    let Some(label) = version.or_else(|| doctype(text)) else { return };
    let lower_case = label.to_ascii_lowercase();
    let Some(at) = lower_case.find("rdfa 1.0").or_else(|| lower_case.find("rdfa-1.dtd")) else { return };
    collector.line = match version {
        Some(_) => root.line,
        None => line_at(text, text.find(label).unwrap_or(0) + at),
    };
    collector.warn(ProblemKind::OlderRdfa, &label[at..at + "RDFa".len()], || {
        "the page declares RDFa 1.0, and was read as RDFa 1.1; \
         check where @property stands beside @href, @src or @typeof, or around markup"
            .to_owned()
    });
}

/// Warns about each script element that holds JSON-LD.
pub(super) fn json_ld(tree: &Tree, collector: &mut Collector<'_>) {
    for script in tree.elements().filter(|element| is_json_ld(element)) {
        collector.line = script.line;
        collector.warn(ProblemKind::UnreadJsonLd, "<script", || {
            "the JSON-LD in this script element was not read; save it as a file of its own".to_owned()
        });
    }
}

fn is_json_ld(element: &Element) -> bool {
    let media_type = || element.attribute("type").and_then(|value| value.split(';').next()).unwrap_or("");
    element.local_name() == "script" && media_type().trim().eq_ignore_ascii_case("application/ld+json")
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
