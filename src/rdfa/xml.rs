//! XHTML, SVG and other XML, read into a tree.

use std::ops::Range;

use html5ever::{Attribute, QualName, ns};

use super::tree::{Data, Element, NodeId, Tree};
use crate::diagnostics::{Fault, Faults, Limits};
use crate::xml::{self, Event, Handler, XmlReader};

/// `text` is the decoded form of `bytes`.
pub(super) fn parse(bytes: &[u8], text: &str, limits: Limits, faults: &mut Faults) -> Tree {
    let mut builder = Builder {
        tree: Tree::new(),
        open: Tree::DOCUMENT,
        text: text.as_bytes(),
        counted: 0,
        line: 1,
        skipping: 0,
    };
    XmlReader::new(bytes, limits).with_external_entities(html_entity).read_all(&mut builder, faults);
    builder.tree
}

pub(super) fn is_well_formed(bytes: &[u8], limits: Limits) -> bool {
    let mut faults = Faults::new(false, false);
    // Without the text, lines are not counted.
    parse(bytes, "", limits, &mut faults);
    !faults.has_error()
}

/// The DTDs of XHTML declare the entities of HTML. A browser knows them without a fetch, and so do we.
pub(super) fn html_entity(name: &str) -> Option<String> {
    let &(first, second) = html5ever::data::NAMED_ENTITIES.get(&format!("{name};"))?;
    // An entity of one character has zero for the second.
    Some(if second == 0 { format!("&#{first};") } else { format!("&#{first};&#{second};") })
}

struct Builder<'a> {
    tree: Tree,
    open: NodeId,
    text: &'a [u8],
    /// The offset up to which `line` has been counted.
    counted: usize,
    line: u64,
    /// How many open elements are being left out.
    skipping: usize,
}

impl Builder<'_> {
    fn count_lines_to(&mut self, offset: usize) {
        let passed = self.text.get(self.counted..offset).unwrap_or(&[]);
        self.line += memchr::memchr_iter(b'\n', passed).count() as u64;
        self.counted += passed.len();
    }
}

impl Handler for Builder<'_> {
    fn event(&mut self, event: Event<'_>, span: Range<u64>, _: &mut Faults) -> Result<(), Fault> {
        match event {
            Event::LeftOut(_) => self.skipping += 1,
            Event::Start(_) if self.skipping > 0 => self.skipping += 1,
            Event::End(_) if self.skipping > 0 => self.skipping -= 1,
            _ if self.skipping > 0 => {}
            Event::Start(element) => {
                self.count_lines_to(span.start as usize);
                self.open = self.tree.append(self.open, Data::Element(copy_element(element, self.line)));
            }
            Event::End(_) => self.open = self.tree.nodes[self.open].parent.unwrap_or(Tree::DOCUMENT),
            Event::Text(text) => self.tree.insert_text(self.open, None, text.into()),
            Event::Comment(text) => {
                self.tree.append(self.open, Data::Comment(text.into()));
            }
            Event::Instruction(text) => {
                self.tree.append(self.open, Data::Instruction(text.into()));
            }
            Event::Entity { .. } | Event::LeftOutAttribute(_) | Event::Incomplete => {}
        }
        Ok(())
    }
}

/// The element in the form that the HTML parser gives, where a namespace declaration is an attribute.
fn copy_element(element: &xml::Element<'_>, line: u64) -> Element {
    let mut attributes: Vec<Attribute> =
        element.attributes().map(|own| attribute(own.name.qualified, own.value)).collect();
    for (prefix, namespace) in element.declarations() {
        let name = if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") };
        attributes.push(attribute(&name, namespace));
    }
    let prefix = match element.name.prefix() {
        "" => None,
        prefix => Some(prefix.into()),
    };
    let name = QualName::new(prefix, element.name.namespace.into(), element.name.local.into());
    Element::new(name, attributes, line)
}

fn attribute(name: &str, value: &str) -> Attribute {
    Attribute { name: QualName::new(None, ns!(), name.into()), value: value.into() }
}
