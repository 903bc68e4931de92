//! The comments that are about no one node: a notice at the top, and a banner over each section.
//! They stay where they are, and the nodes are ordered within their sections.

use crate::edit::comments::{self, ends_line};
use crate::edit::file::File;
use crate::graph::{Graph, TermId};
use crate::model::term::{Anchor, Mark};
use crate::source::{ItemId, Kind};

#[derive(Default)]
pub(super) struct Sections {
    /// The comments that are headings, in order.
    pub headings: Vec<ItemId>,
    pub marks: Vec<Mark<TermId>>,
}

impl Sections {
    pub fn of(file: &File<'_>) -> Self {
        let (text, tree) = (&file.text, &file.tree);
        let (mut sections, mut section) = (Self::default(), 0);
        // The top-level elements with their sections, and the comments since the last of them.
        let (mut tops, mut waiting) = (Vec::new(), Vec::new());
        for child in tree.children(0) {
            if tree.items[child].kind != Kind::Comment {
                tops.push((child, section));
                waiting.clear();
                continue;
            }
            let is_remark = waiting.is_empty() && ends_line(text, tree, child);
            if is_remark && !tops.is_empty() {
                continue;
            }
            waiting.push(child);
            let is_banner = comments::is_banner(text, tree, child);
            let is_notice =
                tops.is_empty() && (is_remark || (is_set_off(file, child) && !is_title(file, child)));
            if is_banner || is_notice {
                section += u32::from(is_banner);
                for comment in waiting.drain(..) {
                    sections.add_heading(
                        file,
                        comment,
                        section,
                        comment == child || is_set_off(file, comment),
                    );
                }
            }
        }
        if section > 0 {
            sections.add_nodes(file, &tops);
        }
        sections
    }

    fn add_heading(&mut self, file: &File<'_>, comment: ItemId, section: u32, is_set_off: bool) {
        self.headings.push(comment);
        let text = file.text[file.tree.items[comment].span()].to_owned();
        self.marks.push(Mark::Heading { section, text, is_set_off });
    }

    /// A node belongs where it stands at the top level, or else where it is first described.
    fn add_nodes(&mut self, file: &File<'_>, tops: &[(ItemId, u32)]) {
        self.marks
            .extend(tops.iter().filter_map(|&(top, section)| Some(Mark::Section(file.node(top)?, section))));
        for &(top, section) in tops {
            let mut subjects: Vec<TermId> =
                file.tree.items[top].triples.clone().map(|number| file.stated(number).subject).collect();
            subjects.dedup();
            self.marks.extend(subjects.into_iter().map(|node| Mark::Section(node, section)));
        }
    }
}

/// Whether a comment that looks like a banner may become one, by moving to the top level with its node.
pub(super) fn may_gain_banner(graph: &Graph) -> bool {
    graph.marks.iter().any(|mark| match mark {
        Mark::Note(Anchor::Node(_) | Anchor::DocumentEnd, text) => comments::looks_like_banner(text),
        _ => false,
    })
}

/// Whether a blank line follows.
fn is_set_off(file: &File<'_>, comment: ItemId) -> bool {
    let tree = &file.tree;
    let next =
        tree.next_sibling(comment).map_or(tree.items[0].content().end, |next| tree.items[next].span().start);
    file.text.gap_before(next).matches('\n').nth(1).is_some()
}

fn is_title(file: &File<'_>, comment: ItemId) -> bool {
    file.tree.next_sibling(comment).is_some_and(|next| file.title(next).is_some())
}
