//! Whether a file writes its own IRIs relative to a base, and how far that goes.

use foldhash::HashMap;

use super::votes::Votes;
use crate::edit::file::File;
use crate::model::iri;
use crate::profile::{Base, Profile, Relative, Rule};
use crate::source::Kind;

/// Each includes those before it.
const REACHES: [Relative; 4] = [Relative::Document, Relative::Fragment, Relative::Folder, Relative::Host];

pub(super) fn describe(file: &File<'_>, profile: &mut Profile) {
    // For each reach: whether an IRI that is just so near to the base is written relative to it.
    let mut polls: HashMap<Relative, Votes> = HashMap::default();
    let mut has_ids = false;
    for item in super::sample(file) {
        let Some(node) = file.node(item).filter(|&node| file.graph.is_iri(node)) else { continue };
        let local = if file.tree.items[item].kind == Kind::Node { "about" } else { "resource" };
        let Some(attribute) = file.attribute(item, local) else {
            has_ids = true;
            continue;
        };
        if let Some(reach) = reach(file.graph.text(node), &file.tree.environment(item).base) {
            polls
                .entry(reach)
                .or_default()
                .cast(!iri::is_absolute(attribute.value) && !attribute.value.starts_with('&'));
        }
    }
    let is_usual = |reach: &Relative| polls.get(reach).is_some_and(|votes| votes.or(false));
    profile.set_rule(Rule::RelativeIri, REACHES.iter().any(is_usual));
    let is_needed = |reach: &Relative| is_usual(reach) || (has_ids && *reach == Relative::Fragment);
    if let Some(farthest) = REACHES.into_iter().rfind(is_needed) {
        // The sample's own base is a fact about the sample, so only its use is learnt.
        profile.base = if file.graph.origin.base.is_some() { Base::Subjects } else { Base::Given };
        profile.relative = farthest;
    }
}

/// The least reach under which an IRI has a relative form.
fn reach(text: &str, base: &str) -> Option<Relative> {
    let is_under =
        |beginning: &str| !iri::is_absolute(text) || (!beginning.is_empty() && text.starts_with(beginning));
    match text.strip_prefix(iri::without_fragment(base)) {
        Some("") => Some(Relative::Document),
        Some(rest) if rest.starts_with('#') => Some(Relative::Fragment),
        _ if is_under(iri::folder(base)) && !text.starts_with('/') => Some(Relative::Folder),
        _ => is_under(iri::origin(base)).then_some(Relative::Host),
    }
}
