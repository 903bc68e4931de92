//! The elements that are open at one point of the reading, and what each has said so far.

use crate::model::term::{Direction, Span, Term};
use crate::source::Kind;

/// A term whose text is in the machine's arena.
pub(super) type ArenaTerm = Term<Span>;

#[derive(Debug, Default)]
pub(super) struct OpenElements {
    /// One frame for each open element, and a node or a property for those that are one.
    pub frames: Vec<Frame>,
    pub nodes: Vec<OpenNode>,
    pub properties: Vec<Property>,
    /// How many more are open inside those, and are being passed over.
    pub skipping: usize,
    /// What the outermost element inherits.
    outermost: Inherited,
}

impl OpenElements {
    pub fn new(base: Span) -> Self {
        Self { outermost: Inherited { base, ..Inherited::default() }, ..Self::default() }
    }

    /// Opens an element. It counts as a wrapper until a production has taken it.
    #[inline]
    pub fn push_frame(&mut self, arena_length: usize) {
        self.frames.push(Frame { role: ElementRole::Wrapper, inherited: self.inherited(), arena_length });
    }

    /// The role of the innermost element.
    #[inline]
    pub fn role(&self) -> Option<ElementRole> {
        self.frames.last().map(|frame| frame.role)
    }

    /// What holds inside the innermost element.
    #[inline]
    pub fn inherited(&self) -> Inherited {
        self.frames.last().map_or(self.outermost, |frame| frame.inherited)
    }

    /// What holds around the innermost element.
    pub fn inherited_by_parent(&self) -> Inherited {
        self.frames.iter().nth_back(1).map_or(self.outermost, |frame| frame.inherited)
    }

    pub fn is_inside_rdf(&self) -> bool {
        self.role().is_some_and(|role| role != ElementRole::Wrapper)
    }

    /// What the innermost element may hold, if it is a property element.
    #[inline]
    pub fn content(&self) -> Option<Expected> {
        if self.role() != Some(ElementRole::Property) {
            return None;
        }
        self.properties.last().map(|property| property.content)
    }

    /// The production that the innermost element has proved to be.
    #[inline]
    pub fn production(&self) -> Option<Kind> {
        Some(match self.content() {
            Some(Expected::Open { .. }) => Kind::Literal,
            Some(Expected::Filled) => Kind::Resource,
            Some(Expected::Empty { .. }) => Kind::Empty,
            Some(Expected::Literal(_)) => Kind::Markup,
            Some(Expected::Collection { list, .. }) if list.cell_type.is_some() => Kind::DamlCollection,
            Some(Expected::Collection { .. }) => Kind::Collection,
            Some(Expected::Triple) => Kind::TripleTerm,
            Some(Expected::Invalid) => return None,
            None => match self.role()? {
                ElementRole::Rdf => Kind::Rdf,
                ElementRole::Node => Kind::Node,
                ElementRole::Resource => Kind::ParseTypeResource,
                ElementRole::Wrapper | ElementRole::Property => return None,
            },
        })
    }

    /// The nodes about which, or of which, the open elements may still make a statement.
    pub fn terms(&self) -> impl Iterator<Item = ArenaTerm> {
        let subjects = self.nodes.iter().map(|node| node.subject);
        let bags = self.nodes.iter().filter_map(|node| Some(node.bag.as_ref()?.node));
        let objects = self.properties.iter().filter_map(|property| match property.content {
            Expected::Empty { object, .. } => Some(object),
            Expected::Collection { last_cell, .. } => last_cell.map(Term::Fresh),
            Expected::Open { .. }
            | Expected::Filled
            | Expected::Literal(_)
            | Expected::Triple
            | Expected::Invalid => None,
        });
        subjects.chain(bags).chain(objects)
    }

    /// Says what the innermost property element may hold from here on.
    #[inline]
    pub fn expect(&mut self, content: Expected) {
        if let Some(property) = self.properties.last_mut() {
            property.content = content;
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub role: ElementRole,
    pub inherited: Inherited,
    pub arena_length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ElementRole {
    /// An element around the RDF, or beside it.
    Wrapper,
    Rdf,
    Node,
    /// A property element with `parseType="Resource"`, whose own triple is already stated.
    Resource,
    Property,
}

/// What an element inherits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Inherited {
    pub base: Span,
    pub language: Span,
    pub direction: Option<Direction>,
    pub version: StatedVersion,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) enum StatedVersion {
    #[default]
    Unstated,
    Basic,
    Full,
}

#[derive(Debug)]
pub(super) struct OpenNode {
    pub subject: ArenaTerm,
    /// How many `rdf:li` there have been.
    pub items: u64,
    pub bag: Option<Box<Bag>>,
    /// The `rdf:aboutEach` that collects this element's statements.
    pub template: Option<usize>,
}

impl OpenNode {
    pub fn new(subject: ArenaTerm) -> Self {
        Self { subject, items: 0, bag: None, template: None }
    }
}

/// The bag of one element's reified statements.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bag {
    pub node: ArenaTerm,
    pub members: u64,
}

#[derive(Debug)]
pub(super) struct Property {
    pub predicate: Span,
    pub reification: Option<Span>,
    pub annotation: Option<Box<ArenaTerm>>,
    pub content: Expected,
}

/// What a property element may still hold, and what its end has to do.
#[derive(Clone, Copy, Debug)]
pub(super) enum Expected {
    /// Text, or one node element if there is no datatype.
    Open {
        datatype: Option<Span>,
    },
    /// Nothing: its node element has been read.
    Filled,
    /// Nothing: its attributes gave the object.
    Empty {
        object: ArenaTerm,
        /// Whether `rdf:resource` or `rdf:nodeID` did, and not just stray attributes.
        is_named: bool,
    },
    /// Any XML. The span is an unknown `rdf:parseType`.
    Literal(Option<Span>),
    Collection {
        list: &'static ListVocabulary,
        last_cell: Option<usize>,
    },
    Triple,
    /// It is at fault, and states nothing.
    Invalid,
}

#[derive(Debug)]
pub(super) struct ListVocabulary {
    pub first: &'static str,
    pub rest: &'static str,
    pub nil: &'static str,
    pub cell_type: Option<&'static str>,
}
