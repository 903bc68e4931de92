//! What has to go because something else has gone: elements with nothing left to say, and comments with
//! nothing left to be about.

use foldhash::{HashMap, HashSet};

use super::comments;
use super::file::File;
use super::plan::{AdditionForm, Fate, Plan, Restatement};
use crate::compare::Alignment;
use crate::graph::TripleId;
use crate::source::{ItemId, Kind, Part};

/// A node is not moved to the top level just to repeat what other elements say.
pub(super) fn cut_repeats(file: &File<'_>, alignment: &Alignment<'_>, plan: &mut Plan<'_>) {
    let tree = &file.tree;
    let items = 0..tree.items.len();
    let lifted: Vec<ItemId> = items.clone().filter(|&item| plan.fates[item] == Fate::Lifted).collect();
    if lifted.is_empty() {
        return;
    }
    let statement = |plan: &Plan<'_>, item: ItemId| match tree.items[item].kind {
        _ if plan.fates[item] == Fate::Cut => None,
        Kind::Node => alignment.find(plan.nodes[item]?, file.triple(item)?),
        _ => plan.triple(item),
    };
    let mut counts: HashMap<TripleId, usize> = HashMap::default();
    for id in items.filter_map(|item| statement(plan, item)) {
        *counts.entry(id).or_default() += 1;
    }
    let changing: HashSet<ItemId> = (plan.additions.iter().map(|addition| addition.spot.parent))
        .chain(plan.restatements.iter().map(|&(item, _)| item))
        .collect();
    for node in lifted {
        let own = || std::iter::once(node).chain(tree.children(node));
        let is_plain = |item: ItemId| {
            let is_leaf = item == node || matches!(tree.items[item].kind, Kind::Literal | Kind::Empty);
            is_leaf && !tree.items[item].has_extras && !changing.contains(&item)
        };
        let stated: Vec<TripleId> = own().filter_map(|item| statement(plan, item)).collect();
        if own().all(is_plain) && stated.iter().all(|id| counts[id] > 1) {
            stated.iter().for_each(|id| *counts.entry(*id).or_default() -= 1);
            own().for_each(|item| (plan.fates[item], plan.nodes[item]) = (Fate::Cut, None));
        }
    }
}

/// Finds each element of a named node that had something to say, and has nothing left. At the top level it is
/// cut. Where it is nested, a plain reference takes its place.
pub(super) fn cut_emptied(file: &File<'_>, plan: &mut Plan<'_>) {
    let tree = &file.tree;
    let mut losses: HashMap<ItemId, usize> = HashMap::default();
    for &(item, restatement) in &plan.restatements {
        if matches!(restatement, Restatement::Name(None) | Restatement::Drop(Part::Attribute(_))) {
            *losses.entry(item).or_default() += 1;
        }
    }
    let is_lost = |item: ItemId| plan.fates[item] == Fate::Cut && file.triple(item).is_some();
    for item in (0..tree.items.len()).filter(|&item| is_lost(item) && tree.items[item].kind.is_property()) {
        *losses.entry(tree.parent(item)).or_default() += 1;
    }
    let gainers: HashSet<ItemId> = plan.additions.iter().map(|addition| addition.spot.parent).collect();
    let is_emptied = |&(&item, &lost): &(&ItemId, &usize)| {
        tree.items[item].kind == Kind::Node
            && plan.fates[item] != Fate::Cut
            && !gainers.contains(&item)
            && lost == file.own_triples(item).count()
            && file.implied_triples(item).next().is_none()
            && tree.children(item).all(|child| !matches!(tree.items[child].kind, Kind::Ignored | Kind::Node))
    };
    let mut emptied: Vec<ItemId> = losses.iter().filter(is_emptied).map(|(&item, _)| item).collect();
    emptied.sort_unstable();
    for item in emptied {
        let is_named = file.node(item).is_some_and(|node| !file.is_anonymous(node));
        let is_member = tree.items[tree.parent(item)].kind != Kind::Resource;
        if tree.is_top_level(item) || plan.fates[item] == Fate::Lifted {
            plan.fates[item] = Fate::Cut;
            plan.nodes[item] = None;
        } else if is_named && !(is_member && tree.items[item].is_empty_tag()) {
            write_anew(file, if is_member { item } else { tree.parent(item) }, plan);
        }
    }
}

/// Has the triple of a property element or of a collection's member written anew in its place, unless the
/// element says more than that. Says whether it did.
pub(super) fn write_anew(file: &File<'_>, item: ItemId, plan: &mut Plan<'_>) -> bool {
    let tree = &file.tree;
    let Some(id) = plan.triple(item) else { return false };
    let is_member = tree.items[item].kind == Kind::Node;
    let is_list_item = !is_member && file.is_list_item(item) && !plan.numbered.contains(&item);
    if tree.items[item].has_extras && !is_member {
        return false;
    }
    let form = match (is_member, is_list_item) {
        (true, _) => AdditionForm::Member,
        (false, true) => AdditionForm::ListItem,
        (false, false) => AdditionForm::Element,
    };
    plan.replace(tree, item, id, form);
    if form != AdditionForm::Element {
        // It goes before the new members that were to follow its element.
        plan.additions.rotate_right(1);
    }
    let value = file.value_element(item);
    (plan.fates[value], plan.nodes[value]) = (Fate::Cut, None);
    true
}

/// A node that goes takes along a comment that only repeats its IRI.
pub(super) fn cut_titles(file: &File<'_>, plan: &mut Plan<'_>) {
    for item in 0..plan.fates.len() {
        if plan.fates[item] == Fate::Cut
            && let Some(title) = comments::title(file, item)
        {
            plan.fates[title] = Fate::Cut;
        }
    }
}

/// A nested node that goes takes along the comments inside it. Among its parent's properties they would mislead.
pub(super) fn cut_inner_comments(file: &File<'_>, alignment: &Alignment<'_>, plan: &mut Plan<'_>) {
    let tree = &file.tree;
    let is_described =
        |node| alignment.successor(node).is_some_and(|new| !alignment.new.graph.about(new).is_empty());
    // Turtle's `[ … ]` at the beginning of a statement is a top-level node.
    let is_subject =
        |item: ItemId| [item, tree.parent(item)].iter().all(|&own| tree.items[own].kind == Kind::Node);
    let mut is_gone = vec![false; tree.items.len()];
    for item in (0..tree.items.len()).filter(|&item| !tree.is_top_level(item)) {
        let is_in_gone = is_gone[tree.parent(item)];
        if tree.items[item].kind == Kind::Comment && is_in_gone {
            plan.fates[item] = Fate::Cut;
        } else if plan.fates[item] == Fate::Cut && !is_subject(item) {
            is_gone[item] = file.node(item).map_or(is_in_gone, |node| !is_described(node));
        }
    }
}
