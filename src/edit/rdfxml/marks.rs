//! What the author wrote beside the graph, as marks for the rules: comments, sections and spellings.

use std::collections::BTreeSet;
use std::ops::Range;

use foldhash::HashMap;

use crate::analysis::ListKind;
use crate::edit::comments::{self, Attachment, MOST_ON_A_LINE, Position, ends_line, is_set_off};
use crate::edit::file::File;
use crate::graph::{Graph, TagId, TermId};
use crate::model::term::{Anchor, Mark, Written};
use crate::source::{ItemId, Kind, Part, tag};
use crate::xml::chars;

pub(super) fn with_marks(mut file: File<'_>) -> File<'_> {
    let marks = [comment_marks(&file), spelling_marks(&file), ontology_marks(&file)];
    file.graph.marks.extend(marks.into_iter().flatten());
    file
}

/// Ties each comment to the node or triple that it is about, so that it moves with that.
fn comment_marks(file: &File<'_>) -> Vec<Mark<TermId>> {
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
    let graph = &file.graph;
    let mut cells = HashMap::default();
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
        let file = self.file;
        let node = self.file.node(item)?;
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

/// The comments that are about no one node: a notice at the top, and a banner over each section.
/// They stay where they are, and the nodes are ordered within their sections.
#[derive(Default)]
struct Sections {
    /// The comments that are headings, in order.
    pub headings: Vec<ItemId>,
    pub marks: Vec<Mark<TermId>>,
}

impl Sections {
    pub fn of(file: &File<'_>) -> Self {
        let tree = &file.tree;
        let mut sections = Self::default();
        let mut section = 0;
        // The top-level elements with their sections, and the comments since the last of them.
        let mut tops = Vec::new();
        let mut waiting = Vec::new();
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

/// Whether the author has put nodes under a heading that is not kept in its place. In another order, those nodes
/// would stand under other headings.
pub(super) fn has_free_headings(file: &File<'_>) -> bool {
    let kept = Sections::of(file).headings;
    file.tree
        .children(0)
        .any(|child| kept.binary_search(&child).is_err() && comments::is_heading(file, child))
}

/// Whether a comment may get another role when the nodes move.
///
/// One that looks like a banner becomes one if it moves to the top level with its node. A notice of one word
/// becomes a title if the node of that name comes to stand under it.
pub(super) fn may_recast_comment(graph: &Graph) -> bool {
    let words =
        |text: &str| text.split_whitespace().filter(|word| word.contains(char::is_alphanumeric)).count();
    graph.marks.iter().any(|mark| match mark {
        Mark::Note(Anchor::Node(_) | Anchor::DocumentEnd, text) => comments::is_banner(text),
        Mark::Heading { section: 0, text, .. } => words(text) <= 1,
        _ => false,
    })
}

fn is_title(file: &File<'_>, comment: ItemId) -> bool {
    file.tree.next_sibling(comment).is_some_and(|next| comments::title(file, next).is_some())
}

/// How the author spelt the literals, where the graph does not tell.
fn spelling_marks(file: &File<'_>) -> Vec<Mark<TermId>> {
    let mut marks = Vec::new();
    for (item, own) in file.tree.items.iter().enumerate() {
        for extra in file.tree.extras(item) {
            if let Part::Attribute(at) = extra.part {
                marks.extend(entities(
                    file,
                    file.stated(extra.triple).object,
                    attribute_value(file, item, at),
                ));
            }
        }
        match own.kind {
            Kind::Literal => literal(file, item, &mut marks),
            Kind::Markup => marks.extend(markup(file, item)),
            _ => {}
        }
    }
    for mark in &file.graph.marks {
        if let Mark::Unasserted { literal, item, attribute } = *mark {
            let own = &file.tree.items[item];
            let written = match attribute {
                Some(at) => attribute_value(file, item, at),
                None if own.kind == Kind::Markup => continue,
                None => &file.text[own.content()],
            };
            marks.extend(entities(file, literal, written));
        }
    }
    marks
}

/// The value of the item's attribute that begins at this offset. One that the DTD supplies has no text.
fn attribute_value<'a>(file: &'a File<'_>, item: ItemId, at: usize) -> &'a str {
    let start_tag = file.tree.items[item].start_tag();
    if at <= start_tag.start || at >= start_tag.end {
        return "";
    }
    tag::attributes_from(&file.text, at..start_tag.end).next().map_or("", |attribute| attribute.value)
}

fn literal(file: &File<'_>, item: ItemId, marks: &mut Vec<Mark<TermId>>) {
    let Some(triple) = file.triple(item) else { return };
    let written = &file.text[file.tree.items[item].content()];
    marks.extend(entities(file, triple.object, written));
    if written.contains("<![CDATA[") {
        let content = without_comments(file, item);
        if content.contains("<![CDATA[") {
            marks.push(Mark::Written(triple.terms(), Box::new(Written { content, ..Written::default() })));
        }
    }
    if file.graph.tag(triple.object) == Some(TagId::PLAIN) && file.attribute(item, "datatype").is_some() {
        marks.push(Mark::TypedString(triple.terms()));
    }
}

/// The comments among a text become notes.
fn without_comments(file: &File<'_>, item: ItemId) -> String {
    let tree = &file.tree;
    let mut content = String::new();
    let Range { start: mut done, end } = tree.items[item].content();
    for comment in tree.children(item).map(|child| tree.items[child].span()) {
        content += &file.text[done..comment.start];
        done = comment.end;
        // With what follows the comment, a bracket could make `]]>`, which XML forbids in text.
        if content.ends_with(']') {
            content.pop();
            content += "&#93;";
        }
    }
    content + &file.text[done..end]
}

fn markup(file: &File<'_>, item: ItemId) -> Option<Mark<TermId>> {
    let text = &file.text;
    let own = &file.tree.items[item];
    let triple = file.triple(item)?;
    let content = &text[own.content()];
    // An entity can hide names, which the literal itself shows.
    let literal = file.graph.text(triple.object);
    let mut prefixes = BTreeSet::new();
    prefixes.extend([content, literal].into_iter().flat_map(possible_prefixes));
    let binding = |prefix: &str| {
        let namespace = file.tree.namespace(item, prefix).or(prefix.is_empty().then_some(""))?;
        Some((prefix.to_owned(), namespace.to_owned()))
    };
    let language = tag::attributes(text, own.start_tag()).find(|attribute| attribute.name == "xml:lang");
    let written = Written {
        content: content.to_owned(),
        is_markup: true,
        bindings: prefixes.into_iter().filter(|&prefix| prefix != "xml").filter_map(binding).collect(),
        language: language.map(|attribute| attribute.value.replace('"', "&quot;")),
    };
    Some(Mark::Written(triple.terms(), Box::new(written)))
}

/// The prefixes of all names in the markup, and perhaps a few words that only look like one.
fn possible_prefixes(markup: &str) -> impl Iterator<Item = &str> {
    let names = markup.split('<').skip(1).filter(|tag| tag.starts_with(chars::is_name_start));
    let is_bare = |tag: &str| !tag.trim_start_matches(chars::is_name_char).starts_with(':');
    let before_colons = markup.match_indices(':').map(|(colon, _)| &markup[..colon]);
    let prefixes = before_colons.map(|before| &before[before.trim_end_matches(chars::is_name_char).len()..]);
    prefixes.filter(|prefix| !prefix.is_empty()).chain(names.filter(move |tag| is_bare(tag)).map(|_| ""))
}

fn entities(file: &File<'_>, literal: TermId, written: &str) -> Option<Mark<TermId>> {
    let names = tag::references(written).filter(|&name| file.tree.entities.contains_key(name));
    let names: Vec<String> = names.map(str::to_owned).collect();
    (!names.is_empty() && file.graph.is_literal(literal)).then_some(Mark::Entities(literal, names))
}

const ONTOLOGY: &str = "http://www.w3.org/2002/07/owl#Ontology";

/// The OWL API names a file for its first ontology, so that one stays first. And a node that is more
/// than an ontology, such as a concept scheme, keeps the element by which its own tools find it.
fn ontology_marks(file: &File<'_>) -> Vec<Mark<TermId>> {
    let graph = &file.graph;
    let Some(class) = graph.iris().find(|&iri| graph.text(iri) == ONTOLOGY) else { return Vec::new() };
    let is_ontology = |&node: &TermId| graph.find([node, graph.vocabulary.type_, class].into()).is_some();
    let mut marks = Vec::new();
    let mut ontologies = Vec::new();
    for item in (0..file.tree.items.len()).filter(|&item| file.tree.items[item].kind == Kind::Node) {
        let Some(node) = file.node(item).filter(is_ontology) else { continue };
        marks.extend(file.triple(item).map(|triple| Mark::Name(triple.terms())));
        if file.own_triples(item).any(|triple| triple.object == class) {
            ontologies.push(node);
        }
    }
    if let [first, later @ ..] = &ontologies[..]
        && later.iter().any(|other| other != first)
    {
        marks.push(Mark::First(*first));
    }
    marks
}
