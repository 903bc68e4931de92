//! Ties each comment to the node or triple that it is about, so that it moves with that.

use foldhash::HashMap;

use super::sections::Sections;
use crate::analysis::ListKind;
use crate::edit::comments::{self, Attachment, MOST_ON_A_LINE, Position};
use crate::edit::file::File;
use crate::graph::TermId;
use crate::model::term::{Anchor, Mark};
use crate::source::{ItemId, Kind};

pub(super) fn marks(file: &File<'_>) -> Vec<Mark<TermId>> {
    let tree = &file.tree;
    if !tree.items.iter().any(|item| item.kind == Kind::Comment) {
        return Vec::new();
    }
    let sections = Sections::of(file);
    let mut notes = Anchoring {
        file,
        headings: &sections.headings,
        cells: cells(file),
        trailing: HashMap::default(),
        marks: sections.marks,
    };
    let mut item = 0;
    while let Some(own) = tree.items.get(item) {
        if own.kind.holds_elements() && own.kind != Kind::TripleTerm {
            notes.among_children(item);
            item += 1;
            continue;
        }
        // A comment in markup is part of the literal.
        for inner in tree.descendants(item).filter(|_| own.kind != Kind::Markup) {
            if tree.items[inner].kind == Kind::Comment {
                notes.add(notes.before(item), inner);
            }
        }
        item = tree.descendants(item).end;
    }
    notes.marks
}

/// For each member of a collection, its cell.
fn cells(file: &File<'_>) -> HashMap<ItemId, TermId> {
    let (graph, mut cells) = (&file.graph, HashMap::default());
    for (item, own) in file.tree.items.iter().enumerate() {
        let kind = match own.kind {
            Kind::Collection => ListKind::Rdf,
            Kind::DamlCollection => ListKind::Daml,
            _ => continue,
        };
        let next = |&cell: &TermId| Some(graph.triples[kind.cell(graph, cell)?.rest].object);
        let head = file.triple(item).map(|triple| triple.object);
        cells.extend(file.tree.elements(item).zip(std::iter::successors(head, next)));
    }
    cells
}

struct Anchoring<'a> {
    file: &'a File<'a>,
    headings: &'a [ItemId],
    cells: HashMap<ItemId, TermId>,
    /// How many comments end the line of each place. One node can have had many lines.
    trailing: HashMap<Anchor<TermId>, usize>,
    marks: Vec<Mark<TermId>>,
}

impl Anchoring<'_> {
    fn among_children(&mut self, parent: ItemId) {
        let children =
            self.file.tree.children(parent).filter(|child| self.headings.binary_search(child).is_err());
        for Attachment { comment, element, position } in comments::attachments(self.file, parent, children) {
            let anchor = match position {
                Position::Before => self.before(element),
                Position::After | Position::First => self.beside(element, position),
                Position::Last => self.at_end(element),
            };
            self.add(anchor, comment);
        }
    }

    /// For a comment that ends a line of the element. If there is no room for it there, it goes above.
    fn beside(&mut self, element: ItemId, position: Position) -> Anchor<TermId> {
        let above = self.before(element);
        let beside = match above {
            _ if position == Position::First => self.described(element).map(Anchor::NodeStart),
            Anchor::Node(node) => Some(Anchor::AfterNode(node)),
            Anchor::Property(triple) => Some(Anchor::AfterProperty(triple)),
            _ => None,
        };
        let has_room = |anchor: &Anchor<TermId>| {
            let count = self.trailing.entry(*anchor).or_default();
            *count += 1;
            *count < MOST_ON_A_LINE
        };
        beside.filter(has_room).unwrap_or(above)
    }

    fn add(&mut self, anchor: Anchor<TermId>, comment: ItemId) {
        self.marks.push(Mark::Note(anchor, self.file.text_of(comment).to_owned()));
    }

    /// The node that an element describes. A nested node element that says nothing is only a reference,
    /// and its comments stay with its place, because the node's description may be far away.
    fn described(&self, item: ItemId) -> Option<TermId> {
        let (file, node) = (self.file, self.file.node(item)?);
        let own = &file.tree.items[item];
        let is_reference = own.kind == Kind::Node
            && file.own_triples(item).next().is_none()
            && !file.tree.is_top_level(item)
            && !file.is_anonymous(node);
        (!is_reference).then_some(node)
    }

    fn before(&self, item: ItemId) -> Anchor<TermId> {
        let property = |item| {
            self.file.triple(item).map_or(Anchor::DocumentEnd, |triple| Anchor::Property(triple.terms()))
        };
        if self.file.tree.items[item].kind != Kind::Node {
            return property(item);
        }
        match self.described(item).or_else(|| self.cells.get(&item).copied()) {
            Some(node) => Anchor::Node(node),
            None => property(self.file.tree.parent(item)),
        }
    }

    fn at_end(&self, item: ItemId) -> Anchor<TermId> {
        let last_cell = || self.cells.get(&self.file.tree.elements(item).last()?).copied();
        self.described(item).or_else(last_cell).map_or_else(|| self.before(item), Anchor::NodeEnd)
    }
}
