//! Whether a file writes its own IRIs relative to a base, and how far that goes.

use super::sheet::Sheet;
use super::votes::Votes;
use crate::edit::file::File;
use crate::model::iri;
use crate::profile::Rule;
use crate::source::Kind;

/// The values of `names.relative`. Each includes those before it.
const REACHES: [&str; 4] = ["document", "fragment", "folder", "host"];

pub(super) fn describe(file: &File<'_>, sheet: &mut Sheet<'_>) {
    // For each reach: whether an IRI that is just so near to the base is written relative to it.
    let mut polls = [Votes::default(); REACHES.len()];
    let mut has_ids = false;
    for item in super::sample(file) {
        let Some(node) = file.node(item).filter(|&node| file.graph.is_iri(node)) else { continue };
        let local = if file.tree.items[item].kind == Kind::Node { "about" } else { "resource" };
        let Some(attribute) = file.attribute(item, local) else {
            has_ids = true;
            continue;
        };
        if let Some(reach) = reach(file.graph.text(node), &file.tree.environment(item).base) {
            polls[reach].cast(!iri::is_absolute(attribute.value) && !attribute.value.starts_with('&'));
        }
    }
    let farthest = polls.iter().rposition(|votes| votes.or(false));
    sheet.rule(Rule::RelativeIri, farthest.is_some());
    if let Some(reach) = farthest.max(has_ids.then_some(1)) {
        // The sample's own base is a fact about the sample, so only its use is learnt.
        sheet.text("names", "base", if file.graph.origin.base.is_some() { "subjects" } else { "given" });
        sheet.text("names", "relative", REACHES[reach]);
    }
}

/// The least reach under which an IRI has a relative form.
fn reach(text: &str, base: &str) -> Option<usize> {
    let is_under =
        |beginning: &str| !iri::is_absolute(text) || (!beginning.is_empty() && text.starts_with(beginning));
    match text.strip_prefix(iri::without_fragment(base)) {
        Some("") => Some(0),
        Some(rest) if rest.starts_with('#') => Some(1),
        _ if is_under(iri::folder(base)) && !text.starts_with('/') => Some(2),
        _ => is_under(iri::origin(base)).then_some(3),
    }
}
