//! Merges the prefixes.

use foldhash::{HashMap, HashSet};

use super::directives::declarations;
use super::render::edit_top_level;
use crate::compare::merge::{Three, Version};
use crate::edit::file::File;
use crate::edit::plan::Fate;
use crate::model::iri;
use crate::source::{Edit, Kind};
use crate::turtle::names;
use crate::turtle::read::{Kind as TokenKind, Lexer};

/// Their new prefixes, and their changes to those that our text does not use. What would change the meaning of
/// our text is left to the merge of the graphs.
pub(super) fn merge(files: Three<&File<'_>>) -> Vec<Edit> {
    // A conversion makes up its own.
    if files.theirs.notation.name() != files.base.notation.name() {
        return Vec::new();
    }
    let tree = &files.ours.tree;
    let namespaces = files.map(|file| {
        file.graph
            .origin
            .prefixes
            .iter()
            .map(|(name, iri)| (name.as_str(), iri.as_str()))
            .collect::<HashMap<_, _>>()
    });
    let is_theirs = |name: &str| {
        let all = namespaces.as_ref().map(|own| own.get(name));
        let is_valid = all.theirs.is_none_or(|namespace| iri::defect(namespace).is_none());
        is_valid && all.winner() == Some(Version::Theirs) && all.theirs != all.ours
    };
    let declared: HashSet<&str> = tree.directives.iter().filter_map(|own| own.prefix.as_deref()).collect();
    let is_new = |name: &str| names::is_prefix(name) && !declared.contains(name) && is_theirs(name);
    let added = namespaces.theirs.iter().filter(|(name, _)| is_new(name) && !declared.is_empty());
    let new_children = declarations(files.ours, added.map(|(&name, &namespace)| (name, namespace)));

    let mut changed: HashSet<&str> = declared.iter().copied().filter(|name| is_theirs(name)).collect();
    for statement in
        tree.children(0).filter(|&top| tree.items[top].kind == Kind::Node).map(|top| files.ours.text_of(top))
    {
        if changed.is_empty() {
            break;
        }
        for token in Lexer::new(statement, 0).filter(|token| token.kind == TokenKind::PrefixedName) {
            changed.remove(statement[token.span()].split(':').next().unwrap_or(""));
        }
    }
    let (mut fates, mut edits) = (vec![Fate::Kept; tree.items.len()], Vec::new());
    for directive in &tree.directives {
        let Some(name) = directive.prefix.as_deref().filter(|name| changed.contains(name)) else { continue };
        match namespaces.theirs.get(name) {
            Some(&namespace) => edits.push(Edit::replace(tree.items[directive.item].content(), namespace)),
            None => fates[directive.item] = Fate::Cut,
        }
    }
    edits.extend(edit_top_level(files.ours, &fates, new_children));
    edits
}
