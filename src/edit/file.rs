//! A file that has been read with its source tree, and the questions that join the tree to the graph.

use super::error::FormatError;
use super::notation::Notation;
use crate::diagnostics::Warning;
use crate::graph::{Document, Graph, TermId, Triple};
use crate::model::term::Mark;
use crate::model::vocab::rdf;
use crate::parse::Parser;
use crate::source::tag::{self, Attribute};
use crate::source::{ItemId, Kind, Part, Text, Tree};

#[derive(Debug)]
pub(super) struct File<'a> {
    pub notation: &'static dyn Notation,
    pub text: Text<'a>,
    pub tree: Tree,
    pub graph: Graph,
    pub warnings: Vec<Warning>,
    /// The triples as they were read, repeats and all.
    stated: Vec<Triple>,
    /// For each node element, its node.
    subjects: Vec<Option<TermId>>,
}

impl<'a> File<'a> {
    /// `prepare` may change the document, before its terms are put in order.
    pub fn read(
        notation: &'static dyn Notation,
        parser: Parser,
        bytes: &'a [u8],
        has_threads: bool,
        prepare: impl FnOnce(&mut Document, &Tree),
    ) -> Result<Self, FormatError> {
        let mut document = Document::new().with_threads(has_threads);
        let text = notation.text(bytes);
        let (tree, warnings) = notation.read_tree(parser, &text, &mut document)?;
        prepare(&mut document, &tree);
        let (mut graph, stated) = document.into_graph_and_triples()?;
        let mut subjects = vec![None; tree.items.len()];
        for &(item, number) in &tree.subjects {
            subjects[item] = Some(stated[number as usize].subject);
        }
        graph.marks.retain(|mark| match *mark {
            Mark::Element(node, item) => {
                subjects[item] = Some(node);
                false
            }
            _ => true,
        });
        Ok(Self { notation, text, tree, graph, warnings, stated, subjects })
    }

    pub fn text_of(&self, item: ItemId) -> &str {
        &self.text[self.tree.items[item].span()]
    }

    /// The triple with this number, in the order of reading.
    pub fn stated(&self, number: u32) -> Triple {
        self.stated[number as usize]
    }

    /// The triple of a property element, or of a typed node's name.
    pub fn triple(&self, item: ItemId) -> Option<Triple> {
        self.tree.items[item].triple.map(|number| self.stated(number))
    }

    /// The node that an element names or describes.
    pub fn node(&self, item: ItemId) -> Option<TermId> {
        match self.tree.items[item].kind {
            Kind::Node | Kind::Annotation => self.subjects[item],
            Kind::ParseTypeResource | Kind::Empty => self.triple(item).map(|triple| triple.object),
            _ => None,
        }
    }

    /// Whether a node has neither an IRI nor a label, so that it is just where its element stands.
    pub fn is_anonymous(&self, node: TermId) -> bool {
        self.graph.is_blank(node) && self.graph.text(node).is_empty()
    }

    /// What an element says about its node: by its name, its attributes and its children.
    pub fn own_triples(&self, item: ItemId) -> impl Iterator<Item = Triple> {
        let class = self.triple(item).filter(|_| self.tree.items[item].kind == Kind::Node);
        let attributes =
            self.tree.extras(item).iter().filter(|extra| matches!(extra.part, Part::Attribute(_)));
        let children = self.tree.children(item).filter_map(|child| self.triple(child));
        class.into_iter().chain(attributes.map(|extra| self.stated(extra.triple))).chain(children)
    }

    /// The triples that come with the spelling of an item's term.
    pub fn implied_triples(&self, item: ItemId) -> impl Iterator<Item = Triple> + Clone {
        let implied = self.tree.extras(item).iter().filter(|extra| extra.part == Part::Implied);
        implied.map(|extra| self.stated(extra.triple))
    }

    /// The type that names a node's element, or else the node's first type.
    pub fn class(&self, item: ItemId) -> Option<&str> {
        let naming = self.triple(item).filter(|_| self.tree.items[item].kind == Kind::Node);
        let class =
            naming.map(|triple| triple.object).or_else(|| self.graph.types(self.node(item)?).next())?;
        Some(self.graph.text(class))
    }

    /// Whether an element only adds to a node whose type is stated in another, as the last ones in Protégé's files do.
    pub fn is_supplement(&self, item: ItemId) -> bool {
        let type_ = self.graph.vocabulary.type_;
        self.node(item)
            .is_some_and(|node| !self.is_anonymous(node) && self.graph.types(node).next().is_some())
            && self.own_triples(item).all(|triple| triple.predicate != type_)
    }

    /// Whether an element says more of its node than the type that names it.
    pub fn describes(&self, item: ItemId) -> bool {
        let has_name = self.tree.items[item].kind == Kind::Node && self.triple(item).is_some();
        self.node(item).is_some() && self.own_triples(item).nth(has_name.into()).is_some()
    }

    /// The element that stands for the value of a property element, or of a member of a collection.
    pub fn value_element(&self, item: ItemId) -> ItemId {
        let nested = self.tree.elements(item).next();
        nested.filter(|_| self.tree.items[item].kind == Kind::Resource).unwrap_or(item)
    }

    pub fn is_list_item(&self, item: ItemId) -> bool {
        let is_member = |triple: Triple| self.graph.text(triple.predicate).starts_with(rdf::MEMBER_PREFIX);
        self.triple(item).is_some_and(is_member) && self.notation.is_numbered_by_place(self, item)
    }

    /// The element's attribute of RDF's own with this local name.
    pub fn attribute(&self, item: ItemId, local: &str) -> Option<Attribute<'_>> {
        tag::attributes(&self.text, self.tree.items[item].start_tag()).find(|attribute| {
            match attribute.parts() {
                (_, own) if own != local => false,
                ("", _) => matches!(local, "about" | "ID" | "resource" | "parseType"),
                (prefix, _) => self.tree.namespace(item, prefix) == Some(rdf::NS),
            }
        })
    }
}
