//! XHTML, SVG and other XML, read into a tree.

use std::ops::Range;

use html5ever::{Attribute, QualName, ns};

use super::tree::{Data, Element, NodeId, Tree};
use crate::diagnostics::{Fault, Faults, Limits};
use crate::xml::{Event, Handler, XmlReader};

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

/// The DTDs of XHTML declare the entities of HTML. A browser knows them without a fetch, and so do we.
pub(super) fn html_entity(name: &str) -> Option<String> {
    let &(first, second) = html5ever::data::NAMED_ENTITIES.get(&format!("{name};"))?;
    Some([first, second].into_iter().filter(|&code| code != 0).map(|code| format!("&#{code};")).collect())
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

impl Handler for Builder<'_> {
    fn event(&mut self, event: Event<'_>, span: Range<u64>, _: &mut Faults) -> Result<(), Fault> {
        let attribute = |name: &str, value: &str| Attribute {
            name: QualName::new(None, ns!(), name.into()),
            value: value.into(),
        };
        match event {
            Event::LeftOut(_) => self.skipping += 1,
            Event::Start(_) if self.skipping > 0 => self.skipping += 1,
            Event::End(_) if self.skipping > 0 => self.skipping -= 1,
            _ if self.skipping > 0 => {}
            Event::Start(element) => {
                let passed = self.text.get(self.counted..span.start as usize).unwrap_or(&[]);
                self.line += memchr::memchr_iter(b'\n', passed).count() as u64;
                self.counted += passed.len();
                let own = element.attributes().map(|own| attribute(own.name.qualified, own.value));
                let declared = element.declarations().map(|(prefix, namespace)| {
                    attribute(format!("xmlns:{prefix}").trim_end_matches(':'), namespace)
                });
                let prefix = Some(element.name.prefix()).filter(|prefix| !prefix.is_empty()).map(Into::into);
                let name = QualName::new(prefix, element.name.namespace.into(), element.name.local.into());
                let element = Element::new(name, own.chain(declared).collect(), self.line);
                let node = self.tree.create(Data::Element(element));
                self.tree.insert(self.open, None, node);
                self.open = node;
            }
            Event::End(_) => self.open = self.tree.nodes[self.open].parent.unwrap_or(Tree::DOCUMENT),
            Event::Text(text) => self.tree.insert_text(self.open, None, text.into()),
            Event::Comment(text) => {
                let node = self.tree.create(Data::Comment(text.into()));
                self.tree.insert(self.open, None, node);
            }
            Event::Instruction(text) => {
                let node = self.tree.create(Data::Instruction(text.into()));
                self.tree.insert(self.open, None, node);
            }
            Event::Entity { .. } | Event::LeftOutAttribute(_) | Event::Incomplete => {}
        }
        Ok(())
    }
}
