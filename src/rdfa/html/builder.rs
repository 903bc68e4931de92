//! Builds a [`Tree`] as html5ever directs.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};

use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::StrTendril;
use html5ever::{Attribute, LocalName, QualName, ns};

use crate::rdfa::tree::{Data, Element, NodeId, Tree};

pub(super) struct Builder {
    tree: RefCell<Tree>,
    /// How deep each node was when it was inserted.
    depths: RefCell<Vec<usize>>,
    deepest: Cell<usize>,
    attributes: Cell<usize>,
    line: Cell<u64>,
    /// html5ever asks only for the names of elements, but its interface has no way to fail.
    no_name: RefCell<QualName>,
}

impl Builder {
    pub fn new() -> Self {
        Self {
            tree: RefCell::new(Tree::new()),
            depths: RefCell::new(vec![0]),
            deepest: Cell::new(0),
            attributes: Cell::new(0),
            line: Cell::new(1),
            no_name: RefCell::new(QualName::new(None, ns!(), LocalName::from(""))),
        }
    }

    pub fn deepest(&self) -> usize {
        self.deepest.get()
    }

    /// The number of nodes and attributes made so far.
    pub fn size(&self) -> usize {
        self.tree.borrow().nodes.len() + self.attributes.get()
    }

    pub fn line(&self) -> u64 {
        self.line.get()
    }

    fn insert(&self, parent: NodeId, next: Option<NodeId>, child: NodeOrText<NodeId>) {
        let mut tree = self.tree.borrow_mut();
        match child {
            NodeOrText::AppendText(text) => tree.insert_text(parent, next, text),
            NodeOrText::AppendNode(node) => {
                tree.insert(parent, next, node);
                let mut depths = self.depths.borrow_mut();
                depths.resize(tree.nodes.len(), 0);
                depths[node] = depths[parent] + 1;
                self.deepest.set(self.deepest.get().max(depths[node]));
            }
        }
    }
}

/// In SVG and MathML the parser splits a few prefixes off, such as that of `xml:lang`.
fn with_whole_name(mut attribute: Attribute) -> Attribute {
    if let Some(prefix) = attribute.name.prefix.take().filter(|prefix| !prefix.is_empty()) {
        attribute.name.local = format!("{prefix}:{}", attribute.name.local).into();
    }
    attribute
}

impl TreeSink for Builder {
    type Handle = NodeId;
    type Output = Tree;
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Tree {
        self.tree.into_inner()
    }

    fn get_document(&self) -> NodeId {
        Tree::DOCUMENT
    }

    fn elem_name<'a>(&'a self, node: &'a NodeId) -> Ref<'a, QualName> {
        let name =
            Ref::filter_map(self.tree.borrow(), |tree| tree.element(*node).map(|element| &element.name));
        name.unwrap_or_else(|_| self.no_name.borrow())
    }

    fn create_element(&self, name: QualName, attributes: Vec<Attribute>, flags: ElementFlags) -> NodeId {
        let mut tree = self.tree.borrow_mut();
        self.attributes.set(self.attributes.get() + attributes.len());
        let attributes = attributes.into_iter().map(with_whole_name).collect();
        let node = tree.create(Data::Element(Element::new(name, attributes, self.line.get())));
        if flags.template {
            tree.create(Data::TemplateContents);
        }
        node
    }

    fn get_template_contents(&self, template: &NodeId) -> NodeId {
        let mut depths = self.depths.borrow_mut();
        depths.resize(self.tree.borrow().nodes.len(), 0);
        depths[template + 1] = depths[*template];
        template + 1
    }

    fn create_comment(&self, text: StrTendril) -> NodeId {
        self.tree.borrow_mut().create(Data::Comment(text))
    }

    fn create_pi(&self, target: StrTendril, data: StrTendril) -> NodeId {
        self.tree.borrow_mut().create(Data::Instruction(format!("{target} {data}").into()))
    }

    fn append(&self, parent: &NodeId, child: NodeOrText<NodeId>) {
        self.insert(*parent, None, child);
    }

    fn append_before_sibling(&self, sibling: &NodeId, child: NodeOrText<NodeId>) {
        let parent = self.tree.borrow().nodes[*sibling].parent;
        match parent {
            Some(parent) => self.insert(parent, Some(*sibling), child),
            None => self.insert(Tree::DOCUMENT, None, child),
        }
    }

    fn append_based_on_parent_node(&self, element: &NodeId, previous: &NodeId, child: NodeOrText<NodeId>) {
        let has_parent = self.tree.borrow().nodes[*element].parent.is_some();
        if has_parent { self.append_before_sibling(element, child) } else { self.append(previous, child) }
    }

    fn add_attrs_if_missing(&self, node: &NodeId, attributes: Vec<Attribute>) {
        if let Data::Element(element) = &mut self.tree.borrow_mut().nodes[*node].data {
            for attribute in attributes {
                element.add_if_missing(attribute);
            }
        }
    }

    fn remove_from_parent(&self, node: &NodeId) {
        self.tree.borrow_mut().detach(*node);
    }

    fn reparent_children(&self, node: &NodeId, new_parent: &NodeId) {
        let mut tree = self.tree.borrow_mut();
        while let Some(child) = tree.nodes[*node].first_child {
            tree.insert(*new_parent, None, child);
        }
    }

    fn same_node(&self, a: &NodeId, b: &NodeId) -> bool {
        a == b
    }

    fn set_current_line(&self, line: u64) {
        self.line.set(line);
    }

    // Broken markup is repaired as in a browser, without a word.
    fn parse_error(&self, _: Cow<'static, str>) {}
    fn set_quirks_mode(&self, _: QuirksMode) {}
    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}
}
