//! Gives each new element the look of its nearest [precedents](crate::edit::precedents).
//!
//! A profile speaks for a whole file, so the rules have chosen by the general habit. Here only equals are
//! exchanged: one prefix for another, CDATA for references, `rdf:parseType="Resource"` for an `rdf:Description`,
//! a typed reference for a plain one, and the white space.

use std::ops::Range;

use foldhash::HashMap;

use super::fragments::{class_of, elements};
use super::learn::spelling::SpellingHabits;
use crate::analysis::can_name_element;
use crate::edit::file::File;
use crate::edit::precedents::{Place, Precedents};
use crate::graph::{Graph, TermId};
use crate::model::term::{Tag, Term};
use crate::model::vocab::rdf;
use crate::rules::{Key, ParseType, Step};
use crate::source::{ItemId, Kind, tag};

/// The steps of one new element, each with its look.
#[derive(Default)]
pub(super) struct Styled<'a> {
    pub steps: Vec<Step>,
    pub looks: Vec<Look<'a>>,
}

/// Only a step that opens or closes an element has one.
#[derive(Clone, Default)]
pub(super) struct Look<'a> {
    /// The white space before its tag.
    pub gap: String,
    /// The IRI of its name, in place of the step's.
    pub iri: Option<&'a str>,
    /// How precedents spell that name.
    pub name: Option<&'a str>,
    pub is_cdata: bool,
    pub is_typed_string: Option<bool>,
}

/// The white space before a tag, and the margin of its parent under which the file has that.
type Gap<'a> = Option<(&'a str, &'a str)>;

/// What the precedents of a place do.
#[derive(Clone, Copy)]
struct ValueHabit<'a> {
    name: Option<&'a str>,
    /// Before the first value of the property and before a later one, before a nested node, and before the end tag.
    first_gap: Gap<'a>,
    later_gap: Gap<'a>,
    inner_gap: Gap<'a>,
    end_gap: Gap<'a>,
    /// For text without the characters of markup, and for text with them.
    is_cdata: [Option<bool>; 2],
    is_typed_string: Option<bool>,
    has_parse_type: Option<bool>,
    /// The commonest type that references repeat, if they do.
    reference_class: Option<&'a str>,
}

pub(super) struct Stylist<'a> {
    precedents: &'a Precedents<'a>,
    habits: &'a SpellingHabits<'a>,
    /// The graph of the fragments.
    graph: &'a Graph,
    new: &'a Graph,
    /// The named nodes that new text refers to, in the new graph.
    referred: HashMap<&'a str, TermId>,
    values: HashMap<Place<'a>, ValueHabit<'a>>,
    /// By type: the name of a node element, and the gap before its end tag.
    nodes: HashMap<Option<&'a str>, (Option<&'a str>, Gap<'a>)>,
    styled: Styled<'a>,
}

impl<'a> Stylist<'a> {
    /// `objects` are those of the new triples.
    pub fn new(
        precedents: &'a Precedents<'a>,
        habits: &'a SpellingHabits<'a>,
        graph: &'a Graph,
        new: &'a Graph,
        objects: impl Iterator<Item = TermId>,
    ) -> Self {
        let referred = objects.filter(|&object| new.is_iri(object)).map(|iri| (new.text(iri), iri)).collect();
        let (values, nodes, styled) = Default::default();
        Self { precedents, habits, graph, new, referred, values, nodes, styled }
    }

    /// A property element or a member for an old element. `gap` is what will stand before it.
    pub fn addition(&mut self, steps: &[Step], host: ItemId, gap: &str) -> Styled<'a> {
        if self.precedents.file.tree.items[host].kind.is_collection() {
            let habit = self.habit(self.precedents.place_in(host, rdf::FIRST));
            self.node(steps, gap.to_owned(), habit.reference_class);
        } else {
            let habit = self.habit(self.precedents.place_in(host, self.name_of(steps)));
            self.property(steps, gap.to_owned(), habit);
        }
        std::mem::take(&mut self.styled)
    }

    pub fn root(&mut self, steps: &[Step], gap: &str) -> Styled<'a> {
        self.node(steps, gap.to_owned(), None);
        std::mem::take(&mut self.styled)
    }

    fn node(&mut self, steps: &[Step], gap: String, reference_class: Option<&'a str>) {
        let (attributes, content) = parts(steps);
        let class = class_of(self.graph, steps);
        let (name, end_gap) = self.node_habit(class);
        let iri = match (attributes, content) {
            (&[Step::Iri(Key::About, _, node)], []) if class.is_none() => {
                self.repeated_type(node, reference_class)
            }
            _ => None,
        };
        self.push(steps[0], Look { gap: gap.clone(), iri, name, ..Look::default() });
        self.push_plain(attributes);
        self.properties(content, class, &gap);
        let gap = self.gap(&gap, end_gap, 0);
        self.push(steps[steps.len() - 1], Look { gap, iri, name, ..Look::default() });
    }

    /// `outer` is the gap before their parent.
    fn properties(&mut self, steps: &[Step], class: Option<&'a str>, outer: &str) {
        let mut previous = None;
        for element in elements(steps) {
            let steps = &steps[element];
            let property = self.name_of(steps);
            let place = Place::new(class, if property == rdf::LI { rdf::MEMBER_PREFIX } else { property });
            let habit = self.habit(place);
            let is_later = previous.replace(place) == Some(place);
            let gap = self.gap(outer, if is_later { habit.later_gap } else { habit.first_gap }, 1);
            self.property(steps, gap, habit);
        }
    }

    fn property(&mut self, steps: &[Step], gap: String, habit: ValueHabit<'a>) {
        let description = self.graph.vocabulary.description;
        let (attributes, content) = parts(steps);
        let is_cdata = match content {
            &[Step::Text(literal)] => self.is_cdata(self.graph.text(literal), habit),
            _ => false,
        };
        let look =
            Look { name: habit.name, is_cdata, is_typed_string: habit.is_typed_string, ..Look::default() };
        self.push(steps[0], Look { gap: gap.clone(), ..look.clone() });
        let inner = self.gap(&gap, habit.inner_gap, 1);
        let as_node =
            |inside: &[Step]| [&[Step::Open(description)], inside, &[Step::Close(description)]].concat();
        match (attributes, content) {
            (&[Step::Iri(Key::Resource, spelling, node)], [])
                if self.repeated_type(node, habit.reference_class).is_some() =>
            {
                self.node(&as_node(&[Step::Iri(Key::About, spelling, node)]), inner, habit.reference_class);
            }
            ([Step::ParseType(ParseType::Resource)], _) if habit.has_parse_type == Some(false) => {
                self.node(&as_node(content), inner, None);
            }
            ([Step::ParseType(ParseType::Resource)], _) => {
                self.push_plain(attributes);
                self.properties(content, None, &gap);
            }
            ([], &[Step::Open(name), Step::Open(_), ..])
                if name == description && habit.has_parse_type == Some(true) =>
            {
                self.push_plain(&[Step::ParseType(ParseType::Resource)]);
                self.properties(parts(content).1, None, &gap);
            }
            ([Step::ParseType(ParseType::Collection | ParseType::DamlCollection)], _) => {
                self.push_plain(attributes);
                let class = self.habit(Place::new(None, rdf::FIRST)).reference_class;
                elements(content).for_each(|member| self.node(&content[member], inner.clone(), class));
            }
            ([Step::ParseType(ParseType::Triple)], _) => {
                self.push_plain(attributes);
                self.quoted(content, &gap);
            }
            (_, [Step::Open(_), ..]) => {
                self.push_plain(attributes);
                self.node(content, inner, habit.reference_class);
            }
            _ => self.push_plain(&steps[1..steps.len() - 1]),
        }
        let gap = self.gap(&gap, habit.end_gap, 0);
        self.push(steps[steps.len() - 1], Look { gap, ..look });
    }

    /// A triple term has one form, so its elements get only their indentation.
    fn quoted(&mut self, steps: &[Step], outer: &str) {
        let mut depth = 0;
        for &step in steps {
            depth += usize::from(matches!(step, Step::Open(_)));
            self.push(step, Look { gap: self.gap(outer, None, depth), ..Look::default() });
            depth -= usize::from(matches!(step, Step::Close(_)));
        }
    }

    fn push(&mut self, step: Step, look: Look<'a>) {
        self.styled.steps.push(step);
        self.styled.looks.push(look);
    }

    fn push_plain(&mut self, steps: &[Step]) {
        steps.iter().for_each(|&step| self.push(step, Look::default()));
    }

    fn name_of(&self, steps: &[Step]) -> &'a str {
        if let Step::Open(name) = steps[0] { self.graph.text(name) } else { "" }
    }

    /// The gap before a tag that is some `levels` inside the element after the gap `outer`.
    fn gap(&self, outer: &str, habit: Gap<'a>, levels: usize) -> String {
        let Some((_, margin)) = outer.rsplit_once('\n') else { return String::new() };
        match habit {
            Some((usual_margin, gap)) if usual_margin == margin => gap.to_owned(),
            _ => ["\n", margin, &self.habits.unit().repeat(levels)].concat(),
        }
    }

    fn is_cdata(&self, text: &str, habit: ValueHabit<'a>) -> bool {
        let [if_plain, if_markup] = habit.is_cdata;
        if text.contains(['<', '&']) {
            if_markup.or(if_plain.filter(|&always| always)).unwrap_or(self.habits.has_cdata())
        } else {
            !text.is_empty() && if_plain.or(if_markup).unwrap_or(false)
        }
    }

    /// The type that a reference to this node repeats: the `usual` one if the node has it, and else its first.
    fn repeated_type(&self, node: TermId, usual: Option<&'a str>) -> Option<&'a str> {
        /// To look at more would make a node with very many types and references quadratic.
        const MOST_TYPES: usize = 32;
        let (new, usual) = (self.new, usual?);
        let types = new
            .types(*self.referred.get(self.graph.text(node))?)
            .take(MOST_TYPES)
            .map(|class| new.text(class));
        types.filter(|class| can_name_element(class)).min_by_key(|&class| class != usual)
    }

    fn node_habit(&mut self, class: Option<&'a str>) -> (Option<&'a str>, Gap<'a>) {
        let (precedents, file) = (self.precedents, self.precedents.file);
        *self.nodes.entry(class).or_insert_with(|| {
            let name = precedents.of_nodes(class, |item| Some(name(file, item))).choice();
            (name, precedents.of_nodes(class, |item| end_gap(file, item)).habit())
        })
    }

    fn habit(&mut self, place: Place<'a>) -> ValueHabit<'a> {
        *self.values.entry(place).or_insert_with(|| ValueHabit::at(place, self.precedents))
    }
}

impl<'a> ValueHabit<'a> {
    fn at(place: Place<'a>, precedents: &Precedents<'a>) -> Self {
        let file = precedents.file;
        let (tree, graph) = (&file.tree, &file.graph);
        let literal = |item: ItemId| match graph.terms.get(file.triple(item)?.object) {
            Term::Literal(text, tag) if tree.items[item].kind == Kind::Literal => Some((text, tag)),
            _ => None,
        };
        let is_cdata = |has_markup: bool| {
            let ask = |item: ItemId| {
                literal(item)
                    .filter(|(text, _)| !text.is_empty() && text.contains(['<', '&']) == has_markup)?;
                Some(file.text[tree.items[item].content()].contains("<![CDATA["))
            };
            precedents.of_values(place, ask).choice()
        };
        let is_typed_string = |item: ItemId| {
            literal(item)
                .filter(|&(_, tag)| tag == Tag::Plain)
                .map(|_| file.attribute(item, "datatype").is_some())
        };
        let gap = |is_later: bool| {
            let ask =
                |item: ItemId| gap_before(file, item).filter(|_| repeats_property(file, item) == is_later);
            precedents.of_values(place, ask).habit()
        };
        Self {
            name: precedents.of_values(place, |item| Some(name(file, item))).choice(),
            first_gap: gap(false),
            later_gap: gap(true),
            inner_gap: precedents.of_values(place, |item| inner_gap(file, item)).choice(),
            end_gap: precedents.of_values(place, |item| end_gap(file, item)).choice(),
            is_cdata: [false, true].map(is_cdata),
            is_typed_string: precedents.of_values(place, is_typed_string).choice(),
            has_parse_type: precedents.of_values(place, |item| has_parse_type(file, item)).choice(),
            reference_class: precedents
                .of_values(place, |item| Some(reference_class(file, item)?.is_some()))
                .choice()
                .filter(|&is_typed| is_typed)
                .and_then(|_| precedents.of_values(place, |item| reference_class(file, item)?).choice()),
        }
    }
}

/// The attributes of an element, and its content.
fn parts(steps: &[Step]) -> (&[Step], &[Step]) {
    let inside = &steps[1..steps.len() - 1];
    let is_content = |step: &Step| matches!(step, Step::Open(_) | Step::Text(_) | Step::Markup(_));
    inside.split_at(inside.iter().position(is_content).unwrap_or(inside.len()))
}

fn name<'a>(file: &'a File<'_>, item: ItemId) -> &'a str {
    &file.text[tag::name(&file.text, file.tree.items[item].start_tag())]
}

/// The gap that ends where `tag` begins, inside an element that begins its line.
fn gap_in<'a>(file: &'a File<'_>, parent: ItemId, tag: Range<usize>) -> Gap<'a> {
    Some((file.text.indentation(file.tree.items[parent].span().start)?, file.text.gap_before(tag.start)))
}

fn gap_before<'a>(file: &'a File<'_>, item: ItemId) -> Gap<'a> {
    let tree = &file.tree;
    gap_in(file, tree.parent(item), tree.items[item].start_tag())
        .filter(|_| tree.comment_before(item).is_none())
}

fn inner_gap<'a>(file: &'a File<'_>, item: ItemId) -> Gap<'a> {
    let kind = file.tree.items[item].kind;
    gap_before(
        file,
        file.tree.elements(item).next().filter(|_| kind == Kind::Resource || kind.is_collection())?,
    )
}

fn end_gap<'a>(file: &'a File<'_>, item: ItemId) -> Gap<'a> {
    let own = &file.tree.items[item];
    file.tree.elements(item).next().filter(|_| own.kind.holds_elements())?;
    gap_in(file, item, own.end_tag())
}

/// Whether the element before a property element is of the same property.
fn repeats_property(file: &File<'_>, item: ItemId) -> bool {
    let tree = &file.tree;
    let mut earlier = std::iter::successors(item.checked_sub(1), |&inner| Some(tree.parent(inner)));
    let previous = earlier.find(|&own| own == tree.parent(item) || tree.parent(own) == tree.parent(item));
    previous.is_some_and(|previous| previous != tree.parent(item) && name(file, previous) == name(file, item))
}

/// Which of the two forms an untyped blank value has.
fn has_parse_type(file: &File<'_>, item: ItemId) -> Option<bool> {
    let element = file.value_element(item);
    let node = &file.tree.items[element];
    let is_plain = node.triple.is_none() && !node.has_extras && file.is_anonymous(file.node(element)?);
    match file.tree.items[item].kind {
        Kind::ParseTypeResource => Some(true),
        Kind::Resource if is_plain => Some(false),
        _ => None,
    }
}

/// For a reference to a named node that has a type: the type that it repeats, if any.
fn reference_class<'a>(file: &'a File<'_>, item: ItemId) -> Option<Option<&'a str>> {
    let graph = &file.graph;
    let element = file.value_element(item);
    let node = file.node(element).filter(|&node| graph.is_iri(node) && !file.describes(element))?;
    graph.types(node).next()?;
    let naming = file.triple(element).filter(|_| file.tree.items[element].kind == Kind::Node);
    Some(naming.map(|triple| graph.text(triple.object)))
}
