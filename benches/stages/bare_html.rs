//! html5ever alone: its tokenizer and tree builder, with a tree that keeps nothing but names.

use std::borrow::Cow;
use std::rc::Rc;

use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::{StrTendril, TendrilSink};
use html5ever::{Attribute, QualName, local_name, ns};

type Handle = Rc<QualName>;

struct Nothing(Handle);

pub fn parse(page: &str) {
    let document = Rc::new(QualName::new(None, ns!(), local_name!("")));
    html5ever::parse_document(Nothing(document), Default::default()).one(page);
}

impl TreeSink for Nothing {
    type Handle = Handle;
    type Output = ();
    type ElemName<'a> = &'a QualName;

    fn elem_name<'a>(&'a self, node: &'a Handle) -> &'a QualName {
        node
    }
    fn create_element(&self, name: QualName, _: Vec<Attribute>, _: ElementFlags) -> Handle {
        Rc::new(name)
    }
    fn same_node(&self, a: &Handle, b: &Handle) -> bool {
        Rc::ptr_eq(a, b)
    }
    fn get_document(&self) -> Handle {
        self.0.clone()
    }
    fn get_template_contents(&self, _: &Handle) -> Handle {
        self.0.clone()
    }
    fn create_comment(&self, _: StrTendril) -> Handle {
        self.0.clone()
    }
    fn create_pi(&self, _: StrTendril, _: StrTendril) -> Handle {
        self.0.clone()
    }
    fn finish(self) {}
    fn parse_error(&self, _: Cow<'static, str>) {}
    fn append(&self, _: &Handle, _: NodeOrText<Handle>) {}
    fn append_based_on_parent_node(&self, _: &Handle, _: &Handle, _: NodeOrText<Handle>) {}
    fn append_before_sibling(&self, _: &Handle, _: NodeOrText<Handle>) {}
    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}
    fn set_quirks_mode(&self, _: QuirksMode) {}
    fn add_attrs_if_missing(&self, _: &Handle, _: Vec<Attribute>) {}
    fn remove_from_parent(&self, _: &Handle) {}
    fn reparent_children(&self, _: &Handle, _: &Handle) {}
}
