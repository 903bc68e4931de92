//! The comments that are about no one node: a notice at the top, and a banner over each section.
//! They stay where they are, and the nodes are ordered within their sections.

use crate::edit::comments::{self, ends_line, is_set_off};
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
        let tree = &file.tree;
        let (mut sections, mut section) = (Self::default(), 0);
        // The top-level elements with their sections, and the comments since the last of them.
        let (mut tops, mut waiting) = (Vec::new(), Vec::new());
        for child in tree.children(0) {
            if tree.items[child].kind != Kind::Comment {
                tops.push((child, section));
                waiting.clear();
                continue;
            }
            let is_trailing = waiting.is_empty() && ends_line(file, child);
            if is_trailing && !tops.is_empty() {
                continue;
            }
            waiting.push(child);
            let is_banner = comments::is_banner(file.text_of(child));
            let is_notice =
                tops.is_empty() && (is_trailing || (is_set_off(file, child) && !is_title(file, child)));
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
        let text = file.text_of(comment).to_owned();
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
        Mark::Note(Anchor::Node(_) | Anchor::DocumentEnd, text) => comments::is_banner(text),
        _ => false,
    })
}

fn is_title(file: &File<'_>, comment: ItemId) -> bool {
    file.tree.next_sibling(comment).is_some_and(|next| comments::title(file, next).is_some())
}
