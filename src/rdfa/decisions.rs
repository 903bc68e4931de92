//! Runs `grammar/rdfa/core-1.1.tables` on one element.

use std::sync::{Arc, LazyLock};

use super::bindings::Bindings;
use super::harvest::{Harvest, Shared};
use super::scope::{Prefixes, Scope};
use super::table::{Citation, Row, Word, rows, words};
use super::tree::{Element, NodeId, Tree};
use super::{markup, time};
use crate::diagnostics::ParseError;
use crate::model::term::Term;
use crate::model::vocab::rdf;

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
    let text = include_str!("../../grammar/rdfa/core-1.1.tables");
    let [subject, object, typed, value] =
        ["new subject", "current object resource", "typed resource", "property value"]
            .map(|title| rows::<Fact, _>(text, title));
    Tables { mode: rows::<Fact, _>(text, "mode"), subject, object, typed, value }
});

/// The attributes of an element that RDFa reads.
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

/// A term, and the row that chose it.
pub(super) type Chosen = (Shared, Citation);

/// What the tables choose from.
pub(super) struct Situation<'a> {
    pub tree: &'a Tree,
    pub node: NodeId,
    pub element: &'a Element,
    pub attributes: &'a Attributes<'a>,
    pub scope: &'a Scope,
    pub prefixes: &'a Prefixes,
    pub namespaces: &'a Bindings<&'a str>,
    pub parent_object: Option<&'a Shared>,
    pub is_html: bool,
}

#[derive(Debug, Default)]
pub(super) struct Decisions {
    pub subject: Option<Chosen>,
    pub object: Option<Chosen>,
    pub typed: Option<Chosen>,
    pub value: Option<Chosen>,
    /// Whether the element only hands its context on to its children.
    pub is_skipped: bool,
    about: Option<Shared>,
    datatype: Option<Arc<str>>,
}

impl Situation<'_> {
    pub fn decide(&self, harvest: &mut Harvest<'_>) -> Result<Decisions, ParseError> {
        let (attributes, tables) = (self.attributes, &*TABLES);
        let datatype = attributes.datatype.map(str::trim).filter(|word| !word.is_empty());
        let mut made = Decisions {
            about: attributes.about.and_then(|about| self.scope.resource(about, self.prefixes, harvest)),
            datatype: match datatype.and_then(|word| self.scope.name(word, false, self.prefixes, harvest)) {
                Some(Term::Iri(datatype)) => Some(datatype),
                _ => None,
            },
            ..Decisions::default()
        };
        let mut facts = self.facts(&made);
        facts |= tables.mode.iter().find(|row| row.conditions.hold(facts)).map_or(0, |row| row.source.bit());
        made.subject = self.first(&tables.subject, facts, &mut made, harvest)?;
        made.object = self.first(&tables.object, facts, &mut made, harvest)?;
        made.typed = self.first(&tables.typed, facts, &mut made, harvest)?;
        if attributes.property.is_some() {
            made.value = self.first(&tables.value, facts, &mut made, harvest)?;
        }
        Ok(made)
    }

    fn facts(&self, made: &Decisions) -> u32 {
        let (attributes, is_root) = (self.attributes, self.parent_object.is_none());
        let name = if self.is_html { &*self.element.name.local } else { "" };
        let facts = [
            (Fact::About, attributes.about.is_some()),
            (Fact::Content, attributes.content.is_some()),
            (Fact::Datatype, attributes.datatype.is_some()),
            (Fact::Datetime, self.is_html && attributes.datetime.is_some()),
            (Fact::Property, attributes.property.is_some()),
            (Fact::Typeof, attributes.types.is_some()),
            (Fact::Link, attributes.rel.or(attributes.rev).is_some()),
            (Fact::Root, is_root),
            (Fact::Named, is_root || made.about.is_some()),
            (Fact::Frame, matches!(name, "head" | "body")),
            (Fact::Time, name == "time"),
            (Fact::Xml, made.datatype.as_deref() == Some(rdf::XML_LITERAL)),
            (
                Fact::Html,
                self.is_html
                    && made.datatype.as_deref().and_then(|iri| iri.strip_prefix(rdf::NS)) == Some("HTML"),
            ),
        ];
        facts.into_iter().filter(|&(_, holds)| holds).map(|(fact, _)| fact.bit()).sum()
    }

    /// The first row whose conditions hold and whose source has a value.
    fn first(
        &self,
        table: &[Row<Source>],
        facts: u32,
        made: &mut Decisions,
        harvest: &mut Harvest<'_>,
    ) -> Result<Option<Chosen>, ParseError> {
        for row in table.iter().filter(|row| row.conditions.hold(facts)) {
            if let Some(term) = self.value(row.source, made, harvest)? {
                made.is_skipped |= row.source == Source::ParentObjectSkipping;
                return Ok(Some((term, row.citation)));
            }
        }
        Ok(None)
    }

    fn value(
        &self,
        source: Source,
        made: &Decisions,
        harvest: &mut Harvest<'_>,
    ) -> Result<Option<Shared>, ParseError> {
        let (attributes, scope) = (self.attributes, self.scope);
        let link = |text: &str| Term::Iri(scope.resolve(text));
        let literal = |text: &str| scope.literal(text, made.datatype.as_ref());
        let time = |text: &str| {
            scope.literal(
                text,
                time::datatype(text)
                    .map(|name| format!("http://www.w3.org/2001/XMLSchema#{name}").into())
                    .as_ref(),
            )
        };
        let earlier = |chosen: &Option<Chosen>| chosen.as_ref().map(|(term, _)| term.clone());
        Ok(match source {
            Source::About => made.about.clone(),
            Source::Resource => {
                attributes.resource.and_then(|text| scope.resource(text, self.prefixes, harvest))
            }
            Source::Href => attributes.href.map(link),
            Source::Src => attributes.src.map(link),
            Source::Base => Some(link("")),
            Source::ParentObject | Source::ParentObjectSkipping => self.parent_object.cloned(),
            Source::NewBlankNode => Some(harvest.new_blank_node()),
            Source::NewSubject => earlier(&made.subject),
            Source::CurrentObjectResource => earlier(&made.object),
            Source::TypedResource => earlier(&made.typed),
            Source::XmlMarkup => {
                Some(literal(&markup::xml(self.tree, self.node, self.prefixes, self.namespaces, harvest)?))
            }
            Source::HtmlMarkup => Some(literal(&markup::html(self.tree, self.node, harvest)?)),
            Source::Content => attributes.content.map(literal),
            Source::Datetime => attributes.datetime.map(literal),
            Source::DatetimeAsTime => attributes.datetime.map(time),
            Source::Text => Some(literal(&harvest.text_of(self.tree, self.node)?)),
            Source::TextAsTime => Some(time(&harvest.text_of(self.tree, self.node)?)),
        })
    }
}
