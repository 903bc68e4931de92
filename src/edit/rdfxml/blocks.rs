//! Host documents such as SBML, in which each block of RDF is about the element that it stands in. Their
//! readers look for a triple only in the block of its subject.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use quick_xml::events::Event;

use crate::compare::Alignment;
use crate::diagnostics::{ProblemKind, Warning, Warnings, quoted};
use crate::edit::edits::apply;
use crate::edit::file::File;
use crate::edit::placing::NewRoot;
use crate::edit::plan::{Plan, Spot};
use crate::graph::Graph;
use crate::source::{Edit, ItemId, Kind, margin, tag};

/// The local names of the attributes that name an element, the surer one first.
const IDENTIFIERS: [&str; 2] = ["metaid", "id"];
/// The children that come before any annotation, in SBML and in SVG.
const INTRODUCTIONS: [&str; 3] = ["notes", "title", "desc"];
/// A block stands at most so many wrappers deep in the element that it is about.
const MOST_WRAPPERS: usize = 4;

/// An element outside the RDF.
struct Element {
    start_tag: Range<usize>,
    /// It is empty for an empty tag.
    end_tag: Range<usize>,
    parent: Option<usize>,
    children: Vec<usize>,
}

/// A block, with the wrappers around it from the outermost on, and the element that it is about.
struct Annotation {
    block: ItemId,
    wrappers: Vec<usize>,
    element: usize,
}

struct Host<'a> {
    file: &'a File<'a>,
    elements: Vec<Element>,
    by_identifier: HashMap<&'a str, usize>,
    /// What stands before `#` in the IRI of an element.
    document: &'a str,
    annotations: Vec<Annotation>,
    /// For an element, its block.
    blocks: HashMap<usize, ItemId>,
}

/// The file with an empty block for each element that the new graph is the first to describe.
pub(crate) fn with_new_blocks(file: &File<'_>, new: &Graph) -> Option<Vec<u8>> {
    let host = Host::of(file)?;
    let described = |graph: &Graph| -> HashSet<usize> {
        let subjects = graph.iris().filter(|&node| !graph.about(node).is_empty());
        subjects.filter_map(|node| host.element(graph.text(node))).collect()
    };
    let (old, new) = (described(&file.graph), described(new));
    let mut models = HashMap::default();
    models.extend(host.annotations.iter().map(|annotation| (host.name(annotation.element), annotation)));
    let mut edits = Vec::new();
    for &element in new.difference(&old).filter(|element| !host.blocks.contains_key(element)) {
        let model = models.get(host.name(element)).copied().or(host.annotations.first())?;
        edits.push(host.new_block(element, model));
    }
    Edit::sort(&mut edits);
    apply(&file.text, &edits).ok().filter(|_| !edits.is_empty())
}

/// What was said of one element, and is now said of another, has to go to that one's block.
pub(crate) fn keep_subjects_in_place(file: &File<'_>, alignment: &mut Alignment<'_>) {
    let new = alignment.new.graph;
    if !alignment.renames.likely.is_empty()
        && let Some(host) = Host::of(file)
    {
        let is_in_place = |old: &str, new: &str| host.element(old).is_none() || host.element(new).is_none();
        alignment.renames.likely.retain(|&from, &mut to| is_in_place(file.graph.text(from), new.text(to)));
    }
}

/// Moves each new top-level node to the block of its element, or else to one that refers to it. Warns of the others.
pub(super) fn choose(
    file: &File<'_>,
    new: &Graph,
    plan: &Plan<'_>,
    roots: &mut [(Spot, NewRoot<'_>)],
) -> Vec<Warning> {
    if roots.is_empty() {
        return Vec::new();
    }
    let host = Host::of(file);
    let blocks: Vec<ItemId> = file.tree.blocks().collect();
    if host.is_none() && blocks.len() == 1 {
        return Vec::new();
    }
    let block_of = |item: ItemId| blocks[blocks.partition_point(|&block| block <= item) - 1];
    let kept = plan.nodes.iter().enumerate().filter_map(|(item, node)| Some(((*node)?, item)));
    let added = plan.additions.iter().map(|own| (new.triples[own.triple].object, own.spot.parent));
    let mentions: HashMap<&str, ItemId> = kept
        .chain(added)
        .filter(|&(node, _)| new.is_iri(node))
        .map(|(node, item)| (new.text(node), item))
        .collect();

    let mut warnings = Warnings::default();
    for (spot, root) in roots {
        let iri = root.iri.or(root.leader);
        let own =
            host.as_ref().zip(iri).and_then(|(host, iri)| host.blocks.get(&host.element(iri)?).copied());
        match own.or_else(|| Some(block_of(*mentions.get(iri?)?))) {
            Some(block) if block != spot.parent => *spot = Spot::at_end(block),
            Some(_) => {}
            None => drop(warnings.add((), || misplaced(iri))),
        }
    }
    warnings.as_slice().to_vec()
}

fn misplaced(iri: Option<&str>) -> Warning {
    let node = iri.map_or("a new blank node".to_owned(), quoted);
    let message = format!(
        "no rdf:RDF of this document is about {node} or refers to it, so it stands in one about something else, where the document's readers may not find it"
    );
    Warning::new(ProblemKind::Misplaced, message)
}

impl<'a> Host<'a> {
    /// `None` unless some block is about an element around it.
    fn of(file: &'a File<'a>) -> Option<Self> {
        file.graph.origin.wrapper.as_ref()?;
        let (elements, parents) = outline(file)?;
        let mut by_identifier = HashMap::default();
        for local in IDENTIFIERS {
            for (index, element) in elements.iter().enumerate() {
                if let Some(identifier) = identifier(file, element, local) {
                    by_identifier.entry(identifier).or_insert(index);
                }
            }
        }
        let (annotations, blocks) = Default::default();
        let mut host = Self { file, elements, by_identifier, document: "", annotations, blocks };
        let mut is_host = false;
        // The blocks that name their elements come first. One that is empty, or out of date, is of the nearest.
        for is_sure in [true, false] {
            for &(block, parent) in &parents {
                let subjects = file.tree.children(block).filter_map(|top| file.node(top));
                let mut subjects =
                    subjects.filter_map(|node| file.graph.text(node).split_once('#')).peekable();
                let outwards = std::iter::successors(Some(parent), |&inner| host.elements[inner].parent);
                let outwards: Vec<usize> = outwards.take(MOST_WRAPPERS + 1).collect();
                let has =
                    |&element: &usize, local| identifier(file, &host.elements[element], local).is_some();
                is_host |=
                    subjects.peek().is_none() && outwards.iter().any(|element| has(element, IDENTIFIERS[0]));
                let named = subjects.find_map(|(document, fragment)| {
                    let element = host.by_identifier.get(fragment)?;
                    Some((document, outwards.iter().position(|own| own == element)?))
                });
                let depth = match named {
                    Some((document, depth)) if is_sure => {
                        (is_host, host.document) = (true, document);
                        Some(depth)
                    }
                    None if !is_sure => {
                        outwards.iter().position(|own| IDENTIFIERS.iter().any(|local| has(own, local)))
                    }
                    _ => None,
                };
                if let Some(depth) = depth {
                    let wrappers = outwards[..depth].iter().rev().copied().collect();
                    host.blocks.entry(outwards[depth]).or_insert(block);
                    host.annotations.push(Annotation { block, wrappers, element: outwards[depth] });
                }
            }
        }
        is_host.then_some(host)
    }

    /// The element that an IRI names.
    fn element(&self, iri: &str) -> Option<usize> {
        self.by_identifier.get(iri.strip_prefix(self.document)?.strip_prefix('#')?).copied()
    }

    fn name(&self, element: usize) -> &'a str {
        &self.file.text[tag::name(&self.file.text, self.elements[element].start_tag.clone())]
    }

    /// An empty block in this element, with the wrappers and the declarations that the model has.
    fn new_block(&self, mut parent: usize, model: &Annotation) -> Edit {
        let File { text, tree, .. } = self.file;
        let mut wrappers = &model.wrappers[..];
        while let [wrapper, inner @ ..] = wrappers
            && let Some(&child) =
                self.elements[parent].children.iter().find(|&&own| self.name(own) == self.name(*wrapper))
        {
            (parent, wrappers) = (child, inner);
        }
        let start_tags = wrappers.iter().map(|&wrapper| self.elements[wrapper].start_tag.clone());
        let start_tags: Vec<Range<usize>> = start_tags.chain([tree.items[model.block].start_tag()]).collect();

        let Element { start_tag, end_tag, children, .. } = &self.elements[parent];
        let unit = self.unit(parent);
        let line = |depth: usize| match text.indentation(start_tag.start) {
            Some(margin) => ["\n", margin, &unit.repeat(depth)].concat(),
            None => String::new(),
        };
        let mut new = String::new();
        for (span, depth) in start_tags.iter().zip(1..) {
            let declarations = tag::attributes(text, span.clone()).filter(tag::Attribute::is_declaration);
            let declarations: String = declarations.map(|own| &text[own.gap.start..own.end()]).collect();
            new += &format!("{}<{}{declarations}>", line(depth), &text[tag::name(text, span.clone())]);
        }
        for (index, span) in start_tags.iter().enumerate().rev() {
            new += &format!("{}</{}>", line(index + 1), &text[tag::name(text, span.clone())]);
        }
        if end_tag.is_empty() {
            let end = tag::closing_gap(text, start_tag.clone()).start..start_tag.end;
            return Edit::replace(end, format!(">{new}{}</{}>", line(0), self.name(parent)));
        }
        let is_introduction = |&&child: &&usize| {
            self.name(child).rsplit(':').next().is_some_and(|local| INTRODUCTIONS.contains(&local))
        };
        let introduction = children.iter().take_while(is_introduction).last();
        Edit::insert(introduction.map_or(start_tag.end, |&last| self.elements[last].end_tag.end), new)
    }

    /// One level of indentation, as this element has it.
    fn unit(&self, element: usize) -> &'a str {
        let margin = |element: usize| margin(&self.file.text, self.elements[element].start_tag.start);
        let inset =
            self.elements[element].parent.and_then(|parent| margin(element).strip_prefix(margin(parent)));
        inset.filter(|inset| !inset.is_empty()).unwrap_or("  ")
    }
}

fn identifier<'a>(file: &'a File<'_>, element: &Element, local: &str) -> Option<&'a str> {
    tag::attributes(&file.text, element.start_tag.clone())
        .find(|own| own.parts().1 == local)
        .map(|own| own.value)
}

/// The elements outside the RDF, and each `rdf:RDF` with its parent among those.
type Outline = (Vec<Element>, Vec<(ItemId, usize)>);

fn outline(file: &File<'_>) -> Option<Outline> {
    let tree = &file.tree;
    let mut blocks = tree.blocks().filter(|&block| tree.items[block].kind == Kind::Rdf).peekable();
    let mut reader = quick_xml::Reader::from_str(&file.text);
    let (mut elements, mut parents, mut open) = (Vec::<Element>::new(), Vec::new(), Vec::<usize>::new());
    let mut block_end = 0;
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let span = start..reader.buffer_position() as usize;
        match event {
            Event::Eof => return Some((elements, parents)),
            _ if start < block_end => {}
            Event::Start(_) | Event::Empty(_) => {
                let parent = open.last().copied();
                if let Some(block) = blocks.next_if(|&block| tree.items[block].span().start == start) {
                    parents.extend(parent.map(|parent| (block, parent)));
                    block_end = tree.items[block].span().end;
                    continue;
                }
                let index = elements.len();
                parent.into_iter().for_each(|parent| elements[parent].children.push(index));
                open.extend(matches!(event, Event::Start(_)).then_some(index));
                elements.push(Element {
                    end_tag: span.end..span.end,
                    start_tag: span,
                    parent,
                    children: Vec::new(),
                });
            }
            Event::End(_) => elements[open.pop()?].end_tag = span,
            _ => {}
        }
    }
}
