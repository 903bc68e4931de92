//! The parse tree of the output, as one flat sequence over term ids.

use crate::graph::{Graph, TagId, TermId};
use crate::model::term::{Direction, Tag};
use crate::model::vocab;

/// An element is `Open`, its attributes, its text or children, and `Close`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Open(TermId),
    Close(TermId),
    /// An attribute whose value is an IRI.
    Iri(Key, Spelling, TermId),
    /// An attribute whose value is an IRI's fragment.
    Fragment(Key, TermId),
    /// An attribute whose value is a blank node's label.
    Label(Key, TermId),
    Datatype(Spelling, TagId),
    Language(TagId),
    Direction(Direction),
    ParseType(ParseType),
    /// The author's own `rdf:parseType`, by its index among the marks.
    OtherParseType(u32),
    /// A property attribute, by its triple.
    Property(u32),
    /// A literal, escaped.
    Text(TermId),
    /// An XML literal, as it is.
    Markup(TermId),
    /// A literal as its author wrote it, by its index among the marks.
    Written(u32),
    /// The attributes that such a literal needs on its element.
    WrittenContext(u32),
    /// A comment or processing instruction, by its index among the marks.
    Note(u32),
    /// The same, at the end of a line.
    Remark(u32),
}

/// The IRI that a [`Step::Datatype`] stands for. The plain tag stands for `xsd:string`.
pub(crate) fn datatype(graph: &Graph, tag: TagId) -> &str {
    if let Tag::Datatype(datatype) = graph.terms.tag(tag) { datatype } else { vocab::XSD_STRING }
}

/// The attributes of the RDF namespace whose value is a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Key {
    About,
    AboutEach,
    Annotation,
    AnnotationNodeId,
    BagId,
    Id,
    NodeId,
    Resource,
    Type,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spelling {
    Full,
    Relative,
    /// With an entity for its beginning.
    Entity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ParseType {
    Collection,
    DamlCollection,
    Literal,
    Resource,
    Triple,
}

#[derive(Debug, Default)]
pub(crate) struct Derivation {
    /// The `xml:lang` of `rdf:RDF`.
    pub language: Option<TagId>,
    /// The content of `rdf:RDF`.
    pub steps: Vec<Step>,
}

impl Key {
    #[inline]
    pub fn name(self) -> &'static str {
        match self {
            Self::About => "about",
            Self::AboutEach => "aboutEach",
            Self::Annotation => "annotation",
            Self::AnnotationNodeId => "annotationNodeID",
            Self::BagId => "bagID",
            Self::Id => "ID",
            Self::NodeId => "nodeID",
            Self::Resource => "resource",
            Self::Type => "type",
        }
    }
}

impl ParseType {
    pub fn name(self) -> &'static str {
        match self {
            Self::Collection => "Collection",
            Self::DamlCollection => "daml:collection",
            Self::Literal => "Literal",
            Self::Resource => "Resource",
            Self::Triple => "Triple",
        }
    }
}

macro_rules! productions {
    ($($variant:ident = $name:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Production {
            $($variant),*
        }

        impl Production {
            pub const NAMES: &[&str] = &[$($name),*];
        }
    };
}

productions! {
    Doc = "doc",
    Rdf = "RDF",
    NodeElementList = "nodeElementList",
    NodeElement = "nodeElement",
    TypedNode = "typedNode",
    PropertyEltList = "propertyEltList",
    PropertyElt = "propertyElt",
    ListItem = "listItem",
    ResourcePropertyElt = "resourcePropertyElt",
    LiteralPropertyElt = "literalPropertyElt",
    ParseTypeLiteralPropertyElt = "parseTypeLiteralPropertyElt",
    ParseTypeOtherPropertyElt = "parseTypeOtherPropertyElt",
    ParseTypeResourcePropertyElt = "parseTypeResourcePropertyElt",
    ParseTypeCollectionPropertyElt = "parseTypeCollectionPropertyElt",
    DamlCollectionPropertyElt = "damlCollectionPropertyElt",
    ParseTypeTriplePropertyElt = "parseTypeTriplePropertyElt",
    EmptyPropertyElt = "emptyPropertyElt",
    IdAttr = "idAttr",
    NodeIdAttr = "nodeIdAttr",
    AboutAttr = "aboutAttr",
    AboutEachAttr = "aboutEachAttr",
    BagIdAttr = "bagIdAttr",
    ReificationAttr = "reificationAttr",
    AnnotationAttr = "annotationAttr",
    PropertyAttr = "propertyAttr",
    ResourceAttr = "resourceAttr",
    DatatypeAttr = "datatypeAttr",
    ScopeAttr = "scopeAttr",
}
