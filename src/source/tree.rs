//! The elements and comments of a file's RDF, as one flat arena in document order.
//!
//! Turtle has the same tree. A statement is a node's element, whose start tag is the subject and whose end tag
//! is the dot. Each object is a property element, whose start tag is its verb, if it has one, and its bracket.

use std::ops::Range;
use std::sync::Arc;

use crate::diagnostics::{Fault, ParseError, ProblemKind};
use crate::model::term::{Direction, Tag};
use crate::util::{IndexMap, IndexSet};

pub(crate) type ItemId = usize;

/// Refuses a text that is too long for the offsets of a tree.
pub(crate) fn check_size(length: u64) -> Result<(), ParseError> {
    let message = "the file has more than 4 GiB of text, which is too much to change in place";
    let fault = |_| Fault::new(ProblemKind::Limit, 0, message, "split the file, or convert it").error;
    u32::try_from(length).map(drop).map_err(fault)
}

/// The production that an item was read as.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "formats"), expect(dead_code))]
pub(crate) enum Kind {
    /// `RDF`
    Rdf,
    /// In the place of `rdf:RDF`, around a node element that stands alone. It has no tags.
    Bare,
    /// `turtleDoc`
    Document,
    /// `nodeElement`, or Turtle's `triples`. If the subject is `[ … ]`, that is such an item inside it.
    Node,
    /// `resourcePropertyElt`
    Resource,
    /// `literalPropertyElt`, or Turtle's `literal`
    Literal,
    /// `parseTypeLiteralPropertyElt` or `parseTypeOtherPropertyElt`
    Markup,
    /// `parseTypeResourcePropertyElt`, or `[ … ]`
    ParseTypeResource,
    /// `parseTypeCollectionPropertyElt`, or `( … )`, whose members are values of `rdf:first`
    Collection,
    /// `damlCollectionPropertyElt`
    DamlCollection,
    /// `parseTypeTriplePropertyElt`, or `<<( … )>>`
    TripleTerm,
    /// `emptyPropertyElt`, or in Turtle an IRI or a label as an object
    Empty,
    /// `<< … >>` as an object
    Reified,
    /// `~ …`, `{| … |}` or both. It is a sibling after its object.
    Annotation,
    /// Turtle's `directive`. Its content is what stands in its IRI's brackets.
    Directive,
    /// An element that the parser passed over.
    Ignored,
    /// A comment or a processing instruction.
    Comment,
    /// A reference to an entity that holds markup. The elements in it have no items.
    Entity,
}

impl Kind {
    pub fn is_element(self) -> bool {
        !matches!(self, Self::Comment | Self::Entity)
    }

    pub fn is_block(self) -> bool {
        matches!(self, Self::Rdf | Self::Bare | Self::Document)
    }

    pub fn is_collection(self) -> bool {
        matches!(self, Self::Collection | Self::DamlCollection)
    }

    pub fn is_property(self) -> bool {
        self.is_element()
            && !self.is_block()
            && !matches!(self, Self::Node | Self::Ignored | Self::Annotation | Self::Directive)
    }

    /// Whether it holds elements, so that the white space in it means nothing.
    pub fn holds_elements(self) -> bool {
        self.is_element()
            && !matches!(
                self,
                Self::Literal | Self::Markup | Self::Empty | Self::Ignored | Self::Reified | Self::Directive
            )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub kind: Kind,
    /// Whether this top-level item gives triples that cannot be traced to their own text: by an
    /// entity, an attribute default or an `rdf:bagID`.
    pub is_opaque: bool,
    pub has_extras: bool,
    /// A block is its own parent.
    pub parent: u32,
    /// The first item that is not inside this one.
    pub after: u32,
    /// Offsets in the text. An empty tag, and what is no element, have their content at their end.
    pub start: u32,
    pub content_start: u32,
    pub content_end: u32,
    pub end: u32,
    /// What holds inside it, as an index in [`Tree::environments`].
    pub environment: u32,
    /// The triple of a property element, or of a typed node's name. Triples are numbered as they were read.
    pub triple: Option<u32>,
    /// All the triples that were read while it was open.
    pub triples: Range<u32>,
}

impl Item {
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn start_tag(&self) -> Range<usize> {
        self.start as usize..self.content_start as usize
    }

    pub fn content(&self) -> Range<usize> {
        self.content_start as usize..self.content_end as usize
    }

    /// Empty for an empty tag.
    pub fn end_tag(&self) -> Range<usize> {
        self.content_end as usize..self.end as usize
    }

    pub fn is_empty_tag(&self) -> bool {
        self.content_start == self.end
    }
}

/// A triple that an element gives without a child, mostly by an attribute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extra {
    pub item: ItemId,
    pub part: Part,
    pub triple: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    /// The property attribute whose name begins at this offset.
    Attribute(usize),
    /// `rdf:ID` on a property element. The triple is the statement's type.
    Reification,
    /// `rdf:annotation` or `rdf:annotationNodeID`
    Annotation,
    /// Turtle's `<< … >>`, or a collection that is a subject
    Implied,
}

/// A directive that sets a prefix, or else the base.
#[derive(Debug)]
#[cfg(feature = "formats")]
pub(crate) struct Directive {
    pub item: ItemId,
    pub prefix: Option<String>,
    pub iri: String,
}

#[derive(Debug, Default)]
pub(crate) struct Tree {
    pub items: Vec<Item>,
    /// In the order of their items.
    pub extras: Vec<Extra>,
    pub environments: IndexSet<Environment>,
    pub declarations: Vec<Declarations>,
    /// For each block, what holds around it, as an index in `environments`.
    pub outsides: Vec<u32>,
    /// The entities that the document uses, each with its text if that is plain.
    pub entities: IndexMap<String, Option<String>>,
    /// Whether an entity stands in a namespace declaration or a base.
    pub declares_by_entity: bool,
    /// The attributes of `rdf:RDF` that mean nothing to RDF, such as `xsi:schemaLocation`, with their values.
    pub rdf_attributes: Vec<(String, String)>,
    /// Turtle has these in place of `declarations`, and one environment, with its first base.
    #[cfg(feature = "formats")]
    pub directives: Vec<Directive>,
    /// Items whose node is the subject of the triple with this number.
    pub subjects: Vec<(ItemId, u32)>,
}

impl Tree {
    /// Each `rdf:RDF`, or the one node element that stands alone.
    pub fn blocks(&self) -> impl Iterator<Item = ItemId> {
        self.siblings(0..self.items.len())
    }

    /// The outermost element of a block.
    pub fn root(&self, block: ItemId) -> ItemId {
        if self.items[block].kind == Kind::Bare { block + 1 } else { block }
    }

    pub fn children(&self, item: ItemId) -> impl Iterator<Item = ItemId> {
        self.siblings(self.descendants(item))
    }

    /// The children that are elements.
    pub fn elements(&self, item: ItemId) -> impl Iterator<Item = ItemId> {
        self.children(item).filter(|&child| self.items[child].kind.is_element())
    }

    pub fn descendants(&self, item: ItemId) -> Range<ItemId> {
        item + 1..self.items[item].after as usize
    }

    fn siblings(&self, range: Range<ItemId>) -> impl Iterator<Item = ItemId> {
        let end = range.end;
        let next = move |&item: &ItemId| Some(self.items[item].after as usize).filter(|&next| next < end);
        std::iter::successors((!range.is_empty()).then_some(range.start), next)
    }

    pub fn parent(&self, item: ItemId) -> ItemId {
        self.items[item].parent as usize
    }

    pub fn next_sibling(&self, item: ItemId) -> Option<ItemId> {
        let next = self.items[item].after as usize;
        self.descendants(self.parent(item)).contains(&next).then_some(next)
    }

    /// The comment that stands just before the item, among its siblings.
    pub fn comment_before(&self, item: ItemId) -> Option<ItemId> {
        let previous = item.checked_sub(1)?;
        (self.items[previous].kind == Kind::Comment && self.parent(previous) == self.parent(item))
            .then_some(previous)
    }

    pub fn is_top_level(&self, item: ItemId) -> bool {
        !self.items[item].kind.is_block() && self.items[self.parent(item)].kind.is_block()
    }

    pub fn extras(&self, item: ItemId) -> &[Extra] {
        if !self.items[item].has_extras {
            return &[];
        }
        let from = self.extras.partition_point(|extra| extra.item < item);
        &self.extras[from..self.extras.partition_point(|extra| extra.item <= item)]
    }

    pub fn environment(&self, item: ItemId) -> &Environment {
        &self.environments[self.items[item].environment as usize]
    }

    /// The declarations in force in an item, innermost first.
    pub fn declarations_in(&self, item: ItemId) -> impl Iterator<Item = &Declarations> {
        let innermost = &self.declarations[self.environment(item).declarations];
        std::iter::successors(Some(innermost), |inner| inner.outer.map(|outer| &self.declarations[outer]))
    }

    /// The namespace that a prefix has in an item. The default namespace has the empty prefix.
    pub fn namespace(&self, item: ItemId, prefix: &str) -> Option<&str> {
        self.declarations_in(item).find_map(|own| own.namespaces.get(prefix)).map(String::as_str)
    }
}

/// What holds at one place of a file: its prefixes, base, language and version.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Environment {
    /// The innermost namespace declarations, as an index in the tree's.
    pub declarations: usize,
    pub base: Arc<str>,
    pub language: Arc<str>,
    /// The `its:dir`, which has an effect only if `has_directions`.
    pub direction: Option<Direction>,
    /// What `rdf:version` allows.
    pub has_directions: bool,
    pub has_triple_terms: bool,
}

impl Environment {
    /// Whether text that states no language or datatype has this tag here.
    pub fn implies(&self, tag: Tag<&str>) -> bool {
        match tag {
            Tag::Plain => self.language.is_empty(),
            Tag::Language(language, direction) => {
                language.eq_ignore_ascii_case(&self.language)
                    && direction == self.direction.filter(|_| self.has_directions)
            }
            Tag::Datatype(_) => false,
        }
    }
}

/// The namespace declarations of one element. A block has an entry even if it declares nothing.
#[derive(Debug, Default)]
pub(crate) struct Declarations {
    /// Its own index in the tree's declarations, and that of the next ones around it.
    pub index: usize,
    pub outer: Option<usize>,
    /// The element that has them, unless that is outside the RDF.
    pub owner: Option<ItemId>,
    /// For each prefix, its namespace.
    pub namespaces: IndexMap<String, String>,
}
