//! A page as a tree of nodes in one arena, whichever parser built it.

use foldhash::HashMap;
use html5ever::tendril::StrTendril;
use html5ever::{Attribute, Namespace, QualName};

pub(super) type NodeId = usize;

/// Up to this many attributes, a search is faster than an index.
const FEW: usize = 32;

#[derive(Debug)]
pub(super) enum Data {
    Document,
    /// The node right after an HTML `template`. Its children are no part of the document.
    TemplateContents,
    Element(Element),
    Text(StrTendril),
    Comment(StrTendril),
    /// A processing instruction, as it stands between `<?` and `?>`.
    Instruction(StrTendril),
}

#[derive(Debug)]
pub(super) struct Element {
    pub name: QualName,
    /// Namespace declarations too. As in HTML, a prefix is part of an attribute's local name.
    attributes: Vec<Attribute>,
    index: Option<Box<Index>>,
    pub line: u64,
}

/// The place of each attribute, by its name.
#[derive(Debug, Default)]
struct Index(HashMap<String, usize>);

impl Element {
    pub fn new(name: QualName, attributes: Vec<Attribute>, line: u64) -> Self {
        let mut element = Self { name, attributes, index: None, line };
        element.update_index();
        element
    }

    pub fn add_if_missing(&mut self, attribute: Attribute) {
        if self.attribute(&attribute.name.local).is_none() {
            self.attributes.push(attribute);
            self.update_index();
        }
    }

    fn update_index(&mut self) {
        if self.attributes.len() > FEW {
            let Index(places) = &mut **self.index.get_or_insert_default();
            for place in places.len()..self.attributes.len() {
                places.insert(self.attributes[place].name.local.to_string(), place);
            }
        }
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|attribute| (&*attribute.name.local, &*attribute.value))
    }

    /// Only the HTML parser gives an attribute a namespace, and only in SVG and MathML.
    pub fn has_attribute_in(&self, namespace: &Namespace) -> bool {
        self.attributes.iter().any(|attribute| attribute.name.ns == *namespace)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        match &self.index {
            Some(index) => index.0.get(name).map(|&place| &*self.attributes[place].value),
            None => self.attributes().find(|&(known, _)| known == name).map(|(_, value)| value),
        }
    }
}

#[derive(Debug)]
pub(super) struct Node {
    pub data: Data,
    pub parent: Option<NodeId>,
    pub previous: Option<NodeId>,
    next: Option<NodeId>,
    pub first_child: Option<NodeId>,
    pub last_child: Option<NodeId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Visit {
    Enter(NodeId),
    Leave(NodeId),
}

#[derive(Debug)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
}

impl Tree {
    pub const DOCUMENT: NodeId = 0;

    pub fn new() -> Self {
        let mut tree = Self { nodes: Vec::new() };
        tree.create(Data::Document);
        tree
    }

    pub fn create(&mut self, data: Data) -> NodeId {
        self.nodes.push(Node {
            data,
            parent: None,
            previous: None,
            next: None,
            first_child: None,
            last_child: None,
        });
        self.nodes.len() - 1
    }

    pub fn element(&self, node: NodeId) -> Option<&Element> {
        if let Data::Element(element) = &self.nodes[node].data { Some(element) } else { None }
    }

    pub fn template_contents(&self, node: NodeId) -> Option<NodeId> {
        matches!(self.nodes.get(node + 1)?.data, Data::TemplateContents).then_some(node + 1)
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.walk(Self::DOCUMENT)
            .filter_map(|visit| if let Visit::Enter(node) = visit { self.element(node) } else { None })
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.nodes[node].first_child, |&child| self.nodes[child].next)
    }

    /// Makes `node` a child of `parent`, before `next` or else at the end.
    pub fn insert(&mut self, parent: NodeId, next: Option<NodeId>, node: NodeId) {
        self.detach(node);
        let previous = self.before(parent, next);
        (self.nodes[node].parent, self.nodes[node].previous, self.nodes[node].next) =
            (Some(parent), previous, next);
        self.link(parent, previous, Some(node));
        self.link(parent, Some(node), next);
    }

    /// Inserts text, as part of the text before it if there is any.
    pub fn insert_text(&mut self, parent: NodeId, next: Option<NodeId>, text: StrTendril) {
        if let Some(Data::Text(earlier)) =
            self.before(parent, next).map(|previous| &mut self.nodes[previous].data)
        {
            return earlier.push_tendril(&text);
        }
        let node = self.create(Data::Text(text));
        self.insert(parent, next, node);
    }

    pub fn detach(&mut self, node: NodeId) {
        if let Some(parent) = self.nodes[node].parent.take() {
            self.link(parent, self.nodes[node].previous, self.nodes[node].next);
        }
    }

    fn before(&self, parent: NodeId, next: Option<NodeId>) -> Option<NodeId> {
        next.map_or(self.nodes[parent].last_child, |next| self.nodes[next].previous)
    }

    fn link(&mut self, parent: NodeId, left: Option<NodeId>, right: Option<NodeId>) {
        match left {
            Some(left) => self.nodes[left].next = right,
            None => self.nodes[parent].first_child = right,
        }
        match right {
            Some(right) => self.nodes[right].previous = left,
            None => self.nodes[parent].last_child = left,
        }
    }

    /// All that is inside `root`, in document order, without recursion.
    pub fn walk(&self, root: NodeId) -> impl Iterator<Item = Visit> {
        std::iter::successors(self.nodes[root].first_child.map(Visit::Enter), move |&visit| match visit {
            Visit::Enter(node) => Some(self.nodes[node].first_child.map_or(Visit::Leave(node), Visit::Enter)),
            Visit::Leave(node) => match self.nodes[node] {
                Node { next: Some(next), .. } => Some(Visit::Enter(next)),
                Node { parent, .. } => parent.filter(|&parent| parent != root).map(Visit::Leave),
            },
        })
    }
}
