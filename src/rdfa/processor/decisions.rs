//! Runs `grammar/rdfa/core-1.1.tables` on one element.

use std::sync::{Arc, LazyLock};

use super::time;
use crate::diagnostics::ParseError;
use crate::model::term::Term;
use crate::model::vocab::rdf;
use crate::rdfa::collector::{Collector, SharedTerm};
use crate::rdfa::environment::{Environment, Prefixes};
use crate::rdfa::markup;
use crate::rdfa::table::{Citation, Facts, Row, rows, words};
use crate::rdfa::tree::{Element, NodeId, Tree};
use crate::xml::Bindings;

words!(Fact {
    About = "about", Content = "content", Datatype = "datatype", Datetime = "datetime", Property = "property",
    Typeof = "typeof", Link = "link", Root = "root", Named = "named", Frame = "frame", Time = "time",
    Xml = "xml", Html = "html", Linking = "linking", Valuing = "valuing", Chaining = "chaining",
});

words!(Source {
    About = "@about", Resource = "@resource", Href = "@href", Src = "@src", Base = "base",
    ParentObject = "parent-object", ParentObjectSkipping = "parent-object-skipping", NewBlankNode = "new-blank-node",
    NewSubject = "new-subject", CurrentObjectResource = "current-object-resource", TypedResource = "typed-resource",
    XmlMarkup = "xml-markup", HtmlMarkup = "html-markup", Content = "@content", Datetime = "@datetime",
    DatetimeAsTime = "@datetime-as-time", Text = "text", TextAsTime = "text-as-time",
});

struct Tables {
    mode: Vec<Row<Fact>>,
    subject: Vec<Row<Source>>,
    object: Vec<Row<Source>>,
    typed: Vec<Row<Source>>,
    value: Vec<Row<Source>>,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let text = include_str!("../../../grammar/rdfa/core-1.1.tables");
    Tables {
        mode: rows::<Fact, Fact>(text, "mode"),
        subject: rows::<Fact, Source>(text, "new subject"),
        object: rows::<Fact, Source>(text, "current object resource"),
        typed: rows::<Fact, Source>(text, "typed resource"),
        value: rows::<Fact, Source>(text, "property value"),
    }
});

/// A term, and the row that chose it.
#[derive(Clone, Debug)]
pub(super) struct Chosen {
    pub term: SharedTerm,
    pub by: Citation,
}

/// What the tables choose from.
pub(super) struct Situation<'a> {
    pub tree: &'a Tree,
    pub node: NodeId,
    pub element: &'a Element,
    pub attributes: &'a Attributes<'a>,
    pub environment: &'a Environment,
    pub prefixes: &'a Prefixes,
    pub namespaces: &'a Bindings<&'a str>,
    pub parent_object: Option<&'a SharedTerm>,
    pub is_html: bool,
}

/// What the tables chose.
#[derive(Debug, Default)]
pub(super) struct Decisions {
    pub subject: Option<Chosen>,
    pub object: Option<Chosen>,
    pub typed: Option<Chosen>,
    pub value: Option<Chosen>,
    /// Whether the element only hands its context on to its children.
    pub is_skipped: bool,
    /// `@about` and `@datatype` are resolved once, so that each warns once.
    about: Option<SharedTerm>,
    datatype: Option<Arc<str>>,
}

impl Situation<'_> {
    pub fn decide(&self, collector: &mut Collector<'_>) -> Result<Decisions, ParseError> {
        let about = self
            .attributes
            .about
            .and_then(|about| self.environment.resource(about, self.prefixes, collector));
        let mut made = Decisions { about, datatype: self.datatype(collector), ..Decisions::default() };
        let tables = &*TABLES;
        let mut facts = self.facts(&made);
        if let Some(mode) = tables.mode.iter().find(|row| row.conditions.hold(facts)) {
            facts.insert(mode.source);
        }
        made.subject = self.first(&tables.subject, facts, &mut made, collector)?;
        made.object = self.first(&tables.object, facts, &mut made, collector)?;
        made.typed = self.first(&tables.typed, facts, &mut made, collector)?;
        if self.attributes.property.is_some() {
            made.value = self.first(&tables.value, facts, &mut made, collector)?;
        }
        Ok(made)
    }

    fn datatype(&self, collector: &mut Collector<'_>) -> Option<Arc<str>> {
        let word = self.attributes.datatype?.trim();
        if word.is_empty() {
            return None;
        }
        match self.environment.name(word, false, self.prefixes, collector)? {
            Term::Iri(datatype) => Some(datatype),
            _ => None,
        }
    }

    fn facts(&self, made: &Decisions) -> Facts {
        let attributes = self.attributes;
        let is_root = self.parent_object.is_none();
        let html_name = if self.is_html { self.element.local_name() } else { "" };
        let datatype = made.datatype.as_deref().unwrap_or("");
        let mut facts = Facts::default();
        facts.note(Fact::About, attributes.about.is_some());
        facts.note(Fact::Content, attributes.content.is_some());
        facts.note(Fact::Datatype, attributes.datatype.is_some());
        facts.note(Fact::Datetime, self.is_html && attributes.datetime.is_some());
        facts.note(Fact::Property, attributes.property.is_some());
        facts.note(Fact::Typeof, attributes.types.is_some());
        facts.note(Fact::Link, attributes.rel.is_some() || attributes.rev.is_some());
        facts.note(Fact::Root, is_root);
        facts.note(Fact::Named, is_root || made.about.is_some());
        facts.note(Fact::Frame, matches!(html_name, "head" | "body"));
        facts.note(Fact::Time, html_name == "time");
        facts.note(Fact::Xml, datatype == rdf::XML_LITERAL);
        facts.note(Fact::Html, self.is_html && datatype.strip_prefix(rdf::NS) == Some("HTML"));
        facts
    }

    /// The first row whose conditions hold and whose source has a value.
    fn first(
        &self,
        table: &[Row<Source>],
        facts: Facts,
        made: &mut Decisions,
        collector: &mut Collector<'_>,
    ) -> Result<Option<Chosen>, ParseError> {
        for row in table.iter().filter(|row| row.conditions.hold(facts)) {
            if let Some(term) = self.value(row.source, made, collector)? {
                made.is_skipped |= row.source == Source::ParentObjectSkipping;
                return Ok(Some(Chosen { term, by: row.citation }));
            }
        }
        Ok(None)
    }

    fn value(
        &self,
        source: Source,
        made: &Decisions,
        collector: &mut Collector<'_>,
    ) -> Result<Option<SharedTerm>, ParseError> {
        let attributes = self.attributes;
        let environment = self.environment;
        let link = |text: &str| Term::Iri(environment.resolve(text));
        let literal = |text: &str| environment.literal(text, made.datatype.as_ref());
        let time = |text: &str| environment.literal(text, time_datatype(text).as_ref());
        let earlier = |chosen: &Option<Chosen>| chosen.as_ref().map(|chosen| chosen.term.clone());
        Ok(match source {
            Source::About => made.about.clone(),
            Source::Resource => {
                attributes.resource.and_then(|text| environment.resource(text, self.prefixes, collector))
            }
            Source::Href => attributes.href.map(link),
            Source::Src => attributes.src.map(link),
            Source::Base => Some(link("")),
            Source::ParentObject | Source::ParentObjectSkipping => self.parent_object.cloned(),
            Source::NewBlankNode => Some(collector.new_blank_node()),
            Source::NewSubject => earlier(&made.subject),
            Source::CurrentObjectResource => earlier(&made.object),
            Source::TypedResource => earlier(&made.typed),
            Source::XmlMarkup => {
                let xml = markup::xml(self.tree, self.node, self.prefixes, self.namespaces, collector)?;
                Some(literal(&xml))
            }
            Source::HtmlMarkup => Some(literal(&markup::html(self.tree, self.node, collector)?)),
            Source::Content => attributes.content.map(literal),
            Source::Datetime => attributes.datetime.map(literal),
            Source::DatetimeAsTime => attributes.datetime.map(time),
            Source::Text => Some(literal(&collector.text_of(self.tree, self.node)?)),
            Source::TextAsTime => Some(time(&collector.text_of(self.tree, self.node)?)),
        })
    }
}

fn time_datatype(text: &str) -> Option<Arc<str>> {
    let name = time::datatype(text)?;
    Some(format!("http://www.w3.org/2001/XMLSchema#{name}").into())
}

#[derive(Debug, Default)]
pub(super) struct Attributes<'a> {
    pub about: Option<&'a str>,
    pub resource: Option<&'a str>,
    pub href: Option<&'a str>,
    pub src: Option<&'a str>,
    pub property: Option<&'a str>,
    pub rel: Option<&'a str>,
    pub rev: Option<&'a str>,
    pub types: Option<&'a str>,
    pub content: Option<&'a str>,
    pub datatype: Option<&'a str>,
    pub datetime: Option<&'a str>,
    pub is_in_list: bool,
}

impl<'a> Attributes<'a> {
    pub fn of(element: &'a Element) -> Self {
        let mut attributes = Self::default();
        for (name, value) in element.attributes() {
            match name {
                "about" => attributes.about = Some(value),
                "resource" => attributes.resource = Some(value),
                "href" => attributes.href = Some(value),
                "src" => attributes.src = Some(value),
                "property" => attributes.property = Some(value),
                "rel" => attributes.rel = Some(value),
                "rev" => attributes.rev = Some(value),
                "typeof" => attributes.types = Some(value),
                "content" => attributes.content = Some(value),
                "datatype" => attributes.datatype = Some(value),
                "datetime" => attributes.datetime = Some(value),
                "inlist" => attributes.is_in_list = true,
                _ => {}
            }
        }
        attributes
    }

    /// Takes a `@rel` or `@rev` as absent if it has only terms, and no CURIE or IRI.
    pub fn drop_links_of_terms(&mut self) {
        self.rel = self.rel.filter(|words| words.contains(':'));
        self.rev = self.rev.filter(|words| words.contains(':'));
    }
}

/// Whether an attribute of this name can make a triple, or change the context.
pub(super) fn is_significant(name: &str) -> bool {
    let makes_triple =
        matches!(name, "about" | "resource" | "href" | "src" | "property" | "rel" | "rev" | "typeof");
    makes_triple || matches!(name, "vocab" | "prefix" | "lang") || name.starts_with("xml")
}
