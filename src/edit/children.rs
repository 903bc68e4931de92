//! Puts new children into an item and takes old ones out, where only white space parts them.

use std::ops::Range;

use super::file::File;
use super::plan::{Fate, Spot};
use crate::source::{Edit, ItemId, Kind};

/// New text among an element's children.
#[derive(Debug)]
pub(super) struct NewChild {
    pub spot: Spot,
    /// The white space that parts it from its neighbour.
    pub separator: String,
    pub text: String,
}

/// All between two children that stay.
#[derive(Default)]
struct Interval {
    start: usize,
    cut: Vec<Range<usize>>,
    new_children: Vec<NewChild>,
}

/// An item that has children, and whose children change.
pub(super) struct Parent<'a> {
    pub file: &'a File<'a>,
    pub fates: &'a [Fate],
    pub item: ItemId,
    /// What parts two of its children.
    pub separator: &'a str,
}

impl Parent<'_> {
    pub fn edit(&self, mut new_children: Vec<NewChild>, edits: &mut Vec<Edit>) {
        let tree = &self.file.tree;
        new_children.sort_by_key(|new_child| new_child.spot.next.unwrap_or(ItemId::MAX));
        let mut new_children = new_children.into_iter().peekable();
        let content = tree.items[self.item].content();
        let mut interval = Interval { start: content.start, ..Interval::default() };
        for child in tree.children(self.item) {
            interval.new_children.extend(std::iter::from_fn(|| {
                new_children.next_if(|new_child| new_child.spot.next == Some(child))
            }));
            let span = tree.items[child].span();
            if self.fates[child] == Fate::Kept {
                self.edit_interval(&interval, span.start, edits);
                interval = Interval { start: span.end, ..Interval::default() };
            } else {
                interval.cut.push(span);
                self.rescue_comments(child, &mut interval.new_children);
            }
        }
        interval.new_children.extend(new_children);
        self.edit_interval(&interval, content.end, edits);
    }

    /// The comments inside an element that is cut stay in its place.
    fn rescue_comments(&self, cut: ItemId, new_children: &mut Vec<NewChild>) {
        let tree = &self.file.tree;
        let Range { start: mut item, end } = tree.descendants(cut);
        while item < end && self.fates[cut] == Fate::Cut {
            if tree.items[item].kind == Kind::Comment && self.fates[item] == Fate::Kept {
                let text = self.file.text_of(item).to_owned();
                new_children.push(NewChild {
                    spot: Spot::at_end(self.item),
                    separator: self.separator.to_owned(),
                    text,
                });
            }
            item = if self.fates[item] == Fate::Lifted { tree.descendants(item).end } else { item + 1 };
        }
    }

    /// `end` is where the next child that stays begins, or the end tag.
    fn edit_interval(&self, interval: &Interval, end: usize, edits: &mut Vec<Edit>) {
        match (interval.cut.first().zip(interval.cut.last()), interval.new_children.split_first()) {
            (None, None) => {}
            (None, Some(_)) => self.insert(&interval.new_children, interval.start..end, edits),
            (Some(_), None) => self.delete(interval, end, edits),
            (Some((first, last)), Some((new_child, later))) => {
                let later = later.iter().flat_map(|new_child| [&*new_child.separator, &new_child.text]);
                let text: String = std::iter::once(&*new_child.text).chain(later).collect();
                edits.push(Edit::replace(first.start..last.end, text));
            }
        }
    }

    /// No old line changes: new lines come after the end of one, or before the text of one.
    fn insert(&self, new_children: &[NewChild], gap: Range<usize>, edits: &mut Vec<Edit>) {
        let line_end = self.file.text[gap.clone()].find('\n').map_or(gap.start, |at| gap.start + at);
        // Members are in their order, whichever neighbour each joins.
        let early =
            new_children.iter().rposition(|new_child| !new_child.spot.joins_next).map_or(0, |last| last + 1);
        for new_child in &new_children[..early] {
            edits.push(Edit::insert(line_end, [&*new_child.separator, &new_child.text].concat()));
        }
        for new_child in &new_children[early..] {
            edits.push(Edit::insert(gap.end, [&*new_child.text, &new_child.separator].concat()));
        }
    }

    /// One of the gaps around the cut children stays: between siblings the widest, since blank
    /// lines part groups, and at either end the one next to the parent's tag.
    fn delete(&self, interval: &Interval, end: usize, edits: &mut Vec<Edit>) {
        let text = &self.file.text;
        let content = self.file.tree.items[self.item].content();
        let starts = std::iter::once(interval.start).chain(interval.cut.iter().map(|span| span.end));
        let gaps: Vec<Range<usize>> = starts
            .zip(interval.cut.iter().map(|span| span.start).chain([end]))
            .map(|(start, end)| start..end)
            .collect();
        let last = &gaps[gaps.len() - 1];
        let widest = gaps.iter().max_by_key(|gap| text[(*gap).clone()].matches('\n').count());
        let kept = match widest {
            _ if interval.start == 0 => &gaps[0],
            _ if end == content.end => last,
            _ if interval.start == content.start && text[gaps[0].clone()].contains('\n') => &gaps[0],
            widest => widest.unwrap_or(last),
        };
        let line_start = |gap: &Range<usize>| text[gap.clone()].rfind('\n').map(|at| gap.start + at + 1);
        // The next child keeps its own indentation.
        let after = match line_start(kept).zip(line_start(last)) {
            Some((from, to)) => from..to,
            None => kept.end..end,
        };
        edits.extend(
            [interval.start..kept.start, after]
                .into_iter()
                .filter(|range| !range.is_empty())
                .map(Edit::delete),
        );
    }
}
