//! From the steps of a fragment to text, for one place of the file.

use super::fragments;
use super::labels::NodeLabels;
use super::parse_types::ParseTypes;
use super::speller::{Speller, escaped_value};
use crate::edit::file::File;
use crate::graph::{Graph, TermId};
use crate::model::term::{Tag, Term};
use crate::model::vocab::{self, rdf};
use crate::rules::{Key, ParseType, Step};
use crate::source::ItemId;
use crate::xml::canonical;

pub(super) struct Writer<'a> {
    pub file: &'a File<'a>,
    /// The graph of the fragments.
    pub graph: &'a Graph,
    pub speller: Speller<'a>,
    pub labels: NodeLabels<'a>,
    pub parse_types: ParseTypes<'a>,
}

/// Where a fragment goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site<'a> {
    pub parent: ItemId,
    /// What each of its lines begins with, unless it has to be on one line.
    pub indentation: Option<&'a str>,
}

/// An element that has been begun.
struct Open {
    name: String,
    /// Whether `rdf:version` allows triple terms in it.
    has_triple_terms: bool,
}

impl Writer<'_> {
    /// One element. It gets the name `rdf:li` in place of its own if `is_list_item`.
    pub fn element(&mut self, steps: &[Step], site: Site<'_>, is_list_item: bool) -> String {
        let (mut out, mut open): (_, Vec<Open>) = (String::new(), Vec::new());
        let mut rest = steps;
        while let Some((&step, later)) = rest.split_first() {
            rest = later;
            let Step::Open(term) = step else {
                let name = open.pop().map(|element| element.name).unwrap_or_default();
                self.new_line(site, open.len(), &mut out);
                out.extend(["</", &name, ">"]);
                continue;
            };
            if !open.is_empty() {
                self.new_line(site, open.len(), &mut out);
            }
            let iri = if is_list_item && open.is_empty() { rdf::LI } else { self.graph.text(term) };
            let inherited =
                open.last().map_or(self.file.tree.environment(site.parent).has_triple_terms, |outer| {
                    outer.has_triple_terms
                });
            let mut element =
                Open { name: self.speller.element_name(site.parent, iri), has_triple_terms: inherited };
            let is_content = |step: &Step| {
                matches!(step, Step::Open(_) | Step::Close(_) | Step::Text(_) | Step::Markup(_))
            };
            let (own, content) = rest.split_at(rest.iter().position(is_content).unwrap_or(rest.len()));
            let (attributes, text) = match content.first() {
                Some(&step @ (Step::Text(literal) | Step::Markup(literal))) => {
                    self.literal(site.parent, iri, literal, matches!(step, Step::Markup(_)), inherited)
                }
                first => {
                    let describes =
                        iri != rdf::DESCRIPTION || own.len() > 1 || matches!(first, Some(Step::Open(_)));
                    (self.attributes(site.parent, own, describes.then_some(iri), &mut element), None)
                }
            };
            out.extend(["<", &element.name]);
            self.write_attributes(&attributes, own, site, open.len(), &mut out);
            rest = match (text, content) {
                (Some(text), _) => {
                    out.extend([">", &text, "</", &element.name, ">"]);
                    &content[2..]
                }
                (None, [Step::Close(_), later @ ..]) => {
                    out.push_str(self.speller.habits.empty_tag_end());
                    later
                }
                (None, _) => {
                    out.push('>');
                    open.push(element);
                    content
                }
            };
        }
        out
    }

    fn new_line(&self, site: Site<'_>, depth: usize, out: &mut String) {
        if let Some(indentation) = site.indentation {
            out.extend(["\n", indentation]);
            out.extend(std::iter::repeat_n(self.speller.habits.unit(), depth));
        }
    }

    fn write_attributes(
        &self,
        attributes: &[String],
        steps: &[Step],
        site: Site<'_>,
        depth: usize,
        out: &mut String,
    ) {
        let has_properties = steps.iter().any(|step| matches!(step, Step::Property(_)));
        let is_broken =
            has_properties && self.speller.habits.has_attribute_a_line() && site.indentation.is_some();
        let is_identified = matches!(steps.first(), Some(Step::Iri(..) | Step::Label(..)));
        for (index, attribute) in attributes.iter().enumerate() {
            if is_broken && !(index == 0 && is_identified) {
                self.new_line(site, depth + 1, out);
            } else {
                out.push(' ');
            }
            out.push_str(attribute);
        }
    }

    /// The attributes of an element without text. It has a `class` if it describes a node.
    fn attributes(
        &mut self,
        place: ItemId,
        steps: &[Step],
        class: Option<&str>,
        element: &mut Open,
    ) -> Vec<String> {
        let (graph, mut attributes) = (self.graph, Vec::new());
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
                    if parse_type == ParseType::Triple
                        && !std::mem::replace(&mut element.has_triple_terms, true)
                    {
                        attributes.push(self.rdf_attribute(place, "version", "1.2"));
                    }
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
            let label = self.labels.of_present(node);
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
        is_markup: bool,
        has_triple_terms: bool,
    ) -> (Vec<String>, Option<String>) {
        let Term::Literal(text, tag) = self.graph.terms.get(literal) else { return (Vec::new(), None) };
        let environment = self.file.tree.environment(place);
        let own_parse_type =
            self.parse_types.of(predicate).filter(|_| tag == Tag::Datatype(rdf::XML_LITERAL));
        if let Some(name) = own_parse_type.or(is_markup.then_some("Literal"))
            && canonical::is_fixed_point(text, self.file.tree.namespace(place, "").unwrap_or(""))
        {
            let name = escaped_value(name, self.speller.habits.quote());
            return (vec![self.rdf_attribute(place, "parseType", &name)], Some(text.to_owned()));
        }
        let mut attributes = Vec::new();
        match tag {
            Tag::Datatype(datatype) => attributes.push(self.iri_attribute(place, "datatype", datatype)),
            // Some readers fail on `xml:lang=""`, and a datatype sets the language aside too.
            Tag::Plain
                if self.speller.habits.has_typed_string(predicate) || !environment.language.is_empty() =>
            {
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
        (attributes, Some(self.speller.text(text)))
    }
}
