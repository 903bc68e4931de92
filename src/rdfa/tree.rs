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
    /// Only for an element with more than a few attributes, so that the others hash nothing.
    index: Option<Box<Index>>,
    pub line: u64,
}

#[derive(Debug, Default)]
struct Index {
    /// The position of each attribute, by its name.
    positions: HashMap<String, usize>,
}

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
            let positions = &mut self.index.get_or_insert_default().positions;
            for position in positions.len()..self.attributes.len() {
                positions.insert(self.attributes[position].name.local.to_string(), position);
            }
        }
    }

    pub fn local_name(&self) -> &str {
        &self.name.local
    }

    pub fn is(&self, namespace: &str, local_name: &str) -> bool {
        self.local_name() == local_name && &*self.name.ns == namespace
    }

    /// Each attribute's name and value.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|attribute| (&*attribute.name.local, &*attribute.value))
    }

    /// Each prefix that `xmlns:` declares here, with its namespace.
    pub fn prefix_declarations(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes().filter_map(|(name, value)| Some((name.strip_prefix("xmlns:")?, value)))
    }

    /// Only the HTML parser gives an attribute a namespace, and only in SVG and MathML.
    pub fn has_attribute_in(&self, namespace: &Namespace) -> bool {
        self.attributes.iter().any(|attribute| attribute.name.ns == *namespace)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        match &self.index {
            Some(index) => index.positions.get(name).map(|&position| &*self.attributes[position].value),
            None => self.attributes().find(|&(known, _)| known == name).map(|(_, value)| value),
        }
    }
}

#[derive(Debug)]
pub(super) struct TreeNode {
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

impl Visit {
    pub fn node(self) -> NodeId {
        match self {
            Self::Enter(node) | Self::Leave(node) => node,
        }
    }
}

#[derive(Debug)]
pub(super) struct Tree {
    pub nodes: Vec<TreeNode>,
}

impl Tree {
    pub const DOCUMENT: NodeId = 0;

    pub fn new() -> Self {
        let mut tree = Self { nodes: Vec::new() };
        tree.create(Data::Document);
        tree
    }

    pub fn create(&mut self, data: Data) -> NodeId {
        self.nodes.push(TreeNode {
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

    /// All elements, in document order.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.walk(Self::DOCUMENT).filter_map(|visit| match visit {
            Visit::Enter(node) => self.element(node),
            Visit::Leave(_) => None,
        })
    }

    pub fn child_elements(&self, node: NodeId) -> impl Iterator<Item = &Element> {
        let children = std::iter::successors(self.nodes[node].first_child, |&child| self.nodes[child].next);
        children.filter_map(|child| self.element(child))
    }

    /// Makes a new node, as the last child of `parent`.
    pub fn append(&mut self, parent: NodeId, data: Data) -> NodeId {
        let node = self.create(data);
        self.insert(parent, None, node);
        node
    }

    /// Makes `node` a child of `parent`, before `next` or else at the end.
    pub fn insert(&mut self, parent: NodeId, next: Option<NodeId>, node: NodeId) {
        self.detach(node);
        let previous = self.before(parent, next);
        self.nodes[node].parent = Some(parent);
        self.nodes[node].previous = previous;
        self.nodes[node].next = next;
        self.link(parent, previous, Some(node));
        self.link(parent, Some(node), next);
    }

    /// Inserts text, as part of the text before it if there is any.
    pub fn insert_text(&mut self, parent: NodeId, next: Option<NodeId>, text: StrTendril) {
        if let Some(previous) = self.before(parent, next)
            && let Data::Text(earlier) = &mut self.nodes[previous].data
        {
            earlier.push_tendril(&text);
            return;
        }
        let node = self.create(Data::Text(text));
        self.insert(parent, next, node);
    }

    pub fn detach(&mut self, node: NodeId) {
        if let Some(parent) = self.nodes[node].parent.take() {
            self.link(parent, self.nodes[node].previous, self.nodes[node].next);
        }
    }

    /// The child of `parent` before `next`, or else its last one.
    fn before(&self, parent: NodeId, next: Option<NodeId>) -> Option<NodeId> {
        match next {
            Some(next) => self.nodes[next].previous,
            None => self.nodes[parent].last_child,
        }
    }

    /// Makes two children of `parent` neighbours. `None` is the end of the row.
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
        let first = self.nodes[root].first_child.map(Visit::Enter);
        std::iter::successors(first, move |&visit| self.visit_after(visit, root))
    }

    fn visit_after(&self, visit: Visit, root: NodeId) -> Option<Visit> {
        match (visit, &self.nodes[visit.node()]) {
            (Visit::Enter(_), TreeNode { first_child: Some(child), .. }) => Some(Visit::Enter(*child)),
            (Visit::Enter(node), _) => Some(Visit::Leave(node)),
            (Visit::Leave(_), TreeNode { next: Some(next), .. }) => Some(Visit::Enter(*next)),
            (Visit::Leave(_), TreeNode { parent, .. }) => {
                parent.filter(|&parent| parent != root).map(Visit::Leave)
            }
        }
    }
}
