//! Moves a nested node that stays to the top level, when the element around it goes.

use super::children::Entry;
use super::editor::Editor;
use super::plan::{Fate, Spot};
use super::roots;
use crate::edit::learn::Opening;
use crate::source::{ItemId, outermost, tag};

impl Editor<'_> {
    /// Each node that moves, with the top-level element that it stood in.
    pub(super) fn lifted(&self) -> Vec<(ItemId, ItemId)> {
        let tree = &self.file.tree;
        let tops = tree.blocks().flat_map(|block| tree.children(block));
        let nodes = tops.flat_map(|top| tree.descendants(top).map(move |node| (node, top)));
        nodes.filter(|&(node, _)| self.plan.fates[node] == Fate::Lifted).collect()
    }

    /// Moves a node's text, with the edits in it, to just after the element that it stood in.
    pub(super) fn lift(&mut self, node: ItemId, top: ItemId) {
        let (file, span) = (self.file, self.file.tree.items[node].span());
        let from = self.edits.partition_point(|edit| edit.range.start <= span.start);
        let inside = &self.edits[from..self.edits.partition_point(|edit| edit.range.start < span.end)];
        let (mut text, mut done) = (String::new(), span.start);
        for edit in outermost(inside) {
            text.extend([&file.text[done..edit.range.start], &edit.text]);
            done = edit.range.end;
        }
        text += &file.text[done..span.end];

        let (block, is_named) =
            (file.tree.parent(top), file.node(node).is_some_and(|node| file.graph.is_iri(node)));
        let separator = self.top_level_separator(block, Opening::new(is_named, false));
        if let Some((old, (_, new))) = file.text.indentation(span.start).zip(separator.rsplit_once('\n'))
            && !self.has_lines_in_a_value(node)
        {
            text = text.replace(&["\n", old].concat(), &["\n", new].concat());
        }
        let spot = Spot::after(file, roots::tail(file, top));
        self.entries.entry(block).or_default().push(Entry { spot, separator, text });
    }

    /// Whether a line break in a lifted node's text may be more than layout. Then its indentation stays.
    fn has_lines_in_a_value(&self, node: ItemId) -> bool {
        let (text, tree) = (&self.file.text, &self.file.tree);
        let (mut item, end) = (node, tree.descendants(node).end);
        while item < end {
            let own = &tree.items[item];
            let is_in_content = !own.kind.holds_elements()
                && text[if own.kind.is_element() { own.content() } else { own.span() }].contains('\n');
            let is_in_tag = own.has_extras
                && tag::attributes(text, own.start_tag()).any(|attribute| attribute.value.contains('\n'));
            if is_in_content || is_in_tag {
                return true;
            }
            item = if self.plan.fates[item] == Fate::Cut { own.after as usize } else { item + 1 };
        }
        self.has_new_lines_in_a_value
    }
}
