//! What an author wrote beside the graph, tied to the terms `T` that it belongs to.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Mark<T> {
    /// The node of this item of the source tree.
    Element(T, usize),
    /// A literal in a triple term or under `rdf:aboutEach`, where the source tree has no triple for it.
    /// It is the content of this item, or else the value of the attribute that begins at this offset.
    Unasserted { literal: T, item: usize, attribute: Option<usize> },
    /// The node was introduced with `rdf:ID`.
    Defined(T),
    /// The IRI was written in full, although it is a fragment of the base.
    Absolute(T),
    /// The XML literal of this triple had this `rdf:parseType` in place of `Literal`.
    ParseType([T; 3], String),
    /// The object of this triple was described by attributes beside its `rdf:resource`.
    Qualified([T; 3]),
    /// The type of this triple named the element of a blank node, in a wrapper or a packet.
    TypedNode([T; 3]),
    /// The string of this triple had `xsd:string` spelt out.
    TypedString([T; 3]),
    /// The literal of this triple was written so, with CDATA or as markup.
    Written([T; 3], Box<Written>),
    /// The literal was written with these entities.
    Entities(T, Vec<String>),
    /// A comment or processing instruction, with its delimiters.
    Note(Anchor<T>, String),
    /// A comment over a section of the top level. Section 0 is the top of the document.
    Heading { section: u32, text: String, is_set_off: bool },
    /// The node stood in this section. Of several such marks, the first counts.
    Section(T, u32),
    /// The node has to come first in its section.
    First(T),
    /// The type of this triple has to go on naming its node's element.
    Name([T; 3]),
}

/// The content of a property element, as it stood in the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Written {
    pub content: String,
    pub is_markup: bool,
    /// The prefixes that markup may take from around it, each with its namespace. The empty prefix is
    /// the default namespace, which may be none.
    pub bindings: Vec<(String, String)>,
    /// The `xml:lang` of a property element with markup. It is no part of the literal.
    pub language: Option<String>,
}

/// Where a note stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Anchor<T> {
    /// On a line before a node's element, or before its end tag.
    Node(T),
    NodeEnd(T),
    /// At the end of the line of a node's start tag, or of its last line.
    NodeStart(T),
    AfterNode(T),
    /// On a line before a property element, or at the end of its last line.
    Property([T; 3]),
    AfterProperty([T; 3]),
    DocumentEnd,
}

impl<T> Mark<T> {
    /// The terms that it is tied to.
    pub fn terms(&self) -> Vec<T>
    where
        T: Clone,
    {
        let mut terms = Vec::new();
        self.clone().map(|term| terms.push(term));
        terms
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Mark<U> {
        match self {
            Self::Element(node, item) => Mark::Element(convert(node), item),
            Self::Unasserted { literal, item, attribute } => {
                Mark::Unasserted { literal: convert(literal), item, attribute }
            }
            Self::Defined(node) => Mark::Defined(convert(node)),
            Self::Absolute(iri) => Mark::Absolute(convert(iri)),
            Self::ParseType(triple, name) => Mark::ParseType(triple.map(convert), name),
            Self::Qualified(triple) => Mark::Qualified(triple.map(convert)),
            Self::TypedNode(triple) => Mark::TypedNode(triple.map(convert)),
            Self::TypedString(triple) => Mark::TypedString(triple.map(convert)),
            Self::Entities(literal, names) => Mark::Entities(convert(literal), names),
            Self::Note(anchor, text) => Mark::Note(anchor.map(convert), text),
            Self::Heading { section, text, is_set_off } => Mark::Heading { section, text, is_set_off },
            Self::First(node) => Mark::First(convert(node)),
            Self::Name(triple) => Mark::Name(triple.map(convert)),
            Self::Written(triple, written) => Mark::Written(triple.map(convert), written),
            Self::Section(node, section) => Mark::Section(convert(node), section),
        }
    }
}

impl<T> Anchor<T> {
    fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Anchor<U> {
        match self {
            Self::Node(node) => Anchor::Node(convert(node)),
            Self::NodeEnd(node) => Anchor::NodeEnd(convert(node)),
            Self::Property(triple) => Anchor::Property(triple.map(convert)),
            Self::NodeStart(node) => Anchor::NodeStart(convert(node)),
            Self::AfterNode(node) => Anchor::AfterNode(convert(node)),
            Self::AfterProperty(triple) => Anchor::AfterProperty(triple.map(convert)),
            Self::DocumentEnd => Anchor::DocumentEnd,
        }
    }
}
