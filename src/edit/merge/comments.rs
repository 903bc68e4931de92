//! Brings their changes to comments into our text, which has the merged graph already.

use foldhash::HashMap;

use super::frame::merged_text;
use super::outcome::Outcome;
use super::remarks::{Pairing, Remark, Remarks};
use crate::compare::merge::Three;
use crate::diagnostics::quoted;
use crate::edit::comments::{self, Position};
use crate::source::{Edit, ItemId, Kind};

pub(super) fn merge(versions: Three<&Remarks<'_>>) -> Outcome {
    let [in_ours, in_theirs] =
        [versions.ours, versions.theirs].map(|side| Pairing::with_base(versions.base, side));
    let additions = Pairing::of_equals(in_theirs.rest.clone(), in_ours.rest);
    let old_pairs = in_theirs.partners.iter().copied().zip(in_ours.partners.iter().copied());
    let new_pairs = in_theirs.rest.iter().copied().map(Some).zip(additions.partners.iter().copied());
    let twins = old_pairs.chain(new_pairs).filter_map(|(theirs, ours)| Some((theirs?.item, ours?))).collect();
    let places = Places::new(versions, &twins);

    let mut outcome = Outcome::default();
    for (index, base) in versions.base.all.iter().enumerate() {
        let conflict = |what: &str| format!("the comment {}: {what}", quoted(comments::words(base.text)));
        match (in_ours.partners[index], in_theirs.partners[index]) {
            (None, None) => {}
            (_, Some(theirs)) if theirs.words == base.words => {}
            (Some(ours), Some(theirs)) => {
                let span = versions.ours.file.tree.items[ours.item].span();
                let merged = merged_text(Three { base, ours, theirs }.map(|remark| remark.text));
                let edit = |text: String| Edit::replace(span.clone(), text);
                if merged.theirs != merged.ours {
                    outcome.conflict(
                        edit(merged.base),
                        edit(merged.theirs),
                        conflict("both sides change it, and differently"),
                    );
                } else if merged.ours != ours.text {
                    outcome.settled.push(edit(merged.ours));
                }
            }
            (Some(ours), None) if places.outlives(ours, base) => {}
            (Some(ours), None) if ours.words == base.words => outcome.settled.push(places.deletion(ours)),
            (Some(ours), None) if is_title(versions.ours, ours) => {}
            (Some(ours), None) => {
                let as_in_base = Edit::replace(versions.ours.file.tree.items[ours.item].span(), base.text);
                outcome.conflict(
                    as_in_base,
                    places.deletion(ours),
                    conflict("theirs deletes it, and ours changes it"),
                )
            }
            (None, Some(theirs)) if is_title(versions.theirs, theirs) => {}
            (None, Some(theirs)) => {
                let [as_in_base, theirs] =
                    [base.text, theirs.text].map(|text| places.insertion(theirs, text));
                outcome.conflict(as_in_base, theirs, conflict("ours deletes it, and theirs changes it"))
            }
        }
    }
    for (theirs, _) in in_theirs.rest.iter().zip(additions.partners).filter(|(_, twin)| twin.is_none()) {
        if !is_title(versions.theirs, theirs) || versions.ours.anchors.find(theirs.anchor).is_some() {
            outcome.settled.push(places.insertion(theirs, theirs.text));
        }
    }
    outcome
}

/// Whether the comment only repeats its node's IRI, so that it is worth nothing without that node.
fn is_title(version: &Remarks<'_>, remark: &Remark<'_>) -> bool {
    comments::title(version.file, remark.element) == Some(remark.item)
}

/// Finds where their comments go in our text.
struct Places<'a> {
    ours: &'a Remarks<'a>,
    theirs: &'a Remarks<'a>,
    /// For one of their comments, our version of the next in its row that we have too.
    followers: HashMap<ItemId, ItemId>,
    /// For each of their items, the first element of ours that they have at or after its place.
    next_elements: Vec<Option<ItemId>>,
}

impl<'a> Places<'a> {
    /// `twins` has our version of each of their comments.
    fn new(Three { ours, theirs, .. }: Three<&'a Remarks<'a>>, twins: &HashMap<ItemId, &Remark<'_>>) -> Self {
        let mut followers = HashMap::default();
        for row in theirs.all.chunk_by(|a, b| (a.element, a.position) == (b.element, b.position)) {
            let mut follower = None;
            for remark in row.iter().rev() {
                followers.extend(follower.map(|follower| (remark.item, follower)));
                let twin = twins.get(&remark.item).filter(|twin| twin.anchor.loose == remark.anchor.loose);
                follower =
                    twin.filter(|twin| twin.position == Position::Before).map(|twin| twin.item).or(follower);
            }
        }
        let tree = &theirs.file.tree;
        let mut next_elements = vec![None; tree.items.len()];
        for item in (0..tree.items.len()).rev() {
            let own =
                ours.anchors.find(theirs.anchors.of(item)).filter(|_| tree.items[item].kind.is_element());
            next_elements[item] = own.or_else(|| next_elements[tree.next_sibling(item)?]);
        }
        Self { ours, theirs, followers, next_elements }
    }

    /// Whether they deleted the comment with its element, and that element is still here, as in a conflict.
    fn outlives(&self, ours: &Remark<'_>, base: &Remark<'_>) -> bool {
        ours.anchor.loose == base.anchor.loose && self.theirs.anchors.find(base.anchor).is_none()
    }

    /// It takes along the white space that parts it from its element.
    fn deletion(&self, remark: &Remark<'_>) -> Edit {
        let (text, tree) = (&self.ours.file.text, &self.ours.file.tree);
        let mut span = tree.items[remark.item].span();
        if tree.items[tree.parent(remark.item)].kind.holds_elements() {
            match remark.position {
                Position::Before => {
                    span.end = text.len() - text[span.end..].trim_start_matches([' ', '\t', '\n']).len()
                }
                _ => span.start -= text.gap_before(span.start).len(),
            }
        }
        Edit::delete(span)
    }

    /// Puts `words` where they have this comment.
    fn insertion(&self, remark: &Remark<'_>, words: &str) -> Edit {
        let (text, tree) = (&self.ours.file.text, &self.ours.file.tree);
        let their_file = self.theirs.file;
        let gap = their_file.text.gap_before(their_file.tree.items[remark.item].span().start);
        let (element, position) = self.place(remark);
        let item = &tree.items[element];
        let is_open = item.kind.holds_elements() && !item.is_empty_tag();
        let at = match position {
            Position::After if !item.kind.is_block() => item.span().end,
            Position::First if is_open => item.content().start,
            Position::Last if is_open => item.content().end - text.gap_before(item.content().end).len(),
            _ => {
                return self.insertion_before(
                    self.followers.get(&remark.item).copied().unwrap_or(element),
                    remark,
                    words,
                );
            }
        };
        Edit::insert(at, [gap, words].concat())
    }

    /// It has our indentation, and is set off from what follows as it is in their text.
    fn insertion_before(&self, next: ItemId, remark: &Remark<'_>, words: &str) -> Edit {
        let (text, start) = (&self.ours.file.text, self.ours.file.tree.items[next].span().start);
        let rest = &self.theirs.file.text[self.theirs.file.tree.items[remark.item].span().end..];
        let line_ends =
            rest.bytes().take_while(u8::is_ascii_whitespace).filter(|&byte| byte == b'\n').count();
        let gap = text
            .indentation(start)
            .map_or(" ".to_owned(), |indentation| "\n".repeat(line_ends.max(1)) + indentation);
        Edit::insert(start, [words, &gap].concat())
    }

    /// If its element is not here, it goes before the next one that is, or else to the end of what held it.
    fn place(&self, remark: &Remark<'_>) -> (ItemId, Position) {
        if let Some(element) = self.ours.anchors.find(remark.anchor) {
            return (element, remark.position);
        }
        let (tree, mut item) = (&self.theirs.file.tree, remark.element);
        while !matches!(tree.items[item].kind, Kind::Rdf | Kind::Bare) {
            let parent = self.ours.anchors.find(self.theirs.anchors.of(tree.parent(item)));
            if let Some(parent) = parent {
                return self.next_elements[item]
                    .map_or((parent, Position::Last), |next| (next, Position::Before));
            }
            item = tree.parent(item);
        }
        (0, Position::Last)
    }
}
