//! The options that a stream cannot follow, because they are about the whole graph.

use crate::diagnostics::WriteError;
use crate::model::Syntax;
use crate::profile::{Profile, Requirement};
use crate::unparser::Unparser;

pub(crate) fn check_streaming(unparser: &Unparser) -> Result<(), WriteError> {
    let refuse = |reason: &str| Err(WriteError::Unsupported(reason.into()));
    if unparser.verifies {
        return refuse("a stream cannot be read back, so it cannot be verified");
    }
    if unparser.syntax() == Syntax::Rdf1999 {
        return refuse("the syntax of 1999 cannot be streamed, because it has no labels for blank nodes");
    }
    let Some(profile) = unparser.fixed_profile() else {
        return refuse("to recognise a profile takes the whole graph, so a stream has to be given one");
    };
    match key_about_whole_graph(&profile) {
        Some(key) => refuse(&format!(
            "the profile cannot be streamed, because its setting {key} needs the whole graph"
        )),
        None => Ok(()),
    }
}

/// The first setting that looks at all triples of a node, or at the whole document.
fn key_about_whole_graph(profile: &Profile) -> Option<String> {
    // These two can be checked, and repaired, for each triple alone.
    let is_about_one_triple =
        |requirement| matches!(requirement, Requirement::NoDatatypes | Requirement::NoRdf12);
    for &(key, requirement) in Requirement::KEYS {
        if profile.requires(requirement) && !is_about_one_triple(requirement) {
            return Some(format!("require.{key}"));
        }
    }
    let others = [
        (!profile.iri_for.is_empty(), "require.iri-for"),
        (profile.arrays.default_language.is_some(), "require.default-language"),
        (profile.arrays.fixes_containers(), "require.language-alt-for, seq-for or bag-for"),
        (!profile.listed_by.is_empty(), "roots.listed-by"),
        (profile.implies_about, "nodes.implied-about"),
        (profile.has_qualifiers, "nodes.qualifiers"),
    ];
    others.into_iter().find(|&(is_set, _)| is_set).map(|(_, key)| key.to_owned())
}
