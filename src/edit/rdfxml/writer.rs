//! One place of the file, as the printer sees it: what the steps of a fragment come to there.

use foldhash::HashMap;

use super::speller::{Speller, escaped_value};
use super::styling::{Look, Styled};
use crate::edit::file::File;
use crate::edit::fragments::{self, NodeLabels};
use crate::graph::{Graph, TermId};
use crate::model::term::{Mark, Tag, Term};
use crate::model::vocab::{self, rdf};
use crate::print::{Breaking, Destination, StartTag, print_elements};
use crate::profile::Profile;
use crate::rules::{Key, ParseType, Step};
use crate::source::ItemId;
use crate::xml::canonical;

pub(super) struct FragmentWriter<'a> {
    pub file: &'a File<'a>,
    /// The graph of the fragments.
    pub graph: &'a Graph,
    pub speller: Speller<'a>,
    pub labels: NodeLabels<'a>,
    pub parse_types: ParseTypes<'a>,
}

/// A fragment while it is printed in the element `parent`.
struct Insertion<'a, 'w> {
    writer: &'a mut FragmentWriter<'w>,
    steps: &'a [Step],
    looks: &'a [Look<'a>],
    parent: ItemId,
    /// The depth of the open element that has announced triple terms with `rdf:version`.
    version_depth: Option<usize>,
    /// The content of the latest literal. Its attributes decide whether that is markup.
    content: String,
}

impl Destination for Insertion<'_, '_> {
    fn begin_line(&self, at: usize, _: usize, levels: usize, out: &mut String) {
        let gap = &self.looks[at].gap;
        if levels > 0 {
            out.push_str(gap.rsplit('\n').next().unwrap_or(""));
            out.extend(std::iter::repeat_n(self.writer.speller.habits.unit(), levels));
        } else if at > 0 {
            // The first line is begun by the text before the fragment.
            out.push_str(gap);
        }
    }

    fn end_line(&self, _: Step, _: usize, _: usize, _: &mut String) {}

    fn name(&mut self, name: TermId, at: usize, out: &mut String) {
        let (look, speller) = (&self.looks[at], &mut self.writer.speller);
        let iri = look.iri.unwrap_or(self.writer.graph.text(name));
        match look.name.filter(|name| speller.means(self.parent, name, iri)) {
            Some(name) => out.push_str(name),
            None => out.push_str(&speller.element_name(self.parent, iri)),
        }
    }

    fn attributes(&mut self, opening: usize, depth: usize, tag: &mut StartTag, out: &mut String) -> usize {
        let [Step::Open(name), rest @ ..] = &self.steps[opening..] else { return opening + 1 };
        let is_content =
            |step: &Step| matches!(step, Step::Open(_) | Step::Close(_) | Step::Text(_) | Step::Markup(_));
        let (own, content) = rest.split_at(rest.iter().position(is_content).unwrap_or(rest.len()));
        let place = self.parent;
        let iri = self.writer.graph.text(*name);
        self.version_depth.take_if(|outer| *outer >= depth);
        let has_triple_terms =
            self.version_depth.is_some() || self.writer.file.tree.environment(place).has_triple_terms;

        let mut attributes;
        if let Some(&step @ (Step::Text(literal) | Step::Markup(literal))) = content.first() {
            let is_markup = matches!(step, Step::Markup(_));
            (attributes, self.content) =
                self.writer.literal(place, iri, literal, &self.looks[opening], is_markup, has_triple_terms);
        } else {
            let has_children = matches!(content.first(), Some(Step::Open(_)));
            let describes = iri != rdf::DESCRIPTION || own.len() > 1 || has_children;
            attributes = self.writer.attributes(place, own, describes.then_some(iri));
            if !has_triple_terms && own.iter().any(|step| matches!(step, Step::ParseType(ParseType::Triple)))
            {
                attributes.push(self.writer.rdf_attribute(place, "version", "1.2"));
                self.version_depth = Some(depth);
            }
        }
        for attribute in attributes {
            tag.spelt_attribute(&attribute, out);
        }
        opening + 1 + own.len()
    }

    fn text(&mut self, _: Step, out: &mut String) {
        out.push_str(&self.content);
    }

    fn empty_tag_end(&self) -> &'static str {
        self.writer.speller.habits.empty_tag_end()
    }

    /// An author's habit knows no width. A file that has one is laid out once all edits are made.
    fn breaking(&self, attributes: &[Step]) -> Breaking {
        let has_properties = attributes.iter().any(|step| matches!(step, Step::Property(_)));
        let has_lines = self.looks[0].gap.contains('\n');
        if has_properties && has_lines && self.writer.speller.habits.has_attribute_a_line() {
            Breaking::Always
        } else {
            Breaking::Never
        }
    }
}

impl FragmentWriter<'_> {
    /// One element. It gets the name `rdf:li` in place of its own if `is_list_item`.
    pub fn element(
        &mut self,
        Styled { steps, mut looks }: Styled<'_>,
        parent: ItemId,
        is_list_item: bool,
    ) -> String {
        if is_list_item {
            [0, steps.len() - 1].into_iter().for_each(|tag| looks[tag].iri = Some(rdf::LI));
        }
        let mut out = String::new();
        let (steps, looks) = (&steps[..], &looks[..]);
        let mut insertion =
            Insertion { writer: self, steps, looks, parent, version_depth: None, content: String::new() };
        print_elements(&mut insertion, steps, 0..steps.len(), 0, &mut out);
        out
    }

    /// The attributes of an element without text. It has a `class` if it describes a node.
    fn attributes(&mut self, place: ItemId, steps: &[Step], class: Option<&str>) -> Vec<String> {
        let graph = self.graph;
        let mut attributes = Vec::new();
        for &step in steps {
            match step {
                Step::Iri(key, _, node) => {
                    attributes.push(self.node_attribute(place, key, graph.text(node), class))
                }
                Step::Label(_, node) => {
                    let label = self.labels.of_fragment(node);
                    attributes.push(self.rdf_attribute(place, "nodeID", &label));
                }
                Step::ParseType(parse_type) => {
                    attributes.push(self.rdf_attribute(place, "parseType", parse_type.name()));
                }
                Step::Property(triple) => {
                    let triple = graph.triples[triple as usize];
                    attributes.push(self.property_attribute(
                        place,
                        graph.text(triple.predicate),
                        graph.terms.get(triple.object),
                    ));
                }
                // The learnt profile uses no other attributes.
                _ => {}
            }
        }
        attributes
    }

    fn node_attribute(&mut self, place: ItemId, key: Key, iri: &str, class: Option<&str>) -> String {
        if let Some(node) = fragments::blank_node(iri) {
            let label = escaped_value(self.labels.of_present(node), '\'');
            return self.rdf_attribute(place, "nodeID", &label);
        }
        let wants_id = key == Key::About && class.is_some_and(|class| self.speller.habits.has_id(class));
        match wants_id.then(|| self.speller.take_id(place, iri)).flatten() {
            Some(id) => self.rdf_attribute(place, "ID", id),
            None => self.iri_attribute(place, if key == Key::About { "about" } else { "resource" }, iri),
        }
    }

    pub fn iri_attribute(&mut self, place: ItemId, local: &str, iri: &str) -> String {
        let value = self.speller.reference(place, local, iri, self.speller.habits.quote());
        self.rdf_attribute(place, local, &value)
    }

    pub fn rdf_attribute(&mut self, place: ItemId, local: &str, value: &str) -> String {
        let name = self.speller.rdf(place, local);
        self.speller.attribute(&name, value)
    }

    pub fn property_attribute(&mut self, place: ItemId, predicate: &str, object: Term<&str>) -> String {
        let name = self.speller.attribute_name(place, predicate);
        let value = self.attribute_value(place, object, self.speller.habits.quote());
        self.speller.attribute(&name, &value)
    }

    /// The value of a property attribute: a string, or the IRI of a type.
    pub fn attribute_value(&mut self, place: ItemId, object: Term<&str>, quote: char) -> String {
        match object {
            Term::Iri(iri) => self.speller.reference(place, "resource", iri, quote),
            Term::Literal(text, _) => escaped_value(text, quote),
            _ => String::new(),
        }
    }

    /// The attributes and content of a literal's element. They follow from what holds in its place,
    /// which the rules could not know.
    fn literal(
        &mut self,
        place: ItemId,
        predicate: &str,
        literal: TermId,
        look: &Look<'_>,
        is_markup: bool,
        has_triple_terms: bool,
    ) -> (Vec<String>, String) {
        let Term::Literal(text, tag) = self.graph.terms.get(literal) else { return Default::default() };
        let environment = self.file.tree.environment(place);
        let own_parse_type =
            self.parse_types.of(predicate).filter(|_| tag == Tag::Datatype(rdf::XML_LITERAL));
        if let Some(name) = own_parse_type.or(is_markup.then_some("Literal"))
            && canonical::is_fixed_point(text, self.file.tree.namespace(place, "").unwrap_or(""))
        {
            let name = escaped_value(name, self.speller.habits.quote());
            return (vec![self.rdf_attribute(place, "parseType", &name)], text.to_owned());
        }
        let is_typed_string =
            look.is_typed_string.unwrap_or_else(|| self.speller.habits.has_typed_string(predicate));
        let mut attributes = Vec::new();
        match tag {
            Tag::Datatype(datatype) => attributes.push(self.iri_attribute(place, "datatype", datatype)),
            // Some readers fail on `xml:lang=""`, and a datatype sets the language aside too.
            Tag::Plain if is_typed_string || !environment.language.is_empty() => {
                attributes.push(self.iri_attribute(place, "datatype", vocab::XSD_STRING));
            }
            Tag::Plain => {}
            Tag::Language(language, direction) => {
                if !language.eq_ignore_ascii_case(&environment.language) {
                    let spelt = self.speller.language(language);
                    attributes.push(self.speller.attribute("xml:lang", &spelt));
                }
                let has_directions = has_triple_terms || environment.has_directions;
                if direction != environment.direction.filter(|_| has_directions) {
                    let name = self.speller.qualified(place, vocab::ITS, "dir");
                    attributes.push(
                        self.speller.attribute(&name, direction.map_or("", |direction| direction.as_str())),
                    );
                }
                if direction.is_some() && !has_directions {
                    attributes.push(self.rdf_attribute(place, "version", "1.2-basic"));
                }
            }
        }
        let cdata = look.is_cdata.then(|| self.speller.cdata(text)).flatten();
        (attributes, cdata.unwrap_or_else(|| self.speller.text(text)))
    }
}

/// The `rdf:parseType` of a new XML literal, where readers look for another name than `Literal`.
pub(super) struct ParseTypes<'a> {
    /// For each property that has one in the file.
    in_file: HashMap<&'a str, &'a str>,
    profile: &'a Profile,
}

impl<'a> ParseTypes<'a> {
    pub fn new(file: &'a Graph, profile: &'a Profile) -> Self {
        let mut in_file = HashMap::default();
        for mark in &file.marks {
            if let Mark::ParseType([_, predicate, _], name) = mark {
                in_file.insert(file.text(*predicate), name.as_str());
            }
        }
        Self { in_file, profile }
    }

    pub fn of(&self, property: &str) -> Option<&'a str> {
        self.in_file.get(property).copied().or_else(|| self.profile.parse_type_of(property))
    }
}
