//! The edits that a person must not take one without the other, because a triple moves from one to the other.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::file::File;
use super::placing::{self, NewRoot};
use super::plan::{AdditionForm, Plan, Spot};
use crate::compare::Alignment;
use crate::graph::{TermId, TripleId};
use crate::source::{ItemId, Tree};

/// Stretches of the text. All edits in one go together.
pub(super) fn find(
    file: &File<'_>,
    alignment: &Alignment<'_>,
    plan: &Plan<'_>,
    roots: &[(Spot, NewRoot<'_>)],
) -> Vec<Range<usize>> {
    let tree = &file.tree;
    let span = |item: ItemId| tree.items[item].span();
    // A member that moves and changes at once looks like one that goes and another that comes.
    let new_items = plan.additions.iter().filter(|own| own.form == AdditionForm::ListItem);
    let lists = plan.changed_lists.iter().copied().chain(new_items.map(|own| own.spot.parent));
    let mut ties: Vec<Range<usize>> = lists.chain(longhand_lists(file, alignment)).map(span).collect();
    let mut lifted = plan.lifted(tree);
    lifted.dedup_by_key(|&mut (_, top)| top);
    ties.extend(lifted.iter().map(|&(node, top)| span(node).start..span(placing::tail(file, top)).end));

    // New text stands somewhere in the white space before its spot.
    let gap = |spot: Spot| {
        let end = spot.next.map_or(tree.items[spot.parent].content().end, |next| span(next).start);
        end - file.text.gap_before(end).len()..end
    };
    let hull = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
    let new_roots = roots.iter().map(|&(spot, _)| spot).map(gap).reduce(hull);
    let spots: HashMap<TripleId, Spot> = plan.additions.iter().map(|own| (own.triple, own.spot)).collect();
    let new = alignment.new.graph;
    let is_written = |id: &TripleId| !plan.is_settled[*id] || spots.contains_key(id);
    let mentioned: HashSet<TermId> =
        (0..new.triples.len()).filter(is_written).map(|id| new.triples[id].object).collect();

    // A triple that goes with its element and stays in the graph is written anew.
    for number in tree.blocks().flat_map(|block| tree.items[block].triples.clone()) {
        let triple = file.stated(number);
        let is_ground = file.graph.is_ground(triple.subject) && file.graph.is_ground(triple.object);
        let Some(id) = alignment.find_whole(triple).filter(|_| is_ground) else { continue };
        let place = match spots.get(&id) {
            Some(spot) => hull(tree.items[spot.parent].start_tag(), gap(*spot)),
            None if plan.is_settled[id] => continue,
            // Its node is described at the top level, or else in some new text that refers to it.
            None => {
                let is_at_top = !mentioned.contains(&new.triples[id].subject);
                new_roots.clone().filter(|_| is_at_top).unwrap_or(0..file.text.len())
            }
        };
        ties.push(hull(span(stating_item(tree, number)), place));
    }
    ties
}

/// The elements in which a member can move from one triple to another: the cells of a list that is written
/// out, and a container whose members show their numbers, if one of those gets another member.
fn longhand_lists(file: &File<'_>, alignment: &Alignment<'_>) -> impl Iterator<Item = ItemId> {
    (0..file.tree.items.len()).filter_map(|item| {
        let triple = file.triple(item)?;
        let shows_number =
            file.graph.terms.member_number(triple.predicate).is_some() && !file.is_list_item(item);
        let is_tied = triple.predicate == file.graph.vocabulary.rest
            || (shows_number && alignment.find_whole(triple).is_none());
        is_tied.then(|| file.tree.parent(item))
    })
}

/// The innermost item that was open when the triple with this number was read.
fn stating_item(tree: &Tree, number: u32) -> ItemId {
    let mut item = tree.items.partition_point(|item| item.triples.start <= number).saturating_sub(1);
    while !tree.items[item].triples.contains(&number) && !tree.items[item].kind.is_block() {
        item = tree.parent(item);
    }
    item
}
